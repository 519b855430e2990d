//! Seeded damage to outputs and certificates. `CORTADO_MUTATIONS` sets how many of each are tried.

mod common;
use common::{Folder, corpus, optimized, verdict};
use cortado::{Finding, Mode, Verdict};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::Value;
use std::process::Command;

const KERNELS: [&str; 5] = [
    "mass_q2_nf1",
    "helmholtz_q1_nf1",
    "helmholtz_q2_nf2",
    "convection_jacobian",
    "elasticity_q1_nf0",
];

fn count() -> u64 {
    std::env::var("CORTADO_MUTATIONS").map_or(100, |count| count.parse().unwrap())
}

fn finding(source: &str, code: &str, certificate: &str) -> Finding {
    verdict(source, code, Some(certificate)).unwrap()
}

#[track_caller]
fn assert_stopped(finding: &Finding, verdict: Verdict, reasons: &[&str]) {
    let has_reason = reasons.iter().any(|reason| finding.detail.contains(reason));
    assert!(finding.verdict == verdict && has_reason, "{finding:?}");
}

/// Why a damaged output can be refuted. None of these is about the audit.
const WRONG_OUTPUT: [&str; 6] = [
    "the results differ",
    "second file, line",
    "touches",
    "writes",
    "takes in",
    "divides by something",
];

/// The bits that each variant computes, with its vectors lowered so that any processor runs it.
fn compiled_results(name: &str, code: &str) -> Vec<u8> {
    let code = code
        .replace("if (CORTADO_HAS_AVX512)", "if (variant == 2)")
        .replace("if (CORTADO_HAS_AVX2)", "if (variant == 1)");
    let main = format!(
        "#include <stdio.h>\nstatic int variant;\n{code}\nint main(void) {{ for (; variant < 3; ++variant) {{ double A[400], w[100];
         for (int i = 0; i < 400; ++i) A[i] = 1e-4 * sin(i), w[i % 100] = sin(i * i);
         {name}(A, w, w, w, 0, 0, 0); fwrite(A, sizeof A, 1, stdout); }} }}"
    );
    let folder = Folder::with(&[("main.c", main.as_bytes())]);
    let flags = [
        "-w",
        "-Wno-psabi",
        "-Dtarget(x)=unused",
        "-Doptimize(...)=unused",
        "main.c",
        "-o",
        "main",
        "-lm",
    ];
    assert!(
        Command::new("cc")
            .args(flags)
            .current_dir(folder.0.path())
            .status()
            .unwrap()
            .success()
    );
    Command::new(folder.0.path().join("main"))
        .output()
        .unwrap()
        .stdout
}

fn mutated_line(line: &str, kind: u64, random: &mut ChaCha8Rng) -> Option<String> {
    let is_statement = line.ends_with(';') && line.starts_with("    ");
    let bump = |before: &str, after: char| {
        let (head, rest) = line.rsplit_once(before)?;
        let (number, tail) = rest.split_once(after)?;
        Some(format!(
            "{head}{before}{}{after}{tail}",
            number.parse::<i64>().ok()? + if line.len().is_multiple_of(2) { 1 } else { -1 }
        ))
    };
    match kind {
        0 if is_statement && line.contains(" + ") && !line.contains('[') => {
            Some(line.replacen(" + ", " - ", 1))
        }
        1 if is_statement => bump(" + ", ']').or(bump("[", ']')),
        2 if line.contains("for (") => bump(" < ", ';'),
        3 => {
            let mut entries: Vec<f64> = line
                .strip_suffix(',')?
                .split(',')
                .map(|entry| entry.trim().parse().ok())
                .collect::<Option<_>>()?;
            let at = random.random_range(0..entries.len());
            entries[at] = Some(entries[at] * (1.0 + 1e-12)).filter(|&moved| moved != 0.0)?;
            Some(entries.iter().map(|entry| format!("{entry:?},")).collect())
        }
        4 if is_statement && !line.contains("const") => Some(String::new()),
        5 if line.contains(" += ") => Some(line.replacen(" += ", " = ", 1)),
        _ => None,
    }
}

#[test]
fn no_mutant_of_the_output_that_computes_something_else_is_accepted() {
    let subjects = KERNELS.map(|name| {
        let source = corpus(&format!("ffcx/{name}"));
        let (code, certificate) = optimized(&source, Mode::Fast);
        (
            name,
            source,
            compiled_results(name, &code),
            code,
            certificate,
        )
    });
    let is_harmless = |seed: u64| {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (name, source, expected, code, certificate) = subjects.choose(random).unwrap();
        let mut lines: Vec<String> = code.lines().map(String::from).collect();
        let choices = (seed..).map(|kind| {
            (0..lines.len())
                .filter_map(|at| Some((at, mutated_line(&lines[at], kind % 6, random)?)))
                .collect::<Vec<_>>()
        });
        let (at, line) = { choices }
            .find(|choices| !choices.is_empty())
            .unwrap()
            .choose(random)
            .unwrap()
            .clone();
        lines[at] = line;
        let mutant = lines.join("\n");
        let finding = finding(source, &mutant, certificate);
        let accepted = finding.verdict == Verdict::Proved;
        if !accepted {
            assert_stopped(&finding, Verdict::Refuted, &WRONG_OUTPUT);
        }
        assert!(
            !accepted || compiled_results(name, &mutant) == *expected,
            "seed {seed}: {name}, line {}: {}",
            at + 1,
            lines[at]
        );
        accepted
    };
    let harmless = (0..count())
        .into_par_iter()
        .filter(|&seed| is_harmless(seed))
        .count() as u64;
    println!(
        "{} mutants of the output: {harmless} accepted, each computing the same bits",
        count()
    );
    assert!(harmless < count() / 4);
}

#[test]
fn an_edge_is_refuted_without_any_one_of_its_barriers() {
    const BARRIER: &str = "CORTADO_ROUNDED(v_";
    for name in ["guard_of_a_millionth", "norm_at_rest", "root_of_a_size"] {
        let source = corpus(&format!("hazards/{name}/in"));
        let (code, certificate) = optimized(&source, Mode::Fast);
        // No compiler fuses a quotient, and a product that goes to no sum has nothing to fuse with.
        let is_summed = |&at: &usize| {
            let start = code[..at].rfind('\n').unwrap();
            let line = code[start + 1..].lines().next().unwrap();
            !line.contains(" / ") && (line.contains(" + ") || line.contains(" += "))
        };
        let barriers = code.match_indices(BARRIER).map(|(at, _)| at);
        let barriers: Vec<usize> = barriers.filter(is_summed).collect();
        assert!(!barriers.is_empty(), "{name}");
        let step = barriers.len().div_ceil(count() as usize / 4);
        barriers.par_iter().step_by(step).for_each(|&at| {
            let mutant = format!("{}(v_{}", &code[..at], &code[at + BARRIER.len()..]);
            let reasons = [
                "is rounded in another way",
                "relies on how an operation rounds",
            ];
            assert_stopped(
                &finding(&source, &mutant, &certificate),
                Verdict::Refuted,
                &reasons,
            );
        });
    }
}

fn any<'a>(list: &'a mut Value, random: &mut ChaCha8Rng) -> Option<&'a mut Value> {
    let list = list.as_array_mut().filter(|list| !list.is_empty())?;
    let at = random.random_range(0..list.len());
    list.get_mut(at)
}

/// Each kind of damage makes the argument false. `None` if this certificate has no place for it.
fn damage(kernel: &mut Value, other: &Value, kind: u64, random: &mut ChaCha8Rng) -> Option<()> {
    let steps = kernel["proof"]["steps"].as_array_mut()?;
    let at = random.random_range(0..steps.len() - 1);
    let bump = |number: &mut Value| number.as_u64().map(|value| *number = (value + 1).into());
    match kind {
        0 => drop(steps.remove(at)),
        1 => steps.swap(at, at + 1),
        2 => bump(&mut any(steps[at]["change"].get_mut("replace")?, random)?["right"])?,
        3 => {
            steps[at] = Some(other["proof"]["steps"].as_array()?.choose(random)?.clone())
                .filter(|step| *step != steps[at])?
        }
        4 => kernel["proof"] = other["proof"].clone(),
        5 => {
            let index = any(&mut kernel["proof"]["nodes"], random)?.get("sum")?[0].as_u64()?;
            bump(&mut kernel["proof"]["indices"][index as usize])?
        }
        6 => {
            let values = any(&mut kernel["proof"]["tables"], random)?.get_mut("values")?;
            let largest = values
                .as_array()?
                .iter()
                .filter_map(Value::as_f64)
                .fold(0.0, |largest: f64, value| largest.max(value.abs()));
            let entry = any(values, random).filter(|_| largest > 0.0)?;
            *entry = (entry.as_f64()? + 1e-12 * largest).into();
        }
        7 => drop(
            any(&mut kernel["audit"]["sharing_graphs"], random)?["cover"]
                .as_array_mut()?
                .pop(),
        ),
        8 => bump(&mut any(&mut kernel["audit"]["monomials"], random)?["theta_se"])?,
        _ => {
            let winner = kernel["audit"]["winner"].as_u64()? as usize;
            bump(&mut kernel["audit"]["bipartitions"][winner]["cost"])?
        }
    }
    Some(())
}

/// Why a damaged proof can be refuted.
const FALSE_PROOF: [&str; 4] = ["step ", "is not defined", "out of range", "does not start"];

#[test]
fn no_false_certificate_is_accepted() {
    let subjects = KERNELS.map(|name| {
        let source = corpus(&format!("ffcx/{name}"));
        let (code, certificate) = optimized(&source, Mode::Paper);
        assert_eq!(
            finding(&source, &code, &certificate).verdict,
            Verdict::Proved
        );
        (
            source,
            code,
            serde_json::from_str::<Value>(&certificate).unwrap(),
        )
    });
    (0..count()).into_par_iter().for_each(|seed| {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        loop {
            let at = random.random_range(0..subjects.len());
            let ((source, code, certificate), other) =
                (&subjects[at], &subjects[(at + 1) % subjects.len()].2);
            let mut forged = certificate.clone();
            if damage(
                &mut forged["kernels"][0],
                &other["kernels"][0],
                seed % 10,
                random,
            )
            .is_some()
            {
                let finding = finding(source, code, &forged.to_string());
                return match seed % 10 {
                    // A longer sum may gain only zeros from beyond its table. The proof then holds, at another cost.
                    5 if finding.verdict == Verdict::WrongClaim => assert_stopped(
                        &finding,
                        Verdict::WrongClaim,
                        &["misreports step", "the output takes"],
                    ),
                    0..=6 => assert_stopped(&finding, Verdict::Refuted, &FALSE_PROOF),
                    _ => assert_stopped(
                        &finding,
                        Verdict::WrongClaim,
                        &["the kernel is proved, but"],
                    ),
                };
            }
        }
    });
}

#[test]
fn damage_at_any_byte_never_panics_and_never_proves_a_wrong_kernel() {
    let source = corpus("paper/reduction");
    let (code, certificate) = optimized(&source, Mode::Paper);
    let wrong = code.replace("] += ", "] -= ");
    let mut options = cortado::VerifyOptions::default();
    options.seed = Some(1);
    (0..certificate.len()).into_par_iter().for_each(|at| {
        let mut bytes = certificate.clone().into_bytes();
        bytes[at] = if bytes[at].is_ascii_digit() {
            b"9076"[at % 4]
        } else {
            bytes[at] ^ 1 << (at % 8)
        };
        let findings = cortado::verify(source.as_bytes(), wrong.as_bytes(), Some(&bytes), &options);
        assert!(
            findings.is_err()
                || findings
                    .unwrap()
                    .iter()
                    .any(|finding| finding.verdict != Verdict::Proved)
        );
    });
}
