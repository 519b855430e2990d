//! The kernel's parameters as its helpers see them. A complex one is a pointer to its parts.

use super::loops::ir::Element;
use crate::ir::Scalar;
use checker::c::program::Program;
use std::collections::BTreeSet;

pub struct Signature<'a> {
    pub program: &'a Program,
}

impl Signature<'_> {
    pub fn scalar(&self) -> Scalar {
        self.program.scalar
    }

    /// The parameters that are written.
    pub fn outputs(&self) -> BTreeSet<usize> {
        let others = self.program.contract.outputs.iter();
        let arguments = others.map(|output| output.argument);
        let all = arguments.chain(self.program.output);
        all.map(|argument| argument.parameter).collect()
    }

    pub fn is_output(&self, at: usize) -> bool {
        self.outputs().contains(&at)
    }

    pub fn is_by_value(&self, at: usize) -> bool {
        let parameter = &self.program.parameters[at];
        parameter.rank == 0 && parameter.part().is_none()
    }

    /// The type of a parameter's entries, as the checker spells it.
    pub fn base(&self, at: usize) -> &str {
        let parameter = &self.program.parameters[at];
        parameter.part().unwrap_or(&parameter.base)
    }

    pub fn element(&self, at: usize) -> Element {
        if self.base(at) == self.scalar().name() {
            Element::Real
        } else {
            Element::Of(at)
        }
    }
}
