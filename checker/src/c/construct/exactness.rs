//! Which complex quotients and powers may not be read as formulas.
//!
//! A formula gives the number to within rounding. That is not enough for one that may lead to an edge, nor for a
//! divisor that may be infinite or that has a tiny term. Values are followed from array to array, in any order
//! of the statements, which errs toward calls.

use crate::c::function::{ComplexStem::*, Function, Stem::*};
use crate::c::poles::{Flows, reached};
use crate::c::program::{Action, Compute, Operation, PlaceId, Program, Statement};
use crate::certificate::Format;
use crate::numbers::is_tiny;

/// A quotient or a power that was read as a formula, with the arrays that hold its parts.
pub struct Relaxed {
    pub position: u32,
    pub results: Vec<usize>,
    pub divisor: Vec<usize>,
}

#[derive(Default)]
struct Survey {
    flows: Flows,
    /// The flows that change at most the sign or the precision.
    copies: Flows,
    /// The flows of a term to its sum.
    terms: Flows,
    /// The arguments of calls and comparisons, and the divisors.
    sensitive: Vec<usize>,
    overflowing: Vec<usize>,
    /// Real quotients, logarithms and negative powers, which are infinite at zero.
    poles: Vec<usize>,
}

fn has_pole(function: Function, exponent: Option<f64>) -> bool {
    match function.stem() {
        Pow | Complex(Cpow, _) => exponent.is_some_and(|own| own < 0.0),
        stem => matches!(stem, Log | Log2 | Log10 | Log1p | Atanh | Complex(Clog, _)),
    }
}

/// Whether it is infinite for some ordinary arguments.
fn overflows(function: Function, exponent: Option<f64>) -> bool {
    match function.stem() {
        Pow | Complex(Cpow, _) => !exponent.is_some_and(|own| own.abs() <= 8.0),
        Exp | Exp2 | Expm1 | Sinh | Cosh | Tgamma => true,
        // A divisor of zero is ordinary, and C makes a number of `1 / (1 + 1 / 0)`.
        Complex(Quotient, _) => true,
        stem => matches!(stem, Complex(Cexp | Csin | Ccos | Csinh | Ccosh, _)),
    }
}

impl Survey {
    fn block(&mut self, program: &Program, body: &[Statement]) {
        let array = |place: PlaceId| program.places[place as usize].array;
        for statement in body {
            match statement {
                Statement::Compute(compute) => self.compute(program, compute),
                Statement::Shuffle {
                    target, sources, ..
                } => self
                    .flows
                    .extend(sources.map(|source| (array(source), array(*target)))),
                Statement::Guarded(guarded) => {
                    if let Action::Read { target, source, .. } = &guarded.action {
                        self.flows.push((source.array, array(*target)));
                    }
                }
                Statement::Loop(inner) => self.block(program, &inner.body),
                Statement::Declare(_) => {}
            }
        }
    }

    fn compute(&mut self, program: &Program, compute: &Compute) {
        let array = |place: PlaceId| program.places[place as usize].array;
        let (operands, target) = (compute.operands.map(array), array(compute.target));
        let flows = operands.map(|operand| (operand, target));
        self.flows.extend(flows);
        match compute.operation {
            Operation::Copy | Operation::Neg | Operation::Rounded | Operation::Loosened => {
                self.copies.push(flows[0])
            }
            Operation::Add | Operation::Sub => self.terms.extend(flows),
            Operation::MulAdd => self.terms.push(flows[0]),
            Operation::Mul => {}
            Operation::Div => {
                self.sensitive.push(operands[1]);
                let may_vanish = program.arrays[operands[1]]
                    .constant()
                    .is_none_or(|values| values.contains(&0.0));
                self.poles.extend(may_vanish.then_some(target));
            }
            Operation::Apply(function) => match function.stem() {
                Narrow | ToSingle => self.copies.push(flows[0]),
                Fabs | Hypot => {}
                Select => self.sensitive.push(operands[0]),
                stem => {
                    let exponent = program.arrays[operands[2]].constant();
                    let exponent = exponent.and_then(|values| values.first().copied());
                    self.overflowing
                        .extend(overflows(function, exponent).then_some(target));
                    self.poles
                        .extend(has_pole(function, exponent).then_some(target));
                    self.terms.extend(flows.iter().filter(|_| stem == Fmax));
                    self.sensitive.extend(operands);
                }
            },
        }
    }
}

/// The positions of those of `relaxed` that must be read as calls.
pub fn needed(
    program: &Program,
    body: &[Statement],
    relaxed: &[Relaxed],
    format: Format,
) -> Vec<u32> {
    if relaxed.is_empty() {
        return Vec::new();
    }
    let (mut survey, count) = (Survey::default(), program.arrays.len());
    survey.block(program, body);
    // Earlier certificates start from the formula here.
    if format >= Format::Third {
        survey.overflowing.append(&mut survey.poles);
    }

    let backward = survey.flows.iter().map(|&(from, to)| (to, from)).collect();
    let is_sensitive = reached(count, backward, survey.sensitive);

    let holds_tiny = |&array: &usize| {
        let values = program.arrays[array].constant();
        values.is_some_and(|values| values.len() <= 2 && values.iter().any(|&v| is_tiny(v)))
    };
    let is_tiny_copy = reached(
        count,
        survey.copies,
        (0..count).filter(holds_tiny).collect(),
    );
    let tiny_terms = survey.terms.iter().filter(|term| is_tiny_copy[term.0]);
    survey.overflowing.extend(tiny_terms.map(|term| term.1));
    let is_extreme = reached(count, survey.flows, survey.overflowing);

    let needs_bits = |relaxed: &&Relaxed| {
        relaxed.results.iter().any(|&array| is_sensitive[array])
            || relaxed.divisor.iter().any(|&array| is_extreme[array])
    };
    let exact = relaxed.iter().filter(needs_bits);
    exact.map(|relaxed| relaxed.position).collect()
}
