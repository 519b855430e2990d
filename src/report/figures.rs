//! A sharing graph, drawn in SVG.

use super::escaped;
use crate::record::SharingGraph;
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
        let (x, label, anchor) = [(300, 286, "end"), (460, 474, "start")][side];
        let y = y(side, name);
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
        "<figure>{svg}</svg><figcaption>Test functions on the left. Filled: factored out. Thick: the matching.</figcaption></figure>"
    )
}
