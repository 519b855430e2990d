//! What a kernel adds at file scope: tables laid out for its loops, and helpers. Equal ones are written once.

use super::layout::Layout;
use super::lower::{Local, Lowered};
use crate::ir::{Affine, Array, Graph, Indices, Node, Op, Var};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// Stands for the counter of the loop over chunks.
pub const CHUNK: Var = Var::Index(u32::MAX);

pub struct Items {
    prefix: String,
    single: bool,
    names: FxHashMap<String, String>,
    /// The name of the table behind a read, and its subscript in run-time integers and chunks.
    reads: FxHashMap<Node, (String, Affine)>,
    pub text: String,
}

pub fn literal(value: f64, single: bool) -> String {
    match value as f32 {
        _ if !single => format!("{value:?}"),
        narrow if f64::from(narrow) == value => format!("{narrow:?}f"),
        _ => format!("(float){value:?}"),
    }
}

pub fn real(single: bool) -> &'static str {
    if single { "float" } else { "double" }
}

/// Entry `offset` of a table. A combination of run-time integers that leaves it never runs.
pub fn entry(graph: &Graph, lowered: &Lowered, array: Array, offset: i64) -> f64 {
    let Ok(offset) = usize::try_from(offset) else { return 0.0 };
    let (table, offset) = match array {
        Array::Table(table) => (Some(table), offset),
        Array::Local(id) => match &lowered.locals[id as usize] {
            Local::Tables(tables, each) => (tables.get(offset / each).copied(), offset % each),
            _ => (None, 0),
        },
        Array::Argument(_) => (None, 0),
    };
    table.and_then(|table| graph.tables[table as usize].values.get(offset).copied()).unwrap_or(0.0)
}

impl Items {
    pub fn new(prefix: String, single: bool) -> Items {
        Items { prefix, single, names: FxHashMap::default(), reads: FxHashMap::default(), text: String::new() }
    }

    /// Forgets the reads of one layout, before another is used.
    pub fn begin_layout(&mut self) {
        self.reads.clear();
    }

    /// The name of the item `before NAME after`.
    pub fn intern(&mut self, before: &str, stem: &str, after: String) -> String {
        let name = format!("{}{stem}_{}", self.prefix, self.names.len());
        let define = |text: &String| {
            let _ = writeln!(self.text, "{before}{name}{}", &text[before.len()..]);
            name
        };
        self.names.entry(format!("{before}{after}")).or_insert_with_key(define).clone()
    }

    /// A copy of what `node` reads, in the order of `Layout::shape`. Padding repeats the last real entry,
    /// so a spare lane computes what a real one does.
    pub fn table(&mut self, graph: &Graph, lowered: &Lowered, layout: &Layout, node: Node) -> (String, Affine) {
        if let Some(known) = self.reads.get(&node) {
            return known.clone();
        }
        let Op::Load(array, at) = &graph[node] else { unreachable!("only reads have tables") };
        let (free, mut base) = (Indices::in_subscript(at), Affine::default());
        // Each origin is a subscript into the source, and the first point of a chunk.
        let mut origins = vec![(at.constant, 0)];
        for (id, by) in at.runtimes() {
            let (least, count) = graph.range(Var::Runtime(id));
            base = base.scaled(count as i64).plus(&Affine::var(Var::Runtime(id)).shifted(-least), 1);
            origins = origins.iter().flat_map(|origin| (least..least + count as i64).map(move |value| (origin.0 + by * value, 0))).collect();
        }
        let chunked = free.iter().find_map(|index| Some((index, *layout.chunks.get(&index)?)));
        if let Some((index, chunk)) = chunked {
            let count = graph.extent(index).div_ceil(chunk);
            base = base.scaled(count as i64).plus(&Affine::var(CHUNK), 1);
            origins = origins.iter().flat_map(|origin| (0..count).map(move |number| (origin.0, number * chunk))).collect();
        }
        let mut text = String::new();
        for (origin, first_point) in origins.iter().copied() {
            let offsets = layout.shape(graph, free).into_iter().fold(vec![origin], |offsets, (index, extent)| {
                let first = if chunked.is_some_and(|chunked| chunked.0 == index) { first_point } else { 0 };
                let step = |value: usize| at.coefficient(Var::Index(index)) * (first + value).min(graph.extent(index) - 1) as i64;
                offsets.iter().flat_map(|offset| (0..extent).map(move |value| offset + step(value))).collect()
            });
            for (count, offset) in offsets.into_iter().enumerate() {
                text += if count % 8 == 0 { "\n  " } else { " " };
                text += &literal(entry(graph, lowered, *array, offset), self.single);
                text.push(',');
            }
        }
        let length = layout.length(graph, free);
        let after = format!("[{}] __attribute__((aligned(64))) = {{{text}\n}};", origins.len() * length);
        let name = self.intern(&format!("static const {} ", real(self.single)), "table", after);
        self.reads.entry(node).or_insert((name, base.scaled(length as i64))).clone()
    }
}
