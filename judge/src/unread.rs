//! What a verdict with no certificate says nothing about.

use checker::Report;
use checker::c::file::{File, Shape};
use std::collections::BTreeSet;

/// For each file, the lines of the items that no kernel uses and that the other file lacks.
pub fn not_compared(files: [&File; 2], report: &Report) -> [Vec<u32>; 2] {
    let read = [0, 1].map(|side| report.read(side));
    let spellings = files.map(|file| -> Vec<Vec<_>> {
        file.items
            .iter()
            .map(|item| file.spelling(item.tokens.clone()).collect())
            .collect()
    });
    [0, 1].map(|side| {
        let (file, other) = (
            files[side],
            spellings[1 - side].iter().collect::<BTreeSet<_>>(),
        );
        let is_known = |item: usize| {
            read[side].contains(&item)
                || matches!(file.items[item].shape, Shape::Prelude(_) | Shape::MeshLoop)
                || other.contains(&spellings[side][item])
        };
        (0..file.items.len())
            .filter(|&item| !is_known(item))
            .map(|item| file.line(item))
            .collect()
    })
}
