//! Sums over one index, in tiles of accumulators that stay in registers.

use super::schedule::is_on_grid;
use super::writer::{Position, Writer, with};
use crate::ir::{Affine, Index, Node, Role};
use crate::settings::tuning::emit::{SMALL_TRIANGLE, UNROLLED_SUM, UNROLLED_TILE, WIDEST_TILE};
use std::collections::BTreeSet;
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

    /// What the terms of `sum` read at each step: in vectors along `along`, and as scalars.
    fn reads(&self, sum: Node, along: Index) -> (Vec<Node>, Vec<Node>) {
        let factors = |(_, term): (bool, Node)| self.graph.factors(term, |own| own == term).1;
        let reads = self.terms(sum).into_iter().flat_map(factors);
        reads.partition(|&read| self.graph.free(read).has(along))
    }

    /// The loads or the multiply-adds of one step over all `vectors`, whichever are more, if `sums` share a tile.
    fn busiest_port(&self, sums: &[Node], along: Index, vectors: usize) -> usize {
        let (wide, narrow): (Vec<_>, Vec<_>) =
            sums.iter().map(|&sum| self.reads(sum, along)).unzip();
        let [wide, narrow] = [wide, narrow].map(|reads| BTreeSet::from_iter(reads.concat()).len());
        let products: usize = sums.iter().map(|&sum| self.terms(sum).len()).sum();
        let columns = self.row_tile(sums.len(), vectors);
        let tiles = vectors.div_ceil(columns);
        // One table's vectors are held at a time, and the scalars for as long as another table needs them.
        let held = (sums.len() + 1) * columns + if wide > 1 { narrow } else { 1 };
        let spilled = held.saturating_sub(self.machine.registers);
        let loads = wide * vectors + narrow * tiles;
        let least = tiles * self.machine.chains();
        loads.max(products * vectors).max(least) + 2 * spilled * tiles
    }

    /// The vectors that each of `sums` sums at a time.
    fn row_tile(&self, sums: usize, vectors: usize) -> usize {
        even(vectors, WIDEST_TILE.min(self.machine.accumulators() / sums))
    }

    /// Several sums at once, which share their loads. Those that read one table go together.
    fn row(&mut self, index: Index, sums: &[Node], vectors: usize, position: &Position) {
        let Some((along, lanes)) = self.vector else {
            return;
        };
        let mut sums = sums.to_vec();
        sums.sort_by_cached_key(|&sum| self.reads(sum, along));
        let accumulators = self.machine.accumulators();
        let cost = |&size: &usize| -> usize {
            let groups = sums.chunks(size);
            groups
                .map(|own| self.busiest_port(own, along, vectors))
                .sum()
        };
        let usual = even(sums.len(), accumulators / vectors.min(2));
        let sizes = std::iter::once(usual).chain((2..=accumulators.min(sums.len())).rev());
        let size = sizes.min_by_key(cost).unwrap_or(usual);

        for sums in sums.chunks(size) {
            let tile = |writer: &mut Self, first: Affine, count: usize| {
                let at = |column: usize| {
                    let start = first.clone().shifted(column as i64);
                    with(position, along, start.scaled(lanes as i64))
                };
                writer.tile(index, sums, &(0..count).map(at).collect::<Vec<_>>());
            };
            self.pieces(0..vectors, self.row_tile(sums.len(), vectors), tile);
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

    /// Whether to write out the sum over `index` in a tile with `products` at each step.
    fn is_worth_unrolling(&self, index: Index, sum: Node, products: usize) -> bool {
        let (graph, steps) = (self.graph, self.graph.extent(index));
        if !is_on_grid(graph, graph.free(sum)) {
            return steps <= UNROLLED_SUM && products < self.machine.chains();
        }
        // The rows of a matrix are long, and their tables would not stay in registers.
        let is_pair = |index| matches!(graph.role(index), Role::Pair(_) | Role::Slab);
        let is_roomy = !self.machine.is_fallback && !graph.free(sum).iter().any(is_pair);
        products * steps <= UNROLLED_TILE && (is_roomy || products < self.machine.chains())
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
            && self.is_worth_unrolling(index, sums[0], cells * most_terms);
        let additions = if is_unrolled {
            (graph.extent(index) * most_terms).isqrt()
        } else {
            most_terms
        };
        let keeps_order = self.width == 1
            || sums
                .iter()
                .any(|sum| self.schedule.lowered.frozen.contains(sum));
        // The tiles of a grid are short, so the processor overlaps one with the next.
        let chains = if keeps_order || is_on_grid(graph, graph.free(sums[0])) {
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
