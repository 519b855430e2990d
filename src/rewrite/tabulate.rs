//! The last step of pre-evaluation: constant expressions become tables.

use super::Derivation;
use crate::ir::evaluate::{Evaluator, layout, sweep};
use crate::ir::precise::Precise;
use crate::ir::{Affine, Array, Graph, Node, Op, Table, Var};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Tables that a plan would need. They take no memory until the plan is carried out.
#[derive(Default)]
pub struct Tables {
    reads: BTreeMap<Node, Node>,
}

fn variables(graph: &Graph, definition: Node) -> Vec<Var> {
    let indices = graph.ordered(graph.free(definition)).into_iter().map(Var::Index);
    graph.runtimes_of(definition).into_iter().map(Var::Runtime).chain(indices).collect()
}

/// How many entries a table over the variables of `at` has.
pub fn length(graph: &Graph, at: &Affine) -> u64 {
    at.terms().iter().fold(1, |length: u64, term| length.saturating_mul(graph.range(term.0).1 as u64))
}

impl Tables {
    /// A read of the table that `definition` becomes. Equal definitions share one.
    pub fn read(&mut self, graph: &mut Graph, definition: Node) -> Node {
        if matches!(graph[definition], Op::Load(..) | Op::Const(_)) {
            return definition;
        }
        *self.reads.entry(definition).or_insert_with(|| {
            let at = variables(graph, definition).into_iter().fold(Affine::default(), |at, var| {
                let (least, count) = graph.range(var);
                at.scaled(count as i64).plus(&Affine::var(var).shifted(-least), 1)
            });
            let id = graph.tables.len() as u32;
            graph.tables.push(Table { values: [].into(), name: format!("R{id}"), input: None, derived: true });
            graph.node(Op::Load(Array::Table(id), at))
        })
    }
}

/// The entries of each table, for definitions that read the same run-time integers.
fn evaluate(graph: &Graph, pairs: &[(Node, Node)], runtimes: &[u32]) -> Vec<Vec<f64>> {
    let at = |read: Node| if let Op::Load(_, at) = &graph[read] { at.clone() } else { Affine::default() };
    let mut tables: Vec<Vec<f64>> = pairs.iter().map(|pair| vec![0.0; length(graph, &at(pair.1)) as usize]).collect();
    let definitions: Vec<Node> = pairs.iter().map(|pair| pair.0).collect();
    let mut cases = vec![graph.runtime_spans.iter().map(|span| span.0).collect::<Vec<i64>>()];
    for &id in runtimes {
        let (least, greatest) = graph.runtime_spans[id as usize];
        let with = |case: &Vec<i64>, value| [&case[..id as usize], &[value], &case[id as usize + 1..]].concat();
        cases = cases.iter().flat_map(|case| (least..=greatest).map(move |value| with(case, value))).collect();
    }
    for runtimes in &cases {
        // A combination that leaves a table never runs, so its entries may stay zero.
        let Ok(tensors) = Evaluator { graph, numbers: &mut Precise, runtimes }.tensors(&definitions) else { continue };
        for (&(definition, read), table) in pairs.iter().zip(&mut tables) {
            let (free, tensor) = (graph.free(definition), &tensors[&definition]);
            sweep(graph, free, [&at(read), &layout(graph, free)], runtimes, |[to, from]| {
                table[to as usize] = tensor[from as usize][0]
            });
        }
    }
    tables
}

impl Derivation {
    /// Computes each of `definitions` in double-double arithmetic, and rounds it once.
    pub fn tabulate(&mut self, tables: &mut Tables, definitions: &[Node]) {
        let mut groups = BTreeMap::<Vec<u32>, Vec<(Node, Node)>>::new();
        for &definition in definitions.iter().collect::<std::collections::BTreeSet<_>>() {
            let read = tables.read(&mut self.graph, definition);
            if read != definition {
                groups.entry(self.graph.runtimes_of(definition)).or_default().push((definition, read));
            }
        }
        for (runtimes, pairs) in &groups {
            let halves = pairs.par_chunks(pairs.len().div_ceil(2));
            let computed: Vec<Vec<f64>> =
                halves.flat_map_iter(|pairs| evaluate(&self.graph, pairs, runtimes)).collect();
            for (&(_, read), values) in pairs.iter().zip(computed) {
                let Op::Load(Array::Table(id), _) = self.graph[read] else { continue };
                let stored = |value: f64| if self.single { f64::from(value as f32) } else { value };
                self.graph.tables[id as usize].values = values.into_iter().map(stored).collect();
            }
        }
        self.round("pre-evaluation", groups.into_values().flatten().collect());
    }
}
