//! The best price at which what a person typed matches a text.
