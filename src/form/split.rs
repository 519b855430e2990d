//! A scalar as a short sum of (cell factor) × (point factor), as far as the rounding rule allows.

use crate::algebra::linear::independence;
use crate::ir::rounding::{HIGHEST_POWER, Reaches};
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op};
use crate::settings::tuning::form::MOST_EXAMINED;
use crate::settings::tuning::form::{MOST_ATOMS, MOST_FIELD_TERMS, MOST_PARTS};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A field is safe to multiply out if its basis functions are at least this independent at the points.
const WELL_CONDITIONED: f64 = 0.03;

/// The weight and the basis function of each term of a coefficient.
pub type Field = Rc<[(Node, Node)]>;

/// What a factor of a point factor is.
#[derive(Clone, Debug, PartialEq)]
pub enum Atom {
    /// A polynomial in the input's tables, such as a weight.
    Constant,
    /// `Σ weight · basis`. It cancels if it can be small at every point while its weights are not.
    Field {
        terms: Field,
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
    reaches: Reaches,
}

/// Whether `node` is a polynomial in literals and the input's own tables.
pub fn is_source(graph: &Graph, node: Node) -> bool {
    graph.is_constant(node)
        && graph
            .loads(&[node])
            .all(|load| matches!(load.0, Array::Table(id) if !graph.is_derived(id)))
}

/// The weights and basis functions of a coefficient, written as a loop or written out.
fn field_terms(graph: &mut Graph, node: Node, point: Index) -> Option<Vec<(Node, Node)>> {
    let terms: Vec<(Node, Node)> = match graph[node] {
        Op::Sum(index, body) => {
            let (weight, basis) = graph.weighted_entry(body)?;
            let extent = graph.extent(index);
            let at = |value: usize| {
                let mut fix = Substitution::new(vec![(index, Affine::constant(value as i64))]);
                (fix.apply(graph, weight), fix.apply(graph, basis))
            };
            (0..extent).map(at).collect()
        }
        Op::Add(a, b)
            if graph
                .weighted_entry(a)
                .or(graph.weighted_entry(b))
                .is_some()
                && graph.depth(node) < MOST_FIELD_TERMS =>
        {
            let term =
                |(negated, term): (bool, Node)| graph.weighted_entry(term).filter(|_| !negated);
            graph
                .addends(node, |_| true)
                .into_iter()
                .map(term)
                .collect::<Option<_>>()?
        }
        _ => return None,
    };
    let distinct: BTreeSet<Node> = terms
        .iter()
        .flat_map(|&(weight, basis)| [weight, basis])
        .collect();
    let is_term = |&(weight, basis): &(Node, Node)| {
        !graph.free(weight).has(point) && graph.free(basis).has(point) && is_source(graph, basis)
    };
    (distinct.len() == 2 * terms.len() && terms.iter().all(is_term)).then_some(terms)
}

/// Whether the field can be small at every point while its data are not, on some facet. That of a derivative can,
/// and so can one with more basis functions than points. A basis that is no plain table is taken to.
fn cancels(graph: &Graph, terms: &[(Node, Node)], point: Index) -> bool {
    let is_plain = |basis: Node| {
        graph.free(basis) == Indices::of(point)
            && graph.runtimes_of(basis) == graph.runtimes_of(terms[0].1)
    };
    let columns = terms
        .iter()
        .map(|&(_, basis)| graph.entries(basis).filter(|_| is_plain(basis)));
    let Some(columns) = columns
        .collect::<Option<Vec<_>>>()
        .filter(|columns| columns.len() <= MOST_EXAMINED)
    else {
        return true;
    };
    let facets = columns[0].len() / graph.extent(point);
    (0..facets).any(|facet| {
        let on_facet = columns.iter().map(|column| {
            column[facet..]
                .iter()
                .copied()
                .step_by(facets)
                .collect::<Vec<f64>>()
        });
        independence(
            on_facet
                .filter(|column| column.iter().any(|&entry| entry != 0.0))
                .collect(),
        ) < WELL_CONDITIONED
    })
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
        [Part {
            cell: graph.constant(if negated { -1.0 } else { 1.0 }),
            atoms: vec![node],
        }]
        .into()
    }

    /// The worst of the atoms that cannot be multiplied out.
    pub fn obstacle<'a>(&self, parts: impl IntoIterator<Item = &'a Part>) -> Option<Atom> {
        let atoms: Vec<&Atom> = parts
            .into_iter()
            .flat_map(|part| &part.atoms)
            .map(|atom| &self.atoms[atom])
            .collect();
        [Atom::Opaque, Atom::Delicate]
            .into_iter()
            .find(|obstacle| atoms.contains(&obstacle))
    }

    pub fn cancelling(&self, part: &Part) -> usize {
        part.atoms
            .iter()
            .filter(|atom| {
                matches!(
                    self.atoms[atom],
                    Atom::Field { cancels: true, .. } | Atom::Delicate
                )
            })
            .count()
    }

    /// The atoms that are fields, each with its terms.
    pub fn fields<'a>(&'a self, atoms: &'a [Node]) -> impl Iterator<Item = (Node, &'a Field)> {
        atoms.iter().filter_map(|atom| match &self.atoms[atom] {
            Atom::Field { terms, .. } => Some((*atom, terms)),
            _ => None,
        })
    }

    /// Any sum of data can cancel, whatever its signs.
    fn may_cancel(&self, parts: &[Part]) -> bool {
        parts.len() > 1 || parts.iter().any(|part| self.cancelling(part) > 0)
    }

    /// Whether the cell factors of the two sides may be multiplied apart from their point factors.
    fn stays_in_range(&mut self, graph: &Graph, [left, right]: &[Rc<[Part]>; 2]) -> bool {
        left.iter()
            .flat_map(|x| right.iter().map(move |y| (x, y)))
            .all(|(x, y)| {
                let data = |part: &Part| {
                    part.atoms
                        .iter()
                        .copied()
                        .find(|&atom| !graph.is_constant(atom))
                };
                let factors: Vec<Node> = [x.cell, y.cell]
                    .into_iter()
                    .chain(data(x))
                    .chain(data(y))
                    .collect();
                let is_new = factors
                    .iter()
                    .filter(|&&factor| !graph.is_constant(factor))
                    .count()
                    > 2;
                !is_new
                    || !graph.rule.keeps_products()
                        && graph.may_regroup(&[x.cell, y.cell], &mut self.reaches)
            })
    }

    /// The sides that must stay whole, lest an exponential or a high power meet their data in a new order.
    fn beside_vast_factor(
        &mut self,
        graph: &Graph,
        operands: [Node; 2],
        sides: &[Rc<[Part]>; 2],
    ) -> [bool; 2] {
        let is_vast = operands
            .iter()
            .any(|&own| graph.is_vast(own, &mut self.reaches));
        let count = |part: &Part| {
            let factors = part.atoms.iter().chain([&part.cell]);
            factors.filter(|&&own| !graph.is_constant(own)).count()
        };
        let data = [0, 1].map(|side| sides[side].iter().map(count).max().unwrap_or(0));
        let most = if is_vast { 2 } else { HIGHEST_POWER };
        data.map(|own| own > 1 && data[0] + data[1] > most)
    }

    fn opened(&mut self, graph: &mut Graph, node: Node, point: Index) -> Result<Vec<Part>, Atom> {
        if !graph.free(node).has(point) {
            return Ok(vec![Part {
                cell: node,
                atoms: Vec::new(),
            }]);
        } else if !matches!(graph[node], Op::Mul(..) | Op::Neg(_)) && is_source(graph, node) {
            return Err(Atom::Constant);
        } else if let Some(terms) = field_terms(graph, node, point) {
            return Err(Atom::Field {
                cancels: cancels(graph, &terms, point),
                terms: terms.into(),
            });
        }
        let parts: Vec<Part> = match graph[node] {
            _ if graph.stays_whole(node) => return Err(Atom::Delicate),
            Op::Neg(a) => self
                .parts(graph, a, point)
                .iter()
                .map(|part| Part {
                    cell: graph.neg(part.cell),
                    ..part.clone()
                })
                .collect(),
            // Data must meet their divisor, whose reciprocal alone may overflow.
            Op::Div(a, b)
                if !graph.free(b).has(point) && !graph.is_constant(a) && !graph.is_constant(b) =>
            {
                return Err(Atom::Delicate);
            }
            Op::Div(a, b) if !graph.free(b).has(point) => self
                .parts(graph, a, point)
                .iter()
                .map(|part| Part {
                    cell: graph.node(Op::Div(part.cell, b)),
                    ..part.clone()
                })
                .collect(),
            Op::Add(..) if !graph.rule.is_ordinary() => return Err(Atom::Delicate),
            Op::Add(a, b) => {
                let parts = [a, b]
                    .map(|operand| self.parts(graph, operand, point))
                    .concat();
                let is_constant = |part: &Part| {
                    part.cell == parts[0].cell
                        && part
                            .atoms
                            .iter()
                            .all(|atom| self.atoms[atom] == Atom::Constant)
                };
                if parts.iter().all(is_constant)
                    && parts.iter().any(|part| part.atoms != parts[0].atoms)
                {
                    let products: Vec<Node> = parts
                        .iter()
                        .map(|part| graph.mul_all(part.atoms.iter().copied()))
                        .collect();
                    let sum = graph.add_all(products);
                    self.atoms.insert(sum, Atom::Constant);
                    return Ok(vec![Part {
                        cell: parts[0].cell,
                        atoms: vec![sum],
                    }]);
                }
                match self.obstacle(&parts) {
                    Some(obstacle) if parts.iter().any(|part| part.atoms != parts[0].atoms) => {
                        return Err(obstacle);
                    }
                    _ => parts,
                }
            }
            Op::Mul(a, b) => self.product(graph, [a, b], point),
            _ => return Err(Atom::Opaque),
        };
        let mut cells = BTreeMap::<Vec<Node>, Vec<Node>>::new();
        parts
            .into_iter()
            .for_each(|part| cells.entry(part.atoms).or_default().push(part.cell));
        if cells.len() > MOST_PARTS || cells.keys().any(|atoms| atoms.len() > MOST_ATOMS) {
            return Err(Atom::Opaque);
        }
        Ok(cells
            .into_iter()
            .map(|(atoms, cells)| Part {
                cell: graph.add_all(cells),
                atoms,
            })
            .collect())
    }

    fn product(&mut self, graph: &mut Graph, operands: [Node; 2], point: Index) -> Vec<Part> {
        let mut sides = operands.map(|operand| self.parts(graph, operand, point));
        let stays_whole = self.beside_vast_factor(graph, operands, &sides);
        for side in (0..2).filter(|&side| stays_whole[side]) {
            let obstacle = self.obstacle(sides[side].iter()).unwrap_or(Atom::Delicate);
            sides[side] = self.whole(graph, operands[side], obstacle);
        }
        if !self.stays_in_range(graph, &sides) {
            let is_mixed = |parts: &[Part]| {
                parts
                    .iter()
                    .any(|part| !graph.is_constant(part.cell) && !part.atoms.is_empty())
            };
            for side in (0..2)
                .filter(|&side| is_mixed(&sides[side]))
                .collect::<Vec<_>>()
            {
                let obstacle = self.obstacle(sides[side].iter()).unwrap_or(Atom::Delicate);
                sides[side] = self.whole(graph, operands[side], obstacle);
            }
        }
        let both_cancel = sides
            .iter()
            .all(|parts| self.may_cancel(parts))
            .then_some(Atom::Delicate);
        if let Some(obstacle) = self
            .obstacle(sides.iter().flat_map(|parts| parts.iter()))
            .or(both_cancel)
        {
            for (parts, operand) in sides
                .iter_mut()
                .zip(operands)
                .filter(|side| side.0.len() > 1)
            {
                *parts = self.whole(graph, operand, obstacle.clone());
            }
        }
        let times = |(x, y): (&Part, &Part)| {
            let mut atoms = [&x.atoms[..], &y.atoms].concat();
            atoms.sort_unstable();
            Part {
                cell: graph.mul(x.cell, y.cell),
                atoms,
            }
        };
        sides[0]
            .iter()
            .flat_map(|x| sides[1].iter().map(move |y| (x, y)))
            .map(times)
            .collect()
    }
}
