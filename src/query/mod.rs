//! The questions that the library answers.
