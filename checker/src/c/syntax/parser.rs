//! The parser's state: a place among the tokens, and the names in scope.

use super::tokens::{FIRST_STOP, Mark, Tokens};
use super::tree::Node;
use crate::c::lex::Class;
use crate::c::limit;
use crate::c::prelude::Cpu;
use crate::c::problem::{Kind, Problem, too_deep};
use crate::c::types::Type;
use crate::c::unit::Unit;
use rustc_hash::FxHashMap;

/// The first ten name a type by themselves.
#[rustfmt::skip]
pub const KEYWORDS: [&str; 24] = [
    "void", "char", "short", "int", "long", "signed", "unsigned", "float", "double", "_Bool", "_Complex", "complex",
    "const", "static", "register", "typedef", "inline", "extern", "_Alignas", "alignas", "__attribute__", "enum",
    "__inline", "__inline__",
];

/// All that C's grammar needs to know of a name.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Type,
    Other,
}

pub struct Parser<'a, 'p> {
    pub unit: &'a Unit,
    pub tokens: Tokens<'a>,
    /// At a stop no token matches, so each open rule ends at once.
    pub at: Mark,
    pub scopes: Vec<FxHashMap<&'a str, Meaning>>,
    pub at_file_scope: &'p dyn Fn(&'a str) -> Option<Meaning>,
    pub nesting: usize,
    pub helper_for: Option<Cpu>,
    pub calls: Vec<&'a str>,
}

impl<'a> Parser<'a, '_> {
    pub fn peek_at(&self, ahead: Mark) -> &'a str {
        self.tokens.text(self.at + ahead)
    }

    pub fn peek(&self) -> &'a str {
        self.peek_at(0)
    }

    pub fn is_word(&self, ahead: Mark) -> bool {
        self.tokens.is(self.at + ahead, Class::Word)
    }

    pub fn is_stopped(&self) -> bool {
        self.at >= FIRST_STOP
    }

    /// Whether there is more to read before `end`.
    #[inline]
    pub fn is_before(&self, end: &str) -> bool {
        !self.is_stopped() && self.peek() != end
    }

    pub fn next(&mut self) -> &'a str {
        let text = self.peek();
        self.at += Mark::from(!self.is_stopped());
        text
    }

    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let is_found = self.peek() == text && !self.is_stopped();
        self.at += Mark::from(is_found);
        is_found
    }

    pub fn expect(&mut self, text: &str) {
        if !self.eat(text) {
            self.unexpected(&format!("`{text}`"));
        }
    }

    pub fn word(&mut self) -> &'a str {
        if !self.is_word(0) {
            self.unexpected("a name");
        }
        self.next()
    }

    fn stop(&mut self, problem: Problem) {
        if !self.is_stopped() {
            self.at = FIRST_STOP + self.tokens.stops.len() as Mark;
            self.tokens.stops.push(problem);
        }
    }

    pub fn fail(&mut self, kind: Kind, cause: impl Into<String>) {
        self.stop(Problem::new(kind, self.tokens.token(self.at).line, cause));
    }

    pub fn unsupported(&mut self, cause: impl Into<String>) {
        self.fail(Kind::Unsupported, cause);
    }

    pub fn unexpected(&mut self, wanted: &str) {
        let is_known = self.starts_type() || self.meaning(self.peek()).is_some();
        self.stop(self.tokens.unexpected(self.at, wanted, is_known));
    }

    /// Every cycle of the grammar passes here, which bounds the depth of the tree.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.nesting += 1;
        self.limit_depth(self.nesting);
        let found = read(self);
        self.nesting -= 1;
        found
    }

    pub fn limit_depth(&mut self, depth: usize) {
        if depth > limit::NESTING {
            self.stop(too_deep(self.tokens.token(self.at).line));
        }
    }

    pub fn node<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> Node<T> {
        let start = self.at;
        let kind = read(self);
        self.node_from(start, kind)
    }

    pub fn node_from<T>(&self, start: Mark, kind: T) -> Node<T> {
        let end = self.at;
        Node { start, end, kind }
    }

    /// One or more, with commas between them.
    pub fn several<T>(&mut self, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut found = vec![read(self)];
        while self.eat(",") {
            found.push(read(self));
        }
        found
    }

    /// Any number up to `close`, each but the last followed by a comma.
    pub fn list<T>(&mut self, close: &str, mut read: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut found = Vec::new();
        while self.is_before(close) {
            found.push(self.nested(&mut read));
            if !self.eat(",") {
                break;
            }
        }
        self.expect(close);
        found
    }

    pub fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(FxHashMap::default());
        let found = self.nested(read);
        self.scopes.pop();
        found
    }

    pub fn declare(&mut self, name: &'a str, meaning: Meaning) {
        let scope = self.scopes.last_mut().expect("a scope is open");
        scope.insert(name, meaning);
    }

    pub fn local(&self, name: &str) -> Option<Meaning> {
        let mut scopes = self.scopes.iter().rev();
        scopes.find_map(|scope| scope.get(name).copied())
    }

    fn meaning(&self, name: &'a str) -> Option<Meaning> {
        let declared = self.local(name).or_else(|| (self.at_file_scope)(name));
        declared.or_else(|| Type::of_library(name).map(|_| Meaning::Type))
    }

    pub fn starts_type(&self) -> bool {
        let word = self.peek();
        self.is_word(0) && (KEYWORDS.contains(&word) || self.meaning(word) == Some(Meaning::Type))
    }
}
