//! Expansion of an integrand into terms of the form scalar · test symbol · trial symbol.

use crate::ir::rounding::Reaches;
use crate::ir::{Graph, Indices, Node, Op, cost};
use crate::settings::tuning::form::MOST_TERMS;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A missing symbol is the literal 1.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub scalar: Node,
    pub test: Node,
    pub trial: Node,
}

impl Term {
    pub fn product(self, graph: &mut Graph) -> Node {
        graph.mul_all([self.scalar, self.trial, self.test])
    }

    /// Whether its symbols are constants.
    fn is_basis(&self, graph: &Graph) -> bool {
        graph.is_constant(self.test) && graph.is_constant(self.trial)
    }
}

/// One term for each pair of symbols.
pub fn collect(graph: &mut Graph, terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut scalars = BTreeMap::<(Node, Node), Vec<Node>>::new();
    terms.into_iter().for_each(|term| {
        scalars
            .entry((term.test, term.trial))
            .or_default()
            .push(term.scalar)
    });
    let terms: Vec<Term> = scalars
        .into_iter()
        .map(|((test, trial), all)| Term {
            scalar: graph.add_all(all),
            test,
            trial,
        })
        .collect();
    terms
        .into_iter()
        .filter(|term| graph.value(term.scalar) != Some(0.0))
        .collect()
}

/// `Σ scalar · symbol`, with each distinct scalar multiplied once.
pub fn gather(graph: &mut Graph, pairs: impl IntoIterator<Item = (Node, Node)>) -> Node {
    let mut symbols = BTreeMap::<Node, Vec<Node>>::new();
    for (scalar, symbol) in pairs {
        let (negated, scalar) = graph.unsigned(scalar);
        symbols
            .entry(scalar)
            .or_default()
            .push(graph.signed(negated, symbol));
    }
    let pairs: Vec<_> = symbols
        .into_iter()
        .map(|(scalar, symbols)| (scalar, graph.add_all(symbols)))
        .collect();
    graph.dot(pairs)
}

pub struct Expansion {
    test: Indices,
    trial: Indices,
    /// Sums that stay whole, each with the form to give it.
    kept: FxHashMap<Node, Node>,
    done: FxHashMap<Node, Rc<[Term]>>,
    reaches: Reaches,
}

impl Expansion {
    /// The two fastest of a store's loops are its test and trial sides.
    pub fn new(graph: &Graph, loops: Indices, frozen: &FxHashSet<Node>) -> Self {
        let (test, trial) = match graph.ordered(loops)[..] {
            [] => (Indices::NONE, Indices::NONE),
            [only] => (Indices::of(only), Indices::NONE),
            [.., test, trial] => (Indices::of(test), Indices::of(trial)),
        };
        let is_sum = |node: &&Node| matches!(graph[**node], Op::Add(..));
        let kept = frozen
            .iter()
            .filter(is_sum)
            .map(|&node| (node, node))
            .collect();
        Expansion {
            test,
            trial,
            kept,
            done: FxHashMap::default(),
            reaches: Reaches::default(),
        }
    }

    fn sides(&self, graph: &Graph, node: Node) -> Indices {
        graph.free(node).common(self.test.union(self.trial))
    }

    pub fn terms(&mut self, graph: &mut Graph, node: Node) -> Rc<[Term]> {
        if let Some(known) = self.done.get(&node) {
            return known.clone();
        }
        let one = graph.constant(1.0);
        let sides = self.sides(graph, node);
        let terms: Rc<[Term]> = self
            .opened(graph, node)
            .filter(|terms| terms.len() <= MOST_TERMS)
            .map_or_else(
                || {
                    let symbol = self.kept.get(&node).copied().unwrap_or(node);
                    [match sides {
                        Indices::NONE => Term {
                            scalar: node,
                            test: one,
                            trial: one,
                        },
                        _ if sides == self.trial => Term {
                            scalar: one,
                            test: one,
                            trial: symbol,
                        },
                        _ => Term {
                            scalar: one,
                            test: symbol,
                            trial: one,
                        },
                    }]
                    .into()
                },
                Rc::from,
            );
        self.done.insert(node, terms.clone());
        terms
    }

    fn opened(&mut self, graph: &mut Graph, node: Node) -> Option<Vec<Term>> {
        if self.sides(graph, node).is_empty()
            || self.kept.contains_key(&node)
            || graph.stays_whole(node)
        {
            return None;
        }
        let terms: Vec<Term> = match graph[node] {
            Op::Neg(a) => self
                .terms(graph, a)
                .iter()
                .map(|&term| Term {
                    scalar: graph.neg(term.scalar),
                    ..term
                })
                .collect(),
            Op::Add(a, b) => {
                let a = self.terms(graph, a);
                let b = self.terms(graph, b);
                // A sum of data, unlike one of basis functions, may cancel.
                let is_basis = |term: &Term| term.is_basis(graph) && graph.rule.is_ordinary();
                let is_one_sided = self.sides(graph, node).len() == 1;
                (!is_one_sided || a.iter().chain(b.iter()).all(is_basis))
                    .then(|| [a, b].concat())?
            }
            Op::Mul(left, right) => {
                let a = self.terms(graph, left);
                let b = self.terms(graph, right);
                let share_a_side = !self
                    .sides(graph, left)
                    .common(self.sides(graph, right))
                    .is_empty();
                if a.len() * b.len() > MOST_TERMS || share_a_side && a.len() * b.len() > 1 {
                    return None;
                }
                let pairs = a.iter().flat_map(|x| b.iter().map(move |y| (x, y)));
                // Scalars meet before their symbols do, which is a new product if a symbol is data.
                let stays_in_range = |(x, y): (&Term, &Term)| {
                    let factors = [x.scalar, y.scalar, x.test, x.trial, y.test, y.trial];
                    // Among floats they can overflow together, where a zero in a table had come between them.
                    let scalars = [x.scalar, y.scalar];
                    let are_safe = !graph.rule.keeps_products()
                        || scalars.iter().any(|&scalar| graph.is_constant(scalar))
                        || graph.may_regroup(&scalars, &mut self.reaches);
                    x.is_basis(graph) && y.is_basis(graph) && are_safe
                        || graph.may_regroup(&factors, &mut self.reaches)
                };
                pairs.clone().all(stays_in_range).then_some(())?;
                let times = |(x, y): (&Term, &Term)| Term {
                    scalar: graph.mul(x.scalar, y.scalar),
                    test: graph.mul(x.test, y.test),
                    trial: graph.mul(x.trial, y.trial),
                };
                pairs.map(times).collect()
            }
            Op::Div(a, b) if self.sides(graph, b).is_empty() => {
                // Data must meet their divisor, whose reciprocal alone may overflow.
                let terms = self.terms(graph, a);
                (graph.is_constant(b) || terms.iter().all(|term| term.is_basis(graph)))
                    .then_some(())?;
                terms
                    .iter()
                    .map(|&term| Term {
                        scalar: graph.node(Op::Div(term.scalar, b)),
                        ..term
                    })
                    .collect()
            }
            _ => return None,
        };
        Some(collect(graph, terms))
    }

    /// Steps 1 and 2. Operands that share symbols form a partition P over the symbols S. Where |P| ≤ |S|
    /// they are hoisted whole (Strategy 1); elsewhere they are expanded (Strategy 2).
    pub fn with_strategies(&mut self, graph: &mut Graph, body: Node) -> Option<Rc<[Term]>> {
        let is_operand =
            |node: Node| matches!(graph[node], Op::Add(..)) && self.sides(graph, node).len() == 1;
        let inside = |node: Node| graph[node].operands().filter(move |_| !is_operand(node));
        let reached = graph.reach(&[body], |node| {
            inside(node).filter(|&operand| !self.sides(graph, operand).is_empty())
        });
        let operands: Vec<Node> = reached
            .into_iter()
            .filter(|&node| is_operand(node) && !self.trial.is_empty())
            .collect();
        let expanded: Vec<Rc<[Term]>> = operands
            .iter()
            .map(|&operand| self.terms(graph, operand))
            .collect();

        let mut partitions = UnionFind::<usize>::new(operands.len());
        let mut first_use = FxHashMap::default();
        for (at, term) in expanded
            .iter()
            .enumerate()
            .flat_map(|(at, terms)| terms.iter().map(move |term| (at, term)))
        {
            partitions.union(at, *first_use.entry((term.test, term.trial)).or_insert(at));
        }
        let mut kept = FxHashMap::default();
        for partition in (0..operands.len())
            .map(|at| partitions.find(at))
            .collect::<BTreeSet<_>>()
        {
            let members: Vec<usize> = (0..operands.len())
                .filter(|&at| partitions.find(at) == partition)
                .collect();
            let symbols: FxHashSet<_> = members
                .iter()
                .flat_map(|&at| expanded[at].iter().map(|term| (term.test, term.trial)))
                .collect();
            for &at in members.iter().filter(|_| members.len() <= symbols.len()) {
                let pairs: Vec<_> = expanded[at]
                    .iter()
                    .map(|term| (term.scalar, graph.mul(term.test, term.trial)))
                    .collect();
                let forms = [operands[at], gather(graph, pairs)];
                let cost = |&form: &Node| {
                    graph
                        .below(&[form])
                        .into_iter()
                        .map(|node| cost::own_operations(graph, node))
                        .sum::<u64>()
                };
                kept.extend(
                    forms
                        .into_iter()
                        .min_by_key(cost)
                        .map(|form| (operands[at], form)),
                );
            }
        }
        if kept.is_empty() {
            return None;
        }
        kept.extend(&self.kept);
        let (done, reaches) = Default::default();
        Some(
            Expansion {
                test: self.test,
                trial: self.trial,
                kept,
                done,
                reaches,
            }
            .terms(graph, body),
        )
    }
}
