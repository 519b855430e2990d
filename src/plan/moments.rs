//! Pre-evaluation of one sum over points: coefficients are multiplied out, and the sum moves onto the constants.

use super::split::{Atom, Splitter};
use crate::certificate::{Equation, Rule};
use crate::ir::transform::split_sum;
use crate::ir::{Graph, Index, Node, Op};
use crate::rewrite::unroll::each_value;
use std::collections::BTreeMap;
use std::rc::Rc;

type Field = Rc<[(Node, Node)]>;

/// `Σq point factor · basis`, on its way to `Σ γ · table`.
pub struct Moment {
    pub sum: Node,
    /// Each γ with the definition of its table.
    pub terms: Vec<(Node, Node)>,
    /// The equations of the three steps, in order.
    pub steps: [Vec<Equation>; 3],
}

fn fields<'a>(splitter: &'a Splitter, atoms: &'a [Node]) -> impl Iterator<Item = (Node, &'a Field)> {
    atoms.iter().filter_map(|atom| {
        if let Atom::Field { terms, .. } = &splitter.atoms[atom] { Some((*atom, terms)) } else { None }
    })
}

/// ι, by combinations with repetition among the fields that share a basis, and the operations for all γ.
pub fn growth(splitter: &Splitter, atoms: &[Node]) -> (u64, u64) {
    let (mut repeats, mut iota, mut operations) = (BTreeMap::<Vec<Node>, u64>::new(), 1u64, 0u64);
    for (number, (_, terms)) in fields(splitter, atoms).enumerate() {
        let (size, count) = (terms.len() as u64, repeats.entry(terms.iter().map(|term| term.1).collect()).or_default());
        *count += 1;
        let products = iota.saturating_mul(size);
        iota = iota.saturating_mul(size + *count - 1) / *count;
        if number > 0 {
            operations = operations.saturating_add(products.saturating_mul(2).saturating_sub(iota));
        }
    }
    (iota, operations)
}

pub fn has_fields(splitter: &Splitter, atoms: &[Node]) -> bool {
    fields(splitter, atoms).next().is_some()
}

/// The product of the fields, as γ for each product of basis functions.
fn multiplied_out(graph: &mut Graph, fields: &[(Node, &Field)]) -> BTreeMap<Vec<Node>, Node> {
    fields.iter().fold(BTreeMap::from([(Vec::new(), graph.constant(1.0))]), |product, (_, terms)| {
        let mut pairs = BTreeMap::<Vec<Node>, Vec<(Node, Node)>>::new();
        for (bases, gamma) in product {
            for &(weight, basis) in terms.iter() {
                let mut bases = bases.clone();
                bases.insert(bases.partition_point(|&other| other < basis), basis);
                pairs.entry(bases).or_default().push((gamma, weight));
            }
        }
        pairs.into_iter().map(|(bases, pairs)| (bases, graph.dot(pairs))).collect()
    })
}

impl Moment {
    pub fn new(graph: &mut Graph, splitter: &Splitter, point: Index, atoms: &[Node], basis: Node) -> Moment {
        let fields: Vec<_> = fields(splitter, atoms).collect();
        let weight = graph.mul_all(atoms.iter().copied().filter(|atom| splitter.atoms[atom] == Atom::Constant));
        let (constant, one) = (graph.mul(weight, basis), graph.constant(1.0));
        let ([mut inside, mut unrolled], mut steps) = ([constant; 2], <[Vec<Equation>; 3]>::default());
        for &(field, _) in &fields {
            // The factor 1 makes this use of the field a node of its own, so other uses stay loops.
            let (mut private, mut total) = (field, field);
            if let Op::Sum(index, body) = graph[field] {
                let (body, pieces) = (graph.node(Op::Mul(one, body)), each_value(graph, index));
                let sum = graph.node(Op::Sum(index, body));
                (private, total) = (graph.node(Op::Mul(one, field)), split_sum(graph, sum, &pieces).unwrap_or(sum));
                steps[0].push(Equation { rule: Rule::Linearity { sums: vec![field, sum] }, left: private, right: sum });
                steps[1].push(Equation { rule: Rule::SplitSum { pieces }, left: sum, right: total });
            }
            (inside, unrolled) = (graph.node(Op::Mul(private, inside)), graph.node(Op::Mul(total, unrolled)));
        }
        let products = multiplied_out(graph, &fields);
        let term = |(bases, gamma): (Vec<Node>, Node)| {
            let body = graph.mul_all(bases.into_iter().chain([weight, basis]));
            (gamma, graph.node(Op::Sum(point, body)))
        };
        let terms: Vec<(Node, Node)> = products.into_iter().map(term).collect();
        let (left, right) = (graph.node(Op::Sum(point, unrolled)), graph.dot(terms.iter().copied()));
        let sums = terms.iter().map(|term| term.1).chain([left]).collect();
        steps[2].push(Equation { rule: Rule::Linearity { sums }, left, right });
        Moment { sum: graph.node(Op::Sum(point, inside)), terms, steps }
    }
}
