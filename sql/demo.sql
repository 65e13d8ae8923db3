-- A tour on this repository's own files. Run it with `make demo`.
.load ./libsegsub
.mode box

CREATE TABLE file AS
SELECT name AS path
FROM (VALUES ('src'), ('tests'), ('docs'), ('sql')) AS folder, fsdir(folder.column1)
WHERE mode & 0xF000 = 0x8000; -- plain files

.print
.print "1. Filter. How many paths hold 'sqlerr' in at most f pieces?"
SELECT column1 AS f, sum(seg_embed(path, 'sqlerr', column1)) AS paths
FROM (VALUES (1), (2), (3), (4), (6)), file
GROUP BY f;

.print
.print "2. Rank. The fewest pieces first, then the tightest match."
SELECT seg_highlight(path, 'sqlerr', '[', ']') AS path,
       min_segments(path, 'sqlerr') AS segments,
       seg_span(path, 'sqlerr', min_segments(path, 'sqlerr')) AS span
FROM file
WHERE seg_embed(file.path, 'sqlerr', 4)
ORDER BY segments, span, length(file.path), file.path
LIMIT 6;

.print
.print "3. Show the segments. Their positions are what substr takes."
SELECT path, ordinal, text_pos, text_len, segment
FROM file, seg_segments(path, 'DocRef.md', 3, 'nocase')
ORDER BY path, ordinal;

CREATE TABLE licence AS
SELECT CAST(readfile('LICENSE-MIT') AS TEXT) AS mit, CAST(readfile('LICENSE-APACHE') AS TEXT) AS apache;

.print
.print "4. Compare. How many words do the two licences share in at most f blocks?"
SELECT column1 AS f,
       seg_lcs(mit, apache, column1, 'words nocase') AS shared_words,
       seg_length(mit, 'words') AS words_in_mit
FROM (VALUES (1), (2), (5), (20), (1000)), licence;

.print
.print "5. Show the best five blocks."
SELECT a_pos AS in_mit, b_pos AS in_apache, symbols AS words, replace(segment, char(10), ' ') AS passage
FROM licence, seg_lcs_segments(mit, apache, 5, 'words nocase');
