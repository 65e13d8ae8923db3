//! The formula of `seg_similarity`, and the length that two strings must share to reach a cutoff on it.

/// The fraction of all symbols that are shared. `shared` counts each shared pair once, and `total` is the sum of the
/// two lengths.
pub(crate) fn similarity(shared: usize, total: usize) -> f64 {
    if total == 0 { 1.0 } else { 2.0 * shared as f64 / total as f64 }
}

/// The smallest shared length whose [`similarity`], as computed in floating point, is not below `cutoff`.
pub(crate) fn least_shared(cutoff: f64, total: usize) -> usize {
    // Rounding can raise this estimate, but by less than 1, so after truncation it is never above the answer.
    let mut least = (cutoff * total as f64 / 2.0) as usize;
    while cutoff > 0.0 && similarity(least, total) < cutoff {
        least += 1;
    }
    least
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cutoff_keeps_exactly_the_similarities_that_are_not_below_it() {
        for total in (0..200).chain([999_999, u32::MAX as usize]) {
            let ratios = (0..=total / 2).step_by(total / 200 + 1).map(|shared| similarity(shared, total));
            let near = ratios.flat_map(|ratio| [ratio.next_down(), ratio, ratio.next_up()]);
            for cutoff in near.chain((0..=100).map(|n| f64::from(n) / 100.0)).filter(|x| (0.0..=1.0).contains(x)) {
                let least = least_shared(cutoff, total);
                assert!(similarity(least, total) >= cutoff, "{cutoff} of {total}");
                assert!(least == 0 || similarity(least - 1, total) < cutoff, "{cutoff} of {total}");
            }
        }
    }
}
