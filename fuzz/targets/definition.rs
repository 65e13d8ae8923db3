//! Any text as the arguments of `seg_index`, and as the names in them: the index works or is refused, names stay names,
//! and nothing is left behind.
#![no_main]

mod database;

use rusqlite::{Connection, Result};

fn schema(db: &Connection) -> Result<Option<String>> {
    db.query_row("SELECT group_concat(sql) FROM sqlite_master", [], |row| row.get(0))
}

/// `name` in one of the three ways to quote any name.
fn quoted(name: &str, way: u8) -> String {
    let quote = ["\"", "`", "'"][usize::from(way) % 3];
    format!("{quote}{}{quote}", name.replace(quote, &quote.repeat(2)))
}

fn with_any_arguments(db: &Connection, arguments: &str) -> Result<()> {
    db.execute_batch(
        "CREATE TABLE item(id INTEGER PRIMARY KEY, name, note); INSERT INTO item VALUES (1, 'oak', 'desk')",
    )?;
    let before = schema(db)?;
    // This runs one statement at most, whatever the arguments hold.
    match db.execute(&format!("CREATE VIRTUAL TABLE x USING seg_index({arguments})"), []) {
        Ok(_) => db.execute_batch("INSERT INTO x(x) VALUES ('integrity-check'); DROP TABLE x")?,
        Err(error) => assert!(!error.to_string().contains("internal error"), "{error}"),
    }
    assert_eq!(schema(db)?, before);
    Ok(())
}

fn with_any_names(db: &Connection, names: [&str; 4], way: u8) -> Result<()> {
    let [index, table, key, column] = names.map(|name| quoted(name, 0));
    if db.execute(&format!("CREATE TABLE {table}({key} TEXT PRIMARY KEY, {column})"), []).is_err() {
        return Ok(());
    }
    let (before, arguments) = (schema(db)?, format!("{}, source = {}", quoted(names[3], way), quoted(names[1], way)));
    match db.execute(&format!("CREATE VIRTUAL TABLE {index} USING seg_index({arguments})"), []) {
        Ok(_) => {
            db.execute(&format!("INSERT INTO {table} VALUES ('k', 'oak')"), [])?;
            let found = format!("SELECT i.key || i.{column} FROM {index} AS i WHERE i.search = 'oak'");
            assert_eq!(db.query_row(&found, [], |row| row.get::<_, String>(0))?, "koak");
            db.execute(&format!("DROP TABLE {index}"), [])?;
        }
        Err(error) => {
            let refusals = ["cannot", "only if", "already exists", "reserved", "part of the index", "got '"];
            assert!(refusals.iter().any(|refusal| error.to_string().contains(refusal)), "{error}");
        }
    }
    assert_eq!(schema(db)?, before);
    Ok(())
}

libfuzzer_sys::fuzz_target!(|input: (u8, [&str; 4])| {
    let (way, texts) = input;
    if texts.iter().any(|text| text.contains('\0')) {
        return;
    }
    database::DB.with(|db| {
        db.execute_batch("BEGIN").unwrap();
        if way < 128 { with_any_arguments(db, &texts.concat()) } else { with_any_names(db, texts, way) }.unwrap();
        db.execute_batch("ROLLBACK").unwrap();
    });
});
