//! `check`: verdicts on candidates, the summary and the JUnit report.

use std::fs;

use quick_xml::events::Event;

use crate::file_forms::workbook;
use crate::support::{CONTRACT, MODEL, Run, command, run};

/// Case 5 of the reference data.
const PRICE: &str = "0.259919117456262041577140401435512323190281015749343038505390";
/// Exactly 1/2, by symmetry.
const HALF: &str = "--model cgmy --C 1 --G 5 --M 5 --Y 0.5 --quantity cdf --x 0";
/// The chance that one exponential is below another of three times its rate: 1/4, which the engine only encloses.
const QUARTER: &str = "--model bg --alpha-p 1 --lambda-p 1 --alpha-m 1 --lambda-m 3 --quantity cdf --x 0";
/// The inverse Gaussian density x^(−3/2) exp(2√π − x − π/x), which is 0 below 0.
const THIN: &str = "--model ts-plus --alpha-p 1 --beta-p 0.5 --lambda-p 1 --quantity pdf";

fn call() -> String {
    format!("{MODEL} {CONTRACT}")
}

fn check_file(file: impl AsRef<[u8]>, arguments: &str) -> Run {
    run(&mut command(&format!("check - --format csv {arguments}")), file.as_ref())
}

fn check(candidates: &[&str], arguments: &str) -> Run {
    let rows: String = candidates.iter().map(|candidate| format!("a,\"{candidate}\"\n")).collect();
    check_file(format!("id,candidate\n{rows}"), arguments)
}

#[track_caller]
fn judges(expected: &[(&str, &str)], arguments: &str) -> Run {
    let (candidates, verdicts): (Vec<&str>, Vec<&str>) = expected.iter().copied().unzip();
    let run = check(&candidates, arguments);
    assert_eq!(run.column("verdict"), verdicts, "{}{}", run.stdout, run.stderr);
    run
}

#[test]
fn the_default_is_a_relative_error_of_1e_9() {
    let run = judges(&[("0.2599191177", "pass"), ("0.2599191178", "fail"), ("0.26", "fail")], &call()).exits(1);
    assert_eq!(run.column("abs_error"), ["2.43738e-10", "3.43738e-10", "8.08825e-5"]);
    assert_eq!([&run.rows()[2]["rel_error"], &run.rows()[2]["correct_digits"]], ["0.000311184", "3.51"]);
    assert!(run.stderr.find("line 4").unwrap() < run.stderr.find("line 3").unwrap() && !run.stderr.contains("line 2"));
    run.says("1 passed, 2 failed, 0 not judged");
}

#[test]
fn an_error_exactly_on_the_tolerance_passes() {
    let beyond = format!("0.65{}1", "0".repeat(500));
    judges(&[("0.65", "pass"), ("0.35", "pass"), (&beyond, "fail")], &format!("{HALF} --atol 0.1 --rtol 10%"));
    let run = judges(&[("0.5", "pass"), ("1/2", "pass")], &format!("{HALF} --rtol 0")).exits(0);
    assert_eq!([&run.rows()[0]["abs_error"], &run.rows()[0]["correct_digits"]], ["0", "inf"]);
}

#[test]
fn a_tie_that_no_precision_settles_gets_no_verdict() {
    let near = format!("0.25{}", "9".repeat(100));
    let run =
        judges(&[("0.26", "error"), (&near, "pass"), ("0.25", "pass")], &format!("{QUARTER} --atol 0.01 --rtol 0"));
    assert!(run.rows()[2]["message"].contains("upper bound"));
    run.exits(3).says("cannot be told from the tolerance");
}

#[test]
fn the_precision_rises_beyond_the_digits_shown() {
    let (right, wrong) = (&PRICE[..56], format!("{}6", &PRICE[..55]));
    let run = judges(&[(right, "pass"), (&wrong, "fail")], &format!("{} --as-printed --digits 3", call()));
    assert_eq!(run.column("value"), ["0.260", "0.260"]);
    assert!(run.column("abs_error")[0].starts_with("5.0539") && run.column("abs_error")[0].ends_with("e-55"));
}

#[test]
fn as_printed_counts_trailing_zeros_in_any_notation() {
    let passes = ["0.26", "0.260", "2.599D-1", "25.99%", "2.599e1%", "0.2599+000", "0,2599"];
    let fails = ["0.26000", "2.6000d-01", "26.000%", "2.6000e1%", "−0.26"];
    for (candidates, verdict) in [(&passes[..], "pass"), (&fails[..], "fail")] {
        for candidate in candidates {
            judges(&[(candidate, verdict)], &format!("{} --as-printed", call()));
        }
    }
}

#[test]
fn ulps_count_from_the_nearest_double() {
    let nearest: f64 = PRICE.parse().unwrap();
    let [at, above, below] = [nearest, nearest.next_up(), nearest.next_down().next_down()].map(|x| x.to_string());
    judges(&[(&at, "pass"), (&above, "fail")], &format!("{} --ulps 0", call()));
    judges(&[(&above, "pass"), (&below, "fail")], &format!("{} --ulps 1", call()));
}

#[test]
fn inputs_f64_judges_what_the_program_received() {
    // The exponential cdf, at x = 1e-400, which is 0 as a double.
    let law = "--model ts-plus --alpha-p 1 --beta-p 0 --lambda-p 1 --quantity cdf --x 1e-400";
    judges(&[("0", "fail"), ("1e-400", "pass")], law);
    judges(&[("0", "pass"), ("1e-400", "fail")], &format!("{law} --inputs f64"));
}

#[test]
fn whatever_is_no_finite_number_fails() {
    let candidates = ["", "NaN", "#DIV/0!", "inf", "-Infinity", "1e999999999999", "1e-999999999999"];
    let run = judges(&candidates.map(|text| (text, "fail")), &call()).exits(1);
    assert_eq!(run.column("abs_error"), ["", "", "", "inf", "inf", "1.00000e999999999999", "0.259919"]);
}

#[test]
fn a_true_zero_has_no_relative_error_and_points_to_atol() {
    let run = judges(&[("0", "pass"), ("1e-17", "fail")], &format!("{THIN} --x -1")).says("--atol");
    assert_eq!([run.column("rel_error"), run.column("correct_digits")], [["", ""], ["", ""]]);
    judges(&[("1e-17", "pass")], &format!("{THIN} --x -1 --atol 1e-17")).exits(0);
}

#[test]
fn an_infinite_truth_takes_only_its_own_infinity() {
    let pole = "--model vg --sigma 0.2 --theta 0 --nu 4 --quantity pdf --x 0";
    judges(&[("Inf", "pass"), ("-inf", "fail"), ("1e308", "fail")], pole);
}

#[test]
fn truths_far_below_any_double_are_judged() {
    // The decimal logarithm of the closed form is −1364365.8143.
    judges(&[("1.53e-1364366", "pass"), ("1.55e-1364366", "fail")], &format!("{THIN} --x 1e-6 --as-printed"));
    for x in ["1e-6", "1e-30"] {
        judges(&[("0", "fail"), ("1e-20", "fail")], &format!("{THIN} --x {x}"));
        judges(&[("0", "pass"), ("1e-20", "fail")], &format!("{THIN} --x {x} --atol 1e-300"));
        judges(&[("0", "pass"), ("1e-323", "fail")], &format!("{THIN} --x {x} --ulps 1"));
    }
}

#[test]
fn a_verdict_rests_on_a_proof_and_not_on_doubles() {
    let theta = "--model ts-plus --alpha-p 0.01 --beta-p 0.99 --lambda-p 5 --spot 100 --strike 50.50250835420841 \
                 --rate 0.02 --dividend 0.01 --maturity 1 --quantity theta --atol 1e-20";
    judges(&[("-1.39636980421297e-16", "pass"), ("0", "fail")], theta);
    // This Greek is below 10^(−10^18), but nothing shows that it is not 0.
    let tiny = format!("{theta} --payoff put").replace("--atol 1e-20", "");
    judges(&[("0", "error"), ("1e-300", "fail")], &tiny);
}

#[test]
fn a_failure_outranks_a_row_without_a_value() {
    let file = |candidate| format!("strike,candidate\n-1,1\n1.5,{candidate}\n");
    let run = check_file(file(PRICE), &call()).exits(3).says("line 2");
    let status = if cfg!(feature = "mpfr") { "proved" } else { "estimated" };
    assert_eq!([run.column("verdict"), run.column("status")], [["error", "pass"], ["failed", status]]);
    check_file(file("1"), &call()).exits(1);
    check_file(file("1"), &format!("{} --shard 1/2", call())).exits(3).says("0 failed");
}

#[test]
fn every_form_of_file_is_judged_alike_and_so_is_its_output() {
    let forms: [(Vec<u8>, &str, [&str; 2]); 6] = [
        ("K;Mine\n1,5;0,25992\n1,5;2,5990D-1\n".into(), "--column mine", ["pass", "fail"]),
        ("K,mine (%)\n1.5,25.992\n1.5,25.990%\n".into(), "--column mine(%)", ["pass", "fail"]),
        (r#"[{"K":1.5,"candidate":0.260},{"K":1.5,"candidate":0.26000}]"#.into(), "", ["pass", "fail"]),
        (workbook(&[("Prices", "K,candidate\n1.5,0.25992\n1.5,0.25994")]), "", ["pass", "fail"]),
        ("K;candidate\n3/2;1.250\n3/2;0\n".into(), "", ["error", "pass"]),
        ("K;candidate\n1,5;1.000\n1,5;-1,0D0\n".into(), "--decimal comma", ["fail", "fail"]),
    ];
    for (file, options, verdicts) in forms {
        let flags = format!("{} --as-printed", call());
        let first = check_file(file, &format!("{flags} {options}"));
        let second = check_file(&first.stdout, &format!("{flags} {}", options.replace("--decimal comma", "")));
        assert_eq!([first.column("verdict"), second.column("verdict")], [verdicts; 2], "{}", first.stdout);
        assert_eq!(first.column("abs_error"), second.column("abs_error"));
    }
}

#[test]
fn wrong_options_are_refused_with_their_cause() {
    let refusals = [
        ("--rtol -1e-9", "at least 0"),
        ("--atol nan", "atol"),
        ("--ulps 1 --as-printed", "one kind"),
        ("--rtol 1e-3 --ulps 1", "one kind"),
        ("--column price", "no column `price`"),
        ("--backend f64", "validate"),
    ];
    for (options, cause) in refusals {
        check_file("strike,candidate\n1.5,1\n", &format!("{} {options}", call())).exits(2).says(cause);
    }
}

#[test]
fn a_misspelt_column_is_named_when_no_other_column_marks_the_header() {
    let check = |options| check_file(format!("Trade,Price\nA,{PRICE}\n"), &format!("{MODEL} {CONTRACT} {options}"));
    check("--column Price").exits(0);
    check("--column Pirce").exits(2).says("no column `Pirce`").says("Trade,Price");
    check("--map dividend=Yeild").exits(2).says("no column `Yeild`");
}

#[test]
fn the_junit_report_is_well_formed_whatever_the_cells_hold() {
    let folder = tempfile::tempdir().unwrap();
    let [input, report] = ["a&b.csv", "report.xml"].map(|name| folder.path().join(name));
    let text = format!("strike,candidate\n1.5,{PRICE}\n1.5,\"<b a=\"\"&\u{1}\u{ffff}]]>\"\n<\u{1b}>,1\n");
    fs::write(&input, &text).unwrap();
    let check = |report| run(command(&format!("check {}", call())).arg(&input).arg("--junit").arg(report), b"");
    check(&report).exits(1);
    let xml = fs::read_to_string(&report).unwrap();
    let (mut reader, mut opened) = (quick_xml::Reader::from_str(&xml), 0);
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => opened += usize::from(tag.attributes().all(|pair| pair.is_ok())),
            Event::Eof => break,
            _ => {}
        }
    }
    // Two suites, three tests, a failure and an error.
    assert_eq!(opened, 7, "{xml}");
    assert!(xml.contains(r#"tests="3" failures="1" errors="1""#) && xml.contains("&lt;b a=&quot;&amp;"), "{xml}");
    assert!(!xml.contains(['\u{1}', '\u{1b}', '\u{ffff}']) && xml.contains("a&amp;b.csv"));

    check(&input).exits(2).says("--junit");
    assert_eq!(fs::read_to_string(&input).unwrap(), text);
    fs::write(&input, "strike,price\n1,1\n").unwrap();
    check(&report).exits(2);
    assert_eq!(fs::read_to_string(&report).unwrap(), xml);
}

#[test]
fn a_closed_pipe_does_not_hide_a_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert_eq!(the_guides_command("").stdout(writer).output().unwrap().status.code(), Some(1));
}

fn the_guides_command(options: &str) -> std::process::Command {
    let model = "--model vg --sigma 0.12 --theta -0.14 --nu 0.2";
    let mut check = command(&format!("check examples/export.csv {model} --column Price --as-printed {options}"));
    check.current_dir(env!("CARGO_MANIFEST_DIR"));
    check
}

#[test]
fn the_guide_shows_what_its_export_gives() {
    let run = run(&mut the_guides_command("--digits 10"), b"").exits(1);
    let summary = &run.stderr[run.stderr.find("worst failures").unwrap()..];
    assert!(include_str!("../../docs/checking.md").contains(summary), "{summary}");
}
