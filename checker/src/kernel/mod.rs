//! The kernel as an immutable, hash-consed graph of index expressions.
//!
//! A node stands for a tensor over its free indices, and is computed once for each of their
//! values. So a node that lacks an index has been hoisted out of that loop.

pub mod evaluate;
pub mod transform;

pub use crate::c::affine::{Affine, Runtime, Var};
pub use crate::c::function::Function;
pub use crate::c::program::Argument;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Operands always come before the nodes that use them.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Node(pub u32);

pub type Index = u32;

/// A set of indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Indices(u128);

impl Indices {
    pub const CAPACITY: usize = 128;
    pub const NONE: Indices = Indices(0);

    pub fn of(index: Index) -> Indices {
        Indices(1 << index)
    }

    pub fn in_subscript(at: &Affine) -> Indices {
        at.indices().map(|term| term.0).collect()
    }

    pub fn has(self, index: Index) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn union(self, other: Indices) -> Indices {
        Indices(self.0 | other.0)
    }

    pub fn common(self, other: Indices) -> Indices {
        Indices(self.0 & other.0)
    }

    pub fn minus(self, other: Indices) -> Indices {
        Indices(self.0 & !other.0)
    }

    pub fn iter(mut self) -> impl Iterator<Item = Index> + Clone {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| self.0.trailing_zeros());
            self.0 &= self.0.wrapping_sub(1);
            lowest
        })
    }
}

impl FromIterator<Index> for Indices {
    fn from_iter<T: IntoIterator<Item = Index>>(indices: T) -> Self {
        indices
            .into_iter()
            .map(Indices::of)
            .fold(Indices::NONE, Indices::union)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Array {
    Argument(Argument),
    Table(u32),
    /// Belongs to whichever pass made it, and is never in a certificate.
    #[serde(skip)]
    Local(u32),
}

/// A finite `f64`, compared by its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "f64", into = "f64")]
pub struct Real(u64);

impl From<f64> for Real {
    fn from(value: f64) -> Real {
        Real((value + 0.0).to_bits())
    }
}

impl From<Real> for f64 {
    fn from(real: Real) -> f64 {
        f64::from_bits(real.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Op {
    Const(Real),
    Load(Array, Affine),
    Neg(Node),
    Add(Node, Node),
    Mul(Node, Node),
    Div(Node, Node),
    Apply(Function, Vec<Node>),
    Sum(Index, Node),
    /// The operand with the values of two indices exchanged.
    Transpose(Index, Index, Node),
    /// The operand where the second index is at most the first, and its transpose elsewhere.
    Mirror(Index, Index, Node),
}

impl Op {
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        let operands = match *self {
            Op::Const(_) | Op::Load(..) => [None; 3],
            Op::Neg(a) | Op::Sum(_, a) | Op::Transpose(.., a) | Op::Mirror(.., a) => {
                [Some(a), None, None]
            }
            Op::Add(a, b) | Op::Mul(a, b) | Op::Div(a, b) => [Some(a), Some(b), None],
            Op::Apply(_, ref arguments) => [0, 1, 2].map(|at| arguments.get(at).copied()),
        };
        operands.into_iter().flatten()
    }

    pub fn map(&self, mut new: impl FnMut(Node) -> Node) -> Op {
        match *self {
            Op::Const(_) | Op::Load(..) => self.clone(),
            Op::Neg(a) => Op::Neg(new(a)),
            Op::Add(a, b) => Op::Add(new(a), new(b)),
            Op::Mul(a, b) => Op::Mul(new(a), new(b)),
            Op::Div(a, b) => Op::Div(new(a), new(b)),
            Op::Apply(function, ref arguments) => {
                Op::Apply(function, arguments.iter().copied().map(new).collect())
            }
            Op::Sum(index, body) => Op::Sum(index, new(body)),
            Op::Transpose(i, j, body) => Op::Transpose(i, j, new(body)),
            Op::Mirror(i, j, body) => Op::Mirror(i, j, new(body)),
        }
    }
}

/// `A[at] += value`, for all values of the indices in `at`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Store {
    pub at: Affine,
    pub value: Node,
}

pub fn roots(stores: &[Store]) -> Vec<Node> {
    stores.iter().map(|store| store.value).collect()
}

#[derive(Clone, Debug)]
struct Entry {
    op: Op,
    free: Indices,
    depth: u32,
    is_constant: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Graph {
    entries: Vec<Entry>,
    known: FxHashMap<Op, Node>,
    /// How many values each index takes.
    pub extents: Vec<usize>,
    /// A read outside its table gives zero.
    pub tables: Vec<Arc<[f64]>>,
    pub runtimes: Vec<Runtime>,
}

impl std::ops::Index<Node> for Graph {
    type Output = Op;
    fn index(&self, node: Node) -> &Op {
        &self.entries[node.0 as usize].op
    }
}

impl Graph {
    /// The deepest chain of operations that the recursive passes accept.
    pub const DEPTH_LIMIT: u32 = 50_000;

    /// The one node for `op`. The only law applied here is that `+` and `*` commute.
    pub fn node(&mut self, op: Op) -> Node {
        let op = match op {
            Op::Add(a, b) if b < a => Op::Add(b, a),
            Op::Mul(a, b) if b < a => Op::Mul(b, a),
            op => op,
        };
        if let Some(&node) = self.known.get(&op) {
            return node;
        }
        let mut entry = Entry {
            op: op.clone(),
            free: Indices::NONE,
            depth: 0,
            is_constant: true,
        };
        for operand in op
            .operands()
            .map(|operand| &self.entries[operand.0 as usize])
        {
            entry.free = entry.free.union(operand.free);
            entry.depth = entry.depth.max(operand.depth + 1);
            entry.is_constant &= operand.is_constant;
        }
        match &op {
            Op::Load(array, at) => {
                (entry.free, entry.is_constant) =
                    (Indices::in_subscript(at), matches!(array, Array::Table(_)))
            }
            Op::Sum(index, _) => entry.free = entry.free.minus(Indices::of(*index)),
            Op::Transpose(i, j, _) | Op::Mirror(i, j, _) => {
                entry.free = entry.free.union([*i, *j].into_iter().collect())
            }
            Op::Apply(..) | Op::Div(..) => entry.is_constant = false,
            _ => {}
        }
        let node = Node(self.entries.len() as u32);
        self.entries.push(entry);
        self.known.insert(op, node);
        node
    }

    pub fn constant(&mut self, value: f64) -> Node {
        self.node(Op::Const(value.into()))
    }

    pub fn value(&self, node: Node) -> Option<f64> {
        if let Op::Const(real) = self[node] {
            Some(real.into())
        } else {
            None
        }
    }

    /// The terms added from left to right.
    pub fn total(&mut self, terms: impl IntoIterator<Item = Node>) -> Node {
        terms
            .into_iter()
            .reduce(|sum, term| self.node(Op::Add(sum, term)))
            .unwrap_or_else(|| self.constant(0.0))
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn free(&self, node: Node) -> Indices {
        self.entries[node.0 as usize].free
    }

    pub fn depth(&self, node: Node) -> u32 {
        self.entries[node.0 as usize].depth
    }

    /// Whether `node` is a polynomial in tables and literals alone.
    pub fn is_constant(&self, node: Node) -> bool {
        self.entries[node.0 as usize].is_constant
    }

    pub fn extent(&self, index: Index) -> usize {
        self.extents[index as usize]
    }

    /// How many values a tensor over `indices` has.
    pub fn size(&self, indices: Indices) -> u64 {
        indices.iter().fold(1, |size: u64, index| {
            size.saturating_mul(self.extent(index) as u64)
        })
    }

    /// The nodes that `roots` need through `operands`, in order.
    pub fn reach<I: IntoIterator<Item = Node>>(
        &self,
        roots: &[Node],
        mut operands: impl FnMut(Node) -> I,
    ) -> Vec<Node> {
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), roots.to_vec());
        while let Some(node) = pending.pop() {
            if seen.insert(node) {
                pending.extend(operands(node));
            }
        }
        let mut found: Vec<Node> = seen.into_iter().collect();
        found.sort_unstable();
        found
    }

    pub fn below(&self, roots: &[Node]) -> Vec<Node> {
        self.reach(roots, |node| self[node].operands())
    }

    /// The arguments of the calls under `roots`, and the divisors.
    pub fn opaque_operands(&self, roots: &[Node]) -> Vec<Node> {
        let operands = |node: Node| match self[node] {
            Op::Apply(_, ref arguments) => arguments.clone(),
            Op::Div(_, divisor) => vec![divisor],
            _ => Vec::new(),
        };
        self.below(roots).into_iter().flat_map(operands).collect()
    }

    /// The array and subscript of each load under `roots`.
    pub fn loads(&self, roots: &[Node]) -> impl Iterator<Item = (Array, &Affine)> + use<'_> {
        let load = |node| {
            if let Op::Load(array, at) = &self[node] {
                Some((*array, at))
            } else {
                None
            }
        };
        self.below(roots).into_iter().filter_map(load)
    }
}
