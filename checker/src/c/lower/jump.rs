//! `return`, `break` and `continue`, and the checks with which a kernel may begin.

use super::lowering::{Enclosing, Jump, Lowering};
use super::scopes::RESULT;
use crate::c::contract::Checks;
use crate::c::lex::Token;
use crate::c::problem::{Kind, Problem, Result, unsupported};
use crate::c::syntax::tree::Expression;
use std::collections::BTreeSet;

impl<'a> Lowering<'a, '_> {
    /// Passes the keyword of a jump. A loop that it leaves early is unrolled.
    pub fn leave(&mut self, jump: Jump) -> Result<()> {
        self.reach(self.frame.at + 1)?;
        let left = match (jump, &self.frame.enclosing[..]) {
            (Jump::Return, all) => all,
            (_, []) => return unsupported("`break` or `continue` outside a loop"),
            (_, [.., innermost]) => std::slice::from_ref(innermost),
        };
        if self.build.mode.is_dead {
            return Ok(());
        }
        for &enclosing in left {
            match (enclosing, jump) {
                (Enclosing::Unrolled, _) => {}
                (Enclosing::For(_) | Enclosing::Elements, Jump::Continue) => {}
                (Enclosing::For(depth) | Enclosing::While(depth), _) => {
                    return self.build.loops.unroll(depth);
                }
                (Enclosing::Elements, _) => {
                    return unsupported("the loop over elements may end early");
                }
            }
        }
        self.frame.jump = Some(jump);
        Ok(())
    }

    pub fn return_statement(&mut self, value: Option<&Expression<'a>>) -> Result<()> {
        self.leave(Jump::Return)?;
        match (value, self.frame.scopes.get(RESULT).is_some()) {
            (None, false) => Ok(()),
            (None, true) => self.unexpected(self.frame.at, "a value"),
            (Some(_), false) => self.unexpected(self.frame.at, "`;`"),
            (Some(value), true) => {
                let value = self.expression(value)?;
                self.give(RESULT, value)
            }
        }
    }

    /// Whether the check that starts here is passed over, as it is in a kernel that has added nothing yet.
    ///
    /// The other kernel must have the same text up to here and beyond. Then both leave alike, or both go on.
    pub fn passes_check(&mut self) -> bool {
        let position = self.build.site.position;
        let is_early = self.callers.is_empty() && !self.has_begun();
        let is_kept = !self.build.mode.is_dead || self.checks.open.contains(&position);
        let passes = is_early && is_kept && !self.build.loops.unrolled.contains(&position);
        self.checks.open.extend(passes.then_some(position));
        passes
    }

    fn has_begun(&self) -> bool {
        self.build.effects.has_added || self.build.program.element_loop.is_some()
    }

    /// Follows each outermost statement of the kernel. One that holds a check is kept whole, so it must add nothing.
    /// If it does, its checks are lowered again as ordinary statements.
    pub fn close_checks(&mut self) {
        let checks = std::mem::take(&mut self.checks.open);
        if self.has_begun() {
            self.build.loops.requests.extend(checks);
        } else if !checks.is_empty() {
            self.checks.end = self.frame.at;
        }
    }

    /// The kernel's text up to its last check.
    pub fn text_of_checks(&self) -> Result<Option<Checks>> {
        let mut tokens: Vec<Token> = self.tokens().list[..self.checks.end as usize].to_vec();
        let Some(&last) = tokens.last() else {
            return Ok(None);
        };
        let source = &self.unit.source;
        if last.start < source.tokens[self.unit.items[self.frame.item].tokens.start].start {
            let cause = "an early return ends inside a macro";
            return Err(Problem::new(Kind::Unsupported, last.line, cause));
        }
        let mut seen = BTreeSet::from([self.frame.item]);
        let mut done = 0;
        while let Some(&token) = tokens.get(done) {
            for &item in self.unit.declarations(source.text(token)) {
                if seen.insert(item) {
                    tokens.extend(self.forest.expanded(item)?.tokens.iter());
                }
            }
            done += 1;
        }
        let text = |token: Token| source.raw(token).escape_ascii().to_string();
        Ok(Some(Checks {
            tokens: tokens.into_iter().map(text).collect(),
            last: last.start,
        }))
    }
}
