//! Reverse accumulation: what multiplies each test function is computed from the outside in.
//!
//! A form compiler pushes each derivative of the test function through the whole integrand, so it writes the same
//! linear code once for each direction, on different seeds. Multiplied from the other end, that code is shared.
//!
//! ```text
//! y₀ = c · (a·K₀₀ + b·K₀₁),  y₁ = c · (a·K₁₀ + b·K₁₁)   ⟶   σ₀ = c·a,  σ₁ = c·b,  yᵢ = σ₀·Kᵢ₀ + σ₁·Kᵢ₁
//! ```
//!
//! Each coefficient is still computed once and whole, so no sum that can cancel is multiplied out with another.

use super::{Derivation, Purpose};
use crate::ir::rounding::Reaches;
use crate::ir::{Array, Graph, Indices, Node, Op};
use checker::certificate::Rule;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// The test functions that a node goes on to multiply.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    One(Node),
    Several,
}

fn claim(owners: &mut FxHashMap<Node, Owner>, node: Node, owner: Owner) {
    let known = owners.entry(node).or_insert(owner);
    if *known != owner {
        *known = Owner::Several;
    }
}

struct Accumulator {
    /// The nodes that serve one test function alone, and may be taken apart.
    private: FxHashSet<Node>,
    /// Those, and the seeds: shared values that the private code of only one test function reads.
    linear: FxHashSet<Node>,
    reaches: Reaches,
}

/// One way in which a node reaches the result: times `by`, or as it is.
struct Edge {
    operand: Node,
    by: Option<Node>,
    is_negated: bool,
}

impl Accumulator {
    fn new(graph: &Graph, roots: &[Node], loops: Indices) -> Accumulator {
        let is_in_loop = |node: Node| !graph.free(node).common(loops).is_empty();
        let is_test =
            |node: Node| matches!(graph[node], Op::Load(Array::Table(_), _)) && is_in_loop(node);
        let mut owners: FxHashMap<Node, Owner> =
            roots.iter().map(|&root| (root, Owner::Several)).collect();
        let mut readers = FxHashMap::<Node, Owner>::default();
        for node in graph.below(roots).into_iter().rev() {
            let owner = match graph[node] {
                Op::Mul(test, _) | Op::Mul(_, test) if is_test(test) => Owner::One(test),
                _ => owners[&node],
            };
            for operand in graph[node].operands() {
                claim(&mut owners, operand, owner);
                if owner != Owner::Several {
                    claim(&mut readers, operand, owner);
                }
            }
        }
        let delicate = graph.delicate(roots);
        let is_scalar = |node: &Node| !is_in_loop(*node) && !graph.is_constant(*node);
        let of_one = |owners: FxHashMap<Node, Owner>| {
            let owned = owners
                .into_iter()
                .filter(|&(_, owner)| owner != Owner::Several);
            owned.map(|(node, _)| node).filter(is_scalar)
        };
        let may_open = |node: &Node| !delicate.contains(node) && !graph.stays_whole(*node);
        Accumulator {
            private: of_one(owners).filter(may_open).collect(),
            linear: of_one(readers).collect(),
            reaches: Reaches::default(),
        }
    }

    /// The operands in which `node` is linear. `None` if it is to stay whole.
    fn edges(&self, graph: &Graph, node: Node) -> Option<Vec<Edge>> {
        let edge = |operand, by, is_negated| Edge {
            operand,
            by,
            is_negated,
        };
        let is_linear = |node: Node| self.linear.contains(&node);
        match graph[node] {
            _ if !self.private.contains(&node) => None,
            Op::Neg(a) => Some(vec![edge(a, None, true)]),
            Op::Add(a, b) => Some(vec![edge(a, None, false), edge(b, None, false)]),
            Op::Mul(a, b) | Op::Mul(b, a) if is_linear(a) && !is_linear(b) => {
                Some(vec![edge(a, Some(b), false)])
            }
            _ => None,
        }
    }

    /// `top` as pairs of a coefficient and a leaf. What is in fewer loops than `top` stays whole, and so hoisted.
    fn sweep(&mut self, graph: &mut Graph, top: Node) -> Vec<(Node, Node)> {
        let mut pending = BTreeMap::from([(top, vec![graph.constant(1.0)])]);
        let mut products = Vec::new();
        while let Some((node, mut parts)) = pending.pop_last() {
            // One order for every test function, so that their coefficients are the same nodes.
            parts.sort_unstable();
            let coefficient = graph.add_all(parts);
            let edges = self.edges(graph, node);
            let stays_in_range = |edges: &Vec<Edge>| {
                let mut factors = edges.iter().filter_map(|edge| edge.by);
                factors.all(|by| graph.may_regroup(&[coefficient, by], &mut self.reaches))
            };
            let edges = edges.filter(|_| graph.free(node) == graph.free(top));
            let Some(edges) = edges.filter(stays_in_range) else {
                products.push((coefficient, node));
                continue;
            };
            for edge in edges {
                let product = edge.by.map_or(coefficient, |by| graph.mul(coefficient, by));
                let part = graph.signed(edge.is_negated, product);
                pending.entry(edge.operand).or_default().push(part);
            }
        }
        products
    }
}

/// The result may take more operations than `kernel`.
fn accumulate(graph: &mut Graph, kernel: &Derivation, loops: Indices) -> Derivation {
    let roots = kernel.roots();
    let mut accumulator = Accumulator::new(graph, &roots, loops);
    let hoisted = |node: Node| {
        let operands = graph[node].operands();
        let graph = &*graph;
        operands.filter(move |&operand| graph.free(operand) != graph.free(node))
    };
    let tops: FxHashSet<Node> = graph.below(&roots).into_iter().flat_map(hoisted).collect();

    let mut new = FxHashMap::<Node, Node>::default();
    kernel.bottom_up(graph, "reverse accumulation", |graph, old, node| {
        new.insert(old, node);
        (tops.contains(&old) && accumulator.private.contains(&old)).then_some(())?;
        let products = accumulator.sweep(graph, old);
        let swept = graph.dot(products);
        let result = renewed(graph, swept, &new);
        Purpose::Proof
            .accepts(graph, [node, result])
            .then_some(())?;
        new.insert(old, result);
        Some((Rule::Ring, result))
    })
}

/// `swept`, which was made of nodes as they stood, with what those have become.
fn renewed(graph: &mut Graph, swept: Node, new: &FxHashMap<Node, Node>) -> Node {
    let known = |node: Node| new.get(&node).copied();
    let operands = |node: Node| {
        graph[node]
            .operands()
            .filter(move |_| known(node).is_none())
    };
    let mut built = FxHashMap::<Node, Node>::default();
    for node in graph.reach(&[swept], operands) {
        let result = known(node).unwrap_or_else(|| {
            let op = graph[node].map(|operand| built[&operand]);
            graph.node(op)
        });
        built.insert(node, result);
    }
    built[&swept]
}

/// It serves vectors. A matrix gains more from the symmetry of its blocks, which this would hide.
pub fn accumulate_in_reverse(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    if graph.rule.keeps_products() || !kernel.is_vector() {
        return kernel.clone();
    }
    let loops = kernel.loops(graph).into_iter().collect();
    accumulate(graph, kernel, loops).if_cheaper_than(kernel, graph)
}
