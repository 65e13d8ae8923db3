//! The best spliced placement of a transcript on a genome.
