//! The verdict on one case: the checker must accept it, and the compiled output must agree with the compiled input.

use super::Case;
use crate::c::file::File;
use crate::c::parse::{Unrolled, parse};
use crate::c::prelude::Cpu;
use crate::c::program::Program;
use crate::c::run::Footprint;
use crate::optimize::{BUG, optimize};
use std::fmt::Write;
use std::panic::catch_unwind;
use std::path::Path;
use std::process::{Command, Stdio};

const DRIVER: &str = include_str!("driver.c");
/// Shrinking drops a case's own includes.
const HEADERS: &str = "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n";
/// The input is the reference, so no compiler optimization should touch it.
const UNOPTIMIZED: &str = "#pragma GCC optimize(\"O0\")\n#pragma clang optimize off\n";
/// The elements given to a kernel that loops over them.
const ELEMENTS: i64 = 3;

#[derive(Default)]
pub struct Passed {
    pub tried: usize,
    pub optimized: usize,
    pub undecided: usize,
    pub compiled: usize,
    pub rules: Vec<&'static str>,
}

fn compiler() -> Command {
    Command::new(std::env::var_os("CC").unwrap_or("cc".into()))
}

pub fn require_compiler() -> Result<(), String> {
    compiler()
        .arg("--version")
        .output()
        .map(drop)
        .map_err(|error| format!("fuzzing needs a C compiler (cc, or the one that CC names): {error}"))
}

/// Answers the output's guards at compile time. Most of a run would go to compiling variants that are never called.
fn known_processor() -> String {
    #[cfg(target_arch = "x86_64")]
    let (avx2, avx512) =
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"), is_x86_feature_detected!("avx512f"));
    #[cfg(not(target_arch = "x86_64"))]
    let (avx2, avx512) = (false, false);
    format!("#define __builtin_cpu_supports(feature) (__builtin_strcmp(feature, \"avx512f\") ? {avx2} : {avx512})\n")
}

/// The macros that tell driver.c how to call `program`. `None` if no simple arguments suit it.
fn interface(program: &Program, choice: usize) -> Option<String> {
    let value = |at: usize, (least, greatest): (i64, i64)| {
        least + ((choice >> (2 * at)) as i64 & 0xffff) % (greatest - least + 1).max(1)
    };
    let selection =
        program.selectors().into_iter().enumerate().map(|(at, (selector, span))| (selector, value(at, span))).collect();
    let footprint = Footprint::of(program, &selection).ok()?;
    let (mut declarations, mut arguments, output) = (String::new(), Vec::new(), program.output?.parameter);
    let mut length = 1;
    for (argument, span) in &footprint.touched {
        length = length.max(span.1 + 1 + argument.stride * ELEMENTS);
        (span.0 >= 0 && argument.stride >= 0).then_some(())?;
    }
    for (at, parameter) in program.parameters.iter().enumerate() {
        let chosen = selection.iter().filter(|entry| entry.0.parameter == at);
        let is_count = program.element_loop.as_ref().is_some_and(|element_loop| element_loop.count == at);
        let _ = match parameter.base.as_str() {
            "void" => write!(declarations, "static char p{at}[1];"),
            base @ ("double" | "float") => write!(declarations, "static {base} p{at}[LENGTH]; FILL(p{at});"),
            base if is_count => write!(declarations, "{base} p{at}[] = {{{ELEMENTS}}};"),
            base => write!(
                declarations,
                "{base} p{at}[] = {{0, {}}};",
                chosen.map(|(s, value)| format!("[{}] = {value},", s.offset)).collect::<String>()
            ),
        };
        arguments.push(if parameter.rank == 0 { format!("p{at}[0]") } else { format!("(void *)p{at}") });
    }
    let epsilon = if program.single { "1e-7" } else { "1e-16" };
    Some(format!(
        "#define LENGTH {length}\n#define EPSILON {epsilon}\n#define OUTPUT p{output}\n#define DECLARE {declarations}\n#define ARGUMENTS {}\n",
        arguments.join(", ")
    ))
}

/// Whether the two were compared. Input that does not compile is no fault of ours.
fn compare(
    folder: &Path,
    source: &str,
    output: &[u8],
    name: &str,
    interface: &str,
) -> std::io::Result<Result<bool, String>> {
    let kernel = |alias: &str, text: &str| format!("#define {name} {alias}\n{text}\n#undef {name}\n");
    // Only the kernel of the input is needed a second time: the output has the rest of its file.
    let Ok(file) = File::new(source.as_bytes()) else { return Ok(Ok(false)) };
    let start = file.source.offset(file.source.tokens[file.items[file.kernels[0]].tokens.start].start);
    let input = String::from_utf8_lossy(&file.source.bytes[start..]);
    let text = [
        HEADERS,
        &known_processor(),
        &kernel("driver_output", &String::from_utf8_lossy(output)),
        UNOPTIMIZED,
        &kernel("driver_input", &input),
        interface,
        DRIVER,
    ]
    .concat();
    let compiles = |text: &str, flags: &[&str]| {
        std::fs::write(folder.join("case.c"), text)?;
        compiler()
            .args(["-std=c17", "-w", "-Werror=implicit-function-declaration", "case.c"])
            .args(flags)
            .current_dir(folder)
            .output()
    };
    let built = compiles(&text, &["-O2", "-pipe", "-o", "case", "-lm"])?;
    if !built.status.success() {
        let is_ours = compiles(source, &["-fsyntax-only", "-include", "math.h", "-pedantic-errors"])?.status.success()
            && source.contains("<math.h>");
        let message = String::from_utf8_lossy(&built.stderr)
            .lines()
            .find(|line| line.contains("error"))
            .unwrap_or_default()
            .to_string();
        return Ok(if is_ours { Err(format!("the output does not compile: {message}")) } else { Ok(false) });
    }
    let ran = Command::new(folder.join("case")).stdin(Stdio::null()).output()?;
    let said = String::from_utf8_lossy(&ran.stdout);
    Ok(if ran.status.success() {
        Ok(true)
    } else {
        Err(format!("the compiled kernels disagree ({}): {}", ran.status, said.trim()))
    })
}

/// Fails with the cause of a fault.
pub fn judge(case: &Case) -> Result<Passed, String> {
    let source = case.source.as_bytes();
    let optimized = match catch_unwind(|| optimize(source, &case.options)).map_err(|_| "cortado crashed")? {
        Ok(optimized) => optimized,
        Err(error) if error.cause.starts_with(BUG) => return Err(error.cause),
        Err(_) => return Ok(Passed::default()),
    };
    if let Some(kernel) = optimized.entries().iter().find(|kernel| kernel.audit.reason.starts_with(BUG)) {
        return Err(kernel.audit.reason[BUG.len() + 2..].into());
    }
    let proofs: Vec<_> = optimized.entries().iter().filter_map(|kernel| kernel.proof.as_ref()).collect();
    let rules = proofs.iter().flat_map(|proof| &proof.steps).flat_map(|step| step.rules()).collect();
    let undecided = optimized.entries().iter().filter(|kernel| kernel.audit.reason.starts_with("undecided")).count();
    let mut passed =
        Passed { undecided, tried: optimized.entries().len(), optimized: proofs.len(), compiled: 0, rules };
    let Some(file) = File::new(source).ok().filter(|file| file.kernels.len() == 1 && proofs.len() == 1) else {
        return Ok(passed);
    };
    let program = parse(&file, file.kernels[0], Cpu::Portable, &mut Unrolled::default());
    if let Some(interface) = program.ok().and_then(|program| interface(&program, source.len())) {
        let compared = tempfile::tempdir().and_then(|folder| {
            compare(folder.path(), &case.source, optimized.code(), file.name(file.kernels[0]), &interface)
        });
        passed.compiled = compared.map_err(|error| format!("the comparison could not run: {error}"))??.into();
    }
    Ok(passed)
}
