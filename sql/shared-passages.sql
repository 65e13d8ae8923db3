-- Ranks essays by the share of their words that is copied from the sources, and then lists what each one copied.
--   sqlite3 -cmd '.param set :essays "class 4"' -cmd '.param set :sources reading' < sql/shared-passages.sql
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':essays', 'path', 'required', 'sql/samples/essays'),
  (':sources', 'path', 'required', 'sql/samples/sources'),  -- The essays' own folder compares them with each other.
  (':least', 'count', 'optional', 6),                       -- Shorter runs of words are often shared by chance.
  (':options', 'text', 'optional', 'words nocase loose'),
  (':common', 'count', 'optional', NULL),                   -- What more essays share is left out: half, or at least 2.
  (':question', 'file', 'optional', NULL);                  -- Its text is left out, however few essays repeat it.
.read sql/common/parameters.sql
CREATE TEMP TABLE folder AS
SELECT 'essay' AS role, :essays AS path UNION ALL SELECT 'source', :sources UNION ALL SELECT 'question', :question;
.read sql/common/folders.sql
CREATE TEMP VIEW essay AS SELECT * FROM document WHERE role = 'essay';

-- Each essay matches a nameless copy of itself in all but what is common. The question is repeated to make it common.
CREATE TEMP TABLE own_part AS SELECT a_name AS id, a_pos, symbols, segment FROM seg_copies(
  (SELECT json_group_object(id, text) FROM essay),
  (SELECT json_group_object('', text) FROM (SELECT text FROM essay UNION ALL
     SELECT q.text FROM document AS q, document AS other WHERE q.role = 'question' AND other.role != 'source')),
  :least, (SELECT :options || ' common=' || min(count(*), ifnull(:common, max(2, count(*) / 2))) FROM essay));

-- The spaces in front keep each part at its position in the essay.
CREATE TEMP TABLE passage AS SELECT a_name AS id, name AS source, copy.* FROM seg_copies(
  (SELECT json_group_object(id, printf('%*s', a_pos - 1, '') || segment) FROM own_part),
  (SELECT json_group_object(id, text) FROM document WHERE role = 'source'), :least, :options) AS copy
CROSS JOIN document ON document.id = b_name AND role = 'source';

CREATE TEMP TABLE ranking AS
SELECT *, round(100.0 * copied / max(words, 1), 1) AS percent FROM (
  SELECT id, name AS essay, total, iif(total < :least, total, ifnull(own, 0)) AS words, ifnull(copied, 0) AS copied,
         source FROM (SELECT id, name, seg_length(text, :options) AS total FROM essay)
  LEFT JOIN (SELECT id, sum(symbols) AS own FROM own_part GROUP BY id) USING (id)
  LEFT JOIN (SELECT id, sum(new) AS copied, source, max(held) FROM (
    SELECT id, source, sum(new_symbols) AS new, sum(symbols) AS held FROM passage GROUP BY 1, 2) GROUP BY 1) USING (id)
) ORDER BY percent DESC, essay;

.mode box --wrap 60 --wordwrap on
SELECT essay, words, copied, percent, source AS main_source, total - words AS left_out FROM ranking;
SELECT essay AS example, substr(a_text, 1, 300) AS "left out, since the essays have it in common"
FROM (SELECT id, essay, max(total - words) FROM ranking) JOIN essay USING (id), seg_diff(text,
  (SELECT ifnull(group_concat(segment, ' '), '') FROM own_part WHERE id = essay.id), :options)
WHERE kind = 'removed';
SELECT printf('%s and %s both have "%!.80s" at the top. If that is the question, name a file of it as :question.',
              essay, passage.source, replace(segment, char(10), ' ')) AS note
FROM ranking JOIN passage USING (id) WHERE max(a_pos, b_pos) <= 40 AND symbols < words LIMIT 1;
SELECT essay, a_pos AS at, passage.source, b_pos AS "from", symbols AS words,
       replace(substr(segment, 1, 300), char(10), ' ') AS passage
FROM ranking JOIN passage USING (id) ORDER BY ranking.rowid, a_pos;
