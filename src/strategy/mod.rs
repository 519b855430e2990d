//! Strategies choose the passes. `paper` and `fast` have a file each; the other modes are parts of `paper`.

mod argument;
mod bipartitions;
mod fast;
mod graphs;
pub mod limits;
mod optimality;
mod paper;
pub mod reasons;
pub mod size;

use crate::ir::Graph;
use crate::passes::fold::fold;
use crate::passes::reassociate::reassociate;
use crate::passes::reciprocals::share_reciprocals;
use crate::passes::reverse::accumulate_in_reverse;
use crate::passes::saturate::{Simplifier, simplify};
use crate::passes::zero_columns::skip_zero_columns;
use crate::passes::{Derivation, Purpose};
use crate::plan::{Plan, Planner};
use crate::record::Treatment;
use crate::record::{Audit, MonomialRecord, Unchanged};
use crate::settings::options::{Mode, Options};
use crate::settings::tuning::passes::{ZERO_RUN, ZERO_RUN_IN_VECTORS};
use crate::settings::tuning::{TENSOR_BYTES, TENSOR_TERMS};

/// A plan, and the kernel that it has led to.
struct Decision {
    plan: Plan,
    /// How many of the output's loops are written out.
    written_out: usize,
    kernel: Derivation,
}

/// Optimizes `kernel` and writes the argument into `audit`. `parameters` are the names of its arguments.
pub fn optimize(
    graph: &mut Graph,
    kernel: &Derivation,
    options: &Options,
    parameters: &[String],
    audit: &mut Audit,
) -> Result<Derivation, Unchanged> {
    let mut planner = prepare(graph, kernel, options.mode);
    paper::argue(&mut planner, audit);
    let Decision {
        plan,
        written_out,
        kernel,
    } = match options.mode {
        Mode::None | Mode::Licm => Decision {
            plan: planner.base.clone(),
            written_out: 0,
            kernel: planner.kernel.clone(),
        },
        Mode::Quadrature => paper::apply(&mut planner, &[]),
        Mode::Tensor => {
            let possible = audit
                .monomials
                .iter()
                .filter(|monomial| monomial.stable && monomial.theta.is_some());
            if let Err(reason) = within_tensor_limit(possible.clone()) {
                let plan = planner.base.clone();
                argument::complete(audit, &mut planner, Some(&plan), kernel, parameters);
                return Err(reason);
            }
            paper::apply(
                &mut planner,
                &possible.map(|monomial| monomial.id).collect::<Vec<_>>(),
            )
        }
        Mode::Paper => paper::decide(&mut planner, audit),
        Mode::Fast => fast::decide(&mut planner, options, audit),
    };
    // Some kernels get code motion only, and no monomial is treated.
    let is_carried_out = plan != planner.base || !kernel.kernels().eq(planner.kernel.kernels());
    let plan = is_carried_out.then_some(&plan);
    argument::complete(audit, &mut planner, plan, &kernel, parameters);
    for monomial in &mut audit.monomials {
        let alone = |plan: &Plan| match plan.treatments.len() {
            1 => Some(kernel.operations(planner.graph)),
            _ if plan.treatments.iter().any(|treatment| treatment.is_joint()) => None,
            _ => Some(operations_alone(
                &mut planner,
                plan,
                written_out,
                options,
                monomial.id,
            )),
        };
        monomial.operations = plan.and_then(alone);
    }
    if options.mode == Mode::None {
        Err(Unchanged::ModeNone)
    } else {
        Ok(kernel)
    }
}

/// What the kernel would take if it had only monomial `id`.
fn operations_alone(
    planner: &mut Planner,
    plan: &Plan,
    written_out: usize,
    options: &Options,
    id: usize,
) -> u64 {
    let mut kernel = planner.kernel_of(plan, id);
    if options.mode == Mode::Fast {
        kernel = fast::finish(
            planner.graph,
            &kernel,
            written_out,
            options.target,
            Purpose::Estimate,
        );
    }
    kernel.operations(planner.graph)
}

/// The passes that need no monomials.
fn prepare<'a>(graph: &'a mut Graph, kernel: &Derivation, mode: Mode) -> Planner<'a> {
    let mut simplifier = Simplifier::default();
    let mut kernel = fold(graph, kernel);
    if mode == Mode::Fast {
        kernel = share_reciprocals(graph, &kernel);
        kernel = accumulate_in_reverse(graph, &kernel);
    }
    kernel = reassociate(graph, &kernel);
    if mode != Mode::Licm {
        kernel = simplify(graph, &kernel, &mut simplifier);
        kernel = skip_zero_columns(
            graph,
            &kernel,
            if mode == Mode::Fast {
                ZERO_RUN_IN_VECTORS
            } else {
                ZERO_RUN
            },
        );
    }
    Planner::new(graph, &kernel, simplifier)
}

pub fn within_tensor_limit<'a>(
    monomials: impl Iterator<Item = &'a MonomialRecord> + Clone,
) -> Result<(), Unchanged> {
    let bytes = monomials.clone().fold(0u64, |bytes, monomial| {
        bytes.saturating_add(monomial.table_bytes)
    });
    let terms = monomials
        .filter_map(|monomial| monomial.iota)
        .max()
        .unwrap_or(0);
    match () {
        _ if bytes > TENSOR_BYTES => Err(Unchanged::TooManyTables { bytes }),
        _ if terms > TENSOR_TERMS => Err(Unchanged::TooManyTerms { terms }),
        _ => Ok(()),
    }
}

impl Planner<'_> {
    fn pre_evaluating(&self, ids: &[usize]) -> Plan {
        self.base.with(Treatment::PreEvaluated, ids.iter().copied())
    }
}
