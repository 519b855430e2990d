//! The paper's search: the bipartition of the candidates with the fewest operations under T_H.

use super::Planner;
use super::build::{Plan, Treatment};
use crate::certificate::{Audit, Bipartition};

/// Up to this many candidates, every subset is costed.
const EXHAUSTIVE: usize = 16;
/// Past that, the most bipartitions that the greedy search costs.
const GREEDY_BUDGET: usize = 2048;

fn cheapest(all: &[Bipartition]) -> Option<usize> {
    (0..all.len()).filter(|&at| all[at].feasible).min_by_key(|&at| all[at].cost)
}

impl Planner<'_> {
    pub(super) fn with_pre_evaluated(&self, ids: &[usize]) -> Plan {
        let mut plan = self.base.clone();
        ids.iter().for_each(|&id| plan.treatments[id] = Treatment::PreEvaluated);
        plan
    }

    fn bipartition(&mut self, pre_evaluated: Vec<usize>, limit: u64) -> Bipartition {
        let plan = self.with_pre_evaluated(&pre_evaluated);
        let (stores, entries) = self.builder.preview(&mut self.kernel.graph, &plan);
        let (cost, table_bytes) = (self.kernel.graph.operations(&stores), entries * self.entry_bytes);
        let cost = if pre_evaluated.is_empty() { cost.min(self.kernel.operations()) } else { cost };
        Bipartition { pre_evaluated, cost, table_bytes, feasible: table_bytes <= limit }
    }

    pub(super) fn search(&mut self, audit: &mut Audit) {
        let candidates: Vec<usize> = audit.monomials.iter().filter(|m| m.is_candidate()).map(|m| m.id).collect();
        let (count, limit) = (candidates.len(), audit.memory_limit);
        audit.exhaustive = count <= EXHAUSTIVE;
        if audit.exhaustive {
            let subset = |bits: u32| (0..count).filter(|at| bits >> at & 1 == 1).map(|at| candidates[at]).collect();
            audit.bipartitions = (0..1 << count).map(|bits| self.bipartition(subset(bits), limit)).collect();
            audit.search = format!("all {} subsets of the {count} candidates", 1 << count);
        } else {
            let mut all = vec![self.bipartition(Vec::new(), limit), self.bipartition(candidates.clone(), limit)];
            // From the best so far, move one monomial at a time to the other side.
            let mut last = None;
            while let Some(best) = cheapest(&all).filter(|&best| last != Some(best)) {
                last = Some(best);
                for id in &candidates {
                    let current = &all[cheapest(&all).unwrap_or(best)].pre_evaluated;
                    let moved: Vec<usize> =
                        candidates.iter().copied().filter(|other| current.contains(other) != (other == id)).collect();
                    if all.len() < GREEDY_BUDGET && all.iter().all(|known| known.pre_evaluated != moved) {
                        all.push(self.bipartition(moved, limit));
                    }
                }
            }
            audit.search = format!(
                "{} subsets of the {count} candidates: none, all, and single moves from the best so far",
                all.len()
            );
            audit.bipartitions = all;
        }
        audit.winner = cheapest(&audit.bipartitions);
    }

    /// The winner's plan, once carrying it out has confirmed its cost. A preview builds each block alone, and
    /// is off where one block is a part of another.
    pub(super) fn confirmed_winner(&mut self, audit: &mut Audit) -> Plan {
        let (count, before) = (self.kernel.steps().len(), self.kernel.operations());
        while let Some(winner) = audit.winner.map(|at| &mut audit.bipartitions[at]) {
            let plan = self.with_pre_evaluated(&winner.pre_evaluated);
            self.builder.carry_out(self.kernel, &plan);
            let after = self.kernel.operations();
            self.kernel.rewind(count);
            let cost = if winner.pre_evaluated.is_empty() { after.min(before) } else { after };
            if std::mem::replace(&mut winner.cost, cost) == cost {
                return plan;
            }
            audit.winner = cheapest(&audit.bipartitions);
        }
        self.base.clone()
    }
}
