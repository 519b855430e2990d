//! Splits the output's loops at the ends of each long run of zero columns, and folds those runs away.

use super::Derivation;
use super::fold::fold_constants;
use crate::ir::{Array, Graph, Index, Var};
use std::collections::BTreeSet;

pub fn skip_zero_columns(
    graph: &mut Graph,
    kernel: &Derivation,
    shortest_run: usize,
) -> Derivation {
    let mut split = kernel.clone();
    for index in kernel.loops(graph) {
        let cuts = zero_run_ends(graph, &split, index, shortest_run);
        let pieces: Option<Vec<_>> = cuts
            .windows(2)
            .map(|ends| graph.piece_of(index, ends[0]..ends[1]))
            .collect();
        if let Some(pieces) = pieces.filter(|pieces| pieces.len() > 1) {
            split = split.split(graph, "zero columns", index, pieces);
        }
    }
    if split.stores() == kernel.stores() {
        split
    } else {
        fold_constants(graph, &split).if_cheaper_than(kernel, graph)
    }
}

/// A run counts if it is also a third of its table.
fn zero_run_ends(
    graph: &Graph,
    kernel: &Derivation,
    index: Index,
    shortest_run: usize,
) -> Vec<usize> {
    let extent = graph.extent(index);
    let mut cuts = BTreeSet::from([0, extent]);
    for (array, at) in graph.loads(&kernel.roots()) {
        let (Array::Table(table), stride) = (array, at.coefficient(Var::Index(index))) else {
            continue;
        };
        if stride == 0 || at.indices().count() < 2 {
            continue;
        }
        let rows = graph.offsets(&at.without(Var::Index(index)));
        let is_zero = |column: i64| {
            rows.iter()
                .all(|row| graph.entry(table, row + stride * column) == 0.0)
        };
        let zeros: Vec<bool> = (0..extent as i64).map(is_zero).collect();
        let mut start = 0;
        for run in zeros.chunk_by(|a, b| a == b) {
            if run[0] && run.len() >= shortest_run && 3 * run.len() >= extent {
                cuts.extend([start, start + run.len()]);
            }
            start += run.len();
        }
    }
    cuts.into_iter().collect()
}
