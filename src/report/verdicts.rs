//! The checker's findings as text and as JUnit XML.

use super::escaped;
use crate::verify::finding::{Finding, Scope, Verdict};
use std::fmt::Write;

/// The findings for one pair of files, or why they could not be read.
#[derive(serde::Serialize)]
pub struct Checked {
    pub file: String,
    pub error: Option<String>,
    pub kernels: Vec<Finding>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub not_compared: Vec<NotCompared>,
    /// A certificate that lies beside the second file, and was not given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unused_certificate: Option<String>,
}

/// Text of one file that the other lacks and no kernel uses, by the line on which each piece starts.
#[derive(serde::Serialize)]
pub struct NotCompared {
    pub file: String,
    pub lines: Vec<u32>,
}

impl Checked {
    pub fn new(file: String, kernels: Vec<Finding>) -> Checked {
        Checked {
            file,
            error: None,
            kernels,
            not_compared: Vec::new(),
            unused_certificate: None,
        }
    }

    pub fn failed(file: String, error: String) -> Checked {
        Checked {
            error: Some(error),
            ..Checked::new(file, Vec::new())
        }
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        const SHOWN: usize = 20;
        let not_compared = self.not_compared.iter().map(|NotCompared { file, lines }| {
            let mut shown: Vec<String> = lines.iter().take(SHOWN).map(u32::to_string).collect();
            shown.extend((lines.len() > SHOWN).then(|| format!("and {} more", lines.len() - SHOWN)));
            format!("{file}: not compared: the text outside the kernels that the other file lacks, at line {}", shown.join(", "))
        });
        let advice = |path| {
            format!(
                "{}: a certificate lies beside it; to check that too, add --certificate {path}",
                self.file
            )
        };
        not_compared.chain(self.unused_certificate.as_ref().map(advice))
    }
}

/// The verdict with how far it reaches.
fn phrase(finding: &Finding) -> &'static str {
    match finding.claim.as_ref().map(|claim| claim.scope) {
        Some(Scope::OverTheReals) if finding.verdict == Verdict::Proved => "proved over the reals",
        _ => word(finding.verdict),
    }
}

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::WithinTolerance => "within tolerance",
        Verdict::Undecided => "undecided",
        Verdict::WrongClaim => "wrong optimality claim",
        Verdict::Refuted => "refuted",
    }
}

pub fn text(results: &[Checked], seed: u64) -> String {
    let mut text = String::new();
    let mut counts = std::collections::BTreeMap::<Verdict, usize>::new();
    for (result, finding) in results
        .iter()
        .flat_map(|result| result.kernels.iter().map(move |finding| (result, finding)))
    {
        let bound = finding.error_bound.map_or(String::new(), |bound| {
            format!("; chance of error below {bound:.1e}")
        });
        let _ = writeln!(
            text,
            "{}: {}: {} ({}{bound})",
            result.file,
            finding.label.as_ref().unwrap_or(&finding.kernel),
            phrase(finding),
            finding.detail
        );
        *counts.entry(finding.verdict).or_default() += 1;
    }
    results
        .iter()
        .flat_map(Checked::notes)
        .for_each(|note| text += &(note + "\n"));
    let unreadable = results
        .iter()
        .filter(|result| result.error.is_some())
        .count();
    let findings = results.iter().flat_map(|result| &result.kernels);
    let unchanged = findings
        .filter(|own| own.unchanged && own.verdict == Verdict::Proved)
        .count();
    let mut totals: Vec<String> = counts
        .into_iter()
        .map(|(verdict, count)| match verdict {
            Verdict::Proved if unchanged > 0 => format!("{count} proved ({unchanged} unchanged)"),
            _ => format!("{count} {}", word(verdict)),
        })
        .collect();
    totals.extend((unreadable > 0).then(|| format!("{unreadable} unreadable")));
    if text.is_empty() {
        text
    } else {
        format!("{text}{} (seed {seed})\n", totals.join(", "))
    }
}

pub fn junit(results: &[Checked]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    for Checked {
        file,
        error,
        kernels,
        ..
    } in results
    {
        let file = escaped(file);
        let fails = |finding: &&Finding| finding.verdict > Verdict::WithinTolerance;
        let errors = usize::from(error.is_some());
        let failures = kernels.iter().filter(fails).count();
        let _ = writeln!(
            xml,
            r#"  <testsuite name="{file}" tests="{}" failures="{failures}" errors="{errors}">"#,
            kernels.len() + errors
        );
        if let Some(error) = error {
            let _ = writeln!(
                xml,
                r#"    <testcase classname="{file}" name="read"><error message="{}"/></testcase>"#,
                escaped(error)
            );
        }
        for finding in kernels {
            let verdict = phrase(finding);
            let detail = escaped(&finding.detail);
            let body = if fails(&finding) {
                format!(r#"<failure type="{verdict}" message="{detail}"/>"#)
            } else {
                format!("<system-out>{verdict}: {detail}</system-out>")
            };
            let _ = writeln!(
                xml,
                r#"    <testcase classname="{file}" name="{}">{body}</testcase>"#,
                escaped(&finding.kernel)
            );
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}
