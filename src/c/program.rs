//! A kernel as three-address code over flat arrays, in loops of constant extent.

use super::affine::{Affine, Runtime, Selector, Var};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// An operation whose meaning the proof never uses: only that equal arguments give equal results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Function(u8);

/// Names and arities. `int+` is `(int)a + (int)b`, and `(float)` is rounding to single precision.
#[rustfmt::skip]
const OPERATORS: [(&str, usize); 17] = [
    ("?:", 3), ("<", 2), ("<=", 2), (">", 2), (">=", 2), ("==", 2), ("!=", 2), ("&&", 2), ("||", 2), ("!", 1),
    ("(int)", 1), ("(float)", 1), ("int+", 2), ("int-", 2), ("int*", 2), ("int/", 2), ("int%", 2),
];

/// The double-precision names. Each also has a single-precision twin that ends in `f`.
#[rustfmt::skip]
const MATH: [(&str, usize); 46] = [
    ("fabs", 1), ("sqrt", 1), ("cbrt", 1), ("exp", 1), ("exp2", 1), ("expm1", 1), ("log", 1), ("log2", 1),
    ("log10", 1), ("log1p", 1), ("sin", 1), ("cos", 1), ("tan", 1), ("asin", 1), ("acos", 1), ("atan", 1),
    ("sinh", 1), ("cosh", 1), ("tanh", 1), ("asinh", 1), ("acosh", 1), ("atanh", 1), ("erf", 1), ("erfc", 1),
    ("tgamma", 1), ("lgamma", 1), ("floor", 1), ("ceil", 1), ("round", 1), ("trunc", 1), ("j0", 1), ("j1", 1),
    ("y0", 1), ("y1", 1), ("pow", 2), ("atan2", 2), ("fmin", 2), ("fmax", 2), ("fmod", 2), ("hypot", 2),
    ("copysign", 2), ("fdim", 2), ("remainder", 2), ("jn", 2), ("yn", 2), ("fma", 3),
];

impl Function {
    pub const SELECT: Function = Function(0);
    pub const NOT_EQUAL: Function = Function(6);
    pub const TRUNCATE: Function = Function(10);
    pub const NARROW: Function = Function(11);

    pub fn named(name: &str) -> Option<Function> {
        let exact = OPERATORS.iter().chain(&MATH).position(|known| known.0 == name);
        let single =
            || Some(OPERATORS.len() + MATH.len() + MATH.iter().position(|m| name.strip_suffix('f') == Some(m.0))?);
        exact.or_else(single).map(|id| Function(id as u8))
    }

    fn entry(self) -> (&'static str, usize) {
        let id = self.0 as usize;
        OPERATORS.get(id).copied().unwrap_or_else(|| MATH[(id - OPERATORS.len()) % MATH.len()])
    }

    /// The name, less the `f` of a single-precision function.
    pub fn stem(self) -> &'static str {
        self.entry().0
    }

    pub fn arity(self) -> usize {
        self.entry().1
    }

    pub fn is_call(self) -> bool {
        self.0 as usize >= OPERATORS.len()
    }

    pub fn is_single(self) -> bool {
        self.0 as usize >= OPERATORS.len() + MATH.len()
    }

    /// Whether it counts as a floating-point operation.
    pub fn cost(self) -> u64 {
        u64::from(self.is_call())
    }

    pub fn id(self) -> u64 {
        self.0.into()
    }
}

impl From<Function> for String {
    fn from(function: Function) -> String {
        format!("{}{}", function.stem(), if function.is_single() { "f" } else { "" })
    }
}

impl TryFrom<String> for Function {
    type Error = String;
    fn try_from(name: String) -> Result<Self, String> {
        Function::named(&name).ok_or(format!("unknown function `{name}`"))
    }
}

/// A real parameter as one element sees it. `stride` is how far it moves from one element to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Argument {
    pub parameter: usize,
    pub stride: i64,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    /// The type, spelled in one way, without qualifiers.
    pub base: String,
    /// 0 for a value, 1 for a pointer, more for an array of arrays.
    pub rank: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Array {
    pub name: String,
    pub argument: Option<Argument>,
    pub length: usize,
    pub initial: Option<Arc<[f64]>>,
    pub written: bool,
    /// How many loops enclose the declaration.
    pub depth: usize,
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
    Apply(Function),
}

impl Operation {
    pub fn arity(self) -> usize {
        match self {
            Operation::Copy | Operation::Neg => 1,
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
    pub line: u32,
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
    Loop(Box<Loop>),
}

/// Each place that `body` uses, and whether that use writes it.
pub fn accesses(body: &[Statement]) -> Vec<(PlaceId, bool)> {
    let mut found = Vec::new();
    for statement in body {
        let (target, sources) = match statement {
            Statement::Compute(compute) => (compute.target, &compute.operands[..compute.operation.arity()]),
            Statement::Shuffle { target, sources, .. } => (*target, &sources[..]),
            Statement::Declare(_) => continue,
            Statement::Loop(inner) => {
                found.extend(accesses(&inner.body));
                continue;
            }
        };
        found.extend(sources.iter().map(|&source| (source, false)).chain([(target, true)]));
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

/// `for (type e = 0; e < count; ++e)` around the whole program.
#[derive(Clone, Debug, PartialEq)]
pub struct ElementLoop {
    pub count: usize,
    /// Whether an argument is read even if there are no elements.
    pub reads_before: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub parameters: Vec<Parameter>,
    /// The one argument that is written.
    pub output: Option<Argument>,
    /// Whether the output holds floats.
    pub single: bool,
    pub arrays: Vec<Array>,
    pub places: Vec<Place>,
    /// The extent of each loop index.
    pub extents: Vec<usize>,
    pub runtimes: Vec<Runtime>,
    /// The least and greatest value of each run-time integer.
    pub runtime_spans: Vec<(i64, i64)>,
    pub bounds: Vec<Bound>,
    pub element_loop: Option<ElementLoop>,
    pub body: Vec<Statement>,
    /// The file-scope items that the kernel uses.
    pub uses: BTreeSet<usize>,
    /// Whether what runs depends on the processor.
    pub dispatches: bool,
    pub line: u32,
}

impl Program {
    /// The named constant arrays in order. A certificate refers to them by their place in this list.
    pub fn tables(&self) -> impl Iterator<Item = (usize, &Arc<[f64]>)> {
        let named = self.arrays.iter().enumerate().filter(|(_, array)| !array.name.is_empty());
        named.filter_map(|(id, array)| Some((id, array.constant()?)))
    }

    /// The least and greatest value of each selector.
    pub fn selectors(&self) -> BTreeMap<Selector, (i64, i64)> {
        let spans = self.runtimes.iter().zip(&self.runtime_spans);
        spans
            .filter_map(|(runtime, &span)| if let Runtime::Selector(s) = runtime { Some((*s, span)) } else { None })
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
                let once = self.total(&inner.body, cost).saturating_add(cost(statement));
                once.saturating_mul(self.extents[inner.index as usize] as u64)
            }
            _ => cost(statement),
        };
        body.iter().map(of).fold(0, u64::saturating_add)
    }

    /// The additions, multiplications, divisions and calls in one call. A change of sign is free.
    pub fn operations(&self) -> u64 {
        self.total(&self.body, &|statement| {
            let Statement::Compute(compute) = statement else { return 0 };
            u64::from(compute.lanes)
                * match compute.operation {
                    Operation::Copy | Operation::Neg => 0,
                    Operation::MulAdd => 2,
                    Operation::Apply(function) => function.cost(),
                    _ => 1,
                }
        })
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
