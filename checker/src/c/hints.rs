//! Pragmas about loops, the only directives that a kernel may hold.

use super::file::File;
use super::lex::{Class, Token};
use super::{Kind, Problem};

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

pub struct Stripped {
    pub tokens: Vec<Token>,
    /// The line of the first promise.
    pub promise: Option<u32>,
}

/// `tokens` without the hints before their loops, and without any `#if` around those alone.
pub fn strip(file: &File, mut tokens: &[Token]) -> Result<Stripped, Problem> {
    let (mut kept, mut promise, mut open_conditionals) = (Vec::new(), None, 0usize);
    while let Some(hash) = tokens.iter().position(|token| token.class == Class::Hash) {
        kept.extend(&tokens[..hash]);
        let line = tokens[hash].line;
        let refuse = |cause: String| Err(Problem::new(Kind::Unsupported, line, cause));
        let words: Vec<&str> = tokens[hash + 1..]
            .iter()
            .take_while(|token| token.class != Class::EndOfDirective)
            .map(|&token| file.source.text(token))
            .collect();
        tokens = tokens.get(hash + words.len() + 2..).unwrap_or_default();
        match &words[..] {
            ["if" | "ifdef" | "ifndef", ..] => open_conditionals += 1,
            ["else" | "elif", ..] if open_conditionals > 0 => {}
            ["endif", ..] if open_conditionals > 0 => open_conditionals -= 1,
            ["pragma", rest @ ..] => match hint(rest) {
                Some(hint) => promise = promise.or((hint == Hint::Promise).then_some(line)),
                None => {
                    return refuse(format!(
                        "`#pragma {}` is more than a hint about a loop",
                        rest.join(" ")
                    ));
                }
            },
            _ => return refuse("a preprocessor directive inside a kernel".into()),
        }
        match tokens.first().map(|&next| file.source.text(next)) {
            Some("#") => {}
            _ if open_conditionals > 0 => {
                return refuse("a directive makes code inside a kernel conditional".into());
            }
            Some("for" | "while" | "do") => {}
            Some(word) if file.has_macro(word) => {}
            _ => return refuse("a directive inside a kernel stands before no loop".into()),
        }
    }
    kept.extend(tokens);
    Ok(Stripped {
        tokens: kept,
        promise,
    })
}
