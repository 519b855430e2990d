//! Flags that would have a monomial pre-evaluated. Each is tried before it is offered, so only `explain` asks.

use super::derive::decide;
use crate::lift::Reading;
use crate::record::{Audit, MonomialRecord, Status};
use crate::settings::options::{Mode, Options};
use crate::settings::tuning::TENSOR_BYTES;
use crate::settings::tuning::search::MOST_LIMITS_TRIED;
use crate::strategy::limits::exceeded;
use crate::strategy::reasons::{bytes_to_win, fast_limit};
use checker::c::file::File;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Serialize)]
pub struct Advice {
    /// They replace the flags of the same name. The others stay.
    pub flags: Vec<String>,
    /// Monomials that are not pre-evaluated now, and would be.
    pub pre_evaluates: Vec<usize>,
    /// What the kernel would then take.
    pub operations: u64,
}

/// What came of trying other flags on one kernel.
#[derive(Default)]
pub struct Trials {
    pub advice: Vec<Advice>,
    /// The monomials that stay as they are even with room for their tables.
    pub unmoved_by_memory: Vec<usize>,
}

/// The trials for each of `audits`, which are those of the kernels of `source`.
pub fn advise(source: &[u8], audits: &[Audit]) -> Vec<Trials> {
    crate::optimize::threads::run(|| {
        let file = File::new(source).ok();
        let for_kernel = |(at, audit): (usize, &Audit)| {
            let file = file.as_ref()?;
            let is_open = audit.status == Status::Optimized && audit.known_mode().is_some();
            let item = file.kernels.get(at).filter(|_| is_open)?;
            let input = &Reading::new(file, *item).ok()?;
            Some(Adviser { file, input, audit }.trials())
        };
        let each = audits.par_iter().enumerate().map(for_kernel);
        each.map(Option::unwrap_or_default).collect()
    })
}

struct Adviser<'a> {
    file: &'a File,
    input: &'a Reading,
    audit: &'a Audit,
}

impl Adviser<'_> {
    fn trials(&self) -> Trials {
        let mut trials = Trials::default();
        let mut settled = self.audit.pre_evaluated();
        for (kibibytes, blocked) in self.limits().into_iter().take(MOST_LIMITS_TRIED) {
            let mut options = self.audit.options();
            options.memory_limit = Some(kibibytes << 10);
            let flags = ["--memory-limit".into(), format!("{kibibytes}KiB")];
            let Some(advice) = self.tried(flags, &options, &settled) else {
                continue;
            };
            // Only the least limit that would do is offered for a monomial.
            settled.extend(&advice.pre_evaluates);
            trials.unmoved_by_memory.extend(blocked);
            trials.advice.push(advice);
        }
        trials.unmoved_by_memory.retain(|id| !settled.contains(id));

        let done = self.audit.pre_evaluated();
        let winner = self.audit.winning_bipartition();
        if winner.is_some_and(|winner| winner.pre_evaluated.iter().any(|id| !done.contains(id))) {
            let mut options = self.audit.options();
            options.mode = Mode::Paper;
            let flags = ["--mode".into(), Mode::Paper.name()];
            trials.advice.extend(self.tried(flags, &options, &done));
        }
        trials
            .advice
            .retain(|advice| !advice.pre_evaluates.is_empty());
        trials
    }

    /// Each memory limit worth trying, in KiB, with the monomials that it would make room for.
    fn limits(&self) -> BTreeMap<u64, Vec<usize>> {
        let audit = self.audit;
        let in_use = audit.monomials.iter().filter(|m| m.pre_evaluated);
        let bytes_in_use = in_use.map(|m| m.table_bytes).fold(0, u64::saturating_add);
        let needed = |monomial: &MonomialRecord| match audit.known_mode()? {
            Mode::Paper => bytes_to_win(audit, monomial.id),
            Mode::Fast => {
                let is_allowed = exceeded(monomial, self.input.program.scalar, u64::MAX).is_none();
                let bytes = monomial.table_bytes.saturating_add(bytes_in_use);
                (is_allowed && bytes > fast_limit(audit)).then_some(bytes)
            }
            _ => None,
        };
        let mut limits = BTreeMap::<u64, Vec<usize>>::new();
        for monomial in audit
            .monomials
            .iter()
            .filter(|m| m.stable && !m.pre_evaluated)
        {
            if let Some(bytes) = needed(monomial).filter(|&bytes| bytes <= TENSOR_BYTES) {
                limits
                    .entry(bytes.div_ceil(1024))
                    .or_default()
                    .push(monomial.id);
            }
        }
        limits
    }

    /// What `options` would pre-evaluate besides the monomials that are `settled`.
    fn tried(&self, flags: [String; 2], options: &Options, settled: &[usize]) -> Option<Advice> {
        let mut other = Audit::new(&self.audit.name, &options.mode.name(), options);
        decide(self.file, self.input, options, &mut other).ok()?;
        let mut pre_evaluates = other.pre_evaluated();
        pre_evaluates.retain(|id| !settled.contains(id));
        // A mode prepares the kernel in its own way. If that regroups the monomials, their numbers do not carry over.
        let shape = |audit: &Audit| -> Vec<_> {
            audit.monomials.iter().map(|m| (m.iota, m.points)).collect()
        };
        (shape(&other) == shape(self.audit)).then(|| Advice {
            flags: flags.into(),
            pre_evaluates,
            operations: other.flops.after,
        })
    }
}
