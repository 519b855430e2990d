//! What a reader wants first: what was gained, what runs and why, and what the proof covers.

use super::names::Names;
use super::{Explained, Standing, ids};
use crate::ir::rounding::Care;
use crate::record::TREATMENTS;
use crate::record::words::{grouped, kibibytes};
use crate::record::{Audit, MonomialRecord, Status};
use crate::settings::options::Mode;
use crate::verify::finding::{Scope, Verdict};

pub struct Term {
    pub id: usize,
    pub name: String,
    pub operations: Option<u64>,
    pub treatment: &'static str,
    pub is_pre_evaluated: bool,
    /// Why it was or was not pre-evaluated, and the flags that would change that.
    pub reason: String,
}

/// How far one part of the claim has been shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Proved,
    Checked,
    Tested,
    Open,
    Failed,
}

pub struct Coverage {
    pub level: Level,
    pub what: String,
}

impl Level {
    pub fn word(self) -> &'static str {
        match self {
            Level::Proved => "proved",
            Level::Checked => "checked",
            Level::Tested => "tested",
            Level::Open => "not checked",
            Level::Failed => "failed",
        }
    }
}

impl Standing {
    pub fn verdict(&self) -> Option<Verdict> {
        match self {
            Standing::Accepted => Some(Verdict::Proved),
            Standing::Checked { finding, .. } => Some(finding.verdict),
            Standing::Unchecked(_) => None,
        }
    }

    pub fn word(&self) -> &'static str {
        match self.verdict() {
            Some(Verdict::Proved) => "proved",
            Some(Verdict::WithinTolerance | Verdict::Undecided) => "undecided",
            Some(Verdict::WrongClaim) => "wrong claim",
            Some(Verdict::Refuted) => "refuted",
            None => "not checked",
        }
    }
}

/// Such as "3.2× fewer operations".
pub fn gain(audit: &Audit) -> String {
    let before = audit.flops.before as f64;
    let after = audit.flops.after as f64;
    match before / after {
        _ if audit.status == Status::Unchanged => "unchanged".into(),
        _ if before == after => "as many operations".into(),
        _ if after == 0.0 => "no operations left".into(),
        ratio @ 10.0.. => format!("{ratio:.0}× fewer operations"),
        ratio @ 1.5.. => format!("{ratio:.1}× fewer operations"),
        1.0.. => format!("{:.1}% fewer operations", 100.0 * (1.0 - after / before)),
        _ => format!(
            "{} more operations",
            grouped(audit.flops.after - audit.flops.before)
        ),
    }
}

/// How the kernel that runs was chosen, a sentence each.
pub fn choice(audit: &Audit) -> Vec<String> {
    if audit.status == Status::Unchanged {
        return vec![format!("The input runs as it is: {}.", audit.reason)];
    }
    let withdrawn = audit.withdrawn_plans.iter();
    let mut lines: Vec<String> = withdrawn
        .map(|why| format!("A freer plan was withdrawn: {why}."))
        .collect();
    lines.push(match audit.known_mode() {
        _ if audit.care == Care::AsWritten => {
            "The input's own operations run, with what a loop does not change moved out of it.".into()
        }
        Some(Mode::Fast) => quickest(audit),
        Some(Mode::Paper) => format!(
            "Mode paper takes the choice of terms to pre-evaluate with the fewest operations, within {} of tables.",
            kibibytes(audit.memory_limit)
        ),
        Some(Mode::Tensor) => "Mode tensor pre-evaluates every term that it can, whatever that costs.".into(),
        Some(Mode::Quadrature) => "Mode quadrature keeps every sum over points, and factors out what products share.".into(),
        Some(Mode::Licm | Mode::None) => format!("Mode {} only moves work out of loops.", audit.mode),
        None => "A strategy of the caller's chose the steps.".into(),
    });
    if audit.known_mode() == Some(Mode::Fast) && audit.flops.after > audit.flops.before {
        lines.push("It takes more operations than the input, since this mode goes by time.".into());
    }
    lines.extend(beside_the_paper(audit));
    lines
}

fn quickest(audit: &Audit) -> String {
    let cycles = || audit.timings.iter().map(|plan| plan.cycles);
    match cycles().min().zip(cycles().max()) {
        Some((least, most)) if audit.timings.len() > 1 => format!(
            "Mode fast predicted the time of {} plans, from {} to {} cycles, and took the quickest.",
            audit.timings.len(),
            grouped(least),
            grouped(most)
        ),
        _ => "Mode fast found one plan within its limits.".into(),
    }
}

/// Reconciles the count of the kernel that runs with that of the paper's choice.
fn beside_the_paper(audit: &Audit) -> Option<String> {
    let winner = audit.winning_bipartition()?;
    let its_choice = match winner.pre_evaluated[..] {
        [] => "pre-evaluate nothing".into(),
        [only] => format!("pre-evaluate term {only}"),
        _ => format!("pre-evaluate terms {}", ids(&winner.pre_evaluated)),
    };
    let theirs = grouped(winner.cost);
    let ours = grouped(audit.flops.after);
    let is_same_choice = winner.pre_evaluated == audit.pre_evaluated();
    let is_fast = audit.known_mode() == Some(Mode::Fast);
    let difference = match (is_same_choice, is_fast) {
        _ if audit.known_mode() == Some(Mode::Paper) => return None,
        (true, _) if winner.cost == audit.flops.after => {
            return Some(
                "The paper's rule, which counts operations, makes the same choice.".into(),
            );
        }
        (true, true) => "Mode fast agrees, but has rewrites that the paper lacks",
        (false, true) => "Mode fast chose otherwise, on the grounds given for each term",
        (_, false) => "This mode does not follow it",
    };
    Some(format!(
        "The paper's rule, which counts operations, would {its_choice} and take {theirs}. {difference}: what runs takes {ours}."
    ))
}

pub fn term(kernel: &Explained, names: &Names, monomial: &MonomialRecord) -> Term {
    let known = TREATMENTS
        .iter()
        .find(|known| Some(known.0) == monomial.treatment);
    let otherwise = match kernel.audit.status {
        Status::Unchanged => "unchanged",
        Status::Optimized if kernel.audit.optimizer.is_some() => "code motion only",
        // The first format records no treatment.
        Status::Optimized if monomial.pre_evaluated => "pre-evaluated",
        Status::Optimized => "not pre-evaluated",
    };
    let mut reason = monomial.reason.clone();
    if kernel.trials.unmoved_by_memory.contains(&monomial.id) {
        reason += "; a limit that holds its tables was tried, and does not change that";
    }
    for advice in
        (kernel.trials.advice.iter()).filter(|advice| advice.pre_evaluates.contains(&monomial.id))
    {
        reason += &format!(
            "; with {} it would be, and the kernel would take {} operations",
            advice.flags.join(" "),
            grouped(advice.operations)
        );
    }
    Term {
        id: monomial.id,
        name: names.term(monomial),
        operations: monomial.operations,
        treatment: known.map_or(otherwise, |known| known.1),
        is_pre_evaluated: monomial.pre_evaluated,
        reason,
    }
}

/// The costliest first.
pub fn terms(kernel: &Explained, names: &Names) -> Vec<Term> {
    let monomials = kernel.audit.monomials.iter();
    let mut terms: Vec<Term> = monomials
        .map(|monomial| term(kernel, names, monomial))
        .collect();
    terms.sort_by_key(|term| std::cmp::Reverse(term.operations));
    terms
}

/// The name and the meaning of each treatment that the kernel uses.
pub fn treatments(audit: &Audit) -> impl Iterator<Item = (&'static str, &'static str)> {
    let is_used = |treatment| {
        audit
            .monomials
            .iter()
            .any(|m| m.treatment == Some(treatment))
    };
    let used = TREATMENTS.into_iter().filter(move |known| is_used(known.0));
    used.map(|(_, name, meaning)| (name, meaning))
}

pub fn coverage(kernel: &Explained) -> Vec<Coverage> {
    let line = |level, what: &str| Coverage {
        level,
        what: what.into(),
    };
    let (has_floating_point, figures) = match &kernel.standing {
        Standing::Unchecked(cause) => {
            return vec![line(
                Level::Open,
                &format!("anything in this certificate: {cause}"),
            )];
        }
        Standing::Checked { finding, .. } if finding.verdict != Verdict::Proved => {
            let is_open = finding.verdict == Verdict::Undecided;
            return vec![line(
                if is_open { Level::Open } else { Level::Failed },
                &finding.detail,
            )];
        }
        Standing::Accepted => (true, None),
        Standing::Checked {
            finding,
            is_derived_again,
        } => {
            let scope = finding.claim.as_ref().map(|claim| claim.scope);
            (scope == Some(Scope::FloatingPoint), Some(*is_derived_again))
        }
    };
    let mut lines = Vec::new();
    if kernel.audit.status == Status::Unchanged {
        lines.push(line(Level::Proved, "the kernel's text is the input's"));
    } else {
        lines.push(line(
            Level::Proved,
            "the same tensor for every input, over the reals, up to the rounding of new tables",
        ));
        let [edges, accuracy] = match has_floating_point {
            true => [Level::Proved, Level::Tested],
            false => [Level::Open; 2],
        };
        lines.push(line(
            edges,
            "comparisons, roots and other jumps get the same bits as in the input",
        ));
        lines.push(line(
            accuracy,
            "results stay within the input's own rounding error, on hostile data",
        ));
    }
    lines.extend(figures.map(|is_derived_again| match is_derived_again {
        true => line(
            Level::Checked,
            "this report's figures, found again from the input",
        ),
        false => line(
            Level::Open,
            "this report's costs, which another version of cortado found",
        ),
    }));
    if !kernel.audit.timings.is_empty() {
        lines.push(line(
            Level::Open,
            "speed: cycles are a model's prediction, and nothing was run",
        ));
    }
    lines
}
