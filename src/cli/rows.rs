//! The rows that a command reads, from a file or from its flags.

use std::path::{Path, PathBuf};

use super::failure::{Failure, say};
use crate::table::{Row, Table, TableError};

/// A table and where it comes from.
pub(super) struct Rows {
    pub table: Table,
    pub path: Option<PathBuf>,
    pub is_sharded: bool,
}

pub(super) fn in_file(path: Option<&Path>, error: TableError) -> Failure {
    Failure::Message(match path {
        None => error.to_string(),
        Some(path) if path == Path::new("-") => format!("standard input: {error}"),
        Some(path) => format!("{}: {error}", path.display()),
    })
}

impl Rows {
    /// The next rows, after printing what the reader has to say of them. None are left when the list is empty.
    pub fn next_chunk(&mut self, limit: usize) -> Result<Vec<Row>, Failure> {
        let chunk = self.table.next_chunk(limit);
        self.table.take_warnings().into_iter().for_each(|warning| say(format_args!("warning: {warning}")));
        chunk.map_err(|error| in_file(self.path.as_deref(), error))
    }
}
