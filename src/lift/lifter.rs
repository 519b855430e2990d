//! One pass over a program, on symbols.

mod loops;

use super::assigned::{self, Entries};
use super::memory::{Effect, Log, Order, Overlap, overlap};
use super::precision::Precision;
use super::{Lifted, Obstacle, roles};
use crate::ir::rounding::Care;
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Function, Graph, Index, Indices, Node, Op, Var};
use checker::c::program::{
    Action, Compute, Operation, Place, PlaceId, Program, Statement, accesses,
};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The most nodes that a kernel may have, and the most comparisons of subscripts.
pub const NODE_LIMIT: usize = 1 << 20;
const WORK_LIMIT: usize = 1 << 24;

/// Identifies a loop in the source.
pub type Position = u32;

pub enum Stop {
    /// This loop cannot be followed on symbols.
    Unroll(Position),
    Blocked(Obstacle),
}

type Lifting<T> = Result<T, Stop>;

fn blocked<T>(obstacle: Obstacle) -> Lifting<T> {
    Err(Stop::Blocked(obstacle))
}

/// The value that an array held when it was read, before the effects of earlier iterations are known.
#[derive(Clone, Copy)]
struct Carried {
    array: usize,
    /// How many effects the array had in this iteration.
    version: usize,
    /// That of the loop whose earlier iterations left it, and 0 for the kernel's caller.
    depth: usize,
}

#[derive(Clone, Copy, Default)]
struct Marks {
    /// A bit for the depth of each loop whose carried value a node uses.
    carried: u128,
    /// Its levels of sums.
    height: u32,
}

#[derive(Clone, Copy)]
struct OpenLoop {
    index: Index,
    position: Position,
}

#[derive(Clone, Copy)]
struct Value {
    node: Node,
    /// A loop whose additions the node has in another order than the source. No edge may be given such a value.
    reordered: Option<Position>,
}

pub struct Lifter<'a> {
    program: &'a Program,
    graph: Graph,
    /// For each array: how many loops enclose its first use, and one log for that and for each open loop that
    /// writes it.
    depths: Vec<usize>,
    logs: Vec<Vec<Log>>,
    /// For each array, what `Value::reordered` is for its entries.
    reordered: Vec<Option<Position>>,
    /// What each loop counter stands for.
    counters: FxHashMap<u32, Affine>,
    open: Vec<OpenLoop>,
    carried: Vec<Carried>,
    marks: Vec<Marks>,
    tables: FxHashMap<usize, u32>,
    precision: Precision,
    work: usize,
    line: u32,
}

fn note_depths(program: &Program, body: &[Statement], depth: usize, depths: &mut [Option<usize>]) {
    for statement in body {
        match statement {
            Statement::Loop(inner) => note_depths(program, &inner.body, depth + 1, depths),
            Statement::Declare(array) => _ = depths[*array].get_or_insert(depth),
            _ => {
                for (place, _) in accesses(std::slice::from_ref(statement)) {
                    depths[program.places[place as usize].array].get_or_insert(depth);
                }
            }
        }
    }
}

impl<'a> Lifter<'a> {
    pub fn new(program: &'a Program, graph: Graph) -> Self {
        let mut depths: Vec<_> = program
            .arrays
            .iter()
            .map(|array| array.argument.map(|_| 0))
            .collect();
        note_depths(program, &program.body, 0, &mut depths);
        Lifter {
            program,
            graph,
            depths: depths.into_iter().map(|depth| depth.unwrap_or(0)).collect(),
            logs: program
                .arrays
                .iter()
                .map(|_| vec![Log::default()])
                .collect(),
            reordered: vec![None; program.arrays.len()],
            counters: FxHashMap::default(),
            open: Vec::new(),
            carried: Vec::new(),
            marks: Vec::new(),
            tables: FxHashMap::default(),
            precision: Precision::default(),
            work: 0,
            line: program.line,
        }
    }

    /// Fails with the line at which it stopped.
    pub fn kernel(mut self) -> Result<Lifted, (u32, Stop)> {
        self.block(&self.program.body)
            .map_err(|stop| (self.line, stop))?;
        let is_output = |&array: &usize| self.program.arrays[array].argument == self.program.output;
        let output = (0..self.program.arrays.len()).find(is_output);
        let effects = output.map_or(&[][..], |array| &self.logs[array][0].effects);
        let stores = assigned::surviving(&self.graph, effects).map_err(|culprit| {
            let stop = culprit.map_or(Stop::Blocked(Obstacle::TooLarge), Stop::Unroll);
            (self.line, stop)
        })?;
        let stores = self.precision.relaxed(&mut self.graph, stores);
        let stores = roles::assign(&mut self.graph, stores)
            .ok_or((self.line, Stop::Blocked(Obstacle::TooManyLoops)))?;
        Ok(Lifted {
            graph: self.graph,
            stores,
        })
    }

    fn block(&mut self, body: &[Statement]) -> Lifting<()> {
        for statement in body {
            match statement {
                Statement::Compute(compute) => self.compute(compute)?,
                Statement::Declare(array) => {
                    (self.logs[*array], self.reordered[*array]) = (vec![Log::default()], None)
                }
                Statement::Loop(inner) => self.repeat(inner)?,
                Statement::Shuffle { .. } => return blocked(Obstacle::Vectorized),
                // The select that guards it is in the graph, and the back end keeps the two together.
                Statement::Guarded(guarded) => {
                    if let Action::Read { target, source, .. } = &guarded.action {
                        let value = self.read(source)?;
                        self.write(*target, value)?;
                    }
                }
            }
        }
        Ok(())
    }

    fn compute(&mut self, compute: &Compute) -> Lifting<()> {
        self.line = compute.line;
        let places = compute.operands[..compute.operation.arity()].iter();
        let operands = places
            .map(|&place| self.read(&self.program.places[place as usize]))
            .collect::<Lifting<Vec<_>>>()?;
        let node = self.operate(
            compute,
            operands.iter().map(|operand| operand.node).collect(),
        );
        let is_too_deep = self.graph.depth(node) > checker::kernel::Graph::DEPTH_LIMIT / 4;
        if is_too_deep || self.graph.count() > NODE_LIMIT || self.work > WORK_LIMIT {
            return blocked(Obstacle::TooLarge);
        }
        let on_edge = match self.precision.is_relied_on(&self.graph, node) {
            true => operands.iter().map(|operand| operand.node).collect(),
            false => self.graph.edge_operands(node),
        };
        let mut exact = operands.iter().filter(|own| on_edge.contains(&own.node));
        if let Some(position) = exact.find_map(|operand| operand.reordered) {
            return Err(Stop::Unroll(position));
        }
        // Whether a call levels a pole off shows only in the whole kernel. The last resort takes them all to.
        if self.graph.rule.care == Care::AsWritten
            && let Some(pole) = self.graph.pole_argument(node)
            && let Some(operand) = operands.iter().find(|own| own.node == pole)
            && let Some(position) = operand.reordered
        {
            return Err(Stop::Unroll(position));
        }
        self.write(
            compute.target,
            Value {
                node,
                reordered: operands.iter().find_map(|operand| operand.reordered),
            },
        )
    }

    fn operate(&mut self, compute: &Compute, x: Vec<Node>) -> Node {
        let mut binary = |graph: &mut Graph, op: fn(Node, Node) -> Op, a: Node, b: Node| {
            let [a, b] = self.precision.operands(graph, [a, b], compute.scalar);
            graph.node(op(a, b))
        };
        let graph = &mut self.graph;
        match compute.operation {
            Operation::Copy | Operation::Rounded | Operation::Loosened => x[0],
            Operation::Neg => graph.node(Op::Neg(x[0])),
            Operation::Add => binary(graph, Op::Add, x[0], x[1]),
            Operation::Sub => {
                let negated = if graph.rule.keeps_signed_zeros {
                    graph.node(Op::Neg(x[1]))
                } else {
                    graph.neg(x[1])
                };
                binary(graph, Op::Add, x[0], negated)
            }
            Operation::Mul => binary(graph, Op::Mul, x[0], x[1]),
            Operation::Div => binary(graph, Op::Div, x[0], x[1]),
            Operation::MulAdd => {
                let product = binary(graph, Op::Mul, x[1], x[2]);
                binary(graph, Op::Add, x[0], product)
            }
            Operation::Apply(Function::TO_SINGLE) => self.precision.narrowed(graph, x[0]),
            Operation::Apply(function) => graph.node(Op::Apply(function, x)),
        }
    }

    fn marks(&mut self, node: Node) -> Marks {
        while self.marks.len() <= node.0 as usize {
            let op = &self.graph[Node(self.marks.len() as u32)];
            let mut marks = Marks::default();
            for below in op.operands().map(|operand| self.marks[operand.0 as usize]) {
                marks = Marks {
                    carried: marks.carried | below.carried,
                    height: marks.height.max(below.height),
                };
            }
            if let Op::Load(Array::Local(id), _) = *op {
                marks.carried = 1 << self.carried[id as usize].depth;
            }
            marks.height += u32::from(matches!(op, Op::Sum(..)));
            self.marks.push(marks);
        }
        self.marks[node.0 as usize]
    }

    fn subscript(&self, place: &Place) -> Affine {
        place.offset.substitute(|var| {
            if let Var::Index(index) = var {
                self.counters.get(&index).cloned()
            } else {
                None
            }
        })
    }

    fn log(&mut self, array: usize) -> &mut Log {
        self.logs[array]
            .last_mut()
            .expect("a declaration's log is never popped")
    }

    fn literal(&mut self, array: usize, value: f64) -> Node {
        let constant = self.graph.constant(value);
        if self.graph.rule.keeps_signed_zeros && value == 0.0 && value.is_sign_negative() {
            return self.graph.node(Op::Neg(constant));
        }
        Precision::literal(&mut self.graph, constant, self.program.arrays[array].scalar)
    }

    fn table(&mut self, array: usize, values: &Arc<[f64]>, at: Affine) -> Node {
        if let Some(&value) = at.as_constant().and_then(|at| values.get(at as usize)) {
            return self.literal(array, value);
        }
        let name = &self.program.arrays[array].name;
        let id = *self
            .tables
            .entry(array)
            .or_insert_with(|| self.graph.source_table(values, name));
        self.graph.node(Op::Load(Array::Table(id), at))
    }

    fn read(&mut self, place: &Place) -> Lifting<Value> {
        let id = place.array;
        let at = self.subscript(place);
        let array = &self.program.arrays[id];
        let node = match (array.argument, array.constant()) {
            (Some(argument), _) if !array.written => {
                self.graph.node(Op::Load(Array::Argument(argument), at))
            }
            _ if self.is_added_to(id, &at)? => self.carry(id, at, 0),
            (_, Some(values)) => self.table(id, values, at),
            _ => return self.recall(id, at),
        };
        Ok(Value {
            node,
            reordered: None,
        })
    }

    /// What the writes so far have left in a local array.
    fn recall(&mut self, id: usize, at: Affine) -> Lifting<Value> {
        let array = &self.program.arrays[id];
        let log = &self.logs[id][self.logs[id].len() - 1];
        let mut terms = Vec::new();
        let mut is_set = false;
        for effect in log.latest_first(&at) {
            self.work += 1;
            let images = match overlap(&self.graph, effect, &at) {
                Overlap::None => continue,
                Overlap::Whole(images) => images,
                Overlap::Part => return Err(self.untangle(effect, &at)),
            };
            terms.push((
                Substitution::new(images).apply(&mut self.graph, effect.value),
                effect.order,
            ));
            if !effect.adds {
                is_set = true;
                break;
            }
        }
        if !is_set {
            if let Some(position) = log.lost {
                return Err(Stop::Unroll(position));
            } else if self.logs[id].len() > 1 {
                return Ok(Value {
                    node: self.carry(id, at, log.depth),
                    reordered: None,
                });
            }
            let initial = match &array.initial {
                Some(values)
                    if values
                        .iter()
                        .all(|value| value.to_bits() == values[0].to_bits()) =>
                {
                    self.literal(id, values[0])
                }
                Some(values) => self.table(id, values, at),
                None => return blocked(Obstacle::Unset(array.name.clone())),
            };
            terms.push((initial, Order::Kept));
        }
        terms.reverse();
        let Value { node, reordered } = self.total(terms);
        Ok(Value {
            node,
            reordered: reordered.or(self.reordered[id]),
        })
    }

    /// The loop to unroll, when a read sees a part of an effect.
    fn untangle(&self, effect: &Effect, read: &Affine) -> Stop {
        let moving = self
            .open
            .iter()
            .rev()
            .find(|open| read.coefficient(Var::Index(open.index)) != 0);
        let culprit = moving
            .or(self.open.last().filter(|_| effect.position.is_none()))
            .map(|open| open.position);
        culprit
            .or(effect.position)
            .map_or(Stop::Blocked(Obstacle::RuntimeSubscript), Stop::Unroll)
    }

    /// A first value with what was added to it. A sum node starts from zero, so only then does it have the source's order.
    fn total(&mut self, mut terms: Vec<(Node, Order)>) -> Value {
        if let [(first, _), (_, order @ Order::FromZero(_)), ..] = &mut terms[..]
            && self.graph.value(*first) == Some(0.0)
        {
            *order = Order::Kept;
            terms.remove(0);
        }
        let reordered = terms.iter().find_map(|(_, order)| order.position());
        let nodes = terms.iter().map(|&(node, _)| node);
        let node = if self.graph.rule.keeps_signed_zeros {
            self.graph.total(nodes)
        } else {
            self.graph.add_all(nodes)
        };
        Value { node, reordered }
    }

    /// Whether these are entries of the output that keep what they held.
    fn is_added_to(&self, array: usize, at: &Affine) -> Lifting<bool> {
        if self.program.arrays[array].argument.is_none() {
            return Ok(false);
        }
        let moves = |open: &&OpenLoop| at.coefficient(Var::Index(open.index)) != 0;
        let entries = assigned::entries(&self.graph, &self.program.contract, at);
        match (entries, self.open.iter().find(moves)) {
            (Entries::Mixed, Some(open)) => Err(Stop::Unroll(open.position)),
            (Entries::Mixed, None) => blocked(Obstacle::Overwrites),
            (entries, _) => Ok(entries == Entries::Added),
        }
    }

    fn carry(&mut self, array: usize, at: Affine, depth: usize) -> Node {
        let log = &self.logs[array][self.logs[array].len() - 1];
        self.carried.push(Carried {
            array,
            version: log.effects.len(),
            depth,
        });
        let id = self.carried.len() as u32 - 1;
        self.graph.node(Op::Load(Array::Local(id), at))
    }

    /// `value` less the old value of `array[at]`, if it is that plus something. It counts the `roundings` on the way.
    fn increment(
        &mut self,
        array: usize,
        at: &Affine,
        value: Node,
        roundings: &mut usize,
    ) -> Option<Node> {
        if self.marks(value).carried == 0 {
            return None;
        }
        match self.graph[value].clone() {
            Op::Load(Array::Local(id), read) => {
                let Carried {
                    array: source,
                    version,
                    ..
                } = self.carried[id as usize];
                let since = self.logs[array].last()?.effects.get(version..)?;
                let is_current = || {
                    since
                        .iter()
                        .all(|effect| matches!(overlap(&self.graph, effect, at), Overlap::None))
                };
                (source == array && read == *at && is_current()).then(|| self.graph.constant(0.0))
            }
            Op::Apply(function, arguments) if function.is_conversion() => {
                *roundings += 1;
                self.increment(array, at, arguments[0], roundings)
            }
            Op::Add(a, b) => {
                *roundings += 1;
                let (old, new) = if self.marks(b).carried == 0 {
                    (a, b)
                } else {
                    (b, a)
                };
                let rest = self.increment(array, at, old, roundings)?;
                let new = self.precision.narrowed(&mut self.graph, new);
                Some(self.graph.add(rest, new))
            }
            _ => None,
        }
    }

    fn write(&mut self, place: PlaceId, value: Value) -> Lifting<()> {
        let place = &self.program.places[place as usize];
        let array = place.array;
        let at = self.subscript(place);
        let mut roundings = 0;
        // A local sum in double among floats is no sum node, which would be of floats.
        let own = &self.program.arrays[array];
        let is_wide_sum = own.argument.is_none()
            && self
                .precision
                .adds_in_double(&self.graph, value.node, own.scalar);
        let increment = (!is_wide_sum)
            .then(|| self.increment(array, &at, value.node, &mut roundings))
            .flatten();
        let node = increment.unwrap_or(value.node);
        if self.is_added_to(array, &at)? {
            match self.marks(node).carried {
                0 if increment.is_some() => {}
                0 | 1 => return blocked(Obstacle::Overwrites),
                loops => {
                    let culprit = self
                        .open
                        .get(loops.ilog2() as usize - 1)
                        .map(|open| Stop::Unroll(open.position));
                    return Err(culprit.unwrap_or(Stop::Blocked(Obstacle::CarriedOut)));
                }
            }
        }
        let regrouped = self
            .open
            .last()
            .filter(|_| increment.is_some() && roundings > 1);
        let order = regrouped.map_or(Order::Kept, |open| Order::Lost(open.position));
        // An old value of the output that ends up in another entry is no part of any graph.
        if self.program.arrays[array].argument.is_some() && self.marks(node).carried & 1 == 1 {
            return blocked(Obstacle::Overwrites);
        }
        let is_replaced = increment.is_none() && self.program.arrays[array].length == 1;
        self.reordered[array] = value
            .reordered
            .or(self.reordered[array].filter(|_| !is_replaced));
        self.log(array).push(Effect {
            adds: increment.is_some(),
            loops: Indices::NONE,
            at,
            value: node,
            position: None,
            order,
        });
        Ok(())
    }
}
