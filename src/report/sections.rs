//! The detail behind the overview, in no particular format.

use super::names::Names;
use super::{PAPER, ids};
use crate::record::mesh_loop::{Lanes, MeshLoop};
use crate::record::words::{grouped, kibibytes};
use crate::record::{Audit, Bipartition, Condition, MonomialRecord, SharingGraph, Timing};
use crate::settings::options::Mode;
use crate::strategy::reasons::by_operations;

/// The most rows of a table of alternatives. `--json` has them all.
const ALTERNATIVES_SHOWN: usize = 32;

pub struct Section {
    pub title: &'static str,
    pub elements: Vec<Element>,
}

pub enum Element {
    Line(String),
    Table(Table),
    /// Each name with its meaning.
    Definitions(Vec<[String; 2]>),
    /// With its vertices as the reader knows them.
    Graph(String, SharingGraph),
}

pub struct Table {
    pub header: Vec<&'static str>,
    pub rows: Vec<Row>,
}

#[derive(Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// The quantity that the rows are compared by.
    pub size: Option<u64>,
    pub is_chosen: bool,
}

fn table(header: &[&'static str], rows: impl Iterator<Item = Row>) -> Element {
    Element::Table(Table {
        header: header.into(),
        rows: rows.collect(),
    })
}

fn optional(value: Option<impl Into<i128>>) -> String {
    value.map_or("–".into(), grouped)
}

fn left_out(count: usize) -> Option<Element> {
    let more = count.saturating_sub(ALTERNATIVES_SHOWN);
    (more > 0).then(|| Element::Line(format!("--json lists the other {more}.")))
}

fn timings(audit: &Audit) -> Vec<Element> {
    let mut plans: Vec<&Timing> = audit.timings.iter().collect();
    plans.sort_by_key(|plan| (plan.cycles, !plan.chosen));
    let row = |plan: &&Timing| Row {
        cells: vec![
            grouped(plan.cycles),
            if plan.chosen { "chosen" } else { "" }.into(),
            plan.plan.clone(),
        ],
        size: Some(plan.cycles),
        is_chosen: plan.chosen,
    };
    let rows = plans.iter().take(ALTERNATIVES_SHOWN).map(row);
    let mut elements = vec![table(&["cycles", "", "treatment of each term"], rows)];
    elements.extend(left_out(plans.len()));
    let key = "Scalars as given: the input's grouping of scalar factors is kept. Written out: short loops are unrolled.";
    elements.push(Element::Line(key.into()));
    elements
}

fn mesh_loop(record: &MeshLoop) -> Vec<Element> {
    if let Some(obstacle) = &record.obstacle {
        return vec![Element::Line(format!("There is none: {obstacle}."))];
    }
    let Some(chosen) = record.lanes else {
        return Vec::new();
    };
    let ways = [
        (
            Lanes::AcrossCells,
            record.cycles_across_cells,
            "a cell in each lane",
        ),
        (
            Lanes::WithinACell,
            Some(record.cycles_within_a_cell),
            "vectors within a cell",
        ),
    ];
    let row = |(lanes, cycles, words): (Lanes, Option<u64>, &str)| Row {
        cells: vec![
            optional(cycles),
            if lanes == chosen { "chosen" } else { "" }.into(),
            words.into(),
        ],
        size: cycles,
        is_chosen: lanes == chosen,
    };
    let mut elements = vec![table(
        &["cycles a cell", "", "lanes"],
        ways.into_iter().map(row),
    )];
    let withdrawn = record.withdrawn.iter();
    elements.extend(withdrawn.map(|why| Element::Line(format!("The lanes are not cells: {why}."))));
    elements
}

fn theta(audit: &Audit) -> Vec<Element> {
    let row = |m: &MonomialRecord| Row {
        cells: vec![
            m.id.to_string(),
            grouped(m.rho),
            optional(m.iota),
            grouped(m.points),
            optional(m.theta_pre),
            optional(m.theta_se),
            optional(m.theta),
            m.theta.map_or("–".into(), |_| kibibytes(m.table_bytes)),
            if m.is_candidate() { "yes" } else { "no" }.into(),
        ],
        ..Row::default()
    };
    let header = [
        "term",
        "ρ",
        "ι",
        "points",
        "θpre",
        "θse",
        "θ",
        "tables",
        "candidate",
    ];
    let meanings = [
        [
            "ρ",
            "how many differently scaled products of basis functions the term (a monomial) adds up",
        ],
        [
            "ι",
            "how many products its coefficients' values multiply out to; each needs its own tables",
        ],
        [
            "θpre, θse",
            "its operations if pre-evaluated, and in quadrature with sharing elimination, less the geometry's",
        ],
        [
            "θ",
            "θpre − θse; a term is a candidate if that is not positive and the rounding rule allows it",
        ],
    ];
    let mut elements = vec![
        Element::Line(PAPER.into()),
        table(&header, audit.monomials.iter().map(row)),
        Element::Definitions(meanings.map(|line| line.map(String::from)).into()),
    ];
    // Where the output departs from the paper's rule, the rule's own reason has not been given yet.
    let by_rule = |m: &MonomialRecord| {
        let winner = audit.winning_bipartition()?;
        let would = winner.pre_evaluated.contains(&m.id);
        let verb = if would { "would" } else { "would not" };
        (would != m.pre_evaluated).then(|| {
            let reason = by_operations(audit, m);
            Element::Line(format!(
                "Unlike what runs, the rule {verb} pre-evaluate term {}, since {reason}.",
                m.id
            ))
        })
    };
    elements.extend(audit.monomials.iter().filter_map(by_rule));
    elements
}

fn bipartitions(audit: &Audit) -> Vec<Element> {
    let mut all: Vec<(usize, &Bipartition)> = audit.bipartitions.iter().enumerate().collect();
    all.sort_by_key(|&(at, choice)| (audit.winner != Some(at), choice.cost));
    let row = |&(at, choice): &(usize, &Bipartition)| {
        let is_chosen = audit.winner == Some(at);
        let note = match (is_chosen, choice.feasible) {
            (true, _) => "winner",
            (_, true) => "",
            (_, false) => "past the limit",
        };
        Row {
            cells: vec![
                grouped(choice.cost),
                kibibytes(choice.table_bytes),
                note.into(),
                ids(&choice.pre_evaluated),
            ],
            size: Some(choice.cost),
            is_chosen,
        }
    };
    let mut elements = vec![
        Element::Line(format!(
            "A bipartition says which candidates to pre-evaluate. Their tables may take T_H = {}. Costed: {}.",
            kibibytes(audit.memory_limit),
            audit.search
        )),
        table(
            &["operations", "tables", "", "pre-evaluated"],
            all.iter().take(ALTERNATIVES_SHOWN).map(row),
        ),
    ];
    elements.extend(left_out(all.len()));

    let condition = |kind: &str, Condition { holds, reason }: &Condition| {
        let holds = if *holds { "holds" } else { "does not hold" };
        Element::Line(format!(
            "The paper's condition for a {kind} optimum {holds}: {reason}."
        ))
    };
    elements.push(condition("local", &audit.local_optimum));
    elements.push(condition("global", &audit.global_optimum));
    if audit.known_mode() != Some(Mode::Paper) {
        elements.push(Element::Line(format!(
            "Both are about the winner among the paper's own rewrites, and not about the kernel of mode {}.",
            audit.mode
        )));
    }
    elements
}

fn sharing_graphs(audit: &Audit, names: &Names) -> Vec<Element> {
    let vertices = names.vertices();
    let shown = |name: &String| vertices.get(name.as_str()).unwrap_or(name).clone();
    let pairs =
        |pairs: &[(String, String)]| pairs.iter().map(|(a, b)| (shown(a), shown(b))).collect();
    let graph = |(graph, number): (&SharingGraph, usize)| {
        let tie = match graph.step {
            Some(0) => ", factorized so in the input".into(),
            Some(step) => format!(", used by step {step}"),
            // The first format ties no graph to a step.
            None if audit.optimizer.is_none() => String::new(),
            None => ", used only to find θse".into(),
        };
        let named = SharingGraph {
            edges: pairs(&graph.edges),
            cover: graph.cover.iter().map(shown).collect(),
            matching: pairs(&graph.matching),
            step: graph.step,
        };
        Element::Graph(format!("graph {number}{tie}"), named)
    };
    let key = "An edge is a product of a test and a trial function. An integer program (ILP) finds the fewest \
               functions to factor out that touch every edge. A matching, of as many edges with no end in common, \
               shows that fewer cannot.";
    let graphs = audit.sharing_graphs.iter().zip(1..).map(graph);
    [Element::Line(key.into())]
        .into_iter()
        .chain(graphs)
        .collect()
}

fn steps(audit: &Audit) -> Vec<Element> {
    let rows = audit.rewrites.iter().enumerate().map(|(at, step)| Row {
        cells: vec![
            (at + 1).to_string(),
            step.operator.clone(),
            step.equations.to_string(),
            grouped(step.flops),
        ],
        size: Some(step.flops),
        is_chosen: at + 1 == audit.rewrites.len(),
    });
    vec![table(
        &["step", "operator", "equations", "operations after"],
        rows,
    )]
}

/// What runs comes first, and then the paper's argument.
pub fn sections(audit: &Audit, names: &Names) -> Vec<Section> {
    let legend = vec![Element::Definitions(names.legend())];
    let in_loop = audit.mesh_loop.as_ref().map_or(Vec::new(), mesh_loop);
    let all = [
        (audit.symbols.len(), "Symbols", legend),
        (
            audit.timings.len(),
            "Plans, by predicted time",
            timings(audit),
        ),
        (in_loop.len(), "The loop over the mesh", in_loop),
        (audit.rewrites.len(), "Steps of the proof", steps(audit)),
        (
            audit.monomials.len(),
            "The paper's argument: θ of each term",
            theta(audit),
        ),
        (
            audit.bipartitions.len(),
            "The paper's argument: bipartitions",
            bipartitions(audit),
        ),
        (
            audit.sharing_graphs.len(),
            "The paper's argument: sharing graphs",
            sharing_graphs(audit, names),
        ),
    ];
    let filled = all.into_iter().filter(|&(count, ..)| count > 0);
    filled
        .map(|(_, title, elements)| Section { title, elements })
        .collect()
}
