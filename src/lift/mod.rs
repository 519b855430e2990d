//! A program to a graph. Each loop body is run once, on symbols; a loop that defeats this is unrolled.

mod aliases;
mod assigned;
pub mod fuse;
mod lifter;
mod memory;
mod precision;
mod roles;

use crate::ir::outputs::Outputs;
use crate::ir::rounding::{Care, RoundingRule};
use crate::ir::{Graph, Origin, Store};
use crate::record::Obstacle;
use crate::record::Unchanged;
use checker::c::file::File;
use checker::c::parse::{Unrolled, parse_for};
use checker::c::prelude::Cpu;
use checker::c::program::Program;
use checker::c::{Problem, limit};
use checker::certificate::Format;
use lifter::{Lifter, NODE_LIMIT, Stop};

/// A kernel as the checker reads it.
pub struct Reading {
    pub program: Program,
    /// The loops that were unrolled to read it.
    unrolled: Unrolled,
    item: usize,
    format: Format,
}

pub struct Lifted {
    pub graph: Graph,
    pub stores: Vec<Store>,
}

impl Reading {
    pub fn new(file: &File, item: usize) -> Result<Reading, Problem> {
        Reading::for_format(Format::Third, file, item)
    }

    /// As the release that wrote certificates of `format` read it.
    pub fn for_format(format: Format, file: &File, item: usize) -> Result<Reading, Problem> {
        let mut unrolled = Unrolled::default();
        Ok(Reading {
            program: parse_for(format, file, item, Cpu::Portable, &mut unrolled)?,
            unrolled,
            item,
            format,
        })
    }

    pub fn lift(&self, file: &File, care: Care) -> Result<Lifted, Unchanged> {
        let program = &self.program;
        let blocked = |line, obstacle| Err(Unchanged::NoGraph { line, obstacle });
        if program.output.is_none() {
            return Err(Unchanged::NoOutput { line: program.line });
        } else if let Some(line) = program.long_integer {
            return blocked(line, Obstacle::LongInteger);
        } else if !program.tests_for.is_empty()
            || program.places.iter().any(|place| place.lanes > 1)
        {
            return blocked(program.line, Obstacle::Vectorized);
        } else if program
            .selectors()
            .values()
            .any(|&(_, greatest)| greatest >= limit::RUNTIME_INDEX)
        {
            return blocked(program.line, Obstacle::UnboundedSelector);
        } else if !program.contract.assigned.is_empty()
            && let Some(line) = aliases::call_in_place(file, self.item, program)
        {
            return blocked(line, Obstacle::CalledInPlace);
        }
        let mut unrolled = self.unrolled.clone();
        let mut reread = None;
        let mut places = 0;
        loop {
            let current = reread.as_ref().unwrap_or(program);
            places += current.places.len();
            let (line, position) =
                match Lifter::new(current, self.empty_graph(current, care)).kernel() {
                    Ok(lifted) => return Ok(lifted),
                    Err((line, Stop::Blocked(obstacle))) => return blocked(line, obstacle),
                    Err((line, Stop::Unroll(position))) => (line, position),
                };
            let may_unroll = unrolled.insert(position) && places < NODE_LIMIT;
            let read_again =
                || parse_for(self.format, file, self.item, Cpu::Portable, &mut unrolled);
            match may_unroll.then(read_again) {
                Some(Ok(next)) => reread = Some(next),
                _ => return blocked(line, Obstacle::LongRecurrence),
            }
        }
    }

    /// The tables are numbered as the checker does, which unrolls no loop at our request.
    fn empty_graph(&self, current: &Program, care: Care) -> Graph {
        let keeps_signed_zeros = current.sees_sign_of_zero();
        let mut graph = Graph::new(RoundingRule {
            scalar: current.scalar,
            care,
            keeps_signed_zeros,
        });
        graph.outputs = Outputs::of(current);
        graph.runtimes.clone_from(&current.runtimes);
        graph.runtime_spans.clone_from(&current.runtime_spans);
        for (at, (array, values)) in self.program.tables().enumerate() {
            graph.add_table(
                values.clone(),
                self.program.arrays[array].name.clone(),
                Origin::Input(at),
            );
        }
        graph
    }
}
