//! The names of things, and how numbers, subscripts and places are spelled.

use crate::emit::loops::ir::{CHUNK, IS_LAST, Id, Literal, Memory, POINTS, Place, Variable};
use crate::emit::signature::Signature;
use crate::ir::{Affine, Scalar, Var};
use checker::c::prelude::{PREFIX, vector_name};
use checker::numbers::mix;
use std::fmt::Display;

pub struct Printer<'a> {
    pub(super) signature: &'a Signature<'a>,
    /// What each name at file scope starts with. It differs from kernel to kernel.
    pub(super) prefix: String,
    /// Whether the file has a macro of this name, such as `#define a_0 0.529`.
    is_macro: &'a dyn Fn(&str) -> bool,
}

pub fn literal(literal: Literal) -> String {
    let value = literal.value();
    match value as f32 {
        _ if literal.scalar == Scalar::Double => format!("{value:?}"),
        narrow if f64::from(narrow) == value => format!("{narrow:?}f"),
        _ => format!("(float){value:?}"),
    }
}

pub fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(", ")
}

impl<'a> Printer<'a> {
    pub fn new(
        signature: &'a Signature<'a>,
        kernel_name: &str,
        is_macro: &'a dyn Fn(&str) -> bool,
    ) -> Self {
        let tag = kernel_name.bytes().map(u64::from).fold(0, mix) >> 24;
        Printer {
            signature,
            prefix: format!("{PREFIX}{tag:010x}_"),
            is_macro,
        }
    }

    /// A name inside a helper. It takes the reserved prefix if a macro would replace it.
    fn local(&self, stem: &str, number: impl Display) -> String {
        let name = format!("{stem}_{number}");
        if (self.is_macro)(&name) {
            format!("{PREFIX}{name}")
        } else {
            name
        }
    }

    pub(super) fn ty(&self, lanes: usize) -> String {
        vector_name(self.signature.scalar(), lanes as u8)
    }

    pub(super) fn variable(&self, variable: Variable) -> String {
        self.local("v", variable.id)
    }

    pub(super) fn offsets(&self, id: Id) -> String {
        self.local("l", id)
    }

    pub(super) fn integer(&self, var: Var) -> String {
        match var {
            CHUNK => self.local("chunk", ""),
            IS_LAST => self.local("last", ""),
            POINTS => self.local("points", ""),
            Var::Index(id) => self.local("i", id),
            Var::Runtime(id) => self.local("r", id),
            Var::Element => self.local("element", ""),
        }
    }

    pub(super) fn memory(&self, memory: Memory) -> String {
        match memory {
            Memory::Argument(at) => self.local("a", at),
            Memory::Tables => format!("{}tables", self.prefix),
            Memory::Buffer(slot) => self.local("b", slot),
            Memory::Pointer(id) => self.local("p", id),
        }
    }

    pub(super) fn subscript(&self, at: &Affine) -> String {
        let term = |&(var, by): &(Var, i64)| match by {
            1 => self.integer(var),
            _ => format!("{by} * {}", self.integer(var)),
        };
        let mut terms: Vec<String> = at.terms().iter().map(term).collect();
        if at.constant != 0 || terms.is_empty() {
            terms.push(at.constant.to_string());
        }
        terms.join(" + ")
    }

    /// `qualifier` goes into the cast of a vector.
    pub(super) fn place(&self, place: &Place, qualifier: &str) -> String {
        let array = self.memory(place.memory);
        if matches!(place.memory, Memory::Argument(at) if self.signature.is_by_value(at)) {
            return array;
        }
        let entry = format!("{array}[{}]", self.subscript(&place.subscript()));
        match place.lanes {
            1 => entry,
            lanes => format!("*({qualifier}{} *)&{entry}", self.ty(lanes)),
        }
    }

    pub(super) fn address(&self, place: &Place) -> String {
        let array = self.memory(place.memory);
        match place.subscript() {
            at if at == Affine::default() => array,
            at => format!("{array} + ({})", self.subscript(&at)),
        }
    }
}
