//! Code in tiles of single lanes, which is where a pass that puts cells in the lanes starts.

use crate::ir::cost::program_operations;
use crate::lift::Reading;
use crate::{Options, Target, optimize};
use checker::c::file::File;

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

/// With single lanes there is no padding, which could hide a saving.
#[test]
fn the_back_end_saves_no_operation() {
    let folders = [
        "corpus/paper",
        "corpus/written",
        "corpus/ffcx",
        "corpus/tsfc",
    ];
    for path in folders.into_iter().flat_map(super::files_in) {
        for (target, shape) in [(Target::Scalar, None), (Target::Portable, Some((1, 1)))] {
            let options = Options {
                target,
                shape,
                ..Options::default()
            };
            let optimized = optimize(&std::fs::read(&path).unwrap(), &options).unwrap();
            let output = File::new(optimized.code()).unwrap();
            for (&item, kernel) in output.kernels.iter().zip(optimized.kernels()) {
                let printed = program_operations(&Reading::new(&output, item).unwrap().program);
                let after_steps = kernel.operations_after;
                let place = format!(
                    "{}, {target:?}: {printed} against {after_steps}",
                    path.display()
                );
                assert!(printed >= after_steps, "{place}");
                assert!(
                    printed == after_steps || target != Target::Scalar,
                    "{place}"
                );
            }
        }
    }
}
