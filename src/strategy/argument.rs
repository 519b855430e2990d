//! Completes the audit of a kernel, once its plan is chosen.

use super::{graphs, optimality, reasons};
use crate::passes::Derivation;
use crate::plan::legend::Legend;
use crate::plan::{Plan, Planner};
use crate::record::{Audit, Treatment};

/// Records what `plan` does to each monomial, and why. `kernel` is where it has led.
pub fn complete(
    audit: &mut Audit,
    planner: &mut Planner,
    plan: Option<&Plan>,
    kernel: &Derivation,
    parameters: &[String],
) {
    for monomial in &mut audit.monomials {
        monomial.treatment = plan.map(|plan| plan.treatments[monomial.id]);
        monomial.pre_evaluated = monomial.treatment == Some(Treatment::PreEvaluated);
    }
    for id in 0..audit.monomials.len() {
        audit.monomials[id].reason = reasons::reason(audit, planner, id);
    }
    let solved = graphs::solved(planner, plan, kernel);
    let mut legend = Legend::new(planner.graph, parameters);
    for (record, monomial) in audit.monomials.iter_mut().zip(&planner.form.monomials) {
        legend.spell(monomial, &planner.form.splitter, record);
    }
    audit.sharing_graphs = graphs::named(&solved, &mut legend);
    audit.symbols = legend.symbols;
    [audit.local_optimum, audit.global_optimum] =
        optimality::conditions(&planner.form, planner.graph, audit.exhaustive);
}
