//! Assignments to reals, complex numbers and integers.

use super::complex::complex;
use super::loops::ELEMENT_DEPTH;
use super::value::{Base, Binding, Pointer, Type, Value};
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::affine::Affine;
use crate::c::lex::Class;
use crate::c::program::{Operation, PlaceId};

impl<'a> Parser<'a> {
    /// Reads an operand for its place, which is not read.
    pub(super) fn addressed(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let was_addressing = std::mem::replace(&mut self.is_addressing, true);
        let outcome = read(self);
        self.is_addressing = was_addressing;
        outcome
    }

    /// The same, for a place that is about to be written.
    pub(super) fn target(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let older_bounds = self.guarded_bounds.len();
        let target = self.addressed(read)?;
        if self.guarded_bounds.len() > older_bounds {
            return self.unsupported("a run-time subscript is written under a condition");
        }
        Ok(target)
    }

    /// Whether `name[…]… =` follows.
    fn starts_assignment(&self) -> bool {
        let mut ahead = 1;
        while self.peek_at(ahead) == "[" {
            ahead = self.closing(ahead).unwrap_or(ahead) + 1;
        }
        self.token().class == Class::Word && self.peek_at(ahead) == "="
    }

    /// Returns what it has assigned to.
    pub(super) fn assignment(&mut self) -> Result<Value> {
        let prefix = matches!(self.peek(), "++" | "--").then(|| self.next());
        let name = self.peek();
        let is_integer = matches!(self.local(name), Some(Binding::Integer { .. }));
        let target = if is_integer && self.peek_at(1) == "=" {
            self.next();
            Value::integer(0)
        } else {
            self.target(Self::unary)?
        };
        let operator = prefix.unwrap_or(self.peek());
        if operator == ";" {
            return self.unsupported("a statement that assigns nothing");
        } else if !matches!(operator, "=" | "+=" | "-=" | "*=" | "/=" | "++" | "--") {
            return self.unexpected("an assignment");
        } else if name == "*" && prefix.is_none() && matches!(operator, "++" | "--") {
            // `*p++` moves the pointer.
            return self.unsupported("a pointer that moves is outside the C subset");
        }
        if prefix.is_none() {
            self.next();
        }
        let mut value = match operator {
            "++" | "--" => Value::integer(1),
            "=" if self.starts_assignment() => {
                let inner = self.nested(Self::assignment)?;
                self.current(inner)?
            }
            _ => self.expression()?,
        };
        if is_integer {
            if operator != "=" {
                value = self.binary(&operator[..1], target, value)?;
            }
            self.assign_integer(name, value)?;
            return self.integer_variable(name);
        }
        if operator == "=" {
            self.assign(target.clone(), value)?;
        } else {
            self.update(target.clone(), &operator[..1], value)?;
        }
        Ok(target)
    }

    /// What `target` holds in the arm being read.
    fn current(&mut self, target: Value) -> Result<Value> {
        match target {
            Value::Complex(parts) => {
                let [re, im] = *parts;
                Ok(complex([self.current(re)?, self.current(im)?]))
            }
            Value::Data { place, ty, .. } => {
                let source = self.program.places[place as usize].clone();
                let shadow = self.shadow_of(&source)?;
                self.arrays_read
                    .extend((shadow.is_none() && !self.dead).then_some(source.array));
                Ok(shadow.map_or(target, |shadow| Value::data(shadow, ty)))
            }
            _ => Ok(target),
        }
    }

    /// The place of each real that `target` stands for.
    fn places_of(&self, target: &Value) -> Result<Vec<PlaceId>> {
        match target {
            &Value::Data {
                place,
                ty: Type::Real { .. },
                writable: true,
            } => Ok(vec![place]),
            Value::Complex(parts) => {
                Ok([self.places_of(&parts[0])?, self.places_of(&parts[1])?].concat())
            }
            Value::Data { .. } => {
                self.fail(Kind::Hazard, "this writes to something constant or static")
            }
            _ => self.unsupported("an assignment to a pointer or to an integer parameter or table"),
        }
    }

    /// `target += value`, or the same with another operator.
    fn update(&mut self, target: Value, operator: &str, value: Value) -> Result<()> {
        let (places, old) = (self.places_of(&target)?, self.current(target.clone())?);
        let is_masked = !self.arms.is_empty() && matches!(operator, "+" | "-") && old == target;
        if !is_masked {
            let value = self.binary(operator, old, value)?;
            return self.assign(target, value);
        }
        let ty = self.common_type(&target, &value)?;
        let term_type = if value.is_complex() { ty } else { ty.part() };
        let mut term = self.convert(value, term_type)?;
        if operator == "-" {
            term = self.negate(term)?;
        }
        let term = self.masked(places[0], term)?;
        let sum = self.binary("+", old, term)?;
        let sum = self.convert(sum, target.ty())?;
        self.note_writes(&places, &sum)?;
        let arms = std::mem::take(&mut self.arms);
        let outcome = self.put_parts(&places, sum);
        self.arms = arms;
        outcome
    }

    pub(super) fn assign(&mut self, target: Value, value: Value) -> Result<()> {
        let (places, value) = (self.places_of(&target)?, self.convert(value, target.ty())?);
        self.note_writes(&places, &value)?;
        self.put_parts(&places, value)
    }

    /// Gives a variable of a helper its value.
    pub(super) fn initialize(&mut self, cell: &Pointer, value: Value) -> Result<()> {
        let Base::Array(array) = cell.base else {
            unreachable!("it is a local variable")
        };
        let value = self.convert(value, cell.element)?;
        let offsets = 0..1 + i64::from(value.is_complex());
        let places = offsets.map(|at| self.place(array, Affine::constant(at), 1));
        let places: Vec<PlaceId> = places.collect();
        self.program.arrays[array].written = true;
        self.put_parts(&places, value)
    }

    fn note_writes(&mut self, places: &[PlaceId], value: &Value) -> Result<()> {
        if self.dead {
            return Ok(());
        }
        let is_literal = |value: &Value| matches!(value, Value::Literal { .. });
        let is_literal = match value {
            Value::Complex(parts) => parts.iter().all(is_literal),
            _ => is_literal(value),
        };
        places
            .iter()
            .try_for_each(|&place| self.note_write(place, is_literal))
    }

    fn put_parts(&mut self, places: &[PlaceId], value: Value) -> Result<()> {
        let Value::Complex(parts) = value else {
            return self.put(places[0], value);
        };
        let [re, mut im] = *parts;
        let sources = match &im {
            Value::Data { place, .. } => std::slice::from_ref(place),
            Value::Formula { operands, .. } => operands,
            _ => &[],
        };
        // The imaginary part may read the real part that is about to change.
        let own = &self.program.places[places[1] as usize];
        let may_read_re = |&source: &PlaceId| {
            let source = &self.program.places[source as usize];
            source.array == own.array && source.offset != own.offset
        };
        if sources.iter().any(may_read_re) {
            let ty = im.ty();
            let copy = self.compute(Operation::Copy, vec![im], ty)?;
            im = self.placed(copy)?;
        }
        self.put(places[0], re)?;
        self.put(places[1], im)
    }

    /// Whether `name++` or `++name` follows, or the same with `--`, for an integer variable.
    pub(super) fn starts_increment(&mut self) -> bool {
        match (self.peek(), self.peek_at(1)) {
            ("++" | "--", name) | (name, "++" | "--") => {
                matches!(self.local(name), Some(Binding::Integer { .. }))
            }
            _ => false,
        }
    }

    /// Reads that inside an expression. Its statement must surely evaluate it, and must not name the variable again.
    pub(super) fn increment(&mut self) -> Result<Value> {
        let text = |at: usize| self.file.source.text(self.frame.tokens[at]);
        let is_inside = |&at: &usize| !matches!(text(at), ";" | "{" | "}");
        let is_prefix = matches!(self.peek(), "++" | "--");
        let (name, operator) = match is_prefix {
            true => (self.peek_at(1), self.peek()),
            false => (self.peek(), self.peek_at(1)),
        };
        let before = (0..self.frame.at).rev().take_while(is_inside);
        let after = (self.frame.at + 2..self.frame.tokens.len()).take_while(is_inside);
        let others: Vec<&str> = before.chain(after).map(text).collect();
        let interferes =
            |&word: &&str| word == name || matches!(word, "?" | "&&" | "||" | "sizeof");
        if others.iter().any(interferes) || self.folding {
            return self.unsupported(format!(
                "`{operator}` inside this expression is outside the C subset"
            ));
        }
        self.tokens_read += others.len();
        self.frame.at += 2;
        let old = self.integer_variable(name)?;
        self.note_use(name);
        let new = self.binary(&operator[..1], old.clone(), Value::integer(1))?;
        self.assign_integer(name, new)?;
        if is_prefix {
            self.integer_variable(name)
        } else {
            Ok(old)
        }
    }

    pub(super) fn integer_variable(&mut self, name: &str) -> Result<Value> {
        match self.local(name) {
            Some(Binding::Integer {
                value: Some(value), ..
            }) => Ok(value.clone()),
            _ => self.unsupported(format!(
                "`{name}` has no value that cortado can follow here"
            )),
        }
    }

    pub(super) fn assign_integer(&mut self, name: &'a str, value: Value) -> Result<()> {
        let Some(&mut Binding::Integer { ty, depth, .. }) = self.local(name) else {
            return self.unsupported(format!("`{name}` is not an integer variable"));
        };
        if self.in_element_loop && depth == ELEMENT_DEPTH {
            return self.fail(
                Kind::Hazard,
                format!("`{name}` counts the elements, and is changed"),
            );
        } else if depth < self.loops.len() {
            return self.unroll(depth);
        }
        let mut value = self.convert(value, ty)?;
        if let Value::Data { ty, .. } | Value::Formula { ty, .. } = value {
            // A copy, since what it was given may change.
            let copy = self.compute(Operation::Copy, vec![value], ty)?;
            value = self.placed(copy)?;
        }
        self.set_integer(name, Some(value), depth);
        Ok(())
    }

    pub(super) fn note_use(&mut self, name: &str) {
        let now = self.tokens_read;
        if let Some(Binding::Integer { last_read, .. }) = self.local(name) {
            *last_read = now;
        }
    }

    pub(super) fn set_integer(&mut self, name: &str, new: Option<Value>, new_depth: usize) {
        if let Some(Binding::Integer { value, depth, .. }) = self.local(name) {
            (*value, *depth) = (new, new_depth);
        }
    }
}
