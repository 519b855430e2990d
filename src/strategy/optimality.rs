//! The paper's conditions for its own choice to be an optimum. They say nothing of rewrites that it lacks.

use crate::form::Form;
use crate::ir::{Graph, Node};
use crate::record::Condition;
use std::collections::{BTreeMap, BTreeSet};

/// Whether the paper's conditions for a local and for a global optimum hold.
pub fn conditions(form: &Form, graph: &Graph, exhaustive: bool) -> [Condition; 2] {
    let mut symbols = BTreeMap::<Node, BTreeSet<usize>>::new();
    let mut fields = BTreeMap::<Node, BTreeSet<usize>>::new();
    for (id, group) in form
        .monomials
        .iter()
        .enumerate()
        .flat_map(|(id, m)| m.groups.iter().map(move |group| (id, group)))
    {
        let read = group
            .symbols
            .iter()
            .flat_map(|&(test, trial)| [test, trial])
            .filter(|&symbol| graph.value(symbol).is_none());
        read.for_each(|symbol| _ = symbols.entry(symbol).or_default().insert(id));
        group
            .atoms
            .iter()
            .filter(|&&atom| !graph.is_constant(atom))
            .for_each(|&atom| _ = fields.entry(atom).or_default().insert(id));
    }
    let is_shared =
        |users: &BTreeMap<Node, BTreeSet<usize>>| users.values().any(|users| users.len() > 1);
    let condition = |holds: bool, reason: &str| Condition {
        holds,
        reason: reason.into(),
    };
    let local = match () {
        _ if !exhaustive => condition(false, "not every bipartition was costed"),
        _ if is_shared(&symbols) => condition(false, "two monomials read the same basis table"),
        _ => condition(
            true,
            "every bipartition was costed, and no two monomials read the same basis table",
        ),
    };
    let global = match () {
        _ if !local.holds => condition(false, "the condition for a local optimum fails"),
        _ if form.monomials.iter().any(|m| m.obstacle.is_some()) => condition(
            false,
            "a coefficient expression is not a plain product, and step 6 is a heuristic",
        ),
        _ if is_shared(&fields) => condition(
            false,
            "monomials share a coefficient, and step 6 is a heuristic",
        ),
        _ => condition(
            true,
            "the coefficient expressions are plain products, and no two monomials share one",
        ),
    };
    [local, global]
}
