//! The checker's front door: bytes in, verdicts out.

pub mod advice;
pub mod derive;
pub mod finding;
mod share;

use crate::ir::cost::program_operations;
use crate::lift::Reading;
use crate::optimize::error::{Error, Input, read_c};
use crate::record::certificate::{Certificate, Entry};
use crate::record::mesh_loop::Lanes;
use crate::record::{Status, claims};
use crate::verify::finding::{Finding, Verdict};
use checker::c::file::File;
use checker::certificate::Format;
use checker::verdict::Side;
use checker::{SOLVER_BUDGET, Settings};
use rayon::prelude::*;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyOptions {
    /// Fixes the prime and the random points. With `None` they are fresh.
    pub seed: Option<u64>,
    /// With no certificate: the relative difference to accept between kernels that are not exactly equal.
    pub tolerance: Option<f64>,
    /// Z3's resource limit for one query.
    pub solver_budget: Option<u32>,
    /// Holds a pair with no certificate, or with one of format 1, to the claim about floating point too.
    pub floating_point: bool,
}

/// Checks that the kernels of `second` compute what those of `first` do. There is one finding for each kernel.
pub fn verify(
    first: &[u8],
    second: &[u8],
    certificate: Option<&[u8]>,
    options: &VerifyOptions,
) -> Result<Vec<Finding>, Error> {
    Ok(examine(first, second, certificate, options)?.findings)
}

#[derive(Default)]
pub(crate) struct Examined {
    pub findings: Vec<Finding>,
    /// With no certificate: the lines of each file at which text stands that the other lacks and no kernel uses.
    pub not_compared: [Vec<u32>; 2],
    /// For each kernel, the values of its certificate's run-time integers in each case.
    pub cases: Vec<Vec<Vec<i64>>>,
    pub certificate: Option<Certificate>,
}

pub(crate) fn examine(
    first: &[u8],
    second: &[u8],
    certificate: Option<&[u8]>,
    options: &VerifyOptions,
) -> Result<Examined, Error> {
    let settings = Settings {
        seed: options.seed.unwrap_or_else(rand::random),
        tolerance: options.tolerance,
        solver_budget: options.solver_budget.unwrap_or(SOLVER_BUDGET),
        floating_point: options.floating_point,
    };
    crate::optimize::threads::run(|| {
        let mut files = [read_c(first, Input::First)?, read_c(second, Input::Second)?];
        let certificate = certificate.map(Certificate::parse).transpose();
        let certificate = certificate.map_err(|cause| Error {
            input: Input::Certificate,
            line: None,
            cause: cause.to_string(),
        })?;
        let proofs = certificate.as_ref().map(Certificate::proofs);
        if proofs
            .as_ref()
            .is_some_and(|proofs| proofs.format == Format::First)
        {
            files.iter_mut().for_each(File::keep_void_kernels);
        }
        let mut report = judge::check(files.each_ref(), proofs.as_ref(), settings).map_err(
            |(side, problem)| {
                Error::in_c(
                    if side == Side::First {
                        Input::First
                    } else {
                        Input::Second
                    },
                    problem,
                )
            },
        )?;

        let not_compared = match (&proofs, &report.outside) {
            (None, None) => judge::not_compared(files.each_ref(), &report),
            _ => Default::default(),
        };
        let cases = report
            .kernels
            .iter_mut()
            .map(|outcome| std::mem::take(&mut outcome.cases))
            .collect();
        let loops = report.kernels.iter().map(|outcome| outcome.entry.as_ref());
        let lanes: Vec<_> = loops.map(|entry| entry.map(Lanes::of)).collect();
        let mut findings: Vec<Finding> =
            report.kernels.into_iter().map(Finding::of_kernel).collect();
        if let Some((certificate, proofs)) = certificate.as_ref().zip(proofs) {
            let kernels = findings
                .par_iter_mut()
                .zip(&certificate.kernels)
                .zip(&files[0].kernels)
                .zip(lanes);
            kernels.for_each(|(((finding, entry), &item), lanes)| {
                audit(files.each_ref(), item, entry, proofs.format, lanes, finding)
            });
        }
        findings.extend(report.outside.map(Finding::outside));
        Ok(Examined {
            findings,
            not_compared,
            cases,
            certificate,
        })
    })
}

/// What the certificate says of a proved kernel, beyond that it is right. `lanes` are those of its loop.
fn audit(
    files: [&File; 2],
    item: usize,
    entry: &Entry,
    format: Format,
    lanes: Option<Lanes>,
    finding: &mut Finding,
) {
    if finding.verdict != Verdict::Proved {
        return;
    } else if (entry.audit.status == Status::Optimized) != entry.proof.is_some() {
        return finding.overrule(
            Verdict::Refuted,
            "the certificate's status and its proof disagree".into(),
        );
    }
    let input = Reading::for_format(format, files[0], item).ok();
    let mut claims = Ok(());
    if let Some((proof, input)) = entry.proof.as_ref().zip(input.as_ref()) {
        if let Some(share) = share::accounted_for(files, input, proof, &entry.audit.name) {
            finding.note_share(share);
        }
        claims = claims::check(&entry.audit, program_operations(&input.program));
    }
    if format != Format::First {
        claims = claims.and_then(|()| derive::check(files[0], input.as_ref(), entry));
        if !derive::is_repeatable(&entry.audit) {
            finding.detail +=
                "; θ and the costs are on trust, as another version of cortado found them";
        }
    }
    if entry
        .audit
        .mesh_loop
        .as_ref()
        .and_then(|record| record.lanes)
        != lanes
    {
        claims = claims.and(Err(claims::FalseClaim::Lanes));
    }
    if let Err(claim) = claims {
        finding.overrule(
            Verdict::WrongClaim,
            format!("the kernel is proved, but {claim}"),
        );
    }
}
