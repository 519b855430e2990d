//! Fresh multilinear nests: any rank, odd sizes, expanded or not, with shared, sparse and nearly equal tables.

use super::oracle::SUMS_STAY_WHOLE;
use super::structure::Structure;
use super::{Random, pick};
use rand::RngExt;
use std::fmt::Write;

struct Generator<'a> {
    random: &'a mut Random,
    real: &'static str,
    points: usize,
    facets: usize,
    /// The number of test functions. Some coefficients share their tables.
    dofs: usize,
    /// What all tables of that width then have in common.
    structure: Option<Structure>,
    /// The width and the entries of each table.
    tables: Vec<(usize, Vec<f64>)>,
    /// Declarations for the cell, and for the current loop over points.
    cell: String,
    point: String,
    fields: Vec<String>,
    has_summed_operand: bool,
}

impl Generator<'_> {
    fn chance(&mut self, probability: f64) -> bool {
        self.random.random_bool(probability)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.random.random_range(0..bound)
    }

    fn entries(&mut self, width: usize) -> Vec<f64> {
        if let Some(structure) = self
            .structure
            .as_ref()
            .filter(|own| own.functions() == width)
        {
            return structure.table(self.random);
        }
        let count = self.facets * self.points * width;
        let twin = self
            .tables
            .iter()
            .find(|table| table.0 == width)
            .map(|table| table.1.clone());
        match (self.below(8), twin) {
            (0, Some(mut twin)) => {
                twin[self.below(count)] *= *pick(&[1.0, 1.0 + 1e-15, 1.0 + 1e-9], self.random);
                twin
            }
            (1, _) => (0..count).map(|_| self.below(3) as f64 - 1.0).collect(),
            (kind, _) => {
                let zeros = if kind < 4 { self.below(width) } else { 0 };
                (0..count)
                    .map(|at| {
                        if at % width < zeros {
                            0.0
                        } else {
                            (self.below(2001) as f64 - 1000.0) / 1000.0
                        }
                    })
                    .collect()
            }
        }
    }

    fn symbol(&mut self, width: usize, index: &str) -> String {
        let may_deviate = self.structure.is_none();
        if may_deviate && self.chance(0.04) {
            return format!("x[6 + {width} * q + {index}]");
        }
        let known: Vec<usize> = (0..self.tables.len())
            .filter(|&id| self.tables[id].0 == width)
            .collect();
        let id = if known.len() > self.below(4) {
            *pick(&known, self.random)
        } else {
            let entries = self.entries(width);
            self.tables.push((width, entries));
            self.tables.len() - 1
        };
        let facet = if self.facets > 1 {
            *pick(&["facet[0]", "facet[0]", "facet[1]", "0"], self.random)
        } else {
            "0"
        };
        format!(
            "T{id}[{facet}][{}][{index}]",
            if may_deviate && self.chance(0.15) {
                "0"
            } else {
                "q"
            }
        )
    }

    fn expression(&mut self, depth: usize, leaf: fn(&mut Self) -> String) -> String {
        if depth == 0 {
            return leaf(self);
        }
        let ([a, b], suffix) = (
            [(); 2].map(|()| self.expression(depth - 1, leaf)),
            if self.real == "float" { "f" } else { "" },
        );
        match self.below(16) {
            0..=2 => format!("({a} + {b})"),
            3..=4 => format!("({a} - {b})"),
            5..=8 => format!("{a} * {b}"),
            9 => format!("{a} / (2 + {b} * {b})"),
            10 => format!("({a} < 0.83{suffix} ? {b} : -({a}))"),
            11 => format!(
                "{}{suffix}({a})",
                pick(&["fabs", "cos", "tanh", "sin", "atan"], self.random)
            ),
            12 => format!("({a} * {b} + {a} * {})", leaf(self)),
            13 => {
                let mut power = || {
                    let exponents = ["3.0", "-2.0", "1.5", "-0.5", "0.25", "1.25", "2.25"];
                    format!(
                        "pow{suffix}(2 + {a} * {a}, {}{suffix})",
                        pick(&exponents, self.random)
                    )
                };
                format!("({} + {})", power(), power())
            }
            14 => format!(
                "fmax{suffix}(log{suffix}(2 + fabs{suffix}({a})), exp{suffix}(-fabs{suffix}({b})))"
            ),
            _ => format!(
                "{}{suffix} * {a}",
                pick(&["0.5", "2.0", "0.3", "-1.0", "0.0"], self.random)
            ),
        }
    }

    fn cell_factor(&mut self) -> String {
        let depth = self.below(3);
        let value = self.expression(depth, |this| format!("x[{}]", this.below(6)));
        let name = format!("g{}", self.cell.lines().count());
        let _ = writeln!(self.cell, "  const {} {name} = {value};", self.real);
        name
    }

    fn field(&mut self) -> String {
        if self.chance(0.1) {
            return format!("w[{} + q]", 20 + self.below(3));
        } else if self.fields.len() > self.below(3) {
            return pick(&self.fields, self.random).clone();
        }
        let width = if self.dofs > 0 && self.chance(0.5) {
            self.dofs
        } else {
            2 + self.below(4)
        };
        let (name, first, real) = (
            format!("f{}", self.fields.len()),
            5 * self.below(4),
            self.real,
        );
        let basis = self.symbol(width, "k");
        let _ = if self.chance(0.7) {
            writeln!(
                self.point,
                "    {real} {name} = 0;\n    for (int k = 0; k < {width}; ++k) {name} += w[{first} + k] * {basis};"
            )
        } else {
            let terms: Vec<String> = (0..width)
                .map(|k| {
                    format!(
                        "w[{}] * {}",
                        first + k,
                        basis.replace("k]", &format!("{k}]"))
                    )
                })
                .collect();
            writeln!(
                self.point,
                "    const {real} {name} = {};",
                terms.join(" + ")
            )
        };
        self.fields.push(name.clone());
        name
    }

    fn scalar(&mut self) -> String {
        let point = match self.below(6) {
            0 | 1 => "1".into(),
            2 | 3 => self.field(),
            kind => self.expression(kind - 3, Self::field),
        };
        format!("{} * {point} * W[q]", self.cell_factor())
    }

    fn operand(&mut self, width: usize, index: &str) -> String {
        let count = *pick(&[1, 1, 1, 2, 3], self.random);
        let terms: Vec<String> = (0..count)
            .map(|_| format!("{} * {}", self.cell_factor(), self.symbol(width, index)))
            .collect();
        self.has_summed_operand |= count > 1;
        if count == 1 {
            self.symbol(width, index)
        } else {
            format!("({})", terms.join(" + "))
        }
    }

    fn term(&mut self, extents: &[usize]) -> String {
        let mut operands: Vec<String> = extents
            .iter()
            .zip(["i", "j", "l"])
            .map(|(&extent, index)| self.operand(extent, index))
            .collect();
        if matches!(extents, [rows, columns] if rows == columns) && self.chance(0.5) {
            operands[1] = operands[0].replace("[i]", "[j]");
        }
        operands.insert(self.below(extents.len() + 1), self.scalar());
        operands.join(" * ")
    }

    fn nest(&mut self, extents: &[usize], components: usize) -> String {
        (self.point, self.fields) = Default::default();
        let (mut statements, mut last) = (String::new(), String::new());
        for _ in 0..1 + self.below(2 * components) {
            let at =
                extents
                    .iter()
                    .zip(["i", "j", "l"])
                    .fold("0".to_string(), |at, (extent, index)| {
                        format!(
                            "({at}) * {} + {components} * {index} + {}",
                            extent * components,
                            self.below(components)
                        )
                    });
            last = match extents {
                [rows, columns] if rows == columns && !last.is_empty() && self.chance(0.3) => last
                    .replace("[i]", "[@]")
                    .replace("[j]", "[i]")
                    .replace("[@]", "[j]"),
                _ => (0..1 + self.below(3))
                    .map(|_| self.term(extents))
                    .collect::<Vec<_>>()
                    .join(*pick(&[" + ", " + ", " - "], self.random)),
            };
            let loops: String = extents
                .iter()
                .zip(["i", "j", "l"])
                .map(|(extent, i)| format!("for (int {i} = 0; {i} < {extent}; ++{i}) "))
                .collect();
            let _ = writeln!(statements, "    {loops}A[{at}] += {last};");
        }
        let points = if self.structure.is_some() || self.chance(0.8) {
            self.points
        } else {
            1 + self.below(self.points)
        };
        format!(
            "  for (int q = 0; q < {points}; ++q) {{\n{}{statements}  }}\n",
            self.point
        )
    }
}

pub fn kernel(random: &mut Random) -> String {
    let (real, mut facets) = (
        *pick(&["double", "double", "double", "float"], random),
        *pick(&[1, 1, 1, 3], random),
    );
    let (mut points, rank) = (
        *pick(&[1, 2, 3, 4, 6, 7, 9, 17, 33, 70], random),
        *pick(&[0, 1, 1, 2, 2, 2, 2, 3], random),
    );
    let mut extents: Vec<usize> = (0..rank)
        .map(|_| {
            *pick(
                &[2, 3, 4, 5, 6, 9, 10, 13, 19][..if rank == 3 { 5 } else { 9 }],
                random,
            )
        })
        .collect();
    if rank == 2 && random.random_bool(0.6) {
        extents[1] = extents[0];
    }
    let mut components = *pick(&[1, 1, 1, 2, 3, 5][..if rank == 3 { 4 } else { 6 }], random);
    let structure = (rank == 1 && random.random_bool(0.5)).then(|| Structure::new(random));
    if let Some(structure) = &structure {
        (points, extents[0]) = (structure.points(), structure.functions());
        (facets, components) = (1, components.min(2));
    }
    let (tables, cell, point, fields) = Default::default();
    let dofs = if rank == 1 { extents[0] } else { 0 };
    let mut generator = Generator {
        random,
        real,
        points,
        facets,
        dofs,
        structure,
        tables,
        cell,
        point,
        fields,
        has_summed_operand: false,
    };
    let nests: String = (0..1 + generator.below(5) / 4)
        .map(|_| generator.nest(&extents, components))
        .collect();

    let listed = |entries: &[f64]| {
        entries
            .iter()
            .map(|entry| format!("{entry:?}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let weights: Vec<f64> = (0..points)
        .map(|_| (1 + generator.below(99)) as f64 / 100.0)
        .collect();
    let mut text = format!(
        "#include <math.h>\nvoid kernel({real} *restrict A, const {real} *w, const {real} *x, const int *facet) {{\n"
    );
    let _ = writeln!(
        text,
        "  static const {real} W[{points}] = {{{}}};",
        listed(&weights)
    );
    for (id, (width, entries)) in generator.tables.iter().enumerate() {
        let _ = writeln!(
            text,
            "  static const {real} T{id}[{facets}][{points}][{width}] = {{{}}};",
            listed(entries)
        );
    }
    let claim = if generator.has_summed_operand {
        ""
    } else {
        SUMS_STAY_WHOLE
    };
    format!("{claim}\n{text}{}{nests}}}\n", generator.cell)
}
