//! The audit as one page, with no script and no other file.

use super::sections::{Element, sections};
use super::{escaped, figures, summary};
use crate::audit::Audit;
use std::fmt::Write;

const STYLE: &str = ":root{color-scheme:light dark;--accent:#b4622d}
body{font:15px/1.5 system-ui,sans-serif;max-width:60rem;margin:2rem auto;padding:0 1rem;overflow-wrap:anywhere}
h2{border-top:2px solid var(--accent);padding-top:.6rem;font-size:1.1rem}h3{font-size:1rem;margin-bottom:.3rem}
p{margin:.3rem 0}.table{overflow:auto;max-height:32rem;margin:.6rem 0}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;overflow-wrap:normal}
th,td{text-align:left;padding:.15rem .8rem .15rem 0;border-bottom:1px solid #8884}
figure{margin:.6rem 0;max-width:48rem}figcaption{font-size:.85rem;opacity:.75}
svg text{fill:currentColor;font-size:13px}.edge{stroke:#888;fill:none}.matched{stroke:var(--accent);stroke-width:3}
.limit{stroke:var(--accent);stroke-dasharray:5}circle{stroke:currentColor;fill:Canvas}
.chosen{fill:var(--accent)}.infeasible{stroke-dasharray:2}";

fn element(audit: &Audit, element: Element) -> String {
    let row = |cells: &Vec<String>, tag: &str| {
        format!(
            "<tr>{}</tr>\n",
            cells
                .iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escaped(cell)))
                .collect::<String>()
        )
    };
    match element {
        Element::Line(line) => format!("<p>{}</p>", escaped(&line)),
        Element::Table(rows) => {
            let body: String = rows[1..].iter().map(|cells| row(cells, "td")).collect();
            format!(
                r#"<div class="table"><table>{}{body}</table></div>"#,
                row(&rows[0], "th")
            )
        }
        Element::Graph(graph) => figures::graph(graph),
        Element::Plot => figures::plot(audit),
    }
}

pub fn page(source: &str, audits: &[Audit]) -> String {
    let title = format!("cortado: {}", escaped(source));
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title><style>{STYLE}</style></head><body><h1>{title}</h1>\n"
    );
    for audit in audits {
        let line = summary(audit);
        let _ = writeln!(
            page,
            "<h2>{}</h2><p>{}</p>",
            escaped(&audit.name),
            escaped(line[audit.name.len() + 2..].trim_end())
        );
        for (title, elements) in sections(audit) {
            let _ = writeln!(page, "<h3>{}</h3>", escaped(&title));
            page.extend(elements.into_iter().map(|part| element(audit, part) + "\n"));
        }
    }
    page + "</body></html>\n"
}
