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
            rights.for_each(|right| *right = if self.graph.value(*right) == Some(0.0) { one } else { self.graph.node(Op::Neg(*right)) });
        }
    }

    pub fn spoil_for_emitter(&mut self, mut stores: Vec<Store>) -> Vec<Store> {
        self.spoil("emitter", stores.iter_mut().map(|store| &mut store.value).take(1));
        stores
    }
}
