//! Holds an audit to the input: its counts are taken again from the proof, and its decisions are made again.
//!
//! This runs the optimizer, which is not trusted. It need not be, since a fault here cannot pass a wrong kernel.

use super::share::operations_along;
use crate::ir::cost::program_operations;
use crate::ir::rounding::Care;
use crate::lift::Reading;
use crate::optimize::pipeline::{Pipeline, guarded};
use crate::record::certificate::{Entry, rules_of};
use crate::record::claims::FalseClaim;
use crate::record::{Audit, OPTIMIZER, Status, Unchanged};
use crate::settings::options::Options;
use checker::c::file::File;
use checker::certificate::{Change, Proof};
use serde_json::{Value, json};

/// The most characters of a value that a message quotes.
const QUOTED: usize = 120;

/// Whether this version of cortado would decide as the one that wrote `audit` did.
pub fn is_repeatable(audit: &Audit) -> bool {
    (audit.optimizer.as_ref()).is_none_or(|version| version == OPTIMIZER)
}

/// Decides for one kernel under `options`, with `audit.care`. Nothing is tabulated, printed or proved.
pub fn decide(
    file: &File,
    input: &Reading,
    options: &Options,
    audit: &mut Audit,
) -> Result<Proof, Unchanged> {
    let pipeline = Pipeline {
        file,
        options,
        custom: None,
    };
    guarded(|| {
        let kernel = pipeline.decide(input, audit)?;
        Ok(kernel.derivation.proof(&kernel.graph))
    })
}

/// `input` is `None` for a kernel that cannot be read. The checker has accepted `entry`.
pub fn check(file: &File, input: Option<&Reading>, entry: &Entry) -> Result<(), FalseClaim> {
    let claimed = &entry.audit;
    let before = input.map_or(0, |input| program_operations(&input.program));
    recount(claimed, before, entry.proof.as_deref())?;
    if !is_repeatable(claimed) {
        return Ok(());
    }
    let cares = std::iter::successors(Some(Care::Ordinary), |care| care.next());
    if cares.take_while(|&care| care != claimed.care).count() != claimed.withdrawn_plans.len() {
        return Err(FalseClaim::Withdrawals);
    }

    // What only the checker's tests or the printer could tell is copied.
    let options = claimed.options();
    let mut derived = Audit {
        form: claimed.form.clone(),
        optimizer: claimed.optimizer.clone(),
        status: claimed.status,
        reason: claimed.reason.clone(),
        cause: claimed.cause,
        care: claimed.care,
        withdrawn_plans: claimed.withdrawn_plans.clone(),
        flops: claimed.flops,
        rewrites: claimed.rewrites.clone(),
        ..Audit::new(&claimed.name, &claimed.mode, &options)
    };
    // A caller's own strategy makes no argument, and a kernel may be given up before there is one.
    let is_argued = claimed.known_mode().is_some()
        && (claimed.status == Status::Optimized || !claimed.bipartitions.is_empty());
    let steps = input
        .filter(|_| is_argued)
        .map(|input| decide(file, input, &options, &mut derived));
    if let Some((derived, claimed)) = derived.mesh_loop.as_mut().zip(claimed.mesh_loop.as_ref()) {
        if !is_argued {
            derived.clone_from(claimed);
        }
        derived.withdrawn.clone_from(&claimed.withdrawn);
        derived.obstacle.clone_from(&claimed.obstacle);
        derived.lanes = derived.choice();
    }
    if claimed.status == Status::Unchanged {
        derived.forget_plan();
    }
    same("", &json!(derived), &json!(claimed))?;

    match steps.zip(entry.proof.as_ref()) {
        Some((Ok(derived), proof)) if has_same_steps(&derived, proof) => Ok(()),
        Some(_) => Err(FalseClaim::OtherSteps),
        None => Ok(()),
    }
}

/// The counts that need no optimizer.
fn recount(audit: &Audit, before: u64, proof: Option<&Proof>) -> Result<(), FalseClaim> {
    let counts = proof.map_or(vec![before], operations_along);
    let after = counts.last().copied().unwrap_or(before);
    if audit.flops.before != before {
        return Err(FalseClaim::InputOperations {
            counted: before,
            claimed: audit.flops.before,
        });
    } else if audit.flops.after != after {
        return Err(FalseClaim::OutputOperations {
            counted: after,
            claimed: audit.flops.after,
        });
    }
    let steps = proof.map_or(&[][..], |proof| &proof.steps);
    let is_true = |at: usize| {
        let Some((step, rewrite)) = steps.get(at).zip(audit.rewrites.get(at)) else {
            return false;
        };
        let equations = match &step.change {
            Change::Replace(equations) => equations.len(),
            _ => rules_of(step).len(),
        };
        rewrite.equations == equations && rewrite.flops == counts[at + 1]
    };
    match (0..steps.len().max(audit.rewrites.len())).find(|&at| !is_true(at)) {
        Some(at) => Err(FalseClaim::Step(at + 1)),
        None => Ok(()),
    }
}

/// This is what ties each sharing graph and each treatment to the kernel that was proved.
fn has_same_steps(derived: &Proof, proved: &Proof) -> bool {
    derived.nodes == proved.nodes
        && derived.start == proved.start
        && json!(derived.steps) == json!(proved.steps)
}

/// Fails at the first place under `key` where the two differ.
fn same(key: &str, derived: &Value, claimed: &Value) -> Result<(), FalseClaim> {
    match (derived, claimed) {
        _ if derived == claimed => Ok(()),
        (Value::Object(ours), Value::Object(theirs)) => {
            // Words repeat the numbers, and the number is the better thing to name.
            let mut names: Vec<&String> = ours.keys().chain(theirs.keys()).collect();
            names.sort_by_key(|&name| derived[name].is_string());
            let dot = if key.is_empty() { "" } else { "." };
            let at =
                |name: &String| same(&format!("{key}{dot}{name}"), &derived[name], &claimed[name]);
            names.into_iter().try_for_each(at)
        }
        (Value::Array(ours), Value::Array(theirs)) if ours.len() == theirs.len() => {
            (0..ours.len()).try_for_each(|at| same(&format!("{key}[{at}]"), &ours[at], &theirs[at]))
        }
        _ => Err(FalseClaim::Differs {
            key: key.into(),
            derived: quoted(derived),
            claimed: quoted(claimed),
        }),
    }
}

fn quoted(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
