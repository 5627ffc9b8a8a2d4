//! Runs the example commands of the manual and of `--help`. docs/architecture.md has the rules for writing them.

#[path = "../tree/files.rs"]
mod files;

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::support::{command, run, tempered};
use files::{ROOT, files, pages, read};

/// Commands that install, build or run something other than the program.
const TOOLS: [&str; 9] = ["cargo", "cd", "dask", "git", "maturin", "pip", "pytest", "python", "python3"];

const PRICES: &str = "\
model,C,G,M,Y,spot,strike,rate,maturity,candidate,Price
cgmy,1,5,5,0.5,100,100,0.1,1,19.812948843118736,19.8129
";

/// Stand-ins for the reader's own files. A file's form is told from its content, so all can be text.
const READERS_FILES: [(&str, &str); 5] = [
    ("cases.csv", PRICES),
    ("prices.csv", PRICES),
    ("paper.xlsx", PRICES),
    ("quotes.csv", "spot,strike,maturity\n100,95,0.5\n"),
    ("quotes.xlsx", "spot,X,maturity,theta\n100,95,0.5,-3.1\n"),
];

struct Example {
    line: String,
    /// The comments right below it.
    shown: Vec<String>,
    is_slow: bool,
}

impl Example {
    fn new(line: &str, is_slow: bool) -> Self {
        Self { line: line.to_owned(), shown: Vec::new(), is_slow }
    }

    /// The program's arguments, up to any redirection. For another command, checks that it exists.
    fn arguments(&self) -> Option<Vec<String>> {
        let words = shlex::split(&self.line).unwrap_or_else(|| panic!("a quote is open in `{}`", self.line));
        let words = words.iter().map(String::as_str).skip_while(|word| word.contains('='));
        match words.take_while(|word| ![">", "|"].contains(word)).collect::<Vec<_>>()[..] {
            ["./run", "test" | "cargo" | "pytest" | "python", ..] => None,
            ["./run" | "tempered", ref arguments @ ..] => Some(arguments.iter().map(|&word| word.into()).collect()),
            [other, ..] if TOOLS.contains(&other) || Path::new(ROOT).join(other).is_file() => None,
            _ => panic!("`{}` runs neither the program, a known tool nor a script of the repository", self.line),
        }
    }

    /// Returns whether it is a command of the program.
    fn check(&self, folder: &TempDir) -> bool {
        let Some(mut arguments) = self.arguments() else { return false };
        if self.is_slow {
            // The flags before this one are still parsed.
            arguments.push("--help".into());
        } else if arguments[0] == "sweep" && !self.line.contains("--budget") {
            arguments.push("--budget=0.1".into());
        }
        let run = run(command("").args(arguments).current_dir(folder), b"");
        let context = format!("{}\n{}{}", self.line, run.stdout, run.stderr);
        let mut status = 0;
        for shown in self.shown.iter().filter(|_| !self.is_slow) {
            match shown.strip_prefix("exit status ") {
                Some(number) => status = number.parse().unwrap(),
                None => assert!(run.stdout.lines().any(|line| line.trim() == shown), "no `{shown}` from {context}"),
            }
        }
        assert_eq!(run.status, status, "{context}");
        true
    }
}

fn examples_of_script(script: &str, is_slow: bool) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut follows_command = false;
    for line in script.replace("\\\n", " ").lines().map(str::trim) {
        match line.strip_prefix('#') {
            Some(shown) if follows_command => examples.last_mut().unwrap().shown.push(shown.trim().to_owned()),
            Some(_) => {}
            None if line.is_empty() => follows_command = false,
            None => {
                examples.push(Example::new(line, is_slow));
                follows_command = true;
            }
        }
    }
    examples
}

fn examples_of_block(block: &str) -> Vec<Example> {
    let (language, body) = block.split_once('\n').unwrap();
    let is_program = |line: &&str| line.starts_with("tempered ") || line.starts_with("./run ");
    let lines = body.lines().map(|line| line.trim_start_matches([' ', '-', '$']));
    match language {
        "sh" | "bash" => examples_of_script(body, language == "bash"),
        _ => lines.filter(is_program).map(|line| Example::new(line, false)).collect(),
    }
}

/// A folder with the repository's data files and the reader's.
fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    for file in ["examples", "reference-data"].into_iter().flat_map(|name| files(name, "csv")) {
        let copy = folder.path().join(file.strip_prefix(ROOT).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(file, copy).unwrap();
    }
    for (name, text) in READERS_FILES {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

#[test]
fn the_manuals_commands_do_what_it_shows() {
    let folder = folder();
    let mut outputs = 0;
    for page in pages() {
        for example in read(page).split("```").skip(1).step_by(2).flat_map(examples_of_block) {
            outputs += if example.check(&folder) { example.shown.len() } else { 0 };
        }
    }
    assert!(outputs > 0, "no page shows any output");
}

#[test]
fn every_commands_help_has_examples_that_work() {
    let folder = folder();
    let overview = tempered("--help").exits(0).stdout;
    let listed = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<&str> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"price"), "{overview}");
    for name in commands.into_iter().filter(|name| *name != "help").chain([""]) {
        let help = tempered(&format!("{name} --help")).exits(0).stdout;
        let examples: Vec<&str> = help.lines().filter(|line| line.starts_with(&format!("  tempered {name}"))).collect();
        assert!(!examples.is_empty(), "`{name} --help` has no example");
        assert!(examples.iter().all(|line| Example::new(line, false).check(&folder)));
    }
}
