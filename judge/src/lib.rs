//! The checker's proof, with all that can only refuse a kernel or only word a verdict.
//!
//! Nothing here is trusted for "proved". A fault in this crate can refuse a right kernel, miss an inaccurate one, or
//! explain badly. It cannot make two kernels pass that differ over the reals or at an edge.
//!
//! | Module | Job |
//! |---|---|
//! | `accuracy` | Runs both C texts on inputs chosen to hurt, and shrinks an input that shows a refusal |
//! | `amplification` | Refuses steps that multiply the error of a derived constant |
//! | `numbers` | The floating point that those two run in |
//! | `cuts` | Keeps the identities small for Z3, or finds numbers that refute one |
//! | `unread` | Lists the text that a verdict does not cover |
//! | `words` | A sentence for each reason |

mod accuracy;
mod amplification;
mod cuts;
mod numbers;
mod unread;
mod words;

pub use cuts::is_within_budget;
pub use unread::not_compared;
pub use words::Words;

use checker::c::file::File;
use checker::certificate::Proofs;
use checker::kernel::{Graph, Node};
use checker::numbers::field::Field;
use checker::subject::Subject;
use checker::verdict::{Checked, Evidence, Refusal, Stop};
use checker::{Chain, Report, Settings, Unreadable, Untrusted};
use rustc_hash::FxHashSet;

/// An output that the checker has proved, and that has passed the tests.
pub type Accepted = checker::Accepted<Judge>;

pub struct Judge;

impl Untrusted for Judge {
    fn opaque_subterms(graph: &Graph, sides: [Node; 2], field: &Field) -> Checked<FxHashSet<Node>> {
        cuts::opaque_subterms(graph, sides, field)
    }

    fn amplification(subject: &Subject, chain: &Chain) -> Checked {
        amplification::check(subject, chain)
    }

    fn accuracy(subject: &Subject, chain: Option<&Chain>) -> Checked<usize> {
        accuracy::test(subject, chain.map_or(&[], |chain| &chain.moved))
    }

    fn leading_digits(subject: &Subject) -> Checked {
        accuracy::backstop(subject)
    }

    fn illustrate(subject: &Subject, refusal: Refusal) -> Refusal {
        accuracy::illustrate(subject, refusal)
    }

    fn measure(subject: &Subject, refusal: Refusal, settings: Settings) -> Stop {
        /// A difference below this may be rounding, and is worth telling.
        const SMALL: f64 = 1e-5;
        match accuracy::difference(subject, settings.seed) {
            Ok(difference) if difference >= SMALL && settings.tolerance.is_none() => {
                Stop::Refuted(refusal)
            }
            Ok(difference) => Stop::Refuted(Refusal::Apart {
                refusal: refusal.into(),
                difference,
                tolerance: settings.tolerance,
            }),
            Err(stop) => stop,
        }
    }
}

/// Checks the second file against the first: by `proofs`, or directly if there are none.
pub fn check(
    files: [&File; 2],
    proofs: Option<&Proofs>,
    mut settings: Settings,
) -> Result<Report, Unreadable> {
    // A certificate claims equality, and no tolerance excuses it.
    settings.tolerance = settings.tolerance.filter(|_| proofs.is_none());
    let mut report = checker::check::<Judge>(files, proofs, settings)?;
    for outcome in &mut report.kernels {
        if let Err(Stop::Refuted(Refusal::Apart {
            difference,
            tolerance: Some(tolerance),
            ..
        })) = outcome.result
            && difference <= tolerance
        {
            outcome.result = Ok(Evidence::WithinTolerance {
                difference,
                tolerance,
            });
        }
    }
    Ok(report)
}
