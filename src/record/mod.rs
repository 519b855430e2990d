//! What was decided about each kernel, and why, as plain data. None of it can make a wrong kernel pass.
//!
//! `strategy` fills these records in, `verify` holds them to the input, and `report` shows them.

pub mod certificate;
pub mod claims;
pub mod labels;
pub mod mesh_loop;
pub mod symbols;
mod treatment;
mod unchanged;
pub mod words;

pub use treatment::{TREATMENTS, Treatment};
pub use unchanged::{Cause, Obstacle, Unchanged};

use crate::ir::rounding::Care;
use crate::settings::options::{Mode, Options};
use crate::settings::tuning::MEMORY_LIMIT;
use clap::ValueEnum;
use labels::Labels;
use mesh_loop::MeshLoop;
use serde::{Deserialize, Serialize};
use symbols::Symbol;

/// Another version may cost a plan differently, so only this one can derive its own audits again.
pub const OPTIMIZER: &str = env!("CARGO_PKG_VERSION");

/// The argument for each decision about one kernel. `explain --json` prints it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Audit {
    pub name: String,
    /// The form's own names. No check reads them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub form: Option<Labels>,
    /// The version of cortado that decided.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub optimizer: Option<String>,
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    pub memory_limit: u64,
    /// Whether the user set `memory_limit`. If not, `fast` may exceed it.
    #[serde(default)]
    pub memory_limit_given: bool,
    pub flops: Flops,
    pub monomials: Vec<MonomialRecord>,
    /// What the short names in `monomials` and `sharing_graphs` stand for.
    #[serde(default)]
    pub symbols: Vec<Symbol>,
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
    /// Present if the loop over a mesh was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mesh_loop: Option<MeshLoop>,
}

impl Audit {
    /// Before anything is decided.
    pub fn new(name: &str, mode: &str, options: &Options) -> Audit {
        let target = options.target.to_possible_value();
        Audit {
            name: name.into(),
            optimizer: Some(OPTIMIZER.into()),
            mode: mode.into(),
            target: target.map(|value| value.get_name().into()),
            memory_limit: options.memory_limit.unwrap_or(MEMORY_LIMIT),
            memory_limit_given: options.memory_limit.is_some(),
            mesh_loop: options.mesh_loop.then(MeshLoop::default),
            ..Audit::default()
        }
    }

    /// `None` for a strategy of the caller's.
    pub fn known_mode(&self) -> Option<Mode> {
        Mode::from_str(&self.mode, false).ok()
    }

    /// The options that it was decided under.
    pub fn options(&self) -> Options {
        let target = self.target.as_deref().unwrap_or_default();
        Options {
            mode: self.known_mode().unwrap_or_default(),
            target: ValueEnum::from_str(target, false).unwrap_or_default(),
            memory_limit: self.memory_limit_given.then_some(self.memory_limit),
            mesh_loop: self.mesh_loop.is_some(),
            #[cfg(test)]
            planted: None,
            #[cfg(test)]
            has_single_lanes: false,
        }
    }

    /// The paper's choice.
    pub fn winning_bipartition(&self) -> Option<&Bipartition> {
        self.bipartitions.get(self.winner?)
    }

    /// The monomials that are pre-evaluated in the output.
    pub fn pre_evaluated(&self) -> Vec<usize> {
        let done = self.monomials.iter().filter(|m| m.pre_evaluated);
        done.map(|monomial| monomial.id).collect()
    }

    /// Takes back all that it says of a plan, since none runs. The paper's argument stands.
    pub fn forget_plan(&mut self) {
        self.status = Status::Unchanged;
        self.flops.after = self.flops.before;
        self.rewrites.clear();
        self.timings.clear();
        if let Some(mesh_loop) = &mut self.mesh_loop {
            *mesh_loop = MeshLoop::default();
        }
        for graph in &mut self.sharing_graphs {
            graph.step = None;
        }
        for monomial in &mut self.monomials {
            if monomial.treatment.take().is_some() {
                monomial.reason = "the kernel was left unchanged".into();
            }
            monomial.pre_evaluated = false;
            monomial.operations = None;
        }
    }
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
    /// The symbols that multiply all of it, and its pairs of a test and a trial symbol.
    #[serde(default)]
    pub factors: Vec<String>,
    #[serde(default)]
    pub products: Vec<(Option<String>, Option<String>)>,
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
    /// What was done to it. `None` if the kernel was not taken apart.
    #[serde(default)]
    pub treatment: Option<Treatment>,
    /// What a kernel with only this monomial would take under that treatment.
    #[serde(default)]
    pub operations: Option<u64>,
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
    /// The first step after which the kernel has this cover factorized, or 0 if the input has. `None` if the
    /// graph only lies behind θse.
    #[serde(default)]
    pub step: Option<usize>,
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
