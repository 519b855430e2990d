//! The oracle on pairs whose verdict is known.

use super::compiled::{Comparison, Runtime};
use super::oracle::{OWED, SUMS_STAY_WHOLE, THREE_FACETS, compare};
use super::{Random, complex, generate, hazards, imperative};
use rand::SeedableRng;

fn kernel(value: &str) -> String {
    format!(
        "{SUMS_STAY_WHOLE}\n{THREE_FACETS}\n#include <math.h>
void kernel(double *A, const double *w, const double *c, const int *facet) {{
  static const double T[3][2] = {{{{1, 1e-16}}, {{0.5, 3e-16}}, {{0, 2e-16}}}};
  const double a = w[0], b = w[32], p = 0.3 * w[0] + 0.7 * w[1], r = 0.3 * w[32] + 0.7 * w[33];
  A[0] += {value};
  A[1] += 1e9 * a;
}}\n"
    )
}

fn comparison(runtime: &Runtime, [input, output]: [&str; 2]) -> Comparison {
    compare(runtime, &kernel(input), &kernel(output)).unwrap()
}

#[test]
fn each_kind_of_wrong_output_is_a_fault() {
    let runtime = Runtime::new().unwrap();
    for pair in [
        ["sqrt(a * a - b * b)", "sqrt(fma(a, a, -(b * b)))"],
        ["sqrt(a * a - b * b)", "sqrt(fabs(fma(a, a, -(b * b))))"],
        ["a * a > b * b ? 1 : 2", "fma(a, a, -(b * b)) > 0 ? 1 : 2"],
        ["(p + r) * (p + r)", "p * p + 2 * p * r + r * r"],
        ["(1 + p) * (1 + p)", "1 + 2 * p + p * p"],
        ["(w[1] - w[0]) * p", "w[1] * p - w[0] * p"],
        [
            "a / (c[0] + 1e-200) * (a / (c[0] + 1e-200))",
            "a * a * (1 / (c[0] + 1e-200) * (1 / (c[0] + 1e-200)))",
        ],
        ["a != 0 ? b / a : 0", "(a != 0) * (b / a)"],
        ["a > 0 ? c[0] : 0", "(a > 0) * *(volatile double *)c"],
        ["a * T[1][1]", "0"],
        ["a * T[facet[0]][0]", "a * T[facet[0] % 2][0]"],
        ["a * b", "a * b * (1 + 1e-12)"],
        [&format!("{OWED}((a + 6e15) - 6e15)"), "a"],
    ] {
        let found = comparison(&runtime, pair);
        assert!(
            matches!(&found, Comparison::Fault(cause) if cause.contains("disagree")),
            "{pair:?}: {found:?}"
        );
    }
}

#[test]
fn what_a_right_optimizer_may_do_is_no_fault() {
    let runtime = Runtime::new().unwrap();
    for pair in [
        ["a * a - b * b", "fma(a, a, -(b * b))"],
        ["a + b + c[0]", "a + c[0] + b"],
        ["(p + r) * (p + r)", "p * (p + r) + r * (p + r)"],
        ["1 / (a * a - b * b)", "1 / fma(a, a, -(b * b))"],
        ["log(p + r)", "log(0.3 * (a + b) + 0.7 * (w[1] + w[33]))"],
        [
            "sqrt((p + r) * (p + r))",
            "fabs(0.3 * (a + b) + 0.7 * (w[1] + w[33]))",
        ],
        ["a * T[2][0]", "a * 9e-14"],
    ] {
        assert_eq!(comparison(&runtime, pair), Comparison::Agree, "{pair:?}");
    }
}

#[test]
fn every_generator_writes_kernels_that_can_be_compared() {
    let runtime = Runtime::new().unwrap();
    for generator in [
        complex::kernel,
        generate::kernel,
        hazards::kernel,
        imperative::kernel,
    ] {
        let sources = (0..10).map(|seed| generator(&mut Random::seed_from_u64(seed)));
        let comparisons: Vec<_> = sources
            .map(|source| compare(&runtime, &source, &source).unwrap())
            .collect();
        // The reader may refuse a few.
        assert!(
            comparisons
                .iter()
                .filter(|&found| *found == Comparison::Agree)
                .count()
                >= 8,
            "{comparisons:?}"
        );
    }
}
