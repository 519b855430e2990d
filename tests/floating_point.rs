//! What a proof over the reals leaves out: guards, edges and accuracy.

mod common;
use common::{Folder, Ran, changed, corpus, optimized, path};
use cortado::Mode;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// The folders of tests/pairs/`kind`. Each holds in.c and out.c, and some a certificate of format 1.
fn pairs(kind: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(path("tests/pairs").join(kind)).unwrap();
    entries.map(|entry| entry.unwrap().path()).collect()
}

fn compare(pair: &Path, flags: &[&str]) -> Ran {
    let [first, second] = ["in.c", "out.c"].map(|name| pair.join(name));
    let files = ["verify", first.to_str().unwrap(), second.to_str().unwrap()];
    Folder::with(&[]).run(&[&files[..], flags].concat())
}

fn first_finding(ran: &Ran) -> Value {
    serde_json::from_str::<Value>(&ran.stdout).unwrap()["files"][0]["kernels"][0].clone()
}

fn certified(source: &str) -> Folder {
    let (code, certificate) = optimized(source, Mode::Fast);
    Folder::with(&[
        ("in.c", source.as_bytes()),
        ("out.c", code.as_bytes()),
        ("out.cert.json", certificate.as_bytes()),
    ])
}

#[test]
fn wrong_pairs_are_refuted_with_their_certificates_and_without() {
    for pair in pairs("wrong") {
        let certificate = pair.join("out.cert.json");
        let with_certificate = ["--json", "--certificate", certificate.to_str().unwrap()];
        let lengths = if certificate.exists() { 2 } else { 1 };
        for flags in [&with_certificate[..1], &with_certificate]
            .iter()
            .take(lengths)
        {
            let ran = compare(&pair, flags);
            assert_eq!(ran.status, 1, "{pair:?}: {}{}", ran.stdout, ran.stderr);
            assert_eq!(first_finding(&ran)["verdict"], "refuted", "{pair:?}");
        }
    }
}

#[test]
fn wrong_pairs_outside_the_subset_are_undecided() {
    for pair in pairs("unread") {
        let ran = compare(&pair, &[]);
        assert_eq!(ran.status, 3, "{pair:?}: {}{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn inaccurate_pairs_hold_over_the_reals_only() {
    for pair in pairs("inaccurate") {
        let ran = compare(&pair, &[]);
        assert_eq!(ran.status, 0, "{pair:?}: {}", ran.stdout);
        assert!(ran.stdout.contains("proved over the reals"), "{pair:?}");

        let ran = compare(&pair, &["--floating-point", "--json"]);
        assert_eq!(ran.status, 1, "{pair:?}: {}", ran.stdout);
        // Other bits at an edge are refused even where no input is found that shows them.
        let finding = first_finding(&ran);
        let shown = &finding["counterexample"];
        if finding["failed"] == "edges" && shown.is_null() {
            continue;
        }
        assert!(shown["inputs"].is_object(), "{pair:?}: {}", ran.stdout);
        assert_ne!(shown["first"], shown["second"], "{pair:?}");
    }
}

#[test]
fn an_edge_must_be_given_the_same_bits() {
    let kernel = |argument: &str| {
        format!(
            "#include <math.h>\nvoid k(double *A, const double *w) {{ A[0] += sqrt({argument}); }}\n"
        )
    };
    let first = kernel("(w[0] + w[1]) - w[2]");
    for (argument, status) in [("(w[1] + w[0]) - w[2]", 0), ("w[0] + (w[1] - w[2])", 1)] {
        let folder = Folder::with(&[
            ("a.c", first.as_bytes()),
            ("b.c", kernel(argument).as_bytes()),
        ]);
        assert_eq!(folder.run(&["verify", "a.c", "b.c"]).status, 0);
        let ran = folder.run(&["verify", "a.c", "b.c", "--floating-point", "--json"]);
        assert_eq!(ran.status, status, "{}", ran.stdout);
        assert_eq!(first_finding(&ran)["failed"] == "edges", status == 1);
    }
}

#[test]
fn a_cube_root_has_an_edge_at_zero() {
    let kernel = |argument: &str| {
        format!(
            "#include <math.h>\nvoid k(double *A, const double *w) {{ A[0] += cbrt({argument}); }}\n"
        )
    };
    let [first, second] = ["(w[0] + w[1]) - w[2]", "w[0] + (w[1] - w[2])"].map(kernel);
    let folder = Folder::with(&[("a.c", first.as_bytes()), ("b.c", second.as_bytes())]);
    let ran = folder.run(&["verify", "a.c", "b.c", "--floating-point", "--json"]);
    assert_eq!(first_finding(&ran)["failed"], "edges");
}

#[test]
fn only_a_gentle_root_of_what_keeps_its_sign_is_no_edge() {
    let roots = [
        ("sqrt(S * S + w[3] * w[3])", false),
        ("pow(fabs(S), 1.5)", false),
        ("sqrt(1 + S * S)", false),
        ("pow(1 + S * S, 0.25)", true),
        ("sqrt(1e30 * fabs(S) + 1)", true),
        ("pow(1 / (1 + 1 / fabs(S)), 0.1)", true),
        ("pow(fabs(w[3]), S)", true),
        ("sqrt(fabs(S))", true),
        ("cbrt(S * S)", true),
        ("sqrt(sqrt(S * S + w[3] * w[3]))", true),
        ("pow(1e-30 + S * S, 0.25)", true),
    ];
    for (root, is_edge) in roots {
        assert_eq!(regrouping_fails_at_an_edge(root), is_edge, "{root}");
    }
}

#[test]
fn a_guard_holds_through_what_is_made_of_it() {
    for guarded in [
        "S / (2 * (fabs(S) + 1e-30))",
        "S / (1e-30 + fabs(S) + w[3] * w[3])",
        "log(pow(fabs(S) + 1e-30, 1.5))",
        "S / fmin(fabs(S) + 1e-30, 1.0)",
        "S / tanh(fabs(S) + 1e-30)",
        "S / (w[3] > 0 ? fabs(S) + 1e-30 : 1.0)",
        "S / hypot(S, 1e-30)",
    ] {
        assert!(regrouping_fails_at_an_edge(guarded), "{guarded}");
    }
}

#[test]
fn a_value_less_itself_may_be_a_nan() {
    let choice = |test: &str| format!("double x = w[4] * w[4]; A[0] += {test} > 0 ? w[2] : w[3];");
    assert!(fails_at_an_edge([choice("x - x + w[4]"), choice("w[4]")]));
    assert!(fails_at_an_edge([choice("w[4]"), choice("x - x + w[4]")]));
}

/// `value` holds a sum `S`, which the two kernels group differently.
fn regrouping_fails_at_an_edge(value: &str) -> bool {
    let sums = ["(w[0] + w[1]) - w[2]", "w[0] + (w[1] - w[2])"];
    fails_at_an_edge(sums.map(|sum| format!("double S = {sum}; A[0] += {value};")))
}

/// A pair that does not fail there must be proved.
fn fails_at_an_edge(bodies: [String; 2]) -> bool {
    let [first, second] = bodies.map(|body| {
        format!("#include <math.h>\nvoid k(double *A, const double *w) {{ {body} }}\n")
    });
    let folder = Folder::with(&[("a.c", first.as_bytes()), ("b.c", second.as_bytes())]);
    let ran = folder.run(&["verify", "a.c", "b.c", "--floating-point", "--json"]);
    let fails = first_finding(&ran)["failed"] == "edges";
    assert_eq!(ran.status, i32::from(fails), "{}", ran.stdout);
    fails
}

#[test]
fn the_entries_between_those_of_the_tensor_are_left_alone() {
    let kernel = |extra: &str| {
        let body =
            format!("for (int i = 0; i < 8; ++i) A[2 * i] += w[0] * w[1] * w[i + 2]; {extra}");
        format!("void k(double *A, const double *w) {{ {body} }}\n")
    };
    let folder = certified(&kernel(""));
    folder.write("gap.c", kernel("A[1] += 0.0;"));
    let ran = folder.run(&["verify", "in.c", "gap.c", "--floating-point"]);
    assert_eq!(ran.status, 1, "{}", ran.stdout);
    assert!(ran.stdout.contains("writes A[1]"), "{}", ran.stdout);
}

#[test]
fn the_verdict_says_how_each_part_was_shown() {
    let ran = certified(&corpus("ffcx/conditionals")).run(&["verify", ".", "--json"]);
    let claim = &first_finding(&ran)["claim"];
    let methods = |part: &str| -> Vec<Value> {
        let methods = claim[part].as_array().unwrap().iter();
        methods.map(|method| method["by"].clone()).collect()
    };
    assert_eq!(claim["scope"], "floating_point");
    assert_eq!(methods("equality"), ["z3", "exact_random_evaluation"]);
    assert_eq!(methods("edges"), ["exact_random_evaluation"]);
    assert_eq!(methods("accuracy"), ["tested"]);
}

#[test]
fn a_certificate_with_no_steps_accounts_for_nothing() {
    let folder = certified(&corpus("paper/shared_symbol"));
    let share = || first_finding(&folder.run(&["verify", ".", "--json"]))["share_by_steps"].clone();
    assert_eq!(share(), 1.0);

    let mut certificate: Value = serde_json::from_str(&folder.read("out.cert.json")).unwrap();
    certificate["kernels"][0]["proof"]["steps"] = json!([]);
    folder.write("out.cert.json", certificate.to_string());
    assert_eq!(share(), 0.0);
}

#[test]
fn an_optimized_file_whose_certificate_is_lost_fails() {
    let folder = certified(&corpus("paper/reduction"));
    folder.write("lost.c", folder.read("out.c"));
    let ran = folder.run(&["verify", "."]);
    assert_eq!(ran.status, 2);
    assert!(ran.stderr.contains("lost.c"), "{}", ran.stderr);
}

#[test]
fn a_pragma_stays_with_its_kernel() {
    let pragma = "#ifdef _OPENMP\n#pragma omp declare simd\n#endif\n";
    let source = changed(
        &corpus("paper/shared_symbol"),
        "void ",
        &format!("{pragma}void "),
    );
    let folder = certified(&source);
    let code = folder.read("out.c");
    assert!(
        code.contains(&format!("{pragma}void shared_symbol")),
        "{code}"
    );

    folder.write("out.c", format!("{pragma}{}", changed(&code, pragma, "")));
    assert_eq!(folder.run(&["verify", "."]).status, 1);
}

#[test]
fn a_bare_pair_says_what_it_left_out() {
    let source = corpus("paper/shared_symbol");
    let folder = certified(&source);
    let ran = folder.run(&["verify", "in.c", "out.c"]);
    assert!(
        ran.stdout.contains("--certificate out.cert.json"),
        "{}",
        ran.stdout
    );

    folder.write("more.c", changed(&source, "void ", "int extra = 1;\nvoid "));
    let ran = folder.run(&["verify", "in.c", "more.c"]);
    assert!(
        ran.stdout.contains("more.c: not compared"),
        "{}",
        ran.stdout
    );
}
