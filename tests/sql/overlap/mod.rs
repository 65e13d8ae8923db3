//! `seg_overlap`, and the index's term `overlaps`.

mod function;
mod index;
mod plain;
