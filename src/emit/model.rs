//! The time model: the cycles of each task, from its vector operations and the cache that its tables fit.

use super::schedule::inline::Guarded;
use super::schedule::layout::{Layout, lanes};
use super::schedule::lowered::Local;
use super::schedule::parts::{Divider, Part};
use super::schedule::shape::Shape;
use super::schedule::tasks::{Key, Kind, Schedule, Task, is_on_grid};
use crate::ir::{Array, Graph, Indices, Node, Op, Store, Var, cost, roots};
use crate::passes::calls::quicker_ways;
use crate::settings::machine::{Costs, Machine};
use crate::settings::options::Target;
use crate::settings::tuning::emit::UNROLLED_SUM;
use checker::c::function::Stem;
use checker::c::lanewise::Form;
use std::collections::{BTreeMap, BTreeSet};

struct Model<'a> {
    graph: &'a Graph,
    schedule: &'a Schedule,
    layout: &'a Layout,
    width: usize,
    costs: &'a Costs,
}

impl Model<'_> {
    fn vectors(&self, indices: Indices) -> f64 {
        let fastest = self
            .graph
            .ordered(indices)
            .pop()
            .map_or(1, |index| self.graph.extent(index));
        (self.graph.size(indices) / fastest as u64
            * fastest.div_ceil(lanes(fastest, self.width)) as u64) as f64
    }

    fn tables<'t>(&'t self, task: &'t Task) -> impl Iterator<Item = Node> + 't {
        let is_table = |node: &Node| {
            matches!(self.graph[*node], Op::Load(Array::Table(_), _))
                || matches!(
                    self.schedule.lowered.local(self.graph, *node),
                    Some(Local::Tables(..))
                )
        };
        task.nodes.iter().copied().filter(is_table)
    }

    fn is_dot(&self, task: &Task) -> bool {
        let dots = &self.schedule.lowered.dots;
        task.held.iter().any(|node| dots.contains(node))
    }

    /// The bytes that a task fetches a second time. Only a chunk's tables are still in the nearest cache.
    fn fetched_again(&self, key: &Key, task: &Task, entry_bytes: usize) -> f64 {
        let is_whole = matches!(key.kind, Kind::Contraction(point) if !self.layout.chunks.contains_key(&point));
        if !is_whole || !self.is_dot(task) {
            return 0.0;
        }
        let tables = self.tables(task);
        tables.map(|node| self.bytes(node, entry_bytes)).sum()
    }

    /// Dots read what interpolation has fetched.
    fn fetched<'t>(&'t self, task: &'t Task) -> impl Iterator<Item = Node> + 't {
        let is_dot = self.is_dot(task);
        self.tables(task).filter(move |_| !is_dot)
    }

    fn bytes(&self, node: Node, entry_bytes: usize) -> f64 {
        let free = self.graph.free(node);
        let fastest = self
            .graph
            .ordered(free)
            .pop()
            .map_or(1, |index| self.graph.extent(index));
        self.vectors(free) * (lanes(fastest, self.width) * entry_bytes) as f64
    }

    /// The instructions at one position. A product that is only added fuses with the addition.
    fn instructions(&self, task: &Task) -> f64 {
        let graph = self.graph;
        let fuses = |operand: Node| {
            let product = if let Op::Neg(inner) = graph[operand] {
                inner
            } else {
                operand
            };
            matches!(graph[product], Op::Mul(..))
                && self.schedule.uses[&product] == 1
                && !self.schedule.lowered.frozen.contains(&product)
                && !self.schedule.lifetimes.contains_key(&product)
        };
        let form_of = |node: Node| self.schedule.lowered.calls.get(&node).map(|call| call.form);
        let each = |&node: &Node| match graph[node] {
            Op::Const(_) | Op::Load(..) | Op::Neg(_) | Op::Transpose(..) | Op::Mirror(..) => 0.0,
            Op::Add(a, b) => f64::from(!fuses(a) && !fuses(b)),
            Op::Sum(_, body) => f64::from(!fuses(body) && !matches!(graph[body], Op::Add(..))),
            Op::Mul(..) => 1.0,
            Op::Div(..) => self.costs.division_instructions,
            Op::Apply(function, _) => match form_of(node) {
                Some(Form::RootPower) => self.costs.division_instructions,
                _ if function.stem() == Stem::Sqrt => self.costs.division_instructions,
                None | Some(Form::Library(_)) if function.is_call() => self.costs.call_instructions,
                _ => 2.0,
            },
        };
        task.nodes.iter().map(each).sum()
    }

    /// The cycles of adding one vector to the output. Unless its components fill a row, that goes lane by lane.
    fn per_store(&self, key: &Key, task: &Task) -> f64 {
        let fastest = self.graph.ordered(key.loops).pop().map(Var::Index);
        let stride = fastest.map_or(1, |index| task.stores[0].at.coefficient(index));
        match stride == task.stores.len() as i64 {
            true => 1.5,
            false => self.width as f64,
        }
    }

    fn compute(&self, key: &Key, task: &Task) -> f64 {
        let graph = self.graph;
        let instructions = self.instructions(task);
        let vectors = self.vectors(key.loops);
        let streamed = |indices: Indices| {
            self.tables(task)
                .filter(|&node| graph.free(node) == indices)
                .count() as f64
        };
        let held = task.held.len() as f64;
        match key.kind {
            Kind::Map if key.loops.is_empty() => instructions / self.costs.scalar_ports,
            Kind::Map => {
                vectors
                    * (instructions.max(streamed(key.loops)) / self.costs.vector_ports).max(held)
            }
            Kind::Lanewise => {
                graph.size(key.loops) as f64 * (instructions / self.costs.scalar_ports + held)
            }
            Kind::Local(node) => match self.schedule.lowered.local(graph, node) {
                Some(Local::Scalars(nodes)) => nodes.len() as f64 / 2.0,
                Some(Local::Mirrored(_)) => vectors,
                Some(Local::Renamed(_)) => 0.0,
                _ => 2.0 * vectors,
            },
            Kind::Contraction(index) => {
                let side = graph
                    .ordered(key.loops)
                    .pop()
                    .map_or(1, |index| graph.extent(index));
                let triangle: usize = (0..side).map(|row| (row + 1).div_ceil(self.width)).sum();
                let vectors = if task
                    .held
                    .iter()
                    .all(|node| self.schedule.lowered.triangles.contains(node))
                {
                    triangle as f64
                } else {
                    vectors
                };
                let work = instructions.max(streamed(key.loops.union(Indices::of(index))))
                    * vectors
                    / self.costs.vector_ports;
                let least = if graph.extent(index) > UNROLLED_SUM {
                    self.costs.add_latency
                } else {
                    1.0
                };
                let sums = graph.extent(index) as f64 * work.max(least);
                // The tiles of a grid are short, so the processor stores one while it sums the next.
                match is_on_grid(graph, key.loops) {
                    true => sums.max(vectors * held),
                    false => sums + vectors * held,
                }
            }
            Kind::Scatter(_) => graph.size(key.loops) as f64,
            Kind::WriteOut(_) if key.loops.is_empty() => {
                instructions / self.costs.scalar_ports + 0.6 * task.stores.len() as f64
            }
            Kind::WriteOut(_) => {
                vectors
                    * (instructions.max(streamed(key.loops)) / self.costs.vector_ports
                        + self.per_store(key, task) * task.stores.len() as f64)
            }
        }
    }
}

#[derive(Clone)]
pub struct Prediction {
    /// The useful operations of one call.
    pub flops: u64,
    pub cycles: u64,
    /// Whether the temporaries can be made to fit on the stack.
    pub fits: bool,
}

/// All variants carry out one plan, so the cycles are the mean over those that are no fallback. They include what a
/// divided kernel computes again in each part.
pub fn predict(graph: &mut Graph, stores: &[Store], target: Target) -> Prediction {
    let machines = target.machines();
    let mut divider = Divider {
        shape: Shape {
            width: machines[0].width(graph.rule.scalar),
            is_tiled: true,
            cells: 1,
        },
        guarded: Guarded::default(),
        loose: quicker_ways(graph, &roots(stores)),
    };
    let whole = divider.whole(graph, stores);
    let divided = (!whole.fits(graph)).then(|| divider.parts(graph, stores));
    let fits = !matches!(divided, Some(None));
    let parts = divided.flatten().unwrap_or(vec![whole]);
    let timed = target.machines_without_fallback();
    let cycles: u64 = timed
        .iter()
        .map(|machine| cycles_on(graph, &parts, machine))
        .sum();
    Prediction {
        flops: cost::operations(graph, stores),
        cycles: cycles / timed.len() as u64,
        fits,
    }
}

pub(super) fn cycles_on(graph: &Graph, parts: &[Part], machine: &Machine) -> u64 {
    let entry_bytes = graph.rule.scalar.bytes();
    let width = machine.width(graph.rule.scalar);
    let models: Vec<Model> = parts
        .iter()
        .map(|part| Model {
            graph,
            schedule: &part.schedule,
            layout: &part.layout,
            width: width.min(part.layout.shape.width),
            costs: &machine.costs,
        })
        .collect();
    let mut tables = BTreeMap::new();
    for model in &models {
        let fetched = model
            .schedule
            .tasks
            .iter()
            .flat_map(|task| model.fetched(&task.1));
        tables.extend(fetched.map(|node| (node, model.bytes(node, entry_bytes))));
    }
    let total: f64 = tables.values().sum();
    let bandwidth = machine
        .caches
        .iter()
        .find(|cache| total <= cache.bytes)
        .map_or(1.0, |cache| cache.bytes_per_cycle);
    let mut cycles = 0.0;
    for model in &models {
        let mut seen = BTreeSet::new();
        for (key, task) in &model.schedule.tasks {
            let fetched: f64 = model
                .fetched(task)
                .filter(|&node| seen.insert(node))
                .map(|node| tables[&node])
                .sum();
            let fetched = fetched + model.fetched_again(key, task, entry_bytes);
            let overlaps = matches!(key.kind, Kind::Local(_)) && is_on_grid(graph, key.loops);
            let latency = if overlaps || matches!(key.kind, Kind::WriteOut(_)) {
                0.0
            } else {
                machine.costs.task_latency
            };
            cycles += latency + model.compute(key, task).max(fetched / bandwidth);
        }
    }
    cycles as u64
}
