//! The grammar of types, declarations and function headers.

use super::parser::{KEYWORDS, Meaning, Parser};
use super::tree::{
    Declaration, Declarator, Definition, Expression, RETURNS_NO_NUMBER, Specifier, Specifiers,
};
use crate::c::limit;
use crate::c::prelude::{self, Cpu};
use crate::c::problem::Kind;
use crate::c::scalar::Scalar;
use crate::c::types::{DOUBLE, FLOAT, Type};

const IDLE_ATTRIBUTES: [&str; 4] = ["always_inline", "hot", "noinline", "unused"];

impl<'a> Parser<'a, '_> {
    pub fn specifiers(&mut self, at_file_scope: bool) -> Specifiers<'a> {
        let mut words = Vec::new();
        let mut parts = Vec::new();
        let mut is_named = false;
        while !self.is_stopped() {
            let start = self.at;
            if let Some(bytes) = self.alignment() {
                parts.push(self.node_from(start, Specifier::Alignment(bytes)));
            }
            if self.peek() == "enum" {
                parts.push(self.node(|parser| parser.enumeration(at_file_scope)));
                is_named = true;
            } else if KEYWORDS.contains(&self.peek()) {
                words.push(self.next());
            } else if is_named || words.iter().any(|word| KEYWORDS[..10].contains(word)) {
                break;
            } else {
                parts.push(self.node(|parser| Specifier::Named(parser.next())));
                is_named = true;
            }
        }
        Specifiers {
            plain: self.plain_type(&words, is_named),
            parts,
            is_constant: words.contains(&"const"),
            is_static: at_file_scope || words.contains(&"static"),
            is_typedef: words.contains(&"typedef"),
            end: self.at,
        }
    }

    fn plain_type(&mut self, words: &[&str], is_named: bool) -> Type {
        let has = |word: &str| words.contains(&word);
        let is_complex = has("_Complex") || has("complex");
        let is_bare_char = has("char") && !has("signed") && !has("unsigned");
        if has("extern") || has("long") && has("double") || is_bare_char {
            self.unsupported(format!("`{}` is outside the C subset", words.join(" ")));
        } else if is_complex && (is_named || !has("double") && !has("float")) {
            self.unsupported("a complex type that is neither double nor float");
        }
        let sizes = [("char", 8), ("short", 16), ("long", 64)];
        let size = sizes.into_iter().find(|size| has(size.0));
        match is_complex {
            true if has("double") => Type::Complex(Scalar::Double),
            true => Type::Complex(Scalar::Single),
            false if has("void") => Type::Void,
            false if has("_Bool") => Type::Bool,
            false if has("double") => DOUBLE,
            false if has("float") => FLOAT,
            false => Type::Integer {
                bits: size.map_or(32, |size| size.1),
                unsigned: has("unsigned"),
            },
        }
    }

    fn enumeration(&mut self, at_file_scope: bool) -> Specifier<'a> {
        self.next();
        let tag = (self.peek() != "{").then(|| self.word());
        match (tag, self.eat("{")) {
            (Some(tag), false) => return Specifier::Tagged(tag),
            (Some(_), true) if !at_file_scope => {
                self.unsupported("an `enum` with a tag is defined inside a function");
            }
            _ if self.peek() == "}" => self.unexpected("a name"),
            _ => {}
        }
        Specifier::Enumeration(self.list("}", |parser| {
            let name = parser.word();
            parser.require_free(name);
            let value = parser.eat("=").then(|| parser.expression());
            parser.declare(name, Meaning::Other);
            (name, value)
        }))
    }

    fn require_free(&mut self, name: &str) {
        if prelude::defines(name) {
            self.fail(Kind::Hazard, format!("`{name}` is declared again"));
        }
    }

    /// Takes an attribute, and returns the bytes if it is a request to align a variable.
    fn alignment(&mut self) -> Option<Expression<'a>> {
        let opening: &[&str] = match (self.peek(), self.peek_at(3)) {
            ("_Alignas" | "alignas", _) => &["("],
            ("__attribute__", "aligned") => &["(", "(", "aligned", "("],
            ("__attribute__", name) => {
                if !IDLE_ATTRIBUTES.contains(&name) {
                    self.unsupported("this attribute is outside the C subset");
                }
                for text in ["__attribute__", "(", "(", name, ")", ")"] {
                    self.expect(text);
                }
                return None;
            }
            _ => return None,
        };
        self.next();
        opening.iter().for_each(|text| self.expect(text));
        let bytes = self.nested(Self::expression);
        let brackets = opening.iter().filter(|&&text| text == "(");
        brackets.for_each(|_| self.expect(")"));
        Some(bytes)
    }

    /// Returns whether one of them is `restrict`.
    fn qualifiers(&mut self) -> bool {
        let mut is_restricted = false;
        while let "const" | "restrict" | "__restrict" | "__restrict__" = self.peek() {
            is_restricted |= self.next() != "const";
        }
        is_restricted
    }

    fn declarator(&mut self, is_parameter: bool) -> Declarator<'a> {
        // `(*name)[3]` as a parameter is `name[][3]`.
        let has_rows = is_parameter && self.peek_at(1) == "*" && self.eat("(");
        let is_pointer = self.eat("*") && !has_rows;
        let mut is_restricted = self.qualifiers();
        if is_parameter && matches!(self.peek(), ")" | ",") {
            self.unsupported("a parameter has no name");
        }
        let name = self.word();
        // A system header may define such a name away, and this would still compile.
        let is_systems = matches!(name.as_bytes(), [b'_', b'_' | b'A'..=b'Z', ..]);
        if is_systems && !is_parameter && !matches!(self.peek(), "=" | "[") {
            self.unsupported(format!(
                "the name `{name}` is reserved for the system's headers"
            ));
        }
        let mut extents = Vec::new();
        if has_rows {
            self.expect(")");
            extents.push(None);
        }
        self.require_free(name);
        while self.eat("[") {
            self.limit_depth(extents.len() + 1);
            is_restricted |= self.qualifiers();
            if is_parameter && self.eat("static") {
                is_restricted |= self.qualifiers();
            }
            let is_open = self.peek() == "]" && extents.is_empty();
            extents.push((!is_open).then(|| self.expression()));
            self.expect("]");
        }
        Declarator {
            name,
            is_pointer,
            is_restricted,
            extents,
            alignment: self.alignment(),
            end: self.at,
        }
    }

    pub fn declaration(&mut self, at_file_scope: bool) -> Declaration<'a> {
        let start = self.at;
        let specifiers = self.specifiers(at_file_scope);
        let mut unchecked = start;
        let variable = |parser: &mut Self| {
            let declarator = parser.declarator(false);
            if !specifiers.is_typedef {
                parser.declare(declarator.name, Meaning::Other);
                return (declarator, parser.eat("=").then(|| parser.initializer()));
            }
            parser.declare(declarator.name, Meaning::Type);
            let adds_to_type = |word| matches!(word, "__attribute__" | "*" | "[");
            if parser.tokens.words(unchecked, parser.at).any(adds_to_type) {
                parser.fail(Kind::Hazard, "a typedef may only rename a number type");
            }
            unchecked = parser.at;
            (declarator, None)
        };
        let variables = self.is_before(";").then(|| self.several(variable));
        self.expect(";");
        Declaration {
            specifiers,
            variables: variables.unwrap_or_default(),
            end: self.at,
        }
    }

    pub fn definition(&mut self) -> Definition<'a> {
        self.helper_for = Cpu::ALL.into_iter().find(|cpu| self.eat(cpu.attribute()));
        if self.eat("extern") {
            self.eat("\"C\"");
        }
        let returned = self.specifiers(false);
        if self.peek() == "*" {
            self.unsupported(RETURNS_NO_NUMBER);
        }
        let name = self.node(Self::word);
        self.expect("(");
        if self.peek_at(1) == ")" {
            self.eat("void");
        }
        let mut count = 0;
        let parameter = |parser: &mut Self| {
            let specifiers = parser.specifiers(false);
            count += 1;
            if count > limit::PARAMETERS {
                let most = limit::PARAMETERS;
                parser.unsupported(format!("it has more than the limit of {most} parameters"));
            }
            let declarator = parser.declarator(true);
            parser.declare(declarator.name, Meaning::Other);
            (specifiers, declarator)
        };
        let parameters = self.is_before(")").then(|| self.several(parameter));
        self.expect(")");
        let opening = [self.peek_at(1), self.peek_at(2)];
        let is_strict = self.helper_for.is_some() && opening == [prelude::STRICT, ";"];
        if self.peek() != "{" {
            self.unexpected("`{`");
        }
        Definition {
            helper_for: self.helper_for,
            returned,
            name,
            parameters: parameters.unwrap_or_default(),
            is_strict,
            body: self.node(|parser| parser.block(is_strict)),
        }
    }
}
