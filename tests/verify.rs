//! `verify` as people and CI use it.

mod common;
use common::{Folder, changed, corpus, optimized, path, verdict};
use cortado::{Mode, Verdict};

const AROUND: &str = "void other(double *A, const double *w) { A[0] += w[0]; }\nstruct integral { void *f; } first = { .f = shared_symbol };\n";

fn certified(name: &str) -> Folder {
    let folder = Folder::with(&[("in.c", corpus(name).as_bytes())]);
    assert_eq!(
        folder
            .run(&["optimize", "in.c", "-o", "out.c", "--mode", "paper"])
            .status,
        0
    );
    folder
}

#[test]
fn stored_certificates_still_verify() {
    for stored in ["corpus", "proofs/examples"] {
        let ran = Folder::with(&[]).run(&["verify", path(stored).to_str().unwrap()]);
        assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn a_flipped_sign_and_an_altered_table_are_refuted_with_both_values() {
    let source = corpus("ffcx/mass_q2_nf1");
    let (code, certificate) = optimized(&source, Mode::Paper);
    let entry = code
        .split("= {\n  ")
        .nth(1)
        .unwrap()
        .split(',')
        .next()
        .unwrap();
    let moved = format!("{:?}", entry.parse::<f64>().unwrap() * (1.0 + 1e-12));
    for wrong in [
        changed(&code, "] += ", "] -= "),
        changed(&code, entry, &moved),
    ] {
        let finding = verdict(&source, &wrong, Some(&certificate)).unwrap();
        assert!(
            finding.verdict == Verdict::Refuted
                && finding.kernel == "mass_q2_nf1"
                && finding.detail.contains("A["),
            "{finding:?}"
        );
    }
    let finding = verdict(
        "void k(double *A, double *w) { A[1] += w[0] + w[1]; }",
        "void k(double *A, double *w) { A[1] += w[0] - w[1]; }",
        None,
    );
    insta::assert_snapshot!("counterexample", finding.unwrap().detail);
}

#[test]
fn comments_and_layout_change_no_verdict_and_all_else_does() {
    let source = corpus("paper/shared_symbol") + AROUND;
    let (code, certificate) = optimized(&source, Mode::Fast);
    let laid_out = |text: &str| text.replace(";\n", " /* ; */ ;\n\n\t");
    assert_eq!(
        verdict(&laid_out(&source), &laid_out(&code), Some(&certificate))
            .unwrap()
            .verdict,
        Verdict::Proved
    );
    for wrong in [
        format!("#define double float\n{code}"),
        format!("#pragma GCC optimize(\"fast-math\")\n{code}"),
        changed(&code, ".f = shared_symbol", ".f = other"),
        changed(
            &code,
            "void other(double *A, const double *w)",
            "int other(double *A, const double *w)",
        ),
        format!("{code}void third(double *A) {{ A[0] += 1; }}"),
        format!("{code}static const double cortado_unused[1] = {{0}};"),
    ] {
        assert_eq!(
            verdict(&source, &wrong, Some(&certificate))
                .unwrap()
                .verdict,
            Verdict::Refuted
        );
    }
}

#[test]
fn a_tolerance_is_never_called_a_proof() {
    let source = corpus("paper/reduction");
    let folder = Folder::with(&[
        ("a.c", source.as_bytes()),
        ("b.c", changed(&source, "0.7,", "0.7000000001,").as_bytes()),
    ]);
    let ran = folder.run(&["verify", "a.c", "b.c", "--tolerance", "1e-8"]);
    assert!(
        ran.status == 0 && ran.stdout.contains("not a proof") && !ran.stdout.contains("proved"),
        "{}",
        ran.stdout
    );
    assert_eq!(
        folder
            .run(&["verify", "a.c", "b.c", "--tolerance", "1e-13"])
            .status,
        1
    );
    assert_eq!(folder.run(&["verify", "a.c", "b.c"]).status, 1);
}

#[test]
fn a_directory_gives_json_junit_and_the_worst_status() {
    let folder = certified("paper/reduction");
    assert_eq!(folder.run(&["verify", "."]).status, 0);
    folder.write("out.c", folder.read("out.c").replace("] += ", "] -= "));
    let ran = folder.run(&["verify", ".", "--json", "--junit", "report.xml"]);
    let report: serde_json::Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(
        (
            ran.status,
            report["files"][0]["kernels"][0]["verdict"].as_str()
        ),
        (1, Some("refuted"))
    );
    assert!(
        folder
            .read("report.xml")
            .contains("<failure type=\"refuted\"")
    );
    assert_eq!(Folder::with(&[]).run(&["verify", "."]).status, 2);
}

#[test]
fn a_solver_out_of_budget_is_undecided() {
    let ran = certified("ffcx/mass_q2_nf1").run(&["verify", ".", "--solver-budget", "5"]);
    assert!(
        ran.status == 3 && ran.stdout.contains("undecided"),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_wrong_claim_is_told_apart_from_a_wrong_kernel() {
    let folder = certified("paper/shared_symbol");
    folder.write(
        "out.cert.json",
        changed(
            &folder.read("out.cert.json"),
            "\"cover\":[\"b[i]\"]",
            "\"cover\":[\"c[j]\"]",
        ),
    );
    let ran = folder.run(&["verify", "."]);
    assert!(
        ran.status == 1
            && ran
                .stdout
                .contains("the kernel is proved, but in sharing graph 1 the cover misses"),
        "{}",
        ran.stdout
    );
}

#[test]
fn an_unknown_format_or_rule_is_refused_by_name() {
    for (from, to, named) in [
        ("\"format\":3", "\"format\":99", "format 99"),
        ("\"ring\"", "\"wishful\"", "wishful"),
    ] {
        let folder = certified("paper/shared_symbol");
        folder.write(
            "out.cert.json",
            changed(&folder.read("out.cert.json"), from, to),
        );
        let ran = folder.run(&["verify", "in.c", "out.c", "--certificate", "out.cert.json"]);
        assert!(
            ran.status == 2 && ran.stderr.contains(named) && ran.stderr.contains("out.cert.json"),
            "{}",
            ran.stderr
        );
    }
}

#[test]
fn the_queries_are_written_as_smt_lib() {
    let folder = certified("paper/reduction");
    assert_eq!(folder.run(&["verify", ".", "--emit-smt", "smt"]).status, 0);
    let solver = z3::Solver::new();
    solver.from_string(folder.read("smt/query_00000.smt2"));
    assert_eq!(solver.check(), z3::SatResult::Unsat);
}

#[test]
fn a_vector_statement_reads_all_its_lanes_before_it_writes_one() {
    let kernel = |statement: &str| {
        format!(
            "void k(double *A, const double *w) {{
              double b[5] = {{w[0], w[1], w[2], w[3], w[4]}};
              {statement}
              for (int i = 0; i < 5; ++i) A[i] += b[i];
            }}"
        )
    };
    let in_vectors = |factors: &str| {
        let statement = format!("*(cortado_d4 *)&b[1] += {factors};");
        checker::c::prelude::Prelude::Second.text().to_string() + &kernel(&statement)
    };
    let pairs = [
        ("b[i - 1] * w[5]", "*(cortado_d4 *)&b[0] * w[5]"),
        ("w[i] * b[1]", "*(const cortado_d4 *)&w[1] * b[1]"),
    ];
    for (scalars, vectors) in pairs {
        let loops = ["int i = 4; i > 0; --i", "int i = 1; i < 5; ++i"];
        let verdicts = loops.map(|header| {
            let first = kernel(&format!("for ({header}) b[i] += {scalars};"));
            verdict(&first, &in_vectors(vectors), None).unwrap().verdict
        });
        assert_eq!(verdicts, [Verdict::Proved, Verdict::Refuted]);
    }
}

#[test]
fn a_certificate_is_read_in_the_encodings_that_a_kernel_is() {
    let folder = certified("paper/reduction");
    let text = folder.read("out.cert.json");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{text}");
            let bytes: Vec<u8> = marked.encode_utf16().flat_map(order).collect();
            folder.write("out.cert.json", &bytes);
            let ran = folder.run(&["verify", "."]);
            assert_eq!(ran.status, 0, "{}{}", ran.stdout, ran.stderr);

            folder.write("out.cert.json", &bytes[..bytes.len() - 1]);
            let ran = folder.run(&["verify", "."]);
            let said = ran.stdout + &ran.stderr;
            assert!(
                ran.status == 2 && said.contains("is not valid UTF-16"),
                "{said}"
            );
        }
    }
}

/// While nothing catches Ctrl-C it ends the process, which writes its files only after the last proof.
#[test]
#[cfg(target_os = "linux")]
fn the_solver_never_catches_an_interrupt() {
    const INTERRUPT: u64 = 1 << (2 - 1);
    let folder = Folder::with(&[("in.c", corpus("ffcx/helmholtz_q2_nf2").as_bytes())]);
    let mut child = std::process::Command::new(env!("CARGO_BIN_EXE_cortado"))
        .args(["optimize", "in.c", "-o", "out.c", "--strict"])
        .current_dir(folder.0.path())
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    let mut ever_caught = 0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:"));
        ever_caught |= u64::from_str_radix(caught.unwrap().trim(), 16).unwrap();
    }
    assert!(child.wait().unwrap().success());
    assert_eq!(ever_caught & INTERRUPT, 0);
}
