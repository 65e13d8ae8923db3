//! Two kinds of term that SQLite does not tell a virtual table of, and that would give wrong rows in silence. Both show
//! in the comparisons that SQLite makes under the collation of the parameters' columns, and both become errors.
//!
//! **A second probe inside an expression**, as in `search = 'a' AND (?1 IS NULL OR search = ?1)`. SQLite tests it by
//! reading the column, which gives `'a'`, and comparing that with a text that no scan of the statement has searched for.
//!
//! **An `IN` list before SQLite 3.38.** Those versions start a scan for each value, just as they do for each outer row
//! of a join. A join may give a row again, and a list must not. But SQLite sorts a list just before its first scan.

use std::cell::{Cell, RefCell};
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use anyhow::anyhow;
use foldhash::quality::FixedState;
use hashbrown::{HashMap, HashSet};

use super::columns::Parameter;
use super::plan::Role;
use super::terms::Terms;
use crate::sqlite::raw::{Comparisons, Datum, Failure};

const SECOND_PROBE: &str = "the column of a query is compared with a second value inside an expression, where SQLite \
    cannot hand it to the index; write column = value for each, joined to the rest by AND, or use UNION";

const REPEATED_ROW: &str = "a row matches more than one value of an IN list or an OR on one hidden column, and SQLite \
    before 3.38 would give it twice; write a UNION of one query for each value";

/// What all the cursors of a statement have learnt.
#[derive(Default)]
pub(super) struct SharedClues {
    /// The hashes of the probes whose columns have been read. A sort or a `DISTINCT` compares these with each other.
    probes_read: RefCell<HashSet<u64, FixedState>>,
    has_sorted_a_list: Cell<bool>,
}

pub(super) struct Clues {
    shared: Rc<SharedClues>,
    /// The hash of the probe that has been read from the current row, if one has.
    probe_read: Option<u64>,
    /// For each rowid that has been given, hashes of the texts and of the numbers that it was first given for.
    given: HashMap<i64, [u64; 2], FixedState>,
}

impl Clues {
    pub fn new(shared: Rc<SharedClues>) -> Self {
        Comparisons::take();
        Self { shared, probe_read: None, given: HashMap::default() }
    }

    /// Call it when the column of a probe is read.
    pub fn note_read(&mut self, parameter: Parameter, terms: &Terms, choice: usize) -> Result<(), Failure> {
        let Some(Datum::Text(probe)) =
            terms.first(Role::Parameter(parameter), choice).map(|it| it.datum()).transpose()?
        else {
            return Ok(());
        };
        let (hash, mut probes_read) = (Comparisons::hash(probe), self.shared.probes_read.borrow_mut());
        probes_read.try_reserve(1).map_err(|_| Failure::OutOfMemory)?;
        probes_read.insert(hash);
        if self.probe_read.replace(hash).is_none() {
            Comparisons::take();
        }
        Ok(())
    }

    /// Call it when SQLite is done with a row.
    #[inline]
    pub fn check_reads(&mut self) -> Result<(), Failure> {
        let Some(pair) =
            self.probe_read.take().and_then(|read| Comparisons::take().unequal.filter(|it| it.contains(&read)))
        else {
            return Ok(());
        };
        let probes_read = self.shared.probes_read.borrow();
        // Nobody searches for the empty text as a second probe, but many statements ask whether the probe is empty.
        let is_harmless = pair.contains(&Comparisons::hash(b"")) || pair.iter().all(|hash| probes_read.contains(hash));
        if is_harmless { Ok(()) } else { Err(anyhow!(SECOND_PROBE).into()) }
    }

    /// Call it before each scan on a SQLite that does not hand over lists. Rows may repeat from one plan to the next,
    /// since those are the branches of an `OR`, which SQLite merges itself.
    pub fn note_scan(&mut self, is_new_plan: bool) {
        if Comparisons::take().any {
            self.shared.has_sorted_a_list.set(true);
        }
        if is_new_plan {
            self.given.clear();
        }
    }

    /// Call it for each row of a query on such a SQLite.
    pub fn check_row(&mut self, rowid: i64, terms: &Terms) -> Result<(), Failure> {
        let mut hashers = [(); 2].map(|()| FixedState::default().build_hasher());
        for (_, value) in terms.present(0).filter(|(role, _)| matches!(role, Role::Parameter(_))) {
            match value.datum()? {
                Datum::Text(bytes) | Datum::Blob(bytes) => bytes.hash(&mut hashers[0]),
                Datum::Integer(number) => number.hash(&mut hashers[1]),
                Datum::Real(number) => number.to_bits().hash(&mut hashers[1]),
                Datum::Null => {}
            }
        }
        let [texts, numbers] = hashers.map(|hasher| hasher.finish());
        self.given.try_reserve(1).map_err(|_| Failure::OutOfMemory)?;
        let [first_texts, first_numbers] = *self.given.entry(rowid).or_insert([texts, numbers]);
        // Numbers are sorted without a collation. Scans that differ only in `f` or `cutoff` are taken for a list.
        let is_of_list = match texts == first_texts {
            true => numbers != first_numbers && terms.has_text_probe(),
            false => self.shared.has_sorted_a_list.get(),
        };
        if is_of_list { Err(anyhow!(REPEATED_ROW).into()) } else { Ok(()) }
    }
}
