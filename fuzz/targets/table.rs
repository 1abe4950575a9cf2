//! Any bytes, as a table whose laws are then printed and run.
#![no_main]

use prta::export::Options;
use prta::{Context, Engine};
use prta_fuzz::{examine, limited, source};

/// Between them they have every operator.
const TERMS: [&str; 3] = [
    "hide((tau -> S <| r.get(1/3) |> f.m -> D) / (r.Random (+) encap[g](f.Empty)))",
    "si[cyclic](nt(a -> S) -> D, S +[1/2] b -> S)",
    "proj[2](sd(rec X { X = a -> (X +[1/3] S) }))",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let context = match Context::with_tables(&[source(bytes)]) {
        Ok(context) => limited(context, Engine::Auto),
        Err(error) => return examine(&error),
    };
    let mut errors = vec![context.export_tables(&Options::default()).err()];
    errors.extend(TERMS.map(|term| context.normalize(term).err()));
    errors.iter().flatten().for_each(examine);
});
