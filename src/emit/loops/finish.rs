//! The passes that every variant goes through last, which make it a helper that can be printed.

use super::ir::{Function, Helper, Integer, Memory, Parameter, Purpose, Statement, Unit};
use super::lanes::spell_out_lanes;
use super::outline::outline;
use super::renumber::renumber;
use super::visit::Visitor;
use crate::emit::signature::Signature;
use crate::ir::{Runtime, Var};
use crate::settings::tuning::emit::MOST_VISIBLE_ENTRIES;
use std::collections::BTreeSet;

/// Adds `variant` to `unit`, which has all its tables. Returns its position among the helpers.
pub fn finish(
    mut variant: Function,
    signature: &Signature,
    runtimes: &[Runtime],
    unit: &mut Unit,
) -> usize {
    spell_out_lanes(&mut variant, signature.scalar());
    outline(&mut variant, signature, unit);

    let mut used = Used {
        arguments: signature.outputs(),
        runtimes: BTreeSet::new(),
    };
    used.block(&mut variant.body);
    declare_runtimes(&mut variant, runtimes, &mut used);

    let mut parameters: Vec<_> = used
        .arguments
        .into_iter()
        .map(Parameter::Argument)
        .collect();
    if signature.program.element_loop.is_some() {
        parameters.push(Parameter::Integer(Var::Element));
    }
    if unit.tables.len() > MOST_VISIBLE_ENTRIES {
        parameters.push(Parameter::Tables);
    }
    let mut helper = Helper {
        purpose: Purpose::Variant,
        parameters,
        function: variant,
    };
    renumber(&mut helper);
    unit.helpers.push(helper);
    unit.helpers.len() - 1
}

/// What a function takes from the kernel's caller.
struct Used {
    arguments: BTreeSet<usize>,
    runtimes: BTreeSet<u32>,
}

impl Visitor for Used {
    fn integer(&mut self, var: &mut Var) {
        if let Var::Runtime(id) = *var {
            self.runtimes.insert(id);
        }
    }

    fn memory(&mut self, memory: &mut Memory) {
        if let Memory::Argument(at) = *memory {
            self.arguments.insert(at);
        }
    }
}

/// A lookup reads only earlier integers, so the last is declared first, and each goes before those declared so far.
fn declare_runtimes(variant: &mut Function, runtimes: &[Runtime], used: &mut Used) {
    while let Some(id) = used.runtimes.pop_last() {
        let mut statements = Vec::new();
        let value = match &runtimes[id as usize] {
            Runtime::Selector(selector) => {
                used.arguments.insert(selector.parameter);
                Integer::Selector(*selector)
            }
            Runtime::Lookup { table, at } => {
                used.runtimes.extend(at.runtimes().map(|(id, _)| id));
                let offsets = variant.fresh();
                statements.push(Statement::Offsets(offsets, table.to_vec()));
                Integer::Entry(offsets, at.clone())
            }
        };
        statements.push(Statement::Integer {
            name: Var::Runtime(id),
            value,
            is_long: false,
        });
        variant.body.splice(0..0, statements);
    }
}
