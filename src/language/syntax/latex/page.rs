//! Fitting LaTeX to a page. Formulas are inline, so TeX breaks them to whatever width it has.

use super::text::{MISSING, MISSING_DEFINITION};

/// After this many symbols with no place to break, a comma becomes one.
const LONG: usize = 16;
/// After this many, any place will do. So many of the widest letter still fit on a line.
const TOO_LONG: usize = 28;

/// The operators and relations of the notation. TeX breaks after them, unless they are in braces.
const OPERATORS: [&str; 7] =
    ["+", "=", r"\circ", r"\trianglelefteq", r"\trianglerighteq", r"\mathbin", r"\oplus"];

/// The commands that open a group which can be closed and opened again without a visible change.
const DIVISIBLE: [&str; 2] = ["_", r"\textit"];

/// The formula with places to break a line added where TeX would find none for too long: in lists,
/// nests of parentheses, subscripts, names and numerals.
pub(crate) fn breakable(math: &str) -> String {
    let mut out = String::new();
    // What stands before the `{` of each group that is open.
    let mut groups: Vec<&str> = Vec::new();
    let mut previous = "";
    // How many symbols stand since the last place to break, and since the last subscript began.
    let (mut symbols, mut lowered) = (0, 0);
    let mut tokens = tokens(math).peekable();
    while let Some(token) = tokens.next() {
        let starts_symbol = !matches!(token, "{" | "}" | "_" | "^" | " " | ",");
        let after_comma = previous == ",";
        // The parts of a subscript may not line up, so only one that is long itself is divided.
        let run = if groups.contains(&"_") { symbols.min(lowered) } else { symbols };
        let is_due = run >= TOO_LONG || run >= LONG && after_comma;
        if starts_symbol && is_due && groups.iter().all(|group| DIVISIBLE.contains(group)) {
            out += &"}".repeat(groups.len());
            // TeX takes the second kind only where there is no other.
            out += if after_comma { r"\penalty500 " } else { r"\penalty5000 " };
            for group in &groups {
                out.extend([if *group == "_" { "{}_" } else { group }, "{"]);
            }
            symbols = 0;
        }
        match token {
            "_" => lowered = 0,
            "{" => groups.push(previous),
            "}" => {
                groups.pop();
                // An empty group ends a command for a letter, as in `\ss{}`.
                if previous == "{" {
                    symbols += 1;
                    lowered += 1;
                }
            }
            _ if groups.is_empty() && OPERATORS.contains(&token) => symbols = 0,
            _ if starts_symbol && tokens.peek() != Some(&"{") => {
                symbols += 1;
                lowered += 1;
            }
            _ => {}
        }
        out += token;
        if token != " " {
            previous = token;
        }
    }
    out
}

/// A [`breakable`] formula in parts, each of which takes well under a page.
pub(crate) fn page_parts(math: &str) -> Vec<&str> {
    /// A part ends at the first operator after this many bytes, or at any space after twice as many.
    const BYTES: usize = 900;
    let mut parts = Vec::new();
    let (mut start, mut end, mut depth) = (0, 0, 0);
    let mut after_operator = false;
    for token in tokens(math) {
        end += token.len();
        match token {
            "{" => depth += 1,
            "}" => depth -= 1,
            _ if depth > 0 || token == "_" => {}
            " " if end - start > if after_operator { BYTES } else { 2 * BYTES } => {
                parts.push(&math[start..end]);
                start = end;
            }
            _ => after_operator = OPERATORS.contains(&token),
        }
    }
    parts.push(&math[start..]);
    parts
}

/// The commands and the other characters of LaTeX.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut chars = rest.chars();
        let length = match chars.next()? {
            '\\' => match chars.clone().take_while(char::is_ascii_alphabetic).count() {
                0 => 1 + chars.next().map_or(0, char::len_utf8),
                letters => 1 + letters,
            },
            c => c.len_utf8(),
        };
        let (token, after) = rest.split_at(length);
        rest = after;
        Some(token)
    })
}

/// Text that is ready for a document which loads `amsmath` and `amssymb`.
pub(crate) fn fragment(body: &str) -> String {
    let definition = if body.contains(MISSING) { MISSING_DEFINITION } else { "" };
    format!("{definition}{}", wrap(body))
}

/// A whole document around a fragment.
pub(crate) fn document(fragment: &str) -> String {
    let preamble = "\\documentclass{article}\n\\usepackage{amsmath, amssymb}\n";
    format!("{preamble}\\begin{{document}}\n\\raggedright\n{fragment}\\end{{document}}\n")
}

/// Breaks long lines at a space, because TeX limits their length.
fn wrap(text: &str) -> String {
    const WIDTH: usize = 80;
    let mut column = 0;
    let mut chars = text.chars().peekable();
    let next = || {
        let c = chars.next()?;
        // An empty line would end the paragraph.
        let breaks =
            c == ' ' && column >= WIDTH && chars.peek().is_some_and(|c| !c.is_whitespace());
        column = if breaks || c == '\n' { 0 } else { column + 1 };
        Some(if breaks { '\n' } else { c })
    };
    std::iter::from_fn(next).collect()
}
