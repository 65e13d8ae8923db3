//! The passages that each document of a collection shares with the *sources*, which are the first documents of it.
//!
//! The method is that of `sorted`, which defines a *group*, on all the documents at once. It differs in that a suffix
//! may not match a source of its own document's name. Time and memory are linear, however many documents share a
//! passage. Only the stretches that occur twice are sorted, and in most collections those are few.

use super::collection::{Collection, Keep, Piece};
use super::passage::{Passage, push_within_limit};
use super::sorted::{NOWHERE, SortedSuffixes};
use super::suffix_array::{SCAN_STEPS, batches, fetch, jump_steps, pass};
use crate::algo::{Budget, Error, memory};

/// The tables with a number for each symbol: the string, its order, the shared lengths and the symbols' pieces.
const TABLE_BYTES_PER_SYMBOL: usize = 4 * size_of::<u32>();

/// A pass over the order reads two tables at a random place for each suffix: its shared length and its piece.
const READS_PER_SUFFIX: u64 = 2;

/// A passage of one document that a source holds. Its places are within those two.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CopiedPassage {
    pub document: u32,
    pub source: u32,
    pub passage: Passage,
}

/// For each document in turn, its stretches of `least` symbols or more that occur in a source of another name and lie
/// inside no longer such stretch. Each is given with its first place in the first such source.
///
/// A symbol matches nothing if it lies in a stretch of `least` symbols that more than `common` sources hold.
pub(crate) fn copies(
    mut collection: Collection,
    sources: u32,
    least: usize,
    common: usize,
    budget: &mut Budget,
) -> Result<Vec<CopiedPassage>, Error> {
    collection.keep_repeats(least, budget)?;
    let mut sorted = SortedCollection::new(collection, sources, least, budget)?;
    if common < sources as usize
        && let Some(is_common) = sorted.common_runs(common, budget)?
    {
        let SortedCollection { mut collection, suffixes, piece_at, .. } = sorted;
        drop((suffixes, piece_at));
        collection.cut(&is_common, Keep::Outside, least, budget)?;
        sorted = SortedCollection::new(collection, sources, least, budget)?;
    }
    sorted.match_suffixes(budget)?;
    sorted.list_passages(budget)
}

struct SortedCollection {
    collection: Collection,
    suffixes: SortedSuffixes,
    /// For each place of the string, the number of its piece. A separator belongs to the piece before it.
    piece_at: Vec<u32>,
    sources: u32,
    least: usize,
}

/// Where the sources first have the prefix of a group.
#[derive(Clone, Copy)]
struct FirstPlaces {
    first: u32,
    /// The name of the source at `first`, and the first place in a source of any other name.
    name: u32,
    under_another_name: u32,
}

impl FirstPlaces {
    const NONE: Self = Self { first: NOWHERE, name: NOWHERE, under_another_name: NOWHERE };

    /// The first place that a document called `name` may match.
    fn apart_from(self, name: u32) -> u32 {
        if name == self.name { self.under_another_name } else { self.first }
    }

    fn merged(self, other: Self) -> Self {
        let (earlier, later) = if self.first <= other.first { (self, other) } else { (other, self) };
        Self { under_another_name: earlier.under_another_name.min(later.apart_from(earlier.name)), ..earlier }
    }
}

/// A group whose last suffix has not been reached yet.
#[derive(Clone, Copy)]
struct Group {
    prefix_len: u32,
    places: FirstPlaces,
    /// How many suffixes of each waiting list came before the group.
    before_for_a_source: u32,
    before_for_two_names: u32,
}

impl SortedCollection {
    fn new(mut collection: Collection, sources: u32, least: usize, budget: &mut Budget) -> Result<Self, Error> {
        let table_bytes = collection.symbols.len().saturating_mul(TABLE_BYTES_PER_SYMBOL);
        memory::require(table_bytes.saturating_add(size_of_val(&collection.pieces[..])))?;
        let suffixes = SortedSuffixes::new(&mut collection.symbols, collection.largest as usize + 1, budget)?;
        let mut piece_at = memory::with_capacity(collection.symbols.len())?;
        for (number, piece) in collection.pieces.iter().enumerate() {
            pass(0..piece.len as usize + 1, SCAN_STEPS, budget, |_| piece_at.push(number as u32))?;
        }
        Ok(Self { collection, suffixes, piece_at, sources, least })
    }

    /// For each place, whether more than `common` sources hold the `least` symbols from there. `None` if no place is
    /// so.
    ///
    /// The suffixes that start with the same `least` symbols are one group, so each group's sources are counted.
    fn common_runs(&self, common: usize, budget: &mut Budget) -> Result<Option<Vec<bool>>, Error> {
        let SortedSuffixes { order, shared_lens } = &self.suffixes;
        let steps = jump_steps(order.len());
        let (mut is_common, mut has_any) = (memory::filled(order.len(), false, budget)?, false);
        // A group is known by its first rank.
        let mut last_group_of = memory::filled(self.sources as usize, NOWHERE, budget)?;
        let (mut group, mut holders) = (0, 0);
        for (rank, &suffix) in order.iter().enumerate() {
            budget.spend(READS_PER_SUFFIX * steps)?;
            let document = self.collection.pieces[self.piece_at[suffix as usize] as usize].document;
            if let Some(last_group) = last_group_of.get_mut(document as usize) {
                holders += usize::from(std::mem::replace(last_group, group as u32) != group as u32);
            }
            if order.get(rank + 1).is_none_or(|&next| (shared_lens[next as usize] as usize) < self.least) {
                if holders > common {
                    pass(group..rank + 1, steps, budget, |rank| is_common[order[rank] as usize] = true)?;
                    has_any = true;
                }
                (group, holders) = (rank + 1, 0);
            }
        }
        Ok(has_any.then_some(is_common))
    }

    /// Overwrites the shared length at each place with the length of the longest match from there, or with 0 if that is
    /// below `least`. Overwrites the symbol there with the first place of that match.
    ///
    /// Groups close from the inside out. A suffix waits for the first group that holds a source. If all the sources in
    /// that group have the suffix's own name, it waits once more, for the first group with sources of two names. So no
    /// suffix is looked at more than twice.
    fn match_suffixes(&mut self, budget: &mut Budget) -> Result<(), Error> {
        let SortedSuffixes { order, shared_lens: lens } = &mut self.suffixes;
        let Collection { symbols: first_places, pieces, .. } = &mut self.collection;
        let piece_of = |suffix: u32| &pieces[self.piece_at[suffix as usize] as usize];
        let (steps, table_bytes) = (jump_steps(order.len()), order.len() * TABLE_BYTES_PER_SYMBOL);
        let mut open: Vec<Group> = Vec::new();
        // The first waiting list is the start of `order`, which has been read. This is its length.
        let (mut for_a_source, mut for_two_names) = (0, Vec::new());
        for batch in batches(0..order.len()) {
            budget.spend(READS_PER_SUFFIX * steps * batch.len() as u64)?;
            fetch(lens, &order[batch.clone()]);
            fetch(&self.piece_at, &order[batch.clone()]);
            for rank in batch {
                let suffix = order[rank];
                let &Piece { document, name, .. } = piece_of(suffix);
                let own = FirstPlaces { first: suffix, name, ..FirstPlaces::NONE };
                let mut inner = Group {
                    prefix_len: 0,
                    places: if document < self.sources { own } else { FirstPlaces::NONE },
                    before_for_a_source: for_a_source,
                    before_for_two_names: for_two_names.len() as u32,
                };
                (order[for_a_source as usize], lens[suffix as usize]) = (suffix, 0);
                for_a_source += 1;
                let shared = order.get(rank + 1).map_or(0, |&next| lens[next as usize]);
                let shared = if shared as usize >= self.least { shared } else { 0 };
                while let Some(group) = open.pop_if(|group| group.prefix_len > shared) {
                    budget.spend(SCAN_STEPS)?;
                    inner = Group { places: group.places.merged(inner.places), ..group };
                    let mut is_matched = |suffix: u32| {
                        let place = inner.places.apart_from(piece_of(suffix).name);
                        if place != NOWHERE {
                            (lens[suffix as usize], first_places[suffix as usize]) = (inner.prefix_len, place);
                        }
                        place != NOWHERE
                    };
                    while inner.places.first != NOWHERE && for_a_source > inner.before_for_a_source {
                        budget.spend(steps)?;
                        for_a_source -= 1;
                        if !is_matched(order[for_a_source as usize]) {
                            push_within_limit(&mut for_two_names, order[for_a_source as usize], table_bytes)?;
                        }
                    }
                    if inner.places.under_another_name != NOWHERE {
                        for suffix in for_two_names.drain(inner.before_for_two_names as usize..) {
                            budget.spend(steps)?;
                            is_matched(suffix);
                        }
                    }
                }
                match open.last_mut() {
                    Some(group) if group.prefix_len == shared => group.places = group.places.merged(inner.places),
                    _ if shared == 0 => {
                        for_a_source = 0;
                        for_two_names.clear();
                    }
                    _ => push_within_limit(&mut open, Group { prefix_len: shared, ..inner }, table_bytes)?,
                }
            }
        }
        Ok(())
    }

    /// Of the matches that [`Self::match_suffixes`] found, those that end past all the earlier ones.
    fn list_passages(self, budget: &mut Budget) -> Result<Vec<CopiedPassage>, Error> {
        let (lens, Collection { symbols: first_places, pieces, .. }) = (self.suffixes.shared_lens, self.collection);
        drop(self.suffixes.order);
        let table_bytes = [&lens, &first_places, &self.piece_at].iter().map(|table| size_of_val(&table[..])).sum();
        let (mut found, mut covered) = (Vec::new(), 0);
        for piece in &pieces {
            for at in piece.places() {
                budget.spend(SCAN_STEPS)?;
                let (len, place) = (lens[at], first_places[at]);
                if len > 0 && at as u32 + len > covered {
                    covered = at as u32 + len;
                    let source = &pieces[self.piece_at[place as usize] as usize];
                    let (a, b) = (piece.offset + (at as u32 - piece.start), source.offset + (place - source.start));
                    let copy = CopiedPassage {
                        document: piece.document,
                        source: source.document,
                        passage: Passage { a, b, len },
                    };
                    push_within_limit(&mut found, copy, table_bytes)?;
                }
            }
        }
        Ok(found)
    }
}
