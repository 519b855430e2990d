//! Where values are kept: changes of representation before scheduling. They change no operation.

use super::inline::Guarded;
use super::lowered::{Local, Lowered, carry_over, counter};
use super::shape::Shape;
use crate::ir::selection::Selection;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Graph, Indices, Node, Op, Role, Store, Var, cost, roots};
use crate::passes::calls::LooseCalls;

impl Lowered {
    pub fn new(
        graph: &mut Graph,
        stores: &[Store],
        shape: Shape,
        guarded: &Guarded,
        loose: &LooseCalls,
    ) -> Lowered {
        let mut lowered = Lowered {
            stores: stores.to_vec(),
            loose: loose.clone(),
            ..Lowered::default()
        };
        if shape.is_tiled {
            for store in &mut lowered.stores {
                flatten(graph, store, &mut lowered.loose);
            }
        }
        let roots = roots(&lowered.stores);
        lowered.frozen = graph.frozen(&roots);
        lowered.inline = guarded.inline_nodes(graph, &roots).unwrap_or_default();
        if shape.is_tiled {
            lowered.roll_chains(graph);
            if shape.has_vectors() {
                lowered.share_layouts(graph);
            }
            lowered.keep_transposes(graph);
        }
        let is_selection = |node: Node| Selection::under_sums(graph, node).is_some();
        if graph.below(&roots).into_iter().any(is_selection) {
            lowered.lower_selections(graph);
        } else if !shape.has_vectors() {
            lowered.find_direct_sums(graph, shape);
        }
        if shape.is_tiled {
            lowered.choose_macros(graph);
        }
        lowered
    }

    fn find_direct_sums(&mut self, graph: &Graph, shape: Shape) {
        let nodes = self.nodes(graph);
        let mut sums = cost::direct_sums(graph, &self.stores, &nodes);
        // A local array may copy a sum. A tile adds each chunk by itself, which is another order.
        for operand in nodes.iter().flat_map(|&node| self.operands(graph, node)) {
            sums.remove(&operand);
        }
        sums.retain(|sum| !(shape.is_tiled && self.frozen.contains(sum)));
        let direct = self
            .stores
            .iter()
            .filter(|store| sums.contains(&store.value));
        self.direct = direct
            .map(|store| (store.value, store.at.clone()))
            .collect();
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
}

/// Runs one index over a whole matrix, where every subscript already treats it as one row.
fn flatten(graph: &mut Graph, store: &mut Store, loose: &mut LooseCalls) -> Option<()> {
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
    (!fuse.captured).then_some(())?;
    carry_over(loose, graph, Indices::in_subscript(&store.at), &mut fuse);
    *store = flattened;
    Some(())
}
