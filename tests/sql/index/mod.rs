//! The virtual table `seg_index`.

mod answers;
mod columns;
mod damage;
mod durability;
mod faults;
mod format;
mod joins;
mod migrations;
mod narrowing;
mod never_stale;
mod queries;
mod real;
mod recipe;
mod shapes;
mod source;
mod table;
pub mod twins;
