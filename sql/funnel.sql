-- Who went through the steps of a funnel in order, and with how many detours?
-- To adapt: replace the table and the steps.
.load ./libsegsub
.mode box

CREATE TABLE event(visitor INTEGER, at INTEGER, action TEXT);
INSERT INTO event VALUES
  (1, 10, 'view'), (1, 11, 'cart'), (1, 12, 'pay'),
  (2, 10, 'search'), (2, 12, 'view'), (2, 13, 'help'), (2, 15, 'help'), (2, 16, 'cart'), (2, 19, 'pay'),
  (3, 11, 'view'), (3, 14, 'cart'), (3, 18, 'search'),
  (4, 17, 'view'), (4, 12, 'cart'), (4, 13, 'pay');

CREATE TABLE funnel AS SELECT json_array('view', 'cart', 'pay') AS steps;

-- From SQLite 3.44, json_group_array(action ORDER BY at) does without the subquery.
CREATE VIEW journey AS
SELECT visitor, json_group_array(action) AS actions
FROM (SELECT * FROM event ORDER BY visitor, at)
GROUP BY visitor;

-- The visitors who reached each step, and those who did so with nothing in between.
WITH prefix AS (
  SELECT last.key + 1 AS step, last.value AS action,
         (SELECT json_group_array(value) FROM json_each(steps) WHERE key <= last.key) AS steps
  FROM funnel, json_each(steps) AS last
)
SELECT step, action, sum(seg_embed(actions, steps, step, 'json')) AS reached,
       sum(seg_embed(actions, steps, 1, 'json')) AS directly
FROM prefix, journey
GROUP BY step;

-- Each pass through the whole funnel with at most one detour.
SELECT visitor, text_pos AS first_event, segments - 1 AS detours, excerpt
FROM funnel, journey, seg_matches(actions, steps, 2, 'json')
ORDER BY visitor, ordinal;
