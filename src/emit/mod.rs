//! A kernel to C. The back end chooses where and when each value is computed.
//!
//! ```text
//! kernel ── schedule ──▶ tasks, buffers ── build ──▶ loop IR ── loops ──▶ helpers ── print ──▶ C
//! ```
//!
//! `model` predicts the time of a schedule, and builds nothing.

mod build;
mod loops;
pub mod model;
pub mod model_of_the_loop;
mod print;
mod schedule;
mod signature;

pub use schedule::shape::Shape;

use crate::ir::{Graph, Store, roots};
use crate::passes::calls::LooseCalls;
use crate::record::Unchanged;
use crate::record::mesh_loop::NoLanes;
use crate::settings::machine::Machine;
use build::tables::Tables;
use checker::c::program::Program;
use loops::cells::put_cells_in_lanes;
use loops::finish::finish;
use loops::ir::{Function, Unit};
use print::printer::Printer;
use schedule::inline::Guarded;
use schedule::parts::Divider;
use signature::Signature;

pub struct Code {
    /// Tables and helpers, to stand before the kernel.
    pub items: String,
    /// The kernel's new body after its opening brace, or after its last check.
    pub body: String,
}

/// The kernel whose body is to be replaced.
pub struct Original<'a> {
    pub name: &'a str,
    pub program: &'a Program,
    /// Whether its file has a macro of this name.
    pub is_macro: &'a dyn Fn(&str) -> bool,
}

/// Code for `stores`, with a variant for each of `machines`. Only the `loose` calls may change their last bits.
pub fn emit(
    graph: &mut Graph,
    stores: &[Store],
    loose: &LooseCalls,
    original: &Original,
    machines: &[Machine],
    shape: Shape,
) -> Result<Code, Unchanged> {
    let signature = Signature {
        program: original.program,
    };
    let mut tables = Tables::default();
    let variants = variants(
        graph,
        stores,
        loose,
        &signature,
        machines,
        shape,
        &mut tables,
    )?;

    Ok(printed(variants, tables, graph, original))
}

/// The same with a cell in each lane. Its body calls nothing on a processor that runs none of `machines`.
pub fn emit_across_cells(
    graph: &mut Graph,
    stores: &[Store],
    loose: &LooseCalls,
    original: &Original,
    machines: &[Machine],
) -> Result<Code, NoLanes> {
    let signature = Signature {
        program: original.program,
    };
    let shape = Shape::across_cells(&machines[0], signature.scalar());
    let mut tables = Tables::default();
    let variants = variants(
        graph,
        stores,
        loose,
        &signature,
        machines,
        shape,
        &mut tables,
    );
    let mut variants = variants.map_err(|_| NoLanes::Stack)?;
    for (variant, machine) in variants.iter_mut().zip(machines) {
        put_cells_in_lanes(variant, &signature, machine.width(signature.scalar()))?;
    }
    Ok(printed(variants, tables, graph, original))
}

fn printed(variants: Vec<Function>, tables: Tables, graph: &Graph, original: &Original) -> Code {
    let signature = Signature {
        program: original.program,
    };
    let mut unit = Unit {
        tables: tables.entries,
        helpers: Vec::new(),
    };
    let add = |variant| finish(variant, &signature, &graph.runtimes, &mut unit);
    let variants: Vec<usize> = variants.into_iter().map(add).collect();

    let printer = Printer::new(&signature, original.name, original.is_macro);
    Code {
        items: printer.items(&unit),
        body: printer.kernel_body(&unit, &variants),
    }
}

/// The loop IR of `stores` for each of `machines`. All follow one schedule, and so share their tables.
fn variants(
    graph: &mut Graph,
    stores: &[Store],
    loose: &LooseCalls,
    signature: &Signature,
    machines: &[Machine],
    shape: Shape,
    tables: &mut Tables,
) -> Result<Vec<Function>, Unchanged> {
    let guarded = Guarded::of(signature.program);
    guarded
        .inline_nodes(graph, &roots(stores))
        .ok_or(Unchanged::LongGuardedExpression)?;
    let mut divider = Divider {
        shape,
        guarded,
        loose: loose.clone(),
    };
    let parts = divider.parts(graph, stores).ok_or(Unchanged::Stack)?;
    let build = |machine| build::variant::variant(graph, signature, &parts, machine, tables);
    Ok(machines.iter().map(build).collect())
}
