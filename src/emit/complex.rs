//! Calls to complex functions, put together again from their parts.

use super::writer::{Position, Writer};
use crate::ir::{Function, Graph, Node, Op};
use checker::c::function::{ComplexStem, Part, Stem};

/// Whether `node` has no C of its own, and is written only as a part of its quotient.
pub fn is_half_a_quotient(graph: &Graph, node: Node) -> bool {
    matches!(graph[node], Op::Apply(function, _) if function.complex_stem() == Some(ComplexStem::Over))
}

impl Writer<'_> {
    /// `None` for a function of reals.
    pub fn complex_call(
        &mut self,
        function: Function,
        arguments: &[Node],
        position: &Position,
    ) -> Option<String> {
        let (stem, graph) = (function.complex_stem()?, self.graph);
        let is_real_part = function.stem() == Stem::Complex(stem, Part::Re);
        let reals: Vec<Node> = match stem {
            ComplexStem::Quotient => {
                let [first, second] =
                    [0, 1].map(|at| graph[arguments[at]].operands().collect::<Vec<_>>());
                vec![first[0], second[0], first[1], first[2]]
            }
            _ => arguments.to_vec(),
        };
        let (ty, suffix) = match function.is_single() {
            true => ("float", "f"),
            false => ("double", ""),
        };
        let reals: Vec<String> = reals
            .into_iter()
            .map(|real| format!("({ty}){}", self.value(real, position).text))
            .collect();
        let operand = |parts: &[String]| match parts {
            [re, im] => format!("CORTADO_CMPLX{}({re}, {im})", suffix.to_uppercase()),
            _ => parts[0].clone(),
        };
        let operands: Vec<String> = reals.chunks(2).map(operand).collect();
        let whole = match stem {
            ComplexStem::Quotient => format!("({})", operands.join(" / ")),
            _ => format!(
                "{}{suffix}({})",
                &function.stem_name()["re.".len()..],
                operands.join(", ")
            ),
        };
        let part = if is_real_part { "__real__" } else { "__imag__" };
        Some(format!("{part} {whole}"))
    }
}
