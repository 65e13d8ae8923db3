-- For each row of one CSV file, the row of another that has the most in common with it, and the runner-up.
--   sqlite3 -cmd '.param set :wanted orders.csv' -cmd '.param set :known catalogue.csv' < sql/best-match.sql > matches.csv
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':wanted',        'file',   'required', 'sql/samples/orders.csv'),
  (':known',         'file',   'required', 'sql/samples/catalogue.csv'),
  -- The heading of the names in each file, such as 'product' or 'first name+last name'.
  (':wanted_column', 'text',   'optional', NULL),
  (':known_column',  'text',   'optional', NULL),
  -- A column to show in place of the row's number.
  (':wanted_key',    'text',   'optional', NULL),
  (':known_key',     'text',   'optional', NULL),
  -- These two decide only the verdict. The best row is shown whatever its score.
  (':cutoff',        'number', 'optional', 0.5),
  (':lead',          'number', 'optional', 0.05);
.read sql/common/parameters.sql
INSERT INTO problem
SELECT printf('%s must be from 0 to 1, but is %s.', name, value) FROM given WHERE name IN (':cutoff', ':lead') AND value > 1;

CREATE TEMP TABLE list AS SELECT :wanted AS path, ':wanted_column' AS parameter, :wanted_column AS columns, :wanted_key AS key;
.read sql/common/names.sql
CREATE TEMP TABLE wanted AS SELECT * FROM listed;

CREATE TEMP TABLE list AS SELECT :known AS path, ':known_column' AS parameter, :known_column AS columns, :known_key AS key;
.read sql/common/names.sql
CREATE VIRTUAL TABLE temp.known USING seg_index(name);
INSERT INTO known(rowid, name) SELECT row, name FROM listed;

-- The index gives its rows best first, so it finds these two without scoring the rest. A tie goes to the earlier row.
CREATE TEMP TABLE best_two AS
SELECT wanted.row, listed.row AS known_row, listed.key, listed.name, seg_overlap(wanted.name, listed.name) AS score
FROM wanted CROSS JOIN listed
WHERE listed.row IN (SELECT rowid FROM known WHERE overlaps = wanted.name ORDER BY score DESC, rowid LIMIT 2);

CREATE TEMP TABLE placed(row, place, key, name, score, PRIMARY KEY (row, place));
INSERT INTO placed
SELECT row, row_number() OVER (PARTITION BY row ORDER BY score DESC, known_row), key, name, score FROM best_two;

.mode csv
.headers on
SELECT wanted.key, wanted.name,
       CASE WHEN best.score IS NULL THEN 'none'
            WHEN best.score < :cutoff THEN 'weak'
            WHEN best.score - second.score < :lead THEN 'check'
            ELSE 'match' END AS verdict,
       best.key AS match_key, best.name AS best_match, round(best.score, 2) AS score,
       second.key AS runner_up_key, second.name AS runner_up, round(second.score, 2) AS runner_up_score
FROM wanted
LEFT JOIN placed AS best ON best.row = wanted.row AND best.place = 1
LEFT JOIN placed AS second ON second.row = wanted.row AND second.place = 2
ORDER BY wanted.row;
