//! Adds one slab of a factorized matrix to the output, through tables of row and column offsets.

use super::builder::{Builder, number, with};
use crate::emit::loops::ir::{CHUNK, Expr, Id, Integer, Memory, Place, Purpose, Statement, Update};
use crate::emit::schedule::lowered::{Position, Scatter};
use crate::ir::Affine;

/// The loops that are open: where they are in the tensor, and in the cells of each side.
#[derive(Clone, Default)]
struct Site {
    position: Position,
    cells: [Affine; 2],
}

impl Site {
    /// This site with `class` as the class of one side in one more direction.
    fn step(&self, scatter: &Scatter, direction: usize, side: usize, class: &Affine) -> Site {
        let (pair, counts) = scatter.pairs[direction];
        let later = scatter.pairs[direction + 1..]
            .iter()
            .map(|(_, counts)| counts[side] as i64);
        let mut next = self.clone();
        next.cells[side] = next.cells[side].clone().plus(class, later.product());
        let stride = if side == 0 { counts[1] as i64 } else { 1 };
        match next.position.iter_mut().find(|(index, _)| *index == pair) {
            Some((_, value)) => *value = value.clone().plus(class, stride),
            None => next.position.push((pair, class.clone().scaled(stride))),
        }
        next
    }
}

/// A scatter, with its tables of the offsets of rows and of columns.
struct Declared<'a> {
    scatter: &'a Scatter,
    rows: Id,
    columns: Id,
}

impl Builder<'_> {
    pub fn scatter(&mut self, scatter: &Scatter) {
        let (slab, [_, trial_classes]) = scatter.pairs[0];
        let height = self.layout.extent(self.graph, slab);
        let first_pair = match self.layout.chunks.contains_key(&slab) {
            true => Affine::var(CHUNK).scaled(height as i64),
            false => number(0),
        };
        self.outline(Purpose::Scatter, |builder| {
            let declared = Declared {
                scatter,
                rows: builder.offsets(&scatter.offsets[0]),
                columns: builder.offsets(&scatter.offsets[1]),
            };
            builder.repeat(number(height), |builder, counter| {
                let pair = first_pair.plus(&counter, 1);
                let test =
                    builder.define_integer(Integer::Quotient(pair.clone(), trial_classes as i64));
                let trial = builder.define_integer(Integer::Remainder(pair, trial_classes as i64));
                let mut site = Site::default()
                    .step(scatter, 0, 0, &test)
                    .step(scatter, 0, 1, &trial);
                site.position = with(&Vec::new(), slab, counter);
                builder.scatter_columns(&declared, 1, &site);
            });
        });
    }

    /// The offsets of the last direction's columns stay in registers while all rows pass.
    fn scatter_columns(&mut self, declared: &Declared, direction: usize, site: &Site) {
        let scatter = declared.scatter;
        let (_, [_, count]) = scatter.pairs[direction];
        if direction + 1 < scatter.pairs.len() {
            return self.repeat(number(count), |builder, class| {
                let site = site.step(scatter, direction, 1, &class);
                builder.scatter_columns(declared, direction + 1, &site);
            });
        }
        let column = |class: usize| {
            let cell = site.cells[1].clone().shifted(class as i64);
            self.define_integer(Integer::Entry(declared.columns, cell))
        };
        let columns: Vec<Affine> = (0..count).map(column).collect();
        self.scatter_rows(declared, &columns, 1, site);
    }

    fn scatter_rows(
        &mut self,
        declared: &Declared,
        columns: &[Affine],
        direction: usize,
        site: &Site,
    ) {
        let scatter = declared.scatter;
        if let Some(&(_, [count, _])) = scatter.pairs.get(direction) {
            return self.repeat(number(count), |builder, class| {
                let site = site.step(scatter, direction, 0, &class);
                builder.scatter_rows(declared, columns, direction + 1, &site);
            });
        }
        let block = self.output(&scatter.at, &Vec::new());
        let start = Place {
            base: block.subscript(),
            offset: self.define_integer(Integer::Entry(declared.rows, site.cells[0].clone())),
            ..block
        };
        let row = self.function.fresh();
        self.push(Statement::Pointer(row, start));
        for (class, column) in columns.iter().enumerate() {
            let entry = site.step(scatter, direction - 1, 1, &number(class));
            let value = Expr::Load(self.buffer(scatter.value, &entry.position));
            let place = Place::new(Memory::Pointer(row), column.clone());
            self.push(Statement::Store(place, Update::Add, value));
        }
    }
}
