//! Proof scripts and generated proofs.
