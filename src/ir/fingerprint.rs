//! Hashes that agree on nodes that are equal as polynomials and round alike. They suggest equalities; they prove none.
//!
//! A fingerprint is a node's value in a finite field, with random arrays. A sum is a random function of its
//! body, except over modes: there it is cut down to two terms, so that `Dᵀ M D` is seen to be symmetric.

use super::{Array, Graph, Index, Indices, Node, Op, Role, Var};
use checker::numbers::field::Field;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

pub static FIELD: LazyLock<Field> = LazyLock::new(|| Field::new(0));

/// The indices that are at the first term of their sums, and those at the second.
type Bound = [Indices; 2];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Print {
    value: u64,
    /// The value with every sign made positive, which bounds the rounding error.
    /// It tells `(x + big) * y - big * y` from `x * y`, and one zero from another.
    size: u64,
    /// Whether a sum is among its factors.
    may_cancel: bool,
}

impl Print {
    fn literal(value: f64) -> Print {
        Print {
            value: FIELD.exactly(value),
            size: FIELD.exactly(value.abs()),
            may_cancel: false,
        }
    }

    fn random(words: impl IntoIterator<Item = u64>) -> Print {
        let value = FIELD.random(words);
        Print {
            value,
            size: value,
            may_cancel: false,
        }
    }

    /// One that no other node has.
    pub fn unique(node: Node) -> Print {
        Print::random([10, node.0.into()])
    }

    pub fn negated(self) -> Print {
        Print {
            value: FIELD.negated(self.value),
            ..self
        }
    }

    fn plus(self, other: Print) -> Print {
        Print {
            value: FIELD.plus(self.value, other.value),
            size: FIELD.plus(self.size, other.size),
            may_cancel: true,
        }
    }

    fn times(self, other: Print) -> Print {
        let mut size = FIELD.times(self.size, other.size);
        // A product of two sums is more accurate than its expansion, so the two must not look alike.
        if self.may_cancel && other.may_cancel {
            size = FIELD.plus(size, size);
        }
        Print {
            value: FIELD.times(self.value, other.value),
            size,
            may_cancel: self.may_cancel || other.may_cancel,
        }
    }

    fn words(self) -> [u64; 2] {
        [self.value, self.size]
    }
}

#[derive(Default)]
pub struct Fingerprints {
    swapped: Option<[Index; 2]>,
    known: FxHashMap<(Node, Bound), Print>,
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
        Fingerprints {
            swapped: Some([i, j]),
            ..Self::default()
        }
    }

    pub fn of(&mut self, graph: &Graph, node: Node) -> Print {
        self.within(graph, node, Bound::default())
    }

    fn variable(&self, graph: &Graph, var: Var, bound: Bound) -> [u64; 2] {
        match (var, self.swapped) {
            (Var::Index(index), _) if bound[0].union(bound[1]).has(index) => {
                [bound[1].has(index).into(), graph.extent(index) as u64]
            }
            (Var::Index(index), Some([i, j])) if index == i || index == j => {
                [2, (i + j - index).into()]
            }
            (Var::Index(index), _) => [2, index.into()],
            (Var::Runtime(id), _) => [3, id.into()],
            (Var::Element, _) => [3, u64::MAX],
        }
    }

    fn within(&mut self, graph: &Graph, node: Node, bound: Bound) -> Print {
        let field = &*FIELD;
        let bound = bound.map(|indices| indices.common(graph.free(node)));
        if let Some(&known) = self.known.get(&(node, bound)) {
            return known;
        }
        let mut of = |operand: Node| self.within(graph, operand, bound);
        let mut print = match graph[node] {
            Op::Const(value) => Print::literal(value.into()),
            Op::Load(array, ref at) => {
                let term = |&(var, by): &(Var, i64)| {
                    field.times(
                        field.exactly(by as f64),
                        field.random(self.variable(graph, var, bound)),
                    )
                };
                let offset = at
                    .terms()
                    .iter()
                    .map(term)
                    .fold(field.exactly(at.constant as f64), |sum, term| {
                        field.plus(sum, term)
                    });
                Print::random([4, offset].into_iter().chain(words(array)))
            }
            Op::Neg(a) => of(a).negated(),
            Op::Add(a, b) => of(a).plus(of(b)),
            Op::Mul(a, b) => of(a).times(of(b)),
            Op::Div(a, b) => of(a).times(Print::random([5].into_iter().chain(of(b).words()))),
            Op::Apply(function, ref arguments) => Print::random(
                [6, function.id()]
                    .into_iter()
                    .chain(arguments.iter().flat_map(|&a| of(a).words())),
            ),
            Op::Transpose(..) | Op::Mirror(..) => Print::unique(node),
            Op::Sum(index, body) if !matches!(graph.role(index), Role::Mode(_)) => {
                Print::random([8, index.into()].into_iter().chain(of(body).words()))
            }
            Op::Sum(index, body) => (0..2).fold(Print::literal(0.0), |sum, term| {
                let mut inside = bound;
                inside[term] = inside[term].union(Indices::of(index));
                // The weights keep a sum of equal terms from looking like twice one of them.
                let weight = Print::random([7, term as u64, graph.extent(index) as u64]);
                sum.plus(weight.times(self.within(graph, body, inside)))
            }),
        };
        if graph.is_raw_sum(node) {
            // Its error is relative to itself, whichever way round it is taken, and not to its operands.
            print.size = field.random([9, field.unsigned(print.value)]);
            print.may_cancel = false;
        }
        self.known.insert((node, bound), print);
        print
    }
}
