//! TURNS, and instances with open strategies and with runs of threads.

use super::{Grounds, Kernel, KernelBench, Refusal, Rule, Theorem};
use crate::base::source::Source;
use crate::language::syntax::script::Script;
use crate::language::syntax::{Condition, Equation};
use crate::language::term::{Op, Sort, Term};
use crate::logic::kernel::Split;
use crate::logic::meadow;
use crate::metatheory::analysis::tests::changed;

const VARIABLES: &str = "s, t: strategy, h, g: history, xs, ys, us, vs: threads, x, y: prBTAnt, \
    w: prBTA, z: thread, a: action, p: probability, n, k: natural";

impl KernelBench {
    /// Reads a law in which `SI(` is `si[s, after h](`, and `AT[` starts the same with a turn.
    /// `#xs` is the length of a run.
    fn scheduled(&mut self, text: &str) -> Equation {
        let mut text =
            text.replace("SI(", "si[s, after h](").replace("AT[", "si[s, after h, turn ");
        for run in ["xs", "ys", "us", "vs"] {
            text = text.replace(&format!("#{run}"), &format!("length({run}...)"));
        }
        let source = Source::new("", format!("lemma l: forall {VARIABLES}. {text} by CASES()"));
        let mut script = Script::default();
        let read = script.read(&source, &mut self.store, &mut self.scope);
        read.unwrap_or_else(|error| panic!("{error}"));
        script.statements[0].content.law().unwrap().clone()
    }

    fn granted(&mut self, text: &str) -> Theorem {
        let law = self.scheduled(text);
        Theorem::new(law.sides(), Grounds { conditions: law.conditions, ..Grounds::default() })
    }

    fn turns(&mut self, law: &str, premises: &[&str]) -> Result<Theorem, Refusal> {
        let law = self.scheduled(law);
        let premises: Vec<_> = premises.iter().map(|text| self.granted(text)).collect();
        Kernel::new(&self.theory).turns(&mut self.store, &law, &Vec::from_iter(&premises))
    }

    /// Whether a step is taken, and what it owes follows from its conditions.
    fn takes(&mut self, text: &str, rule: Rule<'_>) -> bool {
        let law = self.scheduled(text);
        let Ok(chain) = self.step(law.sides(), rule) else { return false };
        let follows = |&owed| meadow::follows(&mut self.store, &law.conditions, owed).unwrap();
        chain.conditions().iter().all(follows)
    }

    #[track_caller]
    fn judge_steps(&mut self, rule: Rule<'_>, right: &[&str], wrong: &[&str]) {
        assert!(wrong.len() > right.len(), "too few near misses beside {right:?}");
        for text in right {
            assert!(self.takes(text, rule), "refused: {text}");
        }
        for text in wrong {
            assert!(!self.takes(text, rule), "accepted: {text}");
        }
    }

    fn under(removed: &[&str], added: &[&str]) -> Self {
        let theory = changed(removed, added);
        Self { store: theory.store.clone(), theory, scope: <_>::default() }
    }
}

#[test]
fn an_axiom_acts_on_the_thread_that_has_the_turn() {
    let mut bench = KernelBench::new("");
    let split = |turn: &str, list: &str| {
        let at = |thread| format!("AT[{turn}]({})", list.replace('_', thread));
        format!("{} = {} +[p] {}", at("x +[p] y"), at("x"), at("y"))
    };
    let right = [split("#xs + 1", "xs..., _, ys..."), split("2 + #ys + #xs", "xs..., z, ys..., _")];
    let wrong = [
        split("#xs + 2", "xs..., _, z"),
        split("#xs + 1", "xs..., z, _"),
        split("1", "z, xs..., _"),
        split("#xs + #ys + 2", "xs..., _, ys..., z"),
    ];
    bench.judge_steps(
        bench.axiom("prSI8"),
        &right.each_ref().map(String::as_str),
        &wrong.each_ref().map(String::as_str),
    );
}

#[test]
fn a_run_is_not_one_thread_and_may_be_empty() {
    let mut bench = KernelBench::new("");
    bench.judge_steps(
        bench.axiom("prSI4"),
        &["AT[1](S) = S"],
        &["AT[1](S, xs...) = S", "AT[#xs + 1](xs..., S) = S", "SI(S) = S"],
    );
    let ends = |count: &str, rest: &str| {
        format!(
            "AT[1](S, {rest}) = si[update({count}, h, s, 1, S), after h (1, {count} - 1)]({rest})"
        )
    };
    bench.judge_steps(
        bench.axiom("prSI5"),
        &[&ends("#xs + 2", "xs..., z"), &(ends("#xs + 1", "xs...") + " when #xs > 0")],
        &[&ends("#xs + 1", "xs..."), &ends("3", "xs..., z"), &ends("#ys + 2", "xs..., z")],
    );
    assert!(!bench.takes("SI(xs..., z) = AT[#xs + 1](xs..., z)", bench.axiom("prSI1")));
    assert!(!bench.takes("SI(z, z) = AT[1](z, z) +[p] AT[2](z, z)", bench.axiom("prSI1")));
}

#[test]
fn a_turn_that_is_no_position_has_no_instance() {
    let mut bench = KernelBench::new("");
    let law = bench.scheduled("AT[1](S) = proj[n](S)");
    let mut args = bench.store.args(law.left).to_vec();
    args[2] = bench.store.args(law.right)[0];
    let anywhere = bench.store.make(Op::Turn, &args);
    assert!(bench.step([anywhere, Term::STOP], bench.axiom("prSI4")).is_err());
}

#[test]
fn an_added_law_takes_no_run_and_no_open_strategy() {
    let mut bench = KernelBench::under(&[], &["si[s, after h](xs..., D) = D"]);
    let added = bench.theory.additions().next().unwrap();
    bench.judge_steps(
        Rule::Axiom(added),
        &["si[uniform](z, D) = D"],
        &["SI(z, D) = D", "si[uniform, after h](xs..., D) = D"],
    );
}

#[test]
fn the_runs_of_a_theorem_take_basic_threads_at_any_position() {
    let mut bench = KernelBench::new("");
    let theorem = bench.granted("SI(xs..., sd(z), ys...) = SI(xs..., z, ys...)");
    bench.judge_steps(
        Rule::Theorem(&theorem),
        &[
            "si[uniform](S, a -> D, sd(S), nt(S) -> S) = si[uniform](S, a -> D, S, nt(S) -> S)",
            "si[t, after g](us..., x, vs..., sd(z)) = si[t, after g](us..., x, vs..., z)",
        ],
        &[
            "si[uniform](rec X { X = a -> X }, sd(S)) = si[uniform](rec X { X = a -> X }, S)",
            "SI(sd(x), z) = SI(x, z)",
            "SI(sd(x), sd(y)) = SI(x, y)",
            "SI(xs..., sd(x), ys...) = SI(ys..., x, xs...)",
            "SI(xs..., sd(x)) = si[t, after h](xs..., x)",
        ],
    );
    let theorem = bench.granted("AT[#xs + 1](xs..., x, ys...) = x");
    bench.judge_steps(
        Rule::Theorem(&theorem),
        &["AT[#us + 2](us..., w, y, vs...) = y", "si[uniform, turn 2](S, D, S) = D"],
        &["AT[#us + 2](us..., w, y, vs...) = w", "si[uniform, turn 2](S, D, S) = S", "SI(x) = x"],
    );
    let theorem = bench.granted("SI(z) = D");
    bench.judge_steps(Rule::Theorem(&theorem), &["SI(x) = D"], &["SI(xs...) = D", "SI(x, y) = D"]);
}

#[test]
fn the_n_of_a_theorem_is_not_the_number_of_threads() {
    let mut bench = KernelBench::new("");
    let [left, _] = bench.scheduled("si[uniform](z, z) = D").sides();
    let n = bench.store.fresh_variable("n", Sort::Probability, &[]);
    let rest = bench.store.complement(n);
    let conditions = vec![Condition::negative(rest)];
    let idle = Theorem::new([left, Term::DEAD], Grounds { conditions, ..Grounds::default() });
    assert!(!bench.takes("si[uniform](S, S) = D", Rule::Theorem(&idle)));
}

const LAW: &str = "proj[n](SI(xs..., x)) = proj[n](SI(xs..., z)) when #xs < k";
const IN_RUN: &str = "proj[n](AT[#us + 1](us..., y, vs..., x)) \
    = proj[n](AT[#us + 1](us..., y, vs..., z)) when #us + #vs + 1 < k";
const AT_LAST: &str = "proj[n](AT[#xs + 1](xs..., x)) = proj[n](AT[#xs + 1](xs..., z))";

#[test]
fn turns_needs_a_premise_for_each_thread_and_run() {
    let mut bench = KernelBench::new("");
    let theorem = bench.turns(LAW, &[IN_RUN, AT_LAST]).unwrap();
    assert_eq!(bench.names(theorem.axioms()).len(), 3);
    assert_eq!(theorem.conditions(), bench.scheduled(LAW).conditions);
    for premises in [&[][..], &[IN_RUN], &[AT_LAST], &[AT_LAST, AT_LAST], &[IN_RUN, IN_RUN]] {
        assert!(bench.turns(LAW, premises).is_err(), "{premises:?}");
    }
    for (from, to) in [
        ("[#us + 1]", "[#us + #vs + 2]"),
        ("y,", "w,"),
        ("y,", "x,"),
        ("y,", "S,"),
        (" vs...,", ""),
        ("vs", "us"),
        ("vs", "xs"),
        ("+ 1 < k", "+ 2 < k"),
        ("proj[n]", "proj[k]"),
    ] {
        assert!(bench.turns(LAW, &[&IN_RUN.replace(from, to), AT_LAST]).is_err(), "{to}");
    }
}

#[test]
fn turns_needs_the_same_weights_on_both_sides() {
    let mut bench = KernelBench::new("");
    let mut concludes = |law: &str| {
        let premises = ["1", "2"].map(|turn| {
            let law = law.replace("SI(", &format!("AT[{turn}]("));
            law.replace("after g]", &format!("after g, turn {turn}]"))
        });
        bench.turns(law, &premises.each_ref().map(String::as_str)).is_ok()
    };
    for law in [
        "SI(x, y) = SI(y, z)",
        "proj[n](SI(x, z)) = proj[n](SI(y, z))",
        "prBTA(SI(x, z)) = SI(x, z)",
    ] {
        assert!(concludes(law), "{law}");
    }
    for law in [
        "SI(x, y) = SI(x, y, z)",
        "SI(x, y) = si[s, after g](x, y)",
        "si[s, after g](x, y) = si[t, after g](x, y)",
        "SI(x, y) = z",
        "proj[n](SI(x, y)) = proj[k](SI(x, y))",
        "proj[n](SI(x, y)) = SI(x, y)",
        "hide(SI(x, y)) = hide(SI(y, x))",
        "prBTA(SI(x, y)) = SI(y, x)",
    ] {
        assert!(!concludes(law), "{law}");
    }
    for law in ["SI(xs..., x) = SI(ys..., x)", "SI(xs..., x) = SI(x, xs...)", "SI(xs...) = SI(x)"] {
        assert_eq!(bench.turns(law, &[]).err(), Some(Refusal::NotInterleaved), "{law}");
    }
}

#[test]
fn turns_rests_on_the_shipped_laws() {
    let first = "si[s, after h](xs...) = si[s, after h, turn 1](xs...)";
    let shallow = "proj[n + 1](x +[p] y) = proj[n](x) +[p] proj[n](y)";
    for (removed, added) in [("prSI1", &[first][..]), ("P5", &[shallow]), ("P1", &[])] {
        let refusal = KernelBench::under(&[removed], added).turns(LAW, &[IN_RUN, AT_LAST]).err();
        assert_eq!(refusal, Some(Refusal::NoTurns), "{removed}");
    }
}

#[test]
fn a_run_is_empty_or_starts_with_a_thread() {
    let mut bench = KernelBench::new("");
    let law = bench.scheduled("AT[#xs + 1](xs..., x) = D");
    let variable = bench.store.fresh_variable("xs", Sort::Threads, &[]);
    let split = Split { law, variable, focus: None };
    let empty = bench.granted("AT[1](x) = D");
    let mut concludes = |items: &str, with_empty: bool| {
        let longer = bench.granted(&format!("AT[#us + 2]({items}, x) = D"));
        let items = bench.store.operands(longer.sides()[0]);
        let form = bench.store.make(Op::List, &items[..2]);
        let cases = [(form, &longer), (Term::EMPTY_LIST, &empty)];
        let cases = &cases[..if with_empty { 2 } else { 1 }];
        Kernel::new(&bench.theory).split(&mut bench.store, &split, cases).is_ok()
    };
    assert!(concludes("y, us...", true));
    assert!(!concludes("y, us...", false));
    for items in ["w, us...", "x, us...", "S, us..."] {
        assert!(!concludes(items, true), "{items}");
    }
}
