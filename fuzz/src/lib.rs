//! What the fuzz targets share: small limits, and the checks on a term that was read.

pub mod damage;
pub mod generate;

use std::sync::LazyLock;
use std::time::Duration;

use prta::export::{Format, Options};
use prta::{Context, Engine, Error, Limits, Source, Status, Verdict};

/// Limits under which no input holds the fuzzer up.
pub fn limited(mut context: Context, engine: Engine) -> Context {
    let mut limits = Limits::default();
    (limits.memory_mb, limits.states) = (2, 300);
    limits.timeout = Some(Duration::from_millis(100));
    context.set_limits(limits);
    context.set_engine(engine);
    context
}

/// The built-in tables, with the engine that users get.
pub static AUTO: LazyLock<Context> =
    LazyLock::new(|| limited(Context::new().unwrap(), Engine::Auto));

/// The built-in tables, with the model alone.
pub static MODEL: LazyLock<Context> =
    LazyLock::new(|| limited(Context::new().unwrap(), Engine::Model));

/// Bytes, decoded as a file's are.
pub fn source(bytes: &[u8]) -> Source {
    Source::from_reader("input", bytes).unwrap()
}

/// Bad input must have a place, and every error must be printable.
pub fn examine(error: &Error) {
    let shown = error.to_string();
    assert!(error.status() != Status::Error || error.place().is_some(), "no place: {shown}");
}

/// A term is refused properly, or its normal form reads back as a term that is equal to it and
/// that is its own normal form.
pub fn exercise(term: &Source) {
    if let Err(error) = AUTO.export(term, Format::Latex, &Options::default()) {
        return examine(&error);
    }
    let normal = match AUTO.normalize(term) {
        Ok(normal) => normal.to_string(),
        Err(error) => return examine(&error),
    };
    match AUTO.check(term, &normal) {
        Ok(check) => assert_ne!(check.verdict(), Verdict::NotEqual, "{normal}"),
        // The engines may differ on whether a fork that is never run reaches use or hide.
        Err(error) => assert!(error.message().contains("fork"), "{error}"),
    }
    match AUTO.normalize(&normal) {
        Ok(again) => assert_eq!(again.as_str(), normal),
        Err(error) => assert_eq!(error.status(), Status::Unknown, "{error}"),
    }
}
