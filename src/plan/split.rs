//! A scalar as a short sum of (cell factor) × (point factor), as far as the rounding rule allows.

use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Index, Node, Op};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

const PART_LIMIT: usize = 32;
const DEGREE_LIMIT: usize = 12;
/// The most terms of a coefficient that is written out.
const FIELD_LIMIT: u32 = 256;

/// What a factor of a point factor is.
#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// A polynomial in the input's tables, such as a weight.
    Constant,
    /// `Σ weight · basis`. It cancels if its basis sums to zero, as that of a derivative does.
    Field {
        terms: Rc<[(Node, Node)]>,
        cancels: bool,
    },
    /// It could be multiplied out, but that would lose digits.
    Delicate,
    Opaque,
}

/// The point factor is the product of `atoms`, which are sorted.
#[derive(Clone, Debug)]
pub struct Part {
    pub cell: Node,
    pub atoms: Vec<Node>,
}

#[derive(Default)]
pub struct Splitter {
    done: FxHashMap<(Node, Index), Rc<[Part]>>,
    pub atoms: FxHashMap<Node, Atom>,
}

/// Whether `node` is a polynomial in literals and the input's own tables.
pub fn is_source(graph: &Graph, node: Node) -> bool {
    graph.is_constant(node)
        && graph.loads(&[node]).all(|load| matches!(load.0, Array::Table(id) if !graph.tables[id as usize].derived))
}

/// The weights and basis functions of a coefficient, written as a loop or written out.
fn field_terms(graph: &mut Graph, node: Node, point: Index) -> Option<Vec<(Node, Node)>> {
    let terms: Vec<(Node, Node)> = match graph[node] {
        Op::Sum(index, body) => {
            let ((weight, basis), extent) = (graph.weighted_entry(body)?, graph.extent(index));
            let at = |value: usize| {
                let mut fix = Substitution::new(vec![(index, Affine::constant(value as i64))]);
                (fix.apply(graph, weight), fix.apply(graph, basis))
            };
            (0..extent).map(at).collect()
        }
        Op::Add(a, b)
            if graph.weighted_entry(a).or(graph.weighted_entry(b)).is_some() && graph.depth(node) < FIELD_LIMIT =>
        {
            let term = |(negated, term): (bool, Node)| graph.weighted_entry(term).filter(|_| !negated);
            graph.addends(node, |_| true).into_iter().map(term).collect::<Option<_>>()?
        }
        _ => return None,
    };
    let distinct: BTreeSet<Node> = terms.iter().flat_map(|&(weight, basis)| [weight, basis]).collect();
    let is_term = |&(weight, basis): &(Node, Node)| {
        !graph.free(weight).has(point) && graph.free(basis).has(point) && is_source(graph, basis)
    };
    (distinct.len() == 2 * terms.len() && terms.iter().all(is_term)).then_some(terms)
}

/// Whether the basis functions nearly sum to zero, so that a large mean cancels in the field.
/// A basis that is no plain table is taken to.
fn cancels(graph: &Graph, terms: &[(Node, Node)]) -> bool {
    let Some(columns) = terms.iter().map(|term| graph.entries(term.1)).collect::<Option<Vec<_>>>() else { return true };
    let rows = 0..columns.iter().map(Vec::len).min().unwrap_or(0);
    let sums: f64 = rows.map(|row| columns.iter().map(|column| column[row]).sum::<f64>().abs()).sum();
    sums <= 1e-4 * columns.iter().flatten().map(|entry| entry.abs()).sum::<f64>()
}

impl Splitter {
    pub fn parts(&mut self, graph: &mut Graph, node: Node, point: Index) -> Rc<[Part]> {
        if let Some(known) = self.done.get(&(node, point)) {
            return known.clone();
        }
        let parts: Rc<[Part]> = match self.opened(graph, node, point) {
            Ok(parts) => parts.into(),
            Err(atom) => self.whole(graph, node, atom),
        };
        self.done.insert((node, point), parts.clone());
        parts
    }

    fn whole(&mut self, graph: &mut Graph, node: Node, atom: Atom) -> Rc<[Part]> {
        let (negated, node) = graph.unsigned(node);
        self.atoms.insert(node, atom);
        [Part { cell: graph.constant(if negated { -1.0 } else { 1.0 }), atoms: vec![node] }].into()
    }

    /// The worst of the atoms that cannot be multiplied out.
    pub fn obstacle<'a>(&self, parts: impl IntoIterator<Item = &'a Part>) -> Option<Atom> {
        let atoms: Vec<&Atom> = parts.into_iter().flat_map(|part| &part.atoms).map(|atom| &self.atoms[atom]).collect();
        [Atom::Opaque, Atom::Delicate].into_iter().find(|obstacle| atoms.contains(&obstacle))
    }

    pub fn cancelling(&self, part: &Part) -> usize {
        part.atoms
            .iter()
            .filter(|atom| matches!(self.atoms[atom], Atom::Field { cancels: true, .. } | Atom::Delicate))
            .count()
    }

    /// A sum of several parts may cancel, whatever its atoms are, unless it only adds plain values.
    fn may_cancel(&self, graph: &Graph, parts: &[Part]) -> bool {
        let is_positive = |part: &Part| graph.value(part.cell).is_some_and(|value| value > 0.0);
        parts.iter().any(|part| self.cancelling(part) > 0) || parts.len() > 1 && !parts.iter().all(is_positive)
    }

    fn opened(&mut self, graph: &mut Graph, node: Node, point: Index) -> Result<Vec<Part>, Atom> {
        if !graph.free(node).has(point) {
            return Ok(vec![Part { cell: node, atoms: Vec::new() }]);
        } else if !matches!(graph[node], Op::Mul(..) | Op::Neg(_)) && is_source(graph, node) {
            return Err(Atom::Constant);
        } else if let Some(terms) = field_terms(graph, node, point) {
            return Err(Atom::Field { cancels: cancels(graph, &terms), terms: terms.into() });
        }
        let parts: Vec<Part> = match graph[node] {
            _ if graph.is_raw_difference(node) => return Err(Atom::Delicate),
            Op::Neg(a) => self
                .parts(graph, a, point)
                .iter()
                .map(|part| Part { cell: graph.neg(part.cell), ..part.clone() })
                .collect(),
            Op::Div(a, b) if !graph.free(b).has(point) => self
                .parts(graph, a, point)
                .iter()
                .map(|part| Part { cell: graph.node(Op::Div(part.cell, b)), ..part.clone() })
                .collect(),
            Op::Add(a, b) => {
                let parts = [a, b].map(|operand| self.parts(graph, operand, point)).concat();
                let is_constant = |part: &Part| {
                    part.cell == parts[0].cell && part.atoms.iter().all(|atom| self.atoms[atom] == Atom::Constant)
                };
                if parts.iter().all(is_constant) && parts.iter().any(|part| part.atoms != parts[0].atoms) {
                    let products: Vec<Node> =
                        parts.iter().map(|part| graph.mul_all(part.atoms.iter().copied())).collect();
                    let sum = graph.add_all(products);
                    self.atoms.insert(sum, Atom::Constant);
                    return Ok(vec![Part { cell: parts[0].cell, atoms: vec![sum] }]);
                }
                match self.obstacle(&parts) {
                    Some(obstacle) if parts.iter().any(|part| part.atoms != parts[0].atoms) => return Err(obstacle),
                    _ => parts,
                }
            }
            Op::Mul(a, b) => self.product(graph, [a, b], point),
            _ => return Err(Atom::Opaque),
        };
        let mut cells = BTreeMap::<Vec<Node>, Vec<Node>>::new();
        parts.into_iter().for_each(|part| cells.entry(part.atoms).or_default().push(part.cell));
        if cells.len() > PART_LIMIT || cells.keys().any(|atoms| atoms.len() > DEGREE_LIMIT) {
            return Err(Atom::Opaque);
        }
        Ok(cells.into_iter().map(|(atoms, cells)| Part { cell: graph.add_all(cells), atoms }).collect())
    }

    fn product(&mut self, graph: &mut Graph, operands: [Node; 2], point: Index) -> Vec<Part> {
        let mut sides = operands.map(|operand| self.parts(graph, operand, point));
        let both_cancel = sides.iter().all(|parts| self.may_cancel(graph, parts)).then_some(Atom::Delicate);
        if let Some(obstacle) = self.obstacle(sides.iter().flat_map(|parts| parts.iter())).or(both_cancel) {
            for (parts, operand) in sides.iter_mut().zip(operands).filter(|side| side.0.len() > 1) {
                *parts = self.whole(graph, operand, obstacle.clone());
            }
        }
        let times = |(x, y): (&Part, &Part)| {
            let mut atoms = [&x.atoms[..], &y.atoms].concat();
            atoms.sort_unstable();
            Part { cell: graph.mul(x.cell, y.cell), atoms }
        };
        sides[0].iter().flat_map(|x| sides[1].iter().map(move |y| (x, y))).map(times).collect()
    }
}
