-- From two FASTA files, plain or gzip, to BED12: a line for each transcript on each chromosome that has a place for it.
--
--   sqlite3 -cmd '.param set :genome genome.fa.gz' -cmd '.param set :transcripts rna.fa' < sql/exons.sql > rna.bed
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':genome',      'file', 'required', 'sql/samples/genome.fa'),
  (':transcripts', 'file', 'required', 'sql/samples/transcripts.fa');
.read sql/common/parameters.sql

CREATE TEMP TABLE fasta AS SELECT :genome AS path;
.read sql/common/fasta.sql
CREATE TEMP TABLE fasta AS SELECT :transcripts AS path;
.read sql/common/fasta.sql

CREATE TEMP TABLE rna AS SELECT ordinal, name, sequence FROM seg_fasta(readfile(:transcripts));

-- CROSS JOIN keeps the chromosomes outermost, so each is unpacked once. BED counts from 0.
CREATE TEMP TABLE exon AS
SELECT t.ordinal AS rna_id, t.name AS rna_name, length(t.sequence) AS rna_len,
       c.ordinal AS chromosome_id, c.name AS chromosome,
       e.ordinal, strand, genome_pos - 1 AS start, genome_len, transcript_len, edits, score
FROM seg_fasta(readfile(:genome)) AS c
CROSS JOIN rna AS t
CROSS JOIN seg_exons(c.sequence, t.sequence, 'unlimited') AS e;

INSERT INTO remark
SELECT printf('Transcript %Q has no place in %Q.', name, :genome)
FROM rna WHERE ordinal NOT IN (SELECT rna_id FROM exon);
.read sql/common/check.sql

.mode tabs
.headers off
-- A transcript's best placement comes first. BED's score is how many of its bases in 1,000 are placed, less the edits.
WITH placed AS (
  SELECT *, min(start) OVER (PARTITION BY rna_id, chromosome_id) AS origin FROM exon
), gathered AS (
  SELECT *, max(start + genome_len) OVER whole AS stop,
         max(0, 1000 * sum(transcript_len - edits) OVER whole / rna_len) AS per_mille,
         count(*) OVER whole AS blocks,
         group_concat(genome_len) OVER whole AS sizes,
         group_concat(start - origin) OVER whole AS starts
  FROM placed
  WINDOW whole AS (
    PARTITION BY rna_id, chromosome_id ORDER BY ordinal ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING
  )
)
SELECT chromosome, start, stop, rna_name, per_mille, strand, start, stop, 0, blocks, sizes, starts
FROM gathered
WHERE ordinal = 1
ORDER BY rna_id, score DESC, chromosome_id;
