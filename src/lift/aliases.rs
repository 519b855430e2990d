//! Calls that the file itself makes to a kernel. An output must alias nothing, and such a call can show that it does.

use checker::c::file::File;
use checker::c::program::Program;

/// The tokens of each argument of the call whose `(` is at `open`.
fn arguments(file: &File, open: usize) -> Vec<Vec<&str>> {
    let mut arguments = vec![Vec::new()];
    let mut depth = 0;
    for text in (open + 1..file.source.tokens.len()).map(|at| file.text(at)) {
        match text {
            ")" if depth == 0 => break,
            "," if depth == 0 => arguments.push(Vec::new()),
            _ => arguments.last_mut().expect("there is one").push(text),
        }
        depth += i32::from(matches!(text, "(" | "[" | "{"));
        depth -= i32::from(matches!(text, ")" | "]" | "}"));
    }
    arguments
}

/// The line of a call such as `scale(v, v)`. Clearing the output first would lose its input.
pub fn call_in_place(file: &File, item: usize, program: &Program) -> Option<u32> {
    let others = program
        .contract
        .outputs
        .iter()
        .map(|output| output.argument);
    let outputs: Vec<usize> = others
        .chain(program.output)
        .map(|own| own.parameter)
        .collect();
    let is_in_place = |&at: &usize| {
        let arguments = arguments(file, at + 1);
        let is_repeated =
            |own: &Vec<&str>| arguments.iter().filter(|&other| other == own).count() > 1;
        outputs
            .iter()
            .filter_map(|&output| arguments.get(output))
            .any(is_repeated)
    };
    let bodies = (0..file.items.len())
        .flat_map(|other| file.header(other).end..file.items[other].tokens.end);
    let mut calls =
        bodies.filter(|&at| file.text(at) == file.name(item) && file.text(at + 1) == "(");
    calls
        .find(is_in_place)
        .map(|at| file.source.tokens[at].line)
}
