//! What format 1 released keeps working.
