//! The input with its tables moved, as a `factor` step has moved them inside calls and divisors.

use super::chance::heaviest;
use crate::c::function::Edge;
use crate::c::program::Program;
use crate::c::run::Interpreter;
use crate::kernel::evaluate::{Evaluator, layout, sweep};
use crate::kernel::{Array, Op};
use crate::numbers::exact::Exact;
use crate::numbers::met::{Key, Met};
use crate::numbers::traced::Traced;
use crate::rules::Chain;
use crate::verdict::Checked;

/// Gives each entry that was moved the exact value of its factored form.
pub fn move_tables<N: Exact>(
    program: &Program,
    interpreter: &mut Interpreter<Traced<N>>,
    numbers: &mut Traced<N>,
    chain: &Chain,
) -> Checked {
    let graph = &chain.graph;
    for &(read, factored) in &chain.moved_inside {
        let Op::Load(Array::Table(table), at) = &graph[read] else {
            continue;
        };
        let mut evaluator = Evaluator {
            graph,
            numbers: numbers.inner.fields(),
            runtimes: &[],
        };
        let exact = &evaluator.tensors(&[factored])?[&factored];
        let own = layout(graph, graph.free(factored));
        let weight = heaviest(graph, &[factored]);
        for (array, values) in program.tables() {
            if *values != graph.tables[*table as usize] {
                continue;
            }
            let entries = interpreter.table(array);
            sweep(graph, graph.free(read), [at, &own], &[], |[to, from]| {
                if let Some(entry) = entries.get_mut(to as usize) {
                    entry.inner = N::with_element(entry.inner, exact[from as usize]);
                    entry.weight = weight;
                }
            });
        }
    }
    Ok(())
}

/// An edge that has moved with the tables.
pub fn moved_edge(input: &Met, moved: &Met) -> Option<Edge> {
    let is_new = |key: &Key| !input.contains_key(key);
    let new = moved
        .iter()
        .filter(|(key, (_, ways))| is_new(key) && ways.iter().any(|way| !way.is_exempt));
    new.map(|(_, &(edge, _))| edge).min()
}
