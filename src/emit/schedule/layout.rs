//! Where values live: padded buffers on the stack, and chunks of points that stay in cache.

use super::lowered::Local;
use super::shape::Shape;
use super::tasks::{Kind, Region, Schedule, is_on_grid, point_in, slab_in};
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Var};
use crate::settings::tuning::emit::{
    CHUNK_BYTES, LEAST_CHUNK, SLAB_BYTES, STREAMED_BYTES, STREAMED_CHUNK, STRIP_BYTES,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The entries of the tables over `point`, if no matrix is summed over it: each is then read just once.
fn streamed_entries(graph: &Graph, schedule: &Schedule, point: Index) -> u64 {
    let tasks = || {
        schedule
            .tasks
            .iter()
            .filter(|task| task.0.region == Region::Points(point))
    };
    let is_read_once = tasks().all(|task| task.0.loops.len() < 2);
    let is_table =
        |node: &&Node| is_read_once && matches!(graph[**node], Op::Load(Array::Table(_), _));
    tasks()
        .flat_map(|task| &task.1.nodes)
        .filter(is_table)
        .map(|&node| graph.size(graph.free(node)))
        .sum()
}

/// The lanes of the vectors that run along an index.
pub fn lanes(extent: usize, width: usize) -> usize {
    extent.next_power_of_two().min(width)
}

pub struct Buffer {
    pub length: usize,
    /// Whether it sums over chunks, and so starts from zero.
    pub accumulates: bool,
}

/// The buffers that may take each other's place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pool {
    Loops(Indices),
    /// By length. What is made before a loop over slabs must outlast it.
    Grid(Option<Index>, usize),
}

pub struct Layout {
    pub shape: Shape,
    /// The points in one chunk, for each index that has several chunks.
    pub chunks: BTreeMap<Index, usize>,
    pub buffers: Vec<Buffer>,
    pub slots: FxHashMap<Node, usize>,
}

impl Layout {
    pub fn new(graph: &Graph, schedule: &Schedule, shape: Shape) -> Layout {
        let entry_bytes = shape.entry_bytes(graph.rule.scalar);
        let mut layout = Layout {
            shape,
            chunks: BTreeMap::new(),
            buffers: Vec::new(),
            slots: FxHashMap::default(),
        };
        layout.allocate(graph, schedule);
        let mut lengths = BTreeMap::<Index, BTreeMap<usize, usize>>::new();
        for (&node, &slot) in layout.slots.iter().filter(|_| schedule.can_chunk) {
            if let Some(point) = point_in(graph, graph.free(node)) {
                lengths
                    .entry(point)
                    .or_default()
                    .insert(slot, layout.buffers[slot].length);
            }
        }
        for (point, lengths) in lengths {
            let points = graph.extent(point);
            let bytes = entry_bytes * lengths.values().sum::<usize>();
            let count = bytes.div_ceil(CHUNK_BYTES).min(points / LEAST_CHUNK).max(1);
            let is_streamed = streamed_entries(graph, schedule, point)
                * graph.rule.scalar.bytes() as u64
                > STREAMED_BYTES;
            let chunk = if is_streamed {
                STREAMED_CHUNK
            } else {
                points.div_ceil(count)
            }
            .next_multiple_of(shape.width);
            layout
                .chunks
                .extend((chunk < points).then_some((point, chunk)));
        }
        for scatter in &schedule.lowered.scatters {
            let slab = scatter.pairs[0].0;
            let free = graph.free(scatter.value);
            let bytes = entry_bytes * layout.length(graph, free.minus(Indices::of(slab)));
            let fits = |height: &usize| {
                graph.extent(slab).is_multiple_of(*height) && height * bytes <= SLAB_BYTES
            };
            let height = (1..=graph.extent(slab)).rfind(fits).unwrap_or(1);
            layout
                .chunks
                .extend((height < graph.extent(slab)).then_some((slab, height)));
        }
        layout.chunks.extend(layout.strip(graph, schedule));
        layout.allocate(graph, schedule);
        layout
    }

    /// The index of rows, and how many make a strip, if the matrix is made in strips.
    fn strip(&self, graph: &Graph, schedule: &Schedule) -> Option<(Index, usize)> {
        let row = slab_in(
            graph,
            Indices::in_subscript(&schedule.lowered.stores.first()?.at),
        )?;
        let in_strip = self
            .slots
            .iter()
            .filter(|(node, _)| graph.free(**node).has(row));
        let lengths: BTreeMap<usize, usize> = in_strip
            .map(|(_, &slot)| (slot, self.buffers[slot].length))
            .collect();
        let rows = graph.extent(row);
        let entries = lengths.values().sum::<usize>();
        let bytes = entries * self.shape.entry_bytes(graph.rule.scalar) / rows;
        let fits = |height: &usize| rows.is_multiple_of(*height) && height * bytes <= STRIP_BYTES;
        Some((row, (1..rows).rfind(fits).unwrap_or(1)))
    }

    /// How many values of `index` one pass of a loop covers.
    pub fn extent(&self, graph: &Graph, index: Index) -> usize {
        self.chunks
            .get(&index)
            .copied()
            .unwrap_or(graph.extent(index))
    }

    /// The indices with their extents in memory. The last runs fastest and is padded to whole vectors.
    pub fn axes(&self, graph: &Graph, indices: Indices) -> Vec<(Index, usize)> {
        let mut axes: Vec<_> = graph
            .ordered(indices)
            .into_iter()
            .map(|index| (index, self.extent(graph, index)))
            .collect();
        if let Some((_, extent)) = axes.last_mut() {
            *extent = extent.next_multiple_of(lanes(*extent, self.shape.width));
        }
        axes
    }

    pub fn subscript(&self, graph: &Graph, indices: Indices) -> Affine {
        let step = |at: Affine, (index, extent): (Index, usize)| {
            at.scaled(extent as i64)
                .plus(&Affine::var(Var::Index(index)), 1)
        };
        self.axes(graph, indices)
            .into_iter()
            .fold(Affine::default(), step)
    }

    pub fn length(&self, graph: &Graph, indices: Indices) -> usize {
        self.axes(graph, indices)
            .into_iter()
            .fold(1, |length: usize, axis| length.saturating_mul(axis.1))
    }

    pub fn entries(&self) -> usize {
        self.buffers.iter().fold(0, |entries: usize, buffer| {
            entries.saturating_add(buffer.length + self.shape.width)
        })
    }

    /// Buffers over points are used again once they are dead, so that they stay in cache.
    fn allocate(&mut self, graph: &Graph, schedule: &Schedule) {
        (self.buffers, self.slots) = Default::default();
        let mut reusable = BTreeMap::<(Pool, usize), Vec<usize>>::new();
        for (position, (key, task)) in schedule.tasks.iter().enumerate() {
            for &node in task
                .held
                .iter()
                .filter(|_| key.kind != Kind::Map || !key.loops.is_empty())
            {
                if schedule.lowered.direct.contains_key(&node) {
                    continue;
                } else if let Some(Local::Mirrored(source) | Local::Renamed(source)) =
                    schedule.lowered.local(graph, node)
                {
                    self.slots.insert(node, self.slots[source]);
                    continue;
                }
                let pool = match is_on_grid(graph, key.loops) {
                    true => Pool::Grid(slab_in(graph, key.loops), self.length(graph, key.loops)),
                    false => Pool::Loops(key.loops),
                };
                let dead = reusable
                    .range_mut((pool, 0)..(pool, position))
                    .find_map(|slots| slots.1.pop());
                let slot = dead.unwrap_or_else(|| {
                    let is_chunked = matches!((key.kind, key.region), (Kind::Contraction(a), Region::Points(b)) if a == b && self.chunks.contains_key(&a));
                    self.buffers.push(Buffer { length: self.length(graph, key.loops), accumulates: is_chunked });
                    self.buffers.len() - 1
                });
                if point_in(graph, key.loops).is_some() || is_on_grid(graph, key.loops) {
                    reusable
                        .entry((pool, schedule.lifetimes[&node].1))
                        .or_default()
                        .push(slot);
                }
                self.slots.insert(node, slot);
            }
        }
    }
}
