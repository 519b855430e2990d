//! Which nodes are computed in one loop nest, in what order the nests run, and what is kept between them.

use super::lowered::{Local, Lowered};
use super::shape::Shape;
use crate::ir::{Array, Graph, Index, Indices, Node, Op, Role, Store, Var};
use crate::settings::tuning::emit::INTERLEAVE;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// Arithmetic, in vectors along the fastest index.
    Map,
    /// Reads of arguments, and calls that have no vector form, one lane at a time.
    Lanewise,
    Contraction(Index),
    /// Fills one local array.
    Local(Node),
    /// Adds to the output. The number tells groups of stores apart.
    WriteOut(usize),
    /// Carries out the scatter with this number.
    Scatter(usize),
}

/// Regions run from the last listed to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Region {
    Slabs(Index),
    After,
    Points(Index),
    Before,
}

/// Tasks with a greater key run earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub region: Region,
    /// In a region of points: each matrix contraction with its temporaries, and above them all else.
    tier: u32,
    depth: u32,
    pub kind: Kind,
    pub loops: Indices,
}

#[derive(Default)]
pub struct Task {
    /// All that it computes, and those among them that other tasks read.
    pub nodes: Vec<Node>,
    pub held: Vec<Node>,
    pub stores: Vec<Store>,
}

pub struct Schedule {
    pub lowered: Lowered,
    pub tasks: Vec<(Key, Task)>,
    /// The first and last task that needs each held node.
    pub lifetimes: FxHashMap<Node, (usize, usize)>,
    pub uses: FxHashMap<Node, usize>,
    /// Whether each region of points can run a chunk at a time.
    pub can_chunk: bool,
}

pub fn point_in(graph: &Graph, indices: Indices) -> Option<Index> {
    indices
        .iter()
        .find(|&index| graph.role(index) == Role::Point)
}

/// A table times a scalar. It fuses into each sum that uses it, so keeping it would cost more than repeating it.
pub fn is_scaled_read(graph: &Graph, node: Node) -> bool {
    let scales = |a: Node, b: Node| {
        graph.free(a).is_empty()
            && matches!(graph[b], Op::Load(Array::Table(_), _))
            && !graph.free(b).is_empty()
    };
    matches!(graph[node], Op::Mul(a, b) if scales(a, b) || scales(b, a))
}

/// The index that runs in slabs of a factorized matrix, or in strips of rows.
pub fn slab_in(graph: &Graph, indices: Indices) -> Option<Index> {
    indices
        .iter()
        .find(|&index| matches!(graph.role(index), Role::Slab | Role::Strip))
}

/// Whether a tensor over `indices` is a stage of a sum factorization.
pub fn is_on_grid(graph: &Graph, indices: Indices) -> bool {
    let is_direction = |index| {
        matches!(
            graph.role(index),
            Role::Source(_) | Role::Axis(_) | Role::Class(..) | Role::Pair(_)
        )
    };
    indices.iter().any(is_direction)
}

/// Whether a tensor over `indices` is too large to keep, if its users can compute it.
fn is_large(graph: &Graph, indices: Indices) -> bool {
    let is_axis = |index| matches!(graph.role(index), Role::Axis(_));
    indices.len() > 2 && !indices.iter().all(is_axis)
}

fn has_output(graph: &Graph, indices: Indices) -> bool {
    indices
        .iter()
        .any(|index| matches!(graph.role(index), Role::Output(_) | Role::Mode(_)))
}

/// Stores that are written together: the components of a vector, or neighbouring scalars.
fn write_outs(graph: &Graph, stores: &[Store], shape: Shape) -> Vec<Vec<Store>> {
    let mut sorted = stores.to_vec();
    sorted.sort_by(|a, b| (a.at.terms(), a.at.constant).cmp(&(b.at.terms(), b.at.constant)));
    let mut groups = Vec::<Vec<Store>>::new();
    for store in sorted {
        let fastest = graph.ordered(Indices::in_subscript(&store.at)).pop();
        let stride = fastest.map(|index| store.at.coefficient(Var::Index(index)));
        let joins = |group: &&mut Vec<Store>| {
            let is_near = stride.is_none_or(|stride| {
                stride <= INTERLEAVE && store.at.constant - group[0].at.constant < stride
            });
            (shape.has_vectors() || shape.is_tiled && stride.is_none())
                && group[0].at.terms() == store.at.terms()
                && group[group.len() - 1].at != store.at
                && is_near
        };
        match groups.last_mut().filter(joins) {
            Some(group) => group.push(store),
            None => groups.push(vec![store]),
        }
    }
    groups
}

struct Placer<'a> {
    graph: &'a Graph,
    lowered: &'a Lowered,
    shape: Shape,
    tiers: u32,
    can_chunk: bool,
}

impl Placer<'_> {
    /// The indices of the nodes that a task computes in its innermost loop.
    fn context(&self, key: Key) -> Option<Indices> {
        match key.kind {
            Kind::Local(_) | Kind::Scatter(_) => None,
            // The terms of a scalar sum over points are better computed first, in vectors.
            Kind::Contraction(index)
                if self.shape.has_vectors()
                    && key.loops.is_empty()
                    && self.graph.role(index) == Role::Point =>
            {
                None
            }
            Kind::Contraction(index) => Some(key.loops.union(Indices::of(index))),
            _ => Some(key.loops),
        }
    }

    fn kind(&self, node: Node, users: &BTreeSet<Key>) -> Option<Kind> {
        let graph = self.graph;
        let free = graph.free(node);
        // Tiles of single lanes run past the last real value only in the last chunk of points.
        let is_padded =
            self.shape.has_vectors() || self.shape.is_tiled && point_in(graph, free).is_some();
        let is_vector_index = |user: &Key| {
            user.kind != Kind::Lanewise
                && graph
                    .ordered(user.loops)
                    .pop()
                    .is_some_and(|index| free.has(index))
        };
        match (&graph[node], self.lowered.local(graph, node)) {
            _ if self.lowered.inline.contains(&node) => None,
            (_, Some(Local::Tables(..) | Local::Mask(_) | Local::Entry(..)))
            | (Op::Const(_) | Op::Load(Array::Table(_), _), _) => None,
            (_, Some(_)) => Some(Kind::Local(node)),
            (Op::Load(..), _) => {
                (is_padded && users.iter().any(is_vector_index)).then_some(Kind::Lanewise)
            }
            (Op::Sum(index, _), _) => Some(Kind::Contraction(*index)),
            _ if self.lowered.calls.contains_key(&node) => Some(Kind::Map),
            (Op::Apply(..), _) if is_padded && !free.is_empty() => Some(Kind::Lanewise),
            _ => Some(Kind::Map),
        }
    }

    /// The latest task that can compute `node` for all its users. `None` if they compute or read it themselves.
    fn place(&mut self, node: Node, users: &BTreeSet<Key>) -> Option<Key> {
        let graph = self.graph;
        let loops = self.graph.free(node);
        let kind = self.kind(node, users)?;
        let earliest = *users.last()?;
        let is_inside = |user: &Key| self.context(*user) == Some(loops);
        let fuses = kind == earliest.kind && matches!(kind, Kind::Map | Kind::Lanewise)
            || kind == Kind::Map && earliest.kind != Kind::Lanewise && users.len() == 1;
        if fuses && is_inside(&earliest) {
            return Some(earliest);
        } else if kind == Kind::Map
            && self.shape.is_tiled
            && (is_large(graph, loops) || is_scaled_read(graph, node))
            && users.iter().all(is_inside)
        {
            return None;
        }
        let summed = if let Kind::Contraction(index) = kind {
            point_in(graph, Indices::of(index))
        } else {
            None
        };
        let region = match (slab_in(graph, loops), summed.or(point_in(graph, loops))) {
            (Some(slab), _) => Region::Slabs(slab),
            (_, Some(point)) => Region::Points(point),
            _ if earliest.region <= Region::After => Region::After,
            _ => Region::Before,
        };
        let in_order = if summed.is_some() {
            earliest.region < region
        } else {
            earliest.region <= region
        };
        let is_private =
            summed.is_some() || region == earliest.region || !matches!(region, Region::Points(_));
        self.can_chunk &= in_order
            && is_private
            && loops
                .iter()
                .filter(|&index| graph.role(index) == Role::Point)
                .count()
                < 2;
        let tier = match region {
            Region::Points(_) if summed.is_some() && loops.len() > 1 => {
                self.tiers += 1;
                self.tiers
            }
            Region::Points(_) if summed.is_none() && !has_output(graph, loops) => u32::MAX,
            _ => 0,
        };
        let next = Key {
            depth: earliest.depth + 1,
            kind,
            loops,
            ..earliest
        };
        Some(next.max(Key {
            region,
            tier,
            depth: 0,
            kind,
            loops,
        }))
    }
}

impl Schedule {
    pub fn new(graph: &Graph, lowered: Lowered, shape: Shape) -> Schedule {
        let mut tasks = BTreeMap::<Reverse<Key>, Task>::new();
        let mut users = FxHashMap::<Node, BTreeSet<Key>>::default();
        let mut uses = FxHashMap::<Node, usize>::default();
        for (number, stores) in write_outs(graph, &lowered.stores, shape)
            .into_iter()
            .rev()
            .enumerate()
        {
            let loops = Indices::in_subscript(&stores[0].at);
            let key = Key {
                region: slab_in(graph, loops).map_or(Region::After, Region::Slabs),
                tier: 0,
                depth: 0,
                kind: Kind::WriteOut(number),
                loops,
            };
            for store in &stores {
                users.entry(store.value).or_default().insert(key);
                *uses.entry(store.value).or_default() += 1;
            }
            tasks.entry(Reverse(key)).or_default().stores = stores;
        }
        // Each has a tier of its own, so that one block is finished before the next is begun.
        for (number, scatter) in lowered.scatters.iter().enumerate() {
            let key = Key {
                region: Region::Slabs(scatter.pairs[0].0),
                tier: (lowered.scatters.len() - number) as u32,
                depth: 0,
                kind: Kind::Scatter(number),
                loops: graph.free(scatter.value),
            };
            users.entry(scatter.value).or_default().insert(key);
            *uses.entry(scatter.value).or_default() += 1;
            tasks.entry(Reverse(key)).or_default();
        }
        let mut placer = Placer {
            graph,
            lowered: &lowered,
            shape,
            tiers: 0,
            can_chunk: true,
        };
        let mut spans = Vec::new();
        for node in lowered.nodes(graph).into_iter().rev() {
            let mut homes = users.remove(&node).unwrap_or_default();
            if let Some(key) = placer.place(node, &homes) {
                if let Some(&last) = homes.first().filter(|&&last| last != key) {
                    tasks.entry(Reverse(key)).or_default().held.push(node);
                    spans.push((node, key, last));
                }
                homes = BTreeSet::from([key]);
            }
            homes
                .iter()
                .for_each(|&home| tasks.entry(Reverse(home)).or_default().nodes.push(node));
            for operand in lowered.operands(graph, node) {
                users.entry(operand).or_default().extend(&homes);
                *uses.entry(operand).or_default() += 1;
            }
        }
        let mut tasks: Vec<(Key, Task)> =
            tasks.into_iter().map(|(key, task)| (key.0, task)).collect();
        tasks.iter_mut().for_each(|task| task.1.held.reverse());
        let position = |key: Key| tasks.partition_point(|task| task.0 > key);
        let lifetimes = spans
            .into_iter()
            .map(|(node, first, last)| (node, (position(first), position(last))))
            .collect();
        let can_chunk = placer.can_chunk;
        Schedule {
            lowered,
            tasks,
            lifetimes,
            uses,
            can_chunk,
        }
    }
}
