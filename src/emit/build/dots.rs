//! Sums over points with their vectors along the points: one accumulator for each row, and then sums across lanes.

use super::builder::{Builder, number, with};
use crate::emit::loops::ir::{Expr, Statement, Update, Variable};
use crate::emit::schedule::lowered::Position;
use crate::ir::{Index, Node};

impl Builder<'_> {
    pub fn dots(&mut self, point: Index, sums: &[Node]) {
        let Some((row, lanes)) = self.vector.replace((point, self.width)) else {
            return;
        };
        let rows = self.graph.extent(row);
        for sums in sums.chunks((self.machine.accumulators() / lanes).max(1)) {
            let height = lanes * (self.machine.chains() / (lanes * sums.len())).max(1);
            self.pieces(0..rows, height, |builder, first, height| {
                let position = |at: usize| vec![(row, first.clone().shifted(at as i64))];
                builder.dot_tile(point, sums, &Vec::from_iter((0..height).map(position)));
            });
        }
    }

    fn dot_tile(&mut self, point: Index, sums: &[Node], rows: &[Position]) {
        let lanes = self.lanes();
        let mut in_row = || Vec::from_iter(sums.iter().map(|_| self.accumulator(None)));
        let accumulators: Vec<Vec<Variable>> = rows.iter().map(|_| in_row()).collect();
        let each = || (0..rows.len()).flat_map(|row| (0..sums.len()).map(move |sum| (row, sum)));

        let terms: Vec<Vec<(bool, Node)>> = sums.iter().map(|&sum| self.terms(sum)).collect();
        let most_terms = terms.iter().map(Vec::len).max().unwrap_or(0);
        let vectors = self.layout.extent(self.graph, point).div_ceil(lanes);
        self.repeat(number(vectors), |builder, counter| {
            for term in 0..most_terms {
                for (row, sum) in each() {
                    let Some(&(is_negated, node)) = terms[sum].get(term) else {
                        continue;
                    };
                    let position = with(&rows[row], point, counter.scaled(lanes as i64));
                    let value = builder.value(node, &position);
                    let update = Update::signed(is_negated);
                    builder.push(Statement::Accumulate(accumulators[row][sum], update, value));
                }
            }
        });

        let update = match self.layout.chunks.contains_key(&point) {
            true => Update::Add,
            false => Update::Set,
        };
        for (first, sum) in each().filter(|(row, _)| row % lanes == 0) {
            let of_row = |row: usize| accumulators[row.min(rows.len() - 1)][sum];
            let totals = self.totals((first..first + lanes).map(of_row).collect());
            let place = self.buffer(sums[sum], &rows[first]).with_lanes(lanes);
            self.push(Statement::Store(place, update, Expr::Variable(totals)));
        }
    }
}
