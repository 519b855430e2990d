//! Counted loops, whose bodies are read once.

use super::jump::{Enclosing, Jump};
use super::value::{Binding, INT, Type, Value};
use super::{OpenLoop, Parser, Result};
use crate::c::affine::{Affine, Var};
use crate::c::lex::Class;
use crate::c::program::{Loop, PlaceId, Statement, accesses};
use crate::c::{Kind, limit};
use std::collections::BTreeSet;
use std::ops::Range;

/// The depth that marks the counter of the loop over elements.
pub const ELEMENT_DEPTH: usize = usize::MAX;

/// A counted loop, as far as its condition.
struct Header<'a> {
    name: &'a str,
    ty: Type,
    start: i64,
    position: u32,
    line: u32,
    began: usize,
    /// In a `while` loop, the tokens of the last statement, which is the step.
    closing_step: Option<Range<usize>>,
}

impl<'a> Parser<'a> {
    /// Passes over a loop that asks to be unrolled. A fresh start for each such loop would take quadratic time.
    pub(super) fn loop_or_skip(&mut self) -> Result<()> {
        let (position, start) = (self.token().start, self.frame.at);
        let (scopes, loops, nesting) = (self.frame.scopes.len(), self.loops.len(), self.nesting);
        let enclosing = self.frame.enclosing.len();
        let outcome = self.scoped(|parser| match parser.peek() {
            "for" => parser.for_loop(),
            "while" => parser.while_loop(),
            _ => parser.do_loop(),
        });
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
        self.frame.enclosing.truncate(enclosing);
        (self.jump, self.is_addressing) = (None, false);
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

    /// The words up to the next unmatched `)`, with an empty one for each token inside other brackets.
    fn header_words(&self) -> Vec<&'a str> {
        let mut depth = 0;
        let outermost = |word: &'a str| {
            depth += i32::from(matches!(word, "(" | "[")) - i32::from(matches!(word, ")" | "]"));
            (depth >= 0 && !word.is_empty()).then_some(if depth == 0 { word } else { "" })
        };
        (0..)
            .map(|ahead| self.peek_at(ahead))
            .map_while(outermost)
            .collect()
    }

    /// How many of the next `count` tokens are `++` or `--`. A header that is read once may hold only its step.
    fn increments(&self, count: usize) -> usize {
        (0..count)
            .filter(|&ahead| is_increment(self.peek_at(ahead)))
            .count()
    }

    /// Whether the header here is `i = …; i < …; …`, with no list.
    fn is_counted(&self) -> bool {
        let header = self.header_words();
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
        // A cast in the step could wrap the counter around.
        let may_cast = step.contains(&"=") && step.contains(&"");
        let is_stepped = !may_cast && step.iter().take(2).any(|word| word == counter);
        let own_increments = step
            .iter()
            .take(2)
            .filter(|word| is_increment(word))
            .count();
        let is_plain = self.increments(header.len()) == own_increments && !header.contains(&",");
        is_bounded(condition, counter) && is_stepped && is_plain
    }

    /// The counter and the last statement of the `while` loop here, if that steps it by a number.
    fn closing_step(&self) -> Option<(&'a str, Range<usize>)> {
        let condition = self.header_words();
        let open = Some(condition.len() + 1).filter(|&open| self.peek_at(open) == "{")?;
        let close = self.closing(open)?;
        let first =
            1 + (open..close - 1).rfind(|&at| matches!(self.peek_at(at), ";" | "{" | "}"))?;
        let is_number = |at: usize| self.frame.tokens[self.frame.at + at].class == Class::Number;
        let words = (first..close).map(|at| if is_number(at) { "1" } else { self.peek_at(at) });
        let name = match words.collect::<Vec<_>>()[..] {
            [name, "++" | "--", ";"] | ["++" | "--", name, ";"] => name,
            [name, "+=" | "-=", "1", ";"] => name,
            [name, "=", same, "+" | "-", "1", ";"] if name == same => name,
            _ => return None,
        };
        let is_counted = is_bounded(&condition, name) && self.increments(condition.len()) == 0;
        is_counted.then_some((name, self.frame.at + first..self.frame.at + close))
    }

    fn while_loop(&mut self) -> Result<()> {
        let (position, line, began) = (self.token().start, self.line(), self.tokens_read);
        self.next();
        self.expect("(")?;
        let is_unrolled = self.dead || self.unrolled.contains(&position);
        let Some((name, step)) = self.closing_step().filter(|_| !is_unrolled) else {
            return self.unrolled_while();
        };
        let Some(Binding::Integer {
            ty: ty @ Type::Integer { .. },
            value: Some(Value::Integer { value, .. }),
            depth: depth @ ..ELEMENT_DEPTH,
            ..
        }) = self.local(name).cloned()
        else {
            return self.unrolled_while();
        };
        // Each iteration of an outer loop would start this one where the last left it.
        if depth < self.loops.len() {
            return self.unroll(depth);
        }
        let start = self.constant(&value)?;
        self.set_integer(name, None, depth);
        let header = Header {
            name,
            ty,
            start,
            position,
            line,
            began,
            closing_step: Some(step),
        };
        let last = self.counted_loop(header)?;
        self.set_integer(name, Some(last), depth);
        self.note_use(name);
        Ok(())
    }

    fn for_loop(&mut self) -> Result<()> {
        let (position, line, began) = (self.token().start, self.line(), self.tokens_read);
        self.next();
        self.expect("(")?;
        if self.unrolled.contains(&position) || !self.is_counted() {
            return self.unrolled_for();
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
        if let Some(first) = self.element_count() {
            return self.element_range(name, ty, first);
        }
        let start = self.constant_expression()?;
        self.expect(";")?;
        if start == 0 && self.peek() == name && self.peek_at(1) == "<" {
            self.frame.at += 2;
            if let Some((count, count_type)) = self.element_count() {
                return self.element_loop(name, ty, count, count_type);
            }
            self.frame.at -= 2;
        }
        self.counted_loop(Header {
            name,
            ty,
            start,
            position,
            line,
            began,
            closing_step: None,
        })?;
        self.set_integer(name, None, depth);
        if let Some(Binding::Integer {
            last_read: read, ..
        }) = self.local(name)
        {
            *read = last_read;
        }
        Ok(())
    }

    /// Reads a loop from its condition on, and returns the counter's value after it.
    fn counted_loop(&mut self, header: Header<'a>) -> Result<Value> {
        let Header {
            name, ty, start, ..
        } = header;
        let leads = self.peek() == name && mirrored(self.peek_at(1)).is_some();
        let mut comparison = if leads {
            (self.next(), self.next()).1
        } else {
            ""
        };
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
        let step = if let Some(tokens) = &header.closing_step {
            self.expect(")")?;
            let body = std::mem::replace(&mut self.frame.at, tokens.start);
            let step = self.step(name, ";")?;
            self.frame.at = body;
            step
        } else {
            self.expect(";")?;
            self.step(name, ")")?
        };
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
        let after = self.integer(Affine::constant(last), ty)?;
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
        let open = OpenLoop {
            index,
            position: header.position,
            began: header.began,
        };
        // The loop's own test and step read its counter.
        self.note_use(name);
        let depth = self.loops.len();
        let body = |parser: &mut Self| match header.closing_step {
            Some(step) => parser.body_before_step(name, depth, step),
            None => parser.loop_body(Enclosing::For(depth)),
        };
        self.repeat(open, header.line, |parser| match extent {
            0 => parser.unreachable(body),
            _ => body(parser),
        })?;
        Ok(after)
    }

    /// Reads the body of a loop. After it, `jump` is what leaves the loop.
    pub(super) fn loop_body(&mut self, enclosing: Enclosing) -> Result<()> {
        self.frame.enclosing.push(enclosing);
        if self.peek() == "{" {
            self.require_room()?;
            self.block(Some(Jump::Continue))?;
        } else {
            self.statement()?;
        }
        self.frame.enclosing.pop();
        self.jump.take_if(|jump| *jump == Jump::Continue);
        Ok(())
    }

    /// Reads the body of a counted `while` loop, and passes over its step. Any jump unrolls the loop.
    fn body_before_step(&mut self, name: &str, depth: usize, step: Range<usize>) -> Result<()> {
        self.frame.enclosing.push(Enclosing::While(depth));
        self.scoped(|parser| {
            parser.expect("{")?;
            while parser.frame.at < step.start {
                parser.statement()?;
            }
            let is_hidden = parser
                .frame
                .scopes
                .last()
                .is_some_and(|own| own.contains_key(name));
            if is_hidden || parser.frame.at != step.start {
                return parser.unroll(depth);
            }
            parser.frame.at = step.end;
            parser.expect("}")
        })?;
        self.frame.enclosing.pop();
        Ok(())
    }

    /// Adds a loop whose body is what `read` adds.
    pub(super) fn repeat(
        &mut self,
        open: OpenLoop,
        line: u32,
        read: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let OpenLoop {
            index, position, ..
        } = open;
        self.loops.push(open);
        let outer = std::mem::take(&mut self.body);
        let outcome = read(self);
        let body = std::mem::replace(&mut self.body, outer);
        outcome?;
        self.loops.pop();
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

    /// Reads a loop's step and then `end`, and returns how much it adds to the counter.
    pub(super) fn step(&mut self, name: &'a str, end: &str) -> Result<i64> {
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
        self.expect(end)?;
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
}

fn is_increment(word: &str) -> bool {
    matches!(word, "++" | "--")
}

/// Whether `condition` is one comparison, with `counter` alone on either side.
fn is_bounded(condition: &[&str], counter: &str) -> bool {
    let is_logical =
        |word: &str| mirrored(word).is_some() || matches!(word, "==" | "&&" | "||" | "?" | ",");
    let compares = |name: &str, comparison: &str| name == counter && mirrored(comparison).is_some();
    let has_counter = matches!(condition, [name, comparison, ..] if compares(name, comparison))
        || matches!(condition, [.., comparison, name] if compares(name, comparison));
    has_counter && condition.iter().filter(|word| is_logical(word)).count() == 1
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

pub fn is_unsigned(ty: Type) -> bool {
    matches!(
        ty,
        Type::Integer {
            bits: 32..,
            unsigned: true
        }
    )
}
