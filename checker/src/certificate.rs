//! The part of a certificate that the verdict rests on. docs/certificate.md is its schema.

use crate::c::lanewise::Form;
use crate::c::scalar::Scalar;
use crate::kernel::{Affine, Index, Node, Op, Runtime, Store};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    /// It claims equality over the reals.
    First = 1,
    /// It claims the input's numbers in floating point, with fewer kinds of edge than the third.
    Second = 2,
    /// It claims the input's numbers in floating point.
    Third = 3,
}

/// What a certificate says of each kernel of the first file, in order.
#[derive(Clone, Debug)]
pub struct Proofs {
    pub format: Format,
    /// Its name, and no proof if it was left unchanged.
    pub kernels: Vec<(String, Option<Arc<Proof>>)>,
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
    /// Derived constants for their definitions, which is inexact.
    Round(Vec<(Node, Node)>),
    /// Factored forms for reads of tables, also inside calls and divisors. It is inexact too.
    Factor(Vec<(Node, Node)>),
    /// These calls may be computed a few roundings off. The kernel stays as it is.
    Loosen(Vec<(Node, Loose)>),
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
    /// A sum is a nest of sums over the digits of its index. `onto` lists them from the most significant.
    Reshape { onto: Vec<Index> },
    /// Both sides are nests of sums over the same indices, listed from the outside in, around equal summands.
    Nest { left: Vec<Index>, right: Vec<Index> },
    /// The left side is the transpose that the right side says it is, term by term inside its sums. `left` and
    /// `right` are the summed indices of each side from the outside in, and `renamed` what the latter become.
    Transposition {
        left: Vec<Index>,
        right: Vec<Index>,
        renamed: Vec<Index>,
    },
}

/// A quicker way to compute a call. Each is the [`Form`] of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Loose {
    Library,
    Power,
    RootPower,
    /// The power to this fraction, times a whole power.
    SharedPower(f64),
}

impl Loose {
    /// The form and its literals, if it can make a power to `exponent`.
    pub fn as_power(self, exponent: f64, scalar: Scalar) -> Option<(Form, Vec<f64>)> {
        let (form, literals) = match self {
            Loose::Library => return None,
            Loose::Power => (Form::Power, vec![exponent]),
            Loose::RootPower => (Form::RootPower, vec![exponent]),
            Loose::SharedPower(fraction) => {
                let whole = (exponent - fraction).round();
                (Form::SharedPower, vec![fraction, whole, exponent])
            }
        };
        let rounded: Vec<f64> = literals.iter().map(|&own| scalar.round(own)).collect();
        form.exponent(&rounded, scalar)?;
        Some((form, literals))
    }
}
