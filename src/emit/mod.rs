//! A kernel to C: table layout, register tiles, and a variant for each vector target.

mod contraction;
mod dots;
mod inline;
mod items;
mod lanewise;
mod layout;
mod lower;
pub mod model;
mod outlined;
mod parts;
mod scatter;
mod schedule;
mod selections;
mod shuffle;
mod strips;
mod tasks;
mod writer;

use crate::audit::Unchanged;
use crate::ir::{Graph, Runtime, Store, roots};
use crate::machine::Machine;
use crate::options::Target;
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
    /// The kernel's new body, with its braces.
    pub body: String,
}

struct Emitter<'a> {
    graph: &'a Graph,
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
        let (mut text, mut runtimes, graph, program) =
            (String::new(), BTreeSet::new(), self.graph, self.program);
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
        let (mut used, program) = (
            BTreeSet::from_iter(self.program.output.map(|output| output.parameter)),
            self.program,
        );
        let text = self.variant(machine, items, &mut used);
        let pass = |at: usize| {
            let parameter = &program.parameters[at];
            let qualifier = if program.output.is_some_and(|output| output.parameter == at) {
                ""
            } else {
                "const "
            };
            let (ty, name) = (format!("{qualifier}{}", parameter.base), &parameter.name);
            match parameter.rank {
                0 => (format!("{ty} a_{at}"), name.clone()),
                1 => (format!("{ty} *restrict a_{at}"), name.clone()),
                _ => (format!("{ty} *restrict a_{at}"), format!("({ty} *){name}")),
            }
        };
        let element = program
            .element_loop
            .as_ref()
            .map(|_| ("long element_".to_string(), format!("{PREFIX}element")));
        let (parameters, arguments): (Vec<_>, Vec<_>) = used
            .into_iter()
            .map(pass)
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
        program,
        target,
        parts,
    };
    let tag = name.bytes().map(u64::from).fold(0, mix) >> 24;
    let (mut items, mut body) = (
        Items::new(format!("{PREFIX}{tag:010x}_"), program.scalar),
        String::from("{\n"),
    );
    let mut indent = "  ";
    if let Some(element_loop) = &program.element_loop {
        let (count, counter) = (
            &program.parameters[element_loop.count],
            format!("{PREFIX}element"),
        );
        let _ = writeln!(
            body,
            "  for ({} {counter} = 0; {counter} < {}; ++{counter})",
            count.base, count.name
        );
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
    Ok(Code {
        items: items.text(),
        body: body + "}",
    })
}
