//! No row vanishes, and no input takes its default, where the file shows that something else was meant.

use std::io::{Cursor, Write};

use crate::own_terms::{CALL, CGMY, with_file};
use crate::support::Run;
use crate::workbooks::{Sheet, Workbook};

/// By parity, the known call less 100 (1 − e^−0.1).
const PUT: &str = "10.296690646714693772";

fn table(file: impl AsRef<[u8]>, arguments: &str) -> Run {
    with_file(file, &format!("table - {CGMY} --spot 100 {arguments}"))
}

/// The rows have these values, and so has the output when it is read again.
#[track_caller]
fn gives(file: impl AsRef<[u8]>, arguments: &str, values: &[&str]) -> Run {
    let status = if values.contains(&"") { 3 } else { 0 };
    let first = table(file, arguments).exits(status);
    assert_eq!(first.column("value"), values);
    assert_eq!(with_file(&first.stdout, "table -").exits(status).column("value"), values);
    first
}

#[test]
fn unread_numbers_are_named_once_unless_they_are_exempt_or_ignored() {
    let file = ",id,reference,strike,maturity,rate,H,Delta,desk,input_K,divdend\n0,7,1,100,1,0.1,80,0.5,a,1,0\n";
    let run = gives(file, "", &[CALL]).says("note: no row reads the numbers in columns `H` and `Delta`;");
    assert_eq!(["`H`", "`divdend`", "`desk`"].map(|name| run.stderr.matches(name).count()), [1, 1, 0]);
    let refused = table(file, "--strict").exits(2).says("`H`, `Delta` and `divdend`");
    assert_eq!(refused.stdout, "");
    assert_eq!(gives(file, "--strict --ignore h --ignore Delta --ignore divdend", &[CALL]).stderr, "");
}

#[test]
fn a_column_that_some_row_reads_gets_no_note() {
    let rows = "bs,0.2,\n".repeat(300) + "nig,0.2,1\n";
    let flags = "table - --alpha 3 --beta 0 --quantity cumulant --order 2 --strict";
    with_file(format!("model,sigma,delta\n{rows}"), flags).exits(0);
    with_file("model,sigma,delta\nbs,0.2,1\n", "table - --quantity cumulant --order 2 --strict")
        .exits(2)
        .says("`delta`");
}

#[test]
fn our_own_columns_are_exempt() {
    let case = format!("{CGMY} --spot 100 --rate 0.1 --maturity 1 --format csv");
    for command in ["check -", "sweep --strike 100 130 --budget 0.01", "compare --strike 100 --only cos"] {
        let output = with_file("strike,candidate\n100,20\n", &format!("{command} {case}")).stdout;
        assert_eq!(with_file(output, "table - --strict").exits(0).column("value")[0], CALL);
    }
}

#[test]
fn a_failed_check_names_the_unread_columns_again() {
    let check = |candidate: &str| {
        with_file(format!("K,T,r,H,candidate\n100,1,0.1,80,{candidate}\n"), &format!("check - {CGMY} --spot 100"))
    };
    let failed = check("12").exits(1);
    assert!(failed.stderr.split_once("worst failures").unwrap().1.contains("column `H`"));
    assert_eq!(check(CALL).exits(0).stderr.matches("`H`").count(), 1);
}

#[test]
fn parameters_of_one_letter_are_read_in_a_group() {
    let file =
        r#"{"T": 1, "r": 0.1, "S": 100, "K": 100, "parameters": {"c": 1, "g": 5, "m": 5, "y": 0.5}, "bid": {"y": 3}}"#;
    assert_eq!(with_file(file, "table - --model cgmy").exits(0).column("value"), [CALL]);
}

#[test]
fn inputs_beside_a_list_of_rows_serve_each_row() {
    let file = r#"{"type": "quotes", "market": {"rate": 0.1}, "T": 2, "rows": [{"K": 100, "T": 1}]}"#;
    gives(file, "", &[CALL]);
    let chain = r#"{"asof": "2002-09-20", "rows": [{"K": 100, "r": 0.1, "end": 1064016000000}]}"#;
    gives(chain, "--let 'maturity=days(asof, end)/365'", &[CALL]);
}

#[test]
fn a_grouped_number_settles_the_mark_of_thousands() {
    for (file, strike) in
        [("1.250,5;1.300;0,75", "1300"), ("1,250.5;1,300;0.75", "1300"), ("1250,5;1,300;0,75", "1.300")]
    {
        let run = with_file(format!("spot;strike;maturity\n{file}\n"), &format!("table - {CGMY}")).exits(0);
        assert_eq!(run.column("strike"), [strike]);
    }
}

#[test]
fn a_stored_number_is_never_ambiguous() {
    let json = r#"[{"strike": 102.125, "maturity": "0,1"}]"#.as_bytes().to_vec();
    for file in [json, Workbook::of("strike,maturity\n102.125,0‚1").bytes()] {
        assert_eq!(table(file, "").exits(0).column("strike"), ["102.125"]);
    }
}

#[test]
fn carried_cells_are_unchanged() {
    let file = "strike;maturity;rate;ids;theta;note\r\n100,000;1;0,1;1,2,3;0,5;\"a\r\nb\rc\nd\"\r\n";
    let row = &gives(file, "", &[CALL]).rows()[0];
    assert_eq!([&row["ids"], &row["theta"], &row["note"]], ["1,2,3", "0,5", "a\r\nb\rc\nd"]);
}

#[test]
fn rs_row_names_are_found_with_empty_last_cells() {
    let header = "\"strike\",\"maturity\",\"rate\",\"note\"\n";
    for rows in [
        "\"1\",100,1,0.1,\"\"\n\"2\",100,1,0.1,\"\"\n",
        "\"7\",100,1,0.1,\n\"9\",100,1,0.1,\n",
        "\"1\",100,1,0.1,\"a\"\n\"2\",100,1,0.1,\n",
    ] {
        gives(format!("{header}{rows}"), "", &[CALL, CALL]);
    }
    gives("payoff,strike,maturity,rate,note\n1,put,100,1,0.1,\n", "", &[PUT]);
    gives("\"id\",\"strike\",\"maturity\",\"rate\"\n\"a\",100,1,0.1,\n", "", &[CALL]);
    for doubtful in
        ["strike,maturity,note\n1,100,1,\n2,90,1,\n", "\"strike\",\"maturity\",\"rate\"\n\"100\",\"1\",\"0.1\",\"\"\n"]
    {
        table(doubtful, "").exits(2).says("row names");
    }
}

#[test]
fn a_split_cell_does_not_hide_behind_an_empty_last_one() {
    gives("strike,maturity,rate,note\n100,1,0.1,\n100,1,0,1,\n", "", &[CALL, ""]).says("5 cells");
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    for error in ["#NV", "#N/D", "########", "#Н/Д", "#WERT!", "#NV;1"] {
        let row = if error.contains(';') { error.to_owned() } else { format!("{error};1;0,1") };
        gives(format!("strike;maturity;rate\n{row}\n#90;1;0,1\n# old;1;2\n####\n100;1;0,1\n"), "", &["", CALL]);
    }
    gives("model,strike,maturity,rate\n#CGMY,90,1,0.1\nCGMY,100,1,0.1\n", "", &[CALL]);
}

#[test]
fn a_month_is_no_fraction() {
    for month in ["03/2027", "2027/03", "12/2027", "20270319"] {
        gives(format!("strike,maturity,rate\n100,{month},0.1\n100,12/12,0.1\n"), "", &["", CALL]).says("date");
        table("strike\n100\n", &format!("--maturity {month}")).exits(2).says("date");
    }
    gives("strike,maturity,rate\n100,(1/2027)*2027,0.1\n", "", &[CALL]);
}

#[test]
fn joined_files_are_read_whole_or_their_other_columns_are_refused() {
    let part = "\u{feff}strike,maturity,rate\n100,1,0.1\n";
    gives(format!("{part}{part}K,T,R\n100,1,0.1\n"), "", &[CALL; 3]);
    gives(format!("{part}strike,maturity,dividend\n100,1,0.1\n{part}"), "", &[CALL, "", "", CALL])
        .says("line 3 starts");
    gives("\u{feff}{\"K\": 100}\n\u{feff}{\"K\": 100}\n{\"K\": 100}\n", "--rate 0.1 --maturity 1", &[CALL; 3]);
}

#[test]
fn a_header_of_several_rows_is_put_together() {
    gives(",contract,contract,market\n,strike,maturity,rate\npayoff,,,\nput,100,1,0.1\n", "", &[PUT]);
    gives("strike,maturity,market\n,,rate\n100,1,0.1\n", "", &[CALL]);
    gives("rate,contract,contract\n,strike,maturity\n0.1,100,1\n", "", &[CALL]);
    gives("ticker,payoff\nT,put\n", "--strike 100 --maturity 1 --rate 0.1", &[PUT]);
}

#[test]
fn a_unit_is_applied_or_refused() {
    gives("strike,maturity,rate\n-,years,%\n100,1,10\n", "", &[CALL]);
    gives("strike,maturity,rate\n-,-,-\n100,1,0.1\n", "", &["", CALL]);
    for file in ["strike,maturity,rate (bp)\n100,1,1000\n", "strike,maturity,rate\n,,[bp]\n100,1,1000\n"] {
        gives(file, "", &[""]).says("rate would take its default");
        gives(file, "--let 'rate=`rate (bp)`/1e4'", &[CALL]);
    }
}

#[test]
fn a_unit_that_is_not_converted_gets_the_definition_that_converts_it() {
    gives("K,T,rate\n,years,% p.a.\n100,1,10\n", "", &[CALL]);
    gives("K,T,rate\n,days,% a year\n100,365,10\n", "--let 'maturity=`T (days)`/365'", &[""]).says("rate would take");
    gives("K,T,r,dividend ($)\n100,1,0.1,1.25\n", "", &[""]).says("dividend would take its default");
    for (file, remedy) in [
        ("K,T,rate_pct\n100,1,10\n", "--let 'rate=rate_pct/100'"),
        ("K,T,rate (bp)\n100,1,1000\n", "--let 'rate=`rate (bp)`/10000'"),
        ("K,r,maturity (months)\n100,0.1,12\n", "--let 'maturity=`maturity (months)`/12'"),
        ("K,r,Trade Date,Expiry\n100,0.1,46037,46402\n", "--let 'maturity=(Expiry-`Trade Date`)/365'"),
    ] {
        assert!(gives(file, "", &[""]).column("message")[0].contains(remedy), "{remedy}");
        gives(file, remedy, &[CALL]);
    }
    table("K,T_days\n100,3\n", "--map maturity=T_days").says("not converted");
    table("K,T\n100,46402\n", "").says("46402 is read as years");
}

#[test]
fn a_put_in_other_words_is_not_priced_as_a_call() {
    let market = "--maturity 1 --rate 0.1";
    for column in
        ["is_call\nTrue,100\nFalse", "isPut\n0,100\n1", "name\nSPX Dec Call,100\nSPX Dec Put", "side\nCalls,100\nPuts"]
    {
        gives(format!("{},100\n", column.replacen('\n', ",K\n", 1)), market, &[CALL, ""]).says("payoff would take");
    }
    gives("side,K\nPuts,100\n", &format!("{market} --map payoff=side"), &[PUT]);
}

#[test]
fn an_index_that_lost_its_name_is_read_or_refused() {
    let split = |index: &str| format!(r#"{{"columns": ["K", "T"], "index": [{index}], "data": [[100, 1]]}}"#);
    gives(split("\"put\""), "--rate 0.1", &[""]).says("--map payoff=index");
    gives(split("0.1"), "", &[""]).says("rate would take its default");
    gives(split("0.1"), "--map rate=index", &[CALL]);
    gives(split(r#"["put", 0.1]"#), "--map payoff=level_0 --map rate=level_1", &[PUT]);
    gives(split("17"), "--rate 0.1", &[CALL]);
    gives(r#"{"K": {"put": 100}, "T": {"put": 1}}"#, "--rate 0.1", &[""]);
    gives("K,T,r,,\n100,1,0.1,a,0.5\n", "", &[CALL]);
    gives(",K,T\nput,100,1\n", "--rate 0.1 --map payoff=index", &[PUT]);
    gives("right,K,T\nC,100,1\nP,100,1\n", "--rate 0.1", &[CALL, ""]).says("--map payoff=right");
    gives("right,K,T\nP,100,1\n", "--rate 0.1 --ignore right", &[CALL]);
    for file in [r#"{"columns": [["market", "rate"]], "data": [[0.1]]}"#, r#"{"('rate', 'bp')": {"0": 1000}}"#] {
        table(file, "--strike 100 --maturity 1").exits(2).says("several levels");
    }
}

#[test]
fn a_formula_that_awaits_calculation_fails_its_row() {
    let file = "strike,maturity,rate\n100,1,=A1→0\n100,1,=A1→0.1\n100,1,{C4:C6}→0\n100,1,0\n100,1\n100,1,0.1";
    let workbook = Workbook { settings: r#"<calcPr fullCalcOnLoad="1"/>"#, ..Workbook::of(file) };
    gives(workbook.bytes(), "", &["", CALL, "", "", "", CALL]).says("recalculate");
    gives(Workbook::of("strike,maturity,rate,dividend\n100,1,0.1,=A1→0").bytes(), "", &[CALL]);
}

#[test]
fn merged_cells_fill_their_range() {
    let rows = "Prices,,,\npayoff,strike,maturity,rate\nput,100,1,0.1\n,100,1,\n,100,1,";
    let merges = r#"<mergeCells><mergeCell ref="A1:D1"/><mergeCell ref="A3:A4"/><mergeCell ref="D3:D5"/></mergeCells>"#;
    gives(Workbook::new(vec![Sheet { after_rows: merges, ..Sheet::new("A", rows) }]).bytes(), "", &[PUT, PUT, CALL]);
}

#[test]
fn a_hidden_sheet_is_passed_over_and_hidden_rows_get_a_warning() {
    let old = Sheet { is_hidden: true, ..Sheet::new("old", "payoff,strike,maturity,rate\nput,100,1,0.1") };
    let new = Sheet { hidden_rows: &[3], ..Sheet::new("new", "strike,maturity,rate\n100,1,0.1\n100,1,0.1") };
    let both = Workbook::new(vec![old, new]).bytes();
    gives(&both, "", &[CALL, CALL]).says("hidden rows are read like the others: 1 of them, from row 3 on");
    gives(&both, "--sheet old", &[PUT]);
    table(Workbook::new(vec![old]).bytes(), "").exits(2).says("hidden");
}

#[test]
fn a_workbooks_formats_are_read_as_they_are_shown() {
    let file = "strike,maturity,rate,at,for,on\n100,1,10@label,0.395833333333333@time,1.5@duration,37519@date";
    let row = &table(Workbook::of(file).bytes(), "").exits(0).says("`rate` shows a %").rows()[0];
    assert_eq!([&row["rate"], &row["at"], &row["for"], &row["on"]], ["10", "09:30:00", "36:00:00", "2002-09-20"]);
    assert!(!gives(Workbook::of(&file.replace("rate", "rate (%)")).bytes(), "", &[CALL]).stderr.contains("shows a %"));
    let dates = Workbook::of("strike,date,expiry\n100,37364@date,37729@date").bytes();
    gives(dates, "--rate 0.1 --let 'maturity=days(date, expiry)/365'", &[CALL]);
}

#[test]
fn another_kind_of_archive_is_named() {
    for (part, form) in [("content.xml", "ods"), ("xl/workbook.bin", "xlsb"), ("cases.csv", "zip")] {
        let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
        archive.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(b"strike\n100\n").unwrap();
        table(archive.finish().unwrap().into_inner(), "").exits(2).says(form);
    }
}
