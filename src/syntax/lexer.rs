//! Text to tokens. The paper's symbols and typographic variants become their ASCII tokens.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::error::{Error, Result};
use crate::limits::{Budget, Limit};
use crate::source::{MAX_INPUT_MB, Source, too_large};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// One character such as `½`, which word processors make of `1/2`.
    Fraction,
    Quoted,
    Open,
    Close,
    OpenSquare,
    CloseSquare,
    OpenCurly,
    CloseCurly,
    Comma,
    Colon,
    Semicolon,
    Dot,
    Ellipsis,
    Plus,
    Minus,
    Star,
    Slash,
    Caret,
    Inverse,
    Percent,
    Hash,
    Backslash,
    Bang,
    Arrow,
    PostLeft,
    PostRight,
    Compose,
    NoServices,
    Forall,
    Equal,
    DoubleEqual,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    start: u32,
    end: u32,
}

impl Token {
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Longer spellings come before their prefixes.
fn symbol(rest: &str) -> Option<(Kind, usize)> {
    use Kind::*;
    let mut chars = rest.chars();
    let (first, second) = (chars.next()?, chars.next().unwrap_or(' '));
    let pair = |kind| Some((kind, first.len_utf8() + second.len_utf8()));
    let kind = match (first, second) {
        ('(', '+') if rest.starts_with("(+)") => return Some((Compose, 3)),
        ('.', '.') if rest.starts_with("...") => return Some((Ellipsis, 3)),
        ('-' | '−' | '–' | '—' | '‐' | '‑', '>') => return pair(Arrow),
        ('<', '|') => return pair(PostLeft),
        ('|', '>') => return pair(PostRight),
        ('=', '=') => return pair(DoubleEqual),
        ('!', '=') => return pair(NotEqual),
        ('<', '=') => return pair(LessEqual),
        ('>', '=') => return pair(GreaterEqual),
        ('⁻', '¹') => return pair(Inverse),
        ('(', _) => Open,
        (')', _) => Close,
        ('[', _) => OpenSquare,
        (']', _) => CloseSquare,
        ('{', _) => OpenCurly,
        ('}', _) => CloseCurly,
        (',', _) => Comma,
        (':', _) => Colon,
        (';', _) => Semicolon,
        ('.', _) => Dot,
        ('…', _) => Ellipsis,
        ('+', _) => Plus,
        ('-' | '−' | '–' | '‐' | '‑', _) => Minus,
        ('*' | '·' | '⋅' | '×', _) => Star,
        ('/' | '⁄' | '∕' | '÷', _) => Slash,
        _ if is_fraction(first) => Fraction,
        ('^', _) => Caret,
        ('%', _) => Percent,
        ('#', _) => Hash,
        ('\\', _) => Backslash,
        ('!', _) => Bang,
        ('∘' | '◦' | '→' | '⟶', _) => Arrow,
        ('⊴', _) => PostLeft,
        ('⊵', _) => PostRight,
        ('⊕', _) => Compose,
        ('∅', _) => NoServices,
        ('∀', _) => Forall,
        ('=', '\u{338}') => return pair(NotEqual),
        ('=', _) => Equal,
        ('≠', _) => NotEqual,
        ('<', _) => Less,
        ('≤', _) => LessEqual,
        ('>', _) => Greater,
        ('≥', _) => GreaterEqual,
        _ => return None,
    };
    Some((kind, first.len_utf8()))
}

fn is_fraction(c: char) -> bool {
    matches!(c, '¼'..='¾' | '⅐'..='⅞')
}

pub(super) fn in_name(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_' || c == '\'';
    }
    // Persian and the Indic scripts spell words with the two joiners.
    c.is_alphanumeric() && !is_fraction(c)
        || is_combining_mark(c)
        || matches!(c, '’' | '′' | '\u{200c}' | '\u{200d}')
}

fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{1a}')
}

/// The one spelling of a name, however its accents and primes were typed.
pub(super) fn canonical(name: &str) -> Cow<'_, str> {
    match name {
        _ if name.is_ascii() => name.into(),
        "τ" | "𝜏" => "tau".into(),
        "𝛿" => "δ".into(),
        _ => name.nfc().map(|c| if matches!(c, '’' | '′') { '\'' } else { c }).collect(),
    }
}

/// The length of the longest start of `text` whose characters pass the test.
#[inline]
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    let ascii = text.bytes().take_while(|&byte| byte.is_ascii() && test(byte.into())).count();
    match text.as_bytes().get(ascii) {
        Some(0x80..) => text.find(|c| !test(c)).unwrap_or(text.len()),
        _ => ascii,
    }
}

/// The length of a numeral such as `3`, `0.25`, `.5` or `1e-3` at the start of `rest`.
fn numeral(rest: &str) -> usize {
    let digits = |from: usize| from + run(&rest[from..], |c| c.is_ascii_digit());
    let mut end = digits(0);
    if rest[end..].starts_with('.') && digits(end + 1) > end + 1 {
        end = digits(end + 1);
    }
    if end > 0 && rest[end..].starts_with(['e', 'E']) {
        let sign = rest[end + 1..].chars().next().filter(|c| matches!(c, '+' | '-' | '−' | '–'));
        let from = end + 1 + sign.map_or(0, char::len_utf8);
        if digits(from) > from {
            end = digits(from);
        }
    }
    end
}

/// The tokens of a range of a source, with a last one of kind `End`. They must fit in the budget,
/// but are not charged to it.
pub(super) fn tokenize(
    source: &Source,
    range: Range<usize>,
    budget: &mut Budget,
) -> Result<Vec<Token>> {
    if range.end > MAX_INPUT_MB << 20 {
        return Err(too_large(source.name()));
    }
    let text = &source.text()[..range.end];
    let (mut tokens, mut at) = (Vec::<Token>::new(), range.start);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let after_name =
            || tokens.last().is_some_and(|t| t.kind == Kind::Name && t.end as usize == at);
        let (kind, length) = if first == ' ' || is_blank(first) {
            at += first.len_utf8();
            continue;
        } else if rest.starts_with("//") {
            at += run(rest, |c| c != '\n');
            continue;
        } else if in_name(first) {
            let word = run(rest, in_name);
            let number = if first.is_ascii_digit() { numeral(rest) } else { 0 };
            if number >= word { (Kind::Number, number) } else { (Kind::Name, word) }
        } else if first == '.' && !after_name() && numeral(rest) > 0 {
            (Kind::Number, numeral(rest))
        } else if let Some(inside) = rest.strip_prefix(['"', '“']) {
            let length = run(inside, |c| !matches!(c, '"' | '”' | '\n'));
            let Some(quote) = inside[length..].chars().next().filter(|&c| c != '\n') else {
                return Err(source.error(at..at + first.len_utf8(), "this quotation is not closed"));
            };
            (Kind::Quoted, first.len_utf8() + length + quote.len_utf8())
        } else {
            symbol(rest).ok_or_else(|| stray(source, at, first))?
        };
        tokens.push(Token { kind, start: at as u32, end: (at + length) as u32 });
        if tokens.len() % 1024 == 0 {
            let full = size_of_val(&*tokens) as u64 > budget.left();
            if let Err(limit) = if full { Err(Limit::Memory) } else { budget.check() } {
                return Err(Error::reached(limit, budget).at(source.place(at..at)));
            }
        }
        at += length;
    }
    let end = tokens.last().map_or(range.start as u32, |last| last.end);
    tokens.push(Token { kind: Kind::End, start: end, end });
    Ok(tokens)
}

fn stray(source: &Source, at: usize, c: char) -> Error {
    let message = match c {
        '\u{fffd}' => "these bytes are not text in the file's encoding".into(),
        _ if c.is_control() => format!("unexpected control character U+{:04X}", c as u32),
        _ if c.is_ascii() => format!("unexpected character `{c}`"),
        _ => format!("unexpected character `{c}` (U+{:04X})", c as u32),
    };
    let plain: String = std::iter::once(c).nfkc().collect();
    let help = match c {
        '|' | '◁' | '▷' | '⊲' | '⊳' => {
            Some("postconditional composition is `x <| a |> y`".into())
        }
        '○' | '•' | '⇒' => Some("a prefix is written `a -> x`".into()),
        '∂' => Some("an encapsulation is `encap[f](u)`".into()),
        '∥' | '‖' => Some("an interleaving is `si[STRATEGY](x, y)`".into()),
        '⟨' => Some("a recursion constant is `rec X { X = x }`".into()),
        '≡' | '≈' => Some("equality is written `=`".into()),
        '\0' | '\u{fffd}' => Some("save the file as UTF-8".into()),
        '@' => Some("`@FILE` can only be a whole argument".into()),
        _ => (!c.is_ascii() && plain.is_ascii()).then(|| format!("did you mean `{plain}`?")),
    };
    source.error(at..at + c.len_utf8(), message).with_help(help)
}
