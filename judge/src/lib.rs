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
//! | `words` | A sentence for each reason |

mod accuracy;
mod amplification;
mod numbers;
mod words;

pub use words::Words;

use checker::c::file::File;
use checker::certificate::Proofs;
use checker::subject::Subject;
use checker::verdict::{Checked, Evidence, Refusal, Stop};
use checker::{Chain, Report, Settings, Tests, Unreadable};

/// An output that the checker has proved, and that has passed the tests.
pub type Accepted = checker::Accepted<InFloatingPoint>;

pub struct InFloatingPoint;

impl Tests for InFloatingPoint {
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
    let mut report = checker::check::<InFloatingPoint>(files, proofs, settings)?;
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
