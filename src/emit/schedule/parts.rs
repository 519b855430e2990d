//! Divides a kernel's stores into parts that run one after another, each within the stack limit.

use super::inline::Guarded;
use super::layout::Layout;
use super::lowered::{Lowered, carry_over};
use super::shape::Shape;
use super::strips::{in_strips, without_transposes};
use super::tasks::Schedule;
use crate::ir::transform::{Substitution, split_loop};
use crate::ir::{Graph, Indices, Store, cost};
use crate::passes::calls::LooseCalls;
use crate::settings::tuning::emit::{MOST_PARTS, STACK_BYTES};

pub struct Part {
    pub schedule: Schedule,
    pub layout: Layout,
    operations: u64,
}

pub struct Divider {
    pub shape: Shape,
    pub guarded: Guarded,
    /// It grows by the calls of each strip and half.
    pub loose: LooseCalls,
}

impl Part {
    pub fn fits(&self, graph: &Graph) -> bool {
        self.layout
            .entries()
            .saturating_mul(self.layout.shape.entry_bytes(graph.rule.scalar))
            <= STACK_BYTES
    }
}

impl Divider {
    /// All of `stores` as one part, whatever its size.
    pub fn whole(&self, graph: &mut Graph, stores: &[Store]) -> Part {
        let lowered = Lowered::new(graph, stores, self.shape, &self.guarded, &self.loose);
        let schedule = Schedule::new(graph, lowered, self.shape);
        Part {
            layout: Layout::new(graph, &schedule, self.shape),
            schedule,
            operations: cost::operations(graph, stores),
        }
    }

    /// `None` if no division fits.
    pub fn parts(&mut self, graph: &mut Graph, stores: &[Store]) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        let halves = self.divide(graph, stores, &mut parts).map(|()| parts);
        if halves.as_ref().is_some_and(|parts| parts.len() == 1) {
            return halves;
        }
        let strips =
            in_strips(graph, stores, &mut self.loose).map(|stores| self.whole(graph, &stores));
        let strips = strips.filter(|part| part.fits(graph));
        let divisions = halves.into_iter().chain(strips.map(|part| vec![part]));
        divisions.min_by_key(|parts| parts.iter().map(|part| part.operations).sum::<u64>())
    }

    fn divide(&mut self, graph: &mut Graph, stores: &[Store], parts: &mut Vec<Part>) -> Option<()> {
        let part = self.whole(graph, stores);
        if part.fits(graph) {
            parts.push(part);
            return Some(());
        } else if parts.len() > MOST_PARTS {
            return None;
        }
        let stores = if stores.len() > 1 {
            stores.to_vec()
        } else {
            halved(graph, stores, &mut self.loose)?
        };
        stores
            .chunks(stores.len().div_ceil(2))
            .try_for_each(|half| self.divide(graph, half, parts))
    }
}

/// One store as two, each with half of its longest loop, or the slowest of equals. A temporary over the points and
/// one side of a matrix shrinks only with that side.
fn halved(graph: &mut Graph, stores: &[Store], loose: &mut LooseCalls) -> Option<Vec<Store>> {
    let loops = graph.ordered(Indices::in_subscript(&stores.first()?.at));
    let index = loops
        .into_iter()
        .rev()
        .max_by_key(|&index| graph.extent(index))?;
    let extent = graph.extent(index);
    let pieces = [
        graph.piece_of(index, 0..extent / 2)?,
        graph.piece_of(index, extent / 2..extent)?,
    ];
    let whole = without_transposes(graph, stores, index);
    let halves = split_loop(graph, &whole, index, &pieces)?;
    for piece in pieces {
        let mut substitution = Substitution::new(vec![(index, piece)]);
        carry_over(loose, graph, Indices::of(index), &mut substitution);
    }
    Some(halves)
}
