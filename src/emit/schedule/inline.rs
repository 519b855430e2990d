//! The nodes that cannot be kept in a variable, and are written out inside the expression that uses them.
//!
//! Those are what could crash if it left its `?:`, and doubles in a kernel of floats.

use crate::ir::{Argument, Array, Function, Graph, Node, Op, Var};
use crate::settings::tuning::emit::LONGEST_GUARDED;
use checker::c::function::{ComplexStem, Stem};
use checker::c::program::{Action, Program, Statement, accesses};
use checker::c::run::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// Whether `node` has no C of its own, and is written only as a part of its quotient.
fn is_half_a_quotient(graph: &Graph, node: Node) -> bool {
    matches!(graph[node], Op::Apply(function, _) if function.complex_stem() == Some(ComplexStem::Over))
}

/// What the input does only under a condition.
#[derive(Default)]
pub struct Guarded {
    /// For each argument that it reads under one, the part that it reads in any case.
    arguments: FxHashMap<Argument, Option<Span>>,
    divides: bool,
}

impl Guarded {
    pub fn of(program: &Program) -> Guarded {
        let mut found = Guarded::default();
        let mut pending = vec![&program.body];
        while let Some(body) = pending.pop() {
            for statement in body {
                match statement {
                    Statement::Loop(inner) => pending.push(&inner.body),
                    Statement::Guarded(guarded) => match &guarded.action {
                        Action::Read { source, .. } => found.arguments.extend(
                            program.arrays[source.array]
                                .argument
                                .map(|read| (read, None)),
                        ),
                        Action::Divide(_) => found.divides |= !guarded.guards.is_empty(),
                    },
                    _ => {}
                }
            }
        }
        for place in accesses(&program.body)
            .into_iter()
            .map(|(place, _)| &program.places[place as usize])
        {
            let always = program.arrays[place.array]
                .argument
                .and_then(|argument| found.arguments.get_mut(&argument));
            if let Some(always) = always.filter(|_| place.offset.runtimes().next().is_none()) {
                let (low, high) = program.span(&place.offset);
                *always = Some(always.map_or((low, high), |(first, last)| {
                    (first.min(low), last.max(high))
                }));
            }
        }
        found
    }

    fn is_risky(&self, graph: &Graph, node: Node) -> bool {
        match &graph[node] {
            Op::Load(Array::Argument(argument), at) => {
                self.arguments.get(argument).is_some_and(|always| {
                    let (low, high) = at.span(|var: Var| {
                        let (least, count) = graph.range(var);
                        (least, least + count as i64 - 1)
                    });
                    !always.is_some_and(|(first, last)| first <= low && high <= last)
                })
            }
            Op::Apply(function, _) => self.divides && function.traps(),
            _ => false,
        }
    }

    /// `None` if one of the expressions would be too long.
    pub fn inline_nodes(&self, graph: &Graph, roots: &[Node]) -> Option<FxHashSet<Node>> {
        let nodes = graph.below(roots);
        // A sum is a loop of the input, and so stands under no condition.
        let sums = nodes
            .iter()
            .copied()
            .filter(|&node| matches!(graph[node], Op::Sum(..)));
        let always = graph.reach(&roots.iter().copied().chain(sums).collect::<Vec<_>>(), |node| {
            let is_lazy = matches!(graph[node], Op::Apply(function, _) if function == Function::SELECT || matches!(function.stem(), Stem::And | Stem::Or));
            graph[node].operands().take(if is_lazy { 1 } else { 3 })
        });
        let mut lengths = FxHashMap::<Node, u64>::default();
        let mut risky = FxHashSet::default();
        let mut wide = FxHashMap::default();
        for node in nodes {
            let holds_risk = self.is_risky(graph, node)
                || graph[node]
                    .operands()
                    .any(|operand| risky.contains(&operand));
            if holds_risk && always.binary_search(&node).is_err() {
                risky.insert(node);
            } else if !graph.is_wide(node, &mut wide) && !is_half_a_quotient(graph, node) {
                continue;
            }
            let length = 1 + graph[node]
                .operands()
                .filter_map(|operand| lengths.get(&operand))
                .sum::<u64>();
            lengths.insert(
                node,
                Some(length).filter(|&length| length <= LONGEST_GUARDED)?,
            );
        }
        Some(lengths.into_keys().collect())
    }
}
