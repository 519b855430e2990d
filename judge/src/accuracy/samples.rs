//! Inputs chosen to hurt: zeros, both signs, equal values, offsets and scales, for each argument by itself.

use crate::numbers::float::Inputs;
use crate::numbers::unit;
use checker::c::program::Argument;
use checker::c::scalar::Scalar;
use checker::degree;
use checker::numbers::{input_word, mix};
use checker::subject::Subject;
use std::collections::BTreeMap;

/// An entry of an argument.
pub type Cell = (Argument, i64);

/// How the entries of one argument are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Zero,
    /// From 0.25 to 1.5.
    Positive,
    Signed,
    /// Whole numbers from 1 to 9, which are easy to read.
    Whole,
    /// A small strain, or a field near rest.
    Small,
    /// All 1, all −1, or all one other value.
    Equal,
    /// A mesh far from the origin, or a field with a large mean.
    Offset,
    /// All very large or all very small.
    Scaled,
    /// Each entry of a size of its own.
    Mixed,
    Sparse,
    /// What an output may hold before a kernel assigns it.
    Garbage,
}

use Style::*;
const HOSTILE: [Style; 10] = [
    Zero, Positive, Signed, Small, Equal, Offset, Scaled, Scaled, Mixed, Sparse,
];

#[derive(Clone)]
pub struct Sample {
    key: u64,
    /// One for each parameter.
    styles: Vec<Style>,
    scalar: Scalar,
    /// The powers of ten that `Scaled` may lie from 1.
    reach: f64,
    /// These entries are not drawn.
    pub given: BTreeMap<Cell, f64>,
}

impl Sample {
    /// Every argument in one style. The output starts from zero.
    pub fn uniform(subject: &Subject, style: Style, key: u64) -> Sample {
        let mut styles = vec![style; subject.input.parameters.len()];
        styles[subject.output.parameter] = Zero;
        Sample {
            key,
            styles,
            scalar: subject.input.scalar,
            reach: 0.0,
            given: BTreeMap::new(),
        }
    }

    pub fn with_filled_output(mut self, subject: &Subject) -> Sample {
        self.styles[subject.output.parameter] = Positive;
        self
    }

    /// An endless series, with the most telling first.
    pub fn hostile(subject: &Subject) -> impl Iterator<Item = Sample> {
        // A float has no room to regroup in. In a double, no product that the input could form leaves the range.
        let reach = match subject.input.scalar {
            Scalar::Single => 24.0,
            Scalar::Double => (280.0 / degree(&subject.input)).min(60.0),
        };
        let read = subject
            .input
            .arrays
            .iter()
            .filter_map(|array| array.argument);
        let parameters: Vec<usize> = read
            .filter(|&read| read != subject.output)
            .map(|read| read.parameter)
            .collect();
        let each = move |base: Style, style: Style| {
            parameters
                .clone()
                .into_iter()
                .map(move |parameter| (base, Some((parameter, style))))
        };
        let singly = each(Signed, Zero)
            .chain(each(Signed, Small))
            .chain(each(Zero, Signed))
            .chain(each(Signed, Offset));
        let with_output = |style: Style| (Signed, Some((subject.output.parameter, style)));
        let chosen = [(Signed, None), (Offset, None), with_output(Positive)]
            .into_iter()
            .chain(singly)
            .chain([(Zero, None), (Positive, None), with_output(Garbage)]);
        let chosen = chosen.map(Some).chain(std::iter::repeat(None));
        chosen.zip(0..).map(move |(choice, key)| {
            let mut sample = Sample {
                reach,
                ..Sample::uniform(subject, choice.map_or(Zero, |(base, _)| base), key)
            };
            match choice {
                Some((_, Some((parameter, style)))) => sample.styles[parameter] = style,
                Some((_, None)) => {}
                None => sample.draw_styles(subject.output.parameter),
            }
            sample
        })
    }

    fn draw_styles(&mut self, output: usize) {
        let is_about_range = self.key.is_multiple_of(3);
        for (parameter, style) in self
            .styles
            .iter_mut()
            .enumerate()
            .filter(|(parameter, _)| *parameter != output)
        {
            let drawn = HOSTILE[mix(self.key, parameter as u64) as usize % HOSTILE.len()];
            *style = if is_about_range { Scaled } else { drawn };
        }
    }
}

impl Inputs for Sample {
    fn value(&self, argument: Argument, offset: i64) -> f64 {
        if let Some(&given) = self.given.get(&(argument, offset)) {
            return self.scalar.round(given);
        }
        let (own, shared) = (
            input_word(self.key, argument, offset),
            input_word(self.key, argument, i64::MIN),
        );
        let positive = |word: u64| 0.25 + 1.25 * unit(word);
        let signed = if own & 1 == 0 {
            positive(own)
        } else {
            -positive(own)
        };
        let power =
            |word: u64, reach: f64| libm::exp10((reach * (2.0 * unit(mix(word, 1)) - 1.0)).round());
        self.scalar.round(match self.styles[argument.parameter] {
            Zero => 0.0,
            Garbage => f64::NAN,
            Positive => positive(own),
            Signed => signed,
            Whole => (1 + own % 9) as f64,
            Small => 1e-4 * signed,
            Equal => [1.0, -1.0, positive(shared)][shared as usize % 3],
            Offset => signed + self.scalar.roundoff().powf(-0.45).round(),
            Scaled => signed * power(shared, self.reach),
            Mixed => signed * power(own, 3f64.min(self.reach)),
            Sparse => signed * (own >> 1 & 1) as f64,
        })
    }
}
