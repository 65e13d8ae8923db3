-- A transcript with wrong bases and a poly-A tail does not embed. Its longest shared blocks still place it.
-- To adapt: replace the two strings, and allow a block for each exon and one more for each wrong base.
.load ./libsegsub
.mode box

CREATE TABLE input AS SELECT
  'ttgacc' || 'ATGGCTAAGCTTCGACGGTCATTC' || 'gtaagtctttctcag' || 'CATCGGATTACCGTTACTGGACGT' || 'ccttgc' AS genome,
  -- The 12th base of each exon is wrong.
  'ATGGCTAAGCTACGACGGTCATTC' || 'CATCGGATTACGGTTACTGGACGT' || 'AAAAAAAAAAAA' AS transcript;

SELECT min_segments(genome, transcript, 'nocase') IS NOT NULL AS embeds,
       seg_lcs(genome, transcript, 4, 'nocase') AS placed,
       length(transcript) AS bases
FROM input;

-- A gap of one base on both sides is a wrong base. A gap in the genome alone is an intron.
SELECT a_pos AS in_genome, b_pos AS in_transcript, segment,
       a_pos - lag(a_pos + a_len) OVER (ORDER BY ordinal) AS genome_gap,
       b_pos - lag(b_pos + b_len) OVER (ORDER BY ordinal) AS transcript_gap
FROM input, seg_lcs_segments(genome, transcript, 4, 'nocase');
