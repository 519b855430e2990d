//! Exact values, each with the reads, divisors and calls that flowed into it.
//!
//! A field cannot tell `x` from `x + 0 * log(y)`, but a processor can. So each value also names its origin, an entry
//! of a ledger that `links::hazards` compares between the two files. It has a weight too, for `links::chance`.

use super::exact::Exact;
use super::fields::Element;
use super::roundings::Hash;
use super::weight::Weight;
use super::{Numbers, Risk, Symbol};
use crate::c::function::Function;
use crate::c::program::Argument;
use crate::c::scalar::Scalar;
use rustc_hash::{FxHashMap, FxHashSet};

const MOST_ENTRIES: usize = 1 << 25;
const CACHE_BITS: u32 = 15;

/// An entry of the ledger. Zero is the origin of constants.
pub type Origin = u32;

/// What can put a NaN or an infinity into a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Hazard {
    /// Any entry of any argument, where they are not told apart.
    Data,
    Read(Argument, i64),
    /// By its exact value, up to its sign.
    Divisor(Element),
    /// By its exact result.
    Call(Function, Element),
    /// A rounding that the kernel relies on, by its bits. This one may be added, and may not be lost.
    Rounding(Hash),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Event {
    pub hazard: Hazard,
    pub operands: [Origin; 3],
}

#[derive(Clone, Copy)]
pub enum Entry {
    Both(Origin, Origin),
    /// Its place among the events.
    Event(u32),
}

/// A risk, with the exact value and the required truth of each guard.
pub type Taken = (Risk<Element>, Vec<(Element, bool)>);

/// Each entry refers only to earlier ones.
pub struct Ledger {
    pub entries: Vec<Entry>,
    pub events: Vec<Event>,
    pub risks: FxHashSet<Taken>,
    /// The greatest weight of an argument of a call, a divisor or a condition.
    pub heaviest: Weight,
    pub is_full: bool,
}

impl Default for Ledger {
    fn default() -> Ledger {
        Ledger {
            entries: vec![Entry::Both(0, 0)],
            events: Vec::new(),
            risks: FxHashSet::default(),
            heaviest: Weight::ZERO,
            is_full: false,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Value<V> {
    pub inner: V,
    pub origin: Origin,
    pub weight: Weight,
}

impl<V> Value<V> {
    #[inline(always)]
    fn with(self, inner: V) -> Value<V> {
        Value { inner, ..self }
    }

    fn variable(inner: V, origin: Origin) -> Value<V> {
        Value {
            inner,
            origin,
            weight: Weight::VARIABLE,
        }
    }
}

pub struct Traced<N> {
    pub inner: N,
    tells_reads_apart: bool,
    /// What the output held is not traced: adding zero to it is harmless.
    output: Argument,
    ledger: Ledger,
    known: FxHashMap<Event, Origin>,
    /// All entries of a block take the same unions, so the ledger grows with the points alone.
    unions: FxHashMap<(Origin, Origin), Origin>,
    recent_unions: Box<[Origin]>,
}

impl<N: Exact> Traced<N> {
    pub fn new(inner: N, output: Argument, tells_reads_apart: bool) -> Self {
        let (ledger, known) = Default::default();
        Traced {
            inner,
            tells_reads_apart,
            output,
            ledger,
            known,
            unions: FxHashMap::default(),
            recent_unions: vec![0; 1 << CACHE_BITS].into(),
        }
    }

    /// Ends one call. Only constants may outlive it.
    pub fn take_ledger(&mut self) -> Ledger {
        self.known.clear();
        self.unions.clear();
        std::mem::take(&mut self.ledger)
    }

    fn push(&mut self, entry: Entry) -> Origin {
        self.ledger.is_full |= self.ledger.entries.len() >= MOST_ENTRIES;
        if !self.ledger.is_full {
            self.ledger.entries.push(entry);
        }
        self.ledger.entries.len() as Origin - 1
    }

    #[inline(always)]
    fn union(&mut self, a: Origin, b: Origin) -> Origin {
        if a == b || a == 0 || b == 0 {
            return a.max(b);
        }
        let slot = ((u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> (64 - CACHE_BITS)) as usize;
        let cached = self.recent_unions[slot];
        if !matches!(self.ledger.entries.get(cached as usize), Some(&Entry::Both(x, y)) if (x, y) == (a, b))
        {
            self.recent_unions[slot] = self.older_union(a, b);
        }
        self.recent_unions[slot]
    }

    /// One union that is made twice would set all later ones apart.
    #[inline(never)]
    fn older_union(&mut self, a: Origin, b: Origin) -> Origin {
        if let Some(&known) = self.unions.get(&(a, b)) {
            return known;
        }
        let origin = self.push(Entry::Both(a, b));
        self.unions.insert((a, b), origin);
        origin
    }

    fn event(&mut self, hazard: Hazard, operands: [Origin; 3]) -> Origin {
        let event = Event { hazard, operands };
        if let Some(&known) = self.known.get(&event) {
            return known;
        }
        self.ledger.events.push(event);
        let origin = self.push(Entry::Event(self.ledger.events.len() as u32 - 1));
        self.known.insert(event, origin);
        origin
    }

    /// `value`, which is the result of an operation.
    #[inline(always)]
    fn computed(&mut self, value: Value<N::Value>) -> Value<N::Value> {
        let Some(bits) = N::relied_on(value.inner) else {
            return value;
        };
        let origin = self.event(Hazard::Rounding(bits), [value.origin, 0, 0]);
        Value { origin, ..value }
    }

    /// It has an origin, since one of its values could be a zero.
    pub fn symbol(&mut self, symbol: Symbol) -> Value<N::Value> {
        Value::variable(self.inner.symbol(symbol), self.event(Hazard::Data, [0; 3]))
    }

    /// The exact value of something that is about to be compared with others.
    fn weighed(&mut self, value: Value<N::Value>) -> Element {
        self.ledger.heaviest = self.ledger.heaviest.max(value.weight);
        N::element(value.inner)
    }

    fn is_safe_divisor(value: Value<N::Value>) -> bool {
        value.origin == 0 && N::element(value.inner) != [0; 2]
    }
}

impl<N: Exact> Numbers for Traced<N> {
    type Value = Value<N::Value>;
    const UNSET: Self::Value = Value {
        inner: N::UNSET,
        origin: 0,
        weight: Weight::ZERO,
    };

    #[inline(always)]
    fn is_unset(value: Self::Value) -> bool {
        N::is_unset(value.inner)
    }

    fn end_iteration(&mut self) {
        self.inner.end_iteration();
    }

    fn has_seen_enough(&self) -> bool {
        self.ledger.is_full
    }

    fn literal(&mut self, value: f64) -> Self::Value {
        Value {
            inner: self.inner.literal(value),
            origin: 0,
            weight: Weight::of_literal(value),
        }
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Self::Value {
        let is_told_apart = self.tells_reads_apart && argument != self.output;
        let hazard = if is_told_apart {
            Hazard::Read(argument, offset)
        } else {
            Hazard::Data
        };
        let origin = self.event(hazard, [0; 3]);
        Value::variable(self.inner.input(argument, offset), origin)
    }

    #[inline(always)]
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let sum = Value {
            inner: self.inner.add(a.inner, b.inner),
            origin: self.union(a.origin, b.origin),
            weight: a.weight.plus(b.weight),
        };
        self.computed(sum)
    }

    #[inline(always)]
    fn neg(&mut self, a: Self::Value) -> Self::Value {
        a.with(self.inner.neg(a.inner))
    }

    #[inline(always)]
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let product = Value {
            inner: self.inner.mul(a.inner, b.inner),
            origin: self.union(a.origin, b.origin),
            weight: a.weight.times(b.weight),
        };
        self.computed(product)
    }

    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let divisor = self.weighed(b);
        let divisor = self.inner.fields().unsigned(divisor);
        let reciprocal = if Self::is_safe_divisor(b) {
            0
        } else {
            self.event(Hazard::Divisor(divisor), [b.origin, 0, 0])
        };
        let quotient = Value {
            inner: self.inner.div(a.inner, b.inner),
            origin: self.union(a.origin, reciprocal),
            weight: a.weight.over(b.weight),
        };
        self.computed(quotient)
    }

    fn apply(&mut self, function: Function, arguments: &[Self::Value]) -> Self::Value {
        arguments.iter().for_each(|&value| _ = self.weighed(value));
        let values = [0, 1, 2].map(|at| arguments.get(at).unwrap_or(&arguments[0]).inner);
        let origins = [0, 1, 2].map(|at| arguments.get(at).map_or(0, |value| value.origin));
        let inner = self.inner.apply(function, &values[..arguments.len()]);
        let origin = match function {
            // `(int)` makes no NaN, and C leaves it undefined for one.
            Function::TRUNCATE if origins[0] != 0 => origins[0],
            // The field does not know whether it is zero, so it must not pass for a constant.
            Function::TRUNCATE => self.event(Hazard::Data, [0; 3]),
            _ => self.event(Hazard::Call(function, N::element(inner)), origins),
        };
        let weight = if function.is_conversion() {
            arguments[0].weight
        } else {
            Weight::VARIABLE
        };
        self.computed(Value {
            inner,
            origin,
            weight,
        })
    }

    #[inline(always)]
    fn round(&mut self, value: Self::Value, to: Scalar) -> Self::Value {
        value.with(self.inner.round(value.inner, to))
    }

    #[inline(always)]
    fn fusable(&mut self, value: Self::Value) -> Self::Value {
        value.with(self.inner.fusable(value.inner))
    }

    fn loosened(&mut self, value: Self::Value) -> Self::Value {
        value.with(self.inner.loosened(value.inner))
    }

    fn unfusable(&mut self, value: Self::Value) -> Self::Value {
        value.with(self.inner.unfusable(value.inner))
    }

    fn risk(&mut self, risk: Risk<Self::Value>, guards: &[(Self::Value, bool)]) {
        let risk = match risk {
            Risk::Read(argument, offset) => Risk::Read(argument, offset),
            Risk::OutOfBounds => Risk::OutOfBounds,
            Risk::Divide(divisor) if Self::is_safe_divisor(divisor) => return,
            Risk::Divide(divisor) => {
                let divisor = self.weighed(divisor);
                Risk::Divide(self.inner.fields().apply(Function::TRUNCATE, &[divisor]))
            }
        };
        let guard = |&(condition, holds): &(Self::Value, bool)| (self.weighed(condition), holds);
        let guards = guards.iter().map(guard).collect();
        self.ledger.risks.insert((risk, guards));
    }
}
