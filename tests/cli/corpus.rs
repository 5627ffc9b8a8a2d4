//! The published corpus is what the program gives today.

use std::collections::HashSet;

use crate::support::{command, parse_csv, run};

const CORPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/reference-data/corpus.csv");

/// The step has no factor in common with the number of groups, which take turns.
#[test]
fn a_sample_is_recomputed_digit_for_digit() {
    let run = run(command("table --digits 50 --shard 1/7").arg(CORPUS), b"").exits(0);
    assert!(run.rows().len() > 300);
    assert_eq!(run.column("value"), run.column("reference"));
    assert!(run.column("status").iter().all(|status| status == "proved"));
    assert_eq!(run.stderr, "");
}

#[test]
fn it_is_small_and_has_every_model_with_every_payoff_and_quantity() {
    let text = std::fs::read_to_string(CORPUS).unwrap();
    let rows = parse_csv(&text);
    assert!(rows.len() >= 2000 && text.len() < 1_000_000);
    for (column, count) in [("payoff", 6), ("quantity", 10), ("group", 20)] {
        let filled = rows.iter().filter(|row| !row[column].is_empty());
        assert_eq!(filled.clone().map(|row| &row[column]).collect::<HashSet<_>>().len(), count);
        let pairs: HashSet<_> = filled.map(|row| (&row["model"], &row[column])).collect();
        assert!(column == "group" || pairs.len() == 7 * count, "{column}");
    }
}
