//! Arithmetic on integers that do not depend on real data. Each is affine in the counters and the run-time integers.

use super::builder::Builder;
use super::value::{Integer, Value};
use crate::c::affine::{Affine, Var};
use crate::c::operator::Operator::{self, *};
use crate::c::problem::{MAY_WRAP, Result, hazard, unsupported};
use crate::c::types::Type;

impl Builder {
    /// Checks that `value` fits its type wherever it is computed, so that nothing wraps around.
    pub fn integer(&mut self, value: Affine, ty: Type) -> Result<Value> {
        let Type::Integer { bits, unsigned } = ty else {
            return unsupported("an integer is needed here");
        };
        let greatest = (1i64 << (bits - u8::from(!unsigned)).min(31)) - 1;
        let least = if unsigned { 0 } else { -greatest };
        let (low, high) = self.program.span(&value);
        let stride = value.coefficient(Var::Element);
        let strides = 0..=if bits < 32 { 0 } else { greatest };
        if !self.mode.is_dead {
            if low < least || high > greatest || !strides.contains(&stride) {
                return unsupported(MAY_WRAP);
            } else if bits <= 32 {
                self.runtimes.narrow_stride = self.runtimes.narrow_stride.max(stride);
            }
        }
        Ok(Value::affine(value, ty))
    }

    pub fn bitwise(&mut self, operator: Operator, a: &Integer, b: &Integer) -> Result<Value> {
        let x = self.loops.constant(&a.value)?;
        let y = self.loops.constant(&b.value)?;
        let own = a.common_type(a);
        let result = match operator {
            _ if !(0..=i32::MAX.into()).contains(&x) || y < 0 => None,
            ShiftLeft => (y < 31).then(|| (x << y, own)),
            ShiftRight => (y < 31).then(|| (x >> y, own)),
            BitAnd => Some((x & y, a.common_type(b))),
            BitOr => Some((x | y, a.common_type(b))),
            _ => Some((x ^ y, a.common_type(b))),
        };
        match result.or(self.mode.is_dead.then_some((0, own))) {
            Some((value, ty)) => self.integer(Affine::constant(value), ty),
            None => unsupported(MAY_WRAP),
        }
    }

    pub fn integer_binary(&mut self, operator: Operator, a: Integer, b: Integer) -> Result<Value> {
        let ty = a.common_type(&b);
        let result = match (operator, a.value.as_constant(), b.value.as_constant()) {
            (Add, ..) => a.value.plus(&b.value, 1),
            (Sub, ..) => a.value.plus(&b.value, -1),
            (Mul, Some(by), _) => b.value.scaled(by),
            (Mul, _, Some(by)) => a.value.scaled(by),
            _ => {
                let x = self.loops.constant(&a.value)?;
                let y = self.loops.constant(&b.value)?;
                return self.on_constants(operator, x, y, ty);
            }
        };
        self.integer(result, ty)
    }

    fn on_constants(&mut self, operator: Operator, x: i64, y: i64, ty: Type) -> Result<Value> {
        self.integer(Affine::constant(x.min(y)), ty)?;
        let truth = match operator {
            Div | Rem if y == 0 && self.mode.is_dead => false,
            Div | Rem if y == 0 => return hazard("an integer is divided by zero"),
            Div => return self.integer(Affine::constant(x.wrapping_div(y)), ty),
            Rem => return self.integer(Affine::constant(x.wrapping_rem(y)), ty),
            Less => x < y,
            LessOrEqual => x <= y,
            Greater => x > y,
            GreaterOrEqual => x >= y,
            Equal => x == y,
            NotEqual => x != y,
            And => x != 0 && y != 0,
            _ => x != 0 || y != 0,
        };
        Ok(Value::integer(truth.into()))
    }
}
