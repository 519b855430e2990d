//! Operation counts. An operation is an addition, multiplication, division or call. Shared work counts once.

use super::selection::Selection;
use super::{Indices, Node, Op, Store, roots};
use checker::c::program::{Operation, Program, Statement};
use checker::kernel::Graph;
use rustc_hash::FxHashSet;

/// The operations of `node` alone, over all values of its indices.
pub fn own_operations(graph: &Graph, node: Node) -> u64 {
    if let Some(additions) = selection_operations(graph, node) {
        return additions;
    }
    let each = match graph[node] {
        Op::Const(_) | Op::Load(..) | Op::Neg(_) | Op::Transpose(..) | Op::Mirror(..) => 0,
        Op::Add(..) | Op::Mul(..) | Op::Div(..) => 1,
        Op::Apply(function, _) => function.is_call().into(),
        Op::Sum(index, _) => graph.extent(index) as u64,
    };
    graph.size(graph.free(node)).saturating_mul(each)
}

/// A part of a gather or a scatter only copies, but that a gather adds the members which share a cell.
fn selection_operations(graph: &Graph, node: Node) -> Option<u64> {
    match graph[node] {
        Op::Sum(index, _) => {
            let (selection, _) = Selection::under_sums(graph, node)?;
            let shared = selection
                .picked()
                .count()
                .saturating_sub(selection.cells(graph));
            Some(if index == selection.member {
                shared as u64
            } else {
                0
            })
        }
        Op::Mul(..) if Selection::of(graph, node).is_some() => Some(0),
        _ => Selection::times(graph, node).map(|_| 0),
    }
}

/// The sums that one store alone uses, whole. They accumulate in the output itself, so their stores are free.
pub fn direct_sums(graph: &Graph, stores: &[Store], nodes: &[Node]) -> FxHashSet<Node> {
    let is_whole_sum = |store: &&Store| {
        matches!(graph[store.value], Op::Sum(..))
            && Selection::under_sums(graph, store.value).is_none()
            && graph.free(store.value) == Indices::in_subscript(&store.at)
    };
    let mut sums: FxHashSet<Node> = stores
        .iter()
        .filter(is_whole_sum)
        .map(|store| store.value)
        .collect();
    if !sums.is_empty() {
        let mut stored = FxHashSet::default();
        let repeated = stores
            .iter()
            .map(|store| store.value)
            .filter(|&value| !stored.insert(value));
        for used in nodes
            .iter()
            .flat_map(|&node| graph[node].operands())
            .chain(repeated)
        {
            sums.remove(&used);
        }
    }
    sums
}

/// The additions to the output, given the nodes that the stores need.
pub fn store_operations(graph: &Graph, stores: &[Store], nodes: &[Node]) -> u64 {
    let direct = direct_sums(graph, stores, nodes);
    let adding = stores.iter().filter(|store| !direct.contains(&store.value));
    adding
        .map(|store| graph.size(Indices::in_subscript(&store.at)))
        .fold(0, u64::saturating_add)
}

/// The operations of one call of a kernel. Of a mirrored block only one triangle counts.
pub fn operations(graph: &Graph, stores: &[Store]) -> u64 {
    let nodes = graph.below(&roots(stores));
    let mut total = nodes
        .iter()
        .map(|&node| own_operations(graph, node))
        .fold(0, u64::saturating_add);
    let mut halved = FxHashSet::default();
    if nodes
        .iter()
        .any(|&node| matches!(graph[node], Op::Mirror(..)))
    {
        let whole = graph.reach(&roots(stores), |node| {
            graph[node]
                .operands()
                .filter(move |_| !matches!(graph[node], Op::Mirror(..)))
        });
        halved.extend(whole);
    }
    for &node in &nodes {
        let Op::Mirror(i, j, block) = graph[node] else {
            continue;
        };
        let is_square = |node: &Node| graph.free(*node).has(i) && graph.free(*node).has(j);
        let side = graph.extent(i) as u64;
        for inner in graph.reach(&[block], |node| graph[node].operands().filter(is_square)) {
            if halved.insert(inner) {
                total -= (own_operations(graph, inner) / (side * side) * (side * (side - 1) / 2))
                    .min(total);
            }
        }
    }
    total.saturating_add(store_operations(graph, stores, &nodes))
}

/// The operations that a C kernel runs in one call, in all lanes.
pub fn program_operations(program: &Program) -> u64 {
    let is_minus_zero = |place: u32| {
        let values = program.arrays[program.places[place as usize].array].constant();
        values.is_some_and(
            |values| matches!(values[..], [only] if only == 0.0 && only.is_sign_negative()),
        )
    };
    program.total(&program.body, &|statement| {
        let Statement::Compute(compute) = statement else {
            return 0;
        };
        let each = match compute.operation {
            Operation::Copy | Operation::Neg | Operation::Rounded | Operation::Loosened => 0,
            // `-0.0 - x` is a change of sign.
            Operation::Sub if is_minus_zero(compute.operands[0]) => 0,
            Operation::Add | Operation::Sub | Operation::Mul | Operation::Div => 1,
            Operation::MulAdd => 2,
            Operation::Apply(function) => function.is_call().into(),
        };
        each * u64::from(compute.lanes)
    })
}
