-- Who went through the steps of a funnel in order, in time, and how often?
--
--   sqlite3 -cmd '.param set :events log.csv' -cmd '.param set :steps view,cart,pay' \
--     -cmd '.param set :max_seconds 600' < sql/funnel.sql
--
-- For events that are in a database, replace the tables `event` and `funnel` instead.
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':events',      'file',   'required', 'sql/samples/events.csv'),
  (':steps',       'text',   'required', 'view,cart,pay'),  -- Or a JSON array, if a step has a comma.
  (':max_gap',     'count',  'optional', NULL),             -- The most other events between two steps.
  (':max_seconds', 'number', 'optional', NULL),             -- The most time from the first step to the last.
  (':unit',        'text',   'optional', NULL),             -- Of times such as 1709544600 or 04/03/2024: see times.sql.
  (':visitor',     'text',   'optional', 'visitor'),        -- The names of the file's three columns.
  (':at',          'text',   'optional', 'at'),
  (':action',      'text',   'optional', 'action');
.read sql/common/parameters.sql

CREATE TEMP TABLE csv AS SELECT :events AS path, json_array(:visitor, :at, :action) AS columns;
.read sql/common/csv.sql
CREATE TEMP TABLE event AS
SELECT json_extract(fields, '$[0]') AS visitor, json_extract(fields, '$[1]') AS at,
       json_extract(fields, '$[2]') AS action
FROM csv_row;

-- A limit that is NULL is no limit. The samples are shown with both.
CREATE TEMP TABLE funnel AS
SELECT iif(:steps LIKE '[%' AND json_valid(:steps), :steps,
           '[' || replace(json_quote('' || :steps), ',', '","') || ']') AS steps,
       ifnull(:max_gap, iif(is_sample, 2, NULL)) AS max_gap,
       ifnull(:max_seconds, iif(is_sample, 600, NULL)) AS max_seconds
FROM (SELECT count(*) = 0 AS is_sample FROM given);

-- Each step, with the steps up to it.
CREATE TEMP TABLE stage AS
SELECT last.key + 1 AS step, trim(last.value) AS action,
       (SELECT json_group_array(trim(value)) FROM json_each(steps) WHERE key <= last.key) AS pattern,
       'json' || ifnull(' maxgap=' || max_gap, '') AS options
FROM funnel, json_each(steps) AS last;

-- This makes numbered(visitor, n, seconds, action), which is each visitor's events in order.
.read sql/common/events.sql

-- From SQLite 3.44, json_group_array(action ORDER BY n) does without the subquery.
CREATE TEMP TABLE journey AS
SELECT visitor, json_group_array(action) AS actions FROM (SELECT * FROM numbered ORDER BY visitor, n) GROUP BY visitor;

-- The tightest passes that are in time. Any pass in time holds one of these, so no other needs looking at.
CREATE TEMP TABLE timely(step, visitor, first, last, PRIMARY KEY (step, visitor, first)) WITHOUT ROWID;
INSERT INTO timely
SELECT step, journey.visitor, first.n, last.n
FROM funnel CROSS JOIN stage CROSS JOIN journey CROSS JOIN seg_matches(actions, pattern, step, options)
CROSS JOIN numbered AS first ON first.visitor = journey.visitor AND first.n = +text_pos
CROSS JOIN numbered AS last ON last.visitor = journey.visitor AND last.n = text_pos + text_len - 1
WHERE max_seconds IS NULL OR round(last.seconds - first.seconds, 3) <= max_seconds;

.mode box
-- The visitors who reached each step: at all, within the gap, and within the time too.
SELECT step, action, sum(seg_embed(actions, pattern, step, 'json')) AS reached,
       sum(seg_embed(actions, pattern, step, options)) AS within_gap,
       (SELECT count(DISTINCT visitor) FROM timely WHERE timely.step = stage.step) AS in_time
FROM stage, journey
GROUP BY step;

-- Each visitor's passes through the whole funnel, counted so that no two overlap. `chain` does for the passes in time
-- what `disjoint` does for all of them: it takes the first, and then the first that starts after it.
WITH RECURSIVE whole AS (SELECT * FROM stage ORDER BY step DESC LIMIT 1),
chain(visitor, passes, last) AS (
  SELECT visitor, 0, 0 FROM journey
  UNION ALL
  SELECT visitor, passes + 1,
         (SELECT last FROM timely
          WHERE step = (SELECT step FROM whole) AND visitor = chain.visitor AND first > chain.last
          ORDER BY first LIMIT 1)
  FROM chain WHERE last IS NOT NULL
)
SELECT visitor, passes, in_time
FROM (SELECT visitor, count(*) AS passes
      FROM whole CROSS JOIN journey CROSS JOIN seg_matches(actions, pattern, step, options || ' disjoint')
      GROUP BY visitor)
JOIN (SELECT visitor, max(passes) AS in_time FROM chain WHERE last IS NOT NULL GROUP BY visitor) USING (visitor)
ORDER BY iif(visitor GLOB '*[^0-9]*', visitor, CAST(visitor AS INT)), visitor;

-- The counts above are right if nobody took the step, but more often it is misspelt.
INSERT INTO problem
SELECT printf('Step %d, %Q, never occurs. The commonest actions are %s.', step, action, (
  SELECT group_concat(quote(action), ', ')
  FROM (SELECT action FROM numbered GROUP BY 1 ORDER BY count(*) DESC, 1 LIMIT 20)))
FROM stage WHERE action NOT IN (SELECT action FROM numbered);
.read sql/common/check.sql
