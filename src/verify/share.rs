//! How much of what an output saves is accounted for by its certificate's steps.
//!
//! The links alone can prove an output, so a certificate may have no steps at all. That is sound, but then nothing
//! of the saving is explained, or proved by Z3. The verdict says so.

use crate::ir::rounding::Care;
use crate::ir::{Store, cost};
use crate::lift::Reading;
use checker::c::file::File;
use checker::certificate::{Proof, Table};
use checker::kernel::Graph;

/// The operations at the start of a proof that the checker has accepted, and after each step.
pub fn operations_along(proof: &Proof) -> Vec<u64> {
    let mut graph = Graph::default();
    let mut nodes = Vec::new();
    graph.extents.clone_from(&proof.indices);
    // Only derived tables bear on a count: they may be selections.
    let values = |table: &Table| match table {
        Table::Values(values) => values.clone(),
        Table::Input(_) => Default::default(),
    };
    graph.tables = proof.tables.iter().map(values).collect();
    for op in &proof.nodes {
        let op = op.map(|operand| nodes[operand.0 as usize]);
        nodes.push(graph.node(op));
    }
    let results = proof.steps.iter().map(|step| &step.result);
    let count = |stores: &Vec<Store>| {
        let stores: Vec<Store> = stores
            .iter()
            .map(|store| Store {
                at: store.at.clone(),
                value: nodes[store.value.0 as usize],
            })
            .collect();
        cost::operations(&graph, &stores)
    };
    [&proof.start]
        .into_iter()
        .chain(results)
        .map(count)
        .collect()
}

/// From 0 to 1. Both ends are counted as graphs, in which equal expressions are one and loop invariants are
/// hoisted: reading a kernel does that much, and it needs no step.
pub fn accounted_for(files: [&File; 2], input: &Reading, proof: &Proof, name: &str) -> Option<f64> {
    let counts = operations_along(proof);
    let first = *counts.first()?;
    let last = *counts.last()?;
    let before = match input.lift(files[0], Care::Ordinary) {
        Ok(lifted) => cost::operations(&lifted.graph, &lifted.stores),
        Err(_) => cost::program_operations(&input.program),
    };
    let output = files[1]
        .kernels
        .iter()
        .find(|&&item| files[1].name(item) == name)?;
    let after = last.min(cost::program_operations(
        &Reading::new(files[1], *output).ok()?.program,
    ));
    let saved = before.saturating_sub(after);
    let by_steps = first.min(before).saturating_sub(last);
    Some(if saved == 0 {
        1.0
    } else {
        by_steps as f64 / saved as f64
    })
}
