-- A tour of the jobs, mostly on this repository's own files. Run it with `make demo`.
.load ./libsegsub
.mode box

-- A file's summary is its first line, without the marks of a comment or a heading.
CREATE TABLE file(path TEXT PRIMARY KEY, summary TEXT);
INSERT INTO file
SELECT name, trim(substr(text, 1, instr(text, char(10))), '/!#- ' || char(10, 13))
FROM (SELECT name, seg_text(data) AS text
      FROM (VALUES ('src'), ('tests'), ('docs'), ('sql')) AS folder, fsdir(folder.column1)
      WHERE name GLOB '*.rs' OR name GLOB '*.md' OR name GLOB '*.sql')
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
.print "3. Search a table for 'Optoins text': a capital, a typo, and another order."
CREATE VIRTUAL TABLE file_search USING seg_index(path, summary, source = file);
SELECT seg_score_highlight(path, search, '[', ']') AS path, round(score, 2) AS score
FROM file_search
WHERE search = 'Optoins text'
ORDER BY file_search.score DESC
LIMIT 3;

.print
.print "4. The index follows the table. Add a row, and search its second column."
INSERT INTO file VALUES ('notes.txt', 'Buy a steel kettle');
SELECT path, seg_score_highlight(summary, search, '[', ']') AS summary
FROM file_search
WHERE search = 'ketle steel' AND score >= 0.5;

.print
.print "5. Match two lists, with no cutoff. Which files were these meant to be?"
SELECT column1 AS written,
       (SELECT key FROM file_search WHERE overlaps = column1 ORDER BY score DESC LIMIT 1) AS best_match
FROM (VALUES ('Referense (docs)'), ('Duplicates, near - SQL'));

.print
.print "6. Copied passages. Which runs of five words or more are in both licences?"
SELECT a_pos AS in_mit, b_pos AS in_apache, symbols AS words, replace(segment, char(10), ' ') AS passage
FROM licence, seg_passages(mit, apache, 5, 'words nocase');

.print
.print "7. Copies across a collection. Who shares four words in a row with whom?"
SELECT a_name, b_name, segment
FROM (SELECT json_object('ann', 'The tide turns twice a day, as all know.',
                         'ben', 'Fishermen say the tide turns twice each day.',
                         'cai', 'The moon pulls on the sea.') AS essays),
     seg_copies(essays, essays, 4, 'words nocase');

.print
.print "8. What changed: by word, and as a patch that git can apply."
SELECT kind, a_text AS was, b_text AS now
FROM seg_diff('Boats leave at nine, except on Sundays', 'Boats leave at ten on Sundays too', 'words');
SELECT seg_patch('tea
coffee
', 'tea
cocoa
') AS patch;

.print
.print "9. Exons. The transcript has one wrong base and a poly-A tail."
SELECT strand, genome_pos, genome_len, edits, signal
FROM seg_fasta('>gene
CCTGAATGGCTAAGCTTCGACGGTCATTCCAGTAAGTTTCTGATTTACTAACCTTTGTTTC
TTGCAGCATCGGATTACAGTTACTGGACGTCAAGCTGGTATGTCTTAATTTGATTCTGACT
TGTGATTTTAGACCTTGAACGGCATGTCCGAGAAGTACTAAGCTCC') AS gene,
     seg_exons(sequence, 'ATGGCTAAGCTTCGACGGTCATTCCA' || 'CATCGGATTACAGTTCCTGGACGTCAAGCTG'
                      || 'ACCTTGAACGGCATGTCCGAGAAGTACTAA' || 'AAAAAAAAAAAA');

.print
.print "10. Events. Where is view, cart, pay, with at most two events between steps?"
SELECT text_pos AS first_event, segments - 1 AS detours, excerpt
FROM seg_matches('["view","cart","pay","view","help","cart","pay","view","a","b","c","cart","pay"]',
                 '["view","cart","pay"]', 3, 'json maxgap=2 disjoint');
