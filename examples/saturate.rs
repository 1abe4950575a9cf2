//! Runs the axioms in an `egg::Runner` beside a rule of our own, and has the outcome certified.
#![allow(clippy::print_stdout)]

use prta::saturation::egg::{AstSize, Extractor, Runner, rewrite};
use prta::{Context, Error};

fn main() -> Result<(), Error> {
    let context = Context::new()?;
    let (analysis, mut rewrites) = context.saturation();
    rewrites.push(rewrite!("idempotent"; "(hide (hide ?x))" => "(hide ?x)"));

    let term = "hide(hide(si[uniform](a -> S, (S <| r.get(1/3) |> D) / r.Random)))";
    let mut runner: Runner<_, _> = Runner::new(analysis)
        .with_expr(&context.expression(term)?)
        .with_iter_limit(100)
        .run(&rewrites);

    let (_, smallest) = Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0]);
    let result = context.term(&smallest)?;
    println!("{term}\n= {result}");

    // The kernel takes our rule on no trust: each use of it is derived from the axioms.
    let certificate = context.certify(&mut runner.egraph, term, result.as_str())?;
    println!("by {}", certificate.axioms().join(", "));
    println!("{}", context.verify_claim(certificate.script(), term, result.as_str())?);
    Ok(())
}
