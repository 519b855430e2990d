//! The last step of pre-evaluation: constant expressions become tables.

use super::Derivation;
use super::stages::{Route, Stage};
use crate::ir::evaluate::{Evaluator, layout, sweep};
use crate::ir::{Affine, Array, Graph, Node, Op, Scalar, Var};
use checker::certificate::Change;
use checker::numbers::precise::Precise;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Tables that a plan would need. They stay empty until a kernel that reads them is chosen.
#[derive(Default)]
pub struct Tables {
    reads: BTreeMap<Node, Node>,
}

fn variables(graph: &Graph, definition: Node) -> Vec<Var> {
    let indices = graph
        .ordered(graph.free(definition))
        .into_iter()
        .map(Var::Index);
    graph
        .runtimes_of(definition)
        .into_iter()
        .map(Var::Runtime)
        .chain(indices)
        .collect()
}

/// How many entries a table over the variables of `at` has.
pub fn length(graph: &Graph, at: &Affine) -> u64 {
    at.terms().iter().fold(1, |length: u64, term| {
        length.saturating_mul(graph.range(term.0).1 as u64)
    })
}

impl Tables {
    /// A read of the table that `definition` becomes. Equal definitions share one.
    pub fn read(&mut self, graph: &mut Graph, definition: Node) -> Node {
        *self.reads.entry(definition).or_insert_with(|| {
            let at = variables(graph, definition)
                .into_iter()
                .fold(Affine::default(), |at, var| {
                    let (least, count) = graph.range(var);
                    at.scaled(count as i64)
                        .plus(&Affine::var(var).shifted(-least), 1)
                });
            let table = graph.derive_table('R', Vec::new());
            graph.node(Op::Load(Array::Table(table), at))
        })
    }

    /// The one step from `definition` to its table. `None` if it is a table or a literal already.
    pub fn route(&mut self, graph: &mut Graph, definition: Node) -> Option<Rc<Route>> {
        let is_stored = matches!(graph[definition], Op::Load(..) | Op::Const(_));
        let read = (!is_stored).then(|| self.read(graph, definition))?;
        let roundings = vec![(Stage::PreEvaluation, (definition, read))];
        Some(Rc::new(Route {
            start: definition,
            end: read,
            roundings,
            equations: Vec::new(),
        }))
    }
}

/// The entries of each table, for definitions that read the same run-time integers.
fn evaluate(graph: &Graph, pairs: &[(Node, Node)], runtimes: &[u32]) -> Vec<Vec<f64>> {
    let at = |read: Node| {
        if let Op::Load(_, at) = &graph[read] {
            at.clone()
        } else {
            Affine::default()
        }
    };
    let mut tables: Vec<Vec<f64>> = pairs
        .iter()
        .map(|pair| vec![0.0; length(graph, &at(pair.1)) as usize])
        .collect();
    let definitions: Vec<Node> = pairs.iter().map(|pair| pair.0).collect();
    let mut cases = vec![
        graph
            .runtime_spans
            .iter()
            .map(|span| span.0)
            .collect::<Vec<i64>>(),
    ];
    for &id in runtimes {
        let (least, greatest) = graph.runtime_spans[id as usize];
        let with = |case: &Vec<i64>, value| {
            [&case[..id as usize], &[value], &case[id as usize + 1..]].concat()
        };
        cases = cases
            .iter()
            .flat_map(|case| (least..=greatest).map(move |value| with(case, value)))
            .collect();
    }
    for runtimes in &cases {
        let Ok(tensors) = Evaluator {
            graph,
            numbers: &mut Precise,
            runtimes,
        }
        .tensors(&definitions) else {
            continue;
        };
        for (&(definition, read), table) in pairs.iter().zip(&mut tables) {
            let (free, tensor) = (graph.free(definition), &tensors[&definition]);
            sweep(
                graph,
                free,
                [&at(read), &layout(graph, free)],
                runtimes,
                |[to, from]| table[to as usize] = tensor[from as usize].high,
            );
        }
    }
    tables
}

/// A derived table has an entry that its type cannot hold to full precision.
pub struct OutOfRange;

/// Fills the tables that `kernel` has derived. Each is computed in double-double arithmetic, and rounded once.
pub fn fill_tables(graph: &mut Graph, kernel: &Derivation) -> Result<(), OutOfRange> {
    let mut groups = BTreeMap::<Vec<u32>, Vec<(Node, Node)>>::new();
    for step in &kernel.steps {
        let Change::Round(pairs) = &step.change else {
            continue;
        };
        for &(definition, read) in pairs
            .iter()
            .filter(|&&(_, read)| matches!(graph[read], Op::Load(..)))
        {
            groups
                .entry(graph.runtimes_of(definition))
                .or_default()
                .push((definition, read));
        }
    }
    let scalar = graph.rule.scalar;
    let keeps_its_digits = |value: &f64| match scalar {
        Scalar::Double => *value == 0.0 || value.is_normal(),
        Scalar::Single => *value == 0.0 || (*value as f32).is_normal(),
    };
    for (runtimes, pairs) in &groups {
        let halves = pairs.par_chunks(pairs.len().div_ceil(2));
        let computed: Vec<Vec<f64>> = halves
            .flat_map_iter(|pairs| evaluate(graph, pairs, runtimes))
            .collect();
        for (&(_, read), values) in pairs.iter().zip(computed) {
            let Op::Load(Array::Table(table), _) = graph[read] else {
                continue;
            };
            if !values.iter().all(keeps_its_digits) {
                return Err(OutOfRange);
            }
            graph.tables[table as usize] = values
                .into_iter()
                .map(|value| scalar.round(value))
                .collect();
        }
    }
    Ok(())
}
