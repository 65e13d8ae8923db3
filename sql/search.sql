-- A search box: the 20 lines of a list that best match what was typed, with the matching pieces marked.
--   sqlite3 -cmd '.param set :list files.txt' -cmd '.param set :typed "user setings"' < sql/search.sql
-- In a program, run the last statement on your own table, and bind :typed on each keystroke.
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':list', 'file', 'required', 'sql/samples/paths.txt'),
  -- The sample has a phone's capital, a typo, and its two words in the other order.
  (':typed', 'text', 'required', 'Setitngs user');
.read sql/common/parameters.sql

-- The file is split at its line ends as a JSON array. Backslashes are respelled first, so that none looks like one.
CREATE TEMP TABLE list AS
SELECT value AS line
FROM json_each('[' || replace(replace(replace(json_quote(seg_text(readfile(:list))),
                                              '\\', '\u005c'), '\r', '\n'), '\n', '","') || ']')
WHERE value <> '';
INSERT INTO problem SELECT printf('%Q has no lines to search.', :list) WHERE NOT EXISTS (SELECT 1 FROM list);
INSERT INTO remark SELECT printf('No line matches %Q.', :typed)
WHERE NOT EXISTS (SELECT 1 FROM problem) AND NOT EXISTS (SELECT 1 FROM list WHERE seg_score(line, :typed) > 0);
.read sql/common/check.sql

.mode box
SELECT seg_score_highlight(line, :typed, '[', ']') AS match, iif(score >= 0.5, 'yes', 'no') AS close
FROM (SELECT line, seg_score(line, :typed) AS score FROM list ORDER BY score DESC, rowid LIMIT 20)
WHERE score > 0
ORDER BY score DESC;
