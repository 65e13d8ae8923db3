//! The price list as a plain table: every cell, and every start for every intron.

use crate::algo::spliced::Placement;
use crate::algo::spliced::prices::{self, END_BONUS, INDEL_BASE, NONE, SHORTEST_EXON, SHORTEST_INTRON, indel};
use crate::algo::spliced::transcript::Base;

/// The best scores of paths into each cell of one row.
#[derive(Clone)]
struct Row {
    /// Those whose last exon has a pair of bases, and so may end.
    in_exon: Vec<i32>,
    /// Those that could start an intron, were their exon longer by 1 and by 2 pairs.
    lacking: [Vec<i32>; 2],
    extra: Vec<i32>,
    any: Vec<i32>,
}

fn ends(genome: &[u8], gene_forward: bool) -> [Vec<i32>; 2] {
    [prices::left_end, prices::right_end].map(|price| {
        (0..=genome.len()).map(|column| price(&prices::around(genome, column), gene_forward).into()).collect()
    })
}

/// The best score of a placement, and the best of a path into each cell.
pub fn table(genome: &[u8], bases: &[Base], gene_forward: bool, longest_intron: usize) -> (i32, Vec<Vec<i32>>) {
    let (width, [left, right]) = (genome.len() + 1, ends(genome, gene_forward));
    let (none, start) = (vec![NONE; width], vec![END_BONUS; width]);
    let mut above = Row { in_exon: none.clone(), lacking: [start.clone(), start.clone()], extra: none, any: start };
    let (mut best, mut cells) = (NONE, vec![above.any.clone()]);
    for (i, base) in bases.iter().enumerate() {
        let mut row = above.clone();
        let (mut missing, mut spliced, mut missing_after_intron) = (NONE, NONE, NONE);
        // An intron that leaves less than a fresh start is of no use, which spares most of the time.
        let mut starts: Vec<(usize, i32)> = Vec::new();
        for j in 0..width {
            let pair = |above: &[i32]| if j == 0 { NONE } else { above[j - 1] + base.score(genome[j - 1]) };
            let paired = pair(&above.any);
            best = best.max(paired + if i + 1 == bases.len() { END_BONUS } else { 0 });
            row.extra[j] = (above.extra[j] - INDEL_BASE).max(above.in_exon[j] - indel(1));
            let in_indel = row.extra[j].max(missing);
            row.in_exon[j] = paired.max(in_indel);
            missing = (missing - INDEL_BASE).max(row.in_exon[j] - indel(1));
            missing_after_intron = (missing_after_intron - INDEL_BASE).max(spliced - indel(1));
            spliced = starts
                .iter()
                .filter(|(start, _)| (SHORTEST_INTRON..=longest_intron).contains(&(j - start)))
                .map(|&(start, score)| score - prices::intron(j - start).0 - right[j])
                .fold(NONE, i32::max);
            let opened = pair(&above.lacking[0]).max(in_indel) - left[j];
            if opened > prices::INTRON {
                starts.push((j, opened));
            }
            row.lacking[0][j] = pair(&above.lacking[1]).max(in_indel).max(missing_after_intron).max(0);
            row.lacking[1][j] = row.in_exon[j].max(missing_after_intron).max(0);
            row.any[j] = row.in_exon[j].max(spliced).max(missing_after_intron).max(0);
        }
        cells.push(row.any.clone());
        above = row;
    }
    (best, cells)
}

/// The best score of `bases` on all of `genome`, and the fewest and most edits that reach it.
fn exon(genome: &[u8], bases: &[Base]) -> (i32, usize, usize) {
    type Tally = (i32, usize, usize);
    let step =
        |(score, fewest, most): Tally, by: i32| (score + by, fewest + usize::from(by < 0), most + usize::from(by < 0));
    let or = |a: Tally, b: Tally| if a.0 == b.0 { (a.0, a.1.min(b.1), a.2.max(b.2)) } else { a.max(b) };
    let none = (NONE, 0, 0);
    let (mut above, mut extra) = (vec![none; genome.len() + 1], vec![none; genome.len() + 1]);
    for i in 0..=bases.len() {
        let (mut row, mut missing) = (above.clone(), none);
        for j in 0..=genome.len() {
            let paired = match (i, j) {
                (0, 0) => (0, 0, 0),
                (0, _) | (_, 0) => none,
                _ => step(above[j - 1], bases[i - 1].score(genome[j - 1])),
            };
            extra[j] = or(step(extra[j], -INDEL_BASE), step(above[j], -indel(1)));
            row[j] = or(paired, or(extra[j], missing));
            missing = or(step(missing, -INDEL_BASE), step(row[j], -indel(1)));
        }
        above = row;
    }
    above[genome.len()]
}

/// The score that the exons earn, having checked their order and their edits. Rows count along `bases`.
pub fn rescore(genome: &[u8], bases: &[Base], placement: &Placement, longest_intron: usize) -> i32 {
    let (exons, [left, right]) = (&placement.exons, ends(genome, placement.gene_forward));
    let reached = [exons[0].transcript.start == 0, exons[exons.len() - 1].transcript.end == bases.len()];
    let mut total = reached.iter().map(|&reached| END_BONUS * i32::from(reached)).sum();
    for found in exons {
        assert!(!found.genome.is_empty() && !found.transcript.is_empty(), "{placement:?}");
        let (score, fewest, most) = exon(&genome[found.genome.clone()], &bases[found.transcript.clone()]);
        assert!((fewest..=most).contains(&found.edits), "{placement:?}");
        total += score;
    }
    for inner in exons.windows(3).map(|three| &three[1]) {
        assert!(inner.genome.len() >= SHORTEST_EXON || inner.edits > 0, "{placement:?}");
    }
    for pair in exons.windows(2) {
        let (start, end) = (pair[0].genome.end, pair[1].genome.start);
        assert_eq!(pair[0].transcript.end, pair[1].transcript.start);
        assert!((SHORTEST_INTRON..=longest_intron).contains(&(end - start)), "{placement:?}");
        total -= left[start] + prices::intron(end - start).0 + right[end];
    }
    total
}
