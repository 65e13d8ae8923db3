//! Memory: capped address space, failed allocations, peaks and growth. These read Linux's and glibc's own counts.

use std::fs;

use tempfile::TempDir;

use crate::support::{Db, FUNCTIONS, Function, Shell, dna, in_own_process, quote, smallest_cap};

/// Two strings in files, and the SQL that reads each as TEXT.
struct Inputs {
    first: String,
    second: String,
    _folder: TempDir,
}

impl Inputs {
    fn new(first: &str, second: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = [("first", first), ("second", second)].map(|(name, text)| {
            let path = folder.path().join(name);
            fs::write(&path, text).unwrap();
            format!("CAST(readfile({}) AS TEXT)", quote(&path))
        });
        Self { first, second, _folder: folder }
    }

    /// `script` with `FIRST` and `SECOND` filled in.
    fn fill(&self, script: &str) -> String {
        script.replace("FIRST", &self.first).replace("SECOND", &self.second)
    }

    /// What a shell capped at `mebibytes` prints, and its errors.
    fn run_capped(&self, mebibytes: usize, script: &str) -> (String, String) {
        let transcript = Shell::finish(Shell::capped(mebibytes).start(&self.fill(script)));
        (transcript.out, transcript.errors)
    }

    /// The output of a query, and the shell's peak resident megabytes.
    fn peak(&self, query: &str) -> (String, usize) {
        let out = Shell::new().run(&format!("{};\n.shell grep VmHWM /proc/$PPID/status", self.fill(query)));
        let (peak, rows): (Vec<_>, Vec<_>) = out.lines().partition(|line| line.starts_with("VmHWM"));
        (rows.join("\n"), peak[0].split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() * 1024 / 1_000_000)
    }
}

#[test]
#[ignore = "heavy"]
fn a_shell_capped_at_2_gib_refuses_too_much_work_and_carries_on() {
    let (out, errors) = Inputs::new(&dna(1, 1_000_000), &dna(2, 1_000_000)).run_capped(
        2048,
        "CREATE TABLE t(x); BEGIN; INSERT INTO t VALUES ('kept');
         SELECT seg_lcs(FIRST, SECOND, 50000);
         SELECT * FROM seg_lcs_segments(FIRST, SECOND, 50000);
         COMMIT; SELECT x, seg_lcs('abc', 'abd', 1) FROM t;",
    );
    assert_eq!(out, "kept|2\n");
    assert_eq!(errors.lines().filter(|line| line.contains("smaller f")).count(), 2, "{errors}");
}

#[test]
#[ignore = "heavy"]
fn a_shell_capped_at_2_gib_searches_a_100_mb_row() {
    let row = format!("{}Néedle_in_hay", "one straw\n".repeat(10_000_000));
    let (out, errors) = Inputs::new(&row, "").run_capped(
        2048,
        "CREATE TABLE t AS SELECT FIRST AS text;
         SELECT min_segments(text, 'Néedlehay'), seg_span(text, 'NEEDLEHAY', 2, 'nocase noaccent') FROM t;
         SELECT text_pos FROM t, seg_segments(text, 'néedle hay', 2, 'words nocase');
         SELECT text_pos FROM t, seg_matches(text, 'Néedle_in_hay', 1, 'lines');
         SELECT length(seg_highlight(text, 'Néedlehay', '[', ']')), seg_lcs(text, 'Néedle_hay', 2) FROM t;",
    );
    assert_eq!((out.as_str(), errors.as_str()), ("2|13\n100000001\n100000011\n100000001\n100000017|10\n", ""));
}

/// Raises the cap until the call fits. Below that it must fail with an SQL error, at least once inside the library.
fn check_failed_allocations(function: &Function, options: &str, step: usize) {
    let numbers: Vec<String> = (0..300_000).map(|number| format!("\"é{number}\"")).collect();
    let inputs = Inputs::new(&format!("[{}]", numbers.join(",\n")), &format!("[{}]", numbers[9..200_000].join(",\n")));
    let call = function.call(&[
        ("first", "FIRST"),
        ("second", "SECOND"),
        ("bound", "3"),
        ("options", &format!("'{options}'")),
    ]);
    let query = if function.is_table() { format!("count(*) FROM {call}") } else { format!("length({call})") };
    let script = format!("SELECT 'read', length(FIRST), length(SECOND);\nSELECT 'answer', {query};\nSELECT 'alive';");
    let right = Shell::new().run(&inputs.fill(&script));

    let mut failures = 0;
    for cap in (smallest_cap()..2048).step_by(step) {
        let (out, errors) = inputs.run_capped(cap, &script);
        if errors.is_empty() {
            assert_eq!(out, right, "{call} in {cap} MiB");
            assert!(failures > 0, "{call} never ran out of memory");
            return;
        }
        assert!(errors.lines().all(|line| line.contains("out of memory")), "{call} in {cap} MiB: {errors}");
        assert!(out.ends_with("alive\n"), "{call} in {cap} MiB: {out}");
        failures += usize::from(out.starts_with("read"));
    }
    panic!("{call} never fitted");
}

#[test]
fn a_failed_allocation_is_an_sql_error() {
    check_failed_allocations(Function::tables().next().unwrap(), "words nocase", 4);
}

#[test]
#[ignore = "heavy"]
fn a_failed_allocation_is_an_sql_error_in_every_function_and_unit() {
    for function in Function::of_the_paper().filter(|function| function.required > 1) {
        for options in ["noaccent", "words", "lines", "json"] {
            check_failed_allocations(function, options, 2);
        }
    }
}

const BLOCKS: &str =
    "SELECT count(*) <= 50, sum(symbols) = seg_lcs(FIRST, SECOND, 50) FROM seg_lcs_segments(FIRST, SECOND, 50)";

#[test]
#[ignore = "heavy"]
fn the_blocks_of_two_20_kb_strings_take_under_100_mb() {
    let binary = |seed| dna(seed, 20_000).replace('g', "a").replace('t', "c");
    for inputs in [Inputs::new(&dna(1, 20_000), &dna(2, 20_000)), Inputs::new(&binary(1), &binary(2))] {
        let (out, peak) = inputs.peak(BLOCKS);
        assert!(out == "1|1" && peak < 100, "{out} in {peak} MB");
    }
}

#[test]
#[ignore = "heavy"]
fn the_blocks_of_two_near_equal_1_mb_strings_take_under_200_mb() {
    let original = dna(1, 1_000_000);
    let copy: String = original.char_indices().map(|(i, base)| if i % 20_000 == 19_999 { 'n' } else { base }).collect();
    let (out, peak) =
        Inputs::new(&original, &copy).peak("SELECT count(*), sum(symbols) FROM seg_lcs_segments(FIRST, SECOND, 50)");
    assert!(out == "50|999950" && peak < 200, "{out} in {peak} MB");
}

#[test]
fn independent_bounds_on_two_1_kb_strings_take_a_few_mb() {
    let inputs = Inputs::new(&dna(1, 1000), &dna(2, 1000));
    let (_, idle) = inputs.peak("SELECT seg_lcs_indep('ab', 'ba', 1, 1)");
    for f in [8, 500] {
        let (out, peak) =
            inputs.peak(&format!("SELECT seg_lcs_indep(FIRST, SECOND, {f}, {f}) >= seg_lcs(FIRST, SECOND, {f})"));
        assert!(out == "1" && peak < idle + 10, "{out} in {peak} MB, against {idle} MB idle");
    }
}

/// Bytes in use on the heap, and bytes of address space.
#[allow(unsafe_code)]
fn footprint() -> (i64, i64) {
    // SAFETY: mallinfo only reads the allocator's counters.
    let heap = unsafe { libc::mallinfo() };
    let pages: i64 = fs::read_to_string("/proc/self/statm").unwrap().split(' ').next().unwrap().parse().unwrap();
    (i64::from(heap.uordblks) + i64::from(heap.hblkhd), pages * 4096)
}

fn cycle() {
    let db = Db::open();
    FUNCTIONS.iter().for_each(|function| drop(db.rows(&function.query(&[]), &[])));
    for function in Function::of_the_paper() {
        assert!(
            !db.rows(&function.query(&[("first", "'acgt'"), ("second", "'ACGT'"), ("options", "'words nocase'")]), &[])
                .is_empty()
        );
    }
    db.failure("SELECT * FROM seg_segments('a', 'a', 0)", &[]);
    db.0.close().unwrap();
}

#[test]
#[ignore = "heavy"]
fn ten_thousand_cycles_of_open_load_query_and_close_do_not_grow() {
    in_own_process("memory::ten_thousand_cycles_of_open_load_query_and_close_do_not_grow", || {
        // The library is unloaded with each connection, unless another one holds it.
        for hold_the_library in [false, true] {
            let _holder = hold_the_library.then(Db::open);
            (0..200).for_each(|_| cycle());
            let before = footprint();
            (0..10_000).for_each(|_| cycle());
            let after = footprint();
            // One smallest block lost in each cycle would be 320,000 bytes.
            assert!(after.0 - before.0 < 30_000 && after.1 - before.1 < 2_000_000, "{before:?} grew to {after:?}");
        }
    });
}
