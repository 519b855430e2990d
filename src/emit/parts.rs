//! Divides a kernel's stores into parts that run one after another, each within the stack limit.

use super::layout::Layout;
use super::lower::Lowered;
use super::schedule::Schedule;
use crate::ir::transform::split_loop;
use crate::ir::{Graph, Indices, Store};

/// The most bytes of buffers. With spills, a kernel then stays within 256 KiB of stack.
pub const STACK_LIMIT: usize = 200 << 10;
const PART_LIMIT: usize = 64;

pub type Part = (Schedule, Layout);

pub struct Divider {
    /// The lanes of the widest variant, which are 1 in scalar code.
    pub width: usize,
    pub entry_bytes: usize,
    pub finds_equals: bool,
}

impl Divider {
    /// All of `stores` as one part, whatever its size.
    pub fn whole(&self, graph: &mut Graph, stores: &[Store]) -> Part {
        let lowered = Lowered::new(graph, stores, self.width > 1, self.finds_equals);
        let schedule = Schedule::new(graph, lowered, self.width > 1);
        let layout = Layout::new(graph, &schedule, self.width, self.entry_bytes);
        (schedule, layout)
    }

    pub fn fits(&self, (_, layout): &Part) -> bool {
        layout.entries().saturating_mul(self.entry_bytes) <= STACK_LIMIT
    }

    /// `None` if no division fits.
    pub fn parts(&self, graph: &mut Graph, stores: &[Store]) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        self.divide(graph, stores, &mut parts)?;
        Some(parts)
    }

    fn divide(&self, graph: &mut Graph, stores: &[Store], parts: &mut Vec<Part>) -> Option<()> {
        let part = self.whole(graph, stores);
        if self.fits(&part) {
            parts.push(part);
            return Some(());
        } else if parts.len() > PART_LIMIT {
            return None;
        }
        let stores = if stores.len() > 1 { stores.to_vec() } else { halved(graph, stores)? };
        stores.chunks(stores.len().div_ceil(2)).try_for_each(|half| self.divide(graph, half, parts))
    }
}

/// One store as two, each with half of its longest loop, or the slowest of equals. A temporary over the points and
/// one side of a matrix shrinks only with that side.
fn halved(graph: &mut Graph, stores: &[Store]) -> Option<Vec<Store>> {
    let loops = graph.ordered(Indices::in_subscript(&stores.first()?.at));
    let index = loops.into_iter().rev().max_by_key(|&index| graph.extent(index))?;
    let extent = graph.extent(index);
    let pieces = [graph.piece_of(index, 0..extent / 2)?, graph.piece_of(index, extent / 2..extent)?];
    split_loop(graph, stores, index, &pieces)
}
