//! A kernel as three-address code over flat arrays, in loops of constant extent.

use super::affine::{Affine, Runtime, Selector, Var};
use super::contract::Contract;
use super::function::Function;
use super::prelude::Cpu;
use super::scalar::Scalar;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use super::affine::Argument;

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    /// The type, spelled in one way, without qualifiers.
    pub base: String,
    /// 0 for a value, 1 for a pointer, more for an array of arrays.
    pub rank: usize,
}

impl Parameter {
    /// The type of the parts of a complex parameter. A program sees it as twice as many reals.
    pub fn part(&self) -> Option<&str> {
        self.base.strip_suffix(" _Complex")
    }
}

#[derive(Clone, Debug, Default)]
pub struct Array {
    pub name: String,
    pub argument: Option<Argument>,
    pub length: usize,
    pub initial: Option<Arc<[f64]>>,
    pub written: bool,
    pub scalar: Scalar,
}

impl Array {
    /// The values of an array that never changes.
    pub fn constant(&self) -> Option<&Arc<[f64]>> {
        self.initial.as_ref().filter(|_| !self.written)
    }
}

/// `lanes` consecutive entries of an array. As an operand of a wider statement, one lane is repeated.
#[derive(Clone, Debug)]
pub struct Place {
    pub array: usize,
    pub offset: Affine,
    pub lanes: u8,
}

pub type PlaceId = u32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    Copy,
    Neg,
    Add,
    Sub,
    Mul,
    Div,
    /// `a + b * c`
    MulAdd,
    /// A copy across which the compiler cannot fuse.
    Rounded,
    /// A copy that may be a few roundings off, as the result of a vector function is.
    Loosened,
    Apply(Function),
}

impl Operation {
    pub fn arity(self) -> usize {
        match self {
            Operation::Copy | Operation::Neg | Operation::Rounded | Operation::Loosened => 1,
            Operation::MulAdd => 3,
            Operation::Apply(function) => function.arity(),
            _ => 2,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Compute {
    pub operation: Operation,
    pub lanes: u8,
    pub target: PlaceId,
    /// Those past the operation's arity repeat the last.
    pub operands: [PlaceId; 3],
    /// The type that its result is rounded to.
    pub scalar: Scalar,
    /// Whether the compiler is free to fuse its product with a sum. ISO C, as the input is read, is not.
    pub may_fuse: bool,
    pub line: u32,
}

/// The condition of an `if`, `?:`, `&&` or `||`, and which way it must go for an operand to be evaluated.
#[derive(Clone, Copy, Debug)]
pub struct Guard {
    pub condition: PlaceId,
    pub holds: bool,
}

/// Something that can stop the program, and that C does only if all of `guards` are met.
#[derive(Clone, Debug)]
pub struct Guarded {
    pub guards: Vec<Guard>,
    pub action: Action,
    pub line: u32,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// Copies `source` to `target`, or zeros if a subscript is outside its bounds.
    Read {
        target: PlaceId,
        source: Place,
        bounds: Vec<Bound>,
    },
    /// An integer is about to be divided by this.
    Divide(PlaceId),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub index: u32,
    pub body: Vec<Statement>,
    /// The places that depend on the counter, and how far each moves in one iteration.
    pub moves: Vec<(PlaceId, i64)>,
    /// Identifies the loop in the source.
    pub position: u32,
    pub line: u32,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Compute(Compute),
    /// Fills `target` with the chosen lanes of the two sources laid end to end.
    Shuffle {
        target: PlaceId,
        sources: [PlaceId; 2],
        picks: Box<[u8]>,
    },
    /// A declaration: the array takes its initial values, or has none.
    Declare(usize),
    Guarded(Box<Guarded>),
    Loop(Box<Loop>),
}

/// Each place that `body` always uses, and whether that use writes it.
pub fn accesses(body: &[Statement]) -> Vec<(PlaceId, bool)> {
    let mut found = Vec::new();
    for statement in body {
        let (target, sources) = match statement {
            Statement::Compute(compute) => (
                compute.target,
                &compute.operands[..compute.operation.arity()],
            ),
            Statement::Shuffle {
                target, sources, ..
            } => (*target, &sources[..]),
            Statement::Declare(_) => continue,
            Statement::Guarded(guarded) => {
                found.extend(guarded.guards.iter().map(|guard| (guard.condition, false)));
                found.push(match guarded.action {
                    Action::Read { target, .. } => (target, true),
                    Action::Divide(divisor) => (divisor, false),
                });
                continue;
            }
            Statement::Loop(inner) => {
                found.extend(accesses(&inner.body));
                continue;
            }
        };
        found.extend(
            sources
                .iter()
                .map(|&source| (source, false))
                .chain([(target, true)]),
        );
    }
    found
}

/// A subscript that depends on a run-time integer, and must lie in `0..extent`.
#[derive(Clone, Debug)]
pub struct Bound {
    pub subscript: Affine,
    pub extent: i64,
    pub line: u32,
}

/// `for (type e = …; e < count; ++e)` around the whole program.
#[derive(Clone, Debug, PartialEq)]
pub struct ElementLoop {
    pub count: usize,
    /// The parameters and offsets that are read even if there are no elements.
    pub reads_before: BTreeSet<(usize, Affine)>,
    /// Whether the counter is unsigned and the count is not, so that a negative count is a huge one.
    pub wraps: bool,
    /// The bits of the counter, or of the count if it has fewer.
    pub bits: u8,
    /// The greatest multiple of the counter that is computed in 32 bits, and so overflows first.
    pub narrow_stride: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub parameters: Vec<Parameter>,
    /// The argument that is written, or the first of them.
    pub output: Option<Argument>,
    pub contract: Contract,
    /// The line of an integer that depends on data, and may have more digits than this kernel's floats hold.
    pub long_integer: Option<u32>,
    /// Single only if every real parameter is.
    pub scalar: Scalar,
    pub arrays: Vec<Array>,
    pub places: Vec<Place>,
    /// The extent of each loop index.
    pub extents: Vec<usize>,
    pub runtimes: Vec<Runtime>,
    /// The least and greatest value of each run-time integer.
    pub runtime_spans: Vec<(i64, i64)>,
    /// The selectors that every call reads, and those on which a subscript depends.
    pub always_read: BTreeSet<Selector>,
    pub subscripting: BTreeSet<Selector>,
    /// The bounds that every call must keep.
    pub bounds: Vec<Bound>,
    /// The most bytes of local arrays that are alive at once.
    pub stack_bytes: u64,
    pub element_loop: Option<ElementLoop>,
    pub body: Vec<Statement>,
    /// The file-scope items that the kernel uses.
    pub uses: BTreeSet<usize>,
    /// The processors that it tests for.
    pub tests_for: Vec<Cpu>,
    pub line: u32,
}

impl Program {
    pub fn place(&self, id: PlaceId) -> &Place {
        &self.places[id as usize]
    }

    /// How C names an entry of a parameter.
    pub fn cell_name(&self, parameter: usize, offset: i64) -> String {
        let (parameter, offset) = match self.contract.output_at(parameter, offset) {
            Some(output) => (output.argument.parameter, offset - output.shift),
            None => (parameter, offset),
        };
        let parameter = &self.parameters[parameter];
        let entry = |offset: i64| match parameter.rank {
            0 => parameter.name.clone(),
            _ => format!("{}[{offset}]", parameter.name),
        };
        match (parameter.part(), offset.rem_euclid(2)) {
            (None, _) => entry(offset),
            (_, 0) => format!("creal({})", entry(offset.div_euclid(2))),
            _ => format!("cimag({})", entry(offset.div_euclid(2))),
        }
    }

    /// The named constant arrays in order. A certificate refers to them by their place in this list.
    pub fn tables(&self) -> impl Iterator<Item = (usize, &Arc<[f64]>)> {
        let named = self
            .arrays
            .iter()
            .enumerate()
            .filter(|(_, array)| !array.name.is_empty());
        named.filter_map(|(id, array)| Some((id, array.constant()?)))
    }

    /// The least and greatest value of each selector.
    pub fn selectors(&self) -> BTreeMap<Selector, (i64, i64)> {
        let spans = self.runtimes.iter().zip(&self.runtime_spans);
        spans
            .filter_map(|(runtime, &span)| {
                if let Runtime::Selector(s) = runtime {
                    Some((*s, span))
                } else {
                    None
                }
            })
            .collect()
    }

    pub fn span(&self, affine: &Affine) -> (i64, i64) {
        affine.span(|var| match var {
            Var::Index(index) => (0, self.extents[index as usize] as i64 - 1),
            Var::Runtime(id) => self.runtime_spans[id as usize],
            Var::Element => (0, 0),
        })
    }

    /// Sums `cost` over every statement that one call runs.
    pub fn total(&self, body: &[Statement], cost: &impl Fn(&Statement) -> u64) -> u64 {
        let of = |statement: &Statement| match statement {
            Statement::Loop(inner) => {
                let once = self
                    .total(&inner.body, cost)
                    .saturating_add(cost(statement));
                once.saturating_mul(self.extents[inner.index as usize] as u64)
            }
            _ => cost(statement),
        };
        body.iter().map(of).fold(0, u64::saturating_add)
    }

    /// Each function that it applies.
    pub fn functions(&self) -> BTreeSet<Function> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![&self.body]);
        while let Some(body) = pending.pop() {
            for statement in body {
                match statement {
                    Statement::Compute(Compute {
                        operation: Operation::Apply(function),
                        ..
                    }) => _ = found.insert(*function),
                    Statement::Loop(inner) => pending.push(&inner.body),
                    _ => {}
                }
            }
        }
        found
    }

    /// The work of interpreting one call.
    pub fn steps(&self) -> u64 {
        self.total(&self.body, &|statement| match statement {
            Statement::Compute(compute) => compute.lanes.into(),
            Statement::Shuffle { picks, .. } => picks.len() as u64,
            Statement::Declare(array) if self.arrays[*array].constant().is_none() => {
                1 + self.arrays[*array].length as u64 / 8
            }
            _ => 1,
        })
    }
}
