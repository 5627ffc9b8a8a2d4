//! Bytes to lines of text: any encoding, any line end, bounded length.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// The most bytes in a line, or in a record that spans lines.
pub(super) const LINE_LIMIT: usize = 1 << 20;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

pub(super) fn too_long() -> String {
    format!("the line is longer than the limit of {LINE_LIMIT} bytes")
}

/// The start of a stream, from which its form is told, and the stream itself.
pub(super) struct Peeked {
    pub head: Vec<u8>,
    pub stream: Box<dyn Read>,
}

impl Peeked {
    pub fn new(mut stream: Box<dyn Read>) -> io::Result<Self> {
        const HEAD_BYTES: u64 = 1 << 16;
        let mut head = Vec::new();
        stream.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        Ok(Self { stream: Box::new(Cursor::new(head.clone()).chain(stream)), head })
    }

    /// The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray.
    pub fn evident_encoding(&self) -> Option<&'static Encoding> {
        let zeros = |parity: usize| self.head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let (even, odd, many) = (zeros(0), zeros(1), self.head.len() / 4);
        match Encoding::for_bom(&self.head) {
            Some((encoding, _)) => Some(encoding),
            None if odd > many && even <= many => Some(UTF_16LE),
            None if even > many && odd <= many => Some(UTF_16BE),
            None => None,
        }
    }

    /// The stream in UTF-8 if `encoding` is known, and without its byte-order mark.
    pub fn decoded(self, encoding: Option<&'static Encoding>) -> io::Result<Self> {
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(encoding.filter(|&encoding| encoding != UTF_8)).utf8_passthru(true).strip_bom(true);
        Self::new(Box::new(builder.build(self.stream)))
    }

    /// The code page of the lines in the head that are not UTF-8, if there are any.
    pub fn code_page(&self) -> Option<&'static Encoding> {
        // The head may end in the middle of a character, which is no sign of a code page.
        let is_foreign = |line: &&[u8]| str::from_utf8(line).is_err_and(|error| error.error_len().is_some());
        let lines = self.head.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
        let foreign = lines.filter(is_foreign).collect::<Vec<_>>().concat();
        (!foreign.is_empty()).then(|| guess_code_page(&foreign))
    }
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, false);
    detector.guess(None, Utf8Detection::Deny)
}

#[derive(Clone)]
pub(super) struct Line {
    pub number: u64,
    /// `None` if the line is too long.
    pub text: Option<String>,
    /// What ended the line before, which a quoted cell keeps.
    pub break_before: &'static str,
}

/// The lines of a stream. Those that are not UTF-8 are read in a guessed code page.
pub(super) struct Lines {
    stream: BufReader<Box<dyn Read>>,
    returned: VecDeque<Line>,
    count: u64,
    /// What ended the last line, as far as it has been read.
    last_break: &'static str,
    inside_long_line: bool,
    pub code_page: Option<&'static Encoding>,
}

impl Lines {
    pub fn new(peeked: Peeked) -> Self {
        Self {
            code_page: peeked.code_page(),
            stream: BufReader::with_capacity(1 << 16, peeked.stream),
            returned: VecDeque::new(),
            count: 0,
            last_break: "",
            inside_long_line: false,
        }
    }

    /// Makes `lines` the next to be read.
    pub fn put_back(&mut self, lines: Vec<Line>) {
        lines.into_iter().rev().for_each(|line| self.returned.push_front(line));
    }

    pub fn next_line(&mut self) -> io::Result<Option<Line>> {
        if let Some(line) = self.returned.pop_front() {
            return Ok(Some(line));
        }
        let mut bytes = Vec::new();
        let mut break_before = self.last_break;
        loop {
            let buffer = self.stream.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!bytes.is_empty()).then(|| self.line(Some(bytes), break_before)));
            }
            if std::mem::take(&mut self.last_break) == "\r" && buffer[0] == b'\n' {
                break_before = "\r\n";
                self.stream.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            if !self.inside_long_line {
                bytes.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            }
            self.last_break = end.map_or("", |end| if buffer[end] == b'\r' { "\r" } else { "\n" });
            let consumed = end.map_or(buffer.len(), |end| end + 1);
            self.stream.consume(consumed);
            if bytes.len() > LINE_LIMIT {
                // The rest is skipped only if the next line is asked for, so a refusal is immediate.
                self.inside_long_line = end.is_none();
                return Ok(Some(self.line(None, break_before)));
            }
            if end.is_some() && !std::mem::take(&mut self.inside_long_line) {
                return Ok(Some(self.line(Some(bytes), break_before)));
            }
        }
    }

    fn line(&mut self, bytes: Option<Vec<u8>>, break_before: &'static str) -> Line {
        self.count += 1;
        let text = bytes.map(|mut bytes| {
            // Files that were joined end to end each have their byte-order mark.
            if bytes.starts_with(BYTE_ORDER_MARK) {
                bytes.drain(..BYTE_ORDER_MARK.len());
            }
            String::from_utf8(bytes).unwrap_or_else(|error| {
                let code_page = self.code_page.get_or_insert_with(|| guess_code_page(error.as_bytes()));
                code_page.decode_without_bom_handling(error.as_bytes()).0.into_owned()
            })
        });
        Line { number: self.count, text, break_before }
    }
}
