//! Bugs planted on purpose, for the tests of the checker and the fuzzer.

use super::Derivation;
use crate::ir::{Node, Op, Store};

impl Derivation {
    /// `operator` names a step, or is "emitter".
    pub fn plant(&mut self, operator: Option<&'static str>) {
        self.planted = operator;
    }

    /// Flips the sign of each node, and makes a zero one.
    pub(super) fn spoil<'a>(&mut self, operator: &str, rights: impl Iterator<Item = &'a mut Node>) {
        if self.planted == Some(operator) {
            let one = self.graph.constant(1.0);
            rights.for_each(|right| {
                *right = if self.graph.value(*right) == Some(0.0) { one } else { self.graph.node(Op::Neg(*right)) }
            });
        }
    }

    /// Moves the entries of the derived tables by 1e-12 of themselves.
    pub(super) fn spoil_tables(&mut self, operator: &str, pairs: Vec<(Node, Node)>) -> Vec<(Node, Node)> {
        for table in self.graph.tables.iter_mut().filter(|table| table.derived && self.planted == Some(operator)) {
            table.values = table.values.iter().map(|value| value * (1.0 + 1e-12)).collect();
        }
        pairs
    }

    pub fn spoil_for_emitter(&mut self, mut stores: Vec<Store>) -> Vec<Store> {
        self.spoil("emitter", stores.iter_mut().map(|store| &mut store.value).take(1));
        stores
    }
}
