//! The audit for a terminal.

use super::names::Names;
use super::overview::{self, Term};
use super::sections::{Element, sections};
use super::{Explained, label, summary};
use crate::record::SharingGraph;
use crate::record::words::grouped;
use crate::verify::finding::Verdict;

fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    // `format!` panics on a width above 65,535.
    let padded = |(cell, width): (&String, &usize)| {
        format!("{cell}{}  ", " ".repeat(width - cell.chars().count()))
    };
    let line = |row: &Vec<String>| {
        let cells: String = row.iter().zip(&widths).map(padded).collect();
        cells.trim_end().to_string()
    };
    rows.iter().map(line).collect()
}

fn section(title: &str, lines: impl IntoIterator<Item = String>) -> String {
    let body: String = lines
        .into_iter()
        .map(|line| format!("  {line}\n"))
        .collect();
    format!("\n{title}\n{body}")
}

fn graph(title: &str, graph: &SharingGraph) -> Vec<String> {
    let pairs = |pairs: &[(String, String)]| {
        let pairs: Vec<String> = pairs.iter().map(|(a, b)| format!("{a} – {b}")).collect();
        pairs.join(", ")
    };
    vec![
        format!("{title}: {}", pairs(&graph.edges)),
        format!("  ILP solution: {}", graph.cover.join(", ")),
        format!("  matching: {}", pairs(&graph.matching)),
    ]
}

fn lines(element: Element) -> Vec<String> {
    match element {
        Element::Line(line) => vec![line],
        Element::Table(table) => {
            let header = table.header.into_iter().map(String::from).collect();
            let rows = table.rows.into_iter().map(|row| row.cells);
            aligned(&[header].into_iter().chain(rows).collect::<Vec<_>>())
        }
        Element::Definitions(all) => aligned(&all.into_iter().map(Vec::from).collect::<Vec<_>>()),
        Element::Graph(title, named) => graph(&title, &named),
    }
}

fn why(term: &Term) -> String {
    let was = if term.is_pre_evaluated {
        "was"
    } else {
        "was not"
    };
    format!("It {was} pre-evaluated: {}.", term.reason)
}

pub fn kernel(kernel: &Explained) -> String {
    let audit = &kernel.audit;
    let names = Names::new(audit);
    let mut text = summary(audit, &kernel.standing);
    text += &section("What runs", overview::choice(audit));

    let term = |term: Term| {
        let cost = term.operations.map(grouped);
        let cost = cost.map_or(String::new(), |cost| format!(", {cost} operations alone"));
        let head = format!("{}: {}  [{}{cost}]", term.id, term.name, term.treatment);
        [head, format!("   {}", why(&term))]
    };
    if !audit.monomials.is_empty() {
        let terms = overview::terms(kernel, &names).into_iter().flat_map(term);
        let key = overview::treatments(audit).map(|(name, meaning)| format!("[{name}]: {meaning}"));
        text += &section("Terms (monomials), costliest first", terms.chain(key));
    }

    let coverage = overview::coverage(kernel).into_iter();
    let rows: Vec<_> = coverage
        .map(|part| vec![part.level.word().into(), part.what])
        .collect();
    text += &section("What the proof covers", aligned(&rows));
    for detail in sections(audit, &names) {
        text += &section(detail.title, detail.elements.into_iter().flat_map(lines));
    }
    text
}

/// A line for each kernel.
pub fn list(kernels: &[Explained]) -> String {
    let row = |kernel: &Explained| {
        let flops = kernel.audit.flops;
        vec![
            label(&kernel.audit),
            format!("{} → {}", grouped(flops.before), grouped(flops.after)),
            overview::gain(&kernel.audit),
            kernel.standing.word().into(),
            kernel.certificate.clone().unwrap_or_default(),
        ]
    };
    let header = ["form", "operations", "gain", "verdict", "certificate"];
    let rows = [header.map(String::from).into()].into_iter();
    aligned(&rows.chain(kernels.iter().map(row)).collect::<Vec<_>>()).join("\n") + "\n"
}

/// The answer about monomial `id`, in each kernel that has one.
pub fn monomial(kernels: &[Explained], id: usize) -> Result<String, String> {
    let answer = |kernel: &Explained| {
        let monomial = kernel.audit.monomials.get(id)?;
        let names = Names::new(&kernel.audit);
        let term = overview::term(kernel, &names, monomial);
        let mut text = format!(
            "{}: monomial {id} is {}.\n{}\n",
            names.kernel(),
            term.name,
            why(&term)
        );
        for [symbol, meaning] in names.legend_of(monomial) {
            text += &format!("  {symbol}: {meaning}\n");
        }
        if kernel.standing.verdict() != Some(Verdict::Proved) {
            text += &format!("The certificate's verdict: {}.\n", kernel.standing.word());
        }
        Some(text)
    };
    let answers: Vec<String> = kernels.iter().filter_map(answer).collect();
    match kernels
        .iter()
        .map(|kernel| kernel.audit.monomials.len())
        .max()
    {
        _ if !answers.is_empty() => Ok(answers.join("\n")),
        Some(count @ 1..) => Err(format!(
            "there is no monomial {id}: they are numbered from 0 to {}",
            count - 1
        )),
        _ => {
            let line = |kernel: &Explained| summary(&kernel.audit, &kernel.standing);
            let lines: String = kernels.iter().map(line).collect();
            Err(format!("no kernel has monomials:\n{}", lines.trim_end()))
        }
    }
}
