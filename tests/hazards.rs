//! Wrong kernels that equal the right ones in a finite field.

mod common;
use common::{changed, corpus, optimized, verdict};
use cortado::{Mode, Verdict};

fn kernel(body: &str) -> String {
    format!("void k(double *A, const double *w, double *other, const int *entity) {{\n{body}\n}}\n")
}

#[track_caller]
fn assert_refuted(first: &str, second: &str, certificate: Option<&str>, cause: &str) {
    let finding = verdict(first, second, certificate).unwrap();
    assert!(
        finding.verdict == Verdict::Refuted && finding.detail.contains(cause),
        "{finding:?}"
    );
}

#[track_caller]
fn assert_body_refuted(body: &str, cause: &str) {
    assert_refuted(&kernel("A[0] += w[0] * w[1];"), &kernel(body), None, cause);
}

#[test]
fn a_harmless_rewrite_is_proved() {
    let finding = verdict(
        &kernel("A[0] += w[0] * w[1];"),
        &kernel("double t = w[1]; A[0] = t * w[0] + A[0];"),
        None,
    )
    .unwrap();
    assert_eq!(finding.verdict, Verdict::Proved);
}

#[test]
fn narrowing() {
    assert_body_refuted("float t = w[0]; A[0] += t * w[1];", "differ");
}

#[test]
fn a_new_divisor_or_call() {
    assert_body_refuted("A[0] += w[0] * w[1] * w[1] / w[1];", "divides by something");
    assert_body_refuted("A[0] += w[0] * w[1] + 0 * log(0.0);", "applies `log`");
}

#[test]
fn memory_that_the_input_does_not_touch() {
    assert_body_refuted("A[0] += w[0] * w[1] + 0 * w[2];", "touches w[0..=2]");
    assert_body_refuted("A[0] += w[0] * w[1]; A[1] += 0;", "A[0..=1]");
    assert_body_refuted(
        "static const double t[2] = {1, 1}; A[0] += w[0] * w[1] * t[entity[0]];",
        "may be null",
    );
    assert_body_refuted(
        "A[0] += w[0] * w[1]; other[0] += 0;",
        "different parts of their outputs",
    );
}

#[test]
fn bad_local_memory() {
    assert_body_refuted(
        "double t[2]; t[0] = w[0]; A[0] += t[0] * w[1] + 0 * t[1];",
        "before",
    );
    assert_body_refuted(
        "double t[2] = {0}; A[0] += w[0] * w[1] + 0 * t[2];",
        "outside 0 to 1",
    );
    assert_body_refuted("static double t; t = w[0]; A[0] += t * w[1];", "static");
}

#[test]
fn a_comment_that_swallows_the_next_line() {
    assert_body_refuted(
        "A[0] += 2 * w[0] * w[1]; // \\\nA[0] -= w[0] * w[1];",
        "differ",
    );
    let trigraph = kernel("A[0] += 2 * w[0] * w[1]; // ??/\nA[0] -= w[0] * w[1];");
    assert!(
        verdict(&kernel("A[0] += w[0] * w[1];"), &trigraph, None)
            .unwrap_err()
            .cause
            .contains("trigraph")
    );
}

#[test]
fn literals_that_one_fixed_prime_would_confuse() {
    assert_body_refuted("A[0] += w[0] * w[1] * 4.336808689942018e-19;", "differ");
}

#[test]
fn vectors_that_assume_alignment_or_the_wrong_processor() {
    let source = corpus("ffcx/mass_q2_nf1");
    let (code, certificate) = optimized(&source, Mode::Fast);
    let refuted = |from, to, cause| {
        assert_refuted(
            &source,
            &changed(&code, from, to),
            Some(&certificate),
            cause,
        )
    };
    refuted(
        "vector_size(32), aligned(8)",
        "vector_size(32), aligned(32)",
        "differs from the first",
    );
    refuted(
        "if (CORTADO_HAS_AVX512)",
        "if (CORTADO_HAS_AVX2)",
        "only avx2",
    );
    refuted(
        "__builtin_cpu_supports(\"avx512f\")",
        "1",
        "differs from the first",
    );
    refuted(
        "CORTADO_PORTABLE static",
        "CORTADO_AVX2 static",
        "only portable",
    );
}

#[test]
fn a_changed_helper_that_no_kernel_calls_any_more() {
    let source = corpus("faults/orphaned_helper");
    let (code, certificate) = optimized(&source, Mode::Fast);
    assert_eq!(
        verdict(&source, &code, Some(&certificate)).unwrap().verdict,
        Verdict::Proved
    );
    assert_refuted(
        &source,
        &changed(&code, "+= scale", "-= scale"),
        Some(&certificate),
        "differs from the first",
    );
}
