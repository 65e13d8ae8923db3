//! A call for each function for a job, each newer option and the index, on input of any size.
//!
//! The tests in `promises` and the benchmark of growth and stopping both run them all.

use fastrand::Rng;

pub struct LongCall {
    pub name: &'static str,
    /// Runs once `input(a, b)` has its one row.
    pub setup: &'static str,
    /// Gives one number, and takes few of SQLite's own instructions: its work is done inside the library.
    pub sql: &'static str,
    /// `a` is about this many bytes long. It is TEXT if it is valid UTF-8, and else a BLOB.
    pub inputs: fn(usize) -> [Vec<u8>; 2],
}

const fn call(name: &'static str, sql: &'static str, inputs: fn(usize) -> [Vec<u8>; 2]) -> LongCall {
    LongCall { name, setup: "", sql, inputs }
}

const fn indexed(name: &'static str, sql: &'static str) -> LongCall {
    let setup = "CREATE VIRTUAL TABLE t USING seg_index(line); INSERT INTO t(line) SELECT a FROM input;";
    LongCall { name, setup, sql, inputs: prose }
}

pub const LONG_CALLS: &[LongCall] = &[
    call("seg_score", "SELECT seg_score(a, b) FROM input", prose),
    call("seg_score_highlight", "SELECT length(seg_score_highlight(a, b, '[', ']', 'html')) FROM input", prose),
    call("seg_overlap", "SELECT seg_overlap(a, b) FROM input", prose),
    call("seg_overlap, many grams", "SELECT seg_overlap(a, a) FROM input", ideographs),
    call("seg_text", "SELECT length(seg_text(a)) FROM input", legacy_file),
    call("seg_passages", "SELECT count(segment) FROM input, seg_passages(a, b, 24)", two_genomes),
    call("seg_passages, periodic", "SELECT count(segment) FROM input, seg_passages(a, b, 24)", periodic),
    call("seg_diff", "SELECT count(a_text || b_text) FROM input, seg_diff(a, b, 'lines nospace')", two_versions),
    call("seg_patch", "SELECT length(seg_patch(a, b)) FROM input", two_versions),
    call("seg_copies", "SELECT count(segment || b_pos) FROM input, seg_copies(a, b, 24)", two_collections),
    call("common=2", "SELECT count(b_pos) FROM input, seg_copies(a, a, 24, 'common=2')", two_collections),
    call("punctuation", "SELECT seg_span(a, b, 2, 'words punctuation') FROM input", prose),
    call("seg_fasta", "SELECT sum(length(sequence)) FROM input, seg_fasta(a)", fasta),
    call("seg_exons", "SELECT count(*) FROM input, seg_exons(a, b)", gene),
    call("loose", "SELECT seg_span(a, b, 2, 'loose nocase') FROM input", prose),
    call("nospace", "SELECT seg_span(a, b, 2, 'nospace nocase') FROM input", prose),
    call("sortwords", "SELECT seg_similarity(a, b, 3, 'sortwords') FROM input", prose),
    call("dna mismatches=2", "SELECT min_segments(a, b, 'dna mismatches=2') FROM input", primer),
    call("maxgap=50", "SELECT count(*) FROM input, seg_segments(a, b, 3, 'maxgap=50')", primer),
    call("disjoint", "SELECT count(*) FROM input, seg_matches(a, b, 2, 'dna maxgap=50 disjoint')", primer),
    indexed("seg_index: embeds", "SELECT count(*) FROM input, t WHERE embeds = b AND f = 2 AND options = 'loose'"),
    indexed("seg_index: overlaps", "SELECT max(score) FROM input, t WHERE overlaps = b"),
    indexed("seg_index: search", "SELECT max(score) FROM input, t WHERE search = b"),
    indexed(
        "seg_index: resembles",
        "SELECT count(*) FROM input, t WHERE resembles = a AND f = 2 AND cutoff = 0.8 AND options = 'loose'",
    ),
];

fn bases(seed: u64, len: usize) -> Vec<u8> {
    let mut bases = vec![0; len];
    Rng::with_seed(seed).fill(&mut bases);
    bases.iter().map(|base| b"ACGT"[usize::from(base & 3)]).collect()
}

/// Lines of made-up words, some with accents or ligatures.
fn lines(len: usize) -> Vec<u8> {
    const SYLLABLES: [&str; 12] = ["har", "bour", "é", "ﬁ", "ta", "lo", "Mi", "ne", " ", " ", ", ", "s"];
    let (mut rng, mut text) = (Rng::with_seed(1), Vec::new());
    while text.len() < len {
        (0..20).for_each(|_| text.extend(SYLLABLES[rng.usize(..SYLLABLES.len())].bytes()));
        text.push(b'\n');
    }
    text
}

fn prose(len: usize) -> [Vec<u8>; 2] {
    [[&lines(len), &b"harbour wall"[..]].concat(), b"harbour wall".into()]
}

/// Chinese characters at random, of which hardly any two lie side by side twice.
fn ideographs(len: usize) -> [Vec<u8>; 2] {
    let mut rng = Rng::with_seed(1);
    [(0..len / 3).map(|_| rng.char('\u{4E00}'..='\u{9FFF}')).collect::<String>().into(), Vec::new()]
}

fn two_versions(len: usize) -> [Vec<u8>; 2] {
    let (old, mut new) = (lines(len), lines(len));
    for tenth in (1..10).rev() {
        new.insert(old[..len / 10 * tenth].iter().rposition(|&byte| byte == b'\n').unwrap_or(0), b'!');
    }
    [old, new]
}

/// French in Windows-1252.
fn legacy_file(len: usize) -> [Vec<u8>; 2] {
    let sentence = b"Le port a gel\xE9 d\xE8s la deuxi\xE8me semaine.\n";
    [sentence.repeat(len.div_ceil(sentence.len())), Vec::new()]
}

fn two_genomes(len: usize) -> [Vec<u8>; 2] {
    let a = bases(1, len);
    let b = [&bases(2, len), &a[..100]].concat();
    [a, b]
}

/// JSON objects of three documents and of two. All five start alike, and the first two of each end alike too.
fn two_collections(len: usize) -> [Vec<u8>; 2] {
    let document = |(name, seed): (&str, u64)| {
        let text = [bases(1, len / 12), bases(u64::from(name.as_bytes()[0]), len / 6), bases(seed, len / 12)].concat();
        format!("\"{name}\": \"{}\"", String::from_utf8(text).unwrap())
    };
    let object = |members: Vec<String>| format!("{{{}}}", members.join(", ")).into_bytes();
    [object([("p", 2), ("q", 2), ("r", 3)].map(document).into()), object([("s", 2), ("t", 2)].map(document).into())]
}

fn periodic(len: usize) -> [Vec<u8>; 2] {
    [[b"ab".repeat(len / 4), b"aab".repeat(len / 6)].concat(), [b"aab".repeat(len / 6), b"ab".repeat(len / 4)].concat()]
}

fn fasta(len: usize) -> [Vec<u8>; 2] {
    [[&b">chr1 wrapped\r\n"[..], &bases(1, len).chunks(60).collect::<Vec<_>>().join(&b"\r\n"[..])].concat(), Vec::new()]
}

/// Three exons at the end of a genome, and their transcript with a wrong base in every fifty.
fn gene(len: usize) -> [Vec<u8>; 2] {
    let exons = [2, 3, 4].map(|seed| bases(seed, 150));
    let intron = [&b"GT"[..], &bases(5, 200), b"AG"].concat();
    let mut transcript = exons.concat();
    transcript.iter_mut().skip(25).step_by(50).for_each(|base| *base = if *base == b'A' { b'C' } else { b'A' });
    [[bases(1, len), exons.join(&intron[..])].concat(), transcript]
}

/// A genome that ends with the primer in two pieces.
fn primer(len: usize) -> [Vec<u8>; 2] {
    let primer = bases(2, 40);
    [[&bases(1, len), &primer[..20], b"NNNNN", &primer[20..]].concat(), primer]
}
