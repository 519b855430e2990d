//! Real variables and tables, with their initial values.

use super::lowering::Lowering;
use super::scopes::Binding;
use crate::c::affine::Affine;
use crate::c::construct::builder::Building;
use crate::c::construct::value::{Base, Pointer, Value, cells_in};
use crate::c::problem::{Result, not_c, unsupported};
use crate::c::program::Statement;
use crate::c::syntax::tree::{Expression, Specifiers, Term};
use crate::c::types::Type;

/// What an initializer gives.
struct Entries {
    ty: Type,
    /// By offset, up to the last one given.
    constants: Vec<f64>,
    /// The offset and value of each entry that is known only at run time.
    computed: Vec<(i64, Value)>,
}

impl<'a> Lowering<'a, '_> {
    pub fn reals(
        &mut self,
        name: &str,
        specifiers: &Specifiers<'a>,
        ty: Type,
        mut extents: Vec<i64>,
        initial: Option<&Expression<'a>>,
    ) -> Result<Binding> {
        let is_scalar = extents.is_empty();
        let is_static = specifiers.is_static;
        let (mut constants, computed) = match initial {
            Some(initial) if is_scalar && !is_static => {
                let value = self.value_or_lanes(initial, ty)?;
                let value = self.build.convert(value, ty)?;
                (None, (0..).zip(value.cells().to_vec()).collect())
            }
            Some(initial) => {
                let entries = self.table(initial, ty, &mut extents)?;
                (Some(entries.constants), entries.computed)
            }
            None => (is_static.then(Vec::new), Vec::new()),
        };
        if extents.first() == Some(&0) {
            return not_c("this array has no size");
        }
        let build = &mut self.build;
        let mut pointer = build.variable(name, ty, extents)?;
        pointer.writable = !specifiers.is_constant && !is_static;
        let id = build.program.arrays.len() - 1;
        let array = &mut build.program.arrays[id];
        constants
            .iter_mut()
            .for_each(|given| given.resize(array.length, 0.0));
        array.initial = constants.map(Vec::into);
        if !is_static && !is_scalar && !build.mode.is_dead {
            build.storage.stack_bytes += (array.length * array.scalar.bytes()) as u64;
            build.program.stack_bytes = build.program.stack_bytes.max(build.storage.stack_bytes);
        }
        if is_static && !computed.is_empty() {
            return unsupported("a static variable is initialized from more than literals");
        } else if !is_static && (!is_scalar || computed.is_empty()) {
            build.program.body.push(Statement::Declare(id));
        }
        for (at, value) in computed {
            let target = build.place(id, Affine::constant(at), ty.lanes());
            build.store(target, value)?;
        }
        Ok(match is_scalar {
            true => Binding::Cell(pointer),
            false => Binding::Array(pointer),
        })
    }

    pub fn integer_table(
        &mut self,
        ty: Type,
        mut extents: Vec<i64>,
        initial: Option<&Expression<'a>>,
    ) -> Result<Binding> {
        let Some(initial) = initial else {
            return unsupported("an integer array that is not a constant table");
        };
        let entries = self.table(initial, ty, &mut extents)?;
        let mut table: Vec<i64> = entries
            .constants
            .into_iter()
            .map(|own| own as i64)
            .collect();
        table.resize(self.build.storage.reserve(cells_in(&extents, ty))?, 0);
        if !entries.computed.is_empty() {
            return unsupported("an integer array of real data");
        }
        let base = Base::Integers(table.into());
        Ok(Binding::Array(Pointer::to_start(base, extents, ty, false)))
    }

    /// Fills in the first extent if it was left open.
    fn table(
        &mut self,
        initial: &Expression<'a>,
        ty: Type,
        extents: &mut [i64],
    ) -> Result<Entries> {
        self.reach(initial.start)?;
        if ty.lanes() > 1 {
            return unsupported("a table of vectors is outside the C subset");
        }
        let mut entries = Entries {
            ty,
            constants: Vec::new(),
            computed: Vec::new(),
        };
        let mut given = std::slice::from_ref(initial);
        let fill = |lowering: &mut Self| lowering.fill(&mut given, extents, 0, &mut entries);
        let rows = self.in_mode(|mode| mode.is_folding = true, fill)?;
        if extents.first() == Some(&0) {
            extents[0] = rows;
        }
        Ok(entries)
    }

    /// Takes one array or entry off `given`, with or without its braces, and returns how many rows it has.
    fn fill(
        &mut self,
        given: &mut &[Expression<'a>],
        extents: &[i64],
        start: i64,
        entries: &mut Entries,
    ) -> Result<i64> {
        let first = &given[0];
        match &first.kind {
            _ if extents.is_empty() => {
                *given = &given[1..];
                self.entry(first, start, entries).map(|()| 1)
            }
            Term::Braces(inside) => {
                *given = &given[1..];
                let mut inside = &inside[..];
                let rows = self.rows(&mut inside, extents, start, entries)?;
                match inside.first() {
                    Some(excess) => self.unexpected(excess.start, "`}`"),
                    None => self.reach(first.end).map(|()| rows),
                }
            }
            _ => self.rows(given, extents, start, entries),
        }
    }

    fn rows(
        &mut self,
        given: &mut &[Expression<'a>],
        extents: &[i64],
        start: i64,
        entries: &mut Entries,
    ) -> Result<i64> {
        let stride = cells_in(&extents[1..], entries.ty);
        let mut rows = 0i64;
        while !given.is_empty() && (rows < extents[0] || extents[0] == 0) {
            let at = start.saturating_add(rows.saturating_mul(stride));
            self.nested(|lowering| lowering.fill(given, &extents[1..], at, entries))?;
            rows += 1;
        }
        Ok(rows)
    }

    fn entry(&mut self, given: &Expression<'a>, start: i64, entries: &mut Entries) -> Result<()> {
        let value = self.expression(given)?;
        self.build.storage.require_room(start.saturating_add(1))?;
        let value = self.build.convert(value, entries.ty)?;
        for (at, cell) in (start..).zip(value.cells()) {
            let constant = match cell {
                Value::Literal(value, _) => *value,
                Value::Integer(integer) => self.build.loops.constant(&integer.value)? as f64,
                computed => {
                    entries.computed.push((at, computed.clone()));
                    continue;
                }
            };
            entries.constants.resize(at as usize, 0.0);
            entries.constants.push(constant);
        }
        Ok(())
    }
}
