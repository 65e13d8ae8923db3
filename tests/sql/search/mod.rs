//! `seg_score` and its highlight.
