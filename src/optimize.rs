//! One file through the optimizer and then the checker.

use crate::c::file::File;
use crate::c::number::mix;
use crate::c::parse::{Unrolled, parse};
use crate::c::prelude::{self, Cpu};
use crate::c::program::Program;
use crate::certificate::{self, Audit, Certificate, FORMAT, Status};
use crate::check::{Accepted, Finding, SOLVER_BUDGET, Settings, Verdict};
use crate::emit::{Code, emit};
use crate::error::{Error, Input, read_c};
use crate::kernel::Kernel;
use crate::lift::{Lifted, lift_parsed};
use crate::options::{MEMORY_LIMIT, Mode, Options};
use crate::rewrite::Derivation;
use rayon::prelude::*;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How the reason starts when the fault is ours.
pub const BUG: &str = "this is a bug in cortado, please report it";

/// A file that the checker has accepted, with its certificate.
pub struct Optimized(Accepted);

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
        self.0.code()
    }

    /// The certificate as JSON. It names the two C files by these paths, relative to itself.
    pub fn certificate(&self, input: &str, output: &str) -> String {
        let named = Certificate { input: input.into(), output: output.into(), ..self.0.certificate().clone() };
        serde_json::to_string(&named).expect("a certificate has only string keys") + "\n"
    }

    pub fn kernels(&self) -> Vec<Summary> {
        let summary = |audit: &Audit| Summary {
            name: audit.name.clone(),
            unchanged: (audit.status == Status::Unchanged).then(|| audit.reason.clone()),
            operations_before: audit.flops.before,
            operations_after: audit.flops.after,
        };
        self.entries().iter().map(|kernel| summary(&kernel.audit)).collect()
    }

    pub(crate) fn entries(&self) -> &[certificate::Kernel] {
        &self.0.certificate().kernels
    }
}

type Strategy<'a> = dyn Fn(&mut Kernel, &mut Audit) -> Result<(), String> + Sync + 'a;

/// Optimizes each kernel of a C file. One that cannot be optimized and proved is copied through, with the reason.
pub fn optimize(source: &[u8], options: &Options) -> Result<Optimized, Error> {
    let strategy = |kernel: &mut Kernel, audit: &mut Audit| {
        crate::plan::optimize(&mut kernel.derivation, options, &kernel.parameters, audit)
    };
    crate::threads::run(|| run(source, options, &options.mode.name(), &strategy))
}

/// As [`optimize`], with `strategy` in place of the mode. Its error is the reason to leave a kernel unchanged.
pub fn optimize_with(
    source: &[u8],
    options: &Options,
    strategy: impl Fn(&mut Kernel) -> Result<(), String> + Sync,
) -> Result<Optimized, Error> {
    crate::threads::run(|| run(source, options, "custom", &|kernel, _| strategy(kernel)))
}

struct Attempt {
    entry: certificate::Kernel,
    code: Option<Code>,
}

impl Attempt {
    fn withdraw(&mut self, reason: String) {
        let audit = &mut self.entry.audit;
        (audit.status, audit.reason, audit.flops.after) = (Status::Unchanged, reason, audit.flops.before);
        audit.monomials.iter_mut().for_each(|monomial| monomial.pre_evaluated = false);
        (audit.rewrites, self.entry.proof, self.code) = Default::default();
    }

    fn rewrite(&mut self, lifted: Lifted, options: &Options, strategy: &Strategy) -> Result<(), String> {
        let (Lifted { program, graph, stores }, audit) = (lifted, &mut self.entry.audit);
        let parameters = program.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        let mut kernel =
            Kernel { derivation: Derivation::new(graph, stores, program.single), name: audit.name.clone(), parameters };
        #[cfg(test)]
        kernel.derivation.plant(options.planted);
        strategy(&mut kernel, audit)?;
        let mut derivation = kernel.derivation;
        if derivation.graph.tables.iter().any(|table| table.values.iter().any(|value| !value.is_finite())) {
            return Err("a pre-evaluated table overflows; try --mode quadrature".into());
        }
        (audit.status, audit.flops.after, audit.rewrites) =
            (Status::Optimized, derivation.operations(), derivation.rewrites());
        self.entry.proof = Some(derivation.proof());
        let stores = derivation.stores().to_vec();
        #[cfg(test)]
        let stores = derivation.spoil_for_emitter(stores);
        self.code = Some(emit(
            &mut derivation.graph,
            &stores,
            &program,
            &audit.name,
            options.target,
            options.mode == Mode::Fast,
        )?);
        Ok(())
    }
}

/// A kernel's program with the loops that were unrolled to read it, or the reason to leave it unchanged.
type Reading = Result<(Program, Unrolled), String>;

fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| format!("{BUG}: the optimizer crashed"))
}

fn read(file: &File, item: usize) -> Result<Reading, Error> {
    let mut unrolled = Unrolled::default();
    match guarded(|| parse(file, item, Cpu::Avx512, &mut unrolled)) {
        Ok(Ok(program)) => Ok(Ok((program, unrolled))),
        Ok(Err(problem)) if problem.is_fatal() => Err(Error::in_c(Input::First, problem)),
        Ok(Err(problem)) => Ok(Err(problem.to_string())),
        Err(crash) => Ok(Err(crash)),
    }
}

fn attempt(file: &File, item: usize, reading: Reading, options: &Options, mode: &str, strategy: &Strategy) -> Attempt {
    let memory_limit = options.memory_limit.unwrap_or(MEMORY_LIMIT);
    let audit = Audit { name: file.name(item).into(), mode: mode.into(), memory_limit, ..Audit::default() };
    let mut attempt = Attempt { entry: certificate::Kernel { audit, proof: None }, code: None };
    let outcome = guarded(|| {
        let (program, unrolled) = reading?;
        attempt.entry.audit.flops.before = program.operations();
        let lifted = lift_parsed(file, item, program, unrolled).map_err(|problem| problem.to_string())?;
        match file.prelude_clash() {
            Some(name) => Err(format!("the macro `{name}` would change the meaning of the vector code")),
            None => attempt.rewrite(lifted, options, strategy),
        }
    });
    if let Err(reason) = outcome.unwrap_or_else(Err) {
        attempt.withdraw(reason);
    }
    attempt
}

/// The file with each new body in place, and its tables and helpers before it.
fn assemble(file: &File, attempts: &[Attempt]) -> Vec<u8> {
    let (source, mut output, mut copied, mut has_prelude) = (&file.source, Vec::new(), 0, false);
    for (&item, code) in
        file.kernels.iter().zip(attempts).filter_map(|(item, attempt)| Some((item, attempt.code.as_ref()?)))
    {
        let tokens = &file.items[item].tokens;
        let [start, body, end] =
            [tokens.start, file.header(item).end, tokens.end - 1].map(|at| source.offset(source.tokens[at].start));
        let prelude = if has_prelude || file.has_prelude(item) { "" } else { prelude::TEXT };
        let parts = [
            &source.bytes[copied..start],
            b"\n",
            prelude.as_bytes(),
            code.items.as_bytes(),
            &source.bytes[start..body],
            code.body.as_bytes(),
        ];
        output.extend(parts.concat());
        (copied, has_prelude) = (end + 1, true);
    }
    [&output, &source.bytes[copied..]].concat()
}

fn refusal(finding: &Finding) -> String {
    match finding.verdict {
        Verdict::Undecided => format!("undecided: {}", finding.detail),
        _ => format!("{BUG}: the checker refused the optimized kernel: {}", finding.detail),
    }
}

fn run(source: &[u8], options: &Options, mode: &str, strategy: &Strategy) -> Result<Optimized, Error> {
    let file = read_c(source, Input::First)?;
    // Reading comes first and goes in order, so that a file is refused at its first bad kernel.
    let readings: Vec<Reading> = file.kernels.iter().map(|&item| read(&file, item)).collect::<Result<_, _>>()?;
    let kernels = file.kernels.par_iter().zip(readings);
    let mut attempts: Vec<Attempt> =
        kernels.map(|(&item, reading)| attempt(&file, item, reading, options, mode, strategy)).collect();
    loop {
        let code = assemble(&file, &attempts);
        // The random points depend on the text to be proved, so that the verdict repeats.
        let seed =
            code.iter().step_by(1 + code.len() / 65536).map(|&byte| u64::from(byte)).fold(code.len() as u64, mix);
        let settings = Settings { seed, solver_budget: SOLVER_BUDGET, tolerance: None };
        let kernels = attempts.iter().map(|attempt| attempt.entry.clone()).collect();
        let certificate = Certificate { format: FORMAT, input: String::new(), output: String::new(), kernels };
        let checked = File::new(&code)
            .map_err(|problem| (1, problem))
            .and_then(|output| Accepted::new(&file, output, certificate, settings));
        let mut reasons: Vec<Option<String>> = match checked {
            Ok(Ok(accepted)) => return Ok(Optimized(accepted)),
            Ok(Err(findings)) if findings.len() == attempts.len() => {
                findings.iter().map(|finding| (finding.verdict != Verdict::Proved).then(|| refusal(finding))).collect()
            }
            Ok(Err(findings)) => vec![findings.last().map(refusal); attempts.len()],
            Err((0, problem)) => return Err(Error::in_c(Input::First, problem)),
            Err((_, problem)) if problem.kind == crate::c::Kind::Limit => {
                vec![Some(format!("undecided: in the optimized code, {}", problem.cause)); attempts.len()]
            }
            Err((_, problem)) => {
                vec![Some(format!("{BUG}: the checker cannot read the optimized file: {problem}")); attempts.len()]
            }
        };
        let first = reasons.iter().flatten().next().cloned().unwrap_or_default();
        reasons.iter_mut().zip(&attempts).filter(|pair| pair.1.code.is_none()).for_each(|pair| *pair.0 = None);
        if reasons.iter().all(Option::is_none) {
            return Err(Error { input: Input::First, line: None, cause: first });
        }
        attempts
            .iter_mut()
            .zip(reasons)
            .for_each(|(attempt, reason)| reason.into_iter().for_each(|reason| attempt.withdraw(reason)));
    }
}
