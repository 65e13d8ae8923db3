//! One line of the results: what was measured, against what, and whether it met its target.

use crate::race::{Answer, Sample};
use crate::units;

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    /// Their time over ours: the only unit in which more is better.
    Speedup,
    /// Our time over theirs.
    TimeRatio,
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

    pub const fn baseline(name: &'static str) -> Self {
        Self { name, neighbour: false }
    }

    pub const fn peer(name: &'static str) -> Self {
        Self { name, neighbour: true }
    }
}

pub struct Row {
    /// Filled in by the runner.
    pub id: &'static str,
    pub workload: String,
    pub ours: Sample,
    pub rival: Option<Rival>,
    pub their_seconds: Option<f64>,
    pub unit: Unit,
    pub figure: Figure,
    pub target: f64,
}

impl Row {
    /// A row whose figure is `value`, which should be at most `target`.
    pub fn at_most(workload: &str, ours: Sample, unit: Unit, value: Option<f64>, target: f64) -> Self {
        let figure = match value {
            _ if ours.answer == Answer::Refused => Figure::Refused,
            Some(value) => Figure::Value(value),
            None => Figure::Skipped("needs glibc"),
        };
        Self { id: "", workload: workload.into(), ours, rival: None, their_seconds: None, unit, figure, target }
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

    /// `None` for a skipped row.
    pub fn met(&self) -> Option<bool> {
        match self.figure {
            Figure::Value(value) if self.unit == Unit::Speedup => Some(value >= self.target),
            Figure::Value(value) => Some(value <= self.target),
            Figure::Refused => Some(false),
            Figure::Skipped(_) => None,
        }
    }

    pub fn target_text(&self) -> String {
        format!("{} {}", if self.unit == Unit::Speedup { "≥" } else { "≤" }, self.in_unit(self.target))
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
            Unit::Seconds => units::seconds(value),
            Unit::Bytes => units::bytes(value as usize),
            Unit::AllocationsPerPair => format!("{} allocations a pair", units::number(value)),
        }
    }
}
