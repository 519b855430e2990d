//! Polynomial identities, proved by Z3 with the untouched subterms as opaque variables.
//!
//! Sound because an identity in variables holds for whatever they stand for, so any choice of opaque subterms will
//! do. The choice is left to untrusted code, and only Z3's `unsat` proves the identity.

use crate::Settings;
use crate::kernel::{Graph, Node, Op};
use crate::numbers::dyadic;
use crate::numbers::field::Field;
use crate::verdict::{Checked, Doubt, doubt};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::fmt::Write;
use z3::{Params, SatResult, Tactic};

/// It is given an equation, and a field in which to try choices out.
pub type Chooser = fn(&Graph, [Node; 2], &Field) -> Checked<FxHashSet<Node>>;

pub struct Prover<'a> {
    choose_opaque: Chooser,
    field: Field,
    budget: u32,
    expansion: Option<Tactic>,
    /// Every query so far. Equations of one shape make one query.
    queries: &'a mut BTreeSet<String>,
}

/// An equation, and the subterms that stand as variables in it.
pub struct Cut<'a> {
    pub graph: &'a Graph,
    pub sides: [Node; 2],
    pub opaque: FxHashSet<Node>,
}

/// A node as a polynomial sees it. `a / b` is `a` times a variable for the reciprocal of `b`.
pub enum View {
    Variable,
    Literal(f64),
    Neg(Node),
    Add(Node, Node),
    Mul(Node, Node),
    Scaled(Node, f64),
    Quotient(Node, Node),
}

impl Cut<'_> {
    pub fn view(&self, node: Node) -> View {
        match self.graph[node] {
            Op::Const(value) => View::Literal(value.into()),
            _ if self.opaque.contains(&node) => View::Variable,
            Op::Neg(a) => View::Neg(a),
            Op::Add(a, b) => View::Add(a, b),
            Op::Mul(a, b) => View::Mul(a, b),
            Op::Div(a, b) => match self.graph.value(b) {
                Some(divisor) if dyadic(divisor).0.abs() == 1 && divisor.is_normal() => {
                    View::Scaled(a, 1.0 / divisor)
                }
                _ => View::Quotient(a, b),
            },
            _ => View::Variable,
        }
    }

    pub fn operands(&self, node: Node) -> impl Iterator<Item = Node> + use<> {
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
    pub fn evaluate<V: Clone>(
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

    fn query(&self) -> String {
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
        let declarations: String = (0..variables.len())
            .map(|at| format!("(declare-const x{at} Real)\n"))
            .collect();
        format!(
            "{declarations}(assert\n{bindings}(not (= (- {left} {right}) 0.0)){})\n",
            ")".repeat(count)
        )
    }
}

/// The exact value of a literal.
fn rational(value: f64) -> String {
    let (whole, exponent) = dyadic(value);
    let [high, low] =
        [exponent.abs().min(1000), (exponent.abs() - 1000).max(0)].map(|part| 2f64.powi(part));
    let size = match exponent {
        0.. => format!("{:.1}", value.abs()),
        -1000.. => format!("(/ {}.0 {high:.1})", whole.abs()),
        _ => format!("(/ (/ {}.0 {high:.1}) {low:.1})", whole.abs()),
    };
    if whole < 0 {
        format!("(- {size})")
    } else {
        size
    }
}

impl<'a> Prover<'a> {
    pub fn new(
        settings: Settings,
        choose_opaque: Chooser,
        queries: &'a mut BTreeSet<String>,
    ) -> Self {
        Prover {
            choose_opaque,
            field: Field::new(settings.seed),
            budget: settings.solver_budget,
            expansion: None,
            queries,
        }
    }

    pub fn prove(&mut self, graph: &Graph, left: Node, right: Node) -> Checked {
        let sides = [left, right];
        let opaque = (self.choose_opaque)(graph, sides, &self.field)?;
        let cut = Cut {
            graph,
            sides,
            opaque,
        };
        let query = cut.query();
        if !self
            .queries
            .insert(format!("(set-logic QF_NRA)\n{query}(check-sat)\n"))
        {
            return Ok(());
        }
        // A solver remembers declarations, in ways that differ between versions. So each query gets its own.
        let solver = self.expansion.get_or_insert_with(expansion).solver();
        let mut limits = Params::new();
        limits.set_u32("rlimit", self.budget.max(1));
        // Otherwise Z3 takes Ctrl-C for itself, answers "unknown", and the run goes on.
        limits.set_bool("ctrl_c", false);
        solver.set_params(&limits);
        solver.from_string(query);
        if solver.get_assertions().len() != 1 {
            return doubt(Doubt::SolverError);
        }
        match solver.check() {
            SatResult::Unsat => Ok(()),
            // The identity has held at a random point, so this is no refutation.
            SatResult::Sat => doubt(Doubt::SolverError),
            SatResult::Unknown => doubt(Doubt::SolverBudget(self.budget)),
        }
    }
}

/// Expands into a sum of monomials, which settles an identity.
fn expansion() -> Tactic {
    let mut parameters = Params::new();
    parameters.set_bool("som", true);
    parameters.set_u32("som_blowup", u32::MAX);
    // One pass can leave the factors of a monomial unsorted.
    Tactic::repeat(&Tactic::new("simplify").with(&parameters), 4)
}
