//! What the names of one function stand for.

use crate::c::construct::value::{Pointer, Value};
use crate::c::problem::{Result, unsupported};
use crate::c::types::Type;
use rustc_hash::FxHashMap;

/// The depth that marks the counter of the loop over elements.
pub const ELEMENT_DEPTH: usize = usize::MAX;

/// The name of a function's result among its variables. No other can have it.
pub const RESULT: &str = "return";

#[derive(Clone, Debug)]
pub enum Binding {
    /// A name whose declaration is still being read.
    Unset,
    Type(Type),
    Value(Value),
    /// Unlike a pointer, it has the size of all its entries.
    Array(Pointer),
    /// A real variable or an integer parameter: each use reads it.
    Cell(Pointer),
    Integer(Variable),
}

/// An integer variable. It has no place: each assignment rebinds it.
#[derive(Clone, Debug)]
pub struct Variable {
    pub ty: Type,
    pub value: Option<Value>,
    /// How many loops were open where it was declared. A change inside a deeper one unrolls that.
    pub depth: usize,
    /// By the clock of the loops.
    pub last_read: usize,
}

pub type Scope<'a> = FxHashMap<&'a str, Binding>;

/// Each integer variable by its scope and name, as it was at one time.
pub type Integers<'a> = Vec<(usize, &'a str, Variable)>;

/// From the outermost inward.
pub struct Scopes<'a>(pub Vec<Scope<'a>>);

pub fn no_value<T>(name: &str) -> Result<T> {
    unsupported(format!(
        "`{name}` has no value that cortado can follow here"
    ))
}

impl<'a> Scopes<'a> {
    pub fn get(&mut self, name: &str) -> Option<&mut Binding> {
        let mut scopes = self.0.iter_mut().rev();
        scopes.find_map(|scope| scope.get_mut(name))
    }

    pub fn innermost(&mut self) -> &mut Scope<'a> {
        self.0.last_mut().expect("a scope is open")
    }

    pub fn bind(&mut self, name: &'a str, binding: Binding) {
        self.innermost().insert(name, binding);
    }

    pub fn declare_integer(&mut self, name: &'a str, ty: Type, depth: usize) {
        let variable = Variable {
            ty,
            value: None,
            depth,
            last_read: 0,
        };
        self.bind(name, Binding::Integer(variable));
    }

    pub fn integer(&mut self, name: &str) -> Option<&mut Variable> {
        match self.get(name)? {
            Binding::Integer(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn integer_value(&mut self, name: &str) -> Result<Value> {
        let value = self.integer(name).and_then(|own| own.value.clone());
        value.map_or_else(|| no_value(name), Ok)
    }

    pub fn set_integer(&mut self, name: &str, value: Option<Value>, depth: usize) {
        if let Some(variable) = self.integer(name) {
            variable.value = value;
            variable.depth = depth;
        }
    }

    pub fn integers(&self) -> Integers<'a> {
        let mut found = Vec::new();
        for (at, scope) in self.0.iter().enumerate() {
            for (&name, binding) in scope {
                if let Binding::Integer(variable) = binding {
                    found.push((at, name, variable.clone()));
                }
            }
        }
        found
    }

    pub fn integer_in(&mut self, scope: usize, name: &str) -> Option<&mut Variable> {
        match self.0[scope].get_mut(name)? {
            Binding::Integer(variable) => Some(variable),
            _ => None,
        }
    }

    pub fn restore_values(&mut self, integers: Integers<'a>) {
        for (scope, name, old) in integers {
            if let Some(variable) = self.integer_in(scope, name) {
                variable.value = old.value;
            }
        }
    }
}
