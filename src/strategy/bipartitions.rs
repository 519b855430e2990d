//! Which subsets of the candidates are costed: all of them, or with many a greedy few.

use crate::record::Bipartition;
use crate::settings::tuning::search::{EXHAUSTIVE, GREEDY_BUDGET};

pub struct Searched {
    pub bipartitions: Vec<Bipartition>,
    pub is_exhaustive: bool,
    pub description: String,
}

/// The position of the cheapest feasible one.
pub fn cheapest(all: &[Bipartition]) -> Option<usize> {
    (0..all.len())
        .filter(|&at| all[at].feasible)
        .min_by_key(|&at| all[at].cost)
}

pub fn search(candidates: &[usize], mut weigh: impl FnMut(Vec<usize>) -> Bipartition) -> Searched {
    let count = candidates.len();
    if count <= EXHAUSTIVE {
        let subset = |bits: u32| {
            (0..count)
                .filter(|at| bits >> at & 1 == 1)
                .map(|at| candidates[at])
                .collect()
        };
        return Searched {
            bipartitions: (0..1 << count).map(|bits| weigh(subset(bits))).collect(),
            is_exhaustive: true,
            description: format!("all {} subsets of the {count} candidates", 1 << count),
        };
    }
    // From the best so far, move one monomial at a time to the other side.
    let mut all = vec![weigh(Vec::new()), weigh(candidates.to_vec())];
    let mut last = None;
    while let Some(best) = cheapest(&all).filter(|&best| last != Some(best)) {
        last = Some(best);
        for id in candidates {
            let current = &all[cheapest(&all).unwrap_or(best)].pre_evaluated;
            let moved: Vec<usize> = candidates
                .iter()
                .copied()
                .filter(|other| current.contains(other) != (other == id))
                .collect();
            if all.len() < GREEDY_BUDGET && all.iter().all(|known| known.pre_evaluated != moved) {
                all.push(weigh(moved));
            }
        }
    }
    let description = format!(
        "{} subsets of the {count} candidates: none, all, and single moves from the best so far",
        all.len()
    );
    Searched {
        bipartitions: all,
        is_exhaustive: false,
        description,
    }
}
