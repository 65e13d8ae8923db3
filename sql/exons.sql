-- The exons of each transcript, on either strand, as BED rows.
-- To adapt: fill the two tables, and raise the bound of 4 to the most exons you expect.
--
-- Matching is exact: one wrong base costs a segment or loses the match. Splice signals are not looked at, so a junction
-- can slide by a few bases where an exon and an intron begin or end alike.
.load ./libsegsub
.mode tabs

CREATE TABLE chromosome(name TEXT, bases TEXT);
INSERT INTO chromosome VALUES ('chr1',
  'ttgacc' || 'ATGGCTAAGCTTCGAC' || 'gtaagtctttctcag' || 'CATCGGATTACCGTTA' || 'gtgagtattaactag' || 'TGCCAGTTCGACTGA' ||
  'ccttaa' || 'TTACGGACTTGCAAGT' || 'ctgaaatcgacttac' || 'GTCCATGAGCTCGCAT' || 'ggatca');

CREATE TABLE transcript(name TEXT, bases TEXT);
INSERT INTO transcript VALUES
  ('alpha', 'ATGGCTAAGCTTCGACCATCGGATTACCGTTATGCCAGTTCGACTGA'),
  ('beta', 'ATGCGAGCTCATGGACACTTGCAAGTCCGTAA');

CREATE VIEW oriented AS
SELECT rowid AS id, name, '+' AS strand, bases FROM transcript
UNION ALL
SELECT rowid, name, '-', seg_revcomp(bases) FROM transcript;

-- Each transcript goes where it needs the fewest exons. Equally good strands and chromosomes are all kept.
CREATE TABLE placement AS
SELECT * FROM (
  SELECT *, rank() OVER (PARTITION BY id ORDER BY exons) AS place
  FROM (
    SELECT c.rowid AS chromosome, t.*, min_segments(c.bases, t.bases, 'nocase') AS exons
    FROM chromosome AS c, oriented AS t
    WHERE seg_embed(c.bases, t.bases, 4, 'nocase')
  )
)
WHERE place = 1;

-- BED counts from 0 and leaves the end out. Exons are numbered along the transcript.
SELECT c.name,
       text_pos - 1 AS start,
       text_pos - 1 + text_len,
       p.name || '.' || CASE strand WHEN '+' THEN ordinal ELSE exons + 1 - ordinal END,
       0,
       strand
FROM placement AS p
JOIN chromosome AS c ON c.rowid = p.chromosome, seg_segments(c.bases, p.bases, exons, 'nocase')
ORDER BY c.name, start;
