//! The interpreter.

use super::affine::{Selection, resolve};
use super::number::Numbers;
use super::program::{Argument, Compute, Operation, Program, Statement, accesses};
use super::{Kind, Problem, limit};
use std::collections::BTreeMap;

/// The first and last offset that a call touches.
pub type Span = (i64, i64);

/// The parts of the arguments that one call touches.
#[derive(Debug, Default)]
pub struct Footprint {
    pub touched: BTreeMap<Argument, Span>,
    pub written: Option<Span>,
    runtimes: Vec<i64>,
}

impl Footprint {
    /// Fails if a subscript leaves its array under `selection`.
    pub fn of(program: &Program, selection: &Selection) -> Result<Footprint, Problem> {
        let outside = |line| Problem::new(Kind::Hazard, line, "a run-time subscript leaves its array");
        let runtimes = resolve(&program.runtimes, selection).ok_or_else(|| outside(program.line))?;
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
            let Some(argument) = program.arrays[place.array].argument else { continue };
            let (low, high) = place.offset.span_in_call(extent, &runtimes);
            let span = (low, high + i64::from(place.lanes) - 1);
            let widen = |old: &mut Span| *old = (old.0.min(span.0), old.1.max(span.1));
            widen(footprint.touched.entry(argument).or_insert(span));
            if writes {
                widen(footprint.written.get_or_insert(span));
            }
        }
        if footprint.touched.values().map(|span| span.1 - span.0).sum::<i64>() > limit::ARRAY_ENTRIES {
            let cause = format!("the arguments span more than the limit of {} entries", limit::ARRAY_ENTRIES);
            return Err(Problem::new(Kind::Limit, program.line, cause));
        }
        Ok(Footprint { runtimes, ..footprint })
    }
}

/// A program laid out in memory, ready to be called many times.
pub struct Machine<'a, N: Numbers> {
    program: &'a Program,
    memory: Vec<N::Value>,
    /// Where each array starts. The arguments follow the rest, and are laid out for each call.
    starts: Vec<i64>,
    locals: usize,
    /// The address of each place in the current iteration, and 1 or 0 as it is a vector or not.
    addresses: Vec<(u32, u32)>,
}

impl<'a, N: Numbers> Machine<'a, N> {
    pub fn new(program: &'a Program, numbers: &N) -> Self {
        let (mut memory, mut starts) = (Vec::new(), Vec::new());
        for array in &program.arrays {
            starts.push(memory.len() as i64);
            match array.constant() {
                Some(values) => memory.extend(values.iter().map(|&value| numbers.literal(value))),
                None => memory.resize(memory.len() + array.length, N::UNSET),
            }
        }
        Machine { program, locals: memory.len(), memory, starts, addresses: Vec::new() }
    }

    /// Calls the kernel, and returns what `output` then holds over `span`.
    pub fn call(
        &mut self,
        numbers: &mut N,
        footprint: &Footprint,
        output: Argument,
        span: Span,
    ) -> Result<Vec<N::Value>, Problem> {
        let program = self.program;
        self.memory.truncate(self.locals);
        let mut first = None;
        for (id, array) in program.arrays.iter().enumerate() {
            let Some(argument) = array.argument else { continue };
            let (mut low, mut high) = footprint.touched.get(&argument).copied().unwrap_or((span.0, span.0));
            if argument == output {
                (low, high) = (low.min(span.0), high.max(span.1));
                first = Some(self.memory.len() + (span.0 - low) as usize);
            }
            self.starts[id] = self.memory.len() as i64 - low;
            self.memory.extend((low..=high).map(|offset| numbers.input(argument, offset)));
        }
        self.addresses.clear();
        self.addresses.extend(program.places.iter().map(|place| {
            ((self.starts[place.array] + place.offset.origin(&footprint.runtimes)) as u32, u32::from(place.lanes > 1))
        }));
        self.block(numbers, &program.body)
            .map_err(|line| Problem::new(Kind::Hazard, line, "a variable is read before it is written"))?;
        let entry = |offset: i64| {
            first.map_or_else(|| numbers.input(output, offset), |first| self.memory[first + (offset - span.0) as usize])
        };
        Ok((span.0..=span.1).map(entry).collect())
    }

    /// Fails with the line that reads an unset value.
    fn block(&mut self, numbers: &mut N, body: &[Statement]) -> Result<(), u32> {
        for statement in body {
            match statement {
                Statement::Compute(compute) => self.compute(numbers, compute)?,
                Statement::Shuffle { target, sources, picks } => {
                    // The target is a fresh temporary, and whatever reads it finds an unset lane.
                    for (lane, &pick) in picks.iter().enumerate() {
                        let (source, from) = (sources[pick as usize / picks.len()], pick as usize % picks.len());
                        let value = self.memory[self.addresses[source as usize].0 as usize + from];
                        self.memory[self.addresses[*target as usize].0 as usize + lane] = value;
                    }
                }
                Statement::Declare(id) => {
                    let array = &self.program.arrays[*id];
                    let memory = &mut self.memory[self.starts[*id] as usize..][..array.length];
                    match &array.initial {
                        None => memory.fill(N::UNSET),
                        Some(values) if array.written => memory
                            .iter_mut()
                            .zip(values.iter())
                            .for_each(|(slot, &value)| *slot = numbers.literal(value)),
                        Some(_) => {}
                    }
                }
                Statement::Loop(inner) => {
                    let extent = self.program.extents[inner.index as usize];
                    for _ in 0..extent {
                        self.block(numbers, &inner.body)?;
                        self.advance(&inner.moves, 1);
                    }
                    self.advance(&inner.moves, -(extent as i64));
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn advance(&mut self, moves: &[(u32, i64)], iterations: i64) {
        for &(place, stride) in moves {
            let address = &mut self.addresses[place as usize].0;
            *address = address.wrapping_add(stride.wrapping_mul(iterations) as u32);
        }
    }

    #[inline(always)]
    fn compute(&mut self, numbers: &mut N, compute: &Compute) -> Result<(), u32> {
        let target = self.addresses[compute.target as usize].0 as usize;
        let sources = compute.operands.map(|place| self.addresses[place as usize]);
        let mut lane = |memory: &[N::Value], lane: u32| {
            let [a, b, c] = sources.map(|(address, is_vector)| memory[(address + lane * is_vector) as usize]);
            if N::is_unset(a) | N::is_unset(b) | N::is_unset(c) {
                return Err(compute.line);
            }
            Ok(match compute.operation {
                Operation::MulAdd => numbers.add(a, numbers.mul(b, c)),
                Operation::Copy => a,
                Operation::Neg => numbers.neg(a),
                Operation::Add => numbers.add(a, b),
                Operation::Sub => numbers.add(a, numbers.neg(b)),
                Operation::Mul => numbers.mul(a, b),
                Operation::Div => numbers.div(a, b),
                Operation::Apply(function) => numbers.apply(function, &[a, b, c][..function.arity()]),
            })
        };
        if compute.lanes == 1 {
            self.memory[target] = lane(&self.memory, 0)?;
            return Ok(());
        }
        // All lanes are read before any is written: the target may overlap an operand.
        let mut results = [N::UNSET; 16];
        let results = &mut results[..compute.lanes as usize];
        for (at, result) in results.iter_mut().enumerate() {
            *result = lane(&self.memory, at as u32)?;
        }
        self.memory[target..target + results.len()].copy_from_slice(results);
        Ok(())
    }
}
