//! Which subterms of an equation stand as variables for Z3. Any choice is sound.
//!
//! Random evaluation finds one under which the identity holds and Z3's work is small.

use checker::kernel::{Graph, Node};
use checker::numbers::field::Field;
use checker::verdict::{Assignment, Checked, Doubt, Refusal, doubt, refute};
use checker::{Cut, View};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Z3's resource limit does not cover one large expansion, so its size is bounded beforehand.
const MONOMIAL_LIMIT: f64 = 2e6;
const DEGREE_LIMIT: f64 = 1e3;
const SEARCH_LIMIT: usize = 50_000_000;

#[derive(Clone, Copy)]
struct Expanded {
    monomials: f64,
    degree: f64,
}

pub fn opaque_subterms(graph: &Graph, sides: [Node; 2], field: &Field) -> Checked<FxHashSet<Node>> {
    let cut = closed(graph, sides, field)?;
    if !expands_within(&cut, MONOMIAL_LIMIT) {
        return doubt(Doubt::ExpansionTooLarge);
    }
    Ok(cut.opaque)
}

/// Whether an identity holds at a random point of `field`, and Z3 would have to expand it to at most so many terms.
pub fn is_within_budget(
    graph: &Graph,
    sides: [Node; 2],
    field: &Field,
    most_monomials: f64,
) -> bool {
    closed(graph, sides, field).is_ok_and(|cut| expands_within(&cut, most_monomials))
}

fn closed<'a>(graph: &'a Graph, sides: [Node; 2], field: &Field) -> Checked<Cut<'a>> {
    let opaque = FxHashSet::default();
    let mut cut = Cut {
        graph,
        sides,
        opaque,
    };
    close(&mut cut, field)?;
    Ok(cut)
}

fn holds(cut: &Cut, field: &Field) -> bool {
    let variable = |node: Node, inverted: bool| field.random([node.0.into(), inverted.into()]);
    let combine = |operator, a, b| {
        if operator == '+' {
            field.plus(a, b)
        } else {
            field.times(a, b)
        }
    };
    let [left, right] = cut.evaluate(variable, |value| field.exactly(value), combine);
    left == right
}

/// Makes the largest shared subterms opaque: all at once if the identity survives that, else one by one.
fn close(cut: &mut Cut, field: &Field) -> Checked {
    let mut sides_of = FxHashMap::<Node, u8>::default();
    (0..2).for_each(|side| *sides_of.entry(cut.sides[side]).or_default() |= 1 << side);
    let mut pending: BTreeSet<Node> = cut.sides.into();
    while let Some(node) = pending.pop_last() {
        let sides = sides_of[&node];
        if sides == 3 {
            cut.opaque.insert(node);
        }
        // What is multiplied by zero vanishes, and need not be opened either.
        let vanishes = matches!(cut.view(node), View::Mul(a, b) if [a, b].iter().any(|&x| cut.graph.value(x) == Some(0.0)));
        for operand in cut.operands(node) {
            *sides_of.entry(operand).or_default() |= if vanishes { 3 } else { sides };
            pending.insert(operand);
        }
    }
    if holds(cut, field) {
        return Ok(());
    }
    cut.opaque.clear();
    if !holds(cut, field) {
        return refute(Refusal::NotAnIdentity(counterexample(cut)));
    }
    let [left, right] = cut
        .sides
        .map(|side| cut.graph.reach(&[side], |node| cut.operands(node)));
    let (mut pending, mut work): (BTreeSet<Node>, usize) = (cut.sides.into(), 0);
    while let Some(node) = pending.pop_last() {
        if left.binary_search(&node).is_ok()
            && right.binary_search(&node).is_ok()
            && cut.operands(node).count() > 0
        {
            work += left.len() + right.len();
            if work > SEARCH_LIMIT {
                return doubt(Doubt::EquationTooLarge);
            }
            cut.opaque.insert(node);
            if !holds(cut, field) {
                cut.opaque.remove(&node);
            }
        }
        pending.extend(cut.operands(node));
    }
    Ok(())
}

/// Small whole numbers for the variables that tell the sides apart.
fn counterexample(cut: &Cut) -> Assignment {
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
        let [left, right] = cut.evaluate(
            variable,
            |value| value,
            |operator, a, b| if operator == '+' { a + b } else { a * b },
        );
        (left != right).then(|| (values.iter().map(|known| known.1).collect(), [left, right]))
    };
    Assignment((0..8).find_map(attempt))
}

fn expands_within(cut: &Cut, most_monomials: f64) -> bool {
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
    let sides = cut.evaluate(|_, _| leaf, |_| leaf, size);
    sides
        .iter()
        .all(|side| side.monomials <= most_monomials && side.degree <= DEGREE_LIMIT)
}
