//! One program or kernel, evaluated exactly in one case.

use super::columns::{Column, View, Views};
use super::hazards::Flow;
use super::moved;
use crate::c::run::Interpreter;
use crate::c::scalar::Scalar;
use crate::kernel::evaluate::{Evaluator, Tensors};
use crate::kernel::{Node, Store};
use crate::numbers::Numbers;
use crate::numbers::exact::Exact;
use crate::numbers::fields::{Element, Fields, Unknowns};
use crate::numbers::met::Met;
use crate::numbers::traced::Traced;
use crate::numbers::weight::Weight;
use crate::rules::Chain;
use crate::subject::Subject;
use crate::verdict::{Checked, Doubt, doubt};

/// A case. With `views` it stands for its whole class.
#[derive(Clone, Copy)]
pub struct Visit<'a> {
    pub case: usize,
    pub views: Option<&'a Views>,
}

/// One way to compute the output.
pub enum Party<'a, N: Exact> {
    Program {
        which: usize,
        /// The chain that has moved its tables, if it is the input as that chain sees it.
        moved_by: Option<&'a Chain>,
        interpreter: Option<Box<Interpreter<'a, Traced<N>>>>,
        numbers: Box<Traced<N>>,
    },
    Kernel {
        chain: &'a Chain,
        stores: &'a [Store],
        fields: Box<Fields>,
    },
}

/// What a party gives in one case.
pub struct Answer {
    pub output: Vec<Element>,
    pub unknowns: Unknowns,
    /// Only a program has these. The weight of a kernel is read from its graph.
    pub weight: Weight,
    pub trace: Option<(Flow, Met)>,
}

impl<'a, N: Exact> Party<'a, N> {
    pub fn answers(&mut self, subject: &'a Subject, visits: &[Visit]) -> Checked<Vec<Answer>> {
        let answer = |&visit: &Visit| self.answer(subject, visit);
        visits.iter().map(answer).collect()
    }

    fn answer(&mut self, subject: &'a Subject, visit: Visit) -> Checked<Answer> {
        let case = &subject.cases[visit.case];
        match self {
            Party::Program {
                which,
                moved_by,
                interpreter,
                numbers,
            } => {
                let (program, is_new) = (subject.program(*which), interpreter.is_none());
                let interpreter = interpreter
                    .get_or_insert_with(|| Box::new(Interpreter::new(program, &mut **numbers)));
                if let Some(chain) = moved_by.filter(|_| is_new) {
                    moved::move_tables(program, interpreter, numbers, chain)?;
                }
                if let Some(views) = visit.views {
                    redirect(interpreter, numbers, &views.programs[*which]);
                }
                let output = subject.call(*which, interpreter, numbers, case);
                let ledger = numbers.take_ledger();
                if ledger.is_full {
                    return doubt(Doubt::FlowTooLarge);
                }
                let output = output?;
                let weights = output.iter().map(|value| value.weight);
                let results = output.iter().map(|value| value.origin).collect();
                Ok(Answer {
                    output: output.iter().map(|value| N::element(value.inner)).collect(),
                    unknowns: numbers.inner.fields().take_unknowns(),
                    weight: weights.fold(ledger.heaviest, Weight::max),
                    trace: Some((Flow { ledger, results }, numbers.inner.take_edges())),
                })
            }
            Party::Kernel {
                chain,
                stores,
                fields,
            } => {
                let given = visit.views.map(|views| reads(fields, views));
                let mut evaluator = Evaluator {
                    graph: &chain.graph,
                    numbers: &mut **fields,
                    runtimes: &chain.runtimes[visit.case],
                };
                let given = given.unwrap_or_default();
                let mut output =
                    evaluator.kernel_given(stores, subject.output, case.span, given)?;
                subject
                    .input
                    .start_from_zero(&mut **fields, case.span, &mut output);
                Ok(Answer {
                    output,
                    unknowns: fields.take_unknowns(),
                    weight: Weight::ZERO,
                    trace: None,
                })
            }
        }
    }
}

fn redirect<N: Exact>(
    interpreter: &mut Interpreter<Traced<N>>,
    numbers: &mut Traced<N>,
    view: &View,
) {
    let stored = |&(column, scalar): &(Column, Scalar)| {
        let exact = match column {
            Column::Constant(value) => numbers.entry(value),
            Column::Varying(symbol) => numbers.symbol(symbol),
        };
        numbers.round(exact, scalar)
    };
    interpreter.redirect(&view.places, view.columns.iter().map(stored).collect());
}

fn reads(fields: &mut Fields, views: &Views) -> Tensors<Element> {
    let mut element = |&column: &Column| match column {
        Column::Constant(value) => fields.entry(value),
        Column::Varying(symbol) => fields.symbol(symbol),
    };
    let tensor = |(&node, columns): (&Node, &Vec<Column>)| {
        (node, columns.iter().map(&mut element).collect())
    };
    views.reads.iter().map(tensor).collect()
}
