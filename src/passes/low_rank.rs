//! Tables of low rank, such as the derivatives of a basis, factored as `T[q, i] = Σr U[q, r] · D[r, i]`.
//!
//! The sum over points then gives a small matrix, `M[r, s] = Σq p · U[q, r] · U[q, s]`, and each block is `Dᵀ M D`.

use super::cover::Covers;
use super::stages::{Contribution, ModeStage, Route, Side, Stage};
use crate::algebra::linear::{Factorization, Matrix};
use crate::form::terms::{Term, gather};
use crate::form::{Group, Monomial, point_factor};
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Scalar, Var};
use crate::settings::tuning::passes::FACTORING_WORK;
use checker::certificate::{Equation, Rule};
use std::collections::BTreeMap;
use std::rc::Rc;

pub struct Factors {
    point: Index,
    /// The indices r and s, for the test and the trial side.
    modes: [Index; 2],
    /// The table U.
    basis: u32,
    /// The table D of each symbol.
    coordinates: BTreeMap<Node, u32>,
}

/// A table as a matrix over points and basis functions.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct View {
    table: u32,
    first: i64,
    row_stride: i64,
    column_stride: i64,
    columns: usize,
}

/// One symbol as `Σ u · d`.
struct Factored {
    symbol: Node,
    u: Node,
    d: Node,
    sum: Node,
}

/// `Σq p · test · trial`, and what it becomes: `Σr D[r, i] · Z[r, j]`, with D and Z as the symbols of `term`.
struct Compressed {
    sum: Node,
    term: Term,
    result: Node,
}

/// The index of a symbol that is not `point`.
fn side_of(graph: &Graph, symbol: Node, point: Index) -> Option<Index> {
    graph.free(symbol).minus(Indices::of(point)).iter().next()
}

impl View {
    fn of(graph: &Graph, symbol: Node, point: Index) -> Option<View> {
        let Op::Load(Array::Table(table), at) = &graph[symbol] else {
            return None;
        };
        let side = side_of(graph, symbol, point)
            .filter(|_| at.terms().len() == 2 && graph.free(symbol).has(point))?;
        let [row_stride, column_stride] =
            [point, side].map(|index| at.coefficient(Var::Index(index)));
        Some(View {
            table: *table,
            first: at.constant,
            row_stride,
            column_stride,
            columns: graph.extent(side),
        })
    }

    fn matrix(&self, graph: &Graph, points: usize) -> Matrix {
        let entry = |q: usize, i: usize| {
            graph.entry(
                self.table,
                self.first + self.row_stride * q as i64 + self.column_stride * i as i64,
            )
        };
        (0..self.columns)
            .map(|i| (0..points).map(|q| entry(q, i)).collect())
            .collect()
    }
}

/// Row by row, from a table with `columns`.
fn read(graph: &mut Graph, table: u32, rows: Index, columns: Index) -> Node {
    let at = Affine::var(Var::Index(columns))
        .plus(&Affine::var(Var::Index(rows)), graph.extent(columns) as i64);
    graph.node(Op::Load(Array::Table(table), at))
}

impl Factors {
    /// `None` unless the monomial has one point factor, its symbols are plain tables, and together they have low rank.
    pub fn new(graph: &mut Graph, monomial: &Monomial) -> Option<Factors> {
        let is_uniform = monomial
            .groups
            .iter()
            .all(|group| group.atoms == monomial.groups[0].atoms);
        let is_allowed = graph.rule.scalar == Scalar::Double && graph.rule.is_ordinary();
        let point = monomial
            .point
            .filter(|_| monomial.has_constant_basis && is_uniform && is_allowed)?;
        // A table that both sides read is factored once, so that a symmetric block stays symmetric.
        let mut views = BTreeMap::<View, Vec<Node>>::new();
        for symbol in monomial
            .groups
            .iter()
            .flat_map(|group| &group.symbols)
            .flat_map(|&(test, trial)| [test, trial])
        {
            views
                .entry(View::of(graph, symbol, point)?)
                .or_default()
                .push(symbol);
        }
        let (points, columns) = (
            graph.extent(point),
            views.keys().map(|view| view.columns).sum::<usize>(),
        );
        let most = (3 * points / 4)
            .min(columns / 2)
            .min(FACTORING_WORK / (6 * points * columns));
        let matrices: Vec<Matrix> = views
            .keys()
            .map(|view| view.matrix(graph, points))
            .collect();
        let found = Factorization::new(&matrices, most).filter(|found| found.rank() > 1)?;

        let modes = [
            graph.index_for(Role::Mode(0), found.rank())?,
            graph.index_for(Role::Mode(1), found.rank())?,
        ];
        let mut coordinates = BTreeMap::new();
        for (symbols, own) in views.into_values().zip(&found.coordinates) {
            let table = graph.derive_table('D', by_rows(own));
            coordinates.extend(symbols.into_iter().map(|symbol| (symbol, table)));
        }
        Some(Factors {
            point,
            modes,
            basis: graph.derive_table('U', by_rows(&found.basis)),
            coordinates,
        })
    }

    /// Several blocks share the products `Dᵀ M D`. One that `is_alone` is better off with its cell factors inside.
    pub fn compress(
        &self,
        graph: &mut Graph,
        groups: &[Group],
        is_alone: bool,
        covers: &mut Covers,
    ) -> Contribution {
        let (mut route, mut parts) = (Route::default(), Vec::<(Node, Compressed)>::new());
        for group in groups {
            let factor = point_factor(graph, &group.atoms);
            parts.extend(group.symbols.iter().map(|&symbols| {
                (
                    group.cell,
                    self.compress_one(graph, factor, symbols, &mut route),
                )
            }));
        }
        route.end = gather(graph, parts.iter().map(|(cell, part)| (*cell, part.result)));
        if is_alone {
            let (body, _) = covers.factorize(
                graph,
                parts
                    .iter()
                    .map(|(cell, part)| Term {
                        scalar: *cell,
                        ..part.term
                    })
                    .collect(),
            );
            let (left, right) = (route.end, graph.node(Op::Sum(self.modes[0], body)));
            let sums = parts
                .iter()
                .map(|(_, part)| part.result)
                .chain([right])
                .collect();
            route.equations.push((
                Stage::SharingOverModes,
                Equation {
                    rule: Rule::Linearity { sums },
                    left,
                    right,
                },
            ));
            route.end = right;
        }
        route.start = gather(graph, parts.iter().map(|(cell, part)| (*cell, part.sum)));
        Contribution {
            products: vec![(graph.constant(1.0), route.start)],
            sums: parts.iter().map(|(_, part)| part.sum).collect(),
            routes: vec![Rc::new(route)],
        }
    }

    fn factored(&self, graph: &mut Graph, symbol: Node, side: Side, route: &mut Route) -> Factored {
        let (mode, index) = (
            self.modes[side as usize],
            side_of(graph, symbol, self.point).unwrap_or(self.point),
        );
        let (u, d) = (
            read(graph, self.basis, self.point, mode),
            read(graph, self.coordinates[&symbol], mode, index),
        );
        let (product, one) = (graph.node(Op::Mul(u, d)), graph.constant(1.0));
        // The factor 1 makes this use of the table a node of its own, so other uses stay exact.
        let (symbol, sum) = (
            graph.node(Op::Mul(one, symbol)),
            graph.node(Op::Sum(mode, product)),
        );
        route
            .roundings
            .push((Stage::LowRankFactoring, (symbol, sum)));
        Factored { symbol, u, d, sum }
    }

    fn compress_one(
        &self,
        graph: &mut Graph,
        factor: Node,
        (test, trial): (Node, Node),
        route: &mut Route,
    ) -> Compressed {
        let test = self.factored(graph, test, Side::Test, route);
        let trial = self.factored(graph, trial, Side::Trial, route);
        let [weighted, scaled, rows, columns] =
            [trial.symbol, trial.sum, test.u, trial.u].map(|operand| graph.mul(factor, operand));
        let [body, half_moved, moved] = [
            (weighted, test.symbol),
            (rows, trial.sum),
            (columns, test.u),
        ]
        .map(|(a, b)| graph.node(Op::Mul(a, b)));
        self.move_out(graph, Side::Test, &test, [scaled, half_moved], route);
        self.move_out(graph, Side::Trial, &trial, [rows, moved], route);

        let [sum, matrix] = [body, moved].map(|body| graph.node(Op::Sum(self.point, body)));
        let mut contracted = |mode: Index, d: Node, operand: Node| {
            let product = graph.mul(d, operand);
            graph.node(Op::Sum(mode, product))
        };
        let z = contracted(self.modes[1], trial.d, matrix);
        let result = contracted(self.modes[0], test.d, z);
        Compressed {
            sum,
            term: Term {
                scalar: graph.constant(1.0),
                test: test.d,
                trial: z,
            },
            result,
        }
    }

    /// `Σq x · (Σm u · d)` becomes `Σm d · (Σq y)`, where `y = x · u`.
    fn move_out(
        &self,
        graph: &mut Graph,
        side: Side,
        symbol: &Factored,
        [x, y]: [Node; 2],
        route: &mut Route,
    ) {
        let (point, mode) = (self.point, self.modes[side as usize]);
        let [term, product] =
            [(x, symbol.sum), (symbol.d, y)].map(|(a, b)| graph.node(Op::Mul(a, b)));
        let [over_modes, over_points, inner] = [(mode, product), (point, product), (point, y)]
            .map(|(index, body)| graph.node(Op::Sum(index, body)));
        let [before, after] = [(point, over_modes), (mode, over_points)]
            .map(|(index, body)| graph.node(Op::Sum(index, body)));
        let moved = graph.node(Op::Mul(symbol.d, inner));
        let steps = [
            (
                ModeStage::Widening,
                Rule::Linearity {
                    sums: vec![symbol.sum, over_modes],
                },
                term,
                over_modes,
            ),
            (ModeStage::Exchange, Rule::Exchange, before, after),
            (
                ModeStage::Motion,
                Rule::Linearity {
                    sums: vec![over_points, inner],
                },
                over_points,
                moved,
            ),
        ];
        route
            .equations
            .extend(steps.map(|(stage, rule, left, right)| {
                (Stage::Modes(side, stage), Equation { rule, left, right })
            }));
    }
}

fn by_rows(columns: &Matrix) -> Vec<f64> {
    (0..columns[0].len())
        .flat_map(|row| columns.iter().map(move |column| column[row]))
        .collect()
}
