//! The options `dna`, `mismatches`, `maxgap` and `disjoint`, and the rule for ties.
