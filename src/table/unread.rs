//! Columns that no row reads. The question that is answered without one may not be the one that the user asked.

use super::header::{self, is_unnamed_index};
use super::layout::{Layout, Slot};
use super::number::{is_not_available, is_number};
use super::{Cells, quoted};

/// Columns of numbers that are meant to be carried along, and those that our own commands add.
const CARRIED: [&str; 15] = [
    "id",
    "reference",
    "candidate",
    "value",
    "error_bound",
    "abs_error",
    "rel_error",
    "correct_digits",
    "digits_lost",
    "predicted_digits_lost",
    "f64_term_error",
    "cells",
    "pole_distance",
    "seconds",
    "sum_seconds",
];
const CARRIED_PREFIXES: [&str; 4] = ["input_", "correct_digits_", "digits_lost_", "condition_"];

/// The most columns that a message names.
const LISTED: usize = 40;

fn is_carried(name: &str) -> bool {
    CARRIED.iter().any(|known| header::matches(name, known))
        || CARRIED_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
}

/// The numbers and the other texts that one column has held.
struct Tally {
    index: usize,
    numbers: u64,
    others: u64,
}

pub(super) struct Unread {
    tallies: Vec<Tally>,
}

/// The columns whose purpose neither the user nor their names have settled.
pub(super) fn watched_columns(layout: &Layout) -> impl Iterator<Item = usize> {
    (0..layout.width).filter(|&index| {
        let slot = &layout.slots[index];
        !(slot.is_set_aside || layout.wanted == Some(index) || layout.lets.reads(index) || is_carried(&slot.name))
    })
}

impl Unread {
    pub fn new(layout: &Layout) -> Self {
        let is_index = |slot: &Slot| slot.is_index || is_unnamed_index(&slot.name);
        let counted = watched_columns(layout).filter(|&index| !is_index(&layout.slots[index]));
        Self { tallies: counted.map(|index| Tally { index, numbers: 0, others: 0 }).collect() }
    }

    /// Counts the cells of a row, after its inputs have been read.
    pub fn observe(&mut self, layout: &Layout, cells: &Cells) {
        self.tallies.retain_mut(|tally| {
            match cells.get(tally.index).trim() {
                cell if cell.is_empty() || is_not_available(cell) => {}
                cell if is_number(cell) => tally.numbers += 1,
                _ => tally.others += 1,
            }
            !layout.slots[tally.index].was_read
        });
    }

    /// The columns of numbers that no row so far has read. One that names an input may be read by a later row of another
    /// model, so it counts only if the reading `is_settled`.
    pub fn columns<'a>(&self, layout: &'a Layout, is_settled: bool) -> impl Iterator<Item = &'a Slot> {
        let of_numbers = self.tallies.iter().filter(|tally| tally.numbers > 0 && tally.numbers >= tally.others);
        of_numbers.map(|tally| &layout.slots[tally.index]).filter(move |slot| is_settled || slot.meaning.is_none())
    }
}

/// "no row reads the numbers in columns `a` and `b`", if there is a column.
pub(super) fn sentence<'a>(columns: impl Iterator<Item = &'a Slot>) -> Option<String> {
    let mut names: Vec<String> = columns.map(|slot| quoted(&slot.name)).collect();
    if names.len() > LISTED + 1 {
        let more = names.split_off(LISTED).len();
        names.push(format!("{more} more"));
    }
    let last = names.pop()?;
    let list =
        if names.is_empty() { format!("column {last}") } else { format!("columns {} and {last}", names.join(", ")) };
    Some(format!("no row reads the numbers in {list}"))
}
