//! Checks the lemmas of a script, step by step, through the kernel.
