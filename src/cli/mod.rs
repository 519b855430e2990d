//! The command line. docs/commands.md describes it.

mod explain;
mod files;
mod formal;
mod fuzz;
mod memory;
mod optimize;
mod progress;
mod ufl;
mod verify;

pub use memory::Allocator;

use crate::settings::options::{Mode, Options, Target};
use checker::c::scalar::Scalar;
use clap::{Args, CommandFactory, Parser, Subcommand};
use progress::progress;
use std::io::Write;
use std::process::ExitCode;

const REFUTED: u8 = 1;
const BAD_INPUT: u8 = 2;
const UNDECIDED: u8 = 3;

/// An exit status, or the message that goes with `BAD_INPUT`.
type Outcome = Result<u8, String>;

/// A verified optimizer for finite element assembly kernels
#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 done or proved; 1 refuted, or a fault found; 2 bad usage or input; 3 undecided."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Rewrite the kernels of a C or UFL file, prove them, and write a certificate
    Optimize(optimize::Optimize),
    /// Check a certificate, compare two files of kernels, prove the kernels of UFL files, or check every certificate under a directory
    Verify(verify::Verify),
    /// Show what was done to each term and why, or list the forms in a cache folder
    Explain(explain::Explain),
    /// Mutate a corpus and hunt for a wrong or crashing optimization
    Fuzz(fuzz::Fuzz),
    /// Print the C interface of the loop that `optimize --mesh-loop` writes
    Header,
    /// Print a script that completes cortado's commands and flags
    Completions {
        /// The shell that will read it
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
struct Choices {
    /// How the rewrites are chosen [default: fast]
    #[arg(long, value_enum)]
    mode: Option<Mode>,
    /// T_H, the most bytes of pre-evaluated tables, such as 65536 or 1MiB [default: 256KiB, which `fast` may exceed up to 1MiB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<u64>,
    /// The processors to write code for [default: all]
    #[arg(long, value_enum)]
    target: Option<Target>,
    /// Also write the loop over a mesh for each kernel
    #[arg(long)]
    mesh_loop: bool,
    /// Make a kernel that is left unchanged an error
    #[arg(long)]
    strict: bool,
}

impl Choices {
    fn options(&self) -> Options {
        Options {
            mode: self.mode.unwrap_or_default(),
            target: self.target.unwrap_or_default(),
            memory_limit: self.memory_limit,
            mesh_loop: self.mesh_loop,
            #[cfg(test)]
            planted: None,
            #[cfg(test)]
            has_single_lanes: false,
        }
    }
}

fn size(text: &str) -> Result<u64, String> {
    let (number, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len()),
    );
    let units = [("", 1.0), ("b", 1.0), ("kb", 1e3), ("mb", 1e6), ("gb", 1e9)];
    let binary = ["k", "m", "g"]
        .into_iter()
        .zip(1..)
        .map(|(letter, power)| (letter, 1024f64.powi(power)));
    let unit = unit.trim().to_ascii_lowercase();
    let scale = units.into_iter().find(|known| known.0 == unit).or(binary
        .into_iter()
        .find(|known| known.0 == unit.trim_end_matches("ib")));
    let bytes = number
        .parse::<f64>()
        .ok()
        .zip(scale)
        .map(|(number, scale)| (number * scale.1) as u64);
    bytes.ok_or("expected a number of bytes, such as 65536, 256KiB or 1MiB".into())
}

/// Prints to standard output. A reader that has gone away is no error.
fn print(text: impl AsRef<[u8]>) -> Result<(), String> {
    match std::io::stdout()
        .write_all(text.as_ref())
        .and_then(|()| std::io::stdout().flush())
    {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}"))
        }
        _ => Ok(()),
    }
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "cortado", &mut script);
    print(script).map(|()| 0)
}

pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Optimize(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
        Command::Explain(arguments) => arguments.run(),
        Command::Fuzz(arguments) => arguments.run(),
        Command::Header => {
            print(checker::mesh::text::fixed([Scalar::Double, Scalar::Single])).map(|()| 0)
        }
        Command::Completions { shell } => completions(shell),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        eprintln!("error: {message}");
        BAD_INPUT
    }))
}

#[cfg(test)]
mod tests {
    use super::{Cli, CommandFactory};

    #[test]
    fn every_flag_has_help() {
        for command in Cli::command().get_subcommands() {
            for flag in command.get_arguments() {
                let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
                let is_explained = help.starts_with(char::is_alphabetic);
                assert!(is_explained, "{} {}", command.get_name(), flag.get_id());
            }
        }
    }
}
