//! Fresh complex kernels: reals among complex numbers, quotients, powers, and functions with and without cuts.

use super::{Random, pick};
use rand::RngExt;

const FUNCTIONS: [&str; 10] = [
    "conj", "conj", "csqrt", "csqrt", "cexp", "clog", "csin", "ctanh", "cacos", "casinh",
];

struct Generator<'a> {
    random: &'a mut Random,
    /// `f` in single precision.
    suffix: &'static str,
    names: Vec<String>,
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn real(&mut self, depth: usize) -> String {
        match self.below(if depth == 0 { 2 } else { 4 }) {
            0 => format!("x[{}]", self.below(4)),
            1 => pick(&["2", "0.3", "-1.0", "0.5f"], self.random).to_string(),
            _ => {
                let function = *pick(&["creal", "cimag", "cabs", "carg"], self.random);
                let argument = self.complex(depth - 1);
                format!("{function}{}({argument})", self.suffix)
            }
        }
    }

    fn complex(&mut self, depth: usize) -> String {
        if depth == 0 {
            return match self.below(6) {
                0 => format!("c[{}]", self.below(3)),
                1 => pick(&["(0.0+I*1.0)", "(0.3 - 2 * I)", "k"], self.random).to_string(),
                _ => pick(&self.names, self.random).clone(),
            };
        }
        let other_depth = self.below(depth);
        let (a, b, suffix) = (
            self.complex(depth - 1),
            self.complex(other_depth),
            self.suffix,
        );
        let operator = *pick(&["+", "-", "*", "*", "/"], self.random);
        match self.below(12) {
            0..=3 => format!("({a} {operator} {b})"),
            4 | 5 => format!("({a} {operator} {})", self.real(other_depth)),
            6 => format!("({} {operator} {a})", self.real(other_depth)),
            7 => format!("(-{a})"),
            8 => format!(
                "cpow{suffix}({a}, {})",
                pick(&["2", "3", "0.5", "-1"], self.random)
            ),
            9 => format!("(creal{suffix}({a}) > {} ? {a} : {b})", self.real(0)),
            _ => format!("{}{suffix}({a})", pick(&FUNCTIONS, self.random)),
        }
    }

    fn table(&mut self, count: usize) -> String {
        let entry = |_| format!("{:?}", (self.below(2001) as f64 - 1000.0) / 1000.0);
        (0..count).map(entry).collect::<Vec<_>>().join(", ")
    }
}

pub fn kernel(random: &mut Random) -> String {
    let (real, suffix) = *pick(&[("double", ""), ("double", ""), ("float", "f")], random);
    let mut generator = Generator {
        random,
        suffix,
        names: vec!["u".into()],
    };
    let (points, dofs) = (1 + generator.below(9), 1 + generator.below(6));
    let [first, second] = [(); 2].map(|()| generator.table(points * dofs));
    let mut statements = String::new();
    for number in 0..1 + generator.below(3) {
        let depth = 1 + generator.below(2);
        let value = generator.complex(depth);
        statements += &format!("    {real} _Complex s{number} = {value};\n");
        generator.names.push(format!("s{number}"));
        if generator.below(4) == 0 {
            let operator = *pick(&["*=", "-=", "/=", "="], generator.random);
            statements += &format!("    s{number} {operator} {};\n", generator.complex(1));
        }
    }
    let (factor, other) = (
        generator.names[generator.names.len() - 1].clone(),
        generator.complex(0),
    );
    let each = |index: &str| format!("for (int {index} = 0; {index} < {dofs}; ++{index})");
    let sum = match generator.below(4) {
        0 => format!("A[0] += {factor};"),
        1 => format!(
            "{} A[i] += {factor} * S[q][i] - {other} * T[q][i];",
            each("i")
        ),
        _ => format!(
            "{} {}\n      A[{dofs} * i + j] += {factor} * S[q][i] * S[q][j] + T[q][i] * ({other} * T[q][j]);",
            each("i"),
            each("j")
        ),
    };
    format!(
        "#include <complex.h>
#include <math.h>
void kernel({real} _Complex *A, const {real} _Complex *w, const {real} _Complex *c, const {real} *x, {real} _Complex k) {{
  static const {real} S[{points}][{dofs}] = {{{first}}};
  static const {real} T[{points}][{dofs}] = {{{second}}};
  for (int q = 0; q < {points}; ++q) {{
    {real} _Complex u = 0.0;
    {} u += w[i] * S[q][i];
{statements}    {sum}
  }}
}}
",
        each("i")
    )
}
