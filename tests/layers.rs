//! Imports go one way: between the folders of `src`, and between the files of the back end.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Imports = BTreeMap<String, BTreeSet<String>>;

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap();
    let below = |path: PathBuf| match path.extension() {
        None => files_under(&path),
        Some(extension) if extension == "rs" => vec![path],
        Some(_) => Vec::new(),
    };
    entries
        .flat_map(|entry| below(entry.unwrap().path()))
        .collect()
}

/// `["emit", "loops", "ir"]` for `src/emit/loops/ir.rs`.
fn module_of(file: &Path) -> Vec<String> {
    let relative = file.strip_prefix(source()).unwrap().with_extension("");
    let names = relative
        .iter()
        .map(|name| name.to_string_lossy().into_owned());
    names.filter(|name| name != "mod").collect()
}

/// Each path in `code` that starts with `crate` or `super`, from the crate's root.
fn paths_in(code: &str, module: &[String]) -> Vec<Vec<String>> {
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let is_in_path = |c: char| c.is_alphanumeric() || "_:{".contains(c);
    let words = lines.flat_map(|line| line.split(move |c| !is_in_path(c)));
    let resolve = |word: &str| {
        let names: Vec<&str> = word.trim_start_matches('{').split("::").collect();
        let (start, rest) = match names.iter().take_while(|&&name| name == "super").count() {
            _ if names.len() < 2 => return None,
            0 if names[0] == "crate" => (&module[..0], &names[1..]),
            0 => return None,
            up => (&module[..module.len() - up], &names[up..]),
        };
        let rest = rest.iter().map(|name| name.to_string());
        Some(start.iter().cloned().chain(rest).collect())
    };
    words.filter_map(resolve).collect()
}

/// What each unit imports, among the files under `folder`. `unit_of` names the unit that a path lies in.
fn imports(folder: &Path, unit_of: impl Fn(&[String]) -> Option<String>) -> Imports {
    let mut imports = Imports::new();
    for file in files_under(folder) {
        let module = module_of(&file);
        let Some(own) = unit_of(&module) else {
            continue;
        };
        let code = std::fs::read_to_string(&file).unwrap();
        // In a module of tests, `super` is the file itself.
        let code = code.split("mod tests {").next().unwrap();
        let paths = paths_in(code, &module);
        let others = paths.iter().filter_map(|path| unit_of(path));
        let others: Vec<String> = others.filter(|other| *other != own).collect();
        imports.entry(own).or_default().extend(others);
    }
    imports
}

/// What is left once the units at the bottom and at the top are taken away, again and again.
fn circles(mut imports: Imports) -> Imports {
    loop {
        let before = imports.clone();
        for others in imports.values_mut() {
            others.retain(|other| before.contains_key(other));
        }
        let is_imported = |unit: &String| before.values().any(|others| others.contains(unit));
        imports.retain(|unit, others| !others.is_empty() && is_imported(unit));
        if imports == before {
            return imports;
        }
    }
}

#[test]
fn no_folders_import_each_other_in_a_circle() {
    let imports = imports(&source(), |path| path.first().cloned());
    assert!(imports["verify"].contains("optimize"));
    assert_eq!(circles(imports.clone()), Imports::new());

    // The root exports from every folder, so an import through it could hide a circle.
    for (folder, others) in imports.iter().filter(|(folder, _)| *folder != "lib") {
        for other in others {
            assert!(source().join(other).is_dir(), "{folder} imports {other}");
        }
    }
}

#[test]
fn no_files_of_the_back_end_import_each_other_in_a_circle() {
    let folder = source().join("emit");
    let modules: Vec<_> = files_under(&folder)
        .iter()
        .map(|file| module_of(file))
        .collect();
    let file_of = |path: &[String]| {
        let around = modules.iter().filter(|module| path.starts_with(module));
        Some(around.max_by_key(|module| module.len())?.join("/"))
    };
    let mut imports = imports(&folder, file_of);
    assert!(imports["emit/build/values"].contains("emit/build/builder"));

    // The top file names the others with no `crate` or `super`.
    let below = imports
        .keys()
        .filter(|file| *file != "emit")
        .cloned()
        .collect();
    imports.insert("emit".into(), below);
    assert_eq!(circles(imports), Imports::new());
}

#[test]
fn a_circle_is_found() {
    let unit = |(name, other): (&str, &str)| (name.into(), BTreeSet::from([other.into()]));
    let imports = [("a", "b"), ("b", "c"), ("c", "b"), ("d", "e")].map(unit);
    let found = circles(imports.into());
    assert_eq!(Vec::from_iter(found.keys()), ["b", "c"]);
}
