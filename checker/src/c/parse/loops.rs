//! `for` loops: counted ones, those followed an iteration at a time, and the loop over elements.

use super::value::{Base, Binding, INT, Type, Value};
use super::{OpenLoop, Parser, Result};
use crate::c::affine::{Affine, Var};
use crate::c::program::{Action, ElementLoop, Loop, PlaceId, Statement, accesses};
use crate::c::{Kind, limit};
use std::collections::BTreeSet;

/// The depth that marks the counter of the loop over elements.
pub const ELEMENT_DEPTH: usize = usize::MAX;

impl<'a> Parser<'a> {
    /// Passes over a loop that asks to be unrolled. A fresh start for each such loop would take quadratic time.
    pub(super) fn loop_or_skip(&mut self) -> Result<()> {
        let (position, start) = (self.token().start, self.frame.at);
        let (scopes, loops, nesting) = (self.frame.scopes.len(), self.loops.len(), self.nesting);
        let outcome = self.scoped(Self::for_loop);
        let is_own_request = self
            .loops
            .get(loops)
            .is_some_and(|open| open.position == position)
            && self.unroll_requests.contains(&position);
        if outcome.is_ok() || !is_own_request {
            return outcome;
        }
        self.frame.scopes.truncate(scopes);
        self.loops.truncate(loops);
        (self.frame.at, self.nesting, self.folding) = (start, nesting, false);
        let mut depth = 0;
        loop {
            match self.next() {
                "(" | "{" => depth += 1,
                "}" if depth == 1 => return Ok(()),
                ")" | "}" => depth -= 1,
                ";" if depth == 0 => return Ok(()),
                "" => return outcome,
                _ => {}
            }
        }
    }

    /// Whether the header here is `i = …; i < …; …`, with any comparison, `i` on either side of it, and no list.
    fn is_counted(&self) -> bool {
        let mut depth = 0;
        let outermost = |word: &'a str| {
            depth += i32::from(matches!(word, "(" | "[")) - i32::from(matches!(word, ")" | "]"));
            (depth >= 0 && !word.is_empty()).then_some(if depth == 0 { word } else { "" })
        };
        let header: Vec<&str> = (0..)
            .map(|ahead| self.peek_at(ahead))
            .map_while(outermost)
            .collect();
        let [start, condition, step] = header.split(|&word| word == ";").collect::<Vec<_>>()[..]
        else {
            return false;
        };
        let Some([.., counter]) = start
            .split(|&word| word == "=")
            .next()
            .filter(|_| start.contains(&"="))
        else {
            return false;
        };
        let is_logical =
            |word: &str| mirrored(word).is_some() || matches!(word, "==" | "&&" | "||" | "?");
        let compares =
            |name: &str, comparison: &str| name == *counter && mirrored(comparison).is_some();
        let is_bounded = matches!(condition, [name, comparison, ..] if compares(name, comparison))
            || matches!(condition, [.., comparison, name] if compares(name, comparison));
        let is_single =
            condition.iter().filter(|word| is_logical(word)).count() == 1 && !header.contains(&",");
        // A cast in the step could wrap the counter around.
        let may_cast = step.contains(&"=") && step.contains(&"");
        is_bounded && is_single && !may_cast && step.iter().take(2).any(|word| word == counter)
    }

    fn for_loop(&mut self) -> Result<()> {
        let (position, line, began) = (self.token().start, self.line(), self.tokens_read);
        self.next();
        self.expect("(")?;
        if self.unrolled.contains(&position) || !self.is_counted() {
            return self.unrolled_loop();
        }
        let declared = if self.starts_type()? {
            Some(self.specifiers()?.ty)
        } else {
            None
        };
        let name = self.word()?;
        if let Some(ty) = declared {
            self.bind(
                name,
                Binding::Integer {
                    ty,
                    value: None,
                    depth: self.loops.len(),
                    last_read: 0,
                },
            );
        }
        let Some(&mut Binding::Integer {
            ty: ty @ Type::Integer { .. },
            depth,
            last_read,
            ..
        }) = self.local(name)
        else {
            return self.unsupported("a loop must count with an integer variable");
        };
        if depth == ELEMENT_DEPTH {
            return self.fail(
                Kind::Hazard,
                format!("`{name}` counts the elements, and is changed"),
            );
        }
        // An outer loop that has read the counter would see it change.
        if self
            .loops
            .get(depth)
            .is_some_and(|outer| last_read > outer.began)
        {
            return self.unroll(depth);
        }
        self.set_integer(name, None, depth);
        self.expect("=")?;
        let start = self.constant_expression()?;
        self.expect(";")?;
        let leads = self.peek() == name && mirrored(self.peek_at(1)).is_some();
        let mut comparison = if leads {
            (self.next(), self.next()).1
        } else {
            ""
        };
        if let (Some((count, count_type)), 0, "<") = (self.element_count(), start, comparison) {
            return self.element_loop(name, ty, count, count_type);
        }
        let Value::Integer {
            value: end,
            unsigned,
            ..
        } = self.arithmetic()?
        else {
            return self.unsupported("a loop bound depends on real data");
        };
        if !leads {
            comparison =
                mirrored(self.peek()).map_or_else(|| self.unexpected("a comparison"), Ok)?;
            self.next();
            self.expect(name)?;
        }
        let end = self.constant(&end)?;
        self.expect(";")?;
        let step = self.step(name)?;
        let distance = (i128::from(end) - i128::from(start)) * i128::from(step.signum());
        let extent = match (comparison, step.signum()) {
            ("<", 1) | (">", -1) => {
                (distance + i128::from(step.abs()) - 1).div_euclid(step.abs().into())
            }
            ("<=", 1) | (">=", -1) => distance.div_euclid(step.abs().into()) + 1,
            ("!=", 1 | -1) if distance >= 0 && distance % i128::from(step) == 0 => {
                distance / i128::from(step.abs())
            }
            _ => return self.unsupported("a loop that does not count toward its bound"),
        };
        if extent > limit::LOOP_EXTENT.into() {
            return self.fail(
                Kind::Limit,
                format!(
                    "a loop runs more than the limit of {} times",
                    limit::LOOP_EXTENT
                ),
            );
        }
        let extent = extent.max(0) as i64;
        let last = start.saturating_add(extent.saturating_mul(step));
        self.integer(Affine::constant(last), ty)?;
        for reached in [start, last, end] {
            self.integer(
                Affine::constant(reached),
                Type::Integer {
                    bits: 32,
                    unsigned: unsigned || is_unsigned(ty),
                },
            )?;
        }

        let index = self.program.extents.len() as u32;
        self.program.extents.push(extent.max(1) as usize);
        let counter = self.integer(
            Affine::constant(start).plus(&Affine::var(Var::Index(index)), step),
            ty,
        )?;
        self.set_integer(name, Some(counter), self.loops.len());
        self.loops.push(OpenLoop {
            index,
            position,
            began,
        });
        // The loop's own test and step read its counter.
        self.note_use(name);
        let outer = std::mem::take(&mut self.body);
        if extent == 0 {
            self.unreachable(Self::statement)?
        } else {
            self.statement()?
        }
        let body = std::mem::replace(&mut self.body, outer);
        self.loops.pop();
        self.set_integer(name, None, depth);
        if let Some(Binding::Integer {
            last_read: read, ..
        }) = self.local(name)
        {
            *read = last_read;
        }
        let stride = |place: PlaceId| {
            (
                place,
                self.program.places[place as usize]
                    .offset
                    .coefficient(Var::Index(index)),
            )
        };
        let moves = accesses(&body)
            .into_iter()
            .map(|access| stride(access.0))
            .filter(|moved| moved.1 != 0);
        let moves = moves.collect::<BTreeSet<_>>().into_iter().collect();
        self.body.push(Statement::Loop(Box::new(Loop {
            index,
            body,
            moves,
            position,
            line,
        })));
        Ok(())
    }

    /// Reads a loop's last clause, and returns how much it adds to the counter.
    fn step(&mut self, name: &'a str) -> Result<i64> {
        // The counter stands as a symbol, so that a step which depends on it shows.
        let symbol = Var::Index(self.program.extents.len() as u32);
        self.program.extents.push(1);
        self.frame.scopes.push(Default::default());
        let value = Some(Value::Integer {
            value: Affine::var(symbol),
            unsigned: false,
            long: false,
        });
        self.bind(
            name,
            Binding::Integer {
                ty: INT,
                value,
                depth: self.loops.len(),
                last_read: 0,
            },
        );
        if self.peek_at(matches!(self.peek(), "++" | "--").into()) != name {
            return self.unsupported("a loop must step its own counter");
        }
        self.assignment()?;
        self.expect(")")?;
        match self
            .frame
            .scopes
            .pop()
            .and_then(|mut scope| scope.remove(name))
        {
            Some(Binding::Integer {
                value: Some(Value::Integer { value, .. }),
                ..
            }) if value.coefficient(symbol) == 1 => self.constant(&value.without(symbol)),
            _ => self.unsupported("a loop must step by a constant"),
        }
    }

    /// Follows a loop one iteration at a time.
    fn unrolled_loop(&mut self) -> Result<()> {
        if self.starts_type()? {
            self.declaration(false)?;
        } else {
            self.assignments(";")?;
        }
        if self.peek() == ";" {
            return self.unsupported("a loop with no condition");
        }
        let (condition, read_before, unrolled_before) =
            (self.frame.at, self.tokens_read, self.tokens_unrolled);
        loop {
            self.frame.at = condition;
            self.tokens_unrolled = unrolled_before + self.tokens_read - read_before;
            if self.tokens_unrolled > limit::UNROLLED_TOKENS {
                let cause = format!(
                    "a loop never ends, or unrolls past the limit of {} tokens",
                    limit::UNROLLED_TOKENS
                );
                return self.fail(Kind::Limit, cause);
            }
            let holds = self.constant_expression()? != 0;
            self.expect(";")?;
            let (step, mut depth) = (self.frame.at, 1);
            while depth > 0 && !self.peek().is_empty() {
                depth += ["(", ")"]
                    .iter()
                    .position(|&text| text == self.peek())
                    .map_or(0, |side| 1 - 2 * side as i32);
                self.next();
            }
            if !holds {
                // The body is read once more only to find its end.
                let scopes = self.frame.scopes.clone();
                self.unreachable(Self::statement)?;
                self.frame.scopes = scopes;
                return Ok(());
            }
            self.statement()?;
            self.frame.at = step;
            self.assignments(")")?;
        }
    }

    /// Any number of assignments with commas between them, and then `end`.
    fn assignments(&mut self, end: &str) -> Result<()> {
        let mut continues = self.peek() != end;
        while continues {
            self.assignment()?;
            continues = self.eat(",");
        }
        self.expect(end)
    }

    /// The parameter that is the whole of a loop's bound, if it is an integer passed by value.
    fn element_count(&mut self) -> Option<(usize, Type)> {
        let is_whole_bound = self.peek_at(1) == ";";
        match self.local(self.peek())? {
            Binding::Cell(cell)
                if is_whole_bound && matches!(cell.element, Type::Integer { .. }) =>
            {
                match cell.base {
                    Base::Parameter(parameter) => Some((parameter, cell.element)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Reads the body for one arbitrary element. Nothing may pass from one element to the next but the output.
    fn element_loop(
        &mut self,
        name: &'a str,
        ty: Type,
        count: usize,
        count_type: Type,
    ) -> Result<()> {
        self.frame.at += 2;
        let is_outermost =
            self.loops.is_empty() && self.program.element_loop.is_none() && !self.dead;
        if self.step(name)? != 1 || !is_outermost || self.program.output.is_some() {
            return self.unsupported(
                "a loop with a run-time bound that is not the outermost loop over elements",
            );
        }
        let reads_before = std::mem::take(&mut self.reads);
        let wraps = is_unsigned(ty) && !is_unsigned(count_type) && bits(ty) >= bits(count_type);
        let bits = bits(ty).min(bits(count_type));
        self.program.element_loop = Some(ElementLoop {
            count,
            reads_before,
            wraps,
            bits,
        });
        let read_before: Vec<usize> = self.arguments_read(&self.body);
        let counter = self.integer(Affine::var(Var::Element), ty)?;
        self.set_integer(name, Some(counter), ELEMENT_DEPTH);
        let (first, older_arrays) = (self.body.len(), self.program.arrays.len());
        let integers_before = self.integer_values();
        self.in_element_loop = true;
        self.statement()?;
        self.in_element_loop = false;
        if read_before
            .iter()
            .any(|&array| self.program.arrays[array].written)
        {
            return self.fail(
                Kind::Hazard,
                "the output is read before the loop over elements, which then changes it",
            );
        }
        let mut integers = integers_before.into_iter().zip(self.integer_values());
        if integers.any(|((old, read_before), (new, read))| {
            old.is_some() && old != new && read != read_before
        }) {
            return self.unsupported("an integer changes from one element to the next");
        }
        let written = accesses(&self.body[first..])
            .into_iter()
            .filter(|access| access.1);
        let written = written.map(|(id, _)| self.program.places[id as usize].array);
        for array in written
            .filter(|&array| array < older_arrays)
            .collect::<BTreeSet<_>>()
        {
            if self.program.arrays[array].argument.is_none() {
                self.program.arrays[array].initial = None;
                self.body.insert(first, Statement::Declare(array));
            }
        }
        Ok(())
    }

    /// The arrays of the arguments that `body` may read.
    fn arguments_read(&self, body: &[Statement]) -> Vec<usize> {
        let read = |statement: &Statement| match statement {
            Statement::Loop(inner) => self.arguments_read(&inner.body),
            Statement::Guarded(guarded) => match &guarded.action {
                Action::Read { source, .. } => vec![source.array],
                Action::Divide(_) => Vec::new(),
            },
            _ => Vec::new(),
        };
        let always = accesses(body)
            .into_iter()
            .map(|(place, _)| self.program.places[place as usize].array);
        always
            .chain(body.iter().flat_map(read))
            .filter(|&array| self.program.arrays[array].argument.is_some())
            .collect()
    }

    /// The value of each integer variable, and when it was last read.
    fn integer_values(&self) -> Vec<(Option<Value>, usize)> {
        let bindings = self.frame.scopes.iter().flat_map(|scope| scope.values());
        let value = |binding: &Binding| match binding {
            Binding::Integer {
                value, last_read, ..
            } => (value.clone(), *last_read),
            _ => (None, 0),
        };
        bindings.map(value).collect()
    }
}

/// The comparison that says the same with its sides swapped.
fn mirrored(comparison: &str) -> Option<&'static str> {
    let pairs = [
        ("<", ">"),
        (">", "<"),
        ("<=", ">="),
        (">=", "<="),
        ("!=", "!="),
    ];
    pairs
        .into_iter()
        .find(|pair| pair.0 == comparison)
        .map(|pair| pair.1)
}

fn bits(ty: Type) -> u8 {
    if let Type::Integer { bits, .. } = ty {
        bits
    } else {
        0
    }
}

fn is_unsigned(ty: Type) -> bool {
    matches!(
        ty,
        Type::Integer {
            bits: 32..,
            unsigned: true
        }
    )
}
