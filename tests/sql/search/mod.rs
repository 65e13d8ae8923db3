//! `seg_score` and its highlight. Prices are held against brute force in `src/algo/score/tests`.

mod bounds;
mod fields;
mod floors;
mod promises;
mod ranking;
mod reading;
mod rules;
