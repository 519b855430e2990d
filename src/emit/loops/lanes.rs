//! Writes out what C does not do by itself for vectors.
//!
//! Only arithmetic repeats a scalar beside a vector. The prelude's macros take names, each with all lanes. A call that
//! has no macro is done lane by lane, with all of its operands, since those may stand under its condition.

use super::ir::{Expr, Function, Statement, Update, Variable};
use super::visit::Visitor;
use crate::ir::Scalar;

pub fn spell_out_lanes(function: &mut Function, scalar: Scalar) {
    let mut body = std::mem::take(&mut function.body);
    let mut speller = Speller {
        function,
        scalar,
        before: Vec::new(),
    };
    speller.block(&mut body);
    function.body = body;
}

struct Speller<'a> {
    function: &'a mut Function,
    scalar: Scalar,
    /// The definitions that the statement at hand needs.
    before: Vec<Statement>,
}

/// What one lane of `value` holds.
fn in_lane(value: &Expr, lane: usize) -> Expr {
    match value {
        _ if value.lanes() == 1 => value.clone(),
        Expr::Variable(variable) => Expr::Lane(*variable, lane),
        Expr::Load(place) => {
            let mut entry = place.clone().with_lanes(1);
            entry.offset.constant += lane as i64;
            Expr::Load(entry)
        }
        Expr::Vector(scalars) => scalars[lane].clone(),
        Expr::Shuffle(sources, picks) => {
            let lanes = sources[0].lanes;
            Expr::Lane(sources[picks[lane] / lanes], picks[lane] % lanes)
        }
        _ => {
            let mut scalar = value.clone();
            for operand in scalar.operands_mut() {
                *operand = in_lane(operand, lane);
            }
            if let Expr::Call(call) = &mut scalar {
                call.on_vectors = None;
            }
            scalar
        }
    }
}

impl Speller<'_> {
    fn name(&mut self, value: &mut Expr) {
        if matches!(value, Expr::Variable(_)) {
            return;
        }
        let variable = Variable {
            id: self.function.fresh(),
            lanes: value.lanes(),
        };
        let value = std::mem::replace(value, Expr::Variable(variable));
        self.before.push(Statement::Define(variable, value));
    }

    fn widen(&mut self, value: &mut Expr, lanes: usize) {
        if value.lanes() < lanes {
            self.name(value);
            *value = Expr::Vector(vec![value.clone(); lanes]);
        }
    }
}

impl Visitor for Speller<'_> {
    fn block(&mut self, body: &mut Vec<Statement>) {
        for mut statement in std::mem::take(body) {
            self.statement(&mut statement);
            match &mut statement {
                Statement::Define(variable, value)
                | Statement::Accumulator(variable, Some(value)) => {
                    self.widen(value, variable.lanes)
                }
                Statement::Store(place, Update::Set, value) => self.widen(value, place.lanes),
                _ => {}
            }
            body.append(&mut self.before);
            body.push(statement);
        }
    }

    fn expression(&mut self, expression: &mut Expr) {
        let lanes = expression.lanes();
        let Expr::Call(call) = expression else {
            for operand in expression.operands_mut() {
                self.expression(operand);
            }
            return;
        };
        if let Some(on_vectors) = call.as_macro(self.scalar, lanes, self.function.cpu) {
            let count = on_vectors.takes(call.arguments.len());
            for argument in &mut call.arguments[..count] {
                self.expression(argument);
                self.widen(argument, lanes);
                self.name(argument);
            }
        } else if lanes > 1 {
            *expression = Expr::Vector((0..lanes).map(|lane| in_lane(expression, lane)).collect());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::loops::ir::{Call, Literal};
    use checker::c::function::Stem;
    use checker::c::prelude::Cpu;

    #[test]
    fn a_call_with_no_macro_is_done_lane_by_lane() {
        let [given, result] = [1, 2].map(|id| Variable { id, lanes: 2 });
        let remainder = |dividend: Expr| {
            Expr::Call(Box::new(Call {
                function: crate::ir::Function::new(Stem::Fmod, Scalar::Double),
                arguments: vec![dividend, Expr::Literal(Literal::new(3.0, Scalar::Double))],
                on_vectors: None,
            }))
        };
        let mut function = Function {
            cpu: Cpu::Portable,
            body: vec![Statement::Define(result, remainder(Expr::Variable(given)))],
            last_id: 2,
        };
        spell_out_lanes(&mut function, Scalar::Double);
        let lanes = [0, 1].map(|lane| remainder(Expr::Lane(given, lane)));
        assert_eq!(
            function.body,
            [Statement::Define(result, Expr::Vector(lanes.into()))]
        );
    }
}
