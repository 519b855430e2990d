//! Polynomial identities, proved by Z3 with the untouched subterms as opaque variables.
//!
//! Any choice of opaque subterms is sound. Random evaluation finds a choice under which the
//! identity holds and Z3's work is small; only Z3's `unsat` proves it.

use super::{Checked, Settings, Stop, refute};
use crate::c::field::Field;
use crate::c::number::{Numbers, dyadic};
use crate::ir::{Graph, Node, Op};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::fmt::Write;
use z3::{Params, SatResult, Solver, Tactic};

/// Z3's resource limit does not cover one large expansion, so its size is bounded beforehand.
const MONOMIAL_LIMIT: f64 = 2e6;
const DEGREE_LIMIT: f64 = 1e3;
const SEARCH_LIMIT: usize = 50_000_000;

pub struct Prover<'a> {
    field: Field,
    budget: u32,
    solver: Option<Solver>,
    /// Every query so far. Equations of one shape make one query.
    queries: &'a mut BTreeSet<String>,
}

/// An equation, and the subterms that stand as variables in it.
struct Cut<'a> {
    graph: &'a Graph,
    sides: [Node; 2],
    opaque: FxHashSet<Node>,
}

/// A node as a polynomial sees it. `a / b` is `a` times a variable for the reciprocal of `b`.
enum View {
    Variable,
    Literal(f64),
    Neg(Node),
    Add(Node, Node),
    Mul(Node, Node),
    Scaled(Node, f64),
    Quotient(Node, Node),
}

impl Cut<'_> {
    fn view(&self, node: Node) -> View {
        match self.graph[node] {
            Op::Const(value) => View::Literal(value.into()),
            _ if self.opaque.contains(&node) => View::Variable,
            Op::Neg(a) => View::Neg(a),
            Op::Add(a, b) => View::Add(a, b),
            Op::Mul(a, b) => View::Mul(a, b),
            Op::Div(a, b) => match self.graph.value(b) {
                Some(divisor) if dyadic(divisor).0.abs() == 1 && divisor.is_normal() => View::Scaled(a, 1.0 / divisor),
                _ => View::Quotient(a, b),
            },
            _ => View::Variable,
        }
    }

    fn operands(&self, node: Node) -> impl Iterator<Item = Node> + use<> {
        let operands = match self.view(node) {
            View::Variable | View::Literal(_) => [None, None],
            View::Neg(a) | View::Scaled(a, _) | View::Quotient(a, _) => [Some(a), None],
            View::Add(a, b) | View::Mul(a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }

    fn nodes(&self) -> Vec<Node> {
        self.graph.reach(&self.sides, |node| self.operands(node))
    }

    /// Both sides, where `variable` gives the value of a subterm (false) or of its reciprocal (true).
    fn evaluate<V: Clone>(
        &self,
        mut variable: impl FnMut(Node, bool) -> V,
        literal: impl Fn(f64) -> V,
        mut combine: impl FnMut(char, V, V) -> V,
    ) -> [V; 2] {
        let mut values = FxHashMap::<Node, V>::default();
        for node in self.nodes() {
            let of = |operand: Node| values[&operand].clone();
            let value = match self.view(node) {
                View::Variable => variable(node, false),
                View::Literal(value) => literal(value),
                View::Neg(a) => combine('*', literal(-1.0), of(a)),
                View::Add(a, b) => combine('+', of(a), of(b)),
                View::Mul(a, b) => combine('*', of(a), of(b)),
                View::Scaled(a, by) => combine('*', of(a), literal(by)),
                View::Quotient(a, b) => combine('*', of(a), variable(b, true)),
            };
            values.insert(node, value);
        }
        self.sides.map(|side| values[&side].clone())
    }

    fn holds(&self, field: &Field) -> bool {
        let variable = |node: Node, inverted: bool| field.random([node.0.into(), inverted.into()]);
        let combine = |operator, a, b| if operator == '+' { field.add(a, b) } else { field.mul(a, b) };
        let [left, right] = self.evaluate(variable, |value| field.literal(value), combine);
        left == right
    }

    /// Makes the largest shared subterms opaque: all at once if the identity survives that, else one by one.
    fn close(&mut self, field: &Field) -> Checked {
        let mut sides_of = FxHashMap::<Node, u8>::default();
        (0..2).for_each(|side| *sides_of.entry(self.sides[side]).or_default() |= 1 << side);
        let mut pending: BTreeSet<Node> = self.sides.into();
        while let Some(node) = pending.pop_last() {
            let sides = sides_of[&node];
            if sides == 3 {
                self.opaque.insert(node);
            }
            // What is multiplied by zero vanishes, and need not be opened either.
            let vanishes =
                matches!(self.view(node), View::Mul(a, b) if [a, b].iter().any(|&x| self.graph.value(x) == Some(0.0)));
            for operand in self.operands(node) {
                *sides_of.entry(operand).or_default() |= if vanishes { 3 } else { sides };
                pending.insert(operand);
            }
        }
        if self.holds(field) {
            return Ok(());
        }
        self.opaque.clear();
        if !self.holds(field) {
            return refute(self.counterexample());
        }
        let [left, right] = self.sides.map(|side| self.graph.reach(&[side], |node| self.operands(node)));
        let (mut pending, mut work): (BTreeSet<Node>, usize) = (self.sides.into(), 0);
        while let Some(node) = pending.pop_last() {
            if left.binary_search(&node).is_ok()
                && right.binary_search(&node).is_ok()
                && self.operands(node).count() > 0
            {
                work += left.len() + right.len();
                if work > SEARCH_LIMIT {
                    return Err(Stop::Undecided("the equation is too large to make local".into()));
                }
                self.opaque.insert(node);
                if !self.holds(field) {
                    self.opaque.remove(&node);
                }
            }
            pending.extend(self.operands(node));
        }
        Ok(())
    }

    /// Small whole numbers for the variables that tell the sides apart.
    fn counterexample(&self) -> String {
        let attempt = |round: u32| {
            let mut values = Vec::<((Node, bool), f64)>::new();
            let variable = |node: Node, inverted: bool| {
                let at = values.iter().position(|known| known.0 == (node, inverted)).unwrap_or(values.len());
                if at == values.len() {
                    values.push(((node, inverted), f64::from(1 + (at as u32 * (at as u32 + round) * round) % 5)));
                }
                values[at].1
            };
            let [left, right] =
                self.evaluate(variable, |value| value, |operator, a, b| if operator == '+' { a + b } else { a * b });
            let shown: Vec<String> =
                values.iter().take(12).enumerate().map(|(at, known)| format!("x{at} = {}", known.1)).collect();
            let more = if values.len() > 12 { ", …" } else { "" };
            (left != right)
                .then(|| format!("with {}{more} the left side is {left} and the right side {right}", shown.join(", ")))
        };
        format!("not an identity: {}", (0..8).find_map(attempt).unwrap_or("the sides differ below rounding".into()))
    }

    fn query(&self) -> Checked<String> {
        let size = |operator, a: (f64, f64), b: (f64, f64)| {
            if operator == '+' { (a.0 + b.0, a.1.max(b.1)) } else { (a.0 * b.0, a.1 + b.1) }
        };
        let sizes = self.evaluate(|_, _| (1.0, 1.0), |_| (1.0, 1.0), size);
        if sizes.iter().any(|&(monomials, degree)| monomials > MONOMIAL_LIMIT || degree > DEGREE_LIMIT) {
            return Err(Stop::Undecided("the identity expands past the solver's budget".into()));
        }
        let (mut variables, mut bindings, mut count) = (FxHashMap::default(), String::new(), 0);
        let variable = |node: Node, inverted: bool| {
            let next = variables.len();
            format!("x{}", variables.entry((node, inverted)).or_insert(next))
        };
        let bind = |operator: char, a: String, b: String| {
            count += 1;
            let _ = writeln!(bindings, "(let ((t{count} ({operator} {a} {b})))");
            format!("t{count}")
        };
        let [left, right] = self.evaluate(variable, rational, bind);
        let declarations: String = (0..variables.len()).map(|at| format!("(declare-const x{at} Real)\n")).collect();
        Ok(format!("{declarations}(assert\n{bindings}(not (= (- {left} {right}) 0.0)){})\n", ")".repeat(count)))
    }
}

/// The exact value of a literal.
fn rational(value: f64) -> String {
    let (whole, exponent) = dyadic(value);
    let [high, low] = [exponent.abs().min(1000), (exponent.abs() - 1000).max(0)].map(|part| 2f64.powi(part));
    let size = match exponent {
        0.. => format!("{:.1}", value.abs()),
        -1000.. => format!("(/ {}.0 {high:.1})", whole.abs()),
        _ => format!("(/ (/ {}.0 {high:.1}) {low:.1})", whole.abs()),
    };
    if whole < 0 { format!("(- {size})") } else { size }
}

impl<'a> Prover<'a> {
    pub fn new(settings: Settings, queries: &'a mut BTreeSet<String>) -> Self {
        Prover { field: Field::new(settings.seed), budget: settings.solver_budget, solver: None, queries }
    }

    pub fn prove(&mut self, graph: &Graph, left: Node, right: Node) -> Checked {
        let mut cut = Cut { graph, sides: [left, right], opaque: FxHashSet::default() };
        cut.close(&self.field)?;
        let query = cut.query()?;
        if !self.queries.insert(format!("(set-logic QF_NRA)\n{query}(check-sat)\n")) {
            return Ok(());
        }
        let solver = self.solver.get_or_insert_with(|| solver(self.budget));
        solver.push();
        solver.from_string(query);
        let answer = solver.check();
        solver.pop(1);
        match answer {
            SatResult::Unsat => Ok(()),
            SatResult::Sat => refute(cut.counterexample()),
            SatResult::Unknown => Err(Stop::Undecided(format!("Z3 ran out of its budget of {}", self.budget))),
        }
    }
}

/// Expands into a sum of monomials, which settles an identity.
fn solver(budget: u32) -> Solver {
    let (mut expansion, mut limits) = (Params::new(), Params::new());
    expansion.set_bool("som", true);
    expansion.set_u32("som_blowup", u32::MAX);
    limits.set_u32("rlimit", budget.max(1));
    // One pass can leave the factors of a monomial unsorted.
    let solver = Tactic::repeat(&Tactic::new("simplify").with(&expansion), 4).solver();
    solver.set_params(&limits);
    solver
}
