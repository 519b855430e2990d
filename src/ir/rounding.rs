//! The rounding rule: what a pass must leave alone so that the output gives the input's numbers.
//!
//! The checker enforces the result and knows nothing of this file. docs/algorithm.md gives the reasons.

use super::{Array, Function, Graph, Node, Op, Role, Scalar};
use checker::c::function::Edge;
use checker::c::function::Stem;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

/// A literal further from 1 than this is a guard, or in some other way no ordinary number.
const EXTREME: f64 = 1e30;

/// The most nodes that are looked at to tell that a root's argument cannot be negative.
const SIGN_SEARCH: u32 = 256;

/// How much freedom a plan takes. One that fails the checker's test gives way to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Care {
    #[default]
    Ordinary,
    /// Nothing is multiplied out, no product of data is regrouped, and no table is derived.
    Careful,
    /// The input's own operations, hoisted and in vectors.
    AsWritten,
}

impl Care {
    pub fn next(self) -> Option<Care> {
        match self {
            Care::Ordinary => Some(Care::Careful),
            Care::Careful => Some(Care::AsWritten),
            Care::AsWritten => None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct RoundingRule {
    pub scalar: Scalar,
    pub care: Care,
    /// Whether some call tells −0 from +0, so that even `x + 0` must stay in the argument of an edge.
    pub keeps_signed_zeros: bool,
}

impl RoundingRule {
    pub fn is_ordinary(self) -> bool {
        self.care == Care::Ordinary
    }

    /// Whether the output may form only the products of data that the input does. A float has no range to spare.
    pub fn keeps_products(self) -> bool {
        self.scalar == Scalar::Single || !self.is_ordinary()
    }

    pub fn tells_zeros_apart(self, a: &[f64], b: &[f64]) -> bool {
        self.keeps_signed_zeros && a.iter().zip(b).any(|(a, b)| a.to_bits() != b.to_bits())
    }
}

/// How far from 1 a factor may lie for ordinary data. A new product of factors may add up to less than `EXTREME`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Ordinary = 0,
    /// The reciprocal of an input, or an exponential.
    Wide = 1,
    Extreme = 2,
}

impl Graph {
    /// The arguments of `node` that are on an edge.
    pub fn edge_arguments(&self, node: Node) -> &[Node] {
        let Op::Apply(function, arguments) = &self[node] else {
            return &[];
        };
        let exponent = arguments.get(1).and_then(|&own| self.literal(own));
        if function.exponent(exponent).is_some()
            && let Some(power) = self.power_if_never_negative(arguments[0], &mut { SIGN_SEARCH })
            && function.is_gentle_root(exponent, power)
        {
            return &[];
        }
        &arguments[function.edge_arguments(exponent)]
    }

    /// If `node` keeps its sign however it is rounded, the least power of a cancelling sum that it goes as near zero.
    /// That is 2 for a sum of squares. It looks at `budget` nodes, and may not find more than the checker does.
    fn power_if_never_negative(&self, node: Node, budget: &mut u32) -> Option<f32> {
        *budget = budget.checked_sub(1)?;
        let mut power = |operand: Node| self.power_if_never_negative(operand, budget);
        match &self[node] {
            &Op::Const(value) => (f64::from(value) >= 0.0).then_some(f32::INFINITY),
            Op::Mul(a, b) if a == b => Some(2.0),
            &(Op::Add(a, b) | Op::Mul(a, b) | Op::Div(a, b)) => Some(power(a)?.min(power(b)?)),
            Op::Apply(function, arguments) if function.stem() == Stem::Pow => {
                let exponent = self.value(arguments[1])?;
                let keeps_sign = exponent % 2.0 == 0.0 || exponent.fract() != 0.0;
                keeps_sign.then_some((exponent as f32).max(1.0))
            }
            Op::Apply(function, _) => match function.stem() {
                Stem::Exp => Some(f32::INFINITY),
                Stem::Sqrt | Stem::Fabs => Some(1.0),
                _ => None,
            },
            _ => None,
        }
    }

    /// The value of a literal, in either precision.
    fn literal(&self, node: Node) -> Option<f64> {
        match &self[node] {
            Op::Apply(Function::TO_DOUBLE, arguments) => self
                .value(arguments[0])
                .filter(|value| value.fract() != 0.0),
            _ => self.value(node),
        }
    }

    /// The nodes that must keep the input's very bits: all that leads to an edge.
    pub fn frozen(&self, roots: &[Node]) -> FxHashSet<Node> {
        let nodes = self.below(roots);
        if self.rule.care == Care::AsWritten {
            return nodes.into_iter().collect();
        }
        let mut on_edges = self.poles_like_edges(&nodes);
        on_edges.extend(self.magnified_sums(&nodes));
        on_edges.extend(nodes.iter().flat_map(|&node| self.edge_arguments(node)));
        self.below(&on_edges).into_iter().collect()
    }

    /// The nodes whose calls must be the C library's own: the frozen ones, but for the powers in a guarded divisor
    /// such as `pow(x, 1.5) + pow(y, 2.5) + 1e-20`. Nothing cancels there, so their last bits do not matter.
    pub fn exactly_called(&self, roots: &[Node]) -> FxHashSet<Node> {
        let nodes = self.below(roots);
        if self.rule.care == Care::AsWritten {
            return nodes.into_iter().collect();
        }
        let is_never_negative = |&(negated, term): &(bool, Node)| {
            !negated && self.power_if_never_negative(term, &mut 1).is_some()
        };
        let in_calls: FxHashSet<Node> = (nodes.iter())
            .filter(|&&node| matches!(self[node], Op::Apply(..)))
            .filter_map(|&node| self.pole_argument(node))
            .collect();
        let mut tops = self.tamed_poles(&nodes);
        tops.extend(self.magnified_sums(&nodes));
        tops.extend(nodes.iter().flat_map(|&node| self.edge_arguments(node)));
        for argument in self.guarded_poles(&nodes) {
            let terms = self.addends(argument, |_| true);
            if terms.iter().all(is_never_negative) && !in_calls.contains(&argument) {
                tops.extend(terms.iter().flat_map(|&(_, term)| self[term].operands()));
            } else {
                tops.push(argument);
            }
        }
        self.below(&tops).into_iter().collect()
    }

    /// The divisors and the like among `nodes` that must keep their bits, as the argument of an edge does.
    pub fn poles_like_edges(&self, nodes: &[Node]) -> Vec<Node> {
        [self.guarded_poles(nodes), self.tamed_poles(nodes)].concat()
    }

    /// The sums that multiply the reciprocal of a guarded divisor, as in `(f(x) - f(c)) / (x - c + 1e-20)`. Where
    /// the divisor is all guard they are exactly zero, and any rounding in them would be magnified beyond use.
    fn magnified_sums(&self, nodes: &[Node]) -> Vec<Node> {
        let guarded = FxHashSet::from_iter(self.guarded_poles(nodes));
        let (mut huge, mut cofactors) = (FxHashSet::default(), Vec::new());
        for &node in nodes.iter().filter(|_| !guarded.is_empty()) {
            let is_at_guard = self
                .pole_argument(node)
                .is_some_and(|own| guarded.contains(&own));
            match self[node] {
                Op::Div(dividend, _) if is_at_guard => cofactors.push(dividend),
                Op::Apply(function, _) if is_at_guard && function.stem() == Stem::Pow => {}
                Op::Neg(a) | Op::Div(a, _) if huge.contains(&a) => {}
                Op::Mul(a, b) | Op::Mul(b, a) if huge.contains(&a) => cofactors.push(b),
                _ => continue,
            }
            huge.insert(node);
        }
        let is_scalar_sum = |&node: &Node| {
            let is_side = |index| matches!(self.role(index), Role::Output(_));
            matches!(self[node], Op::Add(..)) && !self.free(node).iter().any(is_side)
        };
        let factors = cofactors
            .into_iter()
            .flat_map(|node| self.factors(node, |_| true).1);
        factors.filter(is_scalar_sum).collect()
    }

    /// All that leads to a call or a divisor.
    pub fn inside_calls(&self, roots: &[Node]) -> FxHashSet<Node> {
        self.below(&self.opaque_operands(roots))
            .into_iter()
            .collect()
    }

    /// All that leads to any operand of an edge. The checker knows an edge by its exact result, so no table here moves.
    pub fn beside_edges(&self, roots: &[Node]) -> FxHashSet<Node> {
        let is_edge =
            |&node: &Node| !self.edge_arguments(node).is_empty() || self.tames_a_pole(node);
        let edges: Vec<Node> = self.below(roots).into_iter().filter(is_edge).collect();
        self.below(&edges).into_iter().collect()
    }

    fn tames_a_pole(&self, node: Node) -> bool {
        matches!(self[node], Op::Apply(function, _) if function.saturates())
            && !self.tamed_poles(&[node]).is_empty()
    }

    /// The operand at whose zero `node` is infinite.
    pub fn pole_argument(&self, node: Node) -> Option<Node> {
        match &self[node] {
            &Op::Div(_, divisor) => Some(divisor),
            Op::Apply(function, arguments) => {
                let exponent = arguments
                    .get(1)
                    .and_then(|&exponent| self.literal(exponent));
                function.has_pole(exponent).then(|| arguments[0])
            }
            _ => None,
        }
    }

    /// The divisors and the like under a call that levels off, as in `exp(-1 / x)`. The result jumps at their zeros.
    fn tamed_poles(&self, nodes: &[Node]) -> Vec<Node> {
        let saturates =
            |node: &Node| matches!(self[*node], Op::Apply(function, _) if function.saturates());
        let calls: Vec<Node> = nodes.iter().copied().filter(saturates).collect();
        let under_calls = self.below(&calls).into_iter();
        under_calls
            .filter_map(|node| self.pole_argument(node))
            .collect()
    }

    /// The divisors and the like that hold a guard, as in `1 / (x + 1e-20)`. Real states then sit where `x` is zero.
    fn guarded_poles(&self, nodes: &[Node]) -> Vec<Node> {
        let at_pole = |&node: &Node| self.pole_argument(node);
        let arguments: Vec<Node> = nodes.iter().filter_map(at_pole).collect();
        let (mut nonlinear, mut guarded) = (FxHashSet::default(), FxHashSet::default());
        for node in self.below(&arguments) {
            let holds =
                |set: &FxHashSet<Node>| self[node].operands().any(|operand| set.contains(&operand));
            let is_product = matches!(self[node], Op::Mul(a, b) | Op::Div(a, b) if !self.is_constant(a) && !self.is_constant(b));
            if is_product || holds(&nonlinear) {
                nonlinear.insert(node);
            }
            if holds(&guarded) || self.adds_guard(node, nonlinear.contains(&node)) {
                guarded.insert(node);
            }
        }
        arguments
            .into_iter()
            .filter(|argument| guarded.contains(argument))
            .collect()
    }

    /// A run-time constant may be a guard too. That matters where products cancel, since fusing them leaves a rest.
    fn adds_guard(&self, node: Node, has_products: bool) -> bool {
        let is_guard = |operand: Node| {
            self.is_tiny(operand) || has_products && self.is_run_time_constant(operand)
        };
        let adds = match self[node] {
            Op::Apply(function, _) => function.can_apply_guard(),
            ref op => matches!(op, Op::Add(..)),
        };
        adds && self[node].operands().any(is_guard)
    }

    /// Whether `term` is a guard, a multiple of one, or a table that holds one.
    fn is_tiny(&self, term: Node) -> bool {
        let (_, factors) = self.factors(term, |_| true);
        let literals = factors.iter().filter_map(|&factor| self.literal(factor));
        literals.clone().any(Edge::is_guard)
            || Edge::is_guard(literals.product())
            || self.entries(term).into_iter().flatten().any(Edge::is_guard)
    }

    /// Whether `term` has one value in a call that is not known here, as `eps`, `eps * eps` and `pow(eps, 2)` do.
    fn is_run_time_constant(&self, term: Node) -> bool {
        let is_literal = |node: Node| self.literal(node).is_some();
        let is_plain =
            |node: Node| is_literal(node) || matches!(self[node], Op::Load(Array::Argument(_), _));
        let is_power = |node: Node| {
            matches!(&self[node], Op::Apply(function, arguments)
                if function.stem() == Stem::Pow && arguments.iter().copied().all(is_plain))
        };
        let (_, factors) = self.factors(term, |_| true);
        self.free(term).is_empty()
            && factors.iter().all(|&own| is_plain(own) || is_power(own))
            && !factors.into_iter().all(is_literal)
    }

    /// The calls with all that leads to them. These may be fused, but are not regrouped: `fmin` or a select can make
    /// a number of an infinity, and not of the NaN that regrouping turns it into.
    pub fn delicate(&self, roots: &[Node]) -> FxHashSet<Node> {
        let is_delicate = |node: &Node| match self[*node] {
            Op::Apply(function, _) => function.stem() != Stem::Fabs,
            _ => self.rule.care == Care::AsWritten,
        };
        let nodes = self.below(roots);
        let mut tops = self.guarded_poles(&nodes);
        tops.extend(self.magnified_sums(&nodes));
        tops.extend(nodes.into_iter().filter(is_delicate));
        self.below(&tops).into_iter().collect()
    }

    /// Whether `node` adds two inputs, or subtracts one field from another. The input forms such a sum exactly
    /// where it cancels, so it is formed first and never opened.
    pub fn is_raw_sum(&self, node: Node) -> bool {
        let Op::Add(a, b) = self[node] else {
            return false;
        };
        let unsigned = |node: Node| {
            if let Op::Neg(inner) = self[node] {
                inner
            } else {
                node
            }
        };
        let is_input = |node: Node| {
            matches!(
                self[self.unscaled(unsigned(node))],
                Op::Load(Array::Argument(_), _)
            )
        };
        let is_stored = |node: Node| {
            is_input(node) || matches!(self[unsigned(node)], Op::Load(..) | Op::Const(_))
        };
        let is_field = |node: Node| is_input(node) || self.is_interpolation(node);
        let subtracts = |a: Node, b: Node| {
            matches!(self[b], Op::Neg(b) if is_field(b) && (is_field(a) || self.value(a).is_some()))
                || is_field(a) && self.value(b).is_some_and(|value| value < 0.0)
        };
        [(a, b), (b, a)]
            .into_iter()
            .any(|(a, b)| is_input(a) && is_stored(b) || subtracts(a, b))
    }

    /// `node` without a factor that is a power of two.
    fn unscaled(&self, node: Node) -> Node {
        let is_power = |node: Node| {
            self.value(node)
                .is_some_and(|value| checker::numbers::dyadic(value).0.abs() == 1)
        };
        match self[node] {
            Op::Mul(scale, rest) | Op::Mul(rest, scale) if is_power(scale) => rest,
            _ => node,
        }
    }

    /// Whether the input's `factors` may be multiplied in another order without leaving the range.
    pub fn may_regroup(&self, factors: &[Node], known: &mut Reaches) -> bool {
        let data = factors
            .iter()
            .filter(|&&factor| !self.is_constant(factor))
            .count();
        let reach: u32 = factors
            .iter()
            .map(|&factor| self.reach_of(factor, known) as u32)
            .sum();
        reach < Reach::Extreme as u32 && (data < 3 || !self.rule.keeps_products())
    }

    fn reach_of(&self, node: Node, known: &mut Reaches) -> Reach {
        if let Some(&reach) = known.0.get(&node) {
            return reach;
        }
        let is_raw = |(_, term): (bool, Node)| {
            matches!(self[term], Op::Load(Array::Argument(_), _) | Op::Apply(..))
        };
        let own = match self[node] {
            Op::Const(value) if is_extreme(value.into()) => Reach::Extreme,
            Op::Div(_, divisor)
                if self.addends(divisor, |_| true).into_iter().any(is_raw)
                    && !self.is_raw_difference(divisor) =>
            {
                Reach::Wide
            }
            Op::Apply(function, _)
                if matches!(
                    function.stem(),
                    Stem::Exp | Stem::Exp2 | Stem::Pow | Stem::Sinh | Stem::Cosh | Stem::Tgamma
                ) =>
            {
                Reach::Wide
            }
            _ => Reach::Ordinary,
        };
        let reach = self[node]
            .operands()
            .map(|operand| self.reach_of(operand, known))
            .fold(own, Reach::max);
        known.0.insert(node, reach);
        reach
    }

    fn is_raw_difference(&self, node: Node) -> bool {
        let is_negated = |node: Node| matches!(self[node], Op::Neg(_));
        matches!(self[node], Op::Add(a, b) if is_negated(a) != is_negated(b))
            && self.is_raw_sum(node)
    }

    /// Whether `1 / divisor` is finite wherever a quotient by it is. A field that decays passes through the subnormal
    /// numbers, where it is not. A determinant, a root, or a sum with an ordinary literal does not come near them.
    pub fn has_safe_reciprocal(&self, divisor: Node) -> bool {
        let terms = self.addends(divisor, |_| true);
        let is_ordinary = |&(_, term): &(bool, Node)| {
            self.value(term)
                .is_some_and(|value| value != 0.0 && !is_extreme(value))
        };
        let is_determinant = terms.iter().all(|&(_, term)| matches!(self[term], Op::Mul(a, b) if !self.is_constant(a) && !self.is_constant(b)))
            && terms.iter().any(|&(negated, _)| negated != terms[0].0);
        let is_root =
            matches!(self[divisor], Op::Apply(function, _) if function.stem() == Stem::Sqrt);
        let has_range = self.rule.scalar == Scalar::Double;
        self.rule.is_ordinary()
            && (is_determinant && has_range || is_root || terms.iter().any(is_ordinary))
    }

    /// Whether C computes `node` in double precision, in a kernel of floats. It then cannot be kept in a variable.
    pub fn is_wide(&self, node: Node, known: &mut FxHashMap<Node, bool>) -> bool {
        if self.rule.scalar == Scalar::Double {
            return false;
        } else if let Some(&wide) = known.get(&node) {
            return wide;
        }
        let wide = match &self[node] {
            Op::Apply(Function::SELECT, arguments) => {
                arguments[1..].iter().any(|&arm| self.is_wide(arm, known))
            }
            Op::Apply(function, _) => {
                *function == Function::TO_DOUBLE || function.is_call() && !function.is_single()
            }
            Op::Sum(..) => false,
            op => op.operands().any(|operand| self.is_wide(operand, known)),
        };
        known.insert(node, wide);
        wide
    }
}

fn is_extreme(value: f64) -> bool {
    value != 0.0 && !(1.0 / EXTREME..EXTREME).contains(&value.abs())
}

/// What `Graph::may_regroup` has found so far.
#[derive(Default)]
pub struct Reaches(FxHashMap<Node, Reach>);
