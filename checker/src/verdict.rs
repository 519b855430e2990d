//! What the checker can conclude. Each reason is a type, which `judge/src/words.rs` puts into words.

use crate::c::function::{Edge, Function};
use crate::c::prelude::Cpu;
use crate::c::run::Span;
use crate::c::{Kind, Problem};
use crate::kernel::evaluate::Fault;

/// One of the two files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    First,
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
#[derive(Clone, Debug)]
pub enum Stop {
    Refuted(Refusal),
    Undecided(Doubt),
    /// The file is not C, or is past a stated limit.
    Unreadable(Side, Problem),
}

pub type Checked<T = ()> = Result<T, Stop>;

pub fn refute<T>(refusal: Refusal) -> Checked<T> {
    Err(Stop::Refuted(refusal))
}

pub fn doubt<T>(doubt: Doubt) -> Checked<T> {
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
#[derive(Clone, Debug)]
pub enum Place {
    Graph,
    Step { number: usize, operator: String },
    Equation(usize),
}

#[derive(Clone, Debug)]
pub enum Refusal {
    At(Place, Box<Refusal>),
    /// Another refusal, with an input on which the fault shows.
    Shown(Box<Refusal>, Box<Witness>),

    // The text around the kernels.
    KernelCount(usize, usize),
    OtherKernels,
    Pragmas,
    Wiring,
    TextDiffers(u32),
    TextMissing(u32),
    TextCaptures(u32),
    TextUnused(u32),
    /// The loop over a mesh is not the fixed text with the right entries.
    MeshLoop(u32),
    LanesMix(u32),

    // What the second kernel touches.
    Undefined(Problem),
    OtherOutput,
    NewSelector(String),
    FreeSelector(String),
    OtherElements,
    Breach(crate::c::contract::Breach),
    Touches {
        name: String,
        used: Span,
        allowed: Option<Span>,
    },
    Writes {
        name: String,
        used: Span,
        allowed: Span,
    },
    WritesGap(String),
    Stack {
        first: u64,
        second: u64,
    },
    UnguardedRead(String),
    UnguardedSubscript,
    UnguardedTrap,

    // The steps.
    Malformed(Flaw),
    SideCondition(Condition),
    NotAnIdentity(Assignment),
    NotUniform {
        found: f64,
        stated: f64,
    },
    Constant {
        number: usize,
        stored: f64,
        exact: f64,
    },
    Amplified {
        entry: String,
        factor: f64,
    },

    // The links.
    OtherStart(Residues),
    StepsDiffer(Residues),
    Differs {
        cpu: Option<Cpu>,
        residues: Residues,
        witness: Option<Box<Witness>>,
    },
    Apart {
        refusal: Box<Refusal>,
        difference: f64,
        tolerance: Option<f64>,
    },
    NewDivisor,
    NewCall(Function),
    NewRead(String),
    Edge {
        function: Edge,
        cpu: Option<Cpu>,
    },
    LostRounding,
    Inaccurate(Option<Cpu>),
}

impl Refusal {
    pub fn part(&self) -> Part {
        match self {
            Refusal::At(_, inner) | Refusal::Shown(inner, _) => inner.part(),
            Refusal::Edge { .. } | Refusal::LostRounding => Part::Edges,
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
}

/// A certificate that refers to what it lacks.
#[derive(Clone, Copy, Debug)]
pub enum Flaw {
    Extents,
    Index(u32),
    Node(u32),
    Table(usize),
    Subscript,
    Runtime,
    ReadsOutput,
    Arity,
    Transpose,
    Depth,
    UnboundIndex,
}

/// A rule that does not apply.
#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Result,
    Unused,
    NewIndex,
    LoopPieces,
    SumPieces,
    Exchange,
    SharedIndex,
    Linear,
    Lookup,
    Round,
    Transposition,
    Reshape,
    Nest,
    Factor,
    Loosen,
}

#[derive(Clone, Debug)]
pub enum Doubt {
    LongInteger(u32),
    At(Place, Box<Doubt>),
    Unread(Side, Problem),
    NoOutput,
    OtherParameters,
    Breach(crate::c::contract::Breach),
    NeverDefined,
    UnboundedSelector(String),
    TooManyCases(u64),
    KernelTooLarge,
    EquationTooLarge,
    ExpansionTooLarge,
    SolverBudget(u32),
    SolverError,
    DegreeTooHigh,
    FlowTooLarge,
    EdgeInTwoWays(Edge),
    NothingToCompare,
}

/// Two exact results that differ.
#[derive(Clone, Debug)]
pub struct Residues {
    pub entry: String,
    pub prime: u64,
    pub first: u64,
    pub second: u64,
}

/// Small numbers for the variables of a false equation, with its two sides there. None if they differ below rounding.
#[derive(Clone, Debug)]
pub struct Assignment(pub Option<(Vec<f64>, [f64; 2])>);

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
