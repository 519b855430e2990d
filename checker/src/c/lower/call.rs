//! What a call calls: the library, the prelude, or a helper of the file.

use super::lowering::Lowering;
use crate::c::construct::builder::Building;
use crate::c::construct::state::Mode;
use crate::c::construct::value::Value;
use crate::c::function::Function;
use crate::c::library;
use crate::c::prelude::{self, Prelude};
use crate::c::problem::{Result, unsupported};
use crate::c::syntax::tokens::Mark;
use crate::c::syntax::tree::{Call, Node, Root};
use crate::c::unit::Shape;

impl<'a> Lowering<'a, '_> {
    /// A call inside an expression, from here to `end`.
    pub fn call(&mut self, call: &Call<'a>, end: Mark) -> Result<Value> {
        let name = call.name;
        if self.lookup(name)?.is_some() {
            self.name(name)?;
            return self.unexpected(self.frame.at + 1, "an operator");
        } else if let Some(spelled) = call.lanewise {
            self.require_prelude(name, Prelude::Second)?;
            let operands = self.list(&call.arguments, end)?;
            return self.build.lanewise(name, spelled, operands);
        } else if let Some(function) = Function::named(name) {
            let arguments = self.library_arguments(call, end)?;
            return self.build.real_call(function, arguments);
        } else if let Some(function) = library::complex_function(name) {
            let arguments = self.library_arguments(call, end)?;
            return self.build.complex_call(function, arguments);
        }
        match name {
            prelude::ROUNDED => {
                let arguments = self.list(&call.arguments, end)?;
                self.require_prelude(name, Prelude::Second)?;
                self.build.rounded(arguments)
            }
            prelude::QUOTIENT | prelude::SINGLE_QUOTIENT => {
                let arguments = self.list(&call.arguments, end)?;
                self.require_prelude(name, Prelude::Third)?;
                self.build.prelude_quotient(name, arguments)
            }
            prelude::SHUFFLE => {
                let arguments = self.list(&call.arguments, end)?;
                self.require_prelude(name, Prelude::First)?;
                self.build.shuffle(arguments)
            }
            _ => self.value_call(call, end),
        }
    }

    fn library_arguments(&mut self, call: &Call<'a>, end: Mark) -> Result<Vec<Value>> {
        let name = call.name;
        if prelude::is_reserved(name) {
            self.require_prelude(name, Prelude::Second)?;
        } else if self.unit.declarations(name).is_empty() {
            self.unit.redefined.require_library(name)?;
        } else {
            return unsupported(format!("the file gives `{name}` a meaning of its own"));
        }
        self.list(&call.arguments, end)
    }

    pub fn call_statement(&mut self, call: &Node<Call<'a>>) -> Result<()> {
        self.reach(call.start)?;
        let name = call.kind.name;
        if !matches!(name, "memset" | "memcpy") {
            return self.inline(&call.kind, call.end).map(drop);
        }
        let position = self.build.site.position;
        self.unit.redefined.require_library(name)?;
        let arguments = self.list(&call.kind.arguments, call.end)?;
        self.build.transfer(name, &arguments, position)
    }

    fn value_call(&mut self, call: &Call<'a>, end: Mark) -> Result<Value> {
        let name = call.name;
        if self.build.site.may_fuse {
            return unsupported(format!("an optimized helper calls `{name}` for its value"));
        }
        let first_writable = match self.tokens().stands_alone(self.frame.at, end) {
            true => self.build.mode.first_writable,
            false => Some(self.build.program.arrays.len()),
        };
        let enter = |mode: &mut Mode| {
            mode.first_writable = first_writable;
            mode.is_addressing = false;
            mode.is_folding = false;
        };
        match self.in_mode(enter, |lowering| lowering.inline(call, end))? {
            Some(value) => Ok(value),
            None => unsupported(format!("`{name}` returns no value")),
        }
    }

    fn inline(&mut self, call: &Call<'a>, end: Mark) -> Result<Option<Value>> {
        let name = call.name;
        let is_defined = |item: usize| {
            let is_in_sight = item < self.frame.item || !prelude::is_reserved(name);
            is_in_sight && self.unit.items[item].shape != Shape::Declaration
        };
        let item = match *self.unit.declarations(name) {
            [item] if self.frames().any(|frame| frame.item == item) => {
                return unsupported(format!("`{name}` is recursive"));
            }
            [item] if is_defined(item) && call.lanewise.is_none() => item,
            _ => return unsupported(format!("a call to `{name}` is outside the C subset")),
        };
        let arguments = self.list(&call.arguments, end)?;
        let work = &mut self.build.work;
        work.foreseen = work.foreseen.max(self.forest.inlined_length(item, 0));
        self.within(item, |lowering, root| match root {
            Root::Function(definition) => lowering.helper(definition, name, arguments),
            Root::Declaration(_) => unreachable!("it is a function"),
        })
    }
}
