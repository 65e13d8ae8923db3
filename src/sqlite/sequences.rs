//! `seg_fasta` and `seg_exons`.

use super::job::Job;
use super::raw::{Datum, Failure, Output, Registry};
use super::signature::Param::{Data, Genome, Options, Transcript};
use super::signature::Signature;
use super::table_function::Rows;
use crate::algo::spliced::{self, LONGEST_INTRON, Placement};
use crate::text::fasta::Records;
use crate::text::{Error, IUPAC_CODES, Pair, Purpose, Scope, Symbols};

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.table_function::<Fasta>()?;
    registry.table_function::<Exons>()
}

#[derive(Default)]
struct Fasta(Records);

impl Rows for Fasta {
    type Workspace = ();
    const SIGNATURE: Signature = Signature::new("seg_fasta", &[Data], 1, Scope::NONE);
    const COLUMNS: &[&str] = &["name TEXT", "description TEXT", "sequence TEXT"];
    const SORTED_COLUMNS: &[usize] = &[];

    fn start(&mut self, _: &mut Job<()>) -> Result<bool, Error> {
        self.0 = Records::default();
        Ok(true)
    }

    fn next(&mut self, job: &mut Job<()>) -> Result<bool, Error> {
        self.0.advance(job.inputs[0].bytes, job.budget)
    }

    fn column(&mut self, _: &mut Job<()>, column: usize, output: Output) -> Result<(), Error> {
        output.set(Datum::Text([Records::name, Records::description, Records::sequence][column](&self.0)));
        Ok(())
    }

    /// A short gzip file may hold a long record.
    fn is_large(&self) -> bool {
        self.0.is_packed()
    }
}

#[derive(Default)]
struct Exons {
    placement: Placement,
    rows_given: usize,
}

impl Rows for Exons {
    type Workspace = Pair;
    const SIGNATURE: Signature = Signature::new("seg_exons", &[Genome, Transcript, Options], 2, Scope::EXONS);
    const COLUMNS: &[&str] = &[
        "strand TEXT",
        "genome_pos INTEGER",
        "genome_len INTEGER",
        "transcript_pos INTEGER",
        "transcript_len INTEGER",
        "edits INTEGER",
        "signal TEXT",
        "score INTEGER",
    ];
    const SORTED_COLUMNS: &[usize] = &[1];

    fn start(&mut self, job: &mut Job) -> Result<bool, Error> {
        let longest_intron = job.settings.options.maxintron().unwrap_or(LONGEST_INTRON);
        let (Symbols::Narrow(genome, transcript), budget) = job.symbols(Purpose::Search)? else {
            unreachable!("a base is a byte");
        };
        self.placement = spliced::place(genome, transcript, longest_intron, budget)?.unwrap_or_default();
        self.rows_given = 0;
        Ok(true)
    }

    fn next(&mut self, _: &mut Job) -> Result<bool, Error> {
        self.rows_given += 1;
        Ok(self.rows_given <= self.placement.exons.len())
    }

    fn column(&mut self, _: &mut Job, column: usize, output: Output) -> Result<(), Error> {
        let exon = &self.placement.exons[self.rows_given - 1];
        match column {
            0 => output.set(if self.placement.forward { "+" } else { "-" }),
            1 => output.set(exon.genome.start + 1),
            2 => output.set(exon.genome.len()),
            3 => output.set(exon.transcript.start + 1),
            4 => output.set(exon.transcript.len()),
            5 => output.set(exon.edits),
            6 => match exon.signal.map(|bases| bases.map(|base| IUPAC_CODES[usize::from(base)])) {
                Some([a, b, y, z]) => output.set(Datum::Text(&[a, b, b'-', y, z])),
                None => output.set(Datum::Null),
            },
            _ => output.set(Datum::Integer(self.placement.score.into())),
        }
        Ok(())
    }
}
