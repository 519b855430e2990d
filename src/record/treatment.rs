//! What can be done with a monomial.

use serde::{Deserialize, Serialize};

/// What is done with one monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Treatment {
    /// Sharing elimination inside the sum over points.
    Quadrature,
    /// Its cell factors leave the sum, and blocks share what is left.
    Hoisted,
    /// As `Hoisted`, with the products of basis functions read from tables.
    Tabulated,
    /// As `Hoisted`, with its tables factored by rank.
    Compressed,
    PreEvaluated,
    /// Summed one direction of a grid at a time. That is done to a whole kernel, and not by the planner.
    Factorized,
    /// A vector's tables are read through their modes. That is done to a whole kernel too.
    Modal,
    /// Left out, to cost the other monomials alone.
    Omitted,
}

impl Treatment {
    /// Whether the monomials that get it share their contractions, so that none has a cost of its own.
    pub fn is_joint(self) -> bool {
        matches!(self, Treatment::Factorized | Treatment::Modal)
    }
}

/// Each treatment that a user can meet, with its name and what it means.
pub const TREATMENTS: [(Treatment, &str, &str); 7] = [
    (
        Treatment::Quadrature,
        "quadrature",
        "the sum over points stays, and basis functions that products share are factored out (sharing elimination)",
    ),
    (
        Treatment::Hoisted,
        "cell factors outside",
        "the sum over points stays, and factors that are constant on the cell multiply its result",
    ),
    (
        Treatment::Tabulated,
        "basis products tabulated",
        "the sum over points stays, and reads the products of basis functions from new tables",
    ),
    (
        Treatment::Compressed,
        "low-rank tables",
        "the sum over points runs in a smaller basis that spans the same tables",
    ),
    (
        Treatment::PreEvaluated,
        "pre-evaluated",
        "the sum over points is done once and for all, into new tables",
    ),
    (
        Treatment::Factorized,
        "sum factorized",
        "the points are a grid and the basis is a product, so each sum runs over one direction at a time",
    ),
    (
        Treatment::Modal,
        "through modes",
        "the tables span a smaller space, whose modes stand in for the points of linear terms and carry the others to theirs",
    ),
];
