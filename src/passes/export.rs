//! A derivation as a certificate's proof, with only the nodes and tables that its steps use.

use super::Derivation;
use crate::ir::{Array, Graph, Node, Op, Origin, Store, cost};
use crate::record::Rewrite;
use crate::record::certificate::rules_of;
use checker::certificate::{Change, Proof, Rule, Step, Table};
use rustc_hash::FxHashMap;

fn nodes_of<'a>(start: &'a mut [Store], steps: &'a mut [Step]) -> Vec<&'a mut Node> {
    let mut nodes: Vec<&mut Node> = start.iter_mut().map(|store| &mut store.value).collect();
    for Step { change, result, .. } in steps {
        nodes.extend(result.iter_mut().map(|store| &mut store.value));
        match change {
            Change::Round(pairs) | Change::Factor(pairs) => {
                nodes.extend(pairs.iter_mut().flat_map(|(left, right)| [left, right]))
            }
            Change::Replace(equations) => {
                for equation in equations {
                    nodes.extend([&mut equation.left, &mut equation.right]);
                    if let Rule::Linearity { sums } = &mut equation.rule {
                        nodes.extend(sums);
                    }
                }
            }
            Change::Loosen(calls) => nodes.extend(calls.iter_mut().map(|(call, _)| call)),
            Change::SplitLoop { .. } => {}
        }
    }
    nodes
}

impl Derivation {
    pub fn proof(&self, graph: &Graph) -> Proof {
        let mut start = self.start.to_vec();
        let mut steps: Vec<Step> = self.steps.iter().map(|step| Step::clone(step)).collect();
        let references = nodes_of(&mut start, &mut steps);
        let used = graph.below(&references.iter().map(|node| **node).collect::<Vec<_>>());
        let numbers: FxHashMap<Node, Node> = used
            .iter()
            .zip(0..)
            .map(|(&node, number)| (node, Node(number)))
            .collect();
        references
            .into_iter()
            .for_each(|node| *node = numbers[node]);

        let (mut tables, mut table_numbers) = (Vec::new(), FxHashMap::default());
        let export = |&node: &Node| match &graph[node] {
            Op::Load(Array::Table(id), at) => {
                let number = table_numbers.entry(*id).or_insert_with(|| {
                    tables.push(match graph.labels[*id as usize].origin {
                        Origin::Input(at) => Table::Input(at),
                        Origin::Copied | Origin::Derived => {
                            Table::Values(graph.tables[*id as usize].clone())
                        }
                    });
                    tables.len() as u32 - 1
                });
                Op::Load(Array::Table(*number), at.clone())
            }
            op => op.map(|operand| numbers[&operand]),
        };
        let nodes = used.iter().map(export).collect();
        Proof {
            indices: graph.extents.clone(),
            runtimes: graph.runtimes.clone(),
            tables,
            nodes,
            start,
            steps,
        }
    }

    /// Each step in brief.
    pub fn rewrites(&self, graph: &Graph) -> Vec<Rewrite> {
        let brief = |step: &Step| {
            let equations =
                rules_of(step).len() - usize::from(matches!(step.change, Change::Replace(_)));
            Rewrite {
                operator: step.operator.clone(),
                equations,
                flops: cost::operations(graph, &step.result),
            }
        };
        self.steps.iter().map(|step| brief(step)).collect()
    }
}
