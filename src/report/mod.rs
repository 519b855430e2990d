//! An audit for people to read. `sections` holds its content; `text` and `html` lay that out.

mod figures;
pub mod html;
mod sections;
pub mod verdicts;

use crate::audit::{Audit, Status};
use sections::{Element, ids, sections};
use std::fmt::Write;

/// Text as it may stand in HTML or XML.
fn escaped(text: &str) -> String {
    let safe = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' | '\n' => format!("&#{};", c as u32),
        _ if c.is_control() => "\u{fffd}".into(),
        _ => c.into(),
    };
    text.chars().map(safe).collect()
}

/// One line for one kernel.
pub fn summary(audit: &Audit) -> String {
    if audit.status == Status::Unchanged {
        return format!("{}: unchanged: {}\n", audit.name, audit.reason);
    }
    let done: Vec<usize> = audit
        .monomials
        .iter()
        .filter(|monomial| monomial.pre_evaluated)
        .map(|monomial| monomial.id)
        .collect();
    let (before, after, count) = (audit.flops.before, audit.flops.after, audit.monomials.len());
    format!(
        "{}: {before} → {after} operations; pre-evaluated {} of {count} monomials{}; proved\n",
        audit.name,
        done.len(),
        if done.is_empty() {
            String::new()
        } else {
            format!(" {}", ids(&done))
        }
    )
}

pub fn text(audit: &Audit) -> String {
    let mut text = summary(audit);
    for (title, elements) in sections(audit) {
        let _ = writeln!(text, "\n{title}");
        for element in elements {
            match element {
                Element::Line(line) => text += &format!("  {line}\n"),
                Element::Table(rows) => {
                    let width = |column: usize| {
                        rows.iter()
                            .map(|row| row[column].chars().count())
                            .max()
                            .unwrap_or(0)
                    };
                    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
                    for row in &rows {
                        // `format!` panics on a width above 65,535.
                        let padded = |(cell, width): (&String, &usize)| {
                            format!("  {cell}{}", " ".repeat(width - cell.chars().count()))
                        };
                        let cells: String = row.iter().zip(&widths).map(padded).collect();
                        let _ = writeln!(text, "{}", cells.trim_end());
                    }
                }
                Element::Graph(_) | Element::Plot => {}
            }
        }
    }
    text
}

/// The answer about monomial `id`, in each kernel that has one.
pub fn monomial(audits: &[Audit], id: usize) -> Result<String, String> {
    let answer = |audit: &Audit| {
        let monomial = audit.monomials.get(id)?;
        let was = if monomial.pre_evaluated {
            "was"
        } else {
            "was not"
        };
        Some(format!(
            "{}: monomial {id} is {}.\nIt {was} pre-evaluated: {}.\n",
            audit.name, monomial.expression, monomial.reason
        ))
    };
    match (
        audits.iter().filter_map(answer).collect::<Vec<_>>(),
        audits.iter().map(|audit| audit.monomials.len()).max(),
    ) {
        (answers, _) if !answers.is_empty() => Ok(answers.join("\n")),
        (_, Some(count @ 1..)) => Err(format!(
            "there is no monomial {id}: they are numbered from 0 to {}",
            count - 1
        )),
        _ => Err(format!(
            "no kernel has monomials:\n{}",
            audits.iter().map(summary).collect::<String>().trim_end()
        )),
    }
}
