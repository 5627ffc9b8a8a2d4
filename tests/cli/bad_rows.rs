//! A bad row fails alone and names its cause; a file that cannot be read says why.

use crate::support::{CLEAN, reference, table, tempered};

const GOOD_ROW: &str = "bad,bg,0.44,1.4,0.35,0.4,1,1.5,0.02,0.05,1.2";

/// Puts `row` on line 3, between the two clean rows.
#[track_caller]
fn fails_alone(row: &str, cause: &str) {
    let run = table(CLEAN.replace("\nsix", &format!("\n{row}\nsix")), "").exits(3);
    assert_eq!(run.column("value"), [reference(5), String::new(), reference(6)]);
    let failed = &run.rows()[1];
    assert_eq!(failed["status"], "failed");
    assert!(failed["message"].starts_with("line 3: ") && failed["message"].contains(cause), "{}", failed["message"]);
    assert_eq!(table(&run.stdout, "").exits(3).column("value"), run.column("value"));
}

#[test]
fn a_bad_input_is_named() {
    fails_alone(&GOOD_ROW.replace("1.5", "-1.5"), "strike");
    fails_alone(&GOOD_ROW.replace("1.5", ""), "strike is missing");
    fails_alone(&GOOD_ROW.replace("1.5", "abc"), "column `strike`");
    fails_alone(&GOOD_ROW.replace("bg", "heston"), "`heston` is not a model");
    fails_alone(&GOOD_ROW.replace("0.05", "#N/A"), "column `dividend`");
}

#[test]
fn a_cell_with_two_readings_is_refused() {
    fails_alone(&GOOD_ROW.replace("1.5", "\"1,500\""), "column `strike`: `1,500` is ambiguous");
    fails_alone(&GOOD_ROW.replace("0.02", "(0.02)"), "negative");
    for date in ["2026-12-18", "12/18/2026", "18/12/26"] {
        fails_alone(&GOOD_ROW.replace("1.2", date), "date");
    }
}

#[test]
fn a_point_among_decimal_commas_is_refused_before_three_digits() {
    let run = table(CLEAN.replace(',', ";").replace('.', ",").replace("1,5", "1.500"), "").exits(3).says("ambiguous");
    assert_eq!(table(&run.stdout, "").column("status"), ["failed", "failed"]);
}

#[test]
fn a_row_of_the_wrong_length_is_refused() {
    fails_alone(&GOOD_ROW.replace("1.5", "1,5"), "12 cells but the header has 11");
    fails_alone(&GOOD_ROW.replace(",0.05", ""), "10 cells but the header has 11");
}

#[test]
fn a_stray_quote_swallows_no_other_row() {
    fails_alone(&format!("\"{GOOD_ROW}"), "quote");
}

#[test]
fn numbers_and_lines_past_the_limits_are_refused() {
    for number in ["1e999999999".into(), "1/0".into(), "(".repeat(50_000) + "1" + &")".repeat(50_000)] {
        fails_alone(&GOOD_ROW.replace("1.5", &number), "column `strike`");
    }
    fails_alone(&"x".repeat(3 << 20), "limit");
    table("x".repeat(3 << 20), "").exits(2).says("limit");
    table(format!("[{{\"id\": \"{}\"}}]", "x".repeat(3 << 20)), "").exits(2).says("limit");
}

#[test]
fn a_broken_json_line_fails_alone() {
    let flags = format!("{} --spot 1 --rate 0.02 --dividend 0.05 --maturity 1.2", crate::support::MODEL);
    let file = "{\"strike\": 1.5}\n{\"strike\": \n{\"strike\": 1, \"strike\": 2}\n{\"strike\": 1.5}\n";
    let run = table(file, &flags).exits(3).says("line 2").says("line 3: the key `strike` appears twice");
    assert_eq!(run.column("value"), [reference(5), String::new(), String::new(), reference(5)]);
}

#[test]
fn two_columns_for_one_input_are_named() {
    table(CLEAN.replace("id,", "K,"), "").exits(2).says("line 1: columns 1 (`K`) and 8 (`strike`) both give strike");
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    table("", "").exits(2).says("empty");
    table("1,2,3\n4,5,6\n", "").exits(2).says("no header");
    table("strike\n1\n", "").exits(2).says("--model");
    table("[{\"strike\": 1},", "").exits(2).says("JSON");
    table(b"PK\x03\x04 cut short", "").exits(2).says("xlsx");
    table(CLEAN, "--map strike=X").exits(2).says("no column `X`");
    tempered("table no-such-file.csv").exits(2).says("no-such-file.csv");
}

#[test]
fn a_damaged_file_never_causes_a_panic() {
    // An unknown model keeps the engine out of it.
    let file = CLEAN.replace("bg", "no").into_bytes();
    for (position, byte) in (0..file.len()).step_by(3).zip(b"\",\n\r\0\xff#;%{".iter().cycle()) {
        let mut damaged = file.clone();
        damaged[position] = *byte;
        let run = table(damaged, "");
        assert!([2, 3].contains(&run.status), "byte {position}: {}", run.stderr);
    }
}
