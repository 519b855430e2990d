//! Sums over one index, in tiles of accumulators that stay in registers.

use super::writer::{Position, Writer, with};
use crate::ir::{Affine, Index, Node};
use crate::tuning::emit::{SMALL_TRIANGLE, UNROLLED_SUM, WIDEST_TILE};
use std::ops::Range;

/// The size of the most even pieces of `extent` that are no larger than `most`.
fn even(extent: usize, most: usize) -> usize {
    extent.div_ceil(extent.div_ceil(most.max(1)))
}

impl Writer<'_> {
    pub fn contraction(&mut self, index: Index, sums: &[Node]) {
        if self.schedule.lowered.dots.contains(&sums[0]) {
            return self.dots(index, sums);
        }
        let mut loops = self.graph.ordered(self.graph.free(sums[0]));
        let Some((along, lanes)) = self.vector else {
            return self.nest(&loops, &Vec::new(), &mut |writer, position| {
                writer.tile(index, sums, std::slice::from_ref(position))
            });
        };
        loops.pop();
        let vectors = self.layout.extent(self.graph, along).div_ceil(lanes);
        match loops.pop_if(|row| !self.has_varying_count(*row)) {
            None => self.nest(&loops, &Vec::new(), &mut |writer, position| {
                writer.row(index, sums, vectors, position)
            }),
            Some(row) => sums.iter().for_each(|&sum| {
                let matrix = |writer: &mut Self, position: &Position| {
                    writer.matrix(index, sum, row, vectors, position)
                };
                self.outline("contract", |writer| {
                    writer.nest(&loops, &Vec::new(), &mut { matrix })
                });
            }),
        }
    }

    /// Several sums at once, which share their loads.
    fn row(&mut self, index: Index, sums: &[Node], vectors: usize, position: &Position) {
        let (Some((along, lanes)), accumulators) = (self.vector, self.machine.accumulators())
        else {
            return;
        };
        for sums in sums.chunks(even(sums.len(), accumulators / vectors.min(2))) {
            self.pieces(
                0..vectors,
                even(vectors, WIDEST_TILE.min(accumulators / sums.len())),
                |writer, first, count| {
                    let at = |column: usize| {
                        with(
                            position,
                            along,
                            first.clone().shifted(column as i64).scaled(lanes as i64),
                        )
                    };
                    writer.tile(index, sums, &(0..count).map(at).collect::<Vec<_>>());
                },
            );
        }
    }

    fn matrix(&mut self, index: Index, sum: Node, row: Index, vectors: usize, position: &Position) {
        let rows = self.layout.extent(self.graph, row);
        if !self.schedule.lowered.triangles.contains(&sum) {
            return self.rectangle(index, sum, (row, 0..rows), vectors, position);
        }
        if let Some((along, lanes)) = self.vector.filter(|_| self.is_small_triangle(sum, rows)) {
            // Strips of three columns, cut into tiles that all have about as many accumulators as fit.
            let in_strip = |first: usize| {
                (0..rows).flat_map(move |at| {
                    (first..(first + 3).min(at / lanes + 1)).map(move |column| (at, column))
                })
            };
            let place = |(at, column): (usize, usize)| {
                with(
                    &with(position, row, Affine::constant(at as i64)),
                    along,
                    Affine::constant((column * lanes) as i64),
                )
            };
            let cells: Vec<Position> = (0..vectors)
                .step_by(3)
                .flat_map(in_strip)
                .map(place)
                .collect();
            return cells
                .chunks(even(cells.len(), self.machine.accumulators()))
                .for_each(|cells| self.block("", |writer| writer.tile(index, &[sum], cells)));
        }
        for band in self.bands(sum, rows) {
            let vectors = band.end.div_ceil(self.lanes());
            self.rectangle(index, sum, (row, band), vectors, position);
        }
    }

    /// Whether a triangle's tiles are few enough to be written out one by one.
    fn is_small_triangle(&self, sum: Node, rows: usize) -> bool {
        let vectors: usize = (0..rows).map(|row| row / self.lanes() + 1).sum();
        !self.machine.is_fallback && vectors * self.terms(sum).len() <= SMALL_TRIANGLE
    }

    /// The steps of a triangle. Each is computed as far as its own last column.
    pub fn bands(&self, sum: Node, rows: usize) -> Vec<Range<usize>> {
        let most = if self.machine.is_fallback { 2 } else { 3 };
        let height = if self.is_small_triangle(sum, rows) {
            self.lanes()
        } else {
            rows.div_ceil(most).next_multiple_of(self.lanes().max(4))
        };
        (0..rows)
            .step_by(height)
            .map(|first| first..rows.min(first + height))
            .collect()
    }

    fn rectangle(
        &mut self,
        index: Index,
        sum: Node,
        (row, rows): (Index, Range<usize>),
        vectors: usize,
        position: &Position,
    ) {
        let Some((along, lanes)) = self.vector else {
            return;
        };
        // A tile also needs a register for each of its columns, and one for a row's value.
        let shape = |columns: usize| {
            (
                even(rows.len(), (self.machine.registers - 1) / columns - 1),
                even(vectors, columns),
            )
        };
        let loads = |&(height, columns): &(usize, usize)| {
            rows.len() * vectors.div_ceil(columns) + vectors * rows.len().div_ceil(height)
        };
        let (height, columns) = (1..=vectors.min(6))
            .map(shape)
            .min_by_key(loads)
            .unwrap_or((1, 1));
        self.pieces(0..vectors, columns, |writer, first_column, columns| {
            writer.pieces(rows.clone(), height, |writer, first_row, height| {
                let at = |cell: usize| {
                    let in_row = with(
                        position,
                        row,
                        first_row.clone().shifted((cell / columns) as i64),
                    );
                    with(
                        &in_row,
                        along,
                        first_column
                            .clone()
                            .shifted((cell % columns) as i64)
                            .scaled(lanes as i64),
                    )
                };
                writer.tile(
                    index,
                    &[sum],
                    &(0..height * columns).map(at).collect::<Vec<_>>(),
                );
            });
        });
    }

    /// The signed terms that each step adds to an accumulator.
    pub fn terms(&self, sum: Node) -> Vec<(bool, Node)> {
        let is_private = |node: Node| {
            !self.schedule.lifetimes.contains_key(&node) && self.schedule.uses[&node] == 1
        };
        let is_whole = |node: Node| {
            self.graph.is_raw_sum(node) || self.schedule.lowered.frozen.contains(&node)
        };
        let opens = |node: Node| is_private(node) && !is_whole(node);
        self.graph[sum]
            .operands()
            .flat_map(|body| self.graph.addends(body, opens))
            .collect()
    }

    fn tile(&mut self, index: Index, sums: &[Node], positions: &[Position]) {
        let (graph, lanes) = (self.graph, self.lanes());
        let terms: Vec<Vec<(bool, Node)>> = sums.iter().map(|&sum| self.terms(sum)).collect();
        let (cells, most_terms) = (
            sums.len() * positions.len(),
            terms.iter().map(Vec::len).max().unwrap_or(1),
        );
        let is_chunked = self.layout.chunks.contains_key(&index);
        let is_unrolled = self.width > 1
            && !is_chunked
            && graph.extent(index) <= UNROLLED_SUM
            && cells * most_terms < self.machine.chains();
        let additions = if is_unrolled {
            (graph.extent(index) * most_terms).isqrt()
        } else {
            most_terms
        };
        let keeps_order = self.width == 1
            || sums
                .iter()
                .any(|sum| self.schedule.lowered.frozen.contains(sum));
        let chains = if keeps_order {
            1
        } else {
            self.machine.chains().div_ceil(cells).min(additions)
        };

        let first = self.fresh();
        let name = |sum: usize, at: usize, chain: usize| {
            format!(
                "s_{first}_{}",
                (sum * positions.len() + at) * chains + chain
            )
        };
        let each = || (0..sums.len()).flat_map(|sum| (0..positions.len()).map(move |at| (sum, at)));
        let (direct, output) = (&self.schedule.lowered.direct, self.program.output);
        let buffered = || each().filter(|&(sum, _)| !direct.contains_key(&sums[sum]));
        for (sum, at, chain) in
            buffered().flat_map(|(sum, at)| (0..chains).map(move |chain| (sum, at, chain)))
        {
            let element = self.buffer(sums[sum], &positions[at]);
            let zero = if lanes > 1 { "{0}" } else { "0" };
            let start = if is_chunked && chain == 0 {
                self.span(&element, lanes, "")
            } else {
                zero.into()
            };
            self.line(format!(
                "{} {} = {start};",
                self.ty(lanes),
                name(sum, at, chain)
            ));
        }
        let step = |writer: &mut Self, counter: Affine| {
            for (term, (sum, at)) in
                (0..most_terms).flat_map(|term| each().map(move |cell| (term, cell)))
            {
                if let Some(&(negated, node)) = terms[sum].get(term) {
                    let value = writer
                        .value(node, &with(&positions[at], index, counter.clone()))
                        .text;
                    let chain = (counter.constant as usize * most_terms + term) % chains;
                    let target = match output.zip(direct.get(&sums[sum])) {
                        Some((output, place)) => writer.argument(output, place, &positions[at]),
                        None => name(sum, at, chain),
                    };
                    writer.line(format!(
                        "{target} {}= {value};",
                        if negated { '-' } else { '+' }
                    ));
                }
            }
        };
        if is_unrolled {
            (0..graph.extent(index)).for_each(|value| step(self, Affine::constant(value as i64)));
        } else {
            let count = self.count(index);
            self.repeat(&count, step);
        }
        for (sum, at) in buffered() {
            let (element, parts) = (
                self.buffer(sums[sum], &positions[at]),
                (0..chains)
                    .map(|chain| name(sum, at, chain))
                    .collect::<Vec<_>>(),
            );
            self.line(format!(
                "{} = {};",
                self.span(&element, lanes, ""),
                pairwise(&parts)
            ));
        }
    }
}

fn pairwise(parts: &[String]) -> String {
    let (left, right) = parts.split_at(parts.len() / 2);
    if left.is_empty() {
        right[0].clone()
    } else {
        format!("({} + {})", pairwise(left), pairwise(right))
    }
}
