//! The size of the terms that make a value: what it would be if nothing cancelled.
//!
//! Each input, call and reciprocal is a positive variable, of a random size in each of a few lanes.

use super::unit;
use checker::c::function::Function;
use checker::c::program::Argument;
use checker::numbers::fields::{Element, Fields};
use checker::numbers::{Numbers, mix};

pub const LANES: usize = 4;
/// In the lanes from here on no constant is below 1, so that a small entry of a table cannot hide a large term.
const FIRST_LEVELLED: usize = 2;

pub struct Sizes {
    fields: Fields,
    /// Variables lie within this many powers of two from 1.
    spread: f64,
    /// What it held has no size, so that it hides no term.
    output: Argument,
}

/// The exact value tells equal calls and divisors from others.
type Value = (Element, [f64; LANES]);

impl Sizes {
    pub fn new(fields: Fields, spread: f64, output: Argument) -> Sizes {
        Sizes {
            fields,
            spread,
            output,
        }
    }

    /// Most variables of a lane are large together, or all of any size.
    fn variable(&self, exact: Element) -> Value {
        let size = |lane: usize| {
            let draw = unit(mix(exact[0], lane as u64));
            let exponent = [
                2.0 * draw - 1.0,
                0.5 + draw / 2.0,
                (2.0 * draw - 1.0) / 16.0,
                -0.5 - draw / 2.0,
            ][lane];
            (self.spread * exponent).exp2()
        };
        (exact, std::array::from_fn(size))
    }

    fn constant(&self, value: f64, least: f64) -> Value {
        let size = |lane: usize| {
            if lane < FIRST_LEVELLED {
                value.abs()
            } else {
                value.abs().max(least)
            }
        };
        (self.fields.exactly(value), std::array::from_fn(size))
    }
}

impl Numbers for Sizes {
    type Value = Value;
    const UNSET: Value = ([0; 2], [f64::NAN; LANES]);

    fn literal(&mut self, value: f64) -> Value {
        self.constant(value, if value == 0.0 { 0.0 } else { 1.0 })
    }

    fn entry(&mut self, value: f64) -> Value {
        self.constant(value, 1.0)
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Value {
        let exact = self.fields.input(argument, offset);
        if argument == self.output {
            (exact, [0.0; LANES])
        } else {
            self.variable(exact)
        }
    }

    #[inline(always)]
    fn add(&mut self, a: Value, b: Value) -> Value {
        (
            self.fields.plus(a.0, b.0),
            std::array::from_fn(|lane| a.1[lane] + b.1[lane]),
        )
    }

    #[inline(always)]
    fn neg(&mut self, a: Value) -> Value {
        (self.fields.negated(a.0), a.1)
    }

    #[inline(always)]
    fn mul(&mut self, a: Value, b: Value) -> Value {
        (
            self.fields.times(a.0, b.0),
            std::array::from_fn(|lane| a.1[lane] * b.1[lane]),
        )
    }

    fn div(&mut self, a: Value, b: Value) -> Value {
        let reciprocal = self.fields.div(self.fields.exactly(1.0), b.0);
        let sizes = match self.fields.exponent(b.0) {
            Some((exponent, _)) => self.literal((-f64::from(exponent)).exp2().min(f64::MAX)).1,
            None => self.variable(reciprocal).1,
        };
        self.mul(a, (reciprocal, sizes))
    }

    fn apply(&mut self, function: Function, arguments: &[Value]) -> Value {
        if function.is_conversion() {
            return arguments[0];
        }
        let exact = self.fields.apply(
            function,
            &arguments
                .iter()
                .map(|argument| argument.0)
                .collect::<Vec<_>>(),
        );
        self.variable(exact)
    }
}
