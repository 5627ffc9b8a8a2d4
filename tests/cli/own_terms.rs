//! Functions in numbers, definitions and dates.

use crate::support::{Run, command, run};

/// A law whose calls are known.
pub const CGMY: &str = "--model cgmy --C 1 --G 5 --M 5 --Y 0.5";
/// Its call at a spot and a strike of 100, a rate of 0.1 and a maturity of 1, from the Arb oracle.
pub const CALL: &str = "19.812948843118736456";

/// The program at 20 digits, with `file` on standard input. The arguments are split as a shell would.
pub fn with_file(file: impl AsRef<[u8]>, arguments: &str) -> Run {
    run(command("").args(shlex::split(arguments).unwrap()).args(["--digits", "20"]), file.as_ref())
}

fn alone(arguments: &str) -> Run {
    with_file("", arguments)
}

fn table(file: &str, arguments: &str) -> Run {
    with_file(file, &format!("table - {CGMY} {arguments}"))
}

/// Every row has the known call, and so has the output when it is read again with no flags.
#[track_caller]
fn gives_call(file: &str, arguments: &str) -> Run {
    let first = table(file, arguments).exits(0);
    for run in [&first, &with_file(&first.stdout, "table -").exits(0)] {
        assert_eq!(run.column("value"), vec![CALL; file.lines().count() - 1]);
    }
    first
}

#[test]
fn functions_in_numbers_are_not_rounded_to_doubles() {
    let model = "--model cgmy --C 'gamma(1/2)/sqrt(pi)*2^-1*2' --G 'exp(ln(5))' --M 'sqrt(5)^2' --Y 'ln(2)/ln(4)'";
    let contract = "--spot '10**2' --strike 'exp(2*ln(10))' --rate 'ln(exp(0.1))' --maturity 'sqrt(2)^2/2'";
    assert_eq!(alone(&format!("price {model} {contract}")).exits(0).stdout.trim(), CALL);
    // P(X > x) = exp(−2x).
    let tail = "sf --model ts-plus --alpha-p 1 --beta-p 0 --lambda-p 2 --x 'ln(3)/2'";
    assert_eq!(alone(tail).exits(0).stdout.trim(), "0.33333333333333333333");
}

#[test]
fn a_comparison_that_no_precision_settles_is_named() {
    const ONE: &str = "'sqrt(2)^2/2'";
    let contract = "--spot 100 --strike 120 --maturity 1";
    for (arguments, cause) in [
        (format!("price --model cgmy --C 1 --G 5 --M 5 --Y {ONE} {contract}"), "cannot be told from 1"),
        (format!("price --model cgmy --C 1 --G 5 --M {ONE} --Y 0.5 {contract}"), "cannot be told from 1"),
        (format!("price --model nig --alpha {ONE} --beta -1 --delta 1 {contract}"), "cannot be told from |beta|"),
        (format!("price --model vg --sigma 'sqrt(2)' --theta 0 --nu 1 {contract}"), "cannot be told from 0"),
        (format!("quantile {CGMY} --probability {ONE}"), "cannot be told from 1"),
        (format!("pdf --model ts-plus --alpha-p {ONE} --beta-p 0 --lambda-p 2 --x 0"), "cannot be told from 1"),
        (
            format!(
                "cdf --model kobol --alpha-p 1 --alpha-m {ONE} --lambda-p 5 --lambda-m 5 --beta 1 --x 1 --wrt beta"
            ),
            "cannot be told",
        ),
        (format!("pdf --model vg --sigma 0.2 --theta 0 --nu 4 --x {ONE}-1"), "x cannot be told from 0"),
        (
            format!("price --model kou --sigma 1 --intensity 1 --p-up 0 --eta-p {ONE} --eta-m 3 {contract} --wrt p_up"),
            "cannot be told from 1",
        ),
        ("sf --model ts-plus --alpha-p 1 --beta-p 'sqrt(2)^2/4' --lambda-p 2 --x 5 --method series".into(), "integer"),
    ] {
        alone(&arguments).exits(3).says(cause);
    }
    alone(&format!("price {CGMY} --spot 100 --maturity 1 --strike 10^10^10")).exits(2).says("1e10000");
}

#[test]
fn a_forward_and_a_discount_factor_give_the_spot_and_the_rate() {
    let file = "forward,df,T,K\n100*exp(0.1),exp(-0.1),1,100\n";
    let lets = "--let 'spot=forward*df' --let 'rate=-ln(df)/T'";
    table(file, "").exits(3).says(&format!("spot is missing: price needs it; to price from the forward, pass {lets}"));
    assert!(!gives_call(file, lets).stderr.contains("note"));
    let with_dividend = "F,r,q,T,K\n100*exp(0.07),0.1,0.03,1,100\n";
    table(with_dividend, "").exits(3).says("--let 'spot=F*exp(-r*T)*exp(q*T)'");
}

#[test]
fn a_definition_wins_over_the_column_that_it_reads() {
    for name in ["rate", "r"] {
        let run =
            gives_call(&format!("{name},strike\nexp(0.1)-1,100\n"), "--spot 100 --maturity 1 --let 'rate=ln(1+rate)'");
        assert_eq!(run.column(&format!("input_{name}")), ["exp(0.1)-1"]);
    }
    gives_call("T,K\n365,100\n", "--spot 100 --rate 0.1 --let T=T/365").says("reading --let `T` as maturity");
    let stale = table("T,K\n365,100\n", "--spot 100 --let maturity=T/365 --let rate=0.1/T");
    stale.exits(0).says("reads column `T` as the file has it");
    gives_call("rate,K\n,100\n10,100\n", "--spot 100 --maturity 1 --rate 10 --let rate=rate/100");
}

#[test]
fn names_are_helpers_columns_and_flags() {
    let market = "--spot 100 --strike 100 --maturity 1";
    gives_call("zero rate;e\n0,3;3\n", &format!("{market} --let 'rate=`zero rate`/e'"));
    gives_call("id,Zero.Rate\n1,-1e-1\n", &format!("{market} --let 'rate=-zero.rate^1*ln(e)'"));
    gives_call("id,pay (%)\n1,10\n", &format!("{market} --let 'rate=`pay (%)`'")).says("in per cent");
    // The helper `s` is not the spot, which has its own flag.
    gives_call("id,strike\n1,100\n", &format!("{market} --let s=spot/1e3 --let rate=s*T"));
    let foreign = format!("price {CGMY} {market} --sigma 0.4 --let 'rate=sigma^2/1.6'");
    assert_eq!(alone(&foreign).exits(0).stdout.trim(), CALL);
}

#[test]
fn doubles_are_rounded_after_a_definition() {
    let run = table("a,strike\n0.1,100\n", "--spot 100 --maturity 1 --let rate=a+0.2 --inputs f64").exits(0);
    assert_eq!(run.column("rate"), ["0.299999999999999988897769753748434595763683319091796875"]);
}

#[test]
fn a_computed_input_reads_back_even_if_it_looks_like_a_date() {
    let run = table("a,b,c\n12,10,2027\n", "--spot 1 --let strike=c-a-b --let maturity=a/c --let 'rate=(a)'").exits(0);
    assert_eq!(with_file(&run.stdout, "table -").exits(0).column("value"), run.column("value"));
}

#[test]
fn every_command_takes_definitions() {
    let case = format!("{CGMY} --spot 100 --rate 0.1 --let 'maturity=days(\"1.1.2027\", \"2028-01-01\")/365'");
    for command in
        ["explain --strike 100", "sweep --budget 0.01 --strike 100 130", "compare --strike 100 --only contour"]
    {
        assert!(alone(&format!("{command} {case}")).exits(0).stdout.contains(CALL), "{command}");
    }
    with_file(format!("strike,candidate\n100,{CALL}\n"), &format!("check - {case} --as-printed"))
        .exits(0)
        .says("1 passed");
    let validate = shlex::split(&format!("validate - {case}")).unwrap();
    run(command("").args(validate), b"strike\n100\n").exits(0).says("no broken bound in 1 cases");
    let sweep =
        format!("sweep {CGMY} --spot 100 --strike 100 --maturity 1 --sigma 1 2 --let rate=sigma/20 --budget 0.01");
    assert!(alone(&sweep).exits(0).stdout.contains(CALL));
}

#[test]
fn a_definition_that_is_wrong_or_unused_is_refused() {
    let file = "strike,maturity,a\n100,1,2\n";
    for (definitions, cause) in [
        ("--let rate", "NAME=EXPRESSION"),
        ("--let 'rate=2a'", "stands for a name"),
        ("--let 'rate=log(a)'", "no function `log`"),
        ("--let rate=b", "`b` is no column"),
        ("--let rate=b --let b=1", "`b` is no column"),
        ("--let divdend=0.02", "`divdend`: it is not an input"),
        ("--let sigma=a", "not an input of cgmy"),
        ("--let payoff=1", "only numbers"),
        ("--let rate=a --rate 0.1", "does not read --rate"),
        ("--let 'rate=days(spot, a)'", "days takes dates"),
        ("--let 'rate=days(\"5/6/2002\", a)'", "--dates dmy"),
    ] {
        table(file, &format!("--spot 100 {definitions}")).exits(2).says(cause);
    }
    let doubling: String = (0..40).map(|n| format!(" --let h{}=h{n}*h{n}", n + 1)).collect();
    table(file, &format!("--spot 100 --let h0=a{doubling} --let rate=h40")).exits(3).says("longer than");
}

#[test]
fn a_row_whose_definition_has_no_value_fails_alone() {
    let file = "strike,df\n100,\n100,NA\n100,0\n100,1)*(2\n100,exp(-0.1)\n";
    let run = table(file, "--spot 100 --maturity 1 --let 'rate=-ln(df)'").exits(3);
    assert_eq!(run.column("value"), ["", "", "", "", CALL]);
    for (message, cause) in run.column("message").iter().zip(["is empty", "`NA`", "logarithm", "column `df`"]) {
        assert!(message.contains("--let `rate`") && message.contains(cause), "{message}");
    }
    assert_eq!(with_file(&run.stdout, "table -").column("value"), run.column("value"));
}

#[test]
fn dates_give_the_maturity() {
    let market = "--spot 100 --strike 100 --rate 0.1";
    let from_dates = "--let 'maturity=days(date, expiry)/365'";
    let file = "expiry,date,id\n2003-04-18,2002-04-18,1\n18.04.2003,18-Apr-2002,2\n4/18/2003,20020418,3\n";
    table(&file.replace("id", "strike"), "--spot 100").exits(3).says(from_dates);
    gives_call(file, &format!("{market} {from_dates}"));
    let swappable = "date,expiry\n1/2/2002,1/2/2003\n";
    table(swappable, &format!("{market} {from_dates}"))
        .exits(3)
        .says("line 2")
        .says("column `date`")
        .says("--dates mdy");
    gives_call(swappable, &format!("{market} {from_dates} --dates DMY"));
    table("date,maturity\n2002-04-18,2003-04-18\n", market).exits(3).says("--let 'maturity=days(date, maturity)/365'");
    table("strike,DTE\n100,365\n", "--spot 100").exits(3).says("--let 'maturity=DTE/365'");
}

#[test]
fn a_missing_input_gets_the_flags_that_would_work() {
    table("S,X,T\n100,100,1\n", "").exits(3).says("--map strike=X");
    let contract = "--spot 100 --strike 100 --maturity 1";
    for (parameters, remedy) in [
        ("--model vg --C 1 --G 5 --M 5", "--model cgmy --Y 0"),
        ("--model kobol --C 1 --G 5 --M 5 --Y 0.5", "those of --model cgmy"),
        ("--model nig --sigma 0.2 --theta 0 --nu 1", "--let 'delta=sigma/sqrt(nu)'"),
        ("--model vg --sigma 0.2 --theta 0", "nu is missing: vg needs it; pass --nu"),
    ] {
        alone(&format!("price {parameters} {contract}")).exits(2).says(remedy);
    }
    with_file("C,G,M\n1,5,5\n", &format!("table - --model vg {contract}")).exits(3).says("--model cgmy --Y 0");
}
