//! The cells of a row, packed into one string so that a row costs two allocations.

use std::fmt::{Display, Write};

/// Stands for a workbook's formula that has no result, which must not pass for an empty cell or for 0.
pub(super) const UNCALCULATED: &str = "#UNCALCULATED FORMULA";

/// A list of texts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cells {
    text: String,
    ends: Vec<usize>,
}

impl Cells {
    pub fn with_capacity(bytes: usize, cells: usize) -> Self {
        Self { text: String::with_capacity(bytes), ends: Vec::with_capacity(cells) }
    }

    pub fn push(&mut self, cell: &str) {
        self.text.push_str(cell);
        self.ends.push(self.text.len());
    }

    pub fn push_display(&mut self, cell: impl Display) {
        // Writing to a String cannot fail.
        let _ = write!(self.text, "{cell}");
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// All the cells, end to end.
    pub fn joined(&self) -> &str {
        &self.text
    }

    /// The memory that the cells take, in bytes.
    pub fn size(&self) -> usize {
        self.text.len() + size_of_val(self.ends.as_slice())
    }

    /// The cell at `index`, which is empty beyond the last.
    pub fn get(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else {
            return "";
        };
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start..end]
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    /// The number of cells up to the last that is not blank.
    pub fn filled(&self) -> usize {
        (0..self.len()).rfind(|&index| !self.get(index).trim().is_empty()).map_or(0, |last| last + 1)
    }
}

impl<S: AsRef<str>> FromIterator<S> for Cells {
    fn from_iter<I: IntoIterator<Item = S>>(texts: I) -> Self {
        let mut cells = Self::default();
        texts.into_iter().for_each(|text| cells.push(text.as_ref()));
        cells
    }
}

/// A row as it stands in its source.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    /// Where the row starts, counted from 1.
    pub line: u64,
    pub cells: Cells,
    /// Why the cells cannot be trusted.
    pub fault: Option<String>,
    /// For each cell, whether the file holds it as a number and not as text. It is empty where all cells are text.
    pub stored_numbers: Vec<bool>,
}

impl Record {
    pub fn new(line: u64, cells: Cells) -> Self {
        Self { line, cells, fault: None, stored_numbers: Vec::new() }
    }

    pub fn faulty(line: u64, fault: String) -> Self {
        Self { fault: Some(fault), ..Self::new(line, Cells::default()) }
    }

    /// A record of a form that tells numbers from text.
    pub(super) fn of_typed<'a>(line: u64, cells: impl Iterator<Item = &'a TypedCell> + Clone) -> Self {
        let stored_numbers = cells.clone().map(|cell| cell.is_number).collect();
        Self { stored_numbers, ..Self::new(line, cells.map(|cell| &cell.text).collect()) }
    }

    /// Whether the file holds the cell as a number, whose point can only be a decimal one.
    pub fn is_stored_number(&self, index: usize) -> bool {
        self.stored_numbers.get(index) == Some(&true)
    }
}

/// A cell of JSON or of a workbook.
#[derive(Clone, Debug, Default)]
pub(super) struct TypedCell {
    pub text: String,
    pub is_number: bool,
}

impl TypedCell {
    pub fn text(text: impl Display) -> Self {
        Self { text: text.to_string(), is_number: false }
    }

    pub fn number(number: impl Display) -> Self {
        Self { text: number.to_string(), is_number: true }
    }
}
