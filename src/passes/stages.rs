//! What becomes of a monomial that leaves quadrature. All monomials go through each stage in one step.

use super::Derivation;
use crate::ir::{Graph, Node};
use checker::certificate::Equation;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The test side or the trial side of a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Test,
    Trial,
}

/// How the sum over the modes of one side leaves the sum over points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ModeStage {
    Widening,
    Exchange,
    Motion,
}

/// In the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    CoefficientIsolation,
    CoefficientUnrolling,
    ReductionMotion,
    PreEvaluation,
    LowRankFactoring,
    Modes(Side, ModeStage),
    SharingOverModes,
}

impl Stage {
    fn name(self) -> &'static str {
        match self {
            Stage::CoefficientIsolation => "coefficient isolation",
            Stage::CoefficientUnrolling => "coefficient unrolling",
            Stage::ReductionMotion => "reduction motion",
            Stage::PreEvaluation => "pre-evaluation",
            Stage::LowRankFactoring => "low-rank factoring",
            Stage::Modes(_, ModeStage::Widening) => "sum widening",
            Stage::Modes(_, ModeStage::Exchange) => "sum exchange",
            Stage::Modes(_, ModeStage::Motion) => "code motion",
            Stage::SharingOverModes => "sharing elimination",
        }
    }
}

/// The way from one node to another.
#[derive(Default)]
pub struct Route {
    pub start: Node,
    pub end: Node,
    pub equations: Vec<(Stage, Equation)>,
    /// Each is a definition and its derived constant.
    pub roundings: Vec<(Stage, (Node, Node))>,
}

/// What one monomial adds to one block once sharing elimination is done.
#[derive(Default)]
pub struct Contribution {
    /// Each is a scalar and the tensor that it multiplies.
    pub products: Vec<(Node, Node)>,
    /// The sums over points in which they are linear.
    pub sums: Vec<Node>,
    pub routes: Vec<Rc<Route>>,
}

pub fn follow<'a>(
    graph: &mut Graph,
    kernel: &Derivation,
    routes: impl Iterator<Item = &'a Rc<Route>>,
) -> Derivation {
    let mut stages = BTreeMap::<Stage, (Vec<Equation>, Vec<(Node, Node)>)>::new();
    for route in routes {
        route.equations.iter().for_each(|(stage, equation)| {
            stages.entry(*stage).or_default().0.push(equation.clone())
        });
        route
            .roundings
            .iter()
            .for_each(|&(stage, pair)| stages.entry(stage).or_default().1.push(pair));
    }
    stages
        .into_iter()
        .fold(kernel.clone(), |kernel, (stage, (equations, roundings))| {
            kernel
                .replace(graph, stage.name(), equations)
                .round(graph, stage.name(), roundings)
        })
}
