-- Reads a list of names from a CSV file. A recipe that has read parameters.sql asks like this:
--
--   CREATE TEMP TABLE list AS SELECT :known AS path, ':known_column' AS parameter, :known_column AS columns, :known_key AS key;
--   .read sql/common/names.sql
--
-- `columns` is the heading of the names, or several headings joined by `+`. If it is NULL, the names are the file's only
-- column, or else its column `name` or `title`. `parameter` is what to tell the user to set if there is no such column.
--
-- Each reading replaces the table listed(row, key, name). `key` is the value under the heading that `list.key` gives,
-- or else the row's number in a spreadsheet.
DROP TABLE IF EXISTS temp.listed;

CREATE TEMP TABLE list_heading AS
SELECT value AS heading FROM list, json_each('[' || replace(json_quote(CAST(columns AS TEXT)), '+', '","') || ']')
WHERE columns NOT NULL;

CREATE TEMP TABLE csv AS
SELECT path, (SELECT json_group_array(heading) FROM (SELECT heading FROM list_heading UNION ALL SELECT key)
              WHERE columns NOT NULL) AS columns
FROM list;
.read sql/common/csv.sql

-- The positions, among the columns that were read, of the parts of the name and of the key.
CREATE TEMP TABLE list_part AS
SELECT position FROM list, csv_column
WHERE iif(columns NOT NULL, position < (SELECT count(*) FROM list_heading),
          name != '' AND (SELECT count(*) FROM csv_column WHERE name != '') = 1 OR lower(name) IN ('name', 'title'));
CREATE TEMP TABLE list_key AS
SELECT max(position) AS position FROM list, csv_column
WHERE lower(replace(name, ' ', '')) = lower(replace(key, ' ', ''));

INSERT INTO problem
SELECT printf('Set %s to the column of %Q that has the names. Its columns are %s.', parameter, path, headings)
FROM list, (SELECT group_concat(quote(name), ', ') AS headings FROM csv_column)
WHERE columns IS NULL AND (SELECT count(*) FROM list_part) != 1
UNION ALL
SELECT printf('%Q has no column %Q. Its columns are %s.', path, key, headings)
FROM list, list_key, (SELECT group_concat(quote(name), ', ') AS headings FROM csv_column)
WHERE key NOT NULL AND position IS NULL
UNION ALL
SELECT printf('%Q has no rows under its header.', path) FROM list WHERE NOT EXISTS (SELECT 1 FROM csv_row);
-- A file of one column may have no header, and nothing in it can show that.
INSERT INTO remark
SELECT printf('The first row of %Q, %Q, is taken for a header. If it is a name, add a header above it.', path, name)
FROM list, list_part JOIN csv_column USING (position) WHERE columns IS NULL AND lower(name) NOT IN ('name', 'title');
.read sql/common/check.sql

CREATE TEMP TABLE listed(row INTEGER PRIMARY KEY, key, name);
INSERT INTO listed
SELECT row, ifnull(json_extract(fields, '$[' || list_key.position || ']'), row),
       (SELECT trim(group_concat(json_extract(fields, '$[' || position || ']'), ' ')) FROM list_part)
FROM list_key, csv_row;

DROP TABLE temp.list; DROP TABLE list_heading; DROP TABLE list_part; DROP TABLE list_key;
