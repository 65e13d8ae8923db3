//! What the options allow an embedding to do.

use crate::algo::embed::Rules;
use crate::text::Options;

#[inline]
pub(super) fn rules(options: Options) -> Rules {
    Rules {
        mismatches: options.mismatches(),
        max_gap: options.maxgap().unwrap_or(usize::MAX),
        // A base or an IUPAC code is read as the set of bases that it stands for.
        symbols_are_sets: options.dna(),
    }
}
