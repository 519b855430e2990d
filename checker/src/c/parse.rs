//! One kernel of a file, read as a [`Program`].

use super::construct::builder::Builder;
use super::construct::exactness;
use super::construct::state::{FEW_TOKENS, Work};
use super::lower::lowering::Lowering;
use super::prelude::Cpu;
use super::problem::{Kind, Result};
use super::program::Program;
use super::syntax::forest::Forest;
use super::unit::Unit;
use crate::certificate::Format;

pub use super::construct::state::Unrolled;

/// Reads the kernel at `item` as it runs on `cpu`. It is lowered again until nothing more asks to be `unrolled`.
pub fn parse(unit: &Unit, item: usize, cpu: Cpu, unrolled: &mut Unrolled) -> Result<Program> {
    parse_for(Format::Third, unit, item, cpu, unrolled)
}

/// Reads it as the certificates of `format` do. They differ in which complex quotients are formulas.
pub fn parse_for(
    format: Format,
    unit: &Unit,
    item: usize,
    cpu: Cpu,
    unrolled: &mut Unrolled,
) -> Result<Program> {
    let mut forest = Forest::new(unit);
    let mut work = Work::default();
    let outcome = loop {
        let mut build = Builder::default();
        build.program.line = unit.line(item);
        build.loops.unrolled = unrolled.clone();
        build.redefined = unit.redefined.clone();
        build.work = work;
        let (outcome, mut build) = match Lowering::new(&mut forest, item, cpu, build) {
            Ok(lowering) => lower(lowering, format),
            Err(problem) => break Err(problem),
        };
        work = build.work;
        if build.loops.requests.is_empty() {
            let line = build.site.line;
            drop(forest);
            break outcome
                .and_then(|()| build.finish())
                .map_err(|problem| problem.placed(line));
        }
        unrolled.extend(build.loops.requests.drain());
    };
    // A function with a value may be a driver or a test, which is no reason to refuse the file's kernels. One that
    // takes long to fail still does, so that many cannot add up.
    let is_excused = !unit.is_void(item) && work.read < FEW_TOKENS;
    outcome.map_err(|mut problem| {
        if problem.is_fatal() && is_excused {
            problem.kind = Kind::Unsupported;
        }
        problem
    })
}

/// One attempt. The builder then holds the program, or the requests for the next attempt.
fn lower(mut lowering: Lowering, format: Format) -> (Result<()>, Builder) {
    let outcome = lowering.kernel();
    if lowering.build.loops.requests.is_empty() {
        let Builder {
            program,
            relaxed,
            loops,
            ..
        } = &mut lowering.build;
        match outcome {
            Ok(()) => {
                loops
                    .requests
                    .extend(exactness::needed(program, &program.body, relaxed, format))
            }
            Err(_) => lowering.close_checks(),
        }
    }
    (outcome, lowering.build)
}
