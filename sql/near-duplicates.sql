-- The pairs of rows of one CSV file that are nearly the same, closest first.
--   sqlite3 -cmd '.param set :list customers.csv' < sql/near-duplicates.sql > pairs.csv
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':list',    'file',   'required', 'sql/samples/companies.csv'),
  -- The heading of the names, such as 'company' or 'first name+last name'.
  (':column',  'text',   'optional', NULL),
  -- A column to show in place of the row's number.
  (':key',     'text',   'optional', NULL),
  -- At least 80% of the two names must lie in at most 3 shared blocks. For people's names, add sortwords to the options.
  (':cutoff',  'number', 'optional', 0.8),
  (':f',       'count',  'optional', 3),
  (':options', 'text',   'optional', 'nocase loose');
.read sql/common/parameters.sql

CREATE TEMP TABLE list AS SELECT :list AS path, ':column' AS parameter, :column AS columns, :key AS key;
.read sql/common/names.sql

CREATE VIRTUAL TABLE temp.name_index USING seg_index(name);
-- Blanks all equal each other, so a name needs a letter or a digit to take part.
INSERT INTO name_index(rowid, name) SELECT row, name FROM listed WHERE seg_length(name, 'words') > 0;

.mode csv
.headers on
SELECT a.key, a.name, b.key AS other_key, b.name AS other, round(found.score, 2) AS similarity
FROM listed AS a
CROSS JOIN name_index AS found
  ON found.resembles = a.name AND found.f = :f AND found.cutoff = :cutoff AND found.options = :options AND found.rowid > a.row
CROSS JOIN listed AS b ON b.row = found.rowid
ORDER BY found.score DESC, a.row, b.row;
