//! No file of the user is lost.
