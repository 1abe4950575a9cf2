//! The paper's Theorem 2(a) and 2(c) for interleaving, with any strategy and any number of threads.

#[cfg(test)]
mod tests;

use super::skeleton::{Fleshed, Setback, Skeleton};
use crate::engines::halt::Halt;
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Op, Sort, Store, Term};
use crate::logic::proof::{Derivation, FactId};
use crate::logic::theory::Theory;

/// What is to be proved of interleaving, first without a turn and then with one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InterleavingPart {
    /// An interleaving of basic threads equals a basic thread without forks.
    Closure,
    /// Below `proj[n]`, a thread may be cut off at any depth from n up. The turn is before that
    /// thread, at it, or after it.
    Projection,
}

/// The laws of a part with their derivations, or `None` if the proof does not fit the tables.
pub(crate) fn interleaving_theorems(
    theory: &Theory,
    store: &mut Store,
    part: InterleavingPart,
) -> Result<Option<Vec<(Equation, Derivation)>>, Halt> {
    let letters = Letters::new(store);
    let mut proof = Skeleton::new(theory, store);
    let found = match part {
        InterleavingPart::Closure => letters.closures(&mut proof),
        InterleavingPart::Projection => letters.projections(&mut proof),
    };
    match found {
        Ok(laws) => {
            let derived = |(law, fact)| (law, proof.ledger.up_to(fact));
            Ok(Some(laws.into_iter().map(derived).collect()))
        }
        Err(Setback::Unfit) => Ok(None),
        Err(Setback::Limit(limit)) => Err(limit.into()),
    }
}

type ProvedLaws = Result<Vec<(Equation, FactId)>, Setback>;

/// The variables of the laws.
struct Letters {
    s: Term,
    h: Term,
    n: Term,
    m: Term,
    x: Term,
    z: Term,
    xs: Term,
    ys: Term,
}

/// The lemmas by which 2(c) gets past forks and inactive threads.
struct CastLemmas {
    /// `prBTAnt(proj[m](x)) = proj[m](x)`
    proj_is_basic: FactId,
    /// `prBTA(si(xs...)) = si(xs...)`
    si_is_basic: FactId,
    /// Theorem 2(d).
    proj_of_sd: FactId,
}

fn cast(store: &mut Store, sort: Sort, thread: Term) -> Result<Term, Setback> {
    store.cast(sort, thread).ok_or(Setback::Unfit)
}

impl Letters {
    fn new(store: &mut Store) -> Self {
        let mut variable = |name, sort| store.fresh_variable(name, sort, &[]);
        Self {
            s: variable("s", Sort::Strategy),
            h: variable("h", Sort::History),
            n: variable("n", Sort::Natural),
            m: variable("m", Sort::Natural),
            x: variable("x", Sort::PrBtaNt),
            z: variable("z", Sort::PrBtaNt),
            xs: variable("xs", Sort::Threads),
            ys: variable("ys", Sort::Threads),
        }
    }

    fn si(&self, store: &mut Store, threads: &[Term]) -> Term {
        let list = store.make(Op::List, threads);
        store.make(Op::Si, &[self.s, self.h, list])
    }

    /// `proj[n](thread)`
    fn seen(&self, store: &mut Store, thread: Term) -> Term {
        store.make(Op::Proj, &[self.n, thread])
    }

    /// `proj[m](thread)`
    fn cut(&self, store: &mut Store, thread: Term) -> Term {
        store.make(Op::Proj, &[self.m, thread])
    }

    fn closures(&self, proof: &mut Skeleton<'_>) -> ProvedLaws {
        let (law, fact) = self.closure(proof)?;
        proof.learn(fact);
        let mut laws = vec![(law.clone(), fact)];
        for (goal, thread) in proof.turn_goals(&law)? {
            let fact = closure_at_turn(proof, &goal, thread)?;
            laws.push((goal, fact));
        }
        Ok(laws)
    }

    /// By the total size, which each turn lessens: a fork moves two of its parts into the list.
    fn closure(&self, proof: &mut Skeleton<'_>) -> Result<(Equation, FactId), Setback> {
        let forkless = proof.store.fresh_variable("x", Sort::PrBta, &[]);
        let sd = proof.store.make(Op::Sd, &[forkless]);
        let sides = [cast(proof.store, Sort::PrBta, sd)?, sd];
        let sd_is_basic = proof.search(sides)?;
        proof.learn(sd_is_basic);

        let si = self.si(proof.store, &[self.xs]);
        let law = Equation::unconditional([cast(proof.store, Sort::PrBta, si)?, si]);
        let fact = proof
            .induction(&law, &[self.xs], |proof, goal, _| proof.turns(goal, closure_at_turn))?;
        Ok((law, fact))
    }

    /// By the depth, which an action or a fork lessens, and then by the total size, which the end of
    /// a thread does.
    fn projections(&self, proof: &mut Skeleton<'_>) -> ProvedLaws {
        let lemmas = self.cast_lemmas(proof)?;
        let [left, right] = [self.x, self.cut(proof.store, self.x)].map(|thread| {
            let si = self.si(proof.store, &[self.xs, thread, self.ys]);
            self.seen(proof.store, si)
        });
        let conditions = vec![Condition { relation: Relation::AtMost, args: [self.n, self.m] }];
        let law = Equation { left, right, conditions };
        let at_turn = |proof: &mut Skeleton<'_>, goal: &Equation, thread| {
            proof.induction(goal, &[thread], |proof, goal, _| {
                proof.cases(goal, &[self.n, thread, self.m])
            })
        };
        let fact = proof.induction(&law, &[self.n], |proof, goal, shallower| {
            self.learn_fork(proof, &lemmas, shallower)?;
            proof.induction(goal, &[self.xs, self.x, self.ys], |proof, goal, smaller| {
                self.learn_inaction(proof, &lemmas, smaller)?;
                proof.turns(goal, at_turn)
            })
        })?;

        proof.learn(fact);
        self.learn_fork(proof, &lemmas, fact)?;
        self.learn_inaction(proof, &lemmas, fact)?;
        let mut laws = vec![(law.clone(), fact)];
        for (goal, thread) in proof.turn_goals(&law)? {
            let fact = at_turn(proof, &goal, thread)?;
            laws.push((goal, fact));
        }
        Ok(laws)
    }

    fn cast_lemmas(&self, proof: &mut Skeleton<'_>) -> Result<CastLemmas, Setback> {
        let cut = self.cut(proof.store, self.x);
        let proj_is_basic = [cast(proof.store, Sort::PrBtaNt, cut)?, cut];
        let proj_of_sd = [self.x, self.seen(proof.store, self.x)].map(|thread| {
            let sd = proof.store.make(Op::Sd, &[thread]);
            self.seen(proof.store, sd)
        });
        Ok(CastLemmas {
            proj_is_basic: proof.search(proj_is_basic)?,
            si_is_basic: self.closure(proof)?.1,
            proj_of_sd: proof.search(proj_of_sd)?,
        })
    }

    /// Learns a form of 2(c) for two threads at once, as a fork leaves them.
    fn learn_fork(
        &self,
        proof: &mut Skeleton<'_>,
        lemmas: &CastLemmas,
        single: FactId,
    ) -> Result<(), Setback> {
        let [cut_x, cut_z] = [self.x, self.z].map(|thread| self.cut(proof.store, thread));
        let basic_z = cast(proof.store, Sort::PrBtaNt, cut_z)?;
        let mut with = |x, z| {
            let si = self.si(proof.store, &[self.xs, x, self.ys, z]);
            self.seen(proof.store, si)
        };
        let first = with(cut_x, cut_z);
        let steps = [
            (with(cut_x, basic_z), lemmas.proj_is_basic),
            (with(self.x, basic_z), single),
            (with(self.x, cut_z), lemmas.proj_is_basic),
            (with(self.x, self.z), single),
        ];
        proof.chain(first, &steps, single).map(|fact| proof.learn(fact))
    }

    /// Learns a form of 2(c) with `sd` around the interleaving, as an inactive thread leaves it.
    fn learn_inaction(
        &self,
        proof: &mut Skeleton<'_>,
        lemmas: &CastLemmas,
        plain: FactId,
    ) -> Result<(), Setback> {
        let store = &mut *proof.store;
        let cut_x = self.cut(store, self.x);
        let [whole, cut, marked] = [self.x, cut_x, cast(store, Sort::PrBtaNt, cut_x)?]
            .map(|thread| self.si(store, &[self.xs, thread, self.ys]));
        let basic_whole = cast(store, Sort::PrBta, whole)?;
        let basic_marked = cast(store, Sort::PrBta, marked)?;
        let mut steps = [
            (marked, lemmas.proj_is_basic),
            (basic_marked, lemmas.si_is_basic),
            (self.seen(store, basic_marked), lemmas.proj_of_sd),
            (self.seen(store, marked), lemmas.si_is_basic),
            (self.seen(store, cut), lemmas.proj_is_basic),
            (self.seen(store, whole), plain),
            (self.seen(store, basic_whole), lemmas.si_is_basic),
            (basic_whole, lemmas.proj_of_sd),
            (whole, lemmas.si_is_basic),
        ];
        let mut first = cut;
        for thread in steps.iter_mut().map(|(thread, _)| thread).chain([&mut first]) {
            let sd = store.make(Op::Sd, &[*thread]);
            *thread = self.seen(store, sd);
        }
        proof.chain(first, &steps, plain).map(|fact| proof.learn(fact))
    }
}

/// By the size of the thread that has the turn, for its choices. If it ends, the runs beside it
/// decide whether it was the last.
fn closure_at_turn(proof: &mut Skeleton<'_>, law: &Equation, thread: Term) -> Fleshed {
    let mut variables = proof.store.variables(&law.sides());
    variables.retain(|&it| proof.store.is_run(it));
    variables.insert(0, thread);
    proof.induction(law, &[thread], |proof, goal, _| proof.cases(goal, &variables))
}
