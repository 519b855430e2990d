//! The body of one variant: its buffers, its loops over chunks, and each task in turn.

use super::layout::lanes;
use super::lower::Local;
use super::schedule::{Kind, Region};
use super::writer::{Position, Value, Writer, with};
use crate::ir::{Affine, Index, Node, Var};
use crate::settings::tuning::emit::WRITTEN_OUT_ROW;

impl Writer<'_> {
    pub fn body(&mut self) {
        let (schedule, layout) = (self.schedule, self.layout);
        for (slot, buffer) in layout.buffers.iter().enumerate() {
            let (alignment, start) = (
                if buffer.length > 1 {
                    " __attribute__((aligned(64)))"
                } else {
                    ""
                },
                if buffer.accumulates { " = {0}" } else { "" },
            );
            self.line(format!(
                "{} b_{slot}[{}]{alignment}{start};",
                self.ty(1),
                buffer.length
            ));
        }
        let positions: Vec<usize> = (0..schedule.tasks.len()).collect();
        for tasks in
            positions.chunk_by(|&a, &b| schedule.tasks[a].0.region == schedule.tasks[b].0.region)
        {
            let run = |writer: &mut Self| tasks.iter().for_each(|&task| writer.run(task));
            match schedule.tasks[tasks[0]].0.region {
                Region::Points(point) if layout.chunks.contains_key(&point) => {
                    self.chunks(point, run)
                }
                Region::Slabs(slab) if layout.chunks.contains_key(&slab) => {
                    let count = self.graph.extent(slab) / layout.chunks[&slab];
                    self.block(
                        &format!("for (int chunk_ = 0; chunk_ < {count}; ++chunk_) "),
                        run,
                    )
                }
                _ => run(self),
            }
        }
    }

    /// The short chunk at the end runs through the same code as the full ones.
    fn chunks(&mut self, point: Index, body: impl FnOnce(&mut Self)) {
        let chunk = self.layout.chunks[&point];
        let (full, rest) = (
            self.graph.extent(point) / chunk,
            self.graph.extent(point) % chunk,
        );
        self.block(
            &format!(
                "for (int last_ = 0; last_ < {}; ++last_) ",
                1 + usize::from(rest > 0)
            ),
            |writer| {
                writer.line(format!("const int points_ = last_ ? {rest} : {chunk};"));
                writer.block(
                    &format!(
                        "for (int chunk_ = {full} * last_; chunk_ < {full} + last_; ++chunk_) "
                    ),
                    body,
                );
            },
        );
    }

    fn run(&mut self, position: usize) {
        if self.is_outlined(position) {
            self.outline("block", |writer| writer.write_task(position))
        } else {
            self.write_task(position)
        }
    }

    fn write_task(&mut self, position: usize) {
        let (key, task) = &self.schedule.tasks[position];
        let mut loops = self.graph.ordered(key.loops);
        let fastest = loops.last().copied().filter(|_| self.width > 1);
        let vector = fastest.map(|index| {
            (
                index,
                lanes(self.layout.extent(self.graph, index), self.width),
            )
        });
        (self.task, self.vector) = (position, vector.filter(|_| key.kind != Kind::Lanewise));
        match key.kind {
            Kind::Contraction(index) => {
                self.block("", |writer| writer.contraction(index, &task.held))
            }
            Kind::WriteOut(_)
                if self
                    .schedule
                    .lowered
                    .direct
                    .contains_key(&task.stores[0].value) => {}
            Kind::WriteOut(_) => self.block("", |writer| writer.write_out(&task.stores)),
            Kind::Scatter(number) => self.scatter(&self.schedule.lowered.scatters[number]),
            Kind::Local(node) => self.fill(node),
            Kind::Map if loops.is_empty() => task.held.iter().for_each(|&node| self.scalar(node)),
            Kind::Map | Kind::Lanewise => {
                loops.truncate(loops.len() - usize::from(vector.is_some()));
                self.nest(&loops, &Vec::new(), &mut |writer, position| match vector {
                    Some((along, lanes)) if key.kind == Kind::Map => {
                        writer.vectors(&task.held, along, lanes, position)
                    }
                    Some((along, lanes)) => writer.lanewise(&task.held, along, lanes, position),
                    None => writer.keep(&task.held, position),
                });
            }
        }
    }

    fn scalar(&mut self, node: Node) {
        let text = self.value(node, &Vec::new()).text;
        let text = if text.starts_with('(') {
            self.define(1, &text)
        } else {
            text
        };
        self.scalars.insert(
            node,
            Value {
                text,
                is_vector: false,
            },
        );
    }

    fn keep(&mut self, nodes: &[Node], position: &Position) {
        for &node in nodes {
            let (value, element) = (self.value(node, position).text, self.buffer(node, position));
            self.line(format!(
                "{} = {value};",
                self.span(&element, self.lanes(), "")
            ));
        }
    }

    fn vectors(&mut self, nodes: &[Node], along: Index, lanes: usize, position: &Position) {
        let vectors = self.layout.extent(self.graph, along).div_ceil(lanes);
        let is_short = vectors <= 5
            && vectors * self.schedule.tasks[self.task].1.nodes.len() <= WRITTEN_OUT_ROW;
        self.pieces(
            0..vectors,
            if is_short { vectors } else { 1 },
            |writer, first, count| {
                (0..count).for_each(|at| {
                    writer.keep(
                        nodes,
                        &with(
                            position,
                            along,
                            first.clone().shifted(at as i64).scaled(lanes as i64),
                        ),
                    )
                });
            },
        );
    }

    /// Computes the real lanes one by one, and repeats the last in the padding.
    fn lanewise(&mut self, nodes: &[Node], along: Index, lanes: usize, position: &Position) {
        let (count, padded) = (
            self.count(along),
            self.layout
                .extent(self.graph, along)
                .next_multiple_of(lanes),
        );
        self.repeat(&count, |writer, counter| {
            writer.keep(nodes, &with(position, along, counter))
        });
        if count != padded.to_string() {
            let id = self.fresh();
            self.block(
                &format!("for (int i_{id} = {count}; i_{id} < {padded}; ++i_{id}) "),
                |writer| {
                    for &node in nodes {
                        let lane = |by: i64| {
                            with(
                                position,
                                along,
                                Affine::var(Var::Index(id as u32)).shifted(by),
                            )
                        };
                        let [spare, last] = [0, -1].map(|by| writer.buffer(node, &lane(by)));
                        writer.line(format!("{spare} = {last};"));
                    }
                },
            );
        }
    }

    fn fill(&mut self, node: Node) {
        match self.schedule.lowered.local(self.graph, node) {
            Some(&Local::Mirrored(source)) => self.transpose(node, source, true),
            Some(&Local::Transposed(source)) => self.transpose(node, source, false),
            Some(Local::Scalars(scalars)) => self.block("", |writer| writer.gather(node, scalars)),
            _ => {}
        }
    }
}
