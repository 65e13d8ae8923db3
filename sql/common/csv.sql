-- Reads one CSV file as spreadsheets save it: in any encoding, with any line ends, with commas, semicolons, tabs or
-- bars between the fields, and with titles above the header. A recipe that has read parameters.sql asks like this:
--
--   CREATE TEMP TABLE csv AS SELECT :events AS path, json_array('visitor', 'at') AS columns;
--   .read sql/common/csv.sql
--
-- A NULL in `columns` names nothing, and a NULL `path` gives no rows. Each reading replaces these two tables:
--
--   csv_column(position, name)  The named columns in that order, or all if none is named. Positions count from 0.
--   csv_row(row, fields)        The row's number in a spreadsheet, and a JSON array of its text in those columns,
--                               trimmed. Rows that are blank, or that repeat the header, are left out.
DROP TABLE IF EXISTS temp.csv_column;
DROP TABLE IF EXISTS temp.csv_row;

-- SQLite has no function that splits a text, so each split below writes a JSON array. These characters mark where to
-- cut. Unicode sets them aside for a program's own use, and JSON does not escape them.
CREATE TEMP TABLE csv_mark AS
SELECT char(0xFDD0) AS cut, char(0xFDD1) AS row_end, char(9, 32, 0xA0, 0xFEFF) AS blanks, char(10) AS newline;

-- If the file is not text, the error of `seg_text` says what it is, and the problem says which file.
-- DOS ended a file with the character 26.
CREATE TEMP TABLE csv_text(text);
.bail off
INSERT INTO csv_text
SELECT rtrim(replace(replace(seg_text(readfile(path)), char(13, 10), char(10)), char(13), char(10)),
             char(26)) || char(10)
FROM csv;
INSERT INTO problem
SELECT printf('%Q %s. Save it as CSV.',
              path, iif(text IS NULL, 'cannot be read as text', 'has zero bytes, which no text has'))
FROM csv LEFT JOIN csv_text WHERE path NOT NULL AND (text IS NULL OR instr(text, char(0)));
.read sql/common/check.sql

CREATE TEMP TABLE csv_wanted AS
SELECT trim(value) AS name FROM csv, json_each(columns) WHERE value NOT NULL ORDER BY key;

-- The header is sought in the first 30 lines. `start` is where a line begins in the text. `bare` is the line with a
-- `q` in place of each quoted text, so that a separator inside quotes is not counted.
CREATE TEMP TABLE csv_head AS
WITH RECURSIVE head(row, start, line, rest) AS (
  SELECT 0, 0, '', substr(text, 1, 1000000) FROM csv_text
  UNION ALL
  SELECT row + 1, start + length(line) + 1,
         substr(rest, 1, instr(rest, char(10)) - 1), substr(rest, instr(rest, char(10)) + 1)
  FROM head WHERE row < 30 AND instr(rest, char(10))
)
SELECT row, start, line,
       (SELECT iif(max(key) % 2, line, group_concat(iif(key % 2 AND value != '', 'q', value), ''))
        FROM json_each('[' || replace(json_quote(replace(line, '"', cut)), cut, '","') || ']')) AS bare
FROM csv_mark, head WHERE row > 0;

-- Each of those lines under each separator that it has. `filled` counts its fields up to the last that is not empty,
-- and `names` has them without quotes or spaces. The last separator stands for a file of one column.
CREATE TEMP TABLE csv_reading AS
SELECT row, start, line, separator, preference,
       length(rtrim(bare, separator)) - length(replace(rtrim(bare, separator), separator, '')) + 1 AS filled,
       separator || lower(replace(replace(replace(line, '"', ''), ' ', ''), char(0xA0), '')) || separator AS names,
       count(*) OVER (PARTITION BY separator) * (separator != cut) AS lines_with_it
FROM csv_mark, csv_head,
     (SELECT key AS preference, value AS separator FROM json_each('["\t", ";", ",", "|", "\uFDD0"]'))
WHERE trim(line, ',;|" ' || char(9)) != '' AND trim(line, '"') NOT LIKE 'sep=_'
  AND (instr(bare, separator) OR separator = cut);

-- A title begins with `# `, or is one field padded with separators. Or it has one or two fields, and a blank line
-- parts it from a line with more, under the separator that most lines have. After a quote that its line leaves open,
-- a blank line may be part of a field, and shows nothing.
CREATE TEMP TABLE csv_title AS
SELECT row FROM csv_reading AS this WHERE line LIKE '# %'
   OR filled = 1 AND lines_with_it
      AND EXISTS (SELECT 1 FROM csv_reading WHERE separator = this.separator AND filled > 1)
UNION SELECT this.row FROM csv_head AS this, csv_reading AS later
WHERE later.row > this.row AND later.row <= 10 AND later.row - 1 NOT IN (SELECT row FROM csv_reading)
  AND NOT EXISTS (SELECT 1 FROM csv_head WHERE row <= later.row AND instr(bare, '"'))
  AND later.lines_with_it = (SELECT max(lines_with_it) FROM csv_reading)
  AND 2 * later.lines_with_it > (SELECT count(DISTINCT row) FROM csv_reading)
  AND this.row NOT IN (SELECT row FROM csv_reading WHERE filled > 2)
  AND later.filled > ifnull((SELECT filled FROM csv_reading WHERE row = this.row AND separator = later.separator), 1);

-- The header is the first line that has the named columns or, if none is named, the first that is not a title. Of the
-- separators in it, the file's is the one that most lines have.
CREATE TEMP TABLE csv_header AS
SELECT * FROM csv_reading
WHERE NOT EXISTS (SELECT 1 FROM csv_wanted
                  WHERE NOT instr(names, separator || lower(replace(name, ' ', '')) || separator))
ORDER BY NOT EXISTS (SELECT 1 FROM csv_wanted) AND row IN csv_title, row, lines_with_it DESC, preference
LIMIT 1;

-- A title of two fields could also be a header, so the user is told how it was taken.
INSERT INTO remark
SELECT printf('The header of %Q is taken to be row %d, and not: %.200s', path, header.row, title.line)
FROM csv, csv_header AS header JOIN csv_reading AS title USING (separator)
WHERE title.row < header.row AND title.filled > 1 AND title.line NOT LIKE '# %' AND NOT EXISTS (SELECT 1 FROM csv_wanted)
LIMIT 1;

INSERT INTO problem
SELECT CASE WHEN first IS NULL THEN printf('%Q is empty.', path)
            ELSE printf('%Q needs a header with the columns %s, but has: %.200s', path,
                        (SELECT group_concat(quote(name), ', ') FROM csv_wanted), first) END
FROM csv, (SELECT (SELECT line FROM csv_reading ORDER BY row IN csv_title, row) AS first)
WHERE path NOT NULL AND NOT EXISTS (SELECT 1 FROM csv_header);
.read sql/common/check.sql

-- The text from the header on, cut at each quote.
CREATE TEMP TABLE csv_piece(n INTEGER PRIMARY KEY, piece);
INSERT INTO csv_piece
SELECT key, value FROM csv_mark, csv_header, csv_text,
     json_each('[' || replace(json_quote(replace(newline || substr(text, start), '"', cut)), cut, '","') || ']');

-- What the quote before each piece does. It 'opens' a field only at the field's start. It 'closes' an open one, unless
-- the next quote 'doubles' it. Any other is 'plain' text, as in `15" screen`.
CREATE TEMP TABLE csv_quoted(n INTEGER PRIMARY KEY, role, piece);
WITH RECURSIVE scan(n, role, piece) AS (
  SELECT n, 'closes', piece FROM csv_piece WHERE n = 0
  UNION ALL
  SELECT next.n,
         CASE WHEN role IN ('opens', 'doubles') THEN 'closes'
              WHEN role = 'closes' AND scan.piece = '' THEN 'doubles'
              WHEN substr(rtrim(scan.piece), -1) IN (separator, char(10)) THEN 'opens'
              ELSE 'plain' END,
         next.piece
  FROM scan CROSS JOIN csv_header CROSS JOIN csv_piece AS next ON next.n = scan.n + 1
)
INSERT INTO csv_quoted SELECT * FROM scan;

-- A quote that was left open swallows the rows after it, up to the end of the file or the middle of another field.
INSERT INTO problem
SELECT printf('%Q has a quote that is never closed: "%.60s',
              path, substr(this.piece, 1, instr(this.piece, char(10)) - 1))
FROM csv, csv_header, csv_quoted AS this LEFT JOIN csv_quoted AS next ON next.n = this.n + 1
WHERE this.role IN ('opens', 'doubles') AND instr(this.piece, char(10))
  AND (next.n IS NULL OR substr(ltrim(next.piece), 1, 1) NOT IN ('', separator, char(10)))
LIMIT 1;

CREATE TEMP TABLE csv_record(row INTEGER PRIMARY KEY, record);
INSERT INTO csv_record
SELECT row + key - 1, '[' || replace(json_quote(value), cut, '","') || ']'
FROM csv_mark, csv_header, json_each((
  SELECT '[' || replace(json_quote(group_concat(part, '')), row_end, '","') || ']'
  FROM (SELECT row_end, iif(role IN ('doubles', 'plain'), '"', '')
               || iif(role IN ('opens', 'doubles'), piece,
                      replace(replace(piece, separator, cut), newline, row_end)) AS part
        FROM csv_mark, csv_header, csv_quoted ORDER BY n)
))
WHERE trim(value, blanks || cut) != '';

CREATE TEMP TABLE csv_name AS
SELECT key AS place, trim(value, blanks) AS name
FROM csv_mark, csv_header JOIN csv_record USING (row), json_each(record);

CREATE TEMP TABLE csv_column(position INTEGER PRIMARY KEY, name, place);
INSERT INTO csv_column
SELECT wanted.rowid - 1, wanted.name,
       (SELECT iif(count(*) = 1, min(place), NULL) FROM csv_name
        WHERE lower(replace(csv_name.name, ' ', '')) = lower(replace(wanted.name, ' ', '')))
FROM csv_wanted AS wanted, csv_header
UNION ALL
SELECT place, name, place FROM csv_name WHERE NOT EXISTS (SELECT 1 FROM csv_wanted);

INSERT INTO problem
SELECT printf('%Q must have exactly one column %Q. Its header is: %.200s', path, name, line)
FROM csv, csv_header, csv_column WHERE place IS NULL;

INSERT INTO problem
SELECT printf('Row %d of %Q has more fields than the header. A field that holds %Q needs quotes: %.200s',
              csv_record.row, path, separator, record)
FROM csv, csv_mark, csv_header, csv_record, (SELECT count(*) AS names FROM csv_name) AS header
WHERE json_array_length(record) > header.names
  AND EXISTS (SELECT 1 FROM json_each(record) WHERE key >= header.names AND trim(value, blanks) != '')
LIMIT 3;

-- Excel's CSV (Macintosh) and CSV (MS-DOS) are not detected, and are read as Windows-1252. That turns their accented
-- letters into capitals, signs and control codes in the middle of words, such as JosŽ and Sch„fer.
INSERT INTO problem
SELECT printf('%Q seems to be in an old Mac or DOS encoding. Save it as CSV UTF-8. Row %d reads: %.200s',
              path, row, record)
FROM (SELECT path, readfile(path) AS bytes FROM csv LIMIT 1) CROSS JOIN csv_record
WHERE hex(substr(bytes, 1, 2)) NOT IN ('EFBB', 'FFFE', 'FEFF') AND seg_text(bytes) = seg_text(bytes, 'windows-1252')
  AND length(record) < length(CAST(record AS BLOB))
  AND (record GLOB '*[a-z][ŠŽŸ]*'
       OR record GLOB '*[A-Za-z][ŠŽŸ‚„†‡ˆ‰‹›¿¡¤' || char(0x81) || '-' || char(0x9D) || '][a-z]*')
LIMIT 1;

-- With no column named, a title right above the header would pass for the header of a file of one column.
INSERT INTO problem
SELECT printf('%Q may have one column, %Q, or that may be a title above a header. Name the column to read.', path, line)
FROM csv, csv_header AS header
WHERE NOT lines_with_it AND NOT EXISTS (SELECT 1 FROM csv_wanted) AND EXISTS (
  SELECT 1 FROM csv_reading WHERE row > header.row AND filled > 1 GROUP BY separator, filled
  HAVING count(*) > 1 AND 2 * count(*) > (SELECT count(*) FROM csv_head WHERE row > header.row AND line != ''));
.read sql/common/check.sql

CREATE TEMP TABLE csv_row(row INTEGER PRIMARY KEY, fields);
INSERT INTO csv_row
SELECT row, (SELECT json_group_array(trim(ifnull(json_extract(record, '$[' || place || ']'), ''), blanks))
             FROM csv_column)
FROM csv_mark, csv_record
WHERE replace(record, char(0xFEFF), '') != (SELECT record FROM csv_record ORDER BY row);

DROP TABLE temp.csv; DROP TABLE csv_mark; DROP TABLE csv_text; DROP TABLE csv_wanted; DROP TABLE csv_head;
DROP TABLE csv_reading; DROP TABLE csv_header; DROP TABLE csv_piece; DROP TABLE csv_quoted; DROP TABLE csv_record;
DROP TABLE csv_name; DROP TABLE csv_title;
