//! What the checker makes of the macros that work on whole vectors.

mod common;
use common::{changed, optimized, verdict};
use cortado::{Mode, Verdict};

fn kernel(value: &str) -> String {
    let body = format!("for (int i = 0; i < 8; ++i) A[i] += {value};");
    format!("#include <math.h>\nvoid k(double *A, const double *x, const double *y) {{ {body} }}\n")
}

/// The verdict on the output for `value`, once `from` has become `to` in it.
fn after_change(value: &str, from: &str, to: &str) -> Verdict {
    let source = kernel(value);
    let (code, certificate) = optimized(&source, Mode::Fast);
    let start = code.find("CORTADO_AVX2 static").unwrap();
    let code = code[..start].to_string() + &changed(&code[start..], from, to);
    let finding = verdict(&source, &code, Some(&certificate));
    finding.unwrap().verdict
}

#[test]
fn another_function_or_exponent_is_refuted() {
    let sine = "__builtin_sin, _ZGVdN4v_sin";
    assert_eq!(after_change("sin(x[i])", sine, sine), Verdict::Proved);
    for (value, from, to) in [
        ("sin(x[i])", sine, "__builtin_cos, _ZGVdN4v_cos"),
        ("pow(x[i], 3)", ", 3.0)", ", 4.0)"),
        ("pow(x[i], 1.5)", ", 1.5)", ", -1.5)"),
        ("x[i] < y[i] ? 1 : x[i]", "TEST(<,", "TEST(<=,"),
        ("fmax(x[i], y[i])", "EXTREME(<,", "EXTREME(>,"),
        ("x[i] > 0 && x[i] < 2 ? 1 : x[i]", "JOIN(&,", "JOIN(|,"),
    ] {
        assert_eq!(after_change(value, from, to), Verdict::Refuted, "{to}");
    }
}

#[test]
fn a_macro_that_would_do_something_else_is_not_read() {
    let shared = "pow(x[i], 1.25) + pow(x[i], 3.25)";
    for (value, from, to) in [
        // The symbol that runs is not the function that is named, or is for other lanes or another processor.
        ("sin(x[i])", "_ZGVdN4v_sin", "_ZGVdN4v_cos"),
        ("sin(x[i])", "_ZGVdN4v_sin", "_ZGVbN2v_sin"),
        ("sin(x[i])", "_ZGVdN4v_sin", "_ZGVeN4v_sin"),
        ("tanh(x[i])", "CORTADO_GLIBC_35", "CORTADO_GLIBC_22"),
        // The product has only so many factors, and no root.
        ("pow(x[i], 3) + pow(x[i], 16)", ", 3.0)", ", 16.0)"),
        ("pow(x[i], 3) + pow(x[i], 3.3)", ", 3.0)", ", 3.3)"),
        // The parts miss the exponent, or meet as zero times infinity.
        (shared, "1.25, 2.0, 3.25", "1.25, 1.0, 3.25"),
        (shared, "1.25, 2.0, 3.25", "1.2500000001, 2.0, 3.25"),
        (shared, "1.25, 2.0, 3.25", "-0.75, 4.0, 3.25"),
    ] {
        assert_ne!(after_change(value, from, to), Verdict::Proved, "{to}");
    }
}

#[test]
fn a_loose_result_may_reach_a_guarded_divisor_only_if_nothing_cancels() {
    let sum = "1 / (pow(x[i], 1.5) + pow(y[i], 2.5) + 1e-20)";
    assert!(
        optimized(&kernel(sum), Mode::Fast)
            .0
            .contains("ROOT_POWER(CORTADO_X86")
    );

    let (value, exact) = (
        "1 / (pow(x[i], 4) - pow(y[i], 4) + 1e-20)",
        "CORTADO_ROUNDED(pow(",
    );
    let loose = "CORTADO_ROUNDED(CORTADO_POWER(double, ";
    assert_eq!(after_change(value, exact, loose), Verdict::Refuted);
}

#[test]
fn a_loose_result_may_not_reach_an_edge() {
    let (value, exact) = ("floor(pow(x[i], 3))", "CORTADO_ROUNDED(pow(");
    assert_eq!(after_change(value, exact, exact), Verdict::Proved);
    let loose = "CORTADO_ROUNDED(CORTADO_POWER(double, ";
    assert_eq!(after_change(value, exact, loose), Verdict::Refuted);
}

mod steps {
    use cortado::{Options, Verdict, VerifyOptions, optimize, verify};
    use serde_json::{Value, json};

    const SOURCE: &[u8] = b"#include <math.h>
void kernel(double *A, const double *w) {
    for (int i = 0; i < 8; ++i)
        A[i] += pow(w[i], 3) + pow(w[i + 8], 0.7) + pow(w[i + 8], 1.7) + exp(sin(w[i + 16]));
}";

    /// The verdict and its reason, once `change` has been made to the certificate and to its last step's calls.
    fn verdict_after(change: impl Fn(&mut Value, &mut Value)) -> (Verdict, String) {
        let optimized = optimize(SOURCE, &Options::default()).unwrap();
        let mut certificate: Value = serde_json::from_str(&optimized.certificate("", "")).unwrap();
        let steps = certificate["kernels"][0]["proof"]["steps"]
            .as_array()
            .unwrap();
        let place = format!("/kernels/0/proof/steps/{}/change/loosen", steps.len() - 1);
        let mut calls = certificate.pointer(&place).unwrap().clone();
        change(&mut certificate, &mut calls);
        *certificate.pointer_mut(&place).unwrap() = calls;

        let text = certificate.to_string();
        let options = VerifyOptions::default();
        let findings = verify(SOURCE, optimized.code(), Some(text.as_bytes()), &options).unwrap();
        (findings[0].verdict, findings[0].detail.clone())
    }

    #[test]
    fn each_loose_call_is_named_with_its_way() {
        let (verdict, detail) = verdict_after(|_, calls| {
            let calls = calls.as_array().unwrap().iter();
            let mut ways: Vec<String> = calls.map(|call| call[1].to_string()).collect();
            ways.sort();
            let expected = r#""library" "library" "library" "power" {"shared_power":0.7}"#;
            assert_eq!(ways.join(" "), expected);
        });
        assert_eq!(verdict, Verdict::Proved, "{detail}");
    }

    #[test]
    fn a_wrong_way_or_a_node_that_is_no_call_is_refused() {
        for wrong_way in [true, false] {
            let (verdict, detail) = verdict_after(|_, calls| match wrong_way {
                true => calls[0][1] = json!("root_power"),
                false => calls[0] = json!([0, "library"]),
            });
            assert_eq!(verdict, Verdict::Refuted);
            assert!(detail.contains("may be loosened"), "{detail}");
        }
    }

    #[test]
    fn a_call_that_the_step_leaves_out_is_a_wrong_claim() {
        let (verdict, detail) = verdict_after(|_, calls| _ = calls.as_array_mut().unwrap().pop());
        assert_eq!(verdict, Verdict::WrongClaim, "{detail}");
    }
}
