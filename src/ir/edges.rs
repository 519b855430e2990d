//! Which nodes lead to an edge. `checker::numbers::facts` says what an edge is; this file only follows operands.

use super::rounding::Care;
use super::{Array, Function, Graph, Node, Op, Role, Scalar};
use checker::c::function::Stem;
use checker::numbers::facts::{Facts, Need, Zero};
use rustc_hash::{FxHashMap, FxHashSet};

impl Graph {
    fn need(&self, node: Node) -> Need {
        match &self[node] {
            Op::Div(..) => Need::Pole,
            Op::Apply(function, arguments) => {
                let facts: Vec<Facts> = arguments.iter().map(|&own| self.facts(own)).collect();
                Facts::need(*function, &facts)
            }
            _ => Need::Nothing,
        }
    }

    /// The operand at whose zero `node` is infinite.
    pub fn pole_argument(&self, node: Node) -> Option<Node> {
        match &self[node] {
            &Op::Div(_, divisor) => Some(divisor),
            Op::Apply(_, arguments) if self.need(node) == Need::Pole => Some(arguments[0]),
            _ => None,
        }
    }

    /// The operands that `node` needs with the input's very bits.
    pub fn edge_operands(&self, node: Node) -> Vec<Node> {
        match self.need(node) {
            Need::Bits(count) => self[node].operands().take(count).collect(),
            Need::Pole => {
                let argument = self.pole_argument(node);
                Vec::from_iter(argument.filter(|&own| self.facts(own).is_edge_at_pole()))
            }
            Need::Nothing | Need::Sign | Need::PolesBehind => Vec::new(),
        }
    }

    pub fn has_guarded_pole(&self, node: Node) -> bool {
        let argument = self.pole_argument(node);
        argument.is_some_and(|own| self.facts(own).zero == Zero::Guarded)
    }

    /// The dividend of `node`, if it can cancel and the divisor is guarded.
    fn magnified_dividend(&self, node: Node) -> Option<Node> {
        match self[node] {
            Op::Div(a, _) if self.has_guarded_pole(node) && self.facts(a).cancels() => Some(a),
            _ => None,
        }
    }

    /// Whether `node` must take its operands as the input has them. `wide` is for [`Graph::is_wide`].
    pub fn is_relied_on(&self, node: Node, wide: &mut FxHashMap<Node, bool>) -> bool {
        self.magnified_dividend(node).is_some() || self.is_rounding_meant(node, wide)
    }

    /// Whether the kernel relies on how `node` itself is rounded.
    fn is_rounding_meant(&self, node: Node, wide: &mut FxHashMap<Node, bool>) -> bool {
        match self[node] {
            Op::Add(..) | Op::Sum(..) if self.known(node).holds_remainder => true,
            Op::Neg(_) => false,
            Op::Apply(function, _) if function.is_conversion() => false,
            _ if self.rule.scalar == Scalar::Double => false,
            ref op => (op.operands()).any(|operand| self.needs_double(node, operand, wide)),
        }
    }

    /// Whether it matters that `node` takes `operand` as a double, in a kernel of floats. FFCx writes `0.3 * x` and
    /// narrows it at once, which is mere rounding. A double that is computed, or that may cancel, is meant.
    fn needs_double(&self, node: Node, operand: Node, wide: &mut FxHashMap<Node, bool>) -> bool {
        match (&self[operand], self.facts(operand).as_literal()) {
            _ if !self.is_wide(operand, wide) => false,
            (_, Some(literal)) => {
                let is_exact = Scalar::Single.round(literal) == literal;
                let may_cancel =
                    matches!(self[node], Op::Add(..)) && !self.facts(node).is_never_negative();
                !is_exact && (may_cancel || !(literal as f32).is_normal())
            }
            (&Op::Neg(inner), _) => self.needs_double(node, inner, wide),
            (op, _) => !matches!(op, Op::Apply(Function::TO_DOUBLE, _)),
        }
    }

    /// The tops of all that must keep its bits among `nodes`, but for the arguments of poles that are edges.
    fn exact_tops(&self, nodes: &[Node]) -> Vec<Node> {
        let mut wide = FxHashMap::default();
        let mut tops = self.tamed_poles(nodes);
        tops.extend(self.magnified_sums(nodes));
        tops.extend(self.smoothed_steps(nodes));
        tops.extend(self.limited_ratios(nodes));
        for &node in nodes {
            tops.extend(self.magnified_dividend(node));
            if self.is_rounding_meant(node, &mut wide) {
                tops.push(node);
            } else if !matches!(self[node], Op::Div(..)) {
                tops.extend(self.edge_operands(node));
            }
        }
        tops
    }

    /// The divisors among `nodes` that are edges.
    fn edge_divisors<'a>(&'a self, nodes: &'a [Node]) -> impl Iterator<Item = Node> + 'a {
        let quotients = nodes
            .iter()
            .filter(|&&own| matches!(self[own], Op::Div(..)));
        quotients.flat_map(|&quotient| self.edge_operands(quotient))
    }

    /// The nodes that must keep the input's very bits: all that leads to an edge.
    pub fn frozen(&self, roots: &[Node]) -> FxHashSet<Node> {
        let nodes = self.below(roots);
        if self.rule.care == Care::AsWritten {
            return nodes.into_iter().collect();
        }
        let mut tops = self.exact_tops(&nodes);
        tops.extend(self.edge_divisors(&nodes));
        tops.extend(
            nodes
                .iter()
                .filter(|&&own| self.magnified_dividend(own).is_some()),
        );
        self.below(&tops).into_iter().collect()
    }

    /// The nodes whose calls must be the C library's own: the frozen ones, but for the powers in a divisor such as
    /// `pow(x, 1.5) + pow(y, 2.5) + 1e-20`. Nothing cancels there, so their last bits do not matter.
    pub fn exactly_called(&self, roots: &[Node]) -> FxHashSet<Node> {
        let nodes = self.below(roots);
        if self.rule.care == Care::AsWritten {
            return nodes.into_iter().collect();
        }
        let is_never_negative =
            |&(negated, term): &(bool, Node)| !negated && self.facts(term).is_never_negative();
        let mut tops = self.exact_tops(&nodes);
        for divisor in self.edge_divisors(&nodes) {
            let terms = self.addends(divisor, |_| true);
            if terms.iter().all(is_never_negative) {
                tops.extend(terms.iter().flat_map(|&(_, term)| self[term].operands()));
            } else {
                tops.push(divisor);
            }
        }
        self.below(&tops).into_iter().collect()
    }

    /// The frozen nodes, and the calls with all that leads to them. The latter may be fused, but are not regrouped:
    /// `fmin` or a select can make a number of an infinity, and not of the NaN that regrouping turns it into.
    pub fn delicate(&self, roots: &[Node]) -> FxHashSet<Node> {
        let is_call = |node: &Node| matches!(self[*node], Op::Apply(function, _) if function.stem() != Stem::Fabs);
        let calls: Vec<Node> = self.below(roots).into_iter().filter(is_call).collect();
        let mut delicate = self.frozen(roots);
        delicate.extend(self.below(&calls));
        delicate
    }

    /// All that multiplies the reciprocal of a guarded divisor, or what can be as large: `mu + tau / (fabs(p) + 1e-20)`.
    fn cofactors_of_guards(&self, nodes: &[Node]) -> Vec<Node> {
        let mut huge = FxHashSet::default();
        let mut cofactors = Vec::new();
        for &node in nodes {
            let takes_huge = || self[node].operands().any(|own| huge.contains(&own));
            let is_huge = match self[node] {
                Op::Div(dividend, _) if self.has_guarded_pole(node) => {
                    cofactors.push(dividend);
                    true
                }
                Op::Div(dividend, _) => huge.contains(&dividend),
                Op::Mul(a, b) => {
                    cofactors.extend(huge.contains(&a).then_some(b));
                    cofactors.extend(huge.contains(&b).then_some(a));
                    takes_huge()
                }
                Op::Apply(function, _) => match function.stem() {
                    Stem::Pow => self.has_guarded_pole(node) || takes_huge(),
                    Stem::Fabs | Stem::Sqrt | Stem::Cbrt | Stem::Hypot => takes_huge(),
                    Stem::Fmin | Stem::Fmax | Stem::Select | Stem::Copysign => takes_huge(),
                    Stem::Narrow | Stem::ToSingle | Stem::ToDouble => takes_huge(),
                    _ => false,
                },
                _ => takes_huge(),
            };
            huge.extend(is_huge.then_some(node));
        }
        cofactors
    }

    /// What can cancel among those cofactors, as in `(f(x) - f(c)) * (1 / (x - c + 1e-20))`. Where the divisor is all
    /// guard it is exactly zero, and any rounding in it would be magnified beyond use.
    fn magnified_sums(&self, nodes: &[Node]) -> Vec<Node> {
        let mut pending = self.cofactors_of_guards(nodes);
        if pending.is_empty() {
            return pending;
        }
        let is_side = |index| matches!(self.role(index), Role::Output(_));
        let mut holds_basis = FxHashSet::default();
        for &node in nodes {
            let holds = match &self[node] {
                Op::Load(array, _) => !matches!(array, Array::Argument(_)),
                op => op.operands().any(|own| holds_basis.contains(&own)),
            };
            holds_basis.extend((holds && self.free(node).iter().any(is_side)).then_some(node));
        }
        let (mut seen, mut sums) = (FxHashSet::default(), Vec::new());
        while let Some(node) = pending.pop() {
            match self[node] {
                _ if !seen.insert(node) => {}
                Op::Div(dividend, _) => pending.push(dividend),
                Op::Mul(..) | Op::Neg(_) => pending.extend(self[node].operands()),
                _ if holds_basis.contains(&node) => pending.extend(self[node].operands()),
                Op::Add(..) => sums.push(node),
                _ if self.is_interpolation(node) || self.facts(node).cancels() => sums.push(node),
                _ => {}
            }
        }
        sums
    }

    /// What can cancel in `tanh(s / width)` and its kin. A narrow width makes a jump of the zero of `s`.
    fn smoothed_steps(&self, nodes: &[Node]) -> Vec<Node> {
        let argument = |&node: &Node| match &self[node] {
            Op::Apply(function, arguments)
                if matches!(
                    function.stem(),
                    Stem::Tanh | Stem::Atan | Stem::Erf | Stem::Erfc
                ) =>
            {
                Some(arguments[0])
            }
            _ => None,
        };
        let arguments = nodes.iter().filter_map(argument);
        let is_scaled = |own: Node| matches!(self[own], Op::Mul(..) | Op::Div(..));
        arguments
            .filter(|&own| is_scaled(own) && self.facts(own).is_edge_at_pole())
            .collect()
    }

    /// The quotients by a field in the divisor of a limiter, as in `(r + fabs(r)) / (1 + fabs(r))` with `r = p / u`.
    /// It makes a number of any noise in `u`, but a NaN of zero.
    fn limited_ratios(&self, nodes: &[Node]) -> Vec<Node> {
        let is_limiter = |&divisor: &Node| {
            matches!(self[divisor], Op::Add(..)) && self.facts(divisor).is_never_negative()
        };
        let divisors = nodes.iter().filter_map(|&node| self.pole_argument(node));
        let limiters: Vec<Node> = divisors.filter(is_limiter).collect();
        // A determinant is a sum, and no sound state is near its zero.
        let is_field = |own: Node| {
            let facts = self.facts(own);
            facts.cancels() && (facts.is_linear() || !matches!(self[own], Op::Add(..)))
        };
        let mut ratios = self.below(&limiters);
        ratios.retain(|&node| self.pole_argument(node).is_some_and(is_field));
        ratios
    }

    /// The divisors and the like under a call that levels off, as in `exp(-1 / x)`. The result jumps at their zeros.
    pub fn tamed_poles(&self, nodes: &[Node]) -> Vec<Node> {
        let levels_off = |&node: &Node| self.need(node) == Need::PolesBehind;
        let calls: Vec<Node> = nodes.iter().copied().filter(levels_off).collect();
        let under_calls = self.below(&calls).into_iter();
        under_calls
            .filter_map(|node| self.pole_argument(node))
            .collect()
    }

    /// All that leads to a call or a divisor.
    pub fn inside_calls(&self, roots: &[Node]) -> FxHashSet<Node> {
        self.below(&self.opaque_operands(roots))
            .into_iter()
            .collect()
    }

    /// All that leads to any operand of an edge. The checker knows an edge by its exact value, so no table here moves.
    pub fn beside_edges(&self, roots: &[Node]) -> FxHashSet<Node> {
        let top = |node: Node| match self.need(node) {
            Need::Bits(_) => Some(node),
            Need::PolesBehind if !self.tamed_poles(&[node]).is_empty() => Some(node),
            _ => self.edge_operands(node).pop(),
        };
        let tops: Vec<Node> = self.below(roots).into_iter().filter_map(top).collect();
        self.below(&tops).into_iter().collect()
    }
}
