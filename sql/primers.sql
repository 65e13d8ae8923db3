-- Where a pair of primers would amplify, on both strands of each record of a FASTA file.
-- To adapt: set the parameters below, and change the mismatches allowed and the longest product if need be.
--
--   sqlite3 -cmd '.param set :genome genome.fa.gz' -cmd '.param set :forward GTGYCAGCMGCCGCGGTAA' \
--     -cmd '.param set :reverse GGACTACNVGGGTWTCTAAT' < sql/primers.sql
.bail on
.load ./libsegsub
.mode box

-- Both primers are written from 5' to 3', as they are ordered. They may hold IUPAC codes.
CREATE TEMP TABLE input(genome CONSTRAINT "cannot read the genome" CHECK (genome NOT NULL), forward, reverse, longest);
INSERT INTO input VALUES (
  readfile(ifnull(:genome, 'sql/samples/genome.fa')),
  ifnull(:forward, 'TACYGTACAGGAACNTATAG'),
  ifnull(:reverse, 'AAGACCGACAGCGCTCCAGC'),
  3000
);

-- The mismatches that each primer may have.
CREATE TEMP TABLE allowed(k);
INSERT INTO allowed VALUES (0), (1), (2);

-- What the file has at each end of a product on each strand.
CREATE TEMP TABLE pattern AS
SELECT '+' AS strand, 'left' AS side, forward AS bases FROM input
UNION ALL SELECT '+', 'right', seg_revcomp(reverse) FROM input
UNION ALL SELECT '-', 'left', reverse FROM input
UNION ALL SELECT '-', 'right', seg_revcomp(forward) FROM input;

CREATE TEMP TABLE site AS
SELECT r.ordinal AS record, r.name, strand, side, text_pos AS first, text_pos + text_len - 1 AS last,
       (SELECT min(k) FROM allowed WHERE seg_embed(m.excerpt, p.bases, 1, 'dna mismatches=' || k)) AS mismatches
FROM seg_fasta((SELECT genome FROM input)) AS r
CROSS JOIN pattern AS p
CROSS JOIN seg_matches(r.sequence, p.bases, 1, 'dna mismatches=' || (SELECT max(k) FROM allowed)) AS m;
CREATE INDEX site_by_place ON site(record, strand, side, last);

-- Positions count from 1, and the product includes both primers.
SELECT l.name, l.strand, l.first, r.last, r.last - l.first + 1 AS length, l.mismatches + r.mismatches AS mismatches
FROM site AS l
CROSS JOIN site AS r ON (r.record, r.strand, r.side) = (l.record, l.strand, 'right')
WHERE l.side = 'left' AND r.first > l.last AND r.last > l.last AND r.last < l.first + (SELECT longest FROM input)
ORDER BY l.record, l.first, r.last, l.strand;
