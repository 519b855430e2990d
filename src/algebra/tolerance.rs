//! How far a factored table may be from the given one. The checker's own tolerance is the one measure.

use super::matrix::{Matrix, largest};
use crate::ir::Scalar;
use checker::certificate::Format;

/// The part of the checker's tolerance that one use may take. The rest is for the roundings that come after it.
#[derive(Clone, Copy)]
pub struct Tolerance {
    /// As a share of the table's largest entry, and of the largest in an entry's own row or column.
    pub of_largest: f64,
    of_own_scale: f64,
}

impl Tolerance {
    fn shares(scalar: Scalar, of_largest: f64, of_own_scale: f64) -> Tolerance {
        let whole = checker::Tolerance::new(scalar, Format::Third, true);
        Tolerance {
            of_largest: of_largest * whole.of_largest,
            of_own_scale: of_own_scale * whole.of_own_scale,
        }
    }

    /// What a basis of low rank may leave of a table. The basis may still be turned under the weights.
    pub fn of_rank() -> Tolerance {
        Tolerance::shares(Scalar::Double, 0.2, 0.3)
    }

    /// The same, once it has been turned.
    pub fn of_modes() -> Tolerance {
        Tolerance::shares(Scalar::Double, 0.5, 0.5)
    }

    /// For a product of one short vector for each direction.
    pub fn of_products(scalar: Scalar) -> Tolerance {
        Tolerance::shares(scalar, 0.8, 0.8)
    }

    /// What a first guess may be off by, before it is refined.
    pub fn rough(self) -> Tolerance {
        let of_largest = self.of_largest.sqrt() / 10.0;
        Tolerance {
            of_largest,
            of_own_scale: of_largest * (self.of_own_scale / self.of_largest),
        }
    }

    /// The error that each entry of `table` may have.
    pub fn allowed(self, table: &Matrix) -> Matrix {
        let in_row = |row: usize| largest(table.iter().map(|column| &column[row]));
        let rows: Vec<f64> = (0..table[0].len()).map(in_row).collect();
        let of_table = self.of_largest * largest(&rows);
        let in_column = |column: &Vec<f64>| {
            let own = largest(column);
            let entry = |row: &f64| of_table.min(self.of_own_scale * row.min(own));
            rows.iter().map(entry).collect()
        };
        table.iter().map(in_column).collect()
    }
}

/// How far an entry inside a call or a divisor may move, as a share of itself.
pub const LEADING_DIGITS: f64 = checker::LEADING_DIGITS / 2.0;
