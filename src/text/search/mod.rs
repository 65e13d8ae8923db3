//! A typed query and the rows that it is matched with, as symbols and word starts.
