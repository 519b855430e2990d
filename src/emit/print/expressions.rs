//! Values as C. Each operand that is more than a name or a plain number stands in parentheses.

use super::printer::{Printer, listed, literal};
use crate::emit::loops::ir::{Call, Expr, Literal, Operator};
use crate::ir::{Function, Scalar};
use checker::c::function::{ComplexStem, Part, Stem};
use checker::c::prelude::{Cpu, QUOTIENT, ROUNDED, SHUFFLE};

/// Whether it is written with neither a sign nor a cast.
fn is_plain(literal: Literal) -> bool {
    let value = literal.value();
    value.is_sign_positive() && literal.scalar.round(value) == value
}

impl Printer<'_> {
    /// `cpu` is that of the helper in which it stands.
    pub(super) fn expression(&self, value: &Expr, cpu: Cpu) -> String {
        match value {
            Expr::Literal(number) => literal(*number),
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Load(place) => self.place(place, "const "),
            Expr::Neg(operand) => format!("-{}", self.operand(operand, cpu)),
            Expr::Binary(operator, operands) => {
                let sign = match operator {
                    Operator::Add => '+',
                    Operator::Sub => '-',
                    Operator::Mul => '*',
                    Operator::Div => '/',
                };
                let [left, right] = operands.each_ref().map(|own| self.operand(own, cpu));
                format!("{left} {sign} {right}")
            }
            Expr::Rounded(operand) => format!("{ROUNDED}({})", self.expression(operand, cpu)),
            Expr::Call(call) => self
                .macro_call(call, value.lanes(), cpu)
                .or_else(|| self.complex_call(call, cpu))
                .unwrap_or_else(|| self.real_call(call, cpu)),
            Expr::Vector(scalars) => {
                let lanes = scalars.iter().map(|scalar| self.operand(scalar, cpu));
                format!("({}){{{}}}", self.ty(scalars.len()), listed(lanes))
            }
            Expr::Lane(variable, lane) => format!("{}[{lane}]", self.variable(*variable)),
            Expr::Shuffle(sources, picks) => {
                let sources = sources.map(|source| self.variable(source));
                format!("{SHUFFLE}({}, {})", listed(sources), listed(picks))
            }
        }
    }

    fn operand(&self, value: &Expr, cpu: Cpu) -> String {
        let is_atom = match value {
            Expr::Literal(number) => is_plain(*number),
            Expr::Load(place) => place.lanes == 1,
            _ => matches!(value, Expr::Variable(_) | Expr::Lane(..)),
        };
        let text = self.expression(value, cpu);
        if is_atom { text } else { format!("({text})") }
    }

    fn macro_call(&self, call: &Call, lanes: usize, cpu: Cpu) -> Option<String> {
        let scalar = self.signature.scalar();
        let on_vectors = call.on_vectors.as_ref()?;
        let mut words = on_vectors.form.spelling(scalar, lanes as u8, cpu)?;
        let name = words.remove(0);
        let arguments = &call.arguments[..on_vectors.takes(call.arguments.len())];
        words.extend(arguments.iter().map(|own| self.operand(own, cpu)));
        let literals = on_vectors.literals.iter().flatten();
        words.extend(literals.map(|&own| literal(Literal::new(own, scalar))));
        Some(format!("{name}({})", listed(words)))
    }

    fn real_call(&self, call: &Call, cpu: Cpu) -> String {
        let function = call.function;
        let operand = |argument: &Expr| match function.is_integer_arithmetic() {
            true => self.as_integer(argument, cpu),
            false => self.operand(argument, cpu),
        };
        let operands: Vec<String> = call.arguments.iter().map(operand).collect();
        let operator = match function.stem() {
            Stem::IntAdd => "+",
            Stem::IntSub => "-",
            Stem::IntMul => "*",
            Stem::IntDiv => "/",
            Stem::IntRem => "%",
            Stem::ToSingle => Function::NARROW.stem_name(),
            _ => function.stem_name(),
        };
        match &operands[..] {
            _ if function.is_call() => format!("{function}({})", listed(&operands)),
            [condition, a, b] => format!("{condition} ? {a} : {b}"),
            [a, b] => format!("{a} {operator} {b}"),
            _ => format!("{operator}{}", operands[0]),
        }
    }

    /// A whole literal is written as one, so that the checker can see that it is no zero divisor.
    fn as_integer(&self, value: &Expr, cpu: Cpu) -> String {
        match value {
            Expr::Literal(number)
                if is_plain(*number) && f64::from(number.value() as u16) == number.value() =>
            {
                (number.value() as u16).to_string()
            }
            _ => format!("(int){}", self.operand(value, cpu)),
        }
    }

    /// Puts a complex function's operands together again from their parts. `None` for a function of reals.
    fn complex_call(&self, call: &Call, cpu: Cpu) -> Option<String> {
        let Stem::Complex(stem, part) = call.function.stem() else {
            return None;
        };
        let (scalar, suffix, maker) = match call.function.is_single() {
            true => (Scalar::Single, "f", "CORTADO_CMPLXF"),
            false => (Scalar::Double, "", "CORTADO_CMPLX"),
        };
        let real = |value: &Expr| format!("({}){}", scalar.name(), self.operand(value, cpu));
        let operand = |parts: &[Expr]| match parts {
            [re, im] => format!("{maker}({}, {})", real(re), real(im)),
            _ => real(&parts[0]),
        };
        let operands: Vec<String> = call.arguments.chunks(2).map(operand).collect();
        let whole = match stem {
            ComplexStem::Quotient => {
                let parts = call.arguments.iter().map(real);
                format!(
                    "{QUOTIENT}{}({})",
                    suffix.to_uppercase(),
                    listed(parts.collect::<Vec<_>>())
                )
            }
            _ => {
                let name = &call.function.stem_name()["re.".len()..];
                format!("{name}{suffix}({})", listed(operands))
            }
        };
        Some(match part {
            Part::Re => format!("__real__ {whole}"),
            Part::Im => format!("__imag__ {whole}"),
        })
    }
}
