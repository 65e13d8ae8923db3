//! Any bytes as a FASTA file: they give records that read back the same once written out, or an error about the data.
#![no_main]

mod database;

fn records(file: &[u8]) -> rusqlite::Result<Vec<(String, String, String)>> {
    database::DB.with(|db| {
        let mut statement = db.prepare_cached("SELECT name, description, sequence FROM seg_fasta(?1)")?;
        statement.query_map([file], |row| row.try_into())?.collect()
    })
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    match records(file) {
        Err(error) => assert!(error.to_string().starts_with("seg_fasta: data "), "{error}"),
        Ok(found) => {
            // The blank first line keeps a name that begins with NUL from looking like UTF-16.
            let mut tidy = String::from("\n");
            for (name, description, sequence) in &found {
                assert!(sequence.bytes().all(|byte| byte.is_ascii_graphic()), "{sequence:?}");
                tidy += &format!(">{name} {description}\r\n{sequence}\n");
            }
            assert_eq!(records(tidy.as_bytes()).unwrap(), found);
        }
    }
});
