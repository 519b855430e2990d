//! What the checker can conclude. Each reason is a type, and becomes words only here.

use crate::c::function::{Edge, Function};
use crate::c::prelude::Cpu;
use crate::c::run::Span;
use crate::c::{Kind, Problem};
use crate::kernel::evaluate::Fault;
use std::fmt;
use thiserror::Error;

/// One of the two files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Error)]
pub enum Side {
    #[error("first")]
    First,
    #[error("second")]
    Second,
}

/// The parts of the claim. The first alone is the claim over the reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Equality,
    Edges,
    Accuracy,
}

/// The ground on which a kernel is accepted.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// It has the same tokens in the same surroundings.
    Unchanged,
    Proved(Grounds),
    /// Not exactly equal, but this close in floating point, as a share of the largest entry. It is no proof.
    WithinTolerance {
        difference: f64,
        tolerance: f64,
    },
}

#[derive(Clone, Debug)]
pub struct Grounds {
    /// The steps of the certificate, if there is one.
    pub steps: Option<usize>,
    pub variants: usize,
    /// The chance, at most, that random evaluation let a wrong kernel through.
    pub error_bound: f64,
    /// How often each kernel was evaluated exactly.
    pub runs: usize,
    /// Absent if only the claim over the reals was checked.
    pub floating_point: Option<FloatingPoint>,
}

#[derive(Clone, Copy, Debug)]
pub struct FloatingPoint {
    /// The most distinct edges that one call evaluates.
    pub edges: usize,
    /// The inputs of the test on which the first kernel gave numbers to compare with.
    pub inputs: usize,
}

/// Why a check stopped short of a proof.
#[derive(Clone, Debug, Error)]
pub enum Stop {
    #[error("{0}")]
    Refuted(Refusal),
    #[error("{0}")]
    Undecided(Doubt),
    /// The file is not C, or is past a stated limit.
    #[error("{0} file, {1}")]
    Unreadable(Side, Problem),
}

pub type Checked<T = ()> = Result<T, Stop>;

pub(crate) fn refute<T>(refusal: Refusal) -> Checked<T> {
    Err(Stop::Refuted(refusal))
}

pub(crate) fn doubt<T>(doubt: Doubt) -> Checked<T> {
    Err(Stop::Undecided(doubt))
}

impl Stop {
    pub(crate) fn from_problem(side: Side, problem: Problem) -> Stop {
        match (problem.kind, side) {
            (Kind::Syntax | Kind::Limit, _) => Stop::Unreadable(side, problem),
            (Kind::Hazard, Side::Second) => Stop::Refuted(Refusal::Undefined(problem)),
            _ => Stop::Undecided(Doubt::Unread(side, problem)),
        }
    }

    pub(crate) fn at(self, place: Place) -> Stop {
        match self {
            Stop::Refuted(refusal) => Stop::Refuted(Refusal::At(place, refusal.into())),
            Stop::Undecided(doubt) => Stop::Undecided(Doubt::At(place, doubt.into())),
            unreadable => unreadable,
        }
    }

    /// The part of the claim that it is about.
    pub fn part(&self) -> Part {
        match self {
            Stop::Refuted(refusal) => refusal.part(),
            Stop::Undecided(Doubt::EdgeInTwoWays(_)) => Part::Edges,
            _ => Part::Equality,
        }
    }
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        match fault {
            Fault::OutOfRange => Stop::Refuted(Refusal::Malformed(Flaw::Subscript)),
            Fault::TooLarge => Stop::Undecided(Doubt::KernelTooLarge),
        }
    }
}

/// A place in a certificate. Steps and equations count from 1.
#[derive(Clone, Debug, Error)]
pub enum Place {
    #[error("certificate")]
    Graph,
    #[error("step {number} ({})", operator.escape_debug())]
    Step { number: usize, operator: String },
    #[error("equation {0}")]
    Equation(usize),
}

#[derive(Clone, Debug, Error)]
pub enum Refusal {
    #[error("{0}: {1}")]
    At(Place, Box<Refusal>),
    /// Another refusal, with an input on which the fault shows.
    #[error("{0}: {1}")]
    Shown(Box<Refusal>, Box<Witness>),

    // The text around the kernels.
    #[error("the first file has {0} kernels and the second {1}")]
    KernelCount(usize, usize),
    #[error("the certificate is for other kernels than the first file has")]
    OtherKernels,
    #[error("the files have different pragmas")]
    Pragmas,
    #[error("a function pointer is aimed at a different kernel")]
    Wiring,
    #[error("line {0} of the second file differs from the first")]
    TextDiffers(u32),
    #[error("what stands at line {0} of the first file is missing from the second")]
    TextMissing(u32),
    #[error("line {0} of the second file could change what the first file's names mean")]
    TextCaptures(u32),
    #[error("line {0} of the second file adds something that no kernel uses")]
    TextUnused(u32),

    // What the second kernel touches.
    #[error("second file, {0}")]
    Undefined(Problem),
    #[error("the second kernel writes to another argument than the first")]
    OtherOutput,
    #[error("the second kernel reads {0}, which the first does not, and which may be null")]
    NewSelector(String),
    #[error(
        "a subscript of the second kernel depends on {0}, which may have any value in the first"
    )]
    FreeSelector(String),
    #[error("the two kernels do not loop over the same elements")]
    OtherElements,
    #[error("{0}")]
    Breach(crate::c::contract::Breach),
    #[error("the second kernel touches {}, and the first {}", range(name, Some(*used)), only(name, *allowed))]
    Touches {
        name: String,
        used: Span,
        allowed: Option<Span>,
    },
    #[error("the second kernel writes {}, and the first {}", range(name, Some(*used)), only(name, Some(*allowed)))]
    Writes {
        name: String,
        used: Span,
        allowed: Span,
    },
    #[error(
        "the second kernel writes {0}, which the first leaves alone and another thread may own"
    )]
    WritesGap(String),
    #[error("the second kernel has {second} bytes of arrays on its stack, and the first {first}")]
    Stack { first: u64, second: u64 },
    #[error("the second kernel can read {0} where the first does not")]
    UnguardedRead(String),
    #[error("the second kernel can leave an array where the first does not")]
    UnguardedSubscript,
    #[error("the second kernel can divide an integer by zero where the first does not")]
    UnguardedTrap,

    // The steps.
    #[error("{0}")]
    Malformed(Flaw),
    #[error("{0}")]
    SideCondition(Condition),
    #[error("not an identity: {0}")]
    NotAnIdentity(Assignment),
    #[error("the table holds {found:e} where the step says {stated:e}")]
    NotUniform { found: f64, stated: f64 },
    #[error("derived constant {number} holds {stored:e} where its definition gives {exact:e}")]
    Constant {
        number: usize,
        stored: f64,
        exact: f64,
    },
    #[error(
        "at {entry}, the terms that hold derived constants are {factor:.0e} times the first kernel's, and so is their error"
    )]
    Amplified { entry: String, factor: f64 },

    // The links.
    #[error("the certificate does not start from the first kernel: at {0}")]
    OtherStart(Residues),
    #[error("exact steps of the certificate change {0}")]
    StepsDiffer(Residues),
    #[error("the results differ{} at {}", on(*cpu), match witness { Some(witness) => witness.to_string(), None => residues.to_string() })]
    Differs {
        cpu: Option<Cpu>,
        residues: Residues,
        witness: Option<Box<Witness>>,
    },
    #[error("{refusal}; in floating point they differ by {difference:.1e} of the largest entry{}", advice(*tolerance))]
    Apart {
        refusal: Box<Refusal>,
        difference: f64,
        tolerance: Option<f64>,
    },
    #[error(
        "the second kernel divides by something that the first does not, or only under a condition, and that could be zero"
    )]
    NewDivisor,
    #[error(
        "the second kernel applies `{0}` to a value that the first does not, or only under a condition"
    )]
    NewCall(Function),
    #[error(
        "the second kernel's result takes in {0}, which the first's does not, and which may hold anything"
    )]
    NewRead(String),
    #[error("the argument of `{function}` is rounded in another way{}, so it can fall on the other side of an edge", on(*cpu))]
    Edge { function: Edge, cpu: Option<Cpu> },
    #[error("in floating point{} the results are further apart than the first kernel's rounding explains", on(*.0))]
    Inaccurate(Option<Cpu>),
}

impl Refusal {
    pub fn part(&self) -> Part {
        match self {
            Refusal::At(_, inner) | Refusal::Shown(inner, _) => inner.part(),
            Refusal::Edge { .. } => Part::Edges,
            Refusal::Inaccurate(_) | Refusal::Constant { .. } | Refusal::Amplified { .. } => {
                Part::Accuracy
            }
            _ => Part::Equality,
        }
    }

    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Refusal::Shown(_, witness) => Some(witness),
            Refusal::Differs { witness, .. } => witness.as_deref(),
            Refusal::Apart { refusal, .. } => refusal.witness(),
            _ => None,
        }
    }

    pub(crate) fn shown_by(self, witness: Option<Witness>) -> Refusal {
        match witness {
            Some(witness) => Refusal::Shown(self.into(), witness.into()),
            None => self,
        }
    }
}

fn range(name: &str, span: Option<Span>) -> String {
    span.map_or("none of it".into(), |(low, high)| {
        format!("{name}[{low}..={high}]")
    })
}

fn only(name: &str, span: Option<Span>) -> String {
    format!(
        "{}{}",
        if span.is_some() { "only " } else { "" },
        range(name, span)
    )
}

fn on(cpu: Option<Cpu>) -> String {
    cpu.map_or(String::new(), |cpu| format!(" on {}", cpu.name()))
}

fn advice(tolerance: Option<f64>) -> String {
    match tolerance {
        Some(tolerance) => format!(", past the tolerance {tolerance:e}"),
        None => "; if only rounding differs, give a certificate or a tolerance".into(),
    }
}

/// A certificate that refers to what it lacks.
#[derive(Clone, Copy, Debug, Error)]
pub enum Flaw {
    #[error("the certificate's indices are out of range")]
    Extents,
    #[error("index {0} is not defined")]
    Index(u32),
    #[error("node {0} is not defined")]
    Node(u32),
    #[error("table {0} is not defined")]
    Table(usize),
    #[error("a subscript is out of range")]
    Subscript,
    #[error("a run-time integer of the certificate has no value")]
    Runtime,
    #[error("a read of the output")]
    ReadsOutput,
    #[error("a call with a wrong count")]
    Arity,
    #[error("a transpose needs two free indices of one extent")]
    Transpose,
    #[error("an expression is too deep")]
    Depth,
    #[error("a stored value has an index that no loop binds")]
    UnboundIndex,
}

/// A rule that does not apply.
#[derive(Clone, Copy, Debug, Error)]
pub enum Condition {
    #[error("the step does not give the kernel that it states")]
    Result,
    #[error("an equation applies nowhere in the kernel")]
    Unused,
    #[error("the right side has a new index")]
    NewIndex,
    #[error("the pieces do not tile the loop")]
    LoopPieces,
    #[error("the right side is not the sum split into these pieces")]
    SumPieces,
    #[error("the sides are not one double sum in two orders")]
    Exchange,
    #[error("the sums do not share one index")]
    SharedIndex,
    #[error(
        "a side is not a linear combination of the sums, with coefficients free of their index"
    )]
    Linear,
    #[error("a lookup must turn a read of an input table into a literal")]
    Lookup,
    #[error(
        "only a polynomial in the input's constants may be rounded, and only to a derived table"
    )]
    Round,
    #[error("the right side is no transpose, or the summed indices do not correspond")]
    Transposition,
    #[error("the right side is not the sum over the digits of its index")]
    Reshape,
    #[error("the two sides do not sum over the same indices, once each")]
    Nest,
    #[error("only a read of an input table may be factored, and only into derived tables")]
    Factor,
}

#[derive(Clone, Debug, Error)]
pub enum Doubt {
    #[error("line {0}: an integer that depends on data may have more digits than a float holds")]
    LongInteger(u32),
    #[error("{0}: {1}")]
    At(Place, Box<Doubt>),
    #[error("{0} file, {1}")]
    Unread(Side, Problem),
    #[error("the first kernel writes to no argument")]
    NoOutput,
    #[error("the two kernels take different parameters")]
    OtherParameters,
    #[error("{0}")]
    Breach(crate::c::contract::Breach),
    #[error("the first kernel leaves its arrays whatever its integer arguments are")]
    NeverDefined,
    #[error("no table bounds the run-time integer `{0}`")]
    UnboundedSelector(String),
    #[error("{0} values of the run-time integers are past the budget")]
    TooManyCases(u64),
    #[error("the certificate's kernel is too large to evaluate")]
    KernelTooLarge,
    #[error("the equation is too large to make local")]
    EquationTooLarge,
    #[error("the identity expands past the solver's budget")]
    ExpansionTooLarge,
    #[error("Z3 ran out of its budget of {0}")]
    SolverBudget(u32),
    #[error(
        "Z3 did not read the query, or failed to settle a true identity: this is an error of the solver"
    )]
    SolverError,
    #[error("the degree is too high for random evaluation to prove anything")]
    DegreeTooHigh,
    #[error("the flow of its reads, divisors and calls is too large to follow")]
    FlowTooLarge,
    #[error(
        "the first kernel rounds one argument of `{0}` in two ways, and derived tables hide which the second uses"
    )]
    EdgeInTwoWays(Edge),
    #[error("no input was found on which the first kernel gives numbers to compare with")]
    NothingToCompare,
}

/// Two exact results that differ.
#[derive(Clone, Debug, Error)]
#[error("{entry}: modulo {prime} they give {first} and {second} at a random point")]
pub struct Residues {
    pub entry: String,
    pub prime: u64,
    pub first: u64,
    pub second: u64,
}

/// Small numbers for the variables of a false equation, with its two sides there. None if they differ below rounding.
#[derive(Clone, Debug)]
pub struct Assignment(pub Option<(Vec<f64>, [f64; 2])>);

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const SHOWN: usize = 12;
        let Some((values, [left, right])) = &self.0 else {
            return f.write_str("the sides differ below rounding");
        };
        let shown: Vec<String> = values
            .iter()
            .take(SHOWN)
            .enumerate()
            .map(|(at, x)| format!("x{at} = {x}"))
            .collect();
        let more = if values.len() > SHOWN { ", …" } else { "" };
        write!(
            f,
            "with {}{more} the left side is {left} and the right side {right}",
            shown.join(", ")
        )
    }
}

/// An input on which two kernels visibly differ.
#[derive(Clone, Debug)]
pub struct Witness {
    /// An entry of the output, or the argument of a call.
    pub place: String,
    pub first: f64,
    pub second: f64,
    /// Every input that is not zero.
    pub inputs: Vec<(String, f64)>,
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const SHOWN: usize = 48;
        write!(
            f,
            "{}: the first gives {:?} and the second {:?}, for ",
            self.place, self.first, self.second
        )?;
        for (name, value) in self.inputs.iter().take(SHOWN) {
            let is_plain = (1e-4..1e9).contains(&value.abs());
            if is_plain {
                write!(f, "{name} = {value}, ")
            } else {
                write!(f, "{name} = {value:e}, ")
            }?;
        }
        match self.inputs.len() {
            0 => f.write_str("all inputs 0"),
            1..=SHOWN => f.write_str("and all other inputs 0"),
            count => write!(
                f,
                "{} more that --json lists, and all other inputs 0",
                count - SHOWN
            ),
        }
    }
}
