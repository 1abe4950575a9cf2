//! `prta draw` and `prta export`.
