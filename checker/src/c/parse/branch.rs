//! `if`. One on counters and constants is followed. One on data runs both arms, and selects among their results.
//!
//! While an arm is read, what it assigns to an older variable goes to a *shadow*, and the two arms' shadows are
//! merged at the end. What it adds to one is masked and added at once, so that a sum stays a sum.

use super::complex::complex;
use super::jump::Jump;
use super::outputs::Spans;
use super::value::{Binding, INT, Type, Value};
use super::{Parser, Result};
use crate::c::function::Function;
use crate::c::program::{Operation, Place, PlaceId};
use crate::c::scalar::Scalar;

const MOST_SHADOWS: usize = 4096;

/// One arm of an `if` on data.
pub struct Arm {
    condition: Value,
    holds: bool,
    /// How many arrays and open loops there were before it.
    arrays: usize,
    loops: usize,
    /// Each older place that it has assigned, with the place of the value. No two overlap.
    shadows: Vec<(PlaceId, PlaceId)>,
    /// What it writes of the outputs whenever it runs.
    pub writes: Spans,
}

/// The statements that follow an `if` in its block. `ending` is the jump that the block's end amounts to.
#[derive(Clone, Copy)]
pub struct Rest {
    pub ending: Option<Jump>,
}

/// Each integer variable by its scope and name, with its value.
type Integers<'a> = Vec<(usize, &'a str, Option<Value>)>;

impl<'a> Parser<'a> {
    pub(super) fn if_statement(&mut self, rest: Option<Rest>) -> Result<()> {
        if self.is_dispatch() {
            return self.nested(Self::dispatch);
        }
        self.scoped(|parser| {
            parser.next();
            parser.expect("(")?;
            let condition = parser.expression()?;
            let condition = parser.truth(condition)?;
            parser.expect(")")?;
            let Value::Integer { value, .. } = condition else {
                return parser.both_arms(condition, rest);
            };
            let holds = parser.constant(&value)? != 0;
            parser.statement_if(holds)?;
            if parser.eat("else") {
                parser.statement_if(!holds)?;
            }
            Ok(())
        })
    }

    pub(super) fn statement_if(&mut self, runs: bool) -> Result<()> {
        if runs {
            self.scoped(Self::statement)
        } else {
            self.never(Self::statement)
        }
    }

    /// Reads statements that never run, and undoes what they did to the integers.
    pub(super) fn never(&mut self, read: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let (integers, jump) = (self.integers(), self.jump.take());
        self.unreachable(|parser| parser.scoped(read))?;
        self.restore(integers);
        self.jump = jump;
        Ok(())
    }

    fn integers(&mut self) -> Integers<'a> {
        let mut found = Vec::new();
        for (at, scope) in self.frame.scopes.iter().enumerate() {
            // The search counts toward the limit on work.
            self.tokens_read += scope.len() / 8;
            for (&name, binding) in scope {
                if let Binding::Integer { value, .. } = binding {
                    found.push((at, name, value.clone()));
                }
            }
        }
        found
    }

    fn restore(&mut self, integers: Integers<'a>) {
        for (scope, name, old) in integers {
            if let Some(Binding::Integer { value, .. }) = self.frame.scopes[scope].get_mut(name) {
                *value = old;
            }
        }
    }

    fn arm(
        &mut self,
        condition: &Value,
        holds: bool,
        read: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<(Arm, Option<Jump>)> {
        self.arms.push(Arm {
            condition: condition.clone(),
            holds,
            arrays: self.program.arrays.len(),
            loops: self.loops.len(),
            shadows: Vec::new(),
            writes: Spans::new(),
        });
        let outcome = self.under(condition.clone(), holds, |parser| parser.scoped(read));
        let arm = self.arms.pop().expect("it was pushed");
        outcome.map(|()| (arm, self.jump.take()))
    }

    fn both_arms(&mut self, condition: Value, rest: Option<Rest>) -> Result<()> {
        // A copy, since an arm may change what the condition reads.
        let ty = condition.ty();
        let condition = self.compute(Operation::Copy, vec![condition], ty)?;
        let condition = self.placed(condition)?;

        let before = self.integers();
        let (first, first_jump) = self.arm(&condition, true, Self::statement)?;
        let after_first = self.integers();
        self.restore(before);

        // After an arm that leaves, all the rest of the block is the other arm.
        let (has_else, rest) = (self.eat("else"), rest.filter(|_| first_jump.is_some()));
        let (second, second_jump) = self.arm(&condition, false, |parser| match rest {
            Some(rest) => parser.statements(rest),
            None if has_else => parser.statement(),
            None => Ok(()),
        })?;
        if first_jump != second_jump.or(rest.and_then(|rest| rest.ending)) {
            return self.unsupported("whether a loop or the kernel goes on here depends on data");
        }
        self.jump = first_jump;
        self.merge_integers(&condition, after_first)?;
        self.note_common_writes([&first.writes, &second.writes]);
        self.merge_shadows(&first, &second)
    }

    fn merge_integers(&mut self, condition: &Value, after_first: Integers<'a>) -> Result<()> {
        for (scope, name, first) in after_first {
            let Some(Binding::Integer { ty, value, .. }) = self.frame.scopes[scope].get(name)
            else {
                continue;
            };
            let merged = match (*ty, first, value.clone()) {
                (_, first, second) if first == second => continue,
                (ty @ (INT | Type::Bool), Some(first), Some(second)) => {
                    let chosen = self.select(condition.clone(), [first, second], ty)?;
                    Some(self.placed(chosen)?)
                }
                _ => None,
            };
            self.restore(vec![(scope, name, merged)]);
        }
        Ok(())
    }

    fn merge_shadows(&mut self, first: &Arm, second: &Arm) -> Result<()> {
        let mut merged = Vec::new();
        for &(target, shadow) in &first.shadows {
            let place = self.program.places[target as usize].clone();
            let other = self.find(&second.shadows, &place)?;
            merged.push((target, [Some(shadow), other.map(|at| second.shadows[at].1)]));
        }
        for &(target, shadow) in &second.shadows {
            let place = self.program.places[target as usize].clone();
            if self.find(&first.shadows, &place)?.is_none() {
                merged.push((target, [None, Some(shadow)]));
            }
        }
        for (target, shadows) in merged {
            let place = self.program.places[target as usize].clone();
            let scalar = self.program.arrays[place.array].scalar;
            let ty = Type::Real { scalar, lanes: 1 };
            let unchanged = match self.shadow_of(&place)? {
                Some(outer) => outer,
                None => {
                    let kept = self.place(place.array, place.offset, 1);
                    self.kept_values.push(kept);
                    kept
                }
            };
            let arms = shadows.map(|shadow| Value::data(shadow.unwrap_or(unchanged), ty));
            let chosen = self.select(first.condition.clone(), arms, ty)?;
            self.put(target, chosen)?;
        }
        Ok(())
    }

    /// A variable that is used only inside arms need hold nothing before them. Its merges then read a zero.
    pub(super) fn forget_unread_values(&mut self) -> Result<()> {
        for kept in std::mem::take(&mut self.kept_values) {
            let Place { array, offset, .. } = &self.program.places[kept as usize];
            let is_local = self.program.arrays[*array].argument.is_none();
            if is_local && offset.terms().is_empty() && !self.arrays_read.contains(array) {
                let zero = self.operand(Value::integer(0))?;
                self.program.places[kept as usize] = self.program.places[zero as usize].clone();
            }
        }
        Ok(())
    }

    /// Which of `shadows` is that of `place`. Loops are unrolled until that is certain.
    fn find(&mut self, shadows: &[(PlaceId, PlaceId)], place: &Place) -> Result<Option<usize>> {
        self.tokens_read += shadows.len() / 8;
        for (at, &(target, _)) in shadows.iter().enumerate() {
            let target = &self.program.places[target as usize];
            if target.array != place.array {
                continue;
            } else if place.lanes > 1 {
                return self.unsupported("a vector is used under a condition");
            }
            let distance = target.offset.clone().plus(&place.offset, -1);
            if self.constant(&distance)? == 0 {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    fn find_in_arm(&mut self, arm: usize, place: &Place) -> Result<Option<usize>> {
        let shadows = std::mem::take(&mut self.arms[arm].shadows);
        let found = self.find(&shadows, place);
        self.arms[arm].shadows = shadows;
        found
    }

    /// Where the value of `place` is, if an open arm has assigned it.
    pub(super) fn shadow_of(&mut self, place: &Place) -> Result<Option<PlaceId>> {
        for arm in (0..self.arms.len()).rev() {
            if let Some(at) = self.find_in_arm(arm, place)? {
                return Ok(Some(self.arms[arm].shadows[at].1));
            }
        }
        Ok(None)
    }

    fn is_older(&self, place: PlaceId, arm: &Arm) -> bool {
        let array = self.program.places[place as usize].array;
        array < arm.arrays || self.program.arrays[array].argument.is_some()
    }

    /// Where an assignment to `target` goes: to a new shadow, if the innermost arm did not declare it.
    pub(super) fn destination(&mut self, target: PlaceId) -> Result<PlaceId> {
        let Some(arm) = self.arms.last().filter(|arm| self.is_older(target, arm)) else {
            return Ok(target);
        };
        let place = self.program.places[target as usize].clone();
        if self.loops.len() > arm.loops {
            return self.unroll(arm.loops);
        } else if place.lanes > 1 {
            return self.unsupported("a vector is used under a condition");
        } else if arm.shadows.len() >= MOST_SHADOWS {
            return self.unsupported(format!(
                "an `if` assigns more than the limit of {MOST_SHADOWS} values"
            ));
        }
        let (innermost, shadow) = (self.arms.len() - 1, self.temporary(1)?);
        match self.find_in_arm(innermost, &place)? {
            Some(at) => self.arms[innermost].shadows[at].1 = shadow,
            None => self.arms[innermost].shadows.push((target, shadow)),
        }
        Ok(shadow)
    }

    /// `term` where the arms that `place` is older than are taken. Elsewhere it is −0, which changes no sum.
    pub(super) fn masked(&mut self, place: PlaceId, mut term: Value) -> Result<Value> {
        let ty = term.ty();
        let zero = self.literal(-0.0, Scalar::Double)?;
        let zero = match term {
            Value::Complex(_) => complex([zero.clone(), zero]),
            _ => zero,
        };
        let masks = self.arms.iter().filter(|arm| self.is_older(place, arm));
        let masks: Vec<_> = masks
            .map(|arm| (arm.condition.clone(), arm.holds))
            .collect();
        for (condition, holds) in masks.into_iter().rev() {
            let mut arms = [term, zero.clone()];
            if !holds {
                arms.reverse();
            }
            term = self.select(condition, arms, ty)?;
        }
        Ok(term)
    }

    /// `condition ? first : second`, in the type `ty`. The condition must have a place.
    pub(super) fn select(
        &mut self,
        condition: Value,
        [first, second]: [Value; 2],
        ty: Type,
    ) -> Result<Value> {
        if let Type::Complex(_) = ty {
            let ty = ty.part();
            let ([a, b], [c, d]) = (self.parts(first, ty)?, self.parts(second, ty)?);
            let re = self.select(condition.clone(), [a, c], ty)?;
            return Ok(complex([re, self.select(condition, [b, d], ty)?]));
        }
        let arguments = vec![
            condition,
            self.convert(first, ty)?,
            self.convert(second, ty)?,
        ];
        self.apply(Function::SELECT, arguments, ty)
    }
}
