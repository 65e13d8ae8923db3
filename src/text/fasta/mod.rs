//! The records of a FASTA file.
