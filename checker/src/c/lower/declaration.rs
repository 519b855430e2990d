//! Types and declarations.

use super::lowering::Lowering;
use super::scopes::Binding;
use crate::c::affine::Affine;
use crate::c::construct::value::Value;
use crate::c::prelude::Prelude;
use crate::c::problem::{Result, hazard, not_c, unsupported};
use crate::c::syntax::tree::{Declaration, Declarator, Expression, Root, Specifier, Specifiers};
use crate::c::types::{INT, Type};

const PAGE_BYTES: i64 = 4096;

impl<'a> Lowering<'a, '_> {
    pub fn specifiers(&mut self, specifiers: &Specifiers<'a>) -> Result<Type> {
        let mut ty = specifiers.plain;
        for part in &specifiers.parts {
            self.reach(part.start)?;
            match &part.kind {
                Specifier::Alignment(bytes) => self.alignment(bytes)?,
                Specifier::Named(name) => ty = self.named_type(name)?,
                Specifier::Enumeration(constants) => ty = self.enumeration(constants)?,
                Specifier::Tagged(tag) => {
                    self.reach(part.end)?;
                    ty = self.tagged_enumeration(tag)?;
                }
            }
        }
        self.reach(specifiers.end)?;
        Ok(ty)
    }

    fn named_type(&mut self, name: &str) -> Result<Type> {
        match (self.lookup(name)?, Type::of_library(name)) {
            (Some(Binding::Type(ty)), _) | (None, Some(ty)) if ty.lanes() > 1 => {
                self.require_prelude(name, Prelude::First).map(|()| ty)
            }
            (Some(Binding::Type(ty)), _) => Ok(ty),
            (None, Some(ty)) => self.unit.redefined.require_library(name).map(|()| ty),
            _ => unsupported(format!(
                "the type `{name}` is unknown or outside the C subset"
            )),
        }
    }

    /// Declares the constants. The type is unsigned, unless one of them is negative.
    fn enumeration(&mut self, constants: &[(&'a str, Option<Expression<'a>>)]) -> Result<Type> {
        let mut next = 0;
        let mut is_unsigned = true;
        for (name, given) in constants {
            if let Some(given) = given {
                next = self.constant(given)?;
            }
            let value = self.build.integer(Affine::constant(next), INT)?;
            self.frame.scopes.bind(name, Binding::Value(value));
            is_unsigned &= next >= 0;
            next += 1;
        }
        Ok(Type::promoted(is_unsigned, false))
    }

    fn tagged_enumeration(&mut self, tag: &str) -> Result<Type> {
        match *self.unit.declarations(&format!("enum {tag}")) {
            [item] if item < self.frame.item => self.within(item, |lowering, root| match root {
                Root::Declaration(declaration) => lowering.specifiers(&declaration.specifiers),
                Root::Function(_) => unreachable!("only a declaration has a tag"),
            }),
            _ => unsupported(format!("`enum {tag}` is not defined before its use")),
        }
    }

    /// A request to align a variable changes no value, but can cost that much stack.
    fn alignment(&mut self, bytes: &Expression<'a>) -> Result<()> {
        match self.nested(|lowering| lowering.constant(bytes))? {
            ..=PAGE_BYTES => Ok(()),
            bytes => hazard(format!(
                "an alignment of {bytes} bytes could exhaust the stack"
            )),
        }
    }

    /// Lowers a declarator, and returns its extents. 0 stands for `[]`.
    pub fn extents(&mut self, declarator: &Declarator<'a>) -> Result<Vec<i64>> {
        let mut extents = Vec::new();
        for given in &declarator.extents {
            let extent = given
                .as_ref()
                .map(|given| self.constant(given))
                .transpose()?;
            if declarator.is_pointer || extent.is_some_and(|extent| extent < 1) {
                return unsupported("this kind of array is outside the C subset");
            }
            extents.push(extent.unwrap_or(0));
        }
        if let Some(bytes) = &declarator.alignment {
            self.alignment(bytes)?;
        }
        self.reach(declarator.end)?;
        Ok(extents)
    }

    pub fn declaration(
        &mut self,
        declaration: &Declaration<'a>,
        at_file_scope: bool,
    ) -> Result<()> {
        let specifiers = &declaration.specifiers;
        let ty = self.specifiers(specifiers)?;
        let may_change = !specifiers.is_constant && !specifiers.is_typedef;
        if at_file_scope && may_change && !declaration.variables.is_empty() {
            return unsupported(
                "a variable at file scope is not const, so it could change between calls",
            );
        }
        for (declarator, initial) in &declaration.variables {
            self.variable(specifiers, ty, declarator, initial.as_ref())?;
        }
        self.reach(declaration.end)
    }

    fn variable(
        &mut self,
        specifiers: &Specifiers<'a>,
        ty: Type,
        declarator: &Declarator<'a>,
        initial: Option<&Expression<'a>>,
    ) -> Result<()> {
        let name = declarator.name;
        let extents = self.extents(declarator)?;
        // The name is in scope in its own initializer, where it hides any other and has no value yet.
        self.frame.scopes.bind(name, Binding::Unset);
        let binding = match ty {
            _ if specifiers.is_typedef => Binding::Type(ty),
            _ if declarator.is_pointer && specifiers.is_static => {
                return unsupported("a static pointer is outside the C subset");
            }
            _ if declarator.is_pointer => {
                let Some(initial) = initial else {
                    return self.unexpected(declarator.end, "`=`");
                };
                let value = self.expression(initial)?;
                if declarator.is_restricted && matches!(&value, Value::Pointer(to) if to.writable) {
                    return unsupported("a local restrict pointer to memory that may be written");
                }
                return self.bind_pointer(name, (ty, &[]), specifiers.is_constant, value);
            }
            Type::Real { .. } | Type::Complex(_) => {
                self.reals(name, specifiers, ty, extents, initial)?
            }
            Type::Void => return not_c("a variable cannot be void"),
            _ if specifiers.is_static && !specifiers.is_constant => {
                return unsupported("a static integer");
            }
            _ if extents.is_empty() => {
                self.declare_integer(name, ty);
                let value = initial.map(|value| self.expression(value)).transpose()?;
                return value.map_or(Ok(()), |value| self.assign_integer(name, value));
            }
            _ => self.integer_table(ty, extents, initial)?,
        };
        self.frame.scopes.bind(name, binding);
        Ok(())
    }

    /// `name` must point to `element`s, in rows of these extents.
    pub fn bind_pointer(
        &mut self,
        name: &'a str,
        (element, rows): (Type, &[i64]),
        is_constant: bool,
        value: Value,
    ) -> Result<()> {
        match value {
            Value::Pointer(mut pointer)
                if pointer.element == element && pointer.extents[1..] == *rows =>
            {
                pointer.writable &= !is_constant;
                self.frame
                    .scopes
                    .bind(name, Binding::Value(Value::Pointer(pointer)));
                Ok(())
            }
            _ => hazard(format!(
                "`{name}` is given something other than a pointer of its type"
            )),
        }
    }
}
