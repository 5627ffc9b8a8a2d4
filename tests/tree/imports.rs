//! Imports go one way: a module imports only from those above it in the table of docs/architecture.md, and no file
//! imports from itself by way of other files.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;

use crate::files::{ROOT, files, read};
use crate::modules::{Import, imports};

/// The name under `src/` and the text of each source file.
fn sources() -> Vec<(String, String)> {
    let folder = Path::new(ROOT).join("src");
    let name = |file: &Path| file.strip_prefix(&folder).unwrap().to_str().unwrap().replace('\\', "/");
    files("src", "rs").iter().map(|file| (name(file), read(file))).collect()
}

/// The modules in the first column of the table, from the top.
fn layers() -> Vec<String> {
    let page = read("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| Under `src/`")).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    names.map(|name| name.trim_end_matches(".rs").trim_end_matches('/').to_owned()).collect()
}

/// The shortest chain of imports that leads from `start` back to it, by a breadth-first search.
fn shortest_cycle<'a>(start: &str, imports: &[&'a Import<'a>]) -> Option<Vec<&'a Import<'a>>> {
    let mut reached = BTreeSet::new();
    let mut chains = VecDeque::from([(start, Vec::new())]);
    while let Some((end, chain)) = chains.pop_front() {
        for &import in imports.iter().filter(|import| import.file == end) {
            let longer = [&chain[..], &[import]].concat();
            if import.target == start {
                return Some(longer);
            }
            if reached.insert(import.target) {
                chains.push_back((import.target, longer));
            }
        }
    }
    None
}

/// The shortest cycle through each file that lies on one. Each step names a file and what it takes from the next.
fn cycles(sources: &[(String, String)]) -> BTreeSet<String> {
    let imports = imports(sources);
    let imports: Vec<&Import> = imports.iter().filter(|import| !import.is_reexport).collect();
    let describe = |mut cycle: Vec<&Import>| {
        // Starting from the first file in the alphabet makes a cycle read the same from each of its files.
        let first = (0..cycle.len()).min_by_key(|&index| cycle[index].file).unwrap();
        cycle.rotate_left(first);
        let steps: Vec<String> = cycle.iter().map(|import| format!("{} ({}) → ", import.file, import.path)).collect();
        steps.concat() + cycle[0].file
    };
    sources.iter().filter_map(|(file, _)| shortest_cycle(file, &imports)).map(describe).collect()
}

#[test]
fn modules_import_in_one_direction() {
    let layers = layers();
    let rank = |file: &str| {
        let module = file.split(['/', '.']).next().unwrap();
        layers.iter().position(|layer| layer == module).unwrap_or_else(|| panic!("`{module}` is not in the table"))
    };
    let sources = sources();
    for (file, _) in sources.iter().filter(|(file, _)| file != "lib.rs") {
        rank(file);
    }
    let mut upward = Vec::new();
    for import in imports(&sources).iter().filter(|import| import.file != "lib.rs") {
        let mut named = import.via.iter().chain([&import.target]).filter(|file| **file != "lib.rs");
        if named.any(|file| rank(file) > rank(import.file)) {
            upward.push(format!("{} uses {}", import.file, import.path));
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn python_takes_only_the_entry_point_from_the_program() {
    let sources = sources();
    let imports = imports(&sources);
    let crossing =
        imports.iter().filter(|import| import.file.starts_with("python/") && import.target.starts_with("cli/"));
    assert_eq!(crossing.map(|import| import.path.to_string()).collect::<Vec<_>>(), ["crate::cli::run"]);
}

#[test]
fn only_the_program_names_flags() {
    let is_flag = |text: &str| text.starts_with(|next: char| next.is_ascii_lowercase());
    for (file, text) in sources().iter().filter(|(file, _)| !file.starts_with("cli/")) {
        assert_eq!(text.lines().find(|line| line.split("--").skip(1).any(is_flag)), None, "{file}");
    }
}

#[test]
fn no_files_import_in_a_cycle() {
    let cycles = cycles(&sources());
    assert!(cycles.is_empty(), "{cycles:#?}");
}

#[test]
fn a_cycle_is_found_through_reexports_and_inline_paths() {
    let cycles_with = |folder: &str, last: &str| {
        let sources = [
            ("lib.rs", "mod a; mod c; pub use a::{First as Renamed};"),
            ("a/mod.rs", &format!("mod first; mod sum; pub use first::First; pub(crate) use sum::sum; {folder}")),
            ("a/first.rs", "use {std::fmt::{self, Debug}, super::{sum,}}; pub struct First;"),
            ("a/sum.rs", "use crate::c; pub fn sum() { c::last() }"),
            ("c.rs", &format!("pub fn last() {{}} pub struct Last; {last}")),
        ];
        let found = cycles(&sources.map(|(file, text)| (file.to_owned(), text.to_owned())));
        // Only the files of each cycle are compared.
        let files =
            |cycle: &String| cycle.split(' ').filter(|word| word.ends_with(".rs")).collect::<Vec<_>>().join(" ");
        found.iter().map(files).collect::<Vec<_>>()
    };
    assert!(cycles_with("", "// use crate::Renamed;\nconst TEXT: &str = \"crate::Renamed\";").is_empty());
    for last in
        ["use crate::Renamed;", "fn f(_: super::a::First) {}", "mod inner { use super::super::*; fn f(_: Renamed) {} }"]
    {
        assert_eq!(cycles_with("", last), ["a/first.rs a/sum.rs c.rs a/first.rs"], "{last}");
    }
    // A `mod.rs` imports a name that it re-exports only if it also uses it.
    assert!(cycles_with("pub struct Own;", "use crate::a::Own;").is_empty());
    assert_eq!(cycles_with("pub fn own() { sum() }", "use crate::a::own;"), ["a/mod.rs a/sum.rs c.rs a/mod.rs"]);
}
