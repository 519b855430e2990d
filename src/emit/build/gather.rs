//! Fills a buffer from scalars, such as the entries of an argument in the order of a grid. Many go through a table of offsets.

use super::builder::{Builder, with};
use crate::emit::loops::ir::{Expr, Integer, Statement, Update};
use crate::emit::schedule::lowered::Position;
use crate::ir::{Affine, Argument, Array, Graph, Node, Op};
use crate::settings::tuning::emit::WRITTEN_OUT_GATHER;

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

impl Builder<'_> {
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
                Op::Load(Array::Argument(argument), at) => {
                    Expr::Load(self.argument(*argument, at, &position))
                }
                _ => self.value(scalar, &Vec::new()),
            };
            self.push(Statement::Store(
                self.buffer(node, &position),
                Update::Set,
                value,
            ));
        }
    }

    /// Only one row is written out. A table holds the offset of each entry.
    fn gather_by_table(&mut self, node: Node, picks: &Picks) {
        let graph = self.graph;
        let indices = graph.ordered(graph.free(node));
        let Some((&along, rows)) = indices.split_last() else {
            return;
        };
        let table = self.offsets(&picks.offsets);
        let number = |position: &Position| {
            let step = |number: Affine, (index, value): &(_, Affine)| {
                number.scaled(graph.extent(*index) as i64).plus(value, 1)
            };
            position.iter().fold(Affine::default(), step)
        };
        self.nest(rows, &Vec::new(), &mut |builder, row| {
            for column in 0..graph.extent(along) {
                let position = with(row, along, Affine::constant(column as i64));
                let offset = builder.define_integer(Integer::Entry(table, number(&position)));
                let source = picks.base.clone().plus(&offset, 1);
                let value = Expr::Load(builder.argument(picks.argument, &source, &Vec::new()));
                builder.push(Statement::Store(
                    builder.buffer(node, &position),
                    Update::Set,
                    value,
                ));
            }
        });
    }
}
