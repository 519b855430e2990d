//! An `if` on data runs both arms, and selects among their results.
//!
//! While an arm is built, what it assigns to an older variable goes to a *shadow*, and the two arms' shadows are
//! merged at the end. What it adds to one is masked and added at once, so that a sum stays a sum.

use super::builder::Builder;
use super::outputs::widen;
use super::state::{Arm, Spans};
use super::value::Value;
use crate::c::problem::{Result, unsupported};
use crate::c::program::{Place, PlaceId};
use crate::c::scalar::Scalar;
use crate::c::types::Type;

const MOST_SHADOWS: usize = 4096;
const CONDITIONAL_VECTOR: &str = "a vector is used under a condition";

impl Builder {
    pub fn open_arm(&mut self, condition: Value, holds: bool) {
        self.arms.open.push(Arm {
            condition,
            holds,
            arrays: self.program.arrays.len(),
            loops: self.loops.depth(),
            shadows: Vec::new(),
            writes: Spans::new(),
        });
    }

    pub fn merge(&mut self, first: &Arm, second: &Arm) -> Result<()> {
        // What both arms write is written whichever runs.
        for (&array, a) in &first.writes {
            let common = second
                .writes
                .get(&array)
                .map(|b| (a.0.max(b.0), a.1.min(b.1)));
            if let Some(span) = common.filter(|(low, high)| low <= high) {
                widen(self.sure_writes(), array, span);
            }
        }
        let mut merged = Vec::new();
        for &(target, shadow) in &first.shadows {
            let other = self.find(&second.shadows, &self.program.place(target).clone())?;
            merged.push((target, [Some(shadow), other.map(|at| second.shadows[at].1)]));
        }
        for &(target, shadow) in &second.shadows {
            let other = self.find(&first.shadows, &self.program.place(target).clone())?;
            merged.extend(other.is_none().then_some((target, [None, Some(shadow)])));
        }
        for (target, shadows) in merged {
            let place = self.program.place(target).clone();
            let ty = Type::real(self.program.arrays[place.array].scalar);
            let unchanged = self.shadow_of(&place)?.unwrap_or_else(|| {
                let kept = self.place(place.array, place.offset, 1);
                self.arms.kept_values.push(kept);
                kept
            });
            let arms = shadows.map(|shadow| Value::data(shadow.unwrap_or(unchanged), ty));
            let chosen = self.select(&first.condition, arms, ty)?;
            self.put(target, chosen)?;
        }
        Ok(())
    }

    /// A variable that is used only inside arms need hold nothing before them. Its merges then read a zero.
    pub fn forget_unread_values(&mut self) -> Result<()> {
        for kept in std::mem::take(&mut self.arms.kept_values) {
            let Place { array, offset, .. } = self.program.place(kept);
            let is_local = self.program.arrays[*array].argument.is_none();
            if is_local && offset.terms().is_empty() && !self.arms.arrays_read.contains(array) {
                let zero = self.operand(Value::integer(0))?;
                self.program.places[kept as usize] = self.program.place(zero).clone();
            }
        }
        Ok(())
    }

    /// Which of `shadows` is that of `place`. Loops are unrolled until that is certain.
    fn find(&mut self, shadows: &[(PlaceId, PlaceId)], place: &Place) -> Result<Option<usize>> {
        self.work.read += shadows.len() / 8;
        for (at, &(target, _)) in shadows.iter().enumerate() {
            let target = self.program.place(target);
            if target.array != place.array {
                continue;
            } else if place.lanes > 1 {
                return unsupported(CONDITIONAL_VECTOR);
            }
            let distance = target.offset.clone().plus(&place.offset, -1);
            if self.loops.constant(&distance)? == 0 {
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    fn find_in_arm(&mut self, arm: usize, place: &Place) -> Result<Option<usize>> {
        let shadows = std::mem::take(&mut self.arms.open[arm].shadows);
        let found = self.find(&shadows, place);
        self.arms.open[arm].shadows = shadows;
        found
    }

    /// Where the value of `place` is, if an open arm has assigned it.
    fn shadow_of(&mut self, place: &Place) -> Result<Option<PlaceId>> {
        for arm in (0..self.arms.open.len()).rev() {
            if let Some(at) = self.find_in_arm(arm, place)? {
                return Ok(Some(self.arms.open[arm].shadows[at].1));
            }
        }
        Ok(None)
    }

    /// The same, for a read by the source.
    pub fn read_shadow(&mut self, place: &Place) -> Result<Option<PlaceId>> {
        let shadow = self.shadow_of(place)?;
        if shadow.is_none() && !self.mode.is_dead {
            self.arms.arrays_read.insert(place.array);
        }
        Ok(shadow)
    }

    fn is_older(&self, place: PlaceId, arm: &Arm) -> bool {
        let array = self.program.place(place).array;
        array < arm.arrays || self.program.arrays[array].argument.is_some()
    }

    /// Where an assignment to `target` goes: to a new shadow, if the innermost arm did not declare it.
    pub fn destination(&mut self, target: PlaceId) -> Result<PlaceId> {
        let Some(arm) = self
            .arms
            .open
            .last()
            .filter(|arm| self.is_older(target, arm))
        else {
            return Ok(target);
        };
        let place = self.program.place(target).clone();
        if self.loops.depth() > arm.loops {
            return self.loops.unroll(arm.loops);
        } else if place.lanes > 1 {
            return unsupported(CONDITIONAL_VECTOR);
        } else if arm.shadows.len() >= MOST_SHADOWS {
            return unsupported(format!(
                "an `if` assigns more than the limit of {MOST_SHADOWS} values"
            ));
        }
        let innermost = self.arms.open.len() - 1;
        let shadow = self.temporary(1)?;
        match self.find_in_arm(innermost, &place)? {
            Some(at) => self.arms.open[innermost].shadows[at].1 = shadow,
            None => self.arms.open[innermost].shadows.push((target, shadow)),
        }
        Ok(shadow)
    }

    /// `term` where the arms that `place` is older than are taken. Elsewhere it is −0, which changes no sum.
    pub fn masked(&mut self, place: PlaceId, mut term: Value) -> Result<Value> {
        let ty = term.ty();
        let mut zero = Value::Literal(-0.0, Scalar::Double);
        if term.is_complex() {
            zero = Value::complex([zero.clone(), zero]);
        }
        let masks = self
            .arms
            .open
            .iter()
            .filter(|arm| self.is_older(place, arm));
        let masks: Vec<_> = masks
            .map(|arm| (arm.condition.clone(), arm.holds))
            .collect();
        for (condition, holds) in masks.into_iter().rev() {
            let arms = match holds {
                true => [term, zero.clone()],
                false => [zero.clone(), term],
            };
            term = self.select(&condition, arms, ty)?;
        }
        Ok(term)
    }
}
