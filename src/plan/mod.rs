//! Which rewrites to apply: monomials, sharing graphs, θ, bipartitions and predicted time.

mod analysis;
pub mod build;
mod carry_out;
mod cover;
mod fast;
mod low_rank;
mod moments;
pub mod reasons;
mod search;
mod split;
mod terms;
mod theta;

use crate::c::number::entry_bytes;
use crate::certificate::{Audit, Monomial};
use crate::ir::print::Printer;
use crate::options::{Mode, Options, Target};
use crate::rewrite::Derivation;
use crate::rewrite::saturate::Simplifier;
use build::{Builder, Plan, Treatment};
use rustc_hash::FxHashSet;

/// The most bytes of tables, and the most terms, that pre-evaluation may make when no cost model holds it back.
const TENSOR_LIMIT: u64 = 8 << 20;
const IOTA_LIMIT: u64 = 10_000;
/// With no limit given, `fast` may use tables this large where it predicts them to be quicker.
const FAST_LIMIT: u64 = 1 << 20;

pub struct Planner<'a> {
    kernel: &'a mut Derivation,
    builder: Builder,
    /// The cheapest way to pre-evaluate nothing.
    base: Plan,
    entry_bytes: u64,
    target: Target,
}

impl<'a> Planner<'a> {
    pub fn new(kernel: &'a mut Derivation, simplifier: Simplifier, target: Target) -> Self {
        let mut builder = Builder::new(kernel, simplifier);
        let uniform = builder.uniform(Treatment::Quadrature);
        let variants = [(true, true), (false, true), (true, false), (false, false)];
        let plans = variants.map(|(regroups, hoists_operands)| Plan { regroups, hoists_operands, ..uniform.clone() });
        let cost = |plan: &Plan| {
            let stores = builder.preview(&mut kernel.graph, plan).0;
            kernel.graph.operations(&stores)
        };
        let base = plans.into_iter().min_by_key(cost).unwrap_or(uniform);
        Planner { entry_bytes: entry_bytes(kernel.single) as u64, kernel, builder, base, target }
    }

    pub fn monomials(&mut self, parameters: &[String]) -> Vec<Monomial> {
        theta::monomials(&mut self.builder, &mut self.kernel.graph, &self.base, parameters, self.entry_bytes)
    }

    pub fn expand(self) {
        self.builder.expand(self.kernel, true);
    }

    pub fn apply_to_all(self, treatment: Treatment) {
        let ids: Vec<usize> = (0..self.base.treatments.len()).collect();
        self.apply(treatment, &ids);
    }

    /// Gives `treatment` to the monomials in `ids`, and sharing elimination to the rest.
    pub fn apply(mut self, treatment: Treatment, ids: &[usize]) {
        ids.iter().for_each(|&id| self.base.treatments[id] = treatment);
        self.builder.carry_out(self.kernel, &self.base);
    }
}

pub fn within_tensor_limit<'a>(monomials: impl Iterator<Item = &'a Monomial> + Clone) -> Result<(), String> {
    let bytes = monomials.clone().fold(0u64, |bytes, monomial| bytes.saturating_add(monomial.table_bytes));
    let iota = monomials.filter_map(|monomial| monomial.iota).max().unwrap_or(0);
    if bytes > TENSOR_LIMIT {
        let [bytes, limit] = [bytes, TENSOR_LIMIT].map(reasons::kibibytes);
        Err(format!("pre-evaluation would need {bytes} of tables, past the limit of {limit}"))
    } else if iota > IOTA_LIMIT {
        Err(format!("pre-evaluation would expand a monomial to {iota} terms, past the limit of {IOTA_LIMIT}"))
    } else {
        Ok(())
    }
}

/// Optimizes `kernel` and writes the argument into `audit`. It fails with the reason to leave the kernel as it is.
pub fn optimize(
    kernel: &mut Derivation,
    options: &Options,
    parameters: &[String],
    audit: &mut Audit,
) -> Result<(), String> {
    let (mode, mut simplifier) = (options.mode, Simplifier::default());
    kernel.fold_thoroughly();
    if mode == Mode::Fast {
        kernel.share_reciprocals();
    }
    kernel.reassociate();
    if mode != Mode::Licm {
        kernel.simplify(&mut simplifier);
        kernel.skip_zero_columns(if mode == Mode::Fast { 4 } else { 2 });
    }
    let mut planner = Planner::new(kernel, simplifier, options.target);
    audit.monomials = planner.monomials(parameters);
    planner.search(audit);
    [audit.local_optimum, audit.global_optimum] =
        reasons::optimality(&planner.builder.analysis, &planner.kernel.graph, audit.exhaustive);

    let (plan, unrolled) = match mode {
        Mode::None | Mode::Licm | Mode::Quadrature => (planner.base.clone(), 0),
        Mode::Paper => (planner.confirmed_winner(audit), 0),
        Mode::Fast => planner.quickest(audit, options.memory_limit.unwrap_or(FAST_LIMIT)),
        Mode::Tensor => {
            let possible = audit.monomials.iter().filter(|monomial| monomial.stable && monomial.theta.is_some());
            within_tensor_limit(possible.clone())?;
            (planner.with_pre_evaluated(&possible.map(|monomial| monomial.id).collect::<Vec<_>>()), 0)
        }
    };
    let ids = fast::pre_evaluated(&plan);
    let (count, before) = (planner.kernel.steps().len(), planner.kernel.operations());
    // The graphs behind θse come first, and then any others that the plan solves.
    let mut blocks = planner.builder.all(&mut planner.kernel.graph, &planner.base);
    if !matches!(mode, Mode::None | Mode::Licm) {
        blocks.extend(planner.builder.carry_out(planner.kernel, &plan));
        planner.write_out(unrolled);
    }
    let (printer, mut seen) = (Printer { graph: &kernel.graph, parameters }, FxHashSet::default());
    let solved = blocks
        .iter()
        .flat_map(|built| &built.sharing)
        .filter(|sharing| seen.insert((&sharing.vertices, &sharing.cover.edges)));
    audit.sharing_graphs = solved.map(|sharing| reasons::sharing_graph(sharing, &printer)).collect();
    if mode != Mode::Fast && ids.is_empty() && kernel.operations() > before {
        kernel.rewind(count);
    }
    ids.into_iter().for_each(|id| audit.monomials[id].pre_evaluated = true);
    for id in 0..audit.monomials.len() {
        audit.monomials[id].reason = reasons::reason(audit, &audit.monomials[id], mode);
    }
    if mode == Mode::None { Err("mode `none` keeps the input".into()) } else { Ok(()) }
}
