//! A vector summed over points in the layout that interpolation uses, so that each table is fetched once.
//!
//! An action reads a basis table for its coefficient, along the points, and again for its test function. Read the
//! usual way, along the test functions, the second use needs a second copy. Large tables come from a distant cache,
//! where that halves the speed.

use super::lowered::{Local, Lowered};
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Indices, Node, Op, Role, Var, roots};
use crate::settings::tuning::emit::{DOT_POINTS, DOT_ROWS};
use std::collections::BTreeSet;

/// A table over points and rows: its number, its first row, and the stride and count of its rows.
type Rows = (u32, Affine, i64, usize);

fn rows_of(graph: &Graph, node: Node, is_row: impl Fn(Role) -> bool) -> Option<Rows> {
    let Op::Load(Array::Table(table), at) = &graph[node] else {
        return None;
    };
    let (points, rows): (Vec<_>, Vec<_>) = at
        .indices()
        .partition(|term| graph.role(term.0) == Role::Point);
    let ([(point, _)], [(row, stride)]) = (&points[..], &rows[..]) else {
        return None;
    };
    let fits = is_row(graph.role(*row))
        && graph.extent(*row) >= DOT_ROWS
        && graph.extent(*point) >= DOT_POINTS;
    fits.then(|| {
        (
            *table,
            at.without(Var::Index(*row)),
            *stride,
            graph.extent(*row),
        )
    })
}

/// The sign, the point's factor and the table of each term of a sum, if all its tables are among `interpolated`.
fn terms(
    graph: &Graph,
    sum: Node,
    interpolated: &BTreeSet<Rows>,
) -> Option<Vec<(bool, Node, Node)>> {
    let Op::Sum(point, body) = graph[sum] else {
        return None;
    };
    let term = |(negated, term): (bool, Node)| {
        let Op::Mul(a, b) = graph[term] else {
            return None;
        };
        let (factor, read) = if graph.free(a) == Indices::of(point) {
            (a, b)
        } else {
            (b, a)
        };
        let rows = rows_of(graph, read, |role| matches!(role, Role::Output(_)))?;
        let fits = graph.free(factor) == Indices::of(point) && graph.free(read) == graph.free(body);
        (fits && graph.role(point) == Role::Point && interpolated.contains(&rows))
            .then_some((negated, factor, read))
    };
    graph
        .addends(body, |node| graph.free(node) == graph.free(body))
        .into_iter()
        .map(term)
        .collect()
}

impl Lowered {
    pub(super) fn share_layouts(&mut self, graph: &mut Graph) {
        let nodes = graph.below(&roots(&self.stores));
        let is_inner = |role: Role| matches!(role, Role::Inner(_));
        let interpolated: BTreeSet<Rows> = nodes
            .iter()
            .filter_map(|&node| rows_of(graph, node, is_inner))
            .collect();
        if !interpolated.is_empty() {
            self.rebuild(graph, |lowered, graph, _, node| {
                lowered.as_dots(graph, node, &interpolated).unwrap_or(node)
            });
        }
    }

    fn as_dots(
        &mut self,
        graph: &mut Graph,
        sum: Node,
        interpolated: &BTreeSet<Rows>,
    ) -> Option<Node> {
        let (terms, &Op::Sum(point, _)) = (terms(graph, sum, interpolated)?, &graph[sum]) else {
            return None;
        };
        let output = graph.free(sum).iter().next()?;
        // An inner index comes before the points in memory.
        let row = graph.index_for(Role::Inner(u32::MAX - 1), graph.extent(output))?;
        let mask = match self.masks.get(&point) {
            Some(&mask) => mask,
            None => self.read(
                graph,
                Local::Mask(graph.extent(point)),
                Affine::var(Var::Index(point)),
            ),
        };
        self.masks.insert(point, mask);
        let mut rename = Substitution::new(vec![(output, Affine::var(Var::Index(row)))]);
        let product = |(negated, factor, read): (bool, Node, Node)| {
            let masked = graph.node(Op::Mul(mask, factor));
            let read = rename.apply(graph, read);
            let product = graph.node(Op::Mul(masked, read));
            graph.signed(negated, product)
        };
        let products: Vec<Node> = terms.into_iter().map(product).collect();
        let body = graph.total(products);
        let dots = graph.node(Op::Sum(point, body));
        self.dots.insert(dots);
        Some(self.read(graph, Local::Renamed(dots), Affine::var(Var::Index(output))))
    }
}
