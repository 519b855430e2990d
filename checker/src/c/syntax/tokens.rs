//! The tokens of one item after its macros are expanded, and places among them.

use crate::c::function::Function;
use crate::c::lex::{Class, Source, Token};
use crate::c::problem::{Kind, Problem};
use std::rc::Rc;

/// The place before a token. From [`FIRST_STOP`] on, it names a *stop* instead: a problem that the parser has met.
///
/// Each node that is still open at a stop gets that mark as its end. Lowering passes every end, and fails at a stop. So
/// the first fault in the text is the one reported, whichever stage finds it.
pub type Mark = u32;

pub const FIRST_STOP: Mark = 1 << 31;

pub struct Tokens<'a> {
    pub source: &'a Source,
    pub list: Rc<Vec<Token>>,
    pub stops: Vec<Problem>,
}

impl<'a> Tokens<'a> {
    /// It is empty past the end, and at a stop.
    #[inline]
    pub fn text(&self, at: Mark) -> &'a str {
        let token = self.list.get(at as usize);
        token.map_or("", |&token| self.source.text(token))
    }

    /// Past the end it is the last one.
    pub fn token(&self, at: Mark) -> Token {
        self.list[(at as usize).min(self.list.len() - 1)]
    }

    pub fn is(&self, at: Mark, class: Class) -> bool {
        (self.list.get(at as usize)).is_some_and(|token| token.class == class)
    }

    pub fn stop(&self, at: Mark) -> Option<&Problem> {
        self.stops.get(at.checked_sub(FIRST_STOP)? as usize)
    }

    pub fn words(&self, start: Mark, end: Mark) -> impl Iterator<Item = &'a str> + Clone {
        (start..end.min(self.list.len() as Mark)).map(|at| self.text(at))
    }

    /// The bracket that closes the one at `open`.
    pub fn closing(&self, open: Mark) -> Option<Mark> {
        let mut depth = 0;
        for at in open.. {
            match self.text(at) {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth == 1 => return Some(at),
                ")" | "]" | "}" => depth -= 1,
                "" => break,
                _ => {}
            }
        }
        None
    }

    /// Tells C that cortado does not read from text that no compiler would. `is_known` is of a word that has a meaning.
    pub fn unexpected(&self, at: Mark, wanted: &str, is_known: bool) -> Problem {
        let found = self.text(at);
        let token = self.token(at);
        let is_never_c = match token.class {
            Class::Word => is_known || found == "for",
            Class::Number => true,
            _ => matches!(found, "" | ";" | ")" | "]" | "}" | "/" | "%"),
        };
        if is_never_c {
            let cause = format!("expected {wanted}, found `{found}`");
            return Problem::new(Kind::Syntax, token.line, cause);
        }
        let cause = format!("`{found}` here is outside the C subset");
        Problem::new(Kind::Unsupported, token.line, cause)
    }

    /// The other words of the statement that holds the two tokens from `at`.
    pub fn around_pair(&self, at: Mark) -> Vec<&'a str> {
        let is_inside = |word: &&str| !matches!(*word, ";" | "{" | "}");
        let before = (0..at).rev().map(|at| self.text(at)).take_while(is_inside);
        let after = self.words(at + 2, FIRST_STOP).take_while(is_inside);
        before.chain(after).collect()
    }

    /// Whether the call from `start` to `end` is all that its statement reads, so that no order of evaluation matters.
    pub fn stands_alone(&self, start: Mark, end: Mark) -> bool {
        let is_inert = |at: Mark| {
            let is_real_function = Function::named(self.text(at)).is_some_and(Function::is_call);
            matches!(self.text(at), "(" | ")" | "+" | "-" | "*" | "/")
                || self.is(at, Class::Number)
                || is_real_function && self.text(at + 1) == "("
        };
        let before = (0..start).rfind(|&at| !is_inert(at));
        let after = (end..).find(|&at| !is_inert(at));
        before.is_some_and(|at| matches!(self.text(at), "=" | "return"))
            && after.is_some_and(|at| self.text(at) == ";")
    }
}
