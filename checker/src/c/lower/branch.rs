//! `if`. One on counters and constants is followed. One on data has both its arms built, and merged.

use super::lowering::{Jump, Lowering, Rest};
use super::scopes::Integers;
use crate::c::construct::builder::Building;
use crate::c::construct::state::Arm;
use crate::c::construct::value::Value;
use crate::c::problem::{Result, unsupported};
use crate::c::syntax::tree::{Expression, If, Statement};
use crate::c::types::{INT, Type};

type Branch<'a> = If<Expression<'a>, Statement<'a>>;

impl<'a> Lowering<'a, '_> {
    pub fn branch(&mut self, branch: &Branch<'a>, rest: &mut Option<Rest<'_, 'a>>) -> Result<()> {
        let condition = self.expression(&branch.condition)?;
        let condition = self.build.truth(condition)?;
        self.reach(branch.then.start)?;
        let Value::Integer(integer) = condition else {
            return self.both_arms(branch, condition, rest);
        };
        let holds = self.build.loops.constant(&integer.value)? != 0;
        self.statement_if(holds, &branch.then)?;
        (branch.otherwise.iter()).try_for_each(|otherwise| self.statement_if(!holds, otherwise))
    }

    fn statement_if(&mut self, runs: bool, statement: &Statement<'a>) -> Result<()> {
        match runs {
            true => self.scoped(|lowering| lowering.statement(statement)),
            false => self.never(|lowering| lowering.statement(statement)),
        }
    }

    /// Lowers statements that never run, and undoes what they did to the integers.
    pub fn never(&mut self, lower: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let integers = self.integers();
        let jump = self.frame.jump.take();
        self.unreachable(|lowering| lowering.scoped(lower))?;
        self.frame.scopes.restore_values(integers);
        self.frame.jump = jump;
        Ok(())
    }

    fn integers(&mut self) -> Integers<'a> {
        // The search counts toward the limit on work.
        let scopes = self.frame.scopes.0.iter();
        self.build.work.read += scopes.map(|scope| scope.len() / 8).sum::<usize>();
        self.frame.scopes.integers()
    }

    fn arm(
        &mut self,
        condition: &Value,
        holds: bool,
        lower: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<(Arm, Option<Jump>)> {
        self.build.open_arm(condition.clone(), holds);
        let lower = |lowering: &mut Self| lowering.nested(|lowering| lowering.scoped(lower));
        let outcome = self.under(condition.clone(), holds, lower);
        let arm = self.build.arms.open.pop().expect("it was opened");
        outcome.map(|()| (arm, self.frame.jump.take()))
    }

    fn both_arms(
        &mut self,
        branch: &Branch<'a>,
        condition: Value,
        rest: &mut Option<Rest<'_, 'a>>,
    ) -> Result<()> {
        // An arm may change what the condition reads.
        let condition = self.build.copied(condition)?;
        let before = self.integers();
        let (first, first_jump) = self.arm(&condition, true, |lowering| {
            lowering.statement(&branch.then)
        })?;
        let after_first = self.integers();
        self.frame.scopes.restore_values(before);

        // After an arm that leaves, all the rest of the block is the other arm.
        let rest = rest.take_if(|_| first_jump.is_some());
        let (second, second_jump) = self.arm(&condition, false, |lowering| {
            let mut rest = rest;
            if let Some(otherwise) = &branch.otherwise {
                lowering.statement_before(otherwise, &mut rest)?;
            }
            rest.map_or(Ok(()), |rest| lowering.statements(rest))
        })?;
        if first_jump != second_jump.or(rest.and_then(|rest| rest.ending)) {
            return unsupported("whether a loop or the kernel goes on here depends on data");
        }
        self.frame.jump = first_jump;
        self.merge_integers(&condition, after_first)?;
        self.build.merge(&first, &second)
    }

    fn merge_integers(&mut self, condition: &Value, after_first: Integers<'a>) -> Result<()> {
        for (scope, name, first) in after_first {
            let Some(variable) = self.frame.scopes.integer_in(scope, name) else {
                continue;
            };
            variable.value = match (variable.ty, first.value, variable.value.take()) {
                (_, first, second) if first == second => first,
                (ty @ (INT | Type::Bool), Some(first), Some(second)) => {
                    let chosen = self.build.select(condition, [first, second], ty)?;
                    Some(self.build.placed(chosen)?)
                }
                _ => None,
            };
        }
        Ok(())
    }
}
