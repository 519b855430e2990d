//! Loops that are followed an iteration at a time.

use super::jump::{Enclosing, Jump};
use super::{Parser, Result};
use crate::c::{Kind, limit};

/// How many tokens had been read, and how many of them in such loops, when one began.
type Began = (usize, usize);

impl Parser<'_> {
    /// Reads a loop's condition at the token `at`, and returns whether it holds.
    fn goes_on(&mut self, at: usize, (read, unrolled): Began) -> Result<bool> {
        self.frame.at = at;
        self.tokens_unrolled = unrolled + self.tokens_read - read;
        if self.tokens_unrolled > limit::UNROLLED_TOKENS {
            let cause = format!(
                "a loop never ends, or unrolls past the limit of {} tokens",
                limit::UNROLLED_TOKENS
            );
            return self.fail(Kind::Limit, cause);
        }
        Ok(self.constant_expression()? != 0 && !self.dead)
    }

    /// Reads the body, and returns whether the loop goes on after it. One that does not run is read to find its end.
    fn iteration(&mut self, runs: bool) -> Result<bool> {
        if !runs {
            self.never(|parser| parser.loop_body(Enclosing::Unrolled))?;
            return Ok(false);
        }
        self.loop_body(Enclosing::Unrolled)?;
        let goes_on = self.jump.is_none();
        self.jump.take_if(|jump| *jump == Jump::Break);
        Ok(goes_on)
    }

    /// All of a `for` after its `(`.
    pub(super) fn unrolled_for(&mut self) -> Result<()> {
        if self.starts_type()? {
            self.declaration(false)?;
        } else {
            self.assignments(";")?;
        }
        if self.peek() == ";" {
            return self.unsupported("a loop with no condition");
        }
        let (condition, began) = (self.frame.at, (self.tokens_read, self.tokens_unrolled));
        loop {
            let holds = self.goes_on(condition, began)?;
            self.expect(";")?;
            let (step, mut depth) = (self.frame.at, 1);
            while depth > 0 && !self.peek().is_empty() {
                let text = self.next();
                depth += i32::from(text == "(") - i32::from(text == ")");
            }
            if !self.iteration(holds)? {
                return Ok(());
            }
            self.frame.at = step;
            self.assignments(")")?;
        }
    }

    /// All of a `while` after its `(`.
    pub(super) fn unrolled_while(&mut self) -> Result<()> {
        let (condition, began) = (self.frame.at, (self.tokens_read, self.tokens_unrolled));
        loop {
            let holds = self.goes_on(condition, began)?;
            self.expect(")")?;
            if !self.iteration(holds)? {
                return Ok(());
            }
        }
    }

    pub(super) fn do_loop(&mut self) -> Result<()> {
        self.next();
        let (body, began) = (self.frame.at, (self.tokens_read, self.tokens_unrolled));
        loop {
            let mut holds = self.iteration(true)?;
            self.expect("while")?;
            self.expect("(")?;
            if holds {
                holds = self.goes_on(self.frame.at, began)?;
            } else {
                self.never(|parser| parser.expression().map(drop))?;
            }
            self.expect(")")?;
            if !holds {
                return self.expect(";");
            }
            self.frame.at = body;
        }
    }

    /// Any number of assignments with commas between them, and then `end`.
    pub(super) fn assignments(&mut self, end: &str) -> Result<()> {
        let mut continues = self.peek() != end;
        while continues {
            self.assignment()?;
            continues = self.eat(",");
        }
        self.expect(end)
    }
}
