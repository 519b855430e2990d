//! The state of a walk over syntax trees: where it stands, and which names are in sight.

use super::scopes::{Binding, Scope, Scopes};
use crate::c::construct::builder::{Builder, Building};
use crate::c::limit;
use crate::c::prelude::{Cpu, Prelude};
use crate::c::problem::{Result, hazard, too_deep, unsupported};
use crate::c::syntax::forest::Forest;
use crate::c::syntax::tokens::{Mark, Tokens};
use crate::c::syntax::tree::{Root, Statement, Tree};
use crate::c::types::Type;
use crate::c::unit::Unit;
use rustc_hash::FxHashSet;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Return,
    Break,
    Continue,
}

/// A loop around the statement being lowered. One that is built only once has its depth among such loops.
#[derive(Clone, Copy, PartialEq)]
pub enum Enclosing {
    Unrolled,
    For(usize),
    While(usize),
    Elements,
}

/// The statements that follow one in its block. `ending` is the jump that the block's end amounts to.
#[derive(Clone, Copy)]
pub struct Rest<'t, 'a> {
    pub statements: &'t [Statement<'a>],
    pub ending: Option<Jump>,
}

/// One item of the file, as far as it has been lowered.
pub struct Frame<'a> {
    pub item: usize,
    pub tree: Rc<Tree<'a>>,
    pub at: Mark,
    pub scopes: Scopes<'a>,
    pub enclosing: Vec<Enclosing>,
    /// The jump that the last statement has made.
    pub jump: Option<Jump>,
}

/// The checks with which a kernel may begin.
#[derive(Default)]
pub struct EarlyChecks {
    /// The end of the last outermost statement that holds one.
    pub end: Mark,
    /// The positions of those in the outermost statement being lowered.
    pub open: FxHashSet<u32>,
}

pub struct Lowering<'a, 'f> {
    pub unit: &'a Unit,
    pub forest: &'f mut Forest<'a>,
    pub cpu: Cpu,
    pub build: Builder,
    pub frame: Frame<'a>,
    /// The frames that wait for it, from the kernel inward.
    pub callers: Vec<Frame<'a>>,
    /// The names at file scope that have been used so far.
    pub globals: Scope<'a>,
    pub checks: EarlyChecks,
    pub nesting: usize,
}

impl Building for Lowering<'_, '_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.build
    }
}

impl<'a> Frame<'a> {
    fn new(item: usize, forest: &mut Forest<'a>, build: &mut Builder) -> Result<Self> {
        let contract = &mut build.program.contract;
        contract.promise = contract.promise.or(forest.expanded(item)?.promise);
        build.program.uses.insert(item);
        Ok(Frame {
            item,
            tree: forest.tree(item)?,
            at: 0,
            scopes: Scopes(vec![Scope::default()]),
            enclosing: Vec::new(),
            jump: None,
        })
    }
}

impl<'a, 'f> Lowering<'a, 'f> {
    pub fn new(
        forest: &'f mut Forest<'a>,
        kernel: usize,
        cpu: Cpu,
        mut build: Builder,
    ) -> Result<Self> {
        Ok(Lowering {
            unit: forest.unit,
            frame: Frame::new(kernel, forest, &mut build)?,
            forest,
            cpu,
            build,
            callers: Vec::new(),
            globals: Scope::default(),
            checks: EarlyChecks::default(),
            nesting: 1,
        })
    }

    pub fn tokens(&self) -> &Tokens<'a> {
        &self.frame.tree.tokens
    }

    /// Moves to `mark`, which gives its line to the code and the problems that follow. It fails at a stop.
    pub fn reach(&mut self, mark: Mark) -> Result<()> {
        if let Some(stop) = self.tokens().stop(mark) {
            return Err(stop.clone());
        }
        let token = self.tokens().token(mark);
        self.build.site.line = token.line;
        self.build.site.position = token.start;
        self.build.work.read += mark.saturating_sub(self.frame.at) as usize;
        self.frame.at = mark;
        Ok(())
    }

    /// Refuses the token at `mark`, which the grammar allows there but the types do not.
    pub fn unexpected<T>(&mut self, mark: Mark, wanted: &str) -> Result<T> {
        self.reach(mark)?;
        let is_known = self.lookup(self.tokens().text(mark))?.is_some();
        Err(self.tokens().unexpected(mark, wanted, is_known))
    }

    pub fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting >= limit::NESTING {
            return Err(too_deep(self.build.site.line));
        }
        self.nesting += 1;
        let outcome = lower(self);
        self.nesting -= 1;
        outcome
    }

    pub fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let stack_bytes = self.build.storage.stack_bytes;
        self.frame.scopes.0.push(Scope::default());
        let outcome = self.nested(lower);
        self.frame.scopes.0.pop();
        self.build.storage.stack_bytes = stack_bytes;
        outcome
    }

    /// Lowers another item of the file, with only the names at file scope in sight.
    pub fn within<T>(
        &mut self,
        item: usize,
        lower: impl FnOnce(&mut Self, &Root<'a>) -> Result<T>,
    ) -> Result<T> {
        let frame = Frame::new(item, self.forest, &mut self.build)?;
        let tree = frame.tree.clone();
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        let site = std::mem::take(&mut self.build.site);
        let outcome = self
            .reach(0)
            .and_then(|()| self.nested(|lowering| lower(lowering, &tree.root)));
        let outcome = outcome.map_err(|problem| problem.placed(self.build.site.line));
        self.build.site = site;
        self.frame = self.callers.pop().expect("it was pushed");
        outcome
    }

    /// A declaration at file scope is lowered when one of its names is first used.
    pub fn lookup(&mut self, name: &str) -> Result<Option<Binding>> {
        if let Some(binding) = self.frame.scopes.get(name) {
            return Ok(Some(binding.clone()));
        }
        let Some(item) = self.unit.declaration_before(name, self.frame.item) else {
            return Ok(None);
        };
        if self.unit.declarations(name).len() > 1 {
            return unsupported(format!("`{name}` is declared more than once at file scope"));
        } else if !self.globals.contains_key(name) {
            let guards = std::mem::take(&mut self.build.guards.open);
            let declare = |lowering: &mut Self| lowering.within(item, Self::at_file_scope);
            let scope = self.in_mode(|mode| mode.is_dead = false, declare);
            self.build.guards.open = guards;
            self.globals.extend(scope?);
        }
        Ok(self.globals.get(name).cloned())
    }

    fn at_file_scope(&mut self, root: &Root<'a>) -> Result<Scope<'a>> {
        if let Root::Declaration(declaration) = root {
            self.declaration(declaration, true)?;
        }
        Ok(std::mem::take(self.frame.scopes.innermost()))
    }

    pub fn declare_integer(&mut self, name: &'a str, ty: Type) {
        let depth = self.build.loops.depth();
        self.frame.scopes.declare_integer(name, ty, depth);
    }

    pub fn note_use(&mut self, name: &str) {
        self.build.loops.clock += 1;
        if let Some(variable) = self.frame.scopes.integer(name) {
            variable.last_read = self.build.loops.clock;
        }
    }

    pub fn require_prelude(&self, name: &str, first_in: Prelude) -> Result<()> {
        match self.unit.prelude_before(self.frame.item) >= Some(first_in) {
            true => Ok(()),
            false => hazard(format!(
                "`{name}` is used without cortado's exact prelude before it"
            )),
        }
    }

    pub fn frames(&self) -> impl Iterator<Item = &Frame<'a>> {
        self.callers.iter().chain([&self.frame])
    }

    pub fn is_in_element_loop(&self) -> bool {
        (self.frames()).any(|frame| frame.enclosing.contains(&Enclosing::Elements))
    }
}
