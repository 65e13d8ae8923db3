-- Cleans the table `event(visitor, at, action)` for a funnel whose steps are in `stage`, or stops the recipe. It makes
-- the table numbered(visitor, n, seconds, action), in which `n` counts each visitor's events in order, from 1. An
-- action that is a step is spelt there as that step is.

INSERT INTO problem
SELECT printf('The database has a table %s, which the recipe''s own hides. Delete that one from the recipe.', name)
FROM main.sqlite_master
WHERE lower(name) IN ('event', 'funnel') AND lower(name) IN (SELECT name FROM temp.sqlite_master)
  AND NOT EXISTS (SELECT 1 FROM given);
INSERT INTO problem
SELECT printf('The table event needs the columns visitor, at and action, but has %.200s. Give a CSV file as :events.',
              group_concat(json_quote(name), ', '))
FROM pragma_table_info('event') GROUP BY NULL HAVING sum(lower(name) IN ('visitor', 'at', 'action')) < 3;
.read sql/common/check.sql

-- Events with no visitor would all count as one person's, who might then seem to pass through the funnel.
CREATE TEMP VIEW trimmed AS
SELECT *, ifnull(visitor, '') IN ('', '-', '\N', 'NULL', 'null', 'None', 'NA',
                                  'N/A', '#N/A', 'NaN', 'undefined', '(not set)')
       AS is_anonymous
FROM (SELECT iif(typeof(visitor) = 'text', trim(visitor), visitor) AS visitor, at, trim(action) AS action FROM event)
WHERE coalesce(nullif(visitor, ''), nullif(at, ''), nullif(action, '')) NOT NULL;

INSERT INTO remark
SELECT printf('Events with no visitor are left out: %d, such as %s at %s.', count(*), quote(action), quote(min(at)))
FROM trimmed WHERE is_anonymous GROUP BY NULL;
INSERT INTO problem SELECT 'There is no event with a visitor.'
WHERE NOT EXISTS (SELECT 1 FROM trimmed WHERE NOT is_anonymous);
INSERT INTO problem
SELECT printf('A spreadsheet has rounded the visitor %Q, and may have merged it with others. Save that column as text.',
              visitor)
FROM trimmed WHERE visitor GLOB '[1-9][.,]*E+[0-9][0-9]' LIMIT 1;
INSERT INTO problem
SELECT printf('Visitor %s has no time for the action %s.', quote(visitor), quote(action))
FROM trimmed WHERE NOT is_anonymous AND trim(ifnull(at, '')) = '' LIMIT 3;
INSERT INTO problem SELECT 'The funnel has no steps.' WHERE NOT EXISTS (SELECT 1 FROM stage);
.read sql/common/check.sql

CREATE TEMP TABLE clock(at PRIMARY KEY);
INSERT OR IGNORE INTO clock SELECT at FROM trimmed WHERE NOT is_anonymous;
.read sql/common/times.sql

-- An action is the step that is spelt the same, or else one that differs only in case, or as 2.0 does from 2.
CREATE TEMP TABLE meaning(written PRIMARY KEY, action);
INSERT OR IGNORE INTO meaning
SELECT written, stage.action FROM (SELECT DISTINCT action AS written FROM trimmed WHERE NOT is_anonymous), stage
WHERE seg_similarity(written, stage.action, 1, 'nocase', 1.0) OR stage.action || '.0' = written
ORDER BY written != stage.action, step;

INSERT INTO remark
SELECT DISTINCT printf('The action %Q does not count as the step %Q, though it has the same words.',
                       written, stage.action)
FROM (SELECT DISTINCT action AS written FROM trimmed WHERE NOT is_anonymous), stage
WHERE written NOT IN (SELECT written FROM meaning) AND seg_length(written, 'words') > 0
  AND seg_similarity(written, stage.action, 1, 'nocase loose words', 1.0);

-- `nth` counts the equal events of one instant.
CREATE TEMP TABLE timed AS
SELECT *, row_number() OVER (PARTITION BY visitor, seconds, action) AS nth
FROM (SELECT visitor, seconds, coalesce(meaning.action, trimmed.action, '') AS action
      FROM trimmed CROSS JOIN clock USING (at) LEFT JOIN meaning ON written = trimmed.action WHERE NOT is_anonymous);
CREATE INDEX timed_by_instant ON timed(visitor, seconds, action);

-- Events of one instant go in the funnel's order, so that no count depends on the order of the rows. If an action is
-- several steps, that order depends on how many steps the visitor has `done` before the instant. An instant takes the
-- visitor up to the first step for which it has no event left. After the last step, the visitor starts anew.
CREATE TEMP TABLE progress(visitor, seconds, done, PRIMARY KEY (visitor, seconds)) WITHOUT ROWID;
WITH RECURSIVE walk(visitor, seconds, done) AS (
  SELECT visitor, min(seconds), 0 FROM timed
  WHERE (SELECT count(DISTINCT action) < count(*) FROM stage) GROUP BY visitor
  UNION ALL
  SELECT visitor, (SELECT min(seconds) FROM timed WHERE visitor = walk.visitor AND seconds > walk.seconds),
         (SELECT ifnull(min(step) - 1, 0) FROM stage AS next
          WHERE (SELECT count(*) FROM stage WHERE action = next.action AND step > done AND step <= next.step)
              > (SELECT count(*) FROM timed
                 WHERE (visitor, seconds, action) = (walk.visitor, walk.seconds, next.action)))
  FROM walk WHERE seconds NOT NULL
)
INSERT INTO progress SELECT * FROM walk WHERE seconds NOT NULL;

-- Each visitor's events in order. The `nth` event of an action in an instant is the `nth` such step still to be done.
CREATE TEMP TABLE numbered(visitor, n, seconds, action, PRIMARY KEY (visitor, n)) WITHOUT ROWID;
INSERT INTO numbered
SELECT visitor, row_number() OVER (PARTITION BY visitor ORDER BY seconds, coalesce(
         (SELECT step FROM stage AS next WHERE done NOT NULL AND action = timed.action
            AND nth = (SELECT count(*) FROM stage WHERE action = next.action AND step > done AND step <= next.step)),
         (SELECT min(step) FROM stage WHERE action = timed.action)) NULLS LAST, action), seconds, action
FROM timed LEFT JOIN progress USING (visitor, seconds);
