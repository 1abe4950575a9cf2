//! prPGLB instruction sequences. A program is an abbreviation of the thread extracted from it.

use super::lexer::TokenKind;
use super::{Condition, Parser};
use crate::base::error::Result;
use crate::base::number::Number;
use crate::language::term::{Has, Op, Sort, Store, Term, TermView};

#[derive(Clone, Copy)]
enum Instruction {
    /// An action, and how far ahead execution goes on after true and after false.
    Do {
        action: Term,
        on_true: usize,
        on_false: usize,
    },
    /// The index to go on at, if there is one.
    Jump(Option<usize>),
    Halt,
}

impl Parser<'_> {
    /// Reads instructions up to the token `close`.
    pub(super) fn program(&mut self, close: TokenKind) -> Result<Term> {
        let start = self.at;
        let mut instructions = Vec::new();
        while instructions.is_empty() || self.peek(0) != close {
            self.tick()?;
            instructions.push(self.instruction(instructions.len())?);
            if self.peek(0) != close {
                self.expect(TokenKind::Semicolon, "`;` between instructions")?;
            }
        }
        self.at += 1;
        let thread = extract(self.store, &instructions);
        let thread = thread.filter(|&it| !(self.in_table() && self.store.has(it, Has::VARIABLE)));
        thread.ok_or_else(|| self.error(start, "a program must not hold a variable"))
    }

    fn instruction(&mut self, index: usize) -> Result<Instruction> {
        if self.eat(TokenKind::Bang) {
            return Ok(Instruction::Halt);
        }
        let backward = self.eat(TokenKind::Backslash);
        if backward || self.peek(0) == TokenKind::Hash {
            self.expect(TokenKind::Hash, "`#`")?;
            let start = self.at;
            let length = self.numeral()?;
            if !length.is_natural() {
                return Err(self.error(start, "the length of a jump is a natural number"));
            }
            let jump = if backward { usize::checked_sub } else { usize::checked_add };
            return Ok(Instruction::Jump(length.to_usize().and_then(|length| jump(index, length))));
        }
        let (on_true, on_false) = if self.eat(TokenKind::Plus) {
            (1, 2)
        } else if self.eat(TokenKind::Minus) {
            (2, 1)
        } else {
            (1, 1)
        };
        if self.eat(TokenKind::Percent) {
            self.expect(TokenKind::Open, "`(`")?;
            let p = match self.peek(0) {
                TokenKind::Close => self.store.number(Number::ratio(1, 2)),
                _ => self.number(Sort::Probability)?,
            };
            self.variables.implied.extend(Condition::of_sort(self.store, p, Sort::Probability));
            self.expect(TokenKind::Close, "`)`")?;
            let (random, get) = (self.store.name("random"), self.store.name("get"));
            let arguments = self.store.make(Op::List, &[p]);
            let method = self.store.make(Op::Call, &[get, arguments]);
            let action = self.store.make(Op::Action, &[random, method]);
            Ok(Instruction::Do { action, on_true, on_false })
        } else if self.is_name(0) {
            Ok(Instruction::Do { action: self.action()?, on_true, on_false })
        } else {
            Err(self.expected("an instruction"))
        }
    }
}

/// `hide(rec X1 { ... } / random.Random)`, with a variable `Xi` for each action at position i.
fn extract(store: &mut Store, instructions: &[Instruction]) -> Option<Term> {
    let threads = resolve(store, instructions);
    let at = |index: usize| threads.get(index).copied().unwrap_or(Term::DEAD);
    let mut equations = Vec::new();
    for (index, instruction) in instructions.iter().enumerate() {
        if let Instruction::Do { action, on_true, on_false } = *instruction
            && let TermView::Bound { name } = store.view(threads[index])
        {
            equations.push([
                name,
                store.make(Op::Post, &[at(index + on_true), action, at(index + on_false)]),
            ]);
        }
    }
    let specification = store.specification(equations)?;
    let first =
        store.bind(at(0), |store, name| Some(store.make(Op::Rec, &[name, specification])))?;
    let (focus, random) = (store.name("random"), store.name("Random"));
    let service = store.call(random, Vec::new());
    let family = store.make(Op::Named, &[focus, service]);
    let used = store.make(Op::Use, &[first, family]);
    Some(store.make(Op::Hide, &[used]))
}

/// What execution from each instruction is: `S`, `D` or a variable. Jumps are followed.
fn resolve(store: &mut Store, instructions: &[Instruction]) -> Vec<Term> {
    let mut threads: Vec<Option<Term>> = (instructions.iter().zip(1..))
        .map(|(instruction, position): (_, usize)| match instruction {
            Instruction::Do { .. } => {
                let name = store.name(&format!("X{position}"));
                Some(store.make(Op::Bound, &[name]))
            }
            Instruction::Jump(_) => None,
            Instruction::Halt => Some(Term::STOP),
        })
        .collect();
    for first in 0..threads.len() {
        let (mut chain, mut at) = (Vec::new(), Some(first));
        while let Some(index) = at.filter(|&index| threads.get(index) == Some(&None)) {
            // A chain that comes back to this jump is endless.
            threads[index] = Some(Term::DEAD);
            chain.push(index);
            at = if let Instruction::Jump(target) = instructions[index] { target } else { None };
        }
        let end = at.and_then(|index| *threads.get(index)?).unwrap_or(Term::DEAD);
        for index in chain {
            threads[index] = Some(end);
        }
    }
    threads.into_iter().flatten().collect()
}
