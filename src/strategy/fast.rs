//! The `fast` mode: of a few plans, the one that the time model predicts to be quickest.

use super::limits::exceeded;
use super::{Decision, size};
use crate::emit::model::{Prediction, predict};
use crate::emit::model_of_the_loop::beside;
use crate::ir::Graph;
use crate::passes::modes::through_modes;
use crate::passes::number_values::number_values;
use crate::passes::sum_factorization::factorize_sums;
use crate::passes::transposes::share_transposes;
use crate::passes::unroll::write_out;
use crate::passes::{Derivation, Purpose};
use crate::plan::{Plan, Planner};
use crate::record::Treatment::{self, Compressed, Hoisted, PreEvaluated, Quadrature, Tabulated};
use crate::record::{Audit, MonomialRecord, Timing};
use crate::settings::options::{Options, Target};
use crate::settings::tuning::search::{FEW_MONOMIALS, SHORT_LOOP};
use crate::strategy::reasons;

const TREATMENTS: [Treatment; 5] = [Quadrature, Hoisted, Tabulated, Compressed, PreEvaluated];

pub fn decide(planner: &mut Planner, options: &Options, audit: &mut Audit) -> Decision {
    let limit = size::table_limit(planner, options);
    let mut race = Race {
        planner,
        monomials: &audit.monomials,
        target: options.target,
        is_in_loop: options.mesh_loop,
        limit,
        entries: Vec::new(),
    };
    let ids = 0..audit.monomials.len();

    // Quadrature, with the scalars as given and regrouped.
    let base = race.planner.base.clone();
    let mut other = base.clone();
    other.variant.regroups ^= true;
    race.enter(base.clone(), 0);
    race.enter(other, 0);
    let start = race.leader().plan.clone();

    // The paper's choice, then each treatment for all monomials, then for one at a time.
    if let Some(winner) = audit.winner {
        race.enter_with(
            &base,
            PreEvaluated,
            audit.bipartitions[winner].pre_evaluated.clone(),
        );
    }
    for treatment in TREATMENTS {
        race.enter_with(&start, treatment, ids.clone());
    }
    for id in ids.clone().filter(|_| ids.len() <= FEW_MONOMIALS) {
        for treatment in TREATMENTS {
            race.enter_with(&race.leader().plan.clone(), treatment, [id]);
        }
    }

    // Short loops written out.
    let loops = race.planner.kernel.loops(race.planner.graph);
    if loops.len() <= 2
        && loops
            .iter()
            .all(|&index| race.planner.graph.extent(index) <= SHORT_LOOP)
    {
        let most = size::loops_to_write_out(race.planner.graph, &race.planner.kernel);
        (1..=most.min(loops.len())).for_each(|written_out| race.enter(start.clone(), written_out));
    }

    // Plans for the whole kernel: sum factorization, modes, and none at all.
    race.enter_factorized();
    race.enter_modal(&start);
    race.enter_ready(base, race.planner.kernel.clone());

    let Entry {
        plan,
        written_out,
        ready,
        ..
    } = race.leader().clone();
    let timings = race.timings();
    audit.timings = timings;
    let kernel = ready.unwrap_or_else(|| {
        let kernel = planner.carry_out(&plan);
        finish(
            planner.graph,
            &kernel,
            written_out,
            options.target,
            Purpose::Proof,
        )
    });
    Decision {
        plan,
        written_out,
        kernel,
    }
}

/// The passes that follow any plan.
pub fn finish(
    graph: &mut Graph,
    kernel: &Derivation,
    written_out: usize,
    target: Target,
    purpose: Purpose,
) -> Derivation {
    let kernel = write_out(graph, kernel, written_out);
    let kernel = number_values(graph, &kernel, purpose);
    if target == Target::Scalar {
        kernel
    } else {
        share_transposes(graph, &kernel, purpose)
    }
}

#[derive(Clone)]
struct Entry {
    plan: Plan,
    /// How many of the output's loops are written out.
    written_out: usize,
    /// The kernel, if the planner does not make it from the plan.
    ready: Option<Derivation>,
    prediction: Prediction,
}

struct Race<'a, 'b> {
    planner: &'a mut Planner<'b>,
    monomials: &'a [MonomialRecord],
    target: Target,
    /// Whether the kernel will run in the loop over a mesh.
    is_in_loop: bool,
    /// The most bytes of new tables.
    limit: u64,
    entries: Vec<Entry>,
}

impl Race<'_, '_> {
    /// The first of the quickest. The first plan is always entered, so there is one.
    fn leader(&self) -> &Entry {
        self.entries
            .iter()
            .min_by_key(|entry| entry.prediction.cycles)
            .expect("one plan is entered")
    }

    fn predict(&mut self, kernel: &Derivation) -> Prediction {
        let graph = &mut *self.planner.graph;
        let mut prediction = predict(graph, kernel.stores(), self.target);
        if self.is_in_loop && prediction.fits {
            let in_loop = beside(&prediction, graph, kernel.stores(), self.target);
            prediction.cycles = in_loop.least_cycles();
        }
        prediction
    }

    fn allows(&mut self, id: usize, treatment: Treatment) -> bool {
        let rule = self.planner.graph.rule;
        let record = &self.monomials[id];
        match treatment {
            PreEvaluated => record.stable && exceeded(record, rule.scalar, self.limit).is_none(),
            Tabulated => rule.is_ordinary() && self.planner.form.monomials[id].has_constant_basis,
            Compressed => self.planner.has_low_rank(id),
            _ => true,
        }
    }

    /// Enters `plan` with `treatment` for those of `ids` that allow it.
    fn enter_with(
        &mut self,
        plan: &Plan,
        treatment: Treatment,
        ids: impl IntoIterator<Item = usize>,
    ) {
        let allowed: Vec<usize> = ids
            .into_iter()
            .filter(|&id| self.allows(id, treatment))
            .collect();
        self.enter(plan.with(treatment, allowed), 0);
    }

    fn enter(&mut self, plan: Plan, written_out: usize) {
        if self
            .entries
            .iter()
            .any(|entry| entry.plan == plan && entry.written_out == written_out)
        {
            return;
        }
        if self.planner.table_bytes(&plan) > self.limit {
            return;
        }
        let kernel = self.planner.carry_out(&plan);
        let graph = &mut *self.planner.graph;
        let finished = finish(
            graph,
            &Derivation::new(kernel.stores().to_vec()),
            written_out,
            self.target,
            Purpose::Estimate,
        );
        let prediction = self.predict(&finished);
        #[cfg(test)]
        let prediction = favoured_if_spoiled(prediction, &kernel);
        if prediction.fits || self.entries.is_empty() {
            self.entries.push(Entry {
                plan,
                written_out,
                ready: None,
                prediction,
            });
        }
    }

    fn enter_factorized(&mut self) {
        let Planner {
            graph,
            kernel,
            form,
            base,
            ..
        } = &mut *self.planner;
        let Some(kernel) = factorize_sums(graph, kernel, form) else {
            return;
        };
        let nodes = graph.below(&kernel.roots());
        let is_left = |point| nodes.iter().any(|&node| graph.free(node).has(point));
        let is_gone = |&id: &usize| {
            form.monomials[id]
                .point
                .is_some_and(|point| !is_left(point))
        };
        let plan = base.with(
            Treatment::Factorized,
            (0..form.monomials.len()).filter(is_gone),
        );
        self.enter_ready(plan, kernel);
    }

    fn enter_modal(&mut self, start: &Plan) {
        if !self.planner.kernel.is_vector() {
            return;
        }
        let kernel = self.planner.carry_out(start);
        let kernel = number_values(self.planner.graph, &kernel, Purpose::Proof);
        for (point, kernel) in through_modes(self.planner.graph, &kernel) {
            let monomials = &self.planner.form.monomials;
            let ids = (0..monomials.len()).filter(|&id| monomials[id].point == Some(point));
            self.enter_ready(start.with(Treatment::Modal, ids), kernel);
        }
    }

    fn enter_ready(&mut self, plan: Plan, kernel: Derivation) {
        let prediction = self.predict(&kernel);
        #[cfg(test)]
        let prediction = favoured_if_spoiled(prediction, &kernel);
        if prediction.fits {
            self.entries.push(Entry {
                plan,
                written_out: 0,
                ready: Some(kernel),
                prediction,
            });
        }
    }

    fn timings(&self) -> Vec<Timing> {
        let timing = |entry: &Entry| Timing {
            plan: match entry.ready {
                Some(_) if entry.plan == self.planner.base => "code motion only".into(),
                _ => reasons::plan(&entry.plan, entry.written_out),
            },
            pre_evaluated: entry.plan.given(PreEvaluated),
            flops: entry.prediction.flops,
            cycles: entry.prediction.cycles,
            chosen: std::ptr::eq(entry, self.leader()),
        };
        self.entries.iter().map(timing).collect()
    }
}

/// A planted bug can make its plan slower, and must not drop out of the race for that.
#[cfg(test)]
fn favoured_if_spoiled(mut prediction: Prediction, kernel: &Derivation) -> Prediction {
    if kernel.is_spoiled() {
        prediction.cycles = 0;
    }
    prediction
}
