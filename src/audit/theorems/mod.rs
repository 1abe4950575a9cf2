//! Theorems 1 and 2, against the loaded tables.
