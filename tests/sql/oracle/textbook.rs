//! The benchmark's plain tables, for rows too long to try every subsequence of.

#[path = "../../../benches/workloads/textbook.rs"]
mod tables;

use super::definitions::{Common, Embeddings};
pub use tables::{lcs, min_segments};

#[test]
fn the_tables_agree_with_the_definitions() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..crate::support::rounds(300) {
        let [a, b] = [8, 6].map(|most| (0..rng.usize(1..=most)).map(|_| rng.u8(..3)).collect::<Vec<_>>());
        assert_eq!(min_segments(&a, &b), Embeddings::new(&a, &b).best().map(|best| best.segments), "{a:?} {b:?}");
        let f = rng.usize(1..5);
        assert_eq!(lcs(&a, &b, f), Common::new(&a, &b).lcs(f).0, "{a:?} {b:?} {f}");
    }
}
