//! What is known of each node: the checker's facts, and the little more that the passes ask.

use super::rounding::is_far_in_single;
use super::{Array, Function, Graph, Index, Node, Op, Var};
use checker::numbers::facts::Facts;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

/// A value of the back end or of a loop that is still open. It stands for a parameter of its own.
const LOCAL: usize = 31;

#[derive(Clone, Copy, Debug)]
pub struct Known {
    pub facts: Facts,
    /// It is a sum that asks how another was rounded, or a sum of such.
    pub holds_remainder: bool,
    /// The largest size of a constant. For data it is 1.
    pub largest: f64,
    /// The product of its literal factors, since they last came to a size that [`Graph::rescales`] data.
    pub scale: f64,
}

/// It grows with the graph, on demand. Operands come before their users, so one sweep finds all.
#[derive(Debug, Default)]
pub struct Cache(Mutex<Knowledge>);

/// A copy finds all again when it is asked.
impl Clone for Cache {
    fn clone(&self) -> Cache {
        Cache::default()
    }
}

#[derive(Debug, Default)]
struct Knowledge {
    nodes: Vec<Known>,
    /// The least and the largest size in each table.
    tables: FxHashMap<u32, (f64, f64)>,
}

impl Graph {
    pub fn known(&self, node: Node) -> Known {
        let mut knowledge = self
            .knowledge
            .0
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        for next in knowledge.nodes.len() as u32..=node.0 {
            let known = knowledge.find(self, Node(next));
            knowledge.nodes.push(known);
        }
        knowledge.nodes[node.0 as usize]
    }

    pub fn facts(&self, node: Node) -> Facts {
        self.known(node).facts
    }

    /// Whether `Σ w[k] · T[q][k]` has one term at each point, as for a field that is stored at the points.
    fn picks_one_entry(&self, index: Index, body: Node) -> bool {
        let read = self.weighted_entry(body).map(|(_, read)| &self[read]);
        let Some(&Op::Load(Array::Table(table), ref at)) = read else {
            return false;
        };
        let has_one = |row: &[f64]| row.iter().filter(|&&entry| entry != 0.0).count() <= 1;
        let extent = self.extent(index);
        let starts_a_row = |step: i64| step % extent as i64 == 0;
        let mut others = at.terms().iter().filter(|term| term.0 != Var::Index(index));
        !self.is_derived(table)
            && at.coefficient(Var::Index(index)) == 1
            && starts_a_row(at.constant)
            && others.all(|term| starts_a_row(term.1))
            && self.tables[table as usize].chunks(extent).all(has_one)
    }

    /// Whether `node` is negated, and what is left without signs and changes of precision.
    fn bare(&self, node: Node) -> (bool, Node) {
        match &self[node] {
            &Op::Neg(inner) => {
                let (is_negated, bare) = self.bare(inner);
                (!is_negated, bare)
            }
            Op::Apply(function, arguments) if function.is_conversion() => self.bare(arguments[0]),
            _ => (false, node),
        }
    }

    /// Whether `term` takes from `sum` just what was added to it, as in `(s + y) - s`.
    fn undoes(&self, sum: Node, term: Node) -> bool {
        let (is_sum_negated, sum) = self.bare(sum);
        let (is_term_negated, term) = self.bare(term);
        let is_undone = |added: Node| {
            let (is_negated, added) = self.bare(added);
            let is_opposite = is_negated ^ is_sum_negated ^ is_term_negated;
            match (self.value(added), self.value(term)) {
                (Some(x), Some(y)) => x != 0.0 && x == if is_opposite { y } else { -y },
                _ => is_opposite && added == term,
            }
        };
        matches!(self[sum], Op::Add(a, b) if is_undone(a) || is_undone(b))
    }
}

impl Knowledge {
    /// A derived table may still be empty, and is taken to be of ordinary size.
    fn sizes(&mut self, graph: &Graph, table: u32) -> (f64, f64) {
        if graph.is_derived(table) {
            return (0.0, 1.0);
        }
        *self.tables.entry(table).or_insert_with(|| {
            let sizes = graph.tables[table as usize].iter().map(|entry| entry.abs());
            let least = sizes.clone().fold(f64::MAX, f64::min);
            (least, sizes.fold(0.0, f64::max))
        })
    }

    fn find(&mut self, graph: &Graph, node: Node) -> Known {
        let of = |operand: Node| self.nodes[operand.0 as usize];
        let plain = |facts: Facts| Known {
            facts,
            holds_remainder: false,
            largest: facts.as_literal().map_or(1.0, f64::abs),
            scale: facts.as_literal().map_or(1.0, f64::abs),
        };
        let scaled = |facts: Facts, scale: f64| match facts.as_literal().is_some()
            || is_far_in_single(scale)
        {
            true => plain(facts),
            false => Known {
                scale,
                ..plain(facts)
            },
        };
        match graph[node] {
            Op::Const(value) => plain(Facts::literal(value.into())),
            Op::Load(Array::Argument(argument), _) => plain(Facts::input(argument.parameter)),
            Op::Load(Array::Local(_), _) => plain(Facts::input(LOCAL)),
            Op::Load(Array::Table(table), _) => {
                let (least, largest) = self.sizes(graph, table);
                Known {
                    largest,
                    ..plain(Facts::table(least, false))
                }
            }
            Op::Neg(a) => Known {
                facts: of(a).facts.negated(),
                ..of(a)
            },
            Op::Transpose(.., a) | Op::Mirror(.., a) => of(a),
            Op::Add(a, b) => Known {
                holds_remainder: of(a).holds_remainder
                    || of(b).holds_remainder
                    || of(a).facts.is_rounding_constant()
                    || of(b).facts.is_rounding_constant()
                    || graph.undoes(a, b)
                    || graph.undoes(b, a),
                ..plain(of(a).facts.plus(of(b).facts))
            },
            Op::Sum(index, body) => {
                let term = of(body).facts;
                let extent = graph.extent(index);
                let facts = match term.as_literal() {
                    Some(value) => Facts::literal(value * extent as f64),
                    None if graph.picks_one_entry(index, body) => term,
                    // A fourth term tells nothing new.
                    None => (1..extent.min(3)).fold(term, |sum, _| sum.plus(term)),
                };
                Known { facts, ..of(body) }
            }
            Op::Mul(a, b) if a == b => plain(of(a).facts.squared()),
            Op::Mul(a, b) if graph[a] == Op::Neg(b) || graph[b] == Op::Neg(a) => {
                plain(of(a).facts.squared().negated())
            }
            Op::Mul(a, b) if graph.is_constant(node) => Known {
                largest: of(a).largest * of(b).largest,
                ..plain(of(a).facts.times(of(b).facts))
            },
            Op::Mul(a, b) => scaled(of(a).facts.times(of(b).facts), of(a).scale * of(b).scale),
            Op::Div(a, b) => scaled(of(a).facts.over(of(b).facts), of(a).scale / of(b).scale),
            Op::Apply(function, ref arguments) if function.is_conversion() => of(arguments[0]),
            Op::Apply(function, ref arguments) => {
                let facts: Vec<Facts> = arguments.iter().map(|&own| of(own).facts).collect();
                let mut arms = arguments[1..]
                    .iter()
                    .filter(|_| function == Function::SELECT);
                Known {
                    holds_remainder: arms.any(|&arm| of(arm).holds_remainder),
                    ..plain(Facts::applied(function, &facts))
                }
            }
        }
    }
}
