//! A verdict on the candidate in each row.

use std::path::{Path, PathBuf};

use clap::Args;

use super::check_junit::Junit;
use super::check_summary::CheckSummary;
use super::task::{Task, batch_size, for_valid_cases};
use crate::engine::ResultRow;
use crate::error::Result;
use crate::judge::{CandidateValue, ErrorSizes};
use crate::table::{Cells, Column, Kind, RESULT_COLUMNS, Row, SideFile, Spelling, Table, clean_given, quoted};
use crate::{Candidate, Engine, Error, Judgement, Tolerance, Verdict};

const VERDICT_COLUMNS: [(&str, Kind); 4] =
    [("abs_error", Kind::Size), ("rel_error", Kind::Size), ("correct_digits", Kind::Double), ("verdict", Kind::Label)];

#[derive(Args)]
pub(crate) struct CheckOptions {
    /// The column of the numbers to judge
    #[arg(long, value_name = "NAME", default_value = Self::COLUMN)]
    pub column: String,
    /// The absolute error to allow [default: 0]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = clean_given)]
    pub atol: Option<String>,
    /// The error to allow on top of that, relative to the true value [default: 1e-9]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = clean_given)]
    pub rtol: Option<String>,
    /// Instead, allow N steps from the double nearest to the true value
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub ulps: Option<u64>,
    /// Instead, allow one unit in the candidate's last printed place
    #[arg(long)]
    pub as_printed: bool,
    /// Also write a JUnit XML report with a test for each row, whole or not at all
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
}

impl CheckOptions {
    pub const COLUMN: &str = "candidate";

    pub fn tolerance(&self) -> Result<Tolerance> {
        Tolerance::new(self.atol.as_deref(), self.rtol.as_deref(), self.ulps, self.as_printed)
    }
}

pub(crate) struct Check {
    engine: Engine,
    column: String,
    junit: Option<Junit>,
    pub tolerance: Tolerance,
    pub summary: CheckSummary,
}

impl Check {
    /// `input` and `output` are the files that the table comes from and goes to.
    pub fn new(
        engine: Engine,
        options: &CheckOptions,
        input: Option<&Path>,
        output: Option<&Path>,
        spelling: Spelling,
    ) -> Result<Self> {
        let tolerance = options.tolerance()?;
        engine.check_many([], &tolerance)?;
        let others = [("input", input), ("output", output)];
        let file = options.junit.as_ref().map(|path| SideFile::new("junit", path, &others, spelling)).transpose()?;
        let junit = file.map(|file| Junit::new(file, input, &tolerance));
        Ok(Self { engine, column: options.column.clone(), junit, tolerance, summary: CheckSummary::default() })
    }

    fn candidate(&self, row: &Row) -> Candidate {
        match &row.wanted {
            Ok(text) => text.as_str().into(),
            Err(reason) => Candidate(CandidateValue::Unclear(format!("column {}: {reason}", quoted(&self.column)))),
        }
    }
}

fn without_case(error: Error) -> Judgement {
    Judgement { value: None, errors: ErrorSizes::default(), verdict: Verdict::Error, message: Some(error.to_string()) }
}

fn push_judgement(row: &mut Row, judgement: &Judgement) {
    let message = judgement.message().map(|message| row.own_message(message));
    row.push_result_row(ResultRow { message, ..ResultRow::new(judgement.true_value().ok_or("")) });
    let errors = &judgement.errors;
    for cell in [&errors.abs_error, &errors.rel_error, &errors.correct_digits_text()] {
        row.cells.push(cell.as_deref().unwrap_or(""));
    }
    row.cells.push(judgement.verdict().name());
}

impl Task for Check {
    fn columns(&self, table: &Table) -> Vec<Column> {
        table.columns(&Column::all(&[&RESULT_COLUMNS[..], &VERDICT_COLUMNS].concat()))
    }

    fn batch_size(&self) -> usize {
        batch_size(&self.engine)
    }

    fn process(&mut self, mut rows: Vec<Row>) -> Result<Vec<Cells>> {
        let judgements = for_valid_cases(&rows, |valid| {
            self.engine.check_many(valid.iter().map(|&(row, case)| (case, self.candidate(row))), &self.tolerance)
        })?;
        for (row, judgement) in rows.iter_mut().zip(judgements) {
            let judgement = judgement.unwrap_or_else(without_case);
            push_judgement(row, &judgement);
            self.summary
                .add(&judgement, || row.locate(row.wanted.as_deref().map_or("unclear candidate".into(), quoted)));
            if let Some(junit) = &mut self.junit {
                junit.add(row, &judgement);
            }
        }
        Ok(rows.into_iter().map(|row| row.cells).collect())
    }

    fn save(&mut self) -> Result<()> {
        self.junit.take().map_or(Ok(()), |junit| junit.save(&self.summary))
    }
}
