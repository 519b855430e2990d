//! Folding: zeros, ones, signs, powers of two and uniform tables.

use super::Derivation;
use super::unroll::unroll_cell_sums;
use crate::ir::{Array, Graph, Node, Op};
use checker::certificate::Rule;
use checker::numbers::dyadic;
use rustc_hash::{FxHashMap, FxHashSet};

/// Scaling by these is exact, and far from overflow.
fn power_of_two(graph: &Graph, node: Node) -> Option<f64> {
    graph
        .value(node)
        .filter(|&value| dyadic(value).0.abs() == 1 && (1e-6..1e6).contains(&value.abs()))
}

fn folded(graph: &mut Graph, node: Node) -> Option<Node> {
    match graph[node] {
        Op::Neg(a) => Some(graph.neg(a)),
        Op::Add(a, b) => Some(graph.add(a, b)),
        Op::Mul(a, b) => Some(graph.mul(a, b)),
        Op::Div(a, b) => match power_of_two(graph, b) {
            Some(divisor) => {
                let reciprocal = graph.constant(1.0 / divisor);
                Some(graph.mul(a, reciprocal))
            }
            None if graph.value(a) == Some(0.0) => Some(a),
            None => {
                let (negated, a) = graph.unsigned(a);
                let quotient = graph.node(Op::Div(a, b));
                Some(graph.signed(negated, quotient))
            }
        },
        _ => None,
    }
}

/// `node` as a signed power of two times the rest.
fn scale_of(graph: &mut Graph, node: Node) -> (f64, Node) {
    let (negated, node) = graph.unsigned(node);
    let scaled = |scale: Node, rest: Node| Some((power_of_two(graph, scale)?, rest));
    let (scale, rest) = if let Op::Mul(a, b) = graph[node] {
        scaled(a, b).or(scaled(b, a))
    } else {
        None
    }
    .unwrap_or((1.0, node));
    (if negated { -scale } else { scale }, rest)
}

/// Moves powers of two outward, where they meet and cancel.
fn rescaled(graph: &mut Graph, node: Node) -> Option<Node> {
    let (Op::Add(a, b) | Op::Mul(a, b)) = graph[node] else {
        return folded(graph, node);
    };
    let ((x, a), (y, b)) = (scale_of(graph, a), scale_of(graph, b));
    let (scale, rest) = match graph[node] {
        Op::Mul(..) => match (power_of_two(graph, a), power_of_two(graph, b)) {
            (Some(z), _) => (x * y * z, b),
            (_, Some(z)) => (x * y * z, a),
            _ => (x * y, graph.mul(a, b)),
        },
        _ if a == b => (x + y, a),
        _ if x.abs() == y.abs() => {
            let (a, b) = (graph.signed(x < 0.0, a), graph.signed(y < 0.0, b));
            (x.abs(), graph.add(a, b))
        }
        _ => return None,
    };
    let scale = graph.constant(scale);
    Some(graph.mul(scale, rest))
}

/// Whether `node` is a weighted sum of inputs, such as an entry of a Jacobian. That is as finite as they are.
fn is_linear(graph: &Graph, node: Node, known: &mut FxHashMap<Node, bool>) -> bool {
    if let Some(&linear) = known.get(&node) {
        return linear;
    }
    let linear = match graph[node] {
        Op::Div(..) | Op::Apply(..) => false,
        Op::Mul(a, b) if !graph.is_constant(a) && !graph.is_constant(b) => false,
        ref op => op
            .operands()
            .all(|operand| is_linear(graph, operand, known)),
    };
    known.insert(node, linear);
    linear
}

/// Whether `node` is `2 * x - x` or the like.
fn cancels(graph: &mut Graph, node: Node) -> bool {
    let Op::Add(a, b) = graph[node] else {
        return false;
    };
    let ((x, a), (y, b)) = (scale_of(graph, a), scale_of(graph, b));
    a == b && x * y < 0.0
}

/// The nodes in which even an exact fold would show: by the sign of a zero, or by the precision of an operation.
pub(super) fn untouchable(graph: &Graph, kernel: &Derivation) -> FxHashSet<Node> {
    let (mut frozen, mut wide) = (graph.frozen(&kernel.roots()), FxHashMap::default());
    frozen.retain(|&node| graph.rule.keeps_signed_zeros || graph.is_wide(node, &mut wide));
    frozen
}

/// Applies `rule` wherever it loses no NaN that a call would see: `fmin(x, 0 * y)` is `x` if `y` has overflowed.
fn fold_by(
    graph: &mut Graph,
    kernel: &Derivation,
    operator: &str,
    spared: &FxHashSet<Node>,
    rule: impl Fn(&mut Graph, Node) -> Option<(Rule, Node)>,
) -> Derivation {
    let (delicate, mut linear) = (graph.delicate(&kernel.roots()), FxHashMap::default());
    kernel.bottom_up(graph, operator, |graph, old, node| {
        let (rule, result) = (!spared.contains(&old)).then(|| rule(graph, node))??;
        let vanishes = |graph: &mut Graph| graph.value(result) == Some(0.0) || cancels(graph, node);
        let loses_nan =
            delicate.contains(&old) && vanishes(graph) && !is_linear(graph, node, &mut linear);
        (!loses_nan).then_some((rule, result))
    })
}

/// Replaces table reads that have one value, and folds the zeros and ones. No bit changes.
pub fn fold_constants(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    let spared = untouchable(graph, kernel);
    let looked_up = kernel.bottom_up(graph, "table lookup", |graph, old, node| {
        let is_input =
            matches!(graph[node], Op::Load(Array::Table(table), _) if !graph.is_derived(table));
        let entries = (is_input && !spared.contains(&old)).then(|| graph.entries(node))??;
        let value = *entries.first()?;
        entries
            .iter()
            .all(|&entry| entry == value)
            .then(|| (Rule::Lookup, graph.constant(value)))
    });
    let spared = untouchable(graph, &looked_up);
    fold_by(
        graph,
        &looked_up,
        "constant folding",
        &spared,
        |graph, node| match graph[node] {
            Op::Sum(_, body) if graph.value(body) == Some(0.0) => {
                Some((Rule::Linearity { sums: vec![node] }, body))
            }
            _ => Some((Rule::Ring, folded(graph, node)?)),
        },
    )
}

/// The first passes of every mode: short sums written out, then zeros, ones and powers of two folded.
pub fn fold(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    let unrolled = unroll_cell_sums(graph, kernel);
    let folded = fold_constants(graph, &unrolled);
    let frozen = graph.frozen(&folded.roots());
    let rescaled = fold_by(graph, &folded, "scale folding", &frozen, |graph, node| {
        Some((Rule::Ring, rescaled(graph, node)?))
    });
    rescaled.if_cheaper_than(&folded, graph)
}
