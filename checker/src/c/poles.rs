//! Which programs can tell −0 from +0.

use super::program::{Compute, Operation, PlaceId, Program, Statement};
use rustc_hash::FxHashSet;

fn computes<'a>(body: &'a [Statement], found: &mut Vec<&'a Compute>) {
    for statement in body {
        match statement {
            Statement::Compute(compute) => found.push(compute),
            Statement::Loop(inner) => computes(&inner.body, found),
            _ => {}
        }
    }
}

impl Program {
    /// Whether a call sees the sign of a zero, or makes a number of the infinity that a division by it gives.
    pub fn sees_sign_of_zero(&self) -> bool {
        let functions = self.functions();
        functions
            .iter()
            .any(|function| function.sees_sign_of_zero())
            || functions.iter().any(|function| function.tames_infinity()) && self.tames_a_pole()
    }

    /// Follows the poles from array to array, in any order of the statements, and so errs toward yes.
    fn tames_a_pole(&self) -> bool {
        let array = |place: PlaceId| self.places[place as usize].array;
        let (mut statements, mut after_pole) = (Vec::new(), FxHashSet::default());
        computes(&self.body, &mut statements);
        // Each sweep carries values once round the loops.
        const MOST_SWEEPS: usize = 8;
        for _ in 0..MOST_SWEEPS {
            let known = after_pole.len();
            for compute in &statements {
                let operands = compute.operands.map(array);
                let takes_pole = operands.iter().any(|operand| after_pole.contains(operand));
                let is_pole = match compute.operation {
                    Operation::Apply(function) if takes_pole && function.tames_infinity() => {
                        return true;
                    }
                    Operation::Apply(function) => {
                        let exponent = self.arrays[operands[1]].constant().map(|values| values[0]);
                        function.has_pole(exponent.or(Some(-1.0)))
                    }
                    Operation::Div => self.arrays[operands[1]].constant().is_none(),
                    _ => false,
                };
                after_pole.extend((takes_pole || is_pole).then(|| array(compute.target)));
            }
            if after_pole.len() == known {
                return false;
            }
        }
        true
    }
}
