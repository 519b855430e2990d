//! The value of one node at one position in a task's loops, with the statements that it needs first.

use super::builder::{Builder, located};
use super::tables::entry;
use crate::emit::loops::ir::{Call, Expr, Literal, Memory, Operator, Place};
use crate::emit::schedule::lowered::{Local, Position};
use crate::emit::schedule::tasks::is_scaled_read;
use crate::ir::{Array, Function, Node, Op, Scalar};
use crate::settings::tuning::emit::MOST_INLINE_READS;
use checker::c::function::{ComplexStem, Stem};

impl Builder<'_> {
    pub fn value(&mut self, node: Node, position: &Position) -> Expr {
        if let Some(&known) = self.scalars.get(&node) {
            return Expr::Variable(known);
        }
        if let Some(Local::Entry(tensor, at)) = self.schedule.lowered.local(self.graph, node) {
            return Expr::Load(self.buffer(*tensor, at));
        }
        let free = self.graph.free(node);
        let own = position.iter().filter(|(index, _)| free.has(*index));
        let instance = (node, own.map(|(_, value)| value.clone()).collect());
        let mut scopes = self.scopes.iter().rev();
        if let Some(known) = scopes.find_map(|scope| scope.computed.get(&instance)) {
            return known.clone();
        }

        let mut value = if self.is_ready(node) {
            Expr::Load(self.buffer(node, position).with_lanes(self.lanes_of(node)))
        } else if self.must_round(node) {
            Expr::Rounded(Box::new(self.compute(node, position)))
        } else {
            self.compute(node, position)
        };
        if !self.stays_inline(node, &value) {
            value = Expr::Variable(self.define(self.lanes_of(node), value));
        }
        self.scope().computed.insert(instance, value.clone());
        value
    }

    /// Whether an earlier task has computed `node`.
    fn is_ready(&self, node: Node) -> bool {
        let lifetime = self.schedule.lifetimes.get(&node);
        lifetime.is_some_and(|&(first, _)| first < self.task)
    }

    fn varies_along_vectors(&self, node: Node) -> bool {
        (self.vector).is_some_and(|(along, _)| self.graph.free(node).has(along))
    }

    fn lanes_of(&self, node: Node) -> usize {
        if self.varies_along_vectors(node) {
            self.lanes()
        } else {
            1
        }
    }

    /// A quotient cannot be fused. Its mark stops the build under a compiler that would make a product of it.
    fn must_round(&self, node: Node) -> bool {
        let is_marked = match self.graph[node] {
            Op::Apply(function, _) => function.stem() == Stem::Pow,
            ref op => matches!(op, Op::Mul(..) | Op::Div(..)),
        };
        is_marked && self.schedule.lowered.frozen.contains(&node)
    }

    /// A product stays inside the sum that uses it, where every compiler fuses the two.
    fn stays_inline(&self, node: Node, value: &Expr) -> bool {
        let schedule = self.schedule;
        if schedule.lowered.inline.contains(&node) || matches!(value, Expr::Literal(_)) {
            return true;
        }
        let is_used_once = schedule.uses[&node] == 1 && !schedule.lifetimes.contains_key(&node);
        let is_cheap = match self.graph[node] {
            _ if self.is_ready(node) => false,
            Op::Neg(_) => is_used_once,
            Op::Mul(..) => {
                is_used_once || self.varies_along_vectors(node) && is_scaled_read(self.graph, node)
            }
            _ => false,
        };
        is_cheap && value.reads().len() <= MOST_INLINE_READS
    }

    fn compute(&mut self, node: Node, position: &Position) -> Expr {
        let graph = self.graph;
        let lowered = &self.schedule.lowered;
        let literal = |value: f64| Expr::Literal(Literal::new(value, graph.rule.scalar));
        match &graph[node] {
            Op::Const(value) => literal((*value).into()),
            Op::Load(Array::Argument(argument), at) => {
                Expr::Load(self.argument(*argument, at, position))
            }
            Op::Load(array, at) if at.terms().is_empty() => {
                literal(entry(graph, lowered, *array, at.constant))
            }
            Op::Load(..) => Expr::Load(Place {
                memory: Memory::Tables,
                base: self.tables.start_of(graph, lowered, self.layout, node),
                offset: located(&self.layout.subscript(graph, graph.free(node)), position),
                lanes: self.lanes_of(node),
            }),
            // Clang's pragma misses a unary minus, through which `-ffast-math` then reaches its operand.
            &Op::Neg(a) if lowered.frozen.contains(&a) && is_rounded(&graph[a]) => {
                Expr::binary(Operator::Sub, literal(-0.0), self.value(a, position))
            }
            Op::Neg(a) => Expr::Neg(Box::new(self.value(*a, position))),
            Op::Add(a, b) => self.binary(Operator::Add, [*a, *b], position),
            Op::Mul(a, b) => self.binary(Operator::Mul, [*a, *b], position),
            Op::Div(a, b) => self.binary(Operator::Div, [*a, *b], position),
            Op::Apply(function, arguments) => self.call(node, *function, arguments, position),
            Op::Sum(..) | Op::Transpose(..) | Op::Mirror(..) => {
                unreachable!("it is a task of its own")
            }
        }
    }

    fn binary(&mut self, operator: Operator, operands: [Node; 2], position: &Position) -> Expr {
        let [left, right] = operands.map(|operand| self.value(operand, position));
        Expr::binary(operator, left, right)
    }

    fn call(
        &mut self,
        node: Node,
        function: Function,
        arguments: &[Node],
        position: &Position,
    ) -> Expr {
        let graph = self.graph;
        let lowered = &self.schedule.lowered;
        if let (Function::TO_DOUBLE, Some(value)) = (function, graph.value(arguments[0])) {
            return Expr::Literal(Literal::new(value, Scalar::Double));
        }
        let on_vectors = lowered.calls.get(&node).cloned();
        let is_macro = (on_vectors.as_ref()).is_some_and(|call| {
            call.exists(graph.rule.scalar, self.lanes_of(node), self.machine.cpu)
        });
        // Under `-ffast-math` Clang multiplies out a power whose exponent it can see, whatever the pragma says.
        let hides_literals = function.stem() == Stem::Pow
            && !is_macro
            && graph.value(arguments[1]) != Some(2.0)
            && lowered.frozen.contains(&arguments[0]);

        let mut operands = arguments.to_vec();
        if function.complex_stem() == Some(ComplexStem::Quotient) {
            let [first, second] = [0, 1].map(|at| Vec::from_iter(graph[arguments[at]].operands()));
            operands = vec![first[0], second[0], first[1], first[2]];
        }
        let argument = |operand: Node| {
            let value = self.value(operand, position);
            // The reader folds `(float)` of a literal. A name keeps the operation as the graph has it.
            if function == Function::NARROW && graph.value(operand).is_some() {
                Expr::Variable(self.define(1, value))
            } else if hides_literals && graph.is_constant(operand) {
                Expr::Rounded(Box::new(value))
            } else {
                value
            }
        };
        Expr::Call(Box::new(Call {
            function,
            arguments: operands.into_iter().map(argument).collect(),
            on_vectors,
        }))
    }
}

fn is_rounded(op: &Op) -> bool {
    match op {
        Op::Apply(function, _) => function.is_call() || function.is_conversion(),
        _ => matches!(op, Op::Add(..) | Op::Mul(..) | Op::Div(..) | Op::Sum(..)),
    }
}
