//! The sharing graphs that were solved, each tied to the step that factorized its cover.

use crate::ir::{Node, roots};
use crate::passes::Derivation;
use crate::passes::cover::Sharing;
use crate::plan::legend::Legend;
use crate::plan::{Plan, Planner};
use crate::record::SharingGraph;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Solved {
    sharing: Rc<Sharing>,
    step: Option<usize>,
}

/// The graphs behind θse come first, and then any others that `plan` solves. Blocks often repeat one.
pub fn solved(planner: &mut Planner, plan: Option<&Plan>, kernel: &Derivation) -> Vec<Solved> {
    let behind_theta = planner.sharing_graphs(&planner.base.clone());
    let of_plan = plan.map_or(Vec::new(), |plan| planner.sharing_graphs(plan));
    let mut first_step = FxHashMap::<Node, usize>::default();
    for (step, stores) in kernel.kernels().enumerate().filter(|_| !of_plan.is_empty()) {
        for node in planner.graph.below(&roots(stores)) {
            first_step.entry(node).or_insert(step);
        }
    }
    let unused = behind_theta.iter().map(|sharing| (sharing, None));
    let used = of_plan
        .iter()
        .map(|sharing| (sharing, first_step.get(&sharing.factorized).copied()));

    let mut distinct = Vec::new();
    let mut places = FxHashMap::default();
    for (sharing, step) in unused.chain(used) {
        let shape = (&sharing.vertices, &sharing.cover.edges);
        let place = *places.entry(shape).or_insert_with(|| {
            let sharing = sharing.clone();
            distinct.push(Solved { sharing, step });
            distinct.len() - 1
        });
        distinct[place].step = distinct[place].step.or(step);
    }
    distinct
}

pub fn named(solved: &[Solved], legend: &mut Legend) -> Vec<SharingGraph> {
    let name = |Solved { sharing, step }: &Solved| {
        let vertices = sharing.vertices.iter();
        let names: Vec<String> = vertices.map(|&vertex| legend.vertex(vertex)).collect();
        let pairs = |edges: &[(usize, usize)]| {
            let pair = |&(a, b): &(usize, usize)| (names[a].clone(), names[b].clone());
            edges.iter().map(pair).collect()
        };
        let chosen = (0..names.len()).filter(|&at| sharing.cover.chosen[at]);
        SharingGraph {
            edges: pairs(&sharing.cover.edges),
            cover: chosen.map(|at| names[at].clone()).collect(),
            matching: pairs(&sharing.cover.matching),
            step: *step,
        }
    };
    solved.iter().map(name).collect()
}
