//! Chooses a quicker way for each call that leads to no edge. `checker::c::lanewise` has each way's error.
//!
//! ```text
//! pow(x, 3)                     ⟶   x · x · x
//! pow(x, -0.7), pow(x, -1.7)    ⟶   p = pow(x, -0.7);  p / x
//! exp(x)                        ⟶   the C library's function of a whole vector
//! ```
//!
//! The graph keeps each call, since the proof knows a function only by its name. The step says how it is computed.

use super::Derivation;
use crate::ir::{Function, Graph, Node, Op, Scalar};
use checker::c::lanewise::Form;
use checker::c::prelude::Cpu;
use checker::certificate::{Change, Loose};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub type LooseCalls = BTreeMap<Node, Loose>;

pub fn loosen_calls(graph: &Graph, kernel: &Derivation) -> Derivation {
    const OPERATOR: &str = "quicker calls";
    let calls = Vec::from_iter(quicker_ways(graph, &kernel.roots()));
    if calls.is_empty() {
        return kernel.clone();
    }
    #[cfg(test)]
    let calls = kernel.spoil_calls(graph, OPERATOR, calls);
    // Each step drops the stores that add zero.
    let mut result = kernel.stores().to_vec();
    result.retain(|store| graph.value(store.value) != Some(0.0));
    kernel.with_step(OPERATOR, Change::Loosen(calls), result)
}

impl Derivation {
    /// What its last step has loosened. A later step could have changed the calls.
    pub fn loose_calls(&self) -> LooseCalls {
        match self.steps.last().map(|step| &step.change) {
            Some(Change::Loosen(calls)) => calls.iter().copied().collect(),
            _ => LooseCalls::new(),
        }
    }
}

/// The way for each call below `roots` that has one.
pub fn quicker_ways(graph: &Graph, roots: &[Node]) -> LooseCalls {
    let nodes = graph.below(roots);
    let is_call = |node: &Node| matches!(graph[*node], Op::Apply(..));
    let mut calls: Vec<Node> = nodes.iter().copied().filter(is_call).collect();
    if calls.is_empty() {
        return LooseCalls::new();
    }
    let exact = graph.exactly_called(&nodes);
    calls.retain(|call| !exact.contains(call));

    let mut exponents = FxHashMap::<Node, Vec<f64>>::default();
    for (base, exponent) in calls.iter().filter_map(|&call| power(graph, call)) {
        exponents.entry(base).or_default().push(exponent);
    }
    for own in exponents.values_mut() {
        own.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
    }

    let scalar = graph.rule.scalar;
    let way = |call: Node| match power(graph, call) {
        // The product has the same bits.
        Some((_, 2.0)) => None,
        Some((base, exponent)) => {
            cheapest_power(exponent, &exponents[&base], scalar).or_else(|| by_library(graph, call))
        }
        None => by_library(graph, call),
    };
    let with_way = |call: Node| Some((call, way(call)?));
    calls.into_iter().filter_map(with_way).collect()
}

/// The base and the exponent of a power to a literal.
pub fn power(graph: &Graph, node: Node) -> Option<(Node, f64)> {
    match &graph[node] {
        Op::Apply(function, arguments) if *function == Function::pow(graph.rule.scalar) => {
            let exponent = graph.value(arguments[1])?;
            Some((arguments[0], exponent))
        }
        _ => None,
    }
}

/// `others` are the exponents of the same base. The nearest to zero of those that are a whole number away is shared.
fn cheapest_power(exponent: f64, others: &[f64], scalar: Scalar) -> Option<Loose> {
    let shared = others.iter().copied().map(Loose::SharedPower);
    let mut ways = [Loose::Power, Loose::RootPower].into_iter().chain(shared);
    ways.find(|way| way.as_power(exponent, scalar).is_some())
}

fn by_library(graph: &Graph, call: Node) -> Option<Loose> {
    let Op::Apply(function, _) = graph[call] else {
        return None;
    };
    has_macro(Form::Library(function), graph.rule.scalar).then_some(Loose::Library)
}

/// Whether the prelude has `form` for vectors. If it has it for one width and processor, it has it for all.
pub fn has_macro(form: Form, scalar: Scalar) -> bool {
    form.spelling(scalar, 4, Cpu::Portable).is_some()
}
