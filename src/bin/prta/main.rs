//! The `prta` command.

fn main() {}
