//! Computes a block that is the transpose of another by copying it, and half of a block that is its own.
//!
//! ```text
//! Σq p · T[q,i] · U[q,j],  Σq p · U[q,i] · T[q,j]   ⟶   B = Σq p · T[q,i] · U[q,j],  Bᵀ
//! ```

use super::{Derivation, Purpose};
use crate::ir::fingerprint::{Fingerprints, Print};
use crate::ir::transform::{summand, transposed_summands};
use crate::ir::{Graph, Index, Indices, Node, Op, Role};
use crate::settings::tuning::passes::LEAST_TRIANGLE;
use checker::certificate::Rule;
use rustc_hash::FxHashMap;

/// The blocks of the tensor come first: their proofs look inside the small matrices of low-rank tables.
pub fn share_transposes(graph: &mut Graph, kernel: &Derivation, purpose: Purpose) -> Derivation {
    let blocks = share(graph, kernel, purpose, |role| {
        matches!(role, Role::Output(_))
    });
    share(graph, &blocks, purpose, |role| {
        matches!(role, Role::Mode(_))
    })
}

fn share(
    graph: &mut Graph,
    kernel: &Derivation,
    purpose: Purpose,
    is_side: fn(Role) -> bool,
) -> Derivation {
    let square =
        |graph: &Graph, node: Node| match (&graph[node], &graph.ordered(graph.free(node))[..]) {
            (Op::Sum(..), &[i, j]) if is_side(graph.role(i)) && is_side(graph.role(j)) => {
                (graph.extent(i) == graph.extent(j)).then_some([i, j])
            }
            _ => None,
        };
    let (delicate, mut prints) = (graph.delicate(&kernel.roots()), Fingerprints::default());
    let mut exchanged = FxHashMap::<[Index; 2], Fingerprints>::default();
    let mut by_transpose = FxHashMap::<Print, Node>::default();
    kernel.bottom_up(graph, "symmetry", |graph, old, node| {
        let [i, j] = square(graph, node).filter(|_| !delicate.contains(&old))?;
        let print = prints.of(graph, old);
        let transposed = exchanged
            .entry([i, j])
            .or_insert_with(|| Fingerprints::transposed(i, j))
            .of(graph, old);
        let (source, op) = match by_transpose.get(&print) {
            _ if print == transposed && graph.extent(i) >= LEAST_TRIANGLE => {
                (node, Op::Mirror(i, j, node))
            }
            Some(&source) => (source, Op::Transpose(i, j, source)),
            None => {
                by_transpose.insert(transposed, node);
                return None;
            }
        };
        Some((
            justification(graph, [node, source], [i, j], purpose)?,
            graph.node(op),
        ))
    })
}

fn justification(
    graph: &mut Graph,
    sides: [Node; 2],
    exchanged: [Index; 2],
    purpose: Purpose,
) -> Option<Rule> {
    if purpose == Purpose::Estimate {
        return Some(Rule::Ring);
    }
    let [left, right] = sides.map(|side| nest(graph, side, exchanged));
    let (left, right) = left
        .zip(right)
        .filter(|(left, right)| left.len() == right.len())?;
    // The modes of the test side become those of the trial side.
    let modes: Vec<Index> = right
        .iter()
        .copied()
        .filter(|&index| matches!(graph.role(index), Role::Mode(_)))
        .collect();
    let opposite = |index: &Index| match modes[..] {
        [a, b] | [b, a] if *index == a => b,
        _ => *index,
    };
    let renamed: Vec<Index> = right.iter().map(opposite).collect();
    let is_same_set = left.iter().all(|index| renamed.contains(index));
    let summands = transposed_summands(graph, sides, exchanged, [&left, &right, &renamed])
        .filter(|_| is_same_set)?;
    purpose
        .accepts(graph, summands)
        .then_some(Rule::Transposition {
            left,
            right,
            renamed,
        })
}

/// The indices of the sums that stand between `block` and its two sides, from the outside in.
fn nest(graph: &mut Graph, mut block: Node, sides: [Index; 2]) -> Option<Vec<Index>> {
    let (mut indices, mut moving) = (Vec::new(), Indices::from_iter(sides));
    loop {
        let moves = |node: &Node| !graph.free(*node).common(moving).is_empty();
        let outermost = graph.reach(&[block], |node| {
            graph[node]
                .operands()
                .filter(moves)
                .filter(|_| !matches!(graph[node], Op::Sum(..)))
                .collect::<Vec<_>>()
        });
        let next = outermost.into_iter().find_map(|node| {
            if let Op::Sum(index, _) = graph[node] {
                Some(index)
            } else {
                None
            }
        });
        let Some(index) = next else {
            return Some(indices);
        };
        if indices.contains(&index) {
            return None;
        } else if matches!(graph.role(index), Role::Mode(_)) {
            moving = moving.union(Indices::of(index));
        }
        indices.push(index);
        [block] = summand(graph, [block], index, |_| true)?;
    }
}
