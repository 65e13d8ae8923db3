//! `seg_lcs` on real files, at every `f`. They need `SEGSUB_DATA`, Debian's licences and Cargo's copy of SQLite.

use std::path::{Path, PathBuf};
use std::{env, fs};

use fastrand::Rng;

use crate::support::{Db, HUGE, Value};

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn licences(names: [&str; 2]) -> [String; 2] {
    names.map(|name| read(&Path::new("/usr/share/common-licenses").join(name)))
}

fn genomes(stem: &str) -> [String; 2] {
    let folder = PathBuf::from(env::var_os("SEGSUB_DATA").expect("SEGSUB_DATA must name the folder of outside data"));
    let bases = |side| read(&folder.join(format!("pairs/{stem}.{side}.fa"))).lines().skip(1).collect::<String>();
    ["a", "b"].map(|side| bases(side).to_ascii_uppercase())
}

/// The first megabyte of the SQLite that these tests are linked with, or of a later one.
fn source_text() -> String {
    let cargo = env::var_os("CARGO_HOME").map_or_else(|| env::home_dir().unwrap().join(".cargo"), PathBuf::from);
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let crates = entries(cargo.join("registry/src")).flat_map(entries);
    let newest = crates.filter(|path| path.to_string_lossy().contains("libsqlite3-sys-")).max().unwrap();
    read(&newest.join("sqlite3/sqlite3.c")).chars().filter(char::is_ascii).take(1_000_000).collect()
}

/// The length and the number of the blocks at `f`, having checked that they are a solution.
fn solve(db: &Db, [a, b]: &[String; 2], f: usize) -> (usize, usize) {
    let params: [Value; 3] = [a.as_str().into(), b.as_str().into(), f.into()];
    let blocks = db.rows("SELECT a_pos - 1, b_pos - 1, symbols FROM seg_lcs_segments(?1, ?2, ?3)", &params);
    let (mut end_a, mut end_b, mut total) = (0, 0, 0);
    for block in &blocks {
        let [in_a, in_b, len] = [0, 1, 2].map(|column| block[column].count());
        assert!(in_a >= end_a && in_b >= end_b && a[in_a..][..len] == b[in_b..][..len], "f = {f}");
        (end_a, end_b, total) = (in_a + len, in_b + len, total + len);
    }
    assert!(blocks.len() <= f);
    (total, blocks.len())
}

fn length(db: &Db, [a, b]: &[String; 2], f: usize) -> usize {
    db.value("SELECT seg_lcs(?1, ?2, ?3)", &[a.as_str().into(), b.as_str().into(), f.into()]).count()
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn short_pairs_are_answered_at_every_f_in_the_fewest_blocks() {
    let db = Db::open();
    let texts = [["GPL-2", "GPL-3"], ["GPL-2", "LGPL-2.1"], ["GFDL-1.2", "GFDL-1.3"]].map(licences);
    for pair in texts.into_iter().chain([genomes("mito")]) {
        let (plain, most) = solve(&db, &pair, HUGE);
        let mut last = 0;
        for f in [1, 3].into_iter().chain((1..=10).map(|tenths| most * tenths / 10)) {
            let (len, blocks) = solve(&db, &pair, f);
            assert!(len > last && len == length(&db, &pair, f), "f = {f}");
            assert!(blocks == 1 || length(&db, &pair, blocks - 1) < len, "f = {f}");
            last = len;
        }
        assert_eq!(last, plain);
    }
}

/// At most of these, the penalty's bound is several symbols above the answer. The last agrees with the table
/// that has a level for each block, which takes minutes.
#[test]
#[ignore = "needs SEGSUB_DATA"]
fn two_licences_are_right_where_two_routes_compete() {
    let (db, pair) = (Db::open(), licences(["GPL-2", "GPL-3"]));
    for (f, len) in [(2318, 12_424), (2400, 12_492), (2500, 12_580), (2900, 12_860), (2951, 12_888), (3000, 12_925)] {
        assert_eq!((solve(&db, &pair, f).0, length(&db, &pair, f)), (len, len));
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn genomes_are_answered_up_to_their_plain_lcs() {
    let db = Db::open();
    for (stem, middling, plain) in [("phage", 6000, 87_903), ("pylori", 10_000, 219_521), ("megabase", 6000, 993_088)] {
        let pair = genomes(stem);
        let lengths = [10, 1000, middling, 100_000].map(|f| solve(&db, &pair, f).0);
        assert!(lengths.is_sorted_by(|shorter, longer| shorter < longer) && lengths[3] == plain, "{stem}: {lengths:?}");
    }
}

#[test]
#[ignore = "heavy"]
fn a_megabyte_of_source_with_200_edits_is_answered_at_every_f() {
    const EDITS: usize = 200;
    let (db, mut rng, source) = (Db::open(), Rng::with_seed(1), source_text());
    let (mut copy, mut removed) = (source.clone(), 0);
    for _ in 0..EDITS {
        let ([at, from], [cut, added]) = ([0; 2].map(|_| rng.usize(..990_000)), [0; 2].map(|_| rng.usize(..60)));
        copy.replace_range(at..at + cut, &source[from..from + added]);
        removed += cut;
    }
    let (untouched, pair) = (source.len() - removed, [source, copy]);
    let lengths = [1, 3, 10, 30, 100, 150, EDITS + 1, 300, 1000, HUGE].map(|f| solve(&db, &pair, f).0);
    assert!(lengths.is_sorted() && lengths[6] >= untouched, "{lengths:?}");
}
