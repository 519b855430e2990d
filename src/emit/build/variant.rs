//! The whole of one variant: what it does to its outputs first, and then each part in a block of its own.

use super::builder::{Builder, Scope, number};
use super::tables::Tables;
use crate::emit::loops::ir::{Expr, Function, Id, Literal, Memory, Place, Statement, Update};
use crate::emit::schedule::parts::Part;
use crate::emit::signature::Signature;
use crate::ir::{Affine, Graph, Indices, Var};
use crate::settings::machine::Machine;
use crate::settings::tuning::emit::MOST_INLINE_TASKS;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub fn variant(
    graph: &Graph,
    signature: &Signature,
    parts: &[Part],
    machine: &Machine,
    tables: &mut Tables,
) -> Function {
    let mut function = Function {
        cpu: machine.cpu,
        body: Vec::new(),
        // Counters are numbered past the graph's indices, so that one subscript can hold both.
        last_id: Indices::CAPACITY as Id,
    };
    prepare_outputs(&mut function, graph, signature);

    let tasks: usize = parts.iter().map(|part| part.schedule.tasks.len()).sum();
    for part in parts {
        let shape = part.layout.shape;
        tables.begin_layout();
        let mut builder = Builder {
            graph,
            schedule: &part.schedule,
            layout: &part.layout,
            machine,
            width: machine.width(signature.scalar()).min(shape.width),
            has_many_tasks: shape.is_tiled && tasks > MOST_INLINE_TASKS,
            tables,
            function: &mut function,
            task: 0,
            vector: None,
            scopes: vec![Scope::default()],
            scalars: FxHashMap::default(),
        };
        builder.part();
        let statements = std::mem::take(&mut builder.scope().statements);
        function.body.push(Statement::Block(statements));
    }
    function
}

/// Clears what the input overwrites, and touches the ends of each output.
fn prepare_outputs(function: &mut Function, graph: &Graph, signature: &Signature) {
    let contract = &signature.program.contract;
    let entry = |at: Affine| {
        let (argument, at) = graph.outputs.locate(&at);
        let at = at.plus(&Affine::var(Var::Element), argument.stride);
        Place::new(Memory::Argument(argument.parameter), at)
    };
    let literal = |value: f64| Expr::Literal(Literal::new(value, signature.scalar()));
    for &(first, last) in &contract.assigned {
        let counter = Var::Index(function.fresh());
        let place = entry(Affine::var(counter).shifted(first));
        // A result must keep its very bits, and adding to −0 changes none.
        let is_result = contract.result.map(Memory::Argument) == Some(place.memory);
        let zero = literal(if is_result { -0.0 } else { 0.0 });
        function.body.push(Statement::Loop {
            counter,
            start: number(0),
            end: Affine::constant(last - first + 1),
            body: vec![Statement::Store(place, Update::Set, zero)],
        });
    }
    // The checker joins several outputs by their ends, which may get nothing else.
    for output in &contract.outputs {
        for end in BTreeSet::from([output.span.0, output.span.1]) {
            if !contract.is_assigned(end + output.shift) {
                let place = entry(Affine::constant(end + output.shift));
                (function.body).push(Statement::Store(place, Update::Subtract, literal(0.0)));
            }
        }
    }
}
