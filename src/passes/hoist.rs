//! Moves a monomial's cell factors out of the sum over points, so that blocks share what is left.
//!
//! ```text
//! Σq g · p[q] · T[q,i] · U[q,j]   ⟶   g · Σq T[q,i] · (p[q] · U[q,j])   or   g · Σq p[q] · R[q,i,j]
//! ```

use super::stages::Contribution;
use super::tables::Tables;
use crate::form::{Group, point_factor};
use crate::ir::{Graph, Index, Node, Op};

impl Contribution {
    /// Adds `cell · sum`, or `(cell · sum) · basis` if the basis does not vary with the points.
    pub(super) fn push_summed(
        &mut self,
        graph: &mut Graph,
        group: &Group,
        sum: Node,
        outside: Option<Node>,
    ) {
        self.sums.push(sum);
        self.products
            .push(outside.map_or((group.cell, sum), |basis| {
                (graph.mul(group.cell, sum), basis)
            }));
    }
}

/// With `tables`, the products of basis functions are read from them.
pub fn hoist(
    graph: &mut Graph,
    point: Option<Index>,
    groups: &[Group],
    mut tables: Option<&mut Tables>,
) -> Contribution {
    let mut contribution = Contribution::default();
    for group in groups {
        let (basis, factor) = (group.basis(graph), point_factor(graph, &group.atoms));
        contribution.routes.extend(
            tables
                .as_mut()
                .and_then(|tables| tables.route(graph, basis)),
        );
        let Some(point) = point else {
            contribution.products.push((group.cell, basis));
            continue;
        };
        let is_summed = graph.free(basis).has(point);
        let body = match tables {
            _ if !is_summed => factor,
            Some(_) => graph.mul(factor, basis),
            None => {
                let pairs: Vec<_> = group
                    .symbols
                    .iter()
                    .map(|&(test, trial)| (test, graph.mul(factor, trial)))
                    .collect();
                graph.dot(pairs)
            }
        };
        let sum = graph.node(Op::Sum(point, body));
        contribution.push_summed(graph, group, sum, (!is_summed).then_some(basis));
    }
    contribution
}
