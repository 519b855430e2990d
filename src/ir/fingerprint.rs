//! Hashes that agree on nodes that are equal as polynomials. They suggest equalities; they prove none.
//!
//! A fingerprint is a node's value in a finite field, with random arrays. A sum is a random function of its
//! body, except over modes: there it is cut down to two terms, so that `Dᵀ M D` is seen to be symmetric.

use super::{Array, Graph, Index, Indices, Node, Op, Role, Var};
use crate::c::field::Field;
use crate::c::number::Numbers;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

static FIELD: LazyLock<Field> = LazyLock::new(|| Field::new(0));

/// The indices that are at the first term of their sums, and those at the second.
type Bound = [Indices; 2];

#[derive(Default)]
pub struct Fingerprints {
    swapped: Option<[Index; 2]>,
    known: FxHashMap<(Node, Bound), u64>,
}

/// Words that tell all arrays apart. A map's quick hash does not.
fn words(array: Array) -> [u64; 3] {
    match array {
        Array::Argument(argument) => [0, argument.parameter as u64, argument.stride as u64],
        Array::Table(id) => [1, id.into(), 0],
        Array::Local(id) => [2, id.into(), 0],
    }
}

impl Fingerprints {
    /// The fingerprints that nodes would have with two free indices exchanged.
    pub fn transposed(i: Index, j: Index) -> Self {
        Fingerprints { swapped: Some([i, j]), ..Self::default() }
    }

    pub fn negated(print: u64) -> u64 {
        FIELD.neg(print)
    }

    pub fn of(&mut self, graph: &Graph, node: Node) -> u64 {
        self.within(graph, node, Bound::default())
    }

    fn variable(&self, graph: &Graph, var: Var, bound: Bound) -> [u64; 2] {
        match (var, self.swapped) {
            (Var::Index(index), _) if bound[0].union(bound[1]).has(index) => {
                [bound[1].has(index).into(), graph.extent(index) as u64]
            }
            (Var::Index(index), Some([i, j])) if index == i || index == j => [2, (i + j - index).into()],
            (Var::Index(index), _) => [2, index.into()],
            (Var::Runtime(id), _) => [3, id.into()],
            (Var::Element, _) => [3, u64::MAX],
        }
    }

    fn within(&mut self, graph: &Graph, node: Node, bound: Bound) -> u64 {
        let (field, bound) = (&*FIELD, bound.map(|indices| indices.common(graph.free(node))));
        if let Some(&known) = self.known.get(&(node, bound)) {
            return known;
        }
        let mut of = |operand: Node| self.within(graph, operand, bound);
        let print = match graph[node] {
            Op::Const(value) => field.literal(value.into()),
            Op::Load(array, ref at) => {
                let term = |&(var, by): &(Var, i64)| {
                    field.mul(field.literal(by as f64), field.random(self.variable(graph, var, bound)))
                };
                let offset = at
                    .terms()
                    .iter()
                    .map(term)
                    .fold(field.literal(at.constant as f64), |sum, term| field.add(sum, term));
                field.random([4, offset].into_iter().chain(words(array)))
            }
            Op::Neg(a) => field.neg(of(a)),
            Op::Add(a, b) => field.add(of(a), of(b)),
            Op::Mul(a, b) => field.mul(of(a), of(b)),
            Op::Div(a, b) => field.mul(of(a), field.random([5, of(b)])),
            Op::Apply(function, ref arguments) => {
                field.random([6, function.id()].into_iter().chain(arguments.iter().copied().map(of)))
            }
            Op::Sum(index, body) if !matches!(graph.role(index), Role::Mode(_)) => {
                field.random([8, index.into(), of(body)])
            }
            Op::Sum(index, body) => (0..2).fold(field.literal(0.0), |sum, term| {
                let mut inside = bound;
                inside[term] = inside[term].union(Indices::of(index));
                // The weights keep a sum of equal terms from looking like twice one of them.
                let weight = field.random([7, term as u64, graph.extent(index) as u64]);
                field.add(sum, field.mul(weight, self.within(graph, body, inside)))
            }),
        };
        self.known.insert((node, bound), print);
        print
    }
}
