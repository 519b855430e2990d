//! One file through the optimizer and then the checker.

pub mod error;
pub mod kernel;
mod mesh_loop;
pub mod pipeline;
mod prototypes;
pub mod threads;

use crate::emit::{Code, Original, Shape, emit};
use crate::ir::cost::program_operations;
use crate::lift::Reading;
use crate::optimize::error::{Error, Input, read_c};
use crate::optimize::kernel::Kernel;
use crate::passes::tables::fill_tables;
use crate::record::certificate::{Certificate, Entry, FormFile};
use crate::record::{Audit, Status, Unchanged, claims};
use crate::settings::options::Options;
use checker::c::Kind;
use checker::c::file::File;
use checker::c::prelude::{Prelude, is_reserved};
use checker::numbers::mix;
use checker::verdict::{Refusal, Side, Stop};
use checker::{Report, SOLVER_BUDGET, Settings};
use judge::Accepted;
use mesh_loop::{Addition, Source};
use pipeline::{Custom, Pipeline, guarded};
use rayon::prelude::*;
use std::sync::Arc;

/// A file that the checker has accepted, with its certificate.
pub struct Optimized {
    accepted: Accepted,
    audits: Vec<Audit>,
}

/// What became of one kernel.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    pub name: String,
    /// Why it was copied through, if it was.
    pub unchanged: Option<String>,
    pub operations_before: u64,
    pub operations_after: u64,
}

impl Optimized {
    pub fn code(&self) -> &[u8] {
        self.accepted.code()
    }

    /// The certificate as JSON. It names the two C files by these paths, relative to itself.
    pub fn certificate(&self, input: &str, output: &str) -> String {
        self.certificate_of_form(input, output, None)
    }

    pub(crate) fn certificate_of_form(
        &self,
        input: &str,
        output: &str,
        form: Option<FormFile>,
    ) -> String {
        let mut certificate = Certificate::new(input, output, self.entries());
        certificate.form = form;
        serde_json::to_string(&certificate).expect("a certificate has only string keys") + "\n"
    }

    pub fn kernels(&self) -> Vec<Summary> {
        let summary = |audit: &Audit| Summary {
            name: audit.name.clone(),
            unchanged: (audit.status == Status::Unchanged).then(|| audit.reason.clone()),
            operations_before: audit.flops.before,
            operations_after: audit.flops.after,
        };
        self.audits.iter().map(summary).collect()
    }

    pub(crate) fn audits(&self) -> &[Audit] {
        &self.audits
    }

    pub(crate) fn audits_mut(&mut self) -> &mut [Audit] {
        &mut self.audits
    }

    pub(crate) fn entries(&self) -> Vec<Entry> {
        let proofs = self
            .accepted
            .proofs()
            .kernels
            .iter()
            .map(|(_, proof)| proof.clone());
        self.audits
            .iter()
            .cloned()
            .zip(proofs)
            .map(|(audit, proof)| Entry { audit, proof })
            .collect()
    }
}

/// Optimizes each kernel of a C file. One that cannot be optimized and proved is copied through, with the reason.
pub fn optimize(source: &[u8], options: &Options) -> Result<Optimized, Error> {
    optimize_file(source, options).map_err(Failure::into_error)
}

/// As [`optimize`], with `strategy` in place of the mode. Its error is the reason to leave a kernel unchanged.
///
/// If a result fails the checker's test of accuracy, the strategy is called once more, and the operators then take
/// fewer liberties.
pub fn optimize_with(
    source: &[u8],
    options: &Options,
    strategy: impl Fn(&mut Kernel) -> Result<(), String> + Sync,
) -> Result<Optimized, Error> {
    threads::run(|| run(source, options, Some(&strategy))).map_err(Failure::into_error)
}

pub(crate) enum Failure {
    Input(Error),
    /// The checker refuses even the file with every kernel copied through.
    Bug(Unchanged),
}

impl Failure {
    pub fn into_error(self) -> Error {
        match self {
            Failure::Input(error) => error,
            Failure::Bug(reason) => Error {
                input: Input::First,
                line: None,
                cause: reason.to_string(),
            },
        }
    }
}

pub(crate) fn optimize_file(source: &[u8], options: &Options) -> Result<Optimized, Failure> {
    threads::run(|| run(source, options, None))
}

/// One kernel, and the plan for it that stands so far.
struct Attempt {
    item: usize,
    reading: Result<Reading, Unchanged>,
    entry: Entry,
    code: Option<Code>,
    mesh_loop: Option<Addition>,
}

impl Pipeline<'_> {
    fn start(&self, item: usize, reading: Result<Reading, Unchanged>) -> Attempt {
        let mut audit = self.new_audit(self.file.name(item));
        audit.flops.before = reading
            .as_ref()
            .map_or(0, |reading| program_operations(&reading.program));
        let mut attempt = Attempt {
            item,
            reading,
            entry: Entry { audit, proof: None },
            code: None,
            mesh_loop: None,
        };
        self.plan(&mut attempt);
        attempt
    }

    fn plan(&self, attempt: &mut Attempt) {
        match guarded(|| {
            self.rewrite(
                attempt.item,
                attempt.reading.as_ref().map_err(Clone::clone)?,
                &mut attempt.entry,
            )
        }) {
            Ok((code, mesh_loop)) => {
                attempt.code = Some(code);
                attempt.mesh_loop = mesh_loop;
            }
            Err(reason) => self.withdraw(attempt, reason),
        }
    }

    /// Gives way to a more careful plan if that may help, and else to the input.
    fn withdraw(&self, attempt: &mut Attempt, reason: Unchanged) {
        let audit = &mut attempt.entry.audit;
        if let Some((addition, record)) = attempt.mesh_loop.as_mut().zip(audit.mesh_loop.as_mut())
            && addition.withdraw_lanes()
        {
            record.withdrawn = Some(reason.of_plan());
            record.lanes = record.choice();
            return;
        }
        attempt.mesh_loop = None;
        attempt.entry.proof = None;
        attempt.code = None;
        if let Some(care) = audit.care.next().filter(|_| reason.calls_for_care()) {
            let mut withdrawn_plans = std::mem::take(&mut audit.withdrawn_plans);
            withdrawn_plans.push(reason.of_plan());
            *audit = Audit {
                flops: audit.flops,
                care,
                withdrawn_plans,
                ..self.new_audit(&audit.name)
            };
            return self.plan(attempt);
        }
        audit.reason = reason.to_string();
        audit.cause = Some(reason.cause());
        audit.forget_plan();
    }

    fn rewrite(
        &self,
        item: usize,
        reading: &Reading,
        Entry { audit, proof }: &mut Entry,
    ) -> Result<(Code, Option<Addition>), Unchanged> {
        let Kernel {
            mut graph,
            derivation,
            ..
        } = self.decide(reading, audit)?;
        fill_tables(&mut graph, &derivation).map_err(|_| Unchanged::TableOutOfRange)?;
        let stores = derivation.stores().to_vec();
        #[cfg(test)]
        derivation.spoil_tables(&mut graph);
        #[cfg(test)]
        let stores = derivation.spoil_stores(&mut graph, "emitter", stores);
        audit.status = Status::Optimized;
        claims::check(audit, audit.flops.before).map_err(Unchanged::FalseClaim)?;
        *proof = Some(Arc::new(derivation.proof(&graph)));
        let original = Original {
            name: &audit.name,
            program: &reading.program,
            is_macro: &|name| self.file.has_macro(name),
        };
        let target = self.options.target;
        let shape = Shape::of(target, reading.program.scalar);
        #[cfg(test)]
        let shape = match self.options.has_single_lanes {
            true => Shape { width: 1, ..shape },
            false => shape,
        };
        let loose_calls = derivation.loose_calls();
        let code = emit(
            &mut graph,
            &stores,
            &loose_calls,
            &original,
            target.machines(),
            shape,
        )?;
        let source = Source {
            file: self.file,
            item,
            program: &reading.program,
            stores: &stores,
            loose_calls: &loose_calls,
        };
        let add_loop = |record| Addition::new(&source, &mut graph, target, record);
        Ok((code, audit.mesh_loop.as_mut().and_then(add_loop)))
    }

    /// The file with each new body in place, and its tables and helpers before it.
    fn assemble(&self, attempts: &[Attempt]) -> Vec<u8> {
        let file = self.file;
        let source = &self.file.source;
        let mut output = Vec::new();
        let mut copied = 0;
        let mut has_prelude = false;
        for (&item, attempt) in file.kernels.iter().zip(attempts) {
            let Some(code) = &attempt.code else { continue };
            let tokens = &file.items[item].tokens;
            let before = file.items[file.place_before(item)].tokens.start;
            let [start, brace, end] = [before, file.header(item).end, tokens.end - 1]
                .map(|at| source.offset(source.tokens[at].start));
            let Ok(Reading { program, .. }) = &attempt.reading else {
                continue;
            };
            let checks = program.contract.checks.as_ref();
            let body = 1 + checks.map_or(brace, |checks| source.offset(checks.last));
            let prototypes = prototypes::needed(file, item, program);
            has_prelude |= file.prelude_before(item) == Some(Prelude::LATEST);
            let prelude = if has_prelude {
                ""
            } else {
                Prelude::LATEST.text()
            };
            let added = format!("\n{prelude}{prototypes}{}", code.items);
            output.extend(
                [
                    &source.bytes[copied..start],
                    added.as_bytes(),
                    &source.bytes[start..body],
                    code.body.as_bytes(),
                ]
                .concat(),
            );
            copied = end + 1;
            has_prelude = true;
        }
        let additions: Vec<_> = attempts.iter().flat_map(|own| &own.mesh_loop).collect();
        let ending = mesh_loop::ending(&additions);
        [&output, &source.bytes[copied..], ending.as_bytes()].concat()
    }

    /// Why the checker refused the text around the kernels.
    fn refused_outside(&self, refusal: Refusal) -> Unchanged {
        let mut words = (0..self.file.source.tokens.len()).map(|at| self.file.text(at));
        match (&refusal, words.find(|word| is_reserved(word))) {
            (Refusal::TextCaptures(_), Some(name)) => Unchanged::ReservedName(name.into()),
            _ => Unchanged::Refused(refusal),
        }
    }

    /// Fails with the reason to withdraw each kernel's plan, where there is one.
    fn submit(
        &self,
        attempts: &[Attempt],
    ) -> Result<Result<Accepted, Vec<Option<Unchanged>>>, Failure> {
        let code = self.assemble(attempts);
        // The random points depend on the text to be proved, so that the verdict repeats.
        let seed = code
            .iter()
            .step_by(1 + code.len() / 65536)
            .map(|&byte| u64::from(byte))
            .fold(code.len() as u64, mix);
        let settings = Settings {
            seed,
            solver_budget: SOLVER_BUDGET,
            tolerance: None,
            floating_point: true,
        };
        let entries = attempts
            .iter()
            .map(|attempt| attempt.entry.clone())
            .collect();
        let proofs = Certificate::new("", "", entries).proofs();
        let output = File::new(&code).map_err(|problem| (Side::Second, problem));
        let for_all = |reason: Unchanged| Ok(Err(vec![Some(reason); attempts.len()]));
        match output.and_then(|output| Accepted::new(self.file, output, proofs, settings)) {
            Ok(Ok(accepted)) => Ok(Ok(accepted)),
            Ok(Err(Report {
                outside: Some(refusal),
                ..
            })) => for_all(self.refused_outside(refusal)),
            Ok(Err(report)) => Ok(Err(report
                .kernels
                .into_iter()
                .map(|outcome| outcome.result.err().map(reason))
                .collect())),
            Err((Side::First, problem)) => Err(Failure::Input(Error::in_c(Input::First, problem))),
            Err((side, problem)) => for_all(reason(Stop::Unreadable(side, problem))),
        }
    }
}

/// A test that fails is a property of the kernel. A proof that fails is our fault.
fn reason(stop: Stop) -> Unchanged {
    match stop {
        Stop::Undecided(doubt) => Unchanged::Undecided(doubt),
        Stop::Refuted(refusal) if is_failed_test(&refusal) => Unchanged::Inaccurate(refusal),
        Stop::Refuted(refusal) => Unchanged::Refused(refusal),
        Stop::Unreadable(_, problem) if problem.kind == Kind::Limit => {
            Unchanged::OutputTooLarge(problem)
        }
        Stop::Unreadable(_, problem) => Unchanged::BadOutput(problem),
    }
}

fn is_failed_test(refusal: &Refusal) -> bool {
    match refusal {
        Refusal::Shown(refusal, _) => is_failed_test(refusal),
        _ => matches!(
            refusal,
            Refusal::Inaccurate(_) | Refusal::Amplified { .. } | Refusal::LostRounding
        ),
    }
}

fn run(source: &[u8], options: &Options, custom: Option<&Custom>) -> Result<Optimized, Failure> {
    let file = read_c(source, Input::First).map_err(Failure::Input)?;
    let job = Pipeline {
        file: &file,
        options,
        custom,
    };
    // Reading comes first and goes in order, so that a file is refused at its first bad kernel.
    let read =
        |&item: &usize| match guarded(|| Reading::new(&file, item).map_err(Unchanged::Unread)) {
            Err(Unchanged::Unread(problem)) if problem.is_fatal() => {
                Err(Failure::Input(Error::in_c(Input::First, problem)))
            }
            reading => Ok(reading),
        };
    let readings: Vec<_> = file.kernels.iter().map(read).collect::<Result<_, _>>()?;
    let mut attempts: Vec<Attempt> = file
        .kernels
        .par_iter()
        .zip(readings)
        .map(|(&item, reading)| job.start(item, reading))
        .collect();
    loop {
        let reasons = match job.submit(&attempts)? {
            Ok(accepted) => {
                return Ok(Optimized {
                    accepted,
                    audits: attempts
                        .into_iter()
                        .map(|attempt| attempt.entry.audit)
                        .collect(),
                });
            }
            Err(reasons) => reasons,
        };
        let first = reasons
            .iter()
            .flatten()
            .next()
            .cloned()
            .unwrap_or(Unchanged::Crashed);
        let standing = attempts
            .iter_mut()
            .zip(reasons)
            .filter(|(attempt, _)| attempt.code.is_some());
        let failed: Vec<_> = standing
            .filter_map(|(attempt, reason)| Some((attempt, reason?)))
            .collect();
        if failed.is_empty() {
            return Err(Failure::Bug(first));
        }
        failed
            .into_par_iter()
            .for_each(|(attempt, reason)| job.withdraw(attempt, reason));
    }
}
