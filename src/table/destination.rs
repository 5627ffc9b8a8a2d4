//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::Spelling;
use crate::{Error, ErrorKind};

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::new(ErrorKind::InvalidOption, format!("cannot write {}: {error}", path.display()))
}

/// A file that a task writes besides its table, such as a plot.
pub(crate) struct SideFile {
    path: PathBuf,
    destination: Destination,
}

impl SideFile {
    /// Fails now, before any work is done, if the file cannot be written or is one of `others`, which come with their names.
    pub fn new(option: &str, path: &Path, others: &[(&str, Option<&Path>)], spelling: Spelling) -> Result<Self, Error> {
        let real = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
        if let Some((other, _)) = others.iter().find(|(_, other)| other.and_then(real) == real(path)) {
            let message = format!("{} and the {other} are the same file; give it one of its own", spelling.of(option));
            return Err(Error::in_option(option, message));
        }
        Ok(Self { path: path.to_owned(), destination: Destination::file(path)? })
    }

    /// The file of a plot, which must not be the `output`.
    pub fn plot(path: &Path, output: Option<&Path>, spelling: Spelling) -> Result<Self, Error> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg")) {
            let message =
                format!("{} writes SVG, so its file must end in .svg; got {}", spelling.of("plot"), path.display());
            return Err(Error::in_option("plot", message));
        }
        Self::new("plot", path, &[("output", output)], spelling)
    }

    pub fn save(mut self, write: impl FnOnce(&mut Destination) -> io::Result<()>) -> Result<(), Error> {
        let written = write(&mut self.destination).and_then(|()| self.destination.commit());
        written.map_err(|error| cannot_write(&self.path, error))
    }
}

/// A buffered stream. What goes to a regular file appears there only on [`Destination::commit`].
pub(crate) struct Destination {
    stream: BufWriter<Box<dyn Write>>,
    /// A second handle on the stream's unnamed file, which vanishes if we are killed, and its final name.
    pending: Option<(File, PathBuf)>,
}

impl Destination {
    pub fn new(stream: Box<dyn Write>) -> Self {
        Self { stream: BufWriter::with_capacity(1 << 16, stream), pending: None }
    }

    /// Fails now, before any work is done, if the file cannot be written.
    pub fn file(path: &Path) -> Result<Self, Error> {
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
        open().map_err(|error| cannot_write(path, error))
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
