//! Flags that would have a monomial pre-evaluated. Each is tried before it is offered, so only `explain` asks.

use super::derive::decide;
use super::reasons::{bytes_to_win, fast_limit};
use super::{Audit, Status};
use crate::lift::Reading;
use crate::options::{Mode, Options};
use crate::strategy::limits::exceeded;
use crate::tuning::TENSOR_BYTES;
use checker::c::file::File;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::BTreeSet;

/// Each trial takes as long as deciding did.
const MOST_LIMITS_TRIED: usize = 2;

#[derive(Clone, Debug, Serialize)]
pub struct Advice {
    /// They replace the flags of the same name. The others stay.
    pub flags: Vec<String>,
    /// Monomials that are not pre-evaluated now, and would be.
    pub pre_evaluates: Vec<usize>,
    /// What the kernel would then take.
    pub operations: u64,
}

/// The advice for each of `audits`, which are those of the kernels of `source`.
pub fn advise(source: &[u8], audits: &[Audit]) -> Vec<Vec<Advice>> {
    crate::threads::run(|| {
        let file = File::new(source).ok();
        let for_kernel = |(at, audit): (usize, &Audit)| {
            let file = file.as_ref()?;
            let input = Reading::new(file, *file.kernels.get(at)?).ok()?;
            let trials = trials(audit, &input).into_par_iter();
            let advice = trials.filter_map(|trial| tried(file, &input, audit, trial));
            Some(without_repeats(advice.collect()))
        };
        let each = audits.par_iter().enumerate().map(for_kernel);
        each.map(Option::unwrap_or_default).collect()
    })
}

/// Of two values of one flag that would pre-evaluate a monomial, only the first is offered for it.
fn without_repeats(mut all: Vec<Advice>) -> Vec<Advice> {
    let mut offered = BTreeSet::new();
    for Advice {
        flags,
        pre_evaluates,
        ..
    } in &mut all
    {
        pre_evaluates.retain(|&id| offered.insert((flags[0].clone(), id)));
    }
    all.retain(|advice| !advice.pre_evaluates.is_empty());
    all
}

enum Trial {
    MemoryLimit { kibibytes: u64 },
    PaperMode,
}

/// The flags that bear on the grounds which decided.
fn trials(audit: &Audit, input: &Reading) -> Vec<Trial> {
    let Some(mode) = (audit.known_mode()).filter(|_| audit.status == Status::Optimized) else {
        return Vec::new();
    };
    let in_use = audit.monomials.iter().filter(|m| m.pre_evaluated);
    let bytes_in_use = in_use.map(|m| m.table_bytes).fold(0, u64::saturating_add);
    let left = audit.monomials.iter();
    let left = left.filter(|monomial| monomial.stable && !monomial.pre_evaluated);
    let needs = left.filter_map(|monomial| match mode {
        Mode::Paper => bytes_to_win(audit, monomial.id),
        Mode::Fast => {
            let is_allowed = exceeded(monomial, input.program.scalar, u64::MAX).is_none();
            let bytes = monomial.table_bytes.saturating_add(bytes_in_use);
            (is_allowed && bytes > fast_limit(audit)).then_some(bytes)
        }
        _ => None,
    });
    let limits: BTreeSet<u64> = needs
        .filter(|&bytes| bytes <= TENSOR_BYTES)
        .map(|bytes| bytes.div_ceil(1024))
        .collect();
    let limits = limits.into_iter().take(MOST_LIMITS_TRIED);

    let done = audit.pre_evaluated();
    let paper_does_more = (audit.winning_bipartition())
        .is_some_and(|winner| winner.pre_evaluated.iter().any(|id| !done.contains(id)));
    limits
        .map(|kibibytes| Trial::MemoryLimit { kibibytes })
        .chain(paper_does_more.then_some(Trial::PaperMode))
        .collect()
}

fn tried(file: &File, input: &Reading, audit: &Audit, trial: Trial) -> Option<Advice> {
    let mut options: Options = audit.options();
    let flags = match trial {
        Trial::MemoryLimit { kibibytes } => {
            options.memory_limit = Some(kibibytes << 10);
            ["--memory-limit".into(), format!("{kibibytes}KiB")]
        }
        Trial::PaperMode => {
            options.mode = Mode::Paper;
            ["--mode".into(), Mode::Paper.name()]
        }
    };
    let mut other = Audit::new(&audit.name, &options.mode.name(), &options);
    decide(file, input, &options, &mut other).ok()?;
    let done = audit.pre_evaluated();
    let mut pre_evaluates = other.pre_evaluated();
    pre_evaluates.retain(|id| !done.contains(id));
    // A mode prepares the kernel in its own way. If that regroups the monomials, their numbers do not carry over.
    let shape =
        |audit: &Audit| -> Vec<_> { audit.monomials.iter().map(|m| (m.iota, m.points)).collect() };
    (!pre_evaluates.is_empty() && shape(&other) == shape(audit)).then(|| Advice {
        flags: flags.into(),
        pre_evaluates,
        operations: other.flops.after,
    })
}
