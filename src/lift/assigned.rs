//! Outputs that a kernel overwrites. Those entries are followed as a local array is, and then start from zero.

use super::memory::{Effect, Log, Overlap, overlap};
use crate::ir::{Affine, Graph, Store};
use checker::c::contract::Contract;

/// The most comparisons of subscripts.
const WORK_LIMIT: usize = 1 << 24;

#[derive(PartialEq)]
pub enum Entries {
    Added,
    Assigned,
    Mixed,
}

/// How the kernel treats the entries of its output that `at` reaches.
pub fn entries(graph: &Graph, contract: &Contract, at: &Affine) -> Entries {
    if contract.assigned.is_empty() {
        return Entries::Added;
    }
    let (low, high) = at.span(|var| {
        let (least, count) = graph.range(var);
        (least, least + count as i64 - 1)
    });
    let first = contract.assigned.partition_point(|run| run.1 < low);
    let count: u64 = at.terms().iter().fold(1, |count, term| {
        count.saturating_mul(graph.range(term.0).1 as u64)
    });
    match contract.assigned.get(first) {
        Some(run) if run.0 <= low && high <= run.1 => return Entries::Assigned,
        Some(run) if run.0 <= high && count <= WORK_LIMIT as u64 => {}
        Some(run) if run.0 <= high => return Entries::Mixed,
        _ => return Entries::Added,
    }
    let offsets = graph.offsets(at);
    match offsets
        .iter()
        .filter(|&&at| contract.is_assigned(at))
        .count()
    {
        0 => Entries::Added,
        count if count == offsets.len() => Entries::Assigned,
        _ => Entries::Mixed,
    }
}

/// The effects that no later assignment hides. Where one hides a part, it fails with a loop to unroll, if any helps.
pub fn surviving(graph: &Graph, effects: &[Effect]) -> Result<Vec<Store>, Option<u32>> {
    let mut assignments = Log::default();
    let mut stores = Vec::new();
    let mut work = 0;
    for effect in effects.iter().rev() {
        let mut is_hidden = !effect.adds && graph.value(effect.value) == Some(0.0);
        let may_show = !is_hidden;
        for later in assignments
            .latest_first(&effect.at)
            .take_while(|_| may_show)
        {
            work += 1;
            match overlap(graph, later, &effect.at) {
                _ if work > WORK_LIMIT => return Err(None),
                Overlap::None => continue,
                Overlap::Whole(_) => is_hidden = true,
                Overlap::Part => return Err(effect.position.or(later.position)),
            }
            break;
        }
        if !is_hidden {
            stores.push(Store {
                at: effect.at.clone(),
                value: effect.value,
            });
        }
        if !effect.adds {
            assignments.push(effect.clone());
        }
    }
    stores.reverse();
    Ok(stores)
}
