//! What can be settled only when the whole kernel has been read.

use super::builder::Builder;
use super::outputs;
use crate::c::affine::{Runtime, Span, Var};
use crate::c::limit;
use crate::c::problem::{Kind, Problem, Result};
use crate::c::program::Program;

impl Builder {
    pub fn finish(mut self) -> Result<Program> {
        self.forget_unread_values()?;
        self.require_sure_writes()?;
        let mut program = self.program;
        if let Some(elements) = &mut program.element_loop {
            elements.narrow_stride = self.runtimes.narrow_stride.max(1);
        }
        let most = limit::STEPS;
        if program.steps() > most {
            // A kernel that could still be real is no reason to refuse the rest of its file.
            let kind = match program.steps() < most << 6 {
                true => Kind::Unsupported,
                false => Kind::Limit,
            };
            let cause = format!("one call takes more than the limit of {most} steps");
            return Err(Problem::new(kind, program.line, cause));
        }
        for id in 0..program.runtimes.len() {
            let Runtime::Selector(selector) = program.runtimes[id] else {
                continue;
            };
            program.runtime_spans[id] = (0, 0);
            if self.runtimes.subscripting.contains(&(id as u32)) {
                program.subscripting.insert(selector);
                program.runtime_spans[id] = selector_span(&program, Var::Runtime(id as u32));
            }
        }
        outputs::join(&mut program)?;
        program.contract.assigned = outputs::assigned(&program).unwrap_or_default();
        Ok(program)
    }

    /// A program writes even where its source does so under a condition. That is safe only in memory that must exist.
    fn require_sure_writes(&self) -> Result<()> {
        for &(array, (low, high), line) in &self.effects.conditional_writes {
            let sure = self.effects.sure_writes.get(&array);
            if !sure.is_some_and(|sure| sure.0 <= low && high <= sure.1) {
                let cause = format!(
                    "a part of `{}` is written only under a condition on data, and may not exist otherwise",
                    self.program.arrays[array].name
                );
                return Err(Problem::new(Kind::Unsupported, line, cause));
            }
        }
        Ok(())
    }
}

/// The values of a selector that keep its subscripts in range. It ends at the limit if nothing bounds it.
fn selector_span(program: &Program, selector: Var) -> Span {
    let (mut least, mut greatest) = (i64::MIN, i64::MAX);
    for bound in &program.bounds {
        let by = bound.subscript.coefficient(selector);
        if by == 0 || bound.subscript.runtimes().count() != 1 {
            continue;
        }
        let (low, high) = program.span(&bound.subscript.without(selector));
        let below = low.div_euclid(by.abs());
        let above = (bound.extent - 1 - high).div_euclid(by.abs());
        least = least.max(if by > 0 { -below } else { -above });
        greatest = greatest.min(if by > 0 { above } else { below });
    }
    match least < 0 || greatest >= limit::RUNTIME_INDEX {
        true => (0, limit::RUNTIME_INDEX),
        false => (least, greatest),
    }
}
