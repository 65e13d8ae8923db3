//! The tests of the embedding methods.

mod oracle;
mod plain;
mod rules;
mod work;
