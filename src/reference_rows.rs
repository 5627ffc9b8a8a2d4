//! For tests only: cases with the values that the Arb oracle gives them.

use std::collections::BTreeMap;

use crate::contract::Case;
use crate::exact::Exact;

/// A row of a file in reference-data.
pub(crate) struct ReferenceRow {
    pub group: String,
    pub case: Case,
    /// The true value to 36 digits.
    pub reference: Exact,
}

/// Mild cases of every form of the cumulant, with and without a Brownian part. Groups other than `single` are ladders.
pub(crate) fn mild() -> Vec<ReferenceRow> {
    read(include_str!("../reference-data/mild.csv"))
}

/// Mild cases of the other laws, grouped by kind. Those of the group `at-atom` have x = 0.
pub(crate) fn mild_family() -> Vec<ReferenceRow> {
    read(include_str!("../reference-data/mild-family.csv"))
}

/// Mild derivatives in a parameter, of any law. A row of the group `put` is a cdf in name, but its value is E (x − X)⁺.
pub(crate) fn mild_risk() -> Vec<ReferenceRow> {
    read(&include_str!("../reference-data/mild-risk.csv").replace("put-on-x", "cdf"))
}

impl ReferenceRow {
    /// The case whose integral has the row's weight, and the case whose x it has.
    #[cfg(feature = "mpfr")]
    pub fn weight_and_x(&self) -> [Case; 2] {
        let shortfall = || {
            Case::of_law(self.case.model(), crate::Quantity::ExpectedShortfall, self.case.maturity(), "0.5").unwrap()
        };
        [if self.group == "put" { shortfall() } else { self.case.clone() }, self.case.clone()]
    }
}

/// The rows that have a reference which can be read as an exact number.
pub(crate) fn read(file: &str) -> Vec<ReferenceRow> {
    let row = |record: csv::Result<BTreeMap<String, String>>| {
        let mut cells = record.unwrap();
        let (group, reference) = (cells.remove("group")?, cells.remove("reference")?.parse().ok()?);
        cells.retain(|name, cell| name != "id" && !cell.is_empty());
        Some(ReferenceRow { group, case: serde_json::from_value(cells.into_iter().collect()).unwrap(), reference })
    };
    csv::Reader::from_reader(file.as_bytes()).deserialize().filter_map(row).collect()
}
