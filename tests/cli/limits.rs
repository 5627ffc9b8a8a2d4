//! What is past a limit is refused in 500 MB of address space, with the default number of threads.

use std::process::Command;

use crate::file_forms::workbook;
use crate::support::{CLEAN, MODEL, Run, reference, run};

fn capped(arguments: &str, input: &[u8]) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", r#"ulimit -v 500000 && exec "$0" "$@""#, env!("CARGO_BIN_EXE_tempered")]);
    // As on a machine with many cores.
    shell.env("RAYON_NUM_THREADS", "64");
    run(shell.args(arguments.split_whitespace()), input)
}

#[test]
fn a_flag_past_a_limit_is_refused() {
    let nested = |depth| "(".repeat(depth) + "1" + &")".repeat(depth);
    for (strike, cause) in [
        ("1e999999999", "exponent"),
        (&nested(50_000), "longer than 25000"),
        (&nested(10_000), "nested more than 64"),
        ("1/0", "divides by zero"),
        ("1:1e12:1", "limit on a grid"),
    ] {
        capped(&format!("price {MODEL} --spot 1 --maturity 1 --strike {strike}"), b"").exits(2).says(cause);
    }
}

#[test]
fn a_line_of_100_megabytes_fails_alone() {
    let file = CLEAN.replace("\nsix", &format!("\n{}\nsix", "x".repeat(100_000_000)));
    for threads in ["", "--threads 1"] {
        let run = capped(&format!("table - --digits 20 {threads}"), file.as_bytes()).exits(3);
        assert_eq!(run.says("line 3: the line is longer").column("value"), [reference(5), String::new(), reference(6)]);
    }
}

#[test]
fn a_cell_of_100_megabytes_is_refused_in_every_form() {
    let cell = "x".repeat(100_000_000);
    let object = format!(r#"{{"model": "{cell}"}}"#);
    capped("table -", cell.as_bytes()).exits(2).says("limit");
    capped("table -", object.as_bytes()).exits(2).says("limit");
    capped("table -", format!("[{object}]").as_bytes()).exits(2).says("limit");
    capped("table - --model bg", format!("{{}}\n{object}").as_bytes()).exits(3).says("line 2: the line is longer");
    capped("table -", &workbook(&[("Cases", &cell)])).exits(2).says("limit");
}

#[test]
fn a_long_key_is_not_repeated_for_each_of_its_members() {
    let members: Vec<String> = (0..10_000).map(|index| format!(r#""{index}": 0"#)).collect();
    let file = format!(r#"[{{"{}": {{{}}}}}]"#, "x".repeat(500_000), members.join(","));
    capped("table - --model bg", file.as_bytes()).exits(3).says("missing");
}
