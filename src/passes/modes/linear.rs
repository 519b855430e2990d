//! Terms that are linear in their fields: the sum over points becomes a sum over modes.
//!
//! The proof takes the term apart, so that the constant `Σq W · T · T'` stands alone and can be replaced by
//! `Σr D · D'`. It then puts the term together again, as the input had it.

use super::basis::{Field, Modes};
use super::summed;
use crate::form::terms::Term;
use crate::ir::{Array, Graph, Index, Indices, Node, Op};
use crate::passes::Derivation;
use checker::certificate::{Equation, Rule};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

type Fields = BTreeMap<Node, Field>;

/// What each product in a scalar has that varies with the points.
#[derive(Clone, Copy, Default, PartialEq)]
struct Content {
    has_field: bool,
    weight: Option<Node>,
}

/// The nodes of `scalar` that vary with the points, down to its fields.
fn varying(graph: &Graph, scalar: Node, point: Index) -> Vec<Node> {
    let varies = move |node: &Node| graph.free(*node).has(point);
    let operands = |node: Node| {
        let is_leaf = matches!(graph[node], Op::Sum(..));
        graph[node]
            .operands()
            .filter(move |_| !is_leaf)
            .filter(varies)
    };
    let top = Vec::from_iter(Some(scalar).filter(varies));
    graph.reach(&top, operands)
}

/// If `scalar` is linear in `fields` and varies in no other way, but for one weight: that weight.
pub fn weight_of(
    graph: &Graph,
    scalar: Node,
    point: Index,
    fields: &Fields,
) -> Option<Option<Node>> {
    let mut contents = FxHashMap::<Node, Content>::default();
    for node in varying(graph, scalar, point) {
        let of = |operand: Node| contents.get(&operand).copied().unwrap_or_default();
        let content = match &graph[node] {
            _ if graph.free(node) != Indices::of(point) => return None,
            Op::Sum(..) if fields.contains_key(&node) => Content {
                has_field: true,
                weight: None,
            },
            Op::Load(Array::Table(_), at) if at.terms().len() == 1 => Content {
                has_field: false,
                weight: Some(node),
            },
            &Op::Neg(a) => of(a),
            &Op::Add(a, b) if of(a) == of(b) => of(a),
            &Op::Mul(a, b) => {
                let (a, b) = (of(a), of(b));
                let repeats = a.has_field && b.has_field || a.weight.and(b.weight).is_some();
                (!repeats).then_some(Content {
                    has_field: a.has_field || b.has_field,
                    weight: a.weight.or(b.weight),
                })?
            }
            _ => return None,
        };
        contents.insert(node, content);
    }
    let content = contents.get(&scalar)?;
    content.has_field.then_some(content.weight)
}

fn fields_in(graph: &Graph, scalar: Node, modes: &Modes) -> Vec<(Node, Field)> {
    let field = |node: Node| Some((node, *modes.fields.get(&node)?));
    let nodes = varying(graph, scalar, modes.point);
    nodes.into_iter().filter_map(field).collect()
}

pub fn is_reducible(graph: &Graph, modes: &Modes, term: &Term) -> bool {
    let integrates = |(_, field): (Node, Field)| modes.integrates([field.read, term.test]);
    // The proof takes every sum sign over a field's members off, so no cell factor may have one.
    let hides_sum =
        |node: Node| matches!(graph[node], Op::Sum(..)) && !graph.free(node).has(modes.point);
    weight_of(graph, term.scalar, modes.point, &modes.fields) == Some(modes.weight)
        && !graph.below(&[term.scalar]).into_iter().any(hides_sum)
        && fields_in(graph, term.scalar, modes)
            .into_iter()
            .all(integrates)
}

/// `scalar` with what `image` gives for each field, and perhaps without its weight.
fn with_fields(
    graph: &mut Graph,
    modes: &Modes,
    scalar: Node,
    keeps_weight: bool,
    mut image: impl FnMut(&mut Graph, Node, Field) -> Node,
) -> Node {
    let mut new = FxHashMap::<Node, Node>::default();
    for node in varying(graph, scalar, modes.point) {
        let of = |operand: Node| new.get(&operand).copied().unwrap_or(operand);
        let result = match graph[node] {
            Op::Sum(..) => image(graph, node, modes.fields[&node]),
            Op::Neg(a) => graph.neg(of(a)),
            Op::Add(a, b) => graph.add(of(a), of(b)),
            Op::Mul(a, b) => graph.mul(of(a), of(b)),
            _ if keeps_weight => node,
            _ => graph.constant(1.0),
        };
        new.insert(node, result);
    }
    new[&scalar]
}

/// The linear terms of one integral.
pub struct Part {
    terms: Vec<Term>,
    /// For each index of members, the sum over points with only the fields that it counts.
    sums: Vec<(Index, Node)>,
}

/// `cell · Σk data[k] · Σq W · T[q,k] · test`
struct Moment {
    cell: Node,
    field: Field,
    test: Node,
}

impl Part {
    pub fn new(graph: &mut Graph, modes: &Modes, terms: Vec<Term>) -> Part {
        let fields = terms
            .iter()
            .flat_map(|term| fields_in(graph, term.scalar, modes));
        let members: BTreeSet<Index> = fields.map(|(_, field)| field.member).collect();
        let sum = |member: Index| {
            let own = |graph: &mut Graph, node: Node, field: Field| match field.member == member {
                true => node,
                false => graph.constant(0.0),
            };
            let restricted = |term: &Term| Term {
                scalar: with_fields(graph, modes, term.scalar, true, own),
                ..*term
            };
            let terms: Vec<Term> = terms.iter().map(restricted).collect();
            (member, summed(graph, modes.point, &terms))
        };
        let sums = members.into_iter().map(sum).collect();
        Part { terms, sums }
    }

    pub fn sums(&self) -> Vec<Node> {
        self.sums.iter().map(|&(_, sum)| sum).collect()
    }

    fn moments(&self, graph: &mut Graph, modes: &Modes, member: Index) -> Vec<Moment> {
        let mut moments = Vec::new();
        for &Term { scalar, test, .. } in &self.terms {
            let fields = fields_in(graph, scalar, modes).into_iter();
            for (chosen, field) in fields.filter(|(_, field)| field.member == member) {
                let unit = |graph: &mut Graph, node, _| graph.constant(f64::from(node == chosen));
                let cell = with_fields(graph, modes, scalar, false, unit);
                moments.push(Moment { cell, field, test });
            }
        }
        moments
    }

    /// The terms summed over modes, with the fields that `member` counts, or else with all.
    fn over_modes(&self, graph: &mut Graph, modes: &Modes, member: Option<Index>) -> Node {
        let amplitudes = |graph: &mut Graph, _, field: Field| match member
            .is_none_or(|member| member == field.member)
        {
            true => modes.amplitudes(graph, field),
            false => graph.constant(0.0),
        };
        let in_modes = |term: &Term| Term {
            scalar: with_fields(graph, modes, term.scalar, false, amplitudes),
            test: modes.coordinates(graph, term.test, modes.source),
            ..*term
        };
        let terms: Vec<Term> = self.terms.iter().map(in_modes).collect();
        summed(graph, modes.source, &terms)
    }
}

impl Moment {
    /// The constant, as defined and as derived.
    fn constants(&self, graph: &mut Graph, modes: &Modes) -> [Node; 2] {
        let reads = [self.field.read, self.test];
        let defined = graph.mul_all(modes.weight.into_iter().chain(reads));
        let [a, b] = reads.map(|read| modes.coordinates(graph, read, modes.source));
        let derived = graph.node(Op::Mul(a, b));
        [(modes.point, defined), (modes.source, derived)]
            .map(|(index, body)| graph.node(Op::Sum(index, body)))
    }

    fn around(&self, graph: &mut Graph, constant: Node) -> (Node, Node) {
        let product = graph.node(Op::Mul(self.field.data, constant));
        (self.cell, graph.node(Op::Sum(self.field.member, product)))
    }
}

fn exchanged([outer, inner]: [Index; 2], left: Node, right: Node) -> Equation {
    let rule = Rule::Nest {
        left: vec![outer, inner],
        right: vec![inner, outer],
    };
    Equation { rule, left, right }
}

pub fn reduce(graph: &mut Graph, kernel: &Derivation, modes: &Modes, parts: &[Part]) -> Derivation {
    let (mut apart, mut constants, mut together, mut merged) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for part in parts {
        let mut sums = Vec::new();
        for &(member, sum) in &part.sums {
            let (mut before, mut after) = (Vec::new(), Vec::new());
            for moment in part.moments(graph, modes, member) {
                let [defined, derived] = moment.constants(graph, modes);
                constants.push((defined, derived));
                before.push(moment.around(graph, defined));
                after.push(moment.around(graph, derived));
            }
            let [before, after] = [before, after].map(|products| graph.dot(products));
            let over_modes = part.over_modes(graph, modes, Some(member));
            apart.push(exchanged([modes.point, member], sum, before));
            together.push(exchanged([member, modes.source], after, over_modes));
            sums.push(over_modes);
        }
        let (left, right) = (
            graph.total(sums.clone()),
            part.over_modes(graph, modes, None),
        );
        sums.push(right);
        let rule = Rule::Linearity { sums };
        merged.push(Equation { rule, left, right });
    }
    kernel
        .replace(graph, "isolation of moments", apart)
        .round(graph, "moments by modes", constants)
        .replace(graph, "summation over modes", together)
        .replace(graph, "sum merging", merged)
}
