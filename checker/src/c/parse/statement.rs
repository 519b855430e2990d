//! Statements: blocks, assignments, and the choice of a variant by processor.

use super::loops::ELEMENT_DEPTH;
use super::value::{Binding, Type, Value};
use super::{Parser, Result};
use crate::c::lex::Class;
use crate::c::prelude::{self, Cpu};
use crate::c::program::Operation;
use crate::c::{Kind, limit};

impl<'a> Parser<'a> {
    pub(super) fn statement(&mut self) -> Result<()> {
        if self.program.places.len() > 4 * limit::STATEMENTS
            || self.tokens_read > 16 * limit::STATEMENTS
        {
            return self.fail(
                Kind::Limit,
                format!(
                    "the kernel unrolls past the limit of {} statements",
                    limit::STATEMENTS
                ),
            );
        }
        if self.program.element_loop.is_some() && !self.in_element_loop && self.peek() != ";" {
            return self.unsupported("code after the loop over elements");
        }
        match self.peek() {
            ";" => self.expect(";"),
            "{" => self.scoped(|parser| {
                parser.next();
                while !parser.eat("}") {
                    parser.statement()?;
                }
                Ok(())
            }),
            "for" => self.loop_or_skip(),
            "if" => self.nested(Self::dispatch),
            "(" if self.peek_at(1) == "void" && self.peek_at(4) == ";" => {
                self.frame.at += 5;
                Ok(())
            }
            _ if self.starts_type()? => self.declaration(false),
            name if self.token().class == Class::Word
                && self.peek_at(1) == "("
                && self.local(name).is_none() =>
            {
                self.helper_call()?;
                self.expect(";")
            }
            _ => {
                self.assignment()?;
                self.expect(";")
            }
        }
    }

    /// `if (GUARD) helper(...); else ...`, the only branch in the subset.
    fn dispatch(&mut self) -> Result<()> {
        let Some(&needed) = Cpu::ALL
            .iter()
            .find(|cpu| cpu.guard() == Some(self.peek_at(2)))
        else {
            return self.unsupported("`if` is outside the C subset");
        };
        self.require_prelude(self.peek_at(2), needed.prelude())?;
        self.program.tests_for.push(needed);
        self.next();
        self.expect("(")?;
        self.next();
        self.expect(")")?;
        let taken = self.cpu.runs(needed);
        self.branch(taken)?;
        if self.eat("else") {
            self.branch(!taken)
        } else {
            Ok(())
        }
    }

    fn branch(&mut self, taken: bool) -> Result<()> {
        match self.peek() {
            "if" if taken => self.nested(Self::dispatch),
            "if" if Cpu::ALL
                .iter()
                .any(|cpu| cpu.guard() == Some(self.peek_at(2)))
                && self.peek_at(3) == ")" =>
            {
                self.frame.at += 4;
                self.nested(|parser| parser.branch(false))?;
                if self.eat("else") {
                    self.nested(|parser| parser.branch(false))
                } else {
                    Ok(())
                }
            }
            "{" => {
                self.next();
                self.nested(|parser| parser.branch(taken))?;
                self.expect("}")
            }
            name if self.local(name).is_some() => {
                self.unsupported("a processor guard may only choose between calls")
            }
            name if prelude::is_reserved(name) && taken => {
                self.helper_call().and_then(|()| self.expect(";"))
            }
            name if prelude::is_reserved(name) => {
                while self.token().class == Class::Word
                    || matches!(self.peek(), "(" | ")" | "," | "*")
                {
                    self.next();
                }
                self.expect(";")
            }
            _ => self.unsupported("a processor guard may only choose between calls"),
        }
    }

    pub(super) fn assignment(&mut self) -> Result<()> {
        let prefix = matches!(self.peek(), "++" | "--").then(|| self.next());
        let name = self.peek();
        let is_integer = matches!(self.local(name), Some(Binding::Integer { .. }));
        let target = if is_integer && self.peek_at(1) == "=" {
            self.next();
            Value::integer(0)
        } else {
            self.unary()?
        };
        let operator = prefix.unwrap_or(self.peek());
        if operator == ";" {
            return self.unsupported("a statement that assigns nothing");
        } else if !matches!(operator, "=" | "+=" | "-=" | "*=" | "/=" | "++" | "--") {
            return self.unexpected("an assignment");
        } else if name == "*" && prefix.is_none() && matches!(operator, "++" | "--") {
            // `*p++` moves the pointer.
            return self.unsupported("a pointer that moves is outside the C subset");
        }
        if prefix.is_none() {
            self.next();
        }
        let mut value = if matches!(operator, "++" | "--") {
            Value::integer(1)
        } else {
            self.expression()?
        };
        if operator != "=" {
            value = self.binary(&operator[..1], target.clone(), value)?;
        }
        match target {
            _ if is_integer => self.assign_integer(name, value),
            Value::Data {
                place,
                ty: ty @ Type::Real { .. },
                writable: true,
            } => {
                let value = self.convert(value, ty)?;
                self.store(place, value)
            }
            Value::Data { .. } => {
                self.fail(Kind::Hazard, "this writes to something constant or static")
            }
            _ => self.unsupported("an assignment to a pointer or to an integer parameter or table"),
        }
    }

    pub(super) fn assign_integer(&mut self, name: &'a str, value: Value) -> Result<()> {
        let Some(&mut Binding::Integer { ty, depth, .. }) = self.local(name) else {
            return self.unsupported(format!("`{name}` is not an integer variable"));
        };
        if self.in_element_loop && depth == ELEMENT_DEPTH {
            return self.fail(
                Kind::Hazard,
                format!("`{name}` counts the elements, and is changed"),
            );
        } else if depth < self.loops.len() {
            return self.unroll(depth);
        }
        let mut value = self.convert(value, ty)?;
        if let Value::Data { ty, .. } | Value::Formula { ty, .. } = value {
            // A copy, since what it was given may change.
            let copy = self.compute(Operation::Copy, vec![value], ty)?;
            value = self.placed(copy)?;
        }
        self.set_integer(name, Some(value), depth);
        Ok(())
    }

    pub(super) fn note_use(&mut self, name: &str) {
        let now = self.tokens_read;
        if let Some(Binding::Integer { last_read, .. }) = self.local(name) {
            *last_read = now;
        }
    }

    pub(super) fn set_integer(&mut self, name: &str, new: Option<Value>, new_depth: usize) {
        if let Some(Binding::Integer { value, depth, .. }) = self.local(name) {
            (*value, *depth) = (new, new_depth);
        }
    }
}
