//! The trees of a file's items. Each is parsed when it is first needed, and only once.

use super::parser::{Meaning, Parser};
use super::tokens::Tokens;
use super::tree::{Root, Tree};
use crate::c::lex::Token;
use crate::c::problem::Result;
use crate::c::unit::{Shape, Unit};
use crate::c::{limit, macros};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// An item after its macros are expanded.
pub struct Expanded<'a> {
    pub tokens: Rc<Vec<Token>>,
    /// The line of a pragma that lets the compiler assume something.
    pub promise: Option<u32>,
    /// If it is a typedef: its words, but for the constants of an `enum`.
    type_names: FxHashSet<&'a str>,
}

pub struct Forest<'a> {
    pub unit: &'a Unit,
    expansions: RefCell<FxHashMap<usize, Result<Rc<Expanded<'a>>>>>,
    trees: FxHashMap<usize, Rc<Tree<'a>>>,
    inlined_lengths: FxHashMap<usize, usize>,
}

impl<'a> Forest<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        Forest {
            unit,
            expansions: RefCell::default(),
            trees: FxHashMap::default(),
            inlined_lengths: FxHashMap::default(),
        }
    }

    pub fn expanded(&self, item: usize) -> Result<Rc<Expanded<'a>>> {
        let expand = || {
            let stripped = macros::expanded(self.unit, item)?;
            Ok(Rc::new(Expanded {
                type_names: match self.unit.items[item].shape {
                    Shape::Declaration => self.type_names(&stripped.tokens),
                    _ => FxHashSet::default(),
                },
                tokens: Rc::new(stripped.tokens),
                promise: stripped.promise,
            }))
        };
        let mut expansions = self.expansions.borrow_mut();
        expansions.entry(item).or_insert_with(expand).clone()
    }

    fn type_names(&self, tokens: &[Token]) -> FxHashSet<&'a str> {
        let mut depth = 0;
        let is_outermost = |&word: &&str| {
            depth += i32::from(word == "{") - i32::from(word == "}");
            depth == 0
        };
        let words = tokens.iter().map(|&token| self.unit.source.text(token));
        let mut names: FxHashSet<&str> = words.filter(is_outermost).collect();
        if !names.contains("typedef") {
            names.clear();
        }
        names
    }

    /// It only steers the parser. Lowering looks each name up again, and refuses a type that is used as a value.
    fn meaning(&self, name: &str, within: usize) -> Option<Meaning> {
        match self.expanded(self.unit.declaration_before(name, within)?) {
            Ok(expanded) if expanded.type_names.contains(name) => Some(Meaning::Type),
            _ => Some(Meaning::Other),
        }
    }

    pub fn tree(&mut self, item: usize) -> Result<Rc<Tree<'a>>> {
        if !self.trees.contains_key(&item) {
            let tree = self.parse(item)?;
            self.trees.insert(item, Rc::new(tree));
        }
        Ok(self.trees[&item].clone())
    }

    fn parse(&self, item: usize) -> Result<Tree<'a>> {
        let mut parser = Parser {
            unit: self.unit,
            tokens: Tokens {
                source: &self.unit.source,
                list: self.expanded(item)?.tokens.clone(),
                stops: Vec::new(),
            },
            at: 0,
            scopes: vec![FxHashMap::default()],
            at_file_scope: &|name| self.meaning(name, item),
            nesting: 0,
            helper_for: None,
            calls: Vec::new(),
        };
        let root = match self.unit.items[item].shape {
            Shape::Declaration => Root::Declaration(parser.declaration(true)),
            _ => Root::Function(parser.definition()),
        };
        Ok(Tree {
            tokens: parser.tokens,
            root,
            calls: parser.calls,
        })
    }

    /// The tokens of a function with all its calls inlined. A recursive call counts for nothing.
    pub fn inlined_length(&mut self, item: usize, depth: usize) -> usize {
        if let Some(&length) = self.inlined_lengths.get(&item) {
            return length;
        }
        let Some(tree) = self.tree(item).ok().filter(|_| depth < limit::NESTING) else {
            return 0;
        };
        self.inlined_lengths.insert(item, 0);
        let mut length = tree.tokens.list.len();
        for name in &tree.calls {
            if let [callee] = *self.unit.declarations(name) {
                length = length.saturating_add(self.inlined_length(callee, depth + 1));
            }
        }
        self.inlined_lengths.insert(item, length);
        length
    }
}
