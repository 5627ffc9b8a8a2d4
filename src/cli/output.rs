//! Where results go: standard output, or a file that is written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};

use super::failure::Failure;
use super::rows::Rows;
use crate::table::Format;

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Text, Self::Csv, Self::Json]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(match self {
            Self::Text => "text",
            Self::Csv => "csv",
            Self::Json => "json",
        }))
    }
}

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

    /// Whether the output is the file that `rows` come from.
    pub fn replaces(&self, rows: &Rows) -> bool {
        let real = |path: &Option<PathBuf>| path.as_ref()?.canonicalize().ok();
        real(&self.output).is_some_and(|output| Some(output) == real(&rows.path))
    }

    /// The format and the destination. `rows` is what is being read, which must not be lost.
    pub fn open(&self, default: Format, rows: Option<&Rows>) -> Result<(Format, Destination), Failure> {
        let Some(path) = self.output.as_deref().filter(|path| *path != Path::new("-")) else {
            return Ok((self.format(default), Destination::new(super::host::standard_output())));
        };
        let extension = self.extension();
        let mut format = self.format(default);
        if let Some(rows) = rows.filter(|rows| self.replaces(rows)) {
            format = self.format.unwrap_or(if extension == "csv" { Format::Csv } else { default });
            if rows.is_sharded {
                return Err(String::from(
                    "--output is the input, and --shard would drop its other rows; write to another file",
                )
                .into());
            }
            if rows.table.format() != Some(format) {
                let remedy = match rows.table.format() {
                    Some(Format::Json) => "pass --format json or write to another file",
                    _ => "write to another file",
                };
                return Err(format!("--output is the input, and writing it would change its format; {remedy}").into());
            }
        }
        if ["xlsx", "xls", "ods"].contains(&extension.as_str()) {
            return Err(
                format!("cannot write the {extension} format; write a .csv file, which spreadsheets open").into()
            );
        }
        Ok((format, Destination::file(path)?))
    }

    /// The file that `--plot` names. Fails now, before any work is done, if it will not do.
    pub fn open_plot<'a>(&self, path: &'a Path) -> Result<PlotFile<'a>, Failure> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            return Err(format!("--plot writes SVG, so its file must end in .svg; got {}", path.display()).into());
        }
        if self.output.as_deref().is_some_and(|output| is_same_file(output, path)) {
            return Err(String::from("--plot and --output name the same file").into());
        }
        Ok(PlotFile { path, destination: Destination::file(path)? })
    }
}

/// Whether two paths lead to one file, which need not exist yet.
pub(super) fn is_same_file(first: &Path, second: &Path) -> bool {
    let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    real(first) == real(second)
}

/// Where a plot will go.
pub(super) struct PlotFile<'a> {
    path: &'a Path,
    destination: Destination,
}

impl PlotFile<'_> {
    pub fn save(mut self, svg: &str) -> Result<(), Failure> {
        let written = self.destination.write_all(svg.as_bytes()).and_then(|()| self.destination.commit());
        written.map_err(|error| format!("cannot write {}: {error}", self.path.display()).into())
    }
}

/// A buffered stream. What goes to a regular file appears there only on [`Destination::commit`].
pub(super) struct Destination {
    stream: BufWriter<Box<dyn Write>>,
    /// A second handle on the stream's unnamed file, which vanishes if we are killed, and its final name.
    pending: Option<(File, PathBuf)>,
}

impl Destination {
    fn new(stream: Box<dyn Write>) -> Self {
        Self { stream: BufWriter::with_capacity(1 << 16, stream), pending: None }
    }

    /// Fails now, before any work is done, if the file cannot be written.
    pub fn file(path: &Path) -> Result<Self, Failure> {
        let open = || -> io::Result<Self> {
            if let Ok(metadata) = fs::metadata(path) {
                let existing = File::options().append(true).open(path)?;
                // A device or a pipe cannot be replaced, and /dev/stdout may lead to a file that is open.
                if !metadata.is_file() || path == Path::new("/dev/stdout") {
                    return Ok(Self::new(Box::new(existing)));
                }
            }
            // Through a symbolic link, it is the file that is replaced, not the link.
            let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
            let folder = target.parent().unwrap_or(&target);
            fs::metadata(folder)?;
            let draft = tempfile::tempfile_in(folder)?;
            Ok(Self { pending: Some((draft.try_clone()?, target)), ..Self::new(Box::new(draft)) })
        };
        open().map_err(|error| format!("cannot write {}: {error}", path.display()).into())
    }

    pub fn commit(mut self) -> io::Result<()> {
        self.stream.flush()?;
        let Some((mut draft, target)) = self.pending else {
            return Ok(());
        };
        // Created as any file is, so that the user's umask applies.
        let mut named =
            tempfile::Builder::new().make_in(target.parent().unwrap_or(&target), |path| File::create_new(path))?;
        if let Ok(metadata) = fs::metadata(&target) {
            named.as_file().set_permissions(metadata.permissions())?;
        }
        draft.rewind()?;
        io::copy(&mut draft, named.as_file_mut())?;
        named.as_file().sync_all()?;
        named.persist(&target)?;
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.stream.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}
