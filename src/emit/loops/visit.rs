//! One walk over the loop IR. A pass overrides the parts that it cares for, and the walk reaches the rest.

use super::ir::{Expr, Id, Integer, Memory, Passed, Place, Statement, Variable};
use crate::ir::{Affine, Var};

/// Each method sees declarations and uses alike. In a statement, what is read comes before what is written.
pub trait Visitor: Sized {
    fn block(&mut self, body: &mut Vec<Statement>) {
        for statement in body {
            self.statement(statement);
        }
    }

    fn statement(&mut self, statement: &mut Statement) {
        walk_statement(self, statement);
    }

    fn expression(&mut self, expression: &mut Expr) {
        walk_expression(self, expression);
    }

    fn place(&mut self, place: &mut Place) {
        self.memory(&mut place.memory);
        self.subscript(&mut place.base);
        self.subscript(&mut place.offset);
    }

    fn subscript(&mut self, subscript: &mut Affine) {
        let mut terms = subscript.terms().to_vec();
        for (var, _) in &mut terms {
            self.integer(var);
        }
        if terms != subscript.terms() {
            *subscript = Affine::from((subscript.constant, terms));
        }
    }

    fn integer(&mut self, _: &mut Var) {}

    fn variable(&mut self, _: &mut Variable) {}

    fn memory(&mut self, _: &mut Memory) {}

    fn offsets(&mut self, _: &mut Id) {}
}

pub fn mentions(body: &mut Vec<Statement>, wanted: Var) -> bool {
    struct Search {
        wanted: Var,
        is_found: bool,
    }
    impl Visitor for Search {
        fn integer(&mut self, var: &mut Var) {
            self.is_found |= *var == self.wanted;
        }
    }
    let mut search = Search {
        wanted,
        is_found: false,
    };
    search.block(body);
    search.is_found
}

pub fn walk_statement(visitor: &mut impl Visitor, statement: &mut Statement) {
    match statement {
        Statement::Block(body) | Statement::Outline(_, body) => visitor.block(body),
        Statement::Loop {
            counter,
            start,
            end,
            body,
        } => {
            visitor.subscript(start);
            visitor.subscript(end);
            visitor.integer(counter);
            visitor.block(body);
        }
        Statement::Call(_, arguments) => {
            for argument in arguments {
                walk_passed(visitor, argument);
            }
        }
        Statement::Buffer { slot, .. } => visitor.memory(&mut Memory::Buffer(*slot)),
        Statement::Offsets(id, _) => visitor.offsets(id),
        Statement::Integer { name, value, .. } => {
            walk_integer(visitor, value);
            visitor.integer(name);
        }
        Statement::Pointer(id, place) => {
            visitor.place(place);
            walk_pointer(visitor, id);
        }
        Statement::Accumulator(variable, None) => visitor.variable(variable),
        Statement::Define(variable, value)
        | Statement::Accumulator(variable, Some(value))
        | Statement::Accumulate(variable, _, value) => {
            visitor.expression(value);
            visitor.variable(variable);
        }
        Statement::Store(place, _, value) => {
            visitor.expression(value);
            visitor.place(place);
        }
    }
}

pub fn walk_expression(visitor: &mut impl Visitor, expression: &mut Expr) {
    match expression {
        Expr::Variable(variable) | Expr::Lane(variable, _) => visitor.variable(variable),
        Expr::Shuffle(sources, _) => sources.iter_mut().for_each(|own| visitor.variable(own)),
        Expr::Load(place) => visitor.place(place),
        _ => {
            for operand in expression.operands_mut() {
                visitor.expression(operand);
            }
        }
    }
}

/// The declaration of a pointer.
pub fn walk_pointer(visitor: &mut impl Visitor, id: &mut Id) {
    let mut memory = Memory::Pointer(*id);
    visitor.memory(&mut memory);
    if let Memory::Pointer(renamed) = memory {
        *id = renamed;
    }
}

fn walk_passed(visitor: &mut impl Visitor, passed: &mut Passed) {
    match passed {
        Passed::Argument(at) => visitor.memory(&mut Memory::Argument(*at)),
        Passed::Integer(var) => visitor.integer(var),
        Passed::Value(variable) => visitor.variable(variable),
        Passed::Address(place) => visitor.place(place),
    }
}

fn walk_integer(visitor: &mut impl Visitor, integer: &mut Integer) {
    match integer {
        Integer::Selector(selector) => visitor.memory(&mut Memory::Argument(selector.parameter)),
        Integer::Entry(table, at) => {
            visitor.offsets(table);
            visitor.subscript(at);
        }
        Integer::Quotient(operand, _)
        | Integer::Remainder(operand, _)
        | Integer::Choice(operand, ..) => visitor.subscript(operand),
    }
}
