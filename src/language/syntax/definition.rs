//! The `service` and `strategy` statements of scripts.

use std::collections::HashMap;
use std::sync::Arc;

use super::lexer::TokenKind;
use super::{Parser, tokens_of};
use crate::base::error::{Result, abridge, suggest};
use crate::base::number::Number;
use crate::language::scripted::{Definition, Machine};
use crate::language::services::Reply;
use crate::language::services::scripted::{MethodCall, Methods};
use crate::language::strategies::scripted::{
    Control, ControlMove, ScriptedStrategy, Trigger, TurnGuard, TurnRule, TurnShare, Who,
};
use crate::language::term::{Sort, Term, TermView};
use crate::language::value::Value;

/// The tokens that name the states which a definition moves to.
type Targets = Vec<usize>;

impl Parser<'_> {
    /// Reads `service NAME { state NAME { METHOD: REPLY -> STATE, ... } ... }`.
    pub(super) fn service_definition(&mut self) -> Result<()> {
        let start = self.at;
        let machine = self.machine(Self::methods)?;
        let taken = self.store.signature.services.contains_key(&machine.name);
        if self.is_new(start, taken)? {
            let services = &mut Arc::make_mut(&mut self.store.signature).services;
            services.insert(machine.name.clone(), Arc::new(machine));
        }
        Ok(())
    }

    /// Reads `strategy NAME { state NAME { turn { ... } on EVENT -> STATE ... } ... }`.
    pub(super) fn strategy_definition(&mut self) -> Result<()> {
        let start = self.at;
        let machine = self.machine(Self::control)?;
        let taken = self.store.signature.strategies.contains_key(&machine.name);
        if self.is_new(start, taken)? {
            let strategies = &mut Arc::make_mut(&mut self.store.signature).strategies;
            strategies.insert(machine.name.clone(), Arc::new(ScriptedStrategy::new(machine)));
        }
        Ok(())
    }

    /// Records the definition that was just read. Repeating one is harmless, but a name that two
    /// files define differently would make their terms look alike, so that is an error.
    fn is_new(&mut self, start: usize, taken: bool) -> Result<bool> {
        let heading = format!("{} {}", self.spelling(start), self.text_at(start + 1));
        let span = self.span_from(start);
        let text = self.source.text()[span.clone()].to_owned();
        let tokens = tokens_of(self.source, span)?;
        if !taken {
            let scripted = &mut Arc::make_mut(&mut self.store.signature).scripted;
            scripted.insert(heading, Definition { text, tokens });
        } else if self.store.signature.scripted.get(&heading).is_none_or(|old| old.tokens != tokens)
        {
            return Err(self.error_at(start + 1, format!("there is already a different {heading}")));
        }
        Ok(!taken)
    }

    fn state_name(&mut self) -> Result<Value> {
        if self.peek(0) == TokenKind::Number {
            return Ok(self.numeral()?.into());
        }
        self.expect(TokenKind::Name, "the name of a state")?;
        Ok(Value::from(&*self.text_at(self.at - 1)))
    }

    fn target(&mut self, targets: &mut Targets) -> Result<Value> {
        targets.push(self.at);
        self.state_name()
    }

    fn machine<State>(
        &mut self,
        state: fn(&mut Self, &Value, &mut Targets) -> Result<State>,
    ) -> Result<Machine<State>> {
        self.at += 1;
        self.expect(TokenKind::Name, "a name")?;
        let name = self.text_at(self.at - 1).into_owned();
        self.expect(TokenKind::OpenCurly, "`{`")?;
        let (mut states, mut initial, mut targets) = (HashMap::new(), None, Vec::new());
        let initial = loop {
            self.expect_word("state")?;
            let at = self.at;
            let own = self.state_name()?;
            self.expect(TokenKind::OpenCurly, "`{`")?;
            // The script's `let`s are out of sight, so that the text can be repeated in a proof.
            let hidden = std::mem::take(&mut self.scope.terms);
            let body = state(self, &own, &mut targets);
            self.scope.terms = hidden;
            let body = body.map_err(|error| error.within(&format!("in state `{own}`")))?;
            if states.insert(own.clone(), body).is_some() {
                return Err(self.error_at(at, format!("the state `{own}` is defined twice")));
            }
            let first = initial.get_or_insert(own);
            if self.eat(TokenKind::CloseCurly) {
                break first.clone();
            }
        };
        let end = self.at;
        for at in targets {
            self.at = at;
            let target = self.state_name()?;
            if !states.contains_key(&target) {
                let help = suggest(&target.to_string(), states.keys().filter_map(Value::as_name));
                return Err(self
                    .error_at(at, format!("`{name}` has no state `{target}`"))
                    .with_help(help));
            }
        }
        self.at = end;
        Ok(Machine { name, initial, states })
    }

    fn methods(&mut self, own: &Value, targets: &mut Targets) -> Result<Methods> {
        let mut methods = Methods::new();
        self.items(TokenKind::CloseCurly, |parser| {
            let start = parser.at;
            let method = parser.method("a method")?;
            let key = MethodCall {
                name: parser.store.text(method).to_owned(),
                arguments: parser.store.values(method),
            };
            parser.expect(TokenKind::Colon, "`:`")?;
            let probability = if parser.eat_word("true") {
                Number::ONE
            } else if parser.eat_word("false") {
                Number::ZERO
            } else {
                parser.closed_number(Sort::Probability)?
            };
            let next =
                if parser.eat(TokenKind::Arrow) { parser.target(targets)? } else { own.clone() };
            match methods.insert(key, Reply { probability, next: vec![next] }) {
                Some(_) => Err(parser.error(start, "this method already has a reply")),
                None => Ok(()),
            }
        })?;
        Ok(methods)
    }

    fn control(&mut self, _: &Value, targets: &mut Targets) -> Result<Control> {
        let mut control = Control::default();
        let complete = |control: &Control| {
            control.turns.last().is_some_and(|rule| rule.guard == TurnGuard::default())
        };
        while !self.eat(TokenKind::CloseCurly) {
            let start = self.at;
            if self.eat_word("on") {
                let trigger = self.trigger()?;
                let by = if self.eat_word("by") { Some(self.position()?) } else { None };
                self.expect(TokenKind::Arrow, "`->`")?;
                control.moves.push(ControlMove { trigger, by, to: self.target(targets)? });
            } else if !self.eat_word("turn") {
                return Err(self.expected("`turn`, `on` or `}`"));
            } else if complete(&control) {
                return Err(self.error(
                    start,
                    "this `turn` follows one without a condition, so it never applies",
                ));
            } else {
                let guard = self.guard()?;
                let shares = self.items(TokenKind::CloseCurly, |parser| parser.share(&guard))?;
                let sum: Number = shares.iter().map(|share| &share.weight).sum();
                if !sum.is_one() {
                    let message =
                        format!("the turn probabilities sum to {}, not to 1", abridge(sum));
                    return Err(self.error(start, message));
                }
                control.turns.push(TurnRule { guard, shares });
            }
            self.eat(TokenKind::Comma);
        }
        if !complete(&control) {
            let message =
                "a last `turn` without a condition is needed, so that someone always gets the turn";
            return Err(self.error_at(self.at - 1, message));
        }
        Ok(control)
    }

    fn guard(&mut self) -> Result<TurnGuard> {
        let mut guard = TurnGuard::default();
        while !self.eat(TokenKind::OpenCurly) {
            if self.eat_word("first") {
                guard.at_start = true;
            } else if guard.threads.is_none() && self.eat_word("of") {
                guard.threads = Some(self.position()?);
            } else if guard.after.is_empty() && self.eat_word("after") {
                guard.after.push(self.position()?);
                while self.eat(TokenKind::Comma) {
                    guard.after.push(self.position()?);
                }
            } else {
                return Err(self.expected("`first`, `of`, `after` or `{`"));
            }
        }
        Ok(guard)
    }

    fn share(&mut self, guard: &TurnGuard) -> Result<TurnShare> {
        let weight = self.closed_number(Sort::Probability)?;
        self.expect(TokenKind::Colon, "`:`")?;
        let start = self.at;
        let who = match self.word() {
            "" => Who::Position(self.position()?),
            _ if self.eat_word("next") => Who::Next,
            _ if self.eat_word("newest") => Who::Newest,
            _ if self.eat_word("any") => Who::Any,
            _ if !self.eat_word("last") => {
                return Err(self.expected("a position, `last`, `next`, `newest` or `any`"));
            }
            _ if self.peek(0) == TokenKind::Open => Who::Last(self.position()?),
            _ => Who::Last(1),
        };
        match (who, guard.threads) {
            (Who::Position(position), Some(threads)) if position > threads => Err(self
                .error(start, format!("there is no position {position} among {threads} threads"))),
            _ => Ok(TurnShare { weight, who }),
        }
    }

    fn trigger(&mut self) -> Result<Trigger> {
        let special = match self.word() {
            _ if matches!(self.peek(1), TokenKind::Dot | TokenKind::Open) => None,
            "nt" => Some(Trigger::Fork),
            "S" => Some(Trigger::Termination),
            "D" => Some(Trigger::Inaction),
            "any" => Some(Trigger::Any),
            _ => None,
        };
        if let Some(trigger) = special {
            self.at += 1;
            return Ok(trigger);
        }
        let action = self.action()?;
        let TermView::Action { focus, method } = self.store.view(action) else {
            return Ok(Trigger::Tau);
        };
        let focus = (focus != Term::NO_FOCUS).then(|| self.store.text(focus).to_owned());
        Ok(Trigger::Action {
            focus,
            method: self.store.text(method).into(),
            arguments: self.store.values(method),
        })
    }
}
