//! The paper's transformation algorithm, step for step: the fewest operations under the memory limit T_H.
//!
//! It chooses between two passes. Sharing elimination, its Algorithm 1, is `passes::sharing`. Pre-evaluation, its
//! Algorithm 2, is `passes::pre_evaluate`.

use super::Decision;
use super::bipartitions::{cheapest, search};
use crate::plan::Planner;
use crate::record::{Audit, Bipartition};

/// Steps 1 to 4. Every mode records them.
pub fn argue(planner: &mut Planner, audit: &mut Audit) {
    // Step 1: find the monomials. Those with θ > 0 stay in quadrature, and the others are the candidates P.
    audit.monomials = planner.figures();
    let candidates: Vec<usize> = audit
        .monomials
        .iter()
        .filter(|monomial| monomial.is_candidate())
        .map(|monomial| monomial.id)
        .collect();

    // Steps 2 and 3: for each bipartition of P, discard it if its tables exceed T_H, and else count its operations.
    let searched = search(&candidates, |pre_evaluated| {
        weigh(planner, pre_evaluated, audit.memory_limit)
    });
    audit.bipartitions = searched.bipartitions;
    audit.exhaustive = searched.is_exhaustive;
    audit.search = searched.description;

    // Step 4: take the cheapest.
    audit.winner = cheapest(&audit.bipartitions);
}

fn weigh(planner: &mut Planner, pre_evaluated: Vec<usize>, limit: u64) -> Bipartition {
    let cost = apply(planner, &pre_evaluated)
        .kernel
        .operations(planner.graph);
    let table_bytes = planner.table_bytes(&planner.pre_evaluating(&pre_evaluated));
    Bipartition {
        pre_evaluated,
        cost,
        table_bytes,
        feasible: table_bytes <= limit,
    }
}

/// Step 5: pre-evaluate these monomials, and apply sharing elimination to all that is left.
pub fn apply(planner: &mut Planner, pre_evaluated: &[usize]) -> Decision {
    let plan = planner.pre_evaluating(pre_evaluated);
    let kernel = planner.carry_out(&plan);
    // Sharing elimination promises never to add operations, and an input can be factorized well already.
    let is_worse = pre_evaluated.is_empty()
        && kernel.operations(planner.graph) > planner.kernel.operations(planner.graph);
    Decision {
        plan,
        written_out: 0,
        kernel: if is_worse {
            planner.kernel.clone()
        } else {
            kernel
        },
    }
}

/// Step 5 for the winner.
pub fn decide(planner: &mut Planner, audit: &Audit) -> Decision {
    let winner = audit.winning_bipartition();
    apply(planner, winner.map_or(&[], |winner| &winner.pre_evaluated))
}
