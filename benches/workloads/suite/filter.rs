//! S1 and S2: `WHERE seg_embed(path, ?, 3)` over a table of file paths.

use anyhow::Result;
use rusqlite::{Connection, ToSql, params};

use crate::peers::functions;
use crate::race::{Answer, Sample, Side, race};
use crate::row::{Rival, Row};
use crate::settings::Settings;
use crate::{data, host, report, textbook, units};

const F: usize = 3;
/// From a subsequence of a few real paths to one of four in five.
const PATTERNS: [&str; 10] =
    ["arrayprotomap", "zqxj", "wasmgc", "regexpuni", "promall", "asyncgen", "classelem", "README", "Solution", "test"];
const CHINESE_PATTERNS: [&str; 4] = ["剑指数组", "链表", "二叉树", "面试题"];

const NO_OP: Rival = Rival::baseline("no-op, geometric mean");
const PEERS: [Rival; 3] = [
    Rival::peer("`LIKE`, our worst pattern"),
    Rival::peer("nucleo, our worst pattern"),
    Rival::peer("frizbee, our worst pattern"),
];

pub fn plain(settings: &Settings) -> Result<Vec<Row>> {
    let table = Table::new(settings)?;
    let scans = table.scan_all(&PATTERNS, Mode::WithPeers)?;
    let workload = format!("`seg_embed` on {}, f = {F}", table.description);
    let mut rows = vec![against_no_op(&workload, &scans, 1.2)];
    for (index, peer) in PEERS.into_iter().enumerate() {
        let speedup = |scan: &Scan| scan.peers[index].map_or(0.0, |theirs| theirs.seconds / scan.ours.seconds);
        let worst = scans.iter().min_by(|one, other| speedup(one).total_cmp(&speedup(other)));
        rows.extend(worst.map(|scan| Row::faster(&workload, scan.ours, peer, scan.peers[index], 1.0)));
    }
    Ok(rows)
}

pub fn nocase_and_chinese(settings: &Settings) -> Result<Vec<Row>> {
    let table = Table::new(settings)?;
    let row = |variant: &str, patterns: &[&'static str], mode| {
        let workload = format!("`seg_embed` on {}, {variant}", table.description);
        Ok(against_no_op(&workload, &table.scan_all(patterns, mode)?, 1.5))
    };
    [row("`nocase`", &PATTERNS, Mode::NoCase), row("Chinese patterns", &CHINESE_PATTERNS, Mode::Plain)]
        .into_iter()
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Plain,
    WithPeers,
    NoCase,
}

/// One pattern over the whole table.
struct Scan {
    pattern: &'static str,
    ours: Sample,
    no_op: Option<Sample>,
    peers: [Option<Sample>; 3],
}

struct Table<'a> {
    settings: &'a Settings,
    db: Connection,
    paths: Vec<String>,
    description: String,
}

impl<'a> Table<'a> {
    #[allow(unsafe_code)]
    fn new(settings: &'a Settings) -> Result<Self> {
        let (paths, origin) = data::paths(settings)?;
        let db = host::open()?;
        host::create_list(&db, "paths", &paths)?;
        // SAFETY: every path and pattern comes from a Rust string.
        unsafe { functions::register(&db)? };
        let description = format!("{} {origin} paths", units::number(paths.len() as f64));
        Ok(Self { settings, db, paths, description })
    }

    fn scan_all(&self, patterns: &[&'static str], mode: Mode) -> Result<Vec<Scan>> {
        let scans = patterns.iter().map(|pattern| self.scan(pattern, mode)).collect::<Result<Vec<_>>>()?;
        if self.settings.verbose && !self.settings.json {
            self.print_detail(&scans, mode);
        }
        Ok(scans)
    }

    fn count_where(&self, condition: &str, params: &[&dyn ToSql]) -> Result<Side<'_>> {
        host::query(&self.db, &format!("SELECT count(*) FROM paths WHERE {condition}"), params)
    }

    fn scan(&self, pattern: &'static str, mode: Mode) -> Result<Scan> {
        let options = if mode == Mode::NoCase { ", 'nocase'" } else { "" };
        let call = |function: &str| self.count_where(&format!("{function}(value, ?, {F}{options})"), params![pattern]);
        let peer = |condition, needle: &str| {
            (mode == Mode::WithPeers).then(|| self.count_where(condition, params![needle])).transpose()
        };
        let wildcards: String = pattern.chars().flat_map(|symbol| ['%', symbol]).chain(['%']).collect();
        let rivals = [
            Some(call("noop")?),
            peer("value LIKE ?", &wildcards)?,
            peer("nucleo(value, ?)", pattern)?,
            peer("frizbee(value, ?)", pattern)?,
        ];
        let ([ours], [no_op, peers @ ..]) = race(self.settings, [call("seg_embed")?], rivals)?;

        if !self.settings.ours_only {
            let needed = self.segments_needed(pattern, mode == Mode::NoCase);
            let matching = needed.iter().filter(|&&segments| segments <= F).count();
            ours.must_be(matching, &format!("rows with {pattern}{options}"))?;
            if let [Some(like), Some(nucleo), Some(frizbee)] = peers {
                // The peers accept any subsequence, and LIKE ignores case.
                like.must_be(self.segments_needed(pattern, true).len(), &format!("rows LIKE {wildcards}"))?;
                nucleo.must_be(needed.len(), &format!("nucleo's rows with {pattern}"))?;
                frizbee.must_be(needed.len(), &format!("frizbee's rows with {pattern}"))?;
            }
        }
        Ok(Scan { pattern, ours, no_op, peers })
    }

    /// The textbook's count for each path that holds `pattern` as a subsequence.
    fn segments_needed(&self, pattern: &str, nocase: bool) -> Vec<usize> {
        let symbols = |text: &str| -> Vec<char> {
            text.chars().map(|symbol| if nocase { symbol.to_ascii_lowercase() } else { symbol }).collect()
        };
        let pattern = symbols(pattern);
        self.paths.iter().filter_map(|path| textbook::min_segments(&symbols(path), &pattern)).collect()
    }

    fn print_detail(&self, scans: &[Scan], mode: Mode) {
        let per_row = |sample: Sample| units::seconds(sample.seconds / self.paths.len() as f64);
        let line = |scan: &Scan| {
            let ratio = scan.no_op.map(|no_op| format!("{}x", units::number(scan.ours.seconds / no_op.seconds)));
            let mut line = vec![scan.pattern.into(), scan.ours.answer.to_string(), ratio.unwrap_or_default()];
            let sides = [Some(scan.ours), scan.no_op].into_iter().chain(scan.peers);
            line.extend(sides.map(|side| side.map(per_row).unwrap_or_default()));
            line
        };
        let pattern = if mode == Mode::NoCase { "Pattern, `nocase`" } else { "Pattern" };
        let heading = [pattern, "Matches", "Ours / no-op", "Ours, a row", "No-op", "`LIKE`", "nucleo", "frizbee"];
        report::print_table(&heading[..if mode == Mode::WithPeers { 8 } else { 5 }], scans.iter().map(line));
    }
}

fn against_no_op(workload: &str, scans: &[Scan], target: f64) -> Row {
    let ours: Vec<_> = scans.iter().map(|scan| scan.ours).collect();
    let no_op: Option<Vec<_>> = scans.iter().map(|scan| scan.no_op).collect();
    Row::within(workload, summary(&ours), NO_OP, no_op.as_deref().map(summary), target)
}

/// The total of the matches, the geometric mean of the times and the highest peak.
fn summary(samples: &[Sample]) -> Sample {
    let total = samples.iter().try_fold(0.0, |total, sample| match sample.answer {
        Answer::Number(matches) => Some(total + matches),
        _ => None,
    });
    Sample {
        answer: total.map_or(Answer::Refused, Answer::Number),
        seconds: (samples.iter().map(|sample| sample.seconds.ln()).sum::<f64>() / samples.len() as f64).exp(),
        heap: samples.iter().filter_map(|sample| sample.heap).max_by_key(|heap| heap.peak),
    }
}
