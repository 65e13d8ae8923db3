//! What worked in the last release works the same now, but for the changes that the upgrade notes list.
//!
//! `.ci/release` builds that release and names its library in `SEGSUB_LAST_RELEASE`.

mod functions;
mod index;
mod inputs;
mod stored;

use std::path::Path;

use rusqlite::Connection;

use crate::support::{Db, load};

/// Loads the last release, and not the library under test, into `connection`.
fn with_the_release(connection: Connection) -> Db {
    let path = std::env::var_os("SEGSUB_LAST_RELEASE").expect("SEGSUB_LAST_RELEASE names the release's library");
    load(&connection, Path::new(&path), None).unwrap();
    let db = Db(connection);
    db.check(&[("seg_version()", "'0.2.0'")]);
    db
}

/// Two empty databases, the first with the last release and the second with the library under test.
fn old_and_new() -> (Db, Db) {
    (with_the_release(Connection::open_in_memory().unwrap()), Db::open())
}
