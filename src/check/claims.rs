//! The certificate's argument that its choices were the best. The costs in it are taken on trust.

use crate::certificate::{Audit, SharingGraph};
use std::collections::BTreeSet;

/// The most candidates for which every bipartition must be listed.
const EXHAUSTIVE: usize = 16;

fn require(holds: bool, why: impl Into<String>) -> Result<(), String> {
    if holds { Ok(()) } else { Err(why.into()) }
}

pub fn check(audit: &Audit, operations_before: u64) -> Result<(), String> {
    require(
        audit.flops.before == operations_before,
        format!("the input takes {operations_before} operations, not {}", audit.flops.before),
    )?;
    for (number, graph) in audit.sharing_graphs.iter().enumerate() {
        cover(graph).map_err(|why| format!("in sharing graph {} {why}", number + 1))?;
    }
    for (id, monomial) in audit.monomials.iter().enumerate() {
        let difference = monomial.theta_pre.zip(monomial.theta_se).and_then(|(pre, se)| pre.checked_sub(se));
        require(monomial.id == id && monomial.theta == difference, format!("θ of monomial {id} is not θpre − θse"))?;
        require(monomial.stable || !monomial.pre_evaluated, format!("monomial {id} breaks the rounding rule"))?;
    }
    if audit.bipartitions.is_empty() && !matches!(audit.mode.as_str(), "paper" | "fast") {
        Ok(())
    } else {
        minimum(audit)
    }
}

/// König: no cover is smaller than a matching, so a cover as small as one is minimal.
fn cover(graph: &SharingGraph) -> Result<(), String> {
    let (cover, edges): (BTreeSet<_>, BTreeSet<_>) = (graph.cover.iter().collect(), graph.edges.iter().collect());
    require(edges.iter().all(|(a, b)| cover.contains(a) || cover.contains(b)), "the cover misses an edge")?;
    let ends: BTreeSet<_> = graph.matching.iter().flat_map(|(a, b)| [a, b]).collect();
    let is_matching = graph.matching.iter().all(|edge| edges.contains(edge)) && ends.len() == 2 * graph.matching.len();
    require(is_matching, "the matching is not one")?;
    require(
        graph.cover.len() == graph.matching.len(),
        "the cover is larger than the matching, so it is not shown to be minimal",
    )
}

fn minimum(audit: &Audit) -> Result<(), String> {
    let candidates: BTreeSet<usize> = audit.monomials.iter().filter(|m| m.is_candidate()).map(|m| m.id).collect();
    let subsets: BTreeSet<BTreeSet<usize>> =
        audit.bipartitions.iter().map(|b| b.pre_evaluated.iter().copied().collect()).collect();
    let are_subsets =
        subsets.len() == audit.bipartitions.len() && subsets.iter().all(|subset| subset.is_subset(&candidates));
    require(are_subsets, "the bipartitions are not distinct subsets of the candidates")?;
    let is_complete = candidates.len() <= EXHAUSTIVE && subsets.len() == 1 << candidates.len();
    require(
        is_complete == audit.exhaustive && (is_complete || candidates.len() > EXHAUSTIVE),
        "a bipartition is missing",
    )?;
    let is_judged_right = audit.bipartitions.iter().all(|b| b.feasible == (b.table_bytes <= audit.memory_limit));
    require(is_judged_right, "a bipartition is misjudged against the memory limit")?;
    let least = audit.bipartitions.iter().filter(|b| b.feasible).map(|b| b.cost).min();
    let winner = audit.winner.and_then(|at| audit.bipartitions.get(at)).filter(|b| b.feasible && Some(b.cost) == least);
    let winner = winner.ok_or("the winner is not the cheapest feasible bipartition")?;

    let done: Vec<usize> = audit.monomials.iter().filter(|m| m.pre_evaluated).map(|m| m.id).collect();
    match audit.mode.as_str() {
        "paper" => {
            require(done == winner.pre_evaluated && audit.flops.after == winner.cost, "the winner was not carried out")
        }
        "fast" => {
            let least = audit.timings.iter().map(|timing| timing.cycles).min();
            let chosen: Vec<_> = audit.timings.iter().filter(|timing| timing.chosen).collect();
            let is_least = matches!(chosen[..], [one] if Some(one.cycles) == least && one.pre_evaluated == done);
            require(is_least, "the plan carried out is not the one predicted to be quickest")
        }
        _ => Ok(()),
    }
}
