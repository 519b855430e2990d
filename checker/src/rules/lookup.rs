//! A table read becomes a literal. Sound because every entry that the read can reach is looked at.

use super::{Replay, violated};
use crate::kernel::evaluate::Evaluator;
use crate::kernel::{Array, Node, Op};
use crate::numbers::precise::Precise;
use crate::verdict::{Checked, Condition, Refusal, refute};

impl Replay<'_> {
    pub(super) fn lookup(&self, read: Node, literal: Node) -> Checked {
        let graph = self.graph();
        let reads_input = matches!(graph[read], Op::Load(table @ Array::Table(_), _) if self.sources.contains(&table));
        let Some(stated) = graph.value(literal).filter(|_| reads_input) else {
            return violated(Condition::Lookup);
        };
        for runtimes in self.cases(&[read]) {
            let tensors = Evaluator {
                graph,
                numbers: &mut Precise,
                runtimes,
            }
            .tensors(&[read])?;
            if let Some(other) = tensors[&read].iter().find(|entry| entry.high != stated) {
                return refute(Refusal::NotUniform {
                    found: other.high,
                    stated,
                });
            }
        }
        Ok(())
    }
}
