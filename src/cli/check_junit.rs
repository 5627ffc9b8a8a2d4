//! The JUnit XML report of `check`, with one test for each row.

use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use tempfile::SpooledTempFile;

use super::output::Destination;
use crate::diagnostics::check::CheckSummary;
use crate::judge::{Judgement, Tolerance, Verdict};
use crate::table::{Row, quoted};

/// The bytes of tests that wait in memory, before they move to a temporary file.
const IN_MEMORY: usize = 4 << 20;

pub(super) struct Junit {
    suite: String,
    tolerance: String,
    /// The tests wait here, since their counts stand before them.
    tests: BufWriter<SpooledTempFile>,
    /// The first failure to write one.
    fault: Option<io::Error>,
}

impl Junit {
    pub fn new(file: &Path, tolerance: &Tolerance) -> Self {
        Self {
            suite: if file == Path::new("-") { "standard input".into() } else { file.display().to_string() },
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
        let message = candidate + &judgement.one_line();
        let (message, name, tolerance) = (Escaped(&message), Escaped(&name), Escaped(&self.tolerance));
        writeln!(
            self.tests,
            ">\n      <{element} message=\"{message}\">{name}\n{message}\ntolerance: {tolerance}</{element}>"
        )?;
        writeln!(self.tests, "    </testcase>")
    }

    pub fn save(self, summary: &CheckSummary, mut destination: Destination) -> io::Result<()> {
        self.fault.map_or(Ok(()), Err)?;
        let mut tests = self.tests.into_inner()?;
        tests.rewind()?;
        let counts = format!(r#"tests="{}" failures="{}" errors="{}""#, summary.rows(), summary.failed, summary.errors);
        writeln!(destination, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(destination, "<testsuites {counts}>\n  <testsuite name=\"{}\" {counts}>", Escaped(&self.suite))?;
        io::copy(&mut tests, &mut destination)?;
        writeln!(destination, "  </testsuite>\n</testsuites>")?;
        destination.commit()
    }
}

/// Text for an attribute or an element.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => formatter.write_str("&amp;"),
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '"' => formatter.write_str("&quot;"),
            // XML 1.0 has no way to write these, or most control characters.
            '\u{fffe}' | '\u{ffff}' => formatter.write_char(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() => formatter.write_char(' '),
            _ => formatter.write_char(character),
        })
    }
}
