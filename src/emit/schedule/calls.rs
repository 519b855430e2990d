//! The macro for each call on whole vectors: the one that a step has chosen, or else one that keeps the bits.

use super::lowered::Lowered;
use crate::emit::loops::ir::VectorCall;
use crate::ir::{Graph, Node, Op};
use crate::passes::calls::{has_macro, power};
use checker::c::function::Stem;
use checker::c::lanewise::Form;
use checker::certificate::Loose;

impl Lowered {
    pub(super) fn choose_macros(&mut self, graph: &Graph) {
        for node in self.nodes(graph) {
            if let Some(call) = self.macro_for(graph, node) {
                self.calls.insert(node, call);
            }
        }
    }

    fn macro_for(&self, graph: &Graph, node: Node) -> Option<VectorCall> {
        let Op::Apply(function, arguments) = &graph[node] else {
            return None;
        };
        // A macro computes all its operands, in the kernel's own type.
        let is_inline = |node: &Node| self.inline.contains(node);
        if is_inline(&node) || arguments.iter().any(is_inline) {
            return None;
        }
        let scalar = graph.rule.scalar;
        // The C library chooses between −0 and +0 in its own way.
        let orders_zeros = matches!(function.stem(), Stem::Fmin | Stem::Fmax);
        let (form, literals) = match (self.loose.get(&node), power(graph, node)) {
            (Some(Loose::Library), _) => (Form::Library(*function), None),
            (Some(way), Some((_, exponent))) => {
                let (form, literals) = way.as_power(exponent, scalar)?;
                (form, Some(literals))
            }
            (_, Some((_, 2.0))) => (Form::Square, Some(Vec::new())),
            _ if orders_zeros && graph.rule.keeps_signed_zeros => return None,
            _ => (Form::Exact(*function), None),
        };
        has_macro(form, scalar).then_some(VectorCall { form, literals })
    }
}
