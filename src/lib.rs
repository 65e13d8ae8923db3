//! Exact subsequence matching and LCS with a bound on the number of segments.

#[allow(dead_code)]
mod algo;

pub use algo::{
    Block, Budget, Error, Symbol, Window, embeds, lcs, lcs_at_least, lcs_blocks, lcs_indep, min_segments, segments,
    span, windows,
};
