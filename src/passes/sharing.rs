//! Sharing elimination, the paper's Algorithm 1, for the terms of one integral that stay in quadrature.
//!
//! ```text
//! Σq a·T[q,i]·T[q,j] + b·T[q,i]·U[q,j]   ⟶   Σq T[q,i] · (a·T[q,j] + b·U[q,j])
//! ```

use super::cover::{Covers, Sharing};
use super::saturate::Simplifier;
use crate::form::terms::{Term, gather};
use crate::form::{Integral, Piece, point_factor};
use crate::ir::{Graph, Node, Op};

/// The two choices that the algorithm makes by operation count. The planner tries each way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    /// Whether operands stay whole where Strategy 1 applies.
    pub hoists_operands: bool,
    /// Whether scalars are rebuilt from their cell and point factors.
    pub regroups: bool,
}

#[derive(Default)]
pub struct Eliminated {
    /// The sum over points of the terms whose symbols vary with them.
    pub sum: Option<Node>,
    /// The other terms. They are factorized with those of the block's other integrals.
    pub unsummed: Vec<Term>,
    /// The sums in the scalars of `unsummed`.
    pub scalar_sums: Vec<Node>,
    pub graph: Option<Sharing>,
}

#[derive(Default)]
pub struct Eliminator {
    pub simplifier: Simplifier,
    pub covers: Covers,
}

impl Eliminator {
    pub fn eliminate(
        &mut self,
        graph: &mut Graph,
        integral: &Integral,
        variant: Variant,
        stays: impl Fn(&Piece) -> bool,
    ) -> Eliminated {
        let mut result = Eliminated::default();
        // Steps 1 and 2: operands that share symbols stay whole where |P| ≤ |S|. `form::terms` has found them.
        let whole = integral
            .hoisted_terms
            .as_ref()
            .filter(|_| variant.hoists_operands && integral.pieces.iter().all(&stays));
        let terms = match whole {
            Some(terms) => terms.to_vec(),
            // Step 6, for the scalar of each term, which the steps below leave as it is.
            None => self.simplified_terms(graph, integral, variant, stays, &mut result),
        };
        let Some(point) = integral.point else {
            result.unsummed.extend(terms);
            return result;
        };
        // Steps 3 to 5: the sharing graph, with one vertex for each symbol, and the ILP that covers its edges.
        if !terms.is_empty() {
            let (body, sharing) = self.covers.factorize(graph, terms);
            (result.sum, result.graph) = (Some(graph.node(Op::Sum(point, body))), sharing);
        }
        result
    }

    /// The terms that stay, each with the pieces of its scalar that do.
    fn simplified_terms(
        &mut self,
        graph: &mut Graph,
        integral: &Integral,
        variant: Variant,
        stays: impl Fn(&Piece) -> bool,
        result: &mut Eliminated,
    ) -> Vec<Term> {
        let mut terms = Vec::new();
        for pieces in integral.pieces.chunk_by(|a, b| a.term == b.term) {
            let term = integral.terms[pieces[0].term];
            let kept = pieces.iter().filter(|piece| stays(piece));
            let mut factors: Vec<(Node, Node)> = kept
                .map(|piece| (piece.part.cell, point_factor(graph, &piece.part.atoms)))
                .collect();
            if factors.len() == pieces.len() && !variant.regroups {
                factors = vec![(graph.constant(1.0), term.scalar)];
            }
            let symbols = graph.free(term.test).union(graph.free(term.trial));
            match integral.point {
                _ if factors.is_empty() => {}
                Some(point) if !symbols.has(point) => {
                    for (cell, factor) in factors {
                        let sum = graph.node(Op::Sum(point, factor));
                        result.scalar_sums.push(sum);
                        result.unsummed.push(Term {
                            scalar: graph.mul(cell, sum),
                            ..term
                        });
                    }
                }
                Some(_) => {
                    let scalar = gather(graph, factors);
                    let is_new = |node: Node| node > term.scalar;
                    let simpler = (scalar != term.scalar)
                        .then(|| self.simplifier.region(graph, scalar, is_new))
                        .flatten();
                    terms.push(Term {
                        scalar: simpler.unwrap_or(scalar),
                        ..term
                    });
                }
                None => terms.push(Term {
                    scalar: gather(graph, factors),
                    ..term
                }),
            }
        }
        terms
    }
}
