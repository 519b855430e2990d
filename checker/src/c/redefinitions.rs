//! Names of the C library that a file may have taken for something else.
//!
//! The reader gives `erf` or `size_t` its usual meaning. That is sound only if nothing at file scope declares the
//! name, and C has many ways to: in parentheses, as a pointer, in an `enum`, through a macro. So every mention
//! outside a function's body or an initializer counts, but for a plain prototype and the use of a type.

use super::lex::Class;
use super::library::{ANY, Redefined, is_type, is_value};
use super::unit::{Item, Shape, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn of(unit: &Unit) -> Redefined {
    let bodies = macro_bodies(unit);
    let (mut found, mut followed) = (FxHashMap::default(), FxHashSet::default());
    for (id, item) in unit.items.iter().enumerate() {
        for at in declaring_tokens(unit, id) {
            let (name, line) = (unit.text(at), unit.source.tokens[at].line);
            if is_value(name) && !is_prototype(unit, item, at)
                || is_type(name) && is_declared_type(unit, at)
            {
                found.entry(name.to_string()).or_insert(line);
            }
            let mut pending = vec![name];
            while let Some(name) = pending.pop() {
                for &word in bodies
                    .get(name)
                    .filter(|_| followed.insert(name))
                    .into_iter()
                    .flatten()
                {
                    if is_value(word) || word == ANY {
                        found.entry(word.to_string()).or_insert(line);
                    }
                    pending.push(word);
                }
            }
        }
    }
    Redefined(found.into())
}

/// The tokens of every definition of each macro.
fn macro_bodies(unit: &Unit) -> FxHashMap<&str, Vec<&str>> {
    let tokens = &unit.source.tokens;
    let mut bodies = FxHashMap::<&str, Vec<&str>>::default();
    for item in unit
        .items
        .iter()
        .filter(|item| !item.is_prelude() && item.shape != Shape::MeshLoop)
    {
        for hash in item
            .tokens
            .clone()
            .filter(|&at| tokens[at].class == Class::Hash && unit.text(at + 1) == "define")
        {
            let body = (hash + 3..tokens.len())
                .take_while(|&at| tokens[at].class != Class::EndOfDirective);
            bodies
                .entry(unit.text(hash + 2))
                .or_default()
                .extend(body.map(|at| unit.text(at)));
        }
    }
    bodies
}

/// The tokens of an item that could declare a name at file scope.
fn declaring_tokens(unit: &Unit, item: usize) -> Vec<usize> {
    match unit.items[item].shape {
        Shape::Prelude(_) | Shape::MeshLoop | Shape::Directive => return Vec::new(),
        Shape::Function { .. } | Shape::Declaration => {}
    }
    let (mut found, mut depth, mut in_value) = (Vec::new(), 0, false);
    for at in unit.header(item) {
        match unit.source.raw(unit.source.tokens[at]) {
            b"(" | b"[" | b"{" => depth += 1,
            b")" | b"]" | b"}" => depth -= 1,
            mark @ (b"=" | b",") if depth == 0 => in_value = mark == b"=",
            _ if !in_value && unit.source.tokens[at].class == Class::Word => found.push(at),
            _ => {}
        }
    }
    found
}

/// `double erf(double);` only repeats the header, unless a word of it could aim the name elsewhere.
fn is_prototype(unit: &Unit, item: &Item, name: usize) -> bool {
    let redirects = |at: usize| {
        unit.text(at).starts_with("__") || matches!(unit.text(at), "asm" | "static" | "typedef")
    };
    item.shape == Shape::Declaration
        && unit.text(name + 1) == "("
        && !item.tokens.clone().any(redirects)
}

/// `typedef float (size_t);`. Without the parentheses the reader follows a typedef by itself.
fn is_declared_type(unit: &Unit, name: usize) -> bool {
    let is_wrapped =
        name > 0 && matches!(unit.text(name - 1), "(" | "*") && unit.text(name + 1) == ")";
    let closed = (name + 1..)
        .find(|&at| unit.text(at) != ")")
        .unwrap_or(name);
    let opened = (0..name)
        .rfind(|&at| !matches!(unit.text(at), "(" | "*"))
        .unwrap_or(0);
    let follows_type = matches!(
        unit.text(opened),
        "float" | "double" | "char" | "short" | "int" | "long" | "unsigned"
    );
    is_wrapped && follows_type && matches!(unit.text(closed), ";" | "," | "[")
}
