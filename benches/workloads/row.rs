//! One line of the results: what was measured, against what, and whether it met its target.

use crate::race::{Answer, Sample};
use crate::units;

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// Their time over ours. More is better.
    Speedup,
    /// Our time over theirs.
    TimeRatio,
    /// A plain number of which more is better, such as a precision or a count of right answers.
    Quality,
    /// How many times as many rows are found as should be. Less is better.
    Excess,
    /// Our bytes over theirs.
    SizeRatio,
    Seconds,
    Bytes,
    AllocationsPerPair,
}

#[derive(Clone, Copy)]
pub enum Figure {
    Value(f64),
    Refused,
    /// With the reason.
    Skipped(&'static str),
}

/// What a row is compared with.
#[derive(Clone, Copy)]
pub struct Rival {
    pub name: &'static str,
    /// No other tool bounds the segments, so every outside peer solves a neighbouring problem.
    pub neighbour: bool,
}

impl Rival {
    pub const TEXTBOOK: Self = Self::baseline("textbook");
    pub const LAST_RELEASE: Self = Self::baseline("the last release");

    pub const fn baseline(name: &'static str) -> Self {
        Self { name, neighbour: false }
    }

    pub const fn peer(name: &'static str) -> Self {
        Self { name, neighbour: true }
    }
}

/// Stands in a row that measures no time.
const UNTIMED: Sample = Sample { answer: Answer::Null, seconds: 0.0, heap: None };

/// A workload on made-up input says "generated" in its name.
pub struct Row {
    /// Filled in by the runner.
    pub id: &'static str,
    pub workload: String,
    pub ours: Sample,
    pub rival: Option<Rival>,
    pub their_seconds: Option<f64>,
    pub unit: Unit,
    pub figure: Figure,
    /// What the rival reached, to show beside our figure.
    pub their_figure: Option<String>,
    pub target: Option<f64>,
    /// Our seconds at each `f`, if the row stands for a sweep.
    pub curve: Vec<(usize, f64)>,
}

impl Row {
    fn new(workload: &str, ours: Sample, unit: Unit, figure: Figure, target: Option<f64>) -> Self {
        let (workload, rival, their_seconds, their_figure) = (workload.into(), None, None, None);
        Self { id: "", workload, ours, rival, their_seconds, unit, figure, their_figure, target, curve: Vec::new() }
    }

    /// A workload that could not run, with the reason.
    pub fn skipped(workload: &str, reason: &'static str) -> Self {
        Self::new(workload, UNTIMED, Unit::Seconds, Figure::Skipped(reason), None)
    }

    /// Our time, with nothing to hold it against.
    pub fn time(workload: &str, ours: Sample) -> Self {
        Self::at_most(workload, ours, Unit::Seconds, Some(ours.seconds), 0.0).without_target()
    }

    /// A figure of which more is better, with no target. `workload` says what it measures.
    pub fn quality(workload: &str, ours: f64) -> Self {
        Self::new(workload, UNTIMED, Unit::Quality, Figure::Value(ours), None)
    }

    /// We find `ours` times as many rows as we should, with no target.
    pub fn excess(workload: &str, ours: f64) -> Self {
        Self::new(workload, UNTIMED, Unit::Excess, Figure::Value(ours), None)
    }

    /// Puts the rival's figure beside ours, and makes it the target. `None` if the rival did not run.
    pub fn beside(self, rival: Rival, theirs: Option<f64>) -> Self {
        let Some(figure) = theirs else { return self };
        Self { rival: Some(rival), their_figure: Some(self.in_unit(figure)), target: theirs, ..self }
    }

    /// We should take at most `target` times the rival's bytes.
    pub fn size(workload: &str, ours: usize, rival: Rival, theirs: usize, target: f64) -> Self {
        let row =
            Self::new(workload, UNTIMED, Unit::SizeRatio, Figure::Value(ours as f64 / theirs as f64), Some(target));
        Self { rival: Some(rival), their_figure: Some(units::bytes(theirs)), ..row }
    }

    pub fn with_target(self, target: f64) -> Self {
        Self { target: Some(target), ..self }
    }

    /// The row is shown, and neither meets nor misses anything.
    pub fn without_target(self) -> Self {
        Self { target: None, ..self }
    }

    /// A row whose figure is `value`, which should be at most `target`.
    pub fn at_most(workload: &str, ours: Sample, unit: Unit, value: Option<f64>, target: f64) -> Self {
        let figure = match value {
            _ if ours.answer == Answer::Refused => Figure::Refused,
            Some(value) => Figure::Value(value),
            None => Figure::Skipped("needs glibc"),
        };
        Self::new(workload, ours, unit, figure, Some(target))
    }

    /// We should hold at most `megabytes` at once.
    pub fn memory(workload: &str, ours: Sample, megabytes: f64) -> Self {
        Self::at_most(workload, ours, Unit::Bytes, ours.heap.map(|heap| heap.peak as f64), megabytes * 1e6)
    }

    /// We should be at least `target` times as fast as the rival.
    pub fn faster(workload: &str, ours: Sample, rival: Rival, theirs: Option<Sample>, target: f64) -> Self {
        let row = Self::within(workload, ours, rival, theirs, target);
        Self { unit: Unit::Speedup, ..row.map_value(f64::recip) }
    }

    /// We should take at most `target` times the rival's time.
    pub fn within(workload: &str, ours: Sample, rival: Rival, theirs: Option<Sample>, target: f64) -> Self {
        let figure = match theirs {
            _ if ours.answer == Answer::Refused => Figure::Refused,
            Some(theirs) if theirs.answer == Answer::Refused => Figure::Skipped("the other side was refused"),
            Some(theirs) => Figure::Value(ours.seconds / theirs.seconds),
            None => Figure::Skipped("--ours"),
        };
        let their_seconds = theirs.map(|theirs| theirs.seconds);
        Self {
            rival: Some(rival),
            their_seconds,
            figure,
            ..Self::at_most(workload, ours, Unit::TimeRatio, None, target)
        }
    }

    pub fn map_value(mut self, change: impl FnOnce(f64) -> f64) -> Self {
        if let Figure::Value(value) = &mut self.figure {
            *value = change(*value);
        }
        self
    }

    pub fn skipped_if(self, skipped: bool, reason: &'static str) -> Self {
        if skipped { Self { figure: Figure::Skipped(reason), ..self } } else { self }
    }

    pub fn is_skipped(&self) -> bool {
        matches!(self.figure, Figure::Skipped(_))
    }

    fn more_is_better(&self) -> bool {
        matches!(self.unit, Unit::Speedup | Unit::Quality)
    }

    /// `None` for a row that was skipped or has no target.
    pub fn met(&self) -> Option<bool> {
        match self.figure {
            Figure::Value(value) if self.more_is_better() => Some(value >= self.target?),
            Figure::Value(value) => Some(value <= self.target?),
            Figure::Refused => Some(false),
            Figure::Skipped(_) => None,
        }
    }

    pub fn target_text(&self) -> String {
        let sign = if self.more_is_better() { "≥" } else { "≤" };
        self.target.map(|target| format!("{sign} {}", self.in_unit(target))).unwrap_or_default()
    }

    pub fn figure_text(&self) -> String {
        match self.figure {
            Figure::Value(value) => self.in_unit(value),
            Figure::Refused => "refused".into(),
            Figure::Skipped(reason) => format!("skipped: {reason}"),
        }
    }

    fn in_unit(&self, value: f64) -> String {
        match self.unit {
            Unit::Speedup => format!("{}x its speed", units::number(value)),
            Unit::TimeRatio => format!("{}x its time", units::number(value)),
            Unit::Quality => units::number(value),
            Unit::Excess => format!("{}x", units::number(value)),
            Unit::SizeRatio => format!("{}x its size", units::number(value)),
            Unit::Seconds => units::seconds(value),
            Unit::Bytes => units::bytes(value as usize),
            Unit::AllocationsPerPair => format!("{} allocations a pair", units::number(value)),
        }
    }
}
