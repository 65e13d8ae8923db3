//! A lower bound on what one term of a search costs in a row, from the row's grams alone.
//!
//! These are the recurrences of `seg_score` with the positions in the text forgotten. A letter is known only to lie in
//! a folder or in the name, and a move is allowed, at its lowest price, wherever the row has the gram for it. So each
//! placement of the term is also a path here, at no higher price.
//!
//! Each recurrence is written once, for any [`Prices`]. It runs on bits to find the rows that may match, and on bytes
//! to price them. Each such use is a function of its own, since inlining them all takes the compiler minutes.

use fearless_simd::{prelude::*, u8x64};

use super::bitmap::Tile;
use super::error::Result;
use super::keys::{Key, Kind, NOT_ASCII, coarse, code};
use super::row_prices::{Counted, Points, Possible, Prices};
use crate::algo::memory;
use crate::algo::score::prices::*;
use crate::algo::score::{Letter, Term, TypedLetter};

/// Only this many letters of a term are looked up. The start of a term never costs more than the whole, so the bound
/// holds, and a start this long already rules out nearly every row.
const LONGEST_TERM: usize = 32;

/// The grams that tell of a swap or a wrong letter are read only for a term up to this length. The other grams of a
/// longer one leave few enough rows.
const LONGEST_WITH_TYPO_GRAMS: usize = 10;

/// A typed letter with more other forms than this is taken to be in every row that is not ASCII. A Korean syllable
/// that is half typed usually has 27, and a consonant has 588.
const MOST_FORMS: usize = 32;

/// The sets that each letter of a term needs: those of the grams that end at it. The first come in the order of `Kind`.
/// A list of letters says how far before this one each letter of the gram lies in the term.
const GRAMS: [(Kind, &[usize]); 16] = [
    (Kind::Symbol, &[0]),
    (Kind::NameSymbol, &[0]),
    (Kind::NameHead, &[0]),
    (Kind::NameWordStart, &[0]),
    (Kind::NameWordEnd, &[0]),
    (Kind::FolderHead, &[0]),
    (Kind::FolderWordStart, &[0]),
    (Kind::NamePair, &[1, 0]),
    (Kind::FolderPair, &[1, 0]),
    (Kind::NameGap, &[1, 0]),
    (Kind::FolderGap, &[1, 0]),
    (Kind::Triple, &[2, 1, 0]),
    // The last two letters, swapped.
    (Kind::NamePair, &[0, 1]),
    (Kind::FolderPair, &[0, 1]),
    // The letters on either side of a wrong one.
    (Kind::NameGap, &[2, 0]),
    (Kind::FolderGap, &[2, 0]),
];
const SWAPPED: usize = Kind::Triple as usize + 1;
const AROUND_WRONG: usize = SWAPPED + 2;

pub(super) const SETS_PER_LETTER: usize = GRAMS.len();
pub(super) type LetterSets<'a> = [&'a [Tile]; SETS_PER_LETTER];

/// For each set of a letter, how far before it each letter of its gram lies.
pub(super) fn letters_of_set(set: usize) -> &'static [usize] {
    GRAMS[set].1
}

/// The lowest prices with the latest letter in a folder, and in the name.
#[derive(Clone, Copy)]
pub(super) struct Placed<V> {
    pub folder: V,
    pub name: V,
}

/// The rows of one tile in which a term may lie, in one column.
#[derive(Clone, Copy)]
pub(super) struct Matches {
    pub in_pieces: Tile,
    pub misspelt: Placed<Tile>,
}

impl Matches {
    pub const NONE: Self = Self { in_pieces: Tile::NONE, misspelt: Placed { folder: Tile::NONE, name: Tile::NONE } };
}

/// One letter of a term, as the index needs it.
pub(super) struct LetterGrams {
    /// The key of each of [`GRAMS`], if there is such a gram and it is needed.
    pub keys: [Option<Key>; SETS_PER_LETTER],
    /// The sets of the rows that may have the letter in another form. They count as having every gram that it is in.
    pub other_forms: Vec<Key>,
    follows_slash: bool,
    /// Whether it is the same as the letter before.
    is_doubled: bool,
    is_vowel: bool,
}

pub(super) struct TermGrams {
    pub letters: Vec<LetterGrams>,
    /// False if the term goes on after these letters.
    is_whole: bool,
    typo_in_pieces: bool,
    pub most_typos: usize,
    pub typos_may_be_close: bool,
    /// The lowest points for a piece that stays in its word. The grams do not tell which letters it leaves out.
    gap: u32,
    /// As the methods of `Term` with these names give them.
    pub allowance: u32,
    pub dearest_close: u32,
    middle_as_change: u32,
}

impl TermGrams {
    pub fn new(term: &Term) -> Result<Self> {
        let typed = &term.letters[..term.letters.len().min(LONGEST_TERM)];
        let has_typo_grams = term.most_typos > 0 && typed.len() <= LONGEST_WITH_TYPO_GRAMS;
        let mut letters = memory::with_capacity(typed.len())?;
        for (at, own) in typed.iter().enumerate() {
            let keys = std::array::from_fn(|set| {
                let (kind, distances) = GRAMS[set];
                let is_needed = match kind {
                    _ if set >= SWAPPED => has_typo_grams,
                    Kind::NameWordEnd => at + 1 == term.letters.len(),
                    // A later piece may be at the next word, which costs less than a head.
                    Kind::FolderHead => at == 0,
                    _ => true,
                };
                let mut gram = [0; 3];
                for (slot, distance) in gram.iter_mut().zip(distances) {
                    let code = code(typed[at.checked_sub(*distance)?].plainest());
                    *slot = if matches!(kind, Kind::NameGap | Kind::FolderGap) { coarse(code) } else { code };
                }
                is_needed.then(|| kind.key(&gram[..distances.len()]))
            });
            let before = at.checked_sub(1).map(|before| typed[before].letter.folded());
            letters.push(LetterGrams {
                keys,
                other_forms: keys_of_other_forms(own)?,
                follows_slash: before == Some(Letter::ascii(b'/').folded()),
                is_doubled: before == Some(own.letter.folded()),
                is_vowel: own.letter.is_vowel(),
            });
        }
        Ok(Self {
            letters,
            is_whole: typed.len() == term.letters.len(),
            typo_in_pieces: term.typo_in_pieces,
            most_typos: term.most_typos,
            typos_may_be_close: term.typos_may_be_close,
            gap: term.skip_points()[0],
            allowance: term.allowance(),
            dearest_close: term.dearest_close(true),
            middle_as_change: term.middle_as_change(),
        })
    }

    /// The lowest price of the term in pieces. With `CHANGES_ONLY`, that is by the prices that decide whether it is
    /// close. `sets` has the sets of each letter.
    #[inline(always)]
    fn in_pieces<P: Prices, const CHANGES_ONLY: bool>(&self, p: P, sets: &[LetterSets]) -> P::Value {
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
        // The price of where a term begins or ends, which is no change to the term.
        macro_rules! plus_place {
            ($value:expr, $points:expr) => {
                if CHANGES_ONLY { $value } else { p.plus($value, $points) }
            };
        }
        let has_typo = self.typo_in_pieces && (self.typos_may_be_close || !CHANGES_ONLY);
        macro_rules! plus_typo {
            ($value:expr) => {
                if has_typo { p.plus($value, TYPO) } else { never }
            };
        }

        let first = &sets[0];
        let in_folder = select!(first, FolderWordStart, plus_place!(p.free(), IN_FOLDER));
        let in_name = select!(first, NameWordStart, plus_place!(p.free(), IN_NAME));
        let in_middle = p.plus(p.free(), if CHANGES_ONLY { self.middle_as_change } else { MIDDLE });
        // The lowest prices of the letters so far: before the term has used its one liberty, and after.
        let mut placed = [
            Placed {
                folder: select!(first, FolderHead, plus_place!(p.free(), FOLDER_HEAD), in_folder),
                name: select!(first, NameHead, p.free(), in_name),
            },
            Placed {
                folder: select!(first, Symbol, plus_place!(in_middle, IN_FOLDER)),
                name: select!(first, NameSymbol, plus_place!(in_middle, IN_NAME)),
            },
        ];
        // The same where the latest letter begins a piece, so that no 3-gram is asked of the next.
        let mut begun = placed;
        // With a typo on the latest letter alone, and on the latest two by a swap. The next letter then goes anywhere.
        let mut wrong = Placed { folder: plus_typo!(p.free()), name: plus_typo!(p.free()) };
        let mut swapped = nowhere;

        for (at, (letter, grams)) in sets.iter().zip(&self.letters).enumerate().skip(1) {
            let strict = Placed { folder: placed[0].folder, name: p.best(placed[0].folder, placed[0].name) };
            let mut free =
                Placed { folder: p.best(wrong.folder, swapped.folder), name: p.best(wrong.name, swapped.name) };
            if p.is_never(p.best(p.best(strict.name, free.name), p.best(placed[1].folder, placed[1].name))) {
                return never;
            }
            if !CHANGES_ONLY {
                free.folder = p.best(free.folder, p.plus(strict.folder, FAR + LATER_MIDDLE + IN_FOLDER));
                free.name = p.best(free.name, p.plus(strict.name, FAR + LATER_MIDDLE + IN_NAME));
            }
            let by_liberty =
                Placed { folder: select!(letter, Symbol, free.folder), name: select!(letter, NameSymbol, free.name) };
            swapped = Placed {
                folder: select!(letter, Symbol, select!(sets[at - 1], Symbol, wrong.folder)),
                name: select!(letter, Symbol, select!(sets[at - 1], Symbol, wrong.name)),
            };
            wrong = Placed { folder: plus_typo!(strict.folder), name: plus_typo!(strict.name) };

            for (liberty, entered) in [nowhere, by_liberty].into_iter().enumerate() {
                let (old, old_begun) = (placed[liberty], begun[liberty]);
                // The grams do not tell which word is the next, so any may be. But the name is entered at its head.
                let next_in_folder = select!(letter, FolderWordStart, p.plus(old.folder, NEXT_WORD));
                let next_in_name = select!(letter, NameWordStart, p.plus(old.name, NEXT_WORD));
                let far = if CHANGES_ONLY { never } else { p.plus(old.folder, FAR + IN_NAME) };
                let head = p.plus(old.folder, if grams.follows_slash { 0 } else { NEXT_WORD });
                let into_name = select!(letter, NameHead, head, select!(letter, NameWordStart, far));
                let gap_in_folder = select!(letter, FolderGap, p.plus(old.folder, self.gap));
                let gap_in_name = select!(letter, NameGap, p.plus(old.name, self.gap));
                let new = Placed {
                    folder: p.best(entered.folder, p.best(next_in_folder, gap_in_folder)),
                    name: p.best(p.best(entered.name, into_name), p.best(next_in_name, gap_in_name)),
                };
                let in_folder = select!(letter, FolderPair, select!(letter, Triple, old.folder, old_begun.folder));
                let in_name = select!(letter, NamePair, select!(letter, Triple, old.name, old_begun.name));
                placed[liberty] = Placed { folder: p.best(new.folder, in_folder), name: p.best(new.name, in_name) };
                begun[liberty] = new;
            }
        }

        let [strict, free] = placed;
        let (mut folder, mut name) = (p.best(strict.folder, free.folder), p.best(strict.name, free.name));
        if self.is_whole && !CHANGES_ONLY {
            folder = p.plus(folder, ENDS_IN_FOLDER);
            name = select!(sets[sets.len() - 1], NameWordEnd, name, p.plus(name, UNFINISHED));
        }
        p.best(p.best(folder, name), p.best(wrong.name, swapped.name))
    }

    /// The rows of one tile in which the term may lie.
    #[inline(never)]
    pub fn matches<S: Simd>(&self, simd: S, p: Possible, sets: &[LetterSets]) -> Matches {
        simd.vectorize(
            #[inline(always)]
            || {
                let mut misspelt = [Tile::NONE; 2];
                for (rows, in_name) in misspelt.iter_mut().zip([false, true]) {
                    *rows = match self.most_typos {
                        0 => Tile::NONE,
                        1 => self.typos(Counted::<2>(p), sets, in_name)[1],
                        2 => self.typos(Counted::<3>(p), sets, in_name)[2],
                        _ => self.typos(Counted::<4>(p), sets, in_name)[3],
                    };
                }
                let [folder, name] = misspelt;
                Matches { in_pieces: self.in_pieces::<_, false>(p, sets), misspelt: Placed { folder, name } }
            },
        )
    }

    /// The lowest points of the term in pieces. With `CHANGES_ONLY`, those of the changes that decide if it is close.
    #[inline(never)]
    pub fn points_in_pieces<S: Simd, const CHANGES_ONLY: bool>(&self, p: Points<S>, sets: &[LetterSets]) -> u8x64<S> {
        p.simd.vectorize(
            #[inline(always)]
            || self.in_pieces::<_, CHANGES_ONLY>(p, sets),
        )
    }

    #[inline(never)]
    fn points_of_typos<S: Simd>(&self, p: Points<S>, sets: &[LetterSets], in_name: bool) -> u8x64<S> {
        p.simd.vectorize(
            #[inline(always)]
            || self.typos(p, sets, in_name),
        )
    }

    /// The lowest price of the term as a misspelt word, and the lowest that its typos alone cost. `rows` are those that
    /// [`Self::matches`] left.
    #[inline(always)]
    pub fn misspelt<S: Simd>(&self, p: Points<S>, sets: &[LetterSets], rows: Placed<u64>) -> [u8x64<S>; 2] {
        let (mut price, mut typos) = (p.never(), p.never());
        if rows.name != 0 {
            typos = p.only_rows(rows.name, self.points_of_typos(p, sets, true));
            // The word is a later one of the name, unless it begins with the first letter, the second or a typo.
            let after_first_typo = typos.max(p.flat(CHEAPEST_FIRST_TYPO));
            price = p.best(p.plus(typos, IN_NAME), after_first_typo);
            for letter in &sets[..2] {
                price = p.select(letter[Kind::NameHead as usize], typos, price);
            }
        }
        if rows.folder != 0 {
            let in_folder = p.only_rows(rows.folder, self.points_of_typos(p, sets, false));
            (price, typos) = (p.best(price, p.plus(in_folder, FOLDER_HEAD + ENDS_IN_FOLDER)), p.best(typos, in_folder));
        }
        [price, typos]
    }

    /// The lowest price of the typos that would turn a word into the term: one of the name, or else of a folder.
    #[inline(always)]
    fn typos<P: Prices>(&self, p: P, sets: &[LetterSets], in_name: bool) -> P::Value {
        let [symbol, word_start] = match in_name {
            true => [Kind::NameSymbol as usize, Kind::NameWordStart as usize],
            false => [Kind::Symbol as usize, Kind::FolderWordStart as usize],
        };
        // Of each of these sets, that of the folders follows that of the name.
        let [pair, gap, swapped_pair, around_wrong] =
            [Kind::NamePair as usize, Kind::NameGap as usize, SWAPPED, AROUND_WRONG]
                .map(|set| set + usize::from(!in_name));
        // Three typos are allowed only after a right first letter. So where they are counted, one there counts twice.
        let before_first_typo = if self.most_typos == 3 { p.plus(p.free(), 0) } else { p.free() };
        let first_typo = p.plus(before_first_typo, CHEAPEST_FIRST_TYPO);

        // The lowest prices of the letters so far, by what became of the latest. It may lie on the word, and there it
        // may begin a run. It may be swapped with the one before, or be a wrong one after a right one. After any other
        // typo, the grams say nothing of what comes next.
        let mut right = p.best(p.only(sets[0][word_start], p.free()), p.only(sets[0][symbol], first_typo));
        let (mut begun, mut swapped, mut wrong, mut loose) = (right, p.never(), p.never(), first_typo);
        // The price before the latest letter, in the rows where that one may be the first of two that are swapped.
        let mut before_swap = p.best(p.only(sets[1][word_start], before_first_typo), first_typo);

        // The price before the latest letter, whatever became of the one before it. And the same before the latest two,
        // in the rows that have those swapped, as they are when the first of them is exchanged with the next letter.
        let (mut before_latest, mut before_exchange) = (p.free(), p.never());

        for (letter, grams) in sets.iter().zip(&self.letters).skip(1) {
            let (of_extra, of_wrong) = match grams.is_vowel {
                true => (EXTRA_VOWEL, WRONG_VOWEL),
                false => (EXTRA_LETTER, WRONG_LETTER),
            };
            let after_typo = p.best(loose, p.best(swapped, wrong));
            if p.is_never(p.best(p.best(right, after_typo), p.plus(p.best(before_latest, before_exchange), SWAP))) {
                return p.never();
            }
            // The grams do not tell which letters are missing, so the gap has the lowest price of any.
            let after_gap = p.only(letter[gap], p.best(p.plus(right, DOUBLING), swapped));
            let mut new = p.best(after_gap, p.best(p.only(letter[symbol], loose), p.only(letter[around_wrong], wrong)));
            if grams.is_doubled {
                new = p.best(new, p.plus(right, DOUBLING));
                loose = p.plus(after_typo, DOUBLING);
            } else {
                loose = p.best(p.plus(right, of_extra), p.plus(after_typo, of_extra.min(of_wrong)));
            }
            loose = p.best(loose, p.only(letter[swapped_pair], p.plus(p.plus(before_exchange, SWAP), EXCHANGE - SWAP)));
            (before_exchange, before_latest) = (p.only(letter[swapped_pair], before_latest), p.best(right, after_typo));
            swapped = p.only(letter[swapped_pair], p.only(letter[symbol], p.plus(before_swap, SWAP)));
            before_swap = p.best(p.only(letter[gap], right), after_typo);
            wrong = p.plus(right, of_wrong);
            let run = p.only(letter[pair], p.select(letter[Kind::Triple as usize], right, begun));
            (right, begun) = (p.best(new, run), new);
        }
        if in_name && self.is_whole {
            right = p.select(sets[sets.len() - 1][Kind::NameWordEnd as usize], right, p.plus(right, DOUBLING));
        }
        p.best(p.best(right, loose), p.best(swapped, wrong))
    }
}

/// The lowest points for a missing, extra or wrong first letter.
const CHEAPEST_FIRST_TYPO: u32 = MISSING_VOWEL + AT_FIRST_LETTER;
const _: () = assert!(MISSING_VOWEL <= WRONG_VOWEL && MISSING_VOWEL <= EXTRA_VOWEL && EXTRA_VOWEL <= EXTRA_LETTER);

fn keys_of_other_forms(typed: &TypedLetter) -> Result<Vec<Key>> {
    let mut keys = Vec::new();
    if let Some(forms) = typed.other_forms() {
        for form in forms.take(MOST_FORMS + 1) {
            memory::push(&mut keys, Kind::Symbol.key(&[code(form)]))?;
        }
        if keys.len() <= MOST_FORMS {
            return Ok(keys);
        }
        keys.clear();
    }
    memory::push(&mut keys, NOT_ASCII)?;
    Ok(keys)
}
