//! The checker's conclusions as callers see them.

use checker::Outcome;
use checker::verdict::{Evidence, Grounds, Part, Refusal, Stop, Witness};
use judge::Words;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// What the checker concluded. Later variants are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The two kernels compute the same thing.
    Proved,
    /// They agreed within the tolerance in floating point. This is not a proof.
    WithinTolerance,
    /// Neither proved nor refuted.
    Undecided,
    /// The kernel is proved, but the certificate's argument that it is optimal is false.
    WrongClaim,
    /// The kernels differ, or a step of the certificate is false.
    Refuted,
}

/// The verdict on one kernel, or on the text around the kernels.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    pub kernel: String,
    pub verdict: Verdict,
    pub detail: String,
    /// The chance, at most, that random evaluation let a wrong kernel through.
    pub error_bound: Option<f64>,
    /// The SMT-LIB queries behind the verdict.
    #[serde(skip)]
    pub queries: BTreeSet<String>,
    /// What the kernel's form calls it, if its certificate says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) label: Option<String>,
    /// Whether it was copied through, and so is proved by being the same.
    pub(crate) unchanged: bool,
    /// What was shown of a kernel that is proved, and how.
    pub(crate) claim: Option<Claim>,
    /// The share of the saved operations that the certificate's steps account for.
    pub(crate) share_by_steps: Option<f64>,
    /// The part of the claim that a refutation is about, and an input that shows it.
    pub(crate) failed: Option<&'static str>,
    pub(crate) counterexample: Option<Counterexample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Scope {
    OverTheReals,
    FloatingPoint,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Claim {
    pub scope: Scope,
    equality: Vec<Method>,
    edges: Vec<Method>,
    accuracy: Vec<Method>,
}

/// How a part of the claim was shown. A part with none was not checked.
#[derive(Clone, Debug, Serialize)]
#[serde(tag = "by", rename_all = "snake_case")]
enum Method {
    Z3 {
        steps: usize,
        queries: usize,
    },
    /// The checker that is extracted from Coq.
    ProvedChecker,
    ExactRandomEvaluation {
        error_bound: f64,
    },
    Tested {
        inputs: usize,
    },
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Counterexample {
    at: String,
    /// As text, since JSON has no NaN.
    first: String,
    second: String,
    /// All others are zero.
    inputs: BTreeMap<String, String>,
}

impl Counterexample {
    fn new(witness: &Witness) -> Counterexample {
        let text = |value: f64| format!("{value:?}");
        let inputs = witness
            .inputs
            .iter()
            .map(|(name, value)| (name.clone(), text(*value)))
            .collect();
        Counterexample {
            at: witness.place.clone(),
            first: text(witness.first),
            second: text(witness.second),
            inputs,
        }
    }
}

impl Claim {
    fn new(grounds: &Grounds, queries: usize) -> Claim {
        let at_random = Method::ExactRandomEvaluation {
            error_bound: grounds.error_bound,
        };
        let by_solver = grounds
            .steps
            .filter(|_| queries > 0)
            .map(|steps| Method::Z3 { steps, queries });
        let whole = grounds.floating_point;
        Claim {
            scope: if whole.is_some() {
                Scope::FloatingPoint
            } else {
                Scope::OverTheReals
            },
            equality: by_solver.into_iter().chain([at_random.clone()]).collect(),
            edges: whole.map(|_| at_random).into_iter().collect(),
            accuracy: whole
                .map(|whole| Method::Tested {
                    inputs: whole.inputs,
                })
                .into_iter()
                .collect(),
        }
    }
}

fn in_words(grounds: &Grounds, queries: usize) -> String {
    let by_solver = match grounds.steps {
        Some(steps) if queries > 0 => format!("Z3 ({steps} steps, {queries} queries) and "),
        _ => String::new(),
    };
    let equality = format!("equality proved by {by_solver}exact random evaluation");
    let rest = match grounds.floating_point {
        Some(whole) if whole.edges == 0 => format!(
            "it has no edge; accuracy only tested, on {} inputs",
            whole.inputs
        ),
        Some(whole) => format!(
            "the same bits at its edges proved by exact random evaluation; accuracy only tested, on {} inputs",
            whole.inputs
        ),
        None => "edges and accuracy not checked without --floating-point".into(),
    };
    format!("{equality}; {rest}; variants: {}", grounds.variants)
}

impl Finding {
    fn new(kernel: String, verdict: Verdict, detail: String) -> Finding {
        let (error_bound, queries, claim, share_by_steps, failed, counterexample) =
            Default::default();
        Finding {
            kernel,
            verdict,
            detail,
            error_bound,
            queries,
            label: None,
            unchanged: false,
            claim,
            share_by_steps,
            failed,
            counterexample,
        }
    }

    pub(crate) fn outside(refusal: Refusal) -> Finding {
        Finding::new(
            "(outside the kernels)".into(),
            Verdict::Refuted,
            refusal.words(),
        )
    }

    pub(crate) fn of_kernel(outcome: Outcome) -> Finding {
        let name = outcome.name;
        let queries = outcome.queries;
        let finding = match outcome.result {
            Ok(Evidence::Unchanged) => Finding {
                unchanged: true,
                ..Finding::new(name, Verdict::Proved, "its tokens are unchanged".into())
            },
            Ok(Evidence::Proved(grounds)) => Finding {
                error_bound: Some(grounds.error_bound),
                claim: Some(Claim::new(&grounds, queries.len())),
                ..Finding::new(name, Verdict::Proved, in_words(&grounds, queries.len()))
            },
            Ok(Evidence::WithinTolerance {
                difference,
                tolerance,
            }) => {
                let detail = format!(
                    "not exactly equal; in floating point they differ by {difference:.1e} of the largest entry, \
                     within the tolerance {tolerance:e}; this is not a proof"
                );
                Finding::new(name, Verdict::WithinTolerance, detail)
            }
            Err(Stop::Refuted(refusal)) => Finding {
                failed: Some(match refusal.part() {
                    Part::Equality => "equality",
                    Part::Edges => "edges",
                    Part::Accuracy => "accuracy",
                }),
                counterexample: refusal.witness().map(Counterexample::new),
                ..Finding::new(name, Verdict::Refuted, refusal.words())
            },
            Err(stop) => Finding::new(name, Verdict::Undecided, stop.words()),
        };
        Finding { queries, ..finding }
    }

    pub(crate) fn overrule(&mut self, verdict: Verdict, detail: String) {
        self.verdict = verdict;
        self.detail = detail;
        if verdict != Verdict::WrongClaim {
            self.error_bound = None;
            self.claim = None;
        }
    }

    pub(crate) fn note_formal(&mut self) {
        self.claim
            .iter_mut()
            .for_each(|claim| claim.equality.push(Method::ProvedChecker));
        self.detail += "; the proved checker accepts every step";
    }

    pub(crate) fn note_share(&mut self, share: f64) {
        self.share_by_steps = Some(share);
        self.detail += &format!(
            "; steps account for {:.0}% of the saved operations",
            (100.0 * share).floor()
        );
    }
}
