//! The virtual table `seg_index`.

mod answers;
mod damage;
mod durability;
mod narrowing;
mod queries;
mod table;
mod twins;
