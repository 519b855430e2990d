//! Steps 3 to 5 of sharing elimination: the sharing graph, and the fewest symbols to factorize.

use crate::form::terms::{Term, collect, gather};
use crate::ir::{Graph, Node};
use good_lp::{Expression, ProblemVariables, Solution, SolverModel, constraint, microlp, variable};
use petgraph::graph::UnGraph;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// A vertex is a side (0 for test, 1 for trial) and a symbol. All instances of a symbol are one vertex.
pub type Vertex = (usize, Node);

/// A minimum vertex cover, and the matching of the same size that shows it to be one.
pub struct Cover {
    pub edges: Vec<(usize, usize)>,
    pub chosen: Vec<bool>,
    pub matching: Vec<(usize, usize)>,
}

pub struct Sharing {
    pub vertices: Vec<Vertex>,
    pub cover: Rc<Cover>,
    /// The sum with that cover factorized.
    pub factorized: Node,
}

/// Solutions by the shape of the graph.
#[derive(Default)]
pub struct Covers(FxHashMap<Vec<(usize, usize)>, Rc<Cover>>);

/// Each edge runs from a test vertex to a trial vertex.
pub fn minimum_cover(edges: &[(usize, usize)]) -> Cover {
    let count = edges
        .iter()
        .map(|edge| edge.0.max(edge.1) + 1)
        .max()
        .unwrap_or(0);
    let is_trial = |vertex: usize| edges.iter().any(|edge| edge.1 == vertex);
    let mut variables = ProblemVariables::new();
    let chosen = variables.add_vector(variable().binary(), count);
    // Among covers of one size, take the test side: the factors left over then vary along the output's rows.
    let size: Expression = (0..count)
        .map(|vertex| chosen[vertex] * (count + 1 + usize::from(is_trial(vertex))) as f64)
        .sum();
    let covers_each_edge = edges
        .iter()
        .map(|&(a, b)| constraint!(chosen[a] + chosen[b] >= 1));
    let solution = variables
        .minimise(size)
        .using(microlp)
        .with_all(covers_each_edge)
        .solve();
    let is_chosen = |vertex: usize| {
        solution.as_ref().map_or(!is_trial(vertex), |solution| {
            solution.value(chosen[vertex]) > 0.5
        })
    };

    let graph = UnGraph::<(), (), usize>::from_edges(edges);
    let matching = petgraph::algo::maximum_matching(&graph);
    let matching = edges
        .iter()
        .copied()
        .filter(|&(a, b)| matching.contains_edge(a.into(), b.into()))
        .collect();
    Cover {
        edges: edges.to_vec(),
        chosen: (0..count).map(is_chosen).collect(),
        matching,
    }
}

impl Covers {
    /// The sum of `terms`, with the symbols of a minimum cover factorized.
    pub fn factorize(&mut self, graph: &mut Graph, terms: Vec<Term>) -> (Node, Option<Sharing>) {
        let terms = collect(graph, terms);
        if terms.iter().all(|term| graph.value(term.trial).is_some()) {
            return (
                gather(graph, terms.iter().map(|term| (term.scalar, term.test))),
                None,
            );
        }
        let ends = |term: &Term| [(0, term.test), (1, term.trial)];
        let vertices: Vec<Vertex> = terms
            .iter()
            .flat_map(ends)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let number = |vertex: Vertex| vertices.partition_point(|&other| other < vertex);
        let edges: Vec<(usize, usize)> = terms
            .iter()
            .map(|term| ends(term).map(number).into())
            .collect();
        let cover = self
            .0
            .entry(edges)
            .or_insert_with_key(|edges| Rc::new(minimum_cover(edges)))
            .clone();

        let mut factors = BTreeMap::<usize, Vec<(Node, Node)>>::new();
        for (term, &(test, trial)) in terms.iter().zip(&cover.edges) {
            let (outer, inner) = if cover.chosen[test] {
                (test, trial)
            } else {
                (trial, test)
            };
            factors
                .entry(outer)
                .or_default()
                .push((term.scalar, vertices[inner].1));
        }
        let products: Vec<_> = factors
            .into_iter()
            .map(|(outer, pairs)| (vertices[outer].1, gather(graph, pairs)))
            .collect();
        let factorized = graph.dot(products);
        (
            factorized,
            Some(Sharing {
                vertices,
                cover,
                factorized,
            }),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::minimum_cover;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_cover_equals_brute_force(edges in prop::collection::btree_set((0..6usize, 6..12usize), 1..24)) {
            let edges: Vec<_> = edges.into_iter().collect();
            let covers = |set: &u32| edges.iter().all(|&(a, b)| set >> a & 1 == 1 || set >> b & 1 == 1);
            let least = (0..1u32 << 12).filter(covers).map(u32::count_ones).min().unwrap() as usize;
            let cover = minimum_cover(&edges);
            prop_assert!(edges.iter().all(|&(a, b)| cover.chosen[a] || cover.chosen[b]));
            prop_assert_eq!(cover.chosen.iter().filter(|&&chosen| chosen).count(), least);
            prop_assert_eq!(cover.matching.len(), least);
        }
    }
}
