//! Assignments, and `++` inside an expression.

use super::lowering::Lowering;
use super::scopes::{ELEMENT_DEPTH, Variable};
use crate::c::construct::builder::Building;
use crate::c::construct::value::Value;
use crate::c::operator::Operator;
use crate::c::problem::{Result, hazard, unsupported};
use crate::c::syntax::tree::{Assignment, Source};

pub fn counter_changed<T>(name: &str) -> Result<T> {
    hazard(format!("`{name}` counts the elements, and is changed"))
}

impl<'a> Lowering<'a, '_> {
    pub fn assignments(&mut self, assignments: &[Assignment<'a>]) -> Result<()> {
        (assignments.iter()).try_for_each(|assignment| self.assignment(assignment).map(drop))
    }

    /// Returns what it has assigned to.
    pub fn assignment(&mut self, assignment: &Assignment<'a>) -> Result<Value> {
        let name = assignment.target.as_name();
        if let Some(name) = name.filter(|name| self.frame.scopes.integer(name).is_some()) {
            let value = match assignment.operator {
                None => self.source(assignment)?,
                Some(operator) => {
                    let old = self.expression(&assignment.target)?;
                    let operand = self.source(assignment)?;
                    self.build.binary(operator, old, operand)?
                }
            };
            self.assign_integer(name, value)?;
            return self.frame.scopes.integer_value(name);
        }
        let target = self.target(|lowering| lowering.expression(&assignment.target))?;
        let value = self.source(assignment)?;
        match assignment.operator {
            None => self.build.assign(&target, value)?,
            Some(operator) => self.build.update(&target, operator, value)?,
        }
        Ok(target)
    }

    fn source(&mut self, assignment: &Assignment<'a>) -> Result<Value> {
        let value = match &assignment.source {
            Source::One => Value::integer(1),
            Source::Expression(expression) => self.expression(expression)?,
            Source::Assignment(inner) => {
                let target = self.nested(|lowering| lowering.assignment(inner))?;
                self.build.current(target)?
            }
        };
        self.reach(assignment.end)?;
        Ok(value)
    }

    pub fn assign_integer(&mut self, name: &str, value: Value) -> Result<()> {
        let Some(&mut Variable { ty, depth, .. }) = self.frame.scopes.integer(name) else {
            return unsupported(format!("`{name}` is not an integer variable"));
        };
        if depth == ELEMENT_DEPTH && self.is_in_element_loop() {
            return counter_changed(name);
        } else if depth < self.build.loops.depth() {
            return self.build.loops.unroll(depth);
        }
        let mut value = self.build.convert(value, ty)?;
        if matches!(value, Value::Data(_) | Value::Formula(..)) {
            value = self.build.copied(value)?;
        }
        self.frame.scopes.set_integer(name, Some(value), depth);
        Ok(())
    }

    /// Its statement must surely evaluate it, and must not name the variable again.
    pub fn increment(&mut self, name: &str, operator: Operator, is_prefix: bool) -> Result<Value> {
        let start = self.frame.at;
        let sign = self.tokens().text(start + u32::from(!is_prefix));
        if self.build.mode.is_addressing || self.frame.scopes.integer(name).is_none() {
            if is_prefix {
                return self.unexpected(start, "a value");
            }
            self.name(name)?;
            return unsupported(format!(
                "`{sign}` inside an expression is outside the C subset"
            ));
        }
        let others = self.tokens().around_pair(start);
        let interferes =
            |&word: &&str| word == name || matches!(word, "?" | "&&" | "||" | "sizeof");
        if others.iter().any(interferes) || self.build.mode.is_folding {
            return unsupported(format!(
                "`{sign}` inside this expression is outside the C subset"
            ));
        }
        self.build.work.read += others.len();
        self.reach(start + 2)?;
        let old = self.name(name)?;
        let new = self
            .build
            .binary(operator, old.clone(), Value::integer(1))?;
        self.assign_integer(name, new)?;
        match is_prefix {
            true => self.frame.scopes.integer_value(name),
            false => Ok(old),
        }
    }
}
