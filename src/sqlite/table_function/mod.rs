//! What the table-valued functions share: each implements [`Rows`], and gets its planning and its cursor from here.

mod cursor;
mod plan;
mod rowids;
mod rows;
mod table;

pub(super) use rows::Rows;
