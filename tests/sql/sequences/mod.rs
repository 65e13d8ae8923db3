//! `seg_fasta`, `seg_exons`, and the recipes that are built on them.

mod exons;
mod fasta;
mod real;
mod recipes;
