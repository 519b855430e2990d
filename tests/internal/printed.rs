//! What the back end prints, beside the last kernel of the proof.

use crate::ir::cost::program_operations;
use crate::lift::Reading;
use crate::{Options, Target, optimize};
use checker::c::file::File;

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
        for target in [Target::Scalar, Target::Portable] {
            let options = Options {
                target,
                has_single_lanes: true,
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
