//! The audit is true of the kernel that runs, and `verify` holds it to the input.

mod common;
use common::{Folder, corpus, optimized, path, verdict};
use cortado::{Mode, Verdict};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::collections::BTreeSet;

/// A kernel, its output and its certificate.
struct Certified {
    input: String,
    output: String,
    certificate: Value,
}

impl Certified {
    fn new(name: &str, mode: Mode) -> Certified {
        let input = corpus(name);
        let mut options = cortado::Options::default();
        options.mode = mode;
        let result = cortado::optimize(input.as_bytes(), &options).unwrap();
        Certified {
            output: String::from_utf8(result.code().to_vec()).unwrap(),
            certificate: serde_json::from_str(&result.certificate("in.c", "out.c")).unwrap(),
            input,
        }
    }

    fn audit(&self) -> &Value {
        &self.certificate["kernels"][0]["audit"]
    }

    fn with_audit(&self, forge: impl FnOnce(&mut Value)) -> String {
        let mut certificate = self.certificate.clone();
        forge(&mut certificate["kernels"][0]["audit"]);
        certificate.to_string()
    }

    fn finding(&self, forge: impl FnOnce(&mut Value)) -> cortado::Finding {
        verdict(&self.input, &self.output, Some(&self.with_audit(forge))).unwrap()
    }

    fn folder(&self, forge: impl FnOnce(&mut Value)) -> Folder {
        Folder::with(&[
            ("in.c", self.input.as_bytes()),
            ("out.c", self.output.as_bytes()),
            ("out.cert.json", self.with_audit(forge).as_bytes()),
        ])
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// The JSON pointer of each number and truth value under `value`.
fn figures(value: &Value, pointer: String) -> Vec<String> {
    let under = |key: String, inner| figures(inner, format!("{pointer}/{key}"));
    match value {
        Value::Number(_) | Value::Bool(_) => vec![pointer],
        Value::Array(all) => (0..all.len())
            .flat_map(|at| under(at.to_string(), &all[at]))
            .collect(),
        Value::Object(all) => (all.iter())
            .flat_map(|(key, inner)| under(key.clone(), inner))
            .collect(),
        _ => Vec::new(),
    }
}

fn shift(figure: &mut Value, by: i64) {
    *figure = match figure.as_bool() {
        Some(truth) => json!(!truth),
        None => json!(figure.as_i64().unwrap() + by),
    };
}

fn explained(folder: &Folder, arguments: &[&str]) -> Vec<Value> {
    let ran = folder.run(&[&["explain", "--json"], arguments].concat());
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    items(&serde_json::from_str::<Value>(&ran.stdout).unwrap()["kernels"]).to_vec()
}

fn folder_of(name: &str) -> Folder {
    Folder::with(&[("in.c", corpus(name).as_bytes())])
}

fn corpus_names(folders: &[&str]) -> Vec<String> {
    let names = |folder: &&str| {
        let entries = std::fs::read_dir(path(&format!("corpus/{folder}"))).unwrap();
        let stem =
            |path: std::path::PathBuf| format!("{folder}/{}", path.file_stem().unwrap().display());
        entries
            .map(|entry| stem(entry.unwrap().path()))
            .collect::<Vec<_>>()
    };
    folders.iter().flat_map(names).collect()
}

#[test]
fn each_figure_forged_alone_is_a_wrong_claim() {
    for (name, mode) in [
        ("paper/reduction", Mode::Fast),
        ("paper/poisson_2d", Mode::Paper),
        ("paper/shared_symbol", Mode::Quadrature),
        ("paper/reduction", Mode::None),
    ] {
        let certified = Certified::new(name, mode);
        assert_eq!(certified.finding(|_| {}).verdict, Verdict::Proved);
        let mut pointers = figures(certified.audit(), String::new());
        // That the default limit was asked for by name is the user's word, and no figure.
        pointers.retain(|pointer| pointer != "/memory_limit_given");
        assert!(pointers.len() > 20);
        pointers.par_iter().for_each(|pointer| {
            let finding = certified.finding(|audit| shift(audit.pointer_mut(pointer).unwrap(), 1));
            assert_eq!(finding.verdict, Verdict::WrongClaim, "{name} {pointer}");
        });
    }
}

#[test]
fn figures_forged_to_agree_are_a_wrong_claim() {
    fn claim_one_operation(audit: &mut Value) {
        let winner = audit["winner"].as_u64().unwrap() as usize;
        let last = items(&audit["rewrites"]).len() - 1;
        audit["flops"]["after"] = json!(1);
        audit["bipartitions"][winner]["cost"] = json!(1);
        audit["rewrites"][last]["flops"] = json!(1);
    }
    fn lower_theta(audit: &mut Value) {
        shift(&mut audit["monomials"][0]["theta_pre"], -1);
        shift(&mut audit["monomials"][0]["theta"], -1);
    }
    fn raise_the_losers(audit: &mut Value) {
        let loser = 1 - audit["winner"].as_u64().unwrap() as usize;
        shift(&mut audit["bipartitions"][loser]["cost"], 1000);
    }
    fn solve_another_graph(audit: &mut Value) {
        let graph = &mut audit["sharing_graphs"][0];
        graph["edges"] = json!([["x", "y"]]);
        graph["matching"] = json!([["x", "y"]]);
        graph["cover"] = json!(["x"]);
    }
    fn take_the_other_cover(audit: &mut Value) {
        let graph = &mut audit["sharing_graphs"][0];
        graph["cover"] = items(&graph["matching"])
            .iter()
            .map(|edge| edge[1].clone())
            .collect();
    }
    fn blame_a_strategy(audit: &mut Value) {
        audit["mode"] = json!("custom");
    }
    let certified = Certified::new("paper/weighted_mass", Mode::Paper);
    for (forge, named) in [
        (
            claim_one_operation as fn(&mut Value),
            "takes 54 operations, not 1",
        ),
        (lower_theta, "monomials[0].theta"),
        (raise_the_losers, "bipartitions[0].cost is 312, not 1312"),
        (solve_another_graph, "sharing_graphs[0]"),
        (take_the_other_cover, "sharing_graphs[0].cover"),
        (blame_a_strategy, "bipartitions"),
    ] {
        let finding = certified.finding(forge);
        assert_eq!(finding.verdict, Verdict::WrongClaim, "{named}");
        assert!(finding.detail.contains(named), "{}", finding.detail);
    }
}

#[test]
fn an_audit_is_tied_to_the_steps_of_its_proof() {
    // The same counts and the same kernel, by steps in which one pair of operands has changed places.
    let mut certified = Certified::new("paper/shared_symbol", Mode::Paper);
    let nodes = certified.certificate["kernels"][0]["proof"]["nodes"].as_array_mut();
    let product = nodes
        .unwrap()
        .iter_mut()
        .find_map(|node| node.get_mut("mul"));
    product.unwrap().as_array_mut().unwrap().reverse();
    let finding = certified.finding(|_| {});
    assert_eq!(finding.verdict, Verdict::WrongClaim);
    assert!(
        finding.detail.contains("its steps are not those"),
        "{}",
        finding.detail
    );
}

#[test]
fn labels_are_not_checked_and_stay_text() {
    let certified = Certified::new("paper/reduction", Mode::Fast);
    let label = |audit: &mut Value| {
        audit["form"] =
            json!({"name": "<b>flux</b>", "integral_type": "exterior_facet", "subdomains": [4]});
    };
    let folder = certified.folder(label);
    let ran = folder.run(&["explain", "out.cert.json"]);
    assert!(
        ran.status == 0 && ran.stdout.starts_with("<b>flux</b>, ds(4): "),
        "{}",
        ran.stdout
    );
    assert_eq!(
        folder
            .run(&["explain", "out.cert.json", "--html", "page.html"])
            .status,
        0
    );
    let page = folder.read("page.html");
    assert!(page.contains("flux") && !page.contains("<b>flux"));
}

#[test]
fn another_versions_costs_are_on_trust_but_its_counts_are_not() {
    let certified = Certified::new("paper/reduction", Mode::Fast);
    let forged = |pointer: &str| {
        certified.finding(|audit| {
            audit["optimizer"] = json!("0.0.1");
            shift(audit.pointer_mut(pointer).unwrap(), 1);
        })
    };
    let trusting = forged("/monomials/0/rho");
    assert_eq!(trusting.verdict, Verdict::Proved);
    assert!(trusting.detail.contains("on trust"), "{}", trusting.detail);
    assert_eq!(forged("/flops/after").verdict, Verdict::WrongClaim);
}

#[test]
fn a_kernel_that_is_left_unchanged_claims_no_plan() {
    // Eight fields in bases of their own multiply out to 4⁸ terms, which is past the limit of mode `tensor`.
    let field = |n: usize| {
        let term = |k: usize| format!("w[{}] * B{n}[q][{k}]", 4 * n + k);
        format!("({})", [0, 1, 2, 3].map(term).join(" + "))
    };
    let factors: Vec<String> = (0..8).map(field).collect();
    let table = |n: usize| {
        let entry = |at: usize| {
            if at / 4 == at % 4 {
                format!("{}.5", n + 1)
            } else {
                "0.125".into()
            }
        };
        let entries: Vec<String> = (0..16).map(entry).collect();
        format!(
            "static const double B{n}[4][4] = {{{}}};",
            entries.join(",")
        )
    };
    let source = format!(
        "void k(double *A, const double *w) {{ {}
         for (int q = 0; q < 4; ++q) for (int i = 0; i < 4; ++i) A[i] += {} * B0[q][i]; }}",
        (0..8).map(table).collect::<String>(),
        factors.join("*")
    );
    let folder = Folder::with(&[("in.c", source.as_bytes())]);
    assert_eq!(
        folder
            .run(&["optimize", "in.c", "-o", "out.c", "--mode", "tensor"])
            .status,
        0
    );
    let kernel = &explained(&folder, &["out.cert.json"])[0];
    assert_eq!(
        [&kernel["status"], &kernel["verdict"]],
        ["unchanged", "proved"]
    );
    assert_eq!(
        kernel["monomials"][0]["reason"],
        "the kernel was left unchanged"
    );
}

#[test]
fn the_audit_of_a_careful_plan_says_so_and_verifies() {
    let source = "void k(double *A, const double *g) {
        static const double B[40][2] = {1e-160, 2e-160, 3e-160, 1e-160, 5e-160, 7e-160};
        for (int q = 0; q < 40; ++q) for (int i = 0; i < 2; ++i) for (int j = 0; j < 2; ++j)
            A[2 * i + j] += g[0] * B[q][i] * B[q][j]; }";
    let folder = Folder::with(&[("in.c", source.as_bytes())]);
    assert_eq!(
        folder
            .run(&["optimize", "in.c", "-o", "out.c", "--mode", "tensor"])
            .status,
        0
    );
    let kernel = &explained(&folder, &["out.cert.json"])[0];
    assert_eq!([&kernel["care"], &kernel["verdict"]], ["careful", "proved"]);
    let reason = kernel["monomials"][0]["reason"].as_str().unwrap();
    assert!(reason.starts_with("a freer plan was withdrawn"), "{reason}");
}

#[test]
fn a_limit_that_would_not_help_is_not_offered() {
    let flags = [
        "explain",
        "in.c",
        "--memory-limit",
        "100",
        "--monomial",
        "1",
    ];
    let answer = folder_of("ffcx/helmholtz_q2_nf2").run(&flags).stdout;
    assert!(
        answer.contains("was tried, and does not change that"),
        "{answer}"
    );
    assert!(!answer.contains("--memory-limit"), "{answer}");
}

/// The `flags` with those of `advice` in their place.
fn following<'a>(flags: &[&'a str], advice: &'a Value) -> Vec<&'a str> {
    let new: Vec<&str> = items(&advice["flags"])
        .iter()
        .map(|flag| flag.as_str().unwrap())
        .collect();
    let kept = flags.chunks(2).filter(|pair| !new.contains(&pair[0]));
    kept.flatten().chain(&new).copied().collect()
}

#[test]
fn all_advice_on_the_corpus_changes_the_decision() {
    let settings: [&[&str]; 4] = [
        &[],
        &["--memory-limit", "100"],
        &["--mode", "paper", "--memory-limit", "100"],
        &["--mode", "quadrature"],
    ];
    let follow = |name: &String| {
        let (folder, mut followed) = (folder_of(name), BTreeSet::new());
        let run =
            |flags: &[&str]| explained(&folder, &[&["in.c", "--target", "scalar"], flags].concat());
        for flags in settings {
            for (at, kernel) in run(flags).iter().enumerate() {
                for advice in items(&kernel["advice"]) {
                    let then = &run(&following(flags, advice))[at];
                    assert_eq!(
                        then["flops"]["after"], advice["operations"],
                        "{name} {advice}"
                    );
                    for id in items(&advice["pre_evaluates"]) {
                        let id = id.as_u64().unwrap() as usize;
                        let done =
                            [kernel, then].map(|kernel| &kernel["monomials"][id]["pre_evaluated"]);
                        assert_eq!(done, [false, true], "{name} {advice}");
                    }
                    followed.insert(format!("{} {}", kernel["mode"], advice["flags"][0]));
                }
            }
        }
        followed
    };
    let names = corpus_names(&["paper", "written", "ffcx"]);
    let kinds: BTreeSet<String> = names.par_iter().flat_map(follow).collect();
    assert_eq!(kinds.len(), 4, "{kinds:?}");
}

#[test]
fn each_symbol_is_defined_and_each_solved_graph_has_its_step() {
    corpus_names(&["paper", "ffcx"])
        .par_iter()
        .for_each(|name| {
            let certificate = optimized(&corpus(name), Mode::Quadrature).1;
            let certificate: Value = serde_json::from_str(&certificate).unwrap();
            let audit = &certificate["kernels"][0]["audit"];
            let names = items(&audit["symbols"])
                .iter()
                .flat_map(|symbol| [&symbol["name"], &symbol["code"]]);
            let defined: BTreeSet<&str> = names.filter_map(Value::as_str).collect();
            for monomial in items(&audit["monomials"]) {
                let words = monomial["expression"]
                    .as_str()
                    .unwrap()
                    .split(['·', ' ', '(', ')']);
                let is_notation = |word: &str| {
                    ["", "Σq", "+", "…", "more"].contains(&word) || word.parse::<u32>().is_ok()
                };
                for word in words.filter(|word| !is_notation(word)) {
                    assert!(defined.contains(word), "{name}: {word}");
                }
            }
            let is_treated = !audit["monomials"][0]["treatment"].is_null();
            for graph in items(&audit["sharing_graphs"]) {
                assert_eq!(graph["step"].is_u64(), is_treated, "{name}: {graph}");
                for vertex in items(&graph["edges"]).iter().flat_map(items) {
                    assert!(
                        defined.contains(vertex.as_str().unwrap()),
                        "{name}: {vertex}"
                    );
                }
            }
        });
}

#[test]
fn the_default_mode_gives_the_ground_that_decided() {
    let folder = folder_of("ffcx/mass_q2_nf1");
    let answer = |flags: &[&str]| {
        folder
            .run(&[&["explain", "in.c", "--monomial", "0"], flags].concat())
            .stdout
    };
    let by_time = answer(&[]);
    assert!(
        by_time.contains("It was pre-evaluated: the best plan tried with it"),
        "{by_time}"
    );
    let by_memory = answer(&["--memory-limit", "1KiB"]);
    let expected =
        "not pre-evaluated: its tables need 8 KiB and the limit is 1 KiB; with --memory-limit 8KiB";
    assert!(by_memory.contains(expected), "{by_memory}");
}

#[test]
fn explain_checks_a_certificate_before_it_says_proved() {
    let certified = Certified::new("paper/reduction", Mode::Paper);
    let first_line = |folder: &Folder| {
        let ran = folder.run(&["explain", "out.cert.json"]);
        let verdict = ran
            .stdout
            .lines()
            .next()
            .unwrap()
            .rsplit("; ")
            .next()
            .unwrap();
        (ran.status, verdict.to_string())
    };
    let folder = certified.folder(|_| {});
    assert_eq!(first_line(&folder), (0, "proved".into()));
    let forged = certified.folder(|audit| audit["flops"]["after"] = json!(1));
    assert_eq!(first_line(&forged), (1, "wrong claim".into()));
    folder.write("out.c", common::changed(&certified.input, "+=", "-="));
    assert_eq!(first_line(&folder), (1, "refuted".into()));
    std::fs::remove_file(folder.0.path().join("out.c")).unwrap();
    assert_eq!(first_line(&folder), (0, "not checked".into()));
}

#[test]
fn a_flag_that_a_certificate_contradicts_is_not_passed_over() {
    let folder = Certified::new("paper/reduction", Mode::Paper).folder(|_| {});
    let warning = |mode| {
        folder
            .run(&["explain", "out.cert.json", "--mode", mode])
            .stderr
    };
    assert_eq!(warning("paper"), "");
    assert!(warning("fast").contains("--mode has no effect"));
}

#[test]
fn a_certificate_of_the_first_format_is_explained_with_what_it_lacks() {
    let certificate = path("corpus/certified/mass_q2_nf1.cert.json");
    let ran = Folder::with(&[]).run(&["explain", certificate.to_str().unwrap()]);
    assert_eq!(ran.status, 0, "{}", ran.stderr);
    assert!(ran.stdout.lines().next().unwrap().ends_with("; proved"));
    assert!(
        ran.stdout.contains("not checked  this report's costs"),
        "{}",
        ran.stdout
    );
}

#[test]
fn a_folder_is_listed_with_each_verdict_and_each_unreadable_file() {
    let certified = Certified::new("paper/reduction", Mode::Paper);
    let folder = certified.folder(|_| {});
    folder.write(
        "form.json",
        r#"{"name": "L", "integral_type": "cell", "subdomains": [7]}"#,
    );
    let listed = folder.run(&["explain", "."]);
    assert_eq!(listed.status, 0);
    insta::assert_snapshot!("folder", listed.stdout);

    folder.write("damaged.cert.json", "{");
    let damaged = folder.run(&["explain", "."]);
    assert_eq!((damaged.status, &damaged.stdout), (2, &listed.stdout));
    assert!(damaged.stderr.contains("damaged.cert.json"));
    folder.write(
        "forged.cert.json",
        certified.with_audit(|audit| audit["winner"] = json!(99)),
    );
    let forged = folder.run(&["explain", "."]);
    assert!(
        forged.status == 1 && forged.stdout.contains("wrong claim"),
        "{}",
        forged.stdout
    );
    assert_eq!(Folder::with(&[]).run(&["explain", "."]).status, 2);
}

#[test]
fn optimize_prints_json_and_keeps_it_out_of_the_code() {
    let folder = folder_of("paper/reduction");
    let ran = folder.run(&[
        "optimize", "in.c", "-o", "out.c", "--mode", "paper", "--json",
    ]);
    let result: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(result["certificate"], "out.cert.json");
    assert_eq!(result["kernels"][0]["flops"]["after"], 6);

    let piped = folder.run(&["optimize", "in.c", "-o", "-", "--mode", "paper", "--json"]);
    assert_eq!(piped.stdout, folder.read("out.c"));
    assert_eq!(
        serde_json::from_str::<Value>(&piped.stderr).unwrap()["kernels"],
        result["kernels"]
    );
}

#[test]
fn bash_completes_a_flag() {
    let folder = Folder::with(&[]);
    let script = folder.run(&["completions", "bash"]).stdout;
    let ask = "COMP_WORDS=(cortado explain --mem); COMP_CWORD=2; _cortado cortado --mem explain; echo $COMPREPLY";
    let bash = std::process::Command::new("bash")
        .args(["-c", &format!("{script}\n{ask}")])
        .output();
    assert_eq!(bash.unwrap().stdout, b"--memory-limit\n");
}
