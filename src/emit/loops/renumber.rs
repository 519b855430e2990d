//! Numbers a helper's names in the order in which they appear, so that two helpers of one shape are equal.

use super::ir::{CHUNK, Helper, IS_LAST, Id, Memory, POINTS, Parameter, Variable};
use super::visit::{Visitor, walk_pointer};
use crate::ir::Var;
use rustc_hash::FxHashMap;

pub fn renumber(helper: &mut Helper) {
    let mut numbers = Numbers::default();
    for parameter in &mut helper.parameters {
        match parameter {
            Parameter::Argument(_) | Parameter::Tables => {}
            Parameter::Integer(var) => numbers.integer(var),
            Parameter::Value(variable) => numbers.variable(variable),
            Parameter::Pointer { id, .. } => walk_pointer(&mut numbers, id),
        }
    }
    numbers.block(&mut helper.function.body);
    helper.function.last_id = numbers.0.len() as Id;
}

#[derive(Default)]
struct Numbers(FxHashMap<Id, Id>);

impl Numbers {
    fn rename(&mut self, id: &mut Id) {
        let next = self.0.len() as Id + 1;
        *id = *self.0.entry(*id).or_insert(next);
    }
}

impl Visitor for Numbers {
    fn integer(&mut self, var: &mut Var) {
        match var {
            _ if [CHUNK, IS_LAST, POINTS].contains(var) => {}
            Var::Index(id) => self.rename(id),
            Var::Runtime(_) | Var::Element => {}
        }
    }

    fn variable(&mut self, variable: &mut Variable) {
        self.rename(&mut variable.id);
    }

    fn memory(&mut self, memory: &mut Memory) {
        if let Memory::Pointer(id) = memory {
            self.rename(id);
        }
    }

    fn offsets(&mut self, id: &mut Id) {
        self.rename(id);
    }
}
