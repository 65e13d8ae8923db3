//! `seg_text`, `seg_passages` and `seg_diff`.
