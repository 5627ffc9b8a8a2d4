//! A module imports only from those above it in the table of docs/architecture.md.

use std::collections::HashMap;
use std::path::Path;

use crate::files::{ROOT, files, read};

/// The modules in the first column of the table, from the top.
fn layers() -> Vec<String> {
    let page = read("docs/architecture.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| Under `src/`")).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    names.map(|name| name.trim_end_matches(".rs").trim_end_matches('/').to_owned()).collect()
}

fn first_name(path: &str) -> &str {
    path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

/// The names at which a path starts: `a` for `a::b`, and `a` and `d` for `{a::{b, c}, d}`.
fn heads(path: &str) -> Vec<&str> {
    if !path.starts_with('{') {
        return vec![first_name(path)];
    }
    let (mut depth, mut names) = (0, Vec::new());
    for (index, character) in path.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        match (depth, character) {
            (0, _) => break,
            (1, '{' | ',') => names.push(first_name(&path[index + 1..])),
            _ => {}
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

/// The module behind each name that `lib.rs` re-exports.
fn homes(lib: &str) -> HashMap<&str, &str> {
    let paths = lib.split("\npub use ").skip(1).filter_map(|rest| rest.split(';').next()?.split_once("::"));
    paths.flat_map(|(module, path)| heads(path).into_iter().map(move |name| (name, module))).collect()
}

#[test]
fn nested_imports_are_seen() {
    assert_eq!(heads("{a::{b, c},\n D, e::f,\n}; {g}"), ["a", "D", "e"]);
    assert_eq!(homes(&read("src/lib.rs"))["Value"], "engine");
}

#[test]
fn modules_import_in_one_direction() {
    let (layers, lib, source) = (layers(), read("src/lib.rs"), Path::new(ROOT).join("src"));
    let homes = homes(&lib);
    let rank = |module: &str| {
        layers.iter().position(|layer| layer == module).unwrap_or_else(|| panic!("`{module}` is not in the table"))
    };
    let mut upward = Vec::new();
    for file in files("src", "rs").iter().filter(|file| **file != source.join("lib.rs")) {
        let path = file.strip_prefix(&source).unwrap().to_str().unwrap();
        let own = rank(first_name(path));
        let depth = Path::new(path).iter().count() - usize::from(file.ends_with("mod.rs"));
        let text = read(file).replace(&format!("\nuse {}", "super::".repeat(depth)), "\nuse crate::");
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
        for name in code.split("crate::").skip(1).flat_map(heads) {
            if rank(homes.get(name).unwrap_or(&name)) > own {
                upward.push(format!("{path} uses {name}"));
            }
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}
