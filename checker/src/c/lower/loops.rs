//! Counted loops, whose bodies are built once.

use super::assignment::counter_changed;
use super::lowering::{Enclosing, Jump, Lowering};
use super::scopes::{ELEMENT_DEPTH, Variable};
use crate::c::affine::{Affine, Var};
use crate::c::construct::builder::Building;
use crate::c::construct::state::OpenLoop;
use crate::c::construct::value::Value;
use crate::c::limit;
use crate::c::operator::Operator::{self, *};
use crate::c::problem::{Result, past_limit, unsupported};
use crate::c::syntax::loops::Counted;
use crate::c::syntax::tree::{For, Loop, Statement};
use crate::c::types::{INT, Type};

/// What is known of a counted loop before its condition.
struct Header {
    ty: Type,
    start: i64,
    position: u32,
    line: u32,
    began: usize,
}

/// How often a loop runs that goes from `start` by `step` while the `comparison` with `end` holds.
fn extent(start: i64, comparison: Operator, end: i64, step: i64) -> Result<i64> {
    let distance = (i128::from(end) - i128::from(start)) * i128::from(step.signum());
    let stride = i128::from(step).abs();
    let extent = match (comparison, step.signum()) {
        (Less, 1) | (Greater, -1) => (distance + stride - 1).div_euclid(stride),
        (LessOrEqual, 1) | (GreaterOrEqual, -1) => distance.div_euclid(stride) + 1,
        (NotEqual, 1 | -1) if distance >= 0 && distance % stride == 0 => distance / stride,
        _ => return unsupported("a loop that does not count toward its bound"),
    };
    let most = limit::LOOP_EXTENT;
    match extent > most.into() {
        true => past_limit(format!("a loop runs more than the limit of {most} times")),
        false => Ok(extent.max(0) as i64),
    }
}

impl<'a> Lowering<'a, '_> {
    /// Passes over a loop that asks to be unrolled. A fresh start for each such loop would take quadratic time.
    pub fn loop_or_skip(&mut self, lower: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let position = self.build.site.position;
        let depth = self.build.loops.depth();
        let outcome = self.scoped(lower);
        let loops = &mut self.build.loops;
        let is_open = (loops.open.get(depth)).is_some_and(|open| open.position == position);
        if outcome.is_ok() || !is_open || !loops.requests.contains(&position) {
            return outcome;
        }
        loops.open.truncate(depth);
        self.frame.jump = None;
        Ok(())
    }

    fn header(&self) -> Header {
        Header {
            ty: INT,
            start: 0,
            position: self.build.site.position,
            line: self.build.site.line,
            began: self.build.loops.clock,
        }
    }

    pub fn for_loop(&mut self, whole: &For<'a>) -> Result<()> {
        let header = self.header();
        let is_unrolled = self.build.loops.unrolled.contains(&header.position);
        let Some((first, counted)) = whole.counted(self.tokens()).filter(|_| !is_unrolled) else {
            return self.unrolled_for(whole);
        };
        let name = counted.counter;
        if let Some(specifiers) = first.declared {
            let ty = self.specifiers(specifiers)?;
            self.declare_integer(name, ty);
        }
        self.reach(first.value.start)?;
        let counter = self
            .frame
            .scopes
            .integer(name)
            .filter(|own| own.ty.is_integer());
        let Some(&mut Variable {
            ty,
            depth,
            last_read,
            ..
        }) = counter
        else {
            return unsupported("a loop must count with an integer variable");
        };
        if depth == ELEMENT_DEPTH {
            return counter_changed(name);
        }
        // An outer loop that has read the counter would see it change.
        if (self.build.loops.open.get(depth)).is_some_and(|outer| last_read > outer.began) {
            return self.build.loops.unroll(depth);
        }
        self.frame.scopes.set_integer(name, None, depth);
        if let Some(first) = self.by_value(first.value) {
            return self.element_range(first, &counted, ty, &whole.body);
        }
        let start = self.constant(first.value)?;
        if let Some(count) = self.element_count(&counted).filter(|_| start == 0) {
            return self.element_loop(count, &counted, ty, &whole.body);
        }
        let body =
            |lowering: &mut Self, depth| lowering.loop_body(&whole.body, Enclosing::For(depth));
        self.counted_loop(
            Header {
                ty,
                start,
                ..header
            },
            &counted,
            &whole.body,
            body,
        )?;
        self.frame.scopes.set_integer(name, None, depth);
        if let Some(counter) = self.frame.scopes.integer(name) {
            counter.last_read = last_read;
        }
        Ok(())
    }

    pub fn while_loop(&mut self, whole: &Loop<'a>) -> Result<()> {
        let header = self.header();
        let is_unrolled =
            self.build.mode.is_dead || self.build.loops.unrolled.contains(&header.position);
        let Some((statements, counted)) = whole.counted(self.tokens()).filter(|_| !is_unrolled)
        else {
            return self.unrolled_while(whole);
        };
        let name = counted.counter;
        let Some(Variable {
            ty: ty @ Type::Integer { .. },
            value: Some(Value::Integer(start)),
            depth: depth @ ..ELEMENT_DEPTH,
            ..
        }) = self.frame.scopes.integer(name).cloned()
        else {
            return self.unrolled_while(whole);
        };
        // Each iteration of an outer loop would start this one where the last left it.
        if depth < self.build.loops.depth() {
            return self.build.loops.unroll(depth);
        }
        let start = self.build.loops.constant(&start.value)?;
        self.frame.scopes.set_integer(name, None, depth);
        let body = |lowering: &mut Self, depth| lowering.body_before_step(statements, name, depth);
        let last = self.counted_loop(
            Header {
                ty,
                start,
                ..header
            },
            &counted,
            &whole.body,
            body,
        )?;
        self.frame.scopes.set_integer(name, Some(last), depth);
        self.note_use(name);
        Ok(())
    }

    /// Lowers a loop from its condition on, and returns the counter's value after it. `lower` gets the loop's depth.
    fn counted_loop(
        &mut self,
        header: Header,
        counted: &Counted<'_, 'a>,
        body: &Statement<'a>,
        lower: impl FnOnce(&mut Self, usize) -> Result<()>,
    ) -> Result<Value> {
        let Header {
            ty,
            start,
            position,
            began,
            ..
        } = header;
        let Value::Integer(bound) = self.expression(counted.bound)? else {
            return unsupported("a loop bound depends on real data");
        };
        let end = self.build.loops.constant(&bound.value)?;
        let step = self.step(counted, body)?;
        let extent = extent(start, counted.comparison, end, step)?;

        let build = &mut self.build;
        let last = start.saturating_add(extent.saturating_mul(step));
        let after = build.integer(Affine::constant(last), ty)?;
        let compared = Type::promoted(bound.unsigned || ty.is_unsigned(), false);
        for reached in [start, last, end] {
            build.integer(Affine::constant(reached), compared)?;
        }
        let index = build.new_index(extent.max(1) as usize);
        let counter = Affine::constant(start).plus(&Affine::var(Var::Index(index)), step);
        let counter = build.integer(counter, ty)?;
        let depth = build.loops.depth();
        self.frame
            .scopes
            .set_integer(counted.counter, Some(counter), depth);
        // The loop's own test and step read its counter.
        self.note_use(counted.counter);
        let open = OpenLoop {
            index,
            position,
            began,
        };
        self.repeat(open, header.line, |lowering| match extent {
            0 => lowering.unreachable(|lowering| lower(lowering, depth)),
            _ => lower(lowering, depth),
        })?;
        Ok(after)
    }

    /// Returns how much a loop's step adds to its counter, and moves on to the `body`.
    pub fn step(&mut self, counted: &Counted<'_, 'a>, body: &Statement<'a>) -> Result<i64> {
        let name = counted.counter;
        // The counter stands as a symbol, so that a step which depends on it shows.
        let symbol = Var::Index(self.build.new_index(1));
        let stepped = self.scoped(|lowering| {
            lowering.declare_integer(name, INT);
            lowering.assign_integer(name, Value::affine(Affine::var(symbol), INT))?;
            lowering.assignment(counted.step)
        })?;
        self.reach(body.start)?;
        match stepped {
            Value::Integer(new) if new.value.coefficient(symbol) == 1 => {
                self.build.loops.constant(&new.value.without(symbol))
            }
            _ => unsupported("a loop must step by a constant"),
        }
    }

    /// After it, the frame's `jump` is what leaves the loop.
    pub fn loop_body(&mut self, body: &Statement<'a>, enclosing: Enclosing) -> Result<()> {
        self.frame.enclosing.push(enclosing);
        let outcome = self.block(body, Some(Jump::Continue));
        self.frame.enclosing.pop();
        self.frame.jump.take_if(|jump| *jump == Jump::Continue);
        outcome
    }

    /// The body of a counted `while` loop, without its step. Any jump unrolls the loop.
    fn body_before_step(
        &mut self,
        statements: &[Statement<'a>],
        counter: &str,
        depth: usize,
    ) -> Result<()> {
        self.frame.enclosing.push(Enclosing::While(depth));
        let outcome = self.scoped(|lowering| {
            statements
                .iter()
                .try_for_each(|statement| lowering.statement(statement))?;
            match lowering.frame.scopes.innermost().contains_key(counter) {
                true => lowering.build.loops.unroll(depth),
                false => Ok(()),
            }
        });
        self.frame.enclosing.pop();
        outcome
    }
}
