//! What has been written to an array, and which of those writes a read sees.

use crate::ir::{Affine, Graph, Index, Indices, Node, Var};
use rustc_hash::FxHashMap;

/// Whether an effect's value has the bits that the source gives it.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Kept,
    /// It is the sum over the loop at this position, and has them if that started from zero.
    FromZero(u32),
    /// It has them only if the loop at this position is unrolled.
    Lost(u32),
}

impl Order {
    pub fn position(self) -> Option<u32> {
        match self {
            Order::Kept => None,
            Order::FromZero(position) | Order::Lost(position) => Some(position),
        }
    }
}

/// `array[at] = value` or `+= value`, for all values of the finished `loops`.
#[derive(Clone)]
pub struct Effect {
    pub adds: bool,
    pub loops: Indices,
    pub at: Affine,
    pub value: Node,
    /// The position in the source of the outermost of `loops`.
    pub position: Option<u32>,
    pub order: Order,
}

/// The effects on one array since its declaration, or since an iteration began.
#[derive(Default)]
pub struct Log {
    pub effects: Vec<Effect>,
    /// The effects at each constant address, and those whose address varies.
    fixed: FxHashMap<i64, Vec<usize>>,
    moving: Vec<usize>,
    pub depth: usize,
    /// A loop before these effects whose own could not be summarized.
    pub lost: Option<u32>,
}

impl Log {
    pub fn at_depth(depth: usize) -> Log {
        Log {
            depth,
            ..Log::default()
        }
    }

    pub fn lose(&mut self, position: u32) {
        *self = Log {
            lost: Some(position),
            ..Log::at_depth(self.depth)
        };
    }

    pub fn push(&mut self, effect: Effect) {
        match effect.at.as_constant() {
            Some(address) => self
                .fixed
                .entry(address)
                .or_default()
                .push(self.effects.len()),
            None => self.moving.push(self.effects.len()),
        }
        self.effects.push(effect);
    }

    /// The effects that a read of `at` might see.
    pub fn latest_first(&self, at: &Affine) -> Box<dyn Iterator<Item = &Effect> + '_> {
        let Some(address) = at.as_constant() else {
            return Box::new(self.effects.iter().rev());
        };
        let mut lists = [
            self.fixed.get(&address).map_or(&[][..], Vec::as_slice),
            &self.moving,
        ];
        Box::new(std::iter::from_fn(move || {
            let later = usize::from(lists[0].last() < lists[1].last());
            lists[later].split_off_last().map(|&at| &self.effects[at])
        }))
    }

    /// Whether the iterations over `index` may be taken in any order.
    pub fn iterations_commute(&self, graph: &Graph, index: Index) -> bool {
        const MOST_EFFECTS: usize = 1024;
        let apart = |a: &Effect, b: &Effect| {
            let moving = |effect: &Effect| effect.loops.union(Indices::of(index));
            let own = split(&a.at, moving(a));
            let others = split(&b.at, moving(b));
            let same_entry =
                a.at == b.at && a.loops == b.loops && own.0.coefficient(Var::Index(index)) != 0;
            same_entry && is_injective(graph, &own.0)
                || never_meet(graph, &own.0, &others.0.plus(&others.1, 1).plus(&own.1, -1))
        };
        let mut sets = self.effects.iter().filter(|effect| !effect.adds);
        sets.all(|set| {
            self.effects.len() <= MOST_EFFECTS && self.effects.iter().all(|other| apart(set, other))
        })
    }
}

pub enum Overlap {
    None,
    /// The read sees the effect at these values of its loops.
    Whole(Vec<(Index, Affine)>),
    Part,
}

/// The terms of `at` in `loops`, and the rest.
fn split(at: &Affine, loops: Indices) -> (Affine, Affine) {
    let rest = loops
        .iter()
        .fold(at.clone(), |rest, index| rest.without(Var::Index(index)));
    (at.clone().plus(&rest, -1), rest)
}

fn span(graph: &Graph, at: &Affine) -> (i64, i64) {
    at.span(|var| {
        let (least, count) = graph.range(var);
        (least, least + count as i64 - 1)
    })
}

/// Whether two subscripts differ for all values of their variables, taken independently.
fn never_meet(graph: &Graph, a: &Affine, b: &Affine) -> bool {
    fn gcd(a: i64, b: i64) -> i64 {
        if b == 0 { a.abs() } else { gcd(b, a % b) }
    }
    let first = span(graph, a);
    let second = span(graph, b);
    let step = a
        .terms()
        .iter()
        .chain(b.terms())
        .fold(0, |step, term| gcd(step, term.1));
    first.1 < second.0 || second.1 < first.0 || step > 1 && (a.constant - b.constant) % step != 0
}

fn by_falling_stride(at: &Affine) -> Vec<(Index, i64)> {
    let mut strides: Vec<_> = at.indices().collect();
    strides.sort_by_key(|term| std::cmp::Reverse(term.1.abs()));
    strides
}

fn is_injective(graph: &Graph, at: &Affine) -> bool {
    let mut reach = 0;
    by_falling_stride(at).into_iter().rev().all(|(index, by)| {
        let is_clear = by.abs() > reach;
        reach += by.abs() * (graph.extent(index) as i64 - 1);
        is_clear
    })
}

/// Solves `effect.at = read` for the effect's loops, as the digits of a mixed-radix number.
pub fn overlap(graph: &Graph, effect: &Effect, read: &Affine) -> Overlap {
    let (moving, fixed) = split(&effect.at, effect.loops);
    let mut rest = read.clone().plus(&fixed, -1);
    if never_meet(graph, &moving, &rest) {
        return Overlap::None;
    } else if !is_injective(graph, &moving) {
        return Overlap::Part;
    }
    let mut images = Vec::new();
    let mut is_inside = true;
    for (index, by) in by_falling_stride(&moving) {
        let terms = rest
            .terms()
            .iter()
            .filter(|term| term.1 % by == 0)
            .map(|&(var, coefficient)| (var, coefficient / by));
        let digit = Affine::from((rest.constant.div_euclid(by), terms.collect()));
        let (low, high) = span(graph, &digit);
        is_inside &= low >= 0 && high < graph.extent(index) as i64;
        rest = rest.plus(&digit, -by);
        images.push((index, digit));
    }
    if is_inside && rest == Affine::default() {
        Overlap::Whole(images)
    } else {
        Overlap::Part
    }
}
