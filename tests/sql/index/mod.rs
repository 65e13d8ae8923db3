//! The virtual table `seg_index`.

mod answers;
mod damage;
mod durability;
mod format;
mod narrowing;
mod queries;
mod real;
mod recipe;
mod table;
pub mod twins;
