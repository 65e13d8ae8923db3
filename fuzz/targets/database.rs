//! One connection with the functions on it, for the whole run.

use rusqlite::Connection;

thread_local! {
    pub static DB: Connection = {
        // SAFETY: the function is an entry point, which is what SQLite will call it as.
        unsafe {
            let init = std::mem::transmute::<*const (), rusqlite::auto_extension::RawAutoExtension>(
                segsub::sqlite3_segsub_init as *const (),
            );
            rusqlite::auto_extension::register_auto_extension(init).unwrap();
        }
        Connection::open_in_memory().unwrap()
    };
}
