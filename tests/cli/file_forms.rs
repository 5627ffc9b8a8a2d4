//! Files as people save them give the clean file's values, and so does their output.

use crate::support::{CLEAN, MODEL, Run, reference, table};
use crate::workbooks::{Sheet, Workbook};

#[track_caller]
fn reads_with(file: impl AsRef<[u8]>, arguments: &str) -> Run {
    let first = table(file, arguments).exits(0);
    assert_eq!(first.column("value"), [reference(5), reference(6)]);
    assert_eq!(table(&first.stdout, "").exits(0).column("value"), first.column("value"));
    first
}

#[track_caller]
fn reads(file: impl AsRef<[u8]>) -> Run {
    reads_with(file, "")
}

fn each_line(change: impl Fn(usize, &str) -> String) -> String {
    CLEAN.lines().enumerate().map(|(index, line)| change(index, line) + "\n").collect()
}

fn with_header(header: &str) -> String {
    each_line(|index, line| if index == 0 { header } else { line }.into())
}

fn json_objects() -> Vec<String> {
    let names: Vec<&str> = CLEAN.lines().next().unwrap().split(',').collect();
    let object = |line: &str| {
        let members = names.iter().zip(line.split(',')).map(|(name, cell)| match cell.parse::<f64>() {
            Ok(_) => format!("\"{name}\": {cell}"),
            Err(_) => format!("\"{name}\": \"{cell}\""),
        });
        format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
    };
    CLEAN.lines().skip(1).map(object).collect()
}

pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    Workbook::new(sheets.iter().map(|(name, rows)| Sheet::new(name, rows)).collect()).bytes()
}

#[test]
fn a_clean_file_is_read_without_a_word() {
    assert_eq!(reads(CLEAN).stderr, "");
}

#[test]
fn any_delimiter_is_found() {
    for delimiter in [";", "\t", "|", ", "] {
        reads(CLEAN.replace(',', delimiter));
    }
    reads(format!("sep=:\n{}", CLEAN.replace(',', ":")));
}

#[test]
fn decimal_commas_become_points() {
    let clean = reads(CLEAN).stdout;
    assert_eq!(reads(CLEAN.replace(',', ";").replace('.', ",")).stdout, clean);
    let quoted = each_line(|_, line| format!("\"{}\"", line.replace(',', "\",\"").replace('.', ",")));
    assert_eq!(reads(quoted).stdout, clean);
}

#[test]
fn other_decimal_commas_settle_a_comma_before_three_digits() {
    reads(CLEAN.replace(',', ";").replace('.', ",").replace("1,5", "1,500"));
}

#[test]
fn thousands_separators_are_dropped() {
    let cash_call = |strike: &str, arguments: &str| {
        let file = format!("spot\tstrike\trate\tdividend\tmaturity\n1000\t{strike}\t2e-2\t5e-2\t6/5\n");
        table(file, &format!("{MODEL} --payoff cash-call {arguments}")).exits(0).column("value")
    };
    // A cash call depends on spot and strike through their ratio only.
    let expected = cash_call("1500", "");
    for strike in ["1,500.00", "1.500,00", "1 500", "1\u{a0}500,0", "1'500"] {
        assert_eq!(cash_call(strike, ""), expected, "{strike}");
    }
    assert_eq!(cash_call("1,500", "--decimal point"), expected);
    assert_eq!(cash_call("1.500", "--decimal comma"), expected);
}

#[test]
fn unicode_is_read_with_or_without_a_byte_order_mark() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{}", CLEAN.replace("five", "fünf €"));
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.into_bytes(), little, big] {
            assert_eq!(reads(bytes).column("id")[0], "fünf €");
        }
    }
}

#[test]
fn windows_code_pages_are_detected_or_stated() {
    for (encoding, label) in
        [(encoding_rs::WINDOWS_1252, "Société Générale"), (encoding_rs::WINDOWS_1251, "Московская биржа")]
    {
        let text = CLEAN.replace("five", label);
        let bytes = encoding.encode(&text).0;
        assert_eq!(reads(&bytes).says("not UTF-8").column("id")[0], label);
        assert_eq!(reads_with(&bytes, &format!("--encoding {}", encoding.name())).column("id")[0], label);
    }
}

#[test]
fn any_line_end_is_read() {
    for file in
        [CLEAN.replace('\n', "\r\n"), CLEAN.replace('\n', "\r"), CLEAN.replacen('\n', "\r", 1), CLEAN.trim_end().into()]
    {
        reads(file);
    }
}

#[test]
fn titles_comments_and_empty_rows_are_skipped() {
    let body = CLEAN.replace("\nsix", "\n\n,,,\n  \n# a remark\nsix");
    reads(format!("Option prices\n# strike, maturity in years\nrate,0.3\n\n{body}\n,,,,,,,,,,\n"))
        .says("line 3 is above the header");
}

#[test]
fn a_quoted_cell_may_hold_delimiters_quotes_and_line_breaks() {
    let run = reads(CLEAN.replace("five", "\"a, \"\"b\"\"\n# c\""));
    assert_eq!(run.column("id")[0], "a, \"b\"\n# c");
}

#[test]
fn a_name_in_the_header_may_be_wrapped() {
    reads(
        CLEAN
            .replace("id,", "\"trade\nid\",")
            .replace("alpha_m", "\"Alpha\nMinus\"")
            .replace("strike", "\"Strike\r\n(K)\""),
    );
}

#[test]
fn names_inside_a_quoted_cell_are_not_the_header() {
    reads(CLEAN.replace("six", "\"a|S|K|T|r|q|x|C|G|M|Y|nu|sigma|b\""));
}

#[test]
fn headers_and_keywords_take_any_case_and_spacing() {
    let file = with_header(
        "id, MODEL ,Alpha P,lambda.p,ALPHA-M,Lambda Minus,Spot Price,Strike (K),Rate,Dividend Yield,Maturity [years]",
    );
    reads(file.replacen("bg", " BG ", 1).replace("bg", "Bilateral Gamma"));
}

#[test]
fn symbols_are_read_and_the_mapping_is_printed() {
    reads(with_header("id,model,α₊,λ+,α₋,λ_m,S0,K,r,q,T")).says("reading column `K` as strike").says("`α₊` as alpha_p");
}

#[test]
fn numbers_take_percent_exponents_and_the_unicode_minus() {
    reads(CLEAN.replace("0.05", "5%").replace("0.02", "2E\u{2212}2").replace("1.2", "120 %"));
    reads(CLEAN.replace("rate", "Rate (%)").replace("0.02", "2"));
}

#[test]
fn index_columns_of_pandas_and_r_pass_through() {
    reads(each_line(|index, line| if index == 0 { format!(",{line}") } else { format!("{},{line}", index - 1) }));
    let unnamed = each_line(
        |index, line| {
            if index == 0 { line.replacen("id", "\"id\"", 1) } else { format!("\"{index}\",{line}") }
        },
    );
    assert_eq!(reads(unnamed).column("id"), ["five", "six"]);
}

#[test]
fn trailing_delimiters_add_no_column() {
    assert_eq!(reads(each_line(|_, line| format!("{line},"))).stdout, reads(CLEAN).stdout);
}

#[test]
fn json_numbers_are_read_as_exact_text() {
    let objects = json_objects();
    reads(format!("[{}]", objects.join(",\n")));
    reads(objects.join("\n"));
    reads(format!("{{\n \"rows\": [{}]\n}}", objects.join(",")));
}

#[test]
fn json_may_nest_its_inputs_or_list_them_by_column() {
    let flags =
        "--model bg --alpha-p 0.44 --lambda-p 1.4 --lambda-m 0.4 --spot 1 --strike 1.5 --dividend 0.05 --maturity 1.2";
    reads_with(r#"{"alpha_m": {"0": 0.35, "1": 0.44}, "rate": {"0": 0.02, "1": 0.02}}"#, flags);
    reads_with(r#"[{"alpha_m": 0.35, "market": {"rate": 0.02}}, {"market": {"rate": 0.02}, "alpha_m": 0.44}]"#, flags);
}

#[test]
fn json_may_have_any_of_pandas_layouts() {
    let flags =
        "--model bg --alpha-p 0.44 --lambda-p 1.4 --lambda-m 0.4 --spot 1 --strike 1.5 --rate 0.02 --dividend 0.05";
    for file in [
        r#"{"alpha_m": [0.35, 0.44], "T": [1.2, 1.2]}"#,
        r#"{"0": {"alpha_m": 0.35, "T": 1.2}, "1": {"alpha_m": 0.44, "T": 1.2}}"#,
        r#"{"columns": ["alpha_m", "T"], "index": [0, 1], "data": [[0.35, 1.2], [0.44, 1.2]]}"#,
    ] {
        reads_with(file, flags);
    }
}

#[test]
fn json_may_stand_among_comments_and_code_fences() {
    let objects = json_objects();
    for json in [format!("[\n// first\n{}\n]", objects.join(",\n")), objects.join("\n# next\n")] {
        assert_eq!(reads(format!("```json\n{json}\n```\n")).stderr, "");
        assert_eq!(reads(format!("# model, strike\n// exported\n\n{json}")).stderr, "");
        reads(format!("Our prices:\n{json}")).says("line 1 is above the header");
    }
    table(format!("# exported\n\n{}\n{{\n", objects[0]), "").exits(3).says("line 4: ");
}

#[test]
fn an_object_around_the_rows_may_be_longer_than_a_line() {
    let note = format!(r#", "note": "{}"}}"#, "x".repeat(600_000));
    reads(format!(r#"{{"rows": [{}]}}"#, json_objects().join(",").replace('}', &note)));
}

#[test]
fn pythons_bare_nan_is_a_cell_like_any_other() {
    let file =
        format!("[{}]", json_objects().join(",")).replace('}', r#", "note": "\"NaN", "sigma": NaN, "bid": -Infinity}"#);
    let row = &reads(file).rows()[0];
    assert_eq!([&row["note"], &row["sigma"], &row["bid"]], ["\"NaN", "NaN", "-Infinity"]);
}

#[test]
fn json_output_reads_back() {
    reads(table(CLEAN, "--format json").exits(0).stdout);
}

#[test]
fn xlsx_numbers_are_read_as_they_were_typed() {
    let titled = format!("Prices\n\n{CLEAN}");
    reads(workbook(&[("Notes", "nothing here"), ("Cases", &titled)])).says("sheet `Cases`");
    reads_with(workbook(&[("Old", &CLEAN.replace("1.5", "2")), ("New", CLEAN)]), "--sheet new");
}

#[test]
fn an_xlsx_cell_formatted_in_per_cent_is_divided_once() {
    let file = CLEAN.replace("rate", "Rate (%)").replace("0.02", "2%").replace("1.2", "120%").replace("five", "-0.5%");
    assert_eq!(reads(workbook(&[("Cases", &file)])).column("id")[0], "-0.5%");
}

#[test]
fn an_xlsx_formula_with_no_result_does_not_pass_for_an_empty_cell() {
    let file = workbook(&[("Cases", &CLEAN.replacen("0.05", "=J3", 1))]);
    let run = table(file, "").exits(3).says("row 2: column `dividend`").says("UNCALCULATED");
    assert_eq!(run.column("value"), [String::new(), reference(6)]);
}

#[test]
fn a_stated_decimal_comma_leaves_stored_numbers_alone() {
    let json = json_objects().join("\n").replace("1.5", "1.125").into_bytes();
    for file in [json, workbook(&[("Cases", &CLEAN.replace("1.5", "1.125"))])] {
        assert_eq!(table(file, "--decimal comma").exits(0).column("strike"), ["1.1250", "1.1250"]);
    }
}

#[test]
fn map_and_ignore_settle_the_columns() {
    let file =
        each_line(
            |index, line| {
                if index == 0 { line.replace("strike", "X") + ",K,quantity" } else { format!("{line},7,100") }
            },
        );
    let run = reads_with(file, "--map strike=X --ignore quantity");
    assert_eq!(run.column("input_K"), ["7", "7"]);
}

#[test]
fn a_flag_fills_missing_columns_and_empty_cells_only() {
    let file = CLEAN.replace("0.35", "").replace(",maturity", "").replace(",1.2", "");
    reads_with(file, "--alpha-m 0.35 --maturity 1.2");
}

#[test]
fn a_foreign_column_passes_through_with_a_warning() {
    let file = each_line(|index, line| format!("{line},{}", if index == 0 { "theta" } else { "high" }));
    assert_eq!(reads(file).says("`theta` is not an input of bg").column("theta"), ["high", "high"]);
}

#[test]
fn a_misspelt_input_gets_a_warning() {
    table(CLEAN.replace("dividend", "divdend"), "").says("`divdend` is not read, though it looks like dividend");
    table(CLEAN.replace("rate", "rate (bp)"), "").says("looks like rate");
}
