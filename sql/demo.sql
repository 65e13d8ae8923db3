-- A tour of the jobs, mostly on this repository's own files. Run it with `make demo`.
.load ./libsegsub
.mode box

CREATE TABLE file AS
SELECT name AS path, seg_text(data) AS text
FROM (VALUES ('src'), ('tests'), ('docs'), ('sql')) AS folder, fsdir(folder.column1)
WHERE name GLOB '*.rs' OR name GLOB '*.md' OR name GLOB '*.sql'
ORDER BY name;

CREATE TABLE licence AS
SELECT seg_text(readfile('LICENSE-MIT')) AS mit, seg_text(readfile('LICENSE-APACHE')) AS apache;

.print
.print "1. The dial. How many paths hold 'sqlerr' in at most f pieces?"
SELECT column1 AS f, sum(seg_embed(path, 'sqlerr', column1)) AS paths
FROM (VALUES (1), (2), (3), (4), (6)), file
GROUP BY f;

.print
.print "2. How many words do the two licences share in at most f blocks?"
SELECT column1 AS f, seg_lcs(mit, apache, column1, 'words nocase') AS shared_words
FROM (VALUES (1), (2), (5), (20), (1000)), licence;

.print
.print "3. Search an index for 'optoins text': a typo, and the words in any order."
CREATE VIRTUAL TABLE file_index USING seg_index(path);
INSERT INTO file_index(rowid, path) SELECT rowid, path FROM file;
SELECT seg_score_highlight(path, search, '[', ']') AS path, round(score, 2) AS score
FROM file_index
WHERE search = 'optoins text'
ORDER BY file_index.score DESC
LIMIT 3;

.print
.print "4. Join on likeness. Which paths were these meant to be?"
SELECT column1 AS written, path AS found, round(score, 2) AS score
FROM (VALUES ('doc/referense.md'), ('SQL/Near Duplicates.sql'))
CROSS JOIN file_index ON resembles = column1 AND f = 3 AND cutoff = 0.85 AND options = 'nocase';

.print
.print "5. Copied passages. Which runs of five words or more are in both licences?"
SELECT a_pos AS in_mit, b_pos AS in_apache, symbols AS words, replace(segment, char(10), ' ') AS passage
FROM licence, seg_passages(mit, apache, 5, 'words nocase');

.print
.print "6. What changed, by word."
SELECT kind, a_text AS was, b_text AS now
FROM seg_diff('Boats leave at nine, except on Sundays', 'Boats leave at ten on Sundays too', 'words');

.print
.print "7. Exons. The transcript has one wrong base and a poly-A tail."
SELECT strand, genome_pos, genome_len, edits, signal
FROM seg_fasta('>gene
CCTGAATGGCTAAGCTTCGACGGTCATTCCAGTAAGTTTCTGATTTACTAACCTTTGTTTC
TTGCAGCATCGGATTACAGTTACTGGACGTCAAGCTGGTATGTCTTAATTTGATTCTGACT
TGTGATTTTAGACCTTGAACGGCATGTCCGAGAAGTACTAAGCTCC') AS gene,
     seg_exons(sequence, 'ATGGCTAAGCTTCGACGGTCATTCCA' || 'CATCGGATTACAGTTCCTGGACGTCAAGCTG'
                      || 'ACCTTGAACGGCATGTCCGAGAAGTACTAA' || 'AAAAAAAAAAAA');

.print
.print "8. Events. Where is view, cart, pay, with at most two events between steps?"
SELECT text_pos AS first_event, segments - 1 AS detours, excerpt
FROM seg_matches('["view","cart","pay","view","help","cart","pay","view","a","b","c","cart","pay"]',
                 '["view","cart","pay"]', 3, 'json maxgap=2 disjoint');
