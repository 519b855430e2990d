//! What a kernel does besides adding to one tensor: its other outputs, what it overwrites, and what it returns.

use super::affine::{Argument, Span};

/// One of several outputs. They stand end to end in the first, so that a program has only one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Output {
    pub argument: Argument,
    /// The offsets that the kernel touches, and what is added to them in the joined output.
    pub span: Span,
    pub shift: i64,
}

/// The start of a kernel, up to the last check that may leave it. The program is what runs if none does.
#[derive(Clone, Debug)]
pub struct Checks {
    /// Its tokens, and those of all that they name at file scope.
    pub tokens: Vec<String>,
    /// The position of its last token, which is a `;` or a `}`.
    pub last: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Contract {
    /// Empty if there is only one.
    pub outputs: Vec<Output>,
    /// The runs of the output that are written before they are read.
    pub assigned: Vec<Span>,
    /// The type that it returns, and the value if that is a constant.
    pub returns: String,
    pub status: Option<i64>,
    /// The name of that type, if the file has given it one.
    pub return_name: Option<String>,
    /// A value that depends on data goes to one more parameter, which the source does not have.
    pub result: Option<usize>,
    pub checks: Option<Checks>,
    /// The parameter from which the loop over elements starts, if not from zero.
    pub first_element: Option<usize>,
    /// The line of a pragma that lets the compiler assume something.
    pub promise: Option<u32>,
}

/// Why two kernels cannot be compared by their tensors alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Breach {
    Status,
    FirstElement,
    Outputs,
    Checks,
    Promise(u32),
}

impl Breach {
    /// Whether it shows that the kernels differ.
    pub fn refutes(self) -> bool {
        matches!(
            self,
            Breach::Status | Breach::FirstElement | Breach::Outputs
        )
    }
}

impl Contract {
    pub fn breach_by(&self, second: &Contract) -> Option<Breach> {
        let [checks, other_checks] =
            [self, second].map(|contract| contract.checks.as_ref().map(|checks| &checks.tokens));
        if checks != other_checks {
            Some(Breach::Checks)
        } else if (&self.returns, self.status, self.result)
            != (&second.returns, second.status, second.result)
        {
            Some(Breach::Status)
        } else if self.first_element != second.first_element {
            Some(Breach::FirstElement)
        } else if self.outputs != second.outputs {
            Some(Breach::Outputs)
        } else {
            second.promise.map(Breach::Promise)
        }
    }

    pub fn is_assigned(&self, offset: i64) -> bool {
        let at = self.assigned.partition_point(|run| run.1 < offset);
        self.assigned.get(at).is_some_and(|run| run.0 <= offset)
    }

    /// The output in which an `offset` of `parameter` lies, if that parameter stands for several.
    pub fn output_at(&self, parameter: usize, offset: i64) -> Option<&Output> {
        let first = self.outputs.first()?;
        let has_begun = |output: &&Output| output.span.0 + output.shift <= offset;
        (first.argument.parameter == parameter)
            .then(|| self.outputs.iter().rfind(has_begun).unwrap_or(first))
    }
}
