//! The paper's transformation algorithm, step for step: the fewest operations under the memory limit T_H.
//!
//! It chooses between two passes. Sharing elimination, its Algorithm 1, is `passes::sharing`. Pre-evaluation, its
//! Algorithm 2, is `passes::pre_evaluate`.

use super::Decision;
use super::bipartitions::{cheapest, search};
use crate::ir::cost;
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
    (audit.bipartitions, audit.exhaustive, audit.search) = (
        searched.bipartitions,
        searched.is_exhaustive,
        searched.description,
    );

    // Step 4: take the cheapest.
    audit.winner = cheapest(&audit.bipartitions);
}

fn weigh(planner: &mut Planner, pre_evaluated: Vec<usize>, limit: u64) -> Bipartition {
    let preview = planner.preview(&planner.pre_evaluating(&pre_evaluated));
    let mut cost = cost::operations(planner.graph, &preview.stores);
    if pre_evaluated.is_empty() {
        cost = cost.min(planner.kernel.operations(planner.graph));
    }
    Bipartition {
        pre_evaluated,
        cost,
        table_bytes: preview.table_bytes,
        feasible: preview.table_bytes <= limit,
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

/// Step 5 for the winner. If it then costs other than step 3 found, step 4 chooses again.
pub fn decide(planner: &mut Planner, audit: &mut Audit) -> Decision {
    while let Some(winner) = audit.winner.map(|at| &mut audit.bipartitions[at]) {
        let decision = apply(planner, &winner.pre_evaluated);
        let cost = decision.kernel.operations(planner.graph);
        if std::mem::replace(&mut winner.cost, cost) == cost {
            return decision;
        }
        audit.winner = cheapest(&audit.bipartitions);
    }
    apply(planner, &[])
}
