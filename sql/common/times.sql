-- Reads times as people and programs write them, or stops the recipe. The recipe makes a table `clock(at)` of its
-- times, and this adds the column `seconds`, which counts from 1970.
--
-- A date that begins with a year of four digits speaks for itself. Anything else needs `:unit`, since 45355 may be
-- seconds or a spreadsheet's date, and 04/03/2024 may be in March or in April.
ALTER TABLE clock ADD seconds;

-- A number times `scale`, plus `origin`, is seconds. Spreadsheets count days from 30 December 1899.
CREATE TEMP TABLE clock_unit(name, scale, origin);
INSERT INTO clock_unit VALUES
  ('seconds', 1, 0), ('milliseconds', 1e-3, 0), ('microseconds', 1e-6, 0), ('nanoseconds', 1e-9, 0),
  ('days', 86400, -25569 * 86400), ('ymd', NULL, NULL), ('dmy', NULL, NULL), ('mdy', NULL, NULL);
INSERT INTO problem
SELECT printf(':unit is %Q, but must be one of %s.', :unit, (SELECT group_concat(name, ', ') FROM clock_unit))
WHERE :unit NOT IN (SELECT name FROM clock_unit);
.read sql/common/check.sql

-- Each time is rewritten in `text`, step by step, until it is a plain number or a date that SQLite reads.
ALTER TABLE clock ADD text;
UPDATE clock SET text = upper(trim(replace(replace(at, char(0xA0), ' '), char(0x202F), ' ')));

-- A comma between digits is a decimal point, unless it may part thousands, as in 45,355.
UPDATE clock SET text = replace(text, ',', '.')
WHERE instr(text, ',') AND text GLOB '*[0-9],[0-9]*' AND NOT (length(text) <= 7 AND text GLOB '*,???');

-- 20240304T093000Z, and under 'ymd' also 20240304 and 20240304093000.
UPDATE clock SET text = substr(text, 1, 8) || 'T' || substr(text || '000000', 9, 6)
WHERE :unit = 'ymd' AND length(text) IN (8, 12, 14) AND text NOT GLOB '*[^0-9]*';
UPDATE clock SET text = printf('%.4s-%.2s-%.2s %.2s:%.2s:%s', text, substr(text, 5), substr(text, 7), substr(text, 10),
                               substr(text, 12), substr(text, 14))
WHERE text GLOB '????????T[0-9][0-9][0-9][0-9][0-9][0-9]*';

-- 2024/3/4 9:30, 04.03.24 and 3/4/2024, 9:30 PM. CAST reads the first number of a text, and `ltrim` passes over it.
UPDATE clock SET text = (
  WITH one AS (SELECT CAST(text AS INT) AS a, substr(ltrim(text, '0123456789'), 2) AS rest),
       two AS (SELECT a, CAST(rest AS INT) AS b, substr(ltrim(rest, '0123456789'), 2) AS rest FROM one),
       three AS (SELECT a, b, CAST(rest AS INT) AS c, ltrim(ltrim(rest, '0123456789'), ' ,.T') AS time FROM two),
       named AS (SELECT a AS y, b AS m, c AS d, time FROM three WHERE a > 999 OR :unit = 'ymd'
                 UNION ALL SELECT c, b, a, time FROM three WHERE a <= 999 AND :unit = 'dmy'
                 UNION ALL SELECT c, a, b, time FROM three WHERE a <= 999 AND :unit = 'mdy')
  SELECT printf('%04d-%02d-%02d %02d%s', CASE WHEN y < 69 THEN y + 2000 WHEN y < 100 THEN y + 1900 ELSE y END, m, d,
                iif(time GLOB '*[AP]M*', CAST(time AS INT) % 12 + 12 * (time GLOB '*PM*'), time),
                iif(time = '', ':00', replace(replace(ltrim(time, '0123456789'), 'AM', ''), 'PM', '')))
  FROM named)
WHERE julianday(text) IS NULL AND text GLOB '[0-9]*[-/.][0-9]*[-/.][0-9]*';

-- UTC, GMT+01:00, +0100 and +01. SQLite reads only Z and +01:00.
UPDATE clock SET text = rtrim(replace(replace(text, 'UTC', ''), 'GMT', '')) || iif(text GLOB '*:*[-+]*', '', 'Z')
WHERE instr(text, 'UTC') OR instr(text, 'GMT');
UPDATE clock SET text = substr(text, 1, length(text) - 2) || ':' || substr(text, -2)
WHERE text GLOB '*:*[-+][0-9][0-9][0-9][0-9]';
UPDATE clock SET text = text || ':00' WHERE text GLOB '*:*[-+][0-9][0-9]';

-- SQLite would take 30 February for a day in March. It keeps thousandths of a second.
UPDATE clock SET seconds = round((julianday(text) - julianday('1970-01-01')) * 86400, 3)
WHERE date(substr(text, 1, 10), '+0 days') = substr(text, 1, 10);

-- A spreadsheet that wrote 1.70955E+12 has lost the last digits, so such a text does not count as a number.
CREATE TEMP TABLE clock_number AS
SELECT rowid AS id, CAST(iif(typeof(at) = 'real', at, text) AS REAL) AS number FROM clock
WHERE text = CAST(text AS REAL) AND (typeof(at) = 'real' OR NOT instr(text, 'E'));

-- The numbers of a table that was written into the recipe are seconds, as the manual says, unless all of them look
-- like a spreadsheet's dates from 1954 to 2119 or like 20240304. From 1e11 seconds, the year 5138, the unit is wrong.
WITH unit AS (
  SELECT * FROM clock_unit WHERE name = ifnull(:unit, (
    SELECT iif(EXISTS (SELECT 1 FROM given) OR min(number) >= 2e4 AND max(number) < 8e4
               OR min(number) >= 19e6 AND max(number) < 22e6, NULL, 'seconds')
    FROM clock_number)))
UPDATE clock SET seconds = round(number * scale + origin, iif(name = 'days', 3, 9))
FROM clock_number CROSS JOIN unit WHERE clock.rowid = id AND abs(number * scale + origin) < 1e11;

INSERT INTO problem
SELECT printf('The time %s cannot be read%s. %s', quote(at), iif(:unit IS NULL, '', ' with :unit ' || :unit), CASE
  WHEN rowid IN (SELECT id FROM clock_number)
    THEN 'Set :unit to seconds, milliseconds, microseconds, nanoseconds, days (spreadsheet dates) or ymd (20240304).'
  WHEN text IS NULL AND at != '' THEN 'Set :unit to dmy, mdy or ymd, for the order of day, month and year.'
  ELSE 'Write it in full, as 2024-03-04 09:30:00, with +01:00 for a zone.' END)
FROM clock WHERE seconds IS NULL LIMIT 3;
INSERT INTO problem
SELECT 'For a table that is written into the recipe, put the unit in place of NULL in its list of parameters.'
WHERE EXISTS (SELECT 1 FROM problem) AND NOT EXISTS (SELECT 1 FROM given);

-- Where seconds are mixed in among milliseconds, they fall in the first weeks of 1970, and the rest after 2001.
INSERT INTO problem
SELECT printf('The times %s and %s seem to be in different units.', quote(early.at), quote(late.at))
FROM (SELECT at, min(seconds) AS seconds FROM clock) AS early, (SELECT at, max(seconds) AS seconds FROM clock) AS late
WHERE abs(early.seconds) < 1e7 AND late.seconds > 1e9;

INSERT INTO remark
SELECT printf('Times with no zone, such as %s, are read as UTC. Others, such as %s, have one.',
              quote(bare), quote(zoned))
FROM (SELECT min(at) FILTER (WHERE text NOT GLOB '*:*[-+Z]*') AS bare,
             min(at) FILTER (WHERE text GLOB '*:*[-+Z]*') AS zoned
      FROM clock WHERE instr(text, ':'))
WHERE bare NOT NULL AND zoned NOT NULL;
.read sql/common/check.sql
