//! Both C files, and the ends of a certificate's runs, evaluated exactly at random points.
//!
//! Sound up to a stated chance: see `chance`. The same evaluation shows what reaches each result (`hazards`) and,
//! for the whole claim, the bits that each edge is given.

pub mod amplification;
pub mod chance;
mod hazards;
mod moved;

use crate::c::function::Edge;
use crate::c::run::Interpreter;
use crate::kernel::Store;
use crate::kernel::evaluate::Evaluator;
use crate::numbers::edges::{Edges, Met, Way};
use crate::numbers::field::Field;
use crate::numbers::roundings::Roundings;
use crate::numbers::traced::{Ledger, Traced};
use crate::numbers::{Exact, mix};
use crate::rules::Chain;
use crate::subject::{INPUT, Subject};
use crate::verdict::{Checked, Doubt, Refusal, Residues, Stop, doubt, refute};
use chance::Bound;
use hazards::Flow;
use rayon::prelude::*;
use std::ops::Range;

/// Trials repeat until the chance of a false proof is below this.
const ERROR_TARGET: f64 = 1e-9;
const TRIAL_LIMIT: u64 = 8;
/// The cases whose results are held at once.
const BATCH: usize = 32;

pub struct Linked {
    /// The chance, at most, that the kernels differ all the same.
    pub error_bound: f64,
    pub edges: usize,
}

pub fn check(
    subject: &Subject,
    chain: Option<&Chain>,
    whole_claim: bool,
    seed: u64,
) -> Checked<Linked> {
    let bound = Bound::new(subject, chain);
    let (mut error_bound, mut inverts) = (1.0, false);
    for round in 0..TRIAL_LIMIT {
        let mut field = Field::new(mix(seed, round));
        field.inverts = inverts;
        let seen = match (Trial {
            subject,
            chain,
            field,
            whole_claim,
        })
        .run()
        {
            // Kernels from other sources may regroup divisors, which takes the field's own division.
            Err(Stop::Refuted(_)) if chain.is_none() && !inverts => {
                (inverts, error_bound) = (true, 1.0);
                continue;
            }
            outcome => outcome?,
        };
        let chance = bound.of_trial(2 * seen.opaque, inverts);
        error_bound *= chance;
        if error_bound <= ERROR_TARGET {
            return Ok(Linked {
                error_bound,
                edges: seen.edges,
            });
        } else if chance > 0.1 {
            break;
        }
    }
    doubt(Doubt::DegreeTooHigh)
}

/// One random point.
struct Trial<'a> {
    subject: &'a Subject,
    chain: Option<&'a Chain>,
    field: Field,
    whole_claim: bool,
}

/// The most that one case met.
#[derive(Default)]
struct Seen {
    opaque: usize,
    edges: usize,
    /// An edge to which the input gives one real number with two different roundings.
    in_two_ways: Option<Edge>,
}

/// One way to compute the output.
enum Party<'a, N: Exact> {
    Program {
        which: usize,
        /// The chain that has moved its tables, if it is the input as that chain sees it.
        moved_by: Option<&'a Chain>,
        interpreter: Option<Interpreter<'a, Traced<N>>>,
        numbers: Traced<N>,
    },
    Kernel {
        chain: &'a Chain,
        stores: &'a [Store],
        field: Field,
    },
}

/// A party, and whether it must equal the one before it. Constants are rounded where it need not.
struct Link<'a, N: Exact> {
    party: Party<'a, N>,
    equals_previous: bool,
}

/// What a party gives in one case.
struct Answer {
    output: Vec<u64>,
    opaque: usize,
    /// Only a program has these.
    trace: Option<(Flow, Met)>,
}

impl<'a> Trial<'a> {
    fn run(&self) -> Checked<Seen> {
        let functions = self.subject.input.functions();
        let has_edge = functions
            .iter()
            .any(|function| !function.edge_arguments(None).is_empty());
        let literals = self
            .subject
            .input
            .arrays
            .iter()
            .filter(|array| array.length == 1);
        let has_guard = literals
            .filter_map(|array| array.constant())
            .any(|value| Edge::is_guard(value[0]));
        let keeps_signed_zeros = self.subject.input.sees_sign_of_zero();
        if !self.whole_claim || !(has_edge || has_guard || keeps_signed_zeros) {
            return self.compare(self.chain, |_| self.field.clone());
        }
        let edges = |which: usize, tells_ways_apart: bool| {
            let roundings = Roundings::new(self.field.random([]), which, keeps_signed_zeros);
            Edges::new(self.field.clone(), roundings, tells_ways_apart)
        };
        let seen = self.compare(self.chain, |which| edges(which, false))?;
        let Some(function) = seen.in_two_ways else {
            return Ok(seen);
        };

        // Each way is one of the input's, but they could have changed places. Tell them apart, and compare again.
        if self.chain.is_some_and(|chain| chain.runs.len() > 1) {
            return doubt(Doubt::EdgeInTwoWays(function));
        }
        match self.compare(None, |which| edges(which, true)) {
            Err(Stop::Refuted(_)) => refute(Refusal::Edge {
                function,
                cpu: None,
            }),
            outcome => outcome.map(|again| Seen {
                opaque: again.opaque.max(seen.opaque),
                ..seen
            }),
        }
    }

    /// The input, the two ends of each run, and each variant. The input with moved tables comes first, if there is one:
    /// the first party sets what the variants may meet.
    fn links<N: Exact>(
        &self,
        chain: Option<&'a Chain>,
        numbers: impl Fn(usize) -> N,
    ) -> Vec<Link<'a, N>> {
        let program = |which: usize, moved_by| {
            let numbers = Traced::new(numbers(which), self.subject.output, self.whole_claim);
            Link {
                party: Party::Program {
                    which,
                    moved_by,
                    interpreter: None,
                    numbers,
                },
                equals_previous: which != INPUT,
            }
        };
        let moving = chain.filter(|chain| !chain.moved_inside.is_empty());
        let mut links = Vec::from_iter(moving.map(|chain| program(INPUT, Some(chain))));
        links.push(program(INPUT, None));
        for (chain, (at, run)) in chain
            .into_iter()
            .flat_map(|chain| chain.runs.iter().enumerate().map(move |run| (chain, run)))
        {
            let kernel = |stores, equals_previous| Link {
                party: Party::Kernel {
                    chain,
                    stores,
                    field: self.field.clone(),
                },
                equals_previous,
            };
            links.push(kernel(&run.first, at == 0));
            links.extend((run.last != run.first).then(|| kernel(&run.last, true)));
        }
        links.extend((1..=self.subject.variants.len()).map(|which| program(which, None)));
        links
    }

    fn compare<N>(&self, chain: Option<&'a Chain>, numbers: impl Fn(usize) -> N) -> Checked<Seen>
    where
        N: Exact<Value: Send> + Send,
    {
        let (mut links, mut seen) = (self.links(chain, numbers), Seen::default());
        for first in (0..self.subject.cases.len()).step_by(BATCH) {
            let cases = first..self.subject.cases.len().min(first + BATCH);
            let parties = links.par_iter_mut().with_max_len(1);
            let answers: Vec<_> = parties
                .map(|link| link.party.answers(self.subject, cases.clone()))
                .collect();
            let answers: Vec<Vec<Answer>> = answers.into_iter().collect::<Checked<_>>()?;
            for case in cases {
                let answers: Vec<&Answer> = answers
                    .iter()
                    .map(|answers| &answers[case - first])
                    .collect();
                self.judge(case, &links, &answers, &mut seen)?;
            }
        }
        Ok(seen)
    }

    fn judge<N: Exact>(
        &self,
        case: usize,
        links: &[Link<N>],
        answers: &[&Answer],
        seen: &mut Seen,
    ) -> Checked {
        for at in (1..links.len()).filter(|&at| links[at].equals_previous) {
            let (before, after) = (&answers[at - 1].output, &answers[at].output);
            if let Some(entry) = (0..before.len()).find(|&entry| before[entry] != after[entry]) {
                let residues = Residues {
                    entry: self.subject.entry_name(&self.subject.cases[case], entry),
                    prime: self.field.prime,
                    first: self.field.residue(before[entry]),
                    second: self.field.residue(after[entry]),
                };
                return refute(match (&links[at - 1].party, &links[at].party) {
                    (_, &Party::Program { which, .. }) => Refusal::Differs {
                        cpu: self.subject.cpu(which),
                        residues,
                        witness: None,
                    },
                    (Party::Program { .. }, _) => Refusal::OtherStart(residues),
                    _ => Refusal::StepsDiffer(residues),
                });
            }
        }
        let mut traces = answers.iter().filter_map(|answer| answer.trace.as_ref());
        let Some((input_flow, input_edges)) = traces.next() else {
            return Ok(());
        };
        if let Party::Program {
            moved_by: Some(_), ..
        } = links[0].party
            && let Some((_, unmoved)) = traces.next()
            && let Some(function) = moved::moved_edge(unmoved, input_edges)
        {
            return refute(Refusal::Edge {
                function,
                cpu: None,
            });
        }
        let mut allowed = hazards::Allowed::new(
            self.subject,
            &self.subject.cases[case],
            &self.field,
            input_flow,
        );
        for ((flow, edges), which) in traces.zip(1..) {
            allowed.check(flow)?;
            if let Some(function) = other_rounding(input_edges, edges) {
                return refute(Refusal::Edge {
                    function,
                    cpu: self.subject.cpu(which),
                });
            }
        }
        let in_two_ways = input_edges
            .values()
            .filter(|(_, ways)| !ways.iter().all(|way| way.agrees_with(ways[0])));
        seen.in_two_ways = seen
            .in_two_ways
            .or(in_two_ways.map(|&(function, _)| function).min());
        let counts = |(edge, ways): &&(Edge, Vec<Way>)| match edge {
            Edge::Of(function) if !function.edge_arguments(None).is_empty() => true,
            _ => ways.iter().any(|way| !way.is_exempt),
        };
        seen.edges = seen.edges.max(input_edges.values().filter(counts).count());
        seen.opaque = answers
            .iter()
            .map(|answer| answer.opaque)
            .fold(seen.opaque, usize::max);
        Ok(())
    }
}

/// An edge that both files evaluate, and whose argument the second rounds in a way that the first does not.
/// One that only the second evaluates does not reach its result, or `hazards` has refused it.
fn other_rounding(first: &Met, second: &Met) -> Option<Edge> {
    let differing = second.iter().filter_map(|(result, (function, ways))| {
        let (_, known) = first.get(result)?;
        ways.iter()
            .any(|way| !known.iter().any(|&known| way.agrees_with(known)))
            .then_some(*function)
    });
    differing.min()
}

impl<'a, N: Exact> Party<'a, N> {
    fn answers(&mut self, subject: &'a Subject, cases: Range<usize>) -> Checked<Vec<Answer>> {
        cases.map(|case| self.answer(subject, case)).collect()
    }

    fn answer(&mut self, subject: &'a Subject, case: usize) -> Checked<Answer> {
        match self {
            Party::Program {
                which,
                moved_by,
                interpreter,
                numbers,
            } => {
                let (program, is_new) = (subject.program(*which), interpreter.is_none());
                let interpreter =
                    interpreter.get_or_insert_with(|| Interpreter::new(program, numbers));
                if let Some(chain) = moved_by.filter(|_| is_new) {
                    moved::move_tables(program, interpreter, numbers, chain)?;
                }
                let output = subject.call(*which, interpreter, numbers, &subject.cases[case]);
                let ledger: Ledger = numbers.take_ledger();
                if ledger.is_full {
                    return doubt(Doubt::FlowTooLarge);
                }
                let (output, results) = output?
                    .into_iter()
                    .map(|(value, origin)| (N::element(value), origin))
                    .unzip();
                let trace = Some((Flow { ledger, results }, numbers.inner.take_edges()));
                Ok(Answer {
                    output,
                    opaque: numbers.inner.field().take_opaque_count(),
                    trace,
                })
            }
            Party::Kernel {
                chain,
                stores,
                field,
            } => {
                let mut evaluator = Evaluator {
                    graph: &chain.graph,
                    numbers: field,
                    runtimes: &chain.runtimes[case],
                };
                let output = evaluator.kernel(stores, subject.output, subject.cases[case].span)?;
                Ok(Answer {
                    output,
                    opaque: field.take_opaque_count(),
                    trace: None,
                })
            }
        }
    }
}
