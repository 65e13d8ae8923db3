//! Files as people save them, turned into UTF-8.
