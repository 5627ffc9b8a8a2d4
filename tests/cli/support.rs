//! Runs the program, and looks up independent values.

use std::collections::HashMap;
use std::io::Write;
use std::process::{Command, Stdio};

pub const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/reference-data/cases.csv");

/// Cases 5 and 6 of the reference data.
pub const CLEAN: &str = "\
id,model,alpha_p,lambda_p,alpha_m,lambda_m,spot,strike,rate,dividend,maturity
five,bg,0.44,1.4,0.35,0.4,1,1.5,0.02,0.05,1.2
six,bg,0.44,1.4,0.44,0.4,1,1.5,0.02,0.05,1.2
";

/// The model of case 5.
pub const MODEL: &str = "--model bg --alpha-p 0.44 --lambda-p 1.4 --alpha-m 0.35 --lambda-m 0.4";

/// The contract of case 5.
pub const CONTRACT: &str = "--spot 1 --strike 1.5 --rate 0.02 --dividend 0.05 --maturity 1.2";

pub type Row = HashMap<String, String>;

pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn rows(&self) -> Vec<Row> {
        parse_csv(&self.stdout)
    }

    pub fn column(&self, name: &str) -> Vec<String> {
        self.rows().iter().map(|row| row[name].clone()).collect()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout: {}\nstderr: {}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "`{text}` is not in: {}", self.stderr);
        self
    }
}

pub fn parse_csv(text: &str) -> Vec<Row> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// The program with `arguments`, which are split at spaces.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tempered"));
    command.args(arguments.split_whitespace());
    command
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The program may refuse its input before it has read all of it.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        status: output.status.code().expect("the program was not killed"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

pub fn tempered(arguments: &str) -> Run {
    run(&mut command(arguments), b"")
}

/// `table` at 20 digits on a file given through standard input.
pub fn table(file: impl AsRef<[u8]>, arguments: &str) -> Run {
    run(&mut command(&format!("table - --digits 20 {arguments}")), file.as_ref())
}

pub fn reference_rows() -> Vec<Row> {
    parse_csv(&std::fs::read_to_string(CASES).unwrap())
}

/// The reference value of a case at 20 digits. It must lie between 0.1 and 1.
pub fn reference(id: u32) -> String {
    let rows = reference_rows();
    let row = rows.iter().find(|row| row["id"] == id.to_string()).unwrap();
    let digits: u128 = row["reference"].strip_prefix("0.").unwrap()[..21].parse().unwrap();
    assert!(digits >= 10u128.pow(20));
    format!("0.{}", (digits + 5) / 10)
}
