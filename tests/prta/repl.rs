//! `prta repl`.
