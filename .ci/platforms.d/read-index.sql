-- For each kind of query: whether it finds rows, and whether they are those of the scan.
INSERT INTO portable(portable) VALUES ('integrity-check');

SELECT 'embeds', count(*) > 0,
       total(rowid) = (SELECT total(id) FROM plain WHERE seg_embed(path, 'ürichsqlerr', 3, 'nocase'))
FROM portable WHERE embeds = 'ürichsqlerr' AND f = 3 AND options = 'nocase';

SELECT 'search', count(*) > 0, total(rowid) = (SELECT total(id) FROM plain WHERE seg_score(path, 'zurich refrence'))
FROM portable WHERE search = 'zurich refrence';

SELECT 'resembles', count(*) > 0,
       total(rowid) = (SELECT total(id) FROM plain WHERE seg_similarity(path, '東京/docs/limits.md', 3, '', 0.7))
FROM portable WHERE resembles = '東京/docs/limits.md' AND f = 3 AND cutoff = 0.7;

SELECT 'overlaps', count(*) > 0,
       total(rowid) = (SELECT total(id) FROM plain WHERE seg_overlap(path, 'limits.md docs zurich') >= 0.6)
FROM portable WHERE overlaps = 'limits.md docs zurich' AND cutoff = 0.6;

-- The same for the index of a table, whose scores must be those of the scan too. Then this platform adds to the index.
CREATE TEMP TABLE scanned AS
SELECT name, seg_score(json_array(title, body), 'harbuor docs', 'json') AS score FROM note WHERE score > 0;
CREATE TEMP VIEW found AS SELECT key, score FROM note_search WHERE search = 'harbuor docs';
CREATE TEMP VIEW agreement AS
SELECT count(*) > 0, count(*) = (SELECT count(*) FROM scanned) AND count(*) = count(name)
FROM found LEFT JOIN scanned ON name = key AND scanned.score = found.score;

INSERT INTO note_search(note_search) VALUES ('integrity-check');
SELECT 'source', * FROM agreement;
INSERT INTO note_search(note_search) VALUES ('catch-up');
INSERT INTO note_search(note_search) VALUES ('integrity-check');
SELECT 'source, caught up', * FROM agreement;
