//! Fresh kernels in no normal form: every spelling of a loop, pointers, macros, and temporaries that change.
//!
//! The checker shares its reader with the optimizer, so only the C compiler can show that these are read rightly.

mod control;

use super::{Random, pick};
use rand::RngExt;
use std::fmt::Write;

const PREAMBLE: &str = "#include <math.h>
#include <stddef.h>
#include <string.h>
#define TWO 1 + 1
#define TIMES(a, b) a * b
#define APPLY(macro, a) (macro((a), TWO))
enum { ONE = 1, AFTER, SIX = 3 * AFTER };
typedef double real;
static const real T[12] = {0.5, -1.25, 0, 1, 1.0 / 3, 0.7f, 2, -1, 010, 1e-2};
static const double G[3][4] = {{1, 0.25}, {-0.5, 0, 3, 0.1}, {2}};
static const int P[6] = {3, 0, 5, 1, 1, 4};
static void add(double *to, const double *from, int count, double scale) {
  for (int at = 0; at < count; ++at) to[at] += scale * from[at];
}
static double dot(const double *a, const double *b, int count) {
  double sum = 0;
  for (int at = 0; at < count; ++at) sum += a[at] * b[at];
  return sum;
}
static real ramp(real x) {
  if (x < 0.5) return 0;
  x -= 0.5;
  return x * x;
}
static int larger(int a, int b) { if (a > b) return a; else return b; }
";
const OUTPUT_LENGTH: usize = 24;
/// Stands for the greatest value of an integer that grows as the kernel runs.
const UNBOUNDED: usize = 1 << 20;

/// The names in scope.
#[derive(Clone, Default)]
struct Scope {
    /// Each with its greatest value. None is ever negative.
    integers: Vec<(String, usize)>,
    scalars: Vec<String>,
    /// Each with its length.
    readable: Vec<(String, usize)>,
    writable: Vec<(String, usize)>,
}

struct Generator<'a> {
    random: &'a mut Random,
    scope: Scope,
    text: String,
    /// Whether all of `A` has been overwritten, so that any assignment to it is in the subset.
    may_assign: bool,
    has_two_outputs: bool,
}

impl Generator<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn fresh(&self, stem: &str) -> String {
        format!("{stem}{}", self.text.lines().count())
    }

    fn line(&mut self, line: String) {
        let _ = writeln!(self.text, "  {line}");
    }

    /// An expression in `0..length`.
    fn subscript(&mut self, length: usize) -> String {
        if self.scope.integers.is_empty() || self.below(6) == 0 {
            return self.below(length).to_string();
        }
        let [(a, most), (b, other)] =
            [(); 2].map(|()| pick(&self.scope.integers, self.random).clone());
        let (text, greatest) = match self.below(15) {
            0..=3 => (a, most),
            4 | 5 => (
                format!("{} * {a} + {b}", other + 1),
                (other + 1) * most + other,
            ),
            6 => (format!("{a} + {b}"), most + other),
            7 => (format!("{most} - {a}"), most),
            8 => (format!("{a} * TWO"), most + 1),
            9 => (format!("{a} / 2"), most / 2),
            10 if most < 6 => (format!("P[{a}]"), 5),
            13 => (format!("({a} >> 1 ^ {b} & 1 << ONE)"), most + 2),
            11 => (format!("larger({a}, {b})"), most.max(other)),
            12 => (format!("TIMES({a} + ONE, AFTER)"), most + 2),
            _ => (format!("({a} > {b} ? {a} : {b})"), most.max(other)),
        };
        match length.checked_sub(greatest) {
            Some(room @ 1..) => format!("{text} + {}", self.below(room)),
            _ => format!("({text}) % {length}"),
        }
    }

    fn entry(&mut self, (name, length): (String, usize)) -> String {
        let at = self.subscript(length);
        if self.below(8) == 0 {
            format!("*({name} + ({at}))")
        } else {
            format!("{name}[{at}]")
        }
    }

    fn leaf(&mut self) -> String {
        match self.below(12) {
            0..=2 if !self.scope.scalars.is_empty() => {
                pick(&self.scope.scalars, self.random).clone()
            }
            3 => pick(
                &[
                    "2",
                    "0.5",
                    ".3",
                    "1e-1",
                    "0.1f",
                    "(7 / 2)",
                    "(-7 % 4)",
                    "(TWO * 0.25)",
                    "(int)SIX",
                    "(int)(sizeof G[0] / sizeof(double))",
                ],
                self.random,
            )
            .to_string(),
            4 => format!("G[{}][{}]", self.subscript(3), self.subscript(4)),
            5 if self.below(3) == 0 => format!("(real)({})", self.subscript(5)),
            6 if self.below(3) == 0 => format!("(int)(3 * w[{}])", self.subscript(20)),
            _ => {
                let array = pick(&self.scope.readable, self.random).clone();
                self.entry(array)
            }
        }
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 || self.below(4) == 0 {
            return self.leaf();
        }
        let [a, b] = [(); 2].map(|()| self.expression(depth - 1));
        match self.below(18) {
            0 | 1 => format!("{a} + {b}"),
            2 => format!("({a} - {b})"),
            3 => format!("{a} - - {b}"),
            4..=7 => format!("{a} * {b}"),
            8 => format!("({a}) * ({b})"),
            9 => format!("{a} / (1.5 + fabs({b}))"),
            10 => format!(
                "(w[{}] < 0.83 && !(w[1] >= 1.1) ? {a} : {b})",
                self.subscript(20)
            ),
            11 => format!("(w[{}] > 0.6) * {a}", self.subscript(20)),
            12 => format!("fmin({a}, {b})"),
            13 => format!("TIMES({a}, {b})"),
            14 => format!("APPLY(TIMES, {a})"),
            15 => format!("ramp({a})"),
            16 => format!("dot(&w[{}], T, 3)", self.subscript(17)),
            _ => format!("sin({a})"),
        }
    }

    fn repeat(&mut self, depth: usize) {
        let (i, extent, outer) = (self.fresh("i"), 1 + self.below(6), self.scope.clone());
        let short = self
            .scope
            .integers
            .last()
            .filter(|integer| integer.1 < extent)
            .cloned();
        let header = match (self.below(16), short) {
            (0, _) => format!("size_t {i} = 0; {i} <= {}; {i}++", extent - 1),
            (1, _) => format!("int {i} = {}; {i} >= 0; --{i}", extent - 1),
            (2, _) => format!("unsigned {i} = 0; {i} != {extent}; {i} += 1"),
            (3, _) => format!("long {i} = 1; {i} < {extent}; {i} = {i} + 2"),
            (4, Some((bound, _))) => format!("int {i} = 0; {i} <= {bound}; ++{i}"),
            (5, Some((start, _))) => format!("int {i} = {start}; {i} < {extent}; ++{i}"),
            (6, _) => {
                self.line(format!("int {i};"));
                format!("{i} = 0; {i} < {extent}; ++{i}")
            }
            (7, _) => format!("int {i} = 0; {extent} > {i}; ++{i}"),
            (8, _) => format!("int {i} = 0, left = {extent}; left > 0 && {i} < 5; ++{i}, left--"),
            (9, _) => {
                self.line(format!("int {i} = 0;"));
                format!("; {i} + 1 <= {extent}; {i}++")
            }
            _ => format!("int {i} = 0; {i} < {extent}; ++{i}"),
        };
        if self.below(10) == 0 {
            self.line("#pragma omp simd".into());
        }
        self.line(format!("for ({header}) {{"));
        self.scope.integers.push((i.clone(), extent - 1));
        self.maybe_jump(&i);
        self.block(depth - 1);
        self.line("}".into());
        self.scope = outer;
    }

    fn array(&mut self) {
        let (name, length) = (self.fresh("v"), 2 + self.below(11));
        if self.below(2) == 0 {
            let entries = [self.expression(1), "0".into(), "0, 0.25".into()];
            let entries = pick(&entries, self.random).clone();
            self.line(format!("double {name}[{length}] = {{{entries}}};"));
        } else {
            self.scope.integers.push(("k".into(), length - 1));
            let value = self.expression(1);
            self.scope.integers.pop();
            self.line(format!(
                "real {name}[{length}]; for (int k = 0; k < {length}; ++k) {name}[k] = {value};"
            ));
        }
        self.scope.readable.push((name.clone(), length));
        self.scope.writable.push((name, length));
    }

    fn update(&mut self) {
        let target = match (self.scope.writable.len(), self.scope.scalars.len()) {
            (0, 0) => return self.output(),
            (arrays, scalars) if self.below(arrays + scalars) < scalars => {
                pick(&self.scope.scalars, self.random).clone()
            }
            _ => {
                let array = pick(&self.scope.writable, self.random).clone();
                self.entry(array)
            }
        };
        let (operator, value) = (
            *pick(&["=", "+=", "+=", "-=", "*="], self.random),
            self.expression(1),
        );
        self.line(format!("{target} {operator} {value};"));
    }

    fn output(&mut self) {
        let (target, value) = (self.entry(("A".into(), OUTPUT_LENGTH)), self.expression(2));
        let line = match self.below(8) {
            3 if self.may_assign => format!("{target} = {value};"),
            4 if self.may_assign => {
                format!("{target} = 0.5 * A[{}];", self.subscript(OUTPUT_LENGTH))
            }
            5 | 6 if self.has_two_outputs => format!("B[{}] += {value};", self.subscript(6)),
            0 => format!("{target} = {target} + {value};"),
            1 => format!("{target} -= {value};"),
            2 => {
                let (from, length) = pick(&self.scope.readable, self.random).clone();
                let count = 1 + self.below(length.min(6));
                format!(
                    "add(&A[{}], {from}, {count}, {value});",
                    self.subscript(OUTPUT_LENGTH - count)
                )
            }
            _ => format!("{target} += {value};"),
        };
        self.line(line);
    }

    fn block(&mut self, depth: usize) {
        for _ in 0..1 + self.below(2 + depth) {
            match self.below(16) {
                0..=3 if depth > 0 => self.repeat(depth),
                9 if depth > 0 => self.repeat_while(depth),
                10 | 11 if depth > 0 => self.branch(depth),
                4 | 5 => {
                    let (name, value) = (self.fresh("s"), self.expression(2));
                    self.line(format!("double {name} = {value};"));
                    self.scope.scalars.push(name);
                }
                6 => self.array(),
                7 => {
                    let (name, (from, length)) = (
                        self.fresh("p"),
                        pick(&self.scope.readable, self.random).clone(),
                    );
                    let offset = self.subscript(length.div_ceil(2));
                    self.line(format!("const double *{name} = &{from}[{offset}];"));
                    self.scope.readable.push((name, length / 2 + 1));
                }
                8 => match self
                    .scope
                    .integers
                    .iter()
                    .find(|integer| integer.1 == UNBOUNDED)
                {
                    Some((name, _)) => self.line(format!("{name}++;")),
                    None => {
                        let (name, value) = (self.fresh("n"), self.subscript(4));
                        self.line(format!("int {name} = {value};"));
                        let greatest = *pick(&[3, 3, UNBOUNDED], self.random);
                        self.scope.integers.push((name, greatest));
                    }
                },
                _ => self.update(),
            }
        }
        if self.below(3) > 0 {
            self.output();
        }
    }
}

pub fn kernel(random: &mut Random) -> String {
    let readable = [("w", 20), ("w", 20), ("T", 12), ("row", 4)]
        .map(|(name, length)| (name.into(), length))
        .into();
    let mut generator = Generator {
        random,
        scope: Scope {
            readable,
            ..Scope::default()
        },
        text: PREAMBLE.into(),
        may_assign: false,
        has_two_outputs: false,
    };
    let closing = generator.opening();
    (0..2).for_each(|_| generator.block(3));
    generator.text + closing
}
