//! The body of one part: its buffers, its loops over chunks, and each task in turn.

use super::builder::{Builder, number, with};
use crate::emit::loops::ir::{CHUNK, Expr, IS_LAST, Integer, POINTS, Purpose, Statement, Update};
use crate::emit::loops::visit::mentions;
use crate::emit::schedule::layout::lanes;
use crate::emit::schedule::lowered::{Local, Position};
use crate::emit::schedule::tasks::{Kind, Region};
use crate::ir::{Affine, Index, Node, Store, Var};
use crate::settings::tuning::emit::{WRITTEN_OUT_ROW, WRITTEN_OUT_VECTORS};

impl Builder<'_> {
    pub fn part(&mut self) {
        let layout = self.layout;
        for (slot, buffer) in layout.buffers.iter().enumerate() {
            self.push(Statement::Buffer {
                slot,
                length: buffer.length,
                starts_from_zero: buffer.accumulates,
            });
        }
        let tasks = &self.schedule.tasks;
        let region = |task: usize| tasks[task].0.region;
        let positions: Vec<usize> = (0..tasks.len()).collect();
        for tasks in positions.chunk_by(|&a, &b| region(a) == region(b)) {
            let run = |builder: &mut Self| tasks.iter().for_each(|&task| builder.run(task));
            match region(tasks[0]) {
                Region::Points(point) if layout.chunks.contains_key(&point) => {
                    self.chunks(point, run)
                }
                Region::Slabs(slab) if layout.chunks.contains_key(&slab) => {
                    let count = self.graph.extent(slab) / layout.chunks[&slab];
                    self.count_up(CHUNK, number(0)..number(count), run)
                }
                _ => run(self),
            }
        }
    }

    /// The short chunk at the end runs through the same code as the full ones.
    fn chunks(&mut self, point: Index, body: impl FnOnce(&mut Self)) {
        let chunk = self.layout.chunks[&point] as i64;
        let points = self.graph.extent(point) as i64;
        let full = points / chunk;
        let rest = points % chunk;
        let is_last = Affine::var(IS_LAST);
        let passes = 1 + usize::from(rest > 0);
        self.count_up(IS_LAST, number(0)..number(passes), |builder| {
            let start = builder.scope().statements.len();
            builder.count_up(CHUNK, is_last.scaled(full)..is_last.shifted(full), body);
            let statements = &mut builder.scope().statements;
            // Compilers warn of a count that nothing reads.
            if mentions(statements, POINTS) {
                let count = Statement::Integer {
                    name: POINTS,
                    value: Integer::Choice(Affine::var(IS_LAST), rest, chunk),
                    is_long: false,
                };
                statements.insert(start, count);
            }
        });
    }

    fn run(&mut self, task: usize) {
        self.task = task;
        if self.is_outlined() {
            self.outline(Purpose::Block, Self::build_task)
        } else {
            self.build_task()
        }
    }

    fn build_task(&mut self) {
        let lowered = &self.schedule.lowered;
        let (key, task) = &self.schedule.tasks[self.task];
        let mut loops = self.graph.ordered(key.loops);
        let fastest = loops.last().copied().filter(|_| self.layout.shape.is_tiled);
        let lanes_along = |index| lanes(self.layout.extent(self.graph, index), self.width);
        let vector = fastest.map(|index| (index, lanes_along(index)));
        self.vector = vector.filter(|_| key.kind != Kind::Lanewise);
        match key.kind {
            Kind::Contraction(point) if lowered.dots.contains(&task.held[0]) => {
                self.block(|builder| builder.dots(point, &task.held))
            }
            Kind::Contraction(index) => {
                self.block(|builder| builder.contraction(index, &task.held))
            }
            Kind::WriteOut(_) => {
                let is_left = |store: &&Store| !lowered.direct.contains_key(&store.value);
                let stores: Vec<Store> = task.stores.iter().filter(is_left).cloned().collect();
                if !stores.is_empty() {
                    self.block(|builder| builder.write_out(&stores));
                }
            }
            Kind::Scatter(number) => self.scatter(&lowered.scatters[number]),
            Kind::Local(node) => self.fill(node),
            Kind::Map if loops.is_empty() => task.held.iter().for_each(|&node| self.scalar(node)),
            Kind::Map | Kind::Lanewise => {
                loops.truncate(loops.len() - usize::from(vector.is_some()));
                self.nest(&loops, &Vec::new(), &mut |builder, position| match vector {
                    Some((along, lanes)) if key.kind == Kind::Map => {
                        builder.vectors(&task.held, along, lanes, position)
                    }
                    Some((along, lanes)) => builder.lanewise(&task.held, along, lanes, position),
                    None => builder.keep(&task.held, position),
                });
            }
        }
    }

    fn scalar(&mut self, node: Node) {
        let value = self.value(node, &Vec::new());
        let variable = self.define(1, value);
        self.scalars.insert(node, variable);
    }

    fn keep(&mut self, nodes: &[Node], position: &Position) {
        for &node in nodes {
            let value = self.value(node, position);
            let place = self.buffer(node, position).with_lanes(self.lanes());
            self.push(Statement::Store(place, Update::Set, value));
        }
    }

    fn vectors(&mut self, nodes: &[Node], along: Index, lanes: usize, position: &Position) {
        let vectors = self.layout.extent(self.graph, along).div_ceil(lanes);
        let size = vectors * self.schedule.tasks[self.task].1.nodes.len();
        let is_short = vectors <= WRITTEN_OUT_VECTORS && size <= WRITTEN_OUT_ROW;
        let at_a_time = if is_short { vectors } else { 1 };
        self.pieces(0..vectors, at_a_time, |builder, first, count| {
            for at in 0..count {
                let start = first.clone().shifted(at as i64).scaled(lanes as i64);
                builder.keep(nodes, &with(position, along, start));
            }
        });
    }

    /// Computes the real lanes one by one, and repeats the last in the padding.
    fn lanewise(&mut self, nodes: &[Node], along: Index, lanes: usize, position: &Position) {
        let count = self.count(along);
        self.repeat(count.clone(), |builder, counter| {
            builder.keep(nodes, &with(position, along, counter))
        });
        let extent = self.layout.extent(self.graph, along);
        let padded = number(extent.next_multiple_of(lanes));
        if count == padded {
            return;
        }
        let counter = Var::Index(self.function.fresh());
        let lane = |by: i64| with(position, along, Affine::var(counter).shifted(by));
        self.count_up(counter, count..padded, |builder| {
            for &node in nodes {
                let spare = builder.buffer(node, &lane(0));
                let last = builder.buffer(node, &lane(-1));
                builder.push(Statement::Store(spare, Update::Set, Expr::Load(last)));
            }
        });
    }

    fn fill(&mut self, node: Node) {
        match self.schedule.lowered.local(self.graph, node) {
            Some(&Local::Mirrored(source)) => self.mirror(node, source),
            Some(&Local::Transposed(source)) => self.transpose(node, source),
            Some(Local::Scalars(scalars)) => self.block(|builder| builder.gather(node, scalars)),
            _ => {}
        }
    }
}
