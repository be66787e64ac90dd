//! The lines of a text file, however it was saved: UTF-8 or UTF-16, with LF, CR LF or CR.

use crate::FileError;
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{BufRead, BufReader};

const LONGEST_LINE: usize = 1 << 20;
/// DOS programs end a file with this.
const END_OF_FILE: char = '\x1a';

pub struct Lines {
    reader: Box<dyn BufRead>,
    text: String,
    /// The number of the line in `text`.
    number: u64,
    after_cr: bool,
}

impl Lines {
    pub fn new(mut file: impl BufRead + 'static) -> Result<Self, FileError> {
        // A byte-order mark overrides this. Without one, the first letter shows UTF-16, since
        // every format starts in ASCII. Bytes of a code page become U+FFFD; only names have any.
        let encoding = match file.fill_buf()? {
            [0, 1..=255, ..] => UTF_16BE,
            [1..=255, 0, ..] => UTF_16LE,
            _ => UTF_8,
        };
        let mut decoder = DecodeReaderBytesBuilder::new();
        let decoded = decoder.encoding(Some(encoding)).bom_override(true).build(file);
        let reader = Box::new(BufReader::new(decoded));
        Ok(Self { reader, text: String::new(), number: 0, after_cr: false })
    }

    /// Moves to the next line that is not blank, if there is one.
    pub fn advance(&mut self) -> Result<bool, FileError> {
        while self.read_line()? {
            if !self.text().is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The current line, trimmed.
    pub fn text(&self) -> &str {
        self.text.trim_matches(|c: char| c.is_whitespace() || c == END_OF_FILE || c == '\u{feff}')
    }

    /// An error at the current line.
    pub fn error(&self, cause: impl Into<String>) -> FileError {
        FileError::Line { line: self.number, cause: cause.into() }
    }

    fn read_line(&mut self) -> Result<bool, FileError> {
        let mut bytes = std::mem::take(&mut self.text).into_bytes();
        bytes.clear();
        if std::mem::take(&mut self.after_cr) && self.reader.fill_buf()?.starts_with(b"\n") {
            self.reader.consume(1);
        }
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() && bytes.is_empty() {
                return Ok(false);
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let part = &buffer[..end.unwrap_or(buffer.len())];
            bytes.extend(part);
            if bytes.len() > LONGEST_LINE {
                let limit = LONGEST_LINE as u64;
                return Err(FileError::TooLarge { limit, what: "bytes in a line" });
            }
            self.after_cr = end.is_some_and(|end| buffer[end] == b'\r');
            let (used, done) = (part.len(), end.is_some() || buffer.is_empty());
            self.reader.consume(used + usize::from(end.is_some()));
            if done {
                self.text = String::from_utf8(bytes).map_err(|_| FileError::Foreign)?;
                self.number += 1;
                return Ok(true);
            }
        }
    }
}

/// A word from a file, quoted and kept short enough for a message.
pub fn excerpt(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}
