//! `return`, `break` and `continue`, and the checks with which a kernel may begin.

use super::value::{Base, Binding, INT, Pointer, Type, Value};
use super::{Parser, Result, is_library_name};
use crate::c::affine::Affine;
use crate::c::contract::Checks;
use crate::c::function::Function;
use crate::c::lex::{Class, Token};
use crate::c::prelude::PREFIX;
use crate::c::program::Parameter;
use crate::c::{Kind, Problem};
use std::collections::BTreeSet;

/// The name of a function's result among its variables. No other can have it.
pub const RESULT: &str = "return";

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Return,
    Break,
    Continue,
}

/// A loop around the statement being read. One that is read only once has its depth among such loops.
#[derive(Clone, Copy)]
pub enum Enclosing {
    Unrolled,
    For(usize),
    While(usize),
    Elements,
}

impl<'a> Parser<'a> {
    pub(super) fn jump_statement(&mut self) -> Result<()> {
        let jump = match self.next() {
            "return" => Jump::Return,
            "break" => Jump::Break,
            _ => Jump::Continue,
        };
        let enclosing = &self.frame.enclosing;
        let left = match (jump, enclosing.len()) {
            (Jump::Return, _) => enclosing.clone(),
            (_, 0) => return self.unsupported("`break` or `continue` outside a loop"),
            (_, count) => vec![enclosing[count - 1]],
        };
        for enclosing in left {
            match (enclosing, jump) {
                _ if self.dead => {}
                (Enclosing::Unrolled, _) => {}
                (Enclosing::For(_) | Enclosing::Elements, Jump::Continue) => {}
                (Enclosing::For(depth) | Enclosing::While(depth), _) => return self.unroll(depth),
                (Enclosing::Elements, _) => {
                    return self.unsupported("the loop over elements may end early");
                }
            }
        }
        if jump == Jump::Return {
            self.result()?;
        }
        self.jump = Some(jump).filter(|_| !self.dead);
        self.expect(";")
    }

    fn result(&mut self) -> Result<()> {
        let Some(binding) = self.local(RESULT).cloned() else {
            return Ok(());
        };
        let value = self.expression()?;
        match binding {
            Binding::Cell(cell) => self.initialize(&cell, value),
            _ => self.assign_integer(RESULT, value),
        }
    }

    /// Notes what the kernel returns, once its body has been read.
    pub(super) fn deliver(&mut self, value: Value) -> Result<()> {
        if let Value::Integer { value, .. } = value {
            self.program.contract.status = Some(self.constant(&value)?);
            return Ok(());
        } else if self.program.element_loop.is_some() {
            return self
                .unsupported("what it returns after the loop over elements depends on data");
        }
        let scalar = self.program.scalar;
        let element = Type::Real { scalar, lanes: 1 };
        let value = match value.ty() {
            // An integer that has passed through a real comes out the same.
            INT => self.apply(Function::TRUNCATE, vec![value], INT)?,
            ty if ty == element => value,
            _ => {
                return self.unsupported(
                    "it returns data that are neither `int` nor of its own precision",
                );
            }
        };
        let parameter = self.program.parameters.len();
        self.program.contract.result = Some(parameter);
        self.program.parameters.push(Parameter {
            name: format!("{PREFIX}result"),
            base: element.spelling(),
            rank: 1,
        });
        let target = self.load(Pointer {
            base: Base::Parameter(parameter),
            offset: Affine::default(),
            extents: Vec::new(),
            element,
            writable: true,
        })?;
        self.assign(target, value)
    }

    /// How far ahead the bracket that closes the one `ahead` stands.
    pub(super) fn closing(&self, ahead: usize) -> Option<usize> {
        let mut depth = 0;
        for at in ahead.. {
            match self.peek_at(at) {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth == 1 => return Some(at),
                "" => break,
                ")" | "]" | "}" => depth -= 1,
                _ => {}
            }
        }
        None
    }

    /// Whether the tokens between `open` and `close` change nothing.
    fn is_pure(&self, open: usize, close: usize) -> bool {
        (open + 1..close).all(|at| {
            let (text, token) = (self.peek_at(at), self.frame.tokens[self.frame.at + at]);
            let assigns = text.ends_with('=') && !matches!(text, "==" | "!=" | "<=" | ">=");
            let is_call = self.peek_at(at + 1) == "("
                && (token.class == Class::Word || matches!(text, ")" | "]"));
            let is_known = matches!(text, "isnan" | "isinf" | "isfinite" | "sizeof")
                || Function::named(text).is_some_and(Function::is_call)
                || is_library_name(text) && text.starts_with('c');
            let is_library = || {
                let is_local = self
                    .frame
                    .scopes
                    .iter()
                    .any(|scope| scope.contains_key(text));
                is_known
                    && !is_local
                    && self.file.declarations(text).is_empty()
                    && self.file.redefinition(text).is_none()
            };
            let is_statement = matches!(text, "++" | "--" | "{" | "struct");
            !assigns && !is_statement && (!is_call || is_library())
        })
    }

    /// How far ahead the statement at `start` ends, if it can end only by returning.
    fn returning(&self, start: usize) -> Option<usize> {
        let is_block = self.peek_at(start) == "{";
        let end = match is_block {
            true => self.closing(start)?,
            false => (start..).find(|&at| matches!(self.peek_at(at), ";" | ""))?,
        };
        let words: Vec<&str> = (start..=end).map(|at| self.peek_at(at)).collect();
        let statements = match &words[..] {
            ["{", statements @ .., ";", "}"] | [statements @ .., ";"] => statements,
            _ => return None,
        };
        let last = statements.rsplit(|&word| word == ";").next()?;
        let jumps_elsewhere = |word: &&str| matches!(*word, "goto" | "break" | "continue");
        let is_plain = !last.contains(&"}") && !words.iter().any(jumps_elsewhere);
        (last.first() == Some(&"return") && is_plain).then_some(end)
    }

    /// How far ahead the check that starts here ends: `assert(…);`, or an `if (…)` that returns.
    fn check_end(&self) -> Option<usize> {
        (matches!(self.peek(), "if" | "assert") && self.peek_at(1) == "(").then_some(())?;
        let close = self.closing(1).filter(|&close| self.is_pure(1, close))?;
        match self.peek() {
            "if" => self
                .returning(close + 1)
                .filter(|&end| self.peek_at(end + 1) != "else"),
            _ => (self.peek_at(close + 1) == ";" && self.file.declarations("assert").is_empty())
                .then_some(close + 1),
        }
    }

    /// Passes over a check in a kernel that has added nothing yet.
    ///
    /// The other kernel must have the same text up to here and beyond. Then both leave alike, or both go on.
    pub(super) fn passes_check(&mut self) -> bool {
        let position = self.token().start;
        let is_early = self.frame.item == self.kernel && !self.has_begun();
        let is_kept = !self.dead || self.open_checks.contains(&position);
        let may_pass = is_early && is_kept && !self.unrolled.contains(&position);
        let Some(end) = may_pass.then(|| self.check_end()).flatten() else {
            return false;
        };
        self.frame.at += end + 1;
        self.tokens_read += end + 1;
        self.open_checks.insert(position);
        true
    }

    fn has_begun(&self) -> bool {
        self.has_added || self.program.element_loop.is_some()
    }

    /// Follows each outermost statement of the kernel. One that holds a check is kept whole, so it must add nothing.
    /// If it does, its checks are read again as ordinary statements.
    pub(super) fn close_checks(&mut self) {
        let checks = std::mem::take(&mut self.open_checks);
        if self.has_begun() {
            self.unroll_requests.extend(checks);
        } else if !checks.is_empty() {
            self.checks_end = self.frame.at;
        }
    }

    /// The kernel's text up to its last check.
    pub(super) fn checks(&self) -> Result<Option<Checks>> {
        let Some(last) = self.frame.tokens[..self.checks_end].last() else {
            return Ok(None);
        };
        let file = self.file;
        if last.start < file.source.tokens[file.items[self.kernel].tokens.start].start {
            let cause = "an early return ends inside a macro";
            return Err(Problem::new(Kind::Unsupported, last.line, cause));
        }
        let mut tokens: Vec<Token> = self.frame.tokens[..self.checks_end].to_vec();
        let (mut seen, mut done) = (BTreeSet::from([self.kernel]), 0);
        while let Some(&token) = tokens.get(done) {
            for &item in file.declarations(file.source.text(token)) {
                if seen.insert(item) {
                    tokens.extend(file.expanded(item)?.tokens);
                }
            }
            done += 1;
        }
        let text = |token: Token| file.source.raw(token).escape_ascii().to_string();
        Ok(Some(Checks {
            tokens: tokens.into_iter().map(text).collect(),
            last: last.start,
        }))
    }
}
