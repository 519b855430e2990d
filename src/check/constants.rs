//! Link (c): derived constants, recomputed from the input's literals.

use super::{Checked, Stop, refute};
use crate::c::number::Numbers;
use crate::ir::evaluate::{Evaluator, Fault, layout, sweep};
use crate::ir::precise::Precise;
use crate::ir::{Array, Graph, Node, Op};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How far a derived table may be from its definition, as a share of its largest entry.
const TOLERANCE: f64 = 1e-13;
const SINGLE_TOLERANCE: f64 = 1e-6;

pub struct Context {
    /// The arrays of K0. Every other table is derived.
    pub sources: FxHashSet<Array>,
    /// The value of the run-time integers in each case.
    pub runtimes: Vec<Vec<i64>>,
    pub single: bool,
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        match fault {
            Fault::OutOfRange => Stop::Refuted("a subscript of the certificate leaves its array".into()),
            Fault::TooLarge => Stop::Undecided("the certificate's kernel is too large to evaluate".into()),
        }
    }
}

impl Context {
    /// One case for each value of the run-time integers that `nodes` read.
    fn cases(&self, graph: &Graph, nodes: &[Node]) -> Vec<&[i64]> {
        let read: Vec<u32> = graph.loads(nodes).flat_map(|load| load.1.runtimes().map(|term| term.0)).collect();
        let key = |values: &[i64]| read.iter().map(|&id| values[id as usize]).collect::<Vec<_>>();
        self.runtimes
            .iter()
            .map(|values| (key(values), &values[..]))
            .collect::<BTreeMap<_, _>>()
            .into_values()
            .collect()
    }

    pub fn check_uniform(&self, graph: &Graph, load: Node, value: f64) -> Checked {
        for runtimes in self.cases(graph, &[load]) {
            let tensors = Evaluator { graph, numbers: &mut Precise, runtimes }.tensors(&[load])?;
            if let Some([other, _]) = tensors[&load].iter().find(|entry| entry[0] != value) {
                return refute(format!("the table holds {other:e} where the step says {value:e}"));
            }
        }
        Ok(())
    }

    /// A derived constant is a table, or the product of two summed over one index.
    fn is_derived(&self, graph: &Graph, node: Node) -> bool {
        let is_table =
            |node: Node| matches!(graph[node], Op::Load(table @ Array::Table(_), _) if !self.sources.contains(&table));
        match graph[node] {
            Op::Sum(_, body) => matches!(graph[body], Op::Mul(a, b) if is_table(a) && is_table(b)),
            _ => is_table(node),
        }
    }

    /// Each pair is a definition and its derived constant. No definition uses one, so errors never compound.
    pub fn check_rounded(&self, graph: &Graph, pairs: &[(Node, Node)]) -> Checked {
        let definitions: Vec<Node> = pairs.iter().map(|pair| pair.0).collect();
        let from_input = graph.loads(&definitions).all(|load| self.sources.contains(&load.0));
        if !from_input || !pairs.iter().all(|&(left, right)| graph.is_constant(left) && self.is_derived(graph, right)) {
            return refute("only a polynomial in the input's constants may be rounded, and only to a derived table");
        }
        let nodes: Vec<Node> = pairs.iter().flat_map(|&(left, right)| [left, right]).collect();
        // For each pair, the largest entry, and the worst error with its two values.
        let mut extremes = vec![(0.0f64, [0.0f64; 3]); pairs.len()];
        for runtimes in self.cases(graph, &nodes) {
            let tensors = Evaluator { graph, numbers: &mut Precise, runtimes }.tensors(&nodes)?;
            for (&(left, right), (largest, worst)) in pairs.iter().zip(&mut extremes) {
                let layouts = [left, right].map(|side| layout(graph, graph.free(side)));
                let (defined, derived) = (&tensors[&left], &tensors[&right]);
                sweep(graph, graph.free(left), layouts.each_ref(), runtimes, |[a, b]| {
                    let (exact, stored) = (defined[a as usize], derived[b as usize]);
                    let error = Precise.add(exact, Precise.neg(stored))[0].abs();
                    *largest = largest.max(exact[0].abs());
                    if error.is_nan() || error > worst[0] {
                        *worst = [error, exact[0], stored[0]];
                    }
                });
            }
        }
        let tolerance = if self.single { SINGLE_TOLERANCE } else { TOLERANCE };
        match extremes.iter().position(|(largest, [error, ..])| error.is_nan() || *error > tolerance * largest) {
            None => Ok(()),
            Some(at) => {
                let [_, exact, stored] = extremes[at].1;
                refute(format!("derived constant {} holds {stored:e} where its definition gives {exact:e}", at + 1))
            }
        }
    }
}
