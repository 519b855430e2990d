//! The command line. docs/commands.md describes it.

mod files;
mod formal;
mod fuzz;
mod memory;
mod optimize;
mod ufl;
mod verify;

pub use memory::Allocator;

use crate::options::{Mode, Options, Target};
use clap::{Args, Parser, Subcommand};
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
    /// Check a certificate, compare two files of kernels, or check every certificate under a directory
    Verify(verify::Verify),
    /// Show the argument for each decision
    Explain(optimize::Explain),
    /// Mutate a corpus and hunt for a wrong or crashing optimization
    Fuzz(fuzz::Fuzz),
}

#[derive(Args)]
struct Choices {
    #[arg(long, value_enum, default_value_t)]
    mode: Mode,
    /// T_H, the most bytes of pre-evaluated tables, such as 65536 or 1MiB [default: 256KiB, which `fast` may exceed up to 1MiB]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<u64>,
    #[arg(long, value_enum, default_value_t)]
    target: Target,
    /// Make a kernel that is left unchanged an error
    #[arg(long)]
    strict: bool,
}

impl Choices {
    fn options(&self) -> Options {
        let mut options = Options::default();
        (options.mode, options.target, options.memory_limit) =
            (self.mode, self.target, self.memory_limit);
        options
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

/// It is drawn only on a terminal.
fn progress(length: u64) -> indicatif::ProgressBar {
    indicatif::ProgressBar::new(length)
}

pub fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Optimize(arguments) => arguments.run(),
        Command::Verify(arguments) => arguments.run(),
        Command::Explain(arguments) => arguments.run(),
        Command::Fuzz(arguments) => arguments.run(),
    };
    ExitCode::from(outcome.unwrap_or_else(|message| {
        eprintln!("error: {message}");
        BAD_INPUT
    }))
}
