//! Inputs and options on the command line.

use crate::support::{CLEAN, CONTRACT, MODEL, reference, reference_rows, table, tempered};

#[test]
fn a_single_value_is_printed_alone() {
    let run = tempered(&format!("price {MODEL} {CONTRACT} --digits 20")).exits(0);
    assert_eq!((run.stdout, run.stderr), (reference(5) + "\n", String::new()));
}

#[test]
fn a_value_whose_digits_may_be_wrong_comes_with_its_bound() {
    let run = tempered(&format!("price {MODEL} {CONTRACT} --backend f64")).exits(0).says("error bound");
    let error = run.stdout.trim().parse::<f64>().unwrap() - reference(5).parse::<f64>().unwrap();
    assert!(error.abs() < 1e-10);
}

#[test]
fn the_commands_of_the_law_match_the_reference() {
    let rows = reference_rows();
    for quantity in ["pdf", "cdf", "sf"] {
        let row = rows
            .iter()
            .find(|row| row["quantity"] == quantity && row["group"] == "law" && row["model"] == "vg")
            .unwrap();
        let inputs = row.iter().filter(|(name, cell)| {
            !cell.is_empty() && !["id", "group", "quantity", "reference"].contains(&name.as_str())
        });
        let flags: String = inputs.map(|(name, cell)| format!(" --{name} {cell}")).collect();
        let value: f64 = tempered(&format!("{quantity}{flags}")).exits(0).stdout.trim().parse().unwrap();
        assert_eq!(value, row["reference"].parse::<f64>().unwrap(), "{quantity}");
    }
}

#[test]
fn negative_values_and_expressions_need_no_equals_sign() {
    let run = tempered(&format!("cdf {MODEL} --x -1/2 -pi -0.5 --digits 10 --format csv")).exits(0);
    assert_eq!(run.column("x"), ["-1/2", "-pi", "-0.5"]);
    assert_eq!(run.column("value")[0], run.column("value")[2]);
    assert_eq!(table(&run.stdout, "").exits(0).column("x"), run.column("x"));
}

#[test]
fn several_flags_give_every_combination() {
    let model = MODEL.replace("0.35", "0.35 0.44");
    let run = tempered(&format!("price {model} {CONTRACT} --payoff call put --digits 20 --format csv")).exits(0);
    assert_eq!(run.column("payoff"), ["call", "put", "call", "put"]);
    assert_eq!([&run.column("value")[0], &run.column("value")[2]], [&reference(5), &reference(6)]);
}

#[test]
fn a_range_has_exact_steps_and_includes_its_end() {
    let points =
        |range: &str| tempered(&format!("sf {MODEL} --x {range} --digits 5 --format csv")).exits(0).column("x");
    assert_eq!(points("0.1:0.3:0.1"), ["0.1", "0.2", "0.3"]);
    assert_eq!(points("1:1/4:-1/3"), ["1", "2/3", "1/3"]);
}

#[test]
fn wrong_usage_names_its_cause() {
    let price = format!("price {MODEL} --spot 1 --maturity 1");
    for (arguments, cause) in [
        ("", "pass --strike"),
        ("--strike 1,5", "ambiguous"),
        ("--strike abc", "--strike"),
        ("--strike 1:1e12:1", "limit"),
        ("--strike 1:2000:1 --rate 0:1:0.001", "limit"),
        ("--strike 1:2:0", "step"),
        ("--strike 2:1:1", "step"),
        ("--strike 1:2", "START:END:STEP"),
        ("--strike 1 --sigma 0.2", "--sigma is not an input of bg"),
        ("--strike 1 --x 1", "--x is not an input of price"),
        ("--strike 1 --digits 0", "digits"),
        ("--strike 1 --digits 10001", "digits"),
        ("--strike 1 --tolerance 1e-6", "f64"),
        ("--strike 1 --shard 0/2", "I/N"),
    ] {
        assert_eq!(tempered(&format!("{price} {arguments}")).exits(2).says(cause).stdout, "");
    }
}

#[test]
fn an_input_out_of_range_gives_no_value() {
    let run = tempered(&format!("price {} {CONTRACT}", MODEL.replace("1.4", "0.9"))).exits(3).says("lambda_p");
    assert_eq!(run.stdout, "");
}

#[test]
fn with_a_file_a_flag_takes_one_value_and_must_apply() {
    table(CLEAN, "--rate 0.1 0.2").exits(2).says("one value");
    assert_eq!(table(CLEAN, "--sigma 0.2").exits(2).says("--sigma is not an input of bg").stdout, "");
}

#[test]
fn the_file_may_follow_a_flag() {
    let run = crate::support::run(&mut crate::support::command("table --digits 20 --payoff call -"), CLEAN.as_bytes());
    assert_eq!(run.exits(0).column("value"), [reference(5), reference(6)]);
}

#[test]
fn inputs_rounded_to_doubles_are_written_in_full() {
    let run = table(CLEAN, "--inputs f64").exits(0);
    assert_eq!(run.column("maturity")[0], format!("{:.52}", 1.2_f64));
    assert_ne!(run.column("value")[0], reference(5));
    assert_eq!(table(&run.stdout, "").column("value"), run.column("value"));
}

#[test]
fn shards_take_turns() {
    let file = format!("{CLEAN}{}", CLEAN.replace("five", "seven").replace("six", "eight"));
    assert_eq!(table(&file, "--shard 1/3").exits(0).column("id"), ["five", "eight"]);
    assert_eq!(table(&file, "--shard 3/3").exits(0).column("id"), ["seven"]);
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    assert_eq!(table(CLEAN, "--threads 1").exits(0).stdout, table(CLEAN, "--threads 3").stdout);
}

#[test]
fn every_command_has_help_with_an_example() {
    for command in ["price", "pdf", "cdf", "sf", "quantile", "table"] {
        let help = tempered(&format!("{command} --help")).exits(0).stdout;
        assert!(help.contains(&format!("\n  tempered {command} ")), "{help}");
    }
}
