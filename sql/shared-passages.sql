-- What each essay copied from the sources, in any order, and the essays ranked by the share that is copied.
-- To adapt: name your own two folders, or two files. They hold plain text, in any encoding.
.load ./libsegsub
.mode box --wrap 60 --wordwrap on

CREATE TEMP TABLE input AS SELECT
  'sql/samples/essays' AS essays,
  'sql/samples/sources' AS sources,
  -- Shorter runs of words are often shared by chance.
  6 AS least,
  'words nocase loose' AS options;

CREATE TEMP TABLE file AS
WITH root(role, path) AS (SELECT 'essay', essays FROM input UNION ALL SELECT 'source', sources FROM input)
SELECT role, entry.name AS path,
       coalesce(nullif(ltrim(substr(entry.name, length(root.path) + 1), '/'), ''), entry.name) AS name
FROM root CROSS JOIN fsdir(root.path) AS entry
-- Neither folders nor hidden files.
WHERE entry.mode & 0xF000 != 0x4000 AND substr(entry.name, length(root.path)) NOT GLOB '*/.*'
ORDER BY 1, 2;

CREATE TEMP TABLE document(id INTEGER PRIMARY KEY, role, path, name, text);
INSERT INTO document SELECT rowid, role, path, name, seg_text(readfile(path)) FROM file ORDER BY rowid;
-- If a file is not text, the error says what it is, and this says which. It also lists any that would not open.
SELECT path AS unreadable FROM file WHERE rowid = last_insert_rowid() + 1
UNION ALL SELECT path FROM document WHERE text IS NULL;

CREATE TEMP TABLE passage AS
SELECT essay.id, essay.name AS essay, source.name AS source, a_pos, b_pos, symbols, new_symbols, segment
FROM input, document AS essay, document AS source, seg_passages(essay.text, source.text, least, options)
WHERE essay.role = 'essay' AND source.role = 'source' AND essay.path != source.path;
CREATE INDEX passage_of_essay ON passage(id);

SELECT essay, a_pos AS at, source, b_pos AS "from", symbols AS words,
       replace(replace(replace(segment, char(13, 10), ' '), char(13), ' '), char(10), ' ') AS passage
FROM passage
ORDER BY id, a_pos, source;

-- Words that several sources have count once, so the sources are searched as one text. No passage can run from one
-- into the next, past the random word between them.
SELECT name AS essay, words, copied, round(100.0 * copied / max(words, 1), 1) AS percent, main_source
FROM (
  SELECT name, seg_length(text, options) AS words,
    (SELECT ifnull(sum(new_symbols), 0) FROM seg_passages(essay.text, (
       SELECT group_concat(source.text, ' ' || hex(randomblob(16)) || ' ') FROM document AS source
       WHERE source.role = 'source' AND source.path != essay.path
     ), least, options)) AS copied,
    (SELECT source FROM passage WHERE id = essay.id GROUP BY source ORDER BY sum(new_symbols) DESC, 1) AS main_source
  FROM input, document AS essay
  WHERE role = 'essay'
)
ORDER BY percent DESC, name;
