//! Tables of low rank, such as the derivatives of a basis, factored as `T[q, i] = Σr U[q, r] · D[r, i]`.
//!
//! The sum over points then gives a small matrix, `M[r, s] = Σq p · U[q, r] · U[q, s]`, and each block is `Dᵀ M D`.

use super::terms::Term;
use crate::certificate::{Equation, Rule};
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Table, Var};
use std::collections::BTreeMap;

/// What may be left of a column, as a share of its table's largest entry. The checker allows 1e-13.
const RESIDUAL: f64 = 2e-14;
/// The most multiply-adds spent on factoring one set of tables.
const WORK_LIMIT: usize = 1 << 28;

pub struct Factors {
    point: Index,
    /// The indices r and s, for the test and the trial side.
    pub modes: [Index; 2],
    basis: u32,
    /// The table D of each symbol.
    coordinates: BTreeMap<Node, u32>,
}

/// One sum over points on its way to `Σr D[r, i] · Z[r, j]`.
pub struct Compression {
    pub sum: Node,
    /// `D` and `Z`.
    pub term: Term,
    pub result: Node,
    pub factorings: [(Node, Node); 2],
    pub steps: Vec<Equation>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn remove(direction: &[f64], column: &mut [f64]) -> f64 {
    let along = dot(direction, column);
    column.iter_mut().zip(direction).for_each(|(entry, unit)| *entry -= along * unit);
    along
}

/// Gram-Schmidt with pivoting. Each column comes with what may be left of it.
/// Returns the basis and, for each of its vectors, the columns' coordinates.
fn factor(mut columns: Vec<(Vec<f64>, f64)>, most: usize) -> Option<[Vec<Vec<f64>>; 2]> {
    let (mut basis, mut coordinates) = (Vec::<Vec<f64>>::new(), Vec::new());
    loop {
        let unfinished = columns.iter().filter(|(column, allowed)| column.iter().any(|entry| entry.abs() > *allowed));
        let Some((_, pivot)) =
            unfinished.map(|(column, _)| (dot(column, column), column)).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            return Some([basis, coordinates]);
        };
        let mut direction = pivot.clone();
        basis.iter().for_each(|earlier| _ = remove(earlier, &mut direction));
        let length =
            Some(dot(&direction, &direction).sqrt()).filter(|length| length.is_normal() && basis.len() < most)?;
        direction.iter_mut().for_each(|entry| *entry /= length);
        coordinates.push(
            columns.iter_mut().map(|(column, _)| remove(&direction, column) + remove(&direction, column)).collect(),
        );
        basis.push(direction);
    }
}

fn derived_table(graph: &mut Graph, name: &str, values: Vec<f64>) -> u32 {
    graph.tables.push(Table {
        values: values.into(),
        name: format!("{name}{}", graph.tables.len()),
        input: None,
        derived: true,
    });
    graph.tables.len() as u32 - 1
}

/// Row by row, from a table with `columns`.
fn read(graph: &mut Graph, table: u32, rows: Index, columns: Index) -> Node {
    let at = Affine::var(Var::Index(columns)).plus(&Affine::var(Var::Index(rows)), graph.extent(columns) as i64);
    graph.node(Op::Load(Array::Table(table), at))
}

impl Factors {
    /// `None` unless each symbol is a plain table over the points, and together they have low rank.
    pub fn new(graph: &mut Graph, point: Index, symbols: impl Iterator<Item = Node>) -> Option<Factors> {
        // A table that both sides read is factored once, so that a symmetric block stays symmetric.
        let mut tables = BTreeMap::<(u32, i64, i64, i64, usize), Vec<Node>>::new();
        for symbol in symbols {
            let Op::Load(Array::Table(table), at) = &graph[symbol] else { return None };
            let side = graph
                .free(symbol)
                .minus(Indices::of(point))
                .iter()
                .next()
                .filter(|_| at.terms().len() == 2 && graph.free(symbol).has(point))?;
            let [row, column] = [point, side].map(|index| at.coefficient(Var::Index(index)));
            tables.entry((*table, at.constant, row, column, graph.extent(side))).or_default().push(symbol);
        }
        let (points, mut columns) = (graph.extent(point), Vec::new());
        for &(table, first, row, column, count) in tables.keys() {
            let entry = |q: usize, i: usize| {
                graph.tables[table as usize].values[(first + row * q as i64 + column * i as i64) as usize]
            };
            let own: Vec<Vec<f64>> = (0..count).map(|i| (0..points).map(|q| entry(q, i)).collect()).collect();
            let largest = own.iter().flatten().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
            columns.extend(own.into_iter().map(|column| (column, RESIDUAL * largest)));
        }
        let most = (3 * points / 4).min(columns.len() / 2).min(WORK_LIMIT / (6 * points * columns.len()));
        let [basis, all] = factor(columns, most).filter(|factors| factors[0].len() > 1)?;
        let modes = [graph.index_for(Role::Mode(0), basis.len())?, graph.index_for(Role::Mode(1), basis.len())?];
        let (mut coordinates, mut first) = (BTreeMap::new(), 0);
        for ((.., count), symbols) in tables {
            let table =
                derived_table(graph, "D", all.iter().flat_map(|row| &row[first..first + count]).copied().collect());
            coordinates.extend(symbols.into_iter().map(|symbol| (symbol, table)));
            first += count;
        }
        let basis =
            derived_table(graph, "U", (0..points).flat_map(|q| basis.iter().map(move |vector| vector[q])).collect());
        Some(Factors { point, modes, basis, coordinates })
    }

    /// `Σq factor · test · trial`
    pub fn compress(&self, graph: &mut Graph, factor: Node, symbols: [Node; 2]) -> Compression {
        let (point, one) = (self.point, graph.constant(1.0));
        let [(test, u_r, d_r, sum_r), (trial, u_s, d_s, sum_s)] = [0, 1].map(|side| {
            let (mode, symbol) = (self.modes[side], symbols[side]);
            let index = graph.free(symbol).minus(Indices::of(point)).iter().next().unwrap_or(point);
            let (u, d) = (read(graph, self.basis, point, mode), read(graph, self.coordinates[&symbol], mode, index));
            let product = graph.node(Op::Mul(u, d));
            // The factor 1 makes this use of the table a node of its own, so other uses stay exact.
            (graph.node(Op::Mul(one, symbol)), u, d, graph.node(Op::Sum(mode, product)))
        });
        let [weighted, scaled, rows, columns] = [trial, sum_s, u_r, u_s].map(|operand| graph.mul(factor, operand));
        let [body, first, second] =
            [(weighted, test), (rows, sum_s), (columns, u_r)].map(|(a, b)| graph.node(Op::Mul(a, b)));

        // Σq x · (Σm u · d) becomes Σm d · (Σq y), where y = x · u.
        let mut steps = Vec::new();
        for (x, inner, mode, d, y) in
            [(scaled, sum_r, self.modes[0], d_r, first), (rows, sum_s, self.modes[1], d_s, second)]
        {
            let [left, product] = [(x, inner), (d, y)].map(|(a, b)| graph.node(Op::Mul(a, b)));
            let [over_modes, over_points, moved] =
                [(mode, product), (point, product), (point, y)].map(|(index, body)| graph.node(Op::Sum(index, body)));
            let [before, after] =
                [(point, over_modes), (mode, over_points)].map(|(index, body)| graph.node(Op::Sum(index, body)));
            steps.push(Equation { rule: Rule::Linearity { sums: vec![inner, over_modes] }, left, right: over_modes });
            steps.push(Equation { rule: Rule::Exchange, left: before, right: after });
            steps.push(Equation {
                rule: Rule::Linearity { sums: vec![over_points, moved] },
                left: over_points,
                right: graph.node(Op::Mul(d, moved)),
            });
        }
        let mut summed = |index: Index, a: Node, b: Node| {
            let product = graph.mul(a, b);
            graph.node(Op::Sum(index, product))
        };
        let (sum, matrix) = (summed(point, one, body), summed(point, one, second));
        let z = summed(self.modes[1], d_s, matrix);
        Compression {
            sum,
            result: summed(self.modes[0], d_r, z),
            term: Term { scalar: one, test: d_r, trial: z },
            factorings: [(test, sum_r), (trial, sum_s)],
            steps,
        }
    }
}
