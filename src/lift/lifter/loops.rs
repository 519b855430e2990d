//! From the effects of one iteration to those of a whole loop.

use super::{Lifter, Lifting, OpenLoop, Position, Stop, blocked};
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Index, Indices, Node, Op, Role, Var};
use crate::lift::fuse::Fusion;
use crate::lift::memory::{Effect, Log, Order};
use crate::record::Obstacle;
use checker::c::program::{Loop, accesses};
use std::collections::BTreeSet;

impl Lifter<'_> {
    pub(super) fn repeat(&mut self, inner: &Loop) -> Lifting<()> {
        let extent = self.program.extents[inner.index as usize];
        if extent == 1 {
            self.counters.insert(inner.index, Affine::default());
            self.block(&inner.body)?;
            self.counters.remove(&inner.index);
            return Ok(());
        }
        let depth = self.open.len() + 1;
        let Some(index) = self
            .graph
            .index_for(Role::Loop(depth as u32), extent)
            .filter(|_| depth < 127)
        else {
            return blocked(Obstacle::TooManyLoops);
        };
        let targets = accesses(&inner.body)
            .into_iter()
            .filter(|&(_, writes)| writes);
        let written: BTreeSet<usize> = targets
            .map(|(place, _)| self.program.places[place as usize].array)
            .collect();
        let outer: Vec<usize> = written
            .into_iter()
            .filter(|&array| self.depths[array] <= self.counters.len())
            .collect();
        outer
            .iter()
            .for_each(|&array| self.logs[array].push(Log::at_depth(depth)));

        let open = OpenLoop {
            index,
            position: inner.position,
        };
        self.counters
            .insert(inner.index, Affine::var(Var::Index(index)));
        self.open.push(open);
        self.block(&inner.body)?;
        self.open.pop();
        self.counters.remove(&inner.index);
        self.line = inner.line;
        outer
            .into_iter()
            .try_for_each(|array| self.close(array, open))
    }

    /// Turns the effects of one iteration into those of the whole loop.
    fn close(&mut self, array: usize, OpenLoop { index, position }: OpenLoop) -> Lifting<()> {
        let log = self.logs[array].pop().expect("the loop pushed one");
        let carries = log
            .effects
            .iter()
            .any(|effect| self.marks(effect.value).carried >> log.depth != 0);
        if carries || log.lost.is_some() || !log.iterations_commute(&self.graph, index) {
            // Unrolling is needed only if the array is read again.
            self.log(array).lose(position);
            return if self.program.arrays[array].argument.is_some() {
                Err(Stop::Unroll(position))
            } else {
                Ok(())
            };
        }
        for mut effect in log.effects {
            if effect.at.coefficient(Var::Index(index)) != 0 {
                effect.loops = effect.loops.union(Indices::of(index));
                effect.position = Some(position);
            } else {
                (effect.value, effect.order) = self.sum(index, position, &effect)?;
            }
            self.log(array).push(effect);
        }
        Ok(())
    }

    /// Bound indices are named by the levels of sums inside, so equal sums are one node.
    fn sum(&mut self, index: Index, position: Position, effect: &Effect) -> Lifting<(Node, Order)> {
        let body = effect.value;
        let extent = self.graph.extent(index);
        let height = self.marks(body).height;
        if !self.graph.free(body).has(index) {
            let count = self.graph.constant(extent as f64);
            return Ok((self.graph.mul(count, body), Order::Lost(position)));
        }
        let in_order = |is_kept: bool| {
            if is_kept {
                Order::FromZero(position)
            } else {
                Order::Lost(position)
            }
        };
        if let Op::Sum(inner, body) = self.graph[body]
            && self.marks(body).carried == 0
            && !Fusion::separates(&self.graph, body, [index, inner], |node| {
                !self.graph.is_constant(node)
            })
            && let Some(fusion) =
                Fusion::new(&mut self.graph, index, inner, Role::Inner(height - 1))
            && let Some(body) = fusion.apply(&mut self.graph, body)
        {
            return Ok((
                self.graph.node(Op::Sum(fusion.fused, body)),
                in_order(matches!(effect.order, Order::FromZero(_))),
            ));
        }
        let Some(bound) = self.graph.index_for(Role::Inner(height), extent) else {
            return blocked(Obstacle::TooManyLoops);
        };
        let body = Substitution::new(vec![(index, Affine::var(Var::Index(bound)))])
            .apply(&mut self.graph, body);
        Ok((
            self.graph.node(Op::Sum(bound, body)),
            in_order(effect.order == Order::Kept),
        ))
    }
}
