//! The interpreter.

use super::affine::{Affine, Selection, resolve};
use super::limit;
use super::problem::{Kind, Problem};
use super::program::{
    Action, Argument, Array, Bound, Compute, Guarded, Loop, Operation, PlaceId, Program, Statement,
    accesses,
};
use crate::numbers::{Numbers, Risk};
use std::collections::BTreeMap;

pub use super::affine::Span;

/// The parts of the arguments that one call touches whatever its data are.
#[derive(Debug, Default)]
pub struct Footprint {
    pub touched: BTreeMap<Argument, Span>,
    pub written: Option<Span>,
}

fn outside(line: u32) -> Problem {
    Problem::new(Kind::Hazard, line, "a run-time subscript leaves its array")
}

fn runtimes(program: &Program, selection: &Selection) -> Result<Vec<i64>, Problem> {
    resolve(&program.runtimes, selection).ok_or_else(|| outside(program.line))
}

impl Footprint {
    /// Fails if a subscript leaves its array under `selection`.
    pub fn of(program: &Program, selection: &Selection) -> Result<Footprint, Problem> {
        let runtimes = runtimes(program, selection)?;
        let extent = |index: u32| program.extents[index as usize];
        for bound in &program.bounds {
            let (low, high) = bound.subscript.span_in_call(extent, &runtimes);
            if low < 0 || high >= bound.extent {
                return Err(outside(bound.line));
            }
        }
        let mut footprint = Footprint::default();
        for (id, writes) in accesses(&program.body) {
            let place = &program.places[id as usize];
            let Some(argument) = program.arrays[place.array].argument else {
                continue;
            };
            let (low, high) = place.offset.span_in_call(extent, &runtimes);
            let span = (low, high + i64::from(place.lanes) - 1);
            let widen = |old: &mut Span| *old = (old.0.min(span.0), old.1.max(span.1));
            widen(footprint.touched.entry(argument).or_insert(span));
            if writes {
                widen(footprint.written.get_or_insert(span));
            }
        }
        if footprint
            .touched
            .values()
            .map(|span| span.1 - span.0)
            .sum::<i64>()
            > limit::ARRAY_ENTRIES
        {
            let cause = format!(
                "the arguments span more than the limit of {} entries",
                limit::ARRAY_ENTRIES
            );
            return Err(Problem::new(Kind::Limit, program.line, cause));
        }
        Ok(footprint)
    }
}

/// A program laid out in memory, ready to be called many times.
pub struct Interpreter<'a, N: Numbers> {
    program: &'a Program,
    memory: Vec<N::Value>,
    /// Where each array starts. The arguments follow the rest, and are laid out for each call.
    starts: Vec<i64>,
    locals: usize,
    /// The address of each place in the current iteration.
    addresses: Vec<Address>,
    /// The value of each loop index, and of each run-time integer.
    counters: Vec<i64>,
    runtimes: Vec<i64>,
    /// The offsets of the output that are in memory.
    output: Span,
    /// What the next call reads in place of some tables, and where in that each of their places starts.
    substitutes: Vec<N::Value>,
    redirected: Vec<(PlaceId, i64)>,
}

#[derive(Clone, Copy)]
struct Address {
    first: u32,
    is_vector: bool,
}

impl Address {
    /// Each lane of a wider statement reads the same scalar.
    #[inline(always)]
    fn of(self, lane: usize) -> usize {
        self.first as usize + if self.is_vector { lane } else { 0 }
    }
}

/// The line that reads a variable before it is written.
struct Unwritten(u32);

fn stored<N: Numbers>(numbers: &mut N, array: &Array, value: f64) -> N::Value {
    let exact = if array.length > 1 {
        numbers.entry(value)
    } else {
        numbers.literal(value)
    };
    numbers.round(exact, array.scalar)
}

impl<'a, N: Numbers> Interpreter<'a, N> {
    pub fn new(program: &'a Program, numbers: &mut N) -> Self {
        let (mut memory, mut starts) = (Vec::new(), Vec::new());
        for array in &program.arrays {
            starts.push(memory.len() as i64);
            match array.constant() {
                Some(values) => {
                    memory.extend(values.iter().map(|&value| stored(numbers, array, value)))
                }
                None => memory.resize(memory.len() + array.length, N::UNSET),
            }
        }
        let counters = vec![0; program.extents.len()];
        let (addresses, runtimes, output, substitutes, redirected) = Default::default();
        Interpreter {
            program,
            locals: memory.len(),
            memory,
            starts,
            addresses,
            counters,
            runtimes,
            output,
            substitutes,
            redirected,
        }
    }

    /// The entries of a constant array.
    pub fn table(&mut self, array: usize) -> &mut [N::Value] {
        &mut self.memory[self.starts[array] as usize..][..self.program.arrays[array].length]
    }

    /// In the next call each of `places` reads `values`, from its offset on.
    pub(crate) fn redirect(&mut self, places: &[(PlaceId, i64)], values: Vec<N::Value>) {
        (self.redirected, self.substitutes) = (places.to_vec(), values);
    }

    /// Calls the kernel, and returns what `output` then holds over `span`.
    pub fn call(
        &mut self,
        numbers: &mut N,
        selection: &Selection,
        footprint: &Footprint,
        output: Argument,
        span: Span,
    ) -> Result<Vec<N::Value>, Problem> {
        let program = self.program;
        self.memory.truncate(self.locals);
        let mut output_start = None;
        for (id, array) in program.arrays.iter().enumerate() {
            let Some(argument) = array.argument else {
                continue;
            };
            let (mut low, mut high) = footprint
                .touched
                .get(&argument)
                .copied()
                .unwrap_or((span.0, span.0 - 1));
            if argument == output {
                (low, high) = (low.min(span.0), high.max(span.1));
                self.output = (low, high);
                output_start = Some(self.memory.len() as i64 - low);
            }
            self.starts[id] = self.memory.len() as i64 - low;
            self.memory
                .extend((low..=high).map(|offset| input(numbers, array, argument, offset)));
        }
        self.runtimes = runtimes(program, selection)?;
        self.addresses.clear();
        self.addresses
            .extend(program.places.iter().map(|place| Address {
                first: (self.starts[place.array] + place.offset.origin(&self.runtimes)) as u32,
                is_vector: place.lanes > 1,
            }));
        for (place, offset) in self.redirected.drain(..) {
            self.addresses[place as usize].first = (self.memory.len() as i64 + offset) as u32;
        }
        self.memory.append(&mut self.substitutes);
        self.block(numbers, &program.body)
            .map_err(|Unwritten(line)| {
                Problem::new(
                    Kind::Hazard,
                    line,
                    "a variable is read before it is written",
                )
            })?;
        let entry = |offset: i64| match output_start {
            Some(start) => self.memory[(start + offset) as usize],
            None => numbers.input(output, offset),
        };
        Ok((span.0..=span.1).map(entry).collect())
    }

    #[inline(always)]
    fn address(&self, place: PlaceId) -> Address {
        self.addresses[place as usize]
    }

    #[inline(always)]
    fn at(&self, place: PlaceId) -> usize {
        self.address(place).first as usize
    }

    fn block(&mut self, numbers: &mut N, body: &[Statement]) -> Result<(), Unwritten> {
        for statement in body {
            match statement {
                Statement::Compute(compute) => match compute.lanes {
                    _ if compute.operation == Operation::MulAdd && self.is_lanewise(compute) => {
                        self.multiply_add(numbers, compute)?
                    }
                    1 => self.compute::<1>(numbers, compute)?,
                    2 => self.compute::<2>(numbers, compute)?,
                    4 => self.compute::<4>(numbers, compute)?,
                    8 => self.compute::<8>(numbers, compute)?,
                    _ => self.compute::<16>(numbers, compute)?,
                },
                Statement::Shuffle {
                    target,
                    sources,
                    picks,
                } => self.shuffle(*target, *sources, picks),
                Statement::Declare(id) => self.declare(numbers, *id),
                Statement::Guarded(guarded) => self.guarded(numbers, guarded)?,
                Statement::Loop(inner) => self.repeat(numbers, inner)?,
            }
        }
        Ok(())
    }

    fn repeat(&mut self, numbers: &mut N, inner: &Loop) -> Result<(), Unwritten> {
        let index = inner.index as usize;
        let mut done = 0;
        while done < self.program.extents[index] as i64 && !numbers.has_seen_enough() {
            self.counters[index] = done;
            self.block(numbers, &inner.body)?;
            numbers.end_iteration();
            self.advance(&inner.moves, 1);
            done += 1;
        }
        self.advance(&inner.moves, -done);
        Ok(())
    }

    #[inline(always)]
    fn advance(&mut self, moves: &[(PlaceId, i64)], iterations: i64) {
        for &(place, stride) in moves {
            let address = &mut self.addresses[place as usize].first;
            *address = address.wrapping_add(stride.wrapping_mul(iterations) as u32);
        }
    }

    /// The target is a fresh temporary, and whatever reads it finds an unset lane.
    fn shuffle(&mut self, target: PlaceId, sources: [PlaceId; 2], picks: &[u8]) {
        let target = self.at(target);
        for (lane, &pick) in picks.iter().enumerate() {
            let (source, from) = (
                sources[pick as usize / picks.len()],
                pick as usize % picks.len(),
            );
            self.memory[target + lane] = self.memory[self.at(source) + from];
        }
    }

    fn declare(&mut self, numbers: &mut N, id: usize) {
        let array = &self.program.arrays[id];
        let memory = &mut self.memory[self.starts[id] as usize..][..array.length];
        match &array.initial {
            None => memory.fill(N::UNSET),
            Some(_) if !array.written => {}
            Some(values) if values.iter().all(|value| value.to_bits() == 0) => {
                memory.fill(numbers.literal(0.0))
            }
            Some(values) => {
                memory
                    .iter_mut()
                    .zip(values.iter())
                    .for_each(|(slot, &value)| *slot = stored(numbers, array, value));
            }
        }
    }

    fn value_of(&self, subscript: &Affine) -> i64 {
        let moved = subscript
            .indices()
            .map(|(index, by)| self.counters[index as usize].saturating_mul(by));
        moved.fold(subscript.origin(&self.runtimes), i64::saturating_add)
    }

    /// Outside its bounds a read gives zeros. Any value would do: C has no meaning there unless a guard fails.
    fn guarded(&mut self, numbers: &mut N, guarded: &Guarded) -> Result<(), Unwritten> {
        let conditions = guarded
            .guards
            .iter()
            .map(|guard| (self.memory[self.at(guard.condition)], guard.holds));
        let guards: Vec<(N::Value, bool)> = conditions.collect();
        if guards.iter().any(|&(condition, _)| N::is_unset(condition)) {
            return Err(Unwritten(guarded.line));
        }
        let (target, source, bounds) = match &guarded.action {
            Action::Read {
                target,
                source,
                bounds,
            } => (self.at(*target), source, bounds),
            Action::Divide(divisor) => {
                let divisor =
                    Some(self.memory[self.at(*divisor)]).filter(|&divisor| !N::is_unset(divisor));
                numbers.risk(
                    Risk::Divide(divisor.ok_or(Unwritten(guarded.line))?),
                    &guards,
                );
                return Ok(());
            }
        };
        let array = &self.program.arrays[source.array];
        let is_kept = |bound: &Bound| (0..bound.extent).contains(&self.value_of(&bound.subscript));
        if !bounds.iter().all(is_kept) {
            numbers.risk(Risk::OutOfBounds, &guards);
        }
        for lane in 0..usize::from(source.lanes) {
            let offset = self.value_of(&source.offset).saturating_add(lane as i64);
            let in_memory = match array.argument {
                Some(_) => array.written && (self.output.0..=self.output.1).contains(&offset),
                None => (0..array.length as i64).contains(&offset),
            };
            array
                .argument
                .into_iter()
                .for_each(|argument| numbers.risk(Risk::Read(argument, offset), &guards));
            self.memory[target + lane] = match array.argument {
                _ if in_memory => self.memory[(self.starts[source.array] + offset) as usize],
                Some(argument) => input(numbers, array, argument, offset),
                None => numbers.literal(0.0),
            };
        }
        Ok(())
    }

    /// Whether no lane of the target is read for a later lane.
    #[inline(always)]
    fn is_lanewise(&self, compute: &Compute) -> bool {
        let (target, lanes) = (self.at(compute.target), usize::from(compute.lanes));
        let is_safe = |place: PlaceId| {
            let Address { first, is_vector } = self.address(place);
            let is_apart = (first as usize).abs_diff(target) >= lanes;
            is_apart || is_vector && first as usize == target
        };
        let [a, b, c] = compute.operands;
        lanes == 1 || is_safe(a) && is_safe(b) && is_safe(c)
    }

    /// Most of any kernel's steps are these. By themselves, and in place, they need no copy of their operands.
    #[inline(never)]
    fn multiply_add(&mut self, numbers: &mut N, compute: &Compute) -> Result<(), Unwritten> {
        let [a, b, c] = compute.operands;
        let (a, b, c) = (self.address(a), self.address(b), self.address(c));
        let (target, memory) = (self.at(compute.target), &mut self.memory[..]);
        for lane in 0..usize::from(compute.lanes) {
            let (sum, x, y) = (memory[a.of(lane)], memory[b.of(lane)], memory[c.of(lane)]);
            if N::is_unset(sum) || N::is_unset(x) || N::is_unset(y) {
                return Err(Unwritten(compute.line));
            }
            memory[target + lane] = numbers.mul_add(sum, [x, y], compute);
        }
        Ok(())
    }

    /// All lanes are read before any is written: the target may overlap an operand.
    #[inline(always)]
    fn compute<const LANES: usize>(
        &mut self,
        numbers: &mut N,
        compute: &Compute,
    ) -> Result<(), Unwritten> {
        let [a, b, c] = compute.operands.map(|place| self.addresses[place as usize]);
        let memory = &self.memory[..];
        let read = |address: Address, lane: usize| &memory[address.of(lane)];
        let mut results = [N::UNSET; LANES];
        for (lane, result) in results.iter_mut().enumerate() {
            let operands = [read(a, lane), read(b, lane), read(c, lane)];
            if operands.iter().any(|&&operand| N::is_unset(operand)) {
                return Err(Unwritten(compute.line));
            }
            *result = operate(numbers, compute, operands);
        }
        let target = self.at(compute.target);
        self.memory[target..][..LANES].copy_from_slice(&results);
        Ok(())
    }
}

fn input<N: Numbers>(numbers: &mut N, array: &Array, argument: Argument, offset: i64) -> N::Value {
    let value = numbers.input(argument, offset);
    numbers.round(value, array.scalar)
}

#[inline(always)]
fn operate<N: Numbers>(
    numbers: &mut N,
    compute: &Compute,
    [&a, &b, &c]: [&N::Value; 3],
) -> N::Value {
    let result = match compute.operation {
        Operation::MulAdd => return numbers.mul_add(a, [b, c], compute),
        Operation::Mul => return numbers.product([a, b], compute),
        Operation::Copy => return a,
        Operation::Neg => return numbers.neg(a),
        Operation::Rounded => return numbers.unfusable(a),
        Operation::Loosened => return numbers.loosened(a),
        Operation::Add => numbers.add(a, b),
        Operation::Sub => {
            let negated = numbers.neg(b);
            numbers.add(a, negated)
        }
        Operation::Div => numbers.div(a, b),
        Operation::Apply(function) => return numbers.call(function, [a, b, c], compute),
    };
    numbers.round(result, compute.scalar)
}

impl Program {
    /// Takes the old values out of the assigned `entries`, which a certificate's kernel has added to over `span`.
    ///
    /// All kernels of a chain lose the same, so the chain is sound whichever entries these are.
    pub fn start_from_zero<N: Numbers>(
        &self,
        numbers: &mut N,
        span: Span,
        entries: &mut [N::Value],
    ) {
        let Some(output) = self.output else { return };
        for (offset, entry) in (span.0..).zip(entries) {
            if self.contract.is_assigned(offset) {
                let old = numbers.input(output, offset);
                let negated = numbers.neg(old);
                *entry = numbers.add(*entry, negated);
            }
        }
    }
}
