//! Macro expansion, short of `#`, `##` and `...`.

use super::hints::{self, Stripped};
use super::lex::{Class, Token};
use super::limit;
use super::problem::{Kind, Problem};
use super::unit::{Macro, Unit};
use std::ops::Range;

#[derive(Clone, Copy)]
struct Piece {
    token: Token,
    /// A macro's name that was met in its own expansion is never expanded again.
    is_spent: bool,
}

impl Piece {
    fn new(token: Token) -> Piece {
        Piece {
            token,
            is_spent: false,
        }
    }
}

struct Expansion<'a> {
    unit: &'a Unit,
    /// The position in the file at which definitions are looked up.
    at: usize,
    active: Vec<&'a str>,
    depth: usize,
    visits: usize,
}

/// An item's tokens with macros expanded, and without its hints.
pub fn expanded(unit: &Unit, item: usize) -> Result<Stripped, Problem> {
    if unit.items[item].conditional {
        let cause = "this depends on a preprocessor conditional that cortado cannot follow";
        return Err(Problem::new(Kind::Unsupported, unit.line(item), cause));
    }
    let range = unit.items[item].tokens.clone();
    let mut expansion = Expansion {
        unit,
        at: range.start,
        active: Vec::new(),
        depth: 0,
        visits: 0,
    };
    let mut stripped = hints::strip(unit, &unit.source.tokens[range])?;
    let is_macro = |&token: &Token| expansion.definition(Piece::new(token)).is_some();
    if stripped.tokens.iter().any(is_macro) {
        let pieces: Vec<Piece> = stripped.tokens.into_iter().map(Piece::new).collect();
        let expanded = expansion.scan(&pieces)?;
        stripped.tokens = expanded.into_iter().map(|piece| piece.token).collect();
    }
    stripped.without_operators(unit)
}

impl<'a> Expansion<'a> {
    fn text(&self, piece: Piece) -> &'a str {
        self.unit.source.text(piece.token)
    }

    fn definition(&self, piece: Piece) -> Option<&'a Macro> {
        (piece.token.class == Class::Word && !piece.is_spent).then_some(())?;
        self.unit.macro_at(self.text(piece), self.at)
    }

    fn refuse<T>(&self, name: Piece, why: &str) -> Result<T, Problem> {
        let cause = format!(
            "cortado cannot follow the macro `{}`: {why}",
            self.text(name)
        );
        Err(Problem::new(Kind::Unsupported, name.token.line, cause))
    }

    fn spend(&mut self, tokens: usize, name: Piece) -> Result<(), Problem> {
        self.visits += tokens + 1;
        if self.visits > limit::MACRO_TOKENS || self.depth > limit::NESTING {
            let cause = format!(
                "macros expand past the limit of {} tokens",
                limit::MACRO_TOKENS
            );
            return Err(Problem::new(Kind::Limit, name.token.line, cause));
        }
        Ok(())
    }

    fn scan(&mut self, mut rest: &[Piece]) -> Result<Vec<Piece>, Problem> {
        let mut scanned: Vec<Piece> = Vec::with_capacity(rest.len());
        self.depth += 1;
        while let Some(&piece) = rest.split_off_first() {
            let is_called = |next: &Piece| self.text(*next) == "(";
            let body = match self.definition(piece) {
                Some(_) if self.active.contains(&self.text(piece)) => {
                    scanned.push(Piece {
                        is_spent: true,
                        ..piece
                    });
                    continue;
                }
                Some(Macro::Opaque) => {
                    return self.refuse(piece, "its meaning depends on another directive");
                }
                Some(Macro::Object(body)) => self.substituted(piece, body.clone(), &[])?,
                Some(Macro::Function(definition)) if rest.first().is_some_and(is_called) => {
                    self.called(piece, definition.clone(), &mut rest)?
                }
                _ => {
                    scanned.push(piece);
                    continue;
                }
            };
            self.active.push(self.text(piece));
            scanned.extend(self.scan(&body)?);
            self.active.pop();
            if let (Some(&last), Some(&next)) = (scanned.last(), rest.first())
                && self.text(next) == "("
                && matches!(self.definition(last), Some(Macro::Function(_)))
            {
                return self.refuse(last, "another macro supplies its name");
            }
        }
        self.depth -= 1;
        Ok(scanned)
    }

    /// The body of a macro for the arguments that start `rest`, which it takes off.
    fn called(
        &mut self,
        name: Piece,
        definition: Range<usize>,
        rest: &mut &[Piece],
    ) -> Result<Vec<Piece>, Problem> {
        let unit = self.unit;
        let Some(close) = definition.clone().find(|&at| unit.text(at) == ")") else {
            return self.refuse(name, "its parameters never end");
        };
        let parameters: Vec<&str> = (definition.start + 1..close)
            .map(|at| unit.text(at))
            .filter(|&word| word != ",")
            .collect();
        let arguments = self.arguments(name, rest)?;
        let takes_none = parameters.is_empty() && matches!(arguments[..], [[]]);
        if parameters.contains(&"...") {
            return self.refuse(name, "it takes any number of arguments");
        } else if parameters.len() != arguments.len() && !takes_none {
            return self.refuse(name, "it is given the wrong number of arguments");
        } else if parameters.len() > limit::PARAMETERS {
            return self.refuse(name, "it has too many parameters");
        }
        let mut values = Vec::new();
        for (parameter, argument) in parameters.into_iter().zip(arguments) {
            self.spend(argument.len(), name)?;
            values.push((parameter, self.scan(argument)?));
        }
        self.substituted(name, close + 1..definition.end, &values)
    }

    fn arguments<'p>(
        &self,
        name: Piece,
        rest: &mut &'p [Piece],
    ) -> Result<Vec<&'p [Piece]>, Problem> {
        let (pieces, mut arguments) = (*rest, Vec::new());
        let (mut depth, mut start) = (0, 1);
        for (at, &piece) in pieces.iter().enumerate() {
            let text = self.text(piece);
            depth += i32::from(text == "(") - i32::from(text == ")");
            if depth == 0 || depth == 1 && text == "," {
                arguments.push(&pieces[start..at]);
                start = at + 1;
            }
            if depth == 0 {
                *rest = &pieces[start..];
                return Ok(arguments);
            }
        }
        self.refuse(name, "its arguments end outside the macro that calls it")
    }

    fn substituted(
        &mut self,
        name: Piece,
        body: Range<usize>,
        values: &[(&str, Vec<Piece>)],
    ) -> Result<Vec<Piece>, Problem> {
        let (unit, mut pieces) = (self.unit, Vec::new());
        self.spend(body.len(), name)?;
        for &token in &unit.source.tokens[body] {
            let text = unit.source.text(token);
            if matches!(text, "##" | "#") {
                return self.refuse(name, "it pastes or quotes tokens");
            } else if let Some((_, value)) = values.iter().find(|value| value.0 == text) {
                self.spend(value.len(), name)?;
                pieces.extend(value);
            } else {
                let line = name.token.line;
                pieces.push(Piece::new(Token { line, ..token }));
            }
        }
        Ok(pieces)
    }
}
