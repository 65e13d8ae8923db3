//! The scalar functions.

use serde_json::json;

use super::arguments::Param::{A, B, Close, Cutoff, Dna, F, Fa, Fb, Open, Options, Pat, Text, X};
use super::arguments::{Request, Signature};
use super::failure::{Failure, Sizes};
use super::raw::{Call, Datum, Registry};
use super::site::Site;
use crate::algo;
use crate::text::{self, Highlighter, Locator, Purpose, Strays, Unit, Value, with_symbols};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(super) fn register(registry: &mut Registry) -> Result<(), Failure> {
    registry.scalar(Signature::new("seg_version", &[], 0), seg_version)?;
    registry.volatile_scalar(Signature::new("seg_debug", &[], 0), seg_debug)?;
    registry.scalar(Signature::new("seg_embed", &[Text, Pat, F, Options], 3), seg_embed)?;
    registry.scalar(Signature::new("min_segments", &[Text, Pat, Options], 2), min_segments)?;
    registry.scalar(Signature::new("seg_span", &[Text, Pat, F, Options], 3), seg_span)?;
    registry.scalar(Signature::new("seg_highlight", &[Text, Pat, Open, Close, Options], 4), seg_highlight)?;
    registry.scalar(Signature::new("seg_lcs", &[A, B, F, Options], 3), seg_lcs)?;
    registry.scalar(Signature::new("seg_lcs_indep", &[A, B, Fa, Fb, Options], 4), seg_lcs_indep)?;
    registry.scalar(Signature::new("seg_similarity", &[A, B, F, Options, Cutoff], 3), seg_similarity)?;
    registry.scalar(Signature::new("seg_length", &[X, Options], 1), seg_length)?;
    registry.scalar(Signature::new("seg_revcomp", &[Dna], 1), seg_revcomp)
}

fn seg_version(call: &Call) -> Result<(), Failure> {
    call.answer(VERSION);
    Ok(())
}

fn seg_debug(call: &Call) -> Result<(), Failure> {
    let report = json!({
        "version": VERSION,
        "simd": algo::simd_level_name(),
        "unicode": text::UNICODE_VERSION,
        "limits": {
            "work_steps": algo::WORK_LIMIT,
            "memory_bytes": algo::MEMORY_LIMIT,
            "json_depth": text::MAX_JSON_DEPTH,
        },
    });
    call.answer(report.to_string().as_str());
    Ok(())
}

#[inline(always)]
fn seg_embed(call: &Call) -> Result<(), Failure> {
    let Some(least) = Site::screen(call) else { return seg_embed_in_full(call) };
    call.answer(least.is_some());
    Ok(())
}

#[inline(never)]
fn seg_embed_in_full(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        let f = job.settings.bounds[0];
        call.answer(match job.screen()? {
            Some(least) => least.is_some(),
            None => {
                let (symbols, budget) = job.symbols(Purpose::Count)?;
                with_symbols!(symbols, |text, pat| algo::embeds(text, pat, f, budget))?
            }
        });
        Ok(())
    })
}

#[inline(always)]
fn min_segments(call: &Call) -> Result<(), Failure> {
    let Some(least) = Site::screen(call) else { return min_segments_in_full(call) };
    call.answer(least);
    Ok(())
}

#[inline(never)]
fn min_segments_in_full(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        call.answer(match job.screen()? {
            Some(least) => least,
            None => {
                let (symbols, budget) = job.symbols(Purpose::Count)?;
                with_symbols!(symbols, |text, pat| algo::min_segments(text, pat, budget))?
            }
        });
        Ok(())
    })
}

fn seg_span(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        if job.screen()? != Some(None) {
            let f = job.settings.bounds[0];
            let (symbols, budget) = job.symbols(Purpose::Search)?;
            call.answer(with_symbols!(symbols, |text, pat| algo::span(text, pat, f, budget))?);
        }
        Ok(())
    })
}

fn seg_highlight(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, markers| {
        let (text, html) = (job.inputs[0], job.settings.options.html());
        let (symbols, budget) = job.symbols(Purpose::Search)?;
        let blocks = with_symbols!(symbols, |text, pat| algo::segments(text, pat, usize::MAX, budget))?;
        let mut marked = Highlighter::new(text, job.pair.unit(), *markers, html, call.host().max_length());
        let mut locator = Locator::default();
        // This result may sit in an index, so it does not follow the version of SQLite.
        job.pair.aim(&mut locator, text, Strays::Apart);
        for block in blocks.unwrap_or_default() {
            marked.mark(locator.place(text, block.a, block.len, job.budget)?.bytes, job.budget)?;
        }
        call.answer(Datum::String(Value { bytes: &marked.finish(job.budget)?, blob: text.blob }));
        Ok(())
    })
}

fn seg_lcs(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        let f = job.settings.bounds[0];
        let (symbols, budget) = job.symbols(Purpose::Compare)?;
        call.answer(with_symbols!(symbols, |a, b| algo::lcs(a, b, f, budget))?);
        Ok(())
    })
}

fn seg_lcs_indep(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        let [fa, fb] = job.settings.bounds;
        let (symbols, budget) = job.symbols(Purpose::Compare)?;
        call.answer(with_symbols!(symbols, |a, b| algo::lcs_indep(a, b, fa, fb, budget))?);
        Ok(())
    })
}

fn seg_similarity(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        let (f, cutoff) = (job.settings.bounds[0], job.settings.cutoff);
        let (symbols, budget) = job.symbols(Purpose::Compare)?;
        let [a_len, b_len] = symbols.lens();
        let least = least_shared(cutoff, a_len + b_len);
        let shared = if least > a_len.min(b_len) {
            None
        } else {
            with_symbols!(symbols, |a, b| algo::lcs_at_least(a, b, f, least, budget))?
        };
        call.answer(Datum::Real(shared.map_or(0.0, |shared| similarity(shared, a_len + b_len))));
        Ok(())
    })
}

fn similarity(shared: usize, total: usize) -> f64 {
    if total == 0 { 1.0 } else { 2.0 * shared as f64 / total as f64 }
}

/// The least shared length whose similarity, rounded as the user will see it, is not below `cutoff`.
fn least_shared(cutoff: f64, total: usize) -> usize {
    // Rounding can put the estimate too high, but by less than 1.
    let mut least = (cutoff * total as f64 / 2.0) as usize;
    while cutoff > 0.0 && similarity(least, total) < cutoff {
        least += 1;
    }
    least
}

fn seg_length(call: &Call) -> Result<(), Failure> {
    Site::run(call, |job, _| {
        call.answer(job.pair.length(job.inputs[0], job.budget)?);
        Ok(())
    })
}

fn seg_revcomp(call: &Call) -> Result<(), Failure> {
    let signature = &call.function().signature;
    let Some(Request { inputs: [dna, _], settings, .. }) = Request::read(signature, call.arguments().map(Some))? else {
        return Ok(());
    };
    let sizes = Sizes { unit: Unit::Bytes, lens: [dna.bytes.len(), 0], bounds: settings.bounds };
    let reversed = call.host().metered(settings.options, &mut 0, |budget| text::reverse_complement(dna.bytes, budget));
    let bytes = &reversed.map_err(|error| Failure::explain(error, signature, &sizes))?;
    call.answer(Datum::String(Value { bytes, blob: dna.blob }));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cutoff_keeps_exactly_the_similarities_that_are_not_below_it() {
        for total in (0..200).chain([999_999, (1 << 32) - 1]) {
            let ratios = (0..=total / 2).step_by(total / 200 + 1).map(|shared| similarity(shared, total));
            let near = ratios.flat_map(|ratio| [ratio.next_down(), ratio, ratio.next_up()]);
            for cutoff in near.chain((0..=100).map(|n| f64::from(n) / 100.0)).filter(|x| (0.0..=1.0).contains(x)) {
                let least = least_shared(cutoff, total);
                assert!(similarity(least, total) >= cutoff, "{cutoff} of {total}");
                assert!(least == 0 || similarity(least - 1, total) < cutoff, "{cutoff} of {total}");
            }
        }
    }
}
