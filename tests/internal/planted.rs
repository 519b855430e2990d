use super::corpus;
use crate::fuzz::{Campaign, Fault, Tally};
use crate::record::Cause;
use crate::{Mode, Options, optimize};
use std::collections::BTreeMap;

#[test]
fn a_bug_in_each_operator_and_in_the_emitter_is_caught() {
    let (corpus, mut examples) = (corpus(), BTreeMap::new());
    for (source, mode) in corpus
        .iter()
        .flat_map(|source| [(source, Mode::Paper), (source, Mode::Fast)])
    {
        let optimized = optimize(
            source,
            &Options {
                mode,
                ..Options::default()
            },
        )
        .unwrap();
        for operator in optimized.entries()[0]
            .audit
            .rewrites
            .iter()
            .map(|step| step.operator.clone())
            .chain(["emitter".into()])
        {
            examples.entry(operator).or_insert((source, mode));
        }
    }
    insta::assert_debug_snapshot!("operators", examples.keys().collect::<Vec<_>>());
    for (operator, (source, mode)) in examples {
        let planted = Some(&*operator.clone().leak());
        let optimized = optimize(
            source,
            &Options {
                mode,
                planted,
                ..Options::default()
            },
        )
        .unwrap();
        let audit = &optimized.audits()[0];
        let reason = &audit.reason;
        assert_eq!(audit.cause, Some(Cause::Bug), "{operator}: {reason}");
        assert!(
            reason.contains("the checker refused"),
            "{operator}: {reason}"
        );
        let at_its_step = reason.contains(&format!("({operator})"));
        assert_eq!(at_its_step, operator != "emitter", "{operator}: {reason}");
    }
}

/// The faults of the first batch that has any.
fn first_faults(campaign: &Campaign, runs: u64) -> Vec<Fault> {
    let mut tally = Tally::default();
    let mut batches =
        std::iter::from_fn(|| crate::optimize::threads::run(|| campaign.advance(&mut tally, runs)));
    batches
        .find(|faults| !faults.is_empty())
        .unwrap_or_default()
}

#[test]
fn the_fuzzer_finds_a_planted_bug_and_shrinks_it() {
    let mut campaign = Campaign::new(&corpus(), 1).unwrap();
    campaign.defaults.planted = Some("reduction motion");
    let faults = first_faults(&campaign, 300);
    let lines = faults
        .iter()
        .map(|fault| fault.case.saved().lines().count())
        .min();
    println!(
        "first found in run {:?}, and shrunk to {lines:?} lines",
        faults.first().map(|fault| fault.run)
    );
    assert!(lines.is_some_and(|lines| lines < 20), "{lines:?}");

    let mut replay = Campaign::new(&[faults[0].case.saved().into_bytes()], 2).unwrap();
    assert!(first_faults(&replay, 1).is_empty());
    replay.defaults.planted = campaign.defaults.planted;
    assert_eq!(first_faults(&replay, 1).len(), 1);
}
