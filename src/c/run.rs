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
                Statement::Compute(compute) => match compute.lanes {
                    1 => self.compute::<1>(numbers, compute)?,
                    2 => self.compute::<2>(numbers, compute)?,
                    4 => self.compute::<4>(numbers, compute)?,
                    8 => self.compute::<8>(numbers, compute)?,
                    _ => self.compute::<16>(numbers, compute)?,
                },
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

    /// All lanes are read before any is written: the target may overlap an operand.
    #[inline(always)]
    fn compute<const LANES: usize>(&mut self, numbers: &mut N, compute: &Compute) -> Result<(), u32> {
        let (mut operands, mut is_unset) = ([[N::UNSET; LANES]; 3], false);
        for (lanes, &place) in operands.iter_mut().zip(&compute.operands) {
            match self.addresses[place as usize] {
                (address, 0) => *lanes = [self.memory[address as usize]; LANES],
                (address, _) => lanes.copy_from_slice(&self.memory[address as usize..][..LANES]),
            }
            lanes.iter().for_each(|&value| is_unset |= N::is_unset(value));
        }
        if is_unset {
            return Err(compute.line);
        }
        let [a, b, c] = operands;
        let results = self.memory[self.addresses[compute.target as usize].0 as usize..][..LANES].iter_mut().enumerate();
        match compute.operation {
            Operation::MulAdd => results.for_each(|(at, x)| *x = numbers.add(a[at], numbers.mul(b[at], c[at]))),
            Operation::Copy => results.for_each(|(at, x)| *x = a[at]),
            Operation::Neg => results.for_each(|(at, x)| *x = numbers.neg(a[at])),
            Operation::Add => results.for_each(|(at, x)| *x = numbers.add(a[at], b[at])),
            Operation::Sub => results.for_each(|(at, x)| *x = numbers.add(a[at], numbers.neg(b[at]))),
            Operation::Mul => results.for_each(|(at, x)| *x = numbers.mul(a[at], b[at])),
            Operation::Div => results.for_each(|(at, x)| *x = numbers.div(a[at], b[at])),
            Operation::Apply(function) => {
                results.for_each(|(at, x)| *x = numbers.apply(function, &[a[at], b[at], c[at]][..function.arity()]));
            }
        }
        Ok(())
    }
}
