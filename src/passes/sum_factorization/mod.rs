//! Sum factorization: on a grid of points, a sum against a product basis goes one direction at a time.
//!
//! ```text
//! Σk w[k] · T[q,k]   ⟶   Σc B[q2,c] · Σb B[q1,b] · Σa B[q0,a] · W[a,b,c]
//! ```
//!
//! The points become a grid, each table becomes a product, and the sums change places. `discover` finds the products.

mod contract;
mod discover;

use super::expand::expand;
use super::number_values::number_values;
use super::{Derivation, Purpose};
use crate::form::terms::Term;
use crate::form::{Form, Integral};
use crate::ir::transform::reshape_sum;
use crate::ir::{Graph, Index, Indices, Node, Op, Role};
use checker::certificate::{Equation, Rule};
use discover::Structure;
use std::collections::{BTreeMap, BTreeSet};

/// `None` unless the test and trial functions at some set of points are products on a grid.
pub fn factorize_sums(graph: &mut Graph, kernel: &Derivation, form: &Form) -> Option<Derivation> {
    let integrals = form.blocks.iter().flat_map(|block| &block.integrals);
    let points: BTreeSet<Index> = integrals.filter_map(|integral| integral.point).collect();
    let discover = |point| Some((point, Structure::find(graph, kernel, form, point)?));
    let structures: BTreeMap<Index, Structure> = points.into_iter().filter_map(discover).collect();
    if structures.is_empty() || !graph.rule.is_ordinary() {
        return None;
    }

    let kernel = separate(graph, kernel, form, &structures);
    let kernel = number_values(graph, &kernel, Purpose::Proof);
    let kernel = reshape(graph, &kernel, &structures)?;
    let products = discover::products(graph, &kernel, &structures)?;
    let kernel = kernel.factor(graph, "table factoring", products);
    let kernel = contract::interpolations(graph, &kernel);
    contract::integrals(graph, &kernel)
}

/// Gives the terms whose functions are numbered alike a sum of their own.
fn separate(
    graph: &mut Graph,
    kernel: &Derivation,
    form: &Form,
    structures: &BTreeMap<Index, Structure>,
) -> Derivation {
    let expanded = expand(graph, kernel, form, false);
    let integrals = form.blocks.iter().flat_map(|block| &block.integrals);
    let mut equations = Vec::new();
    for (Integral { point, terms, .. }, whole) in integrals.zip(expanded.integrals.concat()) {
        let Some((&point, structure)) = point.and_then(|point| structures.get_key_value(&point))
        else {
            continue;
        };
        let mut groups = BTreeMap::<_, Vec<Node>>::new();
        for &term @ Term { test, trial, .. } in terms.iter() {
            let numbering = [test, trial].map(|symbol| structure.numbering(graph, symbol));
            groups
                .entry(numbering)
                .or_default()
                .push(term.product(graph));
        }
        let sum = |products: Vec<Node>| {
            let body = graph.add_all(products);
            graph.node(Op::Sum(point, body))
        };
        let sums: Vec<Node> = groups.into_values().map(sum).collect();
        let right = graph.total(sums.clone());
        let rule = Rule::Linearity {
            sums: [whole.sums, sums].concat(),
        };
        equations.push(Equation {
            rule,
            left: whole.node,
            right,
        });
    }
    expanded.kernel.replace(graph, "sum splitting", equations)
}

/// Each sum over points becomes a nest over its grid. `None` if one stands inside another, or leads to an edge.
fn reshape(
    graph: &mut Graph,
    kernel: &Derivation,
    structures: &BTreeMap<Index, Structure>,
) -> Option<Derivation> {
    let (frozen, mut equations) = (graph.frozen(&kernel.roots()), Vec::new());
    for left in graph.below(&kernel.roots()) {
        let Op::Sum(point, body) = graph[left] else {
            continue;
        };
        let Some(structure) = structures.get(&point) else {
            continue;
        };
        let is_integral = |node: Node| matches!(graph[node], Op::Sum(index, _) if graph.role(index) == Role::Point);
        if frozen.contains(&left) || graph.below(&[body]).into_iter().any(is_integral) {
            return None;
        }
        let onto = structure.axes(graph)?;
        let right = reshape_sum(graph, left, &onto)?;
        equations.push(Equation {
            rule: Rule::Reshape { onto },
            left,
            right,
        });
    }
    Some(kernel.replace(graph, "reshaping", equations))
}

/// The factors of a product that vary with `indices`, and the signed product of the others.
fn split_factors(graph: &mut Graph, product: Node, indices: Indices) -> (Vec<Node>, Node) {
    let varies = |node: Node| !graph.free(node).common(indices).is_empty();
    let (negated, factors) = graph.factors(product, varies);
    let (varying, others): (Vec<Node>, Vec<Node>) =
        factors.into_iter().partition(|&node| varies(node));
    let rest = graph.mul_all(others);
    (varying, graph.signed(negated, rest))
}
