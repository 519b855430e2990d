//! An audit for people to read. `overview` and `sections` hold its content, and `text` and `html` lay that out.

mod figures;
pub mod html;
mod names;
mod overview;
mod sections;
pub mod text;
pub mod verdicts;

use crate::record::{Audit, Status};
use crate::verify::advice::Trials;
use crate::verify::finding::{Finding, Verdict};
use names::Names;
use serde_json::{Value, json};

/// What "the paper" is, for a reader who has only the report.
const PAPER: &str = "The paper is Luporini, Ham and Kelly, \"An algorithm for the optimization of finite element \
                     integration loops\" (2016).";

/// One kernel, as `explain` knows it.
pub struct Explained {
    pub audit: Audit,
    pub standing: Standing,
    pub trials: Trials,
    /// The certificate that it was read from.
    pub certificate: Option<String>,
}

/// What the checker has said of a kernel, in this run.
pub enum Standing {
    /// It was optimized just now, which yields nothing that the checker has not accepted.
    Accepted,
    Checked {
        finding: Box<Finding>,
        /// Whether the audit's costs were found again too.
        is_derived_again: bool,
    },
    /// Why it could not be checked.
    Unchecked(String),
}

impl Explained {
    pub fn accepted(audit: Audit) -> Explained {
        Explained {
            audit,
            standing: Standing::Accepted,
            trials: Trials::default(),
            certificate: None,
        }
    }

    /// The audit, with what `explain` adds to it.
    pub fn json(&self) -> Value {
        let names = Names::new(&self.audit);
        let mut kernel = json!(self.audit);
        kernel["label"] = json!(names.kernel());
        for (at, monomial) in self.audit.monomials.iter().enumerate() {
            kernel["monomials"][at]["label"] = json!(names.term(monomial));
        }
        kernel["verdict"] = match &self.standing {
            Standing::Accepted => json!(Verdict::Proved),
            Standing::Checked { finding, .. } => json!(finding.verdict),
            Standing::Unchecked(_) => Value::Null,
        };
        kernel["advice"] = json!(self.trials.advice);
        kernel["certificate"] = json!(self.certificate);
        kernel
    }
}

/// Text as it may stand in HTML or XML.
fn escaped(text: &str) -> String {
    let safe = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' | '\n' => format!("&#{};", c as u32),
        _ if c.is_control() => "\u{fffd}".into(),
        _ => c.into(),
    };
    text.chars().map(safe).collect()
}

fn ids(ids: &[usize]) -> String {
    let ids: Vec<String> = ids.iter().map(usize::to_string).collect();
    format!("{{{}}}", ids.join(", "))
}

/// The kernel as its form calls it, or else as the C does.
pub fn label(audit: &Audit) -> String {
    Names::new(audit).kernel()
}

/// One line for one kernel.
pub fn summary(audit: &Audit, standing: &Standing) -> String {
    let name = label(audit);
    if audit.status == Status::Unchanged {
        return format!("{name}: unchanged: {}\n", audit.reason);
    }
    let done = audit.pre_evaluated();
    let which = match done[..] {
        [] => String::new(),
        _ => format!(" {}", ids(&done)),
    };
    format!(
        "{name}: {} → {} operations; pre-evaluated {} of {} monomials{which}; {}\n",
        audit.flops.before,
        audit.flops.after,
        done.len(),
        audit.monomials.len(),
        standing.word()
    )
}
