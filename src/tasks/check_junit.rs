//! The JUnit XML report of `check`, with one test for each row.

use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

use super::check_summary::CheckSummary;
use crate::Error;
use crate::judge::{Judgement, Tolerance, Verdict};
use crate::plot::Escaped;
use crate::table::{Row, SideFile, quoted};

/// The bytes of tests that wait in memory, before they move to a temporary file.
const IN_MEMORY: usize = 4 << 20;

pub(super) struct Junit {
    file: SideFile,
    suite: String,
    tolerance: String,
    /// The tests wait here, since their counts stand before them.
    tests: BufWriter<SpooledTempFile>,
    /// The first failure to write one.
    fault: Option<io::Error>,
}

impl Junit {
    pub fn new(file: SideFile, input: Option<&Path>, tolerance: &Tolerance) -> Self {
        let input = input.filter(|path| *path != Path::new("-"));
        Self {
            file,
            suite: input.map_or("standard input".into(), |path| path.display().to_string()),
            tolerance: tolerance.to_string(),
            tests: BufWriter::new(SpooledTempFile::new(IN_MEMORY)),
            fault: None,
        }
    }

    pub fn add(&mut self, row: &Row, judgement: &Judgement) {
        if self.fault.is_none() {
            self.fault = self.write_test(row, judgement).err();
        }
    }

    fn write_test(&mut self, row: &Row, judgement: &Judgement) -> io::Result<()> {
        let name = row.case.as_ref().map_or_else(|_| row.locate("no case"), |case| row.locate(case));
        write!(self.tests, r#"    <testcase classname="{}" name="{}""#, Escaped(&self.suite), Escaped(&name))?;
        let element = match judgement.verdict {
            Verdict::Pass => return writeln!(self.tests, "/>"),
            Verdict::Fail => "failure",
            Verdict::Error => "error",
        };
        let candidate = row.wanted.as_deref().map(|text| format!("candidate {}, ", quoted(text))).unwrap_or_default();
        let message = candidate + &judgement.to_string();
        let (message, name, tolerance) = (Escaped(&message), Escaped(&name), Escaped(&self.tolerance));
        writeln!(
            self.tests,
            ">\n      <{element} message=\"{message}\">{name}\n{message}\ntolerance: {tolerance}</{element}>"
        )?;
        writeln!(self.tests, "    </testcase>")
    }

    pub fn save(self, summary: &CheckSummary) -> Result<(), Error> {
        self.file.save(|destination| {
            self.fault.map_or(Ok(()), Err)?;
            let mut tests = self.tests.into_inner()?;
            tests.rewind()?;
            let counts =
                format!(r#"tests="{}" failures="{}" errors="{}""#, summary.rows(), summary.failed, summary.errors);
            writeln!(destination, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            writeln!(destination, "<testsuites {counts}>\n  <testsuite name=\"{}\" {counts}>", Escaped(&self.suite))?;
            io::copy(&mut tests, destination)?;
            writeln!(destination, "  </testsuite>\n</testsuites>")
        })
    }
}
