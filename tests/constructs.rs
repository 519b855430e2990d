//! Each construct of the subset beside what it means, and beside what a careless reader would take it for.

mod common;
use common::{changed, corpus, verdict};
use cortado::{Verdict, VerifyOptions};
use rayon::prelude::*;

const PREAMBLE: &str = "#include <complex.h>
#include <math.h>
#include <string.h>
#define TWICE(x) 2 * x
#define BOTH(f, x, y) f(x) + f(y)
#define t(i) t[i + 1]
enum { FIRST = 2, SECOND, THIRD = SECOND * 2 };
static const double t[2][3] = {{1, 2, 3}, {4, 5, 6}};
static double ramp(double x) { if (x < 0) return 0; x *= 2; return x; }
static float narrow(double x) { return x; }
static int half(double x) { return x / 2; }
static double fill(double *to, double x) { *to = x; return 2 * x; }
";

fn file(ty: &str, body: &str) -> String {
    format!("{PREAMBLE}void k({ty} *A, {ty} *B, const {ty} *w, const int *n) {{\n{body}\n}}\n")
}

fn whole_claim(first: &str, second: &str, certificate: Option<&str>) -> (Verdict, String) {
    let mut options = VerifyOptions::default();
    (options.seed, options.floating_point) = (Some(7), true);
    let certificate = certificate.map(str::as_bytes);
    let findings = cortado::verify(first.as_bytes(), second.as_bytes(), certificate, &options);
    let worst = findings
        .unwrap()
        .into_iter()
        .max_by_key(|finding| finding.verdict);
    worst
        .map(|finding| (finding.verdict, finding.detail))
        .unwrap()
}

fn assert_read_rightly(ty: &str, cases: &[[&str; 3]]) {
    let mistakes = |&[written, right, wrong]: &[&str; 3]| {
        let trials = [
            (written, right, Verdict::Proved),
            (written, wrong, Verdict::Refuted),
            (wrong, written, Verdict::Refuted),
        ];
        let mistake = |(first, second, expected): (&str, &str, Verdict)| {
            let (found, detail) = whole_claim(&file(ty, first), &file(ty, second), None);
            (found != expected).then(|| format!("{first}\n{second}\n{found:?}: {detail}\n"))
        };
        trials.into_iter().filter_map(mistake).collect::<Vec<_>>()
    };
    let mistakes: Vec<String> = cases.par_iter().flat_map(mistakes).collect();
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}

#[test]
#[rustfmt::skip]
fn macros_sizes_and_helpers() {
    assert_read_rightly("double", &[
        ["A[0] += TWICE(w[0] + w[1]);", "A[0] += 2 * w[0] + w[1];", "A[0] += 2 * (w[0] + w[1]);"],
        ["A[0] += BOTH(TWICE, w[0], TWICE(w[1]));", "A[0] += 2 * w[0] + 4 * w[1];", "A[0] += 2 * w[0] + 2 * w[1];"],
        ["A[0] += t(0)[0] * w[0];", "A[0] += 4 * w[0];", "A[0] += w[0];"],
        ["A[0] += (1 << 1 + 1 | 3 & 2 ^ 1) * w[0];", "A[0] += 7 * w[0];", "A[0] += 3 * w[0];"],
        ["A[0] += THIRD * w[0];", "A[0] += 6 * w[0];", "A[0] += 4 * w[0];"],
        ["enum { FIRST = FIRST + 1 }; A[0] += FIRST * w[0];", "A[0] += 3 * w[0];", "A[0] += 2 * w[0];"],
        ["A[0] += sizeof t / sizeof *t * w[0];", "A[0] += 2 * w[0];", "A[0] += 6 * w[0];"],
        ["short s = 1; A[0] += (sizeof s + sizeof(t[0])) * w[0];", "A[0] += 26 * w[0];", "A[0] += 28 * w[0];"],
        ["double x = w[0]; A[0] += ramp(x) + x;", "A[0] += (w[0] < 0 ? 0 : w[0] * 2) + w[0];", "A[0] += 3 * w[0];"],
        ["A[0] += narrow(w[0]);", "A[0] += (float)w[0];", "A[0] += w[0];"],
        ["A[0] += half(w[0]);", "A[0] += (int)(w[0] / 2);", "A[0] += w[0] / 2;"],
        ["double x = 0, y = fill(&x, w[0]); A[0] += x * y;", "A[0] += 2 * w[0] * w[0];", "A[0] += 0 * w[0];"],
    ]);
}

#[test]
#[rustfmt::skip]
fn loops_and_jumps() {
    let [one, two, three] = ["A[0] += w[0];", "A[0] += 2 * w[0];", "A[0] += 3 * w[0];"];
    assert_read_rightly("double", &[
        ["int i = 0; while (i < 3) { i += 2; } A[0] += (i - 1) * w[0];", three, two],
        ["int i = 0; while (i < 4) { A[0] += w[0]; i++; i++; }", two, three],
        ["int j = 0; for (int i = 0; i < 3; ++i) while (j < 1) { A[0] += w[0]; ++j; }", one, three],
        ["int i = 0; while (i < 4) { if (i == 1) { i = 3; continue; } A[0] += w[0]; i++; }", two, three],
        ["int i = 5; do { A[0] += w[0]; } while (i < 3);", one, two],
        ["for (int i = 0; i < 3; ++i) { if (i == 1) break; A[0] += w[0]; }", one, two],
        ["for (int i = 0; i < 3; ++i) { if (i == 1) continue; A[0] += w[0]; }", two, one],
        ["for (int i = 0; i < 3; ++i) for (int j = 0; j < 3; ++j) { A[0] += w[0]; break; }", three, one],
        ["for (int i = 0; i < 3; ++i) { A[0] += w[0]; if (i) return; }", two, three],
        ["int k = 0; A[k++] += w[0]; A[--k] += w[0];", two, one],
        ["int k = 4; for (int i = 0; i < k--; ++i) { A[0] += w[0]; }", two, three],
        ["int k = 3; while (k--) { A[0] += w[0]; }", three, two],
        ["int k = 1; if (0) k = 2; A[0] += k * w[0];", one, two],
        ["A[0] += w[0]; if (0) if (1) A[0] += w[0]; else A[0] += w[0];", one, two],
    ]);
}

#[test]
#[rustfmt::skip]
fn branches_on_data() {
    assert_read_rightly("double", &[
        ["double x = w[0]; if (x) x = 0; else x = 1; A[0] += x;", "A[0] += w[0] ? 0.0 : 1.0;", "A[0] += w[0] ? 1.0 : 0.0;"],
        [
            "double x = w[0], y = w[1]; if (x > 0) x = y; else y = x; A[0] += x - 2 * y;",
            "A[0] += (w[0] > 0 ? w[1] : w[0]) - 2 * (w[0] > 0 ? w[1] : w[0]);",
            "A[0] += (w[0] > 0 ? w[1] : w[0]) - 2 * w[1];",
        ],
        [
            "double x = w[1]; if (w[0] > 0) { x = 2; x += x; } A[0] += x;",
            "double x = w[1]; A[0] += w[0] > 0 ? 4 : x;",
            "double x = w[1]; A[0] += w[0] > 0 ? 2 + x : x;",
        ],
        [
            "int k = 1; if (w[0] > 0) k = 2; A[0] += k * w[0];",
            "A[0] += (w[0] > 0 ? 2 : 1) * w[0];",
            "A[0] += 2 * w[0];",
        ],
        [
            "A[0] += w[0]; if (w[0] > 0) A[0] -= w[1];",
            "A[0] += w[0] + (w[0] > 0 ? -w[1] : 0);",
            "A[0] += w[0] + (w[0] > 0 ? 0 : -w[1]);",
        ],
        [
            "double v[2] = {1, 1}; for (int i = 0; i < 2; ++i) if (w[0] > 0) { v[i] = 2; v[0] = v[1]; } A[0] += v[0];",
            "double c = w[0] > 0 ? 1.0 : 1.0; A[0] += w[0] > 0 ? 2 : c;",
            "A[0] += w[0] > 0 ? 1.0 : 1.0;",
        ],
        ["double x = 1; if (n[0] == 1) x = 2; A[0] += x;", "A[0] += n[0] == 1.0 ? 2.0 : 1.0;", "A[0] += n[0] == 0.0 ? 2.0 : 1.0;"],
    ]);
}

#[test]
fn a_read_keeps_its_if() {
    let guarded = file("double", "A[0] += w[0]; if (w[0] > 0) A[0] += w[1];");
    let hoisted = changed(
        &guarded,
        "if (w[0] > 0) A[0] += w[1];",
        "double x = w[1]; if (w[0] > 0) A[0] += x;",
    );
    assert_eq!(whole_claim(&guarded, &hoisted, None).0, Verdict::Refuted);
}

#[test]
#[rustfmt::skip]
fn outputs() {
    assert_read_rightly("double", &[
        ["memset(A, 0, 3 * sizeof *A); A[1] += w[0];", "A[0] = A[2] = 0; A[1] = w[0];", "A[0] = 0; A[2] += 0; A[1] = w[0];"],
        ["memcpy(A, t, sizeof t[0]);", "A[0] = 1; A[1] = 2; A[2] = 3;", "A[0] = 1; A[1] = 2; A[2] += 3;"],
        ["A[0] += w[0]; B[0] += w[1];", "B[0] += w[1]; A[0] += w[0];", "B[0] += w[0]; A[0] += w[1];"],
        // The second output stands at this offset of the first.
        ["A[0] += w[0]; B[0] += w[1];", "B[0] += w[1]; A[0] += w[0];", "A[0] += w[0]; A[64] += w[1];"],
        ["int k; A[0] = k = w[0];", "A[0] = (int)w[0];", "A[0] = w[0];"],
    ]);
}

#[test]
#[rustfmt::skip]
fn complex_numbers() {
    assert_read_rightly("double complex", &[
        [
            "A[0] += w[0] * conj(w[1]);",
            "A[0] += creal(w[1]) * w[0] - I * cimag(w[1]) * w[0];",
            "A[0] += w[0] * w[1];",
        ],
        ["double complex z = w[0]; z *= z; A[0] += z;", "A[0] += cpow(w[0], 2);", "A[0] += w[0] * conj(w[0]);"],
        [
            "double complex z = w[0]; z = CMPLX(cimag(z), creal(z)); A[0] += z;",
            "A[0] += I * conj(w[0]);",
            "A[0] += (1 + I) * cimag(w[0]);",
        ],
        ["double x = w[0]; A[0] += x;", "A[0] += ((const double *)w)[0];", "A[0] += w[0];"],
        ["A[0] += w[0] ? 1 : I;", "A[0] += w[0] != 0 ? 1 : I;", "A[0] += creal(w[0]) ? 1 : I;"],
        // These three differ only in the bits that a branch cut or a comparison sees.
        ["A[0] += csqrt(1 - w[0]);", "A[0] += csqrt(-w[0] + 1);", "A[0] += csqrt(CMPLX(1, 0) - w[0]);"],
        [
            "A[0] += csqrt(w[0] / w[1]);",
            "double complex z = w[0]; z /= w[1]; A[0] += csqrt(z);",
            "A[0] += csqrt(w[0] * (1 / w[1]));",
        ],
        [
            "A[0] += cimag(cpow(w[0], 2)) > 0;",
            "double complex z = cpow(w[0], 2.0); A[0] += cimag(z) > 0;",
            "A[0] += cimag(w[0] * w[0]) > 0;",
        ],
    ]);
}

#[test]
fn an_early_return_that_means_something_else_is_not_proved() {
    let body = "for (int i = 0; i < 2; ++i) if (w[0] < t[0][i]) return;\nA[0] += w[0];";
    let first = file("double", body);
    let same = changed(&first, "A[0] += w[0];", "A[0] -= -w[0];");
    assert_eq!(
        verdict(&first, &same, None).unwrap().verdict,
        Verdict::Proved
    );
    for (from, to) in [
        ("w[0] < t", "w[0] <= t"),
        ("i < 2", "i < 1"),
        ("{{1, 2", "{{0, 2"),
    ] {
        let finding = verdict(&first, &changed(&same, from, to), None).unwrap();
        assert_eq!(finding.verdict, Verdict::Undecided, "{to}");
    }
}

#[test]
fn damage_to_what_an_output_clears_returns_or_calls_is_caught() {
    let cases: [(&str, &[[&str; 2]]); 2] = [
        (
            "engineers/branches",
            &[
                [
                    "i_1 < 3; ++i_1) {\n    a_0[i_1] = 0.0;",
                    "i_1 < 2; ++i_1) {\n    a_0[i_1] = 0.0;",
                ],
                ["cortado_element = start", "cortado_element = 0"],
                ["  return 1;", "  return 0;"],
                ["if (det <= 0.0)", "if (det < 0.0)"],
            ],
        ),
        (
            "complex/written",
            &[
                ["__real__ csqrt(", "__imag__ csqrt("],
                ["__imag__ CORTADO_QUOTIENT(", "__real__ CORTADO_QUOTIENT("],
                ["__real__ cexp(", "__real__ cexpf("],
                ["double fabs ( double ) ;", "float fabs ( float ) ;"],
            ],
        ),
    ];
    for (name, damages) in cases {
        let source = corpus(name);
        let mut options = cortado::Options::default();
        options.target = cortado::Target::Portable;
        let optimized = cortado::optimize(source.as_bytes(), &options).unwrap();
        let code = String::from_utf8(optimized.code().to_vec()).unwrap();
        let certificate = optimized.certificate("in.c", "out.c");
        let judge = |code: &str| whole_claim(&source, code, Some(&certificate)).0;
        assert_eq!(judge(&code), Verdict::Proved);
        for [from, to] in damages {
            assert_ne!(judge(&changed(&code, from, to)), Verdict::Proved, "{to}");
        }
    }
}

fn unchanged_for(source: &str) -> Option<String> {
    let optimized = cortado::optimize(source.as_bytes(), &Default::default()).unwrap();
    optimized.kernels().last().unwrap().unchanged.clone()
}

#[test]
fn a_status_is_not_taken_from_a_loop_that_may_not_run() {
    let body =
        "int status = -1; for (int e = 0; e < n; ++e) { A[e] += w[e]; status = 0; } return status;";
    let reason = unchanged_for(&format!(
        "int k(int n, double *A, const double *w) {{ {body} }}"
    ));
    assert!(reason.is_some_and(|reason| reason.contains("`status`")));
}

#[test]
fn a_float_holds_only_short_integers() {
    let with = |ty, value| file(ty, &format!("A[0] += ({value}) * w[2] * w[3];"));
    let product = "(int)w[0] * (int)w[1] - 25010000";
    assert!(unchanged_for(&with("float", product)).is_some_and(|reason| reason.contains("digits")));
    assert_eq!(unchanged_for(&with("double", product)), None);
    assert_eq!(unchanged_for(&with("float", "(int)w[0] % 2 * 1.0f")), None);
    assert_eq!(unchanged_for(&with("float", "(w[0] > 1) * 3")), None);
}

#[test]
fn a_complex_quotient_keeps_its_infinity_and_its_digits() {
    let nested = file("double complex", "A[0] += 1 / (1 + 1 / w[0]);");
    let (code, _) = common::optimized(&nested, cortado::Mode::Fast);
    assert!(!code.contains("fabs("), "the outer quotient is a formula");
    assert!(unchanged_for(&file("double complex", "A[0] += w[0] * (1 / (3 + 7 * I));")).is_some());
}

#[test]
fn a_macro_may_have_the_name_of_a_helpers_variable() {
    let body = "for (int i = 0; i < 8; ++i) for (int j = 0; j < 8; ++j) A[8 * i + j] += a_0 * w[i] * w[j];";
    let macros = "#define a_0 0.529\n#define b_0 1\n#define i_1 2\n#define v_2 3\n";
    let source = format!("{macros}void k(double *A, const double *w) {{ {body} }}\n");
    assert_eq!(unchanged_for(&source), None);
}
