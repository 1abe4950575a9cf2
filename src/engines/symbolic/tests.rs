//! Laws are proved through the kernel, and false ones leave a case open.

use super::{Attempt, Evidence, prove};
use crate::base::source::Source;
use crate::language::syntax::Scope;
use crate::language::syntax::script::{Content, Script};
use crate::logic::proof::certify_law;
use crate::logic::theory::Theory;

/// Holds each `check` of a script against the engine alone.
fn judge(text: &str) {
    let theory = Theory::builtin().unwrap();
    let mut wrong = Vec::new();
    for line in text.lines().map(str::trim).filter(|line| line.starts_with("check")) {
        let (mut store, mut script) = (theory.store.clone(), Script::default());
        let read = script.read(&Source::new("", line), &mut store, &mut Scope::default());
        read.unwrap_or_else(|error| panic!("{error}"));
        let Content::Check { law, equal } = &script.statements[0].content else { continue };
        let outcome = match prove(&theory, &mut store, law, Evidence::Proof) {
            Ok(Attempt::Proved { derivation, .. }) => {
                certify_law(&theory, &mut store, &derivation.unwrap(), law)
                    .map(|_| true)
                    .map_err(|it| format!("{it:?}"))
            }
            Ok(Attempt::Open(_)) => Ok(false),
            Err(halt) => Err(halt.into_error(&store).to_string()),
        };
        if outcome != Ok(*equal) {
            wrong.push(format!("{line:.200}: {outcome:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn families_may_have_variables() {
    judge(
        "check forall u, v, w: family. u (+) (v (+) {}) (+) w = w (+) u (+) v
        check forall u: family. u (+) u != u
        check forall f, g. f.Random (+) g.Bool(true) = g.Bool(true) (+) f.Random
        check forall f, g. f.Random (+) g.Bool(true) = f.Empty when f = g
        check forall f, g. encap[f](f.Random (+) g.Random) = g.Random when f != g
        check forall f, g. encap[f](f.Random (+) g.Random) != g.Random
        check forall u, p. (S <| r.get(p) |> D) / (encap[r](u) (+) r.Random) = tau -> (S +[p] D)
        check forall u, p. (S <| r.get(p) |> D) / (u (+) r.Random) != tau -> (S +[p] D)",
    );
}

#[test]
fn data_are_taken_apart_by_cases() {
    judge(
        "check forall a. hide(hide(a -> S)) = hide(a -> S)
        check forall a. (a -> S) / {} = a -> S
        check forall a, b. si[cyclic](a -> S, b -> S) = a -> b -> S
        check forall n. proj[n](D) = D
        check forall n, m. proj[n * m](D) = D
        check forall n. proj[n](S) != S
        check forall n. proj[n](a -> S) = a -> S when n > 1
        check forall x, n. proj[n - 1](x) = D when n = 1
        check forall t: service, f, m. hide((f.m -> D) / f.t) = D
        check forall t: service, f, m. hide((f.m -> S) / f.t) != S
        check forall t: service, f, m. hide((f.m -> S) / f.t) = S when not refuses(m, t)
        check forall i: number. hide((r.get(i) -> D) / r.Random) = D
        check forall i: number. hide((r.get(i) -> S) / r.Random) != S
        check forall p. b(1 - (1 - p)) -> S = b(p) -> S
        check forall i: number. S +[sign(i) * sign(i)] D = S +[i / i] D",
    );
}

#[test]
fn conditions_can_make_weights_equal() {
    judge(
        "check forall x, y, p. x +[p * p] y = x +[1/2] y when 2 * p * p = 1
        check forall x, y, p, q. x +[p] y = x +[q] y when p <= q and q <= p
        check forall x, y, p, q. x +[p] y != x +[q] y when p <= q
        check forall p: probability, x, y. x = y when p > 1
        check forall p. 0 = 1 when p > 1 and p < 1
        check forall x, y, p. x +[2 * p] y = y +[1 - 2 * p] x",
    );
}

#[test]
fn recursion_may_hold_variables_and_forks() {
    judge(
        "check forall x, p. rec X { X = a -> (X +[p] x) } = rec Y { Y = a -> (x +[1 - p] a -> (Y +[p] x)) }
        check forall x, p. rec X { X = a -> (X +[p] x) } != rec Y { Y = a -> (x +[p] Y) }
        check forall p. rec X { X = a -> (nt(S +[p] X) -> D) } = rec Y { Y = a -> (nt(Y +[1 - p] S) -> D) }
        check forall p. sd(rec X { X = a -> (X +[p] S) }) = rec X { X = a -> (X +[p] D) }
        check forall p. hide(rec X { X = tau -> (X +[p] a -> X) }) = rec Y { Y = a -> Y } when p < 1
        check forall p. hide(rec X { X = tau -> (X +[p] a -> X) }) != rec Y { Y = a -> Y }
        check forall u. rec X { X = f.m -> X } / u = rec Y { Y = f.m -> Y } / u
        check forall p. rec X { X = c.succ -> (X +[p] S) } / c.Counter(0) = rec Y { Y = c.succ -> (S +[1 - p] Y) } / c.Counter(0)
        check forall X0, p. rec X { X = a -> (X +[p] X0) } = rec Y { Y = a -> (X0 +[1 - p] Y) }",
    );
}
