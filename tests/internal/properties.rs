use crate::fuzz::{Random, generate};
use crate::ir::cost::program_operations;
use crate::{Mode, Options, Target, Verdict, VerifyOptions, optimize, optimize_with, verify};
use checker::c::file::File;
use checker::c::parse::parse;
use checker::c::prelude::Cpu;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;

fn kernels() -> impl Strategy<Value = String> {
    any::<u64>().prop_map(|seed| generate::kernel(&mut Random::seed_from_u64(seed)))
}

fn interpreted_operations(code: &[u8]) -> u64 {
    let file = File::new(code).unwrap();
    let mut unrolled = Default::default();
    program_operations(&parse(&file, file.kernels[0], Cpu::Portable, &mut unrolled).unwrap())
}

fn scalar(mode: Mode) -> Options {
    Options {
        mode,
        target: Target::Scalar,
        ..Options::default()
    }
}

#[test]
fn reported_counts_are_those_of_the_scalar_form_on_the_corpus() {
    for source in super::corpus() {
        for mode in [
            Mode::Licm,
            Mode::Quadrature,
            Mode::Tensor,
            Mode::Paper,
            Mode::Fast,
        ] {
            let optimized = optimize(&source, &scalar(mode)).unwrap();
            let summary = &optimized.kernels()[0];
            assert_eq!(summary.unchanged, None);
            assert_eq!(
                summary.operations_after,
                interpreted_operations(optimized.code()),
                "{} {mode:?}",
                summary.name
            );
        }
    }
}

#[test]
fn each_bipartition_costs_what_carrying_it_out_does() {
    for source in super::corpus() {
        let audit = optimize(&source, &scalar(Mode::Paper)).unwrap().entries()[0]
            .audit
            .clone();
        for bipartition in audit
            .bipartitions
            .iter()
            .filter(|b| b.feasible && !b.pre_evaluated.is_empty())
            .take(8)
        {
            let carried_out = optimize_with(&source, &scalar(Mode::Paper), |kernel| {
                kernel
                    .fold()
                    .reassociate()
                    .simplify()
                    .skip_zero_columns()
                    .pre_evaluate(&bipartition.pre_evaluated)
                    .map(drop)
            });
            assert_eq!(
                interpreted_operations(carried_out.unwrap().code()),
                bipartition.cost,
                "{}",
                audit.name
            );
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_operator_keeps_the_value(source in kernels(), operators in prop::collection::vec(0..8, 1..5)) {
        let optimized = optimize_with(source.as_bytes(), &scalar(Mode::Paper), |kernel| {
            for operator in &operators {
                match operator {
                    0 => kernel.fold(),
                    1 => kernel.reassociate(),
                    2 => kernel.simplify(),
                    3 => kernel.skip_zero_columns(),
                    4 => kernel.expand(),
                    5 => kernel.factorize(),
                    6 => kernel.hoist(),
                    _ => {
                        let small = kernel.monomials().into_iter().filter(|m| m.theta.is_some() && m.table_bytes < 20_000);
                        kernel.pre_evaluate(&small.map(|m| m.id).collect::<Vec<_>>())?
                    }
                };
            }
            Ok(())
        });
        prop_assert_eq!(&optimized.unwrap().kernels()[0].unchanged, &None);
    }

    #[test]
    fn printing_then_reading_keeps_the_value(source in kernels()) {
        let printed = optimize_with(source.as_bytes(), &Options::default(), |_| Ok(())).unwrap();
        prop_assert_eq!(&printed.kernels()[0].unchanged, &None);
        prop_assert_ne!(printed.code(), source.as_bytes());
        let findings = verify(source.as_bytes(), printed.code(), None, &VerifyOptions { seed: Some(1), ..Default::default() }).unwrap();
        prop_assert_eq!(findings[0].verdict, Verdict::Proved, "{}", findings[0].detail);
    }

    #[test]
    fn predicted_counts_are_real_and_paper_has_the_least(source in kernels()) {
        let results = [Mode::Paper, Mode::Licm, Mode::Quadrature].map(|mode| optimize(source.as_bytes(), &scalar(mode)).unwrap());
        let counts = results.each_ref().map(|optimized| optimized.kernels()[0].operations_after);
        prop_assert_eq!(counts, results.each_ref().map(|optimized| interpreted_operations(optimized.code())));
        // A plan that fails the test of accuracy gives way to one with more operations.
        let was_withdrawn = !results[0].audits()[0].withdrawn_plans.is_empty();
        prop_assert!(was_withdrawn || counts.iter().all(|&count| counts[0] <= count), "{:?}", counts);
    }

    #[test]
    fn the_output_repeats_byte_for_byte(source in kernels()) {
        let [first, second] = [(); 2].map(|()| optimize(source.as_bytes(), &Options::default()).unwrap());
        prop_assert!(first.code() == second.code() && first.certificate("a", "b") == second.certificate("a", "b"));
    }
}
