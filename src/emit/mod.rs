//! A kernel to C: table layout, register tiles, and a variant for each vector target.

mod contraction;
mod dots;
mod items;
mod layout;
mod lower;
pub mod model;
mod parts;
mod schedule;
mod shuffle;
mod tasks;
mod writer;

use crate::c::number::{entry_bytes, mix};
use crate::c::prelude::{Cpu, PREFIX};
use crate::c::program::Program;
use crate::ir::{Graph, Runtime, Store};
use crate::options::Target;
use items::Items;
use parts::{Divider, Part, STACK_LIMIT};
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

fn width(target: Target, cpu: Cpu, single: bool) -> usize {
    if target == Target::Scalar { 1 } else { layout::width(cpu, single) }
}

impl Emitter<'_> {
    /// The statements of one variant. It adds the parameters that they use to `parameters`.
    fn variant(&self, cpu: Cpu, items: &mut Items, parameters: &mut BTreeSet<usize>) -> String {
        let (mut text, mut runtimes, graph, program) = (String::new(), BTreeSet::new(), self.graph, self.program);
        for (schedule, layout) in &self.parts {
            if self.parts.len() > 1 {
                items.begin_layout();
            }
            let (frame, scalars, width) =
                (Default::default(), Default::default(), width(self.target, cpu, program.single));
            let mut writer = Writer {
                graph,
                program,
                schedule,
                layout,
                items,
                cpu,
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
    fn call(&self, cpu: Cpu, items: &mut Items) -> String {
        let (mut used, program) =
            (BTreeSet::from_iter(self.program.output.map(|output| output.parameter)), self.program);
        let text = self.variant(cpu, items, &mut used);
        let pass = |at: usize| {
            let parameter = &program.parameters[at];
            let qualifier = if program.output.is_some_and(|output| output.parameter == at) { "" } else { "const " };
            let (ty, name) = (format!("{qualifier}{}", parameter.base), &parameter.name);
            match parameter.rank {
                0 => (format!("{ty} a_{at}"), name.clone()),
                1 => (format!("{ty} *restrict a_{at}"), name.clone()),
                _ => (format!("{ty} *restrict a_{at}"), format!("({ty} *){name}")),
            }
        };
        let element = program.element_loop.as_ref().map(|_| ("long element_".to_string(), format!("{PREFIX}element")));
        let (parameters, arguments): (Vec<_>, Vec<_>) =
            used.into_iter().map(pass).chain(element).chain(items.tables_as_parameter()).unzip();
        let name = items.intern(
            &format!("{} static void ", cpu.attribute()),
            cpu.name(),
            format!("({})\n{{\n{text}}}", parameters.join(", ")),
        );
        format!("{name}({});", arguments.join(", "))
    }
}

/// `finds_equals` lets equal, transposed and symmetric values be computed once.
pub fn emit(
    graph: &mut Graph,
    stores: &[Store],
    program: &Program,
    name: &str,
    target: Target,
    finds_equals: bool,
) -> Result<Code, String> {
    let (width, entry_bytes) = (width(target, target.widest(), program.single), entry_bytes(program.single));
    let parts = Divider { width, entry_bytes, finds_equals }.parts(graph, stores);
    let parts = parts.ok_or_else(|| format!("its temporaries do not fit in {} KiB of stack", STACK_LIMIT >> 10))?;
    let emitter = Emitter { graph, program, target, parts };
    let tag = name.bytes().map(u64::from).fold(0, mix) >> 24;
    let (mut items, mut body) = (Items::new(format!("{PREFIX}{tag:010x}_"), program.single), String::from("{\n"));
    let mut indent = "  ";
    if let Some(element_loop) = &program.element_loop {
        let (count, counter) = (&program.parameters[element_loop.count], format!("{PREFIX}element"));
        let _ = writeln!(body, "  for ({} {counter} = 0; {counter} < {}; ++{counter})", count.base, count.name);
        indent = "    ";
    }
    for (number, &cpu) in target.cpus().iter().enumerate() {
        let guard = cpu.guard().map_or(String::new(), |guard| format!("if ({guard}) "));
        let _ =
            writeln!(body, "{indent}{}{guard}{}", if number > 0 { "else " } else { "" }, emitter.call(cpu, &mut items));
    }
    Ok(Code { items: items.text(), body: body + "}" })
}
