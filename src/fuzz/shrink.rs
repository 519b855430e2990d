//! A fault made small, by dropping lines while it stays a fault.

use super::compiled::Runtime;
use super::{Case, oracle};

const TRIAL_BUDGET: usize = 600;

/// The last line of the statement that starts at `first`, with any block that it opens.
fn statement_end(lines: &[&str], first: usize) -> Option<usize> {
    let mut depth = 0;
    (first..lines.len()).find(|&at| {
        depth += lines[at].matches('{').count() as i64 - lines[at].matches('}').count() as i64;
        depth <= 0
    })
}

/// Smaller versions of the statement at `at`: none of it, its inside, each half of its terms, and a plain value.
fn reductions(lines: &[&str], at: usize) -> Vec<String> {
    let Some(end) = statement_end(lines, at) else {
        return Vec::new();
    };
    let line = lines[at];
    let mut middles = vec![String::new()];
    if end > at + 1 {
        middles.push(lines[at + 1..end].join("\n") + "\n");
    } else if let Some((target, value)) = line
        .rsplit_once("= ")
        .filter(|split| split.1.ends_with(';') && !split.1.contains('}'))
    {
        let mut depth = 0;
        for (cut, c) in value.char_indices() {
            depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
            if depth == 0
                && [" + ", " - ", " * "]
                    .iter()
                    .any(|operator| value[cut..].starts_with(operator))
            {
                middles.extend([
                    format!("{target}= {};\n", &value[..cut]),
                    format!("{target}= {}\n", &value[cut + 3..]),
                ]);
            }
        }
    }
    let joined = |lines: &[&str]| {
        lines
            .iter()
            .map(|line| format!("{line}\n"))
            .collect::<String>()
    };
    middles
        .into_iter()
        .map(|middle| joined(&lines[..at]) + &middle + &joined(&lines[end + 1..]))
        .collect()
}

pub fn smallest(runtime: &Runtime, mut case: Case, mut cause: String) -> (Case, String) {
    let (mut trials, mut size) = (0, usize::MAX);
    while case.source.len() < size {
        size = case.source.len();
        let mut at = case.source.lines().count();
        while at > 0 && trials < TRIAL_BUDGET {
            let lines: Vec<&str> = case.source.lines().collect();
            at = at.min(lines.len()) - 1;
            let smaller = reductions(&lines, at)
                .into_iter()
                .filter(|source| source.len() < case.source.len())
                .find_map(|source| {
                    trials += 1;
                    let smaller = Case {
                        source,
                        options: case.options.clone(),
                    };
                    oracle::judge(runtime, &smaller)
                        .err()
                        .map(|cause| (smaller, cause))
                });
            if let Some(smaller) = smaller {
                (case, cause, at) = (smaller.0, smaller.1, at + 1);
            }
        }
    }
    (case, cause)
}
