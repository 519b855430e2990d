//! Function headers: the kernel's own, and those of the helpers that it calls.

use super::declaration::{Declarator, Specifiers};
use super::jump::{Jump, RESULT};
use super::value::{Base, Binding, DOUBLE, INT, Pointer, Type, Value};
use super::{Parser, Result};
use crate::c::affine::Affine;
use crate::c::file::Shape;
use crate::c::function::Function;
use crate::c::lex::Class;
use crate::c::prelude::{Cpu, Prelude, STRICT, is_reserved};
use crate::c::program::Parameter;
use crate::c::scalar::Scalar;
use crate::c::{Kind, limit};

type Parameters<'a> = Vec<(Specifiers, Declarator<'a>)>;

impl<'a> Parser<'a> {
    pub(super) fn kernel(&mut self) -> Result<()> {
        self.within(self.frame.item, |parser| {
            let (returned, parameters) = parser.header(None)?;
            parser.program.contract.returns = returned.spelling();
            let mut reals = parameters
                .iter()
                .map(|(specifiers, _)| specifiers.ty.part())
                .filter(|ty| matches!(ty, Type::Real { .. }));
            if reals.clone().next().is_some() && !reals.any(|ty| ty == DOUBLE) {
                parser.program.scalar = Scalar::Single;
            }
            for (
                position,
                (
                    specifiers,
                    Declarator {
                        name,
                        is_pointer,
                        mut extents,
                        ..
                    },
                ),
            ) in parameters.into_iter().enumerate()
            {
                extents.extend(is_pointer.then_some(0));
                let rank = extents.len();
                parser.program.parameters.push(Parameter {
                    name: name.into(),
                    base: specifiers.ty.spelling(),
                    rank,
                });
                extents.iter_mut().take(1).for_each(|first| *first = 0);
                let (base, writable) =
                    (Base::Parameter(position), rank > 0 && !specifiers.constant);
                let pointer = Pointer {
                    base,
                    offset: Affine::default(),
                    extents,
                    element: specifiers.ty,
                    writable,
                };
                parser.bind(
                    name,
                    if rank == 0 {
                        Binding::Cell(pointer)
                    } else {
                        Binding::Value(Value::Pointer(pointer))
                    },
                );
            }
            if let Some(value) = parser.function_body(returned)? {
                parser.deliver(value)?;
            }
            parser.program.contract.checks = parser.checks()?;
            Ok(())
        })
    }

    /// `called_as` is the name by which a helper was found.
    fn header(&mut self, called_as: Option<&str>) -> Result<(Type, Parameters<'a>)> {
        if let Some(&needed) = Cpu::ALL.iter().find(|cpu| cpu.attribute() == self.peek()) {
            self.require_prelude(needed.attribute(), needed.prelude())?;
            self.frame.may_fuse = true;
            self.frame.helper_for = Some(needed);
            if !self.cpu.runs(needed) {
                let cause = format!(
                    "code for {} is called on a processor that is only {}",
                    needed.name(),
                    self.cpu.name()
                );
                return self.fail(Kind::Hazard, cause);
            }
            self.next();
        }
        if self.eat("extern") {
            self.eat("\"C\"");
        }
        let returned = self.specifiers()?.ty;
        if self.peek() == "*" || returned.lanes() > 1 {
            return self.unsupported(
                "a function that returns a pointer or a vector is outside the C subset",
            );
        }
        if called_as.is_none() {
            self.program.contract.return_name = self.last_type_name()?;
        }
        let name = self.word()?;
        if called_as.is_some_and(|called_as| called_as != name) {
            return self.unsupported("a macro gives a helper another name");
        }
        self.expect("(")?;
        let mut parameters = Vec::new();
        if self.peek() == "void" && self.peek_at(1) == ")" {
            self.next();
        }
        if self.eat(")") {
            return Ok((returned, parameters));
        }
        loop {
            let specifiers = self.specifiers()?;
            if specifiers.ty.lanes() > 1 {
                return self.unsupported("a vector parameter is outside the C subset");
            } else if parameters.len() >= limit::PARAMETERS {
                return self.unsupported(format!(
                    "it has more than the limit of {} parameters",
                    limit::PARAMETERS
                ));
            }
            let declarator = self.declarator(true)?;
            // From here on the name hides any other, also in the extents of later parameters.
            self.bind(
                declarator.name,
                Binding::Integer {
                    ty: INT,
                    value: None,
                    depth: 0,
                    last_read: 0,
                },
            );
            parameters.push((specifiers, declarator));
            if !self.eat(",") {
                self.expect(")")?;
                return Ok((returned, parameters));
            }
        }
    }

    /// The typedef or the tagged `enum` that has just been read.
    fn last_type_name(&mut self) -> Result<Option<String>> {
        let (file, read) = (self.file, &self.frame.tokens[..self.frame.at]);
        let mut words = read.iter().rev().map(|&token| file.source.text(token));
        Ok(match (words.next(), words.next()) {
            (Some(tag), Some("enum")) => Some(format!("enum {tag}")),
            (Some(name), _) => self.lookup(name)?.map(|_| name.into()),
            _ => None,
        })
    }

    /// Returns its value, if it has one.
    fn function_body(&mut self, returned: Type) -> Result<Option<Value>> {
        if self.peek() != "{" {
            return self.unexpected("`{`");
        }
        if self.frame.may_fuse && self.peek_at(1) == STRICT && self.peek_at(2) == ";" {
            self.require_prelude(STRICT, Prelude::Second)?;
            self.frame.tokens.remove(self.frame.at + 1);
        } else if self.frame.may_fuse && self.file.has_only_preludes_from(Prelude::Second) {
            return self.fail(
                Kind::Hazard,
                format!("a helper must start with `{STRICT};`"),
            );
        }
        let is_void = returned == Type::Void;
        let result = (!is_void)
            .then(|| self.declare(RESULT, returned))
            .transpose()?;
        self.block(is_void.then_some(Jump::Return))?;
        if self.jump.take().is_none() && !is_void && !self.dead {
            return self.unsupported("a function may end without returning its value");
        }
        match result {
            Some(Binding::Cell(cell)) => self.load(cell).map(Some),
            Some(_) => self.integer_variable(RESULT).map(Some),
            None => Ok(None),
        }
    }

    /// Whether the call that starts here is all that its statement reads, so that no order of evaluation matters.
    fn call_stands_alone(&self) -> bool {
        let text = |at: usize| self.file.source.text(self.frame.tokens[at]);
        let is_inert = |&at: &usize| {
            let is_real_function = Function::named(text(at)).is_some_and(Function::is_call);
            matches!(text(at), "(" | ")" | "+" | "-" | "*" | "/")
                || self.frame.tokens[at].class == Class::Number
                || is_real_function && text(at + 1) == "("
        };
        let end = self.frame.at + self.closing(1).unwrap_or(0) + 1;
        let before = (0..self.frame.at).rfind(|at| !is_inert(at));
        let after = (end..self.frame.tokens.len()).find(|at| !is_inert(at));
        matches!(before.map(text), Some("=" | "return")) && after.map(text) == Some(";")
    }

    /// Inlines a call inside an expression.
    pub(super) fn value_call(&mut self) -> Result<Value> {
        let (name, outer) = (self.peek(), self.first_writable);
        if self.frame.may_fuse {
            return self.unsupported(format!("an optimized helper calls `{name}` for its value"));
        } else if !self.call_stands_alone() {
            self.first_writable = Some(self.program.arrays.len());
        }
        let modes = (self.is_addressing, self.folding);
        (self.is_addressing, self.folding) = (false, false);
        let result = self.helper_call();
        (self.is_addressing, self.folding) = modes;
        self.first_writable = outer;
        match result? {
            Some(value) => Ok(value),
            None => self.unsupported(format!("`{name}` returns no value")),
        }
    }

    /// Declares a parameter of a helper, or a result.
    fn declare(&mut self, name: &'a str, ty: Type) -> Result<Binding> {
        let binding = if ty.is_floating() {
            Binding::Cell(self.variable(name, ty, Vec::new())?)
        } else {
            Binding::Integer {
                ty,
                value: None,
                depth: self.loops.len(),
                last_read: 0,
            }
        };
        self.bind(name, binding.clone());
        Ok(binding)
    }

    /// Inlines a call to a function that the file defines.
    pub(super) fn helper_call(&mut self) -> Result<Option<Value>> {
        let name = self.peek();
        let is_defined = |item: usize| {
            let is_in_sight = item < self.frame.item || !is_reserved(name);
            is_in_sight && self.file.items[item].shape != Shape::Declaration
        };
        let item = match *self.file.declarations(name) {
            [item] if self.open_items.contains(&item) => {
                return self.unsupported(format!("`{name}` is recursive"));
            }
            [item] if is_defined(item) => item,
            _ => return self.unsupported(format!("a call to `{name}` is outside the C subset")),
        };
        self.next();
        let arguments = self.list("(", ")")?;
        self.within(item, |parser| {
            let (returned, parameters) = parser.header(Some(name))?;
            if parameters.len() != arguments.len() {
                return parser.fail(
                    Kind::Syntax,
                    format!("`{name}` takes {} arguments", parameters.len()),
                );
            }
            for ((specifiers, declarator), value) in parameters.into_iter().zip(arguments.clone()) {
                let (name, ty) = (declarator.name, specifiers.ty);
                if declarator.is_pointer || !declarator.extents.is_empty() {
                    if declarator.restricted && is_aliased(&value, &arguments) {
                        return parser.fail(
                            Kind::Hazard,
                            format!("the restrict pointer `{name}` has an alias"),
                        );
                    }
                    parser.bind_pointer(&specifiers, declarator, value)?;
                } else if let Binding::Cell(cell) = parser.declare(name, ty)? {
                    parser.initialize(&cell, value)?;
                } else {
                    parser.assign_integer(name, value)?;
                }
            }
            parser.function_body(returned)
        })
    }
}

/// Whether another of `arguments` points into the same writable array as `value`.
fn is_aliased(value: &Value, arguments: &[Value]) -> bool {
    let Value::Pointer(pointer) = value else {
        return false;
    };
    let sharing = arguments.iter().filter_map(|other| match other {
        Value::Pointer(other) if other.base == pointer.base => Some(other.writable),
        _ => None,
    });
    sharing.clone().count() > 1 && sharing.clone().any(|writable| writable)
}
