//! Keeps the helpers' own names clear of the file's macros, such as `#define a_0 0.529`.

use super::Code;
use checker::c::prelude::PREFIX;

/// Each parameter, variable and counter of a helper is a lower-case word with `_` and numbers after it.
fn is_local(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_word = !stem.is_empty() && stem.bytes().all(|c| c.is_ascii_lowercase());
    is_word && word[stem.len()..].starts_with('_')
}

impl Code {
    /// Gives the reserved prefix to each local name that `is_taken`.
    pub fn avoiding(self, is_taken: impl Fn(&str) -> bool) -> Code {
        let ends_word = |c: char| !c.is_ascii_alphanumeric() && c != '_';
        let mut items = String::with_capacity(self.items.len());
        for piece in self.items.split_inclusive(ends_word) {
            let word = piece.trim_end_matches(ends_word);
            if is_local(word) && is_taken(word) {
                items += PREFIX;
            }
            items += piece;
        }
        Code { items, ..self }
    }
}
