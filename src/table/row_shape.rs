//! What it means if rows of delimited text have more cells than their header.
//!
//! R's `write.table` starts each row with a name that has no header. Other programs end each row with a delimiter. And a
//! decimal comma may have split a cell, so that an empty last cell has moved beyond the header.

use std::cmp::Ordering;

use super::header::meaning;
use super::number::is_number;
use super::{Cells, Field};

/// A line near the top of the file, and its cells.
pub(super) struct SplitLine<'a> {
    pub text: &'a str,
    pub cells: Cells,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowShape {
    /// Empty cells beyond the header mean nothing.
    Plain,
    /// Empty cells beyond the header may mean that the row's cells have moved.
    MayBeShifted,
    /// The first cell of each row is its name.
    Named,
    /// It may be `Plain` or `Named`.
    Ambiguous,
}

pub(super) fn row_shape(header: &SplitLine, rows: &[SplitLine]) -> RowShape {
    let width = header.cells.len();
    if rows.is_empty() || rows.iter().any(|row| row.cells.filled() > width + 1 || row.cells.len() <= width) {
        let has_empty_end = |row: &SplitLine| row.cells.len() == width && row.cells.filled() < header.cells.filled();
        let may_be_shifted = rows.iter().any(|row| row.cells.filled() > width || has_empty_end(row));
        return if may_be_shifted { RowShape::MayBeShifted } else { RowShape::Plain };
    }
    let is_quoted = header.text.starts_with('"') && rows.iter().all(|row| row.text.starts_with('"'));
    let is_counted = rows.iter().zip(1..).all(|(row, count)| row.cells.get(0).parse() == Ok(count));
    if rows.iter().any(|row| row.cells.filled() > width) {
        return if is_quoted || (is_counted && rows.len() > 2) { RowShape::Named } else { RowShape::MayBeShifted };
    }
    // Every row ends with an empty cell, which may be its own or follow a last delimiter.
    let starts_with_number = meaning(header.cells.get(0)).is_some_and(|meaning| meaning.field.is_number());
    let ends_with_quotes = rows.iter().all(|row| row.text.ends_with("\"\""));
    let has_bare_number = |row: &SplitLine| row.text.split('"').step_by(2).any(|bare| bare.contains(char::is_numeric));
    // R puts quotes around names and texts, even empty ones, and none around numbers.
    let is_like_r = is_quoted && rows.iter().all(has_bare_number) && (starts_with_number || ends_with_quotes);
    match misfits(&header.cells, rows, 1).cmp(&misfits(&header.cells, rows, 0)) {
        Ordering::Less if is_quoted || is_counted => RowShape::Named,
        Ordering::Equal if is_like_r => RowShape::Named,
        Ordering::Equal if is_quoted && (is_counted || ends_with_quotes) => RowShape::Ambiguous,
        Ordering::Equal if is_counted && starts_with_number && rows.len() > 1 => RowShape::Ambiguous,
        _ => RowShape::Plain,
    }
}

/// The cells that cannot be the input of their column, if each row has `shift` cells before the header's first.
fn misfits(header: &Cells, rows: &[SplitLine], shift: usize) -> usize {
    let fits = |field: Field, cell: &str| {
        cell.is_empty() || if field.is_number() { is_number(cell) } else { field.parse(cell).is_ok() }
    };
    let inputs = header.iter().enumerate().filter_map(|(index, name)| Some((index, meaning(name)?.field)));
    inputs.map(|(index, field)| rows.iter().filter(|row| !fits(field, row.cells.get(index + shift))).count()).sum()
}
