-- Adds search to an application's table, and takes it through the application's life: a search with a filter, a write,
-- a count, a boost, a migration, and removal. docs/seg-index.md explains each step.
-- To adapt: replace the table and its columns. The table needs a primary key of one column.
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS SELECT 0, 0, 0, 0 WHERE 0;
.read sql/common/parameters.sql
.mode box

CREATE TABLE package(id INTEGER PRIMARY KEY, name TEXT UNIQUE, description TEXT, section TEXT, installs INTEGER);
INSERT INTO package(name, description, section, installs) VALUES
  ('chessclock', 'Times the moves of two players', 'utils', 40),
  ('knightly', 'Chess engine', 'games', 300),
  ('rookery', 'Chess engine for beginners', 'games', 9000),
  ('cachestat', 'Shows the hits and misses of a cache', 'utils', 70000);

-- This one statement indexes the rows, and follows the table from then on. A match in an earlier column ranks higher.
CREATE VIRTUAL TABLE package_search USING seg_index(name, description, source = package);

-- Any program may write to the table, with or without segsub, and the next search sees it.
INSERT INTO package(name, description, section, installs) VALUES ('chess', 'The board game', 'games', 800);

.print The best games for Ches:
SELECT package.name, package.description
FROM package JOIN package_search ON package_search.key = package.id
WHERE search = 'Ches' AND section = 'games'
ORDER BY score DESC, key
LIMIT 20 OFFSET 0;

-- Each search scores the rows that were written since the last 'catch-up' one by one. This indexes them.
INSERT INTO package_search(package_search) VALUES ('catch-up');

-- A count, or any order but that of the score, takes only the close matches.
.print The close matches for chess, with popular ones moved up:
SELECT package.name, installs
FROM package JOIN package_search ON package_search.key = package.id
WHERE search = 'chess' AND score >= 0.5
ORDER BY score + 0.1 * installs / (installs + 1000.0) DESC
LIMIT 20;

-- This is how Alembic, Django and sqlite-utils change a column. It drops the index's triggers with the old table.
-- Searches stay right, but read every row until 'catch-up' has mended the index.
BEGIN;
CREATE TABLE new_package(id INTEGER PRIMARY KEY, name TEXT UNIQUE NOT NULL, description TEXT, section TEXT, installs INTEGER);
INSERT INTO new_package SELECT * FROM package;
DROP TABLE package;
ALTER TABLE new_package RENAME TO package;
INSERT INTO package_search(package_search) VALUES ('catch-up');
COMMIT;

UPDATE package SET description = 'Draughts engine' WHERE name = 'knightly';

.print Their number after a migration and an update:
SELECT count(*) AS matches FROM package_search WHERE search = 'chess' AND score >= 0.5;

-- This removes the index, its tables and its triggers, and leaves the table as it was.
DROP TABLE package_search;
