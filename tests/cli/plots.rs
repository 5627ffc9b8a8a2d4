//! `sweep --plot`.

use crate::support::{Run, command, run};

const TAIL: &str = "sweep --model ts-plus --alpha-p 0.44 --lambda-p 1.4 --maturity 1.2 --digits 6";

/// The run, and the file `name` if it was written.
fn plot(flags: &str, name: &str) -> (Run, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    let run = run(command(&format!("{TAIL} {flags} --plot {name}")).current_dir(&folder), b"");
    (run, std::fs::read_to_string(folder.path().join(name)).ok())
}

/// The first number in quotes after `key`, in each line that has it.
fn attributes(svg: &str, key: &str) -> Vec<f64> {
    svg.lines().filter_map(|line| line.split_once(key)?.1.split('"').nth(1)?.parse().ok()).collect()
}

#[test]
fn markers_stand_at_the_digits_lost_in_the_table() {
    let (run, svg) = plot("--quantity sf --x 1 --beta-p 0.8 0.02 0.7 --format csv", "beta.svg");
    let lost: Vec<f64> = run.exits(0).column("digits_lost").iter().map(|cell| cell.parse().unwrap()).collect();
    // They are drawn from left to right, and a linear axis keeps ratios of differences.
    let heights = attributes(&svg.unwrap(), " cy=");
    let drawn = (heights[2] - heights[1]) / (heights[0] - heights[1]);
    assert!((drawn - (lost[0] - lost[2]) / (lost[1] - lost[2])).abs() < 0.002, "{heights:?} {lost:?}");
}

#[test]
fn a_heat_map_marks_hopeless_points_and_those_without_a_series() {
    let (run, svg) = plot("--quantity sf --x 0.5 1 --beta-p 0.5 0.999 1.5", "map.svg");
    run.exits(0);
    let svg = svg.unwrap();
    assert!(["β₊", "digits lost", "correct digits", "predicted", "no value"].iter().all(|text| svg.contains(text)));
}

#[test]
fn each_word_gets_its_own_curves_and_an_invalid_point_is_a_gap() {
    let (run, svg) = plot("--quantity sf pdf --x 1 --beta-p 0.5 0.6 7", "both.svg");
    run.exits(3);
    let svg = svg.unwrap();
    assert!(svg.contains("sf: ts-plus") && svg.contains("pdf: ts-plus"));
}

#[test]
fn a_plot_that_cannot_be_made_is_refused_before_any_work() {
    let flags = "--quantity sf --x 1 2 --beta-p 0.5";
    for (flags, name, cause) in [
        (flags, "plot.png", "must end in .svg"),
        (flags, "absent/plot.svg", "cannot write"),
        (&format!("{flags} --output ./plot.svg"), "plot.svg", "the same file"),
        (&format!("{flags} --shard 1/2"), "plot.svg", "--shard"),
        ("--quantity sf pdf --x 1 --beta-p 0.5", "plot.svg", "needs a number"),
    ] {
        let (run, svg) = plot(flags, name);
        assert_eq!((run.exits(2).says(cause).stdout, svg), (String::new(), None));
    }
}
