//! Which reads of tables a `factor` step may replace, given where they stand.

use super::Derivation;
use crate::ir::{Array, Graph, Node, Op, Origin};
use rustc_hash::FxHashSet;

/// A read, and its factored form.
pub struct Candidate {
    pub read: Node,
    pub product: Node,
    pub is_exact: bool,
    /// Whether every entry keeps its sign and its leading digits, as one inside a call or a divisor must.
    pub keeps_digits: bool,
}

fn table_of(graph: &Graph, read: Node) -> Option<u32> {
    match graph[read] {
        Op::Load(Array::Table(table), _) => Some(table),
        _ => None,
    }
}

/// Inside calls and divisors a table moves as a whole or not at all, and never where that would move an edge.
/// The reads of one field are kept or dropped together.
pub fn keep_consistent(graph: &Graph, kernel: &Derivation, fields: &mut Vec<Vec<Candidate>>) {
    let (inside, beside_edges) = (
        graph.inside_calls(&kernel.roots()),
        graph.beside_edges(&kernel.roots()),
    );
    loop {
        let replaced: FxHashSet<Node> = fields
            .iter()
            .flatten()
            .map(|candidate| candidate.read)
            .collect();
        let staying = inside
            .iter()
            .filter(|read| !replaced.contains(read) || beside_edges.contains(read));
        let held: FxHashSet<u32> = staying.filter_map(|&read| table_of(graph, read)).collect();
        let is_movable = |table: u32| {
            !held.contains(&table)
                && matches!(graph.labels[table as usize].origin, Origin::Input(_))
        };
        let may_replace = |candidate: &Candidate| {
            let may_move =
                candidate.keeps_digits && table_of(graph, candidate.read).is_some_and(is_movable);
            candidate.is_exact || may_move || !inside.contains(&candidate.read)
        };
        let count = fields.len();
        fields.retain(|field| field.iter().all(may_replace));
        if fields.len() == count {
            return;
        }
    }
}
