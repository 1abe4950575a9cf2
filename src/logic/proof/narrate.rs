//! A proof by induction as a paper has it: its lemmas, and then named cases with their chains.

use std::collections::BTreeSet;

use crate::base::limits::Limit;
use crate::language::syntax::print::{Notation, Printer};
use crate::language::syntax::script::{Citation, Content, ProofBody, Tactic};
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Store, Term};

/// The most lines that are shown.
const MOST_LINES: usize = 200;

/// A part of a sentence.
pub(super) enum Phrase {
    Words(String),
    Math(String),
}

pub(super) enum Telling {
    Sentence(Vec<Phrase>),
    /// The first term, and each later one with its reason.
    Chain(String, Vec<(String, String)>),
}

pub(super) struct NarratedPart {
    pub level: usize,
    pub telling: Telling,
}

pub(super) struct Narration {
    pub parts: Vec<NarratedPart>,
    /// Whether nothing was left out.
    pub is_whole: bool,
}

/// How much of a proof is told.
#[derive(Clone, Copy)]
struct Verbosity {
    chains: bool,
    /// How deep cases may nest within a lemma.
    cases: usize,
    local_lemmas: bool,
}

struct Narrator<'a, N> {
    store: &'a Store,
    printer: Printer<'a, N>,
    verbosity: Verbosity,
    parts: Vec<NarratedPart>,
    lines: usize,
}

/// Tells lemmas of which the last is the claim, in as much detail as fits, if any does.
pub(super) fn narrate<N: Notation + Copy>(
    notation: N,
    store: &Store,
    lemmas: &[Content],
) -> Result<Option<Narration>, Limit> {
    let terms: Vec<Term> = lemmas.iter().flat_map(Content::terms).collect();
    let outline = |cases, local_lemmas| Verbosity { chains: false, cases, local_lemmas };
    let whole = Verbosity { chains: true, ..outline(usize::MAX, true) };
    let outlines =
        [outline(usize::MAX, true), outline(2, true), outline(1, true), outline(0, true)];
    for verbosity in
        [whole].into_iter().chain(outlines).chain([outline(1, false), outline(0, false)])
    {
        let printer = Printer::with(notation, store, &terms, usize::MAX);
        let mut narrator = Narrator { store, printer, verbosity, parts: Vec::new(), lines: 0 };
        for (index, lemma) in lemmas.iter().enumerate() {
            narrator.lemma(lemma, index + 1 == lemmas.len(), 0)?;
        }
        if narrator.lines <= MOST_LINES {
            return Ok(Some(Narration { parts: narrator.parts, is_whole: verbosity.chains }));
        }
    }
    Ok(None)
}

fn words(text: impl Into<String>) -> Phrase {
    Phrase::Words(text.into())
}

impl<N: Notation> Narrator<'_, N> {
    fn say(&mut self, level: usize, phrases: Vec<Phrase>) {
        self.lines += 1;
        self.parts.push(NarratedPart { level, telling: Telling::Sentence(phrases) });
    }

    fn written(&mut self, terms: &[Term], between: &str) -> Result<String, Limit> {
        let mut out = String::new();
        for (index, &term) in terms.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { between });
            self.printer.write(term, &mut out)?;
        }
        // Only a run of no threads is written as nothing.
        Ok(if out.is_empty() || terms.last() == Some(&Term::EMPTY_LIST) { out + "()" } else { out })
    }

    fn math(&mut self, terms: &[Term], between: &str) -> Result<Phrase, Limit> {
        self.written(terms, between).map(Phrase::Math)
    }

    fn conditions(&mut self, conditions: &[Condition]) -> Result<Phrase, Limit> {
        let mut out = String::new();
        self.printer.conditions(conditions, &mut out)?;
        Ok(Phrase::Math(out))
    }

    fn names<'c>(&self, rules: impl IntoIterator<Item = &'c Citation>) -> String {
        rules.into_iter().map(|it| self.store.text(it.name)).collect::<Vec<_>>().join(", ")
    }

    fn statement(&mut self, head: String, law: &Equation, level: usize) -> Result<(), Limit> {
        let mut phrases = vec![words(head), self.math(&law.sides(), " = ")?];
        if let stated @ [_, ..] = &law.stated_conditions(self.store)[..] {
            phrases.extend([words(" when "), self.conditions(stated)?]);
        }
        self.say(level, phrases);
        Ok(())
    }

    fn lemma(&mut self, lemma: &Content, is_claim: bool, level: usize) -> Result<(), Limit> {
        let name = lemma.name().map_or("", |name| self.store.text(name));
        match lemma {
            _ if self.lines > MOST_LINES => {}
            Content::Lemma { law, proof, .. } => {
                let head = if is_claim { "Claim: ".into() } else { format!("Lemma {name}: ") };
                self.statement(head, law, level)?;
                self.body(proof, level + 1, 0)?;
            }
            Content::Solution { rule, .. } => {
                let premises = rule.arguments.iter().flat_map(|it| &it.premises);
                let (premises, rule) =
                    (self.names(premises.map(|it| &it.lemma)), self.names([rule]));
                self.say(
                    level,
                    vec![words(format!("Lemma {name}: what {rule} concludes from {premises}."))],
                );
            }
            Content::Check { .. } => {}
        }
        Ok(())
    }

    /// `depth` counts the cases on the way from the lemma.
    fn body(&mut self, body: &ProofBody, level: usize, depth: usize) -> Result<(), Limit> {
        let Verbosity { chains, cases: most, local_lemmas } = self.verbosity;
        for local in body.lemmas.iter().filter(|_| local_lemmas) {
            self.lemma(&local.content, false, level)?;
        }
        match &body.tactic {
            _ if self.lines > MOST_LINES => {}
            Tactic::Chain { first, steps, .. } if chains => {
                let (first, mut later) = (self.written(&[*first], "")?, Vec::new());
                for step in steps {
                    later.push((self.written(&[step.to], "")?, self.names(&step.by)));
                }
                self.lines += 1 + later.len();
                self.parts.push(NarratedPart { level, telling: Telling::Chain(first, later) });
            }
            Tactic::Chain { steps, .. } if depth == 0 && !steps.is_empty() => {
                let mut seen = BTreeSet::new();
                let rules =
                    steps.iter().flat_map(|step| &step.by).filter(|it| seen.insert(it.name));
                self.say(level, vec![words(format!("By {}.", self.names(rules)))]);
            }
            Tactic::Premises { premises, .. } if premises.is_empty() => {
                self.say(level, vec![words("No values meet the conditions.")]);
            }
            Tactic::Rules(rules) | Tactic::Premises { premises: rules, .. } if chains => {
                self.say(level, vec![words(format!("By {}.", self.names(rules)))]);
            }
            Tactic::Turns(rules) => {
                let rules = self.names(rules);
                self.say(level, vec![words(format!("Whichever thread has the turn, by {rules}."))]);
            }
            Tactic::Induction { variables, ceiling, hypothesis, body } => {
                let mut phrases = vec![words("By induction on "), self.math(variables, ", ")?];
                if let Some(ceiling) = *ceiling {
                    phrases.extend([words(", of size at most "), self.math(&[ceiling], "")?]);
                }
                let size = if variables.len() == 1 { "size" } else { "total size" };
                let name = self.store.text(*hypothesis);
                phrases.push(words(format!(". {name} is this law at any smaller {size}.")));
                self.say(level, phrases);
                self.body(body, level, depth)?;
            }
            Tactic::Forms { variable, cases, .. } if depth < most => {
                for case in cases {
                    let form = self.math(&[*variable, case.form], " = ")?;
                    self.case(form, &case.body, level, depth)?;
                }
            }
            Tactic::Conditions { cases, .. } if depth < most => {
                for case in cases {
                    let conditions = self.conditions(&case.conditions)?;
                    self.case(conditions, &case.body, level, depth)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn case(
        &mut self,
        head: Phrase,
        body: &ProofBody,
        level: usize,
        depth: usize,
    ) -> Result<(), Limit> {
        let end = if self.verbosity.chains { ":" } else { "" };
        self.say(level, vec![words("Case "), head, words(end)]);
        self.body(body, level + 1, depth + 1)
    }
}
