//! Each value both exactly and by its roundings, with a record of the bits that each edge is given.

use super::fields::{Element, Fields};
use super::roundings::{Bits, Hash, Roundings};
use super::{Exact, Numbers, Symbol};
use crate::c::function::{Edge, Function};
use crate::c::program::Argument;
use crate::c::scalar::Scalar;
use rustc_hash::FxHashMap;

/// One way in which a program computes the arguments of an edge.
#[derive(Clone, Copy, PartialEq)]
pub struct Way {
    bits: Hash,
    /// A gentle root of what cannot be negative has no edge to fall off, and nor has a pole with no guard.
    pub is_exempt: bool,
}

impl Way {
    pub fn agrees_with(self, other: Way) -> bool {
        self.bits == other.bits || self.is_exempt && other.is_exempt
    }
}

/// What an edge is known by. The result of one call may also be a divisor, which is another edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Result(Element),
    Divisor(Element),
}

/// The edges of one run, by their exact values.
pub type Met = FxHashMap<Key, (Edge, Vec<Way>)>;

pub struct Edges {
    fields: Fields,
    roundings: Roundings,
    /// Whether the exact result of an edge depends on its arguments' bits too.
    tells_ways_apart: bool,
    met: Met,
}

impl Edges {
    pub fn new(fields: Fields, roundings: Roundings, tells_ways_apart: bool) -> Edges {
        Edges {
            fields,
            roundings,
            tells_ways_apart,
            met: Met::default(),
        }
    }

    /// Records one way to an edge. It returns `exact`, marked with that way if ways are told apart.
    fn meet(&mut self, edge: Edge, key: Key, way: Way, exact: Element) -> Element {
        let (_, ways) = self.met.entry(key).or_insert((edge, Vec::new()));
        if !ways.contains(&way) {
            ways.push(way);
        }
        if self.tells_ways_apart && !way.is_exempt {
            return self.fields.apply(MARK, &[exact, way.bits]);
        }
        exact
    }
}

type Value = (Element, Bits);

/// Any function that the field leaves uninterpreted would do.
const MARK: Function = Function::NOT;

/// A divisor may be loose: it is then as small beside its guard as the input's is.
fn way_to_pole(argument: Bits) -> Way {
    Way {
        bits: argument.size(),
        is_exempt: !argument.is_guarded,
    }
}

impl Numbers for Edges {
    type Value = Value;
    const UNSET: Value = (Fields::UNSET, Roundings::UNSET);

    #[inline(always)]
    fn is_unset(value: Value) -> bool {
        Fields::is_unset(value.0)
    }

    fn literal(&mut self, value: f64) -> Value {
        (self.fields.literal(value), self.roundings.literal(value))
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Value {
        (
            self.fields.input(argument, offset),
            self.roundings.input(argument, offset),
        )
    }

    #[inline(always)]
    fn add(&mut self, a: Value, b: Value) -> Value {
        (self.fields.add(a.0, b.0), self.roundings.add(a.1, b.1))
    }

    #[inline(always)]
    fn neg(&mut self, a: Value) -> Value {
        (self.fields.neg(a.0), self.roundings.neg(a.1))
    }

    #[inline(always)]
    fn mul(&mut self, a: Value, b: Value) -> Value {
        (self.fields.mul(a.0, b.0), self.roundings.mul(a.1, b.1))
    }

    fn div(&mut self, a: Value, b: Value) -> Value {
        let divisor = match b.1.as_literal() {
            Some(_) => b.0,
            None => self.meet(
                Edge::Divisor,
                Key::Divisor(self.fields.unsigned(b.0)),
                way_to_pole(b.1),
                b.0,
            ),
        };
        (self.fields.div(a.0, divisor), self.roundings.div(a.1, b.1))
    }

    fn apply(&mut self, function: Function, arguments: &[Value]) -> Value {
        let strictly = |&(exact, bits): &Value| (exact, self.roundings.strictly(bits));
        let (exact, bits): (Vec<Element>, Vec<Bits>) = arguments.iter().map(strictly).unzip();
        let mut result = self.fields.apply(function, &exact);
        let exponent = bits.get(1).and_then(|exponent| exponent.as_literal());
        let on_edge = &bits[function.edge_arguments(exponent)];
        let is_idle = function == Function::TRUNCATE && bits[0].is_whole;
        if !on_edge.is_empty() && !is_idle {
            let is_exempt =
                bits[0].is_never_negative() && function.is_gentle_root(exponent, bits[0].power);
            let way = Way {
                bits: self.roundings.hash_of(function, on_edge),
                is_exempt,
            };
            result = self.meet(Edge::Of(function), Key::Result(result), way, result);
        } else if function.has_pole(exponent) {
            result = self.meet(
                Edge::Of(function),
                Key::Result(result),
                way_to_pole(bits[0]),
                result,
            );
        } else if function.saturates() {
            let digests = [0, bits.len() - 1].map(|at| bits[at].poles);
            let way = Way {
                bits: digests,
                is_exempt: digests == [0, 0],
            };
            result = self.meet(Edge::Of(function), Key::Result(result), way, result);
        }
        (result, self.roundings.apply(function, &bits))
    }

    #[inline(always)]
    fn round(&mut self, value: Value, to: Scalar) -> Value {
        (value.0, self.roundings.round(value.1, to))
    }

    #[inline(always)]
    fn fusable(&mut self, value: Value) -> Value {
        (value.0, self.roundings.fusable(value.1))
    }

    fn loosened(&mut self, value: Value) -> Value {
        (value.0, self.roundings.loosened(value.1))
    }

    fn unfusable(&mut self, value: Value) -> Value {
        (value.0, self.roundings.unfusable(value.1))
    }
}

impl Exact for Edges {
    fn element(value: Value) -> Element {
        value.0
    }

    fn with_element(value: Value, element: Element) -> Value {
        (element, value.1)
    }

    fn fields(&mut self) -> &mut Fields {
        &mut self.fields
    }

    fn symbol(&mut self, symbol: Symbol) -> Value {
        (self.fields.symbol(symbol), self.roundings.symbol(symbol))
    }

    fn take_edges(&mut self) -> Met {
        std::mem::take(&mut self.met)
    }
}
