//! The real functions that complex arithmetic comes down to. An output may declare them, as `<math.h>` would.

use super::file::File;
use super::program::Program;

const PROTOTYPES: [(&str, &str); 6] = [
    ("fabs", "double fabs ( double ) ;"),
    ("fabsf", "float fabsf ( float ) ;"),
    ("hypot", "double hypot ( double , double ) ;"),
    ("hypotf", "float hypotf ( float , float ) ;"),
    ("atan2", "double atan2 ( double , double ) ;"),
    ("atan2f", "float atan2f ( float , float ) ;"),
];

/// Whether `item` is one of the prototypes, and no macro or other declaration has its name.
pub(crate) fn is_one(file: &File, item: usize) -> bool {
    let words = || file.items[item].tokens.clone().map(|at| file.text(at));
    PROTOTYPES.iter().any(|&(name, text)| {
        words().eq(text.split(' '))
            && !words().any(|word| file.has_macro(word))
            && file.redefined.line_of(name).is_none()
    })
}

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
