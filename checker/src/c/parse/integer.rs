//! Arithmetic on integers that do not depend on real data. Each is affine in the counters and the run-time integers.

use super::value::{Type, Value, integer_type};
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::affine::{Affine, Var};

impl Parser<'_> {
    /// Checks that `value` fits its type wherever it is computed, so that nothing wraps around.
    pub(super) fn integer(&self, value: Affine, ty: Type) -> Result<Value> {
        let Type::Integer { bits, unsigned } = ty else {
            return self.unsupported("an integer is needed here");
        };
        let greatest = (1i64 << (bits - u8::from(!unsigned)).min(31)) - 1;
        let (low, high) = self.program.span(&value);
        let counts_elements = value.coefficient(Var::Element);
        let overflows = high > greatest || low < if unsigned { 0 } else { -greatest };
        if !self.dead
            && (overflows
                || counts_elements < 0
                || counts_elements > if bits < 32 { 0 } else { greatest })
        {
            return self.unsupported("an integer may wrap around");
        }
        if bits <= 32 && !self.dead {
            self.narrow_stride
                .set(self.narrow_stride.get().max(counts_elements));
        }
        Ok(Value::Integer {
            value,
            unsigned: unsigned && bits >= 32,
            long: bits > 32,
        })
    }

    pub(super) fn bitwise(&mut self, operator: &str, a: Value, b: Value) -> Result<Value> {
        let (
            &Value::Integer {
                value: ref x,
                unsigned,
                long,
            },
            &Value::Integer {
                value: ref y,
                unsigned: other_unsigned,
                long: other_long,
            },
        ) = (&a, &b)
        else {
            return self.unsupported(format!("`{operator}` on data is outside the C subset"));
        };
        let (x, y) = (self.constant(x)?, self.constant(y)?);
        let own = integer_type(unsigned, long);
        let common = integer_type(unsigned || other_unsigned, long || other_long);
        let (result, ty) = match operator {
            _ if !(0..=i32::MAX.into()).contains(&x) || y < 0 => None,
            "<<" => (y < 31).then(|| (x << y, own)),
            ">>" => (y < 31).then(|| (x >> y, own)),
            "&" => Some((x & y, common)),
            "|" => Some((x | y, common)),
            _ => Some((x ^ y, common)),
        }
        .or(self.dead.then_some((0, own)))
        .map_or_else(|| self.unsupported("an integer may wrap around"), Ok)?;
        self.integer(Affine::constant(result), ty)
    }

    pub(super) fn integer_binary(
        &mut self,
        operator: &str,
        a: Affine,
        b: Affine,
        ty: Type,
    ) -> Result<Value> {
        let result = match (operator, a.as_constant(), b.as_constant()) {
            ("+", ..) => a.plus(&b, 1),
            ("-", ..) => a.plus(&b, -1),
            ("*", Some(by), _) => b.scaled(by),
            ("*", _, Some(by)) => a.scaled(by),
            _ => {
                let (x, y) = (self.constant(&a)?, self.constant(&b)?);
                self.integer(Affine::constant(x.min(y)), ty)?;
                let truth = match operator {
                    "/" | "%" if y == 0 && self.dead => false,
                    "/" | "%" if y == 0 => {
                        return self.fail(Kind::Hazard, "an integer is divided by zero");
                    }
                    "/" => return self.integer(Affine::constant(x.wrapping_div(y)), ty),
                    "%" => return self.integer(Affine::constant(x.wrapping_rem(y)), ty),
                    "<" => x < y,
                    "<=" => x <= y,
                    ">" => x > y,
                    ">=" => x >= y,
                    "==" => x == y,
                    "!=" => x != y,
                    "&&" => x != 0 && y != 0,
                    _ => x != 0 || y != 0,
                };
                return Ok(Value::integer(truth.into()));
            }
        };
        self.integer(result, ty)
    }
}
