//! The functions inside a schema that the connection does not trust.

use std::path::Path;

use rusqlite::{Connection, ErrorCode};

use crate::support::{Db, FUNCTIONS, SIMD_LEVELS, Shell, quote, random_text};

const SCHEMA: &str = "
    CREATE TABLE file(
        path TEXT CHECK (NOT seg_embed(path, 'secret', 2, 'nocase')),
        pieces AS (min_segments(path, 'abcab')) STORED,
        marked AS (seg_highlight(path, 'abé', '[', ']', 'nocase')) STORED,
        shared AS (seg_lcs(path, 'abcabcab_éab', 3)) VIRTUAL
    );
    CREATE INDEX by_pieces ON file(pieces, shared);
    CREATE INDEX by_span ON file(seg_span(path, 'abc', 2), seg_length(path, 'words'));
    CREATE INDEX by_marks ON file(seg_highlight(path, 'cabbage', '<', '>', 'noaccent'));
    CREATE INDEX by_likeness ON file(seg_similarity(path, 'abcabc', 2), seg_lcs_indep(path, 'cab_cab', 2, 3));
    CREATE INDEX matching ON file(path) WHERE seg_embed(path, 'abcab', 2);
    CREATE VIEW blocks AS SELECT file.rowid AS id, a_pos, b_pos, symbols FROM file, seg_lcs_segments(path, 'abcab_c', 3);
    CREATE TABLE block(id, a_pos, b_pos, symbols);
    CREATE TRIGGER remember AFTER INSERT ON file WHEN seg_length(new.path) > 0 BEGIN
        INSERT INTO block SELECT new.rowid, a_pos, b_pos, symbols FROM seg_lcs_segments(new.path, 'abcab_c', 3);
    END;";

/// `integrity_check` recomputes the indexes and constraints. The rest recomputes what it takes on trust.
const AUDIT: [(&str, &str); 3] = [
    ("PRAGMA integrity_check", "ok"),
    (
        "SELECT sum(pieces IS min_segments(path, 'abcab') AND marked = seg_highlight(path, 'abé', '[', ']', 'nocase')) FROM file",
        "200",
    ),
    ("SELECT count(*) FROM (SELECT * FROM block EXCEPT SELECT * FROM blocks)", "0"),
];

fn open(path: &Path) -> Db {
    let db = Db::on(Connection::open(path).unwrap());
    db.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA synchronous = OFF").unwrap();
    db
}

fn create(path: &Path, encoding: &str) {
    let (db, mut rng) = (open(path), fastrand::Rng::with_seed(9));
    db.execute_batch(&format!("PRAGMA encoding = '{encoding}'; BEGIN; {SCHEMA}")).unwrap();
    for len in 0..200 {
        let alphabet = if len % 2 == 0 { "abcge_" } else { "abcgÉé_" };
        db.rows("INSERT INTO file(path) VALUES (?1)", &[random_text(&mut rng, alphabet, len * 2).into()]);
    }
    db.execute_batch("COMMIT").unwrap();
}

#[test]
fn indexes_columns_checks_views_and_triggers_survive_reopening() {
    let folder = tempfile::tempdir().unwrap();
    for encoding in ["UTF-8", "UTF-16le", "UTF-16be"] {
        let path = folder.path().join(encoding);
        create(&path, encoding);
        let db = open(&path);
        for (sql, right) in AUDIT {
            assert_eq!(format!("{:?}", db.value(sql, &[])).trim_matches('\''), right, "{sql} in {encoding}");
        }
        let refused = db.failure("INSERT INTO file(path) VALUES ('SEC_ret')", &[]);
        assert_eq!(refused.code, ErrorCode::ConstraintViolation);

        let count =
            |how: &str| db.value(&format!("SELECT count(*) FROM file {how} WHERE seg_embed(path, 'abcab', 2)"), &[]);
        assert_eq!(count("INDEXED BY matching"), count("NOT INDEXED"));
        assert!(count("").count() > 0 && db.value("SELECT count(*) FROM block", &[]).count() > 200);
    }
}

#[test]
fn the_shell_finds_the_database_intact_at_every_simd_level() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("files.db");
    create(&path, "UTF-8");
    let audit: String = AUDIT.iter().map(|(sql, _)| format!("{sql};\n")).collect();
    let right: String = AUDIT.iter().map(|(_, answer)| format!("{answer}\n")).collect();
    let script = format!(".open {}\n.load ./libsegsub\nPRAGMA trusted_schema = OFF;\n{audit}", quote(&path));
    for level in SIMD_LEVELS {
        assert_eq!(Shell::at_level(level).run_file(&script), right, "{level}");
    }
}

#[test]
fn every_function_is_innocuous_and_all_but_debug_and_the_scores_are_deterministic() {
    for function in FUNCTIONS {
        for count in function.required..=function.args.len() {
            let db = Db::with("PRAGMA trusted_schema = OFF; CREATE TABLE t(x); INSERT INTO t VALUES ('acgt')");
            let query = function.select(&function.call_with(count, &[]));
            db.rows(&format!("CREATE VIEW v AS {query}"), &[]);
            assert_eq!(db.rows("SELECT * FROM v", &[]), db.rows(&query, &[]));
            if !function.is_table() {
                let index = format!("CREATE INDEX i ON t({})", function.call_with(count, &[("first", "x")]));
                assert_eq!(
                    db.try_rows(&index, &[]).is_ok(),
                    !["seg_debug", "seg_overlap", "seg_score", "seg_score_highlight"].contains(&function.name),
                    "{index}"
                );
            }
        }
    }
}

#[test]
fn connection_settings_change_no_answer() {
    let db = Db::with(
        "PRAGMA case_sensitive_like = ON; PRAGMA reverse_unordered_selects = ON;
         CREATE TABLE t(text COLLATE NOCASE); INSERT INTO t VALUES ('AB'); PRAGMA query_only = ON",
    );
    db.check(&[
        ("seg_embed(text, 'ab', 1), seg_embed(text, 'ab', 1, 'nocase') FROM t", "0, 1"),
        ("segment FROM seg_segments('ab_cd', 'abcd') ORDER BY ordinal", "'ab'; 'cd'"),
    ]);
}
