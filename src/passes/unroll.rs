//! Loops and sums written out, so that the zeros and ones of their tables can be folded.

use super::Derivation;
use super::fold::{fold_constants, untouchable};
use crate::ir::transform::split_sum;
use crate::ir::{Affine, Graph, Index, Op, Role};
use crate::settings::tuning::passes::SHORT_SUM;
use checker::certificate::Rule;

pub fn each_value(graph: &Graph, index: Index) -> Vec<Affine> {
    (0..graph.extent(index) as i64)
        .map(Affine::constant)
        .collect()
}

/// Writes out the short sums that are computed once in a cell, such as an affine Jacobian. Their order stays.
pub fn unroll_cell_sums(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    let untouchable = untouchable(graph, kernel);
    kernel.bottom_up(graph, "unrolling", |graph, old, node| {
        let Op::Sum(index, _) = graph[node] else {
            return None;
        };
        let is_short = graph.free(node).is_empty()
            && graph.is_interpolation(node)
            && graph.extent(index) <= SHORT_SUM;
        let pieces = (is_short && !untouchable.contains(&old)).then(|| each_value(graph, index))?;
        let total = split_sum(graph, node, &pieces)?;
        Some((Rule::SplitSum { pieces }, total))
    })
}

/// Writes out the first `count` of the output's loops, and folds what that uncovers.
pub fn write_out(graph: &mut Graph, kernel: &Derivation, count: usize) -> Derivation {
    let mut unrolled = kernel.clone();
    for index in kernel.loops(graph) {
        if matches!(graph.role(index), Role::Output(side) if (side as usize) < count) {
            let pieces = each_value(graph, index);
            unrolled = unrolled.split(graph, "unrolling", index, pieces);
        }
    }
    if count > 0 {
        fold_constants(graph, &unrolled)
    } else {
        unrolled
    }
}
