//! Moves between lanes: sums across them, and the transpose of a square of vectors.

use super::builder::Builder;
use crate::emit::loops::ir::{Expr, Operator, Variable};
use rustc_hash::FxHashMap;

/// A square of vectors, and the rows that the stages of its transpose have made so far.
pub struct Square {
    rows: Vec<Variable>,
    /// By stage and row.
    made: FxHashMap<(u32, usize), Variable>,
}

impl Square {
    pub fn new(rows: Vec<Variable>) -> Square {
        Square {
            rows,
            made: FxHashMap::default(),
        }
    }
}

impl Builder<'_> {
    pub fn shuffle(
        &mut self,
        sources: [Variable; 2],
        picks: impl Iterator<Item = usize>,
    ) -> Variable {
        let picks: Vec<usize> = picks.collect();
        self.define(picks.len(), Expr::Shuffle(sources, picks))
    }

    /// One stage of a transpose: the pieces of `half` lanes that two vectors give to row `row`.
    fn exchanged(&mut self, sources: [Variable; 2], half: usize, row: usize) -> Variable {
        let lanes = sources[0].lanes;
        let pick = |lane: usize| {
            let source = if lane & half == 0 { 0 } else { lanes };
            source + (lane & !half | row & half)
        };
        self.shuffle(sources, (0..lanes).map(pick))
    }

    /// The vector of the sums across the lanes of each of `vectors`.
    pub fn totals(&mut self, mut vectors: Vec<Variable>) -> Variable {
        let lanes = vectors.len();
        for half in (0..lanes.ilog2()).map(|stage| 1 << stage) {
            let joined = |pair: &[Variable]| {
                let halves = [0, half].map(|row| self.exchanged([pair[0], pair[1]], half, row));
                let [low, high] = halves.map(Expr::Variable);
                self.define(lanes, Expr::binary(Operator::Add, low, high))
            };
            vectors = vectors.chunks(2).map(joined).collect();
        }
        vectors[0]
    }

    /// One row of the transpose. Only what it needs is made.
    pub fn transposed(&mut self, square: &mut Square, row: usize) -> Variable {
        self.after_stages(square, row, square.rows.len().ilog2())
    }

    fn after_stages(&mut self, square: &mut Square, row: usize, stages: u32) -> Variable {
        if stages == 0 {
            return square.rows[row];
        } else if let Some(&known) = square.made.get(&(stages, row)) {
            return known;
        }
        let half = 1 << (stages - 1);
        let sources =
            [row & !half, row | half].map(|row| self.after_stages(square, row, stages - 1));
        let result = self.exchanged(sources, half, row);
        square.made.insert((stages, row), result);
        result
    }
}
