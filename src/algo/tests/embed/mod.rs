//! Embedding.

mod oracle;
mod plain;
mod rules;
mod work;
