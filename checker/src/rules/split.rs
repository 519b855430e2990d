//! A sum or a loop, cut into pieces. Sound because the pieces run through the range once, in order, on indices
//! that nothing else binds. The checker cuts by itself, and compares.

use super::{Replay, violated};
use crate::kernel::transform::{split_loop, split_sum};
use crate::kernel::{Affine, Index, Node, Store};
use crate::verdict::{Checked, Condition};

impl Replay<'_> {
    pub(super) fn split_sum(&mut self, pieces: &[Affine], left: Node, right: Node) -> Checked {
        pieces
            .iter()
            .try_for_each(|piece| self.imported.subscript(piece))?;
        let split = split_sum(&mut self.imported.graph, left, pieces);
        if split == Some(right) {
            Ok(())
        } else {
            violated(Condition::SumPieces)
        }
    }

    pub(super) fn split_loop(
        &mut self,
        kernel: &[Store],
        index: Index,
        pieces: &[Affine],
    ) -> Checked<Vec<Store>> {
        self.imported.index(index)?;
        pieces
            .iter()
            .try_for_each(|piece| self.imported.subscript(piece))?;
        split_loop(&mut self.imported.graph, kernel, index, pieces)
            .map_or(violated(Condition::LoopPieces), Ok)
    }
}
