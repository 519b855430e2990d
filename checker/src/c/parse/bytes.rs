//! What counts in bytes: `sizeof`, `memset` and `memcpy`.

use super::value::{Binding, Pointer, Type, Value};
use super::{OpenLoop, Parser, Result};
use crate::c::affine::{Affine, Var};
use crate::c::{Kind, limit};

fn bytes_of(ty: Type) -> Option<i64> {
    match ty {
        Type::Void => None,
        Type::Bool => Some(1),
        Type::Integer { bits, .. } => Some(i64::from(bits / 8)),
        Type::Real { scalar, .. } | Type::Complex(scalar) => {
            Some(scalar.bytes() as i64 * i64::from(ty.cells()))
        }
    }
}

/// The type of an object: its elements, and its extents. An extent of 0 stands for a pointer.
type Shape = (Type, Vec<i64>);

/// One `memset` to zero, which has no source, or one `memcpy`. Both point to single reals.
struct Transfer {
    target: Pointer,
    source: Option<Pointer>,
    position: u32,
}

impl Parser<'_> {
    pub(super) fn size_of(&mut self) -> Result<Value> {
        self.next();
        let is_enclosed = self.eat("(");
        let (ty, extents) = if is_enclosed && self.starts_type()? {
            (self.specifiers()?.ty, Vec::new())
        } else {
            self.object()?
        };
        let size = bytes_of(ty).map(|size| extents.into_iter().fold(size, i64::saturating_mul));
        match size {
            Some(size @ 1..) if (!is_enclosed || self.eat(")")) && self.peek() != "[" => {
                let ty = Type::Integer {
                    bits: 64,
                    unsigned: true,
                };
                self.integer(Affine::constant(size), ty)
            }
            _ => self.unsupported("`sizeof` is read only of a number type, a variable or an array"),
        }
    }

    /// A name with any subscripts, stars and parentheses. Nothing is evaluated.
    fn object(&mut self) -> Result<Shape> {
        let (is_pointed_to, mut subscripts) = (self.eat("*"), 0);
        let (ty, extents) = if is_pointed_to {
            self.nested(Self::object)?
        } else if self.eat("(") {
            let shape = self.nested(Self::object)?;
            self.expect(")")?;
            shape
        } else {
            let name = self.word()?;
            match self.lookup(name)? {
                Some(Binding::Array(array) | Binding::Cell(array)) => {
                    (array.element, array.extents)
                }
                Some(Binding::Value(Value::Pointer(pointer))) => {
                    (pointer.element, [&[0], &pointer.extents[1..]].concat())
                }
                Some(Binding::Integer { ty, .. }) => (ty, Vec::new()),
                _ => (Type::Void, Vec::new()),
            }
        };
        while self.eat("[") {
            self.unreachable(|parser| parser.nested(Self::expression))?;
            self.expect("]")?;
            subscripts += 1;
        }
        Ok(
            match extents.get(subscripts + usize::from(is_pointed_to)..) {
                Some(rest) => (ty, rest.to_vec()),
                None => (Type::Void, Vec::new()),
            },
        )
    }

    /// `memset(reals, 0, bytes)` or `memcpy(reals, reals, bytes)`, as a statement.
    pub(super) fn transfer(&mut self) -> Result<()> {
        let position = self.token().start;
        let name = self.next();
        self.require_library(name)?;
        let arguments = self.list("(", ")")?;
        let [
            Value::Pointer(target),
            source,
            Value::Integer { value: bytes, .. },
        ] = &arguments[..]
        else {
            return self.unsupported(format!("this use of `{name}` is outside the C subset"));
        };
        let element = target.element.part();
        let source = match (name, source) {
            ("memset", Value::Integer { value, .. }) if value.as_constant() == Some(0) => None,
            ("memcpy", Value::Pointer(source))
                if source.element.part() == element && source.base != target.base =>
            {
                Some(source)
            }
            _ => return self.unsupported(format!("`{name}` neither clears nor copies reals")),
        };
        let (bytes, size) = (self.constant(bytes)?, bytes_of(element).unwrap_or(1));
        let count = bytes / size;
        if !matches!(element, Type::Real { .. }) || bytes % size != 0 {
            return self.unsupported(format!(
                "`{name}` works on something other than whole reals"
            ));
        } else if !(0..=limit::LOOP_EXTENT).contains(&count) {
            return self.unsupported(format!("`{name}` moves too many bytes"));
        } else if !target.writable {
            return self.fail(Kind::Hazard, "this writes to something constant or static");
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
        let (first, position) = (row.scaled(extent), transfer.position);
        if extent <= 2 || self.unrolled.contains(&position) {
            return (0..extent)
                .try_for_each(|at| self.transfer_part(transfer, inner, first.clone().shifted(at)));
        }
        let index = self.program.extents.len() as u32;
        self.program.extents.push(extent as usize);
        let open = OpenLoop {
            index,
            position,
            began: self.tokens_read,
        };
        let row = first.plus(&Affine::var(Var::Index(index)), 1);
        self.repeat(open, self.line(), |parser| {
            parser.transfer_part(transfer, inner, row)
        })
    }

    fn transfer_entry(&mut self, transfer: &Transfer, at: &Affine) -> Result<()> {
        self.require_room()?;
        let entry = |pointer: &Pointer| Pointer {
            offset: pointer.offset.clone().plus(at, 1),
            ..pointer.clone()
        };
        let target = self.target(|parser| parser.load(entry(&transfer.target)))?;
        let value = match &transfer.source {
            Some(source) => self.load(entry(source))?,
            None => Value::integer(0),
        };
        self.assign(target, value)
    }
}
