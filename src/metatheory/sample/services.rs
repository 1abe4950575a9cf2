//! Samples that keep to one built-in service, so that each step of a thread acts on its state.

use super::Grammar;
use super::grammar::{distinct, named_foci, read, read_action};
use crate::language::syntax::print::brief;
use crate::language::term::{Has, Op, Store, Term, TermView};
use crate::language::value::Value;

/// A law that goes deeper than this is tried as if it went this deep.
const MAX_DEPTH: usize = 100;
/// The most foci, and the most values for a stack, that are taken from a law.
const MAX_CONSTANTS: usize = 4;

/// One kind of service at one focus.
pub(crate) struct ServiceSample {
    /// Its actions are the service's methods, and its families are the service's states.
    pub grammar: Grammar,
    /// Actions whose replies tell all those states apart, and which then change the state and
    /// read it again.
    pub tour: Vec<Term>,
}

/// The states and the tour of a [`ServiceSample`] as text, without a focus.
struct ServiceText {
    states: Vec<String>,
    tour: Vec<String>,
}

impl ServiceSample {
    /// A sample for each built-in service that has methods, at `f` and at each focus that `terms`
    /// name. Counters and stacks hold more than the actions of any of the terms can use up.
    pub fn all(store: &mut Store, grammar: &Grammar, terms: &[Term]) -> Vec<Self> {
        let height = depth(store, terms).min(MAX_DEPTH) + 2;
        let parts = store.subterms(terms, |_| true);
        let is_method = |part: &Term| {
            store.op(*part) == Op::Call
                && !store.has(*part, Has::VARIABLE)
                && !store.signature.strategies.contains_key(store.text(*part))
        };
        let calls: Vec<_> = parts.into_iter().filter(is_method).collect();
        let mut values = distinct(calls.iter().flat_map(|&call| store.values(call)));
        values.truncate(MAX_CONSTANTS);
        let values = values.iter().map(Value::to_string);
        let values = distinct(["1".to_owned(), "2".to_owned()].into_iter().chain(values));

        let named = named_foci(store, terms).into_iter().take(MAX_CONSTANTS);
        let named = named.map(|focus| brief(store, focus));
        let foci = distinct(["f".to_owned()].into_iter().chain(named));

        let mut grammar = grammar.clone();
        let naturals = (0..=height).map(|natural| store.natural(natural));
        grammar.depths = distinct(grammar.depths.into_iter().chain(naturals));
        let mut samples = Vec::new();
        for outline in [register(), counter(height), stack(height, &values), random()] {
            for focus in &foci {
                samples.push(Self::new(store, &grammar, &outline, focus, &calls));
            }
        }
        samples
    }

    fn new(
        store: &mut Store,
        grammar: &Grammar,
        outline: &ServiceText,
        focus: &str,
        calls: &[Term],
    ) -> Self {
        let mut action =
            |focus: &str, method: &String| read_action(store, &format!("{focus}.{method}"));
        let tour: Vec<_> = outline.tour.iter().filter_map(|method| action(focus, method)).collect();
        let mut actions = distinct(tour.iter().copied());
        // A law may need a second focus.
        actions.extend(action(if focus == "h" { "g" } else { "h" }, &outline.tour[0]));

        let states = outline.states.iter();
        let named: Vec<_> =
            states.filter_map(|state| read(store, &format!("{focus}.{state}"))).collect();
        if let Some(&first) = named.first()
            && let TermView::Named { focus, service } = store.view(first)
        {
            for &call in calls {
                if store.serve(call, service).is_some() {
                    actions.push(store.make(Op::Action, &[focus, call]));
                }
            }
        }
        let grammar = Grammar { actions: distinct(actions), named, ..grammar.clone() };
        Self { grammar, tour }
    }
}

/// The most actions in one of the terms, or the greatest natural number in them if that is more.
fn depth(store: &Store, terms: &[Term]) -> usize {
    let mut depth = 0;
    for &term in terms {
        let parts = store.subterms(&[term], |_| true);
        let actions = parts.iter().filter(|&&part| store.op(part) == Op::Post).count();
        let naturals = parts.iter().filter_map(|&part| store.count(part));
        depth = naturals.fold(depth.max(actions), usize::max);
    }
    depth
}

fn words(text: &str) -> Vec<String> {
    text.split_whitespace().map(str::to_owned).collect()
}

fn register() -> ServiceText {
    ServiceText {
        states: words("Bool(true) Bool(false)"),
        tour: words("get set(true) get set(false) get"),
    }
}

fn random() -> ServiceText {
    ServiceText { states: words("Random"), tour: words("get(1/3) get(1/2)") }
}

fn counter(height: usize) -> ServiceText {
    let states = (0..=height).map(|count| format!("Counter({count})")).collect();
    // The law may have added as much as it could take away.
    let tour = format!("iszero {} succ iszero setzero iszero succ", "pred ".repeat(2 * height));
    ServiceText { states, tour: words(&tour) }
}

/// Stacks of each height that hold one value throughout, or only at the bottom.
fn stack(height: usize, values: &[String]) -> ServiceText {
    let mut states = words("Stack");
    for above in 0..height {
        for (index, bottom) in values.iter().enumerate() {
            let other = &values[(index + 1) % values.len()];
            for filling in [bottom, other] {
                states.push(format!("Stack({bottom}{})", format!(",{filling}").repeat(above)));
            }
        }
    }
    let tests: String = values.iter().map(|value| format!("topeq({value}) ")).collect();
    let emptying = format!("{tests} pop ").repeat(2 * height);
    let tour = format!("empty {emptying} push(1) push(2) topeq(2) pop topeq(1) empty");
    ServiceText { states: distinct(states), tour: words(&tour) }
}
