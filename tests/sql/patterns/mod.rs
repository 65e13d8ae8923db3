//! The options `dna`, `mismatches`, `maxgap` and `disjoint`, and the rule for ties.

mod brute_force;
mod cases;
mod data;
mod recipes;
