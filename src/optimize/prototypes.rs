//! The declarations that an output needs for the real functions in complex arithmetic.

use checker::c::file::File;
use checker::c::program::Program;
use checker::c::prototypes::PROTOTYPES;

/// The lines that declare what `program` calls, though its file never names it and has no header for it.
pub fn needed(file: &File, kernel: usize, program: &Program) -> String {
    let mut headers = file.includes(&["math", "tgmath", "cmath"]);
    if headers.any(|item| item < kernel && !file.items[item].conditional) {
        return String::new();
    }
    let called: Vec<String> = program.functions().into_iter().map(String::from).collect();
    let is_named = |name: &str| {
        let mut tokens = program
            .uses
            .iter()
            .flat_map(|&item| file.items[item].tokens.clone());
        file.has_macro(name) || tokens.any(|at| file.text(at) == name)
    };
    let is_needed = |name: &str| called.iter().any(|called| called == name) && !is_named(name);
    let lines = PROTOTYPES.iter().filter(|(name, _)| is_needed(name));
    lines.map(|(_, text)| format!("{text}\n")).collect()
}
