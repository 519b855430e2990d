//! Pragmas about loops, the only directives that a kernel may hold.

use super::lex::{Class, Token};
use super::problem::{Kind, Problem};
use super::unit::Unit;

#[derive(PartialEq)]
enum Hint {
    /// It changes no result.
    Harmless,
    /// It changes none if what it promises is true, such as that iterations are independent.
    Promise,
}

const SIMD_CLAUSES: [&str; 5] = ["aligned", "collapse", "reduction", "safelen", "simdlen"];

/// `words` follow `#pragma`.
fn hint(words: &[&str]) -> Option<Hint> {
    match words {
        ["GCC", "unroll", ..] | ["unroll" | "nounroll", ..] => Some(Hint::Harmless),
        ["omp", "simd", clauses @ ..] => {
            let mut named = clauses.windows(2).filter(|pair| pair[1] == "(");
            let is_known = named.all(|pair| SIMD_CLAUSES.contains(&pair[0]));
            is_known.then_some(Hint::Promise)
        }
        ["GCC", "ivdep" | "novector"] | ["clang", "loop", ..] => Some(Hint::Promise),
        ["ivdep" | "novector" | "simd"] | ["vector" | "loop_count", ..] => Some(Hint::Promise),
        _ => None,
    }
}

#[derive(Default)]
pub struct Stripped {
    pub tokens: Vec<Token>,
    /// The line of the first promise.
    pub promise: Option<u32>,
}

impl Stripped {
    fn note(&mut self, words: &[&str], line: u32) -> Result<(), Problem> {
        let Some(hint) = hint(words) else {
            let cause = format!(
                "`#pragma {}` is more than a hint about a loop",
                words.join(" ")
            );
            return Err(Problem::new(Kind::Unsupported, line, cause));
        };
        self.promise = self.promise.or((hint == Hint::Promise).then_some(line));
        Ok(())
    }

    /// Takes out each hint that is spelled `_Pragma("…")`, as a macro must spell it.
    pub fn without_operators(mut self, unit: &Unit) -> Result<Stripped, Problem> {
        let tokens = std::mem::take(&mut self.tokens);
        let is_operator = |&token: &Token| unit.source.raw(token) == b"_Pragma";
        let mut rest = &tokens[..];
        while let Some(at) = rest.iter().position(is_operator) {
            let words = rest[at + 1..]
                .iter()
                .take(3)
                .map(|&token| unit.source.text(token));
            let ["(", quoted, ")"] = words.collect::<Vec<_>>()[..] else {
                break;
            };
            let spaced = quoted
                .trim_matches('"')
                .replace('(', " ( ")
                .replace([')', ','], " ");
            self.note(
                &spaced.split_whitespace().collect::<Vec<_>>(),
                rest[at].line,
            )?;
            self.tokens.extend(&rest[..at]);
            rest = &rest[at + 4..];
        }
        self.tokens.extend(rest);
        Ok(self)
    }
}

/// `tokens` without the hints before their loops, and without any `#if` around those alone.
pub fn strip(unit: &Unit, mut tokens: &[Token]) -> Result<Stripped, Problem> {
    let (mut kept, mut open_conditionals) = (Stripped::default(), 0usize);
    while let Some(hash) = tokens.iter().position(|token| token.class == Class::Hash) {
        kept.tokens.extend(&tokens[..hash]);
        let line = tokens[hash].line;
        let refuse = |cause: String| Err(Problem::new(Kind::Unsupported, line, cause));
        let words: Vec<&str> = tokens[hash + 1..]
            .iter()
            .take_while(|token| token.class != Class::EndOfDirective)
            .map(|&token| unit.source.text(token))
            .collect();
        tokens = tokens.get(hash + words.len() + 2..).unwrap_or_default();
        match &words[..] {
            ["if" | "ifdef" | "ifndef", ..] => open_conditionals += 1,
            ["else" | "elif", ..] if open_conditionals > 0 => {}
            ["endif", ..] if open_conditionals > 0 => open_conditionals -= 1,
            ["pragma", rest @ ..] => kept.note(rest, line)?,
            _ => return refuse("a preprocessor directive inside a kernel".into()),
        }
        match tokens.first().map(|&next| unit.source.text(next)) {
            Some("#") => {}
            _ if open_conditionals > 0 => {
                return refuse("a directive makes code inside a kernel conditional".into());
            }
            Some("for" | "while" | "do") => {}
            Some(word) if unit.has_macro(word) => {}
            _ => return refuse("a directive inside a kernel stands before no loop".into()),
        }
    }
    kept.tokens.extend(tokens);
    Ok(kept)
}
