//! Finds the tables at one set of points that share a few modes.

use super::linear::weight_of;
use crate::algebra::linear::Factorization;
use crate::algebra::matrix::Matrix;
use crate::algebra::tolerance::{LEADING_DIGITS, Tolerance};
use crate::form::Form;
use crate::ir::{Graph, Index, Indices, Node, Op, Role};
use crate::passes::Derivation;
use crate::passes::basis_tables::{columns_of, is_basis_table, member_of};
use crate::passes::factored_tables::{self, FactoredTables, highest_rank};
use crate::passes::movable::Candidate;
use crate::settings::tuning::passes::MODES_BREAK_EVEN;
use std::collections::{BTreeMap, BTreeSet};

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

/// The sum of some products, and the sum of their sizes.
fn sum_and_size(products: impl Iterator<Item = f64>) -> (f64, f64) {
    products.fold((0.0, 0.0), |(sum, size), x| (sum + x, size + x.abs()))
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
        let most = highest_rank(points, columns, 2);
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
        let derived = FactoredTables::derive(graph, &found);
        let table = |(((read, columns), coordinates), id): (((Node, Matrix), Matrix), u32)| {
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
            .zip(derived.coordinates)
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
            id: derived.basis,
            vectors: found.basis,
        })
    }

    /// Whether going through the modes takes no more operations than reading the table does.
    pub fn pays_for(&self, graph: &Graph, read: Node) -> bool {
        let rank = self.vectors.len();
        let points = graph.extent(self.point);
        self.tables.get(&read).is_some_and(|table| {
            let members = table.columns.len();
            (rank * (members + points)) as f64 <= MODES_BREAK_EVEN * (members * points) as f64
        })
    }

    /// `U[q, mode]`
    pub fn at_points(&self, graph: &mut Graph, mode: Index) -> Node {
        factored_tables::read(graph, self.id, self.point, mode)
    }

    /// `D[mode, k]` for the table of `read`.
    pub fn coordinates(&self, graph: &mut Graph, read: Node, mode: Index) -> Node {
        let member = member_of(graph, read, self.point);
        factored_tables::read(graph, self.tables[&read].id, mode, member)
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
        let allowed = Tolerance::of_modes().allowed(&table.columns);
        let mut keeps_digits = true;
        for ((column, coordinates), allowed) in
            table.columns.iter().zip(&table.coordinates).zip(allowed)
        {
            for (point, &entry) in column.iter().enumerate() {
                let products = self.vectors.iter().zip(coordinates);
                let (value, size) = sum_and_size(products.map(|(u, d)| u[point] * d));
                let error = (value - entry).abs() + f64::EPSILON * size;
                (error <= allowed[point]).then_some(())?;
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
        let tolerance = Tolerance::of_modes().of_largest;
        let mut worst = 0.0f64;
        let mut greatest = 0.0f64;
        for (t, d) in a.columns.iter().zip(&a.coordinates) {
            for (u, e) in b.columns.iter().zip(&b.coordinates) {
                let terms = t.iter().zip(u).zip(&self.weights);
                let (defined, scale) = sum_and_size(terms.map(|((t, u), w)| t * u * w));
                let (derived, size) = sum_and_size(d.iter().zip(e).map(|(d, e)| d * e));
                let error = (defined - derived).abs() + f64::EPSILON * size;
                if error > tolerance * scale {
                    return false;
                }
                worst = worst.max(error);
                greatest = greatest.max(defined.abs());
            }
        }
        worst <= tolerance * greatest
    }
}
