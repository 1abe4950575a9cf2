//! Decides two equations, and backs each verdict: `cargo run --example check`.
#![allow(clippy::print_stdout)]

use prta::{Context, Error, Status};

fn main() -> Result<(), Error> {
    let mut context = Context::new()?;
    context.load("let Coin = heads -> S +[1/2] tails -> S")?;

    // Von Neumann's fair coin, made from one that shows heads once in seven tosses.
    let program = r"pglb { +%(1/7); #5; -%(1/7); \#3; tails; !; +%(1/7); \#7; heads; ! }";
    let mut check = context.check(program, "Coin")?;
    println!("{}", check.verdict());
    if let Some(proof) = check.proof()? {
        let verification = context.verify_claim(&proof.script()?, program, "Coin")?;
        assert_eq!(verification.status(), Status::Holds);
        println!("{verification}");
    }

    // No trace tells these apart, but the moment of the choice does.
    let early = "toss -> heads -> S +[1/2] toss -> tails -> S";
    let mut check = context.check("toss -> Coin", early)?;
    println!("{}", check.verdict());
    if let Some(witness) = check.witness()? {
        println!("{witness}");
    }
    Ok(())
}
