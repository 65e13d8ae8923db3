//! `seg_lcs` on real files, at every `f`.
