//! Changes to a generated proof that keep it readable, so that the kernel is what must refuse it.

use crate::generate::{Choices, WEIGHTS};

/// Words that may stand for each other. `x` and `y` become variables of the lemma.
const KINDS: [&[&str]; 9] = [
    &["S", "D", "x", "y"],
    &WEIGHTS,
    &["a", "b", "tau"],
    &["r", "f", "g", "random"],
    &["true", "false"],
    &["hide", "sd"],
    &["X", "Y"],
    &["round_robin", "uniform", "cyclic"],
    &["Random", "Empty", "Stack"],
];

fn words(line: &str) -> Vec<&str> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_/".contains(byte);
    let runs = line.as_bytes().chunk_by(|a, b| in_word(a) && in_word(b));
    runs.map(|run| str::from_utf8(run).unwrap()).collect()
}

/// Another word of the same kind, if the word has a kind. Numbered names keep their stem.
fn substitute(word: &str, axioms: &[&str], choices: &mut Choices<'_>) -> Option<String> {
    if let Some(kind) = KINDS.into_iter().chain([axioms]).find(|kind| kind.contains(&word)) {
        return Some(choices.pick(kind).into());
    }
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    let number: usize = word[stem.len()..].parse().ok()?;
    Some(format!("{stem}{}", choices.below(number + 2)))
}

/// Drops a step or a premise, or replaces a word once or all through some lines.
pub fn damage(lines: &mut Vec<String>, axioms: &[&str], choices: &mut Choices<'_>) {
    let at = choices.below(lines.len());
    let line = lines[at].clone();
    let mut parts = words(&line);
    let has_kind = |place: &usize| substitute(parts[*place], axioms, &mut Choices(&[])).is_some();
    let places: Vec<usize> = (0..parts.len()).filter(has_kind).collect();
    let Some(&place) = places.get(choices.below(places.len())) else { return };
    let (old, new) = (parts[place], substitute(parts[place], axioms, choices).unwrap());
    match choices.below(5) {
        0 if line.starts_with("  ") => drop(lines.remove(at)),
        1 | 2 => {
            for line in lines[at..].iter_mut().take(1 + choices.below(256)) {
                *line =
                    words(line).iter().map(|&word| if word == old { &new } else { word }).collect();
            }
        }
        _ => {
            parts[place] = &new;
            lines[at] = parts.concat();
        }
    }
}

/// A lemma's lines, from 0, and its equation.
pub struct Lemma {
    pub lines: std::ops::RangeInclusive<usize>,
    pub equation: String,
}

/// Makes each lemma state what its chain now claims.
pub fn restate(lines: &mut [String]) -> Vec<Lemma> {
    let starts: Vec<usize> = (1..lines.len()).filter(|&at| lines[at] == "proof").collect();
    let restated = |start: usize| {
        let end = start + lines[start..].iter().position(|line| line == "qed")?;
        let term = |line: &str| {
            Some(line.split("  by ").next()?.trim_start_matches([' ', '=']).to_owned())
        };
        let equation = format!("{} = {}", term(&lines[start + 1])?, term(&lines[end - 1])?);
        let (heading, _) = lines[start - 1].split_once(':')?;
        lines[start - 1] = format!("{heading}: forall x, y. {equation}");
        Some(Lemma { lines: start - 1..=end, equation })
    };
    starts.into_iter().filter_map(restated).collect()
}
