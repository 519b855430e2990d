//! Where values are kept: changes of representation before scheduling. They change no operation.

use super::inline::Guarded;
use super::lanewise::Call;
use super::selections::Scatter;
use super::writer::Position;
use crate::ir::selection::Selection;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Store, Var, cost, roots};
use crate::passes::tables::length;
use crate::settings::tuning::emit::LONG_CHAIN;
use rustc_hash::{FxHashMap, FxHashSet};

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
    /// The calls that work on whole vectors.
    pub calls: FxHashMap<Node, Call>,
    /// The sums whose vectors run along their points, and the mask for each index of points.
    pub dots: FxHashSet<Node>,
    pub(super) masks: FxHashMap<Index, Node>,
    /// In scalar code, the sums that accumulate in the output itself, and where.
    pub direct: FxHashMap<Node, Affine>,
}

fn counter(index: Index) -> Affine {
    Affine::var(Var::Index(index))
}

impl Lowered {
    pub fn new(
        graph: &mut Graph,
        stores: &[Store],
        vectorized: bool,
        guarded: &Guarded,
    ) -> Lowered {
        let mut lowered = Lowered {
            stores: stores.to_vec(),
            ..Lowered::default()
        };
        if vectorized {
            lowered
                .stores
                .iter_mut()
                .for_each(|store| _ = flatten(graph, store));
        }
        let roots = roots(&lowered.stores);
        lowered.frozen = graph.frozen(&roots);
        lowered.inline = guarded.inline_nodes(graph, &roots).unwrap_or_default();
        if vectorized {
            lowered.roll_chains(graph);
            lowered.share_layouts(graph);
            lowered.keep_transposes(graph);
        } else {
            let sums = cost::direct_sums(graph, stores, &graph.below(&roots));
            let direct = stores.iter().filter(|store| sums.contains(&store.value));
            lowered.direct = direct
                .map(|store| (store.value, store.at.clone()))
                .collect();
        }
        let is_selection = |node: Node| Selection::under_sums(graph, node).is_some();
        if graph.below(&roots).into_iter().any(is_selection) {
            lowered.direct.clear();
            lowered.lower_selections(graph);
        }
        if vectorized {
            let nodes = graph.reach(&lowered.roots(), |node| lowered.operands(graph, node));
            lowered.choose_calls(graph, &nodes);
        }
        lowered
    }

    /// All that is added to the output.
    pub fn roots(&self) -> Vec<Node> {
        let scattered = self.scatters.iter().map(|scatter| scatter.value);
        roots(&self.stores).into_iter().chain(scattered).collect()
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
            let (count, id) = (graph.count(), self.locals.len() as u32);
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

    /// A transpose is a buffer that is filled from another, and a mirror fills its own upper half.
    fn keep_transposes(&mut self, graph: &mut Graph) {
        self.rebuild(graph, |lowered, graph, _, node| {
            let (i, j, local) = match graph[node] {
                Op::Transpose(i, j, source) => (i, j, Local::Transposed(source)),
                Op::Mirror(i, j, source) => {
                    lowered.triangles.insert(source);
                    (i, j, Local::Mirrored(source))
                }
                _ => return node,
            };
            let at = counter(j).plus(&counter(i), graph.extent(j) as i64);
            lowered.read(graph, local, at)
        });
    }

    /// `Σ γ · table`, written out, becomes one contraction.
    fn roll_chains(&mut self, graph: &mut Graph) {
        let nodes = graph.below(&roots(&self.stores));
        let uses = graph.uses(&roots(&self.stores));
        let additions = nodes
            .iter()
            .filter(|&&node| matches!(graph[node], Op::Add(..)));
        let links: FxHashSet<Node> = additions
            .flat_map(|&node| graph[node].operands())
            .filter(|node| uses[node] == 1)
            .collect();
        let mut stacks = FxHashMap::<Vec<Node>, Node>::default();
        self.rebuild(graph, |lowered, graph, old, node| {
            let is_head = matches!(graph[node], Op::Add(..))
                && !links.contains(&old)
                && !graph.free(node).is_empty();
            is_head
                .then(|| lowered.rolled(graph, node, &mut stacks))
                .flatten()
                .unwrap_or(node)
        });
    }

    fn rolled(
        &mut self,
        graph: &mut Graph,
        node: Node,
        stacks: &mut FxHashMap<Vec<Node>, Node>,
    ) -> Option<Node> {
        let scaled_table = |(negated, term): (bool, Node)| {
            let (false, &Op::Mul(a, b)) = (negated, &graph[term]) else {
                return None;
            };
            let (scale, read) = if graph.free(a).is_empty() {
                (a, b)
            } else {
                (b, a)
            };
            let Op::Load(Array::Table(table), at) = &graph[read] else {
                return None;
            };
            (graph.free(scale).is_empty() && graph.is_derived(*table))
                .then(|| (scale, *table, at.clone()))
        };
        let terms: Vec<_> = graph
            .addends(node, |_| true)
            .into_iter()
            .map(scaled_table)
            .collect::<Option<_>>()?;
        let at = terms.first()?.2.clone();
        if terms.len() < LONG_CHAIN || terms.iter().any(|term| term.2 != at) {
            return None;
        }
        let mut terms: Vec<(Node, u32)> = terms.into_iter().map(|term| (term.0, term.1)).collect();
        terms.sort_unstable();
        let (scales, tables): (Vec<Node>, Vec<u32>) = terms.into_iter().unzip();
        let (index, each) = (
            graph.index_for(Role::Inner(u32::MAX), scales.len())?,
            length(graph, &at),
        );
        let stack = *stacks.entry(scales).or_insert_with_key(|scales| {
            consecutive(graph, scales, index)
                .unwrap_or_else(|| self.read(graph, Local::Scalars(scales.clone()), counter(index)))
        });
        let table = self.read(
            graph,
            Local::Tables(tables, each as usize),
            at.plus(&counter(index), each as i64),
        );
        let body = graph.node(Op::Mul(stack, table));
        Some(graph.node(Op::Sum(index, body)))
    }
}

/// One read for `nodes`, if they are evenly spaced entries of an argument.
fn consecutive(graph: &mut Graph, nodes: &[Node], index: Index) -> Option<Node> {
    let (&Op::Load(array @ Array::Argument(_), ref first), Op::Load(_, second)) =
        (&graph[nodes[0]], &graph[nodes[1]])
    else {
        return None;
    };
    let step = second.constant - first.constant;
    let is_even = nodes
        .iter()
        .zip(0..)
        .all(|(&node, at)| graph[node] == Op::Load(array, first.clone().shifted(at * step)));
    let read = Op::Load(array, first.clone().plus(&counter(index), step));
    is_even.then(|| graph.node(read))
}

/// Runs one index over a whole matrix, where every subscript already treats it as one row.
fn flatten(graph: &mut Graph, store: &mut Store) -> Option<()> {
    let [i, j] = graph.ordered(Indices::in_subscript(&store.at))[..] else {
        return None;
    };
    let columns = graph.extent(j);
    let is_flat = |at: &Affine| {
        at.coefficient(Var::Index(i)) == columns as i64 * at.coefficient(Var::Index(j))
    };
    if !is_flat(&store.at) || !graph.loads(&[store.value]).all(|load| is_flat(load.1)) {
        return None;
    }
    let flat = graph.index_for(Role::Output(1), graph.extent(i) * columns)?;
    let mut fuse = Substitution::new(vec![(i, Affine::default()), (j, counter(flat))]);
    let flattened = Store {
        at: fuse.subscript(&store.at),
        value: fuse.apply(graph, store.value),
    };
    (!fuse.captured).then(|| *store = flattened)
}
