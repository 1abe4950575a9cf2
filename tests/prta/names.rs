//! A name means what it reads as, whatever else is declared or imported.
