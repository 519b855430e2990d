//! Which loops have the shape of a counted one. Any other is followed an iteration at a time.

use super::tokens::Tokens;
use super::tree::{Action, Assignment, Expression, For, Loop, Source, Specifiers, Statement, Term};
use crate::c::operator::Operator::{self, *};

/// A loop that compares a counter with a bound, and steps it once in each iteration.
pub struct Counted<'t, 'a> {
    pub counter: &'a str,
    /// As if the counter stood on the left.
    pub comparison: Operator,
    pub is_counter_first: bool,
    pub bound: &'t Expression<'a>,
    pub step: &'t Assignment<'a>,
}

/// How a `for` gives its counter its first value.
pub struct Start<'t, 'a> {
    pub declared: Option<&'t Specifiers<'a>>,
    pub value: &'t Expression<'a>,
}

/// The comparison that says the same with its sides swapped.
fn mirrored(comparison: Operator) -> Option<Operator> {
    Some(match comparison {
        Less => Greater,
        Greater => Less,
        LessOrEqual => GreaterOrEqual,
        GreaterOrEqual => LessOrEqual,
        NotEqual => NotEqual,
        _ => return None,
    })
}

fn has_increment(tokens: &Tokens, part: &Expression) -> bool {
    let mut words = tokens.words(part.start, part.end);
    words.any(|word| matches!(word, "++" | "--"))
}

/// A header is read only once, so nothing in it but the step may change a variable.
fn counted<'t, 'a>(
    tokens: &Tokens,
    condition: &'t Expression<'a>,
    step: &'t Assignment<'a>,
) -> Option<Counted<'t, 'a>> {
    let counter = step.target.as_name()?;
    let Term::Chain(left, rest) = &condition.kind else {
        return None;
    };
    let [(comparison, right)] = &rest[..] else {
        return None;
    };
    let swapped = mirrored(*comparison)?;
    let is_counter_first = left.as_name() == Some(counter);
    let (comparison, bound) = match is_counter_first {
        true => (*comparison, right),
        false => (swapped, &**left),
    };
    let is_plain_step = match &step.source {
        Source::One => true,
        Source::Expression(value) => {
            // A cast could wrap the counter around.
            let mut words = tokens.words(value.start, value.end);
            let may_cast = step.operator.is_none() && words.any(|word| matches!(word, "(" | "["));
            !may_cast && !has_increment(tokens, value)
        }
        Source::Assignment(_) => false,
    };
    let is_compared = is_counter_first || right.as_name() == Some(counter);
    let is_plain = is_plain_step && is_arithmetic(bound) && !has_increment(tokens, bound);
    (is_compared && is_plain).then_some(Counted {
        counter,
        comparison,
        is_counter_first,
        bound,
        step,
    })
}

fn is_arithmetic(bound: &Expression) -> bool {
    !matches!(&bound.kind, Term::Chain(_, rest) if rest.iter().any(|(operator, _)| operator.is_comparison()))
}

impl<'a> For<'a> {
    /// `for (i = …; i < …; …)`, with no list.
    pub fn counted(&self, tokens: &Tokens) -> Option<(Start<'_, 'a>, Counted<'_, 'a>)> {
        let (name, declared, value) = match &self.first.kind {
            Action::Declaration(declaration) => match &declaration.variables[..] {
                [(own, Some(value))]
                    if !own.is_pointer && own.extents.is_empty() && own.alignment.is_none() =>
                {
                    (own.name, Some(&declaration.specifiers), value)
                }
                _ => return None,
            },
            Action::Assignments(assignments) => match &assignments[..] {
                [
                    Assignment {
                        target,
                        operator: None,
                        source: Source::Expression(value),
                        ..
                    },
                ] => (target.as_name()?, None, value),
                _ => return None,
            },
            _ => return None,
        };
        let [step] = &self.step.kind[..] else {
            return None;
        };
        let counted = counted(tokens, &self.condition, step)?;
        let is_plain = counted.counter == name && !has_increment(tokens, value);
        is_plain.then_some((Start { declared, value }, counted))
    }
}

impl<'a> Loop<'a> {
    /// A `while` whose last statement steps its counter by a number. The statements before that come first.
    pub fn counted(&self, tokens: &Tokens) -> Option<(&[Statement<'a>], Counted<'_, 'a>)> {
        let Action::Block(statements) = &self.body.kind else {
            return None;
        };
        let (last, others) = statements.split_last()?;
        let Action::Assignments(assignments) = &last.kind else {
            return None;
        };
        let [step] = &assignments[..] else {
            return None;
        };
        let is_number =
            |value: &Expression| matches!(value.kind, Term::Integer(..) | Term::Real(..));
        let adds_number = match (step.operator, &step.source) {
            (_, Source::One) => true,
            (Some(Add | Sub), Source::Expression(value)) => is_number(value),
            (
                None,
                Source::Expression(Expression {
                    kind: Term::Chain(own, rest),
                    ..
                }),
            ) => {
                own.as_name() == step.target.as_name()
                    && matches!(&rest[..], [(Add | Sub, by)] if is_number(by))
            }
            _ => false,
        };
        let counted = counted(tokens, &self.condition, step).filter(|_| adds_number)?;
        Some((others, counted))
    }
}
