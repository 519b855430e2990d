//! The start of a run as a list of operations, which can be evaluated again and differentiated.

use super::samples::{Cell, Sample};
use crate::numbers::float::{Domains, Inputs, evaluate};
use checker::c::function::Function;
use checker::c::program::{Argument, Compute};
use checker::numbers::{Numbers, input_word, mix};
use rustc_hash::{FxHashMap, FxHashSet};

/// A few points of a large kernel show its factors. The rest would only repeat them.
const MOST_ENTRIES: usize = 1 << 15;
const MOST_STEPS: usize = 1 << 19;

pub type Id = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Entry {
    /// What is on its way into the output, and is not followed.
    Result,
    Literal(u64),
    Input(Cell),
    Neg(Id),
    Add(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Apply(Function, [Id; 3]),
}

const RESULT: Id = 0;
/// The shape of all that depends on no input.
pub const CONSTANT: u64 = 0;

impl Entry {
    pub fn operands(self) -> impl Iterator<Item = Id> {
        let (operands, count) = match self {
            Entry::Result | Entry::Literal(_) | Entry::Input(_) => ([RESULT; 3], 0),
            Entry::Neg(a) => ([a; 3], 1),
            Entry::Add(a, b) | Entry::Mul(a, b) | Entry::Div(a, b) => ([a, b, b], 2),
            Entry::Apply(function, arguments) => (arguments, function.arity()),
        };
        operands.into_iter().take(count)
    }
}

pub struct Tape {
    pub entries: Vec<Entry>,
    /// One hash for entries that differ only in their constants, as one factor does from point to point.
    pub shapes: Vec<u64>,
    known: FxHashMap<Entry, Id>,
    output: Argument,
    steps: usize,
}

impl Tape {
    pub fn new(output: Argument) -> Tape {
        Tape {
            entries: vec![Entry::Result],
            shapes: vec![1],
            known: FxHashMap::default(),
            output,
            steps: 0,
        }
    }

    fn push(&mut self, entry: Entry) -> Id {
        self.steps += 1;
        if entry.operands().any(|operand| operand == RESULT) {
            return RESULT;
        }
        *self.known.entry(entry).or_insert_with(|| {
            let shapes = entry
                .operands()
                .map(|operand| self.shapes[operand as usize]);
            let shape = match entry {
                Entry::Input((argument, offset)) => input_word(0, argument, offset),
                _ if entry
                    .operands()
                    .all(|operand| self.shapes[operand as usize] == CONSTANT) =>
                {
                    CONSTANT
                }
                Entry::Apply(function, _) => shapes.fold(function.id(), mix),
                Entry::Mul(..) => shapes.fold(100, mix),
                Entry::Div(..) => shapes.fold(101, mix),
                _ => shapes.fold(102, mix),
            };
            self.shapes.push(shape);
            self.entries.push(entry);
            self.entries.len() as Id - 1
        })
    }

    /// `a − b`
    pub fn difference(&mut self, a: Id, b: Id) -> Id {
        let negated = self.neg(b);
        self.add(a, negated)
    }

    /// The entries that `root` needs, in order.
    pub fn cone(&self, root: Id) -> Vec<Id> {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![root]);
        while let Some(id) = pending.pop() {
            pending.extend(
                self.entries[id as usize]
                    .operands()
                    .filter(|&operand| seen.insert(operand)),
            );
        }
        let mut cone: Vec<Id> = seen.into_iter().chain([root]).collect();
        cone.sort_unstable();
        cone
    }

    /// The value of the last entry of `cone`, and its derivative by each input. `values` and `slopes` are scratch.
    pub fn linearize(
        &self,
        cone: &[Id],
        sample: &Sample,
        [values, slopes]: &mut [Vec<f64>; 2],
    ) -> (f64, Vec<(Cell, f64)>) {
        values.resize(self.entries.len(), 0.0);
        slopes.resize(self.entries.len(), 0.0);
        for &id in cone {
            let of = |operand: Id| values[operand as usize];
            values[id as usize] = match self.entries[id as usize] {
                Entry::Result => 0.0,
                Entry::Literal(bits) => f64::from_bits(bits),
                Entry::Input((argument, offset)) => sample.value(argument, offset),
                Entry::Neg(a) => -of(a),
                Entry::Add(a, b) => of(a) + of(b),
                Entry::Mul(a, b) => of(a) * of(b),
                Entry::Div(a, b) => of(a) / of(b),
                Entry::Apply(function, arguments) => {
                    evaluate(function, arguments.map(of), Domains::Extended)
                }
            };
            slopes[id as usize] = 0.0;
        }
        let root = cone[cone.len() - 1] as usize;
        let mut gradient = Vec::new();
        slopes[root] = 1.0;
        for &id in cone.iter().rev() {
            let (entry, slope) = (self.entries[id as usize], slopes[id as usize]);
            if let Entry::Input(cell) = entry {
                gradient.push((cell, slope));
            }
            for (at, operand) in entry.operands().enumerate().filter(|_| slope != 0.0) {
                slopes[operand as usize] += slope * partial(entry, at, values[id as usize], values);
            }
        }
        (values[root], gradient)
    }
}

/// The derivative of `entry`, whose value is `result`, by its operand `at`.
fn partial(entry: Entry, at: usize, result: f64, values: &[f64]) -> f64 {
    let of = |operand: Id| values[operand as usize];
    match entry {
        Entry::Neg(_) => -1.0,
        Entry::Mul(a, b) => of([b, a][at]),
        Entry::Div(_, b) => [1.0, -result][at] / of(b),
        Entry::Apply(function, arguments) => {
            let mut nearby = arguments.map(of);
            let step = 1e-7 * nearby[at].abs().max(1e-7);
            nearby[at] += step;
            let is_truth = function == Function::SELECT && at == 0
                || !function.is_call() && function.arity() == 2;
            if is_truth {
                0.0
            } else {
                (evaluate(function, nearby, Domains::Extended) - result) / step
            }
        }
        _ => 1.0,
    }
}

impl Numbers for Tape {
    type Value = Id;
    const UNSET: Id = RESULT;

    fn has_seen_enough(&self) -> bool {
        self.steps > MOST_STEPS || self.known.len() > MOST_ENTRIES
    }

    fn literal(&mut self, value: f64) -> Id {
        self.entries.push(Entry::Literal(value.to_bits()));
        self.shapes.push(CONSTANT);
        self.entries.len() as Id - 1
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Id {
        if argument == self.output {
            RESULT
        } else {
            self.push(Entry::Input((argument, offset)))
        }
    }

    fn add(&mut self, a: Id, b: Id) -> Id {
        self.push(Entry::Add(a, b))
    }

    fn neg(&mut self, a: Id) -> Id {
        self.push(Entry::Neg(a))
    }

    fn mul(&mut self, a: Id, b: Id) -> Id {
        self.push(Entry::Mul(a, b))
    }

    fn div(&mut self, a: Id, b: Id) -> Id {
        self.push(Entry::Div(a, b))
    }

    fn apply(&mut self, function: Function, arguments: &[Id]) -> Id {
        self.push(Entry::Apply(
            function,
            [0, 1, 2].map(|at| arguments[at.min(arguments.len() - 1)]),
        ))
    }

    /// The last product of a term is kept only if both factors are data: a table times a point's value adds no factor.
    fn mul_add(&mut self, sum: Id, [a, b]: [Id; 2], _: &Compute) -> Id {
        let is_scaled_table = [a, b]
            .iter()
            .any(|&factor| self.shapes[factor as usize] == CONSTANT);
        let product = if sum == RESULT && is_scaled_table {
            RESULT
        } else {
            self.mul(a, b)
        };
        self.add(sum, product)
    }
}
