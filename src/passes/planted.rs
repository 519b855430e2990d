//! Bugs planted on purpose, for the tests of the checker and the fuzzer.

use super::Derivation;
use crate::ir::selection::Selection;
use crate::ir::{Array, Graph, Node, Op, Store};
use checker::certificate::{Change, Equation, Loose};

/// The opposite of `node`, or one for a zero.
fn spoiled(graph: &mut Graph, node: Node) -> Node {
    let op = match graph[node] {
        _ if graph.value(node) == Some(0.0) => return graph.constant(1.0),
        // A scatter keeps its shape, or nothing is left to emit.
        Op::Sum(index, body) if Selection::under_sums(graph, node).is_some() => {
            Op::Sum(index, spoiled(graph, body))
        }
        Op::Mul(a, b) | Op::Mul(b, a) if Selection::of(graph, a).is_some() => {
            Op::Mul(a, spoiled(graph, b))
        }
        _ => Op::Neg(node),
    };
    graph.node(op)
}

impl Derivation {
    /// `operator` names a step, or is "emitter".
    pub fn with_bug_in(self, operator: Option<&'static str>) -> Derivation {
        Derivation {
            planted: operator,
            ..self
        }
    }

    /// Whether one of the steps has the bug.
    pub fn is_spoiled(&self) -> bool {
        (self.steps.iter()).any(|step| self.planted == Some(&step.operator))
    }

    pub(super) fn spoil_equations(
        &self,
        graph: &mut Graph,
        operator: &str,
        mut equations: Vec<Equation>,
    ) -> Vec<Equation> {
        for equation in equations
            .iter_mut()
            .filter(|_| self.planted == Some(operator))
        {
            // A wrong transpose keeps its shape, so that the identity behind it is what fails.
            equation.right = match graph[equation.right] {
                Op::Transpose(i, j, source) => {
                    let source = spoiled(graph, source);
                    graph.node(Op::Transpose(i, j, source))
                }
                _ => spoiled(graph, equation.right),
            };
        }
        equations
    }

    /// Names the argument of each call in its place.
    pub(super) fn spoil_calls(
        &self,
        graph: &Graph,
        operator: &str,
        mut calls: Vec<(Node, Loose)>,
    ) -> Vec<(Node, Loose)> {
        for (call, _) in calls.iter_mut().filter(|_| self.planted == Some(operator)) {
            *call = graph[*call].operands().next().unwrap_or(*call);
        }
        calls
    }

    pub fn spoil_stores(
        &self,
        graph: &mut Graph,
        operator: &str,
        mut stores: Vec<Store>,
    ) -> Vec<Store> {
        for store in stores
            .iter_mut()
            .filter(|_| self.planted == Some(operator))
            .take(1)
        {
            store.value = spoiled(graph, store.value);
        }
        stores
    }

    /// Moves the entries of the step's derived tables by 1e-12 of themselves.
    pub fn spoil_tables(&self, graph: &mut Graph) {
        for step in self
            .steps
            .iter()
            .filter(|step| self.planted == Some(&step.operator))
        {
            let (Change::Round(pairs) | Change::Factor(pairs)) = &step.change else {
                continue;
            };
            let constants: Vec<Node> = pairs.iter().map(|&(_, constant)| constant).collect();
            let read: std::collections::BTreeSet<Array> =
                graph.loads(&constants).map(|(array, _)| array).collect();
            for array in read {
                let Array::Table(table) = array else { continue };
                // A selection must stay one, or nothing is left to emit.
                if graph.tables[table as usize]
                    .iter()
                    .all(|entry| entry.fract() == 0.0)
                {
                    continue;
                }
                graph.tables[table as usize] = graph.tables[table as usize]
                    .iter()
                    .map(|value| value * (1.0 + 1e-12))
                    .collect();
            }
        }
    }
}
