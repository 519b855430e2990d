//! The grammar of statements.

use super::parser::Parser;
use super::tokens::Mark;
use super::tree::{Action, Expression, For, If, Loop, Statement};
use crate::c::function::Function;
use crate::c::lex::Class;
use crate::c::library;
use crate::c::prelude::{self, Cpu};

const ONLY_CALLS: &str = "a processor guard may only choose between calls";

impl<'a> Parser<'a, '_> {
    fn statement(&mut self) -> Statement<'a> {
        let check_end = self.check_end();
        let statement = self.node(Self::action);
        match check_end {
            Some(end) if self.is_stopped() || self.at == end => {
                self.at = end;
                self.node_from(statement.start, Action::Check(statement.into()))
            }
            _ => statement,
        }
    }

    fn action(&mut self) -> Action<'a> {
        let word = self.peek();
        let is_call = self.is_word(0) && self.peek_at(1) == "(" && self.local(word).is_none();
        let action = match word {
            _ if self.is_stopped() => Action::Empty,
            ";" => Action::Empty,
            "{" => return self.block(false),
            "for" => return self.scoped(Self::for_loop),
            "while" => return self.scoped(Self::while_loop),
            "do" => self.scoped(Self::do_loop),
            "if" if self.guard().is_some() => return self.nested(Self::dispatch),
            "if" => return self.scoped(Self::if_statement),
            "return" | "break" | "continue" => self.jump(),
            "switch" | "goto" | "struct" | "union" | "volatile" | "asm" | "__asm__" | "_Pragma" => {
                self.unsupported(format!("`{word}` is outside the C subset"));
                Action::Empty
            }
            "(" if self.peek_at(1) == "void" && self.peek_at(4) == ";" => {
                self.at += 4;
                Action::Discard
            }
            _ if !is_call || self.starts_type() => return self.declaration_or_assignments(),
            "assert" => {
                self.unsupported("an `assert` in a helper, or after the kernel has begun to add");
                Action::Empty
            }
            _ => Action::Call(self.node(Self::call).into()),
        };
        self.expect(";");
        action
    }

    fn declaration_or_assignments(&mut self) -> Action<'a> {
        match self.starts_type() {
            true => Action::Declaration(self.declaration(false).into()),
            false => Action::Assignments(self.assignments(";")),
        }
    }

    /// If it `is_strict`, its first word is the one that says so.
    pub fn block(&mut self, is_strict: bool) -> Action<'a> {
        self.scoped(|parser| {
            parser.expect("{");
            parser.at += Mark::from(is_strict && !parser.is_stopped());
            let mut statements = Vec::new();
            while parser.is_before("}") {
                statements.push(parser.statement());
            }
            parser.expect("}");
            Action::Block(statements.into())
        })
    }

    fn jump(&mut self) -> Action<'a> {
        match self.next() {
            "break" => Action::Break,
            "continue" => Action::Continue,
            _ => Action::Return(self.is_before(";").then(|| self.expression().into())),
        }
    }

    /// `keyword (…)`
    fn condition(&mut self, keyword: &str) -> Expression<'a> {
        self.expect(keyword);
        self.expect("(");
        let condition = self.expression();
        self.expect(")");
        condition
    }

    fn if_statement(&mut self) -> Action<'a> {
        Action::If(Box::new(If {
            condition: self.condition("if"),
            then: self.scoped(Self::statement),
            otherwise: self.eat("else").then(|| self.scoped(Self::statement)),
        }))
    }

    fn while_loop(&mut self) -> Action<'a> {
        let condition = self.condition("while");
        let body = self.statement();
        Action::While(Loop { condition, body }.into())
    }

    fn do_loop(&mut self) -> Action<'a> {
        self.next();
        let body = self.statement();
        let condition = self.condition("while");
        Action::Do(Loop { condition, body }.into())
    }

    fn for_loop(&mut self) -> Action<'a> {
        self.next();
        self.expect("(");
        let first = self.node(Self::declaration_or_assignments);
        if self.peek() == ";" {
            self.unsupported("a loop with no condition");
        }
        let condition = self.expression();
        self.expect(";");
        Action::For(Box::new(For {
            first,
            condition,
            step: self.node(|parser| parser.assignments(")")),
            body: self.statement(),
        }))
    }

    /// The processor that the `if` here tests for.
    fn guard(&self) -> Option<Cpu> {
        let word = Some(self.peek_at(2));
        Cpu::ALL.into_iter().find(|cpu| cpu.guard() == word)
    }

    fn dispatch(&mut self) -> Action<'a> {
        let Some(condition) = self.guard() else {
            self.unsupported(ONLY_CALLS);
            return Action::Empty;
        };
        for text in ["if", "(", self.peek_at(2), ")"] {
            self.expect(text);
        }
        Action::Dispatch(Box::new(If {
            condition,
            then: self.node(Self::variant),
            otherwise: self.eat("else").then(|| self.node(Self::variant)),
        }))
    }

    /// An arm of a dispatch: another dispatch, or a call that only passes its arguments on.
    fn variant(&mut self) -> Action<'a> {
        let name = self.peek();
        if name == "if" {
            return self.nested(Self::dispatch);
        } else if self.eat("{") {
            let inner = self.nested(Self::variant);
            self.expect("}");
            return inner;
        } else if !prelude::is_reserved(name) || self.local(name).is_some() {
            self.unsupported(ONLY_CALLS);
        }
        let start = self.at;
        while self.is_word(0) || matches!(self.peek(), "(" | ")" | "," | "*" | "&") {
            self.next();
        }
        self.expect(";");
        if self.is_stopped() {
            return Action::Empty;
        }
        self.at = start;
        let calls = self.calls.len();
        let call = self.node(Self::call);
        self.calls.truncate(calls);
        self.expect(";");
        Action::Call(call.into())
    }

    /// Where the check that starts here ends. It is found among the tokens, since its arm may hold any C at all.
    fn check_end(&self) -> Option<Mark> {
        (matches!(self.peek(), "if" | "assert") && self.peek_at(1) == "(").then_some(())?;
        let close = self.tokens.closing(self.at + 1)?;
        let is_whole = |&last: &Mark| match self.peek() {
            "if" => self.tokens.text(last + 1) != "else",
            _ => self.tokens.text(last) == ";" && self.unit.declarations("assert").is_empty(),
        };
        let last = match self.peek() {
            "if" => self.returning(close + 1)?,
            _ => close + 1,
        };
        (is_whole(&last) && (self.at + 2..close).all(|at| self.is_pure(at))).then_some(last + 1)
    }

    /// Whether the token at `at` changes nothing.
    fn is_pure(&self, at: Mark) -> bool {
        let text = self.tokens.text(at);
        let assigns = text.ends_with('=') && !matches!(text, "==" | "!=" | "<=" | ">=");
        let is_statement = matches!(text, "++" | "--" | "{" | "struct");
        let is_call = self.tokens.text(at + 1) == "("
            && (self.tokens.is(at, Class::Word) || matches!(text, ")" | "]"));
        !assigns && !is_statement && (!is_call || self.is_pure_function(text))
    }

    fn is_pure_function(&self, name: &str) -> bool {
        let is_known = matches!(name, "isnan" | "isinf" | "isfinite" | "sizeof")
            || Function::named(name).is_some_and(Function::is_call)
            || name.starts_with('c') && library::complex_function(name).is_some();
        is_known
            && self.local(name).is_none()
            && self.unit.declarations(name).is_empty()
            && self.unit.redefined.line_of(name).is_none()
    }

    /// The last token of the statement at `start`, if that can end only by returning.
    fn returning(&self, start: Mark) -> Option<Mark> {
        let last = match self.tokens.text(start) {
            "{" => self.tokens.closing(start)?,
            "return" => (start..).find(|&at| matches!(self.tokens.text(at), ";" | ""))?,
            _ => return None,
        };
        let words: Vec<&str> = self.tokens.words(start, last + 1).collect();
        let (["{", statements @ .., ";", "}"] | [statements @ .., ";"]) = &words[..] else {
            return None;
        };
        let closing = statements.rsplit(|&word| word == ";").next()?;
        let jumps_elsewhere = |word: &&str| matches!(*word, "goto" | "break" | "continue");
        let is_plain = !closing.contains(&"}") && !words.iter().any(jumps_elsewhere);
        (closing.first() == Some(&"return") && is_plain).then_some(last)
    }
}
