//! Each value both exactly and by its roundings, with a record of the bits that each edge is given.

use super::field::Field;
use super::roundings::{Bits, Hash, Roundings};
use super::{Exact, Numbers};
use crate::c::function::Function;
use crate::c::program::Argument;
use crate::c::scalar::Scalar;
use rustc_hash::FxHashMap;

/// One way in which a program computes the arguments of an edge.
#[derive(Clone, Copy, PartialEq)]
pub struct Way {
    bits: Hash,
    /// A root of what cannot be negative has no edge to fall off.
    is_exempt: bool,
}

impl Way {
    pub fn agrees_with(self, other: Way) -> bool {
        self.bits == other.bits || self.is_exempt && other.is_exempt
    }
}

/// The edges of one run, by their exact results.
pub type Met = FxHashMap<u64, (Function, Vec<Way>)>;

pub struct Edges {
    field: Field,
    roundings: Roundings,
    /// Whether the exact result of an edge depends on its arguments' bits too.
    tells_ways_apart: bool,
    met: Met,
}

impl Edges {
    pub fn new(field: Field, roundings: Roundings, tells_ways_apart: bool) -> Edges {
        Edges {
            field,
            roundings,
            tells_ways_apart,
            met: Met::default(),
        }
    }
}

type Value = (u64, Bits);

impl Numbers for Edges {
    type Value = Value;
    const UNSET: Value = (Field::UNSET, Roundings::UNSET);

    #[inline(always)]
    fn is_unset(value: Value) -> bool {
        Field::is_unset(value.0)
    }

    fn literal(&mut self, value: f64) -> Value {
        (self.field.literal(value), self.roundings.literal(value))
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Value {
        (
            self.field.input(argument, offset),
            self.roundings.input(argument, offset),
        )
    }

    #[inline(always)]
    fn add(&mut self, a: Value, b: Value) -> Value {
        (self.field.add(a.0, b.0), self.roundings.add(a.1, b.1))
    }

    #[inline(always)]
    fn neg(&mut self, a: Value) -> Value {
        (self.field.neg(a.0), self.roundings.neg(a.1))
    }

    #[inline(always)]
    fn mul(&mut self, a: Value, b: Value) -> Value {
        (self.field.mul(a.0, b.0), self.roundings.mul(a.1, b.1))
    }

    fn div(&mut self, a: Value, b: Value) -> Value {
        (self.field.div(a.0, b.0), self.roundings.div(a.1, b.1))
    }

    fn apply(&mut self, function: Function, arguments: &[Value]) -> Value {
        let (exact, bits): (Vec<u64>, Vec<Bits>) = arguments.iter().copied().unzip();
        let mut result = self.field.apply(function, &exact);
        let on_edge =
            &bits[function.edge_arguments(bits.get(1).and_then(|exponent| exponent.as_literal()))];
        let is_idle = function == Function::TRUNCATE && result == exact[0];
        if !on_edge.is_empty() && !is_idle {
            let is_exempt =
                matches!(function.stem(), "sqrt" | "pow") && bits[0].is_never_negative();
            let way = Way {
                bits: self.roundings.hash_of(function, on_edge),
                is_exempt,
            };
            let (_, ways) = self.met.entry(result).or_insert((function, Vec::new()));
            if !ways.contains(&way) {
                ways.push(way);
            }
            if self.tells_ways_apart && !is_exempt {
                result = self
                    .field
                    .apply(function, &[result, way.bits[0], way.bits[1]]);
            }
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

    fn unfusable(&mut self, value: Value) -> Value {
        (value.0, self.roundings.unfusable(value.1))
    }
}

impl Exact for Edges {
    fn element(value: Value) -> u64 {
        value.0
    }

    fn field(&mut self) -> &mut Field {
        &mut self.field
    }

    fn take_edges(&mut self) -> Met {
        std::mem::take(&mut self.met)
    }
}
