//! Reads a macro that applies a function to each lane of a vector.

use super::value::{Type, Value};
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::function::Function;
use crate::c::lanewise::Form;
use crate::c::prelude::{Cpu, Prelude};
use crate::c::program::Operation;
use crate::c::scalar::Scalar;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The most fixed words of any spelling, with the macro's name.
const MOST_WORDS: usize = 7;

type Spellings = FxHashMap<Vec<String>, (Form, Scalar, u8)>;

fn spellings(cpu: Cpu) -> Spellings {
    let doubles = [1, 2, 4, 8].map(|lanes| (Scalar::Double, lanes));
    let floats = [1, 2, 4, 8, 16].map(|lanes| (Scalar::Single, lanes));
    let of_type = |(scalar, lanes): (Scalar, u8)| {
        let spelled =
            move |form: Form| Some((form.spelling(scalar, lanes, cpu)?, (form, scalar, lanes)));
        Form::all().filter_map(spelled)
    };
    doubles
        .into_iter()
        .chain(floats)
        .flat_map(of_type)
        .collect()
}

static SPELLINGS: LazyLock<[Spellings; 4]> = LazyLock::new(|| Cpu::ALL.map(spellings));

impl Parser<'_> {
    /// Takes the macro and its fixed words, if they are a spelling for this helper's processor.
    fn lanewise_form(&mut self) -> Option<(Form, Scalar, u8)> {
        let known = &SPELLINGS[self.frame.helper_for? as usize];
        let mut words = vec![self.peek().to_string()];
        while words.len() < MOST_WORDS {
            let next = 2 * words.len();
            (self.peek_at(next + 1) == ",").then_some(())?;
            words.push(self.peek_at(next).into());
            if let Some(&found) = known.get(&words) {
                (0..next + 2).for_each(|_| _ = self.next());
                return Some(found);
            }
        }
        None
    }

    /// `None` if the call that comes next is no such macro.
    pub(super) fn lanewise(&mut self) -> Result<Option<Value>> {
        let name = self.peek();
        let Some((form, scalar, lanes)) = self.lanewise_form() else {
            return Ok(None);
        };
        self.require_prelude(name, Prelude::Second)?;
        let mut operands = vec![self.nested(Self::expression)?];
        while self.eat(",") {
            operands.push(self.nested(Self::expression)?);
        }
        self.expect(")")?;

        let ty = Type::Real { scalar, lanes };
        let (function, vectors) = match form {
            Form::Exact(function) | Form::Library(function) => (function, function.arity()),
            _ => (Function::pow(scalar), 1),
        };
        let literal = |operand: &Value| match *operand {
            Value::Literal { value, scalar: own } if own == scalar => Some(scalar.round(value)),
            _ => None,
        };
        let literals: Option<Vec<f64>> = operands.iter().skip(vectors).map(literal).collect();
        let exponent = literals.and_then(|literals| form.exponent(&literals, scalar));
        if let Some(value) = exponent {
            operands.truncate(vectors);
            operands.push(Value::Literal { value, scalar });
        }
        let is_complete = exponent.is_some() || vectors == function.arity();
        let is_typed = operands.iter().take(vectors).all(|own| own.ty() == ty);
        if !is_complete
            || !is_typed
            || operands.len() != function.arity()
            || scalar != self.program.scalar
        {
            return self.fail(
                Kind::Hazard,
                format!("`{name}` is given operands that it does not take"),
            );
        }
        let result = self.compute(Operation::Apply(function), operands, ty)?;
        if form.is_loose() {
            self.compute(Operation::Loosened, vec![result], ty)
                .map(Some)
        } else {
            Ok(Some(result))
        }
    }
}
