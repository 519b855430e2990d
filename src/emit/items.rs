//! What a kernel adds at file scope: tables laid out for its loops, and helpers. Equal ones are written once.

use super::layout::Layout;
use super::lower::{Local, Lowered};
use crate::ir::{Affine, Array, Graph, Indices, Node, Op, Scalar, Var};
use crate::settings::tuning::emit::MOST_VISIBLE_ENTRIES;
use checker::c::prelude::{Cpu, STRICT};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// Stands for the counter of the loop over chunks.
pub const CHUNK: Var = Var::Index(u32::MAX);

#[derive(Default)]
pub struct Items {
    prefix: String,
    scalar: Scalar,
    names: FxHashMap<String, String>,
    helpers: String,
    /// All tables stand in one array, so that one register reaches them. These are their offsets, by content.
    offsets: FxHashMap<Vec<u64>, usize>,
    entries: Vec<f64>,
    /// Where the table behind a read starts, in run-time integers and chunks.
    reads: FxHashMap<Node, Affine>,
}

pub fn literal(value: f64, scalar: Scalar) -> String {
    match value as f32 {
        _ if scalar == Scalar::Double => format!("{value:?}"),
        narrow if f64::from(narrow) == value => format!("{narrow:?}f"),
        _ => format!("(float){value:?}"),
    }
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

impl Items {
    pub fn new(prefix: String, scalar: Scalar) -> Items {
        Items {
            prefix,
            scalar,
            ..Items::default()
        }
    }

    pub fn tables_name(&self) -> String {
        format!("{}tables", self.prefix)
    }

    /// A parameter that hides large tables, and its argument.
    pub fn tables_as_parameter(&self) -> Option<(String, String)> {
        let name = self.tables_name();
        (self.entries.len() > MOST_VISIBLE_ENTRIES).then(|| {
            (
                format!("const {} *__restrict {name}", self.scalar.name()),
                name,
            )
        })
    }

    pub fn text(self) -> String {
        if self.entries.is_empty() {
            return self.helpers;
        }
        let mut text = format!(
            "static const {} {}[{}] __attribute__((aligned(64))) = {{\n",
            self.scalar.name(),
            self.tables_name(),
            self.entries.len()
        );
        for row in self.entries.chunks(8) {
            let _ = writeln!(
                text,
                "  {},",
                row.iter()
                    .map(|&entry| literal(entry, self.scalar))
                    .collect::<Vec<_>>()
                    .join(", ")
            );
        }
        text + "};\n" + &self.helpers
    }

    /// Forgets the reads of one layout, before another is used.
    pub fn begin_layout(&mut self) {
        self.reads.clear();
    }

    /// The name of the helper with these parameters and statements.
    pub fn helper(
        &mut self,
        cpu: Cpu,
        stem: &str,
        parameters: &[String],
        statements: &str,
    ) -> String {
        let (attribute, rest) = (
            cpu.attribute(),
            format!(
                "({})\n{{\n  {STRICT};\n{statements}}}",
                parameters.join(", ")
            ),
        );
        let name = format!("{}{stem}_{}", self.prefix, self.names.len());
        let define = || {
            let _ = writeln!(self.helpers, "{attribute} static void {name}{rest}");
            name
        };
        self.names
            .entry(format!("{attribute}{rest}"))
            .or_insert_with(define)
            .clone()
    }

    /// A copy of what `node` reads, in the order of `Layout::shape`. Padding repeats the last real entry,
    /// so a spare lane computes what a real one does.
    pub fn table(
        &mut self,
        graph: &Graph,
        lowered: &Lowered,
        layout: &Layout,
        node: Node,
    ) -> Affine {
        if let Some(known) = self.reads.get(&node) {
            return known.clone();
        }
        let Op::Load(array, at) = &graph[node] else {
            unreachable!("only reads have tables")
        };
        let (free, mut base) = (Indices::in_subscript(at), Affine::default());
        // Each origin is a subscript into the source, and the first point of a chunk.
        let mut origins = vec![(at.constant, 0)];
        for (id, by) in at.runtimes() {
            let (least, count) = graph.range(Var::Runtime(id));
            base = base
                .scaled(count as i64)
                .plus(&Affine::var(Var::Runtime(id)).shifted(-least), 1);
            origins = origins
                .iter()
                .flat_map(|origin| {
                    (least..least + count as i64).map(move |value| (origin.0 + by * value, 0))
                })
                .collect();
        }
        let chunked = free
            .iter()
            .find_map(|index| Some((index, *layout.chunks.get(&index)?)));
        if let Some((index, chunk)) = chunked {
            let count = graph.extent(index).div_ceil(chunk);
            base = base.scaled(count as i64).plus(&Affine::var(CHUNK), 1);
            origins = origins
                .iter()
                .flat_map(|origin| (0..count).map(move |number| (origin.0, number * chunk)))
                .collect();
        }
        let is_mask = matches!(lowered.local(graph, node), Some(Local::Mask(_)));
        let mut values = Vec::new();
        for (origin, first_point) in origins.iter().copied() {
            let offsets = layout.shape(graph, free).into_iter().fold(
                vec![origin],
                |offsets, (index, extent)| {
                    let first = if chunked.is_some_and(|chunked| chunked.0 == index) {
                        first_point
                    } else {
                        0
                    };
                    let step = |value: usize| {
                        at.coefficient(Var::Index(index))
                            * (first + value).min(graph.extent(index) - usize::from(!is_mask))
                                as i64
                    };
                    offsets
                        .iter()
                        .flat_map(|offset| (0..extent).map(move |value| offset + step(value)))
                        .collect()
                },
            );
            values.extend(
                offsets
                    .into_iter()
                    .map(|offset| entry(graph, lowered, *array, offset)),
            );
        }
        let start = *self
            .offsets
            .entry(values.iter().map(|value| value.to_bits()).collect())
            .or_insert_with(|| {
                let start = self.entries.len().next_multiple_of(layout.width);
                self.entries.resize(start, 0.0);
                self.entries.extend(values);
                start
            });
        self.reads
            .entry(node)
            .or_insert(
                base.scaled(layout.length(graph, free) as i64)
                    .shifted(start as i64),
            )
            .clone()
    }
}
