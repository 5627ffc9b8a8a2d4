//! Ranges of a sheet whose first cell speaks for the others, which the file leaves empty.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use crate::table::TableError;
use crate::table::cells::{TypedCell, UNCALCULATED};
use crate::table::header::COLUMN_LIMIT;
use crate::table::lines::LINE_LIMIT;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RegionKind {
    /// Every cell shows the first one's value.
    Merged,
    /// The first cell has the formula of all. If it has no result, neither have they.
    ArrayFormula,
}

pub(super) struct Region {
    /// Counted from 1.
    lines: RangeInclusive<u64>,
    /// Counted from 0.
    columns: RangeInclusive<usize>,
    kind: RegionKind,
}

impl Region {
    /// Reads a range such as `B2:C7`. A single cell is no region.
    pub fn parse(range: &str, kind: RegionKind) -> Option<Self> {
        let position = |cell: &str| {
            let cell = cell.replace('$', "").to_ascii_uppercase();
            let digits = cell.trim_start_matches(|c: char| c.is_ascii_uppercase());
            let letters =
                Some(&cell[..cell.len() - digits.len()]).filter(|letters| (1..=3).contains(&letters.len()))?;
            let column = letters.bytes().fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
            Some((digits.parse().ok()?, column - 1))
        };
        let (first, last) = range.split_once(':')?;
        let ((top, left), (bottom, right)) = (position(first)?, position(last)?);
        Some(Self { lines: top..=bottom, columns: left..=right, kind })
    }
}

/// Fills in the rows of a sheet, from the top down.
pub(super) struct Filler {
    /// The topmost comes last.
    waiting: Vec<Region>,
    /// The regions that reach the present row, each with its first cell.
    open: Vec<(Region, TypedCell)>,
    /// The most cells in a row so far. No region adds a column to the table.
    width: usize,
}

impl Filler {
    pub fn new(mut regions: Vec<Region>) -> Self {
        regions.sort_by_key(|region| Reverse(*region.lines.start()));
        Self { waiting: regions, open: Vec::new(), width: 0 }
    }

    /// `cells` are those of a row that is not empty.
    pub fn fill(&mut self, line: u64, cells: &mut Vec<TypedCell>) -> Result<(), TableError> {
        self.width = self.width.max(cells.len());
        self.open.retain(|(region, _)| region.lines.contains(&line));
        while let Some(region) = self.waiting.pop_if(|region| *region.lines.start() <= line) {
            let first = cells.get(*region.columns.start()).filter(|_| *region.lines.start() == line);
            let speaks = |first: &&TypedCell| region.kind == RegionKind::Merged || first.text == UNCALCULATED;
            self.open.extend(first.filter(speaks).cloned().map(|first| (region, first)));
        }
        // A title, or a name in the header, that spans several columns is not each one's.
        let is_data = cells.iter().any(|cell| cell.is_number || cell.text == UNCALCULATED);
        let mut filled = 0;
        for (region, first) in &self.open {
            let right = if is_data { *region.columns.end() } else { *region.columns.start() }.min(self.width - 1);
            cells.resize(cells.len().max(right + 1), TypedCell::default());
            for cell in cells.get_mut(*region.columns.start()..=right).into_iter().flatten() {
                cell.clone_from(first);
                filled += 1 + first.text.len();
            }
            if filled > LINE_LIMIT || self.open.len() > COLUMN_LIMIT {
                return Err(TableError::Invalid(format!(
                    "row {line} has merged cells beyond the limit of {LINE_LIMIT} bytes"
                )));
            }
        }
        Ok(())
    }
}
