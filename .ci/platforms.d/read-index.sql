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
