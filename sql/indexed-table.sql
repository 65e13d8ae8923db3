-- An index on a column of an ordinary table, kept in step with it by triggers.
-- To adapt: replace the table. It needs an INTEGER PRIMARY KEY, since VACUUM may renumber any other rowid.
.load ./libsegsub
.mode box

CREATE TABLE file(id INTEGER PRIMARY KEY, path TEXT UNIQUE, bytes INTEGER);
INSERT INTO file(path, bytes) VALUES
  ('src/config_loader.rs', 5120),
  ('src/new_list_store.rs', 2048),
  ('docs/configuration.md', 900);

-- One transaction, so that no write falls between the copy and the triggers.
BEGIN;
CREATE VIRTUAL TABLE file_index USING seg_index(path);
INSERT INTO file_index(rowid, path) SELECT id, path FROM file;

CREATE TRIGGER file_inserted AFTER INSERT ON file BEGIN
  REPLACE INTO file_index(rowid, path) VALUES (new.id, new.path);
END;
CREATE TRIGGER file_updated AFTER UPDATE ON file WHEN new.id != old.id OR new.path IS NOT old.path COLLATE BINARY BEGIN
  DELETE FROM file_index WHERE rowid = old.id;
  REPLACE INTO file_index(rowid, path) VALUES (new.id, new.path);
END;
CREATE TRIGGER file_deleted AFTER DELETE ON file BEGIN
  DELETE FROM file_index WHERE rowid = old.id;
END;
COMMIT;

-- Without this, a row that REPLACE pushes out of the table fires no trigger. It holds for one connection.
PRAGMA recursive_triggers = ON;

INSERT INTO file(path, bytes) VALUES ('tests/config_loader_test.rs', 700);
REPLACE INTO file(path, bytes) VALUES ('src/config_loader.rs', 6000);
UPDATE file SET path = 'docs/config_loading.md' WHERE path = 'docs/configuration.md';
DELETE FROM file WHERE path = 'src/new_list_store.rs';

-- CROSS JOIN has SQLite ask the index first, and look up only the rows that it gives.
SELECT file.id, file.path, file.bytes
FROM file_index CROSS JOIN file ON file.id = file_index.rowid
WHERE file_index.search = 'cfgload'
ORDER BY file_index.score DESC
LIMIT 20;
