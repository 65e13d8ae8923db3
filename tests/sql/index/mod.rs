//! The virtual table `seg_index`.
