//! Runs the recipes of docs/conventions.md, and compares them with values that do not come from this program.

use std::fs;
use std::path::Path;

use crate::support::{command, run};

const PAGE: &str = include_str!("../../docs/conventions.md");

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The relative error of a value that is rounded to the page's 12 digits.
const ROUNDING: f64 = 5e-12;

/// Each recipe's heading, and the value of each row of its output.
///
/// Formulas were evaluated with mpmath at 30 digits, in the library's own parameters. To invert a characteristic
/// function is to integrate it along the real line, with Gil-Pelaez's formula for a cdf.
const VALUES: [(&str, &[f64]); 13] = [
    // TempStable's `charCTS`, inverted.
    ("TempStable's CTS", &[2.00650000169297e-6]),
    // TempStable's `charNTS`, inverted.
    ("TempStable's NTS", &[0.765790692735079, 0.0222154719859807]),
    // `cTSCharFunc` of SymTS.c, inverted. With alpha = 0 the density is (y/2)^(c − ½) K_(c − ½)(y) / (ell √π Γ(c)),
    // where y = |x − mu| / ell.
    ("SymTS", &[0.322170467514020, 0.242919793486358]),
    // The mean and variance that define it, and κ₃/κ₂ = (2 − α) (λ₊^(α−3) − λ₋^(α−3)) / (λ₊^(α−2) + λ₋^(α−2)).
    ("The standard CTS", &[0.0, 1.0, -0.516328286557981]),
    // Lewis's integral of PROJ's `cf_RN_KoBoL`.
    ("PROJ's KoBoL", &[5.80222452678131]),
    // The Bessel function formula of VarianceGamma's `dvg`.
    ("VarianceGamma", &[0.350942474254791]),
    // (GM)^k e^((G − M) x/2) (|x| / (G + M))^(k − ½) K_(k − ½)((G + M) |x|/2) / (√π Γ(k)), where k = CT.
    ("Variance Gamma as C, G and M", &[2.31060560542485]),
    // `norminvgauss.pdf(0.7, 2.5, -1.5, loc=0.3, scale=0.4)` in SciPy 1.17.1. Its Bessel function formula agrees.
    ("SciPy's `norminvgauss`", &[0.0494869508895700]),
    // The page's call of `NigCos` in PyFENG 0.5.0. Black's formula, averaged over the clock, agrees to 13 digits.
    ("PyFENG's NIG", &[8.86261508587147]),
    // The Poisson sum of NMOF's `callMerton`, with 60 terms.
    ("NMOF's Merton", &[14.2880118742475]),
    // Black's formula.
    ("A forward and a discount factor", &[11.3523536263340]),
    // Black's formula, with 245 days by Python's `datetime`.
    ("Two dates", &[11.1509897168362]),
    // Black's formula, with the forward 100 (1.05/1.02)^0.75 and the discount factor 1.05^−0.75.
    ("Annually compounded rates", &[10.6026318826864]),
];

/// Figures in the libraries' own tests: the heading, the row, the figure, and a relative tolerance for its own error.
const PUBLISHED: [(&str, usize, f64, f64); 3] = [
    // TempStable's test_basicfcts_ts.R: `pCTS(0.5,0.9,1,2,3,4,5)` and `pNTS(0.1,0.5,1,1,1,1)`.
    ("TempStable's CTS", 0, 2.007355e-6, 5e-4),
    ("TempStable's NTS", 1, 0.022218711, 2e-4),
    // The PROJ method's price of the same CGMY call, in fypy's Test_Proj_European.py.
    ("PROJ's KoBoL", 0, 5.80222163947386, 1e-6),
];

/// A section of the page that has a command.
struct Recipe {
    heading: &'static str,
    text: &'static str,
    arguments: Vec<String>,
}

impl Recipe {
    /// The values as the program prints them.
    fn values(&self) -> Vec<String> {
        let run = run(command("").args(&self.arguments).arg("--format=csv").current_dir(ROOT), b"");
        run.exits(0).column("value")
    }

    fn shows(&self, value: &str) -> bool {
        self.text.contains(&format!("`{value}`")) || self.text.contains(&format!("\n# {value}\n"))
    }
}

/// The code blocks of a text, as their language and body.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// One recipe for each command of the page, wherever it stands.
fn recipes() -> Vec<Recipe> {
    let mut recipes = Vec::new();
    for section in PAGE.split("\n##") {
        let (heading, text) = section.trim_start_matches(['#', ' ']).split_once('\n').unwrap();
        for (_, script) in blocks(text).filter(|(language, _)| *language != "csv") {
            for line in script.replace("\\\n", " ").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
                let arguments = line.strip_prefix("tempered ").and_then(shlex::split);
                let arguments = arguments.unwrap_or_else(|| panic!("`{line}` is not a command of the program"));
                recipes.push(Recipe { heading, text, arguments });
            }
        }
    }
    recipes
}

#[track_caller]
fn assert_close(heading: &str, value: &str, expected: f64, tolerance: f64) {
    let error = (value.parse::<f64>().unwrap() - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{heading}: {value} is not {expected}");
}

#[test]
fn every_recipe_gives_and_shows_its_independent_values() {
    let recipes = recipes();
    let headings: Vec<&str> = recipes.iter().map(|recipe| recipe.heading).collect();
    assert_eq!(headings, VALUES.map(|(heading, _)| heading), "each command needs its own entry in `VALUES`");
    for (recipe, (heading, expected)) in recipes.iter().zip(VALUES) {
        let values = recipe.values();
        assert_eq!(values.len(), expected.len(), "{heading}: {values:?}");
        for (value, &expected) in values.iter().zip(expected) {
            assert_close(heading, value, expected, ROUNDING);
            assert!(recipe.shows(value), "{heading}: the page does not show {value}");
        }
    }
}

#[test]
fn recipes_agree_with_published_figures() {
    let recipes = recipes();
    for (heading, row, figure, tolerance) in PUBLISHED {
        let recipe = recipes.iter().find(|recipe| recipe.heading == heading).unwrap();
        assert_close(heading, &recipe.values()[row], figure, tolerance);
    }
}

#[test]
fn the_page_shows_the_files_that_it_reads() {
    for Recipe { heading, text, arguments } in recipes() {
        let path = arguments.iter().find(|word| word.ends_with(".csv"));
        let file = path.map(|path| fs::read_to_string(Path::new(ROOT).join(path)).unwrap());
        let shown = blocks(text).find(|(language, _)| *language == "csv").map(|(_, body)| body);
        assert_eq!(shown, file.as_deref(), "{heading}");
    }
}
