//! Makes a matrix a strip of rows at a time. What all rows share is still computed once, before the strips.

use super::lowered::carry_over;
use super::tasks::is_on_grid;
use crate::ir::transform::{Replacement, Substitution};
use crate::ir::{Affine, Graph, Index, Indices, Op, Role, Store, Var, roots};
use crate::passes::calls::LooseCalls;
use rustc_hash::FxHashMap;

/// `stores` with their rows as an index that runs in strips. `None` unless all blocks have the same rows.
pub fn in_strips(
    graph: &mut Graph,
    stores: &[Store],
    loose: &mut LooseCalls,
) -> Option<Vec<Store>> {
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
    (!renaming.captured).then_some(())?;
    carry_over(loose, graph, Indices::of(row), &mut renaming);
    Some(strips)
}

/// Half a block has no transpose to copy from, so each part computes its own entries.
pub(super) fn without_transposes(
    graph: &mut Graph,
    stores: &[Store],
    divided: Index,
) -> Vec<Store> {
    let mut stores = stores.to_vec();
    // The inner ones come first, so that nothing stands in the way of exchanging indices.
    while let Some(node) = graph.below(&roots(&stores)).into_iter().find(|&node| {
        matches!(graph[node], Op::Transpose(..) | Op::Mirror(..)) && graph.free(node).has(divided)
    }) {
        let computed = match graph[node] {
            Op::Transpose(i, j, source) => {
                let images = [(i, j), (j, i)].map(|(from, to)| (from, Affine::var(Var::Index(to))));
                Substitution::new(images.into()).apply(graph, source)
            }
            ref mirror => mirror.operands().next().unwrap_or(node),
        };
        stores = Replacement::new(&FxHashMap::from_iter([(node, computed)]), true)
            .stores(graph, &stores);
    }
    stores
}
