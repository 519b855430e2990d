//! Derived constants for their definitions.
//!
//! Each definition is computed again from the input's literals, to 106 bits. None may use a derived table, so errors
//! never compound, and none stands in a call or a divisor. `links::amplification` bounds what multiplies them.

use super::{Replay, violated};
use crate::c::scalar::Scalar;
use crate::certificate::Format;
use crate::kernel::evaluate::{Evaluator, layout, sweep};
use crate::kernel::{Affine, Array, Graph, Indices, Node, Op};
use crate::numbers::precise::{Precise, Wide};
use crate::verdict::{Checked, Condition, Refusal, refute};
use std::sync::Arc;

/// A table of the input, and how far its factored form has moved each entry.
pub struct Moved {
    pub table: Arc<[f64]>,
    pub by: Vec<f64>,
}

/// How far an entry may be from its definition, as a share of the largest entry, and of its own scale.
pub struct Tolerance {
    pub of_largest: f64,
    pub of_own_scale: f64,
}

impl Tolerance {
    pub fn new(scalar: Scalar, format: Format, is_factored: bool) -> Tolerance {
        let of_largest = if scalar == Scalar::Single {
            1e-6
        } else {
            1e-13
        };
        // The first format promised nothing of small entries, so it must only keep most of their digits.
        let slack = match (is_factored, format) {
            (false, _) => 1.0,
            (true, Format::Second | Format::Third) => 10.0,
            (true, Format::First) => 1e3,
        };
        Tolerance {
            of_largest,
            of_own_scale: slack * of_largest,
        }
    }
}

/// Inside a call or a divisor no entry may move by more than this share of itself, so zeros and signs stay.
pub const LEADING_DIGITS: f64 = 1e-3;

/// The entry with the worst error.
#[derive(Clone, Copy, Default)]
struct Worst {
    error: f64,
    exact: f64,
    stored: f64,
}

impl Replay<'_> {
    /// Each pair is a definition and its derived constant.
    pub(super) fn round(&mut self, pairs: &[(Node, Node)]) -> Checked {
        let graph = self.graph();
        let definitions: Vec<Node> = pairs.iter().map(|&(definition, _)| definition).collect();
        let from_input = graph
            .loads(&definitions)
            .all(|(array, _)| self.sources.contains(&array));
        if !from_input
            || !pairs
                .iter()
                .all(|&(left, right)| graph.is_constant(left) && self.is_derived(right))
        {
            return violated(Condition::Round);
        }
        self.measure(
            pairs,
            |graph, right| matches!(graph[right], Op::Sum(..)),
            &[],
        )
    }

    /// Holds each derived constant to its tolerance. That is wider for a table whose new form `is_factored`.
    pub(super) fn measure(
        &mut self,
        pairs: &[(Node, Node)],
        is_factored: fn(&Graph, Node) -> bool,
        beside_poles: &[(Node, Node)],
    ) -> Checked {
        let graph = self.graph();
        let nodes: Vec<Node> = pairs
            .iter()
            .flat_map(|&(left, right)| [left, right])
            .collect();
        let (mut largest, mut worst) = (
            vec![0.0f64; pairs.len()],
            vec![Worst::default(); pairs.len()],
        );
        let mut moved = Vec::new();
        let refusal = |at: usize, worst: Worst| Refusal::Constant {
            number: at + 1,
            stored: worst.stored,
            exact: worst.exact,
        };

        for runtimes in self.cases(&nodes) {
            let tensors = Evaluator {
                graph,
                numbers: &mut Precise,
                runtimes,
            }
            .tensors(&nodes)?;
            for (at, &(left, right)) in pairs.iter().enumerate() {
                let (defined, derived) = (&tensors[&left], &tensors[&right]);
                let factored = table_read(graph, left).filter(|_| is_factored(graph, right));
                let tolerance = Tolerance::new(self.scalar, self.format, factored.is_some());
                let scales = own_scales(graph, defined, factored.map(|(_, at)| at));
                let mut movement = factored.map(|(table, _)| vec![0.0; graph.tables[table].len()]);
                let in_table =
                    factored.map_or(Affine::default(), |(_, subscript)| subscript.clone());
                let [own, other] = [left, right].map(|side| layout(graph, graph.free(side)));

                let (mut too_far, is_beside_pole) = (None, beside_poles.contains(&(left, right)));
                sweep(
                    graph,
                    graph.free(left),
                    [&own, &other, &in_table],
                    runtimes,
                    |[a, b, offset]| {
                        let (exact, stored) = (defined[a as usize], derived[b as usize]);
                        let entry = Worst {
                            error: exact.distance(stored),
                            exact: exact.high,
                            stored: stored.high,
                        };
                        // Factors that cancel would lose at run time what they gain here.
                        let at_run_time = entry.error + self.scalar.roundoff() * stored.size;
                        if at_run_time.is_nan()
                            || is_beside_pole && at_run_time > LEADING_DIGITS * exact.high.abs()
                            || at_run_time > tolerance.of_own_scale * scales[a as usize]
                        {
                            too_far.get_or_insert(entry);
                        }
                        if let Some(by) = movement
                            .as_mut()
                            .and_then(|by| by.get_mut(usize::try_from(offset).ok()?))
                        {
                            *by = at_run_time.max(*by);
                        }
                        largest[at] = largest[at].max(exact.high.abs());
                        worst[at] = if entry.error > worst[at].error {
                            entry
                        } else {
                            worst[at]
                        };
                    },
                );
                too_far.map_or(Ok(()), |entry| refute(refusal(at, entry)))?;
                moved.extend(factored.zip(movement).map(|((table, _), by)| Moved {
                    table: graph.tables[table].clone(),
                    by,
                }));
            }
        }
        let share = Tolerance::new(self.scalar, self.format, false).of_largest;
        if let Some(at) = (0..pairs.len()).find(|&at| worst[at].error > share * largest[at]) {
            return refute(refusal(at, worst[at]));
        }
        self.moved.extend(moved);
        Ok(())
    }

    /// A derived constant is a table, or the product of two summed over one index.
    fn is_derived(&self, node: Node) -> bool {
        let graph = self.graph();
        let is_table = |node: Node| matches!(graph[node], Op::Load(table @ Array::Table(_), _) if !self.sources.contains(&table));
        match graph[node] {
            Op::Sum(_, body) => matches!(graph[body], Op::Mul(a, b) if is_table(a) && is_table(b)),
            _ => is_table(node),
        }
    }
}

/// The table and the subscript, if `node` only reads a matrix, perhaps times 1.
fn table_read(graph: &Graph, node: Node) -> Option<(usize, &Affine)> {
    match graph[node] {
        Op::Load(Array::Table(table), ref at) if at.indices().count() > 1 => {
            Some((table as usize, at))
        }
        Op::Mul(one, read) | Op::Mul(read, one) if graph.value(one) == Some(1.0) => {
            table_read(graph, read)
        }
        _ => None,
    }
}

/// What each entry's error is judged against. For a pre-evaluated entry that is the size of the terms that made it.
/// For a factored table it is the largest entry of its row or of its column, whichever is less.
/// Its columns run along the index with the shortest stride, and its rows along all others.
fn own_scales(graph: &Graph, defined: &[Wide], factored: Option<&Affine>) -> Vec<f64> {
    let Some(at) = factored else {
        return defined.iter().map(|entry| entry.size).collect();
    };
    let indices = Indices::in_subscript(at);
    let fastest = at.indices().min_by_key(|&(_, stride)| stride.abs());
    let columns: Indices = fastest.map(|(index, _)| index).into_iter().collect();
    let (own, mut scales) = (layout(graph, indices), vec![f64::INFINITY; defined.len()]);
    for others in [columns, indices.minus(columns)] {
        let (line, mut largest) = (
            layout(graph, others),
            vec![0.0f64; graph.size(others) as usize],
        );
        sweep(graph, indices, [&own, &line], &[], |[entry, line]| {
            largest[line as usize] = largest[line as usize].max(defined[entry as usize].size);
        });
        sweep(graph, indices, [&own, &line], &[], |[entry, line]| {
            scales[entry as usize] = scales[entry as usize].min(largest[line as usize]);
        });
    }
    scales
}
