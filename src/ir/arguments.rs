//! Which of the kernel's arguments each value depends on.

use super::{Affine, Array, Graph, Node, Op, Runtime};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Positions among the kernel's parameters. Most nodes share the set of an operand.
pub type Arguments = Arc<BTreeSet<usize>>;

impl Graph {
    /// The arguments that `node` reads, with the integers that choose what it reads. Each node is looked at once.
    pub fn arguments(&mut self, node: Node) -> Arguments {
        // Operands come before their users.
        for next in self.arguments.len() as u32..=node.0 {
            let found = self.arguments_from_operands(Node(next));
            self.arguments.push(found);
        }
        self.arguments[node.0 as usize].clone()
    }

    fn arguments_from_operands(&self, node: Node) -> Arguments {
        if let Op::Load(array, at) = &self[node] {
            let mut read = self.selecting(at);
            if let Array::Argument(argument) = array {
                read.insert(argument.parameter);
            }
            return Arc::new(read);
        }
        let joined = |a: Arguments, b: Arguments| match () {
            _ if b.is_subset(&a) => a,
            _ if a.is_subset(&b) => b,
            _ => Arc::new(&*a | &*b),
        };
        let of_operand = |operand: Node| self.arguments[operand.0 as usize].clone();
        let each = self[node].operands().map(of_operand);
        each.reduce(joined).unwrap_or_default()
    }

    /// The integer arguments that a subscript depends on.
    pub fn selecting(&self, at: &Affine) -> BTreeSet<usize> {
        let behind = |(id, _): (u32, i64)| match &self.runtimes[id as usize] {
            Runtime::Selector(selector) => BTreeSet::from([selector.parameter]),
            Runtime::Lookup { at, .. } => self.selecting(at),
        };
        at.runtimes().flat_map(behind).collect()
    }
}
