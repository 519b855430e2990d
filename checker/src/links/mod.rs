//! Both C files, and the ends of a certificate's runs, evaluated exactly at random points.
//!
//! Sound up to a stated chance: see `chance`. The same evaluation shows what reaches each result (`hazards`) and,
//! for the whole claim, the bits that each edge is given.

mod chance;
mod columns;
pub mod degree;
pub mod gaps;
mod hazards;
mod moved;
mod party;

use crate::c::function::Edge;
use crate::c::run::Interpreter;
use crate::certificate::Format;
use crate::kernel::Store;
use crate::numbers::edges::{Edges, Search};
use crate::numbers::exact::Exact;
use crate::numbers::fields::{Fields, Unknowns};
use crate::numbers::met::{Key, Met, Way};
use crate::numbers::traced::Traced;
use crate::numbers::weight::Weight;
use crate::numbers::{is_tiny, mix};
use crate::rules::Chain;
use crate::subject::{INPUT, Subject};
use crate::verdict::{Checked, Doubt, Refusal, Residues, Stop, doubt, refute};
use party::{Answer, Party, Visit};
use rayon::prelude::*;

/// Trials repeat until the chance of a false proof is below this. A kernel has at most four tries: with symbols and
/// without, and with each kind of division. Together they stay below 1e-9.
const ERROR_TARGET: f64 = 2.5e-10;
const TRIAL_LIMIT: u64 = 8;
/// The cases whose results are held at once.
const BATCH: usize = 32;
/// Where there are too many cases to try, this share of the budget goes to looking for a wrong one.
const SEARCH_SHARE: usize = 64;

pub struct Linked {
    /// The chance, at most, that the kernels differ all the same.
    pub error_bound: f64,
    pub edges: usize,
    /// How often each program was run.
    pub runs: usize,
}

/// The kernels at the ends of the runs.
fn ends(chain: &Chain) -> impl Iterator<Item = &[Store]> {
    let runs = chain.runs.iter();
    runs.flat_map(|run| [&run.first[..], &run.last[..]])
}

pub fn check(
    subject: &Subject,
    chain: Option<&Chain>,
    claim: Format,
    seed: u64,
) -> Checked<Linked> {
    let prove = |visits: &[Visit]| prove(subject, chain, visits, claim, seed);
    if let Some(views) = columns::views(subject, chain) {
        let classes = subject.classes.iter().zip(&views);
        let visit = |(&case, views)| Visit {
            case,
            views: Some(views),
        };
        if let Ok(linked) = prove(&classes.map(visit).collect::<Vec<_>>()) {
            return Ok(linked);
        }
    }
    let each = (0..subject.cases.len()).map(|case| Visit { case, views: None });
    if let Err(too_many) = subject.afford(each.len()) {
        let some = subject.affordable_cases().div_ceil(SEARCH_SHARE);
        let stride = each.len().div_ceil(some) | 1;
        prove(&each.step_by(stride).collect::<Vec<_>>())?;
        return Err(too_many);
    }
    prove(&each.collect::<Vec<_>>())
}

fn prove(
    subject: &Subject,
    chain: Option<&Chain>,
    visits: &[Visit],
    claim: Format,
    seed: u64,
) -> Checked<Linked> {
    let chain_weight = chain.map_or(Weight::ZERO, chance::of_chain);
    let (mut error_bound, mut inverts) = (1.0, false);
    for round in 0..TRIAL_LIMIT {
        let mut fields = Fields::new(mix(seed, round));
        fields.inverts = inverts;
        let trial = Trial {
            subject,
            chain,
            visits,
            fields,
            claim,
        };
        let seen = match trial.run() {
            // Kernels from other sources may regroup divisors, which takes the fields' own division.
            Err(Stop::Refuted(_)) if chain.is_none() && !inverts => {
                (inverts, error_bound) = (true, 1.0);
                continue;
            }
            outcome => outcome?,
        };
        let chance = chance::of_trial(subject, seen.weight.max(chain_weight), seen.unknowns);
        error_bound *= chance;
        if error_bound <= ERROR_TARGET {
            return Ok(Linked {
                error_bound,
                edges: seen.edges,
                runs: visits.len() * (round as usize + 1),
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
    visits: &'a [Visit<'a>],
    fields: Fields,
    claim: Format,
}

/// The most that one party met in one case.
#[derive(Default)]
struct Seen {
    unknowns: Unknowns,
    weight: Weight,
    edges: usize,
    /// An edge to which the input gives one real number with two different roundings.
    in_two_ways: Option<Edge>,
}

impl Seen {
    fn note(&mut self, unknowns: Unknowns, weight: Weight) {
        self.unknowns.calls = self.unknowns.calls.max(unknowns.calls);
        self.unknowns.inverted = self.unknowns.inverted.max(unknowns.inverted);
        self.weight = self.weight.max(weight);
    }
}

/// A party, and whether it must equal the one before it. Constants are rounded where it need not.
struct Link<'a, N: Exact> {
    party: Party<'a, N>,
    equals_previous: bool,
}

impl<'a> Trial<'a> {
    fn edges(&self, which: usize, tells_ways_apart: bool) -> Edges {
        let search = Search {
            format: self.claim,
            scalar: self.subject.input.scalar,
            output: self.subject.output,
            is_input: which == INPUT,
            keeps_signed_zeros: self.subject.input.sees_sign_of_zero(),
            tells_ways_apart,
        };
        Edges::new(self.fields.clone(), which, search)
    }

    /// Following the roundings is slow, so it is left out where the input surely has no edge.
    fn may_have_edges(&self) -> Checked<bool> {
        let input = &self.subject.input;
        let functions = input.functions();
        let mut on_edges = functions.iter().map(|own| own.edge_arguments(None));
        let shows_one = on_edges.any(|own| !own.is_empty()) || input.sees_sign_of_zero();
        let largest = |values: &[f64]| values.iter().fold(0.0, |most, own| own.abs().max(most));
        let mut constants = input.arrays.iter().filter_map(|array| array.constant());
        Ok(match (self.claim, &self.subject.cases[..]) {
            (Format::First, _) => false,
            (Format::Second, _) => shows_one || constants.any(|values| is_tiny(largest(values))),
            (Format::Third, [case]) if !shows_one => {
                let part = input.without_accumulation();
                let mut edges = self.edges(INPUT, false);
                let mut interpreter = Interpreter::new(&part, &mut edges);
                self.subject
                    .call(INPUT, &mut interpreter, &mut edges, case)?;
                edges.owes_bits()
            }
            (Format::Third, _) => true,
        })
    }

    fn run(&self) -> Checked<Seen> {
        if !self.may_have_edges()? {
            return self.compare(self.chain, |_| self.fields.clone());
        }
        let mut seen = self.compare(self.chain, |which| self.edges(which, false))?;
        let Some(function) = seen.in_two_ways else {
            return Ok(seen);
        };

        // Each way is one of the input's, but they could have changed places. Tell them apart, and compare again.
        if self.chain.is_some_and(|chain| chain.runs.len() > 1) {
            return doubt(Doubt::EdgeInTwoWays(function));
        }
        match self.compare(None, |which| self.edges(which, true)) {
            Err(Stop::Refuted(_)) => refute(Refusal::Edge {
                function,
                cpu: None,
            }),
            outcome => outcome.map(|again| {
                seen.note(again.unknowns, again.weight);
                seen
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
            let numbers = Traced::new(
                numbers(which),
                self.subject.output,
                self.claim > Format::First,
            );
            Link {
                party: Party::Program {
                    which,
                    moved_by,
                    interpreter: None,
                    numbers: numbers.into(),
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
                    fields: self.fields.clone().into(),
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
        for visits in self.visits.chunks(BATCH) {
            let parties = links.par_iter_mut().with_max_len(1);
            let answers: Vec<_> = parties
                .map(|link| link.party.answers(self.subject, visits))
                .collect();
            let answers: Vec<Vec<Answer>> = answers.into_iter().collect::<Checked<_>>()?;
            for (at, visit) in visits.iter().enumerate() {
                let answers: Vec<&Answer> = answers.iter().map(|answers| &answers[at]).collect();
                self.judge(visit.case, &links, &answers, &mut seen)?;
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
                let side = usize::from(before[entry][0] == after[entry][0]);
                let field = &self.fields.each[side];
                let residues = Residues {
                    entry: self.subject.entry_name(&self.subject.cases[case], entry),
                    prime: field.prime,
                    first: field.residue(before[entry][side]),
                    second: field.residue(after[entry][side]),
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
            &self.fields,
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
            .iter()
            .filter(|(key, _)| !matches!(key, Key::Dividends(_)))
            .map(|(_, edge)| edge)
            .filter(|(_, ways)| {
                !ways
                    .iter()
                    .all(|&way| way.agrees_with(ways[0]) && ways[0].agrees_with(way))
            });
        seen.in_two_ways = seen
            .in_two_ways
            .or(in_two_ways.map(|&(function, _)| function).min());
        let counts = |(edge, ways): &&(Edge, Vec<Way>)| match edge {
            Edge::Of(function) if !function.edge_arguments(None).is_empty() => true,
            _ => ways.iter().any(|way| !way.is_exempt),
        };
        seen.edges = seen.edges.max(input_edges.values().filter(counts).count());
        for answer in answers {
            seen.note(answer.unknowns, answer.weight);
        }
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
