//! Two perfectly nested loops as one. Kernels on tensor-product cells split each of their loops by direction.

use crate::ir::{Affine, Array, Graph, Index, Node, Op, Role, Store, Var};
use crate::settings::tuning::form::MOST_FUSED_ENTRIES;
use rustc_hash::FxHashMap;

pub struct Fusion {
    outer: Var,
    inner: Var,
    pub fused: Index,
    /// The extent of the inner loop.
    columns: i64,
}

impl Fusion {
    pub fn new(graph: &mut Graph, outer: Index, inner: Index, role: Role) -> Option<Fusion> {
        let extent = graph
            .extent(outer)
            .checked_mul(graph.extent(inner))
            .filter(|&extent| extent <= MOST_FUSED_ENTRIES)?;
        let columns = graph.extent(inner) as i64;
        Some(Fusion {
            outer: Var::Index(outer),
            inner: Var::Index(inner),
            fused: graph.index_for(role, extent)?,
            columns,
        })
    }

    /// Whether some arithmetic under `root` varies with just one of two indices, so that fusing would repeat it.
    pub fn separates(
        graph: &Graph,
        root: Node,
        [a, b]: [Index; 2],
        counts: impl Fn(Node) -> bool,
    ) -> bool {
        let is_apart = |node: Node| graph.free(node).has(a) != graph.free(node).has(b);
        graph
            .below(&[root])
            .into_iter()
            .any(|node| is_apart(node) && !matches!(graph[node], Op::Load(..)) && counts(node))
    }

    /// `at` in the fused index, if it steps evenly through both loops.
    pub fn subscript(&self, at: &Affine) -> Option<Affine> {
        let step = at.coefficient(self.inner);
        let rest = at.without(self.outer).without(self.inner);
        (at.coefficient(self.outer) == self.columns * step)
            .then(|| rest.plus(&Affine::var(Var::Index(self.fused)), step))
    }

    /// A read of a copy of the table, with one entry for each value of the fused index.
    fn spread(&self, graph: &mut Graph, table: u32, at: &Affine) -> Option<Op> {
        let fused = Var::Index(self.fused);
        let [outer, inner] = [self.outer, self.inner].map(|var| at.coefficient(var));
        let mut axes = at.without(self.outer).without(self.inner).terms().to_vec();
        axes.push((fused, outer.abs().max(inner.abs())));
        axes.sort_by_key(|axis| std::cmp::Reverse(axis.1.abs()));
        let mut offsets = vec![at.constant];
        let mut spread_at = Affine::default();
        for (var, by) in axes {
            let (least, count) = graph.range(var);
            let step = |value: i64| {
                if var == fused {
                    outer * (value / self.columns) + inner * (value % self.columns)
                } else {
                    by * value
                }
            };
            (offsets.len() * count <= MOST_FUSED_ENTRIES).then_some(())?;
            offsets = offsets
                .iter()
                .flat_map(|offset| {
                    (least..least + count as i64).map(move |value| offset + step(value))
                })
                .collect();
            spread_at = spread_at
                .scaled(count as i64)
                .plus(&Affine::var(var).shifted(-least), 1);
        }
        let values = offsets
            .into_iter()
            .map(|offset| graph.entry(table, offset))
            .collect();
        let name = graph.labels[table as usize].name.clone();
        Some(Op::Load(
            Array::Table(graph.source_table(&values, &name)),
            spread_at,
        ))
    }

    pub fn apply(&self, graph: &mut Graph, root: Node) -> Option<Node> {
        let varies = |graph: &Graph, node: Node| {
            graph
                .free(node)
                .iter()
                .any(|index| [self.outer, self.inner].contains(&Var::Index(index)))
        };
        let mut new = FxHashMap::<Node, Node>::default();
        for node in graph.reach(&[root], |node| {
            graph[node]
                .operands()
                .filter(|&operand| varies(graph, operand))
        }) {
            let op = match graph[node].clone() {
                Op::Load(array, at) => match (self.subscript(&at), array) {
                    (Some(at), _) => Op::Load(array, at),
                    (None, Array::Table(table)) => self.spread(graph, table, &at)?,
                    _ => return None,
                },
                Op::Sum(index, _) if index == self.fused => return None,
                op => op.map(|operand| new.get(&operand).copied().unwrap_or(operand)),
            };
            new.insert(node, graph.node(op));
        }
        Some(new[&root])
    }
}

/// For how many points in a row the tables that `index` subscripts stay the same. That tells a grid's directions apart.
fn run_of_points(graph: &Graph, root: Node, index: Index) -> Option<usize> {
    let run = |(array, at): (Array, &Affine)| {
        let (Array::Table(table), [a, b]) = (array, at.terms()) else {
            return None;
        };
        let (point, down, across) = match (*a, *b) {
            ((Var::Index(point), down), (own, across))
            | ((own, across), (Var::Index(point), down))
                if own == Var::Index(index) =>
            {
                (point, down, across)
            }
            _ => return None,
        };
        let row = |q: usize| {
            let entry = move |k| graph.entry(table, at.constant + down * q as i64 + across * k);
            (0..graph.extent(index) as i64).map(entry)
        };
        matches!(graph.role(point), Role::Inner(_)).then_some(())?;
        (1..graph.extent(point)).find(|&q| !row(q).eq(row(0)))
    };
    graph.loads(&[root]).filter_map(run).min()
}

/// The store with one loop for two that count the same basis function along different directions of a grid.
/// `loops` go from the slowest to the fastest.
pub fn fuse_directions(graph: &mut Graph, store: &Store, loops: &[(Index, i64)]) -> Option<Store> {
    let is_data = |node: Node| !graph.is_constant(node);
    let are_directions = |&[outer, inner]: &[Index; 2]| {
        let runs = [outer, inner].map(|index| run_of_points(graph, store.value, index));
        matches!(runs, [Some(slow), Some(fast)] if slow > fast && slow % fast == 0)
            && !Fusion::separates(graph, store.value, [outer, inner], is_data)
    };
    let mut pairs = loops.windows(2).map(|pair| [pair[0].0, pair[1].0]);
    let [outer, inner] = pairs.find(are_directions)?;
    let fusion = Fusion::new(graph, outer, inner, graph.role(outer))?;
    Some(Store {
        at: fusion.subscript(&store.at)?,
        value: fusion.apply(graph, store.value)?,
    })
}
