//! The chance that one random evaluation lets a wrong kernel through. docs/proof.md derives it.

use crate::c::program::{Action, Operation, Program, Statement, accesses};
use crate::kernel::{Graph, Op, roots};
use crate::numbers::dyadic;
use crate::rules::Chain;
use crate::subject::Subject;

/// Bounds on a value: its degree, with each literal, reciprocal and call as a variable, and how
/// deeply divisions nest in it.
#[derive(Clone, Copy, Default, PartialEq)]
struct Size {
    degree: f64,
    divisions: i32,
}

const LEAF: Size = Size {
    degree: 1.0,
    divisions: 0,
};

impl Size {
    fn max(self, other: Size) -> Size {
        Size {
            degree: self.degree.max(other.degree),
            divisions: self.divisions.max(other.divisions),
        }
    }

    fn of(operation: Operation, [a, b, c]: [Size; 3]) -> Size {
        match operation {
            Operation::Mul => Size {
                degree: a.degree + b.degree,
                ..a.max(b)
            },
            Operation::MulAdd => a.max(Size::of(Operation::Mul, [b, c, c])),
            Operation::Div => Size {
                degree: a.degree + 1.0,
                divisions: a.divisions.max(b.divisions + 1),
            },
            Operation::Apply(function) if !function.is_conversion() => LEAF,
            _ => a.max(b),
        }
    }
}

fn of_block(program: &Program, body: &[Statement], sizes: &mut [Size], largest: &mut Size) {
    let array = |place: u32| program.places[place as usize].array;
    for statement in body {
        let (target, size) = match statement {
            Statement::Compute(compute) => (
                compute.target,
                Size::of(compute.operation, compute.operands.map(|p| sizes[array(p)])),
            ),
            Statement::Shuffle {
                target, sources, ..
            } => (
                *target,
                sizes[array(sources[0])].max(sizes[array(sources[1])]),
            ),
            Statement::Guarded(guarded) => match &guarded.action {
                Action::Read { target, source, .. } => (*target, sizes[source.array]),
                Action::Divide(_) => continue,
            },
            Statement::Declare(id) => {
                sizes[*id] = LEAF;
                continue;
            }
            Statement::Loop(inner) => {
                let written: Vec<usize> = accesses(&inner.body)
                    .into_iter()
                    .filter(|a| a.1)
                    .map(|a| array(a.0))
                    .collect();
                for _ in 0..program.extents[inner.index as usize] {
                    let before: Vec<Size> = written.iter().map(|&id| sizes[id]).collect();
                    of_block(program, &inner.body, sizes, largest);
                    if written.iter().map(|&id| sizes[id]).eq(before) {
                        break;
                    }
                }
                continue;
            }
        };
        let id = array(target);
        let is_whole = program.arrays[id].length == program.places[target as usize].lanes as usize;
        sizes[id] = if is_whole { size } else { size.max(sizes[id]) };
        *largest = largest.max(size);
    }
}

fn of_graph(graph: &Graph, chain: &Chain, literals: &mut Vec<f64>) -> Size {
    let mut sizes = vec![LEAF; graph.count()];
    let ends: Vec<_> = chain
        .runs
        .iter()
        .flat_map(|run| [&run.first, &run.last])
        .flat_map(|stores| roots(stores))
        .collect();
    for node in graph.below(&ends) {
        literals.extend(graph.value(node));
        let (operation, a, b) = match graph[node] {
            Op::Mul(a, b) => (Operation::Mul, a, b),
            Op::Div(a, b) => (Operation::Div, a, b),
            Op::Add(a, b) => (Operation::Add, a, b),
            Op::Neg(a) | Op::Sum(_, a) | Op::Transpose(.., a) | Op::Mirror(.., a) => {
                (Operation::Copy, a, a)
            }
            Op::Apply(function, ref arguments) if function.is_conversion() => {
                (Operation::Copy, arguments[0], arguments[0])
            }
            _ => continue,
        };
        sizes[node.0 as usize] = Size::of(
            operation,
            [a, b, b].map(|operand| sizes[operand.0 as usize]),
        );
    }
    sizes.into_iter().fold(LEAF, Size::max)
}

/// The degree of the values that a program computes, with each literal, reciprocal and call as a variable.
pub fn degree(program: &Program) -> f64 {
    let mut size = LEAF;
    of_block(
        program,
        &program.body,
        &mut vec![LEAF; program.arrays.len()],
        &mut size,
    );
    size.degree
}

pub struct Bound {
    size: Size,
    /// The bits from the lowest of any literal to the highest.
    bits: f64,
}

impl Bound {
    pub fn new(subject: &Subject, chain: Option<&Chain>) -> Bound {
        let (mut size, mut literals) = (LEAF, vec![1.0]);
        for program in subject.programs() {
            of_block(
                program,
                &program.body,
                &mut vec![LEAF; program.arrays.len()],
                &mut size,
            );
            literals.extend(
                program
                    .arrays
                    .iter()
                    .filter_map(|array| array.initial.as_deref())
                    .flatten(),
            );
        }
        if let Some(chain) = chain {
            size = size.max(of_graph(&chain.graph, chain, &mut literals));
            literals.extend(chain.graph.tables.iter().flat_map(|table| table.iter()));
        }
        let exponents = literals.into_iter().map(|value| dyadic(value).1);
        let (lowest, highest) = exponents.fold((0, 0), |(low, high), exponent| {
            (low.min(exponent), high.max(exponent))
        });
        Bound {
            size,
            bits: f64::from(highest - lowest + 53),
        }
    }

    /// For one trial that met `opaque` distinct calls and divisors.
    pub fn of_trial(&self, opaque: usize, inverts: bool) -> f64 {
        let (Size { degree, divisions }, opaque) = (self.size, opaque as f64);
        let cleared = if inverts {
            (1.0 + 2.0 * opaque * degree).powi(divisions)
        } else {
            1.0
        };
        degree * cleared * (self.bits + 64.0) * (1.0 + opaque * opaque) / 2f64.powi(60)
    }
}
