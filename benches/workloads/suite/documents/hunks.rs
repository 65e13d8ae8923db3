//! How often `seg_diff` puts a hunk where git does, over the files that this project's commits have changed.
//!
//! Two shortest diffs may keep different lines, and then their hunks cannot be paired. So a file counts only if both
//! diffs have the same hunks: as many, and in turn of the same sizes.

use std::process::Command;

use anyhow::Result;

use crate::host;
use crate::row::Row;
use crate::settings::Settings;

/// The history ends at the release 0.2.0, so that the figure does not change with each commit.
const LAST_COMMIT: &str = "2783e19";

const TARGET: f64 = 0.97;

const HUNKS: &str = "SELECT a_first, a_count, b_first, b_count FROM seg_diff(?, ?, 'lines') WHERE kind != 'same'";

/// The lines that a hunk removes and those that it adds: the first of them, from 1, and how many there are.
type Hunk = [(usize, usize); 2];

/// The lines of two versions of a file, and git's hunks for them.
#[derive(Default)]
struct Change<'a> {
    versions: [Vec<&'a str>; 2],
    hunks: Vec<Hunk>,
}

impl<'a> Change<'a> {
    /// Reads the diff of one file, whose context is the whole of it.
    fn read(diff: &'a str) -> Self {
        let (mut change, mut is_in_hunk) = (Self::default(), false);
        for line in diff.lines().skip_while(|line| !line.starts_with("@@")) {
            let Some((sign, text)) = line.split_at_checked(1) else { continue };
            if sign == " " {
                change.versions.iter_mut().for_each(|version| version.push(text));
                is_in_hunk = false;
            } else if let Some(version) = "-+".find(sign) {
                if !std::mem::replace(&mut is_in_hunk, true) {
                    change.hunks.push(change.versions.each_ref().map(|lines| (lines.len() + 1, 0)));
                }
                change.versions[version].push(text);
                change.hunks.last_mut().into_iter().for_each(|hunk| hunk[version].1 += 1);
            }
        }
        change
    }

    /// Whether a hunk only adds or only removes lines, and could lie one line higher or lower.
    fn can_slide(&self, hunk: Hunk) -> bool {
        let Some(unchanged) = hunk.iter().position(|&(_, count)| count == 0) else { return false };
        let (lines, (first, count)) = (&self.versions[1 - unchanged], hunk[1 - unchanged]);
        let repeats = |line: usize| lines.get(line + count) == Some(&lines[line]);
        repeats(first - 1) || (first > 1 && repeats(first - 2))
    }
}

pub fn beside_git(_: &Settings) -> Result<Vec<Row>> {
    let what = "Hunks at the same lines as in `git diff --minimal`";
    let mut git = Command::new("git");
    git.args(["log", LAST_COMMIT, "--format=", "--patch", "--diff-filter=M", "--no-renames", "--no-color"]);
    git.args(["--minimal", "--indent-heuristic", "--unified=1000000"]).current_dir(env!("CARGO_MANIFEST_DIR"));
    let Some(log) = git.output().ok().filter(|log| log.status.success()) else {
        return Ok(vec![Row::skipped(what, "needs git and this project's history")]);
    };
    let (log, db) = (String::from_utf8_lossy(&log.stdout), host::open()?);
    let changes: Vec<_> =
        log.split("\ndiff --git ").map(Change::read).filter(|change| !change.hunks.is_empty()).collect();
    // For each pair of hunks, whether they lie at the same lines, and whether git's can slide.
    let (mut pairs, mut files, mut statement) = (Vec::new(), 0, db.prepare(HUNKS)?);
    for change in &changes {
        let texts =
            change.versions.each_ref().map(|lines| String::from_iter(lines.iter().flat_map(|&line| [line, "\n"])));
        let hunk = |row: &rusqlite::Row| {
            let number = |column| row.get::<_, u32>(column).map(|number| number as usize);
            Ok([(number(0)?, number(1)?), (number(2)?, number(3)?)])
        };
        let ours: Vec<Hunk> = statement.query_map(texts, hunk)?.collect::<Result<_, _>>()?;
        let sizes = |hunk: &Hunk| hunk.map(|(_, count)| count);
        if ours.iter().map(sizes).eq(change.hunks.iter().map(sizes)) {
            pairs.extend(ours.iter().zip(&change.hunks).map(|(ours, &gits)| (*ours == gits, change.can_slide(gits))));
            files += 1;
        }
    }
    let share = |which: &str, pairs: &[(bool, bool)]| {
        let agreed = pairs.iter().filter(|(is_same, _)| *is_same).count();
        Row::quality(&format!("{what}: {agreed} of {} {which}", pairs.len()), agreed as f64 / pairs.len() as f64)
    };
    let all =
        share(&format!("in the {files} of {} changed files where the two have the same hunks", changes.len()), &pairs);
    pairs.retain(|&(_, can_slide)| can_slide);
    Ok(vec![all.with_target(TARGET), share("among those that can slide", &pairs).with_target(TARGET)])
}
