//! The checker's graph, with what only the optimizer needs to know of it.
//!
//! A graph only grows, so any number of kernels can share one. A kernel is a list of stores.

mod arguments;
mod build;
pub mod cost;
mod edges;
pub mod fingerprint;
mod known;
pub mod outputs;
pub mod print;
pub mod rounding;
pub mod selection;

pub use checker::c::scalar::Scalar;
pub use checker::kernel::{
    Affine, Argument, Array, Function, Index, Indices, Node, Op, Runtime, Store, Var, evaluate,
    roots, transform,
};
use rounding::RoundingRule;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

/// What an index is for. It guides the optimizer, and has no bearing on a node's value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// A test and a trial class of a grid's first direction. A matrix is made a few of these at a time.
    Slab,
    /// Summed within a point or a cell, with this many levels of sums inside.
    Inner(u32),
    /// Counts a coefficient's basis functions in this direction of a grid.
    Source(u32),
    /// Summed on the way to the output: a quadrature point.
    Point,
    /// Counts the points in this direction of a grid.
    Axis(u32),
    /// Counts the basis functions in this direction, on the test side (0) or the trial side (1).
    Class(u32, u32),
    /// A test and a trial class of this later direction.
    Pair(u32),
    /// Counts the factors of a low-rank table, on the test side (0) or the trial side (1).
    Mode(u32),
    /// The rows of a matrix that the back end makes a strip at a time.
    Strip,
    /// Subscripts the output: 0 is the test function, 1 the trial function.
    Output(u32),
    /// A loop at this depth, whose use is not yet known.
    Loop(u32),
}

/// Where a table comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// The input kernel's table at this position.
    Input(usize),
    /// The input's own values in another layout.
    Copied,
    /// It holds rounded values, from which nothing more may be derived.
    Derived,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub name: String,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: checker::kernel::Graph,
    roles: Vec<Role>,
    /// One for each table.
    pub labels: Vec<Label>,
    /// The least and greatest value of each run-time integer.
    pub runtime_spans: Vec<(i64, i64)>,
    pub rule: RoundingRule,
    pub outputs: outputs::Outputs,
    /// Of the first nodes, as far as they have been asked for.
    arguments: Vec<arguments::Arguments>,
    knowledge: known::Cache,
}

impl Deref for Graph {
    type Target = checker::kernel::Graph;
    fn deref(&self) -> &Self::Target {
        &self.nodes
    }
}

impl DerefMut for Graph {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.nodes
    }
}

impl Graph {
    pub fn new(rule: RoundingRule) -> Graph {
        Graph {
            rule,
            ..Graph::default()
        }
    }

    /// The one index with this role and extent, if there is room for it.
    pub fn index_for(&mut self, role: Role, extent: usize) -> Option<Index> {
        let known = (0..self.roles.len())
            .find(|&index| self.roles[index] == role && self.extents[index] == extent);
        if known.is_none() && self.roles.len() < Indices::CAPACITY {
            self.roles.push(role);
            self.extents.push(extent);
            return Some(self.roles.len() as Index - 1);
        }
        known.map(|index| index as Index)
    }

    pub fn role(&self, index: Index) -> Role {
        self.roles[index as usize]
    }

    /// `indices` from the slowest to the fastest in memory.
    pub fn ordered(&self, indices: Indices) -> Vec<Index> {
        let mut ordered: Vec<Index> = indices.iter().collect();
        ordered.sort_by_key(|&index| (self.role(index), self.extent(index)));
        ordered
    }

    pub fn add_table(&mut self, values: Arc<[f64]>, name: String, origin: Origin) -> u32 {
        self.tables.push(values);
        self.labels.push(Label { name, origin });
        self.tables.len() as u32 - 1
    }

    /// A derived table, named by a letter and its number.
    pub fn derive_table(&mut self, letter: char, values: Vec<f64>) -> u32 {
        self.add_table(
            values.into(),
            format!("{letter}{}", self.tables.len()),
            Origin::Derived,
        )
    }

    /// The table that holds the input's `values`. Equal ones are one, so that their reads are the same symbol.
    pub fn source_table(&mut self, values: &Arc<[f64]>, name: &str) -> u32 {
        let same_bits =
            |known: &Arc<[f64]>| known == values && !self.rule.tells_zeros_apart(known, values);
        match self.tables.iter().position(same_bits) {
            Some(known) => known as u32,
            None => self.add_table(values.clone(), name.into(), Origin::Copied),
        }
    }

    pub fn is_derived(&self, table: u32) -> bool {
        self.labels[table as usize].origin == Origin::Derived
    }
}
