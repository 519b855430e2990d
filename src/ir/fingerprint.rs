//! Hashes that agree on nodes that are equal as polynomials. They suggest equalities; they prove none.

use super::transform::Substitution;
use super::{Affine, Graph, Index, Node, Op, Var};
use crate::c::field::Field;
use crate::c::number::Numbers;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::LazyLock;

static FIELD: LazyLock<Field> = LazyLock::new(|| Field::new(0));

pub struct Fingerprints {
    swap: Substitution,
    known: FxHashMap<Node, u64>,
}

impl Default for Fingerprints {
    fn default() -> Self {
        Fingerprints { swap: Substitution::new(Vec::new()), known: FxHashMap::default() }
    }
}

impl Fingerprints {
    /// The fingerprints that nodes would have with two indices exchanged.
    pub fn transposed(i: Index, j: Index) -> Self {
        let swap = Substitution::new(vec![(i, Affine::var(Var::Index(j))), (j, Affine::var(Var::Index(i)))]);
        Fingerprints { swap, ..Self::default() }
    }

    pub fn negated(print: u64) -> u64 {
        FIELD.neg(print)
    }

    pub fn of(&mut self, graph: &Graph, node: Node) -> u64 {
        if let Some(&known) = self.known.get(&node) {
            return known;
        }
        let (field, mut operands) = (&*FIELD, [0; 3]);
        graph[node].operands().enumerate().for_each(|(at, operand)| operands[at] = self.of(graph, operand));
        let [a, b, c] = operands;
        let print = match &graph[node] {
            Op::Const(value) => field.literal((*value).into()),
            Op::Load(array, at) => {
                let at = self.swap.subscript(at);
                let terms = at.terms().iter().map(|term| FxBuildHasher.hash_one(term));
                field.random([0, FxBuildHasher.hash_one(array), at.constant as u64].into_iter().chain(terms))
            }
            Op::Neg(_) => field.neg(a),
            Op::Add(..) => field.add(a, b),
            Op::Mul(..) => field.mul(a, b),
            Op::Div(..) => field.mul(a, field.random([1, b])),
            Op::Apply(function, _) => field.random([2, function.id(), a, b, c]),
            Op::Sum(index, _) => field.random([3, (*index).into(), a]),
        };
        self.known.insert(node, print);
        print
    }
}
