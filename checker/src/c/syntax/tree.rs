//! The syntax of the C subset. A run of operators or subscripts is a list, so only nesting makes a tree deep.

use super::tokens::{Mark, Tokens};
use crate::c::lanewise::Form;
use crate::c::operator::Operator;
use crate::c::prelude::Cpu;
use crate::c::scalar::Scalar;
use crate::c::types::Type;

// Refusals that the parser and lowering both give.
pub const SIZE_OF: &str = "`sizeof` is read only of a number type, a variable or an array";
pub const RETURNS_NO_NUMBER: &str =
    "a function that returns a pointer or a vector is outside the C subset";

/// One item of a file.
pub struct Tree<'a> {
    pub tokens: Tokens<'a>,
    pub root: Root<'a>,
    /// The name in each call, but for those that a processor chooses between.
    pub calls: Vec<&'a str>,
}

pub enum Root<'a> {
    Function(Definition<'a>),
    Declaration(Declaration<'a>),
}

/// A piece of syntax, with the tokens that it covers.
pub struct Node<T> {
    pub start: Mark,
    pub end: Mark,
    pub kind: T,
}

pub type Expression<'a> = Node<Term<'a>>;
pub type Statement<'a> = Node<Action<'a>>;

pub enum Term<'a> {
    /// It stands at a stop.
    Missing,
    Real(f64, Scalar),
    Integer(i64, Type),
    Name(&'a str),
    Parenthesized(Box<Expression<'a>>),
    Prefixed(Prefix, Box<Expression<'a>>),
    /// `++name` or `name++`, or the same with `--`.
    Increment {
        name: &'a str,
        operator: Operator,
        is_prefix: bool,
    },
    /// Operators of one precedence, applied from left to right.
    Chain(Box<Expression<'a>>, Box<[(Operator, Expression<'a>)]>),
    Conditional(Box<[Expression<'a>; 3]>),
    Subscripted(Box<Expression<'a>>, Box<[Expression<'a>]>),
    Cast {
        to: Box<Specifiers<'a>>,
        is_pointer: bool,
        operand: Box<Expression<'a>>,
    },
    /// The entries of an array, or the lanes of a vector.
    Braces(Box<[Expression<'a>]>),
    SizeOfType(Box<Specifiers<'a>>),
    SizeOf(Box<Expression<'a>>),
    Call(Box<Call<'a>>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Prefix {
    Minus,
    Plus,
    Not,
    Star,
    Address,
    RealPart,
    ImaginaryPart,
}

pub struct Call<'a> {
    pub name: &'a str,
    /// For a macro of the prelude that works on each lane: what its fixed words say. They are not among the arguments.
    pub lanewise: Option<(Form, Scalar, u8)>,
    pub arguments: Box<[Expression<'a>]>,
}

pub struct Assignment<'a> {
    pub target: Expression<'a>,
    /// Absent for a plain `=`.
    pub operator: Option<Operator>,
    pub source: Source<'a>,
    pub end: Mark,
}

pub enum Source<'a> {
    /// That of `++` and `--`.
    One,
    Expression(Expression<'a>),
    Assignment(Box<Assignment<'a>>),
}

pub enum Action<'a> {
    Empty,
    /// `(void)name;`
    Discard,
    Block(Box<[Statement<'a>]>),
    Declaration(Box<Declaration<'a>>),
    Assignments(Box<[Assignment<'a>]>),
    Call(Box<Node<Call<'a>>>),
    If(Box<If<Expression<'a>, Statement<'a>>>),
    /// `if (GUARD) helper(…); else …`, which chooses a helper for the processor.
    Dispatch(Box<If<Cpu, Statement<'a>>>),
    /// An `assert`, or an `if` that returns, whose condition changes nothing. Early in a kernel it is passed over, so
    /// a stop inside it does not end the statements around it.
    Check(Box<Statement<'a>>),
    For(Box<For<'a>>),
    While(Box<Loop<'a>>),
    Do(Box<Loop<'a>>),
    Return(Option<Box<Expression<'a>>>),
    Break,
    Continue,
}

pub struct If<Condition, Arm> {
    pub condition: Condition,
    pub then: Arm,
    pub otherwise: Option<Arm>,
}

pub struct Loop<'a> {
    pub condition: Expression<'a>,
    pub body: Statement<'a>,
}

pub struct For<'a> {
    /// A declaration, or assignments.
    pub first: Statement<'a>,
    pub condition: Expression<'a>,
    pub step: Node<Box<[Assignment<'a>]>>,
    pub body: Statement<'a>,
}

pub struct Specifiers<'a> {
    /// The type, unless one of the `parts` gives another.
    pub plain: Type,
    pub parts: Vec<Node<Specifier<'a>>>,
    pub is_constant: bool,
    pub is_static: bool,
    pub is_typedef: bool,
    pub end: Mark,
}

/// A specifier whose meaning depends on what has been declared.
pub enum Specifier<'a> {
    Alignment(Expression<'a>),
    Named(&'a str),
    /// `enum tag`
    Tagged(&'a str),
    /// `enum { … }`, with each constant and its value.
    Enumeration(Vec<(&'a str, Option<Expression<'a>>)>),
}

pub struct Declarator<'a> {
    pub name: &'a str,
    pub is_pointer: bool,
    pub is_restricted: bool,
    /// `None` stands for `[]`.
    pub extents: Vec<Option<Expression<'a>>>,
    pub alignment: Option<Expression<'a>>,
    pub end: Mark,
}

pub struct Declaration<'a> {
    pub specifiers: Specifiers<'a>,
    /// Each with its initial value.
    pub variables: Vec<(Declarator<'a>, Option<Expression<'a>>)>,
    pub end: Mark,
}

pub struct Definition<'a> {
    /// The processor that it is compiled for, if it is an optimized helper.
    pub helper_for: Option<Cpu>,
    pub returned: Specifiers<'a>,
    pub name: Node<&'a str>,
    pub parameters: Vec<(Specifiers<'a>, Declarator<'a>)>,
    /// Whether its body starts with the prelude's word that forbids fast arithmetic.
    pub is_strict: bool,
    pub body: Statement<'a>,
}

impl<'a> Expression<'a> {
    pub fn as_name(&self) -> Option<&'a str> {
        match self.kind {
            Term::Name(name) => Some(name),
            _ => None,
        }
    }
}
