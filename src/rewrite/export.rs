//! A derivation as a certificate's proof, with only the nodes and tables that its steps use.

use super::Derivation;
use crate::certificate::{Change, Proof, Rewrite, Rule, Step, Table};
use crate::ir::{Array, Node, Op, Store};
use rustc_hash::FxHashMap;

fn nodes_of<'a>(start: &'a mut [Store], steps: &'a mut [Step]) -> Vec<&'a mut Node> {
    let mut nodes: Vec<&mut Node> = start.iter_mut().map(|store| &mut store.value).collect();
    for Step { change, result, .. } in steps {
        nodes.extend(result.iter_mut().map(|store| &mut store.value));
        match change {
            Change::Round(pairs) => nodes.extend(pairs.iter_mut().flat_map(|(left, right)| [left, right])),
            Change::Replace(equations) => {
                for equation in equations {
                    nodes.extend([&mut equation.left, &mut equation.right]);
                    if let Rule::Linearity { sums } = &mut equation.rule {
                        nodes.extend(sums);
                    }
                }
            }
            Change::SplitLoop { .. } => {}
        }
    }
    nodes
}

impl Derivation {
    pub fn proof(&self) -> Proof {
        let (graph, mut start, mut steps) = (&self.graph, self.start.clone(), self.steps.clone());
        let references = nodes_of(&mut start, &mut steps);
        let used = graph.below(&references.iter().map(|node| **node).collect::<Vec<_>>());
        let numbers: FxHashMap<Node, Node> = used.iter().zip(0..).map(|(&node, number)| (node, Node(number))).collect();
        references.into_iter().for_each(|node| *node = numbers[node]);

        let (mut tables, mut table_numbers) = (Vec::new(), FxHashMap::default());
        let export = |&node: &Node| match &graph[node] {
            Op::Load(Array::Table(id), at) => {
                let number = table_numbers.entry(*id).or_insert_with(|| {
                    let table = &graph.tables[*id as usize];
                    tables.push(table.input.map_or_else(|| Table::Values(table.values.clone()), Table::Input));
                    tables.len() as u32 - 1
                });
                Op::Load(Array::Table(*number), at.clone())
            }
            op => op.map(|operand| numbers[&operand]),
        };
        let nodes = used.iter().map(export).collect();
        let indices = graph.indices.iter().map(|index| index.1).collect();
        Proof { indices, runtimes: graph.runtimes.clone(), tables, nodes, start, steps }
    }

    /// Each step in brief.
    pub fn rewrites(&self) -> Vec<Rewrite> {
        let brief = |step: &Step| {
            let equations = step.rules().into_iter().filter(|&rule| rule != "replace").count();
            Rewrite { operator: step.operator.clone(), equations, flops: self.graph.operations(&step.result) }
        };
        self.steps.iter().map(brief).collect()
    }
}
