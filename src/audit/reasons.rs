//! The argument in words: why each monomial was or was not pre-evaluated, and whether the result is optimal.

use super::{Audit, Condition, MonomialRecord, SharingGraph};
use crate::form::{Form, Monomial};
use crate::ir::print::Printer;
use crate::ir::{Graph, Node};
use crate::options::Mode;
use crate::passes::cover::Sharing;
use crate::plan::{Plan, Planner, Treatment};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// What keeps a monomial from being pre-evaluated, whatever that would save.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Barrier {
    #[error("it is not a short polynomial in the coefficients, so it has no pre-evaluated form")]
    NoPolynomial,
    #[error(
        "the rounding rule forbids it: multiplying out factors that can cancel (sums of fields, or their gradients) \
         would lose their digits, and parting data from their scale could leave the range"
    )]
    Rounding,
}

/// Completes `audit` once `plan` is chosen.
pub fn record(
    planner: &mut Planner,
    plan: &Plan,
    mode: Mode,
    parameters: &[String],
    audit: &mut Audit,
) {
    // The graphs behind θse come first, and then any others that the plan solves.
    let solved = [
        planner.sharing_graphs(&planner.base.clone()),
        planner.sharing_graphs(plan),
    ]
    .concat();
    let (printer, mut seen) = (
        Printer {
            graph: planner.graph,
            parameters,
        },
        FxHashSet::default(),
    );
    let distinct = solved
        .iter()
        .filter(|sharing| seen.insert((&sharing.vertices, &sharing.cover.edges)));
    audit.sharing_graphs = distinct
        .map(|sharing| sharing_graph(sharing, &printer))
        .collect();
    [audit.local_optimum, audit.global_optimum] =
        optimality(&planner.form, planner.graph, audit.exhaustive);
    for id in 0..audit.monomials.len() {
        audit.monomials[id].pre_evaluated = plan.treatments[id] == Treatment::PreEvaluated;
        if planner.barrier(id).is_none() {
            audit.monomials[id].reason = reason(audit, &audit.monomials[id], mode);
        }
    }
}

/// `written_out` is how many of the output's loops are.
pub fn plan(plan: &Plan, written_out: usize) -> String {
    let names = [
        (Treatment::Quadrature, "quadrature"),
        (Treatment::Hoisted, "cell factors outside"),
        (Treatment::Tabulated, "basis products tabulated"),
        (Treatment::Compressed, "low-rank tables"),
        (Treatment::PreEvaluated, "pre-evaluated"),
    ];
    let part = |(treatment, name): (Treatment, &str)| {
        let ids: Vec<String> = plan.given(treatment).iter().map(usize::to_string).collect();
        (!ids.is_empty()).then(|| format!("{name}: {}", ids.join(" ")))
    };
    let mut parts: Vec<String> = names.into_iter().filter_map(part).collect();
    parts.extend((!plan.variant.regroups).then(|| "scalars as given".into()));
    parts.extend((written_out > 0).then(|| {
        if written_out == 1 {
            "rows written out"
        } else {
            "entries written out"
        }
        .into()
    }));
    parts.join("; ")
}

pub fn expression(graph: &Graph, monomial: &Monomial, parameters: &[String]) -> String {
    const SHOWN: usize = 3;
    let printer = Printer { graph, parameters };
    let joined = |nodes: &[Node]| {
        let named = nodes
            .iter()
            .filter(|&&node| graph.value(node).is_none())
            .map(|&node| printer.node(node));
        named.collect::<Vec<_>>().join("·")
    };
    let pairs: BTreeSet<(Node, Node)> = monomial
        .groups
        .iter()
        .flat_map(|group| group.symbols.iter().copied())
        .collect();
    let (letter, subscript, factor) = match monomial.obstacle {
        None => ("c", "", joined(&monomial.groups[0].atoms)),
        Some(_) => (
            "s",
            if monomial.point.is_some() { "[q]" } else { "" },
            String::new(),
        ),
    };
    let term = |(at, &(test, trial)): (usize, &(Node, Node))| {
        format!("{letter}{at}{subscript}·{}", joined(&[test, trial]))
            .trim_end_matches('·')
            .to_string()
    };
    let mut terms: Vec<String> = pairs.iter().enumerate().take(SHOWN).map(term).collect();
    terms.extend((pairs.len() > SHOWN).then(|| format!("… {} more", pairs.len() - SHOWN)));
    let sum = if monomial.point.is_some() { "Σq " } else { "" };
    format!(
        "{sum}{factor}{}({})",
        if factor.is_empty() { "" } else { "·" },
        terms.join(" + ")
    )
}

pub fn kibibytes(bytes: u64) -> String {
    if bytes < 1024 {
        format!("{bytes} B")
    } else {
        format!("{} KiB", bytes.div_ceil(1024))
    }
}

/// What θ and the bipartitions say.
fn by_operations(audit: &Audit, monomial: &MonomialRecord) -> String {
    let MonomialRecord {
        id,
        iota,
        points,
        rho,
        ..
    } = *monomial;
    let (pre, se, iota) = (
        monomial.theta_pre.unwrap_or(0),
        monomial.theta_se.unwrap_or(0),
        iota.unwrap_or(1),
    );
    let counts = format!(
        "pre-evaluated it takes {pre} operations, against {se} with sharing elimination (ρ = {rho}, ι = {iota}, points: {points})"
    );
    let Some(winner) = audit.winner.map(|at| &audit.bipartitions[at]) else {
        return counts;
    };
    let with_it = || {
        audit
            .bipartitions
            .iter()
            .filter(|other| other.pre_evaluated.contains(&id))
    };
    if pre > se {
        format!(
            "θ is positive: {counts}; fewer or lower-degree coefficients, or more points, would change that"
        )
    } else if winner.pre_evaluated.contains(&id) {
        format!(
            "θ favours it: {counts}, and its tables take {} of the {} allowed",
            kibibytes(monomial.table_bytes),
            kibibytes(audit.memory_limit)
        )
    } else if let Some(better) = with_it()
        .filter(|other| other.cost < winner.cost)
        .min_by_key(|other| (other.table_bytes, other.cost))
    {
        let [own, all, limit] =
            [monomial.table_bytes, better.table_bytes, audit.memory_limit].map(kibibytes);
        let others = if own == all {
            String::new()
        } else {
            format!(", {all} with the other monomials',")
        };
        let saved = 100 * (winner.cost - better.cost) / winner.cost;
        let flag = format!("--memory-limit {}", all.replace(' ', ""));
        format!(
            "its tables need {own}{others} and the limit is {limit}; with {flag} it would save {saved}% of the operations"
        )
    } else {
        let more = with_it()
            .map(|other| other.cost.saturating_sub(winner.cost))
            .min()
            .unwrap_or(0);
        format!(
            "alone, {counts}; but it shares work with the rest, and the best bipartition with it takes {more} operations more"
        )
    }
}

fn reason(audit: &Audit, monomial: &MonomialRecord, mode: Mode) -> String {
    let by_theta = audit
        .winner
        .is_some_and(|at| audit.bipartitions[at].pre_evaluated.contains(&monomial.id));
    let quickest = |with: bool| {
        let timings = audit
            .timings
            .iter()
            .filter(|timing| timing.pre_evaluated.contains(&monomial.id) == with);
        timings.map(|timing| timing.cycles).min()
    };
    let argument = by_operations(audit, monomial);
    match (mode, quickest(true), quickest(false)) {
        (Mode::Tensor, ..) => format!("mode `tensor` pre-evaluates all that it can; {argument}"),
        (Mode::Licm | Mode::Quadrature | Mode::None, ..) => {
            format!("mode `{}` pre-evaluates nothing; {argument}", mode.name())
        }
        (Mode::Fast, Some(with), Some(without)) if by_theta != monomial.pre_evaluated => {
            format!(
                "predicted time overruled θ: {with} cycles with it pre-evaluated, and {without} without. By operations alone, {argument}"
            )
        }
        (Mode::Fast, None, _) if by_theta => format!(
            "it multiplies out to too many terms for mode `fast` to time; mode `paper` pre-evaluates it, as {argument}"
        ),
        _ => argument,
    }
}

fn sharing_graph(sharing: &Sharing, printer: &Printer) -> SharingGraph {
    let mut names = Vec::<String>::new();
    for &(side, symbol) in &sharing.vertices {
        let name = printer.node(symbol);
        names.push(if names.contains(&name) || name == "1" {
            format!("{name}#{side}.{}", symbol.0)
        } else {
            name
        });
    }
    let named = |edges: &[(usize, usize)]| {
        edges
            .iter()
            .map(|&(a, b)| (names[a].clone(), names[b].clone()))
            .collect()
    };
    let cover = names
        .iter()
        .zip(&sharing.cover.chosen)
        .filter(|vertex| *vertex.1)
        .map(|vertex| vertex.0.clone())
        .collect();
    SharingGraph {
        edges: named(&sharing.cover.edges),
        cover,
        matching: named(&sharing.cover.matching),
    }
}

/// Whether the paper's conditions for a local and for a global optimum hold.
fn optimality(form: &Form, graph: &Graph, exhaustive: bool) -> [Condition; 2] {
    let (mut symbols, mut fields) = (
        BTreeMap::<Node, BTreeSet<usize>>::new(),
        BTreeMap::<Node, BTreeSet<usize>>::new(),
    );
    for (id, group) in form
        .monomials
        .iter()
        .enumerate()
        .flat_map(|(id, m)| m.groups.iter().map(move |group| (id, group)))
    {
        let read = group
            .symbols
            .iter()
            .flat_map(|&(test, trial)| [test, trial])
            .filter(|&symbol| graph.value(symbol).is_none());
        read.for_each(|symbol| _ = symbols.entry(symbol).or_default().insert(id));
        group
            .atoms
            .iter()
            .filter(|&&atom| !graph.is_constant(atom))
            .for_each(|&atom| _ = fields.entry(atom).or_default().insert(id));
    }
    let is_shared =
        |users: &BTreeMap<Node, BTreeSet<usize>>| users.values().any(|users| users.len() > 1);
    let condition = |holds: bool, reason: &str| Condition {
        holds,
        reason: reason.into(),
    };
    let local = match () {
        _ if !exhaustive => condition(false, "not every bipartition was costed"),
        _ if is_shared(&symbols) => condition(false, "two monomials read the same basis table"),
        _ => condition(
            true,
            "every bipartition was costed, and no two monomials read the same basis table",
        ),
    };
    let global = match () {
        _ if !local.holds => condition(false, "the condition for a local optimum fails"),
        _ if form.monomials.iter().any(|m| m.obstacle.is_some()) => condition(
            false,
            "a coefficient expression is not a plain product, and step 6 is a heuristic",
        ),
        _ if is_shared(&fields) => condition(
            false,
            "monomials share a coefficient, and step 6 is a heuristic",
        ),
        _ => condition(
            true,
            "the coefficient expressions are plain products, and no two monomials share one",
        ),
    };
    [local, global]
}
