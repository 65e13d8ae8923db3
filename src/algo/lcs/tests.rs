//! The parts of the corridor method and of the diff, each against a textbook table.

use fastrand::Rng;

use super::choose::by_auction;
use super::incumbent::Incumbent;
use super::matches::{self, Listing, Match};
use super::net_chain::Chainer;
use super::planner::{Planner, Round};
use super::pool::{Pool, Until};
use super::problem::{Bounds, Problem};
use super::{branch, chain, diff, lcs_blocks, plain};
use crate::algo::grid::pass::Width;
use crate::algo::grid::penalty::{Penalty, Tally};
use crate::algo::grid::region::Region;
use crate::algo::grid::slack::{self, Request};
use crate::algo::grid::{codes, traceback};
use crate::algo::staircase::PrefixIndex;
use crate::algo::tests::{at_every_level, brute, checked_total, inputs};
use crate::algo::{Budget, alone};

/// Every maximal match of at least `k` symbols, in order of its start in `b`.
fn maximal_matches(a: &[u8], b: &[u8], k: usize) -> Vec<Match> {
    let places = (0..b.len()).flat_map(|j| (0..a.len()).rev().map(move |i| (i, j)));
    let starts = places.filter(|&(i, j)| a[i] == b[j] && (i == 0 || j == 0 || a[i - 1] != b[j - 1]));
    let len = |i: usize, j: usize| a[i..].iter().zip(&b[j..]).take_while(|(x, y)| x == y).count() as u32;
    starts
        .map(|(i, j)| Match { a: i as u32, b: j as u32, len: len(i, j) })
        .filter(|found| found.len as usize >= k)
        .collect()
}

/// The best net within each pair of prefixes.
fn nets<T: Eq>(a: &[T], b: &[T], penalty: Penalty) -> Vec<Vec<i64>> {
    let (gain, cost) = (penalty.blocks as i64, penalty.symbols as i64);
    let (mut closed, mut open) = (vec![vec![0; b.len() + 1]; a.len() + 1], vec![-cost; b.len() + 1]);
    for i in 1..=a.len() {
        let above = open.clone();
        for j in 1..=b.len() {
            let run = if a[i - 1] == b[j - 1] { above[j - 1] + gain } else { i64::MIN };
            closed[i][j] = closed[i - 1][j].max(closed[i][j - 1]).max(run);
            open[j] = run.max(closed[i][j] - cost);
        }
    }
    closed
}

fn reversed(symbols: &[u8]) -> Vec<u8> {
    symbols.iter().rev().copied().collect()
}

/// A pair whose best route through the grid is different for few blocks and for many. The strings hold the same two
/// passages in opposite orders. One is copied whole, and the longer one is broken by many substitutions.
fn rival_routes(rng: &mut Rng, len: usize) -> (Vec<u8>, Vec<u8>) {
    let (whole, broken) = (inputs::random(rng, len / 3, 8), inputs::random(rng, len - len / 3, 8));
    let every = rng.usize(3..7);
    let copy: Vec<u8> = broken.iter().map(|&symbol| if rng.usize(..every) == 0 { 99 } else { symbol }).collect();
    ([&whole[..], &broken].concat(), [copy, whole].concat())
}

#[test]
fn a_pass_finds_exactly_the_matches_within_its_slack() {
    let mut rng = Rng::with_seed(31);
    for round in 0..60 {
        let (a, b) = inputs::pair(&mut rng, [30, 300, 300, 1100][round % 4]);
        let penalty =
            Penalty { symbols: rng.usize(1..[4, 12, 200][round % 3]), blocks: rng.choice([1, 1, 3, 50]).unwrap() };
        let (before, after) = (nets(&a, &b, penalty), nets(&reversed(&a), &reversed(&b), penalty));
        let (best, wanted) = (before[a.len()][b.len()], rng.choice([0, 2, 9, 300]).unwrap());
        let coded = codes::encode(&a, &b, &mut Budget::default()).unwrap();
        // No solution is shorter than its net.
        let min_len = (best - wanted).max(0) as usize / penalty.blocks;
        let region = Region::holding(min_len, a.len(), b.len(), &mut Budget::default()).unwrap();
        let width = rng.choice([Width::Bits8, Width::Bits8, Width::Bits16, Width::Bits32]).unwrap();
        let (width, quota) = (width.max(Width::for_pass(coded.alphabet, penalty)), rng.choice([50, 1 << 20]).unwrap());
        let request =
            Request { region: &region, penalty, min_net: best - wanted, quota, uncut_slack: 0, most: 1 << 21, width };
        let (net, slack, mut ends) = at_every_level(|budget| {
            slack::near_best(&coded, request, budget).unwrap().map(|near| (near.net, near.slack, near.ends)).unwrap()
        });
        assert_eq!(net, best, "round {round}");
        assert!(slack <= wanted && (quota == 50 || slack == wanted.min(254) || slack == wanted));
        let with_slack = |Match { a: i, b: j, len }| {
            let own = penalty.net(Tally { len: len as usize, blocks: 1 }) as i64;
            let rest = after[a.len() - (i + len) as usize][b.len() - (j + len) as usize];
            [i + len, j + len, (best - before[i as usize][j as usize] - own - rest) as u32]
        };
        let mut right: Vec<_> = maximal_matches(&a, &b, 1).into_iter().map(with_slack).collect();
        right.retain(|end| i64::from(end[2]) <= slack);
        right.sort_unstable();
        ends.sort_unstable();
        assert!(ends == right, "round {round}: {} ends, not {}", ends.len(), right.len());
    }
}

#[test]
fn a_chain_of_all_matches_has_the_nets_of_the_table() {
    let (mut rng, budget) = (Rng::with_seed(32), &mut Budget::default());
    for _ in 0..300 {
        let (a, b) = inputs::pair(&mut rng, 150);
        let penalty = Penalty { symbols: rng.usize(1..12), blocks: rng.usize(1..5) };
        let (all, right) = (maximal_matches(&a, &b, 1), nets(&a, &b, penalty));
        let mut chainer = Chainer::new(a.len(), budget).unwrap();
        let before: Vec<_> = all.iter().map(|found| right[found.a as usize][found.b as usize]).collect();
        assert_eq!(chainer.nets_before(&all, penalty, budget), Ok(before));
        let chain = chainer.best(&all, penalty, &mut vec![false; all.len()], budget).unwrap();
        let found = Tally { len: checked_total(&chain, &a, &b), blocks: chain.len() };
        assert_eq!(penalty.net(found), right[a.len()][b.len()].into());
    }
}

#[test]
fn a_duality_gap_is_closed_where_the_answer_is_not_concave() {
    let (mut rng, budget, mut gaps) = (Rng::with_seed(33), &mut Budget::unlimited(), 0);
    for round in 0..40 {
        let (a, b) = if round % 2 == 0 { rival_routes(&mut rng, 180) } else { inputs::pair(&mut rng, 60) };
        let lengths = brute::lcs_by_blocks(&a, &b, a.len().min(40));
        for (f, &len) in lengths.iter().enumerate().skip(1) {
            let (problem, mut incumbent) = (Problem::new((&a, &b), f, 0, true), Incumbent::default());
            incumbent.update(problem, Bounds::new(problem));
            let mut pool = Pool::new(maximal_matches(&a, &b, 1), &[], [a.len(), b.len()], budget).unwrap();
            let chainer = &mut Chainer::new(a.len(), budget).unwrap();
            let relaxation =
                pool.relax(Penalty::whole(2), Until::LowestBound, chainer, &mut incumbent, budget).unwrap();
            assert!(relaxation.bound(f) >= len);
            gaps += usize::from(relaxation.bound(f) > len);
            branch::search(pool, &relaxation, chainer, &mut incumbent, budget).unwrap();
            let fewest = lengths.iter().position(|&shorter| shorter == len).unwrap();
            assert_eq!(
                (checked_total(&incumbent.blocks, &a, &b), incumbent.blocks.len()),
                (len, fewest),
                "{round} {f}"
            );
        }
    }
    assert!(gaps > 100, "only {gaps} cases had a duality gap");
}

#[test]
fn the_corridor_answers_every_f_between_rival_routes() {
    let mut rng = Rng::with_seed(34);
    for _ in 0..3 {
        let (a, b) = rival_routes(&mut rng, 700);
        let lengths = brute::lcs_by_blocks(&a, &b, 120);
        for (f, &len) in lengths.iter().enumerate().skip(1).step_by(3) {
            let by_corridor = |budget: &mut Budget| alone::lcs("corridor", (&a, &b), f, 0, true, budget).unwrap();
            let (found, blocks) =
                if f % 10 == 0 { at_every_level(by_corridor) } else { by_corridor(&mut Budget::default()) };
            let fewest = lengths.iter().position(|&shorter| shorter == len).unwrap();
            assert_eq!((found, checked_total(&blocks, &a, &b), blocks.len()), (len, len, fewest), "{f}");
        }
    }
}

#[test]
fn a_traceback_and_a_diff_give_the_plain_lcs_in_the_fewest_blocks() {
    let mut rng = Rng::with_seed(35);
    let mut pairs: Vec<_> = (0..40).map(|round| inputs::pair(&mut rng, [20, 600, 1500][round % 3])).collect();
    // One symbol more costs 600 blocks here, which a penalty in 8 bits would not pay.
    let (whole, scattered) = (inputs::random(&mut rng, 600, 50), (0..601).map(|place| 100 + (place % 50) as u8));
    let spaced = scattered.clone().flat_map(|symbol| [symbol, 200]);
    pairs.push((whole.iter().copied().chain(scattered).collect(), spaced.chain(whole).collect()));
    for (a, b) in pairs {
        let (len, penalty) =
            (plain::length(&a, &b, 0, &mut Budget::default()).unwrap(), Penalty { symbols: 1, blocks: 9999 });
        let fewest = len * penalty.blocks - nets(&a, &b, penalty)[a.len()][b.len()] as usize;
        let traced = at_every_level(|budget| traceback::longest(&codes::encode(&a, &b, budget)?, len, budget)).unwrap();
        assert_eq!((checked_total(&traced, &a, &b), traced.len()), (len, fewest));
        let diff = lcs_blocks(&inputs::widened(&b), &inputs::widened(&a), usize::MAX, &mut Budget::default()).unwrap();
        assert_eq!((checked_total(&diff, &b, &a), diff.len()), (len, fewest));
    }
}

#[test]
fn a_diff_is_settled_in_one_pass_unless_much_has_moved() {
    let (mut rng, mut in_one_pass) = (Rng::with_seed(38), 0);
    for round in 0..60 {
        // Lines, of which every third is one of a few common ones.
        let line = |rng: &mut Rng| if rng.u8(..3) == 0 { rng.u32(..3) } else { rng.u32(..[200, 9000][round % 2]) };
        let a: Vec<u32> = (0..rng.usize(1..900)).map(|_| line(&mut rng)).collect();
        let mut b = a.clone();
        for _ in 0..rng.usize(..12) {
            let (at, added) =
                (rng.usize(..=b.len()), (0..rng.usize(1..20)).map(|_| line(&mut rng)).collect::<Vec<_>>());
            b.splice(at..b.len().min(at + rng.usize(..20)), added);
        }
        let moved = rng.usize(..=b.len().min(160));
        b.rotate_left(moved);
        let (a, b) = if a.len() <= b.len() { (a, b) } else { (b, a) };

        let penalty = Penalty { symbols: 1, blocks: 9999 };
        let net = nets(&a, &b, penalty)[a.len()][b.len()] as usize;
        let len = net.div_ceil(penalty.blocks);
        let (found, blocks, method) = at_every_level(|budget| {
            let solution = diff::solve(&a, &b, by_auction, budget).unwrap();
            (solution.len, solution.blocks, budget.answered_by)
        });
        assert_eq!((found, checked_total(&blocks, &a, &b), blocks.len()), (len, len, len * penalty.blocks - net));
        in_one_pass += usize::from(method == "diff");
    }
    assert!((15..=45).contains(&in_one_pass), "{in_one_pass} of 60");
}

#[test]
fn a_diff_of_a_few_symbols_with_many_is_that_of_brute_force() {
    let mut rng = Rng::with_seed(39);
    for _ in 0..300 {
        let (n1, more) = (rng.usize(1..6), rng.usize(..400));
        let (a, b) = (inputs::random(&mut rng, n1, 4), inputs::random(&mut rng, n1 + more, 4));
        let lengths = brute::lcs_by_blocks(&a, &b, n1);
        let fewest = lengths.iter().position(|&len| len == lengths[n1]).unwrap();
        let blocks = diff::solve(&a, &b, by_auction, &mut Budget::default()).unwrap().blocks;
        assert_eq!((checked_total(&blocks, &a, &b), blocks.len()), (lengths[n1], fewest), "{a:?} {b:?}");
    }
}

#[test]
fn a_band_among_the_symbols_that_can_match_holds_a_solution_along_its_edge() {
    let (mut rng, budget) = (Rng::with_seed(40), &mut Budget::unlimited());
    for round in 0..100 {
        // One string skips its first symbols and the other its last, so the solution is as far out as it can be.
        let (len, skipped) = (rng.usize(100..600), rng.usize(1..300));
        let (shared, lost) = ((0..len).map(|place| 3 + place as u32), std::iter::repeat_n(2, skipped));
        let mut scatter = |codes: Vec<u32>, filler: u32| -> Vec<u32> {
            codes
                .into_iter()
                .flat_map(|code| [code, filler].into_iter().take(1 + usize::from(rng.u8(..9) == 0)))
                .collect()
        };
        let early = scatter(shared.clone().chain(lost.clone().take(len - 1)).collect(), 0);
        let late = scatter(lost.take(len - 1).chain(shared).collect(), 1);
        let (a, b) = if round % 2 == 0 { (early, late) } else { (late, early) };
        let region = Region::holding_among(len, [&a, &b], |code| code > 1, budget).unwrap();
        let coded = codes::Coded { a, b, alphabet: len + 3 };
        let blocks = traceback::longest_if_at_least(&coded, &region, len, u64::MAX, budget).unwrap();
        assert_eq!(blocks.map(|blocks| checked_total(&blocks, &coded.a, &coded.b)), Some(len), "round {round}");
    }
}

#[test]
fn a_listing_from_a_sparse_index_has_each_long_match_once() {
    let mut rng = Rng::with_seed(36);
    for _ in 0..150 {
        let (a, b) = inputs::pair(&mut rng, 700);
        let (k, min_len) = (rng.usize(1..=a.len().min(140)), rng.usize(0..=a.len()));
        let problem = Problem { is_short: false, ..Problem::new((&a, &b), 1, 0, false) };
        let spelled = |matches: Vec<Match>| matches.into_iter().map(Match::block).collect::<Vec<_>>();
        let mut right = maximal_matches(&a, &b, k);
        right.retain(|found| found.in_band(min_len, a.len(), b.len()));
        let listed =
            at_every_level(|budget| spelled(matches::list(problem, k, min_len, u64::MAX, budget).unwrap().matches));
        assert!(listed == spelled(right), "{a:?} {b:?} {k} {min_len}");
        let most = rng.usize(1..20);
        let cut = matches::list_up_to(most, problem, k, min_len, u64::MAX, &mut Budget::unlimited()).unwrap();
        assert_eq!((cut.matches.len(), cut.complete), (most.min(listed.len()), listed.len() < most));
    }
}

/// The listings imitate source code, whose indentation makes far more matches than chance predicts.
#[test]
fn listings_close_in_on_the_densest_that_a_pool_holds() {
    const DENSEST: usize = 41;
    let (a, b, budget) = (inputs::dna(1, 2_000_000), inputs::dna(2, 2_000_000), &mut Budget::default());
    let (problem, mut planner, incumbent) =
        (Problem::new((&a, &b), 300, 0, false), Planner::default(), Incumbent::default());
    let listing = |k: usize| {
        let (count, complete) = if k < DENSEST { (chain::MAX_MATCHES + 1, false) } else { (1000, true) };
        Listing { matches: vec![Match { a: 0, b: 0, len: k as u32 }; count], complete, candidate_steps: 0 }
    };
    let (mut bounds, mut lengths) = (Bounds::new(problem), Vec::new());
    let mut round = Planner::first_round(problem);
    while let Round::List { k, step_limit } = round {
        lengths.push(k);
        assert!(lengths.len() < 12 && !planner.needs_too_many_matches(), "{lengths:?}");
        if let Some(hint) = planner.note_listing(k, step_limit, &listing(k)) {
            let (matches, sides) = (vec![Match { a: 0, b: 0, len: 1 }], [a.len(), b.len()]);
            let (mut pool, chainer) =
                (Pool::new(matches, &[], sides, budget).unwrap(), &mut Chainer::new(a.len(), budget).unwrap());
            let found = &mut Incumbent::default();
            found.update(problem, bounds);
            let relaxation = pool.relax(hint, Until::LowestBound, chainer, found, budget).unwrap();
            planner.note_pool(hint, &relaxation, problem.f, found, false);
        }
        round = planner.plan(problem, bounds, &incumbent, 4, budget).unwrap().unwrap().round;
    }
    assert!(lengths.contains(&DENSEST) && planner.needs_too_many_matches(), "{lengths:?}");
    bounds.found(a.len() * 3 / 4);
    planner.plan(problem, bounds, &incumbent, 4, budget).unwrap();
    assert!(!planner.needs_too_many_matches(), "a narrower band has fewer matches");
}

#[test]
fn the_prefix_index_agrees_with_comparing() {
    let mut rng = Rng::with_seed(37);
    for _ in 0..100 {
        let (a, b) = inputs::pair(&mut rng, 900);
        let index = PrefixIndex::new(&a, &b, &mut Budget::default()).unwrap();
        for _ in 0..500 {
            let (i, j) = (rng.usize(..a.len()), rng.usize(..b.len()));
            assert_eq!(index.common_prefix(i, j), a[i..].iter().zip(&b[j..]).take_while(|(x, y)| x == y).count());
        }
    }
}
