//! A file as a list of top-level items, with its macros and the names that they declare.

use super::lex::{Class, Source};
use super::library::Redefined;
use super::limit;
use super::prelude::Prelude;
use super::problem::{Kind, Problem, too_deep};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::LazyLock;

static PRELUDES: LazyLock<[Source; 3]> = LazyLock::new(|| {
    Prelude::ALL.map(|prelude| Source::new(prelude.text().as_bytes()).expect("a prelude is C"))
});

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Prelude(Prelude),
    /// The loop over a mesh, which runs to the end of the file. `mesh` checks its text.
    MeshLoop,
    Directive,
    Declaration,
    /// The positions of the name and of the body's opening brace.
    Function {
        name: usize,
        body: usize,
    },
}

#[derive(Clone, Debug)]
pub struct Item {
    pub shape: Shape,
    pub tokens: Range<usize>,
    /// Whether an `#if` decides if the compiler sees this item.
    pub conditional: bool,
}

/// The ranges are of the file's tokens.
#[derive(Clone, Debug)]
pub enum Macro {
    Object(Range<usize>),
    /// From the `(` of its parameters to the end of its body.
    Function(Range<usize>),
    Undefined,
    /// It depends on an `#if`, or a pragma saves or restores it.
    Opaque,
}

pub struct Unit {
    pub source: Source,
    pub items: Vec<Item>,
    /// Each name's definitions, with the position from which each holds.
    macros: FxHashMap<String, Vec<(usize, Macro)>>,
    /// The items that declare each name.
    declared: FxHashMap<String, Vec<usize>>,
    /// The items that are a prelude with its meaning intact.
    preludes: Vec<(usize, Prelude)>,
    /// `File::new` fills it in.
    pub(super) redefined: Redefined,
    /// Whether it includes the header that makes `I` the imaginary unit. Elsewhere that is a common name.
    pub(super) has_imaginary_unit: bool,
}

impl Item {
    pub fn is_prelude(&self) -> bool {
        matches!(self.shape, Shape::Prelude(_))
    }
}

impl Unit {
    pub(super) fn new(bytes: &[u8]) -> Result<Unit, Problem> {
        let mut unit = Unit {
            source: Source::new(bytes)?,
            items: Vec::new(),
            macros: FxHashMap::default(),
            declared: FxHashMap::default(),
            preludes: Vec::new(),
            redefined: Redefined::default(),
            has_imaginary_unit: false,
        };
        unit.split()?;
        unit.index_names();
        unit.find_preludes();
        unit.has_imaginary_unit = unit.includes(&["complex", "tgmath"]).count() > 0;
        Ok(unit)
    }

    pub fn text(&self, at: usize) -> &str {
        self.source
            .tokens
            .get(at)
            .map_or("", |&token| self.source.text(token))
    }

    pub fn line(&self, item: usize) -> u32 {
        self.source.tokens[self.items[item].tokens.start].line
    }

    /// The name of a function, and for other items the empty string.
    pub fn name(&self, item: usize) -> &str {
        if let Shape::Function { name, .. } = self.items[item].shape {
            self.text(name)
        } else {
            ""
        }
    }

    /// The tokens before a function's body, and all tokens of other items.
    pub fn header(&self, item: usize) -> Range<usize> {
        let Item { shape, tokens, .. } = &self.items[item];
        tokens.start..if let Shape::Function { body, .. } = shape {
            *body
        } else {
            tokens.end
        }
    }

    /// The item before which text may be added for `item`. A pragma of OpenMP or OpenACC must stay with what follows.
    pub fn place_before(&self, item: usize) -> usize {
        let (mut place, mut depth, mut is_bound) = (item, 0, false);
        for earlier in (0..item)
            .rev()
            .take_while(|&at| self.items[at].shape == Shape::Directive)
        {
            let start = self.items[earlier].tokens.start;
            match (self.text(start + 1), self.text(start + 2)) {
                ("endif", _) => depth += 1,
                ("if" | "ifdef" | "ifndef", _) => depth -= 1,
                ("pragma", "omp" | "acc") => is_bound |= self.text(start + 3) != "end",
                _ => {}
            }
            if is_bound && depth == 0 {
                (place, is_bound) = (earlier, false);
            }
        }
        place
    }

    pub fn declarations(&self, name: &str) -> &[usize] {
        self.declared.get(name).map_or(&[], Vec::as_slice)
    }

    /// The last declaration of `name` that is in sight of `item`.
    pub(super) fn declaration_before(&self, name: &str, item: usize) -> Option<usize> {
        let is_visible = |&own: &usize| own < item && self.items[own].shape == Shape::Declaration;
        self.declarations(name).iter().copied().rfind(is_visible)
    }

    /// Whether `item` is a function that returns nothing.
    pub(super) fn is_void(&self, item: usize) -> bool {
        let Shape::Function { name, .. } = self.items[item].shape else {
            return false;
        };
        let mut before = self.items[item].tokens.start..name;
        before.any(|at| self.text(at) == "void") && self.text(name - 1) != "*"
    }

    /// Whether an item has a comma outside all brackets.
    pub fn declares_several(&self, item: usize) -> bool {
        let mut depth = 0;
        self.source.tokens[self.items[item].tokens.clone()]
            .iter()
            .any(|&token| {
                let text = self.source.raw(token);
                depth += i32::from(matches!(text, b"(" | b"[" | b"{"))
                    - i32::from(matches!(text, b")" | b"]" | b"}"));
                depth == 0 && text == b","
            })
    }

    /// What decides the meaning of a run of tokens. A `(` against a macro's name is not one after a blank.
    pub fn spelling(&self, range: Range<usize>) -> impl Iterator<Item = (&[u8], bool)> {
        range.map(|at| {
            (
                self.source.raw(self.source.tokens[at]),
                opens_macro_parameters(&self.source, at),
            )
        })
    }

    /// The prelude that holds at `item`. The second includes the first.
    pub fn prelude_before(&self, item: usize) -> Option<Prelude> {
        self.preludes
            .iter()
            .filter(|(at, _)| *at < item)
            .map(|&(_, prelude)| prelude)
            .max()
    }

    /// Whether it has a prelude, and none that is older than `prelude`.
    pub fn has_only_preludes_from(&self, prelude: Prelude) -> bool {
        self.preludes.iter().map(|&(_, own)| own).min() >= Some(prelude)
    }

    /// A macro of this file that would change what `prelude` means.
    pub fn prelude_clash(&self, prelude: Prelude) -> Option<&str> {
        let source = &PRELUDES[prelude as usize];
        let words = source.tokens.iter().map(|&token| source.text(token));
        // Clang expands macros in the strings of its pragmas too.
        let in_pragmas = (words.clone().zip(words.clone().skip(2)))
            .filter(|&(operator, _)| operator == "_Pragma")
            .flat_map(|(_, text)| text.split(|c: char| !c.is_alphanumeric() && c != '_'));
        words
            .chain(in_pragmas)
            .find(|name| self.macros.contains_key(*name))
    }

    /// The macro that `name` is at the position `at`.
    pub(super) fn macro_at(&self, name: &str, at: usize) -> Option<&Macro> {
        let (_, definition) = self
            .macros
            .get(name)?
            .iter()
            .rfind(|(from, _)| *from < at)?;
        Some(definition).filter(|definition| !matches!(definition, Macro::Undefined))
    }

    /// The items that include a system header with one of these stems.
    pub fn includes(&self, stems: &[&str]) -> impl Iterator<Item = usize> {
        (0..self.items.len()).filter(move |&item| {
            let words = [0, 1, 2, 3].map(|at| self.text(self.items[item].tokens.start + at));
            matches!(words, ["#", "include", "<", stem] if stems.contains(&stem))
        })
    }

    /// Whether the file has a macro of this name anywhere.
    pub fn has_macro(&self, name: &str) -> bool {
        self.macros.contains_key(name)
    }

    fn split(&mut self) -> Result<(), Problem> {
        let (mut at, mut conditionals, mut linkage_blocks) = (0, Vec::new(), 0usize);
        while let Some(&token) = self.source.tokens.get(at) {
            if self.items.len() >= limit::ITEMS {
                let cause = format!(
                    "the file has more than the limit of {} top-level items",
                    limit::ITEMS
                );
                return Err(Problem::new(Kind::Limit, token.line, cause));
            }
            let conditional = conditionals.contains(&false);
            let (shape, end) = if let Some(prelude) = self.prelude_at(at) {
                (
                    Shape::Prelude(prelude),
                    at + PRELUDES[prelude as usize].tokens.len(),
                )
            } else if conditionals.is_empty() && self.starts_mesh_loop(at) {
                (Shape::MeshLoop, self.source.tokens.len())
            } else if token.class == Class::Hash {
                (Shape::Directive, self.directive_end(at))
            } else if self.text(at) == "extern"
                && self.text(at + 1) == "\"C\""
                && self.text(at + 2) == "{"
            {
                linkage_blocks += 1;
                (Shape::Declaration, at + 3)
            } else if self.text(at) == "}" && (conditional || linkage_blocks > 0) {
                linkage_blocks = linkage_blocks.saturating_sub(1);
                (Shape::Declaration, at + 1)
            } else {
                self.definition(at)?
            };
            // Directives inside an item count too.
            for hash in at..if matches!(shape, Shape::Prelude(_) | Shape::MeshLoop) {
                at
            } else {
                end
            } {
                if self.source.tokens[hash].class == Class::Hash {
                    self.directive(hash, &mut conditionals)?;
                }
            }
            self.items.push(Item {
                shape,
                tokens: at..end,
                conditional,
            });
            at = end;
        }
        match self.source.tokens.last() {
            Some(last) if !conditionals.is_empty() => Err(Problem::new(
                Kind::Syntax,
                last.line,
                "an #if has no #endif",
            )),
            _ => Ok(()),
        }
    }

    fn starts_mesh_loop(&self, at: usize) -> bool {
        let words = [0, 1, 2].map(|step| self.text(at + step));
        self.source.tokens[at].class == Class::Hash && words == ["#", "ifndef", "CORTADO_MESH_1"]
    }

    fn prelude_at(&self, at: usize) -> Option<Prelude> {
        // The latest comes first, since it starts with the text of an earlier one.
        Prelude::ALL.into_iter().rfind(|&prelude| {
            let source = &PRELUDES[prelude as usize];
            let end = at + source.tokens.len();
            let expected = (0..end - at).map(|at| {
                (
                    source.raw(source.tokens[at]),
                    opens_macro_parameters(source, at),
                )
            });
            end <= self.source.tokens.len() && self.spelling(at..end).eq(expected)
        })
    }

    fn find_preludes(&mut self) {
        let first_of = |prelude: Prelude| {
            let at = self
                .items
                .iter()
                .position(|item| item.shape == Shape::Prelude(prelude) && !item.conditional)?;
            self.prelude_clash(prelude)
                .is_none()
                .then_some((at, prelude))
        };
        self.preludes = Prelude::ALL.into_iter().filter_map(first_of).collect();
    }

    fn directive_end(&self, at: usize) -> usize {
        at + 1
            + self.source.tokens[at..]
                .iter()
                .take_while(|token| token.class != Class::EndOfDirective)
                .count()
    }

    /// Follows one directive. `conditionals` says of each open `#if` whether it is known to hold.
    fn directive(&mut self, at: usize, conditionals: &mut Vec<bool>) -> Result<(), Problem> {
        let (end, line) = (self.directive_end(at), self.source.tokens[at].line);
        let unmatched = || Problem::new(Kind::Syntax, line, "this directive has no #if");
        let certain = !conditionals.contains(&false);
        let definition = match self.text(at + 1) {
            "if" | "ifdef" | "ifndef" if conditionals.len() >= limit::NESTING => {
                return Err(too_deep(line));
            }
            "if" | "ifdef" | "ifndef" => {
                conditionals.push(self.is_include_guard(at));
                return Ok(());
            }
            "else" | "elif" | "elifdef" | "elifndef" => {
                return conditionals
                    .last_mut()
                    .map(|holds| *holds = false)
                    .ok_or_else(unmatched);
            }
            "endif" => return conditionals.pop().map(drop).ok_or_else(unmatched),
            "pragma" if matches!(self.text(at + 2), "pop_macro" | "push_macro") => {
                let name = self.text(at + 4).trim_matches('"').to_string();
                self.macros
                    .entry(name)
                    .or_default()
                    .push((at, Macro::Opaque));
                return Ok(());
            }
            "define" | "undef" if !certain || end < at + 4 => Macro::Opaque,
            "define" if opens_macro_parameters(&self.source, at + 3) => {
                Macro::Function(at + 3..end - 1)
            }
            "define" => Macro::Object(at + 3..end - 1),
            "undef" => Macro::Undefined,
            _ => return Ok(()),
        };
        self.macros
            .entry(self.text(at + 2).to_string())
            .or_default()
            .push((at, definition));
        Ok(())
    }

    /// `#ifndef X` and a bare `#define X`, first in the file and closed by its last line.
    fn is_include_guard(&self, at: usize) -> bool {
        let opens = at == 0
            && self.text(1) == "ifndef"
            && self.text(5) == "define"
            && self.text(6) == self.text(2);
        opens && self.text(7).is_empty() && self.text(self.source.tokens.len() - 2) == "endif"
    }

    /// Finds where the declaration or function at `start` ends.
    fn definition(&self, start: usize) -> Result<(Shape, usize), Problem> {
        let tokens = &self.source.tokens;
        let syntax =
            |at: usize, cause: String| Err(Problem::new(Kind::Syntax, tokens[at].line, cause));
        if tokens[start].class != Class::Word && self.text(start) != ";" {
            return syntax(
                start,
                format!("expected a C declaration, found `{}`", self.text(start)),
            );
        }
        let (mut open, mut name, mut body, mut assigns) = (Vec::<usize>::new(), None, None, false);
        let mut at = start;
        while at < tokens.len() {
            match self.source.raw(tokens[at]) {
                _ if tokens[at].class == Class::Hash => at = self.directive_end(at) - 1,
                b"=" if open.is_empty() => assigns = true,
                b";" if open.is_empty() => return Ok((Shape::Declaration, at + 1)),
                bracket @ (b"(" | b"[" | b"{") => {
                    if open.is_empty() && bracket == b"(" && self.text(at - 1) != "__attribute__" {
                        name = Some(at - 1);
                    } else if open.is_empty() && bracket == b"{" && !assigns && name.is_some() {
                        body = (self.text(at - 1) == ")" || self.text(at - 1).is_empty())
                            .then_some(at);
                    }
                    open.push(at);
                    if open.len() > limit::NESTING {
                        return Err(too_deep(tokens[at].line));
                    }
                }
                b")" | b"]" | b"}" => {
                    let pair = open.pop().map(|opener| (self.text(opener), self.text(at)));
                    if !matches!(pair, Some(("(", ")") | ("[", "]") | ("{", "}"))) {
                        return syntax(
                            at,
                            format!("this `{}` closes nothing of its kind", self.text(at)),
                        );
                    }
                    if let (true, Some(name), Some(body)) = (open.is_empty(), name, body) {
                        return Ok((Shape::Function { name, body }, at + 1));
                    }
                }
                _ => {}
            }
            at += 1;
        }
        match open.last() {
            Some(&opener) => syntax(
                opener,
                format!(
                    "the file ends before this `{}` is closed",
                    self.text(opener)
                ),
            ),
            None => syntax(
                start,
                "the file ends before this declaration does: is it C?".into(),
            ),
        }
    }

    fn index_names(&mut self) {
        let mut declared = FxHashMap::<String, Vec<usize>>::default();
        for (id, item) in self.items.iter().enumerate() {
            let mut names = Vec::new();
            match item.shape {
                Shape::Function { name, .. } => names.push(name),
                Shape::Declaration => {
                    names = self.enumerators(item);
                    let first =
                        item.tokens.start + usize::from(self.text(item.tokens.start) == "typedef");
                    if self.text(first) == "enum" && self.text(first + 2) == "{" {
                        let tag = format!("enum {}", self.text(first + 1));
                        declared.entry(tag).or_default().push(id);
                    }
                    let (mut depth, mut in_value) = (0, false);
                    for at in item.tokens.clone() {
                        match self.source.raw(self.source.tokens[at]) {
                            b"(" | b"[" | b"{" => depth += 1,
                            b")" | b"]" | b"}" => depth -= 1,
                            mark @ (b"=" | b",") if depth == 0 => in_value = mark == b"=",
                            _ if depth == 0
                                && !in_value
                                && matches!(self.text(at + 1), "[" | "=" | "," | ";") =>
                            {
                                names.push(at)
                            }
                            _ => {}
                        }
                    }
                }
                _ => {}
            }
            names.into_iter().for_each(|name| {
                declared
                    .entry(self.text(name).to_string())
                    .or_default()
                    .push(id)
            });
        }
        self.declared = declared;
    }

    /// The positions of the constants that the `enum`s of an item declare.
    fn enumerators(&self, item: &Item) -> Vec<usize> {
        let (mut found, mut depth, mut is_in_list) = (Vec::new(), 0, false);
        let is_enum = |at: Option<usize>| at.is_some_and(|at| self.text(at) == "enum");
        for at in item.tokens.clone() {
            let text = self.source.raw(self.source.tokens[at]);
            if text == b"{" && depth == 0 {
                is_in_list = is_enum(at.checked_sub(1)) || is_enum(at.checked_sub(2));
            }
            depth += i32::from(matches!(text, b"(" | b"[" | b"{"));
            depth -= i32::from(matches!(text, b")" | b"]" | b"}"));
            is_in_list &= depth > 0;
            if is_in_list && depth == 1 && matches!(text, b"{" | b",") && self.text(at + 1) != "}" {
                found.push(at + 1);
            }
        }
        found
    }
}

fn opens_macro_parameters(source: &Source, at: usize) -> bool {
    let tokens = &source.tokens;
    let in_define =
        at >= 3 && tokens[at - 3].class == Class::Hash && source.raw(tokens[at - 2]) == b"define";
    in_define && source.raw(tokens[at]) == b"(" && tokens[at - 1].end == tokens[at].start
}
