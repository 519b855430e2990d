//! The rounding rule: what a pass must leave alone so that the output gives the input's numbers.
//!
//! `edges` has what must keep its very bits. This file has what must keep its digits and its range.
//! docs/algorithm.md gives the reasons.

use super::{Array, Function, Graph, Node, Op, Scalar};
use checker::c::function::Stem;
use checker::numbers::facts::Zero;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A literal further from 1 than this is no ordinary number.
const EXTREME: f64 = 1e30;

/// A float has so little range that a constant further from 1 than this stays with the data that it scales.
const FAR_IN_SINGLE: f64 = 65536.0;

/// A higher power of ordinary data can use the whole range, and so can a product of more factors.
pub const HIGHEST_POWER: usize = 8;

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

/// How far from 1 a factor may lie for ordinary data. A new product may hold one factor that is not ordinary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    Ordinary,
    /// The reciprocal of an input, a low power, or an exponential that decays.
    Wide,
    /// An exponential that grows, or a high power. It can use the whole range, so no new product of data may hold it.
    Vast,
    Extreme,
}

impl Graph {
    /// Whether `node` is to be formed as the input forms it, and never opened to regroup its operands with others.
    pub fn stays_whole(&self, node: Node) -> bool {
        match self[node] {
            Op::Add(..) => self.is_raw_sum(node) || self.known(node).holds_remainder,
            Op::Div(..) => self.rescales(node) || self.has_guarded_pole(node),
            _ => self.rescales(node),
        }
    }

    /// Whether `node` brings data into range, as `1.6e-19f * n` does. Beside other data that constant could give zero.
    pub fn rescales(&self, node: Node) -> bool {
        let (Scalar::Single, &(Op::Mul(a, b) | Op::Div(a, b))) = (self.rule.scalar, &self[node])
        else {
            return false;
        };
        let is_data = |own: Node| self.facts(own).constant_size().is_none();
        let is_far = |own: Node| is_far_in_single(self.known(own).largest);
        // `1e-4f * (1e-4f * n)` gets there in two steps.
        let gathered = match self[node] {
            Op::Div(..) => self.known(a).scale / self.known(b).scale,
            _ => self.known(a).scale * self.known(b).scale,
        };
        is_far(a) && is_data(b)
            || is_far(b) && is_data(a)
            || is_data(node) && is_far_in_single(gathered)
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
        let reaches = factors.iter().map(|&factor| self.reach_of(factor, known));
        let far: Vec<Reach> = reaches.filter(|&own| own != Reach::Ordinary).collect();
        let has_room = match far[..] {
            [] | [Reach::Wide] => data < 3 || data <= HIGHEST_POWER && !self.rule.keeps_products(),
            [Reach::Vast] => data < 3,
            _ => false,
        };
        let scale: f64 = factors.iter().map(|&own| self.known(own).largest).product();
        let gathers_far = self.rule.scalar == Scalar::Single && data > 0 && is_far_in_single(scale);
        has_room && !gathers_far
    }

    /// Whether ordinary data can take `node` to the end of the range.
    pub fn is_vast(&self, node: Node, known: &mut Reaches) -> bool {
        self.reach_of(node, known) == Reach::Vast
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
            Op::Apply(function, ref arguments) => {
                let decays = || self.facts(arguments[0]).negated().is_never_negative();
                let is_low = || {
                    self.facts(arguments[1])
                        .as_literal()
                        .is_some_and(|n| n.abs() <= HIGHEST_POWER as f64)
                };
                match function.stem() {
                    Stem::Exp | Stem::Exp2 if decays() => Reach::Wide,
                    Stem::Pow if is_low() => Reach::Wide,
                    Stem::Exp | Stem::Exp2 | Stem::Expm1 | Stem::Pow => Reach::Vast,
                    Stem::Sinh | Stem::Cosh | Stem::Tgamma => Reach::Vast,
                    _ => Reach::Ordinary,
                }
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
    /// numbers, where it is not. A root or a sum with an ordinary literal does not come near them. Nor does the
    /// determinant of a Jacobian, whose entries are sums. That of a matrix of data or of fields, in whatever units, may.
    pub fn has_safe_reciprocal(&self, divisor: Node) -> bool {
        let terms = self.addends(divisor, |_| true);
        let is_ordinary = |&(_, term): &(bool, Node)| {
            self.value(term)
                .is_some_and(|value| value != 0.0 && !is_extreme(value))
        };
        let is_computed = |node: Node| {
            let mut factors = self.factors(node, |_| true).1.into_iter();
            !self.is_constant(node)
                && !factors.any(|own| {
                    matches!(self[own], Op::Load(Array::Argument(_), _))
                        || self.is_value_of_field(own)
                })
        };
        let is_term = |&(_, term): &(bool, Node)| matches!(self[term], Op::Mul(a, b) if is_computed(a) && is_computed(b));
        let is_determinant =
            terms.iter().all(is_term) && terms.iter().any(|&(negated, _)| negated != terms[0].0);
        let is_root =
            matches!(self[divisor], Op::Apply(function, _) if function.stem() == Stem::Sqrt);
        let has_range = self.rule.scalar == Scalar::Double;
        self.rule.is_ordinary()
            && self.facts(divisor).zero != Zero::Guarded
            && (is_determinant && has_range || is_root || terms.iter().any(is_ordinary))
    }

    /// Whether `node` interpolates a field, and not its derivative, whose basis functions add up to zero.
    fn is_value_of_field(&self, node: Node) -> bool {
        let Op::Sum(_, body) = self[node] else {
            return false;
        };
        let basis = self
            .weighted_entry(body)
            .and_then(|(_, basis)| self.entries(basis));
        basis.is_some_and(|entries| {
            let size: f64 = entries.iter().map(|entry| entry.abs()).sum();
            entries.iter().sum::<f64>() > 0.1 * size
        })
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

pub(super) fn is_far_in_single(size: f64) -> bool {
    size != 0.0 && !(1.0 / FAR_IN_SINGLE..=FAR_IN_SINGLE).contains(&size)
}

fn is_extreme(value: f64) -> bool {
    value != 0.0 && !(1.0 / EXTREME..EXTREME).contains(&value.abs())
}

/// What `Graph::may_regroup` has found so far.
#[derive(Default)]
pub struct Reaches(FxHashMap<Node, Reach>);
