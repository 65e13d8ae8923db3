//! Times several ways to an answer against each other.

use std::fmt;
use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};

use crate::heap::{self, Usage};
use crate::settings::Settings;

/// A side whose first run takes longer than this, in seconds, is not run again.
const SLOW: f64 = 0.5;
/// Shorter runs are timed in batches of this many seconds, so that reading the clock does not count.
const BATCH: f64 = 0.001;
/// A race ends after `MAX_ROUNDS`, or after `MIN_ROUNDS` once it has taken this many seconds.
const PATIENCE: f64 = 1.0;
const MIN_ROUNDS: usize = 5;
const MAX_ROUNDS: usize = 101;

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Number(f64),
    Null,
    /// The call ran into the work limit or the memory limit.
    Refused,
}

impl From<usize> for Answer {
    fn from(number: usize) -> Self {
        Self::Number(number as f64)
    }
}

impl From<Option<usize>> for Answer {
    fn from(number: Option<usize>) -> Self {
        number.map_or(Self::Null, Self::from)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "{number}"),
            Self::Null => write!(out, "NULL"),
            Self::Refused => write!(out, "refused"),
        }
    }
}

pub type Side<'a> = Box<dyn FnMut() -> Result<Answer> + 'a>;

/// A rival that is called directly, and so pays nothing for SQL.
pub fn native<'a, T: Into<Answer>>(mut run: impl FnMut() -> T + 'a) -> Option<Side<'a>> {
    Some(Box::new(move || Ok(run().into())))
}

#[derive(Clone, Copy)]
pub struct Sample {
    pub answer: Answer,
    /// The median.
    pub seconds: f64,
    /// Of the first run.
    pub heap: Option<Usage>,
}

impl Sample {
    pub fn number(&self) -> Option<f64> {
        if let Answer::Number(number) = self.answer { Some(number) } else { None }
    }

    /// Fails unless the answer is `expected`. A refusal has no answer to dispute, and shows in the table.
    pub fn must_be(&self, expected: impl Into<Answer>, what: &str) -> Result<()> {
        let expected = expected.into();
        let refused = self.answer == Answer::Refused || expected == Answer::Refused;
        ensure!(refused || self.answer == expected, "{what}: got {}, expected {expected}", self.answer);
        Ok(())
    }

    /// Fails unless `rival`, if it ran, gave the same answer.
    pub fn must_match(&self, rival: Option<Sample>, what: &str) -> Result<()> {
        rival.map_or(Ok(()), |rival| self.must_be(rival.answer, what))
    }

    /// Fails unless the answer is a number from `least` to `most`, or a refusal.
    pub fn must_lie_in(&self, least: usize, most: usize, what: &str) -> Result<()> {
        let within = matches!(self.answer, Answer::Number(number) if (least as f64..=most as f64).contains(&number));
        ensure!(within || self.answer == Answer::Refused, "{what}: got {}, expected {least} to {most}", self.answer);
        Ok(())
    }
}

struct Runner<'a> {
    side: Side<'a>,
    first: Sample,
    times: Vec<f64>,
}

impl<'a> Runner<'a> {
    /// The first run warms the caches and is the only one that pays for watching the heap.
    fn start(mut side: Side<'a>) -> Result<Self> {
        let ((answer, seconds), heap) = heap::watch(|| {
            let start = Instant::now();
            (side(), start.elapsed().as_secs_f64())
        });
        Ok(Self { side, first: Sample { answer: answer?, seconds, heap }, times: Vec::new() })
    }

    fn lap(&mut self) -> Result<()> {
        let latest = self.times.last().unwrap_or(&self.first.seconds);
        let runs = (BATCH / latest).clamp(1.0, 10_000.0) as u32;
        let start = Instant::now();
        for _ in 0..runs {
            let answer = black_box(&mut self.side)()?;
            ensure!(answer == self.first.answer, "one run gave {} and another {answer}", self.first.answer);
        }
        self.times.push(start.elapsed().as_secs_f64() / f64::from(runs));
        Ok(())
    }

    fn finish(mut self) -> Sample {
        self.times.sort_by(f64::total_cmp);
        Sample { seconds: *self.times.get(self.times.len() / 2).unwrap_or(&self.first.seconds), ..self.first }
    }
}

/// Runs all sides in turn, round after round, so that a change in the machine's load meets them all alike.
/// A rival has no sample if it is absent or the settings leave rivals out.
pub fn race<'a, const N: usize, const M: usize>(
    settings: &Settings,
    ours: [Side<'a>; N],
    rivals: [Option<Side<'a>>; M],
) -> Result<([Sample; N], [Option<Sample>; M])> {
    let rivals = rivals.map(|rival| rival.filter(|_| !settings.ours_only));
    let present = rivals.each_ref().map(Option::is_some);
    let sides = ours.into_iter().chain(rivals.into_iter().flatten());
    let mut runners = sides.map(Runner::start).collect::<Result<Vec<_>>>()?;

    let mut quick: Vec<_> = runners.iter_mut().filter(|runner| runner.first.seconds < SLOW).collect();
    // No side should always inherit the caches of the same other.
    let mut order = fastrand::Rng::with_seed(0);
    let start = Instant::now();
    for round in 0..if settings.smoke { 1 } else { MAX_ROUNDS } {
        if round >= MIN_ROUNDS && start.elapsed().as_secs_f64() > PATIENCE {
            break;
        }
        order.shuffle(&mut quick);
        quick.iter_mut().try_for_each(|runner| runner.lap())?;
    }

    let mut samples = runners.into_iter().map(Runner::finish);
    let ours = std::array::from_fn(|_| samples.next().expect("a sample for each side"));
    Ok((ours, present.map(|present| if present { samples.next() } else { None })))
}

/// A race of any number of sides, with a fixed number of laps for those that are not slow.
pub fn race_many(sides: Vec<Side>, laps: usize) -> Result<Vec<Sample>> {
    let mut runners = sides.into_iter().map(Runner::start).collect::<Result<Vec<_>>>()?;
    for _ in 0..laps {
        runners.iter_mut().filter(|runner| runner.first.seconds < SLOW).try_for_each(Runner::lap)?;
    }
    Ok(runners.into_iter().map(Runner::finish).collect())
}
