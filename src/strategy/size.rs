//! What keeps the output's size in proportion to the input's. The user waits for the C compiler too.

use crate::ir::{Graph, Indices, Role, Store, Var};
use crate::passes::Derivation;
use crate::plan::Planner;
use crate::settings::options::Options;
use crate::settings::tuning::search::MOST_WRITTEN_OUT;
use crate::settings::tuning::{FAST_MEMORY_LIMIT, MEMORY_LIMIT};
use std::collections::BTreeSet;

/// The most bytes of new tables in mode `fast`.
pub fn table_limit(planner: &Planner, options: &Options) -> u64 {
    let by_default = || default_table_limit(planner.graph, &planner.kernel);
    options.memory_limit.unwrap_or_else(by_default)
}

/// An input's table is for one side of a facet, but a product of two is for each combination of both.
fn default_table_limit(graph: &Graph, kernel: &Derivation) -> u64 {
    let combinations = |runtimes: &BTreeSet<u32>| {
        let counts = runtimes.iter().map(|&id| graph.range(Var::Runtime(id)).1);
        counts.fold(1, usize::saturating_mul)
    };
    let loads = graph.loads(&kernel.roots());
    let of_matrices = loads.filter(|(_, at)| at.indices().next().is_some());
    let each: Vec<BTreeSet<u32>> = of_matrices
        .map(|(_, at)| at.runtimes().map(|(id, _)| id).collect())
        .collect();
    let widest = each.iter().map(combinations).fold(1, usize::max);
    if combinations(&each.into_iter().flatten().collect()) > widest {
        MEMORY_LIMIT
    } else {
        FAST_MEMORY_LIMIT
    }
}

/// How many of the output's loops may be written out.
pub fn loops_to_write_out(graph: &Graph, kernel: &Derivation) -> usize {
    let stores_after = |count: usize| {
        let is_written_out = |&index: &u32| matches!(graph.role(index), Role::Output(side) if (side as usize) < count);
        let copies = |store: &Store| {
            let loops = Indices::in_subscript(&store.at).iter();
            graph.size(loops.filter(is_written_out).collect())
        };
        kernel.stores().iter().map(copies).sum::<u64>()
    };
    let fits = |&count: &usize| stores_after(count) <= MOST_WRITTEN_OUT;
    (1..=2).take_while(fits).count()
}
