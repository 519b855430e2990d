//! A program to a graph. Each loop body is run once, on symbols; a loop that defeats this is unrolled.

mod fuse;
mod memory;
mod roles;

use crate::c::file::File;
use crate::c::parse::{Unrolled, parse};
use crate::c::prelude::Cpu;
use crate::c::program::{Compute, Loop, Operation, PlaceId, Program, Statement, accesses};
use crate::c::{Kind, Problem, limit};
use crate::ir::transform::Substitution;
use crate::ir::{Affine, Array, Graph, Index, Indices, Node, Op, Role, Store, Table, Var};
use fuse::Fusion;
use memory::{Effect, Log, Overlap, overlap};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The most nodes that a kernel may have, and the most comparisons of subscripts.
const NODE_LIMIT: usize = 1 << 20;
const WORK_LIMIT: usize = 1 << 24;

pub struct Lifted {
    pub program: Program,
    pub graph: Graph,
    pub stores: Vec<Store>,
}

enum Stop {
    /// The loop at this position cannot be followed on symbols.
    Unroll(u32),
    Outside(String),
}

type Lifting<T> = Result<T, Stop>;

fn outside<T>(why: &str) -> Lifting<T> {
    Err(Stop::Outside(why.into()))
}

/// The value that an array held when it was read, before the effects of earlier iterations are known.
#[derive(Clone, Copy)]
struct Carried {
    array: usize,
    /// How many effects the array had in this iteration.
    version: usize,
}

struct Lifter<'a> {
    program: &'a Program,
    graph: Graph,
    /// For each array, one log for each open loop that writes it, above that of its declaration.
    logs: Vec<Vec<Log>>,
    /// What each loop counter stands for.
    counters: FxHashMap<u32, Affine>,
    /// The index and the position of each open loop.
    open: Vec<(Index, u32)>,
    carried: Vec<Carried>,
    /// For each node: a bit for the depth of each loop whose carried value it uses, and its levels of sums.
    marks: Vec<(u128, u32)>,
    tables: FxHashMap<usize, u32>,
    work: usize,
    line: u32,
}

pub fn lift(file: &File, item: usize) -> Result<Lifted, Problem> {
    let mut unrolled = Unrolled::default();
    let program = parse(file, item, Cpu::Avx512, &mut unrolled)?;
    lift_parsed(file, item, program, unrolled)
}

/// `unrolled` holds the loops that were unrolled to read `program`.
pub fn lift_parsed(file: &File, item: usize, program: Program, mut unrolled: Unrolled) -> Result<Lifted, Problem> {
    let unsupported = |line, why: &str| Err(Problem::new(Kind::Unsupported, line, why));
    if program.dispatches || program.places.iter().any(|place| place.lanes > 1) {
        return unsupported(program.line, "it is already vectorized");
    } else if program.selectors().values().any(|span| span.1 >= limit::RUNTIME_INDEX) {
        return unsupported(program.line, "no table bounds one of its run-time integers");
    }
    let (mut reread, mut places) = (None, 0);
    loop {
        let current = reread.as_ref().unwrap_or(&program);
        places += current.places.len();
        let mut lifter = Lifter::new(current, &program);
        match lifter.kernel() {
            Ok(stores) => {
                let graph = lifter.graph;
                return Ok(Lifted { program, graph, stores });
            }
            Err(Stop::Outside(why)) => return unsupported(lifter.line, &why),
            Err(Stop::Unroll(position)) => {
                let line = lifter.line;
                let next = (unrolled.insert(position) && places < NODE_LIMIT)
                    .then(|| parse(file, item, Cpu::Avx512, &mut unrolled));
                let Some(Ok(next)) = next else {
                    return unsupported(line, "a loop carries values between iterations, and is too long to unroll");
                };
                reread = Some(next);
            }
        }
    }
}

impl<'a> Lifter<'a> {
    /// `original` is the program as the checker reads it, with no loop unrolled on our request.
    fn new(program: &'a Program, original: &Program) -> Self {
        let mut graph = Graph::default();
        (graph.runtimes, graph.runtime_spans) = (program.runtimes.clone(), program.runtime_spans.clone());
        let table = |(at, (array, values)): (usize, (usize, &Arc<[f64]>))| Table {
            values: values.clone(),
            name: original.arrays[array].name.clone(),
            input: Some(at),
            derived: false,
        };
        graph.tables = original.tables().enumerate().map(table).collect();
        let logs = program.arrays.iter().map(|_| vec![Log::default()]).collect();
        let (counters, open, carried, marks, tables) = Default::default();
        Lifter { program, graph, logs, counters, open, carried, marks, tables, work: 0, line: program.line }
    }

    fn kernel(&mut self) -> Lifting<Vec<Store>> {
        let is_output =
            |array: &crate::c::program::Array| array.argument.is_some() && array.argument == self.program.output;
        let Some(output) = self.program.arrays.iter().position(is_output) else {
            return outside("it writes to no argument");
        };
        self.block(&self.program.body)?;
        let effects = std::mem::take(&mut self.logs[output][0]).effects;
        let stores = effects.into_iter().map(|effect| Store { at: effect.at, value: effect.value }).collect();
        roles::assign(&mut self.graph, stores).map_or_else(|| outside("it has too many different loops"), Ok)
    }

    fn block(&mut self, body: &[Statement]) -> Lifting<()> {
        for statement in body {
            match statement {
                Statement::Compute(compute) => self.compute(compute)?,
                Statement::Declare(array) => self.logs[*array] = vec![Log::default()],
                Statement::Loop(inner) => self.repeat(inner)?,
                Statement::Shuffle { .. } => return outside("it is already vectorized"),
            }
        }
        Ok(())
    }

    fn compute(&mut self, compute: &Compute) -> Lifting<()> {
        self.line = compute.line;
        let arity = compute.operation.arity();
        let x = compute.operands[..arity].iter().map(|&place| self.read(place)).collect::<Lifting<Vec<_>>>()?;
        let op = match compute.operation {
            Operation::Copy => self.graph[x[0]].clone(),
            Operation::Neg => Op::Neg(x[0]),
            Operation::Add => Op::Add(x[0], x[1]),
            Operation::Sub => Op::Add(x[0], self.graph.neg(x[1])),
            Operation::Mul => Op::Mul(x[0], x[1]),
            Operation::Div => Op::Div(x[0], x[1]),
            Operation::MulAdd => Op::Add(x[0], self.graph.node(Op::Mul(x[1], x[2]))),
            Operation::Apply(function) => Op::Apply(function, x),
        };
        let value = self.graph.node(op);
        if self.graph.depth(value) > Graph::DEPTH_LIMIT / 4 || self.graph.count() > NODE_LIMIT || self.work > WORK_LIMIT
        {
            return outside("its expressions are too large to optimize");
        }
        self.write(compute.target, value)
    }

    fn marks(&mut self, node: Node) -> (u128, u32) {
        while self.marks.len() <= node.0 as usize {
            let op = &self.graph[Node(self.marks.len() as u32)];
            let below = op.operands().map(|operand| self.marks[operand.0 as usize]);
            let (carried, height) = below.fold((0, 0), |a: (u128, u32), b| (a.0 | b.0, a.1.max(b.1)));
            self.marks.push((carried, height + u32::from(matches!(op, Op::Sum(..)))));
        }
        self.marks[node.0 as usize]
    }

    fn address(&self, place: PlaceId) -> (usize, Affine) {
        let place = &self.program.places[place as usize];
        let counter = |var| if let Var::Index(index) = var { self.counters.get(&index).cloned() } else { None };
        (place.array, place.offset.substitute(counter))
    }

    /// Tables with equal values become one, so that their reads are the same symbol.
    fn table(&mut self, array: usize, values: &Arc<[f64]>, at: Affine) -> Node {
        if let Some(&value) = at.as_constant().and_then(|at| values.get(at as usize)) {
            return self.graph.constant(value);
        }
        let tables = &mut self.graph.tables;
        let id = *self.tables.entry(array).or_insert_with(|| {
            tables.iter().position(|table| table.values == *values).unwrap_or_else(|| {
                let name = self.program.arrays[array].name.clone();
                tables.push(Table { values: values.clone(), name, input: None, derived: false });
                tables.len() - 1
            }) as u32
        });
        self.graph.node(Op::Load(Array::Table(id), at))
    }

    fn read(&mut self, place: PlaceId) -> Lifting<Node> {
        let (id, at) = self.address(place);
        let array = &self.program.arrays[id];
        match (array.argument, array.constant()) {
            (Some(argument), _) if !array.written => {
                return Ok(self.graph.node(Op::Load(Array::Argument(argument), at)));
            }
            (Some(_), _) => return Ok(self.carry(id, at)),
            (_, Some(values)) => return Ok(self.table(id, values, at)),
            _ => {}
        }
        let (mut terms, mut is_set) = (Vec::new(), false);
        let log = self.logs[id].last().expect("a declaration's log is never popped");
        for effect in log.latest_first(&at) {
            self.work += 1;
            match overlap(&self.graph, effect, &at) {
                Overlap::None => continue,
                Overlap::Whole(images) => terms.push(Substitution::new(images).apply(&mut self.graph, effect.value)),
                Overlap::Part => {
                    let moving = self.open.iter().rev().find(|open| at.coefficient(Var::Index(open.0)) != 0);
                    let culprit = moving.or(self.open.last().filter(|_| effect.position.is_none())).map(|open| open.1);
                    let why = || Stop::Outside("a temporary array is read with a run-time subscript".into());
                    return Err(culprit.or(effect.position).map_or_else(why, Stop::Unroll));
                }
            }
            if !effect.adds {
                is_set = true;
                break;
            }
        }
        if !is_set {
            if let Some(position) = log.lost {
                return Err(Stop::Unroll(position));
            } else if self.logs[id].len() > 1 {
                return Ok(self.carry(id, at));
            }
            terms.push(match &array.initial {
                Some(values) if values.iter().all(|&value| value == values[0]) => self.graph.constant(values[0]),
                Some(values) => self.table(id, values, at),
                None => return outside(&format!("`{}` is read before it is set", array.name)),
            });
        }
        Ok(self.graph.add_all(terms.into_iter().rev()))
    }

    fn carry(&mut self, array: usize, at: Affine) -> Node {
        let log = &self.logs[array][self.logs[array].len() - 1];
        let depth = if self.program.arrays[array].argument.is_some() { 0 } else { log.depth };
        self.carried.push(Carried { array, version: log.effects.len() });
        let node = self.graph.node(Op::Load(Array::Local(self.carried.len() as u32 - 1), at));
        self.marks(node);
        self.marks[node.0 as usize].0 = 1 << depth;
        node
    }

    /// `value` less the old value of `array[at]`, if it is that plus something.
    fn increment(&mut self, array: usize, at: &Affine, value: Node) -> Option<Node> {
        if self.marks(value).0 == 0 {
            return None;
        }
        match self.graph[value] {
            Op::Load(Array::Local(id), ref read) => {
                let Carried { array: source, version } = self.carried[id as usize];
                let since = self.logs[array].last()?.effects.get(version..)?;
                let is_current =
                    || since.iter().all(|effect| matches!(overlap(&self.graph, effect, at), Overlap::None));
                (source == array && read == at && is_current()).then(|| self.graph.constant(0.0))
            }
            Op::Add(a, b) => {
                let (old, new) = if self.marks(b).0 == 0 { (a, b) } else { (b, a) };
                let rest = self.increment(array, at, old)?;
                Some(self.graph.add(rest, new))
            }
            _ => None,
        }
    }

    fn write(&mut self, place: PlaceId, value: Node) -> Lifting<()> {
        let (array, at) = self.address(place);
        let increment = self.increment(array, &at, value);
        let value = increment.unwrap_or(value);
        if self.program.arrays[array].argument.is_some() {
            match self.marks(value).0 {
                0 if increment.is_some() => {}
                0 | 1 => return outside("it does more to its output than add to it"),
                loops => {
                    let culprit = self.open.get(loops.ilog2() as usize - 1).map(|open| Stop::Unroll(open.1));
                    return Err(culprit.unwrap_or(Stop::Outside("a value is carried out of a loop".into())));
                }
            }
        }
        let effect = Effect { adds: increment.is_some(), loops: Indices::NONE, at, value, position: None };
        self.logs[array].last_mut().expect("a declaration's log is never popped").push(effect);
        Ok(())
    }

    fn repeat(&mut self, inner: &Loop) -> Lifting<()> {
        let extent = self.program.extents[inner.index as usize];
        if extent == 1 {
            self.counters.insert(inner.index, Affine::default());
            self.block(&inner.body)?;
            self.counters.remove(&inner.index);
            return Ok(());
        }
        let depth = self.open.len() + 1;
        let Some(index) = self.graph.index_for(Role::Loop(depth as u32), extent).filter(|_| depth < 127) else {
            return outside("it has too many different loops");
        };
        let targets = accesses(&inner.body).into_iter().filter(|access| access.1);
        let written: BTreeSet<usize> = targets.map(|access| self.program.places[access.0 as usize].array).collect();
        let outer: Vec<usize> =
            written.into_iter().filter(|&array| self.program.arrays[array].depth <= self.counters.len()).collect();
        outer.iter().for_each(|&array| self.logs[array].push(Log::at_depth(depth)));
        self.counters.insert(inner.index, Affine::var(Var::Index(index)));
        self.open.push((index, inner.position));
        self.block(&inner.body)?;
        self.open.pop();
        self.counters.remove(&inner.index);
        self.line = inner.line;
        outer.into_iter().try_for_each(|array| self.close(array, index, inner.position))
    }

    /// Turns the effects of one iteration into those of the whole loop.
    fn close(&mut self, array: usize, index: Index, position: u32) -> Lifting<()> {
        let log = self.logs[array].pop().expect("the loop pushed one");
        let carries = log.effects.iter().any(|effect| self.marks(effect.value).0 >> log.depth != 0);
        if carries || log.lost.is_some() || !log.iterations_commute(&self.graph, index) {
            // Unrolling is needed only if the array is read again.
            self.logs[array].last_mut().expect("the declaration's log is left").lose(position);
            return if self.program.arrays[array].argument.is_some() { Err(Stop::Unroll(position)) } else { Ok(()) };
        }
        for mut effect in log.effects {
            if effect.at.coefficient(Var::Index(index)) != 0 {
                (effect.loops, effect.position) = (effect.loops.union(Indices::of(index)), Some(position));
            } else {
                effect.value = self.sum(index, effect.value)?;
            }
            self.logs[array].last_mut().expect("the declaration's log is left").push(effect);
        }
        Ok(())
    }

    /// Bound indices are named by the levels of sums inside, so equal sums are one node.
    fn sum(&mut self, index: Index, body: Node) -> Lifting<Node> {
        let (extent, height) = (self.graph.extent(index), self.marks(body).1);
        if !self.graph.free(body).has(index) {
            let count = self.graph.constant(extent as f64);
            return Ok(self.graph.mul(count, body));
        }
        if let Op::Sum(inner, body) = self.graph[body]
            && self.marks(body).0 == 0
            && !Fusion::separates(&self.graph, body, [index, inner], |node| !self.graph.is_constant(node))
            && let Some(fusion) = Fusion::new(&mut self.graph, index, inner, Role::Inner(height - 1))
            && let Some(body) = fusion.apply(&mut self.graph, body)
        {
            return Ok(self.graph.node(Op::Sum(fusion.fused, body)));
        }
        let Some(bound) = self.graph.index_for(Role::Inner(height), extent) else {
            return outside("it has too many different loops");
        };
        let body = Substitution::new(vec![(index, Affine::var(Var::Index(bound)))]).apply(&mut self.graph, body);
        Ok(self.graph.node(Op::Sum(bound, body)))
    }
}
