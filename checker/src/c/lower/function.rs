//! Function definitions: the kernel's own, and those of the helpers that it calls.

use super::lowering::{Jump, Lowering};
use super::scopes::{Binding, RESULT};
use crate::c::construct::value::{Base, Pointer, Value};
use crate::c::function::Function;
use crate::c::prelude::{PREFIX, Prelude, STRICT};
use crate::c::problem::{Result, hazard, not_c, unsupported};
use crate::c::program::Parameter;
use crate::c::scalar::Scalar;
use crate::c::syntax::tree::{Declarator, Definition, RETURNS_NO_NUMBER, Root};
use crate::c::types::{DOUBLE, FLOAT, INT, Type};

/// A parameter, with its types and extents resolved.
struct Formal<'t, 'a> {
    declarator: &'t Declarator<'a>,
    ty: Type,
    is_constant: bool,
    extents: Vec<i64>,
}

impl<'a> Lowering<'a, '_> {
    pub fn kernel(&mut self) -> Result<()> {
        let tree = self.frame.tree.clone();
        let Root::Function(definition) = &tree.root else {
            unreachable!("a kernel is a function")
        };
        self.reach(0)?;
        let returned = self.returned(definition)?;
        self.build.program.contract.returns = returned.spelling();
        self.build.program.contract.return_name = self.last_type_name()?;
        let formals = self.formals(definition)?;
        let has = |ty: Type| formals.iter().any(|formal| formal.ty.part() == ty);
        if has(FLOAT) && !has(DOUBLE) {
            self.build.program.scalar = Scalar::Single;
        }
        for Formal {
            declarator,
            ty,
            is_constant,
            mut extents,
        } in formals
        {
            extents.extend(declarator.is_pointer.then_some(0));
            extents.iter_mut().take(1).for_each(|first| *first = 0);
            let pointer = self.add_parameter(declarator.name, ty, extents, is_constant);
            let binding = match pointer.extents.is_empty() {
                true => Binding::Cell(pointer),
                false => Binding::Value(Value::Pointer(pointer)),
            };
            self.frame.scopes.bind(declarator.name, binding);
        }
        if let Some(value) = self.body(definition, returned)? {
            self.deliver(value)?;
        }
        self.build.program.contract.checks = self.text_of_checks()?;
        Ok(())
    }

    fn add_parameter(
        &mut self,
        name: &str,
        ty: Type,
        extents: Vec<i64>,
        is_constant: bool,
    ) -> Pointer {
        let parameters = &mut self.build.program.parameters;
        let base = Base::Parameter(parameters.len());
        let rank = extents.len();
        parameters.push(Parameter {
            name: name.into(),
            base: ty.spelling(),
            rank,
        });
        Pointer::to_start(base, extents, ty, rank > 0 && !is_constant)
    }

    /// The body of the helper that was found by `name`, and its value if it has one.
    pub fn helper(
        &mut self,
        definition: &Definition<'a>,
        name: &str,
        arguments: Vec<Value>,
    ) -> Result<Option<Value>> {
        let returned = self.returned(definition)?;
        self.reach(definition.name.end)?;
        if definition.name.kind != name {
            return unsupported("a macro gives a helper another name");
        }
        let formals = self.formals(definition)?;
        if formals.len() != arguments.len() {
            return not_c(format!("`{name}` takes {} arguments", formals.len()));
        }
        for (formal, value) in formals.into_iter().zip(arguments.clone()) {
            let name = formal.declarator.name;
            if !formal.declarator.is_pointer && formal.extents.is_empty() {
                self.declare(name, formal.ty)?;
                self.give(name, value)?;
            } else if formal.declarator.is_restricted && is_aliased(&value, &arguments) {
                return hazard(format!("the restrict pointer `{name}` has an alias"));
            } else {
                let rows = formal.extents.get(1..).unwrap_or_default();
                self.bind_pointer(name, (formal.ty, rows), formal.is_constant, value)?;
            }
        }
        self.body(definition, returned)
    }

    /// All before the name.
    fn returned(&mut self, definition: &Definition<'a>) -> Result<Type> {
        if let Some(needed) = definition.helper_for {
            self.require_prelude(needed.attribute(), needed.prelude())?;
            self.build.site.may_fuse = true;
            if !self.cpu.runs(needed) {
                let [needed, own] = [needed.name(), self.cpu.name()];
                return hazard(format!(
                    "code for {needed} is called on a processor that is only {own}"
                ));
            }
        }
        match self.specifiers(&definition.returned)? {
            ty if ty.lanes() > 1 => unsupported(RETURNS_NO_NUMBER),
            ty => Ok(ty),
        }
    }

    /// The typedef or the tagged `enum` that has just been passed.
    fn last_type_name(&mut self) -> Result<Option<String>> {
        let words: Vec<&str> = self.tokens().words(0, self.frame.at).collect();
        Ok(match words[..] {
            [.., "enum", tag] => Some(format!("enum {tag}")),
            [.., name] => self.lookup(name)?.map(|_| name.into()),
            [] => None,
        })
    }

    fn formals<'t>(&mut self, definition: &'t Definition<'a>) -> Result<Vec<Formal<'t, 'a>>> {
        let mut formals = Vec::new();
        for (specifiers, declarator) in &definition.parameters {
            let ty = self.specifiers(specifiers)?;
            if ty.lanes() > 1 {
                return unsupported("a vector parameter is outside the C subset");
            }
            let extents = self.extents(declarator)?;
            // From here on the name hides any other, also in the extents of later parameters.
            self.frame.scopes.declare_integer(declarator.name, INT, 0);
            formals.push(Formal {
                declarator,
                ty,
                is_constant: specifiers.is_constant,
                extents,
            });
        }
        self.reach(definition.body.start)?;
        Ok(formals)
    }

    fn body(&mut self, definition: &Definition<'a>, returned: Type) -> Result<Option<Value>> {
        self.build.has_prelude_quotient = self.unit.has_only_preludes_from(Prelude::Third);
        if definition.is_strict {
            self.require_prelude(STRICT, Prelude::Second)?;
        } else if self.build.site.may_fuse && self.unit.has_only_preludes_from(Prelude::Second) {
            return hazard(format!("a helper must start with `{STRICT};`"));
        }
        if returned == Type::Void {
            self.block(&definition.body, Some(Jump::Return))?;
            return Ok(None);
        }
        self.declare(RESULT, returned)?;
        self.block(&definition.body, None)?;
        if self.frame.jump.is_none() && !self.build.mode.is_dead {
            return unsupported("a function may end without returning its value");
        }
        self.name(RESULT).map(Some)
    }

    /// Declares a parameter of a helper, or a result.
    fn declare(&mut self, name: &'a str, ty: Type) -> Result<()> {
        if ty.is_floating() {
            let cell = self.build.variable(name, ty, Vec::new())?;
            self.frame.scopes.bind(name, Binding::Cell(cell));
        } else {
            self.declare_integer(name, ty);
        }
        Ok(())
    }

    /// Gives one of those its value.
    pub fn give(&mut self, name: &str, value: Value) -> Result<()> {
        match self.frame.scopes.get(name) {
            Some(Binding::Cell(cell)) => self.build.initialize(cell, value),
            _ => self.assign_integer(name, value),
        }
    }

    /// Notes what the kernel returns.
    fn deliver(&mut self, value: Value) -> Result<()> {
        let build = &mut self.build;
        if let Value::Integer(status) = value {
            build.program.contract.status = Some(build.loops.constant(&status.value)?);
            return Ok(());
        } else if build.program.element_loop.is_some() {
            return unsupported("what it returns after the loop over elements depends on data");
        }
        let element = Type::real(build.program.scalar);
        let value = match value.ty() {
            // An integer that has passed through a real comes out the same.
            INT => build.apply(Function::TRUNCATE, vec![value], INT)?,
            ty if ty == element => value,
            _ => {
                return unsupported(
                    "it returns data that are neither `int` nor of its own precision",
                );
            }
        };
        build.program.contract.result = Some(build.program.parameters.len());
        let result = self.add_parameter(&format!("{PREFIX}result"), element, vec![0], false);
        let target = self.build.load(result)?;
        self.build.assign(&target, value)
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
