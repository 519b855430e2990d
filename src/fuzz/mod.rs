//! The fuzzer: each case goes through the optimizer, the checker, and a C compiler against its input.

mod compiled;
mod complex;
pub mod generate;
mod hazards;
mod imperative;
mod mutate;
mod oracle;
mod shrink;
mod structure;
#[cfg(test)]
#[path = "../../tests/internal/oracle.rs"]
mod tests;

use crate::record::certificate::RULES;
use crate::settings::options::{Mode, Options, Target};
use clap::ValueEnum;
use compiled::Runtime;
use mutate::Specimen;
use oracle::Passed;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use std::collections::BTreeMap;

pub type Random = rand_chacha::ChaCha8Rng;

/// Runs go in batches, so that which faults are reported never depends on timing.
const BATCH: u64 = 32;
const MOST_FAULTS: usize = 5;
const HEADER: &str = "// cortado optimize";

#[derive(Clone)]
pub struct Case {
    pub source: String,
    options: Options,
}

impl Case {
    /// The source under a comment that holds its options.
    pub fn saved(&self) -> String {
        let target = self
            .options
            .target
            .to_possible_value()
            .map_or_else(String::new, |value| value.get_name().into());
        let limit = self
            .options
            .memory_limit
            .map_or(String::new(), |limit| format!(" --memory-limit {limit}"));
        format!(
            "{HEADER} --mode {} --target {target}{limit}\n{}",
            self.options.mode.name(),
            self.source
        )
    }

    fn from_saved(text: &str) -> Option<Case> {
        let (header, source) = text.strip_prefix(HEADER)?.split_once('\n')?;
        let value = |flag: &str| {
            header
                .split_whitespace()
                .skip_while(|&word| word != flag)
                .nth(1)
        };
        let mut options = Options::default();
        (options.mode, options.target) = (
            Mode::from_str(value("--mode")?, false).ok()?,
            Target::from_str(value("--target")?, false).ok()?,
        );
        options.memory_limit = value("--memory-limit").and_then(|limit| limit.parse().ok());
        Some(Case {
            source: source.into(),
            options,
        })
    }
}

pub struct Fault {
    pub run: u64,
    pub cause: String,
    pub case: Case,
}

#[derive(Default)]
pub struct Tally {
    pub runs: u64,
    tried: usize,
    optimized: usize,
    undecided: usize,
    careful: usize,
    compiled: usize,
    rules: BTreeMap<&'static str, usize>,
    pub faults: usize,
}

impl Tally {
    pub fn has_compared(&self) -> bool {
        self.compiled > 0
    }

    fn add(&mut self, passed: Passed) {
        self.tried += passed.tried;
        self.optimized += passed.optimized;
        self.undecided += passed.undecided;
        self.careful += passed.careful;
        self.compiled += passed.compiled;
        passed
            .rules
            .into_iter()
            .for_each(|rule| *self.rules.entry(rule).or_default() += 1);
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Tally {
            runs,
            tried,
            optimized,
            undecided,
            careful,
            compiled,
            faults,
            ..
        } = self;
        let rules = RULES
            .map(|rule| format!("{rule} {}", self.rules.get(rule).unwrap_or(&0)))
            .join(", ");
        write!(
            f,
            "{runs} runs: {tried} kernels tried, {optimized} proved, {undecided} undecided, {compiled} compiled and compared, {faults} faults; {careful} first plans withdrawn; rules fired: {rules}"
        )
    }
}

pub struct Campaign {
    /// Faults found before. They are replayed first, with their own options.
    saved: Vec<Case>,
    specimens: Vec<Specimen>,
    seed: u64,
    runtime: Runtime,
    /// What each case's options start from.
    pub defaults: Options,
}

impl Campaign {
    pub fn new(corpus: &[Vec<u8>], seed: u64) -> Result<Campaign, String> {
        let saved = corpus
            .iter()
            .filter_map(|bytes| Case::from_saved(std::str::from_utf8(bytes).ok()?))
            .collect();
        let specimens: Vec<Specimen> = corpus
            .iter()
            .flat_map(|bytes| Specimen::all_in(bytes))
            .collect();
        if specimens.is_empty() {
            return Err("the corpus holds no kernel that cortado can read".into());
        }
        Ok(Campaign {
            saved,
            specimens,
            seed,
            runtime: Runtime::new()?,
            defaults: Options::default(),
        })
    }

    fn case(&self, run: u64) -> Case {
        if let Some(saved) = self.saved.get(run as usize) {
            let mut options = self.defaults.clone();
            (options.mode, options.target, options.memory_limit) = (
                saved.options.mode,
                saved.options.target,
                saved.options.memory_limit,
            );
            return Case {
                options,
                ..saved.clone()
            };
        }
        let random = &mut Random::seed_from_u64(checker::numbers::mix(self.seed, run));
        let is_hazard = random.random_bool(0.45);
        let source = match random.random_range(0..7) {
            _ if is_hazard => hazards::kernel(random),
            0..2 => generate::kernel(random),
            2 | 3 => imperative::kernel(random),
            4 => complex::kernel(random),
            _ => mutate::offspring(&self.specimens, random),
        };
        let modes = [
            Mode::Licm,
            Mode::Quadrature,
            Mode::Tensor,
            Mode::Paper,
            Mode::Paper,
            Mode::Fast,
            Mode::Fast,
            Mode::Fast,
        ];
        let mut options = self.defaults.clone();
        options.mode = *pick(&modes, random);
        options.target = *pick(Target::value_variants(), random);
        options.memory_limit = *pick(&[None, None, Some(0), Some(600), Some(1 << 14)], random);
        // Only `fast` has every rewrite that a hazard may trip.
        if is_hazard && random.random_bool(0.5) {
            (options.mode, options.memory_limit) = (Mode::Fast, None);
        }
        Case { source, options }
    }

    /// Carries out the next batch of the `runs`, and returns its faults. `None` once the campaign is over.
    pub fn advance(&self, tally: &mut Tally, runs: u64) -> Option<Vec<Fault>> {
        (tally.runs < runs && tally.faults < MOST_FAULTS).then_some(())?;
        let batch: Vec<u64> = (tally.runs..runs.min(tally.runs + BATCH)).collect();
        let results: Vec<_> = batch
            .par_iter()
            .with_max_len(1)
            .map(|&run| oracle::judge(&self.runtime, &self.case(run)))
            .collect();
        let mut faults = Vec::new();
        for (run, result) in batch.into_iter().zip(results) {
            tally.runs += 1;
            match result {
                Ok(passed) => tally.add(passed),
                Err(cause) if tally.faults < MOST_FAULTS => {
                    let (case, cause) = shrink::smallest(&self.runtime, self.case(run), cause);
                    tally.faults += 1;
                    faults.push(Fault { run, cause, case });
                }
                Err(_) => {}
            }
        }
        Some(faults)
    }
}

fn pick<'a, T>(choices: &'a [T], random: &mut Random) -> &'a T {
    choices.choose(random).expect("there is a choice")
}
