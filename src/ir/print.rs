//! Nodes in index notation, for people.

use super::{Affine, Array, Graph, Index, Node, Op, Role, Var};

pub struct Printer<'a> {
    pub graph: &'a Graph,
    /// The names of the kernel's parameters.
    pub parameters: &'a [String],
}

impl Printer<'_> {
    /// Below this depth an expression shows as its node number.
    const DEPTH: usize = 4;

    pub fn index(&self, index: Index) -> String {
        match self.graph.role(index) {
            Role::Point => "q".into(),
            Role::Output(side @ 0..=1) => ["i", "j"][side as usize].into(),
            Role::Mode(side) => format!("m{side}"),
            Role::Inner(0) => "k".into(),
            Role::Inner(level) => format!("k{level}"),
            Role::Axis(direction) => format!("q{direction}"),
            Role::Source(direction) => format!("a{direction}"),
            Role::Class(direction, side) => format!("c{side}{direction}"),
            Role::Slab => "p0".into(),
            Role::Strip => "i".into(),
            Role::Pair(direction) => format!("p{direction}"),
            Role::Output(level) | Role::Loop(level) => format!("i{level}"),
        }
    }

    fn variable(&self, var: Var) -> String {
        match var {
            Var::Index(index) => self.index(index),
            Var::Runtime(id) => format!("r{id}"),
            Var::Element => "e".into(),
        }
    }

    /// The variables from the slowest to the fastest, and the offset if there is one.
    fn subscript(&self, at: &Affine) -> String {
        let mut terms = at.terms().to_vec();
        terms.sort_by_key(|term| std::cmp::Reverse(term.1.abs()));
        let mut names: Vec<String> = terms.iter().map(|term| self.variable(term.0)).collect();
        match (terms.last(), names.last_mut()) {
            (Some(&(_, by)), Some(last)) => {
                let stride = if by == 1 {
                    String::new()
                } else {
                    by.to_string()
                };
                let offset = if at.constant == 0 {
                    String::new()
                } else {
                    format!("{:+}", at.constant)
                };
                *last = format!("{stride}{last}{offset}");
                names.join(",")
            }
            _ => at.constant.to_string(),
        }
    }

    pub fn node(&self, node: Node) -> String {
        self.nested(node, Self::DEPTH)
    }

    fn nested(&self, node: Node, depth: usize) -> String {
        let inner = |node: Node| self.nested(node, depth.saturating_sub(1));
        match &self.graph[node] {
            Op::Const(value) => f64::from(*value).to_string(),
            Op::Load(Array::Table(table), at) => {
                format!(
                    "{}[{}]",
                    self.graph.labels[*table as usize].name,
                    self.subscript(at)
                )
            }
            Op::Load(Array::Argument(argument), at) => {
                format!(
                    "{}[{}]",
                    self.parameters[argument.parameter],
                    self.subscript(at)
                )
            }
            Op::Neg(a) => format!("−{}", self.nested(*a, depth)),
            Op::Add(a, b) if depth > 0 => {
                format!("({} + {})", inner(*a), inner(*b)).replace("+ −", "− ")
            }
            Op::Mul(a, b) if depth > 0 => format!("{}·{}", inner(*a), inner(*b)),
            Op::Div(a, b) if depth > 0 => format!("({})/({})", inner(*a), inner(*b)),
            Op::Sum(index, body) if depth > 0 => {
                format!("(Σ{} {})", self.index(*index), self.nested(*body, depth))
            }
            Op::Apply(function, arguments) if depth > 0 => {
                format!(
                    "{}({})",
                    function.stem_name(),
                    arguments
                        .iter()
                        .map(|&argument| inner(argument))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            _ => {
                let indices: Vec<String> = self
                    .graph
                    .free(node)
                    .iter()
                    .map(|index| self.index(index))
                    .collect();
                if indices.is_empty() {
                    format!("t{}", node.0)
                } else {
                    format!("t{}[{}]", node.0, indices.join(","))
                }
            }
        }
    }
}
