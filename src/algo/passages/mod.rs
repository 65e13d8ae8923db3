//! The stretches of one string that occur anywhere in another.
