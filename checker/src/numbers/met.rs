//! The record of the edges that one run has met.

use super::fields::Element;
use super::roundings::Hash;
use crate::c::function::Edge;
use rustc_hash::FxHashMap;

/// One way in which a program computes the arguments of an edge.
#[derive(Clone, Copy, PartialEq)]
pub struct Way {
    pub(super) bits: Hash,
    /// Its bits do not matter, as at a gentle root or at a determinant.
    pub is_exempt: bool,
    /// The exemption holds only if the other file's argument keeps its sign too.
    pub(super) is_mutual: bool,
}

impl Way {
    /// `first` is a way of the first file.
    pub fn agrees_with(self, first: Way) -> bool {
        self.bits == first.bits || first.is_exempt && (self.is_exempt || !first.is_mutual)
    }
}

/// What an edge is known by. The result of one call may also be a divisor, which is another edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    Result(Element),
    Divisor(Element),
    /// All that can cancel and that this guarded divisor divides. Where it is all guard, it magnifies the last bits.
    Dividends(Element),
}

/// The edges of one run, by their exact values.
pub type Met = FxHashMap<Key, (Edge, Vec<Way>)>;
