//! Grams, bitmaps and candidate rows. Nothing here knows of SQLite.
