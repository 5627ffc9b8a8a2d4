//! What the help of each command ends with.

pub(super) const PRICE: &str = "\
Numbers are exact, and may be expressions in + - * / ^ ( ), pi, e, sqrt, exp, ln and gamma. A flag takes
several values, as 90 100 110 or START:END:STEP, and several such flags give every combination.

Examples:
  tempered price --model cgmy --C 1 --G 5 --M 5 --Y 0.5 --spot 100 --strike 100 --rate 0.1 --maturity 1 --digits 40
  tempered price --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --spot 100 --strike 80:120:5 --maturity 1/12 --payoff put";

pub(super) fn of_law(command: &str, arguments: &str) -> String {
    format!("Example:\n  tempered {command} --model cgmy --C 1 --G 5 --M 5 --Y 0.5 {arguments}")
}

pub(super) const CHECK: &str = "\
A candidate passes if |error| <= atol + rtol * |truth|. The precision is raised until each verdict is certain.
The exit status is 1 if any candidate fails, and otherwise 3 if a row cannot be judged.

Examples:
  tempered check prices.csv --rtol 1e-12 --inputs f64 --junit report.xml
  tempered check paper.xlsx --column Price --as-printed --output verdicts.csv";

pub(super) const COMPARE: &str = "\
Examples:
  tempered compare --model cgmy --C 1 --G 5 --M 5 --Y 0.5 --spot 100 --strike 100 --maturity 1 --plot methods.svg
  tempered compare --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --spot 100 --strike 90 --maturity 0.1 --only cos --points 64 256";

pub(super) const EXPLAIN: &str = "\
Example:
  tempered explain --model ts-plus --alpha-p 0.44 --beta-p 0.8 --lambda-p 1.4 --quantity sf --x 1 --maturity 1.2";

pub(super) const SWEEP: &str = "\
Examples:
  tempered sweep --model ts-plus --alpha-p 0.44 --beta-p 0.01:0.99:0.01 --lambda-p 1.4 --quantity sf --x 1 --plot beta.svg
  tempered sweep --model cgmy --C 0.5 --G 2 --M 3 --Y 0.05:0.95:0.05 --quantity pdf --x 0.2:2:0.2 --plot map.svg --output map.csv";

pub(super) const TABLE: &str = "\
Each input is a column (alpha_p) and a flag (--alpha-p). The flag supplies the value wherever the column
is missing or the cell empty. Other columns pass through, and a note names those that hold numbers.

Examples:
  tempered table cases.csv --digits 50 --output values.csv
  tempered table quotes.xlsx --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --map strike=X --ignore theta";

pub(super) const VALIDATE: &str = "\
A file's column `group` or `region` names each row's region. Without one, the regions go by beta.
Errors and bounds are relative. A refusal is counted, and only a broken bound gives exit status 1.

Examples:
  tempered validate --samples 200 --seed 1
  tempered validate --samples 100 --draw cgmy,bs
  tempered validate cases.csv --method series,contour --summation naive,neumaier --format csv";

pub(super) const SERIES: &str = "\
The rows are the constant, the cells in order, and the remainder. The last partial sum is the value.

Examples:
  tempered series --model ts-plus --alpha-p 0.44 --beta-p 0.5 --lambda-p 1.4 --quantity sf --x 1 --digits 10
  tempered series --model cgmy --C 0.2 --G 2 --M 3 --Y 0.3 --quantity pdf --x 1 --backend f64 --summation kahan --output cells.csv";

pub(super) const COMPLETIONS: &str = "\
Examples:
  tempered completions bash > ~/.local/share/bash-completion/completions/tempered
  tempered completions fish > ~/.config/fish/completions/tempered.fish";

pub(super) const NOTICE: &str = "\
Example:
  tempered notice > NOTICE";
