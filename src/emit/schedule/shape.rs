//! The kind of code that a schedule is made for.

use crate::ir::Scalar;
use crate::settings::machine::Machine;
use crate::settings::options::Target;

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The lanes of the widest variant, whose vectors run within one cell. All variants share its padding.
    pub width: usize,
    /// Whether sums are kept in tiles of registers, and calls may be the prelude's. If not, the code is plain loops
    /// with exactly the kernel's operations.
    pub is_tiled: bool,
    /// How many cells a later pass will put in each entry of a buffer. It only makes the buffers count as larger.
    pub cells: usize,
}

impl Shape {
    pub fn of(target: Target, scalar: Scalar) -> Shape {
        Shape {
            width: target.width(&target.machines()[0], scalar),
            is_tiled: target != Target::Scalar,
            cells: 1,
        }
    }

    /// For code whose lanes will be cells, as many as `machine` has.
    pub fn across_cells(machine: &Machine, scalar: Scalar) -> Shape {
        Shape {
            width: 1,
            is_tiled: true,
            cells: machine.width(scalar),
        }
    }

    pub fn has_vectors(self) -> bool {
        self.width > 1
    }

    /// The bytes that one entry of a buffer will take.
    pub fn entry_bytes(self, scalar: Scalar) -> usize {
        self.cells * scalar.bytes()
    }
}
