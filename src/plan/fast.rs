//! The `fast` mode: the plan that the time model predicts to be quickest.

use super::Planner;
use super::build::{Plan, Treatment};
use crate::certificate::{Audit, Timing};
use crate::emit::model::{Prediction, predict};
use crate::ir::Role;

/// Loops up to this long may be written out, so that the zeros and ones of their tables fold away.
const SHORT_LOOP: usize = 6;
/// With more monomials than this, only plans that treat them alike are timed.
const FEW_MONOMIALS: usize = 6;
/// The most γ that a plan may compute in straight-line code.
const LONGEST_EXPANSION: u64 = 512;

/// The most table entries times points that a plan may compute and check, since `fast` runs in the user's JIT.
const TABULATION_BUDGET: u64 = 1 << 25;

/// A plan, and how many of the output's loops are then written out.
pub type Choice = (Plan, usize);

pub fn pre_evaluated(plan: &Plan) -> Vec<usize> {
    (0..plan.treatments.len()).filter(|&id| plan.treatments[id] == Treatment::PreEvaluated).collect()
}

fn describe((plan, unrolled): &Choice) -> String {
    let names = [
        (Treatment::Quadrature, "quadrature"),
        (Treatment::Factored, "cell factors outside"),
        (Treatment::Tabulated, "basis products tabulated"),
        (Treatment::Compressed, "low-rank tables"),
        (Treatment::PreEvaluated, "pre-evaluated"),
    ];
    let part = |(treatment, name): (Treatment, &str)| {
        let ids: Vec<String> = (0..plan.treatments.len())
            .filter(|&id| plan.treatments[id] == treatment)
            .map(|id| id.to_string())
            .collect();
        (!ids.is_empty()).then(|| format!("{name}: {}", ids.join(" ")))
    };
    let notes = [
        (!plan.regroups, "scalars as given"),
        (*unrolled == 1, "rows written out"),
        (*unrolled > 1, "entries written out"),
    ];
    names
        .into_iter()
        .filter_map(part)
        .chain(notes.into_iter().filter(|note| note.0).map(|note| note.1.into()))
        .collect::<Vec<_>>()
        .join("; ")
}

impl Planner<'_> {
    fn allows(&self, audit: &Audit, id: usize, treatment: Treatment, limit: u64) -> bool {
        let (monomial, figures) = (&self.builder.analysis.monomials[id], &audit.monomials[id]);
        match treatment {
            Treatment::PreEvaluated => {
                figures.stable
                    && figures.iota.is_some_and(|iota| iota <= LONGEST_EXPANSION)
                    && figures.table_bytes <= limit
                    && figures.table_bytes / self.entry_bytes * figures.points <= TABULATION_BUDGET
            }
            Treatment::Tabulated => monomial.has_constant_basis,
            Treatment::Compressed => self.builder.has_low_rank(id),
            _ => true,
        }
    }

    /// Writes out the first `count` of the output's loops, and folds what that uncovers.
    pub(super) fn write_out(&mut self, count: usize) {
        for index in self.kernel.loops() {
            if matches!(self.kernel.graph.role(index), Role::Output(side) if (side as usize) < count) {
                self.kernel.unroll(index);
            }
        }
        if count > 0 {
            self.kernel.fold();
        }
    }

    fn time(&mut self, choice: Choice, limit: u64, timed: &mut Vec<(Choice, Timing)>) {
        if timed.iter().any(|known| known.0 == choice) {
            return;
        }
        let (mut stores, entries) = self.builder.preview(&mut self.kernel.graph, &choice.0);
        if entries * self.entry_bytes > limit {
            return;
        } else if choice.1 > 0 {
            let count = self.kernel.steps().len();
            self.builder.carry_out(self.kernel, &choice.0);
            self.write_out(choice.1);
            stores = self.kernel.stores().to_vec();
            self.kernel.rewind(count);
        }
        let Prediction { flops, cycles, fits } =
            predict(&mut self.kernel.graph, &stores, self.kernel.single, self.target);
        // The first plan stays in any case, so that there is one to choose.
        if !fits && !timed.is_empty() {
            return;
        }
        let timing =
            Timing { plan: describe(&choice), pre_evaluated: pre_evaluated(&choice.0), flops, cycles, chosen: false };
        timed.push((choice, timing));
    }

    /// `limit` bounds the bytes of new tables.
    pub(super) fn quickest(&mut self, audit: &mut Audit, limit: u64) -> Choice {
        const ALL: [Treatment; 5] = [
            Treatment::Quadrature,
            Treatment::Factored,
            Treatment::Tabulated,
            Treatment::Compressed,
            Treatment::PreEvaluated,
        ];
        if !self.kernel.single {
            self.builder.factor_tables(&mut self.kernel.graph);
        }
        let (count, mut timed) = (audit.monomials.len(), Vec::new());
        let best = |timed: &[(Choice, Timing)]| (0..timed.len()).min_by_key(|&at| timed[at].1.cycles).unwrap_or(0);
        self.time((self.base.clone(), 0), limit, &mut timed);
        self.time((Plan { regroups: !self.base.regroups, ..self.base.clone() }, 0), limit, &mut timed);
        let start = timed[best(&timed)].0.0.clone();
        if let Some(winner) = audit.winner {
            let mut ids = audit.bipartitions[winner].pre_evaluated.clone();
            ids.retain(|&id| self.allows(audit, id, Treatment::PreEvaluated, limit));
            self.time((self.with_pre_evaluated(&ids), 0), limit, &mut timed);
        }
        for treatment in ALL {
            let allowed =
                |id: usize| if self.allows(audit, id, treatment, limit) { treatment } else { Treatment::Quadrature };
            self.time((Plan { treatments: (0..count).map(allowed).collect(), ..start }, 0), limit, &mut timed);
        }
        for (id, treatment) in
            (0..count).filter(|_| count <= FEW_MONOMIALS).flat_map(|id| ALL.map(|treatment| (id, treatment)))
        {
            if self.allows(audit, id, treatment, limit) {
                let mut plan = timed[best(&timed)].0.0.clone();
                plan.treatments[id] = treatment;
                self.time((plan, 0), limit, &mut timed);
            }
        }
        let loops = self.kernel.loops();
        if !loops.is_empty()
            && loops.len() <= 2
            && loops.iter().all(|&index| self.kernel.graph.extent(index) <= SHORT_LOOP)
        {
            (1..=loops.len()).for_each(|unrolled| self.time((start.clone(), unrolled), limit, &mut timed));
        }
        let chosen = best(&timed);
        timed[chosen].1.chosen = true;
        let choice = timed[chosen].0.clone();
        audit.timings = timed.into_iter().map(|known| known.1).collect();
        choice
    }
}
