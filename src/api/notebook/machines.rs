//! Services and strategies, here called machines, that are defined again.
//!
//! A term refers to a machine by its name. So that what was entered before keeps its meaning, and
//! its theorems stay true, the old machine gets a prime after its name, in every term that has it.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Notebook;
use super::draft::Draft;
use super::outline::{DefinedName, NameKind, ScriptOutline};
use crate::language::scripted::Definition;
use crate::language::signature::Signature;
use crate::language::syntax::script::Content;
use crate::language::term::Renaming;

impl Notebook<'_> {
    /// The machines that the outlined script defines in another way, or defined once and now lacks.
    pub(super) fn replaced_machines(
        &self,
        outline: &ScriptOutline,
        outdated: &BTreeSet<DefinedName>,
    ) -> BTreeSet<DefinedName> {
        let scripted = &self.session.store.signature.scripted;
        let old = |name: &DefinedName| scripted.get(&heading(name)?);
        let defined = outline.definitions.iter().map(|definition| &definition.name);
        let mut replaced: BTreeSet<_> =
            outdated.iter().chain(defined).filter(|name| old(name).is_some()).cloned().collect();
        for new in &outline.definitions {
            if old(&new.name).is_some_and(|old| old.tokens == new.tokens) {
                replaced.remove(&new.name);
            }
        }
        replaced
    }

    /// The machines of the outlined script whose names are still free.
    pub(super) fn new_machines(&self, outline: &ScriptOutline) -> Vec<DefinedName> {
        let signature = &self.session.store.signature;
        let names = outline.definitions.iter().map(|definition| &definition.name);
        names.filter(|name| is_free(signature, name)).cloned().collect()
    }

    /// Takes back machines that nothing in the notebook uses.
    pub(super) fn withdraw(&mut self, machines: &[DefinedName]) {
        let store = &mut self.session.store;
        for name in machines {
            let signature = Arc::make_mut(&mut store.signature);
            if name.kind == NameKind::Service {
                signature.services.remove(&name.text);
            } else {
                signature.strategies.remove(&name.text);
            }
            signature.scripted.remove(&heading(name).unwrap_or_default());
            store.forget_answers();
        }
    }

    /// Frees the names of these machines, in the signature and in the defined terms.
    pub(super) fn set_aside(
        &mut self,
        machines: &BTreeSet<DefinedName>,
        outline: &ScriptOutline,
    ) -> Renaming {
        let (store, mut renaming) = (&mut self.session.store, Renaming::default());
        for old in machines {
            let mut new = old.clone();
            while !is_free(&store.signature, &new)
                || outline.definitions.iter().any(|definition| definition.name == new)
                || machines.contains(&new)
            {
                new.text.push('\'');
            }
            rename(Arc::make_mut(&mut store.signature), old, &new);
            let names = match old.kind {
                NameKind::Service => &mut renaming.services,
                _ => &mut renaming.strategies,
            };
            names.insert(store.name(&old.text), store.name(&new.text));
        }
        store.forget_answers();
        let terms = &mut self.session.scope.terms;
        for (&name, &term) in terms.clone().iter() {
            terms.insert(name, renaming.apply(store, term));
        }
        renaming
    }

    /// Does the same in the derivation in progress, and in the claims that have been run.
    pub(super) fn rename_in_claims(&mut self, mut renaming: Renaming) {
        let store = &mut self.session.store;
        for term in self.draft.iter_mut().flat_map(Draft::terms_mut) {
            *term = renaming.apply(store, *term);
        }
        let mut has_changed = false;
        for (index, &held) in self.held.iter().enumerate() {
            let claim = &mut self.script.statements[index].content;
            let is_lemma = held && !matches!(claim, Content::Check { .. });
            for term in claim.terms_mut() {
                let renamed = renaming.apply(store, *term);
                has_changed |= is_lemma && renamed != *term;
                *term = renamed;
            }
            // Checking a lemma drops its old theorem and all later ones. If a limit ends the check,
            // the lemma cannot be cited, but it is still true and is still saved.
            if is_lemma && has_changed {
                let _ = self.lemmas.check(store, &self.script, index);
            }
        }
    }
}

/// The key of a machine in [`Signature::scripted`].
fn heading(name: &DefinedName) -> Option<String> {
    match name.kind {
        NameKind::Service => Some(format!("service {}", name.text)),
        NameKind::Strategy => Some(format!("strategy {}", name.text)),
        NameKind::Term | NameKind::Lemma => None,
    }
}

/// Whether this is a name that a new machine could have.
fn is_free(signature: &Signature, name: &DefinedName) -> bool {
    match name.kind {
        NameKind::Service => !signature.services.contains_key(&name.text),
        NameKind::Strategy => !signature.strategies.contains_key(&name.text),
        NameKind::Term | NameKind::Lemma => false,
    }
}

fn rename(signature: &mut Signature, old: &DefinedName, new: &DefinedName) {
    let Signature { services, strategies, scripted, .. } = signature;
    if old.kind == NameKind::Service {
        let service = services.remove(&old.text);
        services.extend(service.map(|service| (new.text.clone(), service)));
    } else {
        let strategy = strategies.remove(&old.text);
        strategies.extend(strategy.map(|strategy| (new.text.clone(), strategy)));
    }
    if let (Some(old_heading), Some(new_heading)) = (heading(old), heading(new))
        && let Some(Definition { text, mut tokens }) = scripted.remove(&old_heading)
    {
        tokens[1].clone_from(&new.text);
        let text = format!("{new_heading} {}", body(&text));
        scripted.insert(new_heading, Definition { text, tokens });
    }
}

/// A definition from its first brace on. One in a comment does not count.
fn body(text: &str) -> &str {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        if let Some(brace) = line.split("//").next().and_then(|code| code.find('{')) {
            return &text[start + brace..];
        }
        start += line.len();
    }
    text
}
