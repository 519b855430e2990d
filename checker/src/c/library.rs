//! Names of the C library that a file may have taken for something else.
//!
//! The reader gives `erf` or `size_t` its usual meaning. That is sound only if nothing at file scope declares the
//! name, and C has many ways to: in parentheses, as a pointer, in an `enum`, through a macro. So every mention
//! outside a function's body or an initializer counts, but for a plain prototype and the use of a type.

use super::file::{File, Item, Shape};
use super::function::Function;
use super::lex::Class;
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for every name, where tokens are pasted together.
pub const ANY: &str = "##";

fn is_value(name: &str) -> bool {
    Function::named(name).is_some_and(Function::is_call)
        || matches!(name, "true" | "false" | "M_PI")
        || super::parse::is_library_name(name)
}

fn is_type(name: &str) -> bool {
    name == "bool" || name.ends_with("_t")
}

/// Each name that may be redefined, with the line.
pub fn redefinitions(file: &File) -> FxHashMap<String, u32> {
    let bodies = macro_bodies(file);
    let (mut found, mut followed) = (FxHashMap::default(), FxHashSet::default());
    for (id, item) in file.items.iter().enumerate() {
        for at in declaring_tokens(file, id) {
            let (name, line) = (file.text(at), file.source.tokens[at].line);
            if is_value(name) && !is_prototype(file, item, at)
                || is_type(name) && is_declared_type(file, at)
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
    found
}

/// The tokens of every definition of each macro.
fn macro_bodies(file: &File) -> FxHashMap<&str, Vec<&str>> {
    let tokens = &file.source.tokens;
    let mut bodies = FxHashMap::<&str, Vec<&str>>::default();
    for item in file.items.iter().filter(|item| !item.is_prelude()) {
        for hash in item
            .tokens
            .clone()
            .filter(|&at| tokens[at].class == Class::Hash && file.text(at + 1) == "define")
        {
            let body = (hash + 3..tokens.len())
                .take_while(|&at| tokens[at].class != Class::EndOfDirective);
            bodies
                .entry(file.text(hash + 2))
                .or_default()
                .extend(body.map(|at| file.text(at)));
        }
    }
    bodies
}

/// The tokens of an item that could declare a name at file scope.
fn declaring_tokens(file: &File, item: usize) -> Vec<usize> {
    match file.items[item].shape {
        Shape::Prelude(_) | Shape::Directive => return Vec::new(),
        Shape::Function { .. } | Shape::Declaration => {}
    }
    let (mut found, mut depth, mut in_value) = (Vec::new(), 0, false);
    for at in file.header(item) {
        match file.source.raw(file.source.tokens[at]) {
            b"(" | b"[" | b"{" => depth += 1,
            b")" | b"]" | b"}" => depth -= 1,
            mark @ (b"=" | b",") if depth == 0 => in_value = mark == b"=",
            _ if !in_value && file.source.tokens[at].class == Class::Word => found.push(at),
            _ => {}
        }
    }
    found
}

/// `double erf(double);` only repeats the header, unless a word of it could aim the name elsewhere.
fn is_prototype(file: &File, item: &Item, name: usize) -> bool {
    let redirects = |at: usize| {
        file.text(at).starts_with("__") || matches!(file.text(at), "asm" | "static" | "typedef")
    };
    item.shape == Shape::Declaration
        && file.text(name + 1) == "("
        && !item.tokens.clone().any(redirects)
}

/// `typedef float (size_t);`. Without the parentheses the reader follows a typedef by itself.
fn is_declared_type(file: &File, name: usize) -> bool {
    let is_wrapped =
        name > 0 && matches!(file.text(name - 1), "(" | "*") && file.text(name + 1) == ")";
    let closed = (name + 1..)
        .find(|&at| file.text(at) != ")")
        .unwrap_or(name);
    let opened = (0..name)
        .rfind(|&at| !matches!(file.text(at), "(" | "*"))
        .unwrap_or(0);
    let follows_type = matches!(
        file.text(opened),
        "float" | "double" | "char" | "short" | "int" | "long" | "unsigned"
    );
    is_wrapped && follows_type && matches!(file.text(closed), ";" | "," | "[")
}
