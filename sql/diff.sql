-- What changed between two files: as a patch that `patch` and `git apply` take, and then word by word.
--   sqlite3 -cmd '.param set :old "first draft.txt"' -cmd '.param set :new final.txt' < sql/diff.sql
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':old', 'file', 'required', 'sql/samples/versions/old.txt'),
  (':new', 'file', 'required', 'sql/samples/versions/new.txt'),
  (':patch', 'text', 'optional', NULL);  -- A file to write the patch to, in place of printing it.
.read sql/common/parameters.sql
-- To compare two versions of a row, select their names and bodies here.
CREATE TEMP TABLE version AS SELECT :old AS name, readfile(:old) AS body UNION ALL SELECT :new, readfile(:new);
.read sql/common/versions.sql

CREATE TEMP TABLE patch AS
SELECT ifnull('--- a/' || label || '+++ b/' || label || nullif(seg_patch(old_body, new_body), ''), '') AS text
FROM (SELECT *, file_name || char(9, 10) AS label FROM pair);
.read sql/common/patch.sql

-- The blocks of words that the changed lines keep. An empty block at the end closes the last change.
CREATE TEMP TABLE change AS
SELECT b_first AS line, trim(replace(replace(a_text, char(10), ' '), char(0xA0), ' ')) AS a,
       trim(replace(replace(b_text, char(10), ' '), char(0xA0), ' ')) AS b
FROM pair, seg_diff(old_text, new_text, 'lines nospace') WHERE kind != 'same';
CREATE TEMP VIEW block AS
SELECT line, a_pos, a_pos + a_len AS a_end, b_pos, b_pos + b_len AS b_end, seg_length(segment, 'words') AS words
FROM change, seg_lcs_segments(a, b, 1e9, 'words punctuation')
UNION ALL SELECT line, length(a) + 1, length(a) + 1, length(b) + 1, length(b) + 1, NULL FROM change;

-- Up to three words between two changes are taken for chance, and join them, unless they are long beside those.
WITH sized AS (
  SELECT *, max(a_pos - lag(a_end, 1, 1) OVER w, b_pos - lag(b_end, 1, 1) OVER w) AS before,
         max(lead(a_pos) OVER w - a_end, lead(b_pos) OVER w - b_end) AS after
  FROM block WINDOW w AS (PARTITION BY line ORDER BY a_pos)
), kept AS (
  SELECT *, lag(a_end, 1, 1) OVER w AS a_from, lag(b_end, 1, 1) OVER w AS b_from FROM sized
  WHERE (words <= 3 AND b_end - b_pos <= min(max(before, after), 3 * before, 3 * after)) IS NOT TRUE
  WINDOW w AS (PARTITION BY line ORDER BY a_pos)
), part AS (
  SELECT line, substr(a, a_from, a_pos - a_from) AS old, substr(b, b_from, b_pos - b_from) AS new,
         substr(b, b_pos, b_end - b_pos) AS same FROM kept JOIN change USING (line) ORDER BY line, a_pos
), marked AS (
  SELECT *, iif(seg_length(new, 'nospace'), new, old) AS spaced,
         iif(seg_length(old, 'nospace'), '[-' || trim(old) || '-]', '')
         || iif(seg_length(new, 'nospace'), '{+' || trim(new) || '+}', '') AS marks FROM part
)
SELECT 'line ' || line || ': ' || group_concat(iif(marks = '', new, replace(spaced, trim(spaced), marks)) || same, '')
FROM marked GROUP BY line HAVING max(marks) != '';
