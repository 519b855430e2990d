//! The audit as one page, with no script and no other file.

use super::names::Names;
use super::overview::{self, Level, Term};
use super::sections::{Element, Row, Table, sections};
use super::{Explained, escaped, figures, label};
use crate::record::words::grouped;
use crate::verify::finding::Verdict;

const STYLE: &str = include_str!("page.css");
/// The other terms are behind a fold.
const TERMS_SHOWN: usize = 6;

fn tag(name: &str, text: &str) -> String {
    format!("<{name}>{}</{name}>", escaped(text))
}

fn bar(size: u64, largest: u64) -> String {
    let percent = 100.0 * size as f64 / largest.max(1) as f64;
    format!(r#"<span class="bar"><span style="width:{percent:.1}%"></span></span>"#)
}

fn badge(level: Level, text: &str) -> String {
    let class = match level {
        Level::Proved | Level::Checked => "good",
        Level::Tested => "partial",
        Level::Open => "open",
        Level::Failed => "bad",
    };
    format!(r#"<span class="badge {class}">{}</span>"#, escaped(text))
}

fn verdict(kernel: &Explained) -> String {
    let level = match kernel.standing.verdict() {
        Some(Verdict::Proved) => Level::Proved,
        Some(Verdict::Refuted | Verdict::WrongClaim) => Level::Failed,
        _ => Level::Open,
    };
    badge(level, kernel.standing.word())
}

fn fold(title: &str, body: &str) -> String {
    format!("<details>{}{body}</details>\n", tag("summary", title))
}

fn table(table: &Table) -> String {
    let largest = table.rows.iter().filter_map(|row| row.size).max();
    let row = |row: &Row| {
        let class = if row.is_chosen { "chosen" } else { "other" };
        let size = row.size.zip(largest);
        let bar = size.map_or(String::new(), |(size, largest)| {
            format!(r#"<td class="chart">{}</td>"#, bar(size, largest))
        });
        let cells: String = row.cells.iter().map(|cell| tag("td", cell)).collect();
        format!("<tr class=\"{class}\">{bar}{cells}</tr>\n")
    };
    let titles = largest
        .map(|_| "")
        .into_iter()
        .chain(table.header.iter().copied());
    let header: String = titles.map(|title| tag("th", title)).collect();
    let rows: String = table.rows.iter().map(row).collect();
    format!(r#"<div class="table"><table><tr>{header}</tr>{rows}</table></div>"#)
}

fn element(element: &Element) -> String {
    match element {
        Element::Line(line) => tag("p", line),
        Element::Table(rows) => table(rows),
        Element::Definitions(all) => {
            let line = |[name, meaning]: &[String; 2]| tag("dt", name) + &tag("dd", meaning);
            format!("<dl>{}</dl>", all.iter().map(line).collect::<String>())
        }
        Element::Graph(title, graph) => tag("h4", title) + &figures::graph(graph),
    }
}

fn gain(kernel: &Explained) -> String {
    let flops = kernel.audit.flops;
    let line = |class: &str, count: u64| {
        let bar = bar(count, flops.before.max(flops.after));
        format!(
            r#"<div class="{class}"><span>{class}</span>{bar}<b>{}</b></div>"#,
            grouped(count)
        )
    };
    let why: String = overview::choice(&kernel.audit)
        .iter()
        .map(|line| tag("p", line))
        .collect();
    format!(
        r#"<div class="gain"><p class="headline">{}</p>{}{}{why}</div>"#,
        escaped(&overview::gain(&kernel.audit)),
        line("before", flops.before),
        line("after", flops.after),
    )
}

fn coverage(kernel: &Explained) -> String {
    let item = |part: overview::Coverage| {
        format!(
            "<li>{}{}</li>",
            badge(part.level, part.level.word()),
            tag("span", &part.what)
        )
    };
    let items: String = overview::coverage(kernel).into_iter().map(item).collect();
    format!(r#"<div class="proof"><h3>What the proof covers</h3><ul>{items}</ul></div>"#)
}

fn terms(kernel: &Explained, names: &Names) -> String {
    let terms = overview::terms(kernel, names);
    let Some(costliest) = terms.first() else {
        return String::new();
    };
    let row = |term: &Term| {
        let cost = term.operations.zip(costliest.operations);
        let cost = cost.map_or(String::new(), |(own, most)| bar(own, most) + &grouped(own));
        let (class, why) = match term.is_pre_evaluated {
            true => ("strong", "Pre-evaluated"),
            false => ("open", "Not pre-evaluated"),
        };
        format!(
            "<div class=\"term\"><span class=\"name\"><small>{}</small>{}</span><span class=\"cost\">{cost}</span>\
             <span><span class=\"badge {class}\">{}</span></span><span class=\"why\">{why}: {}.</span></div>\n",
            term.id,
            escaped(&term.name),
            escaped(term.treatment),
            escaped(&term.reason),
        )
    };
    let (first, rest) = terms.split_at(terms.len().min(TERMS_SHOWN));
    let mut html = String::from(
        "<h3>Terms, costliest first</h3>\n<div class=\"term head\"><span>term</span><span>operations, alone</span>\
         <span>what was done</span><span>why</span></div>\n",
    );
    html.extend(first.iter().map(row));
    if !rest.is_empty() {
        let done = rest.iter().filter(|term| term.is_pre_evaluated).count();
        let title = format!("{} more, {done} of them pre-evaluated", rest.len());
        html += &fold(&title, &rest.iter().map(row).collect::<String>());
    }
    let key = overview::treatments(&kernel.audit);
    let mut key: String = key
        .map(|(name, meaning)| format!("{}: {}. ", tag("b", name), escaped(meaning)))
        .collect();
    if terms.len() > 1 {
        key += "Terms share work, such as the geometry, so their costs alone overlap.";
    }
    html + &format!("<p class=\"key\">{key}</p>\n")
}

fn kernel(kernel: &Explained, number: usize) -> String {
    let names = Names::new(&kernel.audit);
    let details = sections(&kernel.audit, &names).into_iter().map(|section| {
        fold(
            section.title,
            &section.elements.iter().map(element).collect::<String>(),
        )
    });
    format!(
        "<section id=\"kernel{number}\"><h2>{} {}</h2>\n<div class=\"glance\">{}{}</div>\n{}{}</section>\n",
        escaped(&names.kernel()),
        verdict(kernel),
        gain(kernel),
        coverage(kernel),
        terms(kernel, &names),
        details.collect::<String>()
    )
}

fn contents(kernels: &[Explained]) -> String {
    let row = |(number, kernel): (usize, &Explained)| {
        let flops = kernel.audit.flops;
        format!(
            "<tr><td><a href=\"#kernel{number}\">{}</a></td><td>{} → {}</td>{}<td>{}</td></tr>\n",
            escaped(&label(&kernel.audit)),
            grouped(flops.before),
            grouped(flops.after),
            tag("td", &overview::gain(&kernel.audit)),
            verdict(kernel)
        )
    };
    let header = ["form", "operations", "gain", "verdict"]
        .map(|title| tag("th", title))
        .concat();
    let rows: String = kernels.iter().enumerate().map(row).collect();
    format!("<nav class=\"table\"><table><tr>{header}</tr>{rows}</table></nav>\n")
}

pub fn page(source: &str, kernels: &[Explained]) -> String {
    let title = format!("cortado: {}", escaped(source));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title><style>{STYLE}</style></head><body><h1>{title}</h1>\n"
    );
    if kernels.len() > 1 {
        page += &contents(kernels);
    }
    page.extend((kernels.iter().enumerate()).map(|(number, one)| kernel(one, number)));
    page + "</body></html>\n"
}
