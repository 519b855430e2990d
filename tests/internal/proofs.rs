use super::files_in;
use crate::certificate::RULES;
use z3::{Params, SatResult, Solver};

fn answer(query: &str) -> SatResult {
    let (solver, mut limits) = (Solver::new(), Params::new());
    limits.set_u32("rlimit", 20_000_000);
    solver.set_params(&limits);
    solver.from_string(query);
    solver.check()
}

#[test]
fn every_rule_is_proved_and_fails_without_its_side_condition() {
    for rule in RULES {
        let named = |path: &std::path::PathBuf| {
            path.file_name()
                .unwrap()
                .to_str()
                .unwrap()
                .starts_with(&format!("{rule}."))
        };
        let (broken, proofs): (Vec<_>, Vec<_>) = files_in("proofs/rules")
            .into_iter()
            .filter(named)
            .partition(|path| path.to_str().unwrap().ends_with(".broken.smt2"));
        assert!(
            !proofs.is_empty() && broken.len() == 1,
            "the rule `{rule}` lacks a proof or its broken twin"
        );
        assert_eq!(
            answer(&std::fs::read_to_string(&broken[0]).unwrap()),
            SatResult::Sat,
            "{broken:?}"
        );
        for path in proofs {
            let text = std::fs::read_to_string(&path).unwrap();
            assert_eq!(answer(&text), SatResult::Unsat, "{path:?}");
            let premises = text.split_once("; The claim, negated.").unwrap().0;
            assert_eq!(
                answer(premises),
                SatResult::Sat,
                "the premises of {path:?} contradict each other"
            );
        }
    }
}
