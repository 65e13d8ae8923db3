//! Generated queries: what a person who wants a given row might type, in several styles.

use fastrand::Rng;

/// The nine styles of `search/queries.tsv`, and two more: the end of a word, and a name with its extension.
pub const STYLES: [&str; 11] = [
    "name",
    "glued",
    "prefixes",
    "initials",
    "skeleton",
    "folder+name",
    "spaced",
    "reordered",
    "typo",
    "tail",
    "extension",
];

pub struct Typed {
    pub style: String,
    pub query: String,
    pub wanted: String,
}

/// What a person who looks for a row remembers of it.
struct Recalled<'a> {
    /// The file's name, or the title.
    name: &'a str,
    /// Up to four words of the name that follow each other.
    words: Vec<String>,
    folder_word: Option<String>,
    extension: Option<&'a str>,
}

/// The letter in lower case, in which all queries are typed.
fn small(ch: char) -> char {
    ch.to_lowercase().next().unwrap_or(ch)
}

/// The words in lower case, split at camel humps too.
fn words_of(text: &str) -> Vec<String> {
    let (mut spaced, mut was_lower) = (String::new(), false);
    for ch in text.chars() {
        if was_lower && ch.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(small(ch));
        was_lower = ch.is_lowercase();
    }
    spaced.split(|ch: char| !ch.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn recall<'a>(rng: &mut Rng, row: &'a str, is_path: bool) -> Recalled<'a> {
    let (folders, name) = row.rsplit_once('/').filter(|_| is_path).unwrap_or(("", row));
    let (stem, extension) = name.rsplit_once('.').filter(|_| is_path).unzip();
    let mut words = words_of(stem.unwrap_or(name));
    if !is_path {
        // Nobody recalls a title by its "of" and "the".
        words.retain(|word| word.len() > 3);
    }
    let count = rng.usize(2..=4).min(words.len());
    let first = if rng.bool() { 0 } else { rng.usize(..=words.len() - count) };
    Recalled { name, words: words[first..][..count].to_vec(), folder_word: rng.choice(words_of(folders)), extension }
}

/// `None` if the row does not lend itself to the style.
fn type_in_style(rng: &mut Rng, style: &str, row: Recalled) -> Option<String> {
    let Recalled { name, mut words, folder_word, extension } = row;
    let mut prefixes =
        |words: &[String]| -> String { words.iter().flat_map(|word| word.chars().take(rng.usize(3..=5))).collect() };
    let query = match style {
        "name" => name.chars().take(rng.usize(6..=24)).map(small).collect(),
        "glued" => words.concat(),
        "prefixes" => prefixes(&words),
        "initials" => words.iter().filter_map(|word| word.chars().next()).collect(),
        "skeleton" => {
            let kept = |word: &str| -> String {
                word.char_indices()
                    .filter(|&(at, ch)| at == 0 || !"aeiou".contains(ch))
                    .take(4)
                    .map(|(_, ch)| ch)
                    .collect()
            };
            words.iter().map(|word| kept(word)).collect()
        }
        "folder+name" => prefixes(&[folder_word?]) + &prefixes(&words),
        "spaced" | "reordered" => {
            words.splice(..0, folder_word);
            if style == "reordered" {
                words.reverse();
            }
            words.join(" ")
        }
        "typo" => {
            let mut letters: Vec<char> = words.concat().chars().collect();
            let at = rng.choice(1..letters.len()).filter(|_| letters.len() >= 6)?;
            match rng.usize(..3) {
                0 => letters[at] = rng.lowercase(),
                1 => letters.insert(at, letters[at]),
                _ => letters.swap(at - 1, at),
            }
            Some(letters.into_iter().collect()).filter(|typed| *typed != words.concat())?
        }
        "tail" => {
            let tail: String = words.first().filter(|word| word.len() >= 7)?.chars().skip(rng.usize(2..=3)).collect();
            tail + &words[1..].concat()
        }
        _ => format!("{}.{}", prefixes(&words), extension?.to_ascii_lowercase()),
    };
    (query.chars().count() >= 3).then_some(query)
}

/// `count` queries in each style that the rows lend themselves to.
pub fn queries(rng: &mut Rng, rows: &[String], are_paths: bool, count: usize) -> Vec<Typed> {
    /// A style is given up once this many rows for each wanted query have been tried.
    const TRIES: usize = 50;
    let mut all = Vec::new();
    for style in STYLES {
        let typed = (0..TRIES * count).filter_map(|_| {
            let wanted = rng.choice(rows)?;
            let recalled = recall(rng, wanted, are_paths);
            Some(Typed { style: style.into(), query: type_in_style(rng, style, recalled)?, wanted: wanted.clone() })
        });
        all.extend(typed.take(count));
    }
    all
}
