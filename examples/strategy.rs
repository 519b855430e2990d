//! A strategy of one's own: pre-evaluate only the monomial that saves most, or else hoist the cell factors.
//!
//!     cargo run --example strategy

use cortado::{Kernel, Options, Verdict, VerifyOptions};

fn strategy(kernel: &mut Kernel) -> Result<(), String> {
    let monomials = kernel.fold().reassociate().monomials();
    let best = monomials
        .iter()
        .filter(|monomial| monomial.theta.is_some_and(|theta| theta < 0))
        .min_by_key(|m| m.theta);
    match best {
        Some(monomial) => kernel.pre_evaluate(&[monomial.id])?,
        None => kernel.expand().factorize().hoist(),
    };
    Ok(())
}

fn main() -> Result<(), cortado::Error> {
    let source = include_bytes!("../corpus/ffcx/helmholtz_q1_nf1.c");
    let optimized = cortado::optimize_with(source, &Options::default(), strategy)?;
    let certificate = optimized.certificate("in.c", "out.c");
    let findings = cortado::verify(
        source,
        optimized.code(),
        Some(certificate.as_bytes()),
        &VerifyOptions::default(),
    )?;
    for (kernel, finding) in optimized.kernels().iter().zip(findings) {
        assert_eq!(
            (&kernel.unchanged, finding.verdict),
            (&None, Verdict::Proved)
        );
        println!(
            "{}: {} → {} operations, proved",
            kernel.name, kernel.operations_before, kernel.operations_after
        );
    }
    Ok(())
}
