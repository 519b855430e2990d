//! C statements for the nodes of one task at one position in its loops.

use super::items::{CHUNK, Items, entry, literal};
use super::layout::Layout;
use super::lower::Local;
use super::schedule::{Schedule, is_scaled_read};
use crate::ir::{Affine, Array, Function, Graph, Index, Node, Op, Role, Scalar, Var};
use crate::settings::machine::Machine;
use checker::c::function::Stem;
use checker::c::prelude::{ROUNDED, vector_name};
use checker::c::program::Program;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::fmt::Write;

const LONGEST_INLINE: usize = 100;

/// The value of each index, in the counters of the loops that are open.
pub type Position = Vec<(Index, Affine)>;

#[derive(Clone)]
pub struct Value {
    pub text: String,
    pub is_vector: bool,
}

/// The function being written.
#[derive(Default)]
pub struct Frame {
    pub text: String,
    names: usize,
    /// What has been computed in each open block.
    scopes: Vec<FxHashMap<(Node, Vec<Affine>), Value>>,
    /// For an outlined task: the declaration of each parameter, and its argument.
    imports: Option<Vec<(String, String)>>,
}

pub struct Writer<'a> {
    pub graph: &'a Graph,
    pub program: &'a Program,
    pub schedule: &'a Schedule,
    pub layout: &'a Layout,
    pub items: &'a mut Items,
    pub machine: &'a Machine,
    /// The lanes of this variant's full vectors: 1 for scalar code.
    pub width: usize,
    pub tasks_in_all_parts: usize,
    /// The task being written, with the index that its vectors run along and their lanes.
    pub task: usize,
    pub vector: Option<(Index, usize)>,
    pub frame: Frame,
    pub scalars: FxHashMap<Node, Value>,
    pub parameters: &'a mut BTreeSet<usize>,
    pub runtimes: BTreeSet<u32>,
}

pub fn subscript(at: &Affine) -> String {
    let term = |&(var, by): &(Var, i64)| {
        let name = match var {
            CHUNK => "chunk_".into(),
            Var::Index(counter) => format!("i_{counter}"),
            Var::Runtime(id) => format!("r_{id}"),
            Var::Element => "element_".into(),
        };
        if by == 1 {
            name
        } else {
            format!("{by} * {name}")
        }
    };
    let constant = (at.constant != 0 || at.terms().is_empty()).then(|| at.constant.to_string());
    at.terms()
        .iter()
        .map(term)
        .chain(constant)
        .collect::<Vec<_>>()
        .join(" + ")
}

pub fn located(at: &Affine, position: &Position) -> Affine {
    at.substitute(|var| {
        position
            .iter()
            .find(|entry| Var::Index(entry.0) == var)
            .map(|entry| entry.1.clone())
    })
}

pub fn with(position: &Position, index: Index, value: Affine) -> Position {
    [position, &[(index, value)][..]].concat()
}

/// A whole literal is written as one, so that the checker can see that it is no zero divisor.
fn as_integer(text: &str) -> String {
    let digits = text.trim_end_matches('f').strip_suffix(".0");
    match digits.and_then(|digits| digits.parse::<u16>().ok()) {
        Some(whole) => whole.to_string(),
        None => format!("(int){text}"),
    }
}

fn applied(function: Function, x: &[String]) -> String {
    match (function.stem_name(), x) {
        _ if function.is_call() => format!("{function}({})", x.join(", ")),
        (_, [a]) if function == Function::TO_SINGLE => format!("(float){a}"),
        (_, [condition, a, b]) => format!("{condition} ? {a} : {b}"),
        (operator, [a, b]) if function.is_integer_arithmetic() => {
            format!("{} {} {}", as_integer(a), &operator[3..], as_integer(b))
        }
        (operator, [a, b]) => format!("{a} {operator} {b}"),
        (operator, _) => format!("{operator}{}", x[0]),
    }
}

impl Writer<'_> {
    pub fn line(&mut self, text: impl AsRef<str>) {
        let _ = writeln!(
            self.frame.text,
            "{:1$}{2}",
            "",
            2 + 2 * self.frame.scopes.len(),
            text.as_ref()
        );
    }

    pub fn block(&mut self, header: &str, body: impl FnOnce(&mut Self)) {
        self.line(format!("{header}{{"));
        self.frame.scopes.push(FxHashMap::default());
        body(self);
        self.frame.scopes.pop();
        self.line("}");
    }

    pub fn fresh(&mut self) -> usize {
        self.frame.names += 1;
        self.frame.names
    }

    /// A loop of `count` steps, which is a number or a variable. `body` gets the counter.
    pub fn repeat(&mut self, count: &str, body: impl FnOnce(&mut Self, Affine)) {
        if count == "1" {
            return self.block("", |writer| body(writer, Affine::default()));
        }
        let id = self.fresh();
        self.block(
            &format!("for (int i_{id} = 0; i_{id} < {count}; ++i_{id}) "),
            |writer| body(writer, Affine::var(Var::Index(id as u32))),
        );
    }

    /// Covers `range` with pieces of `size` and one shorter. `body` gets each piece's start and length.
    pub fn pieces(
        &mut self,
        range: std::ops::Range<usize>,
        size: usize,
        mut body: impl FnMut(&mut Self, Affine, usize),
    ) {
        let (full, rest) = (range.len() / size, range.len() % size);
        if full > 0 {
            self.repeat(&full.to_string(), |writer, counter| {
                body(
                    writer,
                    counter.scaled(size as i64).shifted(range.start as i64),
                    size,
                )
            });
        }
        if rest > 0 {
            self.block("", |writer| {
                body(writer, Affine::constant((range.end - rest) as i64), rest)
            });
        }
    }

    /// The real values of `index` in this pass.
    pub fn count(&mut self, index: Index) -> String {
        if self.has_varying_count(index) {
            self.import("int ", "points_".into())
        } else {
            self.layout.extent(self.graph, index).to_string()
        }
    }

    /// The last chunk of points may be short. Slabs and strips are all alike.
    pub fn has_varying_count(&self, index: Index) -> bool {
        self.layout.chunks.contains_key(&index) && self.graph.role(index) == Role::Point
    }

    /// One plain loop for each of `indices`.
    pub fn nest(
        &mut self,
        indices: &[Index],
        position: &Position,
        body: &mut dyn FnMut(&mut Self, &Position),
    ) {
        let Some((&index, rest)) = indices.split_first() else {
            return body(self, position);
        };
        let count = self.count(index);
        self.repeat(&count, |writer, counter| {
            writer.nest(rest, &with(position, index, counter), body)
        });
    }

    /// Writes `body` as a helper of its own, so that tasks of one shape are compiled once.
    pub fn outline(&mut self, stem: &str, body: impl FnOnce(&mut Self)) {
        let caller = std::mem::replace(
            &mut self.frame,
            Frame {
                imports: Some(Vec::new()),
                ..Frame::default()
            },
        );
        body(self);
        let Frame { text, imports, .. } = std::mem::replace(&mut self.frame, caller);
        let (parameters, arguments): (Vec<_>, Vec<_>) = imports.into_iter().flatten().unzip();
        let name = self
            .items
            .helper(self.machine.cpu, stem, &parameters, &text);
        self.line(format!("{name}({});", arguments.join(", ")));
    }

    /// How this function names something of the kernel's.
    pub fn import(&mut self, ty: &str, argument: String) -> String {
        let Some(imports) = &mut self.frame.imports else {
            return argument;
        };
        let at = imports
            .iter()
            .position(|known| known.1 == argument)
            .unwrap_or_else(|| {
                imports.push((format!("{ty}p_{}", imports.len()), argument));
                imports.len() - 1
            });
        format!("p_{at}")
    }

    /// `array[base + offset]`, where `base` is the same throughout a task.
    fn element(&mut self, ty: &str, array: String, base: &Affine, offset: Affine) -> String {
        self.runtimes.extend(base.runtimes().map(|term| term.0));
        if self.frame.imports.is_none() {
            return format!("{array}[{}]", subscript(&offset.plus(base, 1)));
        }
        let pointer = if *base == Affine::default() {
            array
        } else {
            format!("{array} + ({})", subscript(base))
        };
        format!(
            "{}[{}]",
            self.import(&format!("{ty} *__restrict "), pointer),
            subscript(&offset)
        )
    }

    pub fn buffer(&mut self, node: Node, position: &Position) -> String {
        let (slot, at) = (
            self.layout.slots[&node],
            self.layout.subscript(self.graph, self.graph.free(node)),
        );
        self.element(
            self.program.scalar.name(),
            format!("b_{slot}"),
            &Affine::default(),
            located(&at, position),
        )
    }

    pub fn argument(
        &mut self,
        argument: crate::ir::Argument,
        at: &Affine,
        position: &Position,
    ) -> String {
        let (argument, at) = super::interface::located(self.program, argument, at);
        let (parameter, name) = (
            &self.program.parameters[argument.parameter],
            format!("a_{}", argument.parameter),
        );
        self.parameters.insert(argument.parameter);
        if parameter.rank == 0 {
            return self.import(&format!("{} ", parameter.base), name);
        }
        let runtimes = Affine::from((
            0,
            at.runtimes()
                .map(|(id, by)| (Var::Runtime(id), by))
                .collect(),
        ));
        let base = self
            .start_of_chunk(&at)
            .plus(&Affine::var(Var::Element), argument.stride)
            .plus(&runtimes, 1);
        let offset = located(&at.clone().plus(&runtimes, -1), position);
        self.element(&format!("const {}", parameter.base), name, &base, offset)
    }

    /// How far the chunks that have passed move `at`.
    pub fn start_of_chunk(&self, at: &Affine) -> Affine {
        let step = |(index, by)| Some((CHUNK, by * *self.layout.chunks.get(&index)? as i64));
        Affine::from((0, at.indices().filter_map(step).collect()))
    }

    /// A pointer to the output at `at`, which has no loop in it.
    pub fn output_from(&mut self, at: &Affine) -> String {
        let Some(output) = self.program.output else {
            return String::new();
        };
        let (output, at) = super::interface::located(self.program, output, at);
        self.parameters.insert(output.parameter);
        self.runtimes.extend(at.runtimes().map(|term| term.0));
        let start = at.clone().plus(&Affine::var(Var::Element), output.stride);
        let pointer = format!("a_{} + ({})", output.parameter, subscript(&start));
        self.import(&format!("{} *__restrict ", self.ty(1)), pointer)
    }

    pub fn ty(&self, lanes: usize) -> String {
        vector_name(self.program.scalar, lanes as u8)
    }

    pub fn lanes(&self) -> usize {
        self.vector.map_or(1, |vector| vector.1)
    }

    /// `lanes` entries from `element` on.
    pub fn span(&self, element: &str, lanes: usize, qualifier: &str) -> String {
        if lanes == 1 {
            element.into()
        } else {
            format!("*({qualifier}{} *)&{element}", self.ty(lanes))
        }
    }

    pub fn define(&mut self, lanes: usize, expression: &str) -> String {
        let name = format!("v_{}", self.fresh());
        self.line(format!("const {} {name} = {expression};", self.ty(lanes)));
        name
    }

    /// `value` with the lanes of this task's vectors.
    pub fn widened(&mut self, value: Value) -> String {
        if value.is_vector || self.lanes() == 1 {
            return value.text;
        }
        let scalar = self.define(1, &value.text);
        format!(
            "({}){{{}}}",
            self.ty(self.lanes()),
            vec![scalar; self.lanes()].join(", ")
        )
    }

    /// Whether an earlier task has computed `node`.
    pub fn is_ready(&self, node: Node) -> bool {
        self.schedule
            .lifetimes
            .get(&node)
            .is_some_and(|lifetime| lifetime.0 < self.task)
    }

    pub fn value(&mut self, node: Node, position: &Position) -> Value {
        let (graph, free) = (self.graph, self.graph.free(node));
        if let Some(known) = self.scalars.get(&node) {
            let text = known.text.clone();
            return Value {
                text: self.import(&format!("{} ", self.ty(1)), text),
                is_vector: false,
            };
        }
        if let Some(Local::Entry(tensor, at)) = self.schedule.lowered.local(graph, node) {
            return Value {
                text: self.buffer(*tensor, at),
                is_vector: false,
            };
        }
        let key = (
            node,
            position
                .iter()
                .filter(|entry| free.has(entry.0))
                .map(|entry| entry.1.clone())
                .collect(),
        );
        if let Some(known) = self
            .frame
            .scopes
            .iter()
            .rev()
            .find_map(|scope| scope.get(&key))
        {
            return known.clone();
        }
        let lanes = self
            .vector
            .filter(|vector| free.has(vector.0))
            .map_or(1, |vector| vector.1);
        let is_used_once =
            self.schedule.uses[&node] == 1 && !self.schedule.lifetimes.contains_key(&node);
        // A product stays inside the sum that uses it, where every compiler fuses the two.
        let (expression, is_inline) = match &graph[node] {
            _ if self.is_ready(node) => {
                let element = self.buffer(node, position);
                (self.span(&element, lanes, "const "), false)
            }
            Op::Const(value) => (literal((*value).into(), self.program.scalar), true),
            Op::Load(Array::Argument(argument), at) => {
                (self.argument(*argument, at, position), false)
            }
            Op::Load(array, at) if at.terms().is_empty() => (
                literal(
                    entry(graph, &self.schedule.lowered, *array, at.constant),
                    self.program.scalar,
                ),
                true,
            ),
            Op::Load(..) => {
                let (name, base) = (
                    self.items.tables_name(),
                    self.items
                        .table(graph, &self.schedule.lowered, self.layout, node),
                );
                let offset = located(&self.layout.subscript(graph, free), position);
                let element = self.element(&format!("const {}", self.ty(1)), name, &base, offset);
                (self.span(&element, lanes, "const "), false)
            }
            Op::Neg(a) => (format!("-{}", self.value(*a, position).text), is_used_once),
            Op::Add(a, b) => (self.binary(*a, "+", *b, position), false),
            Op::Mul(a, b) => (
                self.binary(*a, "*", *b, position),
                is_used_once || lanes > 1 && is_scaled_read(graph, node),
            ),
            Op::Div(a, b) => (self.binary(*a, "/", *b, position), false),
            Op::Apply(function, arguments) => {
                let lanewise = self.lanewise_call(node, lanes, position);
                let plain = |writer: &mut Self| writer.call(*function, arguments, position);
                (lanewise.unwrap_or_else(|| plain(self)), false)
            }
            Op::Sum(..) | Op::Transpose(..) | Op::Mirror(..) => {
                unreachable!("it is a task of its own")
            }
        };
        let lowered = &self.schedule.lowered;
        let is_product = matches!(graph[node], Op::Mul(..))
            || matches!(graph[node], Op::Apply(function, _) if function.stem() == Stem::Pow);
        let must_round = is_product && lowered.frozen.contains(&node) && !self.is_ready(node);
        let expression = if must_round {
            format!("{ROUNDED}({expression})")
        } else {
            expression
        };
        let text = match is_inline && expression.len() < LONGEST_INLINE
            || lowered.inline.contains(&node)
        {
            true if expression.starts_with(|c: char| c.is_ascii_digit())
                && !expression.contains(' ') =>
            {
                expression
            }
            true => format!("({expression})"),
            false => self.define(lanes, &expression),
        };
        let value = Value {
            text,
            is_vector: lanes > 1,
        };
        if let Some(scope) = self.frame.scopes.last_mut() {
            scope.insert(key, value.clone());
        }
        value
    }

    fn call(&mut self, function: Function, arguments: &[Node], position: &Position) -> String {
        if let Some(text) = self.complex_call(function, arguments, position) {
            return text;
        }
        if let (Function::TO_DOUBLE, Some(value)) = (function, self.graph.value(arguments[0])) {
            return literal(value, Scalar::Double);
        }
        // Under `-ffast-math` Clang multiplies out a power whose exponent it can see, whatever the pragma says.
        let hides_literals = function.stem() == Stem::Pow
            && self.graph.value(arguments[1]) != Some(2.0)
            && self.schedule.lowered.frozen.contains(&arguments[0]);
        let argument = |&argument: &Node| {
            let text = self.value(argument, position).text;
            // The reader folds `(float)` of a literal. A name keeps the operation as the graph has it.
            if function == Function::NARROW && self.graph.value(argument).is_some() {
                self.define(1, &text)
            } else if hides_literals && self.graph.is_constant(argument) {
                format!("{ROUNDED}({text})")
            } else {
                text
            }
        };
        applied(
            function,
            &arguments.iter().map(argument).collect::<Vec<_>>(),
        )
    }

    fn binary(&mut self, a: Node, operator: &str, b: Node, position: &Position) -> String {
        format!(
            "{} {operator} {}",
            self.value(a, position).text,
            self.value(b, position).text
        )
    }
}
