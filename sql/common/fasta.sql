-- Stops the recipe unless a FASTA file has bases, and nothing else, in its records. A NULL `path` is passed over.
--
--   CREATE TEMP TABLE fasta AS SELECT :genome AS path;
--   .read sql/common/fasta.sql

-- If the file is not FASTA, the error of `seg_fasta` says what it is, and the first problem says which file.
CREATE TEMP TABLE fasta_record(name, size, rest);
.bail off
INSERT INTO fasta_record
SELECT name, length(sequence), ltrim(sequence, 'ATCGatcgNnUuRYSWKMBDHVryswkmbdhv')
FROM fasta, seg_fasta(readfile(path));

INSERT INTO problem
SELECT printf('No sequence can be read from %Q.', path)
FROM fasta WHERE path NOT NULL AND NOT EXISTS (SELECT 1 FROM fasta_record WHERE size > 0);

INSERT INTO problem
SELECT printf('Record %Q of %Q has %Q at position %d, which is not a base. %s', name, path, substr(rest, 1, 1),
              size - length(rest) + 1,
              CASE WHEN rest GLOB '[-.]*' THEN 'Remove the gaps of an alignment.'
                   WHEN rest GLOB '[Xx?]*' THEN 'Write an unknown base as N.'
                   ELSE 'The file must hold DNA or RNA.' END)
FROM fasta, fasta_record WHERE rest != '';
.read sql/common/check.sql

DROP TABLE temp.fasta;
DROP TABLE fasta_record;
