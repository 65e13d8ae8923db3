//! The search, the kernel and each bound against the plain table.

mod genes;
mod plain;

use fastrand::Rng;

use super::corridor::Grid;
use super::panel::PANEL;
use super::prices::{A, END_BONUS, G, MIN_SCORE, T};
use super::seeds::Seeds;
use super::sweep::Sweep;
use super::{LONGEST_INTRON, exact, place, search, transcript};
use crate::algo::tests::at_every_level;
use crate::algo::{Budget, Error};

/// `SEGSUB_MANY_ROUNDS` asks for a long run, as after a change to a bound.
fn seeds(count: u64) -> std::ops::Range<u64> {
    0..if std::env::var_os("SEGSUB_MANY_ROUNDS").is_some() { 20 * count } else { count }
}

fn longest_intron(rng: &mut Rng) -> usize {
    [LONGEST_INTRON, LONGEST_INTRON, rng.usize(0..150), rng.usize(0..700)][rng.usize(0..4)]
}

#[test]
fn the_search_finds_the_best_score_of_the_plain_table_with_exons_that_earn_it() {
    let (mut placed, mut spliced) = (0, 0);
    for seed in seeds(150) {
        let rng = &mut Rng::with_seed(seed);
        let ((genome, body), longest_intron) = (genes::pair(rng), longest_intron(rng));
        let strands = transcript::strands(&body, &mut Budget::default()).unwrap();
        let grids = strands.each_ref().map(|bases| Grid { genome: &genome, bases, longest_intron });
        let found = at_every_level(|budget| search(grids, &Seeds::find(&genome, &strands, budget)?, budget)).unwrap();

        let best = |bases| [true, false].map(|gene| plain::table(&genome, bases, gene, longest_intron).0);
        let best = strands.iter().flat_map(|bases| best(bases)).max().filter(|&best| best >= MIN_SCORE);
        assert_eq!(found.as_ref().map(|found| found.score), best, "seed {seed}");
        if let Some(found) = found {
            let bases = &strands[usize::from(!found.forward)];
            assert_eq!(plain::rescore(&genome, bases, &found, longest_intron), found.score, "seed {seed}");
            (placed, spliced) = (placed + 1, spliced + usize::from(found.exons.len() > 1));
        }
    }
    assert!(placed > 50 && spliced > 25, "{placed} placed, {spliced} spliced");
}

#[test]
fn the_kernel_never_scores_below_the_plain_table_in_either_direction() {
    for seed in seeds(40) {
        let rng = &mut Rng::with_seed(seed);
        let ((mut genome, body), longest_intron) = (genes::pair(rng), longest_intron(rng));
        // With whole panels, a sweep back over the mirrored genome has the same panels as a sweep along this one.
        genome.extend(genes::random(rng, PANEL - 1 - genome.len() % PANEL));
        let [bases, other_strand] = transcript::strands(&body, &mut Budget::default()).unwrap();
        let mirrored = (genes::reverse_complement(&genome), other_strand.into_iter().rev().collect::<Vec<_>>());
        let (panels, ceiling) = (genome.len() / PANEL + 1, vec![0; bases.len() + 1]);
        let tops = |inputs, backward: bool| {
            at_every_level(|budget| {
                let mut sweep = Sweep::new(inputs, backward, longest_intron, 0, budget).unwrap();
                let panel = |i| {
                    sweep.advance(if backward { panels - 1 - i } else { i }, &ceiling, ceiling.len(), budget).unwrap();
                    sweep.live.clone()
                };
                (0..panels).map(panel).collect::<Vec<_>>()
            })
        };
        let forward = tops((&genome, &bases), false);
        assert_eq!(tops((&mirrored.0, &mirrored.1), true), forward, "seed {seed}");
        for gene_forward in [true, false] {
            for (row, cells) in plain::table(&genome, &bases, gene_forward, longest_intron).1.iter().enumerate() {
                for (panel, cells) in cells.chunks(PANEL).enumerate() {
                    assert!(
                        forward[panel][row].1 >= *cells.iter().max().unwrap(),
                        "seed {seed}, row {row}, panel {panel}"
                    );
                }
            }
        }
    }
}

#[test]
fn no_rest_of_a_transcript_earns_more_than_the_ceiling_from_its_seeds() {
    for seed in seeds(60) {
        let (rng, budget) = (&mut Rng::with_seed(seed), &mut Budget::default());
        let (genome, body) = genes::pair(rng);
        let strands = transcript::strands(&body, budget).unwrap();
        let (row, column) = (rng.usize(0..=body.len() / 2), rng.usize(0..=genome.len() / 2));
        for (bases, seeds) in strands.iter().zip(Seeds::find(&genome, &strands, budget).unwrap()) {
            let mut ceiling = vec![0; bases.len() + 1];
            seeds.fill(bases, column, &mut ceiling, budget).unwrap();
            let best = plain::table(&genome[column..], &bases[row..], rng.bool(), LONGEST_INTRON).0;
            assert!(best <= END_BONUS + ceiling[row], "seed {seed}");
        }
    }
}

/// The tightest target leaves a bound no room for error, and the loosest prunes next to nothing.
#[test]
fn the_target_changes_neither_the_score_nor_which_of_equal_placements_is_given() {
    for seed in seeds(200) {
        let (rng, budget) = (&mut Rng::with_seed(seed), &mut Budget::default());
        let ((genome, body), longest_intron) = (genes::pair(rng), longest_intron(rng));
        let strands = transcript::strands(&body, budget).unwrap();
        for (bases, seeds) in strands.iter().zip(Seeds::find(&genome, &strands, budget).unwrap()) {
            let (grid, gene_forward) = (Grid { genome: &genome, bases, longest_intron }, rng.bool());
            let mut best = |target| {
                let survey = grid.survey(&seeds, target, budget).unwrap();
                exact::best(grid, &grid.corridor(&survey, target, budget).unwrap(), gene_forward, target, budget)
                    .unwrap()
            };
            let Some(loose) = best(1) else { continue };
            assert_eq!(best(loose.0 + 1), None, "seed {seed}");
            assert_eq!(best(loose.0), Some(loose), "seed {seed}");
        }
    }
}

/// A gene of 20 exons of 200 bases in the middle of a megabase, and its transcript.
fn long_gene(rng: &mut Rng) -> (Vec<u8>, Vec<u8>) {
    let (mut genome, mut transcript) = (genes::random(rng, 1_000_000), Vec::new());
    for start in (400_000..).step_by(5_000).take(20) {
        genome[start - 2..start].copy_from_slice(&[A, G]);
        genome[start + 200..start + 202].copy_from_slice(&[G, T]);
        transcript.extend(&genome[start..start + 200]);
    }
    (genome, transcript)
}

#[test]
fn a_clean_transcript_takes_a_small_share_of_the_steps_of_an_unrelated_one() {
    let rng = &mut Rng::with_seed(1);
    let (genome, transcript) = long_gene(rng);
    let run = |transcript: &[u8]| {
        let mut budget = Budget::default();
        let placement = place(&genome, transcript, LONGEST_INTRON, &mut budget).unwrap();
        (placement.map_or(0, |placement| placement.exons.len()), budget.spent())
    };
    let (clean, unrelated) = (run(&transcript), run(&genes::random(rng, transcript.len())));
    assert_eq!((clean.0, unrelated.0), (20, 0));
    assert!(clean.1 < unrelated.1 / 5 && unrelated.1 < 1_000_000_000, "{clean:?}, {unrelated:?}");
}

#[test]
fn a_call_ends_at_the_work_limit_and_on_an_interrupt() {
    let (genome, transcript) = long_gene(&mut Rng::with_seed(2));
    let run = |mut budget| place(&genome, &transcript, LONGEST_INTRON, &mut budget);
    assert_eq!(run(Budget::with_limit(3_000_000)), Err(Error::WorkLimit));
    assert_eq!(run(Budget::default().interrupt_when(&|| true)), Err(Error::Interrupted));
}
