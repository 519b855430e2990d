//! The kernel that a plan leads to. Each block is built once for each way of treating its own monomials.

use super::analysis::{Analysis, Integral};
use super::cover::{Covers, Sharing};
use super::low_rank::{Compression, Factors};
use super::moments::{Moment, has_fields};
use super::terms::{Term, gather};
use crate::certificate::{Equation, Rule};
use crate::ir::transform::Replacement;
use crate::ir::{Graph, Index, Node, Op, Store};
use crate::rewrite::Derivation;
use crate::rewrite::saturate::Simplifier;
use crate::rewrite::tabulate::{Tables, length};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What is done with one monomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Treatment {
    /// Sharing elimination inside the sum over points.
    Quadrature,
    /// Its cell factors leave the sum, and blocks share what is left.
    Factored,
    /// As `Factored`, with the products of basis functions read from tables.
    Tabulated,
    /// As `Factored`, with its tables factored by rank.
    Compressed,
    PreEvaluated,
    /// Left out, to cost the other monomials alone.
    Omitted,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Plan {
    pub treatments: Vec<Treatment>,
    /// Whether scalars are rebuilt from their cell and point factors.
    pub regroups: bool,
    /// Whether operands stay whole where Strategy 1 applies.
    pub hoists_operands: bool,
}

/// An integral, and the sums in which it is linear.
pub type Combination = (Node, Vec<Node>);

/// One block under one plan.
#[derive(Default)]
pub struct Built {
    pub integrals: Vec<Combination>,
    values: Vec<Node>,
    pub moments: Vec<Rc<Moment>>,
    pub compressions: Vec<Compression>,
    /// Each compressed monomial: as a sum over points, over modes, and in the end.
    pub compressed: Vec<(Node, Equation)>,
    /// The constants that become tables.
    pub definitions: Vec<Node>,
    pub sharing: Vec<Sharing>,
    /// Its value before any constant is rounded, and in the end.
    pub exact: Node,
    pub rounded: Node,
}

pub struct Builder {
    pub analysis: Analysis,
    simplifier: Simplifier,
    covers: Covers,
    pub tables: Tables,
    factors: FxHashMap<usize, Factors>,
    moments: FxHashMap<(Index, Vec<Node>, Node), Rc<Moment>>,
    /// Each block, by the part of the plan that bears on it.
    blocks: FxHashMap<(usize, Plan), Rc<Built>>,
    /// What each moment and definition is in the end.
    finished: FxHashMap<Node, Node>,
}

impl Builder {
    pub fn new(kernel: &mut Derivation, simplifier: Simplifier) -> Builder {
        let stores = kernel.stores().to_vec();
        let (covers, tables, factors, moments, blocks, finished) = Default::default();
        Builder {
            analysis: Analysis::new(&mut kernel.graph, &stores),
            simplifier,
            covers,
            tables,
            factors,
            moments,
            blocks,
            finished,
        }
    }

    pub fn uniform(&self, treatment: Treatment) -> Plan {
        Plan { treatments: vec![treatment; self.analysis.monomials.len()], regroups: true, hoists_operands: true }
    }

    fn block(&mut self, graph: &mut Graph, block: usize, plan: &Plan) -> Rc<Built> {
        let pieces = self.analysis.blocks[block].integrals.iter().flat_map(|integral| &integral.pieces);
        let key = (block, Plan { treatments: pieces.map(|piece| plan.treatments[piece.monomial]).collect(), ..*plan });
        if let Some(known) = self.blocks.get(&key) {
            return known.clone();
        }
        let (mut built, mut unsummed) = (Built::default(), Vec::new());
        for at in 0..self.analysis.blocks[block].integrals.len() {
            self.integral(graph, (block, at), plan, &mut built, &mut unsummed);
        }
        let (rest, sharing) = self.covers.factorize(graph, unsummed);
        built.sharing.extend(sharing);
        let value = graph.add_all(built.values.iter().copied().chain([rest]));
        let own = built.moments.iter().map(|moment| moment.sum).chain(built.definitions.iter().copied());
        let compressed = built.compressed.iter().map(|(node, last)| (*node, last.right));
        let finished: FxHashMap<Node, Node> =
            own.filter_map(|node| Some((node, *self.finished.get(&node)?))).chain(compressed).collect();
        let store = [Store { at: Default::default(), value }];
        let rounded = if finished.is_empty() {
            value
        } else {
            Replacement::new(&finished, false).stores(graph, &store).pop().map_or(value, |s| s.value)
        };
        self.blocks.entry(key).or_insert(Rc::new(Built { exact: value, rounded, ..built })).clone()
    }

    /// The terms of the monomials that stay in quadrature.
    fn quadrature_terms(
        &mut self,
        graph: &mut Graph,
        (block, at): (usize, usize),
        plan: &Plan,
        sums: &mut Vec<Node>,
    ) -> [Vec<Term>; 2] {
        let Integral { point, terms, hoisted_terms, pieces, .. } = &self.analysis.blocks[block].integrals[at];
        let stays = |monomial: usize| plan.treatments[monomial] == Treatment::Quadrature;
        if let Some(terms) =
            hoisted_terms.as_ref().filter(|_| plan.hoists_operands && pieces.iter().all(|piece| stays(piece.monomial)))
        {
            return if point.is_some() { [terms.to_vec(), Vec::new()] } else { [Vec::new(), terms.to_vec()] };
        }
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        for pieces in pieces.chunk_by(|a, b| a.term == b.term) {
            let (term, one) = (terms[pieces[0].term], graph.constant(1.0));
            let kept = pieces.iter().filter(|piece| stays(piece.monomial));
            let mut pairs: Vec<(Node, Node)> =
                kept.map(|piece| (piece.part.cell, point_factor(graph, &piece.part.atoms))).collect();
            if pairs.len() == pieces.len() && !plan.regroups {
                pairs = vec![(one, term.scalar)];
            }
            match *point {
                _ if pairs.is_empty() => {}
                Some(point) if !graph.free(term.test).union(graph.free(term.trial)).has(point) => {
                    for (cell, factor) in pairs {
                        let sum = graph.node(Op::Sum(point, factor));
                        sums.push(sum);
                        outside.push(Term { scalar: graph.mul(cell, sum), ..term });
                    }
                }
                Some(_) => {
                    let scalar = gather(graph, pairs);
                    let is_new = |node: Node| node > term.scalar;
                    let simpler =
                        (scalar != term.scalar).then(|| self.simplifier.region(graph, scalar, is_new)).flatten();
                    inside.push(Term { scalar: simpler.unwrap_or(scalar), ..term });
                }
                None => outside.push(Term { scalar: gather(graph, pairs), ..term }),
            }
        }
        [inside, outside]
    }

    fn integral(
        &mut self,
        graph: &mut Graph,
        (block, at): (usize, usize),
        plan: &Plan,
        built: &mut Built,
        unsummed: &mut Vec<Term>,
    ) {
        let (point, mut sums, mut products) = (self.analysis.blocks[block].integrals[at].point, Vec::new(), Vec::new());
        let [inside, outside] = self.quadrature_terms(graph, (block, at), plan, &mut sums);
        let monomials: BTreeSet<usize> =
            self.analysis.blocks[block].integrals[at].pieces.iter().map(|piece| piece.monomial).collect();
        for id in monomials
            .into_iter()
            .filter(|&id| !matches!(plan.treatments[id], Treatment::Quadrature | Treatment::Omitted))
        {
            if plan.treatments[id] == Treatment::Compressed {
                products.push((graph.constant(1.0), self.compressed(graph, id, block, built, &mut sums)));
                continue;
            }
            for group in self.analysis.monomials[id].groups_in(block) {
                products.push(self.group(graph, (id, group), plan.treatments[id], built, &mut sums));
            }
        }
        let mut value = gather(graph, products);
        if let Some(point) = point.filter(|_| !inside.is_empty()) {
            let (body, sharing) = self.covers.factorize(graph, inside);
            sums.push(graph.node(Op::Sum(point, body)));
            built.sharing.extend(sharing);
            value = graph.add(sums[sums.len() - 1], value);
        }
        let left_out: Vec<Node> = outside.iter().map(|term| term.product(graph)).collect();
        built.integrals.push((graph.add_all([value].into_iter().chain(left_out)), sums));
        built.values.push(value);
        unsummed.extend(outside);
    }

    /// A group that leaves quadrature, as a scalar and the tensor that it multiplies.
    fn group(
        &mut self,
        graph: &mut Graph,
        (id, at): (usize, usize),
        treatment: Treatment,
        built: &mut Built,
        sums: &mut Vec<Node>,
    ) -> (Node, Node) {
        let (monomial, splitter) = (&self.analysis.monomials[id], &self.analysis.splitter);
        let group = &monomial.groups[at];
        let (basis, factor, one) = (group.basis(graph), point_factor(graph, &group.atoms), graph.constant(1.0));
        let mut tabulate = |graph: &mut Graph, definition: Node| {
            let read = self.tables.read(graph, definition);
            if read != definition {
                self.finished.insert(definition, read);
                built.definitions.push(definition);
            }
            read
        };
        let Some(point) = monomial.point else {
            if treatment != Treatment::Factored {
                tabulate(graph, basis);
            }
            return (group.cell, basis);
        };
        let is_pre_evaluated = treatment == Treatment::PreEvaluated;
        let is_summed = graph.free(basis).has(point) || is_pre_evaluated && !has_fields(splitter, &group.atoms);
        if treatment == Treatment::Tabulated || is_pre_evaluated && !is_summed {
            tabulate(graph, basis);
        }
        let inner = if is_summed { basis } else { one };
        let sum = if is_pre_evaluated {
            let key = (point, group.atoms.clone(), inner);
            let moment = self
                .moments
                .entry(key)
                .or_insert_with(|| Rc::new(Moment::new(graph, splitter, point, &group.atoms, inner)));
            let reads: Vec<_> =
                moment.terms.iter().map(|&(gamma, definition)| (gamma, tabulate(graph, definition))).collect();
            self.finished.insert(moment.sum, graph.dot(reads));
            built.moments.push(moment.clone());
            moment.sum
        } else if treatment == Treatment::Factored && is_summed {
            let pairs: Vec<_> = group.symbols.iter().map(|&(test, trial)| (test, graph.mul(factor, trial))).collect();
            let body = graph.dot(pairs);
            graph.node(Op::Sum(point, body))
        } else {
            let body = graph.mul(factor, inner);
            graph.node(Op::Sum(point, body))
        };
        sums.push(sum);
        if is_summed { (group.cell, sum) } else { (graph.mul(group.cell, sum), basis) }
    }

    /// Factors the tables of each monomial that has one point factor, if their rank is low.
    pub fn factor_tables(&mut self, graph: &mut Graph) {
        for (id, monomial) in self.analysis.monomials.iter().enumerate() {
            let is_uniform = monomial.has_constant_basis
                && monomial.groups.iter().all(|group| group.atoms == monomial.groups[0].atoms);
            let symbols =
                monomial.groups.iter().flat_map(|group| &group.symbols).flat_map(|&(test, trial)| [test, trial]);
            let factors = monomial.point.filter(|_| is_uniform).and_then(|point| Factors::new(graph, point, symbols));
            self.factors.extend(factors.map(|factors| (id, factors)));
        }
    }

    pub fn has_low_rank(&self, id: usize) -> bool {
        self.factors.contains_key(&id)
    }

    /// The part of a block that a monomial with factored tables makes.
    fn compressed(
        &mut self,
        graph: &mut Graph,
        id: usize,
        block: usize,
        built: &mut Built,
        sums: &mut Vec<Node>,
    ) -> Node {
        let (groups, factors, mut cells) = (&self.analysis.monomials[id].groups, &self.factors[&id], Vec::new());
        let first = built.compressions.len();
        for (group, &symbols) in
            groups.iter().filter(|group| group.block == block).flat_map(|g| g.symbols.iter().map(move |pair| (g, pair)))
        {
            let factor = point_factor(graph, &group.atoms);
            built.compressions.push(factors.compress(graph, factor, symbols.into()));
            cells.push(group.cell);
        }
        let own = || cells.iter().copied().zip(&built.compressions[first..]);
        sums.extend(own().map(|(_, compression)| compression.sum));
        let left = gather(graph, own().map(|(cell, compression)| (cell, compression.result)));
        let mut last = Equation { rule: Rule::Ring, left, right: left };
        // Several blocks share the products. One block alone is better off with its cell factors inside the sum.
        if groups.iter().all(|group| group.block == block) {
            let body = self
                .covers
                .factorize(graph, own().map(|(scalar, compression)| Term { scalar, ..compression.term }).collect())
                .0;
            last.right = graph.node(Op::Sum(factors.modes[0], body));
            last.rule = Rule::Linearity {
                sums: own().map(|(_, compression)| compression.result).chain([last.right]).collect(),
            };
        }
        let node = gather(graph, own().map(|(cell, compression)| (cell, compression.sum)));
        built.compressed.push((node, last));
        node
    }

    pub fn all(&mut self, graph: &mut Graph, plan: &Plan) -> Vec<Rc<Built>> {
        (0..self.analysis.blocks.len()).map(|block| self.block(graph, block, plan)).collect()
    }

    /// The kernel that `plan` leads to, and how many entries its new tables have.
    pub fn preview(&mut self, graph: &mut Graph, plan: &Plan) -> (Vec<Store>, u64) {
        let blocks = self.all(graph, plan);
        let definitions: BTreeSet<Node> = blocks.iter().flat_map(|built| &built.definitions).copied().collect();
        let entries = |definition: &Node| {
            if let Op::Load(_, at) = &graph[self.finished[definition]] { length(graph, at) } else { 0 }
        };
        let stores = self
            .analysis
            .blocks
            .iter()
            .zip(&blocks)
            .map(|(block, built)| Store { at: block.store.at.clone(), value: built.rounded });
        (stores.filter(|store| graph.value(store.value) != Some(0.0)).collect(), definitions.iter().map(entries).sum())
    }
}

/// The weight comes first, so that point factors share their products with it.
fn point_factor(graph: &mut Graph, atoms: &[Node]) -> Node {
    let (constants, others): (Vec<Node>, Vec<Node>) = atoms.iter().partition(|&&atom| graph.is_constant(atom));
    graph.mul_all(constants.into_iter().chain(others))
}
