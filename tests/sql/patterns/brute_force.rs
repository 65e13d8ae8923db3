//! Every function with a pattern, under every mix of these options and a text option, against all the embeddings.

use std::cmp::Reverse;

use fastrand::Rng;

use crate::support::{Db, Row, Value, rounds};

/// A way to write symbols. Each takes `width` positions, with its separator.
struct Spelling {
    options: &'static str,
    in_text: [&'static str; 4],
    in_pat: [&'static str; 4],
    separator: &'static str,
    width: usize,
}

const SPELLINGS: [Spelling; 9] = {
    const fn letters(options: &'static str, in_text: [&'static str; 4], in_pat: [&'static str; 4]) -> Spelling {
        Spelling { options, in_text, in_pat, separator: "", width: 1 }
    }
    let (plain, words) = (["a", "b", "c", "d"], ["aa", "ab", "ba", "bb"]);
    [
        letters("", plain, plain),
        letters("", ["a", "b", "語", "😀"], ["a", "b", "語", "😀"]),
        letters("nocase noaccent", ["Á", "B", "ç", "d"], plain),
        letters("smartcase", ["A", "b", "C", "d"], plain),
        letters("loose", ["ａ", "’", "–", "d"], ["a", "'", "-", "d"]),
        // The sets are in `matches`.
        letters("dna", ["a", "U", "g", "W"], ["A", "T", "R", "w"]),
        Spelling {
            options: "words nocase",
            in_text: ["AA", "Ab", "ba", "bB"],
            in_pat: words,
            separator: " ",
            width: 3,
        },
        Spelling { options: "lines", in_text: words, in_pat: words, separator: "\n", width: 3 },
        Spelling { separator: ",", ..letters("json", ["1", "\"a\"", "[2]", "null"], ["1", "\"a\"", "[2]", "null"]) },
    ]
};

impl Spelling {
    fn write(&self, names: [&str; 4], symbols: &[usize]) -> Value {
        let joined = symbols.iter().map(|&symbol| names[symbol]).collect::<Vec<_>>().join(self.separator);
        if self.options == "json" { format!("[{joined}]").into() } else { joined.into() }
    }

    fn matches(&self, found: usize, wanted: usize) -> bool {
        let stands_for = [&[0][..], &[1], &[0, 2], &[0, 1, 3]];
        if self.options == "dna" { stands_for[wanted].contains(&found) } else { found == wanted }
    }

    fn position(&self, index: usize) -> Value {
        (index * self.width + 1).into()
    }
}

struct Embedding {
    /// Each one's place in the text, and its length.
    segments: Vec<(usize, usize)>,
    mismatches: usize,
    start: usize,
    end: usize,
}

fn embeddings(text: &[usize], pat: &[usize], spelling: &Spelling, mismatches: usize, maxgap: usize) -> Vec<Embedding> {
    let mut all = Vec::new();
    for set in (0u32..1 << text.len()).filter(|set| set.count_ones() as usize == pat.len()) {
        let places: Vec<usize> = (0..text.len()).filter(|place| set >> place & 1 == 1).collect();
        let wrong = places.iter().zip(pat).filter(|&(&place, &wanted)| !spelling.matches(text[place], wanted)).count();
        if wrong <= mismatches && places.windows(2).all(|pair| pair[1] - pair[0] - 1 <= maxgap) {
            let segments = places.chunk_by(|x, y| x + 1 == *y).map(|run| (run[0], run.len())).collect();
            all.push(Embedding { segments, mismatches: wrong, start: places[0], end: places[pat.len() - 1] + 1 });
        }
    }
    all
}

/// What the queries below should give for one pair: the scalars, the segments, the windows, and the disjoint windows.
fn expected(all: &[Embedding], f: usize, spelling: &Spelling) -> [Vec<Row>; 4] {
    let best = all.iter().min_by_key(|found| {
        let each_in_turn: Vec<_> = found.segments.iter().map(|&(place, len)| (Reverse(len), place)).collect();
        (found.segments.len(), found.mismatches, found.end - found.start, found.start, each_in_turn)
    });
    let mut windows: Vec<_> = all.iter().map(|found| (found.start, found.end, found.segments.len())).collect();
    windows.retain(|window| window.2 <= f);
    windows.sort();
    windows.dedup_by_key(|window| window.0);
    let candidates = windows.clone();
    windows.retain(|outer| !candidates.iter().any(|inner| inner.0 > outer.0 && inner.1 <= outer.1));
    let mut apart = windows.clone();
    apart.dedup_by(|next, kept| next.0 < kept.1);

    let (fewest, span) = (best.map(|best| best.segments.len()), windows.iter().map(|w| w.1 - w.0).min());
    let scalars = vec![vec![span.is_some().into(), fewest.into(), span.into(), fewest.unwrap_or(0).into()]];
    let segments = best.iter().filter(|best| best.segments.len() <= f).flat_map(|best| &best.segments);
    let segments = segments.map(|&(place, len)| vec![spelling.position(place), len.into()]).collect();
    let [windows, apart] = [windows, apart]
        .map(|windows| windows.iter().map(|w| vec![spelling.position(w.0), (w.1 - w.0).into(), w.2.into()]).collect());
    [scalars, segments, windows, apart]
}

#[test]
fn every_function_follows_the_definitions_whichever_input_is_the_constant() {
    let (db, mut rng, mut scattered) = (Db::with("CREATE TABLE varying(v)"), Rng::with_seed(15), 0);
    for round in 0..rounds(900) {
        let (spelling, text_varies) = (&SPELLINGS[round % SPELLINGS.len()], rng.bool());
        let (f, mismatches, maxgap) = (rng.usize(1..5), rng.usize(0..5) / 2, rng.choice([0, 1, 2, 3, 99]).unwrap());
        let options = format!("{} mismatches={mismatches} maxgap={maxgap}", spelling.options);
        let letters = rng.usize(2..=4);
        let mut random = |is_text: bool| {
            let len = if is_text { rng.usize(5..12) } else { rng.usize(1..7) };
            let symbols: Vec<usize> = (0..len).map(|_| rng.usize(0..letters)).collect();
            (spelling.write(if is_text { spelling.in_text } else { spelling.in_pat }, &symbols), symbols)
        };
        let (constant, mut right) = (random(!text_varies), [const { Vec::new() }; 4]);
        db.execute_batch("DELETE FROM varying").unwrap();
        for _ in 0..4 {
            let row = random(text_varies);
            db.rows("INSERT INTO varying VALUES (?1)", std::slice::from_ref(&row.0));
            let (text, pat) = if text_varies { (&row.1, &constant.1) } else { (&constant.1, &row.1) };
            let rows = expected(&embeddings(text, pat, spelling, mismatches, maxgap), f, spelling);
            scattered += usize::from(rows[1].len() > 1);
            right.iter_mut().zip(rows).for_each(|(all, rows)| all.extend(rows));
        }
        let pair = if text_varies { "v, ?1" } else { "?1, v" };
        let marked = format!("seg_highlight({pair}, '<', '', ?3)");
        let windows = |options: &str| {
            let columns =
                format!("text_pos, seg_length(excerpt, '{}'), segments", spelling.options.replace("smartcase", ""));
            format!("SELECT {columns} FROM varying, seg_matches({pair}, ?2, {options})")
        };
        let queries = [
            format!(
                "SELECT seg_embed({pair}, ?2, ?3), min_segments({pair}, ?3), seg_span({pair}, ?2, ?3),
                        length({marked}) - length(replace({marked}, '<', '')) FROM varying"
            ),
            format!("SELECT text_pos, symbols FROM varying, seg_segments({pair}, ?2, ?3)"),
            windows("?3"),
            windows("?3 || ' disjoint'"),
        ];
        for (sql, right) in queries.iter().zip(right) {
            let params = [constant.0.clone(), f.into(), options.as_str().into()];
            assert_eq!(
                db.rows(sql, &params),
                right,
                "{sql} with {params:?} on {:?}",
                db.rows("SELECT v FROM varying", &[])
            );
        }
    }
    assert!(scattered > rounds(900) / 10, "{scattered}");
}
