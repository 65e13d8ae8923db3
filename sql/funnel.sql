-- Who went through the steps of a funnel in order, in time, and how often?
-- To adapt: replace the tables `event` and `funnel`. `at` is a number of seconds, or a date and time in ISO 8601.
.load ./libsegsub
.bail on
.mode box

CREATE TABLE event(visitor, at, action);
INSERT INTO event VALUES
  (1, 10, 'view'), (1, 12, 'pay'), (1, 12, 'cart'),
  (2, 10, 'view'), (2, 12, 'help'), (2, 13, 'help'), (2, 15, 'help'), (2, 16, 'cart'), (2, 19, 'pay'),
  (3, 11, 'view'), (3, 14, 'cart'), (3, 900, 'pay'),
  (4, 17, 'view'), (4, 12, 'cart'), (4, 13, 'pay'),
  (5, 10, 'view'), (5, 20, 'cart'), (5, 30, 'view'), (5, 40, 'pay'), (5, 50, 'cart'), (5, 60, 'pay'),
  (5, 70, 'view'), (5, 80, 'cart'), (5, 990, 'pay');

-- At most `max_gap` other events lie between two steps, and `max_seconds` between the first step and the last.
CREATE TABLE funnel AS SELECT json_array('view', 'cart', 'pay') AS steps, 2 AS max_gap, 600 AS max_seconds;

-- Each step, with the steps up to it.
CREATE TABLE stage AS
SELECT last.key + 1 AS step, last.value AS action,
       (SELECT json_group_array(value) FROM json_each(steps) WHERE key <= last.key) AS pattern,
       'json maxgap=' || max_gap AS options
FROM funnel, json_each(steps) AS last;

-- Each visitor's events in order. Those of one instant go in the funnel's order and then by name, so that no count
-- depends on the order of the rows. If your log has a sequence number, order by that after `seconds`.
CREATE TABLE numbered(visitor, n, seconds NOT NULL, action, PRIMARY KEY (visitor, n)) WITHOUT ROWID;
INSERT INTO numbered
SELECT visitor, row_number() OVER (PARTITION BY visitor ORDER BY seconds, step IS NULL, step, action), seconds, action
FROM (SELECT visitor, action, (SELECT min(step) FROM stage WHERE stage.action = event.action) AS step,
             CASE WHEN at = CAST(at AS REAL) THEN CAST(at AS REAL)
                  ELSE round((julianday(at) - julianday('1970-01-01')) * 86400, 3) END AS seconds
      FROM event);

-- From SQLite 3.44, json_group_array(action ORDER BY n) does without the subquery.
CREATE TABLE journey AS
SELECT visitor, json_group_array(action) AS actions FROM (SELECT * FROM numbered ORDER BY visitor, n) GROUP BY visitor;

-- The tightest passes that are in time. Any pass in time holds one of these, so no other needs looking at.
CREATE TABLE timely(step, visitor, first, last, PRIMARY KEY (step, visitor, first)) WITHOUT ROWID;
INSERT INTO timely
SELECT step, journey.visitor, first.n, last.n
FROM funnel CROSS JOIN stage CROSS JOIN journey CROSS JOIN seg_matches(actions, pattern, step, options)
CROSS JOIN numbered AS first ON first.visitor = journey.visitor AND first.n = +text_pos
CROSS JOIN numbered AS last ON last.visitor = journey.visitor AND last.n = text_pos + text_len - 1
WHERE round(last.seconds - first.seconds, 3) <= max_seconds;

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
ORDER BY visitor;
