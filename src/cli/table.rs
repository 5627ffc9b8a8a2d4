//! `table`: one value for each row of a file.

use std::path::PathBuf;

use clap::Args;

use super::failure::{Exit, Failure};
use super::file::FileFlags;
use super::inputs::CaseFlags;
use super::options::EngineFlags;
use super::output::OutputFlags;
use crate::table::Format;

pub(super) const EXAMPLES: &str = "\
Each input is a column (alpha_p) and a flag (--alpha-p). The flag supplies the value wherever the column
is missing or the cell empty. Other columns pass through.

Examples:
  tempered table cases.csv --digits 50 --output values.csv
  tempered table quotes.xlsx --model vg --sigma 0.12 --theta -0.14 --nu 0.2 --map strike=X --ignore theta";

#[derive(Args)]
pub(super) struct Arguments {
    /// CSV or other delimited text, JSON, JSON Lines or xlsx; - is standard input
    file: PathBuf,
    #[command(flatten)]
    cases: CaseFlags,
    #[command(flatten)]
    reading: FileFlags,
    #[command(flatten)]
    engine: EngineFlags,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Failure> {
        let engine = self.engine.engine()?;
        let rows = self.reading.open(&self.file, &self.cases, None)?;
        rows.stream_values(&engine, &self.engine, &self.output, Format::Csv)
    }
}
