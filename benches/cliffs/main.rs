//! Sweeps length, alphabet, similarity and `f`, and the real pairs, looking for inputs on which the chooser does badly.
//!
//! Each case times the chosen method against the textbook table and against each of our methods alone. The methods
//! are not public, so this compiles the algorithm module into itself. Arguments: `--verbose` prints every case, and
//! any other word keeps only the cases whose name contains it.

#[allow(dead_code, unused_imports)]
#[path = "../../src/algo/mod.rs"]
mod algo;
mod cases;
#[allow(dead_code)]
#[path = "../workloads/inputs.rs"]
mod inputs;
#[allow(dead_code)]
#[path = "../workloads/real_pairs.rs"]
mod real_pairs;
#[path = "../workloads/textbook.rs"]
mod textbook;

/// What `real_pairs` needs of the other benchmark's module.
mod data {
    pub fn folder() -> Option<std::path::PathBuf> {
        std::env::var_os("SEGSUB_DATA").map(Into::into)
    }
}

use std::hint::black_box;
use std::time::{Duration, Instant};

use algo::{Budget, Error, alone};
use anyhow::{Result, ensure};
use cases::{Case, Problem};

/// The textbook table is run on no more cells than this. Beyond it, it is far behind anyway.
const TEXTBOOK_CELLS: usize = 30_000_000;

/// Steps past which a method alone may only take as many as the chosen one did, to keep the long cases short.
const ALONE_LIMIT: u64 = 1_000_000_000;

/// How many times slower than our best method the chosen one may be.
const SLOWEST: f64 = 3.0;

struct Timing {
    answer: Option<usize>,
    seconds: f64,
    steps: u64,
    method: &'static str,
}

/// The fastest of three batches, each long enough for the clock. `None` if the call is refused.
fn time(limit: u64, call: impl Fn(&mut Budget) -> Result<Option<usize>, Error>) -> Option<Timing> {
    let (mut budget, start) = (Budget::with_limit(limit), Instant::now());
    let answer = call(&mut budget).ok()?;
    let first = start.elapsed();
    let repeats = (Duration::from_micros(500).as_nanos() / (first.as_nanos() + 1) + 1) as u32;
    let batch = |_| {
        let start = Instant::now();
        (0..repeats).for_each(|_| _ = black_box(call(&mut Budget::with_limit(limit))));
        start.elapsed() / repeats
    };
    let batches = if first < Duration::from_millis(50) { 3 } else { 0 };
    Some(Timing {
        answer,
        seconds: (0..batches).map(batch).fold(first, Duration::min).as_secs_f64(),
        steps: budget.spent(),
        method: budget.answered_by,
    })
}

struct Outcome {
    name: String,
    /// The chosen method's time over the textbook's, and over that of our best method.
    ratios: [Option<f64>; 2],
    detail: String,
}

fn measure(Case { name, problem, short, long, f, is_real }: &Case) -> Result<Option<Outcome>> {
    let (short, long, f) = (black_box(&short[..]), black_box(&long[..]), *f);
    let chosen = time(if *is_real { algo::WORK_LIMIT } else { algo::WORK_LIMIT / 10 }, |budget| match problem {
        Problem::Embed if f == usize::MAX => algo::min_segments(long, short, budget),
        Problem::Embed => algo::embeds(long, short, f, budget).map(|embeds| embeds.then_some(f)),
        Problem::Lcs => algo::lcs(short, long, f, budget).map(Some),
    });
    ensure!(chosen.is_some() || !is_real, "{name}: refused");
    let Some(chosen) = chosen else { return Ok(None) };
    // A yes or no is compared as such.
    let within = |fewest: Option<usize>| fewest.filter(|&h| h <= f).map(|h| if f == usize::MAX { h } else { f });
    let levels = if *problem == Problem::Lcs { f.min(short.len()) } else { 1 };
    let by_textbook = (short.len() * long.len() * levels <= TEXTBOOK_CELLS).then(|| {
        time(0, |_| match problem {
            Problem::Embed => Ok(within(textbook::min_segments(black_box(long), short))),
            Problem::Lcs => Ok(Some(textbook::lcs(black_box(short), long, levels))),
        })
    });
    let methods = if *problem == Problem::Lcs { &alone::LCS_METHODS[..] } else { &alone::EMBED_METHODS };
    let (mut best, mut detail) = (None::<f64>, format!("chose {} {}", chosen.method, describe(&chosen)));
    for &method in methods {
        // A method that needs many more steps than the chosen one is not the best.
        let timing = time((4 * chosen.steps + 10_000).min(ALONE_LIMIT.max(chosen.steps)), |budget| match problem {
            Problem::Embed => alone::embed(method, long, short, f, budget).map(within),
            Problem::Lcs => alone::lcs(method, (short, long), levels, 0, false, budget).map(|(len, _)| Some(len)),
        });
        if let Some(timing) = timing {
            ensure!(timing.answer == chosen.answer, "{name}: {method} disagrees");
            best = Some(best.map_or(timing.seconds, |best| best.min(timing.seconds)));
            detail += &format!("; {method} {}", describe(&timing));
        }
    }
    let by_textbook = by_textbook.flatten();
    ensure!(by_textbook.as_ref().is_none_or(|table| table.answer == chosen.answer), "{name}: the textbook disagrees");
    let ratios = [by_textbook.map(|table| table.seconds), best].map(|other| Some(chosen.seconds / other?));
    Ok(Some(Outcome { name: name.clone(), ratios, detail }))
}

fn describe(timing: &Timing) -> String {
    format!("{:.2} us at {:.2} ns/step", timing.seconds * 1e6, timing.seconds * 1e9 / timing.steps.max(1) as f64)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let wanted = |case: &Case| arguments.iter().all(|word| word.starts_with("--") || case.name.contains(word));
    let (mut outcomes, mut skipped) = (Vec::new(), 0);
    for case in cases::real().chain(cases::generated()).filter(wanted) {
        let Some(outcome) = measure(&case)? else {
            skipped += 1;
            println!("{}: skipped, over a tenth of the work limit", case.name);
            continue;
        };
        if arguments.iter().any(|word| word == "--verbose") {
            println!("{}: {}", outcome.name, outcome.detail);
        }
        outcomes.push(outcome);
    }
    println!("{} cases at SIMD level {}, and {skipped} skipped", outcomes.len(), algo::simd_level_name());
    for (side, (against, bound)) in [("the textbook", 1.0), ("our best method", SLOWEST)].into_iter().enumerate() {
        let mut ranked: Vec<_> = outcomes.iter().filter_map(|outcome| Some((outcome.ratios[side]?, outcome))).collect();
        ranked.sort_by(|x, y| y.0.total_cmp(&x.0));
        let misses = ranked.partition_point(|&(ratio, _)| ratio > bound);
        let median = ranked.get(ranked.len() / 2).map_or(f64::NAN, |&(ratio, _)| ratio);
        println!("\nAgainst {against}: {} cases, median {median:.3}x its time, {misses} over {bound}x", ranked.len());
        for (ratio, outcome) in ranked.iter().take(misses.max(3)) {
            println!("  {ratio:.2}x {}: {}", outcome.name, outcome.detail);
        }
    }
    Ok(())
}
