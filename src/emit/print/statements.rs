//! Statements, helpers and tables as C.

use super::printer::{Printer, listed, literal};
use crate::emit::loops::ir::{
    Element, Expr, Integer, Literal, Memory, Parameter, Passed, Place, Purpose, Statement, Unit,
    Update,
};
use crate::ir::{Affine, Var};
use checker::c::prelude::{Cpu, STRICT};
use std::fmt::Write;

const ALIGNED: &str = " __attribute__((aligned(64)))";
const ENTRIES_IN_A_LINE: usize = 8;

/// The text of a helper, as it grows.
struct Lines<'a> {
    printer: &'a Printer<'a>,
    unit: &'a Unit,
    cpu: Cpu,
    depth: usize,
    text: &'a mut String,
}

fn assignment(update: Update) -> &'static str {
    match update {
        Update::Set => "=",
        Update::Add => "+=",
        Update::Subtract => "-=",
    }
}

impl Printer<'_> {
    /// The tables and helpers, to stand before the kernel.
    pub fn items(&self, unit: &Unit) -> String {
        let mut text = self.tables(&unit.tables);
        for (position, helper) in unit.helpers.iter().enumerate() {
            let cpu = helper.function.cpu;
            let name = self.helper_name(unit, position);
            let parameters = listed(helper.parameters.iter().map(|own| self.parameter(own)));
            let _ = writeln!(text, "{} static void {name}({parameters})", cpu.attribute());
            let _ = writeln!(text, "{{\n  {STRICT};");
            let mut lines = Lines {
                printer: self,
                unit,
                cpu,
                depth: 0,
                text: &mut text,
            };
            lines.body(&helper.function.body);
        }
        text
    }

    pub fn helper_name(&self, unit: &Unit, position: usize) -> String {
        let helper = &unit.helpers[position];
        let stem = match helper.purpose {
            Purpose::Variant => helper.function.cpu.name(),
            Purpose::Block => "block",
            Purpose::Contract => "contract",
            Purpose::Scatter => "scatter",
            Purpose::Transpose => "transpose",
        };
        format!("{}{stem}_{position}", self.prefix)
    }

    fn tables(&self, entries: &[f64]) -> String {
        if entries.is_empty() {
            return String::new();
        }
        let name = self.memory(Memory::Tables);
        let length = entries.len();
        let mut text = format!(
            "static const {} {name}[{length}]{ALIGNED} = {{\n",
            self.ty(1)
        );
        let spelled = |&entry: &f64| literal(Literal::new(entry, self.signature.scalar()));
        for row in entries.chunks(ENTRIES_IN_A_LINE) {
            let _ = writeln!(text, "  {},", listed(row.iter().map(spelled)));
        }
        text + "};\n"
    }

    fn parameter(&self, parameter: &Parameter) -> String {
        let signature = self.signature;
        let pointer = |is_const: bool, element: Element, memory: Memory| {
            let qualifier = if is_const { "const " } else { "" };
            let base = match element {
                Element::Real => signature.scalar().name(),
                Element::Of(at) => signature.base(at),
            };
            format!("{qualifier}{base} *__restrict {}", self.memory(memory))
        };
        match *parameter {
            Parameter::Argument(at) if signature.is_by_value(at) => {
                // C++ has no `_Bool`.
                let base = Some(signature.base(at)).filter(|&base| base != "_Bool");
                let name = self.memory(Memory::Argument(at));
                format!("const {} {name}", base.unwrap_or("int"))
            }
            Parameter::Argument(at) => pointer(
                !signature.is_output(at),
                Element::Of(at),
                Memory::Argument(at),
            ),
            Parameter::Tables => pointer(true, Element::Real, Memory::Tables),
            Parameter::Integer(Var::Element) => format!("long {}", self.integer(Var::Element)),
            Parameter::Integer(var) => format!("int {}", self.integer(var)),
            Parameter::Value(variable) => {
                format!("{} {}", self.ty(variable.lanes), self.variable(variable))
            }
            Parameter::Pointer {
                id,
                element,
                is_const,
            } => pointer(is_const, element, Memory::Pointer(id)),
        }
    }

    fn passed(&self, passed: &Passed) -> String {
        match passed {
            Passed::Argument(at) => self.memory(Memory::Argument(*at)),
            Passed::Integer(var) => self.integer(*var),
            Passed::Value(variable) => self.variable(*variable),
            Passed::Address(place) => self.address(place),
        }
    }

    fn integer_value(&self, value: &Integer) -> String {
        match value {
            Integer::Selector(selector) => {
                let at = Affine::constant(selector.offset);
                self.place(&Place::new(Memory::Argument(selector.parameter), at), "")
            }
            Integer::Entry(table, at) => {
                format!("{}[{}]", self.offsets(*table), self.subscript(at))
            }
            Integer::Quotient(whole, by) => format!("({}) / {by}", self.subscript(whole)),
            Integer::Remainder(whole, by) => format!("({}) % {by}", self.subscript(whole)),
            Integer::Choice(condition, first, second) => {
                format!("{} ? {first} : {second}", self.subscript(condition))
            }
        }
    }
}

impl Lines<'_> {
    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{:1$}{line}", "", 2 * self.depth);
    }

    /// What follows an opening brace, with the closing one.
    fn body(&mut self, body: &[Statement]) {
        self.depth += 1;
        for statement in body {
            self.statement(statement);
        }
        self.depth -= 1;
        self.line("}");
    }

    fn statement(&mut self, statement: &Statement) {
        self.line(&self.first_line(statement));
        if let Statement::Block(body) | Statement::Outline(_, body) | Statement::Loop { body, .. } =
            statement
        {
            self.body(body);
        }
    }

    fn first_line(&self, statement: &Statement) -> String {
        let printer = self.printer;
        let spelled = |value: &Expr| printer.expression(value, self.cpu);
        match statement {
            Statement::Block(_) | Statement::Outline(..) => "{".into(),
            Statement::Loop {
                counter,
                start,
                end,
                ..
            } => {
                let counter = printer.integer(*counter);
                let [start, end] = [start, end].map(|bound| printer.subscript(bound));
                format!("for (int {counter} = {start}; {counter} < {end}; ++{counter}) {{")
            }
            Statement::Call(helper, arguments) => {
                let name = printer.helper_name(self.unit, *helper);
                let arguments = arguments.iter().map(|own| printer.passed(own));
                format!("{name}({});", listed(arguments))
            }
            Statement::Buffer {
                slot,
                length,
                starts_from_zero,
            } => {
                let name = printer.memory(Memory::Buffer(*slot));
                let alignment = if *length > 1 { ALIGNED } else { "" };
                let start = if *starts_from_zero { " = {0}" } else { "" };
                format!("{} {name}[{length}]{alignment}{start};", printer.ty(1))
            }
            Statement::Offsets(id, entries) => {
                let name = printer.offsets(*id);
                format!("static const int {name}[] = {{{}}};", listed(entries))
            }
            Statement::Integer {
                name,
                value,
                is_long,
            } => {
                let ty = if *is_long { "long" } else { "int" };
                let name = printer.integer(*name);
                format!("const {ty} {name} = {};", printer.integer_value(value))
            }
            Statement::Pointer(id, place) => {
                let name = printer.memory(Memory::Pointer(*id));
                let start = printer.address(place);
                format!("{} *const {name} = {start};", printer.ty(1))
            }
            Statement::Define(variable, value) => {
                let ty = printer.ty(variable.lanes);
                let name = printer.variable(*variable);
                format!("const {ty} {name} = {};", spelled(value))
            }
            Statement::Accumulator(variable, start) => {
                let ty = printer.ty(variable.lanes);
                let zero = if variable.lanes > 1 { "{0}" } else { "0" };
                let start = start.as_ref().map_or(zero.into(), spelled);
                format!("{ty} {} = {start};", printer.variable(*variable))
            }
            Statement::Accumulate(variable, update, value) => {
                let name = printer.variable(*variable);
                format!("{name} {} {};", assignment(*update), spelled(value))
            }
            Statement::Store(place, update, value) => {
                let place = printer.place(place, "");
                format!("{place} {} {};", assignment(*update), spelled(value))
            }
        }
    }
}
