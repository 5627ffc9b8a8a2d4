//! What people leave in JSON that is no part of it: comment lines, code fences, and Python's `NaN` and `Infinity`.

use std::collections::VecDeque;
use std::io::{self, Read};

/// The first bytes of `# …`, `// …` and a code fence. No line of JSON starts with one.
pub(super) const REMARK_MARKS: &[u8] = b"#/`";

/// A stream of JSON with those lines emptied, and those words put in quotes so that they cost one cell and not the file.
pub(super) struct Lenient {
    stream: Box<dyn Read>,
    ready: VecDeque<u8>,
    /// The number or word that is being read, outside strings.
    token: Vec<u8>,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    LineStart,
    Remark,
    Outside,
    String,
    Escape,
}

impl Lenient {
    pub fn new(stream: Box<dyn Read>) -> Self {
        Self { stream, ready: VecDeque::new(), token: Vec::new(), place: Place::LineStart }
    }

    fn take(&mut self, byte: u8) {
        self.place = match (self.place, byte) {
            // No string spans lines, so one broken line of JSON Lines does not confuse the next.
            (_, b'\n' | b'\r') | (Place::LineStart, b' ' | b'\t') => Place::LineStart,
            // Files that were joined end to end each have their byte-order mark.
            (Place::Remark, _) | (Place::LineStart, 0xef | 0xbb | 0xbf) => return,
            (Place::LineStart, _) if REMARK_MARKS.contains(&byte) => return self.place = Place::Remark,
            (Place::String, b'\\') => Place::Escape,
            (Place::String, b'"') => Place::Outside,
            (Place::String | Place::Escape, _) | (_, b'"') => Place::String,
            _ => Place::Outside,
        };
        let is_in_word = self.place == Place::Outside && (byte.is_ascii_alphabetic() || byte == b'-');
        if is_in_word && self.token.len() < "-Infinity".len() {
            return self.token.push(byte);
        }
        if !self.token.is_empty() {
            self.end_token();
        }
        self.ready.push_back(byte);
    }

    fn end_token(&mut self) {
        let quote = matches!(&self.token[..], b"NaN" | b"Infinity" | b"-Infinity").then_some(b'"');
        self.ready.extend(quote.into_iter().chain(self.token.drain(..)).chain(quote));
    }
}

impl Read for Lenient {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() {
            let count = self.stream.read(buffer)?;
            let mut rest = &buffer[..count];
            while let Some((&byte, after)) = rest.split_first() {
                self.take(byte);
                // Most of a file is inside strings, which are copied in one piece.
                let is_mark = |byte: &u8| self.place != Place::String || matches!(byte, b'"' | b'\\' | b'\n' | b'\r');
                let plain;
                (plain, rest) = after.split_at(after.iter().position(is_mark).unwrap_or(after.len()));
                self.ready.extend(plain);
            }
            if count == 0 {
                self.end_token();
                break;
            }
        }
        self.ready.read(buffer)
    }
}
