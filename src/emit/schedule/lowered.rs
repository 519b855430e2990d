//! A kernel as the scheduler sees it: its stores, with local arrays for what is copied and not computed.

use crate::emit::loops::ir::VectorCall;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Store, Var, roots};
use crate::passes::calls::LooseCalls;
use rustc_hash::{FxHashMap, FxHashSet};

/// The value of each index, in the counters of the loops that are open.
pub type Position = Vec<(Index, Affine)>;

/// A tensor over one pair of a test and a trial class for each direction, and where its entries go.
pub struct Scatter {
    /// The place in the output that the offsets count from.
    pub at: Affine,
    pub value: Node,
    /// The offset of each cell of test classes, and of trial classes.
    pub offsets: [Vec<i64>; 2],
    /// For each direction: its index, and how many test and trial classes it pairs.
    pub pairs: Vec<(Index, [usize; 2])>,
}

/// What an `Array::Local` holds.
pub enum Local {
    /// The last index runs fastest.
    Scalars(Vec<Node>),
    /// One entry of a tensor.
    Entry(Node, Position),
    /// Tables of one length, end to end.
    Tables(Vec<u32>, usize),
    /// A symmetric sum, of which only the lower triangle is computed.
    Mirrored(Node),
    Transposed(Node),
    /// A vector under another index of the same extent.
    Renamed(Node),
    /// Ones for this many points, and zeros in the padding.
    Mask(usize),
}

#[derive(Default)]
pub struct Lowered {
    pub stores: Vec<Store>,
    pub scatters: Vec<Scatter>,
    pub locals: Vec<Local>,
    pub triangles: FxHashSet<Node>,
    /// The nodes that keep their order and are never fused, and those that are written out where they are used.
    pub frozen: FxHashSet<Node>,
    pub inline: FxHashSet<Node>,
    /// The calls that a step has loosened.
    pub loose: LooseCalls,
    /// The calls that work on whole vectors.
    pub calls: FxHashMap<Node, VectorCall>,
    /// The sums whose vectors run along their points, and the mask for each index of points.
    pub dots: FxHashSet<Node>,
    pub(super) masks: FxHashMap<Index, Node>,
    /// In code with no vectors, the sums that go to the output with no buffer between, and where.
    pub direct: FxHashMap<Node, Affine>,
}

/// Adds what each loose call becomes when `substitution` renames `indices`.
pub fn carry_over(
    loose: &mut LooseCalls,
    graph: &mut Graph,
    indices: Indices,
    substitution: &mut Substitution,
) {
    let mut renamed = loose.clone();
    renamed.retain(|&call, _| !graph.free(call).common(indices).is_empty());
    for (call, way) in renamed {
        loose.insert(substitution.apply(graph, call), way);
    }
}

pub fn counter(index: Index) -> Affine {
    Affine::var(Var::Index(index))
}

impl Lowered {
    /// All that is added to the output.
    pub fn roots(&self) -> Vec<Node> {
        let scattered = self.scatters.iter().map(|scatter| scatter.value);
        roots(&self.stores).into_iter().chain(scattered).collect()
    }

    /// All that the output needs, operands first.
    pub fn nodes(&self, graph: &Graph) -> Vec<Node> {
        graph.reach(&self.roots(), |node| self.operands(graph, node))
    }

    pub fn local(&self, graph: &Graph, node: Node) -> Option<&Local> {
        if let Op::Load(Array::Local(id), _) = graph[node] {
            Some(&self.locals[id as usize])
        } else {
            None
        }
    }

    pub fn operands(&self, graph: &Graph, node: Node) -> Vec<Node> {
        match self.local(graph, node) {
            Some(Local::Scalars(nodes)) => nodes.clone(),
            Some(
                &Local::Mirrored(source)
                | &Local::Transposed(source)
                | &Local::Renamed(source)
                | &Local::Entry(source, _),
            ) => vec![source],
            _ => graph[node].operands().collect(),
        }
    }

    /// Each local has a number that no other lowering of this graph has used for an older node.
    pub(super) fn read(&mut self, graph: &mut Graph, local: Local, at: Affine) -> Node {
        loop {
            let count = graph.count();
            let id = self.locals.len() as u32;
            let node = graph.node(Op::Load(Array::Local(id), at.clone()));
            if graph.count() > count {
                self.locals.push(local);
                return node;
            }
            self.locals.push(Local::Scalars(Vec::new()));
        }
    }

    /// Rebuilds the stores from the leaves up. `change` sees a node as it was, and with its new operands.
    /// It sees none that must keep its bits or its place.
    pub(super) fn rebuild(
        &mut self,
        graph: &mut Graph,
        mut change: impl FnMut(&mut Self, &mut Graph, Node, Node) -> Node,
    ) {
        let mut new = FxHashMap::<Node, Node>::default();
        for node in graph.below(&roots(&self.stores)) {
            let op = graph[node].map(|operand| new[&operand]);
            let rebuilt = graph.node(op);
            let is_inline = self.inline.contains(&node);
            self.inline.extend(is_inline.then_some(rebuilt));
            if let Some(&way) = self.loose.get(&node) {
                self.loose.insert(rebuilt, way);
            }
            let is_fixed = is_inline || self.frozen.contains(&node);
            new.insert(
                node,
                if is_fixed {
                    rebuilt
                } else {
                    change(self, graph, node, rebuilt)
                },
            );
        }
        self.stores
            .iter_mut()
            .for_each(|store| store.value = new[&store.value]);
    }
}
