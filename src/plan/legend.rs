//! Short names for the factors of monomials, each with what it reads in the C.

use crate::form::split::{Atom, Splitter};
use crate::form::{Group, Monomial};
use crate::ir::print::Printer;
use crate::ir::{Affine, Array, Graph, Indices, Node, Op, Role};
use crate::passes::cover::Vertex;
use crate::record::MonomialRecord;
use crate::record::symbols::{Kind, Read, Symbol};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// A read such as `b[q,i]` is its own best name.
const SHORT_CODE: usize = 8;
const PRODUCTS_SHOWN: usize = 3;
/// With more data than this in a cell factor, none is looked at as a plain multiplier.
const MOST_MULTIPLIERS: usize = 64;

pub struct Legend<'a> {
    printer: Printer<'a>,
    pub symbols: Vec<Symbol>,
    /// The position of the symbol that stands for these nodes.
    places: FxHashMap<(Kind, Vec<Node>), usize>,
    counts: FxHashMap<Kind, usize>,
}

impl<'a> Legend<'a> {
    pub fn new(graph: &'a Graph, parameters: &'a [String]) -> Self {
        Legend {
            printer: Printer { graph, parameters },
            symbols: Vec::new(),
            places: FxHashMap::default(),
            counts: FxHashMap::default(),
        }
    }

    /// Fills in the record's factors, products and expression.
    pub fn spell(&mut self, monomial: &Monomial, splitter: &Splitter, record: &mut MonomialRecord) {
        let graph = self.printer.graph;
        let groups = &monomial.groups;
        let mut others: BTreeSet<Node> = (groups.iter())
            .flat_map(|group| group.atoms.iter().copied())
            .collect();
        let mut atoms = groups[0].atoms.clone();
        atoms.sort_by_key(|atom| splitter.atoms[atom] != Atom::Constant);
        for atom in atoms {
            let kind = match splitter.atoms[&atom] {
                Atom::Constant => Kind::Weight,
                Atom::Field { .. } => Kind::Field,
                Atom::Delicate | Atom::Opaque => continue,
            };
            let repeats = |group: &Group| group.atoms.iter().filter(|&&own| own == atom).count();
            if groups
                .iter()
                .all(|group| repeats(group) == repeats(&groups[0]))
            {
                others.remove(&atom);
                record.factors.push(self.name(kind, vec![atom]));
            }
        }
        let mut of_each = Vec::new();
        let cells: BTreeSet<Node> = groups.iter().map(|group| group.cell).collect();
        if cells.iter().any(|&cell| graph.value(cell) != Some(1.0)) {
            of_each.push(self.name(Kind::Cell, cells.into_iter().collect()));
        }
        if !others.is_empty() {
            of_each.push(self.name(Kind::Point, others.into_iter().collect()));
        }
        let pairs = groups.iter().flat_map(|group| &group.symbols);
        for &(test, trial) in pairs.collect::<BTreeSet<_>>() {
            let [test, trial] = [(Kind::Test, test), (Kind::Trial, trial)].map(|(kind, node)| {
                graph
                    .value(node)
                    .is_none()
                    .then(|| self.name(kind, vec![node]))
            });
            record.products.push((test, trial));
        }
        record.expression = expression(monomial.point.is_some(), record, &of_each);
        record.factors.extend(of_each);
    }

    /// The name of a vertex in a sharing graph.
    pub fn vertex(&mut self, (side, node): Vertex) -> String {
        let kind = if side == 0 { Kind::Test } else { Kind::Trial };
        let place = self.place(kind, vec![node]);
        let symbol = &self.symbols[place];
        symbol.code.as_ref().unwrap_or(&symbol.name).clone()
    }

    fn name(&mut self, kind: Kind, nodes: Vec<Node>) -> String {
        let place = self.place(kind, nodes);
        self.symbols[place].name.clone()
    }

    fn place(&mut self, kind: Kind, nodes: Vec<Node>) -> usize {
        let key = (kind, nodes);
        if let Some(&place) = self.places.get(&key) {
            return place;
        }
        let symbol = self.define(kind, &key.1);
        self.symbols.push(symbol);
        self.places.insert(key, self.symbols.len() - 1);
        self.symbols.len() - 1
    }

    fn define(&mut self, kind: Kind, nodes: &[Node]) -> Symbol {
        let is_taken = |code: &String| {
            let mut known = self.symbols.iter();
            known.any(|symbol| symbol.code.as_ref() == Some(code))
        };
        let code = match *nodes {
            [node] if matches!(self.printer.graph[node], Op::Load(..)) => {
                Some(self.printer.node(node)).filter(|code| !is_taken(code))
            }
            _ => None,
        };
        let name = code.clone().filter(|code| code.len() <= SHORT_CODE);
        Symbol {
            name: name.unwrap_or_else(|| self.next_name(kind)),
            kind,
            code,
            tables: self.tables(kind, nodes),
            reads: self.reads(kind, nodes),
        }
    }

    fn next_name(&mut self, kind: Kind) -> String {
        let letter = match kind {
            Kind::Cell => 'g',
            Kind::Weight => 'W',
            Kind::Field => 'f',
            Kind::Point => 's',
            Kind::Test => 'v',
            Kind::Trial => 'u',
        };
        let count = self.counts.entry(kind).or_default();
        *count += 1;
        format!("{letter}{}", *count - 1)
    }

    /// The tables that make the symbol what it is: for a basis function, not those of the geometry in it.
    fn tables(&self, kind: Kind, nodes: &[Node]) -> Vec<String> {
        let graph = self.printer.graph;
        let is_own = |at: &Affine| match kind {
            Kind::Cell | Kind::Point => false,
            Kind::Weight | Kind::Field => true,
            Kind::Test | Kind::Trial => Indices::in_subscript(at)
                .iter()
                .any(|index| matches!(graph.role(index), Role::Output(_))),
        };
        let name = |(array, at): (Array, &Affine)| match array {
            Array::Table(id) if is_own(at) => Some(graph.labels[id as usize].name.clone()),
            _ => None,
        };
        let names: BTreeSet<String> = graph.loads(nodes).filter_map(name).collect();
        names.into_iter().collect()
    }

    fn reads(&self, kind: Kind, nodes: &[Node]) -> Vec<Read> {
        let graph = self.printer.graph;
        let below = graph.below(nodes);
        let data = |&node: &Node| match &graph[node] {
            Op::Load(Array::Argument(argument), at) => Some((node, argument.parameter, at)),
            _ => None,
        };
        let loads: Vec<_> = below.iter().filter_map(data).collect();
        let seeks_powers = kind == Kind::Cell && loads.len() <= MOST_MULTIPLIERS;
        let read = |(node, parameter, at): (Node, usize, &Affine)| {
            let (first, last) = at.span(|var| {
                let (least, count) = graph.range(var);
                (least, least + count as i64 - 1)
            });
            Read {
                array: self.printer.parameters[parameter].clone(),
                first,
                last,
                power: (seeks_powers && first == last)
                    .then(|| power(graph, &below, nodes, node))
                    .flatten(),
            }
        };
        let sorted: BTreeSet<Read> = loads.into_iter().map(read).collect();
        // The values of one field are one run, whatever their stride.
        merged(sorted, kind == Kind::Field)
    }
}

fn merged(sorted: BTreeSet<Read>, bridges_gaps: bool) -> Vec<Read> {
    let mut runs = Vec::<Read>::new();
    for read in sorted {
        match runs.last_mut() {
            Some(run)
                if run.array == read.array
                    && run.power.or(read.power).is_none()
                    && (bridges_gaps || read.first <= run.last + 1) =>
            {
                run.last = run.last.max(read.last)
            }
            _ => runs.push(read),
        }
    }
    runs
}

/// The degree in which all of `roots` are homogeneous in `datum`, if they are. `below` is all that they need.
fn power(graph: &Graph, below: &[Node], roots: &[Node], datum: Node) -> Option<i32> {
    let mut degrees = FxHashMap::<Node, i32>::default();
    for &node in below.iter().filter(|&&node| node >= datum) {
        let of = |operand: Node| degrees.get(&operand).copied().unwrap_or(0);
        let degree = match graph[node] {
            _ if node == datum => 1,
            Op::Neg(a) | Op::Sum(_, a) => of(a),
            Op::Mul(a, b) => of(a).checked_add(of(b))?,
            Op::Div(a, b) => of(a).checked_sub(of(b))?,
            Op::Add(a, b) if of(a) == of(b) => of(a),
            ref other if other.operands().all(|operand| of(operand) == 0) => 0,
            _ => return None,
        };
        degrees.insert(node, degree);
    }
    let of = |root: &Node| degrees.get(root).copied().unwrap_or(0);
    let degree = of(roots.first()?);
    (degree != 0 && roots.iter().all(|root| of(root) == degree)).then_some(degree)
}

/// `of_each` are the factors that differ from one product to the next.
fn expression(is_summed: bool, record: &MonomialRecord, of_each: &[String]) -> String {
    let product = |(test, trial): &(Option<String>, Option<String>)| {
        let factors: Vec<&str> = (of_each.iter().chain(test).chain(trial))
            .map(String::as_str)
            .collect();
        factors.join("·")
    };
    let shown = record.products.iter().take(PRODUCTS_SHOWN);
    let mut products: Vec<String> = shown.map(product).collect();
    let hidden = record.products.len() - products.len();
    products.extend((hidden > 0).then(|| format!("… {hidden} more")));
    let sum = match &products[..] {
        [one] => one.clone(),
        _ => format!("({})", products.join(" + ")),
    };
    let mut factors = record.factors.clone();
    factors.extend((!sum.is_empty()).then_some(sum));
    factors.extend(factors.is_empty().then(|| "1".into()));
    format!(
        "{}{}",
        if is_summed { "Σq " } else { "" },
        factors.join("·")
    )
}
