//! Step 6 of sharing elimination: equality saturation on small regions of scalar code.
//!
//! No rule distributes, so nothing is expanded. The checker proves each result; egg is not trusted.

use super::Derivation;
use crate::ir::rounding::Reaches;
use crate::ir::{Graph, Node, Op};
use crate::settings::tuning::saturation::{ITERATIONS, MOST_LEAVES, NODES, SHAPES};
use checker::certificate::Rule;
use egg::{
    CostFunction, Extractor, Id, Language, RecExpr, Rewrite, Runner, SimpleScheduler,
    define_language, rewrite,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::LazyLock;
use std::time::Duration;

define_language! {
    enum Ring {
        "+" = Add([Id; 2]),
        "*" = Mul([Id; 2]),
        "-" = Neg(Id),
        Leaf(usize),
    }
}

static RULES: LazyLock<Vec<Rewrite<Ring, ()>>> = LazyLock::new(|| {
    vec![
        rewrite!("factor"; "(+ (* ?a ?b) (* ?a ?c))" => "(* ?a (+ ?b ?c))"),
        rewrite!("factor a difference"; "(+ (* ?a ?b) (- (* ?a ?c)))" => "(* ?a (+ ?b (- ?c)))"),
        rewrite!("commute +"; "(+ ?a ?b)" => "(+ ?b ?a)"),
        rewrite!("commute *"; "(* ?a ?b)" => "(* ?b ?a)"),
        rewrite!("associate *"; "(* ?a (* ?b ?c))" => "(* (* ?a ?b) ?c)"),
        rewrite!("associate +"; "(+ ?a (+ ?b ?c))" => "(+ (+ ?a ?b) ?c)"),
    ]
});

/// The set of operations that an expression needs, so that shared work counts once.
struct SharedWork;

impl CostFunction<Ring> for SharedWork {
    type Cost = (usize, BTreeSet<Ring>);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, node: &Ring, mut costs: C) -> Self::Cost {
        let mut work: BTreeSet<Ring> = node
            .children()
            .iter()
            .flat_map(|&child| costs(child).1)
            .collect();
        work.extend(matches!(node, Ring::Add(_) | Ring::Mul(_)).then(|| node.clone()));
        (work.len(), work)
    }
}

#[derive(Default)]
pub struct Simplifier {
    /// For each shape, a cheaper one if any was found.
    shapes: FxHashMap<RecExpr<Ring>, Option<RecExpr<Ring>>>,
    reaches: Reaches,
}

struct Region {
    shape: RecExpr<Ring>,
    leaves: Vec<Node>,
    /// Each leaf, as often as it is read.
    reads: Vec<Node>,
}

impl Region {
    fn read(&mut self, graph: &Graph, node: Node, opens: &impl Fn(Node) -> bool) -> Option<Id> {
        let ring = match graph[node] {
            _ if self.reads.len() >= MOST_LEAVES
                || graph.depth(node) > 0 && self.shape.len() > 4 * MOST_LEAVES =>
            {
                return None;
            }
            Op::Neg(a) => Ring::Neg(self.read(graph, a, opens)?),
            Op::Add(a, b) if opens(node) => {
                Ring::Add([self.read(graph, a, opens)?, self.read(graph, b, opens)?])
            }
            Op::Mul(a, b) if opens(node) => {
                Ring::Mul([self.read(graph, a, opens)?, self.read(graph, b, opens)?])
            }
            _ => {
                self.reads.push(node);
                self.leaves
                    .extend((!self.leaves.contains(&node)).then_some(node));
                Ring::Leaf(self.leaves.iter().position(|&leaf| leaf == node)?)
            }
        };
        Some(self.shape.add(ring))
    }
}

fn saturate(shape: &RecExpr<Ring>) -> Option<RecExpr<Ring>> {
    let runner = Runner::<Ring, ()>::default()
        .with_scheduler(SimpleScheduler)
        .with_time_limit(Duration::MAX);
    let runner = runner
        .with_node_limit(NODES)
        .with_iter_limit(ITERATIONS)
        .with_expr(shape);
    let before = runner
        .egraph
        .classes()
        .filter(|class| matches!(class.nodes[0], Ring::Add(_) | Ring::Mul(_)))
        .count();
    let runner = runner.run(RULES.iter());
    let ((after, _), best) = Extractor::new(&runner.egraph, SharedWork).find_best(runner.roots[0]);
    (after < before).then_some(best)
}

impl Simplifier {
    /// A cheaper form of the region at `root`: the nodes that `is_private` allows and that vary as it does.
    pub fn region(
        &mut self,
        graph: &mut Graph,
        root: Node,
        is_private: impl Fn(Node) -> bool,
    ) -> Option<Node> {
        let is_like_root =
            |node: Node| graph.free(node) == graph.free(root) && !graph.stays_whole(node);
        let opens = |node: Node| is_like_root(node) && (node == root || is_private(node));
        let mut region = Region {
            shape: RecExpr::default(),
            leaves: Vec::new(),
            reads: Vec::new(),
        };
        matches!(graph[root], Op::Add(..)).then(|| region.read(graph, root, &opens))??;
        if region.reads.len() == region.leaves.len()
            || !graph.may_regroup(&region.reads, &mut self.reaches)
            || self.shapes.len() >= SHAPES && !self.shapes.contains_key(&region.shape)
        {
            return None;
        }
        let best = self
            .shapes
            .entry(region.shape)
            .or_insert_with_key(saturate)
            .as_ref()?;
        let mut built = Vec::<Node>::new();
        for ring in best.iter() {
            let of = |id: Id| built[usize::from(id)];
            built.push(match *ring {
                Ring::Add([a, b]) => graph.add(of(a), of(b)),
                Ring::Mul([a, b]) => graph.mul(of(a), of(b)),
                Ring::Neg(a) => graph.neg(of(a)),
                Ring::Leaf(at) => region.leaves[at],
            });
        }
        built.pop()
    }
}

/// Simplifies the code that depends on no test or trial function.
pub fn simplify(graph: &mut Graph, kernel: &Derivation, simplifier: &mut Simplifier) -> Derivation {
    let (uses, delicate) = (graph.uses(&kernel.roots()), graph.delicate(&kernel.roots()));
    let (loops, mut shared) = (kernel.loops(graph), FxHashSet::default());
    let simplified = kernel.bottom_up(graph, "equality saturation", |graph, old, node| {
        let is_scalar =
            !delicate.contains(&old) && !loops.iter().any(|&index| graph.free(node).has(index));
        let result = is_scalar
            .then(|| simplifier.region(graph, node, |inner| !shared.contains(&inner)))
            .flatten();
        shared.extend((uses[&old] > 1).then(|| graph.unsigned(result.unwrap_or(node)).1));
        Some((Rule::Ring, result?))
    });
    simplified.if_cheaper_than(kernel, graph)
}
