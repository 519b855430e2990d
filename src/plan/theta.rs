//! The paper's cost model for one monomial: ρ, ι, and θ = θpre − θse.

use super::build::{Builder, Plan, Treatment};
use super::moments::{growth, has_fields};
use super::split::Atom;
use crate::certificate::Monomial;
use crate::ir::print::Printer;
use crate::ir::{Graph, Indices, Node, Op, Var, roots};
use std::collections::{BTreeMap, BTreeSet};

fn signed(count: u64) -> i64 {
    count.min(1 << 62) as i64
}

/// The operations of the monomial alone under sharing elimination, less those on cell factors.
fn theta_se(builder: &mut Builder, graph: &mut Graph, base: &Plan, id: usize) -> u64 {
    let mut alone = Plan { hoists_operands: base.hoists_operands, ..builder.uniform(Treatment::Omitted) };
    alone.treatments[id] = Treatment::Quadrature;
    let stores = builder.preview(graph, &alone).0;
    let point = builder.analysis.monomials[id].point;
    let cells: BTreeSet<Node> = builder.analysis.monomials[id].groups.iter().map(|group| group.cell).collect();
    let varies =
        |node: Node| !graph.free(node).is_empty() || matches!(graph[node], Op::Sum(index, _) if Some(index) == point);
    let nodes = graph.reach(&roots(&stores), |node| graph[node].operands().filter(|operand| !cells.contains(operand)));
    let counts = nodes.iter().filter(|&&node| varies(node)).map(|&node| graph.own_operations(node));
    counts.fold(graph.store_operations(&stores, &nodes), u64::saturating_add)
}

/// θpre, ι and the number of table entries, with nothing multiplied out.
fn theta_pre(builder: &Builder, graph: &mut Graph, id: usize) -> (u64, u64, u64) {
    let (monomial, splitter) = (&builder.analysis.monomials[id], &builder.analysis.splitter);
    let atoms = &monomial.groups[0].atoms;
    let ((iota, mut operations), mut entries) = (growth(splitter, atoms), 0u64);
    let (varies, mut bases) = (has_fields(splitter, atoms), BTreeSet::new());
    for group in &monomial.groups {
        operations = operations
            .saturating_add(2 * graph.size(Indices::in_subscript(&builder.analysis.blocks[group.block].store.at)));
        bases.insert(group.basis(graph));
    }
    let points = monomial.point.map_or(Indices::NONE, Indices::of);
    let mut has_scalar_moment = false;
    for basis in bases {
        let read: BTreeSet<u32> = atoms.iter().chain([&basis]).flat_map(|&node| graph.runtimes_of(node)).collect();
        let size = graph.size(graph.free(basis).minus(points));
        let length =
            read.into_iter().fold(size, |length, id| length.saturating_mul(graph.range(Var::Runtime(id)).1 as u64));
        let is_summed = !graph.free(basis).common(points).is_empty();
        has_scalar_moment |= varies && !is_summed;
        entries = entries.saturating_add(length.saturating_mul(if is_summed { iota } else { 1 }));
        if varies && is_summed {
            operations = operations.saturating_add(size.saturating_mul(iota.saturating_mul(2) - 1));
        }
    }
    let moment = if has_scalar_moment { iota } else { 0 };
    (operations.saturating_add(moment.saturating_mul(2)), iota, entries.saturating_add(moment))
}

fn expression(builder: &Builder, printer: &Printer, id: usize) -> String {
    const SHOWN: usize = 3;
    let monomial = &builder.analysis.monomials[id];
    let joined = |nodes: &[Node]| {
        let named = nodes.iter().filter(|&&node| printer.graph.value(node).is_none()).map(|&node| printer.node(node));
        named.collect::<Vec<_>>().join("·")
    };
    let pairs: BTreeSet<(Node, Node)> =
        monomial.groups.iter().flat_map(|group| group.symbols.iter().copied()).collect();
    let (letter, factor) = match monomial.obstacle {
        None => ("c", joined(&monomial.groups[0].atoms)),
        Some(_) => (if monomial.point.is_some() { "s[q]" } else { "s" }, String::new()),
    };
    let term = |(at, &(test, trial)): (usize, &(Node, Node))| {
        format!("{}{at}{}·{}", &letter[..1], &letter[1..], joined(&[test, trial])).trim_end_matches('·').to_string()
    };
    let mut terms: Vec<String> = pairs.iter().enumerate().take(SHOWN).map(term).collect();
    terms.extend((pairs.len() > SHOWN).then(|| format!("… {} more", pairs.len() - SHOWN)));
    let sum = if monomial.point.is_some() { "Σq " } else { "" };
    format!("{sum}{factor}{}({})", if factor.is_empty() { "" } else { "·" }, terms.join(" + "))
}

/// The figures of each monomial. `reason` is filled in only where it has no choice.
pub fn monomials(
    builder: &mut Builder,
    graph: &mut Graph,
    base: &Plan,
    parameters: &[String],
    entry_bytes: u64,
) -> Vec<Monomial> {
    let describe = |id: usize| {
        let monomial = &builder.analysis.monomials[id];
        let mut in_block = BTreeMap::<usize, u64>::new();
        monomial.groups.iter().for_each(|group| *in_block.entry(group.block).or_default() += 1);
        let mut figures = Monomial {
            id,
            expression: expression(builder, &Printer { graph, parameters }, id),
            rho: in_block.into_values().max().unwrap_or(0),
            points: monomial.point.map_or(1, |point| graph.extent(point) as u64),
            stable: monomial.stable,
            ..Monomial::default()
        };
        if monomial.obstacle == Some(Atom::Opaque) {
            figures.reason = "it is not a short polynomial in the coefficients, so it has no pre-evaluated form".into();
        } else if !monomial.stable {
            figures.reason = "the rounding rule forbids it: multiplying out factors that cancel within themselves \
                (gradients of coefficients, or differences of fields) would lose their digits"
                .into();
        }
        if monomial.obstacle.is_none() {
            let (pre, iota, entries) = theta_pre(builder, graph, id);
            let (pre, se) = (signed(pre), signed(theta_se(builder, graph, base, id)));
            (figures.theta_pre, figures.theta_se, figures.theta) = (Some(pre), Some(se), Some(pre - se));
            (figures.iota, figures.table_bytes) = (Some(iota), entries.saturating_mul(entry_bytes));
        }
        figures
    };
    (0..base.treatments.len()).map(describe).collect()
}
