//! Loops that are followed an iteration at a time.

use super::lowering::{Enclosing, Jump, Lowering};
use crate::c::construct::state::Work;
use crate::c::limit;
use crate::c::problem::{Result, past_limit};
use crate::c::syntax::tree::{Expression, For, Loop, Statement};

impl<'a> Lowering<'a, '_> {
    /// Whether a loop's condition holds. `before` is the work that had been done when the loop began.
    fn goes_on(&mut self, condition: &Expression<'a>, before: Work) -> Result<bool> {
        self.reach(condition.start)?;
        let work = &mut self.build.work;
        work.unrolled = before.unrolled + work.read - before.read;
        let most = limit::UNROLLED_TOKENS;
        if work.unrolled > most {
            return past_limit(format!(
                "a loop never ends, or unrolls past the limit of {most} tokens"
            ));
        }
        Ok(self.constant(condition)? != 0 && !self.build.mode.is_dead)
    }

    /// Returns whether the loop goes on after it. A body that does not run must still be in the subset.
    fn iteration(&mut self, body: &Statement<'a>, runs: bool) -> Result<bool> {
        if !runs {
            self.never(|lowering| lowering.loop_body(body, Enclosing::Unrolled))?;
            return Ok(false);
        }
        self.loop_body(body, Enclosing::Unrolled)?;
        let goes_on = self.frame.jump.is_none();
        self.frame.jump.take_if(|jump| *jump == Jump::Break);
        Ok(goes_on)
    }

    pub fn unrolled_for(&mut self, whole: &For<'a>) -> Result<()> {
        self.statement(&whole.first)?;
        let before = self.build.work;
        loop {
            let holds = self.goes_on(&whole.condition, before)?;
            if !self.iteration(&whole.body, holds)? {
                return Ok(());
            }
            self.assignments(&whole.step.kind)?;
            self.reach(whole.step.end)?;
        }
    }

    pub fn unrolled_while(&mut self, whole: &Loop<'a>) -> Result<()> {
        let before = self.build.work;
        loop {
            let holds = self.goes_on(&whole.condition, before)?;
            if !self.iteration(&whole.body, holds)? {
                return Ok(());
            }
        }
    }

    pub fn do_loop(&mut self, whole: &Loop<'a>) -> Result<()> {
        let before = self.build.work;
        while self.iteration(&whole.body, true)? {
            if !self.goes_on(&whole.condition, before)? {
                return Ok(());
            }
        }
        self.never(|lowering| lowering.expression(&whole.condition).map(drop))
    }
}
