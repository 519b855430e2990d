//! The loop over a mesh, which an output may end with.
//!
//! | Part | Why it is sound |
//! |---|---|
//! | Gather, scatter and the last batch | They are a fixed text, and the output must hold that very text |
//! | A kernel's entry, with its sizes and lanes | The checker writes it again from the input, in [`text`] |
//! | A kernel whose lanes are cells | `lanes` shows that no lane sees another. One lane is then a kernel like any other, and is proved equal to the input |

mod lanes;
pub mod text;

use crate::c::file::{File, Shape};
use crate::c::parse::{Unrolled, parse};
use crate::c::prelude::Cpu;
use crate::c::program::Program;
use crate::verdict::{Checked, Refusal, Side, Stop, refute};
use text::{ENTRY_PREFIX, Entry, LANES_PREFIX, Lanes, MOST_LANES};

/// The item that holds the loop, if only the second file has one.
fn added_loop([first, second]: [&File; 2]) -> Option<usize> {
    let last_if_loop = |file: &File| {
        let last = file.items.len().checked_sub(1)?;
        (file.items[last].shape == Shape::MeshLoop).then_some(last)
    };
    last_if_loop(second).filter(|_| last_if_loop(first).is_none())
}

/// The lanes that the second file's entry for `kernel` says it has. Nothing is believed until [`check_text`] passes.
pub(crate) fn claimed_lanes(files: [&File; 2], kernel: &str) -> Option<Lanes> {
    let file = files[1];
    let name = format!("{ENTRY_PREFIX}{kernel}");
    let tokens = file.items[added_loop(files)?].tokens.clone();
    let after_name = tokens.skip_while(|&at| file.text(at) != name);
    let numbers = after_name.filter_map(|at| file.text(at).parse::<u8>().ok());
    let lanes: Vec<u8> = numbers.take(Cpu::ALL.len()).collect();
    let is_allowed = |lanes: &Lanes| lanes.iter().all(|own| (1..=MOST_LANES).contains(own));
    lanes.try_into().ok().filter(is_allowed)
}

/// One lane of the function whose lanes are cells, as each processor with several lanes runs it.
pub(crate) fn lane_programs(
    file: &File,
    kernel: &str,
    lanes: Lanes,
) -> Checked<Vec<(Cpu, Program)>> {
    let mut found = Vec::<(Cpu, Program)>::new();
    for cpu in Cpu::ALL.into_iter().filter(|&cpu| lanes[cpu as usize] > 1) {
        let runs_the_same = |(other, program): &(Cpu, Program)| {
            let is_alike = |&tested: &Cpu| cpu.runs(tested) == other.runs(tested);
            lanes[*other as usize] == lanes[cpu as usize] && program.tests_for.iter().all(is_alike)
        };
        if found.iter().any(runs_the_same) {
            continue;
        }
        let &[item] = file.declarations(&format!("{LANES_PREFIX}{kernel}")) else {
            return refute(Refusal::MeshLoop(file.line(file.items.len() - 1)));
        };
        let mut program = parse(file, item, cpu, &mut Unrolled::default())
            .map_err(|problem| Stop::from_problem(Side::Second, problem))?;
        lanes::keep_one(&mut program, lanes[cpu as usize])
            .map_err(|line| Stop::Refuted(Refusal::LanesMix(line)))?;
        program.uses.insert(item);
        found.push((cpu, program));
    }
    Ok(found)
}

/// An added loop must be the fixed text with `entries`, and no macro of the file may change its meaning.
pub(crate) fn check_text(files: [&File; 2], entries: &[&Entry]) -> Result<(), Refusal> {
    let Some(item) = added_loop(files) else {
        return Ok(());
    };
    let file = files[1];
    let tokens = file.items[item].tokens.clone();
    let expected = File::new(text::with_entries(entries).as_bytes()).expect("the loop is C");
    let expected_tokens = 0..expected.source.tokens.len();
    let mut wanted = expected.spelling(expected_tokens);
    let mut given = tokens.clone().zip(file.spelling(tokens.clone()));
    let differing = given.find(|(_, spelling)| wanted.next().as_ref() != Some(spelling));
    let differing = differing.map(|(at, _)| at);
    let missing = wanted.next().map(|_| tokens.end - 1);
    if let Some(at) = differing.or(missing) {
        return Err(Refusal::MeshLoop(file.source.tokens[at].line));
    }
    if file.items[item].conditional || text::macro_in_the_way(file, &expected).is_some() {
        return Err(Refusal::TextCaptures(file.line(item)));
    }
    Ok(())
}
