//! Reads keyword arguments into the options of the engine, of a file and of each task.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::str::FromStr;

use pyo3::prelude::*;

use crate::Error;
use crate::error::{Result, excerpt};
use crate::table::{CaseOptions, Field, FileOptions, ReadOptions, Spelling, clean_given};
use crate::tasks::{CheckOptions, CompareOptions, EngineOptions, SweepOptions, ValidateOptions};

/// Messages name an option as its keyword.
pub(super) const KEYWORDS: Spelling = Spelling { noun: "keyword", separator: ", ", write: keyword };

/// A value whose lines are `KEY=ENTRY` is a dict.
fn keyword(name: &str, value: &str) -> String {
    let entry = |line: &str| line.split_once('=').map(|(key, entry)| format!("{key:?}: {entry:?}"));
    match value.lines().map(entry).collect::<Option<Vec<_>>>() {
        _ if value.is_empty() => name.to_owned(),
        Some(entries) => format!("{name}={{{}}}", entries.join(", ")),
        None => format!("{name}={value:?}"),
    }
}

/// The texts of each option that has not been read yet.
#[derive(FromPyObject)]
pub(super) struct Keywords(BTreeMap<String, Vec<String>>);

fn choice<T: FromStr<Err = Error>>(text: &str) -> Result<T> {
    text.to_lowercase().parse()
}

fn count<T: FromStr>(text: &str) -> std::result::Result<T, String> {
    text.parse().map_err(|_| format!("expected a whole number within its range, not {}", excerpt(text)))
}

impl Keywords {
    fn many<T, E: Display>(&mut self, name: &str, read: fn(&str) -> std::result::Result<T, E>) -> Result<Vec<T>> {
        let read = |text: &String| read(text).map_err(|reason| Error::in_option(name, format!("{name}: {reason}")));
        self.0.remove(name).iter().flatten().map(read).collect()
    }

    /// As `many`, and a text may also hold several values with commas between.
    fn listed<T>(&mut self, name: &str, read: fn(&str) -> Result<T>) -> Result<Vec<T>> {
        if let Some(texts) = self.0.get_mut(name) {
            *texts = texts.iter().flat_map(|text| text.split(',')).map(str::to_owned).collect();
        }
        self.many(name, read)
    }

    pub fn one<T, E: Display>(&mut self, name: &str, read: fn(&str) -> std::result::Result<T, E>) -> Result<Option<T>> {
        let mut values = self.many(name, read)?;
        if values.len() > 1 { Err(Error::in_option(name, format!("{name} takes one value"))) } else { Ok(values.pop()) }
    }

    /// The number of threads, which stays among the options.
    pub fn threads(&self) -> Result<Option<u16>> {
        Self(self.0.get_key_value("threads").map(|(name, texts)| (name.clone(), texts.clone())).into_iter().collect())
            .one("threads", count)
    }

    /// Refuses any option that is left.
    pub fn finish(self) -> Result<()> {
        self.0
            .keys()
            .next()
            .map_or(Ok(()), |name| Err(Error::in_option(name, format!("{name} is not an option of this function"))))
    }

    pub fn engine(&mut self) -> Result<EngineOptions> {
        Ok(EngineOptions {
            digits: self.one("digits", count)?,
            method: self.one("method", choice)?,
            terms: self.one("terms", count)?,
            backend: self.one("backend", choice)?,
            summation: self.one("summation", choice)?,
            tolerance: self.one("tolerance", str::parse)?,
            mpfr_functions: self.one("mpfr_functions", str::parse)?.unwrap_or(false),
            threads: self.one("threads", count)?,
        })
    }

    /// The options that apply to all cases, beside the inputs that are `given`.
    pub fn cases(&mut self, given: Vec<(Field, Vec<String>)>, round_to_double: bool) -> Result<CaseOptions> {
        let (lets, dates) = (self.many("let", str::parse)?, self.one("dates", choice)?);
        Ok(CaseOptions { given, lets, dates, round_to_double, shard: None, spelling: KEYWORDS })
    }

    /// How to read a table for a task that reads the column `wanted` for itself.
    pub fn reading(&mut self, cases: &CaseOptions, wanted: Option<&str>) -> Result<ReadOptions> {
        Ok(ReadOptions {
            index_columns: self.one("index_columns", count)?.unwrap_or(0),
            is_part: self.one("is_part", str::parse)?.unwrap_or(false),
            ..ReadOptions::new(cases, self.file()?, wanted)?
        })
    }

    fn file(&mut self) -> Result<FileOptions> {
        Ok(FileOptions {
            map: self.many("map", FileOptions::mapping)?,
            ignore: self.many("ignore", str::parse)?,
            strict: self.one("strict", str::parse)?.unwrap_or(false),
            decimal: self.one("decimal", choice)?,
            encoding: self.one("encoding", FileOptions::encoding)?,
            sheet: self.one("sheet", str::parse)?,
        })
    }

    pub fn check(&mut self) -> Result<CheckOptions> {
        Ok(CheckOptions {
            column: self.one("column", str::parse)?.unwrap_or(CheckOptions::COLUMN.into()),
            atol: self.one("atol", clean_given)?,
            rtol: self.one("rtol", clean_given)?,
            ulps: self.one("ulps", count)?,
            as_printed: self.one("as_printed", str::parse)?.unwrap_or(false),
            junit: self.one("junit", str::parse)?,
        })
    }

    pub fn sweep(&mut self) -> Result<SweepOptions> {
        Ok(SweepOptions { budget: self.one("budget", str::parse)?, plot: self.one("plot", str::parse)? })
    }

    pub fn compare(&mut self) -> Result<CompareOptions> {
        Ok(CompareOptions {
            only: self.many("only", choice)?,
            budget: self.one("budget", str::parse)?,
            plot: self.one("plot", str::parse)?,
            points: self.many("points", count)?,
            cutoff: self.one("cutoff", str::parse)?,
            step: self.one("step", str::parse)?,
            damping: self.one("damping", str::parse)?,
            half_width: self.one("half_width", str::parse)?,
            centre: self.one("centre", str::parse)?,
        })
    }

    pub fn validate(&mut self) -> Result<ValidateOptions> {
        Ok(ValidateOptions {
            samples: self.one("samples", count)?,
            seed: self.one("seed", count)?,
            draw: self.listed("draw", ValidateOptions::models_named)?,
            method: self.listed("method", choice)?,
            summation: self.listed("summation", choice)?,
            tolerance: self.one("tolerance", str::parse)?,
            backend: self.one("backend", choice)?,
            threads: self.one("threads", count)?,
        })
    }
}
