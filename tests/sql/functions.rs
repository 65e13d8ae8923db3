//! The functions and arguments that have no brute-force twin.

use crate::support::{Db, FUNCTIONS, Function, Value, check, dna};

#[test]
fn the_version_is_the_crates() {
    check(&[("seg_version()", concat!("'", env!("CARGO_PKG_VERSION"), "'"))]);
}

#[test]
fn debug_reports_version_simd_level_unicode_version_and_limits() {
    let report: serde_json::Value = serde_json::from_str(Db::open().value("SELECT seg_debug()", &[]).text()).unwrap();
    assert_eq!(report["version"], env!("CARGO_PKG_VERSION"));
    assert!(report["simd"].is_string() && report["unicode"].is_string(), "{report}");
    assert!(report["limits"].to_string().contains(&(1u64 << 30).to_string()), "{report}");
}

/// The other tests and the manual's check go by the catalogue, so it must be all that the library adds.
#[test]
fn the_catalogue_lists_every_registered_function() {
    let sql = "SELECT name FROM pragma_function_list UNION SELECT name FROM pragma_module_list ORDER BY 1";
    let before = Db(rusqlite::Connection::open_in_memory().unwrap()).rows(sql, &[]);
    let added: Vec<_> = Db::open().rows(sql, &[]).into_iter().filter(|row| !before.contains(row)).collect();
    let mut listed: Vec<_> = FUNCTIONS.iter().map(|function| function.name).chain(["seg_index"]).collect();
    listed.sort_unstable();
    assert_eq!(added.iter().map(|row| row[0].text()).collect::<Vec<_>>(), listed);
}

#[test]
fn table_functions_have_their_documented_columns() {
    let db = Db::open();
    for table in Function::all_tables() {
        assert_eq!(db.prepare(&table.query(&[])).unwrap().column_names().collect::<Vec<_>>(), table.columns);
    }
}

#[test]
fn revcomp_complements_every_iupac_code_and_keeps_case() {
    check(&[
        ("seg_revcomp('ACGTRYKMBVDHSWN')", "'NWSDHBVKMRYACGT'"),
        ("seg_revcomp('acgtrykmbvdhswn')", "'nwsdhbvkmryacgt'"),
        ("seg_revcomp('AAcg'), seg_revcomp(''), seg_revcomp('Uu')", "'cgTT', '', 'aA'"),
        ("seg_revcomp(CAST('AAC' AS BLOB))", "x'475454'"),
    ]);
}

#[test]
fn revcomp_is_its_definition_at_every_length() {
    let db = Db::open();
    for len in (0..70).chain([4095, 4096, 4097, 100_001]) {
        let bases = dna(1, len);
        let right: String = bases.chars().rev().map(|base| &"tgca"["acgt".find(base).unwrap()..][..1]).collect();
        assert_eq!(db.value("SELECT seg_revcomp(?1)", &[bases.into()]), right.into());
    }
}

#[test]
fn revcomp_refuses_any_other_letter() {
    let db = Db::open();
    for letter in "EFIJLOPQXZefijlopqxzé東".chars() {
        let failure = db.failure("SELECT seg_revcomp(?1)", &[format!("acg{letter}t").into()]);
        failure.assert_mentions(&["seg_revcomp: ", "dna", "IUPAC"]);
    }
}

#[test]
fn a_similarity_below_the_cutoff_is_zero() {
    check(&[
        ("seg_similarity('abcd', 'abxy', 1, '', column1) FROM (VALUES (0), (0.5), (0.51), (1))", "0.5; 0.5; 0.0; 0.0"),
        (
            "seg_similarity('ab', 'ab', 1, '', 1), seg_similarity('', '', 1, '', 1), seg_similarity('a', '', 1)",
            "1.0, 1.0, 0.0",
        ),
    ]);
}

#[test]
fn highlight_takes_any_markers() {
    check(&[
        ("seg_highlight('ab_cd', 'abcd', '', ''), seg_highlight('ab_cd', 'abcd', 1, 2.5)", "'ab_cd', '1ab2.5_1cd2.5'"),
        ("seg_highlight('ab', 'a', '%s' || char(0), '%n')", "'%s\0a%nb'"),
        ("seg_highlight(12345, 24, '[', ']'), seg_highlight(12345, 42, '[', ']')", "'1[2]3[4]5', '12345'"),
    ]);
}

#[test]
fn a_transcript_is_cut_into_its_exons() {
    let db = Db::open();
    // Introns are framed by a letter that no exon has, so no junction can slide.
    let exons: Vec<String> = (0..12).map(|seed| dna(seed, 120)).collect();
    let genome: String = exons.iter().zip(100..).map(|(exon, seed)| format!("n{}n{exon}", dna(seed, 1000))).collect();
    let params = [genome.into(), exons.concat().into()];
    let right: Vec<_> = exons.iter().map(|exon| vec![Value::from(exon.as_str())]).collect();
    assert_eq!(db.rows("SELECT segment FROM seg_segments(?1, ?2)", &params), right);
    assert_eq!(db.rows("SELECT segment FROM seg_lcs_segments(?1, ?2, 15)", &params), right);
    let row = db.row("SELECT seg_embed(?1, ?2, 11), seg_embed(?1, ?2, 12), seg_span(?1, ?2, 12)", &params);
    assert_eq!(row, [0, 1, 12 * 120 + 11 * 1002].map(Value::from));
}
