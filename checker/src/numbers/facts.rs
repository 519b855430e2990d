//! What is known of a value from the way it is made. This decides what an edge is, and what a guard is.
//!
//! The checker finds these facts as it runs a kernel, and the optimizer finds them on its graph.
//!
//! The signs are proved, and a root's exemption rests on them. The rest is a definition: it says at which poles the
//! input's bits are owed. docs/proof.md gives the reason for each case.

use super::is_tiny;
use crate::c::function::{Function, Stem};

/// A literal factor below this makes a relative guard, as in `fabs(a - b) + 1e-8 * fabs(a)`.
const SMALL_SCALE: f64 = 1e-4;

/// How a value can come to zero. Each kind is worse at a pole than those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Zero {
    /// Nothing rounded cancels in it, so its error stays small beside itself.
    Cleanly,
    /// It passes through zero, and no sound state is near that: a field or a determinant.
    Crossing,
    /// A product of two such. It is a part of a determinant, or else it may be a square in disguise.
    Product,
    /// Ordinary states make it all rounding noise, as a constant field does to the norm of its gradient.
    Noise,
    /// It holds a guard, so its author expects the rest to vanish.
    Guarded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Literal,
    /// A constant that is one of several.
    Table,
    /// An input, at most scaled by a power of two.
    Input,
    /// A weighted sum of inputs. It is as finite as they are.
    Linear,
    Rational,
    Called,
}

/// A difference of two inputs is exact, and yet vanishes at ordinary states: wherever the two agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Raw {
    No,
    Input,
    Difference,
    /// A multiple, a size or a sum of such differences.
    OfDifferences,
}

/// What a function needs of its arguments, if it is to give the input's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Nothing,
    /// The very bits of its first so many arguments.
    Bits(usize),
    /// Only that its argument keeps its sign: it is a root that magnifies no error.
    Sign,
    /// The bits of its first argument, if [`Facts::is_edge_at_pole`].
    Pole,
    /// The bits that went to each pole behind it, since it levels off and makes jumps of them.
    PolesBehind,
}

#[derive(Clone, Copy, Debug)]
pub struct Facts {
    pub zero: Zero,
    kind: Kind,
    /// Its value at rest, where every input is zero. For a table it is the least size of an entry.
    at_rest: f64,
    /// A bit for each parameter that it depends on.
    parameters: u32,
    /// Doubling every input doubles it this many times. NaN if that is not so.
    degree: f32,
    /// It goes at least as this power of a sum that can cancel. With no such sum it is infinite.
    power: f32,
    /// The most factors of data in one of its terms.
    factors: u8,
    is_negated: bool,
    /// But for `is_negated` it cannot be below zero, whatever the rounding.
    keeps_sign: bool,
    /// One product of data is taken from another in it.
    subtracts_products: bool,
    /// It is made of the entries of an inverse matrix alone, as a normal is. Those cannot all vanish.
    is_inverse: bool,
    raw: Raw,
    /// Each of its terms has a literal factor below [`SMALL_SCALE`].
    is_scaled_down: bool,
    /// It holds a guard that cannot be a term of a gradient.
    has_foreign_guard: bool,
}

impl Facts {
    pub const fn literal(value: f64) -> Facts {
        Facts {
            zero: Zero::Cleanly,
            kind: Kind::Literal,
            at_rest: value,
            parameters: 0,
            degree: 0.0,
            power: f32::INFINITY,
            factors: 0,
            is_negated: value < 0.0,
            keeps_sign: true,
            subtracts_products: false,
            is_inverse: false,
            raw: Raw::No,
            is_scaled_down: false,
            has_foreign_guard: false,
        }
    }

    pub fn table(least_size: f64, is_never_negative: bool) -> Facts {
        Facts {
            kind: Kind::Table,
            keeps_sign: is_never_negative,
            ..Facts::literal(least_size)
        }
    }

    pub fn input(parameter: usize) -> Facts {
        Facts {
            kind: Kind::Input,
            parameters: 1 << (parameter % 32),
            degree: 1.0,
            factors: 1,
            keeps_sign: false,
            raw: Raw::Input,
            ..Facts::literal(0.0)
        }
    }

    pub fn as_literal(self) -> Option<f64> {
        (self.kind == Kind::Literal).then_some(self.at_rest)
    }

    /// The size of a literal, or the least that a table has.
    pub fn constant_size(self) -> Option<f64> {
        (self.kind <= Kind::Table).then_some(self.at_rest.abs())
    }

    /// Whether it is as finite as the inputs, so that zero times it is zero.
    pub fn is_linear(self) -> bool {
        self.kind <= Kind::Linear
    }

    pub fn is_never_negative(self) -> bool {
        self.keeps_sign && !self.is_negated
    }

    pub fn depends_on(self, parameter: usize) -> bool {
        self.parameters & Facts::input(parameter).parameters != 0
    }

    /// Whether it must keep its bits as a divisor, under a logarithm or under a negative power.
    pub fn is_edge_at_pole(self) -> bool {
        self.zero >= Zero::Product
    }

    /// Whether its error can be large beside itself. A guarded divisor then needs its bits.
    pub fn cancels(self) -> bool {
        self.zero > Zero::Cleanly
    }

    /// Whether it is 2ⁿ or 1.5 · 2ⁿ, and so large that one adds it only to round.
    #[inline(always)]
    pub fn is_rounding_constant(self) -> bool {
        let is_magic = |size: f64| (8e6..1e19).contains(&size) && size.to_bits() << 13 == 0;
        self.kind == Kind::Literal && is_magic(self.at_rest.abs())
    }

    fn is_of_differences(self) -> bool {
        self.raw >= Raw::Difference
    }

    /// The `raw` of a multiple or a size of it.
    fn raw_of_multiple(self) -> Raw {
        match self.is_of_differences() {
            true => Raw::OfDifferences,
            false => Raw::No,
        }
    }

    /// Whether the two could be terms of one homogeneous polynomial.
    fn is_like(self, other: Facts) -> bool {
        self.parameters == other.parameters && self.degree == other.degree
    }

    /// Whether `self` is a guard beside `rest`: a term that stays when the rest vanishes, of another make than it.
    #[inline(always)]
    fn guards(self, rest: Facts) -> bool {
        match self.constant_size() {
            _ if rest.constant_size().is_some() => false,
            _ if self.is_foreign_guard(rest) => true,
            Some(_) => rest.subtracts_products,
            // As in `fabs(p) + eps * fabs(u)`.
            None if self.cancels() => rest.keeps_sign && self.parameters & !rest.parameters != 0,
            None if !self.is_like(rest) => true,
            None if rest.cancels() => rest.factors > 1 || rest.keeps_sign,
            None if rest.keeps_sign => rest.is_of_differences() && !self.is_of_differences(),
            None => self.raw == Raw::Input && rest.raw == Raw::Difference,
        }
    }

    /// Whether `self` is a guard by its size, or by coming from other arguments than `rest`.
    #[inline(always)]
    fn is_foreign_guard(self, rest: Facts) -> bool {
        match self.constant_size() {
            _ if rest.constant_size().is_some() => false,
            // The reciprocal of 1 or more magnifies nothing. But `1 + 1e-15` is a guard that was added in advance.
            Some(size) => size < 1.0 || is_tiny(size - size.round()),
            // A small term of either sign is most often a small entry of a table, in a field.
            None if self.is_scaled_down
                && !rest.is_scaled_down
                && (self.keeps_sign || rest.keeps_sign || rest.raw == Raw::Difference) =>
            {
                true
            }
            None => !self.cancels() && self.parameters & rest.parameters == 0,
        }
    }

    #[inline(always)]
    fn is_guarded_with(self, other: Facts) -> bool {
        self.guards(other) || other.guards(self)
    }

    /// What holds of anything that is made of the two.
    #[inline(always)]
    fn with(self, other: Facts) -> Facts {
        Facts {
            zero: self.zero.max(other.zero),
            kind: self.kind.max(other.kind),
            parameters: self.parameters | other.parameters,
            power: self.power.min(other.power),
            factors: self.factors.max(other.factors),
            keeps_sign: self.keeps_sign && other.keeps_sign,
            subtracts_products: self.subtracts_products || other.subtracts_products,
            is_inverse: self.is_inverse || other.is_inverse,
            raw: self.raw_of_multiple().max(other.raw_of_multiple()),
            is_scaled_down: self.is_scaled_down || other.is_scaled_down,
            has_foreign_guard: self.has_foreign_guard || other.has_foreign_guard,
            ..self
        }
    }

    /// What holds of a sum of the two, and of a choice between them.
    #[inline(always)]
    fn beside(self, other: Facts) -> Facts {
        let mut both = self.with(other);
        if self.is_guarded_with(other) {
            both.zero = Zero::Guarded;
            both.has_foreign_guard |= self.is_foreign_guard(other) || other.is_foreign_guard(self);
        }
        both.raw = self.raw_of_multiple().min(other.raw_of_multiple());
        both.is_scaled_down = self.is_scaled_down && other.is_scaled_down;
        if !self.is_like(other) {
            both.degree = f32::NAN;
        }
        both.is_inverse = self.is_inverse && other.is_inverse && self.is_like(other);
        both
    }

    pub fn negated(self) -> Facts {
        Facts {
            at_rest: -self.at_rest,
            is_negated: !self.is_negated,
            ..self
        }
    }

    #[inline(always)]
    pub fn plus(self, other: Facts) -> Facts {
        match (self.as_literal(), other.as_literal()) {
            (Some(a), Some(b)) => return Facts::literal(a + b),
            (Some(0.0), _) => return other,
            (_, Some(0.0)) => return self,
            _ => {}
        }
        let mut sum = self.beside(other);
        let are_opposite = self.is_negated != other.is_negated;
        sum.is_negated = self.is_negated && other.is_negated;
        sum.keeps_sign &= !are_opposite;
        sum.at_rest = self.at_rest + other.at_rest;
        if are_opposite && self.raw == Raw::Input && other.raw == Raw::Input {
            sum.raw = Raw::Difference;
        }
        if !sum.keeps_sign {
            sum.power = 1.0;
            sum.subtracts_products |= are_opposite && self.factors.min(other.factors) > 1;
            sum.zero = self.zero_of_signed_sum(other, sum);
        } else if self.kind.min(other.kind) <= Kind::Table && !self.is_guarded_with(other) {
            // As `1 + u * u`, it stays far from zero.
            sum.zero = Zero::Cleanly;
        }
        match sum.kind {
            Kind::Table => Facts::table(f64::MIN_POSITIVE, sum.is_never_negative()),
            kind => Facts {
                kind: kind.max(Kind::Linear),
                ..sum
            },
        }
    }

    #[inline(always)]
    fn zero_of_signed_sum(self, other: Facts, sum: Facts) -> Zero {
        // det(I + ∇u) and its minors. One term of a gradient can look like a guard of the others.
        let is_near_one =
            sum.at_rest == 1.0 && sum.kind <= Kind::Rational && !sum.has_foreign_guard;
        let is_homogeneous = sum.parameters.is_power_of_two() && !sum.degree.is_nan();
        let has_constant = self.kind.min(other.kind) <= Kind::Table;
        let is_determinant = sum.subtracts_products && sum.zero < Zero::Noise;
        if is_near_one && self.cancels() && other.cancels() {
            Zero::Crossing
        } else if sum.zero == Zero::Guarded || sum.kind == Kind::Input || sum.is_inverse {
            sum.zero
        } else if has_constant && sum.at_rest != 0.0
            || is_homogeneous && (sum.is_linear() || is_determinant)
            || sum.is_linear() && !sum.cancels()
        {
            Zero::Crossing
        } else {
            Zero::Noise
        }
    }

    #[inline(always)]
    pub fn times(self, other: Facts) -> Facts {
        match (self.as_literal(), other.as_literal()) {
            (Some(a), Some(b)) => return Facts::literal(a * b),
            (Some(0.0), _) => return self,
            (_, Some(0.0)) => return other,
            (Some(1.0), _) => return other,
            (_, Some(1.0)) => return self,
            (Some(-1.0), _) => return other.negated(),
            (_, Some(-1.0)) => return self.negated(),
            _ => {}
        }
        let mut product = self.with(other);
        product.is_negated = self.is_negated != other.is_negated;
        product.degree = self.degree + other.degree;
        product.factors = self.factors.saturating_add(other.factors);
        product.at_rest = match self.at_rest == 0.0 || other.at_rest == 0.0 {
            true => 0.0,
            false => self.at_rest * other.at_rest,
        };
        if self.cancels() && other.cancels() && product.at_rest != 1.0 {
            product.zero = product.zero.max(Zero::Product);
        }
        let scale = self.as_literal().or(other.as_literal());
        product.is_scaled_down |= scale.is_some_and(|own| own.abs() < SMALL_SCALE);
        let is_exact = |literal: f64| literal.to_bits() << 12 == 0;
        if self.kind.min(other.kind) > Kind::Table {
            product.kind = product.kind.max(Kind::Rational);
        } else if product.kind == Kind::Input && !scale.is_some_and(is_exact) {
            product.kind = Kind::Linear;
        }
        product.is_inverse &= product.parameters.is_power_of_two() && product.degree < 0.0;
        if product.is_inverse {
            product.zero = Zero::Cleanly;
            product.factors = 0;
            product.subtracts_products = false;
        }
        product
    }

    #[inline(always)]
    pub fn squared(self) -> Facts {
        let square = self.times(self);
        Facts {
            zero: self.zero_of_size(),
            power: 2.0 * self.power,
            keeps_sign: true,
            ..square
        }
    }

    /// A size touches zero without passing it, so states can rest there.
    fn zero_of_size(self) -> Zero {
        match self.zero {
            Zero::Cleanly => Zero::Cleanly,
            // A term of data that can have either sign keeps no size from zero.
            Zero::Guarded if !self.keeps_sign && self.at_rest == 0.0 => Zero::Noise,
            zero => zero.max(Zero::Noise),
        }
    }

    pub fn over(self, divisor: Facts) -> Facts {
        let reciprocal = match divisor.kind {
            Kind::Literal => Facts::literal(1.0 / divisor.at_rest),
            Kind::Table => Facts::table(f64::MIN_POSITIVE, divisor.is_never_negative()),
            _ => Facts {
                zero: Zero::Cleanly,
                kind: divisor.kind.max(Kind::Rational),
                at_rest: 1.0 / divisor.at_rest,
                degree: -divisor.degree,
                factors: 1,
                is_inverse: divisor.subtracts_products && divisor.zero == Zero::Crossing,
                subtracts_products: false,
                raw: Raw::No,
                is_scaled_down: false,
                has_foreign_guard: false,
                ..divisor
            },
        };
        // A literal divisor may be zero.
        let mut quotient = self.times(reciprocal);
        if quotient.kind > Kind::Table {
            quotient.kind = quotient.kind.max(Kind::Rational);
        }
        quotient
    }

    pub fn applied(function: Function, arguments: &[Facts]) -> Facts {
        let first = arguments[0];
        let second = arguments.get(1).and_then(|own| own.as_literal());
        let exponent = function.exponent(second);
        let mut result = match (function.stem(), arguments) {
            (Stem::Narrow | Stem::ToSingle | Stem::ToDouble, _) => return first,
            (Stem::Fabs, _) if first.kind == Kind::Literal => {
                return Facts::literal(first.at_rest.abs());
            }
            (Stem::Select, &[_, a, b]) | (Stem::Fmin | Stem::Fmax | Stem::Hypot, &[a, b]) => {
                match (a.as_literal(), b.as_literal()) {
                    (Some(0.0), _) => b,
                    (_, Some(0.0)) => a,
                    _ => a.beside(b),
                }
            }
            _ => arguments.iter().fold(first, |all, &own| all.with(own)),
        };
        result.keeps_sign = match (function.stem(), arguments) {
            (Stem::Fabs | Stem::Sqrt | Stem::Hypot, _) => true,
            (Stem::Exp | Stem::Exp2 | Stem::Cosh, _) => true,
            (Stem::Pow, _) => {
                first.is_never_negative() || second.is_some_and(|n| n.abs() % 2.0 != 1.0)
            }
            (Stem::Fmax, [a, b]) => a.is_never_negative() || b.is_never_negative(),
            (Stem::Fmin, [a, b]) | (Stem::Select, [_, a, b]) => {
                a.is_never_negative() && b.is_never_negative()
            }
            _ => false,
        };
        (result.kind, result.is_negated) = (Kind::Called, false);
        result.raw = result.raw_of_multiple();
        (result.power, result.at_rest) = (1.0, f64::NAN);
        match (function.stem(), exponent) {
            (Stem::Fabs, _) => result.power = first.power,
            (Stem::Select | Stem::Fmin | Stem::Fmax | Stem::Hypot, _) => {}
            (_, Some(exponent)) => {
                // A root that would make it less than 1 is an edge, and so has the input's bits.
                result.power = (first.power * exponent.abs() as f32).max(1.0);
                result.degree *= exponent as f32;
                result.factors = (f64::from(first.factors) * exponent.abs()).ceil() as u8;
                if exponent.fract() == 0.0 {
                    result.at_rest = first.at_rest.powi(exponent as i32);
                }
            }
            (stem, None) => {
                result.degree = f32::NAN;
                if matches!(stem, Stem::Exp | Stem::Exp2 | Stem::Cosh | Stem::Cos) {
                    result.at_rest = if first.at_rest == 0.0 { 1.0 } else { f64::NAN };
                }
                if matches!(stem, Stem::Exp | Stem::Exp2 | Stem::Cosh) {
                    (result.power, result.zero) = (f32::INFINITY, Zero::Cleanly);
                    (result.raw, result.is_scaled_down) = (Raw::No, false);
                }
            }
        }
        if !function.is_call() && function != Function::SELECT || exponent.is_some_and(|n| n < 0.0)
        {
            (result.zero, result.raw, result.is_scaled_down) = (Zero::Cleanly, Raw::No, false);
        } else if first.zero == Zero::Guarded && exponent.is_some_and(|n| n.fract() != 0.0) {
            // Under a root the guard has a sign, though it be data.
            result.zero = Zero::Guarded;
        } else if function.stem() == Stem::Fabs || exponent.is_some() && result.keeps_sign {
            result.zero = first.zero_of_size();
        } else if result.keeps_sign {
            result.zero = result.zero_of_size();
        }
        result
    }

    /// The definition of an edge, together with [`Facts::is_edge_at_pole`].
    pub fn need(function: Function, arguments: &[Facts]) -> Need {
        let first = arguments[0];
        let second = arguments.get(1).and_then(|own| own.as_literal());
        // The root of `fabs(a * b - c * d)` makes 1e-8 of a rounding error. That of a sum of squares does not.
        let is_gentle = |exponent: f64| exponent * f64::from(first.power) >= 1.0;
        match function.edge_arguments(second).len() {
            // One writes `fma` to learn how a product was rounded.
            0 if function.stem() == Stem::Fma => Need::Bits(3),
            0 if function.stem() == Stem::Atanh => Need::Bits(1),
            0 if function.stem() == Stem::Log1p && !first.is_never_negative() => Need::Bits(1),
            0 if function.has_pole(second) => Need::Pole,
            0 if function.saturates() => Need::PolesBehind,
            0 => Need::Nothing,
            _ if first.is_never_negative() && function.exponent(second).is_some_and(is_gentle) => {
                Need::Sign
            }
            count => Need::Bits(count),
        }
    }
}
