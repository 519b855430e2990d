//! Files as people save them, and files that are hostile or broken.

mod common;
use common::{Folder, corpus};

fn kernel(body: &str) -> String {
    format!("void k(double *A, const double *w) {{\n{body}\n}}\n")
}

/// What the optimizer adds to a file, which must not depend on how that file was saved.
fn generated(bytes: &[u8]) -> String {
    let folder = Folder::with(&[("a file.c", bytes)]);
    let ran = folder.run(&["optimize", "a file.c", "-o", "the output.c", "--strict"]);
    assert_eq!(
        (ran.status, folder.run(&["verify", "."]).status),
        (0, 0),
        "{}",
        ran.stderr
    );
    let output = folder.read("the output.c");
    output[output.find("#ifndef CORTADO").unwrap()..output.rfind("void temporaries").unwrap()]
        .into()
}

#[test]
fn encodings_and_layouts_give_the_same_kernel() {
    let source = corpus("written/temporaries");
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{source}")
            .encode_utf16()
            .flat_map(order)
            .collect::<Vec<u8>>()
    };
    let saved = [
        source.replace('\n', "\r\n").into_bytes(),
        format!("\u{feff}{source}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        [b"/* caf\xe9 */\n", source.as_bytes()].concat(),
        source.replace("  ", "\t").trim_end().into(),
        source.replace('\n', "\r").into_bytes(),
        source
            .replace(" + ", " +\n      ")
            .replace("0.125", "0.1\\\n25")
            .into_bytes(),
    ];
    let clean = generated(source.as_bytes());
    saved
        .iter()
        .for_each(|bytes| assert_eq!(generated(bytes), clean));
}

#[test]
fn standard_input_is_kept_beside_the_output_so_that_it_verifies() {
    let folder = Folder::with(&[]);
    let input = std::fs::File::open(common::path("corpus/paper/reduction.c")).unwrap();
    assert_eq!(
        folder
            .piped(&["optimize", "-", "-o", "out.c"], input.into())
            .status,
        0
    );
    assert_eq!(folder.run(&["verify", "."]).status, 0);
}

#[test]
fn bad_files_get_file_line_and_cause_and_leave_the_output_alone() {
    let whole = corpus("ffcx/mass_q2_nf1");
    let nested = format!(
        "A[0] += {}w[0]{};",
        "(".repeat(200_000),
        ")".repeat(200_000)
    );
    let doubling = format!(
        "#define D(x) x x\n{}",
        kernel(&format!("{};{}", "D(".repeat(40), ")".repeat(40)))
    );
    let cases: [(Vec<u8>, &str); 16] = [
        (doubling.into(), "macros expand past the limit"),
        (kernel("while (1) {}").into(), "never ends"),
        (Vec::new(), "no kernel"),
        (b"int main(void) { return 0; }".into(), "no kernel"),
        (b"Dear reader, this is no C".into(), "is it C?"),
        ((0..=255).collect(), "binary"),
        (whole[..whole.len() / 2].into(), "the file ends"),
        (kernel("A[0] += * ;").into(), "expected"),
        (kernel(&nested).into(), "limit of 1000 levels"),
        (
            kernel("for (int i = 0; i < 2000000000; ++i) A[0] += w[0];").into(),
            "limit of 1048576 times",
        ),
        (
            kernel("for (int i = 0; i < 5;) A[i] += w[i];").into(),
            "never ends",
        ),
        (
            kernel(
                "for (int i = 0; i < 99000; ++i) for (int j = 0; j < 1000000; ++j) A[i] += w[j];",
            )
            .into(),
            "steps",
        ),
        (
            kernel(&format!("double t{};", "[1]".repeat(200_000))).into(),
            "limit of 1000 levels",
        ),
        (
            kernel("static const double t[][9000000] = {{1}, {2}, {3}};").into(),
            "limit of 16777216 entries",
        ),
        (
            (kernel("A[0] += w[0];") + &";".repeat(2_000_000)).into(),
            "top-level items",
        ),
        (
            kernel("static const double t[2000000000][2] = {{1}}; A[0] += t[0][0];").into(),
            "limit of 16777216 entries",
        ),
    ];
    for (bytes, cause) in cases {
        let folder = Folder::with(&[("in.c", &bytes), ("out.c", b"earlier")]);
        let ran = folder.run(&["optimize", "in.c", "-o", "out.c"]);
        let has_line = ran
            .stderr
            .strip_prefix("error: in.c:")
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        assert!(
            ran.status == 2 && has_line && ran.stderr.contains(cause),
            "{cause}: {}",
            ran.stderr
        );
        assert_eq!(
            (
                folder.read("out.c").as_str(),
                std::fs::read_dir(folder.0.path()).unwrap().count()
            ),
            ("earlier", 2)
        );
    }
}

#[test]
fn kernels_outside_the_subset_are_copied_through_with_the_reason() {
    let squarings = format!("double t = w[0];\n{}A[0] += t;", "t = t * t;\n".repeat(200));
    let cases = [
        (
            kernel("while (w[0] > 0) A[0] += 1;"),
            "line 2: a size or a loop's count depends on data",
        ),
        (kernel("for (;;) A[0] += 1;"), "no condition"),
        (
            kernel("int i = 0; A[i++] += w[i];"),
            "`++` inside this expression",
        ),
        (kernel("w[0]; A[0] += 1;"), "assigns nothing"),
        (
            kernel("static const double h = 0.5, t[] = {h}; A[0] += t[0];"),
            "more than literals",
        ),
        (kernel("A[0] += 1;").replacen(')', ", int)", 1), "no name"),
        (kernel("A[0] *= w[0];"), "more to its output than add"),
        (kernel("if (w[0] > 0) A[0] += 1;"), "only under a condition"),
        (kernel("switch (1) { default: A[0] += 1; }"), "`switch`"),
        (
            kernel("for (int i = 0; i < 3; ++i) { A[i] += 1; if (w[i] < 0) break; }"),
            "goes on here depends on data",
        ),
        (
            kernel("A[0] += 1; return A;").replace("void", "double *"),
            "returns a pointer",
        ),
        (kernel("A[0] += w[0]; k(A, w);"), "`k` is recursive"),
        (
            kernel("#pragma omp parallel for\nfor (int i = 0; i < 3; ++i) A[i] += 1;"),
            "`#pragma omp parallel for` is more than a hint",
        ),
        (
            kernel(
                "double s = 0; for (int i = 0; i < 3; ++i) { if (w[i] < 0) { if (i) break; return; } s += w[i]; } A[0] += s;",
            ),
            "goes on here depends on data",
        ),
        (kernel("A[0] += I * w[0];"), "`I` is unknown"),
        (
            kernel("A[0] = 2 * w[0];") + "int main(void) { double v[1] = {1}; k(v, v); }\n",
            "line 4: this call gives it one array",
        ),
        (
            kernel("for (int i = 0; i < 2000000000; ++i) A[0] += w[0]; return 0;")
                .replace("void", "int"),
            "limit of 1048576 times",
        ),
        (kernel("A[0] += sizeof w;"), "`sizeof` is read only of"),
        (
            format!(
                "static double next(double *x) {{ x[0] += 1; return x[0]; }}\n{}",
                kernel("double t = w[0]; A[0] += t * next(&t);")
            ),
            "in the middle of an expression",
        ),
        (kernel(&squarings), "undecided"),
        (
            format!(
                "#define JOIN(a, b) a ## b\n{}",
                kernel("A[0] += w[JOIN(1, 0)];")
            ),
            "the macro `JOIN`: it pastes",
        ),
        (
            format!(
                "#ifdef BIG\n#define N 8\n#else\n#define N 2\n#endif\n{}",
                kernel("A[0] += w[N];")
            ),
            "the macro `N`",
        ),
        (
            format!("#define on 1\n{}", kernel("A[0] += on * w[0];")),
            "the macro `on`",
        ),
        (
            kernel("#if 0\nA[0] += 1;\n#endif\nA[0] += w[0];"),
            "directive",
        ),
        (
            kernel("A[0] += w[0];").replacen(')', &format!("{})", ", int n".repeat(2000)), 1),
            "1000 parameters",
        ),
        (
            kernel("A[0] += cpow(w[0], w[1]);").replace("double", "double _Complex"),
            "complex exponent",
        ),
        (
            kernel("A[0] += sqrt(w[0]);").replace("double", "double _Complex"),
            "a complex number stands where a real must",
        ),
    ];
    for (source, reason) in cases {
        let folder = Folder::with(&[("in.c", source.as_bytes())]);
        let ran = folder.run(&["optimize", "in.c", "-o", "out.c"]);
        assert!(
            ran.status == 0 && ran.stdout.contains("unchanged") && ran.stdout.contains(reason),
            "{}{}",
            ran.stdout,
            ran.stderr
        );
        assert_eq!(
            (folder.read("out.c"), folder.run(&["verify", "."]).status),
            (source, 0)
        );
        assert_ne!(
            folder
                .run(&["optimize", "in.c", "-o", "strict.c", "--strict"])
                .status,
            0
        );
        assert!(!folder.0.path().join("strict.c").exists());
    }
}

#[test]
fn the_usual_spellings_mean_what_the_plain_one_does() {
    let plain = kernel("for (int i = 0; i < 10; ++i) A[i] += w[i] * w[10];");
    let body = " A[i] += w[i] * w[10];";
    let loops = [
        "for (size_t i = 0; i <= 9; i += 1)",
        "int i; for (i = 0; 10 > i; i++)",
        "for (ssize_t i = 9; 0 <= i; i = i - 1)",
        "for (int i = 0; (i < 10); i++)",
        "for (int i = 0; i + 1 < 11 && i < 20; i++)",
        "int i = 0; for (; i != 10; i++)",
        "int i, left; for (i = 0, left = 10; left; i++, left--)",
    ];
    let others = [
        plain.replace(
            "double *A, const double *w",
            "double A[restrict 10], const double w[static const 11]",
        ),
        plain
            .replace("const double *w", "const double *λ")
            .replace("w[", "λ["),
        plain
            .replace("double *A", "double (*A)[10]")
            .replace("A[i]", "A[0][i]"),
        format!(
            "#define N 10\nstatic const int LAST = N;\n{}",
            plain.replace("< 10", "< N").replace("[10]", "[LAST]")
        ),
    ];
    for source in loops
        .map(|header| kernel(&format!("{header}{body}")))
        .into_iter()
        .chain(others)
    {
        let folder = Folder::with(&[("in.c", source.as_bytes()), ("plain.c", plain.as_bytes())]);
        let ran = folder.run(&["optimize", "in.c", "-o", "out.c", "--strict"]);
        assert_eq!(
            (
                ran.status,
                folder.run(&["verify", "plain.c", "out.c"]).status
            ),
            (0, 0),
            "{source}{}",
            ran.stderr
        );
    }
}

#[test]
fn a_driver_that_cannot_be_read_is_named_and_hides_no_kernel() {
    let driver = "int run(double *A, const double *w) { k(A, w); return puts(\"done\"); }\n";
    let source = format!("static {}{driver}", kernel("A[0] += w[0];"));
    let optimized = cortado::optimize(source.as_bytes(), &cortado::Options::default()).unwrap();
    let [kernel, driver] = &optimized.kernels()[..] else {
        panic!("{:?}", optimized.kernels())
    };
    assert!(kernel.unchanged.is_none() && driver.unchanged.as_ref().unwrap().contains("`puts`"));
}

#[test]
fn a_certificate_of_format_1_knows_only_void_kernels() {
    let source = kernel("A[0] += w[0];");
    let (code, certificate) = common::optimized(&source, cortado::Mode::Licm);
    let certificate = common::changed(&certificate, "\"format\":3", "\"format\":1");
    let other = "int other(double *A) { A[0] += 1; return 0; }\n";
    let verdict = |other_after: &str| {
        let (first, second) = (format!("{source}{other}"), format!("{code}{other_after}"));
        common::verdict(&first, &second, Some(&certificate))
            .unwrap()
            .verdict
    };
    assert_eq!(verdict(other), cortado::Verdict::Proved);
    assert_eq!(
        verdict(&other.replace("+=", "-=")),
        cortado::Verdict::Refuted
    );
}

#[test]
fn loops_that_carry_values_are_followed() {
    for body in [
        "double t = 1; for (int i = 0; i < 5; ++i) { t = t * w[i]; A[i] += t; }",
        "for (int i = 0; i < 5; ++i) for (int j = 0; j <= i; ++j) A[5 * i + j] += w[i] * w[j];",
        "double t[6]; t[0] = w[0]; for (int i = 1; i < 6; ++i) t[i] = t[i - 1] + w[i]; for (int i = 5; i >= 0; --i) A[i] += t[5 - i];",
        "static const int at[3] = {4, 0, 2}; for (int i = 0; i < 3; ++i) A[at[i]] += w[i];",
        "double t; for (int i = 0; i < 4; ++i) t = w[i]; for (int i = 0; i < 9; i += 2) A[i] -= t;",
    ] {
        let ran = Folder::with(&[("in.c", kernel(body).as_bytes())])
            .run(&["optimize", "in.c", "-o", "out.c", "--strict"]);
        assert_eq!(ran.status, 0, "{body}: {}", ran.stderr);
    }
}

#[test]
fn thousands_of_loops_that_need_unrolling_are_within_the_limits() {
    let source = kernel(&"for (int i = 0; i < 3; ++i) { A[i % 2] += w[i]; }\n".repeat(3000));
    let ran = Folder::with(&[("in.c", source.as_bytes())])
        .run(&["optimize", "in.c", "-o", "out.c", "--strict"]);
    assert!(
        ran.status == 0 && ran.stdout.contains("9000 →"),
        "{}{}",
        ran.stdout,
        ran.stderr
    );
}

#[test]
fn a_file_is_refused_at_its_first_bad_kernel_before_any_is_optimized() {
    let endless = kernel("for (int i = 0; i < 2 < 6; ++i) A[0] += w[0] + w[1] + w[2] + w[3];");
    let copies = (0..200).map(|number| endless.replace("void k", &format!("void k{number}")));
    let source: String = [kernel("A[0] += w[0];")]
        .into_iter()
        .chain(copies)
        .collect();
    let started = std::sync::atomic::AtomicBool::new(false);
    let outcome = cortado::optimize_with(source.as_bytes(), &cortado::Options::default(), |_| {
        started.store(true, std::sync::atomic::Ordering::Relaxed);
        Ok(())
    });
    let error = outcome.err().unwrap();
    assert!(
        error.line == Some(5) && error.cause.contains("unrolls past the limit"),
        "{error}"
    );
    assert!(!started.into_inner());
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_is_an_error_and_no_crash() {
    let source = kernel(&";".repeat(30_000_000));
    let folder = Folder::with(&[("in.c", source.as_bytes()), ("out.c", b"earlier")]);
    let ran = folder.capped(
        400,
        &["optimize", "in.c", "-o", "out.c"],
        std::process::Stdio::null(),
    );
    assert_eq!((ran.status, folder.read("out.c").as_str()), (2, "earlier"));
    assert_eq!(
        ran.stderr,
        "error: in.c: it needs more memory than this process may use\n"
    );
}

#[test]
fn the_input_is_never_overwritten() {
    let source = corpus("paper/reduction");
    let folder = Folder::with(&[("in.c", source.as_bytes())]);
    std::os::unix::fs::symlink("in.c", folder.0.path().join("link.c")).unwrap();
    for arguments in [
        &["optimize", "in.c", "-o", "./in.c"][..],
        &["optimize", "in.c", "-o", "link.c"],
        &["optimize", "in.c", "-o", "out.c", "--certificate", "in.c"],
        &[
            "optimize",
            "in.c",
            "-o",
            "out.c",
            "--certificate",
            "missing/out.json",
        ],
        &["explain", "in.c", "--html", "in.c"],
    ] {
        assert_eq!(
            (folder.run(arguments).status, folder.read("in.c")),
            (2, source.clone()),
            "{arguments:?}"
        );
        assert!(!folder.0.path().join("out.c").exists());
    }
}

#[test]
fn helpers_that_double_at_each_step_are_refused_in_little_memory() {
    let chain = |first: &str| -> String {
        let helper = |n: usize| {
            let call = format!("f{}(x)", n - 1);
            format!("static double f{n}(double x) {{ return {call} + {call}; }}\n")
        };
        let helpers: String = (1..40).map(helper).collect();
        let kernel = kernel("A[0] += f39(w[0]);");
        format!("static double f0(double x) {{ return {first}; }}\n{helpers}{kernel}")
    };
    let optimize = |source: String| {
        let folder = Folder::with(&[("in.c", source.as_bytes())]);
        let arguments = ["optimize", "in.c", "-o", "out.c"];
        folder.capped(400, &arguments, std::process::Stdio::null())
    };
    let ran = optimize(chain("x * x"));
    assert!(
        ran.status == 2 && ran.stderr.contains("unrolls past the limit"),
        "{}",
        ran.stderr
    );
    // A helper that is outside the subset still only leaves its kernel unchanged.
    let ran = optimize(chain("gamma(x)"));
    assert!(
        ran.status == 0 && ran.stdout.contains("a call to `gamma`"),
        "{}",
        ran.stderr
    );
}

#[test]
fn every_kind_of_nesting_ends_at_the_limit_and_long_runs_do_not() {
    let optimize = |body: String| {
        Folder::with(&[("in.c", kernel(&body).as_bytes())])
            .run(&["optimize", "in.c", "-o", "out.c"])
    };
    let nests = [
        ("A[0] += ", "- ", "w[0];"),
        ("A[0] += ", "(double)", "w[0];"),
        ("A[0] += ", "w[0] ? 1 : ", "2;"),
        ("A[0] += sizeof ", "*", "w;"),
        ("double t; ", "t = ", "1;"),
        ("", "if (w[0] > 1) A[0] += 1; else ", ";"),
        ("", "if (w[0] > 1) ", "return;"),
        ("", "for (int i = 0; i < 1; ++i) ", ";"),
        ("", "do ", ";"),
    ];
    for (first, repeated, last) in nests {
        let ran = optimize(format!("{first}{}{last}", repeated.repeat(100_000)));
        let is_refused = ran.status == 2 && ran.stderr.contains("limit of 1000 levels");
        assert!(is_refused, "{repeated}: {}", ran.stderr);
    }
    let ran = optimize(format!("A[0] += w[{}0];", "1 - 1 + ".repeat(500_000)));
    assert!(
        ran.status == 0 && !ran.stdout.contains("unchanged"),
        "{}",
        ran.stdout
    );
}

/// The parser reads a whole function before lowering starts, and must not speak out of turn.
#[test]
fn the_first_fault_in_the_text_is_the_one_reported() {
    let cases = [
        (
            "A[0] += missing;\nA[0] += * ;",
            "line 2: `missing` is unknown",
        ),
        ("for (int i = 0; i < 3; -i) A[i] += 1;", "assigns nothing"),
        ("Matrix m = 1;", "line 2: `Matrix` is unknown"),
        (
            "A[0] += 1;\nif (w[0] < 0) { puts(\"no\"); return; }",
            "line 3: a call to `puts`",
        ),
        (
            "A[0] += 1;\nif (0) {\ngoto end; }",
            "line 4: `goto` is outside",
        ),
    ];
    for (body, reason) in cases {
        let optimized = cortado::optimize(kernel(body).as_bytes(), &cortado::Options::default());
        let found = optimized.unwrap().kernels()[0].unchanged.clone().unwrap();
        assert!(found.contains(reason), "{found}");
    }
}
