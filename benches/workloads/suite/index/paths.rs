//! Large tables of paths, made by joining real folders to real file names, and what people might type for them.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Context, Result};
use fastrand::Rng;

use crate::data;
use crate::settings::Settings;

const LISTS: [&str; 4] =
    ["search/rails.txt", "search/spring-framework.txt", "paths/test262.txt", "paths/doocs-leetcode.txt"];

/// One query in this many is run. The list has its nine styles in blocks of 60, so each is taken as often.
const QUERY_STRIDE: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    ByFolder,
    Shuffled,
}

impl Order {
    pub const BOTH: [Self; 2] = [Self::ByFolder, Self::Shuffled];

    pub fn name(self) -> &'static str {
        if self == Self::ByFolder { "in folder order" } else { "shuffled" }
    }
}

pub fn count(settings: &Settings) -> usize {
    settings.size(settings.rows.unwrap_or(if settings.large { 10_000_000 } else { 1_000_000 }))
}

pub fn read(file: &str) -> Result<String> {
    let file = data::folder().context("SEGSUB_DATA is not set")?.join(file);
    fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))
}

/// `count` paths: the real ones, and as many more as it takes, each a real folder joined to a real file name.
pub fn rows(count: usize, order: Order) -> Result<Vec<String>> {
    let lists = LISTS.iter().map(|list| read(list)).collect::<Result<String>>()?;
    let (folders, names): (BTreeSet<_>, BTreeSet<_>) = lists.lines().filter_map(|path| path.rsplit_once('/')).unzip();
    let (folders, names, rng) = (Vec::from_iter(folders), Vec::from_iter(names), &mut Rng::with_seed(41));
    let joined = || format!("{}/{}", folders[rng.usize(..folders.len())], names[rng.usize(..names.len())]);
    let mut rows: Vec<_> = lists.lines().map(String::from).chain(std::iter::repeat_with(joined)).take(count).collect();
    match order {
        Order::ByFolder => rows.sort_unstable(),
        Order::Shuffled => rng.shuffle(&mut rows),
    }
    Ok(rows)
}

/// The queries to time.
pub fn typed() -> Result<Vec<String>> {
    let queries = read("search/queries.tsv")?;
    queries
        .lines()
        .skip(1)
        .step_by(QUERY_STRIDE)
        .map(|line| Ok(line.split('\t').nth(2).context(line.to_owned())?.into()))
        .collect()
}
