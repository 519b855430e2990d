//! From a kernel as it was read to its last step. `optimize` prints the result, and `verify` repeats it to check an
//! audit.

use super::kernel::Kernel;
use crate::emit::model_of_the_loop::predict_in_loop;
use crate::ir::rounding::Care;
use crate::lift::{Lifted, Reading};
use crate::passes::Derivation;
use crate::passes::calls::loosen_calls;
use crate::passes::fold::fold;
use crate::record::{Audit, Unchanged};
use crate::settings::options::{Options, Target};
use checker::c::file::File;
use checker::c::prelude::Prelude;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// A strategy of the caller's. Its error is the reason to leave the kernel unchanged.
pub type Custom<'a> = dyn Fn(&mut Kernel) -> Result<(), String> + Sync + 'a;

/// What all kernels of a file go through.
pub struct Pipeline<'a> {
    pub file: &'a File,
    pub options: &'a Options,
    /// It takes the place of the mode.
    pub custom: Option<&'a Custom<'a>>,
}

/// Makes a crash in one kernel a reason to leave it unchanged.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, Unchanged>) -> Result<T, Unchanged> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or(Err(Unchanged::Crashed))
}

impl Pipeline<'_> {
    /// The audit of a kernel before anything is decided.
    pub fn new_audit(&self, name: &str) -> Audit {
        let mode = match self.custom {
            Some(_) => "custom".into(),
            None => self.options.mode.name(),
        };
        Audit::new(name, &mode, self.options)
    }

    /// Takes each step, with `audit.care`, and writes the argument into `audit`. No table is filled yet.
    pub fn decide(&self, reading: &Reading, audit: &mut Audit) -> Result<Kernel, Unchanged> {
        let mut kernel = self.lift(reading, audit)?;
        match self.custom {
            _ if audit.care == Care::AsWritten => {
                kernel.derivation = fold(&mut kernel.graph, &kernel.derivation)
            }
            Some(strategy) => strategy(&mut kernel).map_err(Unchanged::Declined)?,
            None => {
                kernel.derivation = crate::strategy::optimize(
                    &mut kernel.graph,
                    &kernel.derivation,
                    self.options,
                    &kernel.parameters,
                    audit,
                )?
            }
        }
        // It comes last, because its step names the calls as they stand.
        if self.options.target != Target::Scalar {
            kernel.derivation = loosen_calls(&kernel.graph, &kernel.derivation);
        }
        if let Some(record) = &mut audit.mesh_loop {
            *record = predict_in_loop(
                &mut kernel.graph,
                kernel.derivation.stores(),
                self.options.target,
            );
        }
        audit.flops.after = kernel.operations();
        audit.rewrites = kernel.derivation.rewrites(&kernel.graph);
        Ok(kernel)
    }

    fn lift(&self, reading: &Reading, audit: &Audit) -> Result<Kernel, Unchanged> {
        let Lifted { graph, stores } = reading.lift(self.file, audit.care)?;
        if let Some(name) = self.file.prelude_clash(Prelude::LATEST) {
            return Err(Unchanged::MacroClash(name.into()));
        }
        let derivation = Derivation::new(stores);
        #[cfg(test)]
        let derivation = derivation.with_bug_in(self.options.planted);
        let parameters = reading.program.parameters.iter();
        Ok(Kernel {
            graph,
            derivation,
            name: audit.name.clone(),
            parameters: parameters.map(|parameter| parameter.name.clone()).collect(),
        })
    }
}
