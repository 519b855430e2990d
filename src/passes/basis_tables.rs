//! Reads of tables that hold basis functions at points, seen as matrices.

use crate::algebra::matrix::Matrix;
use crate::ir::{Array, Graph, Index, Indices, Node, Op, Var};

/// Whether `read` is a table over `point` and one index of members, with no run-time integer.
pub fn is_basis_table(graph: &Graph, read: Node, point: Index) -> bool {
    matches!(&graph[read], Op::Load(Array::Table(_), at) if at.terms().len() == 2)
        && graph.free(read).len() == 2
        && graph.free(read).has(point)
}

pub fn member_of(graph: &Graph, read: Node, point: Index) -> Index {
    let others = graph.free(read).minus(Indices::of(point));
    others.iter().next().unwrap_or(point)
}

/// One column for each member.
pub fn columns_of(graph: &Graph, read: Node, point: Index) -> Matrix {
    let Op::Load(Array::Table(table), at) = &graph[read] else {
        return Matrix::new();
    };
    let member = member_of(graph, read, point);
    let [down, across] = [point, member].map(|index| at.coefficient(Var::Index(index)));
    let entry =
        |q: usize, k: usize| graph.entry(*table, at.constant + down * q as i64 + across * k as i64);
    let column = |k: usize| (0..graph.extent(point)).map(|q| entry(q, k)).collect();
    (0..graph.extent(member)).map(column).collect()
}
