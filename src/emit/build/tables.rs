//! The tables of a kernel, laid out for its loops. Equal ones are kept once.

use crate::emit::loops::ir::CHUNK;
use crate::emit::schedule::layout::Layout;
use crate::emit::schedule::lowered::{Local, Lowered};
use crate::ir::{Affine, Array, Graph, Indices, Node, Op, Var};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Tables {
    pub entries: Vec<f64>,
    /// Where each table starts, by its content.
    starts: FxHashMap<Vec<u64>, usize>,
    /// Where the table behind a read starts, in run-time integers and chunks.
    reads: FxHashMap<Node, Affine>,
}

/// Entry `offset` of a table. A combination of run-time integers that leaves it never runs.
pub fn entry(graph: &Graph, lowered: &Lowered, array: Array, offset: i64) -> f64 {
    let Ok(offset) = usize::try_from(offset) else {
        return 0.0;
    };
    let (table, offset) = match array {
        Array::Table(table) => (Some(table), offset),
        Array::Local(id) => match &lowered.locals[id as usize] {
            Local::Tables(tables, each) => (tables.get(offset / each).copied(), offset % each),
            &Local::Mask(points) => return f64::from(offset < points),
            _ => (None, 0),
        },
        Array::Argument(_) => (None, 0),
    };
    table.map_or(0.0, |table| graph.entry(table, offset as i64))
}

impl Tables {
    /// Forgets the reads of one layout, before another is used.
    pub fn begin_layout(&mut self) {
        self.reads.clear();
    }

    /// Where a copy of what `node` reads starts. There is one for each run-time integer's value, and for each chunk.
    pub fn start_of(
        &mut self,
        graph: &Graph,
        lowered: &Lowered,
        layout: &Layout,
        node: Node,
    ) -> Affine {
        if let Some(known) = self.reads.get(&node) {
            return known.clone();
        }
        let Op::Load(_, at) = &graph[node] else {
            unreachable!("only reads have tables")
        };
        let free = Indices::in_subscript(at);
        let mut number = Affine::default();
        let mut origins = vec![at.constant];
        for (id, by) in at.runtimes() {
            let (least, count) = graph.range(Var::Runtime(id));
            let value = Affine::var(Var::Runtime(id)).shifted(-least);
            number = number.scaled(count as i64).plus(&value, 1);
            let moved =
                |origin: i64| (least..least + count as i64).map(move |value| origin + by * value);
            origins = origins.into_iter().flat_map(moved).collect();
        }
        let mut chunks = 1;
        if let Some(index) = free.iter().find(|index| layout.chunks.contains_key(index)) {
            chunks = graph.extent(index).div_ceil(layout.chunks[&index]);
            number = number.scaled(chunks as i64).plus(&Affine::var(CHUNK), 1);
        }

        let copies = origins
            .iter()
            .flat_map(|&origin| (0..chunks).map(move |chunk| (origin, chunk)));
        let values =
            copies.flat_map(|(origin, chunk)| copy(graph, lowered, layout, node, origin, chunk));
        let start = self.add(values.collect(), layout.shape.width);
        let base = number
            .scaled(layout.length(graph, free) as i64)
            .shifted(start as i64);
        self.reads.insert(node, base.clone());
        base
    }

    fn add(&mut self, values: Vec<f64>, alignment: usize) -> usize {
        let bits = values.iter().map(|value| value.to_bits()).collect();
        *self.starts.entry(bits).or_insert_with(|| {
            let start = self.entries.len().next_multiple_of(alignment);
            self.entries.resize(start, 0.0);
            self.entries.extend(values);
            start
        })
    }
}

/// One chunk of what `node` reads from `origin` on, in the order of `Layout::axes`. Padding repeats the last real
/// entry, so a spare lane computes what a real one does.
fn copy(
    graph: &Graph,
    lowered: &Lowered,
    layout: &Layout,
    node: Node,
    origin: i64,
    chunk: usize,
) -> Vec<f64> {
    let Op::Load(array, at) = &graph[node] else {
        unreachable!("only reads have tables")
    };
    let is_mask = matches!(lowered.local(graph, node), Some(Local::Mask(_)));
    let free = Indices::in_subscript(at);
    let chunked = free.iter().find(|index| layout.chunks.contains_key(index));
    let mut offsets = vec![origin];
    for (index, extent) in layout.axes(graph, free) {
        let first = if chunked == Some(index) {
            chunk * layout.chunks[&index]
        } else {
            0
        };
        let last = graph.extent(index) - usize::from(!is_mask);
        let stride = at.coefficient(Var::Index(index));
        let along = |offset: i64| {
            (first..first + extent).map(move |value| offset + stride * value.min(last) as i64)
        };
        offsets = offsets.into_iter().flat_map(along).collect();
    }
    let value = |offset| entry(graph, lowered, *array, offset);
    offsets.into_iter().map(value).collect()
}
