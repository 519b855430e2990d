//! What `explain` says about one kernel, in no particular format.

use crate::audit::reasons::kibibytes;
use crate::audit::{Audit, Condition, SharingGraph};

pub enum Element<'a> {
    Line(String),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
    Graph(&'a SharingGraph),
    /// The bipartitions, as cost against memory.
    Plot,
}

pub fn ids(ids: &[usize]) -> String {
    format!(
        "{{{}}}",
        ids.iter()
            .map(usize::to_string)
            .collect::<Vec<_>>()
            .join(", ")
    )
}

fn table<'a, const N: usize>(
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Element<'a> {
    Element::Table(
        std::iter::once(header.map(String::from))
            .chain(rows)
            .map(Vec::from)
            .collect(),
    )
}

fn optional(value: Option<impl ToString>) -> String {
    value.map_or("–".into(), |value| value.to_string())
}

fn monomials(audit: &Audit) -> Vec<Element<'_>> {
    let rows = audit.monomials.iter().map(|m| {
        let (bytes, done) = (
            optional(m.theta.map(|_| kibibytes(m.table_bytes))),
            if m.pre_evaluated { "yes" } else { "no" },
        );
        [
            m.id.to_string(),
            m.rho.to_string(),
            optional(m.iota),
            m.points.to_string(),
            optional(m.theta_pre),
            optional(m.theta_se),
            optional(m.theta),
            bytes,
            done.into(),
        ]
    });
    let expressions = audit
        .monomials
        .iter()
        .map(|m| Element::Line(format!("{}: {}", m.id, m.expression)));
    let reasons = audit
        .monomials
        .iter()
        .map(|m| Element::Line(format!("{}: {}", m.id, m.reason)));
    expressions
        .chain([table(
            [
                "id",
                "ρ",
                "ι",
                "points",
                "θpre",
                "θse",
                "θ",
                "tables",
                "pre-evaluated",
            ],
            rows,
        )])
        .chain(reasons)
        .collect()
}

fn bipartitions(audit: &Audit) -> Vec<Element<'_>> {
    let rows = audit.bipartitions.iter().enumerate().map(|(at, b)| {
        let note = if audit.winner == Some(at) {
            "winner"
        } else if b.feasible {
            ""
        } else {
            "past T_H"
        };
        [
            ids(&b.pre_evaluated),
            b.cost.to_string(),
            kibibytes(b.table_bytes),
            note.into(),
        ]
    });
    let mut elements = vec![
        Element::Line(format!("searched: {}", audit.search)),
        Element::Plot,
        table(["pre-evaluated", "operations", "tables", ""], rows),
    ];
    if let Some((at, winner)) = audit
        .winner
        .and_then(|at| Some((at, audit.bipartitions.get(at)?)))
    {
        let others = audit
            .bipartitions
            .iter()
            .enumerate()
            .filter(|other| other.0 != at && other.1.feasible);
        let margin = others
            .map(|other| other.1.cost.saturating_sub(winner.cost))
            .min();
        let margin = margin.map_or("as the only feasible one".into(), |margin| {
            format!("by a margin of {margin} operations")
        });
        elements.push(Element::Line(format!(
            "{} wins, {margin}",
            ids(&winner.pre_evaluated)
        )));
    }
    elements
}

fn timings(audit: &Audit) -> Vec<Element<'_>> {
    let rows = audit.timings.iter().map(|t| {
        [
            t.cycles.to_string(),
            t.flops.to_string(),
            if t.chosen { "chosen" } else { "" }.into(),
            t.plan.clone(),
        ]
    });
    let by_theta = audit
        .winner
        .and_then(|at| audit.bipartitions.get(at))
        .map(|winner| &winner.pre_evaluated);
    let chosen = audit
        .timings
        .iter()
        .find(|timing| timing.chosen)
        .map(|timing| &timing.pre_evaluated);
    let verdict = match chosen.zip(by_theta) {
        Some((chosen, by_theta)) if chosen != by_theta => {
            format!(
                "predicted time overruled θ: it pre-evaluates {} where θ chose {}",
                ids(chosen),
                ids(by_theta)
            )
        }
        _ => "predicted time agrees with θ".into(),
    };
    vec![
        table(["cycles", "useful operations", "", "plan"], rows),
        Element::Line(verdict),
    ]
}

fn sharing_graphs(audit: &Audit) -> Vec<Element<'_>> {
    let pairs = |pairs: &[(String, String)]| {
        pairs
            .iter()
            .map(|(a, b)| format!("{a} – {b}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let describe = |(number, graph): (usize, &'_ SharingGraph)| {
        [
            format!("graph {}: {}", number + 1, pairs(&graph.edges)),
            format!("  ILP solution (factorized): {}", graph.cover.join(", ")),
            format!(
                "  no smaller cover exists, by this matching of {}: {}",
                graph.matching.len(),
                pairs(&graph.matching)
            ),
        ]
    };
    let graphs = audit.sharing_graphs.iter().enumerate();
    graphs
        .flat_map(|graph| {
            describe(graph)
                .map(Element::Line)
                .into_iter()
                .chain([Element::Graph(graph.1)])
        })
        .collect()
}

/// Each section's title and content.
pub fn sections(audit: &Audit) -> Vec<(String, Vec<Element<'_>>)> {
    let condition = |kind: &str, Condition { holds, reason }: &Condition| {
        Element::Line(format!(
            "{kind} optimum: the condition {}: {reason}",
            if *holds { "holds" } else { "does not hold" }
        ))
    };
    let steps = audit
        .rewrites
        .iter()
        .zip(1..)
        .map(|(step, number): (_, usize)| {
            [
                number.to_string(),
                step.operator.clone(),
                step.equations.to_string(),
                step.flops.to_string(),
            ]
        });
    let all = [
        (
            audit.monomials.len(),
            format!(
                "Monomials (mode {}, T_H = {})",
                audit.mode,
                kibibytes(audit.memory_limit)
            ),
            monomials(audit),
        ),
        (
            audit.bipartitions.len(),
            "Bipartitions".into(),
            bipartitions(audit),
        ),
        (audit.timings.len(), "Predicted time".into(), timings(audit)),
        (
            audit.sharing_graphs.len(),
            "Sharing graphs".into(),
            sharing_graphs(audit),
        ),
        (
            audit.bipartitions.len(),
            "Optimality".into(),
            vec![
                condition("local", &audit.local_optimum),
                condition("global", &audit.global_optimum),
            ],
        ),
        (
            audit.rewrites.len(),
            "Rewrites".into(),
            vec![table(
                ["step", "operator", "equations", "operations after"],
                steps,
            )],
        ),
    ];
    all.into_iter()
        .filter(|section| section.0 > 0)
        .map(|section| (section.1, section.2))
        .collect()
}
