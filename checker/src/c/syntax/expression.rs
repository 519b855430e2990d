//! The grammar of expressions and assignments.

use super::parser::Parser;
use super::tokens::Mark;
use super::tree::{Assignment, Call, Expression, Prefix, SIZE_OF, Source, Term};
use crate::c::lanewise::Form;
use crate::c::lex::Class;
use crate::c::operator::Operator;
use crate::c::prelude::Cpu;
use crate::c::scalar::Scalar;
use crate::c::types::Type;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The most fixed words of any lanewise macro, with its name.
const MOST_WORDS: usize = 7;

type Spellings = FxHashMap<Vec<String>, (Form, Scalar, u8)>;

static SPELLINGS: LazyLock<[Spellings; 4]> = LazyLock::new(|| Cpu::ALL.map(spellings));

fn spellings(cpu: Cpu) -> Spellings {
    let doubles = [1, 2, 4, 8].map(|lanes| (Scalar::Double, lanes));
    let floats = [1, 2, 4, 8, 16].map(|lanes| (Scalar::Single, lanes));
    let of_type = |(scalar, lanes): (Scalar, u8)| {
        let spelled =
            move |form: Form| Some((form.spelling(scalar, lanes, cpu)?, (form, scalar, lanes)));
        Form::all().filter_map(spelled)
    };
    let types = doubles.into_iter().chain(floats);
    types.flat_map(of_type).collect()
}

fn prefix(text: &str) -> Option<Prefix> {
    Some(match text {
        "-" => Prefix::Minus,
        "+" => Prefix::Plus,
        "!" => Prefix::Not,
        "*" => Prefix::Star,
        "&" => Prefix::Address,
        "__real__" => Prefix::RealPart,
        "__imag__" => Prefix::ImaginaryPart,
        _ => return None,
    })
}

fn increment(text: &str) -> Option<Operator> {
    match text {
        "++" => Some(Operator::Add),
        "--" => Some(Operator::Sub),
        _ => None,
    }
}

fn number<'a>(text: &str) -> Option<Term<'a>> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    if hex.is_none() && text.contains(['.', 'e', 'E']) {
        return Some(match text.strip_suffix(['f', 'F']) {
            Some(digits) => Term::Real(digits.parse::<f32>().ok()?.into(), Scalar::Single),
            None => Term::Real(text.parse().ok()?, Scalar::Double),
        });
    }
    let radix = match hex {
        Some(_) => 16,
        None if text.starts_with('0') => 8,
        None => 10,
    };
    let digits = hex.unwrap_or(text).trim_end_matches(['u', 'U', 'l', 'L']);
    let value = i64::from_str_radix(digits, radix).ok()?;
    let unsigned = text.contains(['u', 'U']) || radix != 10 && digits.len() >= 8;
    let long = text.contains(['l', 'L']) || value > i32::MAX.into();
    Some(Term::Integer(value, Type::promoted(unsigned, long)))
}

impl<'a> Parser<'a, '_> {
    pub fn expression(&mut self) -> Expression<'a> {
        let condition = self.operators(1);
        if !self.eat("?") {
            return condition;
        }
        let first = self.nested(Self::expression);
        self.expect(":");
        let second = self.nested(Self::expression);
        let start = condition.start;
        self.node_from(start, Term::Conditional([condition, first, second].into()))
    }

    /// Binary operators that bind at least as tightly as `weakest`.
    fn operators(&mut self, weakest: u8) -> Expression<'a> {
        let mut first = self.unary(false);
        if let text @ ("++" | "--") = self.peek() {
            self.unsupported(format!(
                "`{text}` inside an expression is outside the C subset"
            ));
            first.end = self.at;
        }
        while let Some(level) = Operator::spelled(self.peek()).map(Operator::precedence)
            && level >= weakest
        {
            // Most chains have one operator, and most arrays one subscript.
            let mut rest = Vec::with_capacity(1);
            while let Some(operator) = Operator::spelled(self.peek())
                && operator.precedence() == level
            {
                self.next();
                rest.push((operator, self.operators(level + 1)));
            }
            first = self.node_from(first.start, Term::Chain(first.into(), rest.into()));
        }
        first
    }

    /// A `++` after a target belongs to its assignment.
    fn unary(&mut self, is_target: bool) -> Expression<'a> {
        if let Some(prefix) = prefix(self.peek()) {
            return self.node(|parser| {
                parser.next();
                let operand = parser.nested(|parser| parser.unary(is_target));
                Term::Prefixed(prefix, operand.into())
            });
        } else if self.peek() == "sizeof" {
            return self.node(Self::size_of);
        } else if !is_target && let Some(increment) = self.increment() {
            return increment;
        }
        let primary = self.node(Self::primary);
        let mut value = self.subscripts(primary);
        if matches!(self.peek(), "." | "->") {
            self.unsupported("structures are outside the C subset");
            value.end = self.at;
        }
        value
    }

    fn increment(&mut self) -> Option<Expression<'a>> {
        let is_prefix = !self.is_word(0);
        let name_at = Mark::from(is_prefix);
        let operator = increment(self.peek_at(1 - name_at)).filter(|_| self.is_word(name_at))?;
        let name = self.peek_at(name_at);
        self.at += 2;
        Some(self.node_from(
            self.at - 2,
            Term::Increment {
                name,
                operator,
                is_prefix,
            },
        ))
    }

    fn subscripts(&mut self, array: Expression<'a>) -> Expression<'a> {
        if self.peek() != "[" {
            return array;
        }
        let mut indices = Vec::with_capacity(1);
        while self.eat("[") {
            indices.push(self.nested(Self::expression));
            self.expect("]");
        }
        self.node_from(array.start, Term::Subscripted(array.into(), indices.into()))
    }

    fn primary(&mut self) -> Term<'a> {
        let text = self.peek();
        if text == "(" {
            return self.nested(Self::parenthesized);
        } else if self.tokens.is(self.at, Class::Number) {
            let found = number(text);
            if found.is_none() {
                self.unsupported(format!("the number `{text}` is outside the C subset"));
            }
            self.next();
            return found.unwrap_or(Term::Missing);
        } else if !self.is_word(0) || self.starts_type() {
            self.unexpected("a value");
            return Term::Missing;
        }
        match self.peek_at(1) {
            "(" => Term::Call(self.call().into()),
            _ => Term::Name(self.next()),
        }
    }

    fn parenthesized(&mut self) -> Term<'a> {
        self.next();
        if !self.starts_type() {
            let inner = self.expression();
            self.expect(")");
            return Term::Parenthesized(inner.into());
        }
        let to = self.specifiers(false).into();
        let is_pointer = self.eat("*");
        self.expect(")");
        let operand = match self.peek() {
            "{" => self.initializer().into(),
            _ => self.unary(false).into(),
        };
        Term::Cast {
            to,
            is_pointer,
            operand,
        }
    }

    /// An expression, or a list in braces.
    pub fn initializer(&mut self) -> Expression<'a> {
        let start = self.at;
        if !self.eat("{") {
            return self.expression();
        }
        let entries = self.list("}", Self::initializer);
        self.node_from(start, Term::Braces(entries.into()))
    }

    pub fn call(&mut self) -> Call<'a> {
        let name = self.peek();
        self.calls.push(name);
        let lanewise = self.lanewise();
        let arguments = if lanewise.is_some() {
            let operands = self.several(|parser| parser.nested(Self::expression));
            self.expect(")");
            operands.into()
        } else {
            self.next();
            self.expect("(");
            self.list(")", Self::expression).into()
        };
        Call {
            name,
            lanewise,
            arguments,
        }
    }

    /// Takes a macro and its fixed words, if they are a spelling for this helper's processor.
    fn lanewise(&mut self) -> Option<(Form, Scalar, u8)> {
        let known = &SPELLINGS[self.helper_for? as usize];
        let mut words = vec![self.peek().to_string()];
        while words.len() < MOST_WORDS {
            let next = 2 * words.len() as Mark;
            (self.peek_at(next + 1) == ",").then_some(())?;
            words.push(self.peek_at(next).into());
            if let Some(&found) = known.get(&words) {
                self.at += next + 2;
                return Some(found);
            }
        }
        None
    }

    fn size_of(&mut self) -> Term<'a> {
        self.next();
        let is_enclosed = self.eat("(");
        let term = match is_enclosed && self.starts_type() {
            true => Term::SizeOfType(self.nested(|parser| parser.specifiers(false)).into()),
            false => Term::SizeOf(self.nested(Self::object).into()),
        };
        if is_enclosed && !self.eat(")") || self.peek() == "[" {
            self.unsupported(SIZE_OF);
        }
        term
    }

    /// A name with any subscripts, stars and parentheses.
    fn object(&mut self) -> Expression<'a> {
        let object = self.node(|parser| {
            if parser.eat("*") {
                Term::Prefixed(Prefix::Star, parser.nested(Self::object).into())
            } else if parser.eat("(") {
                let inner = parser.nested(Self::object);
                parser.expect(")");
                Term::Parenthesized(inner.into())
            } else {
                Term::Name(parser.word())
            }
        });
        self.subscripts(object)
    }

    /// Any number of assignments with commas between them, and then `end`.
    pub fn assignments(&mut self, end: &str) -> Box<[Assignment<'a>]> {
        let found = self.is_before(end).then(|| self.several(Self::assignment));
        self.expect(end);
        found.unwrap_or_default().into()
    }

    fn assignment(&mut self) -> Assignment<'a> {
        let prefix = increment(self.peek()).inspect(|_| self.at += 1);
        let mut target = self.unary(true);
        let text = self.peek();
        let is_starred = matches!(target.kind, Term::Prefixed(Prefix::Star, _));
        match text {
            _ if prefix.is_some() => {}
            ";" | ")" => self.unsupported("a statement that assigns nothing"),
            "++" | "--" if is_starred => {
                self.unsupported("a pointer that moves is outside the C subset")
            }
            "=" | "+=" | "-=" | "*=" | "/=" | "++" | "--" => self.at += 1,
            _ => self.unexpected("an assignment"),
        }
        if self.is_stopped() {
            target.end = self.at;
        }
        let step = prefix.or(increment(text));
        let source = match text {
            _ if step.is_some() => Source::One,
            "=" if self.starts_assignment() => {
                Source::Assignment(self.nested(Self::assignment).into())
            }
            _ => Source::Expression(self.expression()),
        };
        Assignment {
            target,
            operator: step.or_else(|| Operator::spelled(text.strip_suffix('=')?)),
            source,
            end: self.at,
        }
    }

    /// Whether `name[…]… =` follows.
    fn starts_assignment(&self) -> bool {
        let mut after = self.at + 1;
        while self.tokens.text(after) == "[" {
            after = self.tokens.closing(after).unwrap_or(after) + 1;
        }
        self.is_word(0) && self.tokens.text(after) == "="
    }
}
