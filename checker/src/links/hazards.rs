//! What could make a NaN or a crash in the second kernel must do so in the first.
//!
//! A NaN spreads through arithmetic and most calls, and stops at a select, a comparison or `fmin`. So a hazard
//! *reaches* either the output, or one operand of such a function. If the first kernel gives numbers, then all that
//! reaches its output is harmless, and the second may use it anywhere. Any other hazard may reach only the operand
//! that it reaches in the first, where both discard it alike.

use crate::numbers::Risk;
use crate::numbers::fields::{Element, Fields};
use crate::numbers::traced::{Entry, Event, Hazard, Ledger, Origin};
use crate::subject::{Case, INPUT, Subject};
use crate::verdict::{Checked, Doubt, Refusal, doubt, refute};
use rustc_hash::{FxHashMap, FxHashSet};

/// The most entries of the ledgers that one case may visit under conditions.
const WORK_LIMIT: usize = 1 << 28;
/// A new divisor is tried as a product with this many of the first kernel's.
const MOST_FACTORS: usize = 256;

/// A ledger, and the origin of each entry of the output.
pub struct Flow {
    pub ledger: Ledger,
    pub results: Vec<Origin>,
}

fn discards(event: &Event) -> bool {
    matches!(event.hazard, Hazard::Call(function, _) if function.discards())
}

/// The roundings that the output relies on, under any condition.
fn relied_on(flow: &Flow) -> FxHashSet<Hazard> {
    let mut is_live = vec![false; flow.ledger.entries.len()];
    flow.results
        .iter()
        .for_each(|&origin| is_live[origin as usize] = true);
    let mut found = FxHashSet::default();
    for (origin, entry) in flow.ledger.entries.iter().enumerate().rev() {
        let sources = match *entry {
            _ if !is_live[origin] => continue,
            Entry::Both(a, b) => [a, b, 0],
            Entry::Event(at) => {
                let Event { hazard, operands } = flow.ledger.events[at as usize];
                found.extend(matches!(hazard, Hazard::Rounding(_)).then_some(hazard));
                operands
            }
        };
        sources
            .iter()
            .for_each(|&source| is_live[source as usize] = true);
    }
    found
}

/// The events that reach `origins`, through the entries that are `worth` a visit.
fn reaching<'a>(
    ledger: &'a Ledger,
    origins: &[Origin],
    worth: impl Fn(Origin) -> bool,
    work: &mut usize,
) -> Vec<&'a Event> {
    let (mut visited, mut pending, mut events) =
        (FxHashSet::default(), origins.to_vec(), Vec::new());
    while let Some(origin) = pending.pop() {
        if origin == 0 || !worth(origin) || !visited.insert(origin) {
            continue;
        }
        match ledger.entries[origin as usize] {
            Entry::Both(a, b) => pending.extend([a, b]),
            Entry::Event(at) => {
                let event = &ledger.events[at as usize];
                pending.extend(event.operands.iter().filter(|_| !discards(event)));
                events.push(event);
            }
        }
    }
    *work += visited.len();
    events
}

type ByHazard<'a> = FxHashMap<Hazard, Vec<&'a Event>>;

fn by_hazard(events: Vec<&Event>) -> ByHazard<'_> {
    let mut found = ByHazard::default();
    events
        .into_iter()
        .for_each(|event| found.entry(event.hazard).or_default().push(event));
    found
}

/// What the first kernel does in one case.
pub struct Allowed<'a> {
    subject: &'a Subject,
    case: &'a Case,
    fields: &'a Fields,
    ledger: &'a Ledger,
    /// What reaches its output.
    harmless: ByHazard<'a>,
    relied_on: FxHashSet<Hazard>,
    work: usize,
}

impl<'a> Allowed<'a> {
    pub fn new(subject: &'a Subject, case: &'a Case, fields: &'a Fields, input: &'a Flow) -> Self {
        let mut harmless = by_hazard(reaching(&input.ledger, &input.results, |_| true, &mut 0));
        harmless.entry(Hazard::Data).or_default();
        Allowed {
            subject,
            case,
            fields,
            ledger: &input.ledger,
            harmless,
            relied_on: relied_on(input),
            work: 0,
        }
    }

    pub fn check(&mut self, second: &Flow) -> Checked {
        self.check_risks(&second.ledger)?;
        if !self.relied_on.is_empty() && !self.relied_on.is_subset(&relied_on(second)) {
            return refute(Refusal::LostRounding);
        }
        let suspect = self.suspects(&second.ledger);
        // Each task is some origins of the second kernel, and those of the first that stand in the same operand.
        let mut pending = vec![(second.results.clone(), Vec::new())];
        let mut done = FxHashSet::default();
        while let Some((origins, counterparts)) = pending.pop() {
            let local = by_hazard(reaching(
                self.ledger,
                &counterparts,
                |_| true,
                &mut self.work,
            ));
            for event in reaching(
                &second.ledger,
                &origins,
                |origin| suspect[origin as usize],
                &mut self.work,
            ) {
                let Some(same) = local
                    .get(&event.hazard)
                    .or(self.harmless.get(&event.hazard))
                else {
                    self.excuse(event.hazard, &local)?;
                    continue;
                };
                for at in
                    (0..3).filter(|&at| discards(event) && suspect[event.operands[at] as usize])
                {
                    let task = (
                        vec![event.operands[at]],
                        same.iter()
                            .map(|same| same.operands[at])
                            .collect::<Vec<_>>(),
                    );
                    pending.extend(done.insert(task.clone()).then_some(task));
                }
            }
            if self.work > WORK_LIMIT {
                return doubt(Doubt::FlowTooLarge);
            }
        }
        Ok(())
    }

    /// For each entry, whether anything behind it is not harmless.
    fn suspects(&self, ledger: &Ledger) -> Vec<bool> {
        let mut suspect = vec![false; ledger.entries.len()];
        for (origin, entry) in ledger.entries.iter().enumerate() {
            suspect[origin] = match *entry {
                Entry::Both(a, b) => suspect[a as usize] || suspect[b as usize],
                Entry::Event(at) => {
                    let Event { hazard, operands } = ledger.events[at as usize];
                    !self.harmless.contains_key(&hazard)
                        || operands.iter().any(|&operand| suspect[operand as usize])
                }
            };
        }
        suspect
    }

    /// The one new hazard that is sound is a product of two known divisors: it is zero only where one of them is.
    fn excuse(&mut self, hazard: Hazard, local: &ByHazard) -> Checked {
        match hazard {
            Hazard::Data | Hazard::Rounding(_) => Ok(()),
            Hazard::Read(argument, offset) => refute(Refusal::NewRead(
                self.subject.cell_name(argument.parameter, offset),
            )),
            Hazard::Call(function, _) => refute(Refusal::NewCall(function)),
            Hazard::Divisor(product) => {
                let is_known = |divisor: Element| {
                    let hazard = Hazard::Divisor(self.fields.unsigned(divisor));
                    local.contains_key(&hazard) || self.harmless.contains_key(&hazard)
                };
                let divisor = |hazard: &Hazard| {
                    if let Hazard::Divisor(divisor) = *hazard {
                        Some(divisor)
                    } else {
                        None
                    }
                };
                let mut factors = local
                    .keys()
                    .chain(self.harmless.keys())
                    .filter_map(divisor)
                    .take(MOST_FACTORS);
                let is_product = factors
                    .any(|factor| is_known(self.fields.times(product, self.fields.invert(factor))));
                if is_product {
                    Ok(())
                } else {
                    refute(Refusal::NewDivisor)
                }
            }
        }
    }

    /// A crash cannot be selected away. So the second kernel takes a risk only under all the guards of the first.
    fn check_risks(&self, second: &Ledger) -> Checked {
        let mut known = FxHashMap::<Risk<Element>, Vec<&[(Element, bool)]>>::default();
        self.ledger
            .risks
            .iter()
            .for_each(|(risk, guards)| known.entry(*risk).or_default().push(guards));
        let is_always_read = |argument, offset| {
            self.case.footprints[INPUT]
                .touched
                .get(argument)
                .is_some_and(|&(low, high)| (low..=high).contains(offset))
        };
        for (risk, guards) in &second.risks {
            let is_implied =
                |theirs: &&[(Element, bool)]| theirs.iter().all(|guard| guards.contains(guard));
            match risk {
                _ if known
                    .get(risk)
                    .is_some_and(|all| all.iter().any(is_implied)) => {}
                Risk::Read(argument, offset) if is_always_read(argument, offset) => {}
                Risk::Read(argument, offset) => {
                    return refute(Refusal::UnguardedRead(
                        self.subject.cell_name(argument.parameter, *offset),
                    ));
                }
                Risk::OutOfBounds => return refute(Refusal::UnguardedSubscript),
                Risk::Divide(_) => return refute(Refusal::UnguardedTrap),
            }
        }
        Ok(())
    }
}
