//! The chance that one random evaluation lets a wrong kernel through.
//!
//! Think of each distinct call and reciprocal as a variable, so that each value is a polynomial. The evaluation says
//! just what those polynomials do, unless two that differ get one value in both fields.
//!
//! Let their difference have weight `w`. Scaled by `2ʷ`, it has a whole coefficient of at most `2w` bits that is not
//! zero. At most `2w / 61` of the more than `2⁵⁵` primes divide that. Under any other prime the point is a root with
//! chance at most `w / 2⁶¹` (Schwartz and Zippel). So one field confuses the two with chance below `w / 2⁵⁹`, and the
//! fields are drawn apart, so both do with the square of that.
//!
//! A wrong kernel is wrong in some case, at some link. It passes only if one of these pairs is confused there: the
//! two results; two of the `m` calls and divisors; a divisor and one of 4,298 signed powers of two; or the offending
//! divisor and a product that could excuse it, of which there are at most `512 m`.
//!
//! Roundings are compared by hashes, taken to be random. The weakest is a digest of poles, modulo `2⁶¹ − 1`. A wrong
//! edge passes only if its hash is that of one of the input's ways to it, and there are at most `m` of those.

use super::degree::{degree, divisions};
use crate::kernel::{Array, Graph, Node, Op, roots};
use crate::numbers::fields::Unknowns;
use crate::numbers::weight::Weight;
use crate::rules::Chain;
use crate::subject::Subject;
use rustc_hash::FxHashMap;

/// Covers the powers of two and the products, for each call or divisor.
const OTHER_PAIRS: f64 = 8192.0;

/// The greatest weight of a node under `roots`.
pub fn heaviest(graph: &Graph, roots: &[Node]) -> Weight {
    let mut tables = FxHashMap::<u32, Weight>::default();
    let mut of_table = |table: u32| {
        let entries = graph.tables[table as usize].iter();
        let weights = entries.map(|&entry| Weight::of_literal(entry));
        let heaviest = || weights.fold(Weight::VARIABLE, Weight::max);
        *tables.entry(table).or_insert_with(heaviest)
    };
    let mut weights = FxHashMap::<Node, Weight>::default();
    for node in graph.below(roots) {
        let weight = match graph[node] {
            Op::Const(value) => Weight::of_literal(value.into()),
            Op::Load(Array::Table(table), _) => of_table(table),
            Op::Add(a, b) => weights[&a].plus(weights[&b]),
            Op::Mul(a, b) => weights[&a].times(weights[&b]),
            Op::Div(a, b) => weights[&a].over(weights[&b]),
            Op::Sum(index, body) => weights[&body].summed(graph.extent(index) as u64),
            Op::Neg(a) | Op::Transpose(.., a) | Op::Mirror(.., a) => weights[&a],
            Op::Apply(function, ref arguments) if function.is_conversion() => {
                weights[&arguments[0]]
            }
            Op::Load(..) | Op::Apply(..) => Weight::VARIABLE,
        };
        weights.insert(node, weight);
    }
    weights.into_values().fold(Weight::VARIABLE, Weight::max)
}

/// The greatest weight in the kernels that are evaluated. All their stores could add to one entry.
pub fn of_chain(chain: &Chain) -> Weight {
    let values: Vec<Node> = super::ends(chain).flat_map(roots).collect();
    let each = heaviest(&chain.graph, &values).summed(u64::MAX);
    each.summed(values.len() as u64 + 1)
}

/// For one trial. `weight` and `unknowns` are the most that one party met in one case.
pub fn of_trial(subject: &Subject, weight: Weight, unknowns: Unknowns) -> f64 {
    // That of a product of two values, less a third or a power of two.
    let mut weight = weight.times(weight).plus(Weight::POWER_OF_TWO).bound();
    let inverted = 2.0 * unknowns.inverted as f64;
    if inverted > 0.0 {
        // A true quotient is a polynomial once it is multiplied by each divisor, as often as its degree, and so on
        // for each level of divisors. One more factor of each covers the chance that it vanishes.
        let levels = subject.programs().map(divisions).fold(1, i32::max);
        let degree = subject.programs().map(degree).fold(1.0, f64::max);
        weight *= (1.0 + 2.0 * inverted * degree.min(weight)).powi(levels);
    }
    let unknown = 2.0 * unknowns.calls as f64 + inverted;
    let pairs = 1.0 + unknown * (unknown + OTHER_PAIRS);
    pairs * (weight / 2f64.powi(59)).powi(2) + (1.0 + unknown) / 2f64.powi(60)
}
