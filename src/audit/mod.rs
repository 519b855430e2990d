//! What was decided about each kernel, and why. None of it can make a wrong kernel pass.

pub mod claims;
pub mod reasons;
pub mod share;
mod unchanged;

pub use unchanged::{Cause, Unchanged};

use crate::ir::rounding::Care;
use serde::{Deserialize, Serialize};

/// The argument for each decision about one kernel. `explain --json` prints it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Audit {
    pub name: String,
    pub status: Status,
    pub reason: String,
    /// The kind of `reason`. The first format has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause>,
    /// How careful the plan is, and what the checker found wrong with each freer one.
    #[serde(default)]
    pub care: Care,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub withdrawn_plans: Vec<String>,
    pub mode: String,
    pub memory_limit: u64,
    pub flops: Flops,
    pub monomials: Vec<MonomialRecord>,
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
pub struct MonomialRecord {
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

impl MonomialRecord {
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
