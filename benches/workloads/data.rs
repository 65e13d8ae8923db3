//! Real paths and essays from the folder that `SEGSUB_DATA` names, or generated stand-ins without it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::inputs;
use crate::settings::Settings;

const PATH_COUNT: usize = 92_822;
const ESSAY_COUNT: usize = 95;

pub fn folder() -> Option<PathBuf> {
    std::env::var_os("SEGSUB_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from)
}

/// File paths, and whether they are "real" or "generated".
pub fn paths(settings: &Settings) -> Result<(Vec<String>, &'static str)> {
    let count = settings.size(PATH_COUNT);
    let Some(folder) = folder() else {
        let mut rng = Rng::with_seed(1);
        return Ok(((0..count).map(|_| generated_path(&mut rng)).collect(), "generated"));
    };
    let lists = read(&folder.join("paths/test262.txt"))? + &read(&folder.join("paths/doocs-leetcode.txt"))?;
    let all: Vec<&str> = lists.lines().collect();
    ensure!(all.len() == PATH_COUNT, "expected {PATH_COUNT} paths in {}, found {}", folder.display(), all.len());
    // A smaller table samples both lists evenly, and a larger one repeats them.
    Ok((all.iter().step_by((PATH_COUNT / count).max(1)).cycle().take(count).map(|&path| path.into()).collect(), "real"))
}

/// Pairs of an essay and its source, and whether they are "real" or "generated".
pub fn essays(settings: &Settings) -> Result<(Vec<[String; 2]>, &'static str)> {
    // Real essays cannot be made ten times as long.
    let Some(folder) = folder().filter(|_| !settings.scale) else {
        return Ok((generated_essays(settings)?, "generated"));
    };
    let folder = folder.join("reuse/clough");
    let mut pairs = Vec::new();
    for line in read(&folder.join("file_information.csv"))?.lines().skip(1) {
        if let [file, task, category] = line.split(',').collect::<Vec<_>>()[..]
            && category != "orig"
        {
            let pair = [read(&folder.join(file))?, read(&folder.join(format!("orig_task{task}.txt")))?];
            pairs.push(pair.map(|text| text.chars().take(settings.size(text.len())).collect()));
        }
    }
    ensure!(pairs.len() == ESSAY_COUNT, "expected {ESSAY_COUNT} essays in {}, found {}", folder.display(), pairs.len());
    Ok((pairs, "real"))
}

/// Some essays are not UTF-8. Mending them here gives every side the same characters.
fn read(file: &Path) -> Result<String> {
    let bytes = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Like the real lists: about 70 bytes long, with a Chinese folder in one path of 40.
fn generated_path(rng: &mut Rng) -> String {
    const WORDS: &str = "language expressions statements class elements async generator built-ins Array prototype map \
        Promise all RegExp unicode Temporal Object private method value length iterator Number of Maximum Tree Query";
    const CHINESE: &str = "面试题 剑指 二叉树 链表 数组 的 排序 搜索 字符串 最大 节点 中";
    let mut join = |words: &str, most: usize, separator: &str| {
        let words: Vec<_> = words.split(' ').collect();
        (0..rng.usize(2..=most)).map(|_| words[rng.usize(..words.len())]).collect::<Vec<_>>().join(separator)
    };
    let (folders, title, chinese) = (join(WORDS, 4, "/"), join(WORDS, 7, "-"), join(CHINESE, 6, ""));
    let file = ["README.md", "Solution.py", "Solution.java", "Solution.cpp"][rng.usize(..4)];
    match rng.usize(..40) {
        0 => format!("lcof/{}. {chinese}/{file}", rng.u32(1..120)),
        1..15 => format!("solution/{:04}.{title}/{file}", rng.u32(..3600)),
        _ => format!("test/{folders}/{title}.js"),
    }
}

/// Essays of the real ones' mean length that copy from none to eight passages of their sources.
fn generated_essays(settings: &Settings) -> Result<Vec<[String; 2]>> {
    let rng = &mut Rng::with_seed(2);
    let pair = |index: usize| {
        let source = inputs::english(rng, settings.size(2_300));
        let mut essay = inputs::english(rng, settings.size(1_300));
        if let passages @ 1.. = index % 5 * 2 {
            essay = inputs::with_passages(rng, &essay, &source, passages, essay.len() / 12);
        }
        Ok([String::from_utf8(essay)?, String::from_utf8(source)?])
    };
    (0..ESSAY_COUNT).map(pair).collect()
}
