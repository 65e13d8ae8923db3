//! The order in which SQLite joins an index to a table that has a filter of its own.

use crate::support::Db;

/// The table that the plan starts from.
fn leader(db: &Db, from: &str, filter: &str) -> &'static str {
    let sql = format!(
        "EXPLAIN QUERY PLAN SELECT item.* FROM {from} WHERE search = 'oak' AND {filter} ORDER BY score DESC LIMIT 20"
    );
    let plan = db.prepare(&sql).and_then(|mut plan| plan.query_row([], |step| step.get::<_, String>(3))).unwrap();
    if plan.contains("VIRTUAL TABLE") { "idx" } else { "item" }
}

#[test]
fn the_index_leads_unless_the_filter_is_unique_or_statistics_say_that_it_keeps_few_rows() {
    for (key, source, on) in [
        ("INTEGER PRIMARY KEY", "", "idx.rowid = item.id"),
        ("INTEGER PRIMARY KEY", ", source = item", "idx.key = item.id"),
        ("TEXT PRIMARY KEY COLLATE NOCASE", ", source = item", "idx.key = item.id"),
        ("TEXT PRIMARY KEY COLLATE NOCASE", ", source = item", "item.id = idx.key"),
    ] {
        let db = Db::with(&format!(
            "CREATE TABLE item(id {key}, name, code UNIQUE, deleted, shop, late);
             CREATE INDEX by_deleted ON item(deleted); CREATE INDEX by_shop ON item(shop);
             CREATE VIRTUAL TABLE idx USING seg_index(name{source});
             WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 20000)
             INSERT INTO item SELECT n, 'oak', n, n % 20 = 0, n % 200, 0 FROM c"
        ));
        let leaders = |filters: [&str; 3]| {
            let [one, other] = ["item JOIN idx", "idx JOIN item"]
                .map(|from| filters.map(|it| leader(&db, &format!("{from} ON {on}"), it)));
            assert_eq!(one, other);
            one
        };
        let filters = ["deleted = 0", "shop = 7", "code = 7"];
        assert_eq!(leaders(filters), ["idx", "idx", "item"], "{key}{source}");
        db.execute_batch("ANALYZE").unwrap();
        // An older SQLite lets the index read the statistics only when it runs a query.
        db.rows("SELECT 1 FROM idx LIMIT 1", &[]);
        assert_eq!(leaders(filters), ["idx", if source.is_empty() { "idx" } else { "item" }, "item"], "{key}{source}");
        db.execute_batch("CREATE INDEX not_analyzed ON item(late)").unwrap();
        db.rows("SELECT 1 FROM idx LIMIT 1", &[]);
        assert_eq!(leaders(["late = 0"; 3]), ["idx"; 3], "{key}{source}");
    }
}
