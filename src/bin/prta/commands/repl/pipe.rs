//! Standard input that is not a terminal. It is answered line by line, so that another program can
//! hold a dialogue.

use std::io::{BufRead, BufReader, Read, Stdin};

use prta::Source;

use crate::failure::Failure;

/// More than any input may have, so that a line without end is refused.
const LONGEST_LINE: u64 = 1 << 30;
const BUFFER_BYTES: usize = 1 << 20;

pub struct Pipe {
    input: BufReader<Stdin>,
    has_begun: bool,
}

impl Pipe {
    pub fn new() -> Self {
        Self { input: BufReader::with_capacity(BUFFER_BYTES, std::io::stdin()), has_begun: false }
    }

    /// One or more lines, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<String>, Failure> {
        let failed = |cause| Failure::new(format!("cannot read <stdin>: {cause}"));
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        // UTF-16 cannot be cut at the byte of a line break.
        if is_first && self.input.fill_buf().map_err(failed)?.iter().take(8192).any(|&b| b == 0) {
            return Ok(Some(Source::from_reader("<stdin>", &mut self.input)?.text().into()));
        }
        let mut line = Vec::new();
        self.input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(failed)?;
        let text = Source::from_reader("<stdin>", &line[..])?;
        Ok(if line.is_empty() { None } else { Some(text.text().into()) })
    }

    /// Whether the next line has begun to arrive.
    pub fn has_more(&self) -> bool {
        !self.input.buffer().is_empty()
    }
}
