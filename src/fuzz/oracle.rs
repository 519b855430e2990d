//! The verdict on one case: the checker must accept it, and the compiled output must agree with the compiled input.

use super::Case;
use super::compiled::{Comparison, Interface, Pair, Runtime};
use crate::optimize::{Failure, optimize_file};
use crate::record::certificate::rules_of;
use crate::record::{Audit, Cause};
use checker::c::affine::resolve;
use checker::c::file::File;
use checker::c::parse::{Unrolled, parse};
use checker::c::prelude::Cpu;
use checker::c::program::{Action, Place, Program, Statement};
use checker::c::run::Footprint;
use std::fmt::Write;
use std::panic::catch_unwind;

/// A case's claim that its test and trial operands are single table entries, as FFCx's are.
/// Without it a product of sums may be multiplied out, as the paper's sharing elimination does with operands.
pub const SUMS_STAY_WHOLE: &str = "// fuzz: no operand is a sum";
/// A case's claim that its run-time integers may be 0, 1 or 2, whatever the reader takes their bounds to be.
pub const THREE_FACETS: &str = "// fuzz: three facets";
/// It stands before a value whose roundings the output must keep, so that no earlier error excuses a difference.
pub const OWED: &str = "/* fuzz: owed */";
/// A case's claim that its second argument is a density near 1e24, and its third a volume near 1e-27.
pub const SI_UNITS: &str = "// fuzz: SI units";
/// The elements given to a kernel that loops over them.
const ELEMENTS: i64 = 3;

#[derive(Default)]
pub struct Passed {
    pub tried: usize,
    pub optimized: usize,
    pub undecided: usize,
    /// Kernels whose first plan the checker turned down.
    pub careful: usize,
    pub compiled: usize,
    pub rules: Vec<&'static str>,
}

/// The places that `body` reads only under a condition.
fn guarded_reads(body: &[Statement]) -> Vec<&Place> {
    let mut places = Vec::new();
    for statement in body {
        match statement {
            Statement::Loop(inner) => places.extend(guarded_reads(&inner.body)),
            Statement::Guarded(guarded) => {
                if let Action::Read { source, .. } = &guarded.action {
                    places.push(source);
                }
            }
            _ => {}
        }
    }
    places
}

/// How to call `program`, which `source` holds. `None` if no simple arguments suit it.
fn interface(program: &Program, source: &str) -> Option<Interface> {
    let has_three_facets = source.contains(THREE_FACETS);
    let choice = if has_three_facets { 0 } else { source.len() };
    let value = |at: usize, (least, greatest): (i64, i64)| {
        least + ((choice >> (2 * at)) as i64 & 0xffff) % (greatest - least + 1).max(1)
    };
    let selection = program
        .selectors()
        .into_iter()
        .enumerate()
        .map(|(at, (selector, span))| (selector, value(at, span)))
        .collect();
    let footprint = Footprint::of(program, &selection).ok()?;
    let mut length = 1;
    for (argument, span) in &footprint.touched {
        length = length.max(span.1 + 1 + argument.stride * ELEMENTS);
        (span.0 >= 0 && argument.stride >= 0).then_some(())?;
    }
    let runtimes = resolve(&program.runtimes, &selection)?;
    for place in guarded_reads(&program.body) {
        let Some(argument) = program.arrays[place.array].argument else {
            continue;
        };
        let (_, last) = place
            .offset
            .span_in_call(|index| program.extents[index as usize], &runtimes);
        length = length.max(last + 1 + argument.stride * ELEMENTS);
    }
    let (output, outputs) = (program.output?.parameter, &program.contract.outputs);
    for output in outputs {
        length = length.max(output.span.1 + 1 + output.argument.stride * ELEMENTS);
        (output.span.0 >= 0 && output.argument.stride >= 0).then_some(())?;
    }
    let real = &program.parameters[output];
    let tensor = format!(
        "(({} *)arguments[{output}])",
        real.part().unwrap_or(&real.base)
    );
    let (mut types, mut integers, mut arguments) = (String::new(), String::new(), Vec::new());
    let result = program.contract.result;
    (result != Some(output)).then_some(())?;
    let declared = &program.parameters[..result.unwrap_or(program.parameters.len())];
    for (at, parameter) in declared.iter().enumerate() {
        let base = parameter.base.as_str();
        // The other outputs lie behind the first, so that the driver compares them too.
        let behind = outputs
            .iter()
            .position(|output| output.argument.parameter == at);
        let (letter, address) = match parameter.part().unwrap_or(base) {
            _ if behind > Some(0) => ('-', format!("{tensor} + {}", length * behind? as i64)),
            "double" => ('d', format!("arguments[{at}]")),
            "float" => ('f', format!("arguments[{at}]")),
            "void" => ('-', "arguments".into()),
            _ => {
                let chosen = || selection.iter().filter(|entry| entry.0.parameter == at);
                let count = chosen()
                    .map(|(selector, _)| selector.offset + 1)
                    .max()
                    .unwrap_or(1);
                let _ = write!(integers, "{base} p{at}[{count}] = {{0}};");
                integers.extend(
                    chosen()
                        .map(|(selector, value)| format!("p{at}[{}] = {value};", selector.offset)),
                );
                if program
                    .element_loop
                    .as_ref()
                    .is_some_and(|element_loop| element_loop.count == at)
                {
                    let _ = write!(integers, "p{at}[0] = {ELEMENTS};");
                } else if program.contract.first_element == Some(at) {
                    let _ = write!(integers, "p{at}[0] = 1;");
                } else if has_three_facets {
                    let _ = write!(integers, "p{at}[0] = trial % 3;");
                }
                ('-', format!("p{at}"))
            }
        };
        types.push(letter);
        arguments.push(if parameter.rank == 0 {
            format!("*({base} *){address}")
        } else {
            format!("POINTER({address})")
        });
    }
    let multiplies_out = !source.contains(SUMS_STAY_WHOLE);
    // A complex number may be read whole for one part, and the status goes in the last entry.
    let length = length * outputs.len().max(1) as i64 + 2;
    let returns = result.is_some() || program.contract.status.is_some();
    let receiver = returns.then(|| format!("{tensor}[{}] += ", length - 1));
    Some(Interface {
        types,
        output,
        length,
        receiver: receiver.unwrap_or_default(),
        integers,
        arguments,
        multiplies_out,
        has_si_units: source.contains(SI_UNITS),
    })
}

/// Compares two texts of a file with one kernel. The reader gives only the kernel's name and the sizes of its arguments.
pub fn compare(runtime: &Runtime, input: &str, output: &str) -> std::io::Result<Comparison> {
    let Some(file) = File::new(input.as_bytes())
        .ok()
        .filter(|file| file.kernels.len() == 1)
    else {
        return Ok(Comparison::Impossible);
    };
    let program = parse(
        &file,
        file.kernels[0],
        Cpu::Portable,
        &mut Unrolled::default(),
    );
    let Some(interface) = program.ok().and_then(|program| interface(&program, input)) else {
        return Ok(Comparison::Impossible);
    };
    let tokens = &file.items[file.kernels[0]].tokens;
    let [start, last] =
        [tokens.start, tokens.end - 1].map(|at| file.source.offset(file.source.tokens[at].start));
    let input_kernel = &String::from_utf8_lossy(&file.source.bytes[start..=last]);
    runtime.compare(&Pair {
        name: file.name(file.kernels[0]),
        input,
        input_kernel,
        output,
        interface,
    })
}

/// Fails with the cause of a fault.
pub fn judge(runtime: &Runtime, case: &Case) -> Result<Passed, String> {
    let source = case.source.as_bytes();
    let optimized = match catch_unwind(|| optimize_file(source, &case.options))
        .map_err(|_| "cortado crashed")?
    {
        Ok(optimized) => optimized,
        Err(Failure::Bug(reason)) => return Err(reason.to_string()),
        Err(Failure::Input(_)) => return Ok(Passed::default()),
    };
    let (audits, entries) = (optimized.audits(), optimized.entries());
    if let Some(audit) = audits.iter().find(|audit| audit.cause == Some(Cause::Bug)) {
        return Err(audit.reason.clone());
    }
    let count = |matches: fn(&&Audit) -> bool| audits.iter().filter(matches).count();
    let proofs: Vec<_> = entries
        .iter()
        .filter_map(|kernel| kernel.proof.as_ref())
        .collect();
    let mut passed = Passed {
        tried: audits.len(),
        optimized: proofs.len(),
        undecided: count(|audit| audit.cause == Some(Cause::Undecided)),
        careful: count(|audit| !audit.withdrawn_plans.is_empty()),
        compiled: 0,
        rules: proofs
            .iter()
            .flat_map(|proof| &proof.steps)
            .flat_map(rules_of)
            .collect(),
    };
    if proofs.len() == 1 {
        let compared = compare(
            runtime,
            &case.source,
            &String::from_utf8_lossy(optimized.code()),
        );
        match compared.map_err(|error| format!("the comparison could not run: {error}"))? {
            Comparison::Agree => passed.compiled = 1,
            Comparison::Impossible => {}
            Comparison::Fault(cause) => return Err(cause),
        }
    }
    Ok(passed)
}
