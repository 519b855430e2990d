//! The certificate as a file. docs/certificate.md is its schema.

use crate::record::Audit;
use checker::c::lex;
use checker::certificate::{Change, Format, Proof, Proofs, Rule, Step};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::sync::Arc;

/// The format that this version writes.
pub const FORMAT: Format = Format::Third;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format: u64,
    /// The two C files, relative to the certificate.
    pub input: String,
    pub output: String,
    /// The UFL file that the input was generated from, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub form: Option<FormFile>,
    pub kernels: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FormFile {
    /// Relative to the certificate.
    pub path: String,
    pub sha256: String,
}

impl FormFile {
    /// A checkout on Windows may change the ends of lines, and is still the same form.
    pub fn digest(text: &[u8]) -> String {
        let text: Vec<u8> = text.iter().copied().filter(|&byte| byte != b'\r').collect();
        format!("{:x}", Sha256::digest(text))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub audit: Audit,
    /// Absent for a kernel that was left unchanged.
    pub proof: Option<Arc<Proof>>,
}

#[derive(Debug, thiserror::Error)]
pub enum Unreadable {
    #[error("not a valid certificate: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error("unknown certificate format {0}: this version of cortado reads formats 1, 2 and 3")]
    Format(u64),
    #[error("not a valid certificate: {0}")]
    Encoding(String),
}

impl Certificate {
    pub fn new(input: &str, output: &str, kernels: Vec<Entry>) -> Certificate {
        Certificate {
            format: FORMAT as u64,
            input: input.into(),
            output: output.into(),
            form: None,
            kernels,
        }
    }

    pub fn parse(bytes: &[u8]) -> Result<Certificate, Unreadable> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let bytes = &*lex::decode(bytes).map_err(|problem| Unreadable::Encoding(problem.cause))?;
        match serde_json::from_slice::<Version>(bytes)?.format {
            1..=3 => Ok(serde_json::from_slice(bytes)?),
            other => Err(Unreadable::Format(other)),
        }
    }

    /// The part that the checker sees.
    pub fn proofs(&self) -> Proofs {
        Proofs {
            format: match self.format {
                1 => Format::First,
                2 => Format::Second,
                _ => Format::Third,
            },
            kernels: self
                .kernels
                .iter()
                .map(|entry| (entry.audit.name.clone(), entry.proof.clone()))
                .collect(),
        }
    }
}

/// The names of all rules.
pub const RULES: [&str; 13] = [
    "replace",
    "round",
    "split_loop",
    "ring",
    "linearity",
    "exchange",
    "split_sum",
    "lookup",
    "transposition",
    "reshape",
    "nest",
    "factor",
    "loosen",
];

/// The name of each rule that `step` uses, once for each use.
pub fn rules_of(step: &Step) -> Vec<&'static str> {
    let name = |rule: &Rule| match rule {
        Rule::Ring => "ring",
        Rule::Linearity { .. } => "linearity",
        Rule::Exchange => "exchange",
        Rule::SplitSum { .. } => "split_sum",
        Rule::Lookup => "lookup",
        Rule::Reshape { .. } => "reshape",
        Rule::Nest { .. } => "nest",
        Rule::Transposition { .. } => "transposition",
    };
    match &step.change {
        Change::Replace(equations) => ["replace"]
            .into_iter()
            .chain(equations.iter().map(|equation| name(&equation.rule)))
            .collect(),
        Change::Round(constants) => vec!["round"; constants.len()],
        Change::Factor(reads) => vec!["factor"; reads.len()],
        Change::Loosen(calls) => vec!["loosen"; calls.len()],
        Change::SplitLoop { .. } => vec!["split_loop"],
    }
}
