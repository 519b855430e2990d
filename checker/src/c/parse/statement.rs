//! Statements: blocks, and the choice of a variant by processor.

use super::branch::Rest;
use super::jump::Jump;
use super::{Parser, Result};
use crate::c::lex::Class;
use crate::c::prelude::{self, Cpu};
use crate::c::{Kind, limit};

impl Parser<'_> {
    pub(super) fn require_room(&self) -> Result<()> {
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
        Ok(())
    }

    pub(super) fn statement(&mut self) -> Result<()> {
        self.statement_before(None)
    }

    fn statement_before(&mut self, rest: Option<Rest>) -> Result<()> {
        self.require_room()?;
        let is_after_elements = self.program.element_loop.is_some() && !self.in_element_loop;
        if is_after_elements && !matches!(self.peek(), ";" | "return") {
            return self.unsupported("code after the loop over elements");
        }
        let name = self.peek();
        match name {
            ";" => return self.expect(";"),
            "{" => return self.block(None),
            "for" | "while" | "do" => return self.loop_or_skip(),
            "if" | "assert" if self.passes_check() => return Ok(()),
            "if" => return self.if_statement(rest),
            "return" | "break" | "continue" => return self.jump_statement(),
            "switch" | "goto" | "struct" | "union" | "volatile" | "asm" | "__asm__" | "_Pragma" => {
                return self.unsupported(format!("`{name}` is outside the C subset"));
            }
            "(" if self.peek_at(1) == "void" && self.peek_at(4) == ";" => self.frame.at += 4,
            _ if self.starts_type()? => return self.declaration(false),
            _ if self.token().class != Class::Word
                || self.peek_at(1) != "("
                || self.local(name).is_some() =>
            {
                return self.assignments(";");
            }
            "assert" => {
                return self
                    .unsupported("an `assert` in a helper, or after the kernel has begun to add");
            }
            "memset" | "memcpy" => self.transfer()?,
            _ => _ = self.helper_call()?,
        }
        self.expect(";")
    }

    /// `{ … }`, whose end amounts to the jump `ending`.
    pub(super) fn block(&mut self, ending: Option<Jump>) -> Result<()> {
        self.scoped(|parser| {
            parser.expect("{")?;
            parser.statements(Rest { ending })?;
            parser.expect("}")
        })
    }

    /// All up to the `}` of the open block.
    pub(super) fn statements(&mut self, rest: Rest) -> Result<()> {
        while self.peek() != "}" {
            if self.jump.is_some() {
                self.never(|parser| parser.statements(rest))?;
            } else {
                self.statement_before(Some(rest))?;
            }
            // The kernel's parameters and its body have a scope each.
            if self.frame.item == self.kernel && self.frame.scopes.len() == 2 {
                self.close_checks();
            }
        }
        Ok(())
    }

    pub(super) fn is_dispatch(&self) -> bool {
        Cpu::ALL
            .iter()
            .any(|cpu| cpu.guard() == Some(self.peek_at(2)))
    }

    /// `if (GUARD) helper(...); else ...`
    pub(super) fn dispatch(&mut self) -> Result<()> {
        let Some(&needed) = Cpu::ALL
            .iter()
            .find(|cpu| cpu.guard() == Some(self.peek_at(2)))
        else {
            return self.unsupported("a processor guard may only choose between calls");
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
            "if" if self.is_dispatch() && self.peek_at(3) == ")" => {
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
                self.helper_call().and_then(|_| self.expect(";"))
            }
            name if prelude::is_reserved(name) => {
                while self.token().class == Class::Word
                    || matches!(self.peek(), "(" | ")" | "," | "*" | "&")
                {
                    self.next();
                }
                self.expect(";")
            }
            _ => self.unsupported("a processor guard may only choose between calls"),
        }
    }
}
