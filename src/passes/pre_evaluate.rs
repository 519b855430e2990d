//! Pre-evaluation, the paper's Algorithm 2: coefficients are multiplied out, and the sum over points moves onto
//! the constants, where it is done once and for all.
//!
//! ```text
//! g · Σq W[q] · (Σk w[k]·T[q,k]) · T[q,i]   ⟶   g · (w[0]·R₀[i] + w[1]·R₁[i] + …),   Rₖ[i] = Σq W[q]·T[q,k]·T[q,i]
//! ```

use super::stages::{Contribution, Route, Stage};
use super::tables::Tables;
use super::unroll::each_value;
use crate::form::Group;
use crate::form::split::{Atom, Field, Splitter};
use crate::ir::transform::split_sum;
use crate::ir::{Graph, Index, Node, Op};
use checker::certificate::{Equation, Rule};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The route of each sum, by its index, its point factor and its basis. Blocks share them.
#[derive(Default)]
pub struct Moments(FxHashMap<(Index, Vec<Node>, Node), Rc<Route>>);

pub struct PreEvaluator<'a> {
    pub splitter: &'a Splitter,
    pub tables: &'a mut Tables,
    pub moments: &'a mut Moments,
}

impl PreEvaluator<'_> {
    pub fn pre_evaluate(
        &mut self,
        graph: &mut Graph,
        point: Option<Index>,
        groups: &[Group],
    ) -> Contribution {
        let Some(point) = point else {
            return super::hoist::hoist(graph, None, groups, Some(self.tables));
        };
        let mut contribution = Contribution::default();
        for group in groups {
            // Where only the coefficients vary with the points, their moment is a scalar, and the basis stays outside.
            let basis = group.basis(graph);
            let is_inside =
                graph.free(basis).has(point) || self.splitter.fields(&group.atoms).next().is_none();
            let outside = (!is_inside).then_some(basis);
            contribution
                .routes
                .extend(outside.and_then(|basis| self.tables.route(graph, basis)));

            let key = (
                point,
                group.atoms.clone(),
                if is_inside {
                    basis
                } else {
                    graph.constant(1.0)
                },
            );
            let route = match self.moments.0.get(&key) {
                Some(known) => known.clone(),
                None => Rc::new(self.moment(graph, point, &key.1, key.2)),
            };
            contribution.push_summed(graph, group, route.start, outside);
            contribution.routes.push(route.clone());
            self.moments.0.insert(key, route);
        }
        contribution
    }

    /// From `Σq atoms · basis` to `Σ γ · table`.
    fn moment(&mut self, graph: &mut Graph, point: Index, atoms: &[Node], basis: Node) -> Route {
        let fields: Vec<_> = self.splitter.fields(atoms).collect();
        let weight = graph.mul_all(
            atoms
                .iter()
                .copied()
                .filter(|atom| self.splitter.atoms[atom] == Atom::Constant),
        );
        let mut route = Route::default();

        // Each coefficient is written out.
        let [mut looped, mut unrolled] = [graph.mul(weight, basis); 2];
        for &(field, _) in &fields {
            let (private, total) = unroll_field(graph, field, &mut route);
            looped = graph.node(Op::Mul(private, looped));
            unrolled = graph.node(Op::Mul(total, unrolled));
        }
        route.start = graph.node(Op::Sum(point, looped));

        // The products of their weights, γ, leave the sum.
        let products = multiplied_out(graph, &fields);
        let term = |(bases, gamma): (Vec<Node>, Node)| {
            let body = graph.mul_all(bases.into_iter().chain([weight, basis]));
            (gamma, graph.node(Op::Sum(point, body)))
        };
        let terms: Vec<(Node, Node)> = products.into_iter().map(term).collect();
        let (left, right) = (
            graph.node(Op::Sum(point, unrolled)),
            graph.dot(terms.iter().copied()),
        );
        let sums = terms
            .iter()
            .map(|&(_, definition)| definition)
            .chain([left])
            .collect();
        route.equations.push((
            Stage::ReductionMotion,
            Equation {
                rule: Rule::Linearity { sums },
                left,
                right,
            },
        ));

        // What is left of the sum is constant.
        let mut products = Vec::new();
        for (gamma, definition) in terms {
            let read = self.tables.read(graph, definition);
            route
                .roundings
                .push((Stage::PreEvaluation, (definition, read)));
            products.push((gamma, read));
        }
        Route {
            end: graph.dot(products),
            ..route
        }
    }
}

/// A use of `field` that is a node of its own, so that its other uses stay loops, and that use written out.
fn unroll_field(graph: &mut Graph, field: Node, route: &mut Route) -> (Node, Node) {
    let Op::Sum(index, body) = graph[field] else {
        return (field, field);
    };
    let one = graph.constant(1.0);
    let [private, body] = [field, body].map(|node| graph.node(Op::Mul(one, node)));
    let (sum, pieces) = (graph.node(Op::Sum(index, body)), each_value(graph, index));
    let total = split_sum(graph, sum, &pieces).unwrap_or(sum);
    route.equations.extend([
        (
            Stage::CoefficientIsolation,
            Equation {
                rule: Rule::Linearity {
                    sums: vec![field, sum],
                },
                left: private,
                right: sum,
            },
        ),
        (
            Stage::CoefficientUnrolling,
            Equation {
                rule: Rule::SplitSum { pieces },
                left: sum,
                right: total,
            },
        ),
    ]);
    (private, total)
}

/// The product of the fields, as γ for each product of basis functions.
fn multiplied_out(graph: &mut Graph, fields: &[(Node, &Field)]) -> BTreeMap<Vec<Node>, Node> {
    fields.iter().fold(
        BTreeMap::from([(Vec::new(), graph.constant(1.0))]),
        |product, (_, terms)| {
            let mut pairs = BTreeMap::<Vec<Node>, Vec<(Node, Node)>>::new();
            for (bases, gamma) in product {
                for &(weight, basis) in terms.iter() {
                    let mut bases = bases.clone();
                    bases.insert(bases.partition_point(|&other| other < basis), basis);
                    pairs.entry(bases).or_default().push((gamma, weight));
                }
            }
            pairs
                .into_iter()
                .map(|(bases, pairs)| (bases, graph.dot(pairs)))
                .collect()
        },
    )
}
