//! The certificate's argument that its choices were the best. This checks that it hangs together;
//! `derive` checks the costs in it.

use super::{Audit, SharingGraph};
use crate::ir::rounding::Care;
use crate::settings::options::Mode;
use crate::settings::tuning::search::EXHAUSTIVE;
use std::collections::BTreeSet;
use thiserror::Error;

#[derive(Clone, Debug, Error)]
pub enum FalseClaim {
    #[error("the input takes {counted} operations, not {claimed}")]
    InputOperations { counted: u64, claimed: u64 },
    #[error("in sharing graph {0} the cover misses an edge")]
    Cover(usize),
    #[error("in sharing graph {0} the matching is not one")]
    Matching(usize),
    #[error(
        "in sharing graph {0} the cover is larger than the matching, so it is not shown to be minimal"
    )]
    Minimality(usize),
    #[error("θ of monomial {0} is not θpre − θse")]
    Theta(usize),
    #[error("monomial {0} breaks the rounding rule")]
    Rounding(usize),
    #[error("the bipartitions are not distinct subsets of the candidates")]
    Subsets,
    #[error("a bipartition is missing")]
    Missing,
    #[error("a bipartition is misjudged against the memory limit")]
    Feasibility,
    #[error("the winner is not the cheapest feasible bipartition")]
    Winner,
    #[error("the winner was not carried out")]
    NotCarriedOut,
    #[error("the plan carried out is not the one predicted to be quickest")]
    NotQuickest,
    #[error("the output takes {counted} operations, not {claimed}")]
    OutputOperations { counted: u64, claimed: u64 },
    #[error("the audit misreports step {0} of the proof")]
    Step(usize),
    #[error("the audit's {key} is {derived}, not {claimed}")]
    Differs {
        key: String,
        derived: String,
        claimed: String,
    },
    #[error("its steps are not those that the audit's decisions lead to")]
    OtherSteps,
    #[error("the number of withdrawn plans does not fit the plan's care")]
    Withdrawals,
    #[error("its loop over the mesh does not have the lanes that the audit says")]
    Lanes,
}

fn require(holds: bool, otherwise: FalseClaim) -> Result<(), FalseClaim> {
    if holds { Ok(()) } else { Err(otherwise) }
}

pub fn check(audit: &Audit, counted: u64) -> Result<(), FalseClaim> {
    require(
        audit.flops.before == counted,
        FalseClaim::InputOperations {
            counted,
            claimed: audit.flops.before,
        },
    )?;
    audit
        .sharing_graphs
        .iter()
        .zip(1..)
        .try_for_each(|(graph, number)| cover(graph, number))?;
    for (id, monomial) in audit.monomials.iter().enumerate() {
        let difference = monomial
            .theta_pre
            .zip(monomial.theta_se)
            .and_then(|(pre, se)| pre.checked_sub(se));
        require(
            monomial.id == id && monomial.theta == difference,
            FalseClaim::Theta(id),
        )?;
        require(
            monomial.stable || !monomial.pre_evaluated,
            FalseClaim::Rounding(id),
        )?;
    }
    // A kernel that is kept as written follows no mode.
    let mode = audit.known_mode().filter(|_| audit.care != Care::AsWritten);
    let has_searched =
        !audit.bipartitions.is_empty() || matches!(mode, Some(Mode::Paper | Mode::Fast));
    if has_searched {
        minimum(audit, mode)
    } else {
        Ok(())
    }
}

/// König: no cover is smaller than a matching, so a cover as small as one is minimal.
fn cover(graph: &SharingGraph, number: usize) -> Result<(), FalseClaim> {
    let (cover, edges): (BTreeSet<_>, BTreeSet<_>) =
        (graph.cover.iter().collect(), graph.edges.iter().collect());
    require(
        edges
            .iter()
            .all(|(a, b)| cover.contains(a) || cover.contains(b)),
        FalseClaim::Cover(number),
    )?;
    let ends: BTreeSet<_> = graph.matching.iter().flat_map(|(a, b)| [a, b]).collect();
    let is_matching = graph.matching.iter().all(|edge| edges.contains(edge))
        && ends.len() == 2 * graph.matching.len();
    require(is_matching, FalseClaim::Matching(number))?;
    require(
        graph.cover.len() == graph.matching.len(),
        FalseClaim::Minimality(number),
    )
}

fn minimum(audit: &Audit, mode: Option<Mode>) -> Result<(), FalseClaim> {
    let all = &audit.bipartitions;
    let candidates: BTreeSet<usize> = audit
        .monomials
        .iter()
        .filter(|m| m.is_candidate())
        .map(|m| m.id)
        .collect();
    let subsets: BTreeSet<BTreeSet<usize>> = all
        .iter()
        .map(|b| b.pre_evaluated.iter().copied().collect())
        .collect();
    require(
        subsets.len() == all.len() && subsets.iter().all(|subset| subset.is_subset(&candidates)),
        FalseClaim::Subsets,
    )?;
    let is_complete = candidates.len() <= EXHAUSTIVE && subsets.len() == 1 << candidates.len();
    require(
        is_complete == audit.exhaustive && (is_complete || candidates.len() > EXHAUSTIVE),
        FalseClaim::Missing,
    )?;
    require(
        all.iter()
            .all(|b| b.feasible == (b.table_bytes <= audit.memory_limit)),
        FalseClaim::Feasibility,
    )?;

    let least = all.iter().filter(|b| b.feasible).map(|b| b.cost).min();
    let winner = audit
        .winner
        .and_then(|at| all.get(at))
        .filter(|b| b.feasible && Some(b.cost) == least);
    let winner = winner.ok_or(FalseClaim::Winner)?;
    let done = audit.pre_evaluated();
    match mode {
        Some(Mode::Paper) => require(
            done == winner.pre_evaluated && audit.flops.after == winner.cost,
            FalseClaim::NotCarriedOut,
        ),
        Some(Mode::Fast) => {
            let least = audit.timings.iter().map(|timing| timing.cycles).min();
            let chosen: Vec<_> = audit
                .timings
                .iter()
                .filter(|timing| timing.chosen)
                .collect();
            let is_least = matches!(chosen[..], [one] if Some(one.cycles) == least && one.pre_evaluated == done);
            require(is_least, FalseClaim::NotQuickest)
        }
        _ => Ok(()),
    }
}
