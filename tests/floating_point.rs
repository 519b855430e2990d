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

/// Words of the reason for which each pair is refused. A false audit, say, would refuse it too.
fn reason(pair: &Path, has_certificate: bool) -> &'static str {
    match pair.file_name().unwrap().to_str().unwrap() {
        "amplified_constant" if has_certificate => "the terms that hold derived constants",
        "mixed_scale_table" if has_certificate => "where its definition gives",
        "amplified_constant" | "dropped_clear" | "mixed_scale_table" | "one_past" => {
            "the results differ"
        }
        "element_counter" => "counts the elements, and is changed",
        "guarded_divisor" | "zero_constant_divisor" => "divides by something",
        "guarded_log" => "applies `log`",
        "hoisted_trap" => "divide an integer by zero",
        "narrow_element_offset" => "the same elements",
        "other_status" => "return different things",
        "redefined_erf" => "another meaning",
        "self_pointer" => "its own declaration",
        "stack" => "on its stack",
        "stale_accumulator" => "read before the loop",
        "unused_facet" => "may have any value",
        "compensation_dropped" | "narrowed_logarithm" => "relies on how an operation rounds",
        "divisor_guard_lost" | "mixed_guard_table" => "`/` is rounded in another way",
        "fabs_fuses" | "zero_sign_edge" => "`?:` is rounded in another way",
        "fused_sums_differ" => "`sqrt` is rounded in another way",
        "idle_truncation" => "`(int)` is rounded in another way",
        "log_pole" => "`log` is rounded in another way",
        "root_of_a_size" => "`pow` is rounded in another way",
        "gap_read" => "takes in w[1]",
        "far_mesh" | "filled_output" | "opposite_sum" | "overwritten_output"
        | "unsampled_branch" => "further apart",
        name => panic!("{name} has no reason listed"),
    }
}

#[track_caller]
fn assert_refuted(finding: &Value, reason: &str) {
    assert_eq!(finding["verdict"], "refuted", "{finding}");
    assert!(
        finding["detail"].as_str().unwrap().contains(reason),
        "{finding}"
    );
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
            assert_refuted(&first_finding(&ran), reason(&pair, flags.len() > 1));
        }
    }
}

#[test]
fn wrong_pairs_outside_the_subset_are_undecided() {
    for pair in pairs("unread") {
        let ran = compare(&pair, &[]);
        assert_eq!(ran.status, 3, "{pair:?}: {}{}", ran.stdout, ran.stderr);
        assert!(ran.stdout.contains(": undecided ("), "{}", ran.stdout);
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
        assert_refuted(&finding, reason(&pair, false));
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
fn a_pole_is_an_edge_where_states_can_rest_on_it() {
    let poles = [
        // Norms, also in disguise.
        ("w[4] / sqrt(S * S + w[3] * w[3])", true),
        ("pow(S * S, -0.25)", true),
        ("log(fabs(S))", true),
        ("1 / (w[3] * S * S)", true),
        ("1 / (w[3] * S * S + w[4] * S * S)", true),
        // Guards of any size and make.
        ("1 / (S + 0.5)", true),
        ("1 / (fabs(S) + w[3] * sqrt(w[4]))", true),
        ("1 / (S * w[3] - w[4] * w[5] + w[6])", true),
        ("1 / (fabs(S * w[3] - w[4] * w[5]) + 100)", true),
        // A field, a determinant, and what stays near 1.
        ("1 / S", false),
        ("1 / (S * w[3] - w[4] * (w[6] + w[7] + w[8]))", false),
        ("1 / (1 + S * S)", false),
        ("log((1 + S) * (1 + 2 * S) - 3 * S * S)", false),
    ];
    for (pole, is_edge) in poles {
        assert_eq!(regrouping_fails_at_an_edge(pole), is_edge, "{pole}");
    }
}

#[test]
fn a_sum_that_a_guarded_divisor_divides_keeps_its_bits() {
    assert!(regrouping_fails_at_an_edge("S / (fabs(w[3]) + 1e-20)"));
    assert!(!regrouping_fails_at_an_edge("S / fabs(w[3])"));
    let quotients = ["(w[0] * w[1] - w[2]) / d", "w[0] * w[1] / d - w[2] / d"];
    let body = |value| format!("double d = w[3] + 1e-20; A[0] += {value};");
    assert!(fails_at_an_edge(quotients.map(body)));
}

#[test]
fn a_dividend_keeps_its_bits_behind_calls_and_factors() {
    for dividend in [
        "3 * S",
        "fabs(S)",
        "sqrt(S * S + w[4] * w[4])",
        "fmax(S, 0)",
    ] {
        let quotient = format!("{dividend} / (fabs(w[3]) + 1e-20)");
        assert!(regrouping_fails_at_an_edge(&quotient), "{quotient}");
    }
}

#[test]
fn a_guard_may_be_data_or_relative() {
    for divisor in [
        "w[3] - w[4] + w[5]",
        "1 - w[3] + w[4]",
        "fabs(w[3] - w[4]) + w[5]",
        "fabs(w[3] - w[4]) + 1e-16 * fabs(w[3])",
        "w[3] - w[4] + 1e-16 * w[3]",
        "fabs(w[3] + w[4] + w[5]) + 1e-14 * fabs(w[6] + w[7] + w[8])",
        "sqrt(w[3] * w[3] + w[4])",
        "(1 - w[3] * w[4]) + (1e-20 - w[5] * w[6])",
        "1 + 1e-15 - w[3]",
    ] {
        let quotient = format!("S / ({divisor})");
        assert!(regrouping_fails_at_an_edge(&quotient), "{quotient}");
    }
}

#[test]
fn atanh_and_log1p_stop_existing() {
    assert!(regrouping_fails_at_an_edge("atanh(S)"));
    assert!(regrouping_fails_at_an_edge("log1p(S)"));
    assert!(!regrouping_fails_at_an_edge("log1p(S * S)"));
}

#[test]
fn a_rounding_constant_counts_across_loops() {
    let rounded = "double t[2]; for (int i = 0; i < 2; i++) t[i] = w[i] + 6755399441055744.0;
        for (int i = 0; i < 2; i++) A[i] += t[i] - 6755399441055744.0;";
    let plain = "for (int i = 0; i < 2; i++) A[i] += w[i];";
    assert!(fails_at_an_edge([rounded, plain].map(String::from)));
}

#[test]
fn a_compensation_counts_across_loops() {
    let compensated = "double t[2];
        for (int i = 0; i < 2; i++) t[i] = w[i] + w[2 + i];
        for (int i = 0; i < 2; i++) A[i] += w[4] - ((t[i] - w[i]) - w[2 + i]);";
    let plain = "for (int i = 0; i < 2; i++) A[i] += w[4];";
    assert!(fails_at_an_edge([compensated, plain].map(String::from)));
}

#[test]
fn zero_times_a_product_may_be_a_nan() {
    let choice = |test: &str| format!("A[0] += {test} > 0 ? w[4] * w[2] : w[3];");
    assert!(fails_at_an_edge([
        choice("0 * (w[2] * w[3]) + w[4]"),
        choice("w[4]")
    ]));
    assert!(!fails_at_an_edge([
        choice("0 * w[4] + w[4]"),
        choice("w[4]")
    ]));
}

#[test]
fn a_certificate_is_held_to_the_claim_of_its_format() {
    let source = std::fs::read_to_string(path("corpus/hazards/guard_of_a_millionth/in.c")).unwrap();
    let folder = certified(&source);
    let fused = folder.read("out.c").replace("CORTADO_ROUNDED(v_", "(v_");
    folder.write("out.c", fused);
    let finding = || first_finding(&folder.run(&["verify", ".", "--json"]));
    assert_eq!(finding()["failed"], "edges");

    let older = changed(
        &folder.read("out.cert.json"),
        "\"format\":3",
        "\"format\":2",
    );
    folder.write("out.cert.json", older);
    assert_eq!(finding()["verdict"], "proved");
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
