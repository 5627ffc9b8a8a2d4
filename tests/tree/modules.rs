//! The modules of a crate, and the file that defines what each of their paths names.
//!
//! Only paths are followed. A call of a method or an operator whose `impl` stands in another file is not seen.

use std::collections::{BTreeMap, BTreeSet};

use crate::tokens::{is_word, tokens};

/// A path, split at `::`. A module is known by its path from the root of the crate.
type Path<'a> = Vec<&'a str>;

/// The keywords that are followed by the name of a new item.
const DEFINING: [&str; 7] = ["const", "enum", "fn", "static", "struct", "trait", "type"];

/// One file's use of something that another file defines.
pub struct Import<'a> {
    pub file: &'a str,
    /// The path as it is written.
    pub path: String,
    /// The file that defines the name, after all re-exports have been followed.
    pub target: &'a str,
    /// The files of the modules that the path names on its way.
    pub via: Vec<&'a str>,
    /// Whether this is a `pub use`. If the file also uses the name itself, that is a separate import.
    pub is_reexport: bool,
}

#[derive(Default)]
struct Module<'a> {
    file: &'a str,
    defined: BTreeSet<&'a str>,
    /// The path behind each name that a `use` brings in.
    bindings: BTreeMap<&'a str, Path<'a>>,
    /// The modules from which a `use` brings in every name.
    globs: Vec<Path<'a>>,
    /// Every path that is written in the module, and whether it stands in a `pub use`.
    paths: BTreeSet<(Path<'a>, bool)>,
}

/// What a path names.
enum Named<'a> {
    Module(Path<'a>),
    /// An item, given by the file that defines it.
    Item(&'a str),
}

struct Crate<'a>(BTreeMap<Path<'a>, Module<'a>>);

/// All imports between the files of a crate. Each source is a file's name under `src/`, and its text.
pub fn imports(sources: &[(String, String)]) -> Vec<Import<'_>> {
    let mut modules = Crate(BTreeMap::new());
    for (file, text) in sources {
        let location = file.trim_end_matches(".rs").split('/').filter(|name| !["lib", "mod"].contains(name));
        modules.read(file, location.collect(), &mut &tokens(text)[..]);
    }
    let mut found = Vec::new();
    for (location, module) in &modules.0 {
        for (path, is_reexport) in &module.paths {
            let file_of = |path: &[&'_ str]| modules.file_of(location, path);
            if let Some(target) = file_of(path).filter(|target| *target != module.file) {
                let via = (2..path.len()).filter_map(|length| file_of(&path[..length])).collect();
                found.push(Import { file: module.file, path: path.join("::"), target, via, is_reexport: *is_reexport });
            }
        }
    }
    found
}

impl<'a> Crate<'a> {
    /// Reads the module at `location` from the front of `rest`, up to its closing brace or the end of the file.
    fn read(&mut self, file: &'a str, location: Path<'a>, rest: &mut &[&'a str]) {
        let mut module = Module { file, ..Module::default() };
        let mut depth = 0;
        let mut previous = "";
        while let Some(&token) = rest.split_off_first() {
            match (token, *rest) {
                ("{", _) => depth += 1,
                ("}", _) if depth == 0 => break,
                ("}", _) => depth -= 1,
                ("mod", [name, "{", after @ ..]) => {
                    *rest = after;
                    self.read(file, [&location[..], &[name]].concat(), rest);
                }
                // Neither a declaration of a module nor a visibility such as `pub(in crate::a)` imports anything.
                ("mod", [_, ";", after @ ..]) => *rest = after,
                ("pub", ["(", ..]) => while rest.split_off_first() != Some(&")") {},
                // `use<…>` lists the generics that an `impl Trait` captures.
                ("use", ["<", ..]) => {}
                ("use", _) => module.read_use_tree(Vec::new(), previous == "pub", rest),
                _ if DEFINING.contains(&previous) && !DEFINING.contains(&token) && is_word(token) && depth == 0 => {
                    module.defined.insert(token);
                }
                // A word after a single dot is a field or a method.
                (_, [next, ..]) if previous == "." && is_word(token) && *next != "::" => {}
                _ if is_word(token) && previous != "::" => {
                    let mut path = vec![token];
                    while let ["::", name, after @ ..] = *rest
                        && is_word(name)
                    {
                        path.push(name);
                        *rest = after;
                    }
                    module.paths.insert((path, false));
                }
                _ => {}
            }
            // The `static` of the lifetime `'static` defines nothing.
            previous = if previous == "'" { "" } else { token };
        }
        self.0.insert(location, module);
    }

    /// The file that defines what `path` names in the module at `location`, if that file is in this crate.
    fn file_of(&self, location: &[&'a str], path: &[&str]) -> Option<&'a str> {
        match self.resolve(location, path, false)? {
            Named::Item(file) => Some(file),
            // A lone word that matches a module is a variable or a keyword.
            Named::Module(_) if path.len() == 1 => None,
            Named::Module(module) => Some(self.0.get(&module)?.file),
        }
    }

    /// What `path` names in the module at `location`. A module and a function may share a name, as they do after
    /// `mod sum; pub use sum::sum;`, and `wants_module` says which of the two the end of the path means.
    fn resolve(&self, location: &[&'a str], path: &[&str], wants_module: bool) -> Option<Named<'a>> {
        let mut current = location.to_vec();
        for (index, &name) in path.iter().enumerate() {
            match name {
                "crate" => current.clear(),
                "super" => drop(current.pop()),
                "self" => {}
                _ => match self.look_up(&current, name, wants_module || index + 1 < path.len()) {
                    Some(Named::Module(module)) => current = module,
                    Some(item) => return Some(item),
                    // An unknown first name belongs to another crate. An unknown later one is defined by a macro.
                    None if index == 0 => return None,
                    None => return Some(Named::Item(self.0.get(&current)?.file)),
                },
            }
        }
        Some(Named::Module(current))
    }

    fn look_up(&self, location: &[&'a str], name: &str, wants_module: bool) -> Option<Named<'a>> {
        let module = self.0.get(location)?;
        let child = self.0.keys().find(|child| child.split_last() == Some((&name, location)));
        let child = child.map(|child| Named::Module(child.clone()));
        match module.bindings.get(name) {
            _ if wants_module && child.is_some() => child,
            // `use name;` and `use name::name;` would lead back here, unless `name` is a child.
            Some(path) if path[0] != name || child.is_some() => self.resolve(location, path, wants_module),
            _ if module.defined.contains(name) => Some(Named::Item(module.file)),
            _ => child.or_else(|| {
                // Resolving a glob of another crate, such as `rayon::prelude::*`, would lead back here for ever.
                let mut globs = module.globs.iter().filter(|glob| self.starts_in_crate(location, glob));
                globs.find_map(|glob| match self.resolve(location, glob, true)? {
                    Named::Module(source) => self.look_up(&source, name, wants_module),
                    Named::Item(_) => None,
                })
            }),
        }
    }

    fn starts_in_crate(&self, location: &[&'a str], path: &[&'a str]) -> bool {
        ["crate", "super", "self"].contains(&path[0]) || self.0.contains_key(&[location, &path[..1]].concat())
    }
}

impl<'a> Module<'a> {
    /// Reads a tree such as `a::{b as c, d::*}` from the front of `rest`. `path` is what stands before the tree.
    fn read_use_tree(&mut self, mut path: Path<'a>, is_reexport: bool, rest: &mut &[&'a str]) {
        let mut alias = None;
        while let [token, after @ ..] = *rest
            && ![",", "}", ";"].contains(token)
        {
            *rest = after;
            match *token {
                "{" => loop {
                    if rest[0] != "}" {
                        self.read_use_tree(path.clone(), is_reexport, rest);
                    }
                    if rest.split_off_first() == Some(&"}") {
                        return;
                    }
                },
                "*" => {
                    self.globs.push(path.clone());
                    alias = Some("_");
                }
                "as" => alias = rest.split_off_first().copied(),
                "::" | "$" | "self" => {}
                name => path.push(name),
            }
        }
        if let Some(name) = alias.or(path.last().copied()).filter(|name| *name != "_") {
            self.bindings.insert(name, path.clone());
        }
        self.paths.insert((path, is_reexport));
    }
}
