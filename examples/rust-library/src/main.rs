//! The algorithms alone, with no SQLite: slices of symbols in, positions from 0 out.

use segsub::Budget;

fn main() -> Result<(), segsub::Error> {
    let path = "src/segment_table.rs";
    let segments = segsub::segments(path.as_bytes(), b"segtab", 2, &mut Budget::default())?;
    for block in segments.unwrap_or_default() {
        println!("segment {:?} at {}", &path[block.a..][..block.len], block.a);
    }

    // Symbols can be wider than bytes. Here each is the number of a word.
    let (a, b): (&[u32], &[u32]) = (&[1, 2, 3, 700, 4, 5, 6], &[1, 2, 3, 4, 5, 900, 6]);
    println!("{} words shared in 2 blocks", segsub::lcs(a, b, 2, &mut Budget::default())?);
    Ok(())
}
