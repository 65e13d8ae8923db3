//! The result of the search: a transcript's exons in a genome.

use std::ops::Range;

use super::prices::{A, C, G, T, complement};

/// The known splice signals, as the first two and the last two bases of an intron.
const SIGNALS: [[u8; 4]; 3] = [[G, T, A, G], [G, C, A, G], [A, T, A, C]];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Exon {
    pub genome: Range<usize>,
    pub transcript: Range<usize>,
    /// The number of wrong, extra and missing bases.
    pub edits: usize,
    /// The first two and the last two bases of the intron to the right of this exon, in the direction of the gene.
    pub signal: Option<[u8; 4]>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Placement {
    pub score: i32,
    /// Whether the transcript as given lies along the genome. Otherwise its reverse complement does.
    pub forward: bool,
    /// Whether the gene lies along the genome, going by the prices of its introns. This can differ from `forward`,
    /// because a transcript may have been read from either end.
    pub gene_forward: bool,
    /// The exons, from left to right in the genome.
    pub exons: Vec<Exon>,
}

impl Placement {
    /// Fills in the signal of each intron.
    ///
    /// The prices treat each end of an intron separately, so they can mistake an AT-AC intron for a GT-AT one on the
    /// other strand. The signals are therefore read on the other strand if more of them are known ones there.
    pub(super) fn read_signals(&mut self, genome: &[u8]) {
        let signal = |pair: &[Exon], forward: bool| {
            let (start, end) = (pair[0].genome.end, pair[1].genome.start);
            let ends = [start, start + 1, end - 2, end - 1].map(|at| genome[at]);
            if forward { ends } else { [3, 2, 1, 0].map(|i| complement(ends[i])) }
        };
        let known = |forward| self.exons.windows(2).filter(|pair| SIGNALS.contains(&signal(pair, forward))).count();
        let forward = self.gene_forward != (known(!self.gene_forward) > known(self.gene_forward));
        for next in 1..self.exons.len() {
            self.exons[next - 1].signal = Some(signal(&self.exons[next - 1..], forward));
        }
    }

    /// Converts the exons' positions from the `body` of the transcript, as it lies along the genome, to the transcript
    /// as given. It also extends the outer exons over as much of the removed tails as matches the genome.
    pub(super) fn restore_tails(&mut self, genome: &[u8], transcript: &[u8], body: Range<usize>) {
        let (len, forward) = (transcript.len(), self.forward);
        let body = if forward { body } else { len - body.end..len - body.start };
        let agree = |&(at, row): &(usize, usize)| {
            genome[at] == if forward { transcript[row] } else { complement(transcript[len - 1 - row]) }
        };
        for exon in &mut self.exons {
            let Exon { genome: columns, transcript: rows, .. } = exon;
            *rows = body.start + rows.start..body.start + rows.end;
            if rows.start == body.start {
                let more = (0..columns.start).rev().zip((0..rows.start).rev()).take_while(agree).count();
                (columns.start, rows.start) = (columns.start - more, rows.start - more);
            }
            if rows.end == body.end {
                let more = (columns.end..genome.len()).zip(rows.end..len).take_while(agree).count();
                (columns.end, rows.end) = (columns.end + more, rows.end + more);
            }
            if !forward {
                *rows = len - rows.end..len - rows.start;
            }
        }
    }
}
