//! Runs a task, and writes its results to standard output or to a file.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::failure::{Failure, say, say_warnings};
use crate::table::{Destination, Format, Table, Writer};
use crate::tasks::Task;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputFlags {
    /// [default: what --output ends in; else csv for table, and text for the others]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    pub format: Option<Format>,
    /// Write to a file, whole or not at all
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl OutputFlags {
    fn extension(&self) -> String {
        let extension = self.output.as_deref().and_then(Path::extension);
        extension.unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn format(&self, default: Format) -> Format {
        self.format.or(Format::from_str(&self.extension(), true).ok()).unwrap_or(default)
    }

    /// Whether the output is the file that the table comes from.
    pub fn replaces(&self, table: &Table) -> bool {
        let real = |path: &Option<PathBuf>| path.as_ref()?.canonicalize().ok();
        real(&self.output).is_some_and(|output| Some(output) == real(&table.path))
    }

    /// The format and the destination. `table` is what is being read, which must not be lost.
    pub fn open(&self, default: Format, table: Option<&Table>) -> Result<(Format, Destination), Failure> {
        let Some(path) = self.output.as_deref().filter(|path| *path != Path::new("-")) else {
            return Ok((self.format(default), Destination::new(Box::new(io::stdout()))));
        };
        let extension = self.extension();
        let mut format = self.format(default);
        if let Some(table) = table.filter(|table| self.replaces(table)) {
            format = self.format.unwrap_or(if extension == "csv" { Format::Csv } else { default });
            if table.shard.is_some() {
                return Err(
                    "--output is the input, and --shard would drop its other rows; write to another file".into()
                );
            }
            if table.format() != Some(format) {
                let remedy = match table.format() {
                    Some(Format::Json) => "pass --format json or write to another file",
                    _ => "write to another file",
                };
                return Err(Failure::Message(format!(
                    "--output is the input, and writing it would change its format; {remedy}"
                )));
            }
        }
        if ["xlsx", "xls", "ods"].contains(&extension.as_str()) {
            return Err(Failure::Message(format!(
                "cannot write the {extension} format; write a .csv file, which spreadsheets open"
            )));
        }
        Ok((format, Destination::file(path)?))
    }

    /// Gives the task every row of the table, and writes the results as they come.
    pub fn stream(&self, table: &mut Table, task: &mut impl Task, default: Format) -> Result<(), Failure> {
        let (format, destination) = self.open(default, Some(table))?;
        let mut writer = Writer::new(destination, format, task.columns(table));
        let progress = progress_bar(table.expected_rows());
        loop {
            let rows = table.next_chunk(task.batch_size());
            progress.suspend(|| say_warnings(table.take_warnings()));
            let rows = rows?;
            if let Some(line) = table.first_lost_line().filter(|_| self.replaces(table)) {
                let remedy = "it is a broken row, a title or a comment; write to another file";
                return Err(Failure::Message(format!(
                    "--output is the input, and its line {line} would be lost: {remedy}"
                )));
            } else if rows.is_empty() {
                break;
            }
            let count = rows.len() as u64;
            let results = task.process(rows)?;
            // Aligned text takes its widths from the first rows that it is given.
            if !results.is_empty() {
                progress.suspend(|| writer.write(results.iter()))?;
            }
            progress.inc(count);
        }
        drop(progress);
        writer.write(task.last_results().iter())?;
        writer.finish()?.commit()?;
        if let Some(note) = table.note() {
            say(format_args!("note: {note}"));
        }
        Ok(task.save()?)
    }
}

/// A bar on standard error, drawn only on a terminal and wiped when dropped.
fn progress_bar(rows: Option<u64>) -> ProgressBar {
    let (bar, template) = match rows {
        Some(rows) => (ProgressBar::new(rows), "{wide_bar} {human_pos} rows, {elapsed} so far, {eta} to go"),
        None => (ProgressBar::no_length(), "{spinner} {human_pos} rows, {elapsed} so far"),
    };
    bar.set_style(ProgressStyle::with_template(template).expect("the templates are valid"));
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar.with_finish(ProgressFinish::AndClear)
}
