//! Gathers and scatters, which the graph writes as sums, become copies.

use super::lowered::{Local, Lowered, Scatter};
use crate::ir::selection::Selection;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Graph, Node, Role, Store, Var};
use crate::lift::fuse::Fusion;
use std::collections::BTreeMap;

impl Lowered {
    pub(super) fn lower_selections(&mut self, graph: &mut Graph) {
        self.rebuild(graph, |lowered, graph, _, node| {
            lowered.gather(graph, node).unwrap_or(node)
        });
        let mut scalars = BTreeMap::<Affine, Vec<Node>>::new();
        for store in std::mem::take(&mut self.stores) {
            let addends = graph.addends(store.value, |node| !graph.free(node).is_empty());
            let count = addends.len();
            let mut rest = Vec::new();
            for (negated, addend) in addends {
                if negated
                    || self
                        .scatter(graph, &store.at, addend, &mut scalars)
                        .is_none()
                {
                    rest.push((negated, addend));
                }
            }
            if rest.len() == count {
                self.stores.push(store);
            } else if !rest.is_empty() {
                let rest: Vec<Node> = rest
                    .into_iter()
                    .map(|(negated, addend)| graph.signed(negated, addend))
                    .collect();
                self.stores.push(Store {
                    value: graph.total(rest),
                    ..store
                });
            }
        }
        for (at, values) in scalars {
            self.stores.push(Store {
                at,
                value: graph.total(values),
            });
        }
    }

    fn gather(&mut self, graph: &mut Graph, node: Node) -> Option<Node> {
        let (selection, source) = Selection::under_sums(graph, node)?;
        (!graph.free(node).has(selection.member)).then_some(())?;
        let mut cells = vec![Vec::new(); selection.cells(graph)];
        for (member, pick) in selection.picked() {
            let entry =
                Substitution::new(vec![(selection.member, Affine::constant(member as i64))])
                    .apply(graph, source);
            let position = selection.position(graph, pick);
            cells[position].push(graph.signed(pick.is_negated, entry));
        }
        let entries = cells
            .into_iter()
            .map(|members| graph.total(members))
            .collect();
        let at = selection
            .classes
            .iter()
            .fold(Affine::default(), |at, &class| {
                at.scaled(graph.extent(class) as i64)
                    .plus(&Affine::var(Var::Index(class)), 1)
            });
        Some(self.read(graph, Local::Scalars(entries), at))
    }

    /// A vector's entries are added to `scalars`, by their places.
    fn scatter(
        &mut self,
        graph: &mut Graph,
        at: &Affine,
        node: Node,
        scalars: &mut BTreeMap<Affine, Vec<Node>>,
    ) -> Option<()> {
        let (test, inner) = Selection::under_sums(graph, node)?;
        if let Some((trial, tensor)) = Selection::under_sums(graph, inner) {
            let scatter = Scatter::new(graph, at, [test, trial], tensor)?;
            self.scatters.push(scatter);
            return Some(());
        }
        for (member, pick) in test.picked() {
            let values = pick
                .cell
                .iter()
                .map(|&class| Affine::constant(class as i64));
            let position = test.classes.iter().copied().zip(values).collect();
            let entry = self.read(graph, Local::Entry(inner, position), Affine::default());
            let place = Substitution::new(vec![(test.member, Affine::constant(member as i64))])
                .subscript(at);
            scalars
                .entry(place)
                .or_default()
                .push(graph.signed(pick.is_negated, entry));
        }
        Some(())
    }
}

impl Scatter {
    /// One index for each pair of classes makes rows long enough to fill vectors.
    fn new(
        graph: &mut Graph,
        at: &Affine,
        sides: [Selection; 2],
        mut value: Node,
    ) -> Option<Scatter> {
        let mut pairs = Vec::new();
        for ((&test, &trial), direction) in sides[0].classes.iter().zip(&sides[1].classes).zip(0..)
        {
            let role = if direction == 0 {
                Role::Slab
            } else {
                Role::Pair(direction)
            };
            let fusion = Fusion::new(graph, test, trial, role)?;
            value = fusion.apply(graph, value)?;
            pairs.push((fusion.fused, [test, trial].map(|class| graph.extent(class))));
        }
        let [test, trial] = sides.each_ref().map(|side| Var::Index(side.member));
        let offsets = |side: &Selection| {
            let stride = at.coefficient(Var::Index(side.member));
            let members = side.permutation(graph)?.into_iter();
            Some(members.map(|member| stride * member as i64).collect())
        };
        Some(Scatter {
            at: at.without(test).without(trial),
            value,
            offsets: [offsets(&sides[0])?, offsets(&sides[1])?],
            pairs,
        })
    }
}
