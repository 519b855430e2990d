//! The kernel's new body: its loop over elements, its choice of a variant, and what it returns.

use super::printer::{Printer, listed};
use crate::emit::loops::ir::{Memory, Parameter, Unit};
use checker::c::prelude::PREFIX;
use checker::c::program::Program;
use std::fmt::Write;

impl Printer<'_> {
    /// What follows the kernel's opening brace, or its last check. `variants` are helpers, the best first.
    pub fn kernel_body(&self, unit: &Unit, variants: &[usize]) -> String {
        let program = self.signature.program;
        let mut body = String::from("\n");
        if let Some(result) = program.contract.result.map(|at| &program.parameters[at]) {
            let _ = writeln!(body, "  {} {}[1];", result.base, result.name);
        }
        let mut indent = "  ";
        if let Some(header) = element_header(program) {
            let _ = writeln!(body, "  {header}");
            indent = "    ";
        }
        for (number, &variant) in variants.iter().enumerate() {
            let helper = &unit.helpers[variant];
            let otherwise = if number > 0 { "else " } else { "" };
            let guard = helper.function.cpu.guard();
            let guard = guard.map_or(String::new(), |guard| format!("if ({guard}) "));
            let name = self.helper_name(unit, variant);
            let arguments = listed(helper.parameters.iter().map(|own| self.given(own)));
            let _ = writeln!(body, "{indent}{otherwise}{guard}{name}({arguments});");
        }
        body.extend(return_statement(program));
        body + "}"
    }

    /// What the kernel gives a parameter of a variant.
    fn given(&self, parameter: &Parameter) -> String {
        match *parameter {
            Parameter::Argument(at) => self.own_argument(at),
            Parameter::Tables => self.memory(Memory::Tables),
            Parameter::Integer(_) => element_counter(),
            _ => unreachable!("a variant takes only what the kernel has"),
        }
    }

    fn own_argument(&self, at: usize) -> String {
        let signature = self.signature;
        let parameter = &signature.program.parameters[at];
        let name = &parameter.name;
        let base = signature.base(at);
        let qualifier = if signature.is_output(at) {
            ""
        } else {
            "const "
        };
        match (parameter.rank, parameter.part()) {
            (0, None) => name.clone(),
            // An integer's type may be an `enum` or a `long long`, which C++ tells from the one that is spelled here.
            (1, None) if matches!(base, "double" | "float") => name.clone(),
            (0, Some(_)) => format!("({qualifier}{base} *)&{name}"),
            _ => format!("({qualifier}{base} *){name}"),
        }
    }
}

fn element_counter() -> String {
    format!("{PREFIX}element")
}

fn element_header(program: &Program) -> Option<String> {
    let count = &program.parameters[program.element_loop.as_ref()?.count];
    let first = program.contract.first_element;
    let first = first.map_or("0", |first| &program.parameters[first].name);
    let counter = element_counter();
    Some(format!(
        "for ({} {counter} = {first}; {counter} < {}; ++{counter})",
        count.base, count.name
    ))
}

fn return_statement(program: &Program) -> Option<String> {
    let contract = &program.contract;
    let value = match contract.status {
        Some(status) => status.to_string(),
        None => format!("{}[0]", program.parameters[contract.result?].name),
    };
    // C++ does not make an `enum` of a number by itself.
    let cast = contract
        .return_name
        .as_ref()
        .map(|name| format!("({name})"));
    Some(format!("  return {}{value};\n", cast.unwrap_or_default()))
}
