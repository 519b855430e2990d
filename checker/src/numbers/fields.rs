//! Exact arithmetic in two prime fields at once, with random functions for all that is not arithmetic.
//!
//! A function sees its arguments in both fields. So two calls are confused only if their arguments collide in both,
//! which squares that chance for each pair of calls. Two trials in one field each would square only their sum.

use super::field::Field;
use super::{Numbers, mix};
use crate::c::function::Function;
use crate::c::program::Argument;
use rustc_hash::FxHashSet;

/// A value in each field.
pub type Element = [u64; 2];

/// What tells reciprocals and symbols from calls, whose tags are small.
const RECIPROCAL: u64 = u64::MAX;
pub(super) const SYMBOL: u64 = u64::MAX - 1;

/// What one run has left uninterpreted.
#[derive(Clone, Copy, Default)]
pub struct Unknowns {
    /// How often a random function was applied.
    pub calls: u64,
    /// The distinct divisors that were inverted.
    pub inverted: usize,
}

#[derive(Clone)]
pub struct Fields {
    pub each: [Field; 2],
    /// Whether division is the fields' own. Otherwise the reciprocal is one more random function,
    /// except at the powers of two.
    pub inverts: bool,
    /// The results of `(int)`, which it leaves as they are.
    wholes: FxHashSet<Element>,
    inverted: FxHashSet<Element>,
    calls: u64,
}

impl Fields {
    pub fn new(seed: u64) -> Fields {
        Fields {
            each: [0, 1].map(|at| Field::new(mix(seed, at))),
            inverts: false,
            wholes: FxHashSet::default(),
            inverted: FxHashSet::default(),
            calls: 0,
        }
    }

    #[inline(always)]
    pub(super) fn in_each(&self, value: impl Fn(&Field, usize) -> u64) -> Element {
        [value(&self.each[0], 0), value(&self.each[1], 1)]
    }

    #[inline(always)]
    pub fn plus(&self, a: Element, b: Element) -> Element {
        self.in_each(|field, at| field.plus(a[at], b[at]))
    }

    #[inline(always)]
    pub fn negated(&self, a: Element) -> Element {
        self.in_each(|field, at| field.negated(a[at]))
    }

    #[inline(always)]
    pub fn times(&self, a: Element, b: Element) -> Element {
        self.in_each(|field, at| field.times(a[at], b[at]))
    }

    pub fn exactly(&self, value: f64) -> Element {
        self.in_each(|field, _| field.exactly(value))
    }

    pub fn invert(&self, a: Element) -> Element {
        self.in_each(|field, at| field.invert(a[at]))
    }

    /// The same for `a` and `−a`.
    pub fn unsigned(&self, a: Element) -> Element {
        a.min(self.negated(a))
    }

    /// `n` and whether `value` is negative, if it is `±2ⁿ`.
    pub fn exponent(&self, value: Element) -> Option<(i32, bool)> {
        let in_field = |at: usize| self.each[at].exponent(value[at]);
        in_field(0).filter(|&found| in_field(1) == Some(found))
    }

    /// Ends one run.
    pub fn take_unknowns(&mut self) -> Unknowns {
        Unknowns {
            calls: std::mem::take(&mut self.calls),
            inverted: std::mem::take(&mut self.inverted).len(),
        }
    }

    /// The random function `tag`.
    fn unknown(&mut self, tag: u64, arguments: &[Element]) -> Element {
        self.calls += 1;
        let words = || std::iter::once(tag).chain(arguments.as_flattened().iter().copied());
        self.in_each(|field, _| field.random(words()))
    }

    fn truncated(&mut self, value: Element) -> Element {
        if self.wholes.contains(&value) {
            return value;
        }
        let whole = self.unknown(Function::TRUNCATE.id(), &[value]);
        self.wholes.insert(whole);
        whole
    }
}

impl Numbers for Fields {
    type Value = Element;
    const UNSET: Element = [u64::MAX; 2];

    #[inline(always)]
    fn is_unset(value: Element) -> bool {
        value[0] == u64::MAX
    }

    fn literal(&mut self, value: f64) -> Element {
        self.exactly(value)
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Element {
        self.in_each(|field, _| field.input(argument, offset))
    }

    #[inline(always)]
    fn add(&mut self, a: Element, b: Element) -> Element {
        self.plus(a, b)
    }

    #[inline(always)]
    fn neg(&mut self, a: Element) -> Element {
        self.negated(a)
    }

    #[inline(always)]
    fn mul(&mut self, a: Element, b: Element) -> Element {
        self.times(a, b)
    }

    fn div(&mut self, a: Element, b: Element) -> Element {
        let reciprocal = match self.exponent(b) {
            Some((exponent, is_negative)) => {
                let size = self.in_each(|field, _| field.two_to(-exponent));
                if is_negative {
                    self.negated(size)
                } else {
                    size
                }
            }
            None if self.inverts && b != [0; 2] => {
                self.inverted.insert(b);
                self.invert(b)
            }
            None => self.unknown(RECIPROCAL, &[b]),
        };
        self.times(a, reciprocal)
    }

    fn apply(&mut self, function: Function, arguments: &[Element]) -> Element {
        match *arguments {
            [value] if function.is_conversion() => value,
            [value] if function == Function::TRUNCATE => self.truncated(value),
            [a, b] if function.is_integer_arithmetic() => {
                let wholes = [self.truncated(a), self.truncated(b)];
                self.unknown(function.id(), &wholes)
            }
            _ => self.unknown(function.id(), arguments),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn division_by_a_power_of_two_is_exact() {
        let mut fields = Fields::new(1);
        let [three, minus_four] = [3.0, -4.0].map(|value| fields.exactly(value));
        assert_eq!(fields.div(three, minus_four), fields.exactly(-0.75));
    }

    #[test]
    fn arguments_that_collide_in_one_field_give_results_that_collide_in_neither() {
        let mut fields = Fields::new(1);
        let one = fields.exactly(1.0);
        for other in [[one[0], 7], [7, one[1]]] {
            let called = [one, other].map(|x| fields.apply(Function::NOT, &[x]));
            let divided = [one, other].map(|x| fields.div(one, x));
            for [a, b] in [called, divided] {
                assert!(a[0] != b[0] && a[1] != b[1]);
            }
        }
    }
}
