//! A kernel to C: table layout, register tiles, and a variant for each vector target.

mod complex;
mod contraction;
mod dots;
mod gather;
mod inline;
mod interface;
mod items;
mod lanewise;
mod layout;
mod lower;
pub mod model;
mod names;
mod outlined;
mod parts;
mod scatter;
mod schedule;
mod selections;
mod shuffle;
mod strips;
mod tasks;
mod writer;

use crate::ir::{Graph, Runtime, Store, roots};
use crate::record::Unchanged;
use crate::settings::machine::Machine;
use crate::settings::options::Target;
use checker::c::prelude::PREFIX;
use checker::c::program::Program;
use checker::numbers::mix;
use inline::Guarded;
use items::Items;
use parts::{Divider, Part};
use std::collections::BTreeSet;
use std::fmt::Write;
use writer::{Writer, subscript};

pub struct Code {
    /// Tables and helpers, to stand before the kernel.
    pub items: String,
    /// The kernel's new body after its opening brace, or after its last check.
    pub body: String,
}

struct Emitter<'a> {
    graph: &'a Graph,
    signature: &'a Program,
    /// The same with only real parameters.
    program: &'a Program,
    target: Target,
    parts: Vec<Part>,
}

impl Emitter<'_> {
    /// The statements of one variant. It adds the parameters that they use to `parameters`.
    fn variant(
        &self,
        machine: &Machine,
        items: &mut Items,
        parameters: &mut BTreeSet<usize>,
    ) -> String {
        let (mut text, mut runtimes, graph, program) = (
            interface::opening(self.program),
            BTreeSet::new(),
            self.graph,
            self.program,
        );
        let tasks = self.parts.iter().map(|part| part.schedule.tasks.len());
        let tasks_in_all_parts = tasks.sum();
        for Part {
            schedule, layout, ..
        } in &self.parts
        {
            if self.parts.len() > 1 {
                items.begin_layout();
            }
            let (frame, scalars, width) = (
                Default::default(),
                Default::default(),
                self.target.width(machine, program.scalar),
            );
            let mut writer = Writer {
                graph,
                program,
                schedule,
                layout,
                items,
                machine,
                width,
                tasks_in_all_parts,
                task: 0,
                vector: None,
                frame,
                scalars,
                parameters,
                runtimes,
            };
            writer.block("", Writer::body);
            text += &writer.frame.text;
            runtimes = writer.runtimes;
        }
        // A lookup reads only earlier integers.
        while let Some(id) = runtimes.pop_last() {
            let definition = match &graph.runtimes[id as usize] {
                Runtime::Selector(selector) => {
                    parameters.insert(selector.parameter);
                    let at = if program.parameters[selector.parameter].rank > 0 {
                        format!("[{}]", selector.offset)
                    } else {
                        String::new()
                    };
                    format!("const int r_{id} = a_{}{at};", selector.parameter)
                }
                Runtime::Lookup { table, at } => {
                    runtimes.extend(at.runtimes().map(|term| term.0));
                    let entries: Vec<String> = table.iter().map(i64::to_string).collect();
                    format!(
                        "static const int l_{id}[] = {{{}}};\n  const int r_{id} = l_{id}[{}];",
                        entries.join(", "),
                        subscript(at)
                    )
                }
            };
            text = format!("  {definition}\n{text}");
        }
        text
    }

    /// Defines a variant, and returns the call to it.
    fn call(&self, machine: &Machine, items: &mut Items) -> String {
        let (mut used, program) = (interface::outputs(self.program), self.program);
        let text = self.variant(machine, items, &mut used);
        let element = program
            .element_loop
            .as_ref()
            .map(|_| ("long element_".to_string(), format!("{PREFIX}element")));
        let (parameters, arguments): (Vec<_>, Vec<_>) = used
            .into_iter()
            .map(|at| interface::passed(self.signature, at))
            .chain(element)
            .chain(items.tables_as_parameter())
            .unzip();
        let name = items.helper(machine.cpu, machine.cpu.name(), &parameters, &text);
        format!("{name}({});", arguments.join(", "))
    }
}

pub fn emit(
    graph: &mut Graph,
    stores: &[Store],
    program: &Program,
    name: &str,
    target: Target,
) -> Result<Code, Unchanged> {
    let guarded = Guarded::of(program);
    guarded
        .inline_nodes(graph, &roots(stores))
        .ok_or(Unchanged::LongGuardedExpression)?;
    let divider = Divider {
        width: target.width(&target.machines()[0], program.scalar),
        guarded,
    };
    let parts = divider.parts(graph, stores).ok_or(Unchanged::Stack)?;
    let emitter = Emitter {
        graph,
        signature: program,
        program: &interface::over_reals(program),
        target,
        parts,
    };
    let tag = name.bytes().map(u64::from).fold(0, mix) >> 24;
    let (mut items, mut body) = (
        Items::new(format!("{PREFIX}{tag:010x}_"), program.scalar),
        String::from("\n"),
    );
    if let Some(result) = program.contract.result.map(|at| &program.parameters[at]) {
        let _ = writeln!(body, "  {} {}[1];", result.base, result.name);
    }
    let mut indent = "  ";
    if let Some(header) = interface::element_header(program) {
        let _ = writeln!(body, "  {header}");
        indent = "    ";
    }
    for (number, machine) in target.machines().iter().enumerate() {
        let guard = machine
            .cpu
            .guard()
            .map_or(String::new(), |guard| format!("if ({guard}) "));
        let _ = writeln!(
            body,
            "{indent}{}{guard}{}",
            if number > 0 { "else " } else { "" },
            emitter.call(machine, &mut items)
        );
    }
    body.extend(interface::return_statement(program));
    Ok(Code {
        items: items.text(),
        body: body + "}",
    })
}
