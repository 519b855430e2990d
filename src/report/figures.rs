//! Sharing graphs and bipartitions, drawn in SVG.

use super::escaped;
use super::sections::ids;
use crate::audit::reasons::kibibytes;
use crate::audit::{Audit, SharingGraph};
use std::fmt::Write;

pub fn graph(graph: &SharingGraph) -> String {
    const ROW: usize = 32;
    let mut sides = [Vec::new(), Vec::new()];
    for (side, name) in graph
        .edges
        .iter()
        .flat_map(|(test, trial)| [(0, test), (1, trial)])
    {
        if !sides[side].contains(&name) {
            sides[side].push(name);
        }
    }
    let y = |side: usize, name: &String| {
        ROW * (1 + sides[side]
            .iter()
            .position(|known| *known == name)
            .unwrap_or(0))
    };
    let height = ROW * (1 + sides[0].len().max(sides[1].len()));
    let mut svg = format!(
        r#"<svg class="graph" role="img" aria-label="sharing graph" viewBox="0 0 760 {height}">"#
    );
    for edge in &graph.edges {
        let class = if graph.matching.contains(edge) {
            "matched"
        } else {
            "edge"
        };
        let _ = write!(
            svg,
            r#"<line class="{class}" x1="300" y1="{}" x2="460" y2="{}"/>"#,
            y(0, &edge.0),
            y(1, &edge.1)
        );
    }
    for (side, name) in sides
        .iter()
        .enumerate()
        .flat_map(|(side, names)| names.iter().map(move |&name| (side, name)))
    {
        let ((x, label, anchor), y) = (
            [(300, 286, "end"), (460, 474, "start")][side],
            y(side, name),
        );
        let class = if graph.cover.contains(name) {
            "chosen"
        } else {
            "plain"
        };
        let _ = write!(
            svg,
            r#"<circle class="{class}" cx="{x}" cy="{y}" r="7"/><text x="{label}" y="{}" text-anchor="{anchor}">{}</text>"#,
            y + 4,
            escaped(name)
        );
    }
    format!(
        "<figure>{svg}</svg><figcaption>Test symbols on the left. Filled: the cover. Thick: the matching.</figcaption></figure>"
    )
}

pub fn plot(audit: &Audit) -> String {
    /// More points than this would only overlap. The cheapest are drawn, and the winner.
    const MOST_POINTS: usize = 2000;
    let widest = audit
        .bipartitions
        .iter()
        .map(|b| b.table_bytes)
        .fold(audit.memory_limit.max(1), u64::max);
    let tallest = audit.bipartitions.iter().map(|b| b.cost).fold(1, u64::max);
    let x = |bytes: u64| 110.0 + 580.0 * bytes as f64 / widest as f64;
    let y = |cost: u64| 230.0 - 200.0 * cost as f64 / tallest as f64;
    let mut svg = format!(
        r#"<svg class="plot" role="img" aria-label="operations against table bytes" viewBox="0 0 760 275"><path class="edge" d="M100 20V230H720"/>
<text x="92" y="34" text-anchor="end">{tallest}</text><text x="92" y="130" text-anchor="end">operations</text><text x="92" y="234" text-anchor="end">0</text>
<text x="110" y="250" text-anchor="middle">0</text><text x="400" y="266" text-anchor="middle">tables</text><text x="690" y="250" text-anchor="middle">{}</text>
<path class="limit" d="M{limit:.1} 20V230"/><text x="{limit:.1}" y="14" text-anchor="middle">T_H</text>"#,
        kibibytes(widest),
        limit = x(audit.memory_limit),
    );
    let mut order: Vec<usize> = (0..audit.bipartitions.len()).collect();
    order.sort_by_key(|&at| (audit.winner != Some(at), audit.bipartitions[at].cost));
    for &at in order.iter().take(MOST_POINTS).rev() {
        let point = &audit.bipartitions[at];
        let class = if audit.winner == Some(at) {
            "chosen"
        } else if point.feasible {
            "plain"
        } else {
            "infeasible"
        };
        let (x, y, name) = (
            x(point.table_bytes),
            y(point.cost),
            ids(&point.pre_evaluated),
        );
        let _ = write!(
            svg,
            r#"<circle class="{class}" cx="{x:.1}" cy="{y:.1}" r="6"><title>{name}: {} operations</title></circle>"#,
            point.cost
        );
        if order.len() <= 8 {
            let _ = write!(
                svg,
                r#"<text x="{:.1}" y="{:.1}">{name}</text>"#,
                x + 9.0,
                y - 5.0
            );
        }
    }
    format!(
        "<figure>{svg}</svg><figcaption>Filled: the winner. Dashed: past the memory limit.</figcaption></figure>"
    )
}
