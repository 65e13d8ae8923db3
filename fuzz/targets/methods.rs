//! Every method against the textbook tables, and its blocks against the strings.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/algo/mod.rs"]
mod algo;
#[path = "../../benches/workloads/textbook.rs"]
mod textbook;

use algo::{Block, Error, alone};

/// Bytes as instructions, so that short inputs reach long, repetitive and related strings.
fn expand(program: &[u8], source: &[u8], alphabet: u8) -> Vec<u8> {
    let mut out = Vec::new();
    for &byte in program {
        let count = usize::from(byte % 32) + 1;
        match byte {
            0..192 => out.push(byte % alphabet),
            192..224 => out.extend_from_within(out.len().saturating_sub(count)..),
            _ => out.extend(source.iter().skip(out.len().saturating_sub(count % 4)).take(2 * count)),
        }
    }
    out.truncate(400);
    out
}

fn total(blocks: &[Block], a: &[u8], b: &[u8]) -> usize {
    assert!(blocks.windows(2).all(|w| w[0].a + w[0].len <= w[1].a && w[0].b + w[0].len <= w[1].b));
    assert!(blocks.iter().all(|block| block.len > 0 && a[block.a..][..block.len] == b[block.b..][..block.len]));
    blocks.iter().map(|block| block.len).sum()
}

libfuzzer_sys::fuzz_target!(|input: ([u8; 4], &[u8], &[u8])| {
    let ([alphabet, f, level, slack], first, second) = input;
    let first = expand(first, &[], alphabet.max(1));
    let second = expand(second, &first, alphabet.max(1));
    let (a, b) = if first.len() <= second.len() { (&first[..], &second[..]) } else { (&second[..], &first[..]) };
    if a.is_empty() {
        return;
    }
    let f = (usize::from(f % 24) + 1).min(a.len());
    let (_, mut budget) = alone::every_level().take(usize::from(level % 5) + 1).last().unwrap();
    let budget = &mut budget;

    let fewest = textbook::min_segments(b, a);
    assert_eq!(algo::min_segments(b, a, budget), Ok(fewest));
    for method in alone::EMBED_METHODS {
        let outcome = alone::embed(method, b, a, f, budget);
        assert!(outcome == Err(Error::WorkLimit) || outcome == Ok(fewest.filter(|&h| h <= f)), "{method}");
    }
    let best = algo::segments(b, a, usize::MAX, budget).unwrap();
    assert_eq!(best.map(|blocks| (blocks.len(), total(&blocks, b, a))), fewest.map(|h| (h, a.len())));

    let len = textbook::lcs(a, b, f);
    let blocks = algo::lcs_blocks(a, b, f, budget).unwrap();
    assert_eq!(total(&blocks, a, b), len);
    assert!(blocks.len() <= f && (blocks.len() < 2 || textbook::lcs(a, b, blocks.len() - 1) < len));
    let least = (len + 1).saturating_sub(usize::from(slack % 8)).min(a.len());
    assert_eq!(algo::lcs_at_least(a, b, f, least, budget), Ok((len >= least).then_some(len)));
    for method in alone::LCS_METHODS {
        match alone::lcs(method, (a, b), f, 0, true, budget) {
            Ok((found, own)) => assert_eq!((found, total(&own, a, b), own.len()), (len, len, blocks.len()), "{method}"),
            Err(error) => assert_eq!(error, Error::WorkLimit),
        }
        if let Ok((found, _)) = alone::lcs(method, (a, b), f, least, false, budget) {
            assert!(if len >= least { found == len } else { found < least }, "{method}");
        }
    }
});
