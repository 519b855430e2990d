//! Each step of a certificate, replayed and proved.
//!
//! A step is sound because a node's value depends only on its operands' values: putting an equal node in its place
//! changes nothing above it. Each file here shows one kind of equation.

mod exchange;
mod factor;
mod import;
mod linearity;
mod lookup;
mod loosen;
mod nest;
mod reshape;
pub mod ring;
pub mod round;
mod split;
mod transposition;

use crate::c::affine::resolve;
use crate::c::scalar::Scalar;
use crate::certificate::{Change, Equation, Format, Proof, Rule, Step};
use crate::kernel::transform::Replacement;
use crate::kernel::{Array, Graph, Node, Store, roots};
use crate::subject::Subject;
use crate::verdict::{Checked, Condition, Flaw, Place, Refusal, refute};
use crate::{Outcome, Settings, Untrusted};
use import::Imported;
use ring::Prover;
use round::Moved;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};

/// The kernels at the two ends of some exact steps.
pub struct Run {
    pub first: Vec<Store>,
    pub last: Vec<Store>,
}

/// A certificate whose steps all hold. What is left is to tie its ends to the C files.
pub struct Chain {
    pub graph: Graph,
    /// Constants are rounded between one run and the next.
    pub runs: Vec<Run>,
    /// The value of the graph's run-time integers in each case.
    pub runtimes: Vec<Vec<i64>>,
    /// The tables that were factored.
    pub moved: Vec<Moved>,
    /// The reads inside calls and divisors that were factored, each with its factored form.
    pub moved_inside: Vec<(Node, Node)>,
}

struct Replay<'a> {
    imported: Imported,
    prover: Prover<'a>,
    /// The arrays of the first kernel. Every other table is derived.
    sources: FxHashSet<Array>,
    runtimes: Vec<Vec<i64>>,
    moved: Vec<Moved>,
    moved_inside: Vec<(Node, Node)>,
    scalar: Scalar,
    format: Format,
}

fn violated<T>(condition: Condition) -> Checked<T> {
    refute(Refusal::SideCondition(condition))
}

pub fn check<T: Untrusted>(
    subject: &Subject,
    proof: &Proof,
    format: Format,
    settings: Settings,
    outcome: &mut Outcome,
) -> Checked<Chain> {
    let imported = Imported::new(proof, &subject.input).map_err(|stop| stop.at(Place::Graph))?;
    let start = imported.stores(&proof.start)?;
    let resolved = subject
        .cases
        .iter()
        .map(|case| resolve(&imported.graph.runtimes, &case.selection))
        .collect();
    let Some(runtimes) = resolved else {
        return refute(Refusal::Malformed(Flaw::Runtime));
    };
    outcome.cases = Vec::clone(&runtimes);
    let sources = imported
        .graph
        .loads(&roots(&start))
        .map(|(array, _)| array)
        .collect();
    let (prover, scalar) = (
        Prover::new(settings, T::opaque_subterms, &mut outcome.queries),
        subject.input.scalar,
    );
    let mut replay = Replay {
        imported,
        prover,
        sources,
        runtimes,
        moved: Vec::new(),
        moved_inside: Vec::new(),
        scalar,
        format,
    };

    let (mut runs, mut run) = (
        Vec::new(),
        Run {
            first: start.clone(),
            last: start,
        },
    );
    for (step, number) in proof.steps.iter().zip(1..) {
        let place = || Place::Step {
            number,
            operator: step.operator.clone(),
        };
        let result = replay
            .step(step, &run.last)
            .map_err(|stop| stop.at(place()))?;
        match step.change {
            Change::Round(_) | Change::Factor(_) => runs.push(std::mem::replace(
                &mut run,
                Run {
                    first: result.clone(),
                    last: result,
                },
            )),
            _ => run.last = result,
        }
    }
    runs.push(run);
    Ok(Chain {
        graph: replay.imported.graph,
        runs,
        runtimes: replay.runtimes,
        moved: replay.moved,
        moved_inside: replay.moved_inside,
    })
}

impl Replay<'_> {
    fn graph(&self) -> &Graph {
        &self.imported.graph
    }

    fn step(&mut self, step: &Step, kernel: &[Store]) -> Checked<Vec<Store>> {
        let result = match &step.change {
            Change::SplitLoop { index, pieces } => self.split_loop(kernel, *index, pieces)?,
            Change::Replace(equations) => {
                let prove = |(equation, number)| {
                    self.equation(equation)
                        .map_err(|stop| stop.at(Place::Equation(number)))
                };
                let proved = equations
                    .iter()
                    .zip(1..)
                    .map(prove)
                    .collect::<Checked<_>>()?;
                self.replace(kernel, proved, true)?
            }
            Change::Loosen(calls) => self.loosen(kernel, calls)?,
            Change::Round(pairs) => {
                let pairs = self.all_sides(pairs)?;
                self.round(&pairs)?;
                self.replace(kernel, pairs, false)?
            }
            Change::Factor(pairs) => {
                let pairs = self.all_sides(pairs)?;
                self.factor(kernel, &pairs)?;
                self.replace(kernel, pairs, true)?
            }
        };
        if result == self.imported.stores(&step.result)? {
            Ok(result)
        } else {
            violated(Condition::Result)
        }
    }

    fn replace(
        &mut self,
        kernel: &[Store],
        pairs: Vec<(Node, Node)>,
        exact: bool,
    ) -> Checked<Vec<Store>> {
        let equations = pairs.iter().copied().collect();
        let mut replacement = Replacement::new(&equations, exact);
        let result = replacement.stores(&mut self.imported.graph, kernel);
        if replacement.used.len() == pairs.len() {
            Ok(result)
        } else {
            violated(Condition::Unused)
        }
    }

    /// A new index on the right would be captured by a sum around the left side, or bound by nothing.
    fn sides(&self, left: Node, right: Node) -> Checked<(Node, Node)> {
        let (left, right) = (self.imported.node(left)?, self.imported.node(right)?);
        let new_indices = self.graph().free(right).minus(self.graph().free(left));
        if new_indices.is_empty() {
            Ok((left, right))
        } else {
            violated(Condition::NewIndex)
        }
    }

    fn all_sides(&self, pairs: &[(Node, Node)]) -> Checked<Vec<(Node, Node)>> {
        pairs
            .iter()
            .map(|&(left, right)| self.sides(left, right))
            .collect()
    }

    fn equation(&mut self, equation: &Equation) -> Checked<(Node, Node)> {
        let (left, right) = self.sides(equation.left, equation.right)?;
        match &equation.rule {
            Rule::Ring => self.prover.prove(&self.imported.graph, left, right),
            Rule::Linearity { sums } => self.linearity(sums, left, right),
            Rule::Exchange => self.exchange(left, right),
            Rule::SplitSum { pieces } => self.split_sum(pieces, left, right),
            Rule::Reshape { onto } => self.reshape(onto, left, right),
            Rule::Nest {
                left: own,
                right: other,
            } => self.nest([own, other], left, right),
            Rule::Lookup => self.lookup(left, right),
            Rule::Transposition {
                left: own,
                right: other,
                renamed,
            } => self.transposition([own, other, renamed], left, right),
        }?;
        Ok((left, right))
    }

    /// One case for each value of the run-time integers that `nodes` read.
    fn cases(&self, nodes: &[Node]) -> Vec<&[i64]> {
        let read: BTreeSet<u32> = self
            .graph()
            .loads(nodes)
            .flat_map(|(_, at)| at.runtimes())
            .map(|(id, _)| id)
            .collect();
        let key = |values: &[i64]| {
            read.iter()
                .map(|&id| values[id as usize])
                .collect::<Vec<_>>()
        };
        let distinct: BTreeMap<_, _> = self
            .runtimes
            .iter()
            .map(|values| (key(values), &values[..]))
            .collect();
        distinct.into_values().collect()
    }
}
