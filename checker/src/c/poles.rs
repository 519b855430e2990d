//! What can be told of a program's edges without running it, by following values from array to array.

use super::program::{Compute, Operation, PlaceId, Program, Statement};
use super::scalar::Scalar;
use rustc_hash::FxHashSet;

/// Pairs of a source and a target.
pub(super) type Flows = Vec<(usize, usize)>;

/// For each of `count` arrays, whether `flows` lead to it from one of `pending`.
pub(super) fn reached(count: usize, mut flows: Flows, mut pending: Vec<usize>) -> Vec<bool> {
    let mut is_reached = vec![false; count];
    flows.sort_unstable();
    while let Some(array) = pending.pop() {
        if !std::mem::replace(&mut is_reached[array], true) {
            let first = flows.partition_point(|flow| flow.0 < array);
            let own = flows[first..].iter().take_while(|flow| flow.0 == array);
            pending.extend(own.map(|flow| flow.1));
        }
    }
    is_reached
}

/// Whether `body` holds only loops, declarations and computations. It keeps those that are `wanted`.
fn prune(body: &mut Vec<Statement>, wanted: &impl Fn(&Compute) -> bool) -> bool {
    let mut is_plain = true;
    body.retain_mut(|statement| match statement {
        Statement::Compute(compute) => wanted(compute),
        Statement::Loop(inner) => {
            is_plain &= prune(&mut inner.body, wanted);
            !inner.body.is_empty()
        }
        Statement::Declare(_) => true,
        Statement::Shuffle { .. } | Statement::Guarded(_) => {
            std::mem::replace(&mut is_plain, false)
        }
    });
    is_plain
}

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
    /// The part that could hold an edge. That leaves out the products that go to the output, which are most of the work.
    pub fn without_accumulation(&self) -> Program {
        let array = |place: PlaceId| self.places[place as usize].array;
        let could_be_edge = |compute: &Compute| match compute.operation {
            Operation::Div | Operation::Apply(_) => true,
            _ if self.arrays[array(compute.target)].argument.is_some() => false,
            Operation::Add | Operation::Sub => true,
            _ => self.scalar == Scalar::Single && compute.scalar == Scalar::Double,
        };
        let mut statements = Vec::new();
        computes(&self.body, &mut statements);
        let sources = |own: &&Compute| own.operands.map(|from| (array(own.target), array(from)));
        let tops = statements.iter().filter(|own| could_be_edge(own));
        let is_needed = reached(
            self.arrays.len(),
            statements.iter().flat_map(sources).collect(),
            tops.map(|own| array(own.target)).collect(),
        );
        let mut part = self.clone();
        match prune(&mut part.body, &|own| is_needed[array(own.target)]) {
            true => part,
            false => self.clone(),
        }
    }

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
