//! `fuzz`.

use super::{Outcome, REFUTED, files, print, progress};
use crate::fuzz::{Campaign, Tally};
use clap::Args;
use std::path::PathBuf;

/// A log has no progress bar, and gets a line after this many runs.
const RUNS_PER_LINE: u64 = 512;

#[derive(Args)]
pub struct Fuzz {
    /// A directory of C kernels
    corpus: PathBuf,
    /// The same seed gives the same runs
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// How many kernels to try
    #[arg(long, default_value_t = 200)]
    runs: u64,
    /// Where to save shrunken faults [default: CORPUS/faults]
    #[arg(long, value_name = "DIR")]
    faults: Option<PathBuf>,
}

impl Fuzz {
    pub fn run(self) -> Outcome {
        let paths = files::find(&self.corpus, ".c")?;
        if paths.is_empty() {
            return Err(format!(
                "{}: no C file to mutate under this directory",
                self.corpus.display()
            ));
        }
        let corpus = paths
            .iter()
            .map(|path| files::read(path))
            .collect::<Result<Vec<_>, _>>()?;
        let campaign = crate::optimize::threads::run(|| Campaign::new(&corpus, self.seed))
            .map_err(|cause| format!("{}: {cause}", self.corpus.display()))?;
        let bar = progress(self.runs);
        let folder = self.faults.unwrap_or(self.corpus.join("faults"));
        let mut tally = Tally::default();
        while let Some(faults) =
            crate::optimize::threads::run(|| campaign.advance(&mut tally, self.runs))
        {
            // Saved at once, so that an interrupted campaign keeps them.
            for fault in faults {
                let path = folder.join(format!("seed{}_run{}.c", self.seed, fault.run));
                std::fs::create_dir_all(&folder)
                    .map_err(|error| format!("{}: {error}", folder.display()))?;
                files::write_all(&[(&path, fault.case.saved().as_bytes())])?;
                let report = format!(
                    "fault in run {}: {}\n  saved as {}\n",
                    fault.run,
                    fault.cause,
                    path.display()
                );
                bar.suspend(|| print(report))?;
            }
            bar.set_position(tally.runs);
            if bar.is_hidden() && tally.runs % RUNS_PER_LINE == 0 && tally.runs < self.runs {
                eprintln!(
                    "{} of {} runs, {} faults",
                    tally.runs, self.runs, tally.faults
                );
            }
        }
        bar.finish_and_clear();
        print(format!("{tally}\n"))?;
        if tally.faults > 0 {
            Ok(REFUTED)
        } else if tally.has_compared() {
            Ok(0)
        } else {
            Err("no kernel was optimized, compiled and compared, so nothing was tested".into())
        }
    }
}
