//! Moves entries between the order of an argument and that of a grid. Many go through a table of offsets.

use super::lower::Local;
use super::writer::{Position, Writer, located, subscript, with};
use crate::ir::{Affine, Argument, Array, Graph, Node, Op, Store, Var};
use crate::settings::tuning::emit::{PACKED_LANES, WRITTEN_OUT_GATHER};

/// Reads of one argument that differ only in a constant.
struct Picks {
    argument: Argument,
    base: Affine,
    offsets: Vec<i64>,
}

impl Picks {
    fn of(graph: &Graph, scalars: &[Node]) -> Option<Picks> {
        let Op::Load(Array::Argument(argument), first) = &graph[*scalars.first()?] else {
            return None;
        };
        let offset = |&scalar: &Node| match &graph[scalar] {
            Op::Load(Array::Argument(own), at)
                if own == argument && at.terms() == first.terms() =>
            {
                let offset = at.constant - first.constant;
                i32::try_from(offset).is_ok().then_some(offset)
            }
            _ => None,
        };
        Some(Picks {
            argument: *argument,
            base: first.clone(),
            offsets: scalars.iter().map(offset).collect::<Option<_>>()?,
        })
    }
}

impl Writer<'_> {
    pub fn gather(&mut self, node: Node, scalars: &[Node]) {
        let is_long = scalars.len() > WRITTEN_OUT_GATHER && self.graph.free(node).len() > 1;
        match Picks::of(self.graph, scalars).filter(|_| is_long) {
            Some(picks) => self.gather_by_table(node, &picks),
            None => self.gather_one_by_one(node, scalars),
        }
    }

    fn gather_one_by_one(&mut self, node: Node, scalars: &[Node]) {
        let indices = self.graph.ordered(self.graph.free(node));
        for (mut number, &scalar) in scalars.iter().enumerate() {
            let mut position = Vec::new();
            for &index in indices.iter().rev() {
                let extent = self.graph.extent(index);
                position.push((index, Affine::constant((number % extent) as i64)));
                number /= extent;
            }
            let value = match &self.graph[scalar] {
                Op::Load(Array::Argument(argument), at) => self.argument(*argument, at, &position),
                _ => self.value(scalar, &Vec::new()).text,
            };
            let element = self.buffer(node, &position);
            self.line(format!("{element} = {value};"));
        }
    }

    fn declare_picks(&mut self, offsets: &[i64]) {
        let offsets: Vec<String> = offsets.iter().map(i64::to_string).collect();
        let offsets = offsets.join(", ");
        self.line(format!("static const int picks_[] = {{{offsets}}};"));
    }

    /// Adds a long `run` of consecutive stores, if each takes an entry of one tensor as it is.
    pub fn write_out_by_table(&mut self, run: &[Store]) -> Option<()> {
        if run.len() <= WRITTEN_OUT_GATHER {
            return None;
        }
        let (graph, lowered, layout) = (self.graph, &self.schedule.lowered, self.layout);
        let entry = |store: &Store| match lowered.local(graph, store.value)? {
            Local::Entry(tensor, position) => {
                let at = located(&layout.subscript(graph, graph.free(*tensor)), position);
                Some((layout.slots[tensor], at.as_constant()?))
            }
            _ => None,
        };
        let entries: Vec<(usize, i64)> = run.iter().map(entry).collect::<Option<_>>()?;
        let (slots, offsets): (Vec<usize>, Vec<i64>) = entries.into_iter().unzip();
        if slots.iter().any(|&slot| slot != slots[0]) {
            return None;
        }

        let lanes = self.width.min(PACKED_LANES);
        self.block("", |writer| {
            writer.declare_picks(&offsets);
            writer.pieces(0..run.len(), lanes, |writer, first, count| {
                let pick = |lane: usize| {
                    let at = subscript(&first.clone().shifted(lane as i64));
                    format!("b_{}[picks_[{at}]]", slots[0])
                };
                let values: Vec<String> = (0..count).map(pick).collect();
                let at = run[0].at.clone().plus(&first, 1);
                writer.add_scalars(at, &Vec::new(), &values, lanes);
            });
        });
        Some(())
    }

    /// Only one row is written out. A table holds the offset of each entry.
    fn gather_by_table(&mut self, node: Node, picks: &Picks) {
        let graph = self.graph;
        let indices = graph.ordered(graph.free(node));
        let Some((&along, rows)) = indices.split_last() else {
            return;
        };
        self.declare_picks(&picks.offsets);
        let number = |position: &Position| {
            let step = |number: Affine, (index, value): &(_, Affine)| {
                number.scaled(graph.extent(*index) as i64).plus(value, 1)
            };
            position.iter().fold(Affine::default(), step)
        };
        // The row's index stands for the offset, which is a counter of the C alone.
        let source = picks.base.clone().plus(&Affine::var(Var::Index(along)), 1);

        self.nest(rows, &Vec::new(), &mut |writer, row| {
            for column in 0..graph.extent(along) {
                let position = with(row, along, Affine::constant(column as i64));
                let (id, at) = (writer.fresh(), subscript(&number(&position)));
                writer.line(format!("const long i_{id} = picks_[{at}];"));
                let picked = vec![(along, Affine::var(Var::Index(id as u32)))];
                let value = writer.argument(picks.argument, &source, &picked);
                let element = writer.buffer(node, &position);
                writer.line(format!("{element} = {value};"));
            }
        });
    }
}
