//! What the builder keeps track of, one struct for each concern.

use super::value::Value;
use crate::c::affine::{Affine, Span, Var};
use crate::c::limit;
use crate::c::problem::{Result, past_limit, unsupported};
use crate::c::program::{Bound, Guard, PlaceId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// What must be read the long way, by position in the source: loops to unroll, complex operations to read as calls,
/// and early returns to follow.
pub type Unrolled = FxHashSet<u32>;

/// For each array of an argument, the first and last offset.
pub type Spans = BTreeMap<usize, Span>;

/// A failure that takes fewer tokens than this to find is quick.
pub const FEW_TOKENS: usize = 1 << 16;

/// Where the code being built comes from.
#[derive(Default)]
pub struct Site {
    pub line: u32,
    pub position: u32,
    /// Whether it is in a helper whose attribute lets the compiler fuse.
    pub may_fuse: bool,
}

/// How the code being built is meant.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    /// It never runs.
    pub is_dead: bool,
    /// Real constants are folded as the compiler would, for a table.
    pub is_folding: bool,
    /// An operand stands for its place, and not for its value.
    pub is_addressing: bool,
    /// In a helper that is called inside an expression: the first array that it may write.
    pub first_writable: Option<usize>,
}

/// The work so far, in tokens. It carries over when the reading of a kernel starts again.
#[derive(Clone, Copy, Default)]
pub struct Work {
    pub read: usize,
    /// How many of those were in loops that are followed an iteration at a time.
    pub unrolled: usize,
    /// The most that one call so far will come to, with all its own calls inlined.
    pub foreseen: usize,
}

#[derive(Default)]
pub struct Storage {
    entries: i64,
    /// By their bits as written, and as their type stores them.
    pub literals: FxHashMap<(u64, u64), PlaceId>,
    /// The arrays that stand for arguments.
    pub arguments: Vec<usize>,
    /// The bytes of the local arrays that are in scope.
    pub stack_bytes: u64,
}

impl Storage {
    pub fn require_room(&self, entries: i64) -> Result<()> {
        let most = limit::ARRAY_ENTRIES;
        match self.entries.saturating_add(entries) > most {
            true => past_limit(format!("arrays hold more than the limit of {most} entries")),
            false => Ok(()),
        }
    }

    pub fn reserve(&mut self, entries: i64) -> Result<usize> {
        self.require_room(entries)?;
        self.entries += entries;
        Ok(entries as usize)
    }
}

pub struct OpenLoop {
    pub index: u32,
    pub position: u32,
    /// The value of `Loops::clock` when it began.
    pub began: usize,
}

/// The loops whose bodies are built once, with their counters as symbols.
#[derive(Default)]
pub struct Loops {
    pub open: Vec<OpenLoop>,
    pub unrolled: Unrolled,
    /// Once there is one, the program is void, and reading goes on only to find more.
    pub requests: Unrolled,
    /// It ticks at each read of an integer variable, which tells whether that was inside a loop.
    pub clock: usize,
}

impl Loops {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// Fails, asking for a fresh start with the `depth`-th open loop unrolled.
    pub fn unroll<T>(&mut self, depth: usize) -> Result<T> {
        self.requests.insert(self.open[depth].position);
        unsupported("a loop that cannot be unrolled")
    }

    /// The value of `integer`. Each loop that it depends on is unrolled.
    pub fn constant(&mut self, integer: &Affine) -> Result<i64> {
        let moves = |open: &OpenLoop| integer.coefficient(Var::Index(open.index)) != 0;
        match self.open.iter().position(moves) {
            Some(depth) => self.unroll(depth),
            None if integer.terms().is_empty() => Ok(integer.constant),
            None => unsupported(
                "a run-time integer is used other than in an affine subscript, a comparison or as a real",
            ),
        }
    }
}

/// The conditions under which C evaluates the operand being built.
#[derive(Default)]
pub struct Guards {
    pub open: Vec<Guard>,
    /// The bounds that the next load must keep.
    pub bounds: Vec<Bound>,
    /// How many loops were open before the first of them.
    pub outer_loops: usize,
}

/// One arm of an `if` on data.
pub struct Arm {
    pub condition: Value,
    pub holds: bool,
    /// How many arrays and open loops there were before it.
    pub arrays: usize,
    pub loops: usize,
    /// Each older place that it has assigned, with the place of the value. No two overlap.
    pub shadows: Vec<(PlaceId, PlaceId)>,
    /// What it writes of the outputs whenever it runs.
    pub writes: Spans,
}

#[derive(Default)]
pub struct Arms {
    pub open: Vec<Arm>,
    /// Where a merge reads what a variable held before an `if`.
    pub kept_values: Vec<PlaceId>,
    /// The arrays that the source itself reads.
    pub arrays_read: FxHashSet<usize>,
}

/// What the kernel does to its arguments.
#[derive(Default)]
pub struct Effects {
    /// What it writes whatever the data are.
    pub sure_writes: Spans,
    /// Each write under a condition, with its array and line.
    pub conditional_writes: Vec<(usize, Span, u32)>,
    /// Whether an output has been given anything but a literal.
    pub has_added: bool,
    /// The parameters and offsets that are read before any loop over elements.
    pub early_reads: BTreeSet<(usize, Affine)>,
}

/// What is known of the integers that have a value only at run time.
#[derive(Default)]
pub struct Runtimes {
    /// The bits of each that is an argument, and 0 for the others.
    pub bits: Vec<u8>,
    /// Those that stand in a subscript.
    pub subscripting: BTreeSet<u32>,
    /// It becomes `ElementLoop::narrow_stride`.
    pub narrow_stride: i64,
}
