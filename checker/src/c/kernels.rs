//! Which functions of a file are kernels. Each one is optimized, or is named with the reason why not.

use super::lex::Class;
use super::parse::{Unrolled, parse};
use super::prelude::{self, Cpu};
use super::problem::Problem;
use super::unit::{Shape, Unit};
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::ops::Range;

/// The words of a type that is plainly not real.
#[rustfmt::skip]
const UNREAL: [&str; 13] = [
    "const", "volatile", "void", "char", "short", "int", "long", "signed", "unsigned", "bool", "_Bool", "size_t", "FILE",
];

struct Candidate {
    item: usize,
    is_static: bool,
    is_void: bool,
    /// Whether it may write reals through a parameter.
    has_output: bool,
}

fn has(unit: &Unit, mut range: Range<usize>, words: &[&str]) -> bool {
    range.any(|at| words.contains(&unit.text(at)))
}

/// For each parameter in `range` that may point to reals, whether they are constant.
fn real_pointers(unit: &Unit, range: Range<usize>) -> Vec<bool> {
    let words: Vec<&str> = range.map(|at| unit.text(at)).collect();
    let is_real = |word: &&str| {
        let is_sized = word.trim_start_matches('u').starts_with("int") && word.ends_with("_t");
        word.starts_with(char::is_alphabetic) && !UNREAL.contains(word) && !is_sized
    };
    let pointer = |parameter: &[&str]| {
        let mark = parameter
            .iter()
            .position(|&word| word == "*" || word == "[")?;
        let name = usize::from(parameter[mark] == "[");
        let ty = &parameter[..mark.saturating_sub(name)];
        ty.iter().any(is_real).then(|| ty.contains(&"const"))
    };
    words
        .split(|&word| word == ",")
        .filter_map(pointer)
        .collect()
}

fn candidate(unit: &Unit, item: usize) -> Option<Candidate> {
    let Shape::Function { name, body } = unit.items[item].shape else {
        return None;
    };
    let before = unit.items[item].tokens.start..name;
    let is_void = unit.is_void(item);
    let pointers = real_pointers(unit, name + 1..body);
    let takes_pointer = !pointers.is_empty() || is_void && has(unit, name..body, &["*", "["]);
    takes_pointer.then(|| Candidate {
        item,
        is_static: has(unit, before, &["static"]),
        is_void,
        has_output: pointers.contains(&false),
    })
}

/// The names that an item calls, other than its own.
fn callees(unit: &Unit, item: usize) -> impl Iterator<Item = &str> {
    let tokens = &unit.source.tokens;
    let is_call =
        |&at: &usize| tokens[at].class == Class::Word && unit.source.raw(tokens[at + 1]) == b"(";
    let range = &unit.items[item].tokens;
    let start = match unit.items[item].shape {
        Shape::Function { body, .. } => body,
        _ => range.start,
    };
    (start..range.end - 1)
        .filter(is_call)
        .map(|at| unit.text(at))
        .filter(move |&callee| callee != unit.name(item))
}

fn kernels(
    unit: &Unit,
    candidates: &[Candidate],
    is_helper: impl Fn(&Candidate) -> bool,
) -> Vec<usize> {
    let is_added = |candidate: &Candidate| {
        candidate.is_static && prelude::is_reserved(unit.name(candidate.item))
    };
    candidates
        .iter()
        .filter(|candidate| !is_added(candidate) && !is_helper(candidate))
        .map(|candidate| candidate.item)
        .collect()
}

fn candidates(unit: &Unit) -> impl Iterator<Item = Candidate> {
    (0..unit.items.len()).filter_map(|item| candidate(unit, item))
}

/// The kernels as certificates of format 1 count them: `void` functions of a pointer, but for static helpers.
pub fn void_only(unit: &Unit) -> Vec<usize> {
    let candidates: Vec<_> = candidates(unit).filter(|found| found.is_void).collect();
    let called: FxHashSet<&str> = candidates
        .iter()
        .flat_map(|caller| callees(unit, caller.item))
        .collect();
    kernels(unit, &candidates, |candidate| {
        candidate.is_static && called.contains(unit.name(candidate.item))
    })
}

/// Those, and the functions of a pointer to reals that return something.
pub fn all(unit: &Unit) -> Vec<usize> {
    let candidates: Vec<_> = candidates(unit).collect();
    let static_voids: FxHashSet<&str> = candidates
        .iter()
        .filter(|found| found.is_static && found.is_void)
        .map(|found| unit.name(found.item))
        .collect();
    // One fatal problem refuses the file, so nothing after it is read.
    let is_refused = Cell::new(false);
    let is_readable = |item: usize| {
        let read = parse(unit, item, Cpu::Portable, &mut Unrolled::default());
        is_refused.set(read.as_ref().is_err_and(Problem::is_fatal));
        read.is_ok()
    };
    // A driver that returns a status and cannot be read must not hide the kernels that it calls.
    let hides_kernels = |caller: &Candidate| {
        !caller.is_void
            && !caller.is_static
            && callees(unit, caller.item).any(|callee| static_voids.contains(callee))
            && (is_refused.get() || !is_readable(caller.item))
    };
    let directives =
        (0..unit.items.len()).filter(|&item| unit.items[item].shape == Shape::Directive);
    let callers = candidates.iter().filter(|caller| !hides_kernels(caller));
    let called: FxHashSet<&str> = callers
        .map(|caller| caller.item)
        .chain(directives)
        .flat_map(|item| callees(unit, item))
        .collect();
    kernels(unit, &candidates, |candidate| {
        let is_called = called.contains(unit.name(candidate.item));
        if candidate.is_void || candidate.has_output {
            candidate.is_static && is_called
        } else {
            candidate.is_static || is_called
        }
    })
}
