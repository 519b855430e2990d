//! Adds to the output. The components of a vector field are interleaved on their way.

use super::builder::{Builder, with};
use crate::emit::loops::ir::{Expr, Integer, Memory, Place, Statement, Update, Variable};
use crate::emit::schedule::lowered::{Local, Position};
use crate::emit::schedule::tasks::Kind;
use crate::ir::{Affine, Indices, Store, Var};
use crate::settings::tuning::emit::{
    INTERLEAVE, MOST_OUTLINED_NODES, MOST_UNROLLED_VECTORS, PACKED_LANES, SHORT_BODY,
    WRITTEN_OUT_GATHER,
};

impl Builder<'_> {
    /// Whether the task at hand becomes a helper. A kernel of many blocks repeats a few shapes.
    pub fn is_outlined(&self) -> bool {
        let (key, task) = &self.schedule.tasks[self.task];
        self.has_many_tasks
            && matches!(key.kind, Kind::Map | Kind::WriteOut(_))
            && key.loops.len() > 1
            && task.nodes.len() <= MOST_OUTLINED_NODES
    }

    pub fn write_out(&mut self, stores: &[Store]) {
        let mut loops = self.graph.ordered(Indices::in_subscript(&stores[0].at));
        let Some((along, lanes)) = self.vector else {
            return self.nest(&loops, &Vec::new(), &mut |builder, position| {
                for run in stores.chunk_by(|a, b| b.at.constant == a.at.constant + 1) {
                    builder.write_run(run, position);
                }
            });
        };
        loops.pop();
        // A loop with only a few instructions in it would spend its time on counting.
        let instructions = stores.len() + self.schedule.tasks[self.task].1.nodes.len();
        let unrolled = (SHORT_BODY / instructions).clamp(1, MOST_UNROLLED_VECTORS);
        let extent = self.graph.extent(along);
        self.nest(&loops, &Vec::new(), &mut |builder, position| {
            builder.pieces(0..extent, lanes * unrolled, |builder, first, count| {
                for done in (0..count).step_by(lanes) {
                    let position = with(position, along, first.clone().shifted(done as i64));
                    builder.write_vectors(stores, &position, lanes.min(count - done));
                }
            });
        });
    }

    fn add_to_output(&mut self, at: &Affine, position: &Position, value: Expr) {
        let mut place = self.output(at, position).with_lanes(value.lanes());
        if self.is_outlined() {
            // A helper is given its block's corner, so that blocks of one shape share it.
            let first = &self.schedule.tasks[self.task].1.stores[0].at;
            let corner = self.output(first, &Vec::new());
            if corner.memory == place.memory {
                place.base.constant += corner.offset.constant;
                place.offset.constant -= corner.offset.constant;
            }
        }
        self.push(Statement::Store(place, Update::Add, value));
    }

    /// Adds scalars to consecutive entries, in vectors that halve to fit.
    fn add_scalars(
        &mut self,
        mut at: Affine,
        position: &Position,
        mut scalars: &[Expr],
        widest: usize,
    ) {
        while !scalars.is_empty() {
            let lanes = widest.min(1 << scalars.len().ilog2());
            let value = match lanes {
                1 => scalars[0].clone(),
                _ => Expr::Vector(scalars[..lanes].to_vec()),
            };
            self.add_to_output(&at, position, value);
            at = at.shifted(lanes as i64);
            scalars = &scalars[lanes..];
        }
    }

    /// Adds scalar stores to consecutive entries.
    fn write_run(&mut self, run: &[Store], position: &Position) {
        let is_long = position.is_empty() && run.len() > WRITTEN_OUT_GATHER;
        if let Some((buffer, offsets)) = is_long.then(|| self.picked_entries(run)).flatten() {
            return self.block(|builder| builder.write_by_table(&run[0].at, buffer, &offsets));
        }
        let value = |store: &Store| self.value(store.value, position);
        let values: Vec<Expr> = run.iter().map(value).collect();
        let widest = self.width.min(PACKED_LANES);
        self.add_scalars(run[0].at.clone(), position, &values, widest);
    }

    /// The buffer and the offsets in it, if each store takes an entry of one tensor as it is.
    fn picked_entries(&self, run: &[Store]) -> Option<(Memory, Vec<i64>)> {
        let entry = |store: &Store| match self.schedule.lowered.local(self.graph, store.value)? {
            Local::Entry(tensor, position) => Some(self.buffer(*tensor, position)),
            _ => None,
        };
        let entries: Vec<Place> = run.iter().map(entry).collect::<Option<_>>()?;
        let buffer = entries[0].memory;
        let offset = |entry: &Place| {
            entry
                .offset
                .as_constant()
                .filter(|_| entry.memory == buffer)
        };
        Some((buffer, entries.iter().map(offset).collect::<Option<_>>()?))
    }

    fn write_by_table(&mut self, start: &Affine, buffer: Memory, offsets: &[i64]) {
        let table = self.offsets(offsets);
        let lanes = self.width.min(PACKED_LANES);
        self.pieces(0..offsets.len(), lanes, |builder, first, count| {
            let pick = |lane: usize| {
                let entry = Integer::Entry(table, first.clone().shifted(lane as i64));
                Expr::Load(Place::new(buffer, builder.define_integer(entry)))
            };
            let values: Vec<Expr> = (0..count).map(pick).collect();
            builder.add_scalars(start.clone().plus(&first, 1), &Vec::new(), &values, lanes);
        });
    }

    /// Adds the first `count` lanes of each store's value.
    fn write_vectors(&mut self, stores: &[Store], position: &Position, count: usize) {
        let Some((along, lanes)) = self.vector else {
            return;
        };
        let vector = |store: &Store| {
            let value = self.value(store.value, position);
            self.define(lanes, value)
        };
        let sources: Vec<Variable> = stores.iter().map(vector).collect();
        let stride = stores[0].at.coefficient(Var::Index(along));
        // Whole vectors would also touch the entries between the components, which are not the kernel's to write.
        if lanes > 1 && (1..=INTERLEAVE).contains(&stride) && stores.len() >= stride as usize {
            return self.interleave(&stores[0].at, position, sources, count * stride as usize);
        }
        for lane in 0..count {
            for (store, &source) in stores.iter().zip(&sources) {
                let at = store.at.clone().shifted(lane as i64 * stride);
                let value = match lanes {
                    1 => Expr::Variable(source),
                    _ => Expr::Lane(source, lane),
                };
                self.add_to_output(&at, position, value);
            }
        }
    }

    /// Adds to `entries` consecutive entries, which take the lanes of `sources` in turn.
    fn interleave(
        &mut self,
        start: &Affine,
        position: &Position,
        mut sources: Vec<Variable>,
        entries: usize,
    ) {
        let lanes = self.lanes();
        let stride = sources.len();
        // With no shuffle of two vectors in one instruction, turn each source once, so that only blends are left.
        let is_turned = stride % 2 == 1 && stride > 1 && !self.machine.shuffles_two_vectors;
        for (component, source) in sources.iter_mut().enumerate().filter(|_| is_turned) {
            let lands_in = |lane: usize| {
                (0..lanes)
                    .find(|from| (from * stride + component) % lanes == lane)
                    .unwrap_or(0)
            };
            *source = self.shuffle([*source; 2], (0..lanes).map(lands_in));
        }
        let lane_of = |entry: usize| {
            if is_turned {
                entry % lanes
            } else {
                entry / stride
            }
        };
        for first in (0..entries).step_by(lanes) {
            let mut value = sources[0];
            for (next, &source) in sources.iter().enumerate().skip(1) {
                let pick = |lane: usize| match (first + lane) % stride {
                    own if own == next => lanes + lane_of(first + lane),
                    0 if next == 1 => lane_of(first + lane),
                    _ => lane,
                };
                value = self.shuffle([value, source], (0..lanes).map(pick));
            }
            let at = start.clone().shifted(first as i64);
            if entries - first >= lanes {
                self.add_to_output(&at, position, Expr::Variable(value));
            } else {
                let rest = (0..entries - first).map(|lane| Expr::Lane(value, lane));
                self.add_scalars(at, position, &Vec::from_iter(rest), lanes);
            }
        }
    }
}
