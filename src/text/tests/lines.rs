//! Lines in bulk, whose ends may fall anywhere in a vector, a window or a chunk.

use fastrand::Rng;

use super::{model_symbols, options, text};
use crate::algo::Budget;
use crate::algo::tests::at_every_level;
use crate::text::buffers::CHUNK;
use crate::text::lines::{LineEnds, LineTable};
use crate::text::reader::Reader;
use crate::text::source::Source;

#[test]
fn lines_read_in_bulk_are_those_of_the_model() {
    let (mut rng, mode) = (Rng::with_seed(1), options("lines").mode(false));
    for round in 0..200 {
        let (mut string, longest) = (String::new(), [3, 70, 700, CHUNK + 9][round % 4]);
        for _ in 0..rng.usize(..if longest > CHUNK { 4 } else { 300 }) {
            string.push_str(&"x".repeat(longest - rng.usize(..=longest.min(70))));
            string.push_str(rng.choice(["\n", "\n", "\r\n", "\r\n", "\r", "\0", "é"]).unwrap());
        }
        let (lines, in_bulk) = at_every_level(|budget| {
            let (source, mut reader) = (Source::new(text(&string)), Reader::default());
            let (mut lines, mut in_bulk) = (Vec::new(), 0);
            loop {
                let keep = |line: &[u8], _: &mut Budget| {
                    lines.push(String::from_utf8(line.into()).unwrap());
                    in_bulk += 1;
                    Ok(())
                };
                reader.verbatim_lines(&source, mode, budget, keep).unwrap();
                let Some(line) = reader.next_token(&source, mode, budget).unwrap() else { break (lines, in_bulk) };
                lines.push(String::from_utf8(line.into()).unwrap());
            }
        });
        let [any_end, only_lf] = at_every_level(|budget| {
            [LineEnds::Any, LineEnds::OnlyLf].map(|ends| {
                let table = LineTable::new(Source::new(text(&string)), ends, budget).unwrap();
                Vec::from_iter((0..table.len()).map(|line| str::from_utf8(table.line(line)).unwrap()))
            })
        });
        assert!(any_end.iter().map(|line| line.trim_end_matches(['\r', '\n'])).eq(&lines), "round {round}");
        assert!(only_lf.into_iter().eq(string.split_inclusive('\n')), "round {round}");
        assert!(lines == model_symbols(&string, "lines"), "round {round}");
        assert!(lines.len() < 50 || in_bulk > lines.len() / 2, "round {round}: {in_bulk} of {}", lines.len());
    }
}
