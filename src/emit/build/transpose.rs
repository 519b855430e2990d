//! Fills a block from the transpose of another, or the upper half of a symmetric one from its lower.

use super::builder::Builder;
use super::shuffle::Square;
use crate::emit::loops::ir::{Expr, Purpose, Statement, Update};
use crate::ir::{Affine, Node};
use std::ops::Range;

impl Builder<'_> {
    pub fn transpose(&mut self, target: Node, source: Node) {
        let side = self.side();
        self.transpose_rectangles(target, source, vec![[0..side, 0..side]]);
    }

    pub fn mirror(&mut self, target: Node, source: Node) {
        let side = self.side();
        let bands = self.bands(source, side).into_iter();
        let above = bands.filter(|band| band.end < side);
        let rectangles = above.map(|band| [band.clone(), band.end..side]).collect();
        self.transpose_rectangles(target, source, rectangles);
    }

    fn side(&self) -> usize {
        self.vector.map_or(0, |(along, _)| self.graph.extent(along))
    }

    /// Each rectangle is its rows and its columns.
    fn transpose_rectangles(
        &mut self,
        target: Node,
        source: Node,
        rectangles: Vec<[Range<usize>; 2]>,
    ) {
        if rectangles.is_empty() {
            return;
        }
        let lanes = self.lanes();
        self.outline(Purpose::Transpose, |builder| {
            for [rows, columns] in rectangles {
                builder.pieces(rows, lanes, |builder, row, height| {
                    builder.pieces(columns.clone(), lanes, |builder, column, length| {
                        builder.transpose_square(target, source, [&row, &column], [height, length])
                    })
                });
            }
        });
    }

    /// The first `height` rows and `length` columns of the square of `target` with this corner.
    fn transpose_square(
        &mut self,
        target: Node,
        source: Node,
        [first_row, first_column]: [&Affine; 2],
        [height, length]: [usize; 2],
    ) {
        let [i, j] = self.graph.ordered(self.graph.free(target))[..] else {
            return;
        };
        let lanes = self.lanes();
        let at = |row: &Affine, down: usize, column: &Affine| {
            vec![(i, row.clone().shifted(down as i64)), (j, column.clone())]
        };
        let read = |column: usize| {
            let place = self.buffer(source, &at(first_column, column, first_row));
            self.define(lanes, Expr::Load(place.with_lanes(lanes)))
        };
        let mut rows: Vec<_> = (0..length).map(read).collect();
        rows.resize(lanes, rows[length - 1]);

        let mut square = Square::new(rows);
        for row in 0..height {
            let value = Expr::Variable(self.transposed(&mut square, row));
            let place = self.buffer(target, &at(first_row, row, first_column));
            self.push(Statement::Store(
                place.with_lanes(lanes),
                Update::Set,
                value,
            ));
        }
    }
}
