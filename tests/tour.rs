//! docs/tour.md shows what its commands really print.

use std::path::Path;
use std::process::Command;

const TOUR: &str = include_str!("../docs/tour.md");

fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = TOUR.split("```").skip(1).step_by(2);
    let of_language = |block: &'static str| block.strip_prefix(language)?.strip_prefix('\n');
    fenced.filter_map(of_language).collect()
}

/// Whether `printed` is `shown`, with any text for each `…`.
fn is_shown(printed: &str, shown: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else {
        return printed == shown;
    };
    let Some(printed) = printed.strip_prefix(start) else {
        return false;
    };
    let mut skips = printed.char_indices();
    skips.any(|(skipped, _)| is_shown(&printed[skipped..], rest))
}

#[test]
fn the_tour_shows_what_its_commands_print() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.c"), blocks("c")[0]).unwrap();
    let tools = Path::new(env!("CARGO_BIN_EXE_cortado")).parent().unwrap();
    let path = format!("{}:{}", tools.display(), std::env::var("PATH").unwrap());

    let console = blocks("console").concat();
    let commands: Vec<&str> = console.split("$ ").skip(1).collect();
    assert_eq!(commands.len(), 5);
    for (command, shown) in commands.iter().filter_map(|own| own.split_once('\n')) {
        let mut shell = Command::new("sh");
        shell.args(["-c", command]).env("PATH", &path);
        let printed = shell.current_dir(folder.path()).output().unwrap().stdout;
        let printed = String::from_utf8(printed).unwrap();
        assert!(is_shown(&printed, shown), "{command} prints:\n{printed}");
    }

    let certificate = std::fs::read_to_string(folder.path().join("out.cert.json")).unwrap();
    assert_eq!(blocks("json").len(), 2);
    for quoted in blocks("json") {
        let quoted: String = quoted.split_whitespace().collect();
        assert!(certificate.contains(&quoted), "{quoted}");
    }
}
