//! A program under construction, and the loops, conditions and dead code around what is added next.

use super::exactness::Relaxed;
use super::state::{
    Arms, Effects, FEW_TOKENS, Guards, Loops, Mode, OpenLoop, Runtimes, Site, Storage, Work,
};
use super::value::Value;
use crate::c::affine::Var;
use crate::c::library::Redefined;
use crate::c::limit;
use crate::c::problem::{Result, past_limit, unsupported};
use crate::c::program::{Guard, Loop, Program, Statement, accesses};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Builder {
    /// Its `body` is that of the innermost open loop.
    pub program: Program,
    pub site: Site,
    pub mode: Mode,
    pub work: Work,
    pub storage: Storage,
    pub loops: Loops,
    pub guards: Guards,
    pub arms: Arms,
    pub effects: Effects,
    pub runtimes: Runtimes,
    pub relaxed: Vec<Relaxed>,
    pub redefined: Redefined,
    /// Whether helpers have a quotient of complex numbers that `-ffast-math` cannot change, and so must use it.
    pub has_prelude_quotient: bool,
}

/// What adds code through a builder. The methods put a piece of that code in a setting, and restore the one before.
pub trait Building: Sized {
    fn builder(&mut self) -> &mut Builder;

    fn in_mode<T>(
        &mut self,
        change: impl FnOnce(&mut Mode),
        build: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.builder().mode;
        change(&mut self.builder().mode);
        let outcome = build(self);
        self.builder().mode = outer;
        outcome
    }

    /// Builds code that never runs, and drops it.
    fn unreachable<T>(&mut self, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let length = self.builder().program.body.len();
        let outcome = self.in_mode(|mode| mode.is_dead = true, build);
        self.builder().program.body.truncate(length);
        outcome
    }

    /// Builds a place that is about to be written, and does not read it.
    fn target(&mut self, build: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let older_bounds = self.builder().guards.bounds.len();
        let target = self.in_mode(|mode| mode.is_addressing = true, build)?;
        if self.builder().guards.bounds.len() > older_bounds {
            return unsupported("a run-time subscript is written under a condition");
        }
        Ok(target)
    }

    /// Builds what C evaluates only if the truth of `condition` is `holds`.
    fn under<T>(
        &mut self,
        condition: Value,
        holds: bool,
        build: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let condition = self.builder().operand(condition)?;
        let Builder { guards, loops, .. } = self.builder();
        let outer_bounds = std::mem::take(&mut guards.bounds);
        if guards.open.is_empty() {
            guards.outer_loops = loops.depth();
        }
        guards.open.push(Guard { condition, holds });
        let outcome = build(self);
        let guards = &mut self.builder().guards;
        guards.open.pop();
        guards.bounds = outer_bounds;
        outcome
    }

    /// Adds a loop whose body is what `build` adds. If that fails, the loop is left open to show whose fault it was.
    fn repeat(
        &mut self,
        open: OpenLoop,
        line: u32,
        build: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let OpenLoop {
            index, position, ..
        } = open;
        self.builder().loops.open.push(open);
        let outer = std::mem::take(&mut self.builder().program.body);
        let outcome = build(self);
        let Builder { program, loops, .. } = self.builder();
        let body = std::mem::replace(&mut program.body, outer);
        outcome?;
        loops.open.pop();
        let stride = |place| program.place(place).offset.coefficient(Var::Index(index));
        let moves = accesses(&body)
            .into_iter()
            .map(|(place, _)| (place, stride(place)));
        let moves: BTreeSet<_> = moves.filter(|moved| moved.1 != 0).collect();
        let moves = moves.into_iter().collect();
        let whole = Loop {
            index,
            body,
            moves,
            position,
            line,
        };
        program.body.push(Statement::Loop(whole.into()));
        Ok(())
    }
}

impl Building for Builder {
    fn builder(&mut self) -> &mut Builder {
        self
    }
}

impl Builder {
    pub fn require_room(&self) -> Result<()> {
        let most = limit::STATEMENTS;
        // Another problem that is quick to find comes before one that is only foreseen.
        let tokens = match self.work.read {
            read @ ..FEW_TOKENS => read,
            read => read.max(self.work.foreseen),
        };
        if self.program.places.len() > 4 * most || tokens > 16 * most {
            return past_limit(format!(
                "the kernel unrolls past the limit of {most} statements"
            ));
        }
        Ok(())
    }

    pub fn new_index(&mut self, extent: usize) -> u32 {
        self.program.extents.push(extent);
        self.program.extents.len() as u32 - 1
    }
}
