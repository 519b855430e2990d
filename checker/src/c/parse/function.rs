//! Function headers: the kernel's own, and those of the helpers that it calls.

use super::declaration::{Declarator, Specifiers};
use super::value::{Base, Binding, DOUBLE, INT, Pointer, Type, Value};
use super::{Parser, Result};
use crate::c::affine::Affine;
use crate::c::file::Shape;
use crate::c::prelude::{Cpu, Prelude, STRICT};
use crate::c::program::Parameter;
use crate::c::scalar::Scalar;
use crate::c::{Kind, limit};

impl<'a> Parser<'a> {
    pub(super) fn kernel(&mut self) -> Result<()> {
        self.within(self.frame.item, |parser| {
            let parameters = parser.header(None)?;
            let mut reals = parameters
                .iter()
                .map(|(specifiers, _)| specifiers.ty)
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
            parser.function_body()
        })
    }

    /// `called_as` is the name by which a helper was found.
    fn header(&mut self, called_as: Option<&str>) -> Result<Vec<(Specifiers, Declarator<'a>)>> {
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
        if self.specifiers()?.ty != Type::Void {
            return self.unsupported("a helper that returns a value is outside the C subset");
        }
        let name = self.word()?;
        if called_as.is_some_and(|called_as| called_as != name) {
            return self.unsupported("a macro gives a helper another name");
        }
        self.expect("(")?;
        let mut parameters = Vec::new();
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
                return Ok(parameters);
            }
        }
    }

    fn function_body(&mut self) -> Result<()> {
        let tail = self.frame.tokens.len().saturating_sub(4);
        let ending = self.frame.tokens[tail..]
            .iter()
            .map(|&token| self.file.source.text(token));
        if matches!(
            ending.collect::<Vec<_>>()[..],
            [";" | "{" | "}", "return", ";", "}"]
        ) {
            self.frame.tokens.drain(tail + 1..tail + 3);
        }
        if self.peek() != "{" {
            return self.unexpected("`{`");
        }
        if self.frame.may_fuse && self.peek_at(1) == STRICT && self.peek_at(2) == ";" {
            self.require_prelude(STRICT, Prelude::Second)?;
            self.frame.tokens.remove(self.frame.at + 1);
        } else if self.frame.may_fuse && self.file.is_sole_prelude(Prelude::Second) {
            return self.fail(
                Kind::Hazard,
                format!("a helper must start with `{STRICT};`"),
            );
        }
        self.statement()
    }

    /// Inlines a call to a function defined earlier in the file.
    pub(super) fn helper_call(&mut self) -> Result<()> {
        let name = self.peek();
        let item = match *self.file.declarations(name) {
            [item]
                if item < self.frame.item && self.file.items[item].shape != Shape::Declaration =>
            {
                item
            }
            _ => return self.unsupported(format!("a call to `{name}` is outside the C subset")),
        };
        self.next();
        let arguments = self.list("(", ")")?;
        self.within(item, |parser| {
            let parameters = parser.header(Some(name))?;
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
                } else if let Type::Real { .. } = ty {
                    let (value, cell) = (
                        parser.convert(value, ty)?,
                        parser.variable(name, ty, Vec::new())?,
                    );
                    let target =
                        parser.place(parser.program.arrays.len() - 1, Affine::default(), 1);
                    parser.store(target, value)?;
                    parser.bind(name, Binding::Cell(cell));
                } else {
                    parser.bind(
                        name,
                        Binding::Integer {
                            ty,
                            value: None,
                            depth: parser.loops.len(),
                            last_read: 0,
                        },
                    );
                    parser.assign_integer(name, value)?;
                }
            }
            parser.function_body()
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
