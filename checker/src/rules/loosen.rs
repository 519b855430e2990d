//! Calls that the output may compute in a quicker way, a few roundings off.
//!
//! The kernel stays as it is, so no link rests on this step. The reader finds for itself which results of the
//! output are loose, and `links` keeps them from every edge.

use super::{Replay, violated};
use crate::c::function::Stem;
use crate::certificate::{Format, Loose};
use crate::kernel::{Node, Op, Store, roots};
use crate::verdict::{Checked, Condition};

impl Replay<'_> {
    pub(super) fn loosen(
        &mut self,
        kernel: &[Store],
        calls: &[(Node, Loose)],
    ) -> Checked<Vec<Store>> {
        let nodes = self.graph().below(&roots(kernel));
        for &(call, way) in calls {
            let call = self.imported.node(call)?;
            let is_used = nodes.binary_search(&call).is_ok();
            if self.format < Format::Third || !is_used || !self.suits(call, way) {
                return violated(Condition::Loosen);
            }
        }
        self.replace(kernel, Vec::new(), true)
    }

    fn suits(&self, call: Node, way: Loose) -> bool {
        let graph = self.graph();
        match &graph[call] {
            Op::Apply(function, _) if way == Loose::Library => function.is_call(),
            Op::Apply(function, arguments) if function.stem() == Stem::Pow => graph
                .value(arguments[1])
                .is_some_and(|exponent| way.as_power(exponent, self.scalar).is_some()),
            _ => false,
        }
    }
}
