//! What is written, and where.

use std::fs;
use std::process::Stdio;

use crate::support::{CLEAN, CONTRACT, MODEL, Run, command, parse_csv, reference, run, table, tempered};

/// Runs the program in a folder that holds `file` as `cases`, and returns what is then in `cases`.
fn in_folder(file: &str, arguments: &str) -> (Run, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cases");
    fs::write(&path, file).unwrap();
    let run = run(command(arguments).current_dir(&folder), b"");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1, "a stray file is left");
    (run, fs::read_to_string(path).unwrap())
}

#[test]
fn results_follow_the_inputs_and_replace_none() {
    let run = table(CLEAN.replace("id,", "value,"), "--payoff call").exits(0);
    let inputs = CLEAN.lines().next().unwrap().replace("id,", "input_value,");
    assert_eq!(
        run.stdout.lines().next().unwrap(),
        format!("{inputs},payoff,value,error_bound,status,method,backend,message")
    );
    assert_eq!(table(&run.stdout, "").column("input_value"), ["five", "six"]);
}

#[test]
fn json_is_a_list_of_objects_with_digits_as_strings() {
    let run = tempered(&format!("price {MODEL} {CONTRACT} --digits 20 --format json")).exits(0);
    let rows: serde_json::Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(rows[0]["value"], reference(5));
    assert_eq!(rows[0]["alpha_p"], "0.44");
    assert_eq!(table("model,strike\n", "--format json").exits(0).stdout, "[]\n");
}

#[test]
fn text_lines_up_the_values_under_their_name() {
    let text = table(CLEAN, "--format text").exits(0).stdout;
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines[0].find("value").unwrap(), lines[2].find(&reference(6)).unwrap());
}

#[test]
fn formulas_are_neutralised_and_negative_numbers_are_not() {
    for formula in ["=1+1", "+SUM(A1)", "-2+3+cmd|x", "@A1", "＝1+1"] {
        let run = table(CLEAN.replace("five", formula).replace("six", "-1.5e-3").replace("id,", "=id,"), "").exits(0);
        assert_eq!(run.column("'=id"), [format!("'{formula}"), "-1.5e-3".into()]);
        assert_eq!(table(&run.stdout, "").column("'=id"), run.column("'=id"));
    }
    assert_eq!(table(CLEAN.replace("1.5", "=A1"), "").exits(3).column("strike")[0], "'=A1");
}

#[test]
fn the_output_may_be_the_input() {
    let (run, written) = in_folder(CLEAN, "table cases --digits 20 --output ./cases");
    assert_eq!(run.exits(0).stdout, "");
    assert_eq!(parse_csv(&written)[1]["value"], reference(6));
}

#[test]
fn the_input_is_never_replaced_by_another_format_or_a_part() {
    for (file, arguments) in [
        (CLEAN, "--format json"),
        (CLEAN, "--shard 1/2"),
        (&CLEAN.replace(',', ";"), ""),
        (&CLEAN.replace("1.5", "1,5"), ""),
        (&format!("Prices\n{CLEAN}"), ""),
        (&format!("{CLEAN}# a remark\n"), ""),
    ] {
        let (run, written) = in_folder(file, &format!("table cases --output cases {arguments}"));
        run.exits(2).says("--output is the input");
        assert_eq!(written, file);
    }
}

#[test]
fn a_run_that_stops_leaves_the_output_as_it_was() {
    // More rows than one chunk holds, so that some are written before the flag proves foreign.
    let file = format!("{CLEAN}{}", "no model,,,,,,,,,,\n".repeat(1000));
    let (run, written) = in_folder(&file, "table cases --output cases --sigma 1");
    run.exits(2).says("--sigma");
    assert_eq!(written, file);
    table(CLEAN, "--output no/such/folder.csv").exits(2).says("no/such/folder.csv");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut price = command(&format!("price {MODEL} {CONTRACT} --format csv"));
    let output = price.stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_reported() {
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let output = command(&format!("price {MODEL} {CONTRACT}")).stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write the output"));
}

#[test]
fn a_first_column_that_opens_as_json_does_reads_back() {
    let first = table(CLEAN.replace("id,", "\"{id\","), "").exits(0);
    assert_eq!(table(&first.stdout, "").exits(0).column("value"), first.column("value"));
}
