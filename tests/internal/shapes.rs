//! Code in tiles of single lanes, which is where a pass that puts cells in the lanes starts.

use crate::{Options, Target, optimize};

#[test]
fn tiles_of_single_lanes_are_proved() {
    let options = Options {
        target: Target::Avx2,
        shape: Some((1, 4)),
        ..Options::default()
    };
    let folders = [
        "corpus/paper",
        "corpus/ffcx",
        "corpus/tsfc",
        "corpus/complex",
    ];
    for path in folders.into_iter().flat_map(super::files_in) {
        let optimized = optimize(&std::fs::read(&path).unwrap(), &options).unwrap();
        for kernel in optimized.kernels() {
            assert_eq!(kernel.unchanged, None, "{}", path.display());
        }
        for audit in optimized.audits() {
            assert_eq!(audit.withdrawn_plans, [""; 0], "{}", path.display());
        }
        let code = String::from_utf8_lossy(optimized.code());
        assert!(!code.contains("*(cortado_"), "{}", path.display());
    }
}
