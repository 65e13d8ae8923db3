//! Real sequences. They need `SEGSUB_DATA`.

use crate::data::{read, records};
use crate::support::{Db, Row};

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn a_degenerate_primer_hits_where_counting_its_wrong_bases_says() {
    let file = String::from_utf8(read("pairs/pylori.a.fa")).unwrap();
    let genome: String = file.lines().filter(|line| !line.starts_with('>')).collect();
    let (db, primer) = (Db::open(), "AAAGAYTTRAANAAWGA");
    let fits = |(base, code): &(char, char)| {
        let stands_for = [('Y', "CTY"), ('R', "AGR"), ('W', "ATW")].into_iter().find(|(own, _)| own == code);
        *code == 'N' || stands_for.map_or(base == code, |(_, bases)| bases.contains(*base))
    };
    let wrong_at = |at: usize| genome[at..].chars().zip(primer.chars()).filter(|pair| !fits(pair)).count();
    let wrong: Vec<usize> = (0..=genome.len() - primer.len()).map(wrong_at).collect();
    for mismatches in [2, 3, 5, 8] {
        let right: Vec<Row> =
            (1..).zip(&wrong).filter(|site| *site.1 <= mismatches).map(|(at, _): (usize, _)| vec![at.into()]).collect();
        let params = [genome.as_str().into(), primer.into(), format!("dna mismatches={mismatches}").into()];
        assert!(!right.is_empty() && db.rows("SELECT text_pos FROM seg_matches(?1, ?2, 1, ?3)", &params) == right);
    }
}

#[test]
#[ignore = "needs SEGSUB_DATA"]
fn every_gene_keeps_its_exons_under_a_bound_on_introns_and_with_a_wrong_base() {
    let (db, loci) = (Db::open(), records("dna/loci.tsv"));
    for gene in records("dna/genes.tsv") {
        let locus = &loci.iter().find(|locus| locus["locus"] == gene["locus"]).unwrap()["sequence"];
        let (spliced, exons) = (&gene["spliced_forward_strand"], gene["n_exons"].parse::<usize>().unwrap());
        let sql = "SELECT text_pos, text_len FROM seg_segments(?1, ?2, ?3, ?4)";
        let placed = |text: &str, pat: &str, options: String| {
            db.rows(sql, &[text.into(), pat.into(), exons.into(), options.into()])
        };
        let plain = placed(locus, spliced, "dna".into());
        let places: Vec<_> = plain.iter().map(|row| row[0].count() - 1..row[0].count() - 1 + row[1].count()).collect();
        let longest = places.windows(2).map(|pair| pair[1].start - pair[0].end).max().unwrap_or(0);
        assert_eq!((plain.len(), placed(locus, spliced, format!("dna maxgap={longest}"))), (exons, plain));

        // N in the text matches only N, so it is a wrong base wherever it stands.
        let widest = places.iter().max_by_key(|place| place.len()).unwrap();
        let (middle, whole) = (widest.start + widest.len() / 2, places[0].start..places[exons - 1].end);
        let damaged = format!("{}N{}", &locus[whole.start..middle], &locus[middle + 1..whole.end]);
        assert_eq!(placed(&damaged, spliced, format!("dna maxgap={longest}")).len(), 0);
        assert_eq!(placed(&damaged, spliced, format!("dna maxgap={longest} mismatches=1")).len(), exons);
    }
}
