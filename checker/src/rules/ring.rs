//! Polynomial identities, proved by Z3 with the untouched subterms as opaque variables.
//!
//! Sound because an identity in variables holds for whatever they stand for, so any choice of opaque subterms will
//! do. Random evaluation finds a choice under which the
//! identity holds and Z3's work is small; only Z3's `unsat` proves it.

use crate::Settings;
use crate::kernel::{Graph, Node, Op};
use crate::numbers::dyadic;
use crate::numbers::field::Field;
use crate::verdict::{Assignment, Checked, Doubt, Refusal, doubt, refute};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::fmt::Write;
use z3::{Params, SatResult, Tactic};

/// Z3's resource limit does not cover one large expansion, so its size is bounded beforehand.
const MONOMIAL_LIMIT: f64 = 2e6;
const DEGREE_LIMIT: f64 = 1e3;
const SEARCH_LIMIT: usize = 50_000_000;

pub struct Prover<'a> {
    field: Field,
    budget: u32,
    expansion: Option<Tactic>,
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

#[derive(Clone, Copy)]
struct Expanded {
    monomials: f64,
    degree: f64,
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
                Some(divisor) if dyadic(divisor).0.abs() == 1 && divisor.is_normal() => {
                    View::Scaled(a, 1.0 / divisor)
                }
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
        let combine = |operator, a, b| {
            if operator == '+' {
                field.plus(a, b)
            } else {
                field.times(a, b)
            }
        };
        let [left, right] = self.evaluate(variable, |value| field.exactly(value), combine);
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
            let vanishes = matches!(self.view(node), View::Mul(a, b) if [a, b].iter().any(|&x| self.graph.value(x) == Some(0.0)));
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
            return refute(Refusal::NotAnIdentity(self.counterexample()));
        }
        let [left, right] = self
            .sides
            .map(|side| self.graph.reach(&[side], |node| self.operands(node)));
        let (mut pending, mut work): (BTreeSet<Node>, usize) = (self.sides.into(), 0);
        while let Some(node) = pending.pop_last() {
            if left.binary_search(&node).is_ok()
                && right.binary_search(&node).is_ok()
                && self.operands(node).count() > 0
            {
                work += left.len() + right.len();
                if work > SEARCH_LIMIT {
                    return doubt(Doubt::EquationTooLarge);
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
    fn counterexample(&self) -> Assignment {
        let attempt = |round: u32| {
            let mut values = Vec::<((Node, bool), f64)>::new();
            let variable = |node: Node, inverted: bool| {
                let at = values
                    .iter()
                    .position(|known| known.0 == (node, inverted))
                    .unwrap_or(values.len());
                if at == values.len() {
                    values.push((
                        (node, inverted),
                        f64::from(1 + (at as u32 * (at as u32 + round) * round) % 5),
                    ));
                }
                values[at].1
            };
            let [left, right] = self.evaluate(
                variable,
                |value| value,
                |operator, a, b| if operator == '+' { a + b } else { a * b },
            );
            (left != right).then(|| (values.iter().map(|known| known.1).collect(), [left, right]))
        };
        Assignment((0..8).find_map(attempt))
    }

    fn expands_within(&self, most_monomials: f64) -> bool {
        let size = |operator, a: Expanded, b: Expanded| match operator {
            '+' => Expanded {
                monomials: a.monomials + b.monomials,
                degree: a.degree.max(b.degree),
            },
            _ => Expanded {
                monomials: a.monomials * b.monomials,
                degree: a.degree + b.degree,
            },
        };
        let leaf = Expanded {
            monomials: 1.0,
            degree: 1.0,
        };
        let sides = self.evaluate(|_, _| leaf, |_| leaf, size);
        sides
            .iter()
            .all(|side| side.monomials <= most_monomials && side.degree <= DEGREE_LIMIT)
    }

    fn query(&self) -> Checked<String> {
        if !self.expands_within(MONOMIAL_LIMIT) {
            return doubt(Doubt::ExpansionTooLarge);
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
        let declarations: String = (0..variables.len())
            .map(|at| format!("(declare-const x{at} Real)\n"))
            .collect();
        Ok(format!(
            "{declarations}(assert\n{bindings}(not (= (- {left} {right}) 0.0)){})\n",
            ")".repeat(count)
        ))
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
    pub fn new(settings: Settings, queries: &'a mut BTreeSet<String>) -> Self {
        Prover {
            field: Field::new(settings.seed),
            budget: settings.solver_budget,
            expansion: None,
            queries,
        }
    }

    pub fn prove(&mut self, graph: &Graph, left: Node, right: Node) -> Checked {
        let mut cut = Cut {
            graph,
            sides: [left, right],
            opaque: FxHashSet::default(),
        };
        cut.close(&self.field)?;
        let query = cut.query()?;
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

/// Whether an identity holds at a random point of `field`, and Z3 would have to expand it to at most so many terms.
pub fn is_within_budget(
    graph: &Graph,
    sides: [Node; 2],
    field: &Field,
    most_monomials: f64,
) -> bool {
    let mut cut = Cut {
        graph,
        sides,
        opaque: FxHashSet::default(),
    };
    cut.close(field).is_ok() && cut.expands_within(most_monomials)
}
