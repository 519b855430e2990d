//! Moves between lanes: transposes of blocks, and components interleaved on their way to the output.

use super::writer::{Position, Writer, located, subscript, with};
use crate::ir::{Affine, Indices, Node, Store, Var};
use crate::settings::tuning::emit::{INTERLEAVE, PACKED_LANES, SHORT_BODY};
use checker::c::prelude::SHUFFLE;
use std::ops::Range;

impl Writer<'_> {
    fn shuffle(&mut self, a: &str, b: &str, picks: impl Iterator<Item = usize>) -> String {
        let picks: Vec<String> = picks.map(|pick| pick.to_string()).collect();
        self.define(
            picks.len(),
            &format!("{SHUFFLE}({a}, {b}, {})", picks.join(", ")),
        )
    }

    /// One stage of a transpose: the pieces of `half` lanes that `a` and `b` give to row `row`.
    fn exchanged(&mut self, a: &str, b: &str, half: usize, row: usize, lanes: usize) -> String {
        self.shuffle(
            a,
            b,
            (0..lanes)
                .map(|lane| (lane & !half | row & half) + if lane & half == 0 { 0 } else { lanes }),
        )
    }

    /// The vector of the sums across the lanes of each of `vectors`.
    pub fn totals(&mut self, mut vectors: Vec<String>) -> String {
        let lanes = vectors.len();
        for half in (0..lanes.ilog2()).map(|stage| 1 << stage) {
            let joined = |pair: &[String]| {
                let [low, high] =
                    [0, half].map(|row| self.exchanged(&pair[0], &pair[1], half, row, lanes));
                self.define(lanes, &format!("{low} + {high}"))
            };
            vectors = vectors.chunks(2).map(joined).collect();
        }
        vectors.swap_remove(0)
    }

    /// Row `row` of the transpose of `rows`, after the stages below `stage`. Only what is needed is written.
    fn transposed(
        &mut self,
        rows: &[String],
        row: usize,
        stage: usize,
        done: &mut [Option<String>],
    ) -> String {
        let (lanes, half) = (rows.len(), 1 << stage >> 1);
        if stage == 0 {
            return rows[row].clone();
        } else if let Some(known) = &done[stage * lanes + row] {
            return known.clone();
        }
        let [a, b] =
            [row & !half, row | half].map(|row| self.transposed(rows, row, stage - 1, done));
        let result = self.exchanged(&a, &b, half, row, lanes);
        done[stage * lanes + row] = Some(result.clone());
        result
    }

    /// Fills a rectangle of `target` from the transpose of `source`.
    fn transpose_rectangle(
        &mut self,
        target: Node,
        source: Node,
        rows: Range<usize>,
        columns: Range<usize>,
    ) {
        let (&[i, j], lanes) = (
            &self.graph.ordered(self.graph.free(target))[..],
            self.lanes(),
        ) else {
            return;
        };
        self.pieces(rows, lanes, |writer, first_row, height| {
            writer.pieces(columns.clone(), lanes, |writer, first_column, length| {
                let read = |at: usize| {
                    let element = writer.buffer(
                        source,
                        &vec![
                            (i, first_column.clone().shifted(at as i64)),
                            (j, first_row.clone()),
                        ],
                    );
                    writer.define(lanes, &writer.span(&element, lanes, ""))
                };
                let mut block: Vec<String> = (0..length).map(read).collect();
                block.resize(lanes, block[length - 1].clone());
                let mut done = vec![None; lanes * lanes + lanes];
                for row in 0..height {
                    let value = writer.transposed(&block, row, lanes.ilog2() as usize, &mut done);
                    let element = writer.buffer(
                        target,
                        &vec![
                            (i, first_row.clone().shifted(row as i64)),
                            (j, first_column.clone()),
                        ],
                    );
                    writer.line(format!("{} = {value};", writer.span(&element, lanes, "")));
                }
            });
        });
    }

    pub fn transpose(&mut self, target: Node, source: Node, is_mirror: bool) {
        let side = self.vector.map_or(0, |vector| self.graph.extent(vector.0));
        let above = self
            .bands(source, side)
            .into_iter()
            .map(|band| (band.clone(), band.end..side))
            .filter(|part| !part.1.is_empty());
        let parts: Vec<_> = if is_mirror {
            above.collect()
        } else {
            vec![(0..side, 0..side)]
        };
        if !parts.is_empty() {
            self.outline("transpose", |writer| {
                parts.into_iter().for_each(|(rows, columns)| {
                    writer.transpose_rectangle(target, source, rows, columns)
                })
            });
        }
    }

    fn add_to_output(&mut self, at: &Affine, position: &Position, lanes: usize, value: &str) {
        let Some(output) = self.program.output else {
            return;
        };
        let element = if self.is_outlined(self.task) {
            // A helper is given its block's corner, so that blocks of one shape share it.
            let first = &self.schedule.tasks[self.task].1.stores[0].at;
            let corner = first.substitute(|var| matches!(var, Var::Index(_)).then(Affine::default));
            let offset = located(&at.clone().plus(&corner, -1), position);
            let corner = corner.plus(&self.start_of_chunk(first), 1);
            format!("{}[{}]", self.output_from(&corner), subscript(&offset))
        } else {
            self.argument(output, at, position)
        };
        self.line(format!("{} += {value};", self.span(&element, lanes, "")));
    }

    /// Adds scalars to consecutive entries, in vectors that halve to fit.
    pub fn add_scalars(
        &mut self,
        mut at: Affine,
        position: &Position,
        mut scalars: &[String],
        widest: usize,
    ) {
        while !scalars.is_empty() {
            let lanes = widest.min(1 << scalars.len().ilog2());
            let value = if lanes == 1 {
                scalars[0].clone()
            } else {
                format!("({}){{{}}}", self.ty(lanes), scalars[..lanes].join(", "))
            };
            self.add_to_output(&at, position, lanes, &value);
            (at, scalars) = (at.shifted(lanes as i64), &scalars[lanes..]);
        }
    }

    pub fn write_out(&mut self, stores: &[Store]) {
        let mut loops = self.graph.ordered(Indices::in_subscript(&stores[0].at));
        let Some((along, lanes)) = self.vector else {
            return self.nest(&loops, &Vec::new(), &mut |writer, position| {
                for run in stores.chunk_by(|a, b| b.at.constant == a.at.constant + 1) {
                    if position.is_empty() && writer.write_out_by_table(run).is_some() {
                        continue;
                    }
                    let values: Vec<String> = run
                        .iter()
                        .map(|store| writer.value(store.value, position).text)
                        .collect();
                    writer.add_scalars(
                        run[0].at.clone(),
                        position,
                        &values,
                        writer.width.min(PACKED_LANES),
                    );
                }
            });
        };
        loops.pop();
        // A loop with only a few instructions in it would spend its time on counting.
        let unrolled = (SHORT_BODY / (stores.len() + self.schedule.tasks[self.task].1.nodes.len()))
            .clamp(1, 8);
        self.nest(&loops, &Vec::new(), &mut |writer, position| {
            writer.pieces(
                0..writer.graph.extent(along),
                lanes * unrolled,
                |writer, first, count| {
                    for done in (0..count).step_by(lanes) {
                        let position = with(position, along, first.clone().shifted(done as i64));
                        writer.write_vectors(stores, &position, lanes.min(count - done));
                    }
                },
            );
        });
    }

    /// Adds the first `count` lanes of each store's value.
    fn write_vectors(&mut self, stores: &[Store], position: &Position, count: usize) {
        let Some((along, lanes)) = self.vector else {
            return;
        };
        let (at, stride) = (&stores[0].at, stores[0].at.coefficient(Var::Index(along)));
        let vector = |store: &Store| {
            let value = self.value(store.value, position);
            let value = self.widened(value);
            self.define(lanes, &value)
        };
        let mut sources: Vec<String> = stores.iter().map(vector).collect();
        // Whole vectors would also touch the entries between the components, which are not the kernel's to write.
        if !(1..=INTERLEAVE).contains(&stride) || stores.len() < stride as usize {
            for lane in 0..count {
                for (store, source) in stores.iter().zip(&sources) {
                    let at = store.at.clone().shifted(lane as i64 * stride);
                    self.add_to_output(&at, position, 1, &format!("{source}[{lane}]"));
                }
            }
            return;
        }
        let (stride, entries) = (stride as usize, count * stride as usize);
        // With no shuffle of two vectors in one instruction, turn each source once, so that only blends are left.
        let is_turned = stride % 2 == 1 && stride > 1 && !self.machine.shuffles_two_vectors;
        for (component, source) in sources.iter_mut().enumerate().filter(|_| is_turned) {
            let lands_in = |lane: usize| {
                (0..lanes)
                    .find(|from| (from * stride + component) % lanes == lane)
                    .unwrap_or(0)
            };
            *source = self.shuffle(source, source, (0..lanes).map(lands_in));
        }
        let lane_of = |entry: usize| {
            if is_turned {
                entry % lanes
            } else {
                entry / stride
            }
        };
        for first in (0..entries).step_by(lanes) {
            let mut value = sources[0].clone();
            for (next, source) in sources.iter().enumerate().skip(1) {
                let pick = |lane: usize| match (first + lane) % stride {
                    own if own == next => lanes + lane_of(first + lane),
                    0 if next == 1 => lane_of(first + lane),
                    _ => lane,
                };
                value = self.shuffle(&value, source, (0..lanes).map(pick));
            }
            let at = at.clone().shifted(first as i64);
            if entries - first >= lanes {
                self.add_to_output(&at, position, lanes, &value);
            } else {
                self.add_scalars(
                    at,
                    position,
                    &(0..entries - first)
                        .map(|lane| format!("{value}[{lane}]"))
                        .collect::<Vec<_>>(),
                    lanes,
                );
            }
        }
    }
}
