//! `seg_overlap` as the manual defines it, over a small alphabet that has every kind of character.

use std::collections::HashMap;

use fastrand::Rng;

/// Characters as they may be written, and what `nocase loose` makes of them.
const SPELLINGS: [(&str, &str); 11] = [
    ("É", "e"),
    ("e\u{301}", "e"),
    ("ß", "ss"),
    ("ﬁ", "fi"),
    ("７", "7"),
    ("Ж", "ж"),
    ("\u{AD}", ""),
    ("\u{A0}", " "),
    ("’", "'"),
    ("A", "a"),
    ("B", "b"),
];

const ASCII: [&str; 16] = ["a", "a", "b", "e", "s", "A", "B", "1", "7", " ", " ", " ", "-", ", ", "'", "\t"];
const OTHERS: [&str; 9] = ["東", "京", "の", "김", "กิ", "कि", "٣", "、", "😀"];

/// The vowel signs of `OTHERS`, each of which only ever follows its consonant.
const MARKS: &str = "\u{E34}\u{93F}";
const UNSPACED: &str = "東京の김ก";

/// Up to `most` pieces, which are all ASCII half of the time.
pub fn random_name(rng: &mut Rng, most: usize) -> String {
    let (is_ascii, len) = (rng.bool(), rng.usize(..=most));
    let piece = |_| match rng.u8(..4) {
        0 if !is_ascii => SPELLINGS[rng.usize(..SPELLINGS.len())].0,
        1 if !is_ascii => OTHERS[rng.usize(..OTHERS.len())],
        _ => ASCII[rng.usize(..ASCII.len())],
    };
    (0..len).map(piece).collect()
}

fn is_in_word(ch: char) -> bool {
    ch.is_alphanumeric() || MARKS.contains(ch)
}

/// The words of a stretch without spaces, each with whether its script is written without spaces.
fn words(stretch: &str) -> Vec<(bool, Vec<char>)> {
    let (mut words, mut is_open): (Vec<(bool, Vec<char>)>, _) = (Vec::new(), false);
    for ch in stretch.chars() {
        let unspaced = UNSPACED.contains(ch);
        match words.last_mut() {
            Some((own, word)) if is_open && is_in_word(ch) && (*own == unspaced || MARKS.contains(ch)) => word.push(ch),
            _ if is_in_word(ch) => words.push((unspaced, vec![ch])),
            _ => {}
        }
        is_open = is_in_word(ch);
    }
    words
}

fn grams(name: &str, joined: bool) -> HashMap<Vec<char>, u32> {
    let name = SPELLINGS.iter().fold(name.to_owned(), |name, (written, read)| name.replace(written, read));
    let mut grams = HashMap::new();
    let mut add = |gram: &[char], weight: u32| {
        let highest = grams.entry(gram.to_vec()).or_default();
        *highest = weight.max(*highest);
    };
    for stretch in name.split_whitespace() {
        let joins = joined && stretch.chars().count() <= 32;
        for (unspaced, word) in words(&stretch.replace(|ch| joins && !is_in_word(ch), "")) {
            if unspaced {
                word.windows(1).chain(word.windows(2)).for_each(|gram| add(gram, 1));
                continue;
            }
            add(&[' ', ' ', word[0]], 1);
            let with_digit = if word.iter().all(|ch| ch.is_numeric()) { 3 } else { 6 };
            for gram in [&[' '][..], &word, &[' ']].concat().windows(3) {
                add(gram, if gram.iter().any(|ch| ch.is_numeric()) { with_digit } else { 1 });
            }
        }
    }
    grams
}

pub fn overlap(a: &str, b: &str) -> f64 {
    let score = |joined| {
        let (a, b) = (grams(a, joined), grams(b, joined));
        let shared: u32 = a.iter().map(|(gram, &weight)| weight.min(b.get(gram).copied().unwrap_or(0))).sum();
        let [a, b] = [a, b].map(|grams| f64::from(grams.values().sum::<u32>()));
        if shared == 0 { 0.0 } else { f64::from(shared) / (a.min(b) + ((3.0 * (a - b).abs() + 9.0).sqrt() - 3.0)) }
    };
    score(false).max(score(true))
}
