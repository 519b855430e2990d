//! Exact values, each with the reads, divisors and calls that flowed into it.
//!
//! A field cannot tell `x` from `x + 0 * log(y)`, but a processor can. So each value also names its origin, an entry
//! of a ledger that `links::hazards` compares between the two files.

use super::{Exact, Numbers, Risk};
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
    Divisor(u64),
    /// By its exact result.
    Call(Function, u64),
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
pub type Taken = (Risk<u64>, Vec<(u64, bool)>);

/// Each entry refers only to earlier ones.
pub struct Ledger {
    pub entries: Vec<Entry>,
    pub events: Vec<Event>,
    pub risks: FxHashSet<Taken>,
    pub is_full: bool,
}

impl Default for Ledger {
    fn default() -> Ledger {
        Ledger {
            entries: vec![Entry::Both(0, 0)],
            events: Vec::new(),
            risks: FxHashSet::default(),
            is_full: false,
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

    fn is_safe_divisor((value, origin): (N::Value, Origin)) -> bool {
        origin == 0 && N::element(value) != 0
    }
}

impl<N: Exact> Numbers for Traced<N> {
    type Value = (N::Value, Origin);
    const UNSET: Self::Value = (N::UNSET, 0);

    #[inline(always)]
    fn is_unset(value: Self::Value) -> bool {
        N::is_unset(value.0)
    }

    fn has_seen_enough(&self) -> bool {
        self.ledger.is_full
    }

    fn literal(&mut self, value: f64) -> Self::Value {
        (self.inner.literal(value), 0)
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Self::Value {
        let is_told_apart = self.tells_reads_apart && argument != self.output;
        let hazard = if is_told_apart {
            Hazard::Read(argument, offset)
        } else {
            Hazard::Data
        };
        (
            self.inner.input(argument, offset),
            self.event(hazard, [0; 3]),
        )
    }

    #[inline(always)]
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        (self.inner.add(a.0, b.0), self.union(a.1, b.1))
    }

    #[inline(always)]
    fn neg(&mut self, a: Self::Value) -> Self::Value {
        (self.inner.neg(a.0), a.1)
    }

    #[inline(always)]
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        (self.inner.mul(a.0, b.0), self.union(a.1, b.1))
    }

    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let divisor = self.inner.field().unsigned(N::element(b.0));
        let reciprocal = if Self::is_safe_divisor(b) {
            0
        } else {
            self.event(Hazard::Divisor(divisor), [b.1, 0, 0])
        };
        (self.inner.div(a.0, b.0), self.union(a.1, reciprocal))
    }

    fn apply(&mut self, function: Function, arguments: &[Self::Value]) -> Self::Value {
        let values = [0, 1, 2].map(|at| arguments.get(at).unwrap_or(&arguments[0]).0);
        let origins = [0, 1, 2].map(|at| arguments.get(at).map_or(0, |argument| argument.1));
        let result = self.inner.apply(function, &values[..arguments.len()]);
        // `(int)` makes no NaN, and C leaves it undefined for one.
        if function == Function::TRUNCATE && origins[0] != 0 {
            return (result, origins[0]);
        } else if function == Function::TRUNCATE {
            // The field does not know whether it is zero, so it must not pass for a constant.
            return (result, self.event(Hazard::Data, [0; 3]));
        }
        (
            result,
            self.event(Hazard::Call(function, N::element(result)), origins),
        )
    }

    #[inline(always)]
    fn round(&mut self, value: Self::Value, to: Scalar) -> Self::Value {
        (self.inner.round(value.0, to), value.1)
    }

    #[inline(always)]
    fn fusable(&mut self, value: Self::Value) -> Self::Value {
        (self.inner.fusable(value.0), value.1)
    }

    fn loosened(&mut self, value: Self::Value) -> Self::Value {
        (self.inner.loosened(value.0), value.1)
    }

    fn unfusable(&mut self, value: Self::Value) -> Self::Value {
        (self.inner.unfusable(value.0), value.1)
    }

    fn risk(&mut self, risk: Risk<Self::Value>, guards: &[(Self::Value, bool)]) {
        let risk = match risk {
            Risk::Read(argument, offset) => Risk::Read(argument, offset),
            Risk::OutOfBounds => Risk::OutOfBounds,
            Risk::Divide(divisor) if Self::is_safe_divisor(divisor) => return,
            Risk::Divide((divisor, _)) => Risk::Divide(
                self.inner
                    .field()
                    .apply(Function::TRUNCATE, &[N::element(divisor)]),
            ),
        };
        let guards = guards
            .iter()
            .map(|&((condition, _), holds)| (N::element(condition), holds));
        self.ledger.risks.insert((risk, guards.collect()));
    }
}
