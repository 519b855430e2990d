//! The loop IR: typed values, places in memory, loops and helpers. It holds no C, and `print` alone makes text of it.
//!
//! `build` makes one [`Function`] for each variant of a kernel. It is one tree of statements that names the kernel's
//! arguments directly, and calls no helper yet. [`super::finish`] then spells out its vector calls, moves each
//! [`Statement::Outline`] into a helper, and adds it to the [`Unit`] that is printed.
//!
//! Only the leaves of an expression state their lanes: a [`Variable`] and a [`Place`]. Any other value has the most
//! lanes of its operands, and a scalar beside a vector stands for itself in each lane. So [`Expr::reads`] is all that
//! a pass needs to know of a value. All subscripts count scalars, whatever the lanes of the access.
//!
//! # Adding a pass
//!
//! A pass is a function of `&mut Function`, in a file beside this one. It implements [`super::visit::Visitor`] for
//! the parts that it changes, and `emit` calls it between `build` and `finish`. It needs no step in the
//! certificate, because the checker proves the printed text against the last kernel of the chain.
//!
//! For example, [`super::cells`] puts a cell in each lane. It starts from code that was built with `Shape::width` 1, so that
//! all is scalar, and with `Shape::cells` set, so that the buffers will still fit. It
//! 1. chooses the [`Memory`] that differs between cells. It multiplies the subscripts of each place in it by the
//!    lanes, and so the length of each such buffer, and gives those places the lanes;
//! 2. gives the lanes to each variable, buffer and pointer that receives a value which reads one of those, until
//!    nothing changes.
//!
//! Tables, literals and integers stay as they are. `finish` does the rest: it repeats a scalar where a vector is
//! needed, and does a call lane by lane where it has no [`VectorCall`].

use crate::ir::{Affine, Function as Callee, Scalar, Var};
use checker::c::affine::Selector;
use checker::c::lanewise::Form;
use checker::c::prelude::Cpu;

/// Tells apart the variables, counters, pointers and tables of offsets of one function.
pub type Id = u32;

/// The counter of the loop over chunks.
pub const CHUNK: Var = Var::Index(Id::MAX);
/// 1 in the short chunk at the end, and 0 in the full ones.
pub const IS_LAST: Var = Var::Index(Id::MAX - 1);
/// The real points in this chunk.
pub const POINTS: Var = Var::Index(Id::MAX - 2);

/// All that one kernel adds to its file.
#[derive(Default)]
pub struct Unit {
    /// All tables stand in one array, so that one register reaches them.
    pub tables: Vec<f64>,
    /// Each comes after those that it calls.
    pub helpers: Vec<Helper>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Helper {
    pub purpose: Purpose,
    pub parameters: Vec<Parameter>,
    pub function: Function,
}

/// What a helper does. It is named after this.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// The whole kernel, for one processor.
    Variant,
    Block,
    Contract,
    Scatter,
    Transpose,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub cpu: Cpu,
    pub body: Vec<Statement>,
    /// No greater id is in use.
    pub last_id: Id,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    /// The kernel's parameter at this position.
    Argument(usize),
    /// The array of tables, which hides its entries from the compiler.
    Tables,
    Integer(Var),
    Value(Variable),
    Pointer {
        id: Id,
        element: Element,
        is_const: bool,
    },
}

/// The type that a pointer points to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    /// The type that the kernel computes in.
    Real,
    /// That of the kernel's parameter at this position.
    Of(usize),
}

/// What a call gives a [`Parameter`].
#[derive(Clone, Debug, PartialEq)]
pub enum Passed {
    Argument(usize),
    Integer(Var),
    Value(Variable),
    Address(Place),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Statement {
    Block(Vec<Statement>),
    /// `counter` runs from `start` up to `end`, in steps of one.
    Loop {
        counter: Var,
        start: Affine,
        end: Affine,
        body: Vec<Statement>,
    },
    /// Statements that are to be a helper, so that all of one shape are compiled once.
    Outline(Purpose, Vec<Statement>),
    /// Runs the unit's helper at this position.
    Call(usize, Vec<Passed>),
    /// Declares `Memory::Buffer(slot)`.
    Buffer {
        slot: usize,
        length: usize,
        starts_from_zero: bool,
    },
    /// Declares a constant table of integers.
    Offsets(Id, Vec<i64>),
    Integer {
        name: Var,
        value: Integer,
        /// Whether it is as wide as an address, so that using it takes no conversion.
        is_long: bool,
    },
    /// Declares `Memory::Pointer(id)`, which starts at this place.
    Pointer(Id, Place),
    /// Declares a variable that keeps its value.
    Define(Variable, Expr),
    /// Declares a variable that is added to. Without a value it starts from zero.
    Accumulator(Variable, Option<Expr>),
    Accumulate(Variable, Update, Expr),
    Store(Place, Update, Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Update {
    Set,
    Add,
    Subtract,
}

/// An integer that no subscript can spell.
#[derive(Clone, Debug, PartialEq)]
pub enum Integer {
    Selector(Selector),
    /// An entry of a table of [`Statement::Offsets`].
    Entry(Id, Affine),
    Quotient(Affine, i64),
    Remainder(Affine, i64),
    /// The first number if the condition is not zero, and else the second.
    Choice(Affine, i64, i64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub id: Id,
    pub lanes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memory {
    /// The kernel's parameter at this position. One that is passed by value has one entry.
    Argument(usize),
    Tables,
    /// A temporary array on the stack.
    Buffer(usize),
    Pointer(Id),
}

/// `lanes` consecutive entries, from `memory[base + offset]` on.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub memory: Memory,
    /// The part that is fixed throughout a task. A helper is given a pointer that has it added.
    pub base: Affine,
    pub offset: Affine,
    pub lanes: usize,
}

/// A number, by its bits, so that −0 differs from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Literal {
    bits: u64,
    pub scalar: Scalar,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Literal(Literal),
    Variable(Variable),
    Load(Place),
    Neg(Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// The same value, which the compiler may neither fuse with a sum nor see through.
    Rounded(Box<Expr>),
    Call(Box<Call>),
    /// A vector of these scalars.
    Vector(Vec<Expr>),
    Lane(Variable, usize),
    /// The chosen lanes of two vectors laid end to end.
    Shuffle([Variable; 2], Vec<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
}

/// A call, a comparison, a select or a conversion. C's rules say which arguments are evaluated.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub function: Callee,
    /// A complex quotient has the four parts of its two operands.
    pub arguments: Vec<Expr>,
    pub on_vectors: Option<VectorCall>,
}

/// The macro of the prelude that does a call on whole vectors.
#[derive(Clone, Debug, PartialEq)]
pub struct VectorCall {
    pub form: Form,
    /// They follow the first argument, in place of the others.
    pub literals: Option<Vec<f64>>,
}

impl Function {
    pub fn fresh(&mut self) -> Id {
        self.last_id += 1;
        self.last_id
    }
}

impl Place {
    /// One entry, with no base.
    pub fn new(memory: Memory, offset: Affine) -> Place {
        Place {
            memory,
            base: Affine::default(),
            offset,
            lanes: 1,
        }
    }

    pub fn with_lanes(self, lanes: usize) -> Place {
        Place { lanes, ..self }
    }

    pub fn subscript(&self) -> Affine {
        self.offset.clone().plus(&self.base, 1)
    }
}

impl Literal {
    pub fn new(value: f64, scalar: Scalar) -> Literal {
        Literal {
            bits: value.to_bits(),
            scalar,
        }
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.bits)
    }
}

impl Update {
    pub fn signed(is_negated: bool) -> Update {
        if is_negated {
            Update::Subtract
        } else {
            Update::Add
        }
    }
}

impl Expr {
    pub fn binary(operator: Operator, left: Expr, right: Expr) -> Expr {
        Expr::Binary(operator, Box::new([left, right]))
    }

    pub fn operands(&self) -> &[Expr] {
        match self {
            Expr::Neg(operand) | Expr::Rounded(operand) => std::slice::from_ref(operand),
            Expr::Binary(_, operands) => &operands[..],
            Expr::Call(call) => &call.arguments,
            Expr::Vector(scalars) => scalars,
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Neg(operand) | Expr::Rounded(operand) => std::slice::from_mut(operand),
            Expr::Binary(_, operands) => &mut operands[..],
            Expr::Call(call) => &mut call.arguments,
            Expr::Vector(scalars) => scalars,
            _ => &mut [],
        }
    }

    /// Its leaves that read a variable or a place, once for each time that it names them.
    pub fn reads(&self) -> Vec<&Expr> {
        match self {
            Expr::Variable(_) | Expr::Load(_) | Expr::Lane(..) | Expr::Shuffle(..) => vec![self],
            _ => self.operands().iter().flat_map(Expr::reads).collect(),
        }
    }

    pub fn lanes(&self) -> usize {
        match self {
            Expr::Variable(variable) => variable.lanes,
            Expr::Load(place) => place.lanes,
            Expr::Vector(scalars) => scalars.len(),
            Expr::Shuffle(_, picks) => picks.len(),
            _ => self.operands().iter().map(Expr::lanes).fold(1, usize::max),
        }
    }
}

impl Call {
    /// The macro that it is written as, if it has one for these lanes.
    pub fn as_macro(&self, scalar: Scalar, lanes: usize, cpu: Cpu) -> Option<&VectorCall> {
        (self.on_vectors.as_ref()).filter(|call| call.exists(scalar, lanes, cpu))
    }
}

impl VectorCall {
    pub fn exists(&self, scalar: Scalar, lanes: usize, cpu: Cpu) -> bool {
        self.form.spelling(scalar, lanes as u8, cpu).is_some()
    }

    /// How many of a call's `arguments` the macro takes.
    pub fn takes(&self, arguments: usize) -> usize {
        if self.literals.is_some() {
            1
        } else {
            arguments
        }
    }
}
