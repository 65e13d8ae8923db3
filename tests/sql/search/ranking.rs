//! The order of rows, in small cases and on real lists.

use std::collections::BTreeMap;

use crate::data::{lines, records};
use crate::support::{Db, Shell, Value};

#[test]
fn the_likelier_row_comes_first() {
    let db = Db::open();
    for (query, better, worse) in [
        ("re", "lib/a/long/way/down/re.py", "lib/copyreg.py"),
        ("ptc", "src/PriceTableCell.js", "src/script_captcha.js"),
        ("user", "app/models/user.rb", "user/app.rb"),
        ("user", "app/models/user.rb", "app/user_mailer.rb"),
        ("user", "app/user.rb", "app/models/user.rb"),
        ("user.rb", "app/models/user.rb", "user.rs"),
        ("socket", "lib/websocket.js", "rocket.js"),
        ("tuning", "Tuning I/O", "Notes on tuning"),
        ("diff", "git diff origin/main", "git log --no-ext-diff"),
        ("j smith", "Smith, Jane", "Raj Smithson"),
    ] {
        let sql = "SELECT seg_score(?2, ?1) > seg_score(?3, ?1), seg_score(?3, ?1) > 0";
        assert_eq!(db.row(sql, &[query, better, worse].map(Value::from)), [true.into(), true.into()], "{query}");
    }
}

/// By mean reciprocal rank. The benchmark puts fzf beside it.
#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_wanted_path_is_never_lost_and_mostly_comes_first() {
    let db = Db::with("CREATE TABLE file(list, path); CREATE INDEX by_list ON file(list, path)");
    for list in ["rails", "spring-framework"] {
        for path in lines(&format!("search/{list}.txt")) {
            db.rows("INSERT INTO file VALUES (?, ?)", &[list.into(), path.into()]);
        }
    }
    let mut by_style: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    for case in records("search/queries.tsv") {
        let row = db.row(
            "SELECT seg_score(?3, ?2) > 0, count(*) FROM file
             WHERE list = ?1 AND (seg_score(path, ?2), ?3) >= ((SELECT seg_score(?3, ?2)), path)",
            &["list", "query", "wanted"].map(|column| case[column].as_str().into()),
        );
        assert_eq!(row[0], true.into(), "{case:?}");
        by_style.entry(case["style"].clone()).or_default().push(1.0 / row[1].count() as f64);
    }
    let mean = |ranks: &[f64]| ranks.iter().sum::<f64>() / ranks.len() as f64;
    assert_eq!(by_style.len(), 9);
    for (style, ranks) in &by_style {
        assert!(mean(ranks) >= if style == "typo" { 0.8 } else { 0.65 }, "{style}: {}", mean(ranks));
    }
    assert!(mean(&by_style.into_values().collect::<Vec<_>>().concat()) >= 0.75);
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn the_recipe_finds_a_file_of_rails() {
    let list = crate::data::path("search/rails.txt");
    let out =
        Shell::recipe("search.sql", &[(":list", list.to_str().unwrap()), (":typed", "adapter postgersql")]).clean();
    assert_eq!(out.lines().count(), 20, "{out}");
    assert!(out.lines().next().unwrap().ends_with("/[postgresql]_[adapter].rb|yes"), "{out}");
}

#[test]
fn the_recipe_reads_a_list_saved_on_windows() {
    let folder = tempfile::tempdir().unwrap();
    let list = folder.path().join("my list.txt");
    std::fs::write(&list, crate::support::utf16("src\\new\\\"café\".rs\r\n\r\nother\r\n", u16::to_le_bytes)).unwrap();
    let out = Shell::recipe("search.sql", &[(":list", list.to_str().unwrap()), (":typed", "Cafe")]).clean();
    assert_eq!(out.lines().collect::<Vec<_>>(), ["src\\new\\\"[café]\".rs|yes"]);
}

#[test]
fn the_recipe_says_why_it_shows_nothing() {
    let unmatched = Shell::recipe("search.sql", &[(":list", "sql/samples/paths.txt"), (":typed", "zzz")]);
    assert!(unmatched.out.is_empty() && unmatched.errors.contains("No line matches 'zzz'"), "{}", unmatched.errors);
    let empty = tempfile::NamedTempFile::new().unwrap();
    Shell::recipe("search.sql", &[(":list", empty.path().to_str().unwrap()), (":typed", "a")]).refused(&["no lines"]);
}
