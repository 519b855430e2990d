//! The values of the complex functions, each as two real functions of its argument's parts.
//!
//! Only the test of accuracy asks for values, and it gives both files the same ones.

use checker::c::function::{
    ComplexStem::{self, *},
    Part,
};
use libm::{atan2, copysign, cos, cosh, exp, hypot, log, sin, sinh, sqrt};
use std::f64::consts::FRAC_PI_2;

type Complex = [f64; 2];

/// The value of one part of a complex function.
pub fn evaluate(stem: ComplexStem, part: Part, [x, y, third]: [f64; 3]) -> f64 {
    let z = [x, y];
    let [re, im] = match stem {
        Csqrt => root(z),
        Cexp => exponential(z),
        Clog => logarithm(z),
        Cpow if z == [0.0; 2] && third > 0.0 => z,
        Cpow => exponential(logarithm(z).map(|part| third * part)),
        Csin => [sin(x) * cosh(y), cos(x) * sinh(y)],
        Ccos => [cos(x) * cosh(y), -sin(x) * sinh(y)],
        Csinh => [sinh(x) * cos(y), cosh(x) * sin(y)],
        Ccosh => [cosh(x) * cos(y), sinh(x) * sin(y)],
        Ctanh => tanh(z),
        Ctan => turned(tanh, z),
        Casinh => asinh(z),
        Casin => turned(asinh, z),
        Cacos => difference([FRAC_PI_2, 0.0], turned(asinh, z)),
        Cacosh => acosh(z),
        Catanh => atanh(z),
        Catan => turned(atanh, z),
        Over => {
            let size = hypot(y, third);
            [y, -third].map(|part| x * (part / size) / size)
        }
        Quotient => [x - y, x + y],
    };
    if part == Part::Re { re } else { im }
}

fn difference([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a - c, b - d]
}

fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

/// `−i · function(i · z)`
fn turned(function: fn(Complex) -> Complex, [x, y]: Complex) -> Complex {
    let [re, im] = function([-y, x]);
    [im, -re]
}

fn root([x, y]: Complex) -> Complex {
    let larger = sqrt((x.abs() + hypot(x, y)) / 2.0);
    if larger == 0.0 {
        [0.0, y]
    } else if x >= 0.0 {
        [larger, y / (2.0 * larger)]
    } else {
        [y.abs() / (2.0 * larger), copysign(larger, y)]
    }
}

fn exponential([x, y]: Complex) -> Complex {
    [exp(x) * cos(y), exp(x) * sin(y)]
}

fn logarithm([x, y]: Complex) -> Complex {
    [log(hypot(x, y)), atan2(y, x)]
}

fn tanh([x, y]: Complex) -> Complex {
    /// Beyond this the result is ±1 to the last bit, and the squares could overflow.
    const LEVEL: f64 = 300.0;
    let x = x.clamp(-LEVEL, LEVEL);
    let divisor = sinh(x) * sinh(x) + cos(y) * cos(y);
    [sinh(x) * cosh(x) / divisor, sin(y) * cos(y) / divisor]
}

fn asinh([x, y]: Complex) -> Complex {
    let z = [x.abs(), y.abs()];
    let [re, im] = product(z, z);
    let [re, im] = root([re + 1.0, im]);
    let [re, im] = logarithm([z[0] + re, z[1] + im]);
    [copysign(re, x), copysign(im, y)]
}

fn acosh([x, y]: Complex) -> Complex {
    let [re, im] = product(root([x + 1.0, y]), root([x - 1.0, y]));
    logarithm([x + re, y + im])
}

fn atanh([x, y]: Complex) -> Complex {
    difference(logarithm([1.0 + x, y]), logarithm([1.0 - x, -y])).map(|part| part / 2.0)
}
