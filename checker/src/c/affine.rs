//! Subscripts: a constant plus multiples of loop counters and run-time integers.

use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Var {
    /// Counts from zero in steps of one.
    Index(u32),
    Runtime(u32),
    /// The counter of a loop over elements. It never leaves the parser.
    #[serde(skip)]
    Element,
}

/// An integer that is fixed during one call of a kernel, such as a facet number.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Runtime {
    Selector(Selector),
    Lookup { table: Arc<[i64]>, at: Affine },
}

/// One entry of an integer parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Selector {
    pub parameter: usize,
    pub offset: i64,
}

/// A value for each selector.
pub type Selection = std::collections::BTreeMap<Selector, i64>;

/// The value of each run-time integer, or `None` if one has no value under `selection`.
pub fn resolve(runtimes: &[Runtime], selection: &Selection) -> Option<Vec<i64>> {
    let mut values = Vec::with_capacity(runtimes.len());
    for runtime in runtimes {
        values.push(match runtime {
            Runtime::Selector(selector) => selection.get(selector).copied().unwrap_or(0),
            Runtime::Lookup { table, at } => {
                *table.get(usize::try_from(at.origin(&values)).ok()?)?
            }
        });
    }
    Some(values)
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "(i64, Vec<(Var, i64)>)", into = "(i64, Vec<(Var, i64)>)")]
pub struct Affine {
    pub constant: i64,
    /// Sorted, with no repeated variable and no zero coefficient.
    terms: Vec<(Var, i64)>,
}

impl From<(i64, Vec<(Var, i64)>)> for Affine {
    fn from((constant, terms): (i64, Vec<(Var, i64)>)) -> Self {
        terms
            .into_iter()
            .fold(Affine::constant(constant), |sum, (var, by)| {
                sum.plus(&Affine::var(var), by)
            })
    }
}

impl From<Affine> for (i64, Vec<(Var, i64)>) {
    fn from(affine: Affine) -> Self {
        (affine.constant, affine.terms)
    }
}

impl Affine {
    pub fn constant(constant: i64) -> Self {
        Affine {
            constant,
            terms: Vec::new(),
        }
    }

    pub fn var(var: Var) -> Self {
        Affine {
            constant: 0,
            terms: vec![(var, 1)],
        }
    }

    pub fn terms(&self) -> &[(Var, i64)] {
        &self.terms
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn coefficient(&self, var: Var) -> i64 {
        self.terms
            .iter()
            .find(|term| term.0 == var)
            .map_or(0, |term| term.1)
    }

    pub fn indices(&self) -> impl Iterator<Item = (u32, i64)> + '_ {
        self.terms.iter().filter_map(|&(var, by)| {
            if let Var::Index(index) = var {
                Some((index, by))
            } else {
                None
            }
        })
    }

    pub fn runtimes(&self) -> impl Iterator<Item = (u32, i64)> + '_ {
        self.terms.iter().filter_map(|&(var, by)| {
            if let Var::Runtime(id) = var {
                Some((id, by))
            } else {
                None
            }
        })
    }

    /// `self + by * other`. It saturates, and a saturated subscript fails every range check.
    pub fn plus(mut self, other: &Affine, by: i64) -> Affine {
        self.constant = self
            .constant
            .saturating_add(other.constant.saturating_mul(by));
        for &(var, coefficient) in &other.terms {
            let added = coefficient.saturating_mul(by);
            match self.terms.binary_search_by_key(&var, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.saturating_add(added),
                Err(at) => self.terms.insert(at, (var, added)),
            }
        }
        self.terms.retain(|term| term.1 != 0);
        self
    }

    pub fn shifted(self, by: i64) -> Affine {
        self.plus(&Affine::constant(by), 1)
    }

    pub fn scaled(&self, by: i64) -> Affine {
        Affine::default().plus(self, by)
    }

    /// Replaces, all at once, each variable for which `image` has a value.
    pub fn substitute(&self, image: impl Fn(Var) -> Option<Affine>) -> Affine {
        let start = Affine::constant(self.constant);
        self.terms.iter().fold(start, |sum, &(var, by)| {
            sum.plus(&image(var).unwrap_or(Affine::var(var)), by)
        })
    }

    pub fn without(&self, var: Var) -> Affine {
        self.clone()
            .plus(&Affine::var(var), self.coefficient(var).saturating_neg())
    }

    /// The value with every index at zero.
    pub fn origin(&self, runtimes: &[i64]) -> i64 {
        self.runtimes().fold(self.constant, |sum, (id, by)| {
            sum.saturating_add(runtimes[id as usize].saturating_mul(by))
        })
    }

    /// The least and greatest value, given those of each variable.
    pub fn span(&self, of: impl Fn(Var) -> (i64, i64)) -> (i64, i64) {
        self.terms
            .iter()
            .fold((self.constant, self.constant), |(low, high), &(var, by)| {
                let (first, last) = of(var);
                let (a, b) = (first.saturating_mul(by), last.saturating_mul(by));
                (low.saturating_add(a.min(b)), high.saturating_add(a.max(b)))
            })
    }

    /// The least and greatest value in one call, given the extent of each index.
    pub fn span_in_call(&self, extent: impl Fn(u32) -> usize, runtimes: &[i64]) -> (i64, i64) {
        self.span(|var| match var {
            Var::Index(index) => (0, extent(index) as i64 - 1),
            Var::Runtime(id) => (runtimes[id as usize], runtimes[id as usize]),
            Var::Element => (0, 0),
        })
    }
}

/// A least and a greatest offset.
pub type Span = (i64, i64);

/// A real parameter as one element sees it. `stride` is how far it moves from one element to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Argument {
    pub parameter: usize,
    pub stride: i64,
}
