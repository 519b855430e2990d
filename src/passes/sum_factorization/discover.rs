//! Which reads of tables are products on a grid, and which of those may be replaced.

use crate::algebra::matrix::Matrix;
use crate::algebra::tensor_product::{Decomposer, Factor, Grid, Product};
use crate::form::Form;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Var};
use crate::passes::Derivation;
use crate::passes::basis_tables::{columns_of, is_basis_table, member_of};
use crate::passes::movable::{Candidate, keep_consistent};
use crate::settings::tuning::passes::LEAST_GRID_MEMBERS;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The tables at one set of points.
pub struct Structure {
    point: Index,
    grid: Grid,
    products: BTreeMap<Node, Product>,
    /// The reads that make each basis of a coefficient. A basis is replaced whole or not at all.
    fields: Vec<Vec<Node>>,
    /// The reads that make the test and trial functions.
    sides: Vec<Node>,
}

/// The reads of which `symbol` is the product, if each is a table over `point` and one index of members.
fn reads_of(graph: &Graph, symbol: Node, point: Index) -> Option<Vec<Node>> {
    let (negated, reads) = graph.factors(symbol, |_| true);
    let is_matrix =
        |&read: &Node| is_basis_table(graph, read, point) && graph.free(read) == graph.free(symbol);
    (!negated && reads.iter().all(is_matrix)).then_some(reads)
}

/// The test and trial functions at `point`. `None` if a block has any but plain tables over its own loops.
fn side_symbols(graph: &Graph, form: &Form, point: Index) -> Option<BTreeSet<Vec<Node>>> {
    let mut symbols = BTreeSet::new();
    for block in &form.blocks {
        let loops = Indices::in_subscript(&block.store.at);
        let integrals = block
            .integrals
            .iter()
            .filter(|integral| integral.point == Some(point));
        for term in integrals.flat_map(|integral| integral.terms.iter()) {
            let present = [term.test, term.trial]
                .into_iter()
                .filter(|&symbol| graph.value(symbol) != Some(1.0));
            (present.clone().count() == loops.len()).then_some(())?;
            for symbol in present {
                symbols.insert(reads_of(graph, symbol, point)?);
            }
        }
    }
    Some(symbols)
}

/// The basis of each coefficient that is interpolated at `point`, unless it must keep its bits.
fn field_symbols(graph: &Graph, kernel: &Derivation, point: Index) -> BTreeSet<Vec<Node>> {
    let frozen = graph.frozen(&kernel.roots());
    let basis = |node: Node| {
        let Op::Sum(member, body) = graph[node] else {
            return None;
        };
        let (coefficient, basis) = graph.weighted_entry(body)?;
        (graph.free(coefficient) == Indices::of(member) && graph.free(basis).has(member))
            .then_some(())?;
        reads_of(graph, basis, point)
            .filter(|reads| !reads.iter().any(|read| frozen.contains(read)))
    };
    graph
        .below(&kernel.roots())
        .into_iter()
        .filter_map(basis)
        .collect()
}

impl Structure {
    /// The grid on which the most bases are products. Those of the test and trial functions must all be.
    pub fn find(
        graph: &Graph,
        kernel: &Derivation,
        form: &Form,
        point: Index,
    ) -> Option<Structure> {
        let grids = Some(Grid::all(graph.extent(point))).filter(|grids| !grids.is_empty())?;
        let (sides, fields) = (
            side_symbols(graph, form, point)?,
            field_symbols(graph, kernel, point),
        );
        let members = |reads: &Vec<Node>| graph.extent(member_of(graph, reads[0], point));
        (sides.iter().chain(&fields).map(members).max()? >= LEAST_GRID_MEMBERS).then_some(())?;

        let reads: BTreeSet<Node> = sides.iter().chain(&fields).flatten().copied().collect();
        let tables: BTreeMap<Node, Matrix> = reads
            .into_iter()
            .map(|read| (read, columns_of(graph, read, point)))
            .collect();
        let mut best: Option<Structure> = None;
        for grid in grids {
            let mut found = Structure {
                point,
                grid,
                products: BTreeMap::new(),
                fields: Vec::new(),
                sides: sides.iter().flatten().copied().collect(),
            };
            let mut decomposer = Decomposer::new(graph.rule.scalar);
            if !sides
                .iter()
                .all(|reads| found.learn(reads, &tables, &mut decomposer))
            {
                continue;
            }
            let learned = fields
                .iter()
                .filter(|reads| found.learn(reads, &tables, &mut decomposer));
            found.fields = learned.cloned().collect();
            if found.fields.len() == fields.len() {
                return Some(found);
            } else if best
                .as_ref()
                .is_none_or(|best| found.fields.len() > best.fields.len())
            {
                best = Some(found);
            }
        }
        best.filter(|best| !best.products.is_empty())
    }

    /// Whether `reads` are products, each in directions of its own.
    fn learn(
        &mut self,
        reads: &[Node],
        tables: &BTreeMap<Node, Matrix>,
        decomposer: &mut Decomposer,
    ) -> bool {
        let varying: Vec<Vec<usize>> = reads
            .iter()
            .map(|read| self.grid.varying(&tables[read]))
            .collect();
        let mut spare =
            (0..self.grid.0.len()).filter(|direction| !varying.concat().contains(direction));
        let mut directions = Vec::new();
        for (read, own) in reads.iter().zip(&varying) {
            let columns = &tables[read];
            let is_seen =
                |(known, _): &(&Node, &Product)| own.len() > 1 && tables[known] == *columns;
            let seen = self
                .products
                .get_key_value(read)
                .or_else(|| self.products.iter().find(is_seen));
            let product = match own[..] {
                _ if seen.is_some() => seen.map(|(_, product)| product.clone()),
                [] => spare
                    .next()
                    .map(|direction| Product::exact(columns, &self.grid, direction)),
                [direction] => Some(Product::exact(columns, &self.grid, direction)),
                _ => decomposer.decompose(columns, &self.grid),
            };
            let Some(product) = product else {
                return false;
            };
            directions.extend(product.factors.iter().map(|factor| factor.direction));
            self.products.insert(*read, product);
        }
        BTreeSet::from_iter(&directions).len() == directions.len()
    }

    /// It is equal for two symbols if their members fall into the same cells, with the same signs.
    pub fn numbering(&self, graph: &Graph, symbol: Node) -> BTreeMap<usize, (Vec<usize>, Vec<i8>)> {
        let mut numbering = BTreeMap::new();
        for read in reads_of(graph, symbol, self.point).unwrap_or_default() {
            let Product { factors, signs, .. } = &self.products[&read];
            for (at, factor) in factors.iter().enumerate() {
                let own = |&sign: &f64| if at == 0 { sign as i8 } else { 1 };
                let signs = signs.iter().map(own).collect();
                numbering.insert(factor.direction, (factor.classes.clone(), signs));
            }
        }
        numbering
    }

    /// An index for each direction, if there is room for them.
    pub fn axes(&self, graph: &mut Graph) -> Option<Vec<Index>> {
        let sides = self.grid.0.iter().zip(0..);
        sides
            .map(|(&points, direction)| graph.index_for(Role::Axis(direction), points))
            .collect()
    }

    /// `read` once the points are a grid.
    fn on_grid(&self, graph: &mut Graph, read: Node) -> Option<Node> {
        let number = self
            .axes(graph)?
            .into_iter()
            .fold(Affine::default(), |number, axis| {
                number
                    .scaled(graph.extent(axis) as i64)
                    .plus(&Affine::var(Var::Index(axis)), 1)
            });
        Some(Substitution::new(vec![(self.point, number)]).apply(graph, read))
    }
}

/// Derived tables by their contents, so that equal factors are one node.
#[derive(Default)]
struct Shelf(FxHashMap<Vec<u64>, u32>);

impl Shelf {
    fn read(
        &mut self,
        graph: &mut Graph,
        letter: char,
        values: Vec<f64>,
        [row, column]: [Index; 2],
    ) -> Node {
        let key = values.iter().map(|value| value.to_bits()).collect();
        let table = *self
            .0
            .entry(key)
            .or_insert_with(|| graph.derive_table(letter, values));
        let at = Affine::var(Var::Index(column))
            .plus(&Affine::var(Var::Index(row)), graph.extent(column) as i64);
        graph.node(Op::Load(Array::Table(table), at))
    }

    /// `Π Σc B[q,c] · P[c,k]`, over the directions.
    fn product(&mut self, graph: &mut Graph, structure: &Structure, read: Node) -> Option<Node> {
        let (axes, member) = (
            structure.axes(graph)?,
            member_of(graph, read, structure.point),
        );
        let (Product { factors, signs, .. }, mut sums) = (&structure.products[&read], Vec::new());
        for (
            at,
            Factor {
                direction,
                vectors,
                classes,
            },
        ) in factors.iter().enumerate()
        {
            let role = match graph.role(member) {
                Role::Output(side) => Role::Class(*direction as u32, side),
                _ => Role::Source(*direction as u32),
            };
            let (axis, class) = (axes[*direction], graph.index_for(role, vectors.len())?);
            let rows = (0..graph.extent(axis))
                .flat_map(|point| vectors.iter().map(move |vector| vector[point]));
            let pick = |class: usize, member: usize| match classes[member] == class {
                true if at == 0 => signs[member],
                is_own => f64::from(is_own),
            };
            let picks = (0..vectors.len())
                .flat_map(|class| (0..classes.len()).map(move |member| pick(class, member)));
            let basis = self.read(graph, 'B', rows.collect(), [axis, class]);
            let selector = self.read(graph, 'P', picks.collect(), [class, member]);
            let body = graph.node(Op::Mul(basis, selector));
            sums.push(graph.node(Op::Sum(class, body)));
        }
        Some(graph.mul_all(sums))
    }
}

/// Each read to replace in the reshaped `kernel`, with its product.
pub fn products(
    graph: &mut Graph,
    kernel: &Derivation,
    structures: &BTreeMap<Index, Structure>,
) -> Option<Vec<(Node, Node)>> {
    let (mut shelf, mut sides, mut fields) =
        (Shelf::default(), Vec::new(), Vec::<Vec<Candidate>>::new());
    for structure in structures.values() {
        let mut candidate = |&read: &Node| {
            Some(Candidate {
                read: structure.on_grid(graph, read)?,
                product: shelf.product(graph, structure, read)?,
                is_exact: structure.products[&read].is_exact,
                keeps_digits: structure.products[&read].keeps_digits,
            })
        };
        for read in &structure.sides {
            sides.push(candidate(read)?);
        }
        for reads in &structure.fields {
            fields.push(reads.iter().map(&mut candidate).collect::<Option<_>>()?);
        }
    }
    keep_consistent(graph, kernel, &mut fields);
    let candidates = sides.iter().chain(fields.iter().flatten());
    let pairs: BTreeMap<Node, Node> = candidates
        .map(|candidate| (candidate.read, candidate.product))
        .collect();
    Some(pairs.into_iter().collect())
}
