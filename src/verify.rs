//! The checker's front door: bytes in, verdicts out.

use crate::certificate::Certificate;
use crate::check::{Finding, SOLVER_BUDGET, Settings, check};
use crate::error::{Error, Input, read_c};

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// Fixes the prime and the random points. With `None` they are fresh.
    pub seed: Option<u64>,
    /// With no certificate: the relative difference to accept between kernels that are not exactly equal.
    pub tolerance: Option<f64>,
    /// Z3's resource limit for one query.
    pub solver_budget: Option<u32>,
}

/// Checks that the kernels of `second` compute what those of `first` do. There is one finding for each kernel.
pub fn verify(
    first: &[u8],
    second: &[u8],
    certificate: Option<&[u8]>,
    options: &VerifyOptions,
) -> Result<Vec<Finding>, Error> {
    let seed = options.seed.unwrap_or_else(rand::random);
    let settings =
        Settings { seed, tolerance: options.tolerance, solver_budget: options.solver_budget.unwrap_or(SOLVER_BUDGET) };
    crate::threads::run(|| {
        let files = [read_c(first, Input::First)?, read_c(second, Input::Second)?];
        let certificate = certificate.map(Certificate::parse).transpose().map_err(|cause| Error {
            input: Input::Certificate,
            line: None,
            cause,
        })?;
        check(files.each_ref(), certificate.as_ref(), settings)
            .map_err(|(side, problem)| Error::in_c([Input::First, Input::Second][side], problem))
    })
}
