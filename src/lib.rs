//! A verified optimizer for finite element assembly kernels.
//!
//! [`optimize`] rewrites the kernels of a C file and returns them only once the checker has proved them.
//! [`optimize_with`] does the same with a strategy of your own, composed from the operators of [`Kernel`].
//! [`verify`] checks a certificate again, or compares any two files of kernels.
//!
//! ```
//! let source = b"void kernel(double *A, const double *b, const double *c, const double *d) {
//!     for (int i = 0; i < 8; ++i)
//!         for (int j = 0; j < 8; ++j)
//!             A[8 * i + j] += b[j] * c[i] + b[j] * d[i];
//! }";
//! let mut options = cortado::Options::default();
//! options.mode = cortado::Mode::Paper;
//! let optimized = cortado::optimize(source, &options)?;
//! assert_eq!(optimized.kernels()[0].operations_after, 8 + 2 * 64);
//!
//! let certificate = optimized.certificate("in.c", "out.c");
//! let findings = cortado::verify(source, optimized.code(), Some(certificate.as_bytes()), &Default::default())?;
//! assert_eq!(findings[0].verdict, cortado::Verdict::Proved);
//! # Ok::<(), cortado::Error>(())
//! ```

mod algebra;
#[doc(hidden)]
pub mod cli;
mod emit;
mod form;
mod fuzz;
mod ir;
mod lift;
mod optimize;
mod passes;
mod plan;
mod record;
mod report;
mod settings;
mod strategy;
#[cfg(test)]
#[path = "../tests/internal/mod.rs"]
mod tests;
mod verify;

pub use optimize::error::{Error, Input};
pub use optimize::kernel::{Kernel, Monomial, Output};
pub use optimize::{Optimized, Summary, optimize, optimize_with};
pub use settings::options::{Mode, Options, Target};
pub use verify::finding::{Finding, Verdict};
pub use verify::{VerifyOptions, verify};

/// For the coverage-guided fuzzer alone, which cannot reach `explain` through the command line.
#[cfg(fuzzing)]
pub fn explain_in_every_format(certificate: &[u8]) {
    let Ok(certificate) = record::certificate::Certificate::parse(certificate) else {
        return;
    };
    let audits: Vec<_> = certificate
        .kernels
        .into_iter()
        .map(|kernel| report::Explained::accepted(kernel.audit))
        .collect();
    let texts: Vec<String> = audits.iter().map(report::text::kernel).collect();
    drop(std::hint::black_box((
        texts,
        report::html::page("", &audits),
        report::text::monomial(&audits, 0),
    )));
}
