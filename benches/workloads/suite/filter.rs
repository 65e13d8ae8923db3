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

/// Each rival, with the most times its time that we may take.
const RIVALS: [(Rival, Option<f64>); 6] = [
    (Rival::baseline("a function that only reads the row"), Some(1.2)),
    (Rival::peer("`instr`"), None),
    (Rival::peer("`LIKE '%abc%'`"), None),
    (Rival::peer("`LIKE '%a%b%c%'`"), Some(1.0)),
    (Rival::peer("nucleo"), Some(1.0)),
    (Rival::peer("frizbee"), Some(1.0)),
];

/// Options have half as much again to spend as the function that only reads the row.
const WITH_OPTIONS: f64 = 1.5;

pub fn plain(settings: &Settings) -> Result<Vec<Row>> {
    let table = Table::new(settings)?;
    let scans = table.scan_all(&PATTERNS, Mode::WithPeers)?;
    let workload = format!("`seg_embed`, f = {F}: a row of {}, mean of {} patterns", table.description, scans.len());
    let mut rows: Vec<_> = (0..RIVALS.len()).map(|rival| against(&workload, &scans, rival)).collect();
    // A mean can hide a loss, so the pattern and the peer against which we do worst get a row too.
    let rivals = (1..RIVALS.len()).filter(|&rival| RIVALS[rival].1.is_some());
    let pairs = rivals.flat_map(|rival| scans.chunks(1).map(move |scan| (scan, rival)));
    let ratio = |&(scan, rival): &(&[Scan], usize)| {
        scan[0].rivals[rival].map_or(0.0, |theirs| scan[0].ours.seconds / theirs.seconds)
    };
    if let Some((scan, rival)) =
        pairs.max_by(|one, other| ratio(one).total_cmp(&ratio(other))).filter(|_| !settings.ours_only)
    {
        rows.push(against(
            &format!("`seg_embed`: a row of {}, our worst pattern, `{}`", table.description, scan[0].pattern),
            scan,
            rival,
        ));
    }
    Ok(rows)
}

pub fn nocase_and_chinese(settings: &Settings) -> Result<Vec<Row>> {
    let table = Table::new(settings)?;
    let row = |variant: &str, patterns: &[&'static str], mode| {
        let workload = format!("`seg_embed`, {variant}: a row of {}", table.description);
        Ok(against(&workload, &table.scan_all(patterns, mode)?, 0).with_target(WITH_OPTIONS))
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

/// One pattern over the whole table. The times are for a row.
struct Scan {
    pattern: &'static str,
    ours: Sample,
    rivals: [Option<Sample>; RIVALS.len()],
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
            print_detail(&scans, mode);
        }
        Ok(scans)
    }

    fn count_where(&self, condition: &str, params: &[&dyn ToSql]) -> Result<Side<'_>> {
        host::query(&self.db, &format!("SELECT count(*) FROM paths WHERE {condition}"), params)
    }

    fn scan(&self, pattern: &'static str, mode: Mode) -> Result<Scan> {
        let options = if mode == Mode::NoCase { ", 'nocase'" } else { "" };
        let peer = |condition, needle: &str| {
            (mode == Mode::WithPeers).then(|| self.count_where(condition, params![needle])).transpose()
        };
        let wildcards: String = pattern.chars().flat_map(|symbol| ['%', symbol]).chain(['%']).collect();
        let rivals = [
            Some(self.count_where(&format!("noop(value, ?, {F})"), params![pattern])?),
            peer("instr(value, ?)", pattern)?,
            peer("value LIKE ?", &format!("%{pattern}%"))?,
            peer("value LIKE ?", &wildcards)?,
            peer("nucleo(value, ?)", pattern)?,
            peer("frizbee(value, ?)", pattern)?,
        ];
        let ours = self.count_where(&format!("seg_embed(value, ?, {F}{options})"), params![pattern])?;
        let ([ours], rivals) = race(self.settings, [ours], rivals)?;

        if !self.settings.ours_only {
            let needed = self.segments_needed(pattern, mode == Mode::NoCase);
            let within = |needed: &[usize], f: usize| needed.iter().filter(|&&segments| segments <= f).count();
            ours.must_be(within(&needed, F), &format!("rows with {pattern}{options}"))?;
            if let [_, Some(instr), Some(like), Some(scattered), Some(nucleo), Some(frizbee)] = rivals {
                // LIKE ignores case. The last three accept any subsequence.
                let folded = self.segments_needed(pattern, true);
                instr.must_be(within(&needed, 1), &format!("instr's rows with {pattern}"))?;
                like.must_be(within(&folded, 1), &format!("rows LIKE %{pattern}%"))?;
                scattered.must_be(folded.len(), &format!("rows LIKE {wildcards}"))?;
                nucleo.must_be(needed.len(), &format!("nucleo's rows with {pattern}"))?;
                frizbee.must_be(needed.len(), &format!("frizbee's rows with {pattern}"))?;
            }
        }
        let per_row = |sample: Sample| Sample { seconds: sample.seconds / self.paths.len() as f64, ..sample };
        Ok(Scan { pattern, ours: per_row(ours), rivals: rivals.map(|rival| rival.map(per_row)) })
    }

    /// The textbook's count for each path that holds `pattern` as a subsequence.
    fn segments_needed(&self, pattern: &str, nocase: bool) -> Vec<usize> {
        let symbols = |text: &str| -> Vec<char> {
            text.chars().map(|symbol| if nocase { symbol.to_ascii_lowercase() } else { symbol }).collect()
        };
        let pattern = symbols(pattern);
        self.paths.iter().filter_map(|path| textbook::min_segments(&symbols(path), &pattern)).collect()
    }
}

fn print_detail(scans: &[Scan], mode: Mode) {
    let line = |scan: &Scan| {
        let times = [scan.ours].into_iter().chain(scan.rivals.into_iter().flatten());
        let times = times.map(|side| units::seconds(side.seconds));
        [scan.pattern.into(), scan.ours.answer.to_string()].into_iter().chain(times).collect()
    };
    let mut heading =
        vec![if mode == Mode::NoCase { "Pattern, `nocase`" } else { "Pattern" }, "Matches", "Ours, a row"];
    heading.extend(RIVALS.iter().zip(scans[0].rivals).filter_map(|((rival, _), ran)| ran.map(|_| rival.name)));
    report::print_table(&heading, scans.iter().map(line));
}

fn against(workload: &str, scans: &[Scan], rival: usize) -> Row {
    let ours: Vec<_> = scans.iter().map(|scan| scan.ours).collect();
    let theirs: Option<Vec<_>> = scans.iter().map(|scan| scan.rivals[rival]).collect();
    let (rival, target) = RIVALS[rival];
    Row { target, ..Row::within(workload, summary(&ours), rival, theirs.as_deref().map(summary), 1.0) }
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
