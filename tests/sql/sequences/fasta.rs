//! FASTA files as they come, and files that are something else.

use std::io::Write;

use fastrand::Rng;
use flate2::{Compression, GzBuilder};

use crate::support::{Db, Row, Shell, Value, check, dna, quote, random_text, render, rounds, utf16};

const ALL: &str = "SELECT name, description, sequence FROM seg_fasta(?1)";

fn member(header: GzBuilder, bytes: &[u8]) -> Vec<u8> {
    let mut encoder = header.write(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    member(GzBuilder::new().filename("genome.fa"), bytes)
}

/// The members of a bgzip file, the empty one at its end included.
fn bgzip(bytes: &[u8], block: usize) -> Vec<Vec<u8>> {
    let sized = |bytes| {
        let mut member = member(GzBuilder::new().extra(*b"BC\x02\0\0\0"), bytes);
        let size = u16::try_from(member.len() - 1).unwrap();
        member[16..18].copy_from_slice(&size.to_le_bytes());
        member
    };
    bytes.chunks(block).chain([&[][..]]).map(sized).collect()
}

#[test]
fn a_wrapped_crlf_record_is_one_sequence() {
    check(&[(
        "name, description, sequence
         FROM seg_fasta('>r1 first one' || char(13, 10) || 'TTGACTG' || char(13, 10) || 'gatcaag' || char(13, 10))",
        "'r1', 'first one', 'TTGACTGgatcaag'",
    )]);
}

#[test]
fn odd_but_readable_files_lose_nothing() {
    let db = Db::open();
    for (file, rows) in [
        (&b""[..], ""),
        (b"\n \r\n", ""),
        (b">", "'', '', ''"),
        (b">a\n>b\n>a", "'a', '', ''; 'b', '', ''; 'a', '', ''"),
        (b"> a \t two  words \nAC", "'a', 'two  words', 'AC'"),
        (b">a x>y @z\n  AC GT\t\n\nNN-*.", "'a', 'x>y @z', 'ACGTNN-*.'"),
        (b"; old\n# new\n>a\n;note\nAC\r>b\rGT\r", "'a', '', 'AC'; 'b', '', 'GT'"),
        (b"\xEF\xBB\xBF>a\nAC\n\xEF\xBB\xBF>b\nGT", "'a', '', 'AC'; 'b', '', 'GT'"),
        (b">M\xFCller 5\x92 end\nAC", "'Müller', '5’ end', 'AC'"),
        (b">a\xA0b\xA0c\xA0\nAC", "'a', 'b\u{A0}c', 'AC'"),
        (">\u{A0}é\u{A0}b\n>c\u{3000}\u{2009}d\n>\u{202F}".as_bytes(), "'é', 'b', ''; 'c', 'd', ''; '', '', ''"),
        (b">\0a\0\n\0A\0C\0", "'a', '', 'AC'"),
    ] {
        for data in [Value::Blob(file.into()), Value::Text(file.into()), Value::Blob(gzip(file))] {
            assert_eq!(render(&db.rows(ALL, std::slice::from_ref(&data))), rows, "{data:?}");
        }
    }
}

/// A file in a random layout, and its rows. Some are long enough for any part of them to meet the end of a chunk.
fn random_file(rng: &mut Rng) -> (String, Vec<Row>) {
    let (end, width) = (rng.choice(["\n", "\r\n", "\r"]).unwrap(), rng.choice([1, 60, 80, usize::MAX]).unwrap());
    let (mut file, mut rows) = (" ".repeat(rng.choice([0, 65_536 - 40, 32_768 - 40]).unwrap()) + end, Vec::new());
    for _ in 0..rng.usize(1..6) {
        let lens = [rng.usize(1..20), rng.usize(0..20), rng.choice([0, 7, 300, 300, 70_000]).unwrap()];
        let (name, description) = (random_text(rng, "ab|1.é𝄞", lens[0]), random_text(rng, "xy >;東", lens[1]));
        let sequence = random_text(rng, "ACGTacgtNn", lens[2]);
        file += &format!(">{name} {description}{end}");
        for line in sequence.as_bytes().chunks(width) {
            file.extend([str::from_utf8(line).unwrap(), end, if rng.u8(..20) == 0 { end } else { "" }]);
        }
        rows.push(vec![name.into(), description.trim().into(), sequence.into()]);
    }
    file.truncate(file.len() - rng.usize(0..=1));
    (file, rows)
}

#[test]
fn any_layout_encoding_and_packing_gives_the_records_that_were_written() {
    let db = Db::open();
    for seed in 0..rounds(100) as u64 {
        let rng = &mut Rng::with_seed(seed);
        let (file, rows) = random_file(rng);
        let bytes = match rng.u8(..4) {
            0 => utf16(&file, u16::to_le_bytes),
            1 => utf16(&file, u16::to_be_bytes),
            2 => format!("\u{FEFF}{file}").into_bytes(),
            _ => file.into_bytes(),
        };
        let data = match rng.u8(..4) {
            0 => gzip(&bytes),
            1 => bgzip(&bytes, rng.usize(9000..40_000)).concat(),
            2 => [gzip(&bytes[..1]), gzip(b""), gzip(&bytes[1..])].concat(),
            _ => bytes,
        };
        assert!(db.rows(ALL, &[Value::Blob(data)]) == rows, "seed {seed}");
    }
}

#[test]
fn another_kind_of_file_gets_an_error_that_names_it() {
    let db = Db::open();
    for (file, words) in [
        (&b"@read\nACGT\n+\nIIII\n"[..], "seg_fasta: data is FASTQ, not FASTA"),
        (b">a\nAC\n@read\nACGT", "'@read' inside a sequence on line 3: FASTQ"),
        (b">a\r\n\r\nAC>b\r\nGT", "'>b' inside a sequence on line 3: a header must begin its own line"),
        (b">a\rAC\0\0", r"'\0\0' inside a sequence on line 2"),
        (b"genome.fa", "contents of a FASTA file, which begin with '>', got 'genome.fa'"),
        (b"ACGT\n>a\nAC", "got 'ACGT'"),
        (b"LOCUS       AC007323", "GenBank"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\xfd7zXZ\0", "xz"),
    ] {
        for data in [file.into(), gzip(file)] {
            db.failure(ALL, &[Value::Blob(data)]).assert_mentions(&[words]);
        }
    }
}

#[test]
fn a_packed_file_that_is_cut_anywhere_or_damaged_is_an_error() {
    let (db, file) = (Db::open(), format!(">a\n{}\n>b\n{}\n", dna(1, 90), dna(2, 90)));
    let members = bgzip(file.as_bytes(), 70);
    for packed in [gzip(file.as_bytes()), members.concat()] {
        assert_eq!(db.rows(ALL, &[Value::Blob(packed.clone())]).len(), 2);
        for len in 2..packed.len() {
            db.failure(ALL, &[Value::Blob(packed[..len].into())]).assert_mentions(&["gzip file that is cut off"]);
        }
    }
    db.failure(ALL, &[Value::Blob(members[..2].concat())]).assert_mentions(&["bgzip", "end-of-file block"]);

    let mut damaged = gzip(file.as_bytes());
    let checksum = damaged.len() - 8;
    damaged[checksum] ^= 1;
    db.failure(ALL, &[Value::Blob(damaged)]).assert_mentions(&["damaged gzip file"]);
}

#[test]
fn zeros_may_pad_a_packed_file_but_do_not_hide_a_cut() {
    let (db, file) = (Db::open(), b">a\nACGT\n>b\nGG\n");
    let members = bgzip(file, 8);
    for zeros in [1, 9, 512, 10_240, 200_000].map(|len| vec![0; len]) {
        let padded = |parts: &[Vec<u8>]| [Value::Blob([parts.concat(), zeros.clone()].concat())];
        for parts in [&[gzip(file)][..], &members, &[gzip(&file[..5]), zeros.clone(), gzip(&file[5..])]] {
            assert_eq!(render(&db.rows(ALL, &padded(parts))), "'a', '', 'ACGT'; 'b', '', 'GG'");
        }
        db.failure(ALL, &padded(&members[..1])).assert_mentions(&["end-of-file block"]);
        db.failure(ALL, &padded(&[gzip(file)[..25].into()])).assert_mentions(&["gzip file"]);
        db.failure(ALL, &padded(&[gzip(file), zeros.clone(), file.into()])).assert_mentions(&["damaged gzip file"]);
    }
}

#[test]
fn seg_fasta_is_advised_only_for_what_looks_like_a_file() {
    let db = Db::open();
    for (text, is_advised) in [(">a", true), ("AC\nGT", true), ("AC-GT", false), ("ACXGT", false)] {
        let failure = db.failure("SELECT seg_embed(?1, 'A', 1, 'dna')", &[text.into()]);
        assert_eq!(failure.message.contains("seg_fasta"), is_advised, "{text}");
    }
}

#[test]
fn records_are_unpacked_only_as_far_as_they_are_asked_for() {
    let mut packed = gzip(format!(">a\nAC\n>b\n{}", dna(1, 200_000)).as_bytes());
    packed.pop();
    let (db, packed) = (Db::open(), [Value::Blob(packed)]);
    assert_eq!(render(&db.rows(&format!("{ALL} LIMIT 1"), &packed)), "'a', '', 'AC'");
    db.failure(ALL, &packed).assert_mentions(&["cut off"]);
}

#[test]
fn a_file_that_unpacks_to_nothing_can_still_be_stopped() {
    let mut db = Db::open();
    db.stop_at_tick(1);
    let failure = db.failure(ALL, &[Value::Blob(gzip(b"").repeat(100_000))]);
    assert_eq!(failure.code, rusqlite::ErrorCode::OperationInterrupted);
    db.stop_at_tick(1);
    let failure = db.failure(ALL, &[Value::Blob([gzip(b""), vec![0; 3_000_000]].concat())]);
    assert_eq!(failure.code, rusqlite::ErrorCode::OperationInterrupted);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "unpacks 3 GiB"]
fn unpacking_is_bounded_for_each_record_and_not_for_the_file() {
    let (header, mebibyte) = (gzip(b"\n>a\n"), gzip(&vec![b'A'; 1 << 20]));
    let run = |packed: Vec<u8>| {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(&packed).unwrap();
        let script = format!("SELECT count(*) FROM seg_fasta(readfile({}));\nSELECT 'alive';", quote(file.path()));
        Shell::finish(Shell::capped(2048).start(&script))
    };
    let one_record = run([header.clone(), mebibyte.repeat(3000)].concat());
    assert!(one_record.errors.contains("over the memory limit of 1 GiB"), "{}", one_record.errors);
    assert_eq!(one_record.out, "alive\n");
    assert_eq!(run([header, mebibyte.repeat(100)].concat().repeat(21)).out, "21\nalive\n");
    let one_header = run([gzip(b">"), mebibyte.repeat(3000)].concat());
    assert!(one_header.errors.contains("header of more than 16 MiB"), "{}", one_header.errors);
}
