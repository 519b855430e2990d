//! Double precision inside a kernel of floats.
//!
//! FFCx writes `0.3 * x` for a float `x`, which C computes in double and then narrows. That is mere rounding, unless
//! it leads to an edge. A double that goes on to another operation, as in `log(1.0 + e)`, is there on purpose. So
//! lifting marks each change of precision, and then drops the marks on which nothing relies.

use crate::ir::rounding::Care;
use crate::ir::{Function, Graph, Node, Op, Scalar, Store, roots};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Precision {
    wide: FxHashMap<Node, bool>,
}

fn converted(graph: &mut Graph, function: Function, node: Node) -> Node {
    graph.node(Op::Apply(function, vec![node]))
}

fn is_inexact(graph: &Graph, node: Node) -> bool {
    graph
        .value(node)
        .is_some_and(|value| Scalar::Single.round(value) != value)
}

impl Precision {
    pub fn is_wide(&mut self, graph: &Graph, node: Node) -> bool {
        graph.is_wide(node, &mut self.wide)
    }

    pub fn is_relied_on(&mut self, graph: &Graph, node: Node) -> bool {
        graph.is_relied_on(node, &mut self.wide)
    }

    /// Whether `value`, which goes to a variable of the type `scalar`, is a double in it or just before.
    pub fn adds_in_double(&mut self, graph: &Graph, value: Node, scalar: Scalar) -> bool {
        match &graph[value] {
            Op::Apply(Function::TO_SINGLE, sum) => self.is_relied_on(graph, sum[0]),
            _ => scalar != graph.rule.scalar && scalar == Scalar::Double,
        }
    }

    /// A literal of the type `scalar`.
    pub fn literal(graph: &mut Graph, node: Node, scalar: Scalar) -> Node {
        let is_wider = scalar == Scalar::Double
            && graph.rule.scalar == Scalar::Single
            && is_inexact(graph, node);
        if is_wider {
            converted(graph, Function::TO_DOUBLE, node)
        } else {
            node
        }
    }

    /// The operands of an operation in the type `scalar`.
    pub fn operands(&mut self, graph: &mut Graph, [a, b]: [Node; 2], scalar: Scalar) -> [Node; 2] {
        if scalar == graph.rule.scalar || self.is_wide(graph, a) || self.is_wide(graph, b) {
            return [a, b];
        }
        let float = if is_inexact(graph, a) {
            converted(graph, Function::TO_SINGLE, a)
        } else {
            a
        };
        [converted(graph, Function::TO_DOUBLE, float), b]
    }

    /// `node` as a float. One operation on two floats gives the same bits in either precision.
    pub fn narrowed(&mut self, graph: &mut Graph, node: Node) -> Node {
        if !self.is_wide(graph, node) {
            return node;
        }
        let mut as_float = |operand: Node| match graph[operand] {
            Op::Apply(Function::TO_DOUBLE, ref inner) => {
                Some(inner[0]).filter(|&inner| !is_inexact(graph, inner))
            }
            _ => Some(operand).filter(|&operand| !self.is_wide(graph, operand)),
        };
        let is_arithmetic = matches!(graph[node], Op::Add(..) | Op::Mul(..) | Op::Div(..));
        match graph[node]
            .operands()
            .map(&mut as_float)
            .collect::<Option<Vec<Node>>>()
            .filter(|_| is_arithmetic)
        {
            Some(floats) => {
                let mut floats = floats.into_iter();
                let op = graph[node].map(|operand| floats.next().unwrap_or(operand));
                graph.node(op)
            }
            None => converted(graph, Function::TO_SINGLE, node),
        }
    }

    /// The stores with single precision everywhere but in what is frozen, and in calls on doubles.
    pub fn relaxed(&mut self, graph: &mut Graph, stores: Vec<Store>) -> Vec<Store> {
        if graph.rule.scalar == Scalar::Double || graph.rule.care == Care::AsWritten {
            return stores;
        }
        let mut plain = FxHashMap::<Node, Node>::default();
        let nodes = graph.below(&roots(&stores));
        let frozen = graph.frozen(&roots(&stores));
        let tamed = FxHashSet::from_iter(graph.tamed_poles(&nodes));
        for node in nodes {
            let mut kept = graph.edge_operands(node);
            kept.extend(graph.pole_argument(node).filter(|own| tamed.contains(own)));
            let is_widening = matches!(graph[node], Op::Apply(Function::TO_DOUBLE, _));
            if frozen.contains(&node) && !is_widening && graph.facts(node).as_literal().is_none() {
                plain.insert(node, self.narrowed(graph, node));
                continue;
            }
            let op = graph[node].map(|own| {
                if kept.contains(&own) {
                    own
                } else {
                    plain[&own]
                }
            });
            let rebuilt = match op {
                Op::Apply(function, arguments) if function.is_conversion() => arguments[0],
                op => graph.node(op),
            };
            plain.insert(node, self.narrowed(graph, rebuilt));
        }
        stores
            .into_iter()
            .map(|store| Store {
                value: plain[&store.value],
                ..store
            })
            .collect()
    }
}
