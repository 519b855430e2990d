//! Statements, blocks, and the choice of a variant by processor.

use super::lowering::{Jump, Lowering, Rest};
use crate::c::prelude::Cpu;
use crate::c::problem::{Result, unsupported};
use crate::c::syntax::tree::{Action, If, Statement};

impl<'a> Lowering<'a, '_> {
    pub fn statement(&mut self, statement: &Statement<'a>) -> Result<()> {
        self.statement_before(statement, &mut None)
    }

    /// An `if` may take the `rest` of its block for its other arm.
    pub fn statement_before(
        &mut self,
        statement: &Statement<'a>,
        rest: &mut Option<Rest<'_, 'a>>,
    ) -> Result<()> {
        self.reach(statement.start)?;
        self.build.require_room()?;
        let is_after_elements =
            self.build.program.element_loop.is_some() && !self.is_in_element_loop();
        if is_after_elements && !matches!(self.tokens().text(statement.start), ";" | "return") {
            return unsupported("code after the loop over elements");
        }
        let had_rest = rest.is_some();
        match &statement.kind {
            Action::Empty | Action::Discard => {}
            Action::Block(_) => self.block(statement, None)?,
            Action::Declaration(declaration) => self.declaration(declaration, false)?,
            Action::Assignments(assignments) => self.assignments(assignments)?,
            Action::Call(call) => self.call_statement(call)?,
            Action::If(branch) => self.scoped(|lowering| lowering.branch(branch, rest))?,
            Action::Dispatch(dispatch) => self.nested(|lowering| lowering.dispatch(dispatch))?,
            Action::Check(_) if self.passes_check() => {}
            Action::Check(inner) => self.statement_before(inner, rest)?,
            Action::For(whole) => self.loop_or_skip(|lowering| lowering.for_loop(whole))?,
            Action::While(whole) => self.loop_or_skip(|lowering| lowering.while_loop(whole))?,
            Action::Do(whole) => self.scoped(|lowering| lowering.do_loop(whole))?,
            Action::Return(value) => self.return_statement(value.as_deref())?,
            Action::Break => self.leave(Jump::Break)?,
            Action::Continue => self.leave(Jump::Continue)?,
        }
        let has_gone_past =
            had_rest && rest.is_none() && self.tokens().stop(statement.end).is_none();
        match has_gone_past {
            true => Ok(()),
            false => self.reach(statement.end),
        }
    }

    /// A statement whose end, if it is a block, amounts to the jump `ending`.
    pub fn block(&mut self, block: &Statement<'a>, ending: Option<Jump>) -> Result<()> {
        let Action::Block(statements) = &block.kind else {
            return self.statement(block);
        };
        self.reach(block.start)?;
        self.build.require_room()?;
        self.scoped(|lowering| lowering.statements(Rest { statements, ending }))?;
        self.reach(block.end)
    }

    pub fn statements(&mut self, mut rest: Rest<'_, 'a>) -> Result<()> {
        while let Some(first) = rest.statements.first() {
            rest.statements = if self.frame.jump.is_some() {
                self.never(|lowering| lowering.statements(rest))?;
                &[]
            } else {
                rest.statements = &rest.statements[1..];
                let mut left = Some(rest);
                self.statement_before(first, &mut left)?;
                left.map_or(&[], |left| left.statements)
            };
            // The kernel's parameters and its body have a scope each.
            if self.callers.is_empty() && self.frame.scopes.0.len() == 2 {
                self.close_checks();
            }
        }
        Ok(())
    }

    fn dispatch(&mut self, dispatch: &If<Cpu, Statement<'a>>) -> Result<()> {
        let needed = dispatch.condition;
        self.require_prelude(needed.guard().unwrap_or_default(), needed.prelude())?;
        self.build.program.tests_for.push(needed);
        let taken = match self.cpu.runs(needed) {
            true => Some(&dispatch.then),
            false => dispatch.otherwise.as_ref(),
        };
        taken.map_or(Ok(()), |taken| self.statement(taken))
    }
}
