//! Reorders the sums around factored tables, so that each runs over one direction.
//!
//! Each contraction takes the slowest index away and puts a new fastest one in its place. So vectors always run along
//! a row of a small table, and no tensor is ever transposed.

use super::split_factors;
use crate::ir::selection::{Selection, select};
use crate::ir::{Graph, Index, Indices, Node, Op, Role};
use crate::passes::Derivation;
use checker::certificate::Rule;
use std::collections::BTreeMap;

/// `Σ basis · selector` over `class`: one direction of a factored table.
#[derive(Clone, Copy)]
struct Direction {
    class: Index,
    basis: Node,
    selector: Node,
}

/// The directions of which `factors` consist, in order.
fn directions(graph: &Graph, factors: &[Node]) -> Option<Vec<Direction>> {
    let direction = |&factor: &Node| {
        let Op::Sum(class, body) = graph[factor] else {
            return None;
        };
        let (&Op::Mul(a, b), Role::Source(_) | Role::Class(..)) = (&graph[body], graph.role(class))
        else {
            return None;
        };
        let is_basis = graph
            .free(a)
            .iter()
            .any(|index| matches!(graph.role(index), Role::Axis(_)));
        let (basis, selector) = if is_basis { (a, b) } else { (b, a) };
        Some(Direction {
            class,
            basis,
            selector,
        })
    };
    let mut found: Vec<Direction> = factors.iter().map(direction).collect::<Option<_>>()?;
    found.sort_by_key(|direction| graph.role(direction.class));
    Some(found)
}

fn selection(graph: &mut Graph, directions: &[Direction]) -> Node {
    let selectors: Vec<Node> = directions
        .iter()
        .map(|direction| direction.selector)
        .collect();
    select(graph, &selectors)
}

fn summed(graph: &mut Graph, index: Index, a: Node, b: Node) -> Node {
    let product = graph.node(Op::Mul(a, b));
    graph.node(Op::Sum(index, product))
}

/// Each coefficient is gathered into a tensor, and taken to the points direction by direction.
pub fn interpolations(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    kernel.bottom_up(graph, "interpolation by directions", |graph, _, node| {
        let Op::Sum(member, body) = graph[node] else {
            return None;
        };
        let (false, mut factors) = graph.factors(body, |_| true) else {
            return None;
        };
        let is_coefficient = |&factor: &Node| {
            !graph.is_constant(factor) && graph.free(factor) == Indices::of(member)
        };
        let coefficient = factors.swap_remove(factors.iter().position(is_coefficient)?);
        let directions = directions(graph, &factors).filter(|directions| !directions.is_empty())?;

        let selection = selection(graph, &directions);
        let mut tensor = summed(graph, member, selection, coefficient);
        for direction in &directions {
            tensor = summed(graph, direction.class, direction.basis, tensor);
        }
        let left: Vec<Index> = [member]
            .into_iter()
            .chain(directions.iter().map(|direction| direction.class))
            .collect();
        let right = left.iter().rev().copied().collect();
        Some((Rule::Nest { left, right }, tensor))
    })
}

/// A term of an integrand: what stands at each point, and its basis functions in each direction.
struct Term {
    scalar: Node,
    bases: Vec<Node>,
}

/// The sum of `terms` over the first directions, `axes`. Terms that agree in a direction share its contraction.
fn contracted(graph: &mut Graph, terms: Vec<&Term>, axes: &[Index]) -> Node {
    let Some((&axis, earlier)) = axes.split_last() else {
        return graph.add_all(terms.iter().map(|term| term.scalar));
    };
    let mut groups = BTreeMap::<Node, Vec<&Term>>::new();
    for term in terms {
        groups
            .entry(term.bases[earlier.len()])
            .or_default()
            .push(term);
    }
    let pairs: Vec<(Node, Node)> = groups
        .into_iter()
        .map(|(basis, terms)| (basis, contracted(graph, terms, earlier)))
        .collect();
    let body = graph.dot(pairs);
    graph.node(Op::Sum(axis, body))
}

/// The axes that `node` sums over, from the outside in, and what stands inside.
fn grid_sum(graph: &Graph, mut node: Node) -> (Vec<Index>, Node) {
    let mut axes = Vec::new();
    while let Op::Sum(axis, body) = graph[node]
        && graph.role(axis) == Role::Axis(axes.len() as u32)
    {
        axes.push(axis);
        node = body;
    }
    (axes, node)
}

fn integral(graph: &mut Graph, node: Node) -> Option<(Rule, Node)> {
    let ((axes, body), loops) = (grid_sum(graph, node), graph.free(node));
    let (mut terms, mut sides) = (Vec::new(), Vec::<Vec<Direction>>::new());
    for (negated, addend) in graph.addends(body, |node| !graph.free(node).common(loops).is_empty())
    {
        let (functions, scalar) = split_factors(graph, addend, loops);
        let directions = directions(graph, &functions)?;
        let along = |&axis: &Index| {
            let bases = directions.iter().map(|direction| direction.basis);
            let own: Vec<Node> = bases.filter(|&basis| graph.free(basis).has(axis)).collect();
            graph.mul_all(own)
        };
        let bases = axes.iter().map(along).collect();
        terms.push(Term {
            scalar: graph.signed(negated, scalar),
            bases,
        });
        let side = |index| {
            directions
                .iter()
                .copied()
                .filter(|direction| graph.free(direction.selector).has(index))
                .collect()
        };
        sides = graph.ordered(loops).into_iter().map(side).collect();
    }

    let mut tensor = contracted(graph, terms.iter().collect(), &axes);
    for side in sides.iter().rev() {
        let selection = selection(graph, side);
        // A matrix is scattered through two tables of offsets, which cannot add or negate.
        let is_permutation = side.len() == axes.len()
            && Selection::of(graph, selection)?
                .permutation(graph)
                .is_some();
        (sides.len() == 1 || is_permutation).then_some(())?;
        let product = graph.node(Op::Mul(selection, tensor));
        tensor = side.iter().rfold(product, |body, direction| {
            graph.node(Op::Sum(direction.class, body))
        });
    }
    let classes = sides.iter().flatten().map(|direction| direction.class);
    let left = axes.iter().copied().chain(classes.clone()).collect();
    let right = classes.chain(axes.iter().rev().copied()).collect();
    Some((Rule::Nest { left, right }, tensor))
}

/// Each integral is summed direction by direction, and scattered to the output. `None` if one cannot be.
pub fn integrals(graph: &mut Graph, kernel: &Derivation) -> Option<Derivation> {
    let mut is_complete = true;
    let kernel = kernel.bottom_up(graph, "integration by directions", |graph, _, node| {
        matches!(graph[node], Op::Sum(axis, _) if graph.role(axis) == Role::Axis(0))
            .then_some(())?;
        let found = integral(graph, node);
        is_complete &= found.is_some();
        found
    });
    is_complete.then_some(kernel)
}
