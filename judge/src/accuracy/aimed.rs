//! Inputs aimed at the kernel itself: each factor that is a sum is made to cancel, and each comparison to go both ways.
//!
//! A target is one expression at all the points where the tape has it. Newton's method moves a random input, as
//! little as it can, until the expression has the wanted value at all of them.

use super::samples::{Cell, Sample, Style};
use super::tape::{CONSTANT, Entry, Id, Tape};
use crate::numbers::float::Inputs;
use checker::c::function::{Function, Stem};
use checker::numbers::mix;
use checker::subject::{Case, INPUT, Subject};
use checker::verdict::Checked;
use std::collections::{BTreeMap, BTreeSet};

const MOST_POINTS: usize = 40;
const NEWTON_STEPS: usize = 5;
/// The entries of the tape that all targets together may evaluate.
const WORK_BUDGET: usize = 1 << 21;
/// A sum of two inputs is aimed at this power of the roundoff, so that most of its digits cancel but not all.
const NEARLY_OPPOSITE: f64 = 0.6;

/// The most telling come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// A sum that multiplies another sum.
    Squared,
    Compared,
    /// The argument of a root.
    Rooted,
    TimesData,
    TimesConstant,
}

struct Target {
    kind: Kind,
    points: BTreeSet<Id>,
}

/// The sum that `id` is a signed or constant multiple of.
fn sum_in(tape: &Tape, id: Id) -> Option<Id> {
    let is_constant = |id: Id| tape.shapes[id as usize] == CONSTANT;
    match tape.entries[id as usize] {
        _ if is_constant(id) => None,
        Entry::Add(..) => Some(id),
        Entry::Neg(inner) => {
            Some(inner).filter(|&inner| matches!(tape.entries[inner as usize], Entry::Add(..)))
        }
        Entry::Mul(scale, inner) | Entry::Mul(inner, scale) if is_constant(scale) => Some(inner)
            .filter(|&inner| {
                matches!(tape.entries[inner as usize], Entry::Add(..)) && !is_constant(inner)
            }),
        _ => None,
    }
}

fn adds_two_inputs(tape: &Tape, id: Id) -> bool {
    let is_input = |id: Id| matches!(tape.entries[id as usize], Entry::Input(..));
    matches!(tape.entries[id as usize], Entry::Add(a, b) if is_input(a) && is_input(b))
}

fn targets(tape: &mut Tape) -> Vec<Target> {
    let mut found = BTreeMap::<(u64, bool), Target>::new();
    for id in 0..tape.entries.len() {
        let aims: Vec<(Kind, Id)> = match tape.entries[id] {
            Entry::Mul(a, b) | Entry::Div(a, b) => {
                let kind = |other: Id| match sum_in(tape, other) {
                    Some(_) => Kind::Squared,
                    None if tape.shapes[other as usize] == CONSTANT => Kind::TimesConstant,
                    None => Kind::TimesData,
                };
                [(a, b), (b, a)]
                    .into_iter()
                    .filter_map(|(factor, other)| Some((kind(other), sum_in(tape, factor)?)))
                    .collect()
            }
            Entry::Apply(function, [a, b, _])
                if function.is_comparison()
                    || matches!(function.stem(), Stem::Fmin | Stem::Fmax) =>
            {
                vec![(Kind::Compared, tape.difference(a, b))]
            }
            Entry::Apply(Function::SELECT, [condition, ..])
                if !matches!(tape.entries[condition as usize], Entry::Apply(..)) =>
            {
                vec![(Kind::Compared, condition)]
            }
            Entry::Apply(function, [a, ..])
                if matches!(function.stem(), Stem::Sqrt | Stem::Pow) =>
            {
                vec![(Kind::Rooted, a)]
            }
            _ => Vec::new(),
        };
        for (kind, id) in aims
            .into_iter()
            .filter(|&(_, id)| tape.shapes[id as usize] != CONSTANT)
        {
            let key = (tape.shapes[id as usize], kind == Kind::Compared);
            let target = found.entry(key).or_insert(Target {
                kind,
                points: BTreeSet::new(),
            });
            target.kind = target.kind.min(kind);
            target
                .points
                .extend((target.points.len() < MOST_POINTS).then_some(id));
        }
    }
    let mut targets: Vec<Target> = found.into_values().collect();
    targets.sort_by_key(|target| (target.kind, target.points.first().copied()));
    targets
}

struct Solver {
    tape: Tape,
    scratch: [Vec<f64>; 2],
    work: usize,
}

type Vector = BTreeMap<Cell, f64>;

fn dot(a: &Vector, b: &Vector) -> f64 {
    a.iter()
        .filter_map(|(cell, x)| Some(x * b.get(cell)?))
        .sum()
}

fn add_multiple(to: &mut Vector, by: f64, vector: &Vector) {
    vector
        .iter()
        .for_each(|(&cell, x)| *to.entry(cell).or_default() += by * x);
}

impl Solver {
    /// `start`, moved until each of `points` is at `wanted`.
    fn solve(
        &mut self,
        points: impl IntoIterator<Item = Id>,
        wanted: f64,
        start: &Sample,
    ) -> Sample {
        let cones: Vec<Vec<Id>> = points
            .into_iter()
            .map(|point| self.tape.cone(point))
            .collect();
        let mut sample = start.clone();
        for _ in 0..NEWTON_STEPS {
            let step = self.newton_step(&cones, wanted, &sample);
            let moved = step
                .iter()
                .map(|(&cell, by)| (cell, sample.value(cell.0, cell.1) + by));
            let moved: Vector = moved.filter(|(_, value)| value.is_finite()).collect();
            sample.given.extend(moved);
            if dot(&step, &step) < 1e-24 || self.work > WORK_BUDGET {
                break;
            }
        }
        sample
    }

    /// The shortest step that meets the linearized equations, by Gram and Schmidt. One that adds no rank is passed over.
    fn newton_step(&mut self, cones: &[Vec<Id>], wanted: f64, sample: &Sample) -> Vector {
        let (mut step, mut directions) = (Vector::new(), Vec::<Vector>::new());
        for cone in cones {
            let (value, gradient) = self.tape.linearize(cone, sample, &mut self.scratch);
            let gradient: Vector = gradient
                .into_iter()
                .filter(|&(_, slope)| slope != 0.0)
                .collect();
            let mut direction = gradient.clone();
            for earlier in &directions {
                let along = dot(&direction, earlier);
                add_multiple(&mut direction, -along, earlier);
            }
            self.work += cone.len() + 4 * directions.len() * direction.len();
            let length = dot(&direction, &direction).sqrt();
            if length > 1e-8 * dot(&gradient, &gradient).sqrt()
                && length.is_finite()
                && value.is_finite()
            {
                direction.values_mut().for_each(|entry| *entry /= length);
                let missing = wanted - value - dot(&gradient, &step);
                add_multiple(&mut step, missing / length, &direction);
                directions.push(direction);
            }
        }
        step
    }
}

/// At most about `count` inputs for `case`.
pub fn samples(subject: &Subject, case: &Case, count: usize) -> Checked<Vec<Sample>> {
    let mut tape = Tape::new(subject.output);
    subject.run(INPUT, &mut tape, case)?;
    let targets = targets(&mut tape);
    let mut solver = Solver {
        tape,
        scratch: Default::default(),
        work: 0,
    };
    let start = |number: usize| Sample::uniform(subject, Style::Signed, mix(1, number as u64));

    // Each comparison goes on from where the one before ended, which reaches the arms of nested selects.
    let mut walks = [1.0, -1.0].map(|side| (side, start(0)));
    let mut rounds = [Vec::new(), Vec::new()];
    for (number, Target { kind, points }) in targets.iter().enumerate() {
        if solver.work > WORK_BUDGET || rounds[0].len() >= count {
            break;
        }
        let everywhere = || points.iter().copied();
        if *kind == Kind::Compared {
            for (side, walk) in &mut walks {
                *walk = solver.solve(everywhere(), *side / 8.0, walk);
                rounds[0].push(walk.clone());
            }
            rounds[1].push(solver.solve(everywhere(), 0.0, &walks[0].1));
        } else {
            // Where two inputs are exactly opposite, their multiples cancel exactly too and hide a loss.
            let is_raw = everywhere().all(|point| adds_two_inputs(&solver.tape, point));
            let wanted = if is_raw {
                subject.input.scalar.roundoff().powf(NEARLY_OPPOSITE)
            } else {
                0.0
            };
            rounds[0].push(solver.solve(everywhere(), wanted, &start(number)));
            rounds[1].extend(
                (points.len() > 1).then(|| solver.solve(everywhere().take(1), 0.0, &start(number))),
            );
        }
    }
    Ok(rounds.into_iter().flatten().take(count).collect())
}
