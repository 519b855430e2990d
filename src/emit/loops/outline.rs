//! Moves each `Statement::Outline` into a helper, and keeps one helper of each shape.
//!
//! A C compiler's time grows faster than the length of a function, so this saves more than the text.

use super::ir::{
    Element, Function, Helper, Id, Memory, Parameter, Passed, Place, Purpose, Statement, Unit,
    Variable,
};
use super::renumber::renumber;
use super::visit::{Visitor, walk_statement};
use crate::emit::signature::Signature;
use crate::ir::Var;
use rustc_hash::FxHashSet;

pub fn outline(function: &mut Function, signature: &Signature, unit: &mut Unit) {
    let mut body = std::mem::take(&mut function.body);
    let mut outliner = Outliner {
        function,
        signature,
        unit,
    };
    outliner.block(&mut body);
    function.body = body;
}

struct Outliner<'a> {
    function: &'a Function,
    signature: &'a Signature<'a>,
    unit: &'a mut Unit,
}

impl Outliner<'_> {
    fn call(&mut self, purpose: Purpose, mut body: Vec<Statement>) -> Statement {
        let mut imports = Imports {
            signature: self.signature,
            last_id: self.function.last_id,
            own_ids: FxHashSet::default(),
            parameters: Vec::new(),
            arguments: Vec::new(),
        };
        imports.block(&mut body);
        let mut helper = Helper {
            purpose,
            parameters: imports.parameters,
            function: Function {
                cpu: self.function.cpu,
                body,
                last_id: imports.last_id,
            },
        };
        renumber(&mut helper);

        let helpers = &mut self.unit.helpers;
        let known = helpers.iter().position(|known| *known == helper);
        let position = known.unwrap_or_else(|| {
            helpers.push(helper);
            helpers.len() - 1
        });
        Statement::Call(position, imports.arguments)
    }
}

impl Visitor for Outliner<'_> {
    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Outline(purpose, body) => {
                *statement = self.call(*purpose, std::mem::take(body))
            }
            Statement::Block(body) | Statement::Loop { body, .. } => self.block(body),
            _ => {}
        }
    }
}

/// Makes a parameter of each thing that some statements use and do not declare.
struct Imports<'a> {
    signature: &'a Signature<'a>,
    last_id: Id,
    own_ids: FxHashSet<Id>,
    parameters: Vec<Parameter>,
    arguments: Vec<Passed>,
}

impl Imports<'_> {
    /// Returns the parameter's position.
    fn import(&mut self, argument: Passed, parameter: Parameter) -> usize {
        let known = self.arguments.iter().position(|known| *known == argument);
        known.unwrap_or_else(|| {
            self.arguments.push(argument);
            self.parameters.push(parameter);
            self.arguments.len() - 1
        })
    }

    /// Takes the base out of `place`, and makes it count from a pointer that has the base added.
    fn import_pointer(&mut self, place: &mut Place) {
        let (element, is_const) = match place.memory {
            Memory::Argument(at) => (self.signature.element(at), !self.signature.is_output(at)),
            memory => (Element::Real, memory == Memory::Tables),
        };
        self.last_id += 1;
        let parameter = Parameter::Pointer {
            id: self.last_id,
            element,
            is_const,
        };
        let start = Place::new(place.memory, std::mem::take(&mut place.base));
        let position = self.import(Passed::Address(start), parameter);
        if let Parameter::Pointer { id, .. } = self.parameters[position] {
            place.memory = Memory::Pointer(id);
        }
    }
}

impl Visitor for Imports<'_> {
    fn statement(&mut self, statement: &mut Statement) {
        match *statement {
            Statement::Loop {
                counter: Var::Index(id),
                ..
            }
            | Statement::Integer {
                name: Var::Index(id),
                ..
            }
            | Statement::Pointer(id, _)
            | Statement::Define(Variable { id, .. }, _)
            | Statement::Accumulator(Variable { id, .. }, _) => _ = self.own_ids.insert(id),
            _ => {}
        }
        walk_statement(self, statement);
    }

    fn place(&mut self, place: &mut Place) {
        match place.memory {
            Memory::Pointer(id) if self.own_ids.contains(&id) => {}
            Memory::Argument(at) if self.signature.is_by_value(at) => {
                self.import(Passed::Argument(at), Parameter::Argument(at));
            }
            _ => self.import_pointer(place),
        }
        self.subscript(&mut place.base);
        self.subscript(&mut place.offset);
    }

    fn integer(&mut self, var: &mut Var) {
        if !matches!(var, Var::Index(id) if self.own_ids.contains(id)) {
            self.import(Passed::Integer(*var), Parameter::Integer(*var));
        }
    }

    fn variable(&mut self, variable: &mut Variable) {
        if !self.own_ids.contains(&variable.id) {
            self.import(Passed::Value(*variable), Parameter::Value(*variable));
        }
    }
}
