//! The SQL functions on a rusqlite connection, linked into the program with no shared object.

use rusqlite::Connection;
use rusqlite::auto_extension::{RawAutoExtension, register_auto_extension};

fn main() -> rusqlite::Result<()> {
    // SAFETY: this is an entry point, which is what SQLite will call it as. The types differ only in their pointees.
    unsafe {
        let init = std::mem::transmute::<*const (), RawAutoExtension>(segsub::sqlite3_segsub_init as *const ());
        register_auto_extension(init)?;
    }

    // Every connection opened from here on has the functions.
    let db = Connection::open_in_memory()?;
    let mut query = db.prepare("SELECT segment, text_pos FROM seg_segments(?, ?)")?;
    let mut rows = query.query(["src/segment_table.rs", "segtab"])?;
    while let Some(row) = rows.next()? {
        println!("segment {:?} at {}", row.get::<_, String>(0)?, row.get::<_, i64>(1)?);
    }
    Ok(())
}
