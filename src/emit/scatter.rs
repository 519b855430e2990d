//! Adds one slab of a factorized matrix to the output, through tables of row and column offsets.

use super::selections::Scatter;
use super::writer::{Position, Writer, subscript, with};
use crate::ir::{Affine, Var};

/// The loops that are open: where they are in the tensor, and in the cells of each side.
#[derive(Clone, Default)]
struct Place {
    position: Position,
    cells: [Affine; 2],
}

impl Place {
    /// This place with `class` as the class of one side in one more direction.
    fn step(&self, scatter: &Scatter, direction: usize, side: usize, class: &Affine) -> Place {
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

impl Writer<'_> {
    pub fn scatter(&mut self, scatter: &Scatter) {
        let (slab, [_, trial_classes]) = scatter.pairs[0];
        let height = self.layout.extent(self.graph, slab);
        self.outline("scatter", |writer| {
            for (name, offsets) in ["rows_", "columns_"].into_iter().zip(&scatter.offsets) {
                let offsets: Vec<String> = offsets.iter().map(i64::to_string).collect();
                writer.line(format!(
                    "static const int {name}[] = {{{}}};",
                    offsets.join(", ")
                ));
            }
            let chunk = match writer.layout.chunks.contains_key(&slab) {
                true => writer.import("int ", "chunk_".into()),
                false => "0".into(),
            };
            writer.repeat(&height.to_string(), |writer, counter| {
                let pair = format!("({height} * {chunk} + {})", subscript(&counter));
                let mut place = Place::default();
                for (side, operator) in ['/', '%'].into_iter().enumerate() {
                    let id = writer.fresh();
                    writer.line(format!(
                        "const int i_{id} = {pair} {operator} {trial_classes};"
                    ));
                    place = place.step(scatter, 0, side, &Affine::var(Var::Index(id as u32)));
                }
                place.position = with(&Vec::new(), slab, counter);
                writer.scatter_columns(scatter, 1, &place);
            });
        });
    }

    /// The offsets of the last direction's columns stay in registers while all rows pass.
    fn scatter_columns(&mut self, scatter: &Scatter, direction: usize, place: &Place) {
        let count = scatter.pairs[direction].1[1];
        if direction + 1 < scatter.pairs.len() {
            return self.repeat(&count.to_string(), |writer, class| {
                writer.scatter_columns(
                    scatter,
                    direction + 1,
                    &place.step(scatter, direction, 1, &class),
                );
            });
        }
        for class in 0..count {
            let cell = place.cells[1].clone().shifted(class as i64);
            self.line(format!(
                "const long column_{class} = columns_[{}];",
                subscript(&cell)
            ));
        }
        self.scatter_rows(scatter, 1, place);
    }

    fn scatter_rows(&mut self, scatter: &Scatter, direction: usize, place: &Place) {
        if let Some((_, [count, _])) = scatter.pairs.get(direction) {
            return self.repeat(&count.to_string(), |writer, class| {
                writer.scatter_rows(
                    scatter,
                    direction + 1,
                    &place.step(scatter, direction, 0, &class),
                );
            });
        }
        let (last, block) = (direction - 1, self.output_from(&scatter.at));
        self.line(format!(
            "{} *const row_ = {block} + rows_[{}];",
            self.ty(1),
            subscript(&place.cells[0])
        ));
        for class in 0..scatter.pairs[last].1[1] {
            let entry = place.step(scatter, last, 1, &Affine::constant(class as i64));
            let value = self.buffer(scatter.value, &entry.position);
            self.line(format!("row_[column_{class}] += {value};"));
        }
    }
}
