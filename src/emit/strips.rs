//! Makes a matrix a strip of rows at a time. What all rows share is still computed once, before the strips.

use super::parts::without_transposes;
use super::schedule::is_on_grid;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Graph, Indices, Role, Store, Var, roots};

/// `stores` with their rows as an index that runs in strips. `None` unless all blocks have the same rows.
pub fn in_strips(graph: &mut Graph, stores: &[Store]) -> Option<Vec<Store>> {
    let loops = |store: &Store| graph.ordered(Indices::in_subscript(&store.at));
    let [row, _] = loops(stores.first()?)[..] else {
        return None;
    };
    let is_alike = |store: &Store| matches!(loops(store)[..], [own, _] if own == row);
    let is_factorized = |&node: &_| is_on_grid(graph, graph.free(node));
    let has_grid = graph.below(&roots(stores)).iter().any(is_factorized);
    (stores.iter().all(is_alike) && !has_grid).then_some(())?;

    let whole = without_transposes(graph, stores, row);
    let rows = graph.index_for(Role::Strip, graph.extent(row))?;
    let mut renaming = Substitution::new(vec![(row, Affine::var(Var::Index(rows)))]);
    let renamed = |store: Store| Store {
        at: renaming.subscript(&store.at),
        value: renaming.apply(graph, store.value),
    };
    let strips = whole.into_iter().map(renamed).collect();
    (!renaming.captured).then_some(strips)
}
