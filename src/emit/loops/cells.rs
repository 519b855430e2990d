//! Puts a cell in each lane. Every argument and buffer then has a vector where it had a number.
//!
//! It starts from code with no vectors, so no lane ever sees another. `checker::mesh` holds the output to that.

use super::ir::{
    Call, Element, Expr, Function, Id, Memory, Place, Statement, Variable, VectorCall,
};
use super::visit::{Visitor, walk_expression, walk_statement};
use crate::emit::signature::Signature;
use crate::record::mesh_loop::NoLanes;
use checker::c::lanewise::Form;
use checker::c::prelude::Cpu;
use rustc_hash::FxHashSet;

pub fn put_cells_in_lanes(
    function: &mut Function,
    signature: &Signature,
    lanes: usize,
) -> Result<(), NoLanes> {
    let mut widener = Widener {
        signature,
        cpu: function.cpu,
        lanes,
        wide: FxHashSet::default(),
        obstacle: None,
    };
    widener.block(&mut function.body);
    widener.obstacle.map_or(Ok(()), Err)
}

struct Widener<'a> {
    signature: &'a Signature<'a>,
    cpu: Cpu,
    lanes: usize,
    /// The variables that differ between cells. Each is declared before it is used.
    wide: FxHashSet<Id>,
    obstacle: Option<NoLanes>,
}

impl Widener<'_> {
    fn declare_wide(&mut self, variable: &mut Variable) {
        self.wide.insert(variable.id);
        variable.lanes = self.lanes;
    }

    fn call(&mut self, call: &mut Call) {
        let scalar = self.signature.scalar();
        if call.as_macro(scalar, self.lanes, self.cpu).is_some() {
            return;
        }
        call.on_vectors = Some(VectorCall {
            form: Form::ByLanes(call.function),
            literals: None,
        });
        if call.as_macro(scalar, self.lanes, self.cpu).is_none() {
            self.obstacle = Some(NoLanes::Operation(call.function));
        }
    }
}

impl Visitor for Widener<'_> {
    fn statement(&mut self, statement: &mut Statement) {
        walk_statement(self, statement);
        match statement {
            Statement::Buffer { length, .. } => *length *= self.lanes,
            Statement::Define(variable, value) if value.lanes() > 1 => self.declare_wide(variable),
            Statement::Accumulator(variable, _) => self.declare_wide(variable),
            _ => {}
        }
    }

    fn expression(&mut self, expression: &mut Expr) {
        walk_expression(self, expression);
        if expression.lanes() == 1 {
            return;
        }
        let scalar = self.signature.scalar();
        let is_wider =
            |operand: &Expr| matches!(operand, Expr::Literal(own) if own.scalar != scalar);
        if expression.operands().iter().any(is_wider) {
            self.obstacle = Some(NoLanes::MixedPrecision);
        } else if let Expr::Call(call) = expression {
            self.call(call);
        }
    }

    fn place(&mut self, place: &mut Place) {
        match place.memory {
            Memory::Tables => return,
            Memory::Argument(at) if self.signature.element(at) != Element::Real => {
                self.obstacle = Some(NoLanes::IntegerData);
            }
            _ => {}
        }
        let lanes = self.lanes as i64;
        place.base = std::mem::take(&mut place.base).scaled(lanes);
        place.offset = std::mem::take(&mut place.offset).scaled(lanes);
        place.lanes = self.lanes;
    }

    fn variable(&mut self, variable: &mut Variable) {
        if self.wide.contains(&variable.id) {
            variable.lanes = self.lanes;
        }
    }
}
