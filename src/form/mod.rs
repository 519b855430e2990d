//! A kernel taken apart into blocks, integrals, terms and monomials.

pub mod split;
pub mod terms;

use crate::ir::fingerprint::{Fingerprints, Print};
use crate::ir::{Array, Graph, Index, Indices, Node, Op, Role, Store, roots};
use crate::settings::tuning::form::SHALLOW;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use split::{Atom, Part, Splitter, is_source};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use terms::{Expansion, Term};

/// A part of one term.
pub struct Piece {
    pub term: usize,
    pub part: Part,
    pub monomial: usize,
}

/// All that a block sums over one index of points, or all that it does not sum.
pub struct Integral {
    pub point: Option<Index>,
    /// A linear combination of `sums`.
    pub node: Node,
    pub sums: Vec<Node>,
    pub terms: Rc<[Term]>,
    /// The terms with Strategy 1 applied, if it applies anywhere.
    pub hoisted_terms: Option<Rc<[Term]>>,
    pub pieces: Vec<Piece>,
}

pub struct Block {
    pub store: Store,
    pub integrals: Vec<Integral>,
}

/// A cell factor, and the products of basis functions that it multiplies in one block.
pub struct Group {
    pub block: usize,
    pub cell: Node,
    pub atoms: Vec<Node>,
    pub symbols: Vec<(Node, Node)>,
}

pub struct Monomial {
    pub point: Option<Index>,
    /// Why it has no pre-evaluated form.
    pub obstacle: Option<Atom>,
    pub stable: bool,
    /// Whether its symbols are all constant, so that their products can be tables.
    pub has_constant_basis: bool,
    pub groups: Vec<Group>,
}

pub struct Form {
    pub blocks: Vec<Block>,
    pub monomials: Vec<Monomial>,
    pub splitter: Splitter,
}

/// `scale · sum`, where `sum` is `Σ body` over `point`.
struct ScaledSum {
    point: Index,
    scale: Node,
    sum: Node,
    body: Node,
}

/// A sum that also leads to an edge must stay as it is, and so counts as a symbol.
fn scaled_sum(graph: &mut Graph, node: Node, frozen: &FxHashSet<Node>) -> Option<ScaledSum> {
    let (negated, factors) =
        graph.factors(node, |inner| !graph.free(inner).is_empty() || inner == node);
    let as_sum = |&factor: &Node| match graph[factor] {
        Op::Sum(point, body)
            if graph.role(point) == Role::Point && graph.free(factor) == graph.free(node) =>
        {
            (!frozen.contains(&factor)).then_some((point, factor, body))
        }
        _ => None,
    };
    let [(point, sum, body)] = factors.iter().filter_map(as_sum).collect::<Vec<_>>()[..] else {
        return None;
    };
    let scale = graph.mul_all(factors.into_iter().filter(|&factor| factor != sum));
    Some(ScaledSum {
        point,
        scale: graph.signed(negated, scale),
        sum,
        body,
    })
}

/// The addends of a block that share one index of points.
#[derive(Default)]
struct Addends {
    nodes: Vec<Node>,
    sums: Vec<Node>,
    integrands: Vec<Node>,
}

fn addends_by_point(
    graph: &mut Graph,
    value: Node,
    frozen: &FxHashSet<Node>,
) -> BTreeMap<Option<Index>, Addends> {
    let mut has_sum = FxHashSet::default();
    for node in graph.below(&[value]) {
        let is_sum = matches!(graph[node], Op::Sum(index, _) if graph.role(index) == Role::Point);
        if is_sum
            || graph[node]
                .operands()
                .any(|operand| has_sum.contains(&operand))
        {
            has_sum.insert(node);
        }
    }
    let uses = graph.uses(&[value]);
    let mut found = BTreeMap::<Option<Index>, Addends>::new();
    for (negated, addend) in
        graph.addends(value, |node| has_sum.contains(&node) && uses[&node] == 1)
    {
        let addend = graph.signed(negated, addend);
        let summed = scaled_sum(graph, addend, frozen);
        let own = found
            .entry(summed.as_ref().map(|summed| summed.point))
            .or_default();
        own.nodes.push(addend);
        own.sums.extend(summed.as_ref().map(|summed| summed.sum));
        own.integrands
            .push(summed.map_or(addend, |summed| graph.mul(summed.scale, summed.body)));
    }
    found
}

impl Integral {
    fn new(
        graph: &mut Graph,
        point: Option<Index>,
        addends: Addends,
        expansion: &mut Expansion,
        splitter: &mut Splitter,
    ) -> Integral {
        let node = graph.add_all(addends.nodes);
        let body = graph.add_all(addends.integrands);
        let terms = expansion.terms(graph, body);
        let mut pieces = Vec::new();
        for (term, Term { scalar, .. }) in terms.iter().enumerate() {
            let whole = || {
                [Part {
                    cell: *scalar,
                    atoms: Vec::new(),
                }]
                .into()
            };
            let parts: Rc<[Part]> =
                point.map_or_else(whole, |point| splitter.parts(graph, *scalar, point));
            pieces.extend(parts.iter().map(|part| Piece {
                term,
                part: part.clone(),
                monomial: 0,
            }));
        }
        Integral {
            point,
            node,
            sums: addends.sums,
            hoisted_terms: expansion.with_strategies(graph, body),
            terms,
            pieces,
        }
    }
}

/// The weight comes first, so that point factors share their products with it.
pub fn point_factor(graph: &mut Graph, atoms: &[Node]) -> Node {
    let (constants, others): (Vec<Node>, Vec<Node>) =
        atoms.iter().partition(|&&atom| graph.is_constant(atom));
    graph.mul_all(constants.into_iter().chain(others))
}

impl Form {
    pub fn new(graph: &mut Graph, stores: &[Store]) -> Form {
        let mut splitter = Splitter::default();
        let mut expansions = BTreeMap::new();
        let mut blocks = Vec::new();
        let frozen = graph.frozen(&roots(stores));
        for store in stores {
            let loops = Indices::in_subscript(&store.at);
            let expansion = expansions
                .entry(loops)
                .or_insert_with(|| Expansion::new(graph, loops, &frozen));
            let addends = addends_by_point(graph, store.value, &frozen).into_iter();
            let integrals = addends.map(|(point, addends)| {
                Integral::new(graph, point, addends, expansion, &mut splitter)
            });
            blocks.push(Block {
                store: store.clone(),
                integrals: integrals.collect(),
            });
        }
        let mut form = Form {
            blocks,
            monomials: Vec::new(),
            splitter,
        };
        form.find_monomials(graph);
        let mut fingerprints = Fingerprints::default();
        form.monomials
            .iter_mut()
            .for_each(|monomial| monomial.merge_groups(graph, &mut fingerprints));
        form
    }

    /// Pieces with one point factor that are connected through their tables make one monomial.
    /// All that cannot be pre-evaluated makes one more.
    fn find_monomials(&mut self, graph: &Graph) {
        let count = self
            .blocks
            .iter()
            .flat_map(|block| &block.integrals)
            .map(|integral| integral.pieces.len())
            .sum();
        let mut sets = UnionFind::<usize>::new(count);
        let mut first_use = FxHashMap::default();
        let mut number = 0;
        let mut tables = FxHashMap::<Node, Option<Vec<Option<Array>>>>::default();
        for integral in self.blocks.iter().flat_map(|block| &block.integrals) {
            for piece in &integral.pieces {
                let term = integral.terms[piece.term];
                let read = [term.test, term.trial].map(|symbol| {
                    let arrays = || {
                        graph
                            .loads(&[symbol])
                            .map(|load| Some(load.0))
                            .chain(graph.value(symbol).map(|_| None))
                            .collect()
                    };
                    tables
                        .entry(symbol)
                        .or_insert_with(|| is_source(graph, symbol).then(arrays))
                        .clone()
                });
                let keys = match read {
                    [Some(test), Some(trial)]
                        if self.splitter.obstacle([&piece.part]).is_none() =>
                    {
                        [test, trial]
                            .concat()
                            .into_iter()
                            .map(|table| Some((piece.part.atoms.clone(), table)))
                            .collect()
                    }
                    _ => vec![None],
                };
                keys.into_iter().for_each(|key| {
                    _ = sets.union(
                        number,
                        *first_use.entry((integral.point, key)).or_insert(number),
                    )
                });
                number += 1;
            }
        }
        let mut ids = FxHashMap::default();
        let mut number = 0;
        for (block, integral) in self
            .blocks
            .iter_mut()
            .enumerate()
            .flat_map(|(at, b)| b.integrals.iter_mut().map(move |i| (at, i)))
        {
            for piece in &mut integral.pieces {
                let Term { test, trial, .. } = integral.terms[piece.term];
                piece.monomial = *ids.entry(sets.find(number)).or_insert_with(|| {
                    let point = integral.point;
                    self.monomials.push(Monomial {
                        point,
                        obstacle: None,
                        stable: graph.rule.is_ordinary(),
                        has_constant_basis: true,
                        groups: Vec::new(),
                    });
                    self.monomials.len() - 1
                });
                number += 1;
                let monomial = &mut self.monomials[piece.monomial];
                monomial.has_constant_basis &= tables[&test].is_some() && tables[&trial].is_some();
                let obstacle = self
                    .splitter
                    .obstacle([&piece.part])
                    .or((!monomial.has_constant_basis).then_some(Atom::Opaque));
                monomial.stable &=
                    self.splitter.cancelling(&piece.part) < 2 && obstacle != Some(Atom::Delicate);
                if monomial.obstacle != Some(Atom::Opaque) {
                    monomial.obstacle = obstacle.or(monomial.obstacle.take());
                }
                monomial.groups.push(Group {
                    block,
                    cell: piece.part.cell,
                    atoms: piece.part.atoms.clone(),
                    symbols: vec![(test, trial)],
                });
            }
        }
    }
}

impl Monomial {
    /// The groups are in the order of their blocks.
    pub fn groups_in(&self, block: usize) -> &[Group] {
        let [start, end] = [block, block + 1]
            .map(|block| self.groups.partition_point(|group| group.block < block));
        &self.groups[start..end]
    }

    /// Adds up the tables that have one cell factor, unless that makes more tables than it saves.
    fn merge_groups(&mut self, graph: &Graph, fingerprints: &mut Fingerprints) {
        if self.obstacle.is_some() {
            return;
        }
        let mut merged = BTreeMap::<(usize, Print), Group>::new();
        for Group {
            block,
            cell,
            atoms,
            symbols,
        } in &self.groups
        {
            let print = if graph.depth(*cell) <= SHALLOW {
                fingerprints.of(graph, *cell)
            } else {
                Print::unique(*cell)
            };
            let empty = || Group {
                block: *block,
                cell: *cell,
                atoms: atoms.clone(),
                symbols: Vec::new(),
            };
            merged
                .entry((*block, print))
                .or_insert_with(empty)
                .symbols
                .extend(symbols);
        }
        let mut merged: Vec<Group> = merged.into_values().collect();
        merged.sort_by_key(|group| (group.block, group.symbols[0]));
        let tables = |groups: &[Group]| {
            groups
                .iter()
                .map(|group| &group.symbols)
                .collect::<BTreeSet<_>>()
                .len()
        };
        if tables(&merged) <= tables(&self.groups) {
            self.groups = merged;
        }
    }
}

impl Group {
    /// The sum of its products of basis functions.
    pub fn basis(&self, graph: &mut Graph) -> Node {
        graph.dot(self.symbols.iter().copied())
    }
}
