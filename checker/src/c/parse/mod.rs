//! Tokens to a [`Program`].
//!
//! Integers are followed symbolically, so every subscript is affine. A loop whose counter is used
//! in any other way is unrolled, and calls to the file's own helpers are inlined.

mod assignment;
mod branch;
mod bytes;
mod complex;
mod declaration;
mod elements;
mod exactness;
mod expression;
mod function;
mod integer;
mod jump;
mod lanewise;
mod loops;
mod memory;
mod outputs;
mod single;
mod statement;
mod unrolled;
mod value;

use super::affine::{Affine, Runtime, Var};
use super::file::{File, too_deep};
use super::lex::{Class, Token};
use super::prelude::{Cpu, Prelude};
use super::program::{Bound, Guard, PlaceId, Program, Statement};
use super::run::Span;
use super::{Kind, Problem, kernels, limit};
use branch::Arm;
use exactness::Relaxed;
use jump::{Enclosing, Jump};
use outputs::Spans;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::collections::BTreeSet;
use value::{Binding, Value};

/// A failure that took longer than this to find refuses the file, so that many cannot add up.
const EXCUSED_TOKENS: usize = 1 << 16;

type Result<T> = std::result::Result<T, Problem>;

/// What must be read the long way, by position in the source: loops to unroll, complex operations to read as calls,
/// and early returns to follow.
pub type Unrolled = FxHashSet<u32>;

/// Whether the reader gives `name` the meaning that it has in the C library, other than as a real function.
pub(super) fn is_library_name(name: &str) -> bool {
    matches!(name, "I" | "_Complex_I" | "NAN" | "memset" | "memcpy")
        || complex::function_named(name).is_some()
}

/// Reads the kernel at `item` as it runs on `cpu`.
pub fn parse(file: &File, item: usize, cpu: Cpu, unrolled: &mut Unrolled) -> Result<Program> {
    let (mut tokens_read, mut tokens_unrolled) = (0, 0);
    loop {
        let mut parser = Parser {
            tokens_read,
            tokens_unrolled,
            ..Parser::new(file, item, cpu, unrolled)
        };
        let outcome = parser.kernel();
        (tokens_read, tokens_unrolled) = (parser.tokens_read, parser.tokens_unrolled);
        if outcome.is_err() && parser.unroll_requests.is_empty() {
            parser.close_checks();
        }
        if outcome.is_ok() && parser.unroll_requests.is_empty() {
            let exact = exactness::needed(&parser.program, &parser.body, &parser.relaxed);
            parser.unroll_requests.extend(exact);
        }
        if parser.unroll_requests.is_empty() {
            let program = outcome.and_then(|()| parser.finish());
            // A function with a value may be a driver or a test, which is no reason to refuse the file's kernels.
            let is_excused = !kernels::is_void(file, item) && tokens_read < EXCUSED_TOKENS;
            return program.map_err(|problem| match problem.is_fatal() && is_excused {
                true => Problem::new(Kind::Unsupported, problem.line, problem.cause),
                false => problem,
            });
        }
        unrolled.extend(parser.unroll_requests);
    }
}

struct OpenLoop {
    index: u32,
    position: u32,
    /// The value of `tokens_read` when the loop began.
    began: usize,
}

/// The item being read, and the names it has declared.
struct Frame<'a> {
    item: usize,
    tokens: Vec<Token>,
    at: usize,
    scopes: Vec<FxHashMap<&'a str, Binding>>,
    /// Whether it is a helper whose attribute lets the compiler fuse.
    may_fuse: bool,
    enclosing: Vec<Enclosing>,
    /// The processor that such a helper is compiled for.
    helper_for: Option<Cpu>,
}

impl Frame<'_> {
    fn new(item: usize, tokens: Vec<Token>) -> Self {
        Frame {
            item,
            tokens,
            at: 0,
            scopes: vec![FxHashMap::default()],
            may_fuse: false,
            enclosing: Vec::new(),
            helper_for: None,
        }
    }
}

struct Parser<'a> {
    file: &'a File,
    kernel: usize,
    /// The items being read, from the kernel inward.
    open_items: Vec<usize>,
    cpu: Cpu,
    unrolled: Unrolled,
    /// Once there is one, the program is void, and reading goes on only to find more.
    unroll_requests: Unrolled,
    frame: Frame<'a>,
    globals: FxHashMap<&'a str, Binding>,
    program: Program,
    /// The statements of the innermost open loop.
    body: Vec<Statement>,
    loops: Vec<OpenLoop>,
    /// By their bits as written, and as their type stores them.
    literals: FxHashMap<(u64, u64), PlaceId>,
    /// The conditions under which C evaluates the operand being read, and the bounds that its next load must keep.
    guards: Vec<Guard>,
    guarded_bounds: Vec<Bound>,
    /// How many loops were open before the first of the guards.
    unguarded_loops: usize,
    /// The open arms of each `if` on data.
    arms: Vec<Arm>,
    /// Where a merge reads what a variable held before an `if`, and the arrays that the source itself reads.
    kept_values: Vec<PlaceId>,
    arrays_read: FxHashSet<usize>,
    /// The jump that the last statement has made.
    jump: Option<Jump>,
    /// What is surely written of the outputs, and each write under a condition with its array and line.
    writes: Spans,
    conditional_writes: Vec<(usize, Span, u32)>,
    /// Whether an output has been given anything but a literal.
    has_added: bool,
    /// How many of the kernel's tokens stand up to the end of its last check.
    checks_end: usize,
    /// The positions of the checks in the outermost statement being read.
    open_checks: FxHashSet<u32>,
    /// In a helper that is called inside an expression: the first array that it may write.
    first_writable: Option<usize>,
    /// Whether the operand being read stands for its place, and not for its value.
    is_addressing: bool,
    relaxed: Vec<Relaxed>,
    /// It becomes `ElementLoop::narrow_stride`.
    narrow_stride: Cell<i64>,
    /// The bits of each run-time integer that is an argument, and the integers that stand in a subscript.
    runtime_bits: Vec<u8>,
    subscripting: BTreeSet<u32>,
    /// The parameters and offsets that are read before any loop over elements.
    reads: BTreeSet<(usize, Affine)>,
    /// The bytes of the local arrays that are in scope.
    stack_bytes: u64,
    /// The arrays that stand for arguments.
    arguments: Vec<usize>,
    in_element_loop: bool,
    /// Whether the code being read never runs.
    dead: bool,
    /// Whether real constants are being folded as the compiler would, for a table.
    folding: bool,
    nesting: usize,
    entries: i64,
    tokens_read: usize,
    /// How many of those were read in loops that are followed an iteration at a time.
    tokens_unrolled: usize,
}

impl<'a> Parser<'a> {
    fn new(file: &'a File, item: usize, cpu: Cpu, unrolled: &Unrolled) -> Self {
        Parser {
            file,
            kernel: item,
            open_items: Vec::new(),
            cpu,
            unrolled: unrolled.clone(),
            unroll_requests: Unrolled::default(),
            frame: Frame::new(item, Vec::new()),
            globals: FxHashMap::default(),
            program: Program {
                line: file.line(item),
                ..Program::default()
            },
            body: Vec::new(),
            loops: Vec::new(),
            literals: FxHashMap::default(),
            guards: Vec::new(),
            guarded_bounds: Vec::new(),
            unguarded_loops: 0,
            arms: Vec::new(),
            kept_values: Vec::new(),
            arrays_read: FxHashSet::default(),
            jump: None,
            writes: Spans::new(),
            conditional_writes: Vec::new(),
            has_added: false,
            checks_end: 0,
            open_checks: FxHashSet::default(),
            first_writable: None,
            is_addressing: false,
            relaxed: Vec::new(),
            narrow_stride: Cell::new(1),
            runtime_bits: Vec::new(),
            subscripting: BTreeSet::new(),
            reads: BTreeSet::new(),
            stack_bytes: 0,
            arguments: Vec::new(),
            in_element_loop: false,
            dead: false,
            folding: false,
            nesting: 0,
            entries: 0,
            tokens_read: 0,
            tokens_unrolled: 0,
        }
    }

    fn finish(mut self) -> Result<Program> {
        self.forget_unread_values()?;
        self.require_sure_writes()?;
        let mut program = Program {
            body: self.body,
            ..self.program
        };
        if let Some(elements) = &mut program.element_loop {
            elements.narrow_stride = self.narrow_stride.get();
        }
        if program.steps() > limit::STEPS {
            let cause = format!(
                "one call takes more than the limit of {} steps",
                limit::STEPS
            );
            // A kernel that could still be real is no reason to refuse the rest of its file.
            let is_plausible = program.steps() < limit::STEPS << 6;
            let kind = if is_plausible {
                Kind::Unsupported
            } else {
                Kind::Limit
            };
            return Err(Problem::new(kind, program.line, cause));
        }
        for id in 0..program.runtimes.len() {
            let Runtime::Selector(selector) = program.runtimes[id] else {
                continue;
            };
            program.runtime_spans[id] = (0, 0);
            if self.subscripting.contains(&(id as u32)) {
                program.subscripting.insert(selector);
                program.runtime_spans[id] = selector_span(&program, Var::Runtime(id as u32));
            }
        }
        outputs::join(&mut program)?;
        program.contract.assigned = outputs::assigned(&program).unwrap_or_default();
        Ok(program)
    }

    fn peek_at(&self, ahead: usize) -> &'a str {
        self.frame
            .tokens
            .get(self.frame.at + ahead)
            .map_or("", |&token| self.file.source.text(token))
    }

    fn peek(&self) -> &'a str {
        self.peek_at(0)
    }

    fn token(&self) -> Token {
        self.frame.tokens[self.frame.at.min(self.frame.tokens.len() - 1)]
    }

    fn line(&self) -> u32 {
        self.token().line
    }

    fn next(&mut self) -> &'a str {
        let text = self.peek();
        self.frame.at += 1;
        self.tokens_read += 1;
        text
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.peek() == text;
        if found {
            self.next();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            Ok(())
        } else {
            self.unexpected(&format!("`{text}`"))
        }
    }

    fn word(&mut self) -> Result<&'a str> {
        if self.token().class == Class::Word {
            Ok(self.next())
        } else {
            self.unexpected("a name")
        }
    }

    /// Tells C that cortado does not read from text that no compiler would.
    fn unexpected<T>(&mut self, wanted: &str) -> Result<T> {
        let found = self.peek();
        let never_c = match self.token().class {
            Class::Word => self.starts_type()? || self.lookup(found)?.is_some() || found == "for",
            Class::Number => true,
            _ => matches!(found, "" | ";" | ")" | "]" | "}" | "/" | "%"),
        };
        if never_c {
            self.fail(Kind::Syntax, format!("expected {wanted}, found `{found}`"))
        } else {
            self.unsupported(format!("`{found}` here is outside the C subset"))
        }
    }

    fn fail<T>(&self, kind: Kind, cause: impl Into<String>) -> Result<T> {
        Err(Problem::new(kind, self.line(), cause))
    }

    fn unsupported<T>(&self, cause: impl Into<String>) -> Result<T> {
        self.fail(Kind::Unsupported, cause)
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting += 1;
        if self.nesting > limit::NESTING {
            return Err(too_deep(self.line()));
        }
        let outcome = read(self);
        self.nesting -= 1;
        outcome
    }

    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let stack_bytes = self.stack_bytes;
        self.frame.scopes.push(FxHashMap::default());
        let outcome = self.nested(read)?;
        self.frame.scopes.pop();
        self.stack_bytes = stack_bytes;
        Ok(outcome)
    }

    /// Reads an operand that C evaluates only if the truth of `condition` is `holds`.
    fn under<T>(
        &mut self,
        condition: Value,
        holds: bool,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let guard = Guard {
            condition: self.operand(condition)?,
            holds,
        };
        let outer_bounds = std::mem::take(&mut self.guarded_bounds);
        if self.guards.is_empty() {
            self.unguarded_loops = self.loops.len();
        }
        self.guards.push(guard);
        let outcome = self.nested(read);
        self.guards.pop();
        self.guarded_bounds = outer_bounds;
        outcome
    }

    /// Reads code that never runs, and drops it.
    fn unreachable<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (was_dead, length) = (std::mem::replace(&mut self.dead, true), self.body.len());
        let outcome = read(self);
        self.body.truncate(length);
        self.dead = was_dead;
        outcome
    }

    /// Reads another item of the file, with only the names at file scope in sight.
    fn within<T>(&mut self, item: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (expanded, contract) = (self.file.expanded(item)?, &mut self.program.contract);
        contract.promise = contract.promise.or(expanded.promise);
        let frame = Frame::new(item, expanded.tokens);
        let outer = std::mem::replace(&mut self.frame, frame);
        self.program.uses.insert(item);
        self.open_items.push(item);
        let outcome = self.nested(read);
        self.open_items.pop();
        self.frame = outer;
        outcome
    }

    /// Fails, asking for a fresh start with the `depth`-th open loop unrolled.
    fn unroll<T>(&mut self, depth: usize) -> Result<T> {
        self.unroll_requests.insert(self.loops[depth].position);
        self.unsupported("a loop that cannot be unrolled")
    }

    fn constant(&mut self, integer: &Affine) -> Result<i64> {
        match self
            .loops
            .iter()
            .position(|open| integer.coefficient(Var::Index(open.index)) != 0)
        {
            Some(depth) => self.unroll(depth),
            None if integer.terms().is_empty() => Ok(integer.constant),
            None => {
                self.unsupported("a run-time integer is used other than in an affine subscript, a comparison or as a real")
            }
        }
    }

    fn constant_expression(&mut self) -> Result<i64> {
        match self.expression()? {
            Value::Integer { value, .. } => self.constant(&value),
            _ => self.unsupported("a size or a loop's count depends on data"),
        }
    }

    /// A name of the C library means what it usually does only if the file has left it alone.
    fn require_library(&self, name: &str) -> Result<()> {
        match self.file.redefinition(name) {
            Some(line) => self.fail(
                Kind::Hazard,
                format!("line {line} may give `{name}` another meaning"),
            ),
            None => Ok(()),
        }
    }

    fn require_prelude(&self, name: &str, first_in: Prelude) -> Result<()> {
        if self.file.prelude_before(self.frame.item) >= Some(first_in) {
            return Ok(());
        }
        self.fail(
            Kind::Hazard,
            format!("`{name}` is used without cortado's exact prelude before it"),
        )
    }
}

/// The values of a selector that keep its subscripts in range. It ends at the limit if nothing bounds it.
fn selector_span(program: &Program, selector: Var) -> (i64, i64) {
    let mentions = |affine: &Affine| affine.coefficient(selector) != 0;
    let (mut least, mut greatest) = (i64::MIN, i64::MAX);
    for bound in program
        .bounds
        .iter()
        .filter(|b| mentions(&b.subscript) && b.subscript.runtimes().count() == 1)
    {
        let by = bound.subscript.coefficient(selector);
        let (low, high) = program.span(&bound.subscript.without(selector));
        let (below, above) = (
            low.div_euclid(by.abs()),
            (bound.extent - 1 - high).div_euclid(by.abs()),
        );
        let (first, last) = if by > 0 {
            (-below, above)
        } else {
            (-above, below)
        };
        (least, greatest) = (least.max(first), greatest.min(last));
    }
    if least < 0 || greatest >= limit::RUNTIME_INDEX {
        (0, limit::RUNTIME_INDEX)
    } else {
        (least, greatest)
    }
}
