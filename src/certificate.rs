//! The certificate's data format, and nothing else. docs/certificate.md is its schema.

use crate::ir::{Affine, Index, Node, Op, Runtime, Store};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const FORMAT: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub format: u64,
    /// The two C files, relative to the certificate.
    pub input: String,
    pub output: String,
    pub kernels: Vec<Kernel>,
}

impl Certificate {
    pub fn parse(bytes: &[u8]) -> Result<Certificate, String> {
        #[derive(Deserialize)]
        struct Version {
            format: u64,
        }
        let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
        let damaged = |error: serde_json::Error| format!("not a valid certificate: {error}");
        match serde_json::from_slice::<Version>(bytes).map_err(damaged)?.format {
            FORMAT => serde_json::from_slice(bytes).map_err(damaged),
            other => Err(format!("unknown certificate format {other}: this version of cortado reads format {FORMAT}")),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Kernel {
    pub audit: Audit,
    /// Absent for a kernel that was left unchanged.
    pub proof: Option<Proof>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// The extent of each index.
    pub indices: Vec<usize>,
    pub runtimes: Vec<Runtime>,
    pub tables: Vec<Table>,
    pub nodes: Vec<Op>,
    pub start: Vec<Store>,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Table {
    /// The input kernel's table at this position.
    Input(usize),
    Values(Arc<[f64]>),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Step {
    /// For people only.
    pub operator: String,
    pub change: Change,
    pub result: Vec<Store>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Change {
    /// Equals for equals.
    Replace(Vec<Equation>),
    /// Derived constants for their definitions: the only inexact change.
    Round(Vec<(Node, Node)>),
    SplitLoop {
        index: Index,
        pieces: Vec<Affine>,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Equation {
    pub rule: Rule,
    pub left: Node,
    pub right: Node,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Rule {
    /// A polynomial identity.
    Ring,
    /// Both sides are linear in `sums`, which share one index, and the identity holds at each point.
    Linearity { sums: Vec<Node> },
    /// Two nested sums change places.
    Exchange,
    /// A sum is the total of its sums over `pieces`.
    SplitSum { pieces: Vec<Affine> },
    /// Every entry that a table read can reach is the one literal.
    Lookup,
}

/// The names of all rules. Each has its proof in proofs/rules.
pub const RULES: [&str; 8] = ["replace", "round", "split_loop", "ring", "linearity", "exchange", "split_sum", "lookup"];

impl Step {
    /// The name of each rule that the step uses, once for each use.
    pub fn rules(&self) -> Vec<&'static str> {
        let name = |equation: &Equation| match equation.rule {
            Rule::Ring => RULES[3],
            Rule::Linearity { .. } => RULES[4],
            Rule::Exchange => RULES[5],
            Rule::SplitSum { .. } => RULES[6],
            Rule::Lookup => RULES[7],
        };
        match &self.change {
            Change::Replace(equations) => std::iter::once(RULES[0]).chain(equations.iter().map(name)).collect(),
            Change::Round(constants) => vec![RULES[1]; constants.len()],
            Change::SplitLoop { .. } => vec![RULES[2]],
        }
    }
}

/// The argument for each decision about one kernel. `explain --json` prints it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Audit {
    pub name: String,
    pub status: Status,
    pub reason: String,
    pub mode: String,
    pub memory_limit: u64,
    pub flops: Flops,
    pub monomials: Vec<Monomial>,
    pub bipartitions: Vec<Bipartition>,
    /// Whether `bipartitions` has every subset of the candidates, and in words what was searched.
    pub exhaustive: bool,
    pub search: String,
    /// The position in `bipartitions` of the cheapest feasible one.
    pub winner: Option<usize>,
    pub sharing_graphs: Vec<SharingGraph>,
    pub local_optimum: Condition,
    pub global_optimum: Condition,
    /// In `fast` mode, the plans that were timed by the model.
    pub timings: Vec<Timing>,
    pub rewrites: Vec<Rewrite>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Optimized,
    #[default]
    Unchanged,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Flops {
    pub before: u64,
    pub after: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Monomial {
    pub id: usize,
    pub expression: String,
    pub rho: u64,
    pub iota: Option<u64>,
    pub points: u64,
    pub theta_pre: Option<i64>,
    pub theta_se: Option<i64>,
    pub theta: Option<i64>,
    pub table_bytes: u64,
    /// Whether the rounding rule allows pre-evaluation.
    pub stable: bool,
    pub pre_evaluated: bool,
    pub reason: String,
}

impl Monomial {
    pub fn is_candidate(&self) -> bool {
        self.stable && self.theta.is_some_and(|theta| theta <= 0)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bipartition {
    pub pre_evaluated: Vec<usize>,
    pub cost: u64,
    pub table_bytes: u64,
    pub feasible: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SharingGraph {
    pub edges: Vec<(String, String)>,
    pub cover: Vec<String>,
    pub matching: Vec<(String, String)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    pub holds: bool,
    pub reason: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Timing {
    pub plan: String,
    pub pre_evaluated: Vec<usize>,
    pub flops: u64,
    pub cycles: u64,
    pub chosen: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rewrite {
    pub operator: String,
    pub equations: usize,
    /// The operations of the kernel after the step.
    pub flops: u64,
}
