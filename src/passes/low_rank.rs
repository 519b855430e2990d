//! Tables of low rank, such as the derivatives of a basis, factored as `T[q, i] = Σr U[q, r] · D[r, i]`.
//!
//! The sum over points then gives a small matrix, `M[r, s] = Σq p · U[q, r] · U[q, s]`, and each block is `Dᵀ M D`.

use super::basis_tables::{columns_of, is_basis_table, member_of};
use super::cover::Covers;
use super::factored_tables::{FactoredTables, highest_rank, read};
use super::stages::{Contribution, ModeStage, Route, Side, Stage};
use crate::algebra::linear::Factorization;
use crate::algebra::matrix::Matrix;
use crate::form::terms::{Term, gather};
use crate::form::{Group, Monomial, point_factor};
use crate::ir::{Array, Graph, Index, Node, Op, Role, Scalar, Var};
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

impl View {
    fn of(graph: &Graph, symbol: Node, point: Index) -> Option<View> {
        let Op::Load(Array::Table(table), at) = &graph[symbol] else {
            return None;
        };
        is_basis_table(graph, symbol, point).then_some(())?;
        let side = member_of(graph, symbol, point);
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
        let points = graph.extent(point);
        let columns = views.keys().map(|view| view.columns).sum::<usize>();
        let most = highest_rank(points, columns, 1).min(columns / 2);
        let matrix = |symbols: &Vec<Node>| columns_of(graph, symbols[0], point);
        let matrices: Vec<Matrix> = views.values().map(matrix).collect();
        let found = Factorization::new(&matrices, most).filter(|found| found.rank() > 1)?;

        let modes = [
            graph.index_for(Role::Mode(0), found.rank())?,
            graph.index_for(Role::Mode(1), found.rank())?,
        ];
        let mut coordinates = BTreeMap::new();
        let derived = FactoredTables::derive(graph, &found);
        for (symbols, table) in views.into_values().zip(derived.coordinates) {
            coordinates.extend(symbols.into_iter().map(|symbol| (symbol, table)));
        }
        Some(Factors {
            point,
            modes,
            basis: derived.basis,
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
        let mut route = Route::default();
        let mut parts = Vec::<(Node, Compressed)>::new();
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
            let left = route.end;
            let right = graph.node(Op::Sum(self.modes[0], body));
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
        let mode = self.modes[side as usize];
        let index = member_of(graph, symbol, self.point);
        let u = read(graph, self.basis, self.point, mode);
        let d = read(graph, self.coordinates[&symbol], mode, index);
        let product = graph.node(Op::Mul(u, d));
        let one = graph.constant(1.0);
        // The factor 1 makes this use of the table a node of its own, so other uses stay exact.
        let symbol = graph.node(Op::Mul(one, symbol));
        let sum = graph.node(Op::Sum(mode, product));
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
        let point = self.point;
        let mode = self.modes[side as usize];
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
