//! Finds the tables at one set of points that share a few modes.

use super::linear::weight_of;
use crate::algebra::linear::{Factorization, Matrix};
use crate::form::Form;
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Var};
use crate::passes::Derivation;
use crate::passes::basis_tables::{columns_of, is_basis_table, member_of};
use crate::passes::movable::Candidate;
use crate::settings::tuning::passes::{FACTORING_WORK, MODES_BREAK_EVEN};
use std::collections::{BTreeMap, BTreeSet};

/// What an error may be, as a share of the largest entry and of the entry's own scale. The checker allows twice that.
const OF_LARGEST: f64 = 5e-14;
const OF_OWN_SCALE: f64 = 5e-13;
const LEADING_DIGITS: f64 = 5e-4;

/// A coefficient at the points: `Σ data · read` over `member`.
#[derive(Clone, Copy)]
pub struct Field {
    pub member: Index,
    pub data: Node,
    pub read: Node,
}

/// One table, as given and as `U · D`.
struct Table {
    columns: Matrix,
    coordinates: Matrix,
    /// The derived table D.
    id: u32,
}

pub struct Modes {
    pub point: Index,
    /// The read of the weights under which the modes are orthonormal. `None` stands for ones.
    pub weight: Option<Node>,
    /// The modes, counted as a coefficient's are and as the test functions' are.
    pub source: Index,
    pub target: Index,
    /// The fields whose tables the modes span.
    pub fields: BTreeMap<Node, Field>,
    tables: BTreeMap<Node, Table>,
    weights: Vec<f64>,
    /// The columns of U, and that derived table.
    vectors: Matrix,
    id: u32,
}

/// The fields at `point` that need not keep their bits.
fn fields_at(graph: &Graph, kernel: &Derivation, point: Index) -> BTreeMap<Node, Field> {
    let frozen = graph.frozen(&kernel.roots());
    let field = |node: Node| {
        let Op::Sum(member, body) = graph[node] else {
            return None;
        };
        let (data, read) = graph.weighted_entry(body)?;
        let fits = graph.free(data) == Indices::of(member)
            && graph.role(member) == Role::Inner(0)
            && is_basis_table(graph, read, point)
            && graph.free(read).has(member)
            && !frozen.contains(&read);
        fits.then_some((node, Field { member, data, read }))
    };
    let nodes = graph.below(&kernel.roots());
    nodes.into_iter().filter_map(field).collect()
}

fn by_rows(columns: &Matrix) -> Vec<f64> {
    let row = |row: usize| columns.iter().map(move |column| column[row]);
    (0..columns[0].len()).flat_map(row).collect()
}

/// The sum of some products, and the sum of their sizes.
fn sum_and_size(products: impl Iterator<Item = f64>) -> (f64, f64) {
    products.fold((0.0, 0.0), |(sum, size), x| (sum + x, size + x.abs()))
}

fn largest(entries: impl Iterator<Item = f64>) -> f64 {
    entries.fold(0.0, |largest, entry| largest.max(entry.abs()))
}

impl Modes {
    /// For each rank that a table has, the modes of all tables with no more, if they are few.
    pub fn find(graph: &mut Graph, kernel: &Derivation, form: &Form, point: Index) -> Vec<Modes> {
        let integrals = form.blocks.iter().flat_map(|block| &block.integrals);
        let at_point = integrals.filter(|integral| integral.point == Some(point));
        let terms: Vec<_> = at_point.flat_map(|own| own.terms.iter().copied()).collect();
        let fields = fields_at(graph, kernel, point);
        let tests = terms.iter().map(|term| term.test);
        let reads = tests.chain(fields.values().map(|field| field.read));
        let tables: BTreeMap<Node, Matrix> = reads
            .filter(|&read| is_basis_table(graph, read, point))
            .map(|read| (read, columns_of(graph, read, point)))
            .collect();

        let points = graph.extent(point);
        let mut weighted = terms.iter();
        let weight = weighted.find_map(|term| weight_of(graph, term.scalar, point, &fields)?);
        let given = weight.and_then(|weight| graph.entries(weight));
        let weights = given.unwrap_or(vec![1.0; points]);

        let columns: usize = tables.values().map(Vec::len).sum();
        let most = (3 * points / 4).min(FACTORING_WORK / (12 * points * columns).max(1));
        let rank = |columns: &Matrix| Factorization::new(std::slice::from_ref(columns), most);
        let ranks: BTreeMap<Node, usize> = tables
            .iter()
            .filter_map(|(&read, columns)| Some((read, rank(columns)?.rank())))
            .collect();
        // Tables of full rank are only worth having among others that are not.
        let is_deficient = |(read, rank): &(&Node, &usize)| **rank < tables[read].len();
        let bounds: BTreeSet<usize> = ranks.iter().filter(is_deficient).map(|x| *x.1).collect();
        let spanning = |bound: usize| {
            let within = ranks.iter().filter(|(_, rank)| **rank <= bound);
            let tables = within.map(|(read, _)| (*read, tables[read].clone()));
            let mut modes = Modes::of(graph, tables.collect(), point, &weights, most)?;
            modes.weight = weight;
            modes.fields = fields.clone();
            let spanned = &modes.tables;
            (modes.fields).retain(|_, field| spanned.contains_key(&field.read));
            Some(modes)
        };
        bounds.into_iter().filter_map(spanning).collect()
    }

    fn of(
        graph: &mut Graph,
        tables: Vec<(Node, Matrix)>,
        point: Index,
        weights: &[f64],
        most: usize,
    ) -> Option<Modes> {
        let matrices: Vec<Matrix> = tables.iter().map(|(_, own)| own.clone()).collect();
        let plain = Factorization::new(&matrices, most).filter(|found| found.rank() > 1)?;
        // The plain modes fail `integrates`, and still serve the terms that stay at the points.
        let found = plain.clone().under_weights(weights).unwrap_or(plain);
        let source = graph.index_for(Role::Inner(1), found.rank())?;
        let target = graph.index_for(Role::Mode(0), found.rank())?;
        let table = |((read, columns), coordinates): ((Node, Matrix), Matrix)| {
            let id = graph.derive_table('D', by_rows(&coordinates));
            let table = Table {
                columns,
                coordinates,
                id,
            };
            (read, table)
        };
        let tables = tables
            .into_iter()
            .zip(found.coordinates)
            .map(table)
            .collect();
        Some(Modes {
            point,
            weight: None,
            source,
            target,
            fields: BTreeMap::new(),
            tables,
            weights: weights.to_vec(),
            id: graph.derive_table('U', by_rows(&found.basis)),
            vectors: found.basis,
        })
    }

    /// Whether going through the modes takes no more operations than reading the table does.
    pub fn pays_for(&self, graph: &Graph, read: Node) -> bool {
        let (rank, points) = (self.vectors.len(), graph.extent(self.point));
        self.tables.get(&read).is_some_and(|table| {
            let members = table.columns.len();
            (rank * (members + points)) as f64 <= MODES_BREAK_EVEN * (members * points) as f64
        })
    }

    fn read(graph: &mut Graph, table: u32, [row, column]: [Index; 2]) -> Node {
        let rows = Affine::var(Var::Index(row));
        let at = Affine::var(Var::Index(column)).plus(&rows, graph.extent(column) as i64);
        graph.node(Op::Load(Array::Table(table), at))
    }

    /// `U[q, mode]`
    pub fn at_points(&self, graph: &mut Graph, mode: Index) -> Node {
        Modes::read(graph, self.id, [self.point, mode])
    }

    /// `D[mode, k]` for the table of `read`.
    pub fn coordinates(&self, graph: &mut Graph, read: Node, mode: Index) -> Node {
        let member = member_of(graph, read, self.point);
        Modes::read(graph, self.tables[&read].id, [mode, member])
    }

    /// `m[r]`: a field in the modes.
    pub fn amplitudes(&self, graph: &mut Graph, field: Field) -> Node {
        let coordinates = self.coordinates(graph, field.read, self.source);
        let product = graph.node(Op::Mul(field.data, coordinates));
        graph.node(Op::Sum(field.member, product))
    }

    /// `read` as `Σ U · D` over `mode`, if that is near enough.
    pub fn candidate(&self, graph: &mut Graph, read: Node, mode: Index) -> Option<Candidate> {
        let table = &self.tables[&read];
        let row = |point: usize| largest(table.columns.iter().map(|column| column[point]));
        let rows: Vec<f64> = (0..self.weights.len()).map(row).collect();
        let (of_table, mut keeps_digits) = (OF_LARGEST * largest(rows.iter().copied()), true);
        for (column, coordinates) in table.columns.iter().zip(&table.coordinates) {
            let own = largest(column.iter().copied());
            for (point, &entry) in column.iter().enumerate() {
                let products = self.vectors.iter().zip(coordinates);
                let (value, size) = sum_and_size(products.map(|(u, d)| u[point] * d));
                let error = (value - entry).abs() + f64::EPSILON * size;
                (error <= of_table.min(OF_OWN_SCALE * own.min(rows[point]))).then_some(())?;
                keeps_digits &= error <= LEADING_DIGITS * entry.abs();
            }
        }
        let factors = Op::Mul(
            self.at_points(graph, mode),
            self.coordinates(graph, read, mode),
        );
        let body = graph.node(factors);
        Some(Candidate {
            read,
            product: graph.node(Op::Sum(mode, body)),
            is_exact: false,
            keeps_digits,
        })
    }

    /// Whether `Σq W · T · T'` is `Σr D · D'` for these reads, each entry against the size of its terms.
    pub fn integrates(&self, reads: [Node; 2]) -> bool {
        let [Some(a), Some(b)] = reads.map(|read| self.tables.get(&read)) else {
            return false;
        };
        let (mut worst, mut greatest) = (0.0f64, 0.0f64);
        for (t, d) in a.columns.iter().zip(&a.coordinates) {
            for (u, e) in b.columns.iter().zip(&b.coordinates) {
                let terms = t.iter().zip(u).zip(&self.weights);
                let (defined, scale) = sum_and_size(terms.map(|((t, u), w)| t * u * w));
                let (derived, size) = sum_and_size(d.iter().zip(e).map(|(d, e)| d * e));
                let error = (defined - derived).abs() + f64::EPSILON * size;
                if error > OF_LARGEST * scale {
                    return false;
                }
                (worst, greatest) = (worst.max(error), greatest.max(defined.abs()));
            }
        }
        worst <= OF_LARGEST * greatest
    }
}
