use crate::fuzz::{Campaign, Tally};

#[test]
fn past_faults_stay_mended() {
    let saved: Vec<Vec<u8>> = super::files_in("corpus/faults")
        .iter()
        .map(|path| std::fs::read(path).unwrap())
        .collect();
    let (campaign, count, mut tally) = (
        Campaign::new(&saved, 0).unwrap(),
        saved.len() as u64,
        Tally::default(),
    );
    while let Some(faults) = crate::optimize::threads::run(|| campaign.advance(&mut tally, count)) {
        assert_eq!(
            faults.iter().map(|fault| &fault.cause).collect::<Vec<_>>(),
            [""; 0]
        );
    }
    assert!(
        tally
            .to_string()
            .contains(&format!("{count} kernels tried, {count} proved")),
        "{tally}"
    );
}
