//! The least that a typed term can cost in a row, from the row's grams alone.
//!
//! This is the recurrence of `seg_score` with the places in the text forgotten: a letter is known only to lie in a
//! folder or in the name, and a move is allowed wherever the row has its gram. Each way to lay the term on the row is
//! also a way here, at no higher price. The one recurrence runs on bits, to find the rows that may match, and on bytes,
//! to price them.

use fearless_simd::{mask8x64, prelude::*, u8x64};

use super::bitmap::{self, Tile};
use super::error::Result;
use super::keys::{Key, Kind, coarse, code};
use crate::algo::memory;
use crate::algo::score::Term;
use crate::algo::score::prices::{
    ENDS_IN_FOLDER, FAR, FOLDER_HEAD, IN_FOLDER, IN_NAME, LATER_MIDDLE, MIDDLE, NEXT_WORD, SKIPPED_VOWELS, TYPO,
    UNFINISHED,
};

/// The start of a term costs no more than the term, and this much of it leaves next to no rows.
const LONGEST_TERM: usize = 32;

/// The sets that each letter needs, in the order of `Kind`. A gram ends at its letter.
const KINDS: [Kind; 12] = [
    Kind::Symbol,
    Kind::NameSymbol,
    Kind::NameHead,
    Kind::NameWordStart,
    Kind::NameWordEnd,
    Kind::FolderHead,
    Kind::FolderWordStart,
    Kind::NamePair,
    Kind::FolderPair,
    Kind::NameGap,
    Kind::FolderGap,
    Kind::Triple,
];

pub(super) type LetterSets<'a> = [&'a [Tile]; KINDS.len()];

/// Prices for several rows at once.
pub(super) trait Prices: Copy {
    type Value: Copy;

    fn never(self) -> Self::Value;
    fn flat(self, points: u32) -> Self::Value;
    fn best(self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn sum(self, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `inside` for the rows of the set, and `outside`, which is no better, for the others.
    fn select(self, set: &[Tile], inside: Self::Value, outside: Self::Value) -> Self::Value;
    fn is_never(self, value: Self::Value) -> bool;
}

/// Whether there is any price, for the rows of the tile with this index.
#[derive(Clone, Copy)]
pub(super) struct Possible(pub usize);

impl Prices for Possible {
    type Value = Tile;

    #[inline(always)]
    fn never(self) -> Tile {
        Tile::NONE
    }

    #[inline(always)]
    fn flat(self, _: u32) -> Tile {
        Tile::ALL
    }

    #[inline(always)]
    fn best(self, a: Tile, b: Tile) -> Tile {
        a | b
    }

    #[inline(always)]
    fn sum(self, a: Tile, b: Tile) -> Tile {
        a & b
    }

    #[inline(always)]
    fn select(self, set: &[Tile], inside: Tile, outside: Tile) -> Tile {
        set[self.0] & inside | outside
    }

    #[inline(always)]
    fn is_never(self, value: Tile) -> bool {
        value.is_empty()
    }
}

/// Points for the 64 rows of one word, where 255 stands for any more.
#[derive(Clone, Copy)]
pub(super) struct Points<S> {
    pub simd: S,
    pub word: usize,
}

impl<S: Simd> Prices for Points<S> {
    type Value = u8x64<S>;

    #[inline(always)]
    fn never(self) -> u8x64<S> {
        self.flat(u32::MAX)
    }

    #[inline(always)]
    fn flat(self, points: u32) -> u8x64<S> {
        u8x64::splat(self.simd, points.min(u8::MAX.into()) as u8)
    }

    #[inline(always)]
    fn best(self, a: u8x64<S>, b: u8x64<S>) -> u8x64<S> {
        a.min(b)
    }

    #[inline(always)]
    fn sum(self, a: u8x64<S>, b: u8x64<S>) -> u8x64<S> {
        a.saturating_add(b)
    }

    #[inline(always)]
    fn select(self, set: &[Tile], inside: u8x64<S>, outside: u8x64<S>) -> u8x64<S> {
        mask8x64::from_bitmask(self.simd, bitmap::word(set, self.word)).select(inside, outside)
    }

    #[inline(always)]
    fn is_never(self, _: u8x64<S>) -> bool {
        false
    }
}

/// The least prices with the latest letter in a folder, and in the name.
#[derive(Clone, Copy)]
struct Placed<V> {
    folder: V,
    name: V,
}

pub(super) struct TermGrams {
    /// For each letter, the key of each of [`KINDS`], if there is such a gram and it is needed.
    pub keys: Vec<[Option<Key>; KINDS.len()]>,
    typos: bool,
    is_whole: bool,
    /// A bit for each letter that follows a slash, and so may begin the name at no cost.
    after_slash: u64,
}

impl TermGrams {
    pub fn new(term: &Term) -> Result<Self> {
        let mut codes = [0; LONGEST_TERM];
        codes.iter_mut().zip(term.letters).for_each(|(slot, letter)| *slot = code(letter.folded()));
        let len = term.letters.len().min(LONGEST_TERM);
        let mut keys = memory::with_capacity(len)?;
        keys.extend((0..len).map(|end| {
            KINDS.map(|kind| {
                let gram = &codes[(end + 1).checked_sub(kind.symbols())?..=end];
                match kind {
                    Kind::NameWordEnd if end + 1 < len => None,
                    // A later piece may be at the next word, which costs less than a head.
                    Kind::FolderHead if end > 0 => None,
                    Kind::NameGap | Kind::FolderGap => Some(kind.key(&[coarse(gram[0]), coarse(gram[1])])),
                    _ => Some(kind.key(gram)),
                }
            })
        }));
        let after_slash = (1..len).map(|at| u64::from(codes[at - 1] == code('/')) << at).sum();
        Ok(Self { keys, typos: term.typos, is_whole: len == term.letters.len(), after_slash })
    }

    /// `start` plus the least price of the term. `sets` are those of `keys`.
    #[inline(always)]
    pub fn least<P: Prices>(&self, p: P, sets: &[LetterSets], start: P::Value) -> P::Value {
        let never = p.never();
        let nowhere = Placed { folder: never, name: never };
        macro_rules! select {
            ($sets:expr, $kind:ident, $inside:expr) => {
                select!($sets, $kind, $inside, never)
            };
            ($sets:expr, $kind:ident, $inside:expr, $outside:expr) => {
                p.select($sets[Kind::$kind as usize], $inside, $outside)
            };
        }
        macro_rules! plus {
            ($value:expr, $points:expr) => {
                p.sum($value, p.flat($points))
            };
        }

        let first = &sets[0];
        let in_folder = select!(first, FolderWordStart, p.flat(IN_FOLDER));
        let in_name = select!(first, NameWordStart, p.flat(IN_NAME));
        // Before the term has used its one liberty, and after.
        let mut placed = [
            Placed {
                folder: p.sum(start, select!(first, FolderHead, p.flat(FOLDER_HEAD), in_folder)),
                name: p.sum(start, select!(first, NameHead, p.flat(0), in_name)),
            },
            Placed {
                folder: select!(first, Symbol, plus!(start, IN_FOLDER + MIDDLE)),
                name: select!(first, NameSymbol, plus!(start, IN_NAME + MIDDLE)),
            },
        ];
        // The same where the latest letter may begin a piece, so that no 3-gram is asked of the next.
        let mut begun = placed;
        // With a typo on the latest letter alone, and on the latest two by a swap. The next letter then goes anywhere.
        let typo = if self.typos { p.flat(TYPO) } else { never };
        let mut wrong = Placed { folder: p.sum(start, typo), name: p.sum(start, typo) };
        let mut swapped = nowhere;

        for (at, letter) in sets.iter().enumerate().skip(1) {
            // The grams do not tell which word is the next, nor which letters a gap leaves out.
            let (next_word, gap) = (p.flat(NEXT_WORD), p.flat(SKIPPED_VOWELS));
            let within_folders = p.best(select!(letter, FolderWordStart, next_word), select!(letter, FolderGap, gap));
            let within_name = p.best(select!(letter, NameWordStart, next_word), select!(letter, NameGap, gap));
            let far = select!(letter, NameWordStart, p.flat(FAR + IN_NAME));
            let head = p.flat(if self.after_slash >> at & 1 == 1 { 0 } else { NEXT_WORD });
            let into_name = select!(letter, NameHead, head, far);

            let strict = Placed { folder: placed[0].folder, name: p.best(placed[0].folder, placed[0].name) };
            let free = Placed { folder: p.best(wrong.folder, swapped.folder), name: p.best(wrong.name, swapped.name) };
            let middle = FAR + LATER_MIDDLE;
            let by_liberty = Placed {
                folder: select!(letter, Symbol, p.best(free.folder, plus!(strict.folder, middle + IN_FOLDER))),
                name: select!(letter, NameSymbol, p.best(free.name, plus!(strict.name, middle + IN_NAME))),
            };
            swapped = Placed {
                folder: select!(letter, Symbol, select!(sets[at - 1], Symbol, wrong.folder)),
                name: select!(letter, Symbol, select!(sets[at - 1], Symbol, wrong.name)),
            };
            wrong = Placed { folder: p.sum(strict.folder, typo), name: p.sum(strict.name, typo) };

            for (liberty, entered) in [nowhere, by_liberty].into_iter().enumerate() {
                let (old, old_begun) = (placed[liberty], begun[liberty]);
                let in_name = p.best(p.sum(old.folder, into_name), p.sum(old.name, within_name));
                let new = Placed {
                    folder: p.best(entered.folder, p.sum(old.folder, within_folders)),
                    name: p.best(entered.name, in_name),
                };
                let in_folder = select!(letter, FolderPair, select!(letter, Triple, old.folder, old_begun.folder));
                let in_name = select!(letter, NamePair, select!(letter, Triple, old.name, old_begun.name));
                placed[liberty] = Placed { folder: p.best(new.folder, in_folder), name: p.best(new.name, in_name) };
                begun[liberty] = new;
            }
        }

        let [strict, free] = placed;
        let (mut folder, mut name) = (p.best(strict.folder, free.folder), p.best(strict.name, free.name));
        if self.is_whole {
            folder = plus!(folder, ENDS_IN_FOLDER);
            name = select!(sets[sets.len() - 1], NameWordEnd, name, plus!(name, UNFINISHED));
        }
        p.best(p.best(folder, name), p.best(wrong.name, swapped.name))
    }
}
