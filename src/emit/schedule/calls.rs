//! Calls, comparisons and selects on whole vectors. `checker::c::lanewise` has each form and its error.

use super::lowered::Lowered;
use crate::emit::loops::ir::VectorCall;
use crate::ir::{Function, Graph, Node, Op, Scalar};
use checker::c::function::Stem;
use checker::c::lanewise::Form;
use checker::c::prelude::Cpu;
use rustc_hash::FxHashMap;

fn call(form: Form, literals: Option<Vec<f64>>) -> VectorCall {
    VectorCall { form, literals }
}

/// The base and the exponent of a power to a literal.
fn power(graph: &Graph, node: Node) -> Option<(Node, f64)> {
    match &graph[node] {
        Op::Apply(function, arguments) if *function == Function::pow(graph.rule.scalar) => {
            let exponent = graph.value(arguments[1])?;
            Some((arguments[0], graph.rule.scalar.round(exponent)))
        }
        _ => None,
    }
}

/// `others` are the exponents of the same base. The nearest to zero of those that are a whole number away is shared.
fn cheapest_power(exponent: f64, others: &[f64], scalar: Scalar) -> Option<VectorCall> {
    let alone = [Form::Power, Form::RootPower].map(|form| (form, vec![exponent]));
    let shared = others.iter().map(|&other| {
        let literals = vec![other, (exponent - other).round(), exponent];
        (Form::SharedPower, literals)
    });
    let mut ways = alone.into_iter().chain(shared);
    let (form, literals) = ways.find(|(form, own)| form.exponent(own, scalar).is_some())?;
    Some(call(form, Some(literals)))
}

impl Lowered {
    /// Chooses a form for each call among `nodes` that has one. What leads to an edge gets only an exact one.
    pub(super) fn choose_calls(&mut self, graph: &Graph, nodes: &[Node]) {
        let scalar = graph.rule.scalar;
        if !nodes
            .iter()
            .any(|&node| matches!(graph[node], Op::Apply(..)))
        {
            return;
        }
        let exact = graph.exactly_called(nodes);
        let mut exponents = FxHashMap::<Node, Vec<f64>>::default();
        let free_powers = nodes.iter().filter(|node| !exact.contains(node));
        for (base, exponent) in free_powers.filter_map(|&node| power(graph, node)) {
            exponents.entry(base).or_default().push(exponent);
        }
        for own in exponents.values_mut() {
            own.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        }

        let exists = |form: &Form| form.spelling(scalar, 4, Cpu::Portable).is_some();
        for &node in nodes {
            let Op::Apply(function, arguments) = &graph[node] else {
                continue;
            };
            let is_inline = |node: &Node| self.inline.contains(node);
            if is_inline(&node) || arguments.iter().any(is_inline) {
                continue;
            }
            let is_free = !exact.contains(&node);
            let as_power = power(graph, node).and_then(|(base, exponent)| match is_free {
                _ if exponent == 2.0 => Some(call(Form::Square, Some(Vec::new()))),
                true => cheapest_power(exponent, &exponents[&base], scalar),
                false => None,
            });
            // The C library chooses between −0 and +0 in its own way.
            let orders_zeros = matches!(function.stem(), Stem::Fmin | Stem::Fmax);
            let same_bits = Some(Form::Exact(*function))
                .filter(|_| !(orders_zeros && graph.rule.keeps_signed_zeros));
            let forms = same_bits
                .into_iter()
                .chain(is_free.then_some(Form::Library(*function)));
            let mut plain = forms.filter(exists).map(|form| call(form, None));
            let chosen = as_power.or(plain.next());
            self.calls.extend(chosen.map(|call| (node, call)));
        }
    }
}
