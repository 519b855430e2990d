//! Link (b): each step of a certificate, replayed and proved. proofs/rules has the rules for all sizes.

use super::identity::Prover;
use super::import::Imported;
use super::subject::Subject;
use super::{Checked, Settings, constants, refute};
use crate::c::affine::resolve;
use crate::certificate::{Change, Equation, Proof, Rule, Step};
use crate::ir::transform::{Replacement, split_loop, split_sum};
use crate::ir::{Array, Graph, Index, Node, Op, Store, roots};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// The kernels of a certificate, for the checks by evaluation.
pub struct Chain {
    pub graph: Graph,
    /// The first and last kernel of each run of exact steps.
    pub runs: Vec<[Vec<Store>; 2]>,
    /// The value of the graph's run-time integers in each case.
    pub runtimes: Vec<Vec<i64>>,
}

struct Replay<'a> {
    imported: Imported,
    prover: Prover<'a>,
    constants: constants::Context,
}

pub fn check(subject: &Subject, proof: &Proof, settings: Settings, queries: &mut BTreeSet<String>) -> Checked<Chain> {
    let imported = Imported::new(proof, &subject.input).map_err(|stop| stop.at("certificate"))?;
    let start = imported.stores(&proof.start)?;
    let resolved = subject.cases.iter().map(|case| resolve(&imported.graph.runtimes, &case.selection)).collect();
    let Some(runtimes) = resolved else { return refute("a run-time integer of the certificate has no value") };
    let sources = imported.graph.loads(&roots(&start)).map(|load| load.0).collect();
    let constants = constants::Context { sources, runtimes, single: subject.input.single };
    let mut replay = Replay { imported, prover: Prover::new(settings, queries), constants };

    let mut runs = vec![[start.clone(), start]];
    for (number, step) in proof.steps.iter().enumerate() {
        let last = runs.len() - 1;
        let place = format!("step {} ({})", number + 1, step.operator.escape_debug());
        let result = replay.step(step, &runs[last][1]).map_err(|stop| stop.at(&place))?;
        match step.change {
            Change::Round(_) => runs.push([result.clone(), result]),
            _ => runs[last][1] = result,
        }
    }
    Ok(Chain { graph: replay.imported.graph, runs, runtimes: replay.constants.runtimes })
}

impl Replay<'_> {
    fn step(&mut self, step: &Step, kernel: &[Store]) -> Checked<Vec<Store>> {
        let result = match &step.change {
            Change::SplitLoop { index, pieces } => {
                self.imported.index(*index)?;
                pieces.iter().try_for_each(|piece| self.imported.subscript(piece))?;
                let split = split_loop(&mut self.imported.graph, kernel, *index, pieces);
                split.map_or_else(|| refute("the pieces do not tile the loop"), Ok)?
            }
            Change::Replace(equations) => {
                let prove =
                    |(at, equation)| self.equation(equation).map_err(|stop| stop.at(&format!("equation {}", at + 1)));
                let proved = equations.iter().enumerate().map(prove).collect::<Checked<_>>()?;
                self.replace(kernel, proved, true)?
            }
            Change::Round(pairs) => {
                let sides = |&(left, right): &(Node, Node)| self.sides(left, right);
                let pairs: Vec<_> = pairs.iter().map(sides).collect::<Checked<_>>()?;
                self.constants.check_rounded(&self.imported.graph, &pairs)?;
                self.replace(kernel, pairs, false)?
            }
        };
        if result != self.imported.stores(&step.result)? {
            return refute("the step does not give the kernel that it states");
        }
        Ok(result)
    }

    fn replace(&mut self, kernel: &[Store], pairs: Vec<(Node, Node)>, exact: bool) -> Checked<Vec<Store>> {
        let equations = pairs.iter().copied().collect();
        let mut replacement = Replacement::new(&equations, exact);
        let result = replacement.stores(&mut self.imported.graph, kernel);
        if replacement.used.len() != pairs.len() {
            return refute("an equation applies nowhere in the kernel");
        }
        Ok(result)
    }

    fn sides(&self, left: Node, right: Node) -> Checked<(Node, Node)> {
        let (left, right, graph) = (self.imported.node(left)?, self.imported.node(right)?, &self.imported.graph);
        if graph.free(right).minus(graph.free(left)).is_empty() {
            Ok((left, right))
        } else {
            refute("the right side has a new index")
        }
    }

    fn equation(&mut self, equation: &Equation) -> Checked<(Node, Node)> {
        let (left, right) = self.sides(equation.left, equation.right)?;
        match &equation.rule {
            Rule::Ring => self.prover.prove(&self.imported.graph, left, right)?,
            Rule::Linearity { sums } => {
                let sums = sums.iter().map(|&sum| self.imported.node(sum)).collect::<Checked<_>>()?;
                let (left, right) = integrands(&mut self.imported.graph, &sums, left, right)?;
                self.prover.prove(&self.imported.graph, left, right)?;
            }
            Rule::Exchange => {
                let nest = |node: Node| match self.imported.graph[node] {
                    Op::Sum(outer, body) => match self.imported.graph[body] {
                        Op::Sum(inner, body) if inner != outer => Some((outer, inner, body)),
                        _ => None,
                    },
                    _ => None,
                };
                if nest(left).is_none_or(|(outer, inner, body)| nest(right) != Some((inner, outer, body))) {
                    return refute("the sides are not one double sum in two orders");
                }
            }
            Rule::SplitSum { pieces } => {
                pieces.iter().try_for_each(|piece| self.imported.subscript(piece))?;
                if split_sum(&mut self.imported.graph, left, pieces) != Some(right) {
                    return refute("the right side is not the sum split into these pieces");
                }
            }
            Rule::Lookup => match (&self.imported.graph[left], self.imported.graph.value(right)) {
                (Op::Load(table @ Array::Table(_), _), Some(value)) if self.constants.sources.contains(table) => {
                    self.constants.check_uniform(&self.imported.graph, left, value)?
                }
                _ => return refute("a lookup must turn a read of an input table into a literal"),
            },
        }
        Ok((left, right))
    }
}

/// Both sides with the sum signs taken off `sums`. It fails unless each is a linear combination of
/// those sums, all over one index, with coefficients that are free of that index.
fn integrands(graph: &mut Graph, sums: &FxHashSet<Node>, left: Node, right: Node) -> Checked<(Node, Node)> {
    let indices: BTreeSet<Option<Index>> =
        sums.iter().map(|&sum| if let Op::Sum(index, _) = graph[sum] { Some(index) } else { None }).collect();
    let [Some(index)] = indices.into_iter().collect::<Vec<_>>()[..] else {
        return refute("the sums do not share one index");
    };
    let mut stripped = FxHashMap::<Node, Node>::default();
    let is_linear_step = |node: &Node| matches!(graph[*node], Op::Add(..) | Op::Neg(_) | Op::Mul(..));
    for node in graph.reach(&[left, right], |node| graph[node].operands().filter(move |_| is_linear_step(&node))) {
        let inner = |node: Node| stripped.get(&node).copied();
        let op = match graph[node] {
            Op::Sum(_, body) if sums.contains(&node) => Some(graph[body].clone()),
            Op::Const(_) if graph.value(node) == Some(0.0) => Some(graph[node].clone()),
            Op::Neg(a) => inner(a).map(Op::Neg),
            Op::Add(a, b) => inner(a).zip(inner(b)).map(|(a, b)| Op::Add(a, b)),
            Op::Mul(a, b) => {
                let scaled = |sum: Node, factor: Node| {
                    inner(sum).filter(|_| !graph.free(factor).has(index)).map(|sum| Op::Mul(sum, factor))
                };
                scaled(b, a).or_else(|| scaled(a, b))
            }
            _ => None,
        };
        stripped.extend(op.map(|op| (node, graph.node(op))));
    }
    match (stripped.get(&left), stripped.get(&right)) {
        (Some(&left), Some(&right)) => Ok((left, right)),
        _ => refute("a side is not a linear combination of the sums, with coefficients free of their index"),
    }
}
