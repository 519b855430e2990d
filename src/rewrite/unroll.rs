//! Loops and sums cut into pieces, so that the zeros and ones of their tables can be folded.

use super::Derivation;
use crate::certificate::Rule;
use crate::ir::transform::split_sum;
use crate::ir::{Affine, Array, Graph, Index, Indices, Op, Var, roots};
use std::collections::BTreeSet;

/// The longest sum over a cell's vertices or degrees of freedom that is written out.
const SHORT_SUM: usize = 12;

pub fn each_value(graph: &Graph, index: Index) -> Vec<Affine> {
    (0..graph.extent(index) as i64).map(Affine::constant).collect()
}

impl Derivation {
    /// The first steps of every mode: short sums written out, then zeros, ones and powers of two folded.
    pub fn fold_thoroughly(&mut self) {
        self.unroll_cell_sums();
        self.fold();
        self.fold_scales();
    }

    /// Writes out the short sums that are computed once in a cell, such as an affine Jacobian.
    fn unroll_cell_sums(&mut self) {
        self.bottom_up("unrolling", |graph, _, node| match graph[node] {
            Op::Sum(index, _)
                if graph.free(node).is_empty() && graph.is_interpolation(node) && graph.extent(index) <= SHORT_SUM =>
            {
                let pieces = each_value(graph, index);
                let total = split_sum(graph, node, &pieces)?;
                Some((Rule::SplitSum { pieces }, total))
            }
            _ => None,
        });
    }

    /// The indices that subscript the output.
    pub fn loops(&self) -> Vec<Index> {
        self.graph.ordered(
            self.stores().iter().map(|store| Indices::in_subscript(&store.at)).fold(Indices::NONE, Indices::union),
        )
    }

    pub fn unroll(&mut self, index: Index) {
        self.split("unrolling", index, each_value(&self.graph, index));
    }

    /// Splits the output's loops at the ends of each long run of zero columns, and folds those runs away.
    pub fn skip_zero_columns(&mut self, shortest_run: usize) {
        self.if_cheaper(|kernel| {
            let count = kernel.steps.len();
            for index in kernel.loops() {
                let cuts = kernel.zero_run_ends(index, shortest_run);
                let piece = |ends: &[usize]| kernel.graph.piece_of(index, ends[0]..ends[1]);
                if let Some(pieces) =
                    cuts.windows(2).map(piece).collect::<Option<Vec<_>>>().filter(|pieces| pieces.len() > 1)
                {
                    kernel.split("zero columns", index, pieces);
                }
            }
            if kernel.steps.len() > count {
                kernel.fold();
            }
        });
    }

    fn zero_run_ends(&self, index: Index, shortest_run: usize) -> Vec<usize> {
        let (graph, extent) = (&self.graph, self.graph.extent(index));
        let mut cuts = BTreeSet::from([0, extent]);
        for (array, at) in graph.loads(&roots(self.stores())) {
            let (Array::Table(table), stride) = (array, at.coefficient(Var::Index(index))) else { continue };
            if stride == 0 || at.indices().count() < 2 {
                continue;
            }
            let (values, rows) = (&graph.tables[table as usize].values, graph.offsets(&at.without(Var::Index(index))));
            let is_zero = |column: i64| {
                rows.iter().all(|row| values.get((row + stride * column) as usize).is_none_or(|&v| v == 0.0))
            };
            let (zeros, mut start): (Vec<bool>, _) = ((0..extent as i64).map(is_zero).collect(), 0);
            for run in zeros.chunk_by(|a, b| a == b) {
                if run[0] && run.len() >= shortest_run && 3 * run.len() >= extent {
                    cuts.extend([start, start + run.len()]);
                }
                start += run.len();
            }
        }
        cuts.into_iter().collect()
    }
}
