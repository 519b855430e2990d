//! The paper's worked examples, and `explain` on them.

mod common;
use common::{Folder, corpus};
use serde_json::{Value, json};

fn explain(name: &str, flags: &[&str]) -> String {
    let ran = Folder::with(&[("in.c", corpus(name).as_bytes())])
        .run(&[&["explain", "in.c"], flags].concat());
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    ran.stdout
}

fn kernels(name: &str, mode: &str) -> Value {
    serde_json::from_str::<Value>(&explain(name, &["--json", "--mode", mode])).unwrap()["kernels"]
        .take()
}

#[test]
fn the_worked_examples_read_as_reviewed() {
    for (name, mode) in [
        ("shared_symbol", "paper"),
        ("poisson_2d", "quadrature"),
        ("reduction", "paper"),
        ("weighted_mass", "paper"),
    ] {
        insta::assert_snapshot!(name, explain(&format!("paper/{name}"), &["--mode", mode]));
    }
}

#[test]
fn a_shared_symbol_is_factorized() {
    let kernel = &kernels("paper/shared_symbol", "paper")[0];
    assert_eq!(
        kernel["flops"],
        json!({"before": 4 * 30, "after": 5 + 2 * 30})
    );
    assert_eq!(kernel["sharing_graphs"][0]["cover"], json!(["b[i]"]));
}

#[test]
fn poisson_is_within_the_papers_count() {
    let (kernel, (i, j, k)) = (&kernels("paper/poisson_2d", "quadrature")[0], (12, 6, 6));
    assert!(kernel["flops"]["after"].as_u64().unwrap() <= i * (6 * j + 9 * k + 4 * j * k));
    assert_eq!(kernel["monomials"][0]["rho"], 3);
}

#[test]
fn the_reduction_is_pre_evaluated() {
    let kernel = &kernels("paper/reduction", "paper")[0];
    assert!(
        kernel["monomials"]
            .as_array()
            .unwrap()
            .iter()
            .all(|monomial| monomial["pre_evaluated"] == true)
    );
    assert_eq!(kernel["flops"]["after"], 2 * 3);
}

#[test]
fn iota_counts_combinations_with_repetition() {
    let kernels = kernels("paper/weighted_mass", "paper");
    let figures = [0, 1]
        .map(|at| ["rho", "iota"].map(|key| kernels[at]["monomials"][0][key].as_u64().unwrap()));
    assert_eq!(figures, [[1, 3], [1, 6]]);
}

#[test]
fn zero_columns_are_skipped() {
    let kernel = &kernels("written/zero_columns", "quadrature")[0];
    let (points, half) = (3, 4);
    assert_eq!(
        kernel["flops"]["after"],
        points * half * 2 + 2 * half * half * 2 * points
    );
}

#[test]
fn the_answer_names_the_limit_that_would_change_it() {
    let answer = explain(
        "ffcx/mass_q2_nf1",
        &[
            "--mode",
            "paper",
            "--memory-limit",
            "1KiB",
            "--monomial",
            "0",
        ],
    );
    assert!(
        answer
            .contains("was not pre-evaluated: its tables need 8 KiB and the limit is 1 KiB; with --memory-limit 8KiB"),
        "{answer}"
    );
    assert!(
        explain(
            "ffcx/mass_q2_nf1",
            &[
                "--mode",
                "paper",
                "--memory-limit",
                "8KiB",
                "--monomial",
                "0"
            ]
        )
        .contains("It was pre-evaluated")
    );
}

#[test]
fn the_rounding_rule_is_named() {
    assert!(
        explain(
            "ffcx/error_functional",
            &["--mode", "tensor", "--monomial", "0"]
        )
        .contains("rounding rule")
    );
}

#[test]
fn past_sixteen_candidates_the_report_says_what_was_searched() {
    let terms: Vec<String> = (0..17)
        .map(|n| {
            format!(
                "g[{n}] * (w[{}] * B[q][0] + w[{}] * B[q][1])",
                2 * n,
                2 * n + 1
            )
        })
        .collect();
    let entries: Vec<String> = (0..80).map(|n| format!("{}.5", n * n % 37)).collect();
    let source = format!(
        "void k(double *A, const double *w, const double *g) {{ static const double B[40][2] = {{{}}};
         for (int q = 0; q < 40; ++q) for (int i = 0; i < 2; ++i) A[i] += ({}) * B[q][i]; }}",
        entries.join(","),
        terms.join("+")
    );
    let ran = Folder::with(&[("in.c", source.as_bytes())])
        .run(&["explain", "in.c", "--mode", "paper", "--strict"]);
    assert!(
        ran.status == 0
            && ran
                .stdout
                .contains("of the 17 candidates: none, all, and single moves"),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
}

#[test]
fn an_action_keeps_one_copy_of_its_basis_table() {
    let (source, entries) = (corpus("ffcx/mass_action"), 74 * 10);
    assert!(source.contains("[74][10]"));
    let code = common::optimized(&source, cortado::Mode::Fast).0;
    let length: usize = code
        .split("_tables[")
        .nth(1)
        .unwrap()
        .split(']')
        .next()
        .unwrap()
        .parse()
        .unwrap();
    assert!((entries..entries * 3 / 2).contains(&length), "{length}");
}

#[test]
fn a_matrix_too_wide_for_the_stack_is_computed_in_parts() {
    let table = |length: usize| {
        (0..length)
            .map(|n| format!("{}.5", n * n % 1009))
            .collect::<Vec<_>>()
            .join(",")
    };
    let [rows, columns] = [20 * 140, 20 * 1400].map(table);
    let source = format!(
        "void k(double *A, const double *w) {{
         static const double B[2800] = {{{rows}}}, C[28000] = {{{columns}}};
         for (int q = 0; q < 20; ++q) for (int i = 0; i < 140; ++i) for (int j = 0; j < 1400; ++j)
           A[1400 * i + j] += B[140 * q + i] * sqrt(w[q] + C[1400 * q + j]); }}"
    );
    let folder = Folder::with(&[("in.c", source.as_bytes())]);
    let ran = folder.run(&[
        "optimize", "in.c", "-o", "out.c", "--target", "avx2", "--strict",
    ]);
    assert!(
        ran.status == 0 && ran.stdout.contains("proved"),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
}
