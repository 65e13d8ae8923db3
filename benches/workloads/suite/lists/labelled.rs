//! Pairs of lists whose makers have said which of their rows are the same thing.

use std::collections::HashSet;
use std::fs;

use anyhow::{Context, Result};

use crate::data;
use crate::settings::Settings;

pub struct Lists {
    pub title: &'static str,
    /// The rows that are looked up, and those among which they are sought.
    pub wanted: List,
    pub known: List,
    /// The true pairs, as a wanted id and a known id.
    pub pairs: HashSet<(usize, usize)>,
}

pub struct List {
    pub ids: Vec<usize>,
    pub names: Vec<String>,
}

/// Abt-Buy, Amazon-Google and the restaurants.
pub fn shops_and_restaurants(settings: &Settings) -> Result<Vec<Lists>> {
    let lists = |(title, stem): (&'static str, &str)| {
        let [wanted, known, pairs] = ["a", "b", "pairs"].map(|part| read(&format!("lists/{stem}.{part}.csv")));
        Ok(Lists::new(settings, title, wanted?, known?, numbers(pairs?)?))
    };
    [("Abt-Buy", "abt-buy"), ("Amazon-Google", "amazon-google"), ("Restaurants", "restaurants")]
        .into_iter()
        .map(lists)
        .collect()
}

pub fn dblp_acm(settings: &Settings) -> Result<Lists> {
    let pairs = numbers(read("names/dblp-acm-gt.csv")?)?.into_iter().map(|(dblp, acm)| (acm, dblp)).collect();
    Ok(Lists::new(settings, "DBLP-ACM", read("names/dblp-acm-acm.csv")?, read("names/dblp-acm-dblp.csv")?, pairs))
}

impl Lists {
    fn new(
        settings: &Settings,
        title: &'static str,
        mut wanted: List,
        known: List,
        pairs: HashSet<(usize, usize)>,
    ) -> Self {
        let len = settings.size(wanted.ids.len());
        wanted.ids.truncate(len);
        wanted.names.truncate(len);
        Self { title, wanted, known, pairs }
    }
}

/// The two fields of each line after the first. Only the second may be quoted.
fn read(file: &str) -> Result<List> {
    let record = |line: &str| {
        let (id, field) = line.split_once(',').context("a line with one field")?;
        let quoted = field.strip_prefix('"').and_then(|field| field.strip_suffix('"'));
        Ok((id.parse::<usize>()?, quoted.map_or_else(|| field.into(), |field| field.replace("\"\"", "\""))))
    };
    let file = data::folder().context("SEGSUB_DATA is not set")?.join(file);
    let text = fs::read_to_string(&file).with_context(|| format!("cannot read {}", file.display()))?;
    let (ids, names) = text.lines().skip(1).map(record).collect::<Result<_>>()?;
    Ok(List { ids, names })
}

fn numbers(pairs: List) -> Result<HashSet<(usize, usize)>> {
    pairs.ids.into_iter().zip(pairs.names).map(|(first, second)| Ok((first, second.parse()?))).collect()
}
