//! The checker's findings as text and as JUnit XML.

use super::escaped;
use crate::check::{Finding, Verdict};
use std::fmt::Write;

/// The findings for one pair of files, or why they could not be read.
#[derive(serde::Serialize)]
pub struct Checked {
    pub file: String,
    pub error: Option<String>,
    pub kernels: Vec<Finding>,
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
    let (mut text, mut counts) = (String::new(), std::collections::BTreeMap::<Verdict, usize>::new());
    for (result, finding) in
        results.iter().flat_map(|result| result.kernels.iter().map(move |finding| (result, finding)))
    {
        let bound = finding.error_bound.map_or(String::new(), |bound| format!("; chance of error below {bound:.1e}"));
        let _ = writeln!(
            text,
            "{}: {}: {} ({}{bound})",
            result.file,
            finding.kernel,
            word(finding.verdict),
            finding.detail
        );
        *counts.entry(finding.verdict).or_default() += 1;
    }
    let unreadable = results.iter().filter(|result| result.error.is_some()).count();
    let mut totals: Vec<String> =
        counts.into_iter().map(|(verdict, count)| format!("{count} {}", word(verdict))).collect();
    totals.extend((unreadable > 0).then(|| format!("{unreadable} unreadable")));
    if text.is_empty() { text } else { format!("{text}{} (seed {seed})\n", totals.join(", ")) }
}

pub fn junit(results: &[Checked]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n");
    for Checked { file, error, kernels } in results {
        let (file, fails) = (escaped(file), |finding: &&Finding| finding.verdict > Verdict::WithinTolerance);
        let (errors, failures) = (usize::from(error.is_some()), kernels.iter().filter(fails).count());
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
            let (verdict, detail) = (word(finding.verdict), escaped(&finding.detail));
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
