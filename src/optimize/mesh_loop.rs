//! What `--mesh-loop` adds to the end of an output.

use crate::emit::{Original, emit_across_cells};
use crate::ir::{Graph, Store};
use crate::passes::calls::LooseCalls;
use crate::record::mesh_loop::{Lanes, MeshLoop, obstacle_in_words};
use crate::settings::options::Target;
use checker::c::file::{File, Shape};
use checker::c::prelude::Cpu;
use checker::c::program::Program;
use checker::mesh::text::{self, Entry, LANES_PREFIX};

/// One kernel's part of the loop.
pub struct Addition {
    entry: Entry,
    /// The function whose lanes are cells, with its tables and helpers. It is empty if the loop calls the kernel.
    across_cells: String,
}

/// The kernel that is to get a loop.
pub struct Source<'a> {
    pub file: &'a File,
    pub item: usize,
    pub program: &'a Program,
    pub stores: &'a [Store],
    pub loose_calls: &'a LooseCalls,
}

impl Addition {
    /// Carries out what `record` has chosen, and notes there what stands in the way.
    pub fn new(
        source: &Source,
        graph: &mut Graph,
        target: Target,
        record: &mut MeshLoop,
    ) -> Option<Addition> {
        let name = source.file.name(source.item);
        let entry = Entry::new(name, source.program, [1; Cpu::ALL.len()]);
        if let Some(obstacle) = obstacle_in(source.file, entry.as_ref().ok()) {
            record.obstacle = Some(obstacle);
        } else if let Err(obstacle) = entry {
            record.obstacle = Some(obstacle_in_words(obstacle).into());
        }
        let mut addition = entry.ok().map(|entry| Addition {
            entry,
            across_cells: String::new(),
        });
        if let (Some(addition), Some(Lanes::AcrossCells)) = (&mut addition, record.choice()) {
            record.withdrawn = addition.put_cells_in_lanes(source, graph, target).err();
        }
        record.lanes = record.choice();
        addition.filter(|_| record.lanes.is_some())
    }

    fn put_cells_in_lanes(
        &mut self,
        source: &Source,
        graph: &mut Graph,
        target: Target,
    ) -> Result<(), String> {
        let name = format!("{LANES_PREFIX}{}", source.file.name(source.item));
        let original = Original {
            name: &name,
            program: source.program,
            is_macro: &|name| source.file.has_macro(name),
        };
        let machines = target.machines_without_fallback();
        let code = emit_across_cells(
            graph,
            source.stores,
            source.loose_calls,
            &original,
            machines,
        )
        .map_err(|reason| reason.to_string())?;
        let parameters = parameter_list(source);
        self.across_cells = format!(
            "{}static void {name}{parameters}\n{{{}\n",
            code.items, code.body
        );
        self.entry.lanes = Cpu::ALL.map(|cpu| {
            let machine = machines.iter().find(|machine| cpu.runs(machine.cpu));
            machine.map_or(1, |machine| machine.width(source.program.scalar) as u8)
        });
        Ok(())
    }

    /// Falls back on the kernel itself. It returns whether the lanes were cells.
    pub fn withdraw_lanes(&mut self) -> bool {
        self.entry.lanes.fill(1);
        !std::mem::take(&mut self.across_cells).is_empty()
    }
}

fn obstacle_in(file: &File, entry: Option<&Entry>) -> Option<String> {
    let last = file.items.last()?;
    if last.shape == Shape::MeshLoop {
        return Some("the file already ends with a loop over the mesh".into());
    } else if file.text(1) == "ifndef" && file.text(last.tokens.start + 1) == "endif" {
        return Some("the loop would stand outside the file's include guard".into());
    }
    let added = File::new(text::with_entries(&[entry?]).as_bytes()).ok()?;
    let clash = text::macro_in_the_way(file, &added)?;
    Some(format!(
        "the file's macro `{clash}` would change what the loop means"
    ))
}

/// The kernel's own, as its file spells it.
fn parameter_list(Source { file, item, .. }: &Source) -> String {
    let Shape::Function { name, body } = file.items[*item].shape else {
        unreachable!("a kernel is a function");
    };
    let words: Vec<&str> = (name + 1..body).map(|at| file.text(at)).collect();
    words.join(" ")
}

/// The text that follows all else in the file.
pub fn ending(additions: &[&Addition]) -> String {
    if additions.is_empty() {
        return String::new();
    }
    let functions: String = additions.iter().map(|own| &*own.across_cells).collect();
    let entries: Vec<&Entry> = additions.iter().map(|own| &own.entry).collect();
    // The input's last line may be a comment that ends in a backslash.
    format!("\n\n{functions}{}", text::with_entries(&entries))
}
