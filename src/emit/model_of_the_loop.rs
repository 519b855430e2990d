//! The time of one cell in the loop over a mesh, with vectors within the cell and with a cell in each lane.

use super::model::{Prediction, cycles_on, predict};
use super::schedule::inline::Guarded;
use super::schedule::parts::Divider;
use super::schedule::shape::Shape;
use crate::ir::{Graph, Indices, Store, roots};
use crate::passes::calls::quicker_ways;
use crate::record::mesh_loop::MeshLoop;
use crate::settings::machine::Machine;
use crate::settings::options::Target;
use crate::settings::tuning::mesh_loop::{CALL_CYCLES, PASSES_OVER_A_BATCH};

pub fn predict_in_loop(graph: &mut Graph, stores: &[Store], target: Target) -> MeshLoop {
    let alone = predict(graph, stores, target);
    beside(&alone, graph, stores, target)
}

/// `alone` is the prediction for one call of the kernel.
pub fn beside(alone: &Prediction, graph: &mut Graph, stores: &[Store], target: Target) -> MeshLoop {
    MeshLoop {
        cycles_within_a_cell: alone.cycles + CALL_CYCLES,
        cycles_across_cells: across_cells(graph, stores, target),
        ..MeshLoop::default()
    }
}

/// The mean over the machines that the target is meant for.
fn across_cells(graph: &mut Graph, stores: &[Store], target: Target) -> Option<u64> {
    if target == Target::Scalar {
        return None;
    }
    let scalar = graph.rule.scalar;
    let machines = target.machines_without_fallback();
    let divider = Divider {
        shape: Shape::across_cells(&machines[0], scalar),
        guarded: Guarded::default(),
        loose: quicker_ways(graph, &roots(stores)),
    };
    let whole = [divider.whole(graph, stores)];
    if !whole[0].fits(graph) {
        return None;
    }
    let size = |store: &Store| graph.size(Indices::in_subscript(&store.at));
    let entries = whole[0].layout.entries() as u64 + stores.iter().map(size).sum::<u64>();
    let for_a_cell = |machine: &Machine| {
        let lanes = machine.width(scalar) as u64;
        let bytes = entries * lanes * scalar.bytes() as u64;
        (CALL_CYCLES + cycles_on(graph, &whole, machine) + spill_cycles(bytes as f64, machine))
            / lanes
    };
    Some(machines.iter().map(for_a_cell).sum::<u64>() / machines.len() as u64)
}

/// The tensors and temporaries of a batch may outgrow the nearest cache, where those of one cell do not.
fn spill_cycles(bytes: f64, machine: &Machine) -> u64 {
    let cache = machine.caches.iter().find(|cache| bytes <= cache.bytes);
    cache.map_or(0.0, |cache| {
        PASSES_OVER_A_BATCH * bytes / cache.bytes_per_cycle
    }) as u64
}
