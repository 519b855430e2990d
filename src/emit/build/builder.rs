//! The function that is being built: its open blocks, its loops, and the places of its values.

use super::tables::Tables;
use crate::emit::loops::ir::{
    CHUNK, Expr, Function, Id, Integer, Memory, POINTS, Place, Purpose, Statement, Variable,
};
use crate::emit::schedule::layout::Layout;
use crate::emit::schedule::lowered::Position;
use crate::emit::schedule::tasks::Schedule;
use crate::ir::{Affine, Argument, Graph, Index, Node, Role, Var};
use crate::settings::machine::Machine;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A node, and the values of its indices.
pub type Instance = (Node, Vec<Affine>);

/// A block that is open.
#[derive(Default)]
pub struct Scope {
    pub statements: Vec<Statement>,
    pub computed: FxHashMap<Instance, Expr>,
}

/// Builds one part of one variant.
pub struct Builder<'a> {
    pub graph: &'a Graph,
    pub schedule: &'a Schedule,
    pub layout: &'a Layout,
    pub machine: &'a Machine,
    /// The lanes of this variant's full vectors: 1 for scalar code.
    pub width: usize,
    /// Whether the kernel has so many tasks that those over a block become helpers.
    pub has_many_tasks: bool,
    pub tables: &'a mut Tables,
    pub function: &'a mut Function,
    /// The task being built, with the index that its vectors run along and their lanes.
    pub task: usize,
    pub vector: Option<(Index, usize)>,
    /// From the outermost, which is always there.
    pub scopes: Vec<Scope>,
    /// The values that have no index, and that later tasks read.
    pub scalars: FxHashMap<Node, Variable>,
}

pub fn located(at: &Affine, position: &Position) -> Affine {
    at.substitute(|var| {
        let entry = position.iter().find(|entry| Var::Index(entry.0) == var);
        entry.map(|(_, value)| value.clone())
    })
}

pub fn with(position: &Position, index: Index, value: Affine) -> Position {
    [position, &[(index, value)][..]].concat()
}

pub fn number(count: usize) -> Affine {
    Affine::constant(count as i64)
}

impl Builder<'_> {
    pub fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("one is always open")
    }

    pub fn push(&mut self, statement: Statement) {
        self.scope().statements.push(statement);
    }

    pub fn variable(&mut self, lanes: usize) -> Variable {
        let id = self.function.fresh();
        Variable { id, lanes }
    }

    /// A variable with these lanes that holds `value`.
    pub fn define(&mut self, lanes: usize, value: Expr) -> Variable {
        match value {
            Expr::Variable(variable) if variable.lanes == lanes => variable,
            _ => {
                let variable = self.variable(lanes);
                self.push(Statement::Define(variable, value));
                variable
            }
        }
    }

    pub fn define_integer(&mut self, value: Integer) -> Affine {
        let name = Var::Index(self.function.fresh());
        let is_long = matches!(value, Integer::Entry(..));
        self.push(Statement::Integer {
            name,
            value,
            is_long,
        });
        Affine::var(name)
    }

    pub fn offsets(&mut self, entries: &[i64]) -> Id {
        let id = self.function.fresh();
        self.push(Statement::Offsets(id, entries.to_vec()));
        id
    }

    fn nested(&mut self, body: impl FnOnce(&mut Self)) -> Vec<Statement> {
        self.scopes.push(Scope::default());
        body(self);
        self.scopes.pop().unwrap_or_default().statements
    }

    pub fn block(&mut self, body: impl FnOnce(&mut Self)) {
        let body = self.nested(body);
        self.push(Statement::Block(body));
    }

    /// Marks `body` as a helper. It computes its own values, so that it takes few parameters.
    pub fn outline(&mut self, purpose: Purpose, body: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.scopes);
        let body = self.nested(body);
        self.scopes = outer;
        self.push(Statement::Outline(purpose, body));
    }

    pub fn count_up(&mut self, counter: Var, range: Range<Affine>, body: impl FnOnce(&mut Self)) {
        let body = self.nested(body);
        self.push(Statement::Loop {
            counter,
            start: range.start,
            end: range.end,
            body,
        });
    }

    /// A loop of `count` steps. `body` gets the counter.
    pub fn repeat(&mut self, count: Affine, body: impl FnOnce(&mut Self, Affine)) {
        if count == number(1) {
            return self.block(|builder| body(builder, number(0)));
        }
        let counter = Var::Index(self.function.fresh());
        self.count_up(counter, number(0)..count, |builder| {
            body(builder, Affine::var(counter))
        });
    }

    /// Covers `range` with pieces of `size` and one shorter. `body` gets each piece's start and length.
    pub fn pieces(
        &mut self,
        range: Range<usize>,
        size: usize,
        mut body: impl FnMut(&mut Self, Affine, usize),
    ) {
        let full = range.len() / size;
        if full > 0 {
            self.repeat(number(full), |builder, counter| {
                let start = counter.scaled(size as i64).shifted(range.start as i64);
                body(builder, start, size)
            });
        }
        let rest = range.len() % size;
        if rest > 0 {
            self.block(|builder| body(builder, number(range.end - rest), rest));
        }
    }

    /// The real values of `index` in this pass.
    pub fn count(&self, index: Index) -> Affine {
        if self.has_varying_count(index) {
            Affine::var(POINTS)
        } else {
            number(self.layout.extent(self.graph, index))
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
        self.repeat(self.count(index), |builder, counter| {
            builder.nest(rest, &with(position, index, counter), body)
        });
    }

    /// The lanes of this task's vectors.
    pub fn lanes(&self) -> usize {
        self.vector.map_or(1, |(_, lanes)| lanes)
    }

    /// Where an earlier task has left `node`.
    pub fn buffer(&self, node: Node, position: &Position) -> Place {
        let at = self.layout.subscript(self.graph, self.graph.free(node));
        let memory = Memory::Buffer(self.layout.slots[&node]);
        Place::new(memory, located(&at, position))
    }

    pub fn argument(&self, argument: Argument, at: &Affine, position: &Position) -> Place {
        let runtimes = at.runtimes().map(|(id, by)| (Var::Runtime(id), by));
        let runtimes = Affine::from((0, runtimes.collect()));
        let base = self
            .start_of_chunk(at)
            .plus(&Affine::var(Var::Element), argument.stride)
            .plus(&runtimes, 1);
        Place {
            memory: Memory::Argument(argument.parameter),
            base,
            offset: located(&at.clone().plus(&runtimes, -1), position),
            lanes: 1,
        }
    }

    pub fn output(&self, at: &Affine, position: &Position) -> Place {
        let (output, at) = self.graph.outputs.locate(at);
        self.argument(output, &at, position)
    }

    /// How far the chunks that have passed move `at`.
    fn start_of_chunk(&self, at: &Affine) -> Affine {
        let step = |(index, by)| Some((CHUNK, by * *self.layout.chunks.get(&index)? as i64));
        Affine::from((0, at.indices().filter_map(step).collect()))
    }
}
