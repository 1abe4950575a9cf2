//! Any text as LaTeX that every engine sets with its basic fonts, so that no two texts look alike.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::compose;

/// The command for a character that those fonts lack.
pub(super) const MISSING: &str = r"\prtachar";

/// It gets the code point and the character. A Unicode engine sets the character if the font has
/// it, and otherwise the code point shows in a frame.
pub(super) const MISSING_DEFINITION: &str = r"\providecommand{\prtachar}[2]{\ifnum0\ifdefined\Umathchar\iffontchar\font`#2 1\fi\fi>0
  #2\else{\fboxsep=1pt\kern.5pt\fbox{\upshape\ttfamily\scriptsize#1}\kern.5pt}\fi}%
";

/// Text that LaTeX sets as it stands, in text mode.
pub(crate) fn escape(text: &str) -> String {
    text.chars().map(character).collect()
}

fn character(c: char) -> String {
    if matches!(c, '#' | '$' | '%' | '&' | '_' | '{' | '}') {
        format!(r"\{c}")
    } else if let Some(math) = symbol(c).or_else(|| accented_greek(c)) {
        format!(r"\ensuremath{{{math}}}")
    } else if c.is_control() || c.is_whitespace() {
        " ".into()
    } else if c.is_ascii() {
        c.into()
    } else if let Some(command) = text_command(c) {
        command.into()
    } else if let Some(text) = accented_latin(c).or_else(|| small_digit(c)) {
        text
    } else {
        format!("{MISSING}{{{:04X}}}{{{c}}}", u32::from(c))
    }
}

/// A character that is set in math mode.
fn symbol(c: char) -> Option<String> {
    let math = match c {
        '\\' => r"\backslash",
        '^' => r"\hat{\ }",
        '~' => r"\sim",
        '<' => "<",
        '>' => ">",
        '|' => "|",
        '\'' => "{}'",
        '·' => r"\cdot",
        '×' => r"\times",
        '±' => r"\pm",
        '¬' => r"\neg",
        '→' => r"\rightarrow",
        _ => return greek(c),
    };
    Some(math.into())
}

/// The letters from α to ω and from Α to Ω, in the order of their code points. One that has no
/// command has the shape of a Latin letter. The capitals have no final sigma.
const SMALL_GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu \
                           xi o pi rho varsigma sigma tau upsilon phi chi psi omega";
const CAPITAL_GREEK: &str =
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega";

fn greek(c: char) -> Option<String> {
    let name = match c {
        'α'..='ω' => SMALL_GREEK.split(' ').nth(c as usize - 'α' as usize)?,
        'Α'..='Ρ' | 'Σ'..='Ω' => CAPITAL_GREEK.split(' ').nth(c as usize - 'Α' as usize)?,
        _ => return None,
    };
    // Without serifs, it differs from the Latin letter.
    Some(if name.len() == 1 { format!(r"\mathsf{{{name}}}") } else { format!(r"\{name}") })
}

/// The letter and the accent of a character that has one accent.
fn letter_and_accent(c: char) -> Option<(char, char)> {
    let parts: Vec<char> = c.nfd().collect();
    let [letter, accent] = parts[..] else { return None };
    if compose(letter, accent) == Some(c) { Some((letter, accent)) } else { None }
}

fn accented_greek(c: char) -> Option<String> {
    let (letter, accent) = letter_and_accent(c)?;
    let command = match accent {
        '\u{300}' => "grave",
        '\u{301}' => "acute",
        '\u{308}' => "ddot",
        '\u{342}' => "tilde",
        _ => return None,
    };
    Some(format!(r"\{command}{{{}}}", greek(letter)?))
}

fn accented_latin(c: char) -> Option<String> {
    let (letter, accent) =
        letter_and_accent(c).filter(|(letter, _)| letter.is_ascii_alphabetic())?;
    let command = match accent {
        '\u{300}' => r"\`",
        '\u{301}' => r"\'",
        '\u{302}' => r"\^",
        '\u{303}' => r"\~",
        '\u{304}' => r"\=",
        '\u{306}' => r"\u",
        '\u{307}' => r"\.",
        '\u{308}' => "\\\"",
        '\u{30a}' => r"\r",
        '\u{30b}' => r"\H",
        '\u{30c}' => r"\v",
        '\u{323}' => r"\d",
        '\u{326}' => r"\textcommabelow",
        '\u{327}' => r"\c",
        '\u{328}' => r"\UseTextAccent{T1}{\k}",
        '\u{331}' => r"\b",
        _ => return None,
    };
    let is_above = accent < '\u{323}';
    if is_above && matches!(letter, 'i' | 'j') {
        // The accent takes the place of the dot.
        return Some(format!(r"{command}{{\{letter}}}"));
    }
    Some(format!("{command}{{{letter}}}"))
}

fn text_command(c: char) -> Option<&'static str> {
    Some(match c {
        'ß' => r"\ss{}",
        'æ' => r"\ae{}",
        'Æ' => r"\AE{}",
        'œ' => r"\oe{}",
        'Œ' => r"\OE{}",
        'ø' => r"\o{}",
        'Ø' => r"\O{}",
        'ł' => r"\l{}",
        'Ł' => r"\L{}",
        'ı' => r"\i{}",
        'þ' => r"\UseTextSymbol{T1}{\th}",
        'Þ' => r"\UseTextSymbol{T1}{\TH}",
        'ð' => r"\UseTextSymbol{T1}{\dh}",
        'Ð' => r"\UseTextSymbol{T1}{\DH}",
        // Đ is left out, since it has the shape of Ð.
        'đ' => r"\UseTextSymbol{T1}{\dj}",
        'ŋ' => r"\UseTextSymbol{T1}{\ng}",
        'Ŋ' => r"\UseTextSymbol{T1}{\NG}",
        '–' => r"\textendash{}",
        '—' => r"\textemdash{}",
        '‘' => r"\textquoteleft{}",
        '’' => r"\textquoteright{}",
        '“' => r"\textquotedblleft{}",
        '”' => r"\textquotedblright{}",
        '…' => r"\dots{}",
        '§' => r"\S{}",
        _ => return None,
    })
}

fn small_digit(c: char) -> Option<String> {
    let among = |digits: &str| digits.chars().position(|digit| digit == c);
    if let Some(digit) = among("₀₁₂₃₄₅₆₇₈₉") {
        return Some(format!(r"\textsubscript{{{digit}}}"));
    }
    among("⁰¹²³⁴⁵⁶⁷⁸⁹").map(|digit| format!(r"\textsuperscript{{{digit}}}"))
}
