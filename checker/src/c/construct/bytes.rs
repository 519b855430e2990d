//! `memset` to zero and `memcpy`, as loops over reals.

use super::builder::{Builder, Building};
use super::state::OpenLoop;
use super::value::{Pointer, Value};
use super::writing::READ_ONLY;
use crate::c::affine::{Affine, Var};
use crate::c::limit;
use crate::c::problem::{Result, hazard, unsupported};

/// Both point to single reals. A `memset` has no source.
struct Transfer {
    target: Pointer,
    source: Option<Pointer>,
    position: u32,
}

impl Builder {
    /// `memset(reals, 0, bytes)` or `memcpy(reals, reals, bytes)`, whose name stands at `position`.
    pub fn transfer(&mut self, name: &str, arguments: &[Value], position: u32) -> Result<()> {
        let [Value::Pointer(target), source, Value::Integer(bytes)] = arguments else {
            return unsupported(format!("this use of `{name}` is outside the C subset"));
        };
        let element = target.element.part();
        let is_alike =
            |source: &Pointer| source.element.part() == element && source.base != target.base;
        let source = match (name, source) {
            ("memset", zero) if zero.as_constant() == Some(0) => None,
            ("memcpy", Value::Pointer(source)) if is_alike(source) => Some(source),
            _ => return unsupported(format!("`{name}` neither clears nor copies reals")),
        };
        let bytes = self.loops.constant(&bytes.value)?;
        let size = element.bytes().unwrap_or(1);
        let count = bytes / size;
        if !element.is_real() || bytes % size != 0 {
            return unsupported(format!(
                "`{name}` works on something other than whole reals"
            ));
        } else if !(0..=limit::LOOP_EXTENT).contains(&count) {
            return unsupported(format!("`{name}` moves too many bytes"));
        } else if !target.writable {
            return hazard(READ_ONLY);
        }
        // A copy of a whole matrix keeps its loops apart.
        let shape =
            source.map(|source| [&source.extents[..], &[source.element.cells().into()]].concat());
        let is_whole =
            |shape: &Vec<i64>| shape.iter().copied().fold(1, i64::saturating_mul) == count;
        let shape = shape.filter(is_whole).unwrap_or(vec![count]);
        let flat = |pointer: &Pointer| Pointer {
            extents: Vec::new(),
            element,
            ..pointer.clone()
        };
        let transfer = Transfer {
            target: flat(target),
            source: source.map(flat),
            position,
        };
        self.transfer_part(&transfer, &shape, Affine::default())
    }

    /// `row` counts the arrays of this `shape` before the one to move.
    fn transfer_part(&mut self, transfer: &Transfer, shape: &[i64], row: Affine) -> Result<()> {
        let Some((&extent, inner)) = shape.split_first() else {
            return self.transfer_entry(transfer, &row);
        };
        let first = row.scaled(extent);
        if extent <= 2 || self.loops.unrolled.contains(&transfer.position) {
            let mut rows = (0..extent).map(|at| first.clone().shifted(at));
            return rows.try_for_each(|row| self.transfer_part(transfer, inner, row));
        }
        let open = OpenLoop {
            index: self.new_index(extent as usize),
            position: transfer.position,
            began: self.loops.clock,
        };
        let row = first.plus(&Affine::var(Var::Index(open.index)), 1);
        self.repeat(open, self.site.line, |builder| {
            builder.transfer_part(transfer, inner, row)
        })
    }

    fn transfer_entry(&mut self, transfer: &Transfer, at: &Affine) -> Result<()> {
        self.require_room()?;
        let entry = |pointer: &Pointer| Pointer {
            offset: pointer.offset.clone().plus(at, 1),
            ..pointer.clone()
        };
        let target = self.target(|builder| builder.load(entry(&transfer.target)))?;
        let value = match &transfer.source {
            Some(source) => self.load(entry(source))?,
            None => Value::integer(0),
        };
        self.assign(&target, value)
    }
}
