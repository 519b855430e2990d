//! Both files in floating point: a backstop against an error that later steps amplify.

use super::subject::Subject;
use super::{Checked, counterexample, refute};
use crate::c::number::{Numbers, input_word, mix};
use crate::c::program::{Argument, Function};
use rayon::prelude::*;
use std::cell::Cell;
use std::collections::BTreeMap;

pub enum Inputs {
    Random(u64),
    /// Zero wherever none is given.
    Given(BTreeMap<(Argument, i64), f64>),
}

pub struct Float {
    inputs: Inputs,
    /// The argument that starts at zero among random inputs, if any.
    cleared: Option<Argument>,
    single: bool,
    /// If set, every product is also moved by one rounding error, up or down at random.
    jitter: Option<Cell<u64>>,
}

impl Float {
    pub fn new(subject: &Subject, inputs: Inputs) -> Float {
        Float { inputs, cleared: Some(subject.output), single: subject.input.single, jitter: None }
    }

    #[inline(always)]
    fn round(&self, value: f64) -> f64 {
        if self.single { f64::from(value as f32) } else { value }
    }

    fn epsilon(&self) -> f64 {
        if self.single { f32::EPSILON.into() } else { f64::EPSILON }
    }
}

impl Numbers for Float {
    type Value = f64;
    const UNSET: f64 = f64::NAN;

    fn is_unset(_: f64) -> bool {
        false
    }

    fn literal(&self, value: f64) -> f64 {
        self.round(value)
    }

    fn input(&self, argument: Argument, offset: i64) -> f64 {
        match &self.inputs {
            Inputs::Given(values) => values.get(&(argument, offset)).copied().unwrap_or(0.0),
            Inputs::Random(_) if Some(argument) == self.cleared => 0.0,
            Inputs::Random(key) => {
                self.round(0.25 + 1.25 * (input_word(*key, argument, offset) as f64 / u64::MAX as f64))
            }
        }
    }

    #[inline(always)]
    fn add(&self, a: f64, b: f64) -> f64 {
        self.round(a + b)
    }

    fn neg(&self, a: f64) -> f64 {
        -a
    }

    #[inline(always)]
    fn mul(&self, a: f64, b: f64) -> f64 {
        let Some(state) = &self.jitter else { return self.round(a * b) };
        state.set(state.get().wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        self.round(a * b * (1.0 + if state.get() >> 63 == 0 { self.epsilon() } else { -self.epsilon() }))
    }

    fn div(&mut self, a: f64, b: f64) -> f64 {
        self.round(a / b)
    }

    fn apply(&mut self, function: Function, arguments: &[f64]) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|at| arguments.get(at).copied().unwrap_or(0.0));
        self.round(total_function(function.stem(), x, y, z))
    }
}

/// Each function, extended past its domain so that random inputs make no NaN.
fn total_function(name: &str, x: f64, y: f64, z: f64) -> f64 {
    use libm::*;
    let truth = |holds: bool| f64::from(u8::from(holds));
    let (size, unit, order) = (x.abs(), if x.abs() > 1.0 { 1.0 / x } else { x }, (x as i32).clamp(-64, 64));
    let (tame, [i, j]) = (x.clamp(-40.0, 40.0), [x, y].map(trunc));
    #[rustfmt::skip]
    return match name {
        "?:" => if x != 0.0 { y } else { z },
        "<" => truth(x < y), "<=" => truth(x <= y), ">" => truth(x > y), ">=" => truth(x >= y),
        "==" => truth(x == y), "!=" => truth(x != y), "!" => truth(x == 0.0),
        "&&" => truth(x != 0.0 && y != 0.0), "||" => truth(x != 0.0 || y != 0.0),
        "(int)" | "trunc" => i, "(float)" => f64::from(x as f32),
        "int+" => i + j, "int-" => i - j, "int*" => i * j, "int/" => trunc(i / j), "int%" => i % j,
        "fabs" => size, "sqrt" => sqrt(size), "cbrt" => cbrt(x), "exp" => exp(tame), "exp2" => exp2(tame),
        "expm1" => expm1(tame), "log" => log(size), "log2" => log2(size), "log10" => log10(size),
        "log1p" => log1p(if x > -1.0 { x } else { size }), "sin" => sin(x), "cos" => cos(x), "tan" => tan(x),
        "asin" => asin(unit), "acos" => acos(unit), "atan" => atan(x), "sinh" => sinh(tame), "cosh" => cosh(tame),
        "tanh" => tanh(x), "asinh" => asinh(x), "acosh" => acosh(1.0 / unit.abs()), "atanh" => atanh(unit),
        "erf" => erf(x), "erfc" => erfc(x), "tgamma" => tgamma(tame), "lgamma" => lgamma(x), "floor" => floor(x),
        "ceil" => ceil(x), "round" => round(x), "j0" => j0(x), "j1" => j1(x), "y0" => y0(size), "y1" => y1(size),
        "pow" => pow(if y == trunc(y) { x } else { size }, y), "atan2" => atan2(x, y), "fmin" => fmin(x, y),
        "fmax" => fmax(x, y), "fmod" => fmod(x, y), "hypot" => hypot(x, y), "copysign" => copysign(x, y),
        "fdim" => fdim(x, y), "remainder" => remainder(x, y), "jn" => jn(order, y), "yn" => yn(order, y.abs()),
        _ => fma(x, y, z),
    };
}

/// The largest finite entry of `expected`, and where and how much `found` differs from it most.
pub fn worst(expected: &[f64], found: &[f64]) -> (f64, usize, f64) {
    let finite = || expected.iter().zip(found).enumerate().filter(|(_, (a, _))| a.is_finite());
    let gaps = finite().map(|(at, (a, b))| (at, if b.is_finite() { (a - b).abs() } else { f64::INFINITY }));
    let (at, gap) = gaps.fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best });
    (finite().fold(0.0, |largest, (_, (a, _))| a.abs().max(largest)), at, gap)
}

/// The output of each program in each case.
fn outputs(subject: &Subject, cleared: Option<Argument>, seed: u64) -> Checked<Vec<Vec<Vec<f64>>>> {
    let run = |which| {
        subject.run(
            which,
            &subject.cases,
            &mut Float { cleared, ..Float::new(subject, Inputs::Random(seed)) },
            |_, values| values,
        )
    };
    (0..subject.variants.len() + 1).into_par_iter().map(run).collect::<Vec<_>>().into_iter().collect()
}

pub fn backstop(subject: &Subject, seed: u64) -> Checked {
    let outputs = outputs(subject, Some(subject.output), seed)?;
    let tolerance = if subject.input.single { 1e-4 } else { 1e-11 };
    for (case, expected) in outputs[0].iter().enumerate() {
        for found in outputs[1..].iter().map(|variant| &variant[case]) {
            let (largest, at, gap) = worst(expected, found);
            // A random input may be ill-conditioned, so the input's own sensitivity to rounding counts too.
            if gap > tolerance * largest && gap > 1e3 * noise(subject, case, expected, seed)? {
                let (entry, a, b) = (counterexample::entry_name(subject, case, at), expected[at], found[at]);
                return refute(format!(
                    "in floating point, at a random input, {entry} is {a:e} in the first and {b:e} in the second"
                ));
            }
        }
    }
    Ok(())
}

fn noise(subject: &Subject, case: usize, expected: &[f64], seed: u64) -> Checked<f64> {
    (0..4).try_fold(0.0f64, |most, round| {
        let mut float =
            Float { jitter: Some(Cell::new(mix(seed, round))), ..Float::new(subject, Inputs::Random(seed)) };
        let gaps = subject.run(0, &subject.cases[case..=case], &mut float, |_, found| worst(expected, &found).2)?;
        Ok(most.max(gaps[0]))
    })
}

/// The largest difference over several random inputs, as a share of the largest entry.
pub fn difference(subject: &Subject, seed: u64) -> Checked<f64> {
    let mut most = 0.0f64;
    for round in 0..4 {
        // One round starts from a filled output, which shows `=` for `+=`.
        let outputs = outputs(subject, Some(subject.output).filter(|_| round > 0), mix(seed, round))?;
        for (expected, found) in outputs[1..].iter().flat_map(|variant| outputs[0].iter().zip(variant)) {
            let (largest, _, gap) = worst(expected, found);
            let is_comparable = expected.iter().all(|value| value.is_finite());
            most = most.max(if !is_comparable {
                f64::INFINITY
            } else if gap > 0.0 {
                gap / largest
            } else {
                0.0
            });
        }
    }
    Ok(most)
}
