//! The row labels of a data frame in JSON. pandas writes them without their names, although they may be inputs.

use super::cells::TypedCell;
use super::doubts::may_be_input;

/// The levels of an index that may be inputs. They become columns, which the user can then name. Others are dropped.
#[derive(Default)]
pub(super) struct Index {
    columns: Vec<(String, Vec<String>)>,
}

/// The most levels that are looked at.
const LEVEL_LIMIT: usize = 32;

/// The levels of a label such as `("put", 0.05)` or `["put", 0.05]`.
fn levels(label: &str) -> Vec<String> {
    match label.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']'])) {
        Some(inside) => {
            inside.split(',').take(LEVEL_LIMIT).map(|level| level.trim().trim_matches(['\'', '"']).to_owned()).collect()
        }
        None => vec![label.to_owned()],
    }
}

impl Index {
    pub fn new(labels: impl Iterator<Item = String>) -> Self {
        let rows: Vec<Vec<String>> = labels.map(|label| levels(&label)).collect();
        let depth = rows.iter().map(Vec::len).min().unwrap_or(0);
        let column = |level: usize| {
            let name = if depth == 1 { "index".to_owned() } else { format!("level_{level}") };
            let labels = rows.iter().map(|row| row[level].as_str());
            may_be_input(labels.clone()).then(|| (name, labels.map(str::to_owned).collect()))
        };
        Self { columns: (0..depth).filter_map(column).collect() }
    }

    /// The names and the cells that a row gains.
    pub fn cells(&self, row: usize) -> Vec<(String, TypedCell)> {
        let cell = |labels: &[String]| {
            let label = labels.get(row)?;
            Some(TypedCell { text: label.clone(), is_number: label.parse::<f64>().is_ok() })
        };
        self.columns.iter().filter_map(|(name, labels)| Some((name.clone(), cell(labels)?))).collect()
    }
}
