//! Names, types, declarations and their initial values.

use super::value::{Base, Binding, DOUBLE, FLOAT, INT, Pointer, Type, Value, integer_type};
use super::{Parser, Result};
use crate::c::affine::Affine;
use crate::c::file::{Shape, too_deep};
use crate::c::prelude::{self, Prelude};
use crate::c::program::{Array, Statement};
use crate::c::scalar::Scalar;
use crate::c::{Kind, limit};

#[rustfmt::skip]
const KEYWORDS: [&str; 24] = [
    "void", "char", "short", "int", "long", "signed", "unsigned", "float", "double", "_Bool", "_Complex", "complex",
    "const", "static", "register", "typedef", "inline", "extern", "_Alignas", "alignas", "__attribute__", "enum",
    "__inline", "__inline__",
];

const IDLE_ATTRIBUTES: [&str; 4] = ["always_inline", "hot", "noinline", "unused"];

const PAGE_BYTES: i64 = 4096;

pub struct Specifiers {
    pub ty: Type,
    pub constant: bool,
    pub is_static: bool,
    is_typedef: bool,
}

pub struct Declarator<'a> {
    pub name: &'a str,
    pub is_pointer: bool,
    pub restricted: bool,
    /// 0 stands for `[]`.
    pub extents: Vec<i64>,
}

/// What an initializer gives.
#[derive(Default)]
struct Entries {
    /// By offset, up to the last one given.
    constants: Vec<f64>,
    /// The offset and value of each entry that is known only at run time.
    computed: Vec<(i64, Value)>,
}

/// What `value` puts in consecutive entries of an array.
fn cells(value: Value) -> Vec<Value> {
    match value {
        Value::Complex(parts) => parts.to_vec(),
        _ => vec![value],
    }
}

/// The types that the standard headers and cortado's prelude name.
fn library_type(name: &str) -> Option<Type> {
    let sized = name
        .trim_start_matches('u')
        .strip_prefix("int")
        .and_then(|rest| rest.strip_suffix("_t"));
    match (name, sized) {
        ("bool", _) => Some(Type::Bool),
        ("size_t" | "ssize_t" | "ptrdiff_t", _) => Some(Type::Integer {
            bits: 64,
            unsigned: name == "size_t",
        }),
        (_, Some(bits @ ("8" | "16" | "32" | "64"))) => Some(Type::Integer {
            bits: bits.parse().ok()?,
            unsigned: name.starts_with('u'),
        }),
        _ => prelude::vector_type(name).map(|(scalar, lanes)| Type::Real { scalar, lanes }),
    }
}

impl<'a> Parser<'a> {
    pub(super) fn local(&mut self, name: &str) -> Option<&mut Binding> {
        self.frame
            .scopes
            .iter_mut()
            .rev()
            .find_map(|scope| scope.get_mut(name))
    }

    pub(super) fn bind(&mut self, name: &'a str, binding: Binding) {
        self.frame
            .scopes
            .last_mut()
            .expect("a scope is open")
            .insert(name, binding);
    }

    pub(super) fn lookup(&mut self, name: &'a str) -> Result<Option<Binding>> {
        if let Some(binding) = self.local(name) {
            return Ok(Some(binding.clone()));
        }
        let is_visible = |&&item: &&usize| {
            item < self.frame.item && self.file.items[item].shape == Shape::Declaration
        };
        let Some(&item) = self.file.declarations(name).iter().rfind(is_visible) else {
            return Ok(None);
        };
        if self.file.declarations(name).len() > 1 {
            return self.unsupported(format!("`{name}` is declared more than once at file scope"));
        }
        if !self.globals.contains_key(name) {
            let was_dead = std::mem::take(&mut self.dead);
            let guards = std::mem::take(&mut self.guards);
            let scope = self.within(item, |parser| {
                parser.declaration(true)?;
                Ok(parser.frame.scopes.pop().unwrap_or_default())
            })?;
            (self.dead, self.guards) = (was_dead, guards);
            self.globals.extend(scope);
        }
        Ok(self.globals.get(name).cloned())
    }

    fn named_type(&mut self, name: &'a str) -> Result<Option<Type>> {
        Ok(match self.lookup(name)? {
            Some(Binding::Type(ty)) => Some(ty),
            Some(_) => None,
            None => library_type(name),
        })
    }

    pub(super) fn starts_type(&mut self) -> Result<bool> {
        Ok(KEYWORDS.contains(&self.peek()) || self.named_type(self.peek())?.is_some())
    }

    pub(super) fn specifiers(&mut self) -> Result<Specifiers> {
        let (mut words, mut named) = (Vec::new(), None);
        loop {
            self.alignment()?;
            let word = self.peek();
            if word == "enum" {
                named = Some(self.enumeration()?);
                continue;
            } else if KEYWORDS.contains(&word) {
                words.push(word);
            } else if named.is_some() || words.iter().any(|word| KEYWORDS[..10].contains(word)) {
                break;
            } else if let Some(ty) = self.named_type(word)? {
                named = Some(ty);
                if ty.lanes() > 1 {
                    self.require_prelude(word, Prelude::First)?;
                } else if self.file.redefinition(word).is_some() && self.lookup(word)?.is_none() {
                    self.require_library(word)?;
                }
            } else {
                return self.unsupported(format!(
                    "the type `{word}` is unknown or outside the C subset"
                ));
            }
            self.next();
        }
        let has = |word: &str| words.contains(&word);
        let ty = match named {
            _ if has("extern")
                || has("long") && has("double")
                || has("char") && !has("signed") && !has("unsigned") =>
            {
                return self.unsupported(format!("`{}` is outside the C subset", words.join(" ")));
            }
            _ if has("_Complex") || has("complex") => match (named, has("double"), has("float")) {
                (None, true, _) => Type::Complex(Scalar::Double),
                (None, _, true) => Type::Complex(Scalar::Single),
                _ => return self.unsupported("a complex type that is neither double nor float"),
            },
            Some(ty) => ty,
            None if has("void") => Type::Void,
            None if has("_Bool") => Type::Bool,
            None if has("double") => DOUBLE,
            None if has("float") => FLOAT,
            None => {
                let bits = [("char", 8), ("short", 16), ("long", 64)]
                    .into_iter()
                    .find(|size| has(size.0));
                Type::Integer {
                    bits: bits.map_or(32, |size| size.1),
                    unsigned: has("unsigned"),
                }
            }
        };
        Ok(Specifiers {
            ty,
            constant: has("const"),
            is_static: has("static"),
            is_typedef: has("typedef"),
        })
    }

    /// Reads `enum tag { … }` and declares its constants. The type is unsigned, unless a constant is negative.
    fn enumeration(&mut self) -> Result<Type> {
        self.next();
        let tag = (self.peek() != "{").then(|| self.word()).transpose()?;
        let is_local = self.file.items[self.frame.item].shape != Shape::Declaration;
        match (tag, self.eat("{")) {
            (Some(tag), false) => return self.tagged_enumeration(tag),
            (Some(_), true) if is_local => {
                return self.unsupported("an `enum` with a tag is defined inside a function");
            }
            _ => {}
        }
        let (mut next, mut is_open, mut is_unsigned) = (0, true, true);
        while is_open {
            let name = self.word()?;
            if prelude::defines(name) {
                return self.fail(Kind::Hazard, format!("`{name}` is declared again"));
            } else if self.eat("=") {
                next = self.constant_expression()?;
            }
            let value = self.integer(Affine::constant(next), INT)?;
            self.bind(name, Binding::Value(value));
            is_unsigned &= next >= 0;
            next += 1;
            if !self.eat(",") || self.peek() == "}" {
                self.expect("}")?;
                is_open = false;
            }
        }
        Ok(integer_type(is_unsigned, false))
    }

    fn tagged_enumeration(&mut self, tag: &str) -> Result<Type> {
        match *self.file.declarations(&format!("enum {tag}")) {
            [item] if item < self.frame.item => {
                self.within(item, |parser| Ok(parser.specifiers()?.ty))
            }
            _ => self.unsupported(format!("`enum {tag}` is not defined before its use")),
        }
    }

    /// Reads a request to align a variable. It changes no value, but can cost that much stack.
    fn alignment(&mut self) -> Result<()> {
        let opening: &[&str] = match self.peek() {
            "_Alignas" | "alignas" => &["("],
            "__attribute__" if self.peek_at(3) == "aligned" => &["(", "(", "aligned", "("],
            "__attribute__" if IDLE_ATTRIBUTES.contains(&self.peek_at(3)) => {
                let attribute = ["__attribute__", "(", "(", self.peek_at(3), ")", ")"];
                return attribute.iter().try_for_each(|text| self.expect(text));
            }
            "__attribute__" => return self.unsupported("this attribute is outside the C subset"),
            _ => return Ok(()),
        };
        self.next();
        opening.iter().try_for_each(|text| self.expect(text))?;
        let bytes = self.constant_expression()?;
        if bytes > PAGE_BYTES {
            return self.fail(
                Kind::Hazard,
                format!("an alignment of {bytes} bytes could exhaust the stack"),
            );
        }
        opening
            .iter()
            .filter(|&&text| text == "(")
            .try_for_each(|_| self.expect(")"))
    }

    pub(super) fn declarator(&mut self, is_parameter: bool) -> Result<Declarator<'a>> {
        // `(*name)[3]` as a parameter is `name[][3]`.
        let has_rows = is_parameter && self.peek_at(1) == "*" && self.eat("(");
        let (is_pointer, mut restricted) = (self.eat("*") && !has_rows, false);
        let mut extents = Vec::from_iter(has_rows.then_some(0));
        let mut qualifiers = |parser: &mut Self| {
            while matches!(
                parser.peek(),
                "const" | "restrict" | "__restrict" | "__restrict__"
            ) {
                restricted |= parser.next() != "const";
            }
        };
        qualifiers(self);
        if is_parameter && matches!(self.peek(), ")" | ",") {
            return self.unsupported("a parameter has no name");
        }
        let name = self.word()?;
        // A system header may define such a name away, and this would still compile.
        let is_systems = name
            .strip_prefix('_')
            .is_some_and(|rest| rest.starts_with(|c: char| c == '_' || c.is_ascii_uppercase()));
        if is_systems && !is_parameter && !matches!(self.peek(), "=" | "[") {
            return self.unsupported(format!(
                "the name `{name}` is reserved for the system's headers"
            ));
        }
        if has_rows {
            self.expect(")")?;
        }
        if prelude::defines(name) {
            return self.fail(Kind::Hazard, format!("`{name}` is declared again"));
        }
        while self.eat("[") {
            if extents.len() >= limit::NESTING {
                return Err(too_deep(self.line()));
            }
            qualifiers(self);
            if is_parameter && self.eat("static") {
                qualifiers(self);
            }
            let is_open = self.peek() == "]" && extents.is_empty();
            extents.push(if is_open {
                0
            } else {
                self.constant_expression()?
            });
            if is_pointer || !is_open && extents.last() < Some(&1) {
                return self.unsupported("this kind of array is outside the C subset");
            }
            self.expect("]")?;
        }
        self.alignment()?;
        Ok(Declarator {
            name,
            is_pointer,
            restricted,
            extents,
        })
    }

    pub(super) fn declaration(&mut self, at_file_scope: bool) -> Result<()> {
        let first = self.frame.at;
        let mut specifiers = self.specifiers()?;
        if self.eat(";") {
            return Ok(());
        }
        specifiers.is_static |= at_file_scope;
        if at_file_scope && !specifiers.constant && !specifiers.is_typedef {
            return self.unsupported(
                "a variable at file scope is not const, so it could change between calls",
            );
        }
        loop {
            let declarator = self.declarator(false)?;
            let (name, ty) = (declarator.name, specifiers.ty);
            // The name is in scope in its own initializer, where it hides any other and has no value yet.
            self.bind(name, Binding::Unset);
            match ty {
                _ if specifiers.is_typedef => {
                    let is_plain = |at| {
                        !matches!(
                            self.file.source.text(self.frame.tokens[at]),
                            "__attribute__" | "*" | "["
                        )
                    };
                    if !(first..self.frame.at).all(is_plain) {
                        return self.fail(Kind::Hazard, "a typedef may only rename a number type");
                    }
                    self.bind(name, Binding::Type(ty));
                }
                _ if declarator.is_pointer && !specifiers.is_static => {
                    self.expect("=")?;
                    let value = self.expression()?;
                    if declarator.restricted
                        && matches!(&value, Value::Pointer(pointer) if pointer.writable)
                    {
                        return self
                            .unsupported("a local restrict pointer to memory that may be written");
                    }
                    self.bind_pointer(&specifiers, declarator, value)?;
                }
                _ if declarator.is_pointer => {
                    return self.unsupported("a static pointer is outside the C subset");
                }
                Type::Real { .. } | Type::Complex(_) => {
                    self.real_variable(&specifiers, declarator)?
                }
                Type::Void => return self.fail(Kind::Syntax, "a variable cannot be void"),
                _ if specifiers.is_static && !specifiers.constant => {
                    return self.unsupported("a static integer");
                }
                _ if declarator.extents.is_empty() => {
                    self.bind(
                        name,
                        Binding::Integer {
                            ty,
                            value: None,
                            depth: self.loops.len(),
                            last_read: 0,
                        },
                    );
                    if self.eat("=") {
                        let value = self.expression()?;
                        self.assign_integer(name, value)?;
                    }
                }
                _ => self.integer_table(ty, declarator)?,
            }
            if !self.eat(",") {
                return self.expect(";");
            }
        }
    }

    pub(super) fn bind_pointer(
        &mut self,
        specifiers: &Specifiers,
        to: Declarator<'a>,
        value: Value,
    ) -> Result<()> {
        let rows = to.extents.get(1..).unwrap_or_default();
        match value {
            Value::Pointer(mut pointer)
                if pointer.element == specifiers.ty && pointer.extents[1..] == *rows =>
            {
                pointer.writable &= !specifiers.constant;
                self.bind(to.name, Binding::Value(Value::Pointer(pointer)));
                Ok(())
            }
            _ => self.fail(
                Kind::Hazard,
                format!(
                    "`{}` is given something other than a pointer of its type",
                    to.name
                ),
            ),
        }
    }

    pub(super) fn variable(&mut self, name: &str, ty: Type, extents: Vec<i64>) -> Result<Pointer> {
        if ty.part() == DOUBLE && self.program.scalar == Scalar::Single {
            return self
                .unsupported("a kernel in single precision keeps a value in double precision");
        }
        let length = self.reserve(Self::stride(&[&[0], &extents[..]].concat(), ty))?;
        let scalar = if ty.part() == FLOAT {
            Scalar::Single
        } else {
            Scalar::Double
        };
        let array = self.array(Array {
            name: name.into(),
            length,
            scalar,
            ..Array::default()
        });
        Ok(Pointer {
            base: Base::Array(array),
            offset: Affine::default(),
            extents,
            element: ty,
            writable: true,
        })
    }

    fn real_variable(
        &mut self,
        specifiers: &Specifiers,
        mut declarator: Declarator<'a>,
    ) -> Result<()> {
        let (name, ty, is_scalar) = (
            declarator.name,
            specifiers.ty,
            declarator.extents.is_empty(),
        );
        let is_initialized = self.eat("=");
        let mut entries = Entries::default();
        if is_initialized && is_scalar && !specifiers.is_static {
            let value = if self.peek() == "{" && ty.lanes() > 1 {
                self.vector(ty)?
            } else {
                self.expression()?
            };
            entries.computed = (0..).zip(cells(self.convert(value, ty)?)).collect();
        } else if is_initialized {
            entries = self.initializer(ty, &mut declarator.extents)?;
        }
        if declarator.extents.first() == Some(&0) {
            return self.fail(Kind::Syntax, "this array has no size");
        }
        let mut pointer = self.variable(name, ty, declarator.extents)?;
        let array = self.program.arrays.len() - 1;
        let Entries {
            mut constants,
            computed: entries,
        } = entries;
        if specifiers.is_static || is_initialized && !is_scalar {
            constants.resize(self.program.arrays[array].length, 0.0);
            self.program.arrays[array].initial = Some(constants.into());
        }
        if !specifiers.is_static && !is_scalar && !self.dead {
            let array = &self.program.arrays[array];
            self.stack_bytes += (array.length * array.scalar.bytes()) as u64;
            self.program.stack_bytes = self.program.stack_bytes.max(self.stack_bytes);
        }
        if specifiers.is_static && !entries.is_empty() {
            return self.unsupported("a static variable is initialized from more than literals");
        }
        if !specifiers.is_static && (!is_scalar || entries.is_empty()) {
            self.body.push(Statement::Declare(array));
        }
        for (at, value) in entries {
            let target = self.place(array, Affine::constant(at), ty.lanes());
            self.store(target, value)?;
        }
        pointer.writable = !specifiers.constant && !specifiers.is_static;
        self.bind(
            name,
            if is_scalar {
                Binding::Cell(pointer)
            } else {
                Binding::Array(pointer)
            },
        );
        Ok(())
    }

    fn integer_table(
        &mut self,
        element: Type,
        Declarator {
            name, mut extents, ..
        }: Declarator<'a>,
    ) -> Result<()> {
        if !self.eat("=") {
            return self.unsupported("an integer array that is not a constant table");
        }
        let entries = self.initializer(element, &mut extents)?;
        let mut table: Vec<i64> = entries
            .constants
            .into_iter()
            .map(|value| value as i64)
            .collect();
        table.resize(
            self.reserve(Self::stride(&[&[0], &extents[..]].concat(), element))?,
            0,
        );
        if !entries.computed.is_empty() {
            return self.unsupported("an integer array of real data");
        }
        let base = Base::Integers(table.into());
        let pointer = Pointer {
            base,
            offset: Affine::default(),
            extents,
            element,
            writable: false,
        };
        self.bind(name, Binding::Array(pointer));
        Ok(())
    }

    /// Fills in the first extent if it was left open.
    fn initializer(&mut self, ty: Type, extents: &mut [i64]) -> Result<Entries> {
        if ty.lanes() > 1 {
            return self.unsupported("a table of vectors is outside the C subset");
        }
        let mut entries = Entries::default();
        let was_folding = std::mem::replace(&mut self.folding, true);
        let rows = self.entries_of(ty, extents, 0, &mut entries)?;
        self.folding = was_folding;
        if extents.first() == Some(&0) {
            extents[0] = rows;
        }
        Ok(entries)
    }

    /// Reads one array or entry, with or without its braces, and returns how many rows were given.
    fn entries_of(
        &mut self,
        ty: Type,
        extents: &[i64],
        start: i64,
        entries: &mut Entries,
    ) -> Result<i64> {
        let Some((&extent, inner)) = extents.split_first() else {
            let value = self.expression()?;
            self.fits(start.saturating_add(1))?;
            for (at, cell) in (start..).zip(cells(self.convert(value, ty)?)) {
                let constant = match cell {
                    Value::Literal { value, .. } => value,
                    Value::Integer { value, .. } => self.constant(&value)? as f64,
                    computed => {
                        entries.computed.push((at, computed));
                        continue;
                    }
                };
                entries.constants.resize(at as usize, 0.0);
                entries.constants.push(constant);
            }
            return Ok(1);
        };
        let (braced, stride, mut rows) = (self.eat("{"), Self::stride(extents, ty), 0i64);
        while self.peek() != "}" {
            let at = start.saturating_add(rows.saturating_mul(stride));
            self.nested(|parser| parser.entries_of(ty, inner, at, entries))?;
            rows += 1;
            // The comma after a full row with no braces belongs to the list around it.
            let continues = (braced || rows != extent) && self.eat(",");
            if !continues || rows == extent {
                break;
            }
        }
        if braced {
            self.expect("}")?;
        }
        Ok(rows)
    }
}
