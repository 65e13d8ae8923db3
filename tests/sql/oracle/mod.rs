//! Right answers, found without the library.

pub mod definitions;
pub mod spelling;
pub mod textbook;
