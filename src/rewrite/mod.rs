//! The operators. A kernel changes only through a [`Derivation`], which records a step for each change.

mod associate;
mod export;
mod fold;
#[cfg(test)]
mod planted;
pub mod saturate;
pub mod tabulate;
pub mod unroll;

use crate::certificate::{Change, Equation, Rule, Step};
use crate::ir::transform::{Replacement, split_loop};
use crate::ir::{Affine, Graph, Index, Node, Store, roots};
use rustc_hash::FxHashMap;

/// A kernel with the steps that led to it.
pub struct Derivation {
    pub graph: Graph,
    /// Whether the kernel computes in single precision.
    pub single: bool,
    start: Vec<Store>,
    steps: Vec<Step>,
    #[cfg(test)]
    planted: Option<&'static str>,
}

impl Derivation {
    pub fn new(graph: Graph, start: Vec<Store>, single: bool) -> Self {
        Derivation {
            graph,
            single,
            start,
            steps: Vec::new(),
            #[cfg(test)]
            planted: None,
        }
    }

    pub fn stores(&self) -> &[Store] {
        self.steps.last().map_or(&self.start, |step| &step.result)
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub fn operations(&self) -> u64 {
        self.graph.operations(self.stores())
    }

    /// Takes back all but the first `count` steps.
    pub fn rewind(&mut self, count: usize) {
        self.steps.truncate(count);
    }

    /// Keeps what `operator` does only if it saves operations.
    pub fn if_cheaper(&mut self, operator: impl FnOnce(&mut Self)) {
        let (count, before) = (self.steps.len(), self.operations());
        operator(self);
        if self.operations() >= before {
            self.rewind(count);
        }
    }

    /// The kernel after `pairs`, and whether each was used. A left side counts the first time only.
    fn apply(&mut self, pairs: &[(Node, Node)], exact: bool) -> (Vec<Store>, Vec<bool>) {
        let equations = pairs.iter().rev().copied().filter(|pair| pair.0 != pair.1).collect();
        let (mut replacement, stores) = (Replacement::new(&equations, exact), self.stores().to_vec());
        let result = replacement.stores(&mut self.graph, &stores);
        (result, pairs.iter().map(|pair| pair.0 != pair.1 && replacement.used.remove(&pair.0)).collect())
    }

    /// Puts equals for equals. Equations that apply nowhere are left out of the step.
    pub fn replace(&mut self, operator: &str, equations: Vec<Equation>) {
        #[cfg(test)]
        let mut equations = equations;
        #[cfg(test)]
        self.spoil(operator, equations.iter_mut().map(|equation| &mut equation.right));
        let pairs: Vec<_> = equations.iter().map(|equation| (equation.left, equation.right)).collect();
        let (result, used) = self.apply(&pairs, true);
        if used.contains(&true) {
            let equations =
                equations.into_iter().zip(used).filter_map(|(equation, used)| used.then_some(equation)).collect();
            self.steps.push(Step { operator: operator.into(), change: Change::Replace(equations), result });
        }
    }

    /// Puts derived tables for their definitions.
    pub fn round(&mut self, operator: &str, pairs: Vec<(Node, Node)>) {
        #[cfg(test)]
        let pairs = self.spoil_tables(operator, pairs);
        let (result, used) = self.apply(&pairs, false);
        if used.contains(&true) {
            let pairs = pairs.into_iter().zip(used).filter_map(|(pair, used)| used.then_some(pair)).collect();
            self.steps.push(Step { operator: operator.into(), change: Change::Round(pairs), result });
        }
    }

    fn split(&mut self, operator: &str, index: Index, pieces: Vec<Affine>) {
        let stores = self.stores().to_vec();
        if let Some(result) = split_loop(&mut self.graph, &stores, index, &pieces).filter(|result| *result != stores) {
            #[cfg(test)]
            let mut result = result;
            #[cfg(test)]
            self.spoil(operator, result.iter_mut().map(|store| &mut store.value));
            self.steps.push(Step { operator: operator.into(), change: Change::SplitLoop { index, pieces }, result });
        }
    }

    /// Tries `rule` on each node from the leaves up. It sees the node as it was, and with its new operands.
    fn bottom_up(&mut self, operator: &str, mut rule: impl FnMut(&mut Graph, Node, Node) -> Option<(Rule, Node)>) {
        let (mut new, mut equations) = (FxHashMap::<Node, Node>::default(), Vec::new());
        for node in self.graph.below(&roots(self.stores())) {
            let op = self.graph[node].map(|operand| new[&operand]);
            let left = self.graph.node(op);
            let found = rule(&mut self.graph, node, left).filter(|found| found.1 != left);
            new.insert(node, found.as_ref().map_or(left, |found| found.1));
            equations.extend(found.map(|(rule, right)| Equation { rule, left, right }));
        }
        self.replace(operator, equations);
    }
}
