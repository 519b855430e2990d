//! What to call a kernel, its terms and its symbols: the form's words if it has lent them, and else short symbols.

use crate::record::labels::{Datum, Functions, Subdomain};
use crate::record::symbols::{Kind, Read, Symbol};
use crate::record::{Audit, MonomialRecord};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The most kinds of product that the name of a term spells out.
const PRODUCTS_SHOWN: usize = 4;

pub struct Names<'a> {
    audit: &'a Audit,
    functions: Option<&'a Functions>,
    /// Each by its name, and by its code if it has one.
    symbols: BTreeMap<&'a str, &'a Symbol>,
}

fn in_digits(number: impl ToString, digits: &str) -> String {
    let digit = |c: char| {
        c.to_digit(10)
            .and_then(|at| digits.chars().nth(at as usize))
    };
    let text = number.to_string();
    text.chars().map(|c| digit(c).unwrap_or(c)).collect()
}

fn raised(name: &str, power: impl ToString) -> String {
    match in_digits(power, "⁰¹²³⁴⁵⁶⁷⁸⁹").replace('-', "⁻").as_str() {
        "¹" => name.into(),
        power => format!("{name}{power}"),
    }
}

/// `∂u/∂X₀`
fn derivative(name: &str, directions: &[u32]) -> String {
    if directions.is_empty() {
        return name.into();
    }
    let by = |&direction: &u32| format!("∂X{}", in_digits(direction, "₀₁₂₃₄₅₆₇₈₉"));
    let below: String = directions.iter().map(by).collect();
    format!("{}{name}/{below}", raised("∂", directions.len()))
}

/// `fn(a, b)`, or nothing for no names.
fn function_of(names: BTreeSet<&str>) -> Option<String> {
    let names: Vec<&str> = names.into_iter().collect();
    (!names.is_empty()).then(|| format!("fn({})", names.join(", ")))
}

impl<'a> Names<'a> {
    pub fn new(audit: &'a Audit) -> Self {
        let keys = |symbol: &'a Symbol| {
            let keys = [Some(&symbol.name), symbol.code.as_ref()].into_iter();
            keys.flatten().map(move |key| (key.as_str(), symbol))
        };
        Names {
            audit,
            functions: (audit.form.as_ref()).and_then(|form| form.functions.as_ref()),
            symbols: audit.symbols.iter().flat_map(keys).collect(),
        }
    }

    /// Such as `a, ds(2)`.
    pub fn kernel(&self) -> String {
        let Some(form) = &self.audit.form else {
            return self.audit.name.clone();
        };
        let kind = match form.rank {
            Some(0) => "functional",
            Some(1) => "vector",
            Some(2) => "matrix",
            _ => "kernel",
        };
        let measure = match form.integral_type.as_str() {
            "cell" => "dx",
            "exterior_facet" => "ds",
            "interior_facet" => "dS",
            "vertex" => "dP",
            other => other,
        };
        let subdomain = |subdomain: &Subdomain| match subdomain {
            Subdomain::Marked(number) => format!("{measure}({number})"),
            Subdomain::Rest(_) => measure.into(),
        };
        let mut measures: Vec<String> = form.subdomains.iter().map(subdomain).collect();
        measures.extend(measures.is_empty().then(|| measure.into()));
        let file = (form.location.as_ref()).and_then(|location| Path::new(location).file_name());
        let place = file.map_or(String::new(), |file| format!(" ({})", file.display()));
        let name = form.name.as_deref().unwrap_or(kind);
        format!("{name}, {}{place}", measures.join(" + "))
    }

    /// Such as `dt · kappa · ∇u·∇v`. The geometry and the weights go without saying, as they do in a form.
    pub fn term(&self, monomial: &MonomialRecord) -> String {
        if self.functions.is_none() {
            return monomial.expression.clone();
        }
        let symbols = monomial.factors.iter().filter_map(|name| self.symbol(name));
        let mut factors = Vec::new();
        let mut fields = Vec::new();
        let mut unspecified = BTreeSet::new();
        for symbol in symbols {
            match (symbol.kind, self.field(symbol)) {
                (Kind::Field, Some(field)) => fields.push(field),
                (Kind::Cell, _) => {
                    for read in &symbol.reads {
                        let mut data = self.data(read).filter(|datum| !datum.is_geometry);
                        match read.power {
                            Some(power) => factors.extend(data.next().map(|datum| {
                                raised(&format!("{}{}", datum.function.name, datum.part), power)
                            })),
                            None => unspecified.extend(data.map(|datum| &*datum.function.name)),
                        }
                    }
                }
                _ => {
                    let data = symbol.reads.iter().flat_map(|read| self.data(read));
                    unspecified.extend(data.map(|datum| &*datum.function.name));
                }
            }
        }
        for repeats in fields.chunk_by(|a, b| a == b) {
            factors.push(match repeats.len() {
                power @ 2.. if repeats[0].contains('/') => {
                    raised(&format!("({})", repeats[0]), power)
                }
                power => raised(&repeats[0], power),
            });
        }
        factors.extend(function_of(unspecified));
        factors.extend(self.products(monomial));
        factors.extend(factors.is_empty().then(|| "1".into()));
        factors.join(" · ")
    }

    /// What to call the vertices of sharing graphs, with no name twice on one side.
    pub fn vertices(&self) -> BTreeMap<&'a str, String> {
        let mut shown = BTreeMap::new();
        let mut uses = BTreeMap::<String, usize>::new();
        for symbol in &self.audit.symbols {
            let label = self.argument(symbol).map(|(name, directions)| {
                let mut label = match &directions[..] {
                    [only] if symbol.reads.is_empty() => derivative(name, only),
                    _ => format!("fn({name})"),
                };
                let count = uses.entry(label.clone()).or_default();
                *count += 1;
                if *count > 1 {
                    label += &format!(" #{count}");
                }
                label
            });
            let key = symbol.code.as_ref().unwrap_or(&symbol.name);
            shown.insert(key.as_str(), label.unwrap_or(symbol.name.clone()));
        }
        shown
    }

    /// Each symbol or notation that the other methods use, and what it means.
    pub fn legend(&self) -> Vec<[String; 2]> {
        let fixed = |lines: &[[&str; 2]]| -> Vec<[String; 2]> {
            lines.iter().map(|line| line.map(String::from)).collect()
        };
        let mut legend = match self.functions {
            Some(_) => fixed(&[
                [
                    "f · u·v",
                    "a term, summed over the quadrature points (Σq), less its numbers, weights and geometry",
                ],
                [
                    "∇u·∇v",
                    "any sum of products of their first derivatives; components are not told apart",
                ],
                ["∂u/∂X₀", "a derivative along an axis of the reference cell"],
                [
                    "fn(…)",
                    "some function of these and their derivatives; x is the position or the geometry",
                ],
                [
                    "#2",
                    "another component, side or quadrature rule of the same function",
                ],
            ]),
            None => fixed(&[
                ["Σq", "the sum over the quadrature points q"],
                ["i, j", "the row and the column of the tensor"],
                [
                    "k, r0, r1",
                    "an inner index, and integers given at run time, such as a facet's number",
                ],
            ]),
        };
        let is_shown = |symbol: &&Symbol| match symbol.kind {
            Kind::Test | Kind::Trial => self.argument(symbol).is_none(),
            _ => self.functions.is_none(),
        };
        let defined = self.audit.symbols.iter().filter(is_shown);
        legend.extend(defined.map(|symbol| [symbol.name.clone(), symbol.definition()]));
        legend
    }

    /// The short symbols in the name of one term.
    pub fn legend_of(&self, monomial: &MonomialRecord) -> Vec<[String; 2]> {
        let sides = monomial
            .products
            .iter()
            .flat_map(|(test, trial)| [test, trial]);
        let used: BTreeSet<&String> = monomial.factors.iter().chain(sides.flatten()).collect();
        let mut legend = self.legend();
        legend.retain(|[name, _]| used.contains(name));
        legend
    }

    fn symbol(&self, name: &str) -> Option<&'a Symbol> {
        self.symbols.get(name).copied()
    }

    fn data(&self, read: &'a Read) -> impl Iterator<Item = &'a Datum> + use<'a> {
        let all = self.functions.into_iter().flat_map(|known| &known.data);
        all.filter(|datum| {
            datum.array == read.array && datum.first <= read.last && read.first <= datum.last
        })
    }

    /// The name of a coefficient at the points, such as `∂u[1]/∂X₀`.
    fn field(&self, symbol: &'a Symbol) -> Option<String> {
        let ([read], [table]) = (&symbol.reads[..], &symbol.tables[..]) else {
            return None;
        };
        // Components interleave, so only where it starts tells them apart.
        let datum = self.data(read).find(|datum| datum.first == read.first)?;
        let name = format!("{}{}", datum.function.name, datum.part);
        Some(derivative(&name, datum.function.tables.get(table)?))
    }

    /// The name of a test or trial function, and the derivative that each of the symbol's tables is.
    fn argument(&self, symbol: &Symbol) -> Option<(&'a str, Vec<&'a [u32]>)> {
        let side = [Kind::Test, Kind::Trial]
            .iter()
            .position(|&kind| kind == symbol.kind)?;
        let function = self.functions?.arguments.get(side)?;
        let directions = |table| Some(&function.tables.get(table)?[..]);
        let directions = symbol
            .tables
            .iter()
            .map(directions)
            .collect::<Option<_>>()?;
        Some((&function.name, directions))
    }

    /// Such as `(∇u·∇v + u·v)`. Derivatives in several directions make a gradient.
    fn products(&self, monomial: &MonomialRecord) -> Option<String> {
        let arguments = &self.functions?.arguments;
        let derivatives = |name: &Option<String>| -> Vec<&[u32]> {
            let symbol = name.as_ref().and_then(|name| self.symbol(name));
            let known = symbol.and_then(|symbol| self.argument(symbol));
            // A function that is constant on the cell needs no table.
            known
                .map(|known| known.1)
                .filter(|all| !all.is_empty())
                .unwrap_or(vec![&[]])
        };
        // By the orders of the two derivatives, the directions that occur on each side.
        let mut kinds = BTreeMap::<[usize; 2], [BTreeSet<&[u32]>; 2]>::new();
        for (test, trial) in &monomial.products {
            for test in derivatives(test) {
                for trial in derivatives(trial) {
                    let sides = kinds.entry([test.len(), trial.len()]).or_default();
                    sides[0].insert(test);
                    sides[1].insert(trial);
                }
            }
        }
        let product = |(orders, sides): (&[usize; 2], &[BTreeSet<&[u32]>; 2])| {
            let factor = |side: usize| {
                let name = &arguments.get(side)?.name;
                Some(
                    match sides[side].first().filter(|_| sides[side].len() == 1) {
                        Some(only) => derivative(name, only),
                        None => format!("{}{name}", "∇".repeat(orders[side])),
                    },
                )
            };
            [1, 0]
                .into_iter()
                .filter_map(factor)
                .collect::<Vec<_>>()
                .join("·")
        };
        let mut products: Vec<String> = kinds
            .iter()
            .rev()
            .take(PRODUCTS_SHOWN)
            .map(product)
            .collect();
        products.extend((kinds.len() > PRODUCTS_SHOWN).then(|| "…".into()));
        match &products[..] {
            [] => None,
            [only] => (!only.is_empty()).then(|| only.clone()),
            _ => Some(format!("({})", products.join(" + "))),
        }
    }
}
