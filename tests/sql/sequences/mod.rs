//! `seg_fasta` and `seg_exons`.
