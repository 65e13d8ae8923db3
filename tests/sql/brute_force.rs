//! Every function under every option against its definition, with returned rows put through a separate checker.

use std::ops::Range;

use fastrand::Rng;

use crate::oracle::definitions::{Common, Embeddings, Placed};
use crate::oracle::spelling::{Alphabet, Form, Spelled};
use crate::oracle::textbook;
use crate::support::{Db, HUGE, Row, Value, rounds};

const ASCII: Alphabet = Alphabet::new("", &["a", "b", "A", "_"]);
const UNICODE: Alphabet = Alphabet::new("", &["a", "é", "è", "©", "東", "京", "😀", "😁"]);
const ASCII_NOCASE: Alphabet = Alphabet::new("nocase", &["a|A", "z|Z", "@", "`", "[", "{"]);
const NOCASE: Alphabet =
    Alphabet::new("nocase", &["k|K|\u{212A}", "s|S|ſ", "i|I|İ", "σ|ς|Σ", "ß|ẞ", "ü|Ü|u\u{308}|U\u{308}", "u|U"]);
const NFC: Alphabet =
    Alphabet::new("nfc", &["e", "E", "é|e\u{301}", "Å|\u{212B}|A\u{30A}", "한|\u{1112}\u{1161}\u{11AB}", "하"]);
const NOACCENT: Alphabet =
    Alphabet::new("noaccent", &["e|é|e\u{301}|ệ|e\u{302}\u{323}", "o|ø|ö", "α|ά", "E|É", "か", "が|か\u{3099}"]);
const WORDS: Alphabet = Alphabet {
    separators: " |, |\r\n|-| … ",
    ..Alphabet::new("words", &["a", "ab", "A", "42", "été|e\u{301}te\u{301}"])
};
const LINES: Alphabet =
    Alphabet { separators: "\n|\r\n|\r", ..Alphabet::new("lines", &["a", "a b", "a ", "é|e\u{301}"]) };
const JSON: Alphabet = Alphabet {
    options: "json",
    form: Form::Json,
    symbols: &["1|1.0", r#""1""#, r#""a"|"\u0061""#, "null", "[1,2]|[ 1, 2 ]", r#"{"x":1,"y":2}|{"y":2,"x":1}"#],
    separators: ",| , ",
};

const BOUNDS: [usize; 5] = [1, 2, 3, 4, HUGE];

/// Two strings, and the parameters `?1` to `?4`: both values, `f` and the options.
struct Case<'a> {
    db: &'a Db,
    form: Form,
    first: &'a Spelled,
    second: &'a Spelled,
    params: [Value; 4],
}

impl<'a> Case<'a> {
    fn new(db: &'a Db, alphabet: &Alphabet, [first, second]: &'a [Spelled; 2], f: usize) -> Self {
        let params = [first.value.clone(), second.value.clone(), f.into(), alphabet.options.into()];
        Self { db, form: alphabet.form, first, second, params }
    }

    #[track_caller]
    fn expect(&self, call: &str, right: impl Into<Value>) {
        assert_eq!(self.db.value(&format!("SELECT {call}"), &self.params), right.into(), "{call} {:?}", self.params);
    }

    /// The symbols of the first string that a row covers, once its ordinal and its last column are seen to be right.
    fn located(&self, index: usize, row: &Row) -> Range<usize> {
        let (pos, len, piece) = (&row[1], &row[2], row.last().unwrap());
        assert_eq!(row[0].count(), index + 1, "ordinal {:?}", self.params);
        let covered = self.first.covered(pos, len);
        if self.form == Form::Json {
            let parse = |value: &Value| serde_json::from_slice::<Vec<serde_json::Value>>(value.bytes()).unwrap();
            assert_eq!(parse(piece), parse(&self.first.value)[covered.clone()], "{:?}", self.params);
        } else {
            let cut = self.db.value("SELECT substr(?1, ?2, ?3)", &[self.first.value.clone(), pos.clone(), len.clone()]);
            assert_eq!(*piece, cut, "{:?}", self.params);
        }
        covered
    }

    /// The blocks that `table` returns, as symbols of the first string, once seen to be in order, disjoint and equal.
    fn blocks(&self, table: &str) -> Vec<Range<usize>> {
        let rows = self.db.rows(&format!("SELECT * FROM {table}(?1, ?2, ?3, ?4)"), &self.params);
        let mut ends = (0, 0);
        let check = |(index, row): (usize, &Row)| {
            let (here, there) = (self.located(index, row), self.second.covered(&row[3], &row[4]));
            assert!(here.start >= ends.0 && there.start >= ends.1, "{rows:?} overlap {:?}", self.params);
            assert_eq!(self.first.symbols[here.clone()], self.second.symbols[there.clone()], "{:?}", self.params);
            assert_eq!(row[5].count(), here.len(), "symbols {:?}", self.params);
            ends = (here.end, there.end);
            here
        };
        rows.iter().enumerate().map(check).collect()
    }

    /// Where `seg_segments` puts the pattern, once its rows are seen to hold all of it.
    fn embedding(&self) -> Option<Placed> {
        let blocks = self.blocks("seg_segments");
        let window = blocks.first()?.start..blocks.last()?.end;
        assert_eq!(total(&blocks), self.second.symbols.len(), "{:?}", self.params);
        Some(Placed { window, segments: blocks.len() })
    }

    fn matches(&self) -> Vec<Placed> {
        let rows = self.db.rows("SELECT * FROM seg_matches(?1, ?2, ?3, ?4)", &self.params);
        let placed =
            |(index, row): (usize, &Row)| Placed { window: self.located(index, row), segments: row[3].count() };
        rows.iter().enumerate().map(placed).collect()
    }

    /// The text with the rows of `seg_segments` wrapped, last first so that positions stay true.
    fn marked(&self) -> Value {
        let mut text: Vec<char> = self.first.value.text().chars().collect();
        for row in
            self.db.rows("SELECT text_pos, text_len FROM seg_segments(?1, ?2, ?3, ?4)", &self.params).iter().rev()
        {
            text.insert(row[0].count() - 1 + row[1].count(), '»');
            text.insert(row[0].count() - 1, '«');
        }
        String::from_iter(text).into()
    }
}

fn total(blocks: &[Range<usize>]) -> usize {
    blocks.iter().map(Range::len).sum()
}

fn check_embedding(db: &Db, alphabet: &Alphabet, pair: &[Spelled; 2]) {
    let right = Embeddings::new(&pair[0].symbols, &pair[1].symbols);
    for f in BOUNDS {
        let case = Case::new(db, alphabet, pair, f);
        let best = right.best().filter(|best| best.segments <= f);
        case.expect("seg_embed(?1, ?2, ?3, ?4)", best.is_some());
        case.expect("seg_span(?1, ?2, ?3, ?4)", right.span(f));
        assert_eq!(case.embedding().as_ref(), best, "seg_segments {:?}", case.params);
        assert_eq!(case.matches(), right.minimal_windows(f), "seg_matches {:?}", case.params);
    }
    let case = Case::new(db, alphabet, pair, HUGE);
    case.expect("min_segments(?1, ?2, ?4)", right.best().map(|best| best.segments));
    case.expect("seg_length(?1, ?4)", pair[0].symbols.len());
    if alphabet.form == Form::Text {
        case.expect("seg_highlight(?1, ?2, '«', '»', ?4)", case.marked());
    }
}

fn check_lcs(db: &Db, alphabet: &Alphabet, pair: &[Spelled; 2]) {
    let right = Common::new(&pair[0].symbols, &pair[1].symbols);
    let symbols = pair[0].symbols.len() + pair[1].symbols.len();
    for f in BOUNDS {
        let case = Case::new(db, alphabet, pair, f);
        let (len, fewest) = right.lcs(f);
        case.expect("seg_lcs(?1, ?2, ?3, ?4)", len);
        let blocks = case.blocks("seg_lcs_segments");
        assert_eq!((total(&blocks), blocks.len()), (len, fewest), "seg_lcs_segments {:?}", case.params);
        for fb in BOUNDS {
            case.expect(&format!("seg_lcs_indep(?1, ?2, ?3, {fb}, ?4)"), right.lcs_indep(f, fb));
        }

        let similarity = if symbols == 0 { 1.0 } else { 2.0 * len as f64 / symbols as f64 };
        case.expect("seg_similarity(?1, ?2, ?3, ?4)", Value::Real(similarity));
        for cutoff in [similarity.next_down().max(0.0), similarity, similarity.next_up().min(1.0)] {
            let params = [&case.params[..], &[Value::Real(cutoff)]].concat();
            let right = Value::Real(if similarity < cutoff { 0.0 } else { similarity });
            assert_eq!(db.value("SELECT seg_similarity(?1, ?2, ?3, ?4, ?5)", &params), right, "{params:?}");
        }
    }
}

fn check_on(db: &Db, alphabet: Alphabet) {
    db.set_prepared_statement_cache_capacity(32);
    let mut rng = Rng::with_seed(7);
    for _ in 0..rounds(150) {
        let lens = [rng.usize(..=11), rng.usize(1..=5)];
        check_embedding(db, &alphabet, &alphabet.pair(&mut rng, lens));
        let lens = [rng.usize(..=8), rng.usize(..=8)];
        check_lcs(db, &alphabet, &alphabet.pair(&mut rng, lens));
    }
}

macro_rules! agree {
    ($($name:ident: $alphabet:expr,)*) => {$(
        #[test]
        fn $name() {
            check_on(&Db::open(), $alphabet);
        }
    )*};
}

agree! {
    ascii_text_meets_the_definitions: ASCII,
    unicode_text_meets_the_definitions: UNICODE,
    bytes_meet_the_definitions: Alphabet { form: Form::Blob, ..Alphabet::new("", &["a", "b", "\0", "\x7F"]) },
    nfc_meets_the_definitions: NFC,
    nocase_on_ascii_meets_the_definitions: ASCII_NOCASE,
    nocase_meets_the_definitions: NOCASE,
    nocase_on_blobs_meets_the_definitions: Alphabet { form: Form::Blob, ..NOCASE },
    noaccent_meets_the_definitions: NOACCENT,
    words_meet_the_definitions: WORDS,
    folded_words_meet_the_definitions: Alphabet {
        options: "words nocase noaccent",
        symbols: &["ete|Été|E\u{301}TE", "et|ET", "οδος|ΟΔΌΣ"],
        ..WORDS
    },
    lines_meet_the_definitions: LINES,
    json_meets_the_definitions: JSON,
}

#[test]
fn utf16_databases_meet_the_definitions() {
    for (order, alphabet) in [("le", UNICODE), ("be", UNICODE), ("le", NOCASE), ("be", WORDS)] {
        check_on(&Db::with(&format!("PRAGMA encoding = 'UTF-16{order}'; CREATE TABLE t(x)")), alphabet);
    }
}

#[test]
fn rows_around_each_vector_width_agree_with_the_textbook_tables() {
    let (db, mut rng) = (Db::open(), Rng::with_seed(11));
    let near_a_width = |rng: &mut Rng, widest: u32| (8 << rng.u32(..=widest)) + rng.usize(..3) - 1;
    for alphabet in [ASCII, UNICODE, ASCII_NOCASE, NOCASE, WORDS] {
        for _ in 0..rounds(100) {
            let lens = [near_a_width(&mut rng, 5), near_a_width(&mut rng, 3)];
            let mut pair = alphabet.pair(&mut rng, lens);
            if rng.bool() {
                // The end of the text with a few symbols dropped: few segments, and up against the last lane.
                let tail = &pair[0].symbols[lens[0].saturating_sub(lens[1])..];
                let kept = tail.iter().copied().filter(|_| rng.u8(..16) > 0).collect();
                pair[1] = alphabet.spell(&mut rng, kept);
            }
            let (text, pat) = (&pair[0].symbols, &pair[1].symbols);
            let least = textbook::min_segments(text, pat);
            let turning_point = least.unwrap_or(2);
            for f in (turning_point - 1).max(1)..=turning_point + 1 {
                let case = Case::new(&db, &alphabet, &pair, f);
                case.expect("min_segments(?1, ?2, ?4)", least);
                case.expect("seg_embed(?1, ?2, ?3, ?4)", least.is_some_and(|least| least <= f));
                assert_eq!(case.embedding().map(|placed| placed.segments), least.filter(|&least| least <= f));
            }

            let f = rng.usize(1..8);
            let (case, len) = (Case::new(&db, &alphabet, &pair, f), textbook::lcs(text, pat, f));
            case.expect("seg_lcs(?1, ?2, ?3, ?4)", len);
            let blocks = case.blocks("seg_lcs_segments");
            assert!(total(&blocks) == len && blocks.len() <= f, "{:?}", case.params);
            assert!(len == 0 || textbook::lcs(text, pat, blocks.len() - 1) < len, "not fewest {:?}", case.params);
        }
    }
}
