//! Where the new code meets the kernel's signature: its arguments, its elements, and what it overwrites and returns.

use super::writer::subscript;
use crate::ir::{Affine, Argument, Var};
use checker::c::prelude::PREFIX;
use checker::c::program::Program;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt::Write;

/// `program` with each complex parameter as a pointer to its parts.
pub fn over_reals(program: &Program) -> Cow<'_, Program> {
    let mut reals = Cow::Borrowed(program);
    for (at, parameter) in program.parameters.iter().enumerate() {
        if let Some(part) = parameter.part() {
            let real = &mut reals.to_mut().parameters[at];
            (real.base, real.rank) = (part.into(), 1);
        }
    }
    reals
}

pub fn outputs(program: &Program) -> BTreeSet<usize> {
    let others = program.contract.outputs.iter();
    let arguments = others.map(|output| output.argument).chain(program.output);
    arguments.map(|argument| argument.parameter).collect()
}

/// The argument that `argument[at]` lies in, and the subscript there. Several outputs stand end to end in the first.
pub fn located(program: &Program, argument: Argument, at: &Affine) -> (Argument, Affine) {
    match program.contract.output_at(argument.parameter, at.constant) {
        Some(output) => (output.argument, at.clone().shifted(-output.shift)),
        None => (argument, at.clone()),
    }
}

/// The declaration of a parameter in a helper, and the argument that the kernel gives it.
pub fn passed(program: &Program, at: usize) -> (String, String) {
    let parameter = &program.parameters[at];
    let qualifier = if outputs(program).contains(&at) {
        ""
    } else {
        "const "
    };
    let (base, name) = (parameter.part().unwrap_or(&parameter.base), &parameter.name);
    let argument = match (parameter.rank, parameter.part()) {
        // C++ has no `_Bool`.
        (0, None) if base == "_Bool" => return (format!("const int a_{at}"), name.clone()),
        (0, None) => return (format!("const {base} a_{at}"), name.clone()),
        // An integer's type may be an `enum` or a `long long`, which C++ tells from the one that is spelled here.
        (1, None) if matches!(base, "double" | "float") => name.clone(),
        (0, Some(_)) => format!("({qualifier}{base} *)&{name}"),
        _ => format!("({qualifier}{base} *){name}"),
    };
    (format!("{qualifier}{base} *__restrict a_{at}"), argument)
}

/// The statements with which each variant starts.
pub fn opening(program: &Program) -> String {
    let (mut text, Some(output)) = (String::new(), program.output) else {
        return String::new();
    };
    let entry = |at: Affine| {
        let (argument, at) = located(program, output, &at);
        let at = at.plus(&Affine::var(Var::Element), argument.stride);
        format!("a_{}[{}]", argument.parameter, subscript(&at))
    };
    let is_result = |offset: i64| {
        let (argument, _) = located(program, output, &Affine::constant(offset));
        program.contract.result == Some(argument.parameter)
    };
    for &(first, last) in &program.contract.assigned {
        // A result must keep its very bits, and adding to −0 changes none.
        let zero = if is_result(first) { "-0.0" } else { "0" };
        let (count, entry) = (
            last - first + 1,
            entry(Affine::var(Var::Index(0)).shifted(first)),
        );
        let _ = writeln!(
            text,
            "  for (int i_0 = 0; i_0 < {count}; ++i_0) {entry} = {zero};"
        );
    }
    // The checker joins several outputs by their ends, which may get nothing else.
    for output in &program.contract.outputs {
        for end in BTreeSet::from([output.span.0, output.span.1]) {
            if !program.contract.is_assigned(end + output.shift) {
                let _ = writeln!(
                    text,
                    "  {} -= 0;",
                    entry(Affine::constant(end + output.shift))
                );
            }
        }
    }
    text
}

pub fn element_header(program: &Program) -> Option<String> {
    let count = &program.parameters[program.element_loop.as_ref()?.count];
    let first = program.contract.first_element;
    let first = first.map_or("0", |first| &program.parameters[first].name);
    let counter = format!("{PREFIX}element");
    Some(format!(
        "for ({} {counter} = {first}; {counter} < {}; ++{counter})",
        count.base, count.name
    ))
}

pub fn return_statement(program: &Program) -> Option<String> {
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
