//! A kernel's outputs by name. Several stand end to end, so that one subscript says where a store goes.

use super::{Affine, Argument};
use checker::c::program::Program;

#[derive(Clone, Debug)]
pub struct Output {
    /// That of its parameter.
    pub name: String,
    pub argument: Argument,
    /// The least subscript of a store to it.
    start: i64,
    /// What a store's subscript has over the output's own.
    shift: i64,
}

/// In the order of their subscripts.
#[derive(Clone, Debug, Default)]
pub struct Outputs(Vec<Output>);

impl Outputs {
    pub fn of(program: &Program) -> Outputs {
        let output = |argument: Argument, start: i64, shift: i64| Output {
            name: program.parameters[argument.parameter].name.clone(),
            argument,
            start,
            shift,
        };
        let several = program.contract.outputs.iter();
        let mut outputs: Vec<Output> = several
            .map(|own| output(own.argument, own.span.0 + own.shift, own.shift))
            .collect();
        if outputs.is_empty() {
            outputs.extend(program.output.map(|only| output(only, 0, 0)));
        }
        Outputs(outputs)
    }

    pub fn all(&self) -> &[Output] {
        &self.0
    }

    /// The position of the output that a store at `at` adds to.
    pub fn position(&self, at: &Affine) -> usize {
        let has_begun = |output: &Output| output.start <= at.constant;
        self.0.iter().rposition(has_begun).unwrap_or(0)
    }

    /// That output's argument, and the subscript in it.
    pub fn locate(&self, at: &Affine) -> (Argument, Affine) {
        let output = &self.0[self.position(at)];
        (output.argument, at.clone().shifted(-output.shift))
    }
}
