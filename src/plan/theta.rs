//! The paper's cost model for one monomial: ρ, ι, and θ = θpre − θse.

use super::{Plan, Planner, Treatment};
use crate::form::split::{Atom, Splitter};
use crate::ir::{Indices, Node, Op, Var, cost, roots};
use crate::passes::Derivation;
use crate::plan::legend::Legend;
use crate::record::MonomialRecord;
use std::collections::{BTreeMap, BTreeSet};

/// What keeps a monomial from being pre-evaluated, whatever that would save.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Barrier {
    #[error("it is not a short polynomial in the coefficients, so it has no pre-evaluated form")]
    NoPolynomial,
    #[error(
        "the rounding rule forbids it: multiplying out factors that can cancel (sums of fields, or their gradients) \
         would lose their digits, and parting data from their scale could leave the range"
    )]
    Rounding,
    #[error("a freer plan was withdrawn, so the rounding rule lets nothing be multiplied out")]
    Care,
}

/// What pre-evaluating a monomial takes, found with nothing multiplied out.
struct PreEvaluated {
    operations: u64,
    iota: u64,
    table_entries: u64,
}

fn signed(count: u64) -> i64 {
    count.min(1 << 62) as i64
}

fn alone(plan: &Plan, id: usize) -> Plan {
    let others = (0..plan.treatments.len()).filter(|&other| other != id);
    plan.with(Treatment::Omitted, others)
}

/// ι, by combinations with repetition among the fields that share a basis, and the operations for all γ.
fn growth(splitter: &Splitter, atoms: &[Node]) -> (u64, u64) {
    let mut repeats = BTreeMap::<Vec<Node>, u64>::new();
    let mut iota = 1u64;
    let mut operations = 0u64;
    for (number, (_, terms)) in splitter.fields(atoms).enumerate() {
        let size = terms.len() as u64;
        let count = repeats
            .entry(terms.iter().map(|&(_, basis)| basis).collect())
            .or_default();
        *count += 1;
        let products = iota.saturating_mul(size);
        iota = iota.saturating_mul(size + *count - 1) / *count;
        if number > 0 {
            operations = operations.saturating_add(products.saturating_mul(2).saturating_sub(iota));
        }
    }
    (iota, operations)
}

impl Planner<'_> {
    /// Why a monomial cannot be pre-evaluated, whatever it would save.
    pub fn barrier(&self, id: usize) -> Option<Barrier> {
        let monomial = &self.form.monomials[id];
        match monomial.obstacle {
            Some(Atom::Opaque) => Some(Barrier::NoPolynomial),
            _ if !self.graph.rule.is_ordinary() => Some(Barrier::Care),
            _ => (!monomial.stable).then_some(Barrier::Rounding),
        }
    }

    /// ρ, ι and θ of each monomial.
    pub fn figures(&mut self) -> Vec<MonomialRecord> {
        (0..self.form.monomials.len())
            .map(|id| self.record(id))
            .collect()
    }

    /// As `figures`, each with an expression that defines its own symbols.
    pub fn monomials(&mut self, parameters: &[String]) -> Vec<MonomialRecord> {
        let mut records = self.figures();
        for (record, monomial) in records.iter_mut().zip(&self.form.monomials) {
            let mut legend = Legend::new(self.graph, parameters);
            legend.spell(monomial, &self.form.splitter, record);
            for symbol in &legend.symbols {
                record.expression += &format!("; {} is {}", symbol.name, symbol.definition());
            }
        }
        records
    }

    /// A kernel that has only this monomial, treated as in `plan`.
    pub fn kernel_of(&mut self, plan: &Plan, id: usize) -> Derivation {
        Derivation::new(self.carry_out(&alone(plan, id)).stores().to_vec())
    }

    fn record(&mut self, id: usize) -> MonomialRecord {
        let monomial = &self.form.monomials[id];
        let in_blocks = monomial.groups.chunk_by(|a, b| a.block == b.block);
        let mut record = MonomialRecord {
            id,
            rho: in_blocks
                .map(|groups| groups.len() as u64)
                .max()
                .unwrap_or(0),
            points: monomial
                .point
                .map_or(1, |point| self.graph.extent(point) as u64),
            stable: monomial.stable,
            ..MonomialRecord::default()
        };
        if monomial.obstacle.is_none() {
            let PreEvaluated {
                operations,
                iota,
                table_entries,
            } = self.theta_pre(id);
            let pre = signed(operations);
            let se = signed(self.theta_se(id));
            record.theta_pre = Some(pre);
            record.theta_se = Some(se);
            record.theta = Some(pre - se);
            record.iota = Some(iota);
            record.table_bytes =
                table_entries.saturating_mul(self.graph.rule.scalar.bytes() as u64);
        }
        record
    }

    /// The operations of the monomial alone under sharing elimination, less those on cell factors.
    fn theta_se(&mut self, id: usize) -> u64 {
        let mut alone = alone(&self.base, id);
        alone.variant.regroups = true;
        let stores = self.carry_out(&alone).stores().to_vec();
        let graph = &*self.graph;
        let monomial = &self.form.monomials[id];
        let cells: BTreeSet<Node> = monomial.groups.iter().map(|group| group.cell).collect();
        let varies = |node: Node| {
            !graph.free(node).is_empty()
                || matches!(graph[node], Op::Sum(index, _) if Some(index) == monomial.point)
        };
        let nodes = graph.reach(&roots(&stores), |node| {
            graph[node]
                .operands()
                .filter(|operand| !cells.contains(operand))
        });
        let counts = nodes
            .iter()
            .filter(|&&node| varies(node))
            .map(|&node| cost::own_operations(graph, node));
        counts.fold(
            cost::store_operations(graph, &stores, &nodes),
            u64::saturating_add,
        )
    }

    fn theta_pre(&mut self, id: usize) -> PreEvaluated {
        let graph = &mut *self.graph;
        let form = &self.form;
        let monomial = &form.monomials[id];
        let atoms = &monomial.groups[0].atoms;
        let has_fields = form.splitter.fields(atoms).next().is_some();
        let points = monomial.point.map_or(Indices::NONE, Indices::of);
        let (iota, mut operations) = growth(&form.splitter, atoms);

        let mut bases = BTreeSet::new();
        for group in &monomial.groups {
            let entries = graph.size(Indices::in_subscript(&form.blocks[group.block].store.at));
            operations = operations.saturating_add(2 * entries);
            bases.insert(group.basis(graph));
        }
        let mut table_entries = 0u64;
        let mut has_scalar_moment = false;
        for basis in bases {
            let runtimes: BTreeSet<u32> = atoms
                .iter()
                .chain([&basis])
                .flat_map(|&node| graph.runtimes_of(node))
                .collect();
            let size = graph.size(graph.free(basis).minus(points));
            let length = runtimes.into_iter().fold(size, |length, id| {
                length.saturating_mul(graph.range(Var::Runtime(id)).1 as u64)
            });
            let is_summed = !graph.free(basis).common(points).is_empty();
            has_scalar_moment |= has_fields && !is_summed;
            table_entries = table_entries.saturating_add(length.saturating_mul(if is_summed {
                iota
            } else {
                1
            }));
            if has_fields && is_summed {
                operations =
                    operations.saturating_add(size.saturating_mul(iota.saturating_mul(2) - 1));
            }
        }
        let moment = if has_scalar_moment { iota } else { 0 };
        PreEvaluated {
            operations: operations.saturating_add(moment.saturating_mul(2)),
            iota,
            table_entries: table_entries.saturating_add(moment),
        }
    }
}
