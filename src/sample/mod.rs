//! Closed terms to test with: all small ones, and seeded random ones.
