//! Bounds on a program's values, from its text alone. A buffer that a loop uses twice makes them loose.

use crate::c::program::{Action, Operation, Program, Statement, accesses};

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

fn largest(program: &Program) -> Size {
    let (mut sizes, mut largest) = (vec![LEAF; program.arrays.len()], LEAF);
    of_block(program, &program.body, &mut sizes, &mut largest);
    largest
}

/// The degree of the values that a program computes, with each literal, reciprocal and call as a variable.
pub fn degree(program: &Program) -> f64 {
    largest(program).degree
}

/// How deeply divisions nest.
pub fn divisions(program: &Program) -> i32 {
    largest(program).divisions
}
