//! Sums over one index, in tiles of accumulators that stay in registers.

use super::builder::{Builder, number, with};
use crate::emit::loops::ir::{Expr, Operator, Purpose, Statement, Update, Variable};
use crate::emit::schedule::lowered::Position;
use crate::emit::schedule::tasks::is_on_grid;
use crate::ir::{Affine, Index, Node, Role};
use crate::settings::tuning::emit::{
    MOST_TILE_COLUMNS, SMALL_TRIANGLE, TRIANGLE_BANDS, TRIANGLE_BANDS_IN_FALLBACK,
    TRIANGLE_COLUMNS, UNROLLED_SUM, UNROLLED_TILE, WIDEST_TILE,
};
use std::collections::BTreeSet;
use std::ops::Range;

/// One sum at one position of a tile.
struct Cell<'a> {
    sum: Node,
    position: &'a Position,
    terms: &'a [(bool, Node)],
    /// The terms take turns among these. There are none if they go straight to the output.
    chains: Vec<Variable>,
}

/// The size of the most even pieces of `extent` that are no larger than `most`.
fn even(extent: usize, most: usize) -> usize {
    extent.div_ceil(extent.div_ceil(most.max(1)))
}

impl Builder<'_> {
    pub fn contraction(&mut self, index: Index, sums: &[Node]) {
        let mut loops = self.graph.ordered(self.graph.free(sums[0]));
        let Some((along, lanes)) = self.vector else {
            return self.nest(&loops, &Vec::new(), &mut |builder, position| {
                builder.tile(index, sums, std::slice::from_ref(position))
            });
        };
        loops.pop();
        let vectors = self.layout.extent(self.graph, along).div_ceil(lanes);
        match loops.pop_if(|row| !self.has_varying_count(*row)) {
            None => self.nest(&loops, &Vec::new(), &mut |builder, position| {
                builder.row(index, sums, vectors, position)
            }),
            Some(row) => sums.iter().for_each(|&sum| {
                let matrix = |builder: &mut Self, position: &Position| {
                    builder.matrix(index, sum, row, vectors, position)
                };
                self.outline(Purpose::Contract, |builder| {
                    builder.nest(&loops, &Vec::new(), &mut { matrix })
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
            let tile = |builder: &mut Self, first: Affine, count: usize| {
                let at = |column: usize| {
                    let start = first.clone().shifted(column as i64);
                    with(position, along, start.scaled(lanes as i64))
                };
                builder.tile(index, sums, &(0..count).map(at).collect::<Vec<_>>());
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
            // Strips of columns, cut into tiles that all have about as many accumulators as fit.
            let in_strip = |first: usize| {
                (0..rows).flat_map(move |at| {
                    (first..(first + TRIANGLE_COLUMNS).min(at / lanes + 1))
                        .map(move |column| (at, column))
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
                .step_by(TRIANGLE_COLUMNS)
                .flat_map(in_strip)
                .map(place)
                .collect();
            return cells
                .chunks(even(cells.len(), self.machine.accumulators()))
                .for_each(|cells| self.block(|builder| builder.tile(index, &[sum], cells)));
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
        let most = if self.machine.is_fallback {
            TRIANGLE_BANDS_IN_FALLBACK
        } else {
            TRIANGLE_BANDS
        };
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
        let (height, columns) = (1..=vectors.min(MOST_TILE_COLUMNS))
            .map(shape)
            .min_by_key(loads)
            .unwrap_or((1, 1));
        self.pieces(0..vectors, columns, |builder, first_column, columns| {
            builder.pieces(rows.clone(), height, |builder, first_row, height| {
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
                builder.tile(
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
        let graph = self.graph;
        let steps = graph.extent(index);
        if !is_on_grid(graph, graph.free(sum)) {
            return steps <= UNROLLED_SUM && products < self.machine.chains();
        }
        // The rows of a matrix are long, and their tables would not stay in registers.
        let is_pair = |index| matches!(graph.role(index), Role::Pair(_) | Role::Slab);
        let is_roomy = !self.machine.is_fallback && !graph.free(sum).iter().any(is_pair);
        products * steps <= UNROLLED_TILE && (is_roomy || products < self.machine.chains())
    }

    /// How many accumulators each of a tile's `cells` takes, to hide the latency of its `additions`.
    fn chains(&self, sums: &[Node], cells: usize, additions: usize) -> usize {
        let is_frozen = |sum: &Node| self.schedule.lowered.frozen.contains(sum);
        let keeps_order = !self.layout.shape.is_tiled || sums.iter().any(is_frozen);
        // The tiles of a grid are short, so the processor overlaps one with the next.
        if keeps_order || is_on_grid(self.graph, self.graph.free(sums[0])) {
            1
        } else {
            self.machine.chains().div_ceil(cells).min(additions)
        }
    }

    pub fn accumulator(&mut self, start: Option<Expr>) -> Variable {
        let variable = self.variable(self.lanes());
        self.push(Statement::Accumulator(variable, start));
        variable
    }

    /// Each of `sums` over `index`, at each of `positions`, in one loop.
    fn tile(&mut self, index: Index, sums: &[Node], positions: &[Position]) {
        let terms: Vec<Vec<(bool, Node)>> = sums.iter().map(|&sum| self.terms(sum)).collect();
        let most_terms = terms.iter().map(Vec::len).max().unwrap_or(1);
        let size = sums.len() * positions.len();
        let steps = self.graph.extent(index);
        let is_chunked = self.layout.chunks.contains_key(&index);
        let is_unrolled = self.layout.shape.is_tiled
            && !is_chunked
            && self.is_worth_unrolling(index, sums[0], size * most_terms);
        let additions = if is_unrolled {
            (steps * most_terms).isqrt()
        } else {
            most_terms
        };
        let chains = self.chains(sums, size, additions);

        let mut cells = Vec::new();
        for (&sum, terms) in sums.iter().zip(&terms) {
            for position in positions {
                let chains = self.begin_sum(sum, position, chains, is_chunked);
                cells.push(Cell {
                    sum,
                    position,
                    terms,
                    chains,
                });
            }
        }
        let step = |builder: &mut Self, counter: Affine| {
            for term in 0..most_terms {
                let chain = (counter.constant as usize * most_terms + term) % chains;
                for cell in &cells {
                    builder.add_term(
                        cell,
                        term,
                        chain,
                        &with(cell.position, index, counter.clone()),
                    );
                }
            }
        };
        if is_unrolled {
            (0..steps).for_each(|value| step(self, number(value)));
        } else {
            self.repeat(self.count(index), step);
        }
        cells.iter().for_each(|cell| self.end_sum(cell));
    }

    /// The accumulators of one cell. A sum over chunks goes on from what its buffer holds.
    fn begin_sum(
        &mut self,
        sum: Node,
        position: &Position,
        chains: usize,
        is_chunked: bool,
    ) -> Vec<Variable> {
        let is_direct = self.schedule.lowered.direct.contains_key(&sum);
        if is_direct && !self.layout.shape.is_tiled {
            return Vec::new();
        }
        let so_far = || Expr::Load(self.buffer(sum, position).with_lanes(self.lanes()));
        let mut start = (is_chunked && !is_direct).then(so_far);
        (0..chains)
            .map(|_| self.accumulator(start.take()))
            .collect()
    }

    fn add_term(&mut self, cell: &Cell, term: usize, chain: usize, position: &Position) {
        let Some(&(is_negated, node)) = cell.terms.get(term) else {
            return;
        };
        let value = self.value(node, position);
        let update = Update::signed(is_negated);
        self.push(match cell.chains.get(chain) {
            Some(&accumulator) => Statement::Accumulate(accumulator, update, value),
            None => {
                let at = &self.schedule.lowered.direct[&cell.sum];
                Statement::Store(self.output(at, cell.position), update, value)
            }
        });
    }

    fn end_sum(&mut self, cell: &Cell) {
        if cell.chains.is_empty() {
            return;
        }
        let total = pairwise(&cell.chains);
        self.push(match self.schedule.lowered.direct.get(&cell.sum) {
            Some(at) => Statement::Store(self.output(at, cell.position), Update::Add, total),
            None => {
                let place = self
                    .buffer(cell.sum, cell.position)
                    .with_lanes(self.lanes());
                Statement::Store(place, Update::Set, total)
            }
        });
    }
}

fn pairwise(parts: &[Variable]) -> Expr {
    match parts.split_at(parts.len() / 2) {
        ([], only) => Expr::Variable(only[0]),
        (left, right) => Expr::binary(Operator::Add, pairwise(left), pairwise(right)),
    }
}
