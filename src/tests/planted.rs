use super::corpus;
use crate::fuzz::Campaign;
use crate::optimize::BUG;
use crate::{Mode, Options, optimize};
use std::collections::BTreeMap;

#[test]
fn a_bug_in_each_operator_and_in_the_emitter_is_caught() {
    let (corpus, mut examples) = (corpus(), BTreeMap::new());
    for (source, mode) in corpus.iter().flat_map(|source| [(source, Mode::Paper), (source, Mode::Fast)]) {
        let optimized = optimize(source, &Options { mode, ..Options::default() }).unwrap();
        for operator in
            optimized.entries()[0].audit.rewrites.iter().map(|step| step.operator.clone()).chain(["emitter".into()])
        {
            examples.entry(operator).or_insert((source, mode));
        }
    }
    insta::assert_debug_snapshot!("operators", examples.keys().collect::<Vec<_>>());
    for (operator, (source, mode)) in examples {
        let planted = Some(&*operator.clone().leak());
        let optimized = optimize(source, &Options { mode, planted, ..Options::default() }).unwrap();
        let reason = optimized.kernels()[0].unchanged.clone().unwrap_or_default();
        assert!(reason.starts_with(BUG) && reason.contains("the checker refused"), "{operator}: {reason}");
    }
}

#[test]
fn the_fuzzer_finds_a_planted_bug_and_shrinks_it() {
    let mut campaign = Campaign::new(&corpus(), 1).unwrap();
    campaign.defaults.planted = Some("reduction motion");
    let tally = crate::threads::run(|| campaign.run(300, &|| ()));
    let lines = tally.faults.iter().map(|fault| fault.case.saved().lines().count()).min();
    assert!(lines.is_some_and(|lines| lines < 20), "{lines:?}");

    let mut replay = Campaign::new(&[tally.faults[0].case.saved().into_bytes()], 2).unwrap();
    assert!(replay.run(1, &|| ()).faults.is_empty());
    replay.defaults.planted = campaign.defaults.planted;
    assert_eq!(replay.run(1, &|| ()).faults.len(), 1);
}
