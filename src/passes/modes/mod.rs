//! Vectors through modes. The derivatives of a basis span a smaller space, so `T[q,k] = Σr U[q,r] · D[r,k]`.
//!
//! ```text
//! Σk w[k] · T[q,k]                          ⟶   Σr U[q,r] · m[r],   m[r] = Σk w[k] · D[r,k]
//! Σq p[q] · T[q,i]                          ⟶   Σr D[r,i] · Σq U[q,r] · p[q]
//! Σq W[q] · g · (Σk w[k] · T[q,k]) · T[q,i]   ⟶   Σr g · m[r] · D[r,i]
//! ```
//!
//! The third holds because the modes are orthonormal under the weights. A term that is linear in its fields then
//! needs no points at all, and the modes stand in for them.

mod basis;
mod linear;
mod nonlinear;

use super::Derivation;
use super::expand::expand;
use crate::form::Form;
use crate::form::terms::Term;
use crate::ir::{Graph, Index, Node, Op};
use basis::Modes;
use checker::certificate::{Equation, Rule};
use linear::Part;
use std::collections::BTreeSet;

/// One kernel for each set of tables with few modes, and the points of that set.
pub fn through_modes(graph: &mut Graph, kernel: &Derivation) -> Vec<(Index, Derivation)> {
    if graph.rule.keeps_products() || !kernel.is_vector() {
        return Vec::new();
    }
    let form = Form::new(graph, kernel.stores());
    let integrals = form.blocks.iter().flat_map(|block| &block.integrals);
    let points: BTreeSet<Index> = integrals.filter_map(|integral| integral.point).collect();
    let mut found = Vec::new();
    for point in points {
        for modes in Modes::find(graph, kernel, &form, point) {
            found.extend(apply(graph, kernel, &form, &modes).map(|kernel| (point, kernel)));
        }
    }
    found
}

/// `None` if the modes save nothing.
fn apply(graph: &mut Graph, kernel: &Derivation, form: &Form, modes: &Modes) -> Option<Derivation> {
    let expanded = expand(graph, kernel, form, false);
    let integrals = form.blocks.iter().flat_map(|block| &block.integrals);
    let (mut splitting, mut linear, mut tests) = (Vec::new(), Vec::new(), BTreeSet::new());
    for (integral, whole) in integrals.zip(expanded.integrals.concat()) {
        if integral.point != Some(modes.point) {
            continue;
        }
        let is_linear = |term: &Term| linear::is_reducible(graph, modes, term);
        let (reducible, others): (Vec<Term>, Vec<Term>) =
            integral.terms.iter().copied().partition(is_linear);
        let (factored, plain): (Vec<Term>, Vec<Term>) = others
            .into_iter()
            .partition(|term| modes.pays_for(graph, term.test));
        tests.extend(factored.iter().map(|term| term.test));

        let part = (!reducible.is_empty()).then(|| Part::new(graph, modes, reducible));
        let mut sums = part.as_ref().map_or(Vec::new(), Part::sums);
        let mut addends = Vec::from_iter(part.is_some().then(|| graph.total(sums.clone())));
        for terms in [factored, plain].iter().filter(|terms| !terms.is_empty()) {
            let sum = summed(graph, modes.point, terms);
            sums.push(sum);
            addends.push(sum);
        }
        splitting.push(Equation {
            rule: Rule::Linearity {
                sums: [whole.sums, sums].concat(),
            },
            left: whole.node,
            right: graph.total(addends),
        });
        linear.extend(part);
    }

    let split = expanded.kernel.replace(graph, "sum splitting", splitting);
    let reduced = linear::reduce(graph, &split, modes, &linear);
    let factored = nonlinear::factor(graph, &reduced, modes, &tests);
    (factored.stores() != split.stores()).then_some(factored)
}

fn summed(graph: &mut Graph, index: Index, terms: &[Term]) -> Node {
    let body = graph.dot(terms.iter().map(|term| (term.scalar, term.test)));
    graph.node(Op::Sum(index, body))
}
