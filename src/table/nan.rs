//! Python writes `NaN` and `Infinity` into JSON, which has no such words.

use std::collections::VecDeque;
use std::io::{self, Read};

/// A stream of JSON in which those words are put in quotes, so that they cost one cell and not the file.
pub(super) struct QuotedNan {
    stream: Box<dyn Read>,
    ready: VecDeque<u8>,
    /// The number or word that is being read, outside strings.
    token: Vec<u8>,
    in_string: bool,
    is_escaped: bool,
}

impl QuotedNan {
    pub fn new(stream: Box<dyn Read>) -> Self {
        Self { stream, ready: VecDeque::new(), token: Vec::new(), in_string: false, is_escaped: false }
    }

    fn take(&mut self, byte: u8) {
        if !self.in_string && (byte.is_ascii_alphabetic() || byte == b'-') && self.token.len() < "-Infinity".len() {
            return self.token.push(byte);
        }
        if !self.token.is_empty() {
            self.end_token();
        }
        self.ready.push_back(byte);
        // No string spans lines, so one broken line of JSON Lines does not confuse the next.
        self.in_string = byte != b'\n' && self.in_string != (byte == b'"' && !self.is_escaped);
        self.is_escaped = self.in_string && byte == b'\\' && !self.is_escaped;
    }

    fn end_token(&mut self) {
        let quote = matches!(&self.token[..], b"NaN" | b"Infinity" | b"-Infinity").then_some(b'"');
        self.ready.extend(quote.into_iter().chain(self.token.drain(..)).chain(quote));
    }
}

impl Read for QuotedNan {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.ready.is_empty() {
            let count = self.stream.read(buffer)?;
            buffer[..count].iter().for_each(|&byte| self.take(byte));
            if count == 0 {
                self.end_token();
                break;
            }
        }
        self.ready.read(buffer)
    }
}
