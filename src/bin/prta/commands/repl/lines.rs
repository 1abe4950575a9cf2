//! From lines to entries, which may take several.

use std::io::{BufRead, Read};
use std::ops::Range;

use prta::Source;

use super::entry::first_word;
use crate::argument::standard_input;
use crate::failure::Failure;

/// What no statement or term ends with.
const OPEN_ENDS: &str = "-> → ∘ <| |> ⊴ ⊵ ] / (+) ⊕ + - − * = ≠ , : .";

/// More than any input may have, so that a line without end is refused.
const LONGEST_LINE: u64 = 1 << 30;

/// Gathers lines until they make an entry.
#[derive(Default)]
pub struct Entries {
    text: String,
    /// Its first three words.
    start: Vec<String>,
    depth: isize,
    has_relation: bool,
}

impl Entries {
    /// The entries that these lines complete. At the end of the input, it is whatever is left.
    pub fn feed(&mut self, lines: Option<&str>) -> Vec<String> {
        let Some(lines) = lines else { return self.take().into_iter().collect() };
        lines.lines().filter_map(|line| self.completes(line).then(|| self.take())?).collect()
    }

    /// Whether an entry has been begun and not completed.
    pub fn is_waiting(&self) -> bool {
        !self.text.is_empty()
    }

    fn take(&mut self) -> Option<String> {
        let text = std::mem::take(self).text;
        (!text.is_empty()).then(|| text.trim().to_owned())
    }

    fn completes(&mut self, line: &str) -> bool {
        let line = line.trim_start_matches('\u{feff}');
        if let Some(("load" | "save", _)) = first_word(line.trim().trim_start_matches(':'))
            && !self.is_waiting()
        {
            self.text = line.into();
            return true;
        }
        let code = code(line).trim_end();
        let joined = code.strip_suffix('\\');
        if self.is_waiting() || !code.is_empty() {
            self.text.extend([joined.unwrap_or(code), "\n"]);
        }
        self.start.extend(code.split_whitespace().take(3 - self.start.len()).map(String::from));
        for c in code.chars() {
            self.depth += nesting(c);
            self.has_relation |= self.depth == 0 && matches!(c, '=' | '≠');
        }
        if code.is_empty() || joined.is_some() || self.depth != 0 {
            return self.depth < 0;
        }
        let is_whole = match first_word(&self.start.join(" ")) {
            Some(("lemma", rest)) => code.ends_with("qed") || rest.ends_with(" by"),
            Some(("let" | "check", _)) => self.has_relation,
            Some(("service" | "strategy", _)) => code.ends_with('}'),
            _ => true,
        };
        is_whole && !code.ends_with(" by") && !OPEN_ENDS.split(' ').any(|end| code.ends_with(end))
    }
}

fn nesting(c: char) -> isize {
    isize::from(matches!(c, '(' | '[' | '{')) - isize::from(matches!(c, ')' | ']' | '}'))
}

/// A line without its comment.
pub fn code(line: &str) -> &str {
    let mut quoted = false;
    let comment = line.char_indices().find(|&(at, c)| {
        quoted ^= c == '"';
        !quoted && line[at..].starts_with("//")
    });
    comment.map_or(line, |(at, _)| &line[..at])
}

/// Where the first `=`, `!=` or `≠` outside brackets stands.
pub fn relation(text: &str) -> Option<Range<usize>> {
    let mut depth = 0;
    let (at, sign) = text.char_indices().find(|&(_, c)| {
        depth += nesting(c);
        depth == 0 && matches!(c, '=' | '≠')
    })?;
    Some(at - usize::from(text[..at].ends_with('!'))..at + sign.len_utf8())
}

/// Standard input that is not a terminal. It is answered line by line, so that another program
/// can hold a dialogue.
#[derive(Default)]
pub struct Pipe {
    has_begun: bool,
}

impl Pipe {
    /// One or more lines, or `None` at the end.
    pub fn read(&mut self) -> Result<Option<String>, Failure> {
        let failed = |cause| Failure::new(format!("cannot read <stdin>: {cause}"));
        let is_first = !std::mem::replace(&mut self.has_begun, true);
        // UTF-16 cannot be cut at the byte of a line break.
        if is_first && std::io::stdin().lock().fill_buf().map_err(failed)?.contains(&0) {
            return Ok(Some(standard_input()?.text().into()));
        }
        let mut line = Vec::new();
        std::io::stdin().lock().take(LONGEST_LINE).read_until(b'\n', &mut line).map_err(failed)?;
        let text = Source::from_reader("<stdin>", &line[..])?;
        Ok((!line.is_empty()).then(|| text.text().into()))
    }
}
