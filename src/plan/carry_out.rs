//! A plan as steps of the certificate.

use super::analysis::Integral;
use super::build::{Builder, Built, Combination, Plan};
use crate::certificate::{Equation, Rule};
use crate::ir::{Node, Op};
use crate::rewrite::Derivation;
use std::rc::Rc;

impl Builder {
    /// Multiplies out each integrand. Returns each integral's new node and its sums.
    pub fn expand(&self, kernel: &mut Derivation, includes_unsummed: bool) -> Vec<Vec<Combination>> {
        let (graph, mut gathering, mut expansion, mut expanded) =
            (&mut kernel.graph, Vec::new(), Vec::new(), Vec::new());
        for block in &self.analysis.blocks {
            let right = graph.total(block.integrals.iter().map(|integral| integral.node));
            gathering.push(Equation { rule: Rule::Ring, left: block.store.value, right });
            let expand = |Integral { point, node, sums, terms, .. }: &Integral| {
                let products: Vec<Node> = terms.iter().map(|term| term.product(graph)).collect();
                let body = graph.add_all(products);
                let (rule, right) = match *point {
                    Some(point) => {
                        let sum = graph.node(Op::Sum(point, body));
                        (Rule::Linearity { sums: [sums, &[sum][..]].concat() }, sum)
                    }
                    None => (Rule::Ring, if includes_unsummed { body } else { *node }),
                };
                expansion.push(Equation { rule, left: *node, right });
                (right, point.map(|_| right).into_iter().collect())
            };
            expanded.push(block.integrals.iter().map(expand).collect());
        }
        kernel.replace("re-association", gathering);
        kernel.replace("expansion", expansion);
        expanded
    }

    /// Carries out `plan`, and returns its blocks.
    pub fn carry_out(&mut self, kernel: &mut Derivation, plan: &Plan) -> Vec<Rc<Built>> {
        let (blocks, expanded) = (self.all(&mut kernel.graph, plan), self.expand(kernel, false));
        let (mut sharing, mut factorization) = (Vec::new(), Vec::new());
        for (built, before) in blocks.iter().zip(expanded) {
            let step = |((left, old), (right, new)): (Combination, &Combination)| {
                if old.is_empty() {
                    return left;
                }
                sharing.push(Equation {
                    rule: Rule::Linearity { sums: [&old[..], new].concat() },
                    left,
                    right: *right,
                });
                *right
            };
            let integrals: Vec<Node> = before.into_iter().zip(&built.integrals).map(step).collect();
            factorization.push(Equation { rule: Rule::Ring, left: kernel.graph.total(integrals), right: built.exact });
        }
        kernel.replace("sharing elimination", sharing);
        kernel.replace("factorization", factorization);
        for (at, operator) in
            ["coefficient isolation", "coefficient unrolling", "reduction motion"].into_iter().enumerate()
        {
            let moments = blocks.iter().flat_map(|built| &built.moments);
            kernel.replace(operator, moments.flat_map(|moment| &moment.steps[at]).cloned().collect());
        }
        let definitions: Vec<Node> = blocks.iter().flat_map(|built| &built.definitions).copied().collect();
        kernel.tabulate(&mut self.tables, &definitions);
        let compressions = || blocks.iter().flat_map(|built| &built.compressions);
        kernel.round("low-rank factoring", compressions().flat_map(|compression| compression.factorings).collect());
        for (at, operator) in ["sum widening", "sum exchange", "code motion"].repeat(2).into_iter().enumerate() {
            kernel.replace(operator, compressions().map(|compression| compression.steps[at].clone()).collect());
        }
        kernel.replace(
            "sharing elimination",
            blocks.iter().flat_map(|built| &built.compressed).map(|last| last.1.clone()).collect(),
        );
        blocks
    }
}
