//! Fresh kernels in FFCx's form whose scalar factor is a hazard in floating point. Each is named after its kind.

use super::oracle::{OWED, SI_UNITS, SUMS_STAY_WHOLE, THREE_FACETS};
use super::{Random, pick};
use rand::RngExt;
use std::fmt::Write;

/// How far each of `r`, `b` and `e` lies after `p`, `a` and `d`. The driver makes data equal or opposite at this distance.
pub const PERIOD: usize = 32;

/// In a scalar, `p` and `r` are fields, and `a`, `b`, `d` and `e` are constants of the cell.
/// `@` and `~` stand for two numbers that may be equal or opposite, and `$` for the suffix of single precision.
/// `g` and `h` are derivatives of `p`, `z` is a difference of products that may be equal, and `#` is some guard.
struct Kind {
    name: &'static str,
    scalars: &'static [&'static str],
}

/// The scalars of these kinds are all edge. So they must be right to their last digits, however much cancels in them.
const EXACT_KINDS: [&str; 4] = [
    "noise_norm",
    "any_guard",
    "mixed_precision",
    "relied_rounding",
];

const GUARDS: [&str; 11] = [
    "1e-30$",
    "1e-12$",
    "1e-6$",
    "1e-3$",
    "0.5$",
    "1",
    "100",
    "x[5]",
    "x[5] * sqrt$(fabs$(x[6]))",
    "x[5] * x[5]",
    "G[q % 2]",
];

const KINDS: [Kind; 14] = [
    Kind {
        name: "noise_norm",
        scalars: &[
            "g / sqrt$(g * g + h * h)",
            "g * h / (g * g + h * h)",
            "pow$(g * g + h * h, -0.25$) * g",
            "pow$(0.5$ * g * g, -0.25$) * g",
            "h / (fabs$(g) + fabs$(h))",
            "g / hypot$(g, h)",
            "g / fmax$(fabs$(g), fabs$(h))",
            "g * g / (d * g * g + d * h * h)",
            "g / (d * sqrt$(g * g + 2 * h * h))",
            "log$(g * g + h * h)",
        ],
    },
    Kind {
        name: "any_guard",
        scalars: &[
            "z / (fabs$(z) + #)",
            "z / (z + #)",
            "z / sqrt$(z * z + #)",
            "z * (1 / (# + fabs$(z)))",
            "z / fmax$(fabs$(z), #)",
            "z / hypot$(z, #)",
            "z * pow$(z * z + #, -0.5$)",
        ],
    },
    Kind {
        name: "mixed_precision",
        scalars: &[
            "log(1.0 + 1e-9 * p)",
            "(exp(1e-8 * p) - 1.0)",
            "(sqrt(1.0 + 1e-7 * @ * @) - 1.0)",
            "((double)@ * d - (double)~ * e)",
            "(1e-50 * @ * 1e45)",
            "(1.0 - cos(1e-4 * p))",
        ],
    },
    Kind {
        name: "relied_rounding",
        scalars: &[
            "((9 * p + magic) - magic)",
            "((@ * d + magic) - magic)",
            "(~ - ((@ + ~) - @))",
            "((p + 1e6$ * r) - 1e6$ * r - p)",
            "(4097 * p - (4097 * p - p) - p)",
        ],
    },
    Kind {
        name: "si_literal",
        scalars: &[
            "1.6e-19f * p * a",
            "1.6e-19 * p * fabsf(a)",
            "p / 6.0e23f * a",
            "(1.38e-23f * p + 1.6e-19f * r) * a",
            "6.0e23f * a * p",
        ],
    },
    Kind {
        name: "guarded_divisor",
        scalars: &[
            "(a * e - b * d != 0 ? p / (a * e - b * d) : 0)",
            "(@ != 0 ? ~ / @ : 1)",
            "(@ - ~ == 0 ? 0 : d / (@ - ~))",
            "(@ != 0 && ~ / @ > 0.5$ ? p : r)",
            "(a == 0 || b == 0 ? p : p / a + r / b)",
            "(a != 0 ? p / a : 0) + (a != 0 ? r / a : d)",
        ],
    },
    Kind {
        name: "guarded_call",
        scalars: &[
            "(@ > 0 ? @ * log$(@) : 0)",
            "(@ * e - ~ * d >= 0 ? sqrt$(@ * e - ~ * d) : p)",
            "(@ <= 0 || log$(@) < 0 ? p : r)",
            "(fabs$(@) <= 1 ? acos$(@) : 0) * r",
            "(@ * @ - ~ * ~ > 0 ? log$(@ * @ - ~ * ~) : 1)",
        ],
    },
    Kind {
        name: "guarded_load",
        scalars: &[
            "(a != 0 ? optional[q] : 1)",
            "(a > 0 ? optional[0] * p : r)",
            "(a > 0 && optional[q] > 0.5$ ? p : r)",
            "(a <= 0 || optional[1] < d ? p : 2)",
            "(p > 0 ? optional[q] : 0)",
        ],
    },
    Kind {
        name: "guarded_subscript",
        scalars: &[
            "(p + (a > 1e30$ ? S[facet[0]] : 0))",
            "(a > 1e30$ && S[facet[0]] > d ? r : 1)",
            "(a < 1e30$ || S[facet[0]] > d ? 1 : r)",
            "(facet[0] < 2 ? S[facet[0]] : d)",
        ],
    },
    Kind {
        name: "edge",
        scalars: &[
            "sqrt$(@ * @ - ~ * ~)",
            "sqrt$((@ + ~) * (@ + ~) - 4 * (@ * ~))",
            "sqrt$(0.3 * @ - 0.3 * ~)",
            "pow$(fabs$(@ * d - ~ * e), 0.25$)",
            "pow$(@ * d - ~ * e, 1.5$)",
            "acos$((@ * ~ + d * e) / (sqrt$(@ * @ + d * d) * sqrt$(~ * ~ + e * e)))",
            "asin$(@ / d * (e / ~))",
            "(@ * d > ~ * e ? p : 2)",
            "(@ * d - ~ * e >= 0 ? 1 : r)",
            "(@ + d + 0.1$ - ~ - e == 0.1$ ? 1 : 3)",
            "floor$(@ * d - ~ * e)",
            "ceil$(3 * @ / ~)",
            "atan2$(@ * d - ~ * e, -1)",
            "copysign$(1, @ * d + ~ * e)",
        ],
    },
    Kind {
        name: "cancelling_sum",
        scalars: &[
            "(p + r) * (p + r)",
            "(p - r) * (p - r)",
            "(1 + p) * (1 + p)",
            "(1 + p) * (1 + r)",
            "(a + b) * p",
            "(a - b) * (d - e)",
            "(a * p + b * r) * (a * p - b * r)",
            "(p + r) * (p + r) * (p + r)",
            "(p + a) * (r + b)",
        ],
    },
    Kind {
        name: "tiny_guard",
        scalars: &[
            "(1 + p / (a + tiny) * (p / (a + tiny)))",
            "(p / (a * a + tiny)) * (r / (b * b + tiny))",
            "(d / (fabs$(a) + tiny) * (p / (fabs$(b) + tiny)))",
            "(p / (p * p + r * r + tiny) * (r / (p * p + r * r + tiny)))",
        ],
    },
    Kind {
        name: "small_and_large",
        scalars: &[
            "(small * a * (large * p)) * (small * b * (large * r))",
            "(small * a * fmaxf(large * p, 1)) * (small * b * fmaxf(large * r, 1))",
            "(large * a * sinf(small * p)) * (large * b * sinf(small * r))",
            "(small * a) * ((small * b) * fmaxf(large * p, 1))",
            "(large * p / (large * a)) * (large * r / (large * b))",
        ],
    },
    Kind {
        name: "mixed_scale_table",
        scalars: &["p", "optional[q]", "a * optional[q]", "exp$(-p * p)"],
    },
];

type Table = Vec<Vec<f64>>;

fn random_table(rows: usize, columns: usize, least: f64, random: &mut Random) -> Table {
    (0..rows)
        .map(|_| {
            (0..columns)
                .map(|_| random.random_range(least..1.0))
                .collect()
        })
        .collect()
}

/// Rows that sum to 1, so that a field has the value of its data where those are uniform.
fn basis(points: usize, dofs: usize, random: &mut Random) -> Table {
    let normalized = |row: Vec<f64>| {
        row.iter()
            .map(|entry| entry / row.iter().sum::<f64>())
            .collect()
    };
    random_table(points, dofs, 0.0, random)
        .into_iter()
        .map(normalized)
        .collect()
}

/// A table of low rank whose last columns are far smaller than the rest, and lie outside their span.
fn mixed_scales(points: usize, dofs: usize, random: &mut Random) -> Table {
    let (rank, small_columns) = (random.random_range(2..4), random.random_range(1..4));
    let scale = *pick(&[1e-9, 1e-15, 1e-18, 1e-23], random);
    let (left, right) = (
        random_table(points, rank, -1.0, random),
        random_table(dofs, rank, -1.0, random),
    );
    let mut table = random_table(points, dofs, -1.0, random);
    for (row, modes) in table.iter_mut().zip(&left) {
        for (column, entry) in row.iter_mut().enumerate() {
            let product = modes
                .iter()
                .zip(&right[column])
                .map(|(mode, weight)| mode * weight)
                .sum();
            *entry = if column < dofs - small_columns {
                product
            } else {
                *entry * scale
            };
        }
    }
    table
}

/// Rows that sum to rounding noise, as those of a derivative do.
fn derivative(points: usize, dofs: usize, random: &mut Random) -> Table {
    let centred = |row: Vec<f64>| row.iter().map(|entry| entry - 1.0 / dofs as f64).collect();
    basis(points, dofs, random)
        .into_iter()
        .map(centred)
        .collect()
}

fn listed(table: &Table) -> String {
    table
        .iter()
        .flatten()
        .map(|entry| format!("{entry:?}"))
        .collect::<Vec<_>>()
        .join(", ")
}

fn scalar(kind: &Kind, is_single: bool, random: &mut Random) -> String {
    let [first, second] = *pick(&[["a", "b"], ["p", "r"]], random);
    let suffix = if is_single { "f" } else { "" };
    pick(kind.scalars, random)
        .replace('#', pick::<&str>(&GUARDS, random))
        .replace('z', "(@ * d - ~ * e)")
        .replace('@', first)
        .replace('~', second)
        .replace('$', suffix)
}

pub fn kernel(random: &mut Random) -> String {
    let kind = pick(&KINDS, random);
    let has_mixed_scales = kind.name == "mixed_scale_table";
    let is_single = ["small_and_large", "mixed_precision", "si_literal"].contains(&kind.name)
        || random.random_bool(0.25);
    let (real, tiny) = if is_single {
        ("float", "1e-20")
    } else {
        ("double", "1e-200")
    };
    // Adding it rounds to a whole number.
    let magic = if is_single {
        "12582912.0f"
    } else {
        "6755399441055744.0"
    };
    let facets = if kind.name == "guarded_subscript" {
        3
    } else {
        1
    };
    let points = *pick(
        if has_mixed_scales {
            &[40, 56]
        } else {
            &[1, 3, 6, 12, 25, 25]
        },
        random,
    );
    let dofs = *pick(
        if has_mixed_scales {
            &[12, 16]
        } else {
            &[3, 4, 6]
        },
        random,
    );
    let width = *pick(&[2, 2, 3, 4], random);
    let make_table = if has_mixed_scales {
        mixed_scales
    } else {
        basis
    };
    let arguments = listed(&make_table(facets * points, dofs, random));
    let (weights, fields) = (
        listed(&basis(1, points, random)),
        listed(&basis(points, width, random)),
    );

    let slopes = [(); 2]
        .map(|()| listed(&derivative(points, width, random)))
        .join(", ");

    let scalar = scalar(kind, is_single, random);
    let owed = if EXACT_KINDS.contains(&kind.name) {
        OWED
    } else {
        ""
    };
    let factor = pick(
        &[
            "",
            "",
            " * x[0]",
            " * fabs(x[0] * x[3] - x[1] * x[2])",
            " * (x[1] - x[0])",
        ],
        random,
    );
    let table = if facets > 1 {
        "T[facet[0]][q]"
    } else {
        "T[0][q]"
    };
    let over = |index: &str| format!("for (int {index} = 0; {index} < {dofs}; ++{index})");
    let statement = match random.random_range(if has_mixed_scales { 2..4 } else { 0..4 }) {
        0 => "A[0] += s;".into(),
        1 => format!("{} A[i] += s * {table}[i];", over("i")),
        _ => format!(
            "{} {} A[{dofs} * i + j] += s * {table}[i] * {table}[j];",
            over("i"),
            over("j")
        ),
    };

    let mut text = format!("{SUMS_STAY_WHOLE}\n");
    if facets > 1 {
        let _ = writeln!(text, "{THREE_FACETS}");
    }
    if kind.name == "si_literal" {
        let _ = writeln!(text, "{SI_UNITS}");
    }
    let name = kind.name;
    let _ = write!(
        text,
        "#include <math.h>
void {name}({real} *restrict A, const {real} *w, const {real} *c, const {real} *x, const {real} *optional, const int *facet) {{
  static const {real} W[{points}] = {{{weights}}};
  static const {real} S[2] = {{5, 7}};
  static const {real} B[{points}][{width}] = {{{fields}}};
  static const {real} D[2][{points}][{width}] = {{{slopes}}};
  static const {real} G[2] = {{1e-20, 1}};
  static const {real} T[{facets}][{points}][{dofs}] = {{{arguments}}};
  const {real} tiny = {tiny}, small = 1e-25, large = 1e25, magic = {magic};
  const {real} a = c[0], b = c[{PERIOD}], d = c[1], e = c[{PERIOD} + 1];
  for (int q = 0; q < {points}; ++q) {{
    {real} p = 0, r = 0, g = 0, h = 0;
    for (int k = 0; k < {width}; ++k) p += w[k] * B[q][k];
    for (int k = 0; k < {width}; ++k) r += w[{PERIOD} + k] * B[q][k];
    for (int k = 0; k < {width}; ++k) g += w[k] * D[0][q][k];
    for (int k = 0; k < {width}; ++k) h += w[k] * D[1][q][k];
    const {real} hazard = {owed}({scalar});
    const {real} s = hazard{factor} * W[q];
    {statement}
  }}
}}
"
    );
    text
}
