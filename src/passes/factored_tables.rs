//! Tables at one set of points as `T[q, k] = Σr U[q, r] · D[r, k]`, with one U for all.
//!
//! `low_rank` uses this for the sums of a matrix, and `modes` for those of a vector.

use crate::algebra::linear::Factorization;
use crate::algebra::matrix::by_rows;
use crate::ir::{Affine, Array, Graph, Index, Node, Op, Var};
use crate::settings::tuning::passes::{FACTORING_WORK, RANK_OF_POINTS};

/// The derived table D of each given table, and U.
pub struct FactoredTables {
    pub coordinates: Vec<u32>,
    pub basis: u32,
}

impl FactoredTables {
    pub fn derive(graph: &mut Graph, found: &Factorization) -> FactoredTables {
        let each = found.coordinates.iter();
        FactoredTables {
            coordinates: each
                .map(|own| graph.derive_table('D', by_rows(own)))
                .collect(),
            basis: graph.derive_table('U', by_rows(&found.basis)),
        }
    }
}

/// The highest rank that is worth looking for in tables with these `columns` in all, if each is factored `times`.
pub fn highest_rank(points: usize, columns: usize, times: usize) -> usize {
    // Each vector of the basis passes over each entry about six times.
    let work = 6 * times * points * columns;
    ((RANK_OF_POINTS * points as f64) as usize).min(FACTORING_WORK / work.max(1))
}

/// An entry of U or of a D.
pub fn read(graph: &mut Graph, table: u32, row: Index, column: Index) -> Node {
    let rows = Affine::var(Var::Index(row));
    let at = Affine::var(Var::Index(column)).plus(&rows, graph.extent(column) as i64);
    graph.node(Op::Load(Array::Table(table), at))
}
