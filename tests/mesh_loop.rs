//! `optimize --mesh-loop`, and what `verify` refuses of its output.

mod common;
use common::{Folder, changed, corpus, path, verdict};
use cortado::{Options, Target, Verdict};
use serde_json::Value;
use std::process::Command;

struct Looped {
    source: String,
    code: String,
    certificate: String,
}

impl Looped {
    fn new(source: String, target: Target) -> Looped {
        let mut options = Options::default();
        options.mesh_loop = true;
        options.target = target;
        let optimized = cortado::optimize(source.as_bytes(), &options).unwrap();
        Looped {
            code: String::from_utf8(optimized.code().to_vec()).unwrap(),
            certificate: optimized.certificate("in.c", "out.c"),
            source,
        }
    }

    fn record(&self) -> Value {
        let certificate: Value = serde_json::from_str(&self.certificate).unwrap();
        certificate["kernels"][0]["audit"]["mesh_loop"].clone()
    }

    fn assert_is(&self, code: &str, expected: Verdict, reason: &str) {
        let finding = verdict(&self.source, code, Some(&self.certificate)).unwrap();
        assert!(
            finding.verdict == expected && finding.detail.contains(reason),
            "{finding:?}"
        );
    }

    /// The code with the first `from` after the kernel itself replaced.
    fn with_in_lanes(&self, from: &str, to: &str) -> String {
        let (kernel, rest) = self.code.split_at(self.code.rfind("\n\n\n").unwrap());
        format!("{kernel}{}", changed(rest, from, to))
    }
}

fn helmholtz() -> Looped {
    Looped::new(corpus("ffcx/helmholtz_q1_nf1"), Target::Avx2)
}

#[test]
fn cells_go_into_the_lanes_of_small_kernels_and_are_proved() {
    let names = [
        "ffcx/helmholtz_q1_nf1",
        "ffcx/boundary_flux",
        "ffcx/jump_functional",
        "ffcx/conditionals",
        "ffcx/navier_stokes_residual",
        "tsfc/neohooke_tet_1_spectral",
        "complex/tsfc_helmholtz",
    ];
    let targets = [Target::All, Target::Neon, Target::Portable].into_iter();
    for (name, target) in names.into_iter().zip(targets.cycle()) {
        let looped = Looped::new(corpus(name), target);
        assert_eq!(looped.record()["withdrawn"], Value::Null, "{name}");
        if target == Target::All {
            assert_eq!(looped.record()["lanes"], "across_cells", "{name}");
        }
        looped.assert_is(&looped.code, Verdict::Proved, "");
        let alone = verdict(&looped.source, &looped.code, None).unwrap();
        assert!(!alone.detail.contains("loop over the mesh"), "{alone:?}");
    }
}

#[test]
fn a_lane_that_reads_or_writes_another_is_refused() {
    let looped = helmholtz();
    let faults = [
        (
            "*(const cortado_d4 *)&a_3[4]",
            "*(const cortado_d4 *)&a_3[5]",
        ),
        (
            "*(const cortado_d4 *)&a_3[4]",
            "(cortado_d4){a_3[4], a_3[4], a_3[4], a_3[4]}",
        ),
        (
            "*(const cortado_d4 *)&a_3[4]",
            "(cortado_d4){a_3[4], a_3[5], a_3[7], a_3[6]}",
        ),
        ("*(cortado_d4 *)&a_0[", "a_0[3] += 0; *(cortado_d4 *)&a_0["),
    ];
    for (from, to) in faults {
        let wrong = looped.with_in_lanes(from, to);
        looped.assert_is(&wrong, Verdict::Refuted, "one cell's lane");
    }
}

#[test]
fn a_wrong_value_in_the_lanes_is_refused() {
    let looped = helmholtz();
    let wrong = looped.with_in_lanes("&a_3[4]", "&a_3[8]");
    looped.assert_is(&wrong, Verdict::Refuted, "A[");
}

#[test]
fn a_fault_in_the_last_batch_or_in_an_entry_is_refused() {
    let looped = helmholtz();
    let faults = [
        // The copies that fill the last batch are added too.
        (
            "t = in_fours; t < chunk->count",
            "t = in_fours; t < chunk->padded",
        ),
        // They read past the last cell.
        ("t : chunk->count - 1", "t : chunk->count"),
        ("cortado_sizes[] = {{16, 1}", "cortado_sizes[] = {{15, 1}"),
        ("CORTADO_HAS_AVX2 ? 1 : 0", "1"),
    ];
    for (from, to) in faults {
        let wrong = changed(&looped.code, from, to);
        looped.assert_is(&wrong, Verdict::Refuted, "the loop over the mesh must have");
    }
    let longer = format!("{}\nint more;\n", looped.code);
    looped.assert_is(
        &longer,
        Verdict::Refuted,
        "the loop over the mesh must have",
    );

    // The function has four lanes, and does nothing on a processor without AVX2.
    for (from, to) in [
        ("cortado_avx2 = 4", "cortado_avx2 = 8"),
        ("cortado_portable = 1", "cortado_portable = 4"),
    ] {
        looped.assert_is(&changed(&looped.code, from, to), Verdict::Refuted, "");
    }
}

#[test]
fn a_macro_on_a_pasted_name_is_refused() {
    let looped = helmholtz();
    let start = "#ifndef CORTADO_MESH_1\n";
    let with_macro = format!("#define cortado_compute_double other\n{start}");
    let wrong = changed(&looped.code, start, &with_macro);
    let folder = Folder::with(&[
        ("in.c", looped.source.as_bytes()),
        ("out.c", wrong.as_bytes()),
    ]);
    let ran = folder.run(&["verify", "in.c", "out.c"]);
    assert_eq!(ran.status, 1, "{}{}", ran.stdout, ran.stderr);

    let source = format!("#define cortado_compute_double other\n{}", looped.source);
    folder.write("in.c", source);
    let ran = folder.run(&["optimize", "--mesh-loop", "in.c", "-o", "out.c"]);
    let printed = ran.stdout + &ran.stderr;
    assert!(
        printed.contains("reserved for what cortado adds"),
        "{printed}"
    );
}

#[test]
fn an_audit_cannot_claim_a_loop_that_the_output_lacks() {
    let looped = helmholtz();
    let without = &looped.code[..looped.code.rfind("\n\n\n").unwrap()];
    looped.assert_is(without, Verdict::WrongClaim, "lanes");
}

#[test]
fn what_can_have_no_loop_is_optimized_and_says_why() {
    let by_value = "void k(double *A, const double *w, double h) { A[0] += h * w[0] + h * w[1]; }";
    let macro_in_the_way = "#define lanes 3\nvoid k(double *A, const double *w) { A[0] += w[2] * w[0] + w[2] * w[1]; }";
    let guarded = "#ifndef K_H\n#define K_H\nvoid k(double *A, const double *w) { A[0] += w[2] * w[0] + w[2] * w[1]; }\n#endif\n";
    let cases = [
        (by_value.into(), "no pointer"),
        (macro_in_the_way.into(), "`lanes`"),
        (guarded.into(), "include guard"),
        (helmholtz().code, "already ends with"),
    ];
    for (source, reason) in cases {
        let looped = Looped::new(source, Target::Avx2);
        let record = looped.record();
        let is_unchanged = looped.code == looped.source;
        assert!(
            is_unchanged && reason == "already ends with"
                || record["obstacle"]
                    .as_str()
                    .is_some_and(|words| words.contains(reason)),
            "{record}"
        );
        looped.assert_is(&looped.code, Verdict::Proved, "");
    }
}

fn folder_with_helmholtz() -> Folder {
    let folder = Folder::with(&[("in.c", corpus("ffcx/helmholtz_q1_nf1").as_bytes())]);
    let ran = folder.run(&["optimize", "--mesh-loop", "in.c", "-o", "helmholtz.c"]);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    folder.write("cortado.h", folder.run(&["header"]).stdout);
    folder
}

/// Returns what the program prints to standard output and to standard error.
fn compile_and_run(folder: &Folder, program: &str, flags: &[&str]) -> (String, String) {
    folder.write("main.c", program);
    let compiled = Command::new("gcc")
        .args(["-Wall", "-Werror", "-I.", "main.c", "helmholtz.o", "-lm"])
        .args(flags)
        .current_dir(folder.0.path())
        .output()
        .unwrap();
    assert!(
        compiled.status.success(),
        "{}",
        String::from_utf8_lossy(&compiled.stderr)
    );
    let ran = Command::new(folder.0.path().join("a.out"))
        .output()
        .unwrap();
    [ran.stdout, ran.stderr]
        .map(|bytes| String::from_utf8_lossy(&bytes).into())
        .into()
}

#[test]
fn the_example_assembles_and_a_wrong_size_is_an_error() {
    let folder = folder_with_helmholtz();
    for (compiler, language) in [("g++", "c++"), ("clang", "c"), ("gcc", "c")] {
        let mut command = Command::new(compiler);
        command.args([
            "-O1",
            "-Drestrict=__restrict",
            "-x",
            language,
            "-c",
            "helmholtz.c",
        ]);
        assert!(
            command
                .current_dir(folder.0.path())
                .status()
                .unwrap()
                .success(),
            "{compiler}"
        );
    }
    let example = std::fs::read_to_string(path("examples/mesh_loop.c")).unwrap();
    let (printed, _) = compile_and_run(&folder, &example, &["-fsanitize=address,undefined"]);
    assert_eq!(
        printed,
        "the integral of 1 + x is 1.5000000000\nthe integral of 2 + x is 2.5000000000\n"
    );

    let mistakes = [
        (
            ".size = 3 * POINTS",
            ".size = 3 * POINTS - 1",
            "a field is too short for its map",
        ),
        (
            ".node_count = POINTS",
            ".node_count = POINTS - 1",
            "a map's node is out of range",
        ),
        (
            ".cell_count = CELLS",
            ".cell_count = CELLS - 1",
            "an entity's cell is not in a map",
        ),
        (
            ".per_cell = VERTICES",
            ".per_cell = VERTICES - 1",
            "the kernel touches more of an argument than is given",
        ),
        (
            ".end = CELLS",
            ".end = CELLS + 1",
            "a group names an entity that does not exist",
        ),
        (
            "= starts[POINTS]}",
            "= starts[POINTS] - 1}",
            "the matrix's rows do not fit the map or its entries",
        ),
        (
            ".source = CORTADO_BY_MAP, .components = 1",
            ".source = 7, .components = 1",
            "a field has no known source",
        ),
        (
            ".size = POINTS,",
            ".size = POINTS, .offset = 1L << 61,",
            "a field is for no input of the kernel",
        ),
        (
            ".node_count = POINTS",
            ".node_count = 1L << 62",
            "a count of a map is negative or too large",
        ),
        (
            ".field_count = 2",
            ".field_count = -1",
            "a count of the job is negative or too large",
        ),
        (
            ".node_count = POINTS",
            ".transformation_count = -1, .node_count = POINTS",
            "a count of a map is negative or too large",
        ),
        (
            ".positions = positions",
            ".positions = positions[0][0] ? positions : NULL",
            "the matrix has no room for its positions",
        ),
        // Nothing has filled these positions.
        (
            ".located = CELLS",
            ".are_by_cell = 1, .located = CELLS",
            "the matrix lacks an entry",
        ),
        (
            "[row][column])",
            "[row][column] && column != 7)",
            "the matrix lacks an entry",
        ),
    ];
    for (from, to, error) in mistakes {
        let (printed, complaint) = compile_and_run(&folder, &changed(&example, from, to), &[]);
        assert_eq!(
            (printed, complaint),
            (String::new(), format!("error: {error}\n"))
        );
    }
}

#[test]
fn explain_reports_the_choice_of_lanes() {
    let ran = folder_with_helmholtz().run(&["explain", "helmholtz.cert.json"]);
    let chosen = ran
        .stdout
        .lines()
        .find(|line| line.ends_with("a cell in each lane"));
    assert!(
        chosen.is_some_and(|line| line.contains("chosen")),
        "{}",
        ran.stdout
    );
}
