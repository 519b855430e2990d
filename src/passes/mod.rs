//! The passes. Each is a function from a kernel to a kernel with more steps, and nothing else can change one.

mod basis_tables;
pub mod calls;
pub mod cover;
pub mod expand;
mod export;
mod factored_tables;
pub mod fold;
pub mod hoist;
pub mod low_rank;
pub mod modes;
mod movable;
pub mod number_values;
#[cfg(test)]
mod planted;
pub mod pre_evaluate;
pub mod reassociate;
pub mod reciprocals;
pub mod reverse;
pub mod saturate;
pub mod sharing;
pub mod stages;
pub mod sum_factorization;
pub mod tables;
pub mod transposes;
pub mod unroll;
pub mod zero_columns;

use crate::ir::transform::{Replacement, split_loop};
use crate::ir::{Affine, Graph, Index, Indices, Node, Store, cost, roots};
use checker::certificate::{Change, Equation, Rule, Step};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A kernel with the steps that led to it. It is a value, and cheap to copy.
#[derive(Clone)]
pub struct Derivation {
    start: Arc<[Store]>,
    steps: Vec<Arc<Step>>,
    #[cfg(test)]
    planted: Option<&'static str>,
}

impl Derivation {
    pub fn new(start: Vec<Store>) -> Self {
        Derivation {
            start: start.into(),
            steps: Vec::new(),
            #[cfg(test)]
            planted: None,
        }
    }

    pub fn stores(&self) -> &[Store] {
        self.steps.last().map_or(&self.start, |step| &step.result)
    }

    /// The kernel at the start, and after each step.
    pub fn kernels(&self) -> impl Iterator<Item = &[Store]> {
        let results = self.steps.iter().map(|step| &step.result[..]);
        std::iter::once(&self.start[..]).chain(results)
    }

    pub fn roots(&self) -> Vec<Node> {
        roots(self.stores())
    }

    pub fn operations(&self, graph: &Graph) -> u64 {
        cost::operations(graph, self.stores())
    }

    /// The indices that subscript the output.
    pub fn loops(&self, graph: &Graph) -> Vec<Index> {
        let each = self
            .stores()
            .iter()
            .map(|store| Indices::in_subscript(&store.at));
        graph.ordered(each.fold(Indices::NONE, Indices::union))
    }

    /// Whether each store has one loop, as those of a residual do.
    pub fn is_vector(&self) -> bool {
        let has_one_loop = |store: &Store| Indices::in_subscript(&store.at).len() == 1;
        self.stores().iter().all(has_one_loop)
    }

    /// This kernel if it takes fewer operations than `other`, and else `other`.
    pub fn if_cheaper_than(self, other: &Derivation, graph: &Graph) -> Derivation {
        if self.operations(graph) < other.operations(graph) {
            self
        } else {
            other.clone()
        }
    }

    fn with_step(&self, operator: &str, change: Change, result: Vec<Store>) -> Derivation {
        let mut next = self.clone();
        next.steps.push(Arc::new(Step {
            operator: operator.into(),
            change,
            result,
        }));
        next
    }

    /// The stores after each of `changes` is made, and those that applied. A left side counts the first time only.
    fn apply<T>(
        &self,
        graph: &mut Graph,
        changes: Vec<T>,
        sides: fn(&T) -> (Node, Node),
        exact: bool,
    ) -> (Vec<Store>, Vec<T>) {
        let changes: Vec<T> = changes
            .into_iter()
            .filter(|change| sides(change).0 != sides(change).1)
            .collect();
        if changes.is_empty() {
            return (Vec::new(), changes);
        }
        let equations = changes.iter().rev().map(sides).collect();
        let mut replacement = Replacement::new(&equations, exact);
        let result = replacement.stores(graph, self.stores());
        (
            result,
            changes
                .into_iter()
                .filter(|change| replacement.used.remove(&sides(change).0))
                .collect(),
        )
    }

    /// Puts equals for equals. Equations that apply nowhere are left out of the step.
    pub fn replace(
        &self,
        graph: &mut Graph,
        operator: &str,
        equations: Vec<Equation>,
    ) -> Derivation {
        #[cfg(test)]
        let equations = self.spoil_equations(graph, operator, equations);
        match self.apply(
            graph,
            equations,
            |equation| (equation.left, equation.right),
            true,
        ) {
            (_, used) if used.is_empty() => self.clone(),
            (result, used) => self.with_step(operator, Change::Replace(used), result),
        }
    }

    /// Puts derived tables for their definitions.
    pub fn round(&self, graph: &mut Graph, operator: &str, pairs: Vec<(Node, Node)>) -> Derivation {
        match self.apply(graph, pairs, |&pair| pair, false) {
            (_, used) if used.is_empty() => self.clone(),
            (result, used) => self.with_step(operator, Change::Round(used), result),
        }
    }

    /// Puts products of derived tables for reads, also inside calls and divisors.
    fn factor(&self, graph: &mut Graph, operator: &str, pairs: Vec<(Node, Node)>) -> Derivation {
        match self.apply(graph, pairs, |&pair| pair, true) {
            (_, used) if used.is_empty() => self.clone(),
            (result, used) => self.with_step(operator, Change::Factor(used), result),
        }
    }

    /// Cuts the output's loop over `index` into `pieces`.
    fn split(
        &self,
        graph: &mut Graph,
        operator: &str,
        index: Index,
        pieces: Vec<Affine>,
    ) -> Derivation {
        match split_loop(graph, self.stores(), index, &pieces)
            .filter(|result| result != self.stores())
        {
            Some(result) => {
                #[cfg(test)]
                let result = self.spoil_stores(graph, operator, result);
                self.with_step(operator, Change::SplitLoop { index, pieces }, result)
            }
            None => self.clone(),
        }
    }

    /// Tries `rewrite` on each node from the leaves up. It sees the node as it was, and with its new operands.
    fn bottom_up(
        &self,
        graph: &mut Graph,
        operator: &str,
        mut rewrite: impl FnMut(&mut Graph, Node, Node) -> Option<(Rule, Node)>,
    ) -> Derivation {
        let (mut new, mut equations) = (FxHashMap::<Node, Node>::default(), Vec::new());
        for node in graph.below(&self.roots()) {
            let op = graph[node].map(|operand| new[&operand]);
            let left = graph.node(op);
            let found = rewrite(graph, node, left).filter(|&(_, right)| right != left);
            new.insert(node, found.as_ref().map_or(left, |&(_, right)| right));
            equations.extend(found.map(|(rule, right)| Equation { rule, left, right }));
        }
        self.replace(graph, operator, equations)
    }
}

/// Whether a pass makes sure that Z3 can prove what it finds. A kernel that is only being timed need not be proved.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Estimate,
    Proof,
}

impl Purpose {
    fn accepts(self, graph: &Graph, sides: [Node; 2]) -> bool {
        use crate::ir::fingerprint::FIELD;
        self == Purpose::Estimate
            || judge::is_within_budget(
                graph,
                sides,
                &FIELD,
                crate::settings::tuning::passes::EQUALITY_TERMS,
            )
    }
}
