//! From finite threads to infinite ones: a model of the laws in which RDP, RSP and FAIR hold too.
//!
//! Termination and joinable overlaps give a model of finite terms, but a derivation may pass through
//! `rec`. So that model is completed with limits, and the operators are given a meaning on those.
//!
//! - The laws of a *continuous* operator hold of a limit because they hold of its approximations.
//! - Each other operator must be *defined* by its laws, as a function on the completed model.
//!
//! There are two ways to complete it, and either will do. `docs/analysis.md` gives the argument.

use super::doubt::Doubt;
use super::join::Joiner;
use super::order::{Termination, groups};
use super::overlap::Overlaps;
use super::pace::{OperatorGroup, Pace, Paces, inspects_a_thread};
use super::rule::{Added, OpenRule, Symbol};
use super::system::RuleSystem;
use crate::base::limits::Limit;
use crate::language::term::Store;
use crate::logic::theory::Law;

/// What becomes of the argument for finite terms when derivations may use RDP, RSP and FAIR.
pub(crate) enum Recursion {
    /// It still holds, for this reason.
    Covered(String),
    Doubted(Doubt),
}

/// How far different basic normal forms are known not to be derivably equal.
pub(crate) enum Separation {
    Everywhere,
    /// By derivations that stay among finite terms.
    OnlyFinite(Doubt),
    Unknown(Doubt),
}

/// What an infinite thread is the limit of.
#[derive(Clone, Copy)]
enum Completion {
    /// Of any threads that agree with it ever further. Productive operators are continuous.
    ByDepth,
    /// Of threads that have `D` in the place of ever later parts. Strict operators are continuous,
    /// and FAIR is what continuity makes of `hide`.
    FromInaction,
}

impl Completion {
    fn is_continuous(self, paces: &Paces, symbol: Symbol) -> bool {
        match self {
            Self::ByDepth => paces.of(symbol) <= Pace::Productive,
            Self::FromInaction => paces.is_strict(symbol),
        }
    }

    fn describe(self) -> &'static str {
        match self {
            Self::ByDepth => "is productive",
            Self::FromInaction => "keeps `D` inactive",
        }
    }
}

impl RuleSystem<'_> {
    /// Runs the arguments in turn, until one leaves a doubt.
    pub fn separation(&self, store: &mut Store) -> Result<Separation, Limit> {
        let doubts = match self.termination(store)? {
            Termination::Ordered(_) => Vec::new(),
            Termination::Loops(doubt) => vec![doubt],
            Termination::Unordered(doubts) => doubts,
        };
        if let Some(doubt) = doubts.into_iter().next() {
            return Ok(Separation::Unknown(doubt));
        }
        let mut overlaps = self.overlaps(store, 1)?;
        if let Some(doubt) = overlaps.doubts.pop() {
            return Ok(Separation::Unknown(doubt));
        }
        Ok(match self.recursion(store, &overlaps)? {
            Recursion::Covered(_) => Separation::Everywhere,
            Recursion::Doubted(doubt) => Separation::OnlyFinite(doubt),
        })
    }

    /// Extends the argument of `overlaps`, which must have no doubts, for rules that terminate.
    pub fn recursion(&self, store: &mut Store, overlaps: &Overlaps) -> Result<Recursion, Limit> {
        if self.theory.rdp().is_none() {
            return Ok(Recursion::Covered("without RDP, no term is an infinite thread".into()));
        }
        let kept: Vec<&Added> = overlaps.essential.iter().map(|&at| &self.added[at]).collect();
        let rules: Vec<&OpenRule> = kept.iter().map(|added| &added.rule).collect();
        let mentioned = |rule: &OpenRule| store.subterms(&[rule.left, rule.right], |_| true);
        let group = |symbols: Vec<Symbol>| {
            let mut rules = kept.clone();
            rules.retain(|added| symbols.contains(&added.rule.root(store)));
            OperatorGroup { symbols, rules }
        };
        let groups: Vec<OperatorGroup> =
            groups(store, &rules, mentioned).into_iter().map(group).collect();
        let mut paces = Paces::default();
        let joiner = Joiner { rules: &rules, tau: self.tau };
        for group in &groups {
            paces.add(store, group, &joiner)?;
        }

        let by_depth = self.complete(store, &groups, &paces, Completion::ByDepth)?;
        if let Recursion::Doubted(_) = by_depth {
            let other = self.complete(store, &groups, &paces, Completion::FromInaction)?;
            if let Recursion::Covered(_) = other {
                return Ok(other);
            }
            if self.is_within_larger_tables(store)? {
                let reason = "the same holds with the shipped laws that these tables lack";
                return Ok(Recursion::Covered(reason.into()));
            }
        }
        Ok(by_depth)
    }

    /// What more laws keep apart, fewer do too. So this tries the whole argument again with the
    /// missing laws of the paper's operators, which may make those continuous.
    fn is_within_larger_tables(&self, store: &mut Store) -> Result<bool, Limit> {
        let theory = self.theory;
        let is_missing = |law: &&Law| {
            let left = law.compiled().map(|compiled| compiled.equation.left);
            left.is_some_and(|left| store.op(left).is_operator()) && !theory.has_shipped(&law.name)
        };
        let missing: Vec<&Law> = theory.shipped.iter().filter(is_missing).collect();
        if missing.is_empty() {
            return Ok(false);
        }
        let own = self.laws.iter().map(|&law| &theory.laws[law]);
        let others =
            theory.laws.iter().enumerate().filter(|&(law, _)| {
                theory.shipped_name(law).is_some() && !self.laws.contains(&law)
            });
        let laws = own.chain(others.map(|(_, law)| law)).chain(missing);
        let larger = theory.with_laws(theory.store.clone(), laws.cloned().collect());
        Ok(matches!(RuleSystem::whole(&larger, store).separation(store)?, Separation::Everywhere))
    }

    fn complete(
        &self,
        store: &mut Store,
        groups: &[OperatorGroup],
        paces: &Paces,
        completion: Completion,
    ) -> Result<Recursion, Limit> {
        let (mut earlier, mut defined) = (Vec::new(), Vec::new());
        for group in groups {
            if !group.symbols.iter().all(|&symbol| completion.is_continuous(paces, symbol)) {
                if let Some(fault) = self.why_undefined(store, group, &earlier, paces)? {
                    let mut slow = group.lower(store);
                    slow.retain(|&symbol| paces.of(symbol) == Pace::Unbounded);
                    let slow = slow.first().unwrap_or(&group.symbols[0]).name(store);
                    let reason = format!(
                        "the laws were shown to agree only on finite threads: {fault}, and `{slow}` \
                         was not found to be productive"
                    );
                    return Ok(Recursion::Doubted(Doubt::new(reason, None)));
                }
                defined.extend(group.symbols.iter().map(|symbol| symbol.name(store).to_owned()));
            }
            earlier.extend(group.rules());
        }
        let continuous = completion.describe();
        Ok(Recursion::Covered(if defined.is_empty() {
            format!("each operator {continuous}")
        } else {
            format!("the laws define {}, and each other operator {continuous}", defined.join(", "))
        }))
    }

    /// Why the rules of a group may have no solution among functions on infinite threads.
    ///
    /// They have one if they are cases that give each term at most one next step, and the recursion
    /// in them is harmless. Where no case applies, or calls hand on for ever, the value is `D`, as
    /// FAIR has it, or `{}`.
    fn why_undefined(
        &self,
        store: &mut Store,
        group: &OperatorGroup,
        earlier: &[&OpenRule],
        paces: &Paces,
    ) -> Result<Option<String>, Limit> {
        for rule in group.rules() {
            if rule.nests_operators(store) {
                return Ok(Some(format!("{} is not a defining case", rule.name)));
            }
        }

        // Recursion that takes no thread apart ends, whatever the threads are.
        let is_endless = group.rules().any(|rule| inspects_a_thread(store, rule));
        let is_productive = paces.of(group.symbols[0]) <= Pace::Productive;
        if is_endless
            && !is_productive
            && let Some(rule) = group.rules().find(|rule| !paces.only_hands_on(store, group, rule))
        {
            return Ok(Some(format!("{} does more than hand on to a recursive call", rule.name)));
        }

        // A join that used the group's other rules would be an induction, which needs an end.
        let mut settled = earlier.to_vec();
        settled.extend(group.rules().filter(|rule| self.is_distribution(store, rule)));
        let joiner = Joiner { rules: &settled, tau: self.tau };
        let clash = self.join_overlaps(store, &group.rules, &joiner, 1)?.clashes.pop();
        Ok(clash.map(|clash| format!("{} and {} overlap", clash.outer, clash.inner)))
    }
}
