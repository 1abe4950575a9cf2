//! The rules SPLIT, INDUCTION and BASIC.

use super::{Kernel, KernelBench, Refusal, Rule, Theorem};
use crate::language::syntax::{Condition, Equation, Relation};
use crate::language::term::{Op, Sort, Term};
use crate::logic::kernel::{Induction, Split};

impl KernelBench {
    fn open_term(&mut self, text: &str) -> Term {
        self.law(&format!("{text} = {text}")).0.left
    }

    /// Splits a law on a variable, with the law at each of these forms as a premise.
    fn split(&mut self, law: &str, on: &str, forms: &[&str]) -> Result<Theorem, Refusal> {
        let (law, variable) = (self.law(law).0, self.open_term(on));
        let forms: Vec<Term> = forms.iter().map(|form| self.open_term(form)).collect();
        self.split_by(&Split { law, variable, focus: None }, &forms)
    }

    fn split_by(&mut self, split: &Split, forms: &[Term]) -> Result<Theorem, Refusal> {
        let mut premises = Vec::new();
        for &form in forms {
            premises.extend(
                split.goal(&mut self.store, form)?.map(|goal| (form, Self::assumed(&goal))),
            );
        }
        let cases: Vec<_> = premises.iter().map(|(form, premise)| (*form, premise)).collect();
        Kernel::new(&self.theory).split(&mut self.store, split, &cases)
    }

    fn induction(&mut self, law: &str, on: &str, ceiling: &str) -> Induction {
        let name = self.store.name(ceiling);
        let ceiling = self.store.make(Op::Var(Sort::Ceiling), &[name]);
        Induction { law: self.law(law).0, variables: vec![self.open_term(on)], ceiling }
    }

    /// Whether the hypothesis proves an equation where the induction's variable has this form.
    fn follows(&mut self, induction: &Induction, form: &str, equation: &str) -> bool {
        let mut kernel = Kernel::new(&self.theory);
        let hypothesis = kernel.hypothesis(&mut self.store, induction).unwrap();
        let goal = induction.goal(&mut self.store).unwrap();
        let split = Split { law: goal, variable: induction.variables[0], focus: None };
        let (form, [left, right]) = (self.open_term(form), self.law(equation).0.sides());
        let conditions = split.goal(&mut self.store, form).unwrap().unwrap().conditions;
        let Ok(chain) = self.step([left, right], Rule::Theorem(&hypothesis)) else { return false };
        assert!(chain.is_hypothetical());
        let found = crate::logic::meadow::certificate(
            &mut self.store,
            &conditions,
            &[chain.conditions()],
            &[],
        );
        let crate::logic::meadow::Search::Found(certificate) = found.unwrap() else { return false };
        kernel = Kernel::new(&self.theory);
        let law = Equation { left, right, conditions };
        kernel.cases(&mut self.store, &law, &[&chain], &certificate).unwrap().is_hypothetical()
    }
}

#[test]
fn a_split_needs_each_form_in_full_generality() {
    let mut bench = KernelBench::new("");
    let [post, choice] = ["w1 <| a |> w2", "w1 +[p] w2"];
    assert!(bench.split("sd(w) = x", "w", &["S", "D", post, choice]).is_ok());
    assert!(bench.split("sd(w) = x", "w", &["w +[p] w1", "S", "D", post]).is_ok());
    assert!(bench.split("proj[n](x) = y when n > 0", "n", &["k + 1"]).is_ok());
    for wrong in [
        &["S", post, choice][..],
        &["S", "D", post],
        &["S", "D", "a -> w1", choice],
        &["S", "D", "w1 <| f.m |> w2", choice],
        &["S", "D", post, "w1 +[1/2] w2"],
        &["S", "D", post, "w1 +[p] w1"],
        &["S", "D", post, "w1 +[n] w2"],
    ] {
        let outcome = bench.split("sd(w) = x", "w", wrong);
        assert!(matches!(outcome, Err(Refusal::MissingCase(_))), "{wrong:?}");
    }
    for law in ["sd(w) = w1", "sd(w) = x +[p] y", "sd(w) = x when a = tau"] {
        assert!(bench.split(law, "w", &["S", "D", post, choice]).is_err(), "{law}");
    }
    assert!(bench.split("sd(e) = x", "e", &["S", "D", post, choice]).is_err());
    assert!(bench.split("sd(x) = y", "x", &["S", "D", post, choice]).is_err());
    assert!(bench.split("proj[n](x) = y", "n", &["k + 1"]).is_err());
    assert!(bench.split("proj[n](x) = y", "n", &["0", "k + 2"]).is_err());
}

#[test]
fn a_form_with_two_of_its_parts_made_one_is_no_case() {
    let mut bench = KernelBench::new("");
    let mut merged = 0;
    for on in ["w", "e", "u"] {
        let law = bench.law(&format!("{on} = {on}")).0;
        let split = Split { variable: law.left, law, focus: None };
        for form in split.forms(&mut bench.store).unwrap() {
            assert!(split.is_variant(&mut bench.store, form, form));
            let parts = bench.store.variables(&[form]);
            for (&one, &other) in parts.iter().flat_map(|one| parts.iter().map(move |it| (one, it)))
            {
                if one != other && bench.store.op(one) == bench.store.op(other) {
                    let special = bench.store.instantiate(form, &[[one, other]]).unwrap();
                    assert!(!split.is_variant(&mut bench.store, form, special));
                    merged += 1;
                }
            }
        }
    }
    assert_eq!(merged, 16);
}

#[test]
fn a_family_is_split_only_where_the_tables_eliminate_encapsulation() {
    let forms = ["{}", "f.t", "u (+) v"];
    assert!(KernelBench::new("").split("x / u = x", "u", &forms).is_ok());
    for name in ["SFC4", "SFE1", "SFE4"] {
        let outcome = KernelBench::without(name).split("x / u = x", "u", &forms);
        assert!(matches!(outcome, Err(Refusal::NotInductive(_))), "{name}");
    }
    let mut bench = KernelBench::new("");
    let induction = bench.induction("x / u = x", "u", "N");
    let (variable, focus) = (induction.variables[0], Some(bench.store.name("c")));
    let forms = ["encap[c](v)", "c.t (+) encap[c](v)"].map(|form| bench.open_term(form));
    let split = Split { law: induction.law.clone(), variable, focus };
    assert!(bench.split_by(&split, &forms).is_ok());
    assert!(bench.split_by(&split, &forms[..1]).is_err());
    let elsewhere = Split { focus: Some(bench.store.name("b")), ..split };
    assert!(bench.split_by(&elsewhere, &forms).is_err());
    let measured = Split { law: induction.goal(&mut bench.store).unwrap(), variable, focus };
    assert!(matches!(bench.split_by(&measured, &forms), Err(Refusal::NotInductive(_))));
}

#[test]
fn a_hypothesis_holds_only_of_smaller_terms() {
    let mut bench = KernelBench::new("");
    let induction = bench.induction("w / u = x", "w", "N");
    for right in ["w1 / u = x", "w2 / {} = sd(y)"] {
        assert!(bench.follows(&induction, "w1 +[p] w2", right), "{right}");
    }
    for wrong in [
        "(w1 +[p] w2) / u = x",
        "(w2 +[q] w1) / u = x",
        "w / u = x",
        "sd(w1) / u = x",
        "(b -> w1) / u = x",
        "y / u = x",
    ] {
        assert!(!bench.follows(&induction, "w1 +[p] w2", wrong), "{wrong}");
    }
    assert!(!bench.follows(&induction, "S", "D / u = x"));
    let counting = bench.induction("proj[n](x) = y", "n", "N");
    assert!(bench.follows(&counting, "k + 1", "proj[k](S) = D"));
    assert!(!bench.follows(&counting, "k + 1", "proj[k + 1](S) = D"));
    assert!(!bench.follows(&counting, "0", "proj[0](S) = D"));
}

#[test]
fn an_induction_discharges_its_own_hypothesis_and_no_other() {
    let mut bench = KernelBench::new("");
    let own = bench.induction("sd(w) = x", "w", "N");
    let conclude = |bench: &mut KernelBench, induction: &Induction, assumed: &Induction| {
        let kernel = Kernel::new(&bench.theory);
        let mut premise = KernelBench::assumed(&induction.goal(&mut bench.store)?);
        premise.grounds.rest_on(&kernel.hypothesis(&mut bench.store, assumed)?.grounds);
        kernel.induction(&mut bench.store, induction, &premise).map(|it| it.is_hypothetical())
    };
    assert_eq!(conclude(&mut bench, &own, &own), Ok(false));
    let other = bench.induction("sd(w) = y", "w", "M");
    assert_eq!(conclude(&mut bench, &own, &other), Ok(true));
    let rival = Induction { ceiling: own.ceiling, ..other.clone() };
    assert_eq!(conclude(&mut bench, &own, &rival), Err(Refusal::NotFresh(own.ceiling)));
    let inner = Induction { law: own.goal(&mut bench.store).unwrap(), ..other };
    assert_eq!(conclude(&mut bench, &own, &inner), Err(Refusal::NotFresh(own.ceiling)));
    let circular = Induction { ceiling: own.ceiling, ..inner };
    assert!(conclude(&mut bench, &circular, &circular).is_err());
    let general = Induction { ceiling: bench.open_term("n"), ..own.clone() };
    assert!(conclude(&mut bench, &general, &general).is_err());
    for on in ["x", "p", "i"] {
        let endless = bench.induction("sd(w) = x", on, "N");
        assert!(matches!(conclude(&mut bench, &endless, &endless), Err(Refusal::NotInductive(_))));
    }
    // The hypothesis itself is not the goal.
    let kernel = Kernel::new(&bench.theory);
    let hypothesis = kernel.hypothesis(&mut bench.store, &own).unwrap();
    let outcome = kernel.induction(&mut bench.store, &own, &hypothesis);
    assert!(matches!(
        outcome,
        Err(Refusal::OtherCondition(Condition { relation: Relation::Less, .. }))
    ));
}

#[test]
fn only_a_basic_term_is_its_own_cast() {
    let mut bench = KernelBench::new("");
    let mut accepts = |sort, text: &str| {
        let thread = bench.open_term(text);
        let cast = bench.store.cast(sort, thread).unwrap();
        bench.step([cast, thread], Rule::Basic).is_ok()
    };
    assert!(accepts(Sort::PrBta, "a -> w +[p] S") && accepts(Sort::PrBtaNt, "nt(w) -> e"));
    for wrong in ["x", "e", "nt(S) -> S", "sd(w)", "a -> (w / u)", "rec X { X = b -> X }"] {
        assert!(!accepts(Sort::PrBta, wrong), "{wrong}");
    }
    assert!(!accepts(Sort::PrBtaNt, "nt(x) -> S"));
}

#[test]
fn no_step_rewrites_inside_a_size() {
    let mut bench = KernelBench::new("");
    let thread = bench.open_term("w");
    let cast = bench.store.cast(Sort::PrBta, thread).unwrap();
    let sizes = [thread, cast].map(|term| bench.store.make(Op::Size, &[term]));
    assert!(bench.step(sizes, Rule::Basic).is_err());
}
