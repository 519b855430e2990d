//! Each value both exactly and by its roundings, with a record of the bits that each edge is given.

use super::exact::Exact;
use super::facts::{Facts, Need, Zero};
use super::fields::{Element, Fields};
use super::met::{Key, Met, Way};
use super::roundings::{Bits, Hash, Roundings};
use super::{Numbers, Symbol};
use crate::c::function::{Edge, Function, Stem};
use crate::c::program::Argument;
use crate::c::scalar::Scalar;
use crate::certificate::Format;

/// What one run is to look for.
#[derive(Clone, Copy)]
pub struct Search {
    pub format: Format,
    pub scalar: Scalar,
    pub output: Argument,
    pub is_input: bool,
    pub keeps_signed_zeros: bool,
    /// Whether the exact result of an edge depends on its arguments' bits too.
    pub tells_ways_apart: bool,
}

pub struct Edges {
    fields: Fields,
    roundings: Roundings,
    search: Search,
    /// It changes with each iteration of the input. Terms that only meet over a loop may do so by chance.
    iteration: u32,
    met: Met,
    relies_on_rounding: bool,
}

#[derive(Clone, Copy)]
pub struct Value {
    exact: Element,
    bits: Bits,
    /// If it is a sum, a word of the signed hash of each term, and the iteration that added them.
    terms: [u64; 2],
    iteration: u32,
    /// It takes from a sum one of its terms, whenever that was added.
    is_undone: bool,
    is_relied_on: bool,
}

impl Value {
    const fn new(exact: Element, bits: Bits) -> Value {
        Value {
            exact,
            bits,
            terms: [0; 2],
            iteration: 0,
            is_undone: false,
            is_relied_on: false,
        }
    }

    fn with(self, bits: Bits) -> Value {
        Value { bits, ..self }
    }
}

/// Any function that the field leaves uninterpreted would do.
const MARK: Function = Function::NOT;

impl Edges {
    pub fn new(fields: Fields, program: usize, search: Search) -> Edges {
        let seed = fields.each[0].random([]);
        Edges {
            fields,
            roundings: Roundings::new(seed, program, search.keeps_signed_zeros, search.format),
            search,
            iteration: 0,
            met: Met::default(),
            relies_on_rounding: false,
        }
    }

    /// Whether the runs so far have met anything that must keep its bits.
    pub fn owes_bits(&self) -> bool {
        let mut ways = self.met.values().flat_map(|(_, ways)| ways);
        self.relies_on_rounding || ways.any(|way| !way.is_exempt)
    }

    fn record(&mut self, edge: Edge, key: Key, way: Way) {
        let (_, ways) = self.met.entry(key).or_insert((edge, Vec::new()));
        if !ways.contains(&way) {
            ways.push(way);
        }
    }

    /// Records one way to an edge. It returns `exact`, marked with that way if ways are told apart.
    fn meet(&mut self, edge: Edge, key: Key, way: Way, exact: Element) -> Element {
        self.record(edge, key, way);
        if self.search.tells_ways_apart && !way.is_exempt {
            return self.fields.apply(MARK, &[exact, way.bits]);
        }
        exact
    }

    /// A divisor may be loose: it is then as small beside its guard as the input's is.
    fn way_to_pole(&self, argument: Bits) -> Way {
        let is_edge = match self.search.format {
            Format::Third => argument.facts.is_edge_at_pole(),
            _ => argument.has_tiny_term,
        };
        Way {
            bits: argument.size(),
            is_exempt: !is_edge,
            is_mutual: false,
        }
    }

    /// Whether `term` takes from `sum` just what was added to it, as in `(s + y) - s`. That asks how `sum` rounded.
    #[inline(always)]
    fn undoes(&mut self, sum: Value, term: Value) -> bool {
        let opposite = self.roundings.neg(term.bits);
        sum.terms != [0; 2]
            && opposite.as_literal() != Some(0.0)
            && sum.terms.contains(&opposite.signed()[0])
    }

    /// Whether it is a double that a kernel of floats has computed.
    #[inline(always)]
    fn is_wide(&self, value: &Value) -> bool {
        self.search.scalar == Scalar::Single
            && !value.bits.fits_single
            && value.bits.facts.constant_size().is_none()
    }

    /// The result of an operation. What is added to the output may be added in any order.
    #[inline(always)]
    fn result(&mut self, exact: Element, bits: Bits, is_relied_on: bool) -> Value {
        let is_relied_on = is_relied_on
            && self.search.format == Format::Third
            && bits.facts.constant_size().is_none()
            && !bits.facts.depends_on(self.search.output.parameter);
        self.relies_on_rounding |= is_relied_on;
        Value {
            is_relied_on,
            ..Value::new(exact, bits)
        }
    }

    /// The result of a product or a quotient.
    #[inline(always)]
    fn arithmetic(&mut self, exact: Element, bits: Bits, [a, b]: [Value; 2]) -> Value {
        let is_idle = bits.size() == a.bits.size() || bits.size() == b.bits.size();
        self.result(
            exact,
            bits,
            !is_idle && (self.is_wide(&a) || self.is_wide(&b)),
        )
    }
}

impl Numbers for Edges {
    type Value = Value;
    const UNSET: Value = Value::new(Fields::UNSET, Roundings::UNSET);

    #[inline(always)]
    fn is_unset(value: Value) -> bool {
        Fields::is_unset(value.exact)
    }

    fn end_iteration(&mut self) {
        if self.search.is_input {
            self.iteration = self.iteration.wrapping_add(1);
        }
    }

    fn literal(&mut self, value: f64) -> Value {
        Value::new(self.fields.literal(value), self.roundings.literal(value))
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Value {
        let exact = self.fields.input(argument, offset);
        Value::new(exact, self.roundings.input(argument, offset))
    }

    #[inline(always)]
    fn add(&mut self, a: Value, b: Value) -> Value {
        let exact = self.fields.add(a.exact, b.exact);
        let bits = self.roundings.add(a.bits, b.bits);
        if let Some(same) = [a, b]
            .into_iter()
            .find(|own| own.bits.size() == bits.size())
        {
            return Value {
                is_relied_on: false,
                exact,
                bits,
                ..same
            };
        }
        let rounds = a.bits.facts.is_rounding_constant() || b.bits.facts.is_rounding_constant();
        let undone =
            [(a, b), (b, a)].map(|(sum, term)| self.undoes(sum, term).then_some(sum.iteration));
        // Once both terms are taken away only the rounding is left, which is no chance.
        let is_remainder = (a.is_undone || b.is_undone) && exact == self.fields.literal(0.0);
        let is_meant = rounds || is_remainder || undone.contains(&Some(self.iteration));
        Value {
            terms: [a.bits.signed()[0], b.bits.signed()[0]],
            iteration: self.iteration,
            is_undone: undone != [None; 2],
            ..self.result(
                exact,
                bits,
                is_meant || self.is_wide(&a) || self.is_wide(&b),
            )
        }
    }

    #[inline(always)]
    fn neg(&mut self, a: Value) -> Value {
        // The signed hash of the opposite is the complement.
        Value {
            exact: self.fields.neg(a.exact),
            terms: if a.terms == [0; 2] {
                a.terms
            } else {
                a.terms.map(|term| !term)
            },
            ..a.with(self.roundings.neg(a.bits))
        }
    }

    #[inline(always)]
    fn mul(&mut self, a: Value, b: Value) -> Value {
        let exact = self.fields.mul(a.exact, b.exact);
        let bits = self.roundings.mul(a.bits, b.bits);
        self.arithmetic(exact, bits, [a, b])
    }

    fn div(&mut self, a: Value, b: Value) -> Value {
        let mut divisor = b.exact;
        if b.bits.as_literal().is_none() {
            let size = self.fields.unsigned(b.exact);
            let way = self.way_to_pole(b.bits);
            divisor = self.meet(Edge::Divisor, Key::Divisor(size), way, b.exact);
            if b.bits.facts.zero == Zero::Guarded && self.search.format == Format::Third {
                let bits = if a.bits.facts.cancels() {
                    a.bits.size()
                } else {
                    [0; 2]
                };
                self.record(Edge::Divisor, Key::Dividends(size), Way { bits, ..way });
            }
        }
        let exact = self.fields.div(a.exact, divisor);
        let bits = self.roundings.div(a.bits, b.bits);
        self.arithmetic(exact, bits, [a, b])
    }

    fn apply(&mut self, function: Function, arguments: &[Value]) -> Value {
        let strictly = |value: &Value| (value.exact, self.roundings.strictly(value.bits));
        let (exact, bits): (Vec<Element>, Vec<Bits>) = arguments.iter().map(strictly).unzip();
        let facts: Vec<Facts> = bits.iter().map(|bits| bits.facts).collect();
        let mut result = self.fields.apply(function, &exact);
        let mut way_of = |count: usize, is_exempt| Way {
            bits: self.roundings.hash_of(function, &bits[..count]),
            is_exempt,
            is_mutual: true,
        };
        let is_new_in_third = matches!(function.stem(), Stem::Fma | Stem::Atanh | Stem::Log1p);
        let way = match Facts::need(function, &facts) {
            _ if function == Function::TRUNCATE && bits[0].is_whole => None,
            _ if is_new_in_third && self.search.format < Format::Third => None,
            Need::Nothing => None,
            Need::Bits(count) => Some(way_of(count, false)),
            Need::Sign => Some(way_of(bits.len(), true)),
            Need::Pole => Some(self.way_to_pole(bits[0])),
            Need::PolesBehind => {
                let digests = [0, bits.len() - 1].map(|at| bits[at].poles);
                Some(Way {
                    bits: digests,
                    is_exempt: digests == [0, 0],
                    is_mutual: true,
                })
            }
        };
        if let Some(way) = way {
            result = self.meet(Edge::Of(function), Key::Result(result), way, result);
        }
        let is_wide = arguments.iter().any(|argument| self.is_wide(argument));
        let bits = self.roundings.apply(function, &bits);
        self.result(result, bits, is_wide && !function.is_conversion())
    }

    #[inline(always)]
    fn round(&mut self, value: Value, to: Scalar) -> Value {
        let bits = self.roundings.round(value.bits, to);
        value.with(bits)
    }

    #[inline(always)]
    fn fusable(&mut self, value: Value) -> Value {
        value.with(self.roundings.fusable(value.bits))
    }

    fn loosened(&mut self, value: Value) -> Value {
        value.with(self.roundings.loosened(value.bits))
    }

    fn unfusable(&mut self, value: Value) -> Value {
        value.with(self.roundings.unfusable(value.bits))
    }
}

impl Exact for Edges {
    fn element(value: Value) -> Element {
        value.exact
    }

    fn with_element(value: Value, exact: Element) -> Value {
        Value { exact, ..value }
    }

    fn fields(&mut self) -> &mut Fields {
        &mut self.fields
    }

    fn symbol(&mut self, symbol: Symbol) -> Value {
        Value::new(self.fields.symbol(symbol), self.roundings.symbol(symbol))
    }

    #[inline(always)]
    fn relied_on(value: Value) -> Option<Hash> {
        value.is_relied_on.then(|| value.bits.size())
    }

    fn take_edges(&mut self) -> Met {
        std::mem::take(&mut self.met)
    }
}
