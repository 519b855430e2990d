//! Two texts of one kernel, compiled and compared. Nothing here uses the checker.
//!
//! The input is built twice: as C for its values, and as C++ over the numbers of bounded.hpp for their errors.

use super::hazards::PERIOD;
use super::oracle::OWED;
use std::io;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

const RUNTIME: [(&str, &str); 4] = [
    ("bounded_complex.hpp", include_str!("bounded_complex.hpp")),
    ("bounded.hpp", include_str!("bounded.hpp")),
    ("bounded.cpp", include_str!("bounded.cpp")),
    ("driver.cpp", include_str!("driver.cpp")),
];
/// The C++ library is slow to compile and to link, and none of it is needed.
const BARE_CPP: [&str; 6] = [
    "-std=c++14",
    "-w",
    "-nostdinc++",
    "-fno-exceptions",
    "-fno-threadsafe-statics",
    "-ffp-contract=off",
];
/// Shrinking drops a case's own includes.
const HEADERS: &str = "#include <math.h>\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n#include <string.h>\n";
/// The input is the reference, so no compiler optimization should touch it.
const UNOPTIMIZED: &str = "#pragma GCC optimize(\"O0\")\n#pragma clang optimize off\n";
/// The driver's status when the input was defined on none of its data.
const NEVER_DEFINED: i32 = 2;

/// How to call a kernel.
pub struct Interface {
    /// A letter for each parameter, as driver.cpp reads them.
    pub types: String,
    pub output: usize,
    /// Enough entries for any argument.
    pub length: i64,
    /// C that declares the integer arguments. It may use `trial`.
    pub integers: String,
    /// C for each argument. It may use `arguments[at]` and `POINTER(address)`.
    pub arguments: Vec<String>,
    /// C that stands before the call, and takes its status.
    pub receiver: String,
    /// Whether the output may expand a product of sums.
    pub multiplies_out: bool,
    pub has_si_units: bool,
}

impl Interface {
    fn caller(&self, version: &str, kernel: &str) -> String {
        let (integers, arguments) = (&self.integers, self.arguments.join(", "));
        format!(
            "void driver_call_{version}(void **arguments, int trial) {{ {integers} {}{kernel}({arguments}); }}\n",
            self.receiver
        )
    }

    fn constants(&self) -> String {
        let Interface {
            types,
            output,
            length,
            multiplies_out,
            has_si_units,
            ..
        } = self;
        format!(
            "const char driver_types[] = \"{types}\";\n\
             const int driver_length = {length}, driver_output_parameter = {output};\n\
             const int driver_multiplies_out = {multiplies_out}, driver_period = {PERIOD}, driver_has_si_units = {has_si_units};\n"
        )
    }
}

pub struct Pair<'a> {
    pub name: &'a str,
    pub input: &'a str,
    /// The input's kernel alone. The output has the rest of the file.
    pub input_kernel: &'a str,
    pub output: &'a str,
    pub interface: Interface,
}

impl Pair<'_> {
    fn is_complex(&self) -> bool {
        self.input.contains("_Complex") || self.input.contains("<complex.h>")
    }

    fn as_c(&self) -> String {
        let renamed = |alias: &str, text: &str| {
            format!("#define {0} {alias}\n{text}\n#undef {0}\n", self.name)
        };
        [
            HEADERS,
            if self.is_complex() {
                "#include <complex.h>\n"
            } else {
                ""
            },
            "#define POINTER(address) (void *)(address)\n",
            &known_processor(),
            &renamed("driver_output", self.output),
            UNOPTIMIZED,
            &renamed("driver_input", self.input_kernel),
            &self.interface.caller("output", "driver_output"),
            &self.interface.caller("input", "driver_input"),
            &self.interface.constants(),
        ]
        .concat()
    }

    fn as_bounded(&self) -> String {
        let is_include = |line: &&str| line.trim_start().starts_with("#include");
        let lines: Vec<&str> = self
            .input
            .lines()
            .filter(|line| !is_include(line))
            .collect();
        let mut text = [
            "#include \"bounded.hpp\"\n#define POINTER(address) Pointer{address}\n",
            if self.is_complex() {
                "#include \"bounded_complex.hpp\"\n"
            } else {
                ""
            },
            "#define double Double\n#define float Single\nnamespace bounded {\n",
            &with_loosened_tables(&lines.join("\n").replace(OWED, "settled")),
            "\nextern \"C\" ",
            &self.interface.caller("bounded", self.name),
            "}\n",
        ]
        .concat();
        for real in ["double", "float"] {
            for word in ["_Complex", "complex"] {
                text = text.replace(&format!("{real} {word}"), &format!("Complex<{real}>"));
            }
        }
        text
    }
}

/// The array that `statement` gives a list of values.
fn table_defined_by(statement: &str) -> Option<&str> {
    let mut assignments = statement
        .match_indices('=')
        .map(|(at, _)| (&statement[..at], &statement[at + 1..]));
    let (declaration, _) = assignments.find(|(_, value)| value.trim_start().starts_with('{'))?;
    let mut declarator = declaration.trim_end().strip_suffix(']')?;
    loop {
        declarator = declarator.rsplit_once('[')?.0.trim_end();
        match declarator.strip_suffix(']') {
            Some(outer) => declarator = outer,
            None => {
                return declarator
                    .rsplit(|c: char| !c.is_alphanumeric() && c != '_')
                    .next();
            }
        }
    }
}

fn with_loosened_tables(source: &str) -> String {
    let loosened = |(number, statement): (usize, &str)| match table_defined_by(statement) {
        Some(table) => format!("{statement} const int loosened_{number} = loosen({table});"),
        None => statement.into(),
    };
    source
        .split_inclusive(';')
        .enumerate()
        .map(loosened)
        .collect()
}

/// Answers the output's guards at compile time. Most of a run would go to compiling variants that are never called.
fn known_processor() -> String {
    #[cfg(target_arch = "x86_64")]
    let (avx2, avx512) = (
        is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"),
        is_x86_feature_detected!("avx512f"),
    );
    #[cfg(not(target_arch = "x86_64"))]
    let (avx2, avx512) = (false, false);
    format!(
        "#define __builtin_cpu_supports(feature) (__builtin_strcmp(feature, \"avx512f\") ? {avx2} : {avx512})\n"
    )
}

fn compiler(folder: &Path) -> Command {
    let mut command = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    command.current_dir(folder).arg("-pipe");
    command
}

fn c_compiler(folder: &Path) -> Command {
    let mut command = compiler(folder);
    // The macro declares the Bessel functions. `-w` would silence the error too.
    command.args([
        "-std=c17",
        "-D_GNU_SOURCE",
        "-Werror=implicit-function-declaration",
    ]);
    command
}

fn first_error(built: &Output) -> String {
    let messages = String::from_utf8_lossy(&built.stderr);
    messages
        .lines()
        .find(|line| line.contains("error:"))
        .unwrap_or_default()
        .into()
}

#[derive(Debug, PartialEq)]
pub enum Comparison {
    Agree,
    /// The input does not compile, as C or as C++, or is defined on none of the data.
    Impossible,
    Fault(String),
}

/// The driver and the bounded numbers, compiled once for a whole campaign.
pub struct Runtime(TempDir);

impl Runtime {
    pub fn new() -> Result<Runtime, String> {
        let build = || {
            let folder = tempfile::tempdir()?;
            RUNTIME
                .iter()
                .try_for_each(|(name, text)| std::fs::write(folder.path().join(name), text))?;
            let sources = ["bounded.cpp", "driver.cpp"];
            let built = compiler(folder.path())
                .args(BARE_CPP)
                .args(["-O2", "-c"])
                .args(sources)
                .output()?;
            if built.status.success() {
                Ok(Runtime(folder))
            } else {
                Err(io::Error::other(first_error(&built)))
            }
        };
        build().map_err(|error| {
            format!("fuzzing needs a compiler of C and C++ (cc, or the one that CC names): {error}")
        })
    }

    pub fn compare(&self, pair: &Pair) -> io::Result<Comparison> {
        let temporary = tempfile::tempdir()?;
        let (folder, runtime) = (temporary.path(), self.0.path());
        std::fs::write(folder.join("pair.c"), pair.as_c())?;
        std::fs::write(folder.join("input.cpp"), pair.as_bounded())?;

        let built = c_compiler(folder).args(["-O2", "-c", "pair.c"]).output()?;
        if !built.status.success() {
            std::fs::write(folder.join("input.c"), pair.input)?;
            let flags = [
                "-fsyntax-only",
                "-include",
                "math.h",
                "-pedantic-errors",
                "input.c",
            ];
            let is_ours = c_compiler(folder).args(flags).output()?.status.success()
                && pair.input.contains("<math.h>");
            let cause = format!("the output does not compile: {}", first_error(&built));
            return Ok(if is_ours {
                Comparison::Fault(cause)
            } else {
                Comparison::Impossible
            });
        }
        // -ftrapv stops a trial whose data make an integer overflow.
        let linked = compiler(folder)
            .args(BARE_CPP)
            .args(["-ftrapv", "input.cpp", "pair.o", "-o", "case", "-I"])
            .args([
                runtime,
                &runtime.join("bounded.o"),
                &runtime.join("driver.o"),
            ])
            .arg("-lm")
            .output()?;
        if !linked.status.success() {
            return Ok(Comparison::Impossible);
        }
        let ran = Command::new(folder.join("case"))
            .stdin(Stdio::null())
            .output()?;
        let said = String::from_utf8_lossy(&ran.stdout);
        Ok(match ran.status.code() {
            Some(0) => Comparison::Agree,
            Some(NEVER_DEFINED) => Comparison::Impossible,
            _ => Comparison::Fault(format!(
                "the compiled kernels disagree ({}): {said}",
                ran.status
            )),
        })
    }
}
