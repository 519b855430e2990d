//! Divides a matrix into strips of rows. Blocks that share their sums then stay together.

use super::parts::without_transposes;
use crate::ir::transform::Substitution;
use crate::ir::{Graph, Indices, Store};

/// `stores` as `count` kernels, each with some rows of every block. `None` unless all blocks have the same rows.
pub fn strips(graph: &mut Graph, stores: &[Store], count: usize) -> Option<Vec<Vec<Store>>> {
    let loops = |store: &Store| graph.ordered(Indices::in_subscript(&store.at));
    let [row, _] = loops(stores.first()?)[..] else {
        return None;
    };
    let rows = graph.extent(row);
    let is_alike = |store: &Store| loops(store).first() == Some(&row);
    (rows >= 2 * count && stores.iter().all(is_alike)).then_some(())?;

    let whole = without_transposes(graph, stores);
    let strip = |number: usize| {
        let piece = graph.piece_of(row, number * rows / count..(number + 1) * rows / count)?;
        let mut narrowing = Substitution::new(vec![(row, piece)]);
        let narrowed = whole.iter().map(|store| Store {
            at: narrowing.subscript(&store.at),
            value: narrowing.apply(graph, store.value),
        });
        Some(narrowed.collect()).filter(|_| !narrowing.captured)
    };
    (0..count).map(strip).collect()
}
