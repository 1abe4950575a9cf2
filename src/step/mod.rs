//! A derivation that a user makes one step at a time.
