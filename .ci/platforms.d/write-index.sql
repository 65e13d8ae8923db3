-- Rows of every kind, some of them changed after the index was built, and a plain table with the same rows.
CREATE TABLE plain(id INTEGER PRIMARY KEY, path);
WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 20)
INSERT INTO plain SELECT (file.rowid * 20 + i) * 1000003 - 500000000, i || '/Zürich 東京/' || path FROM file, n;
INSERT INTO plain(path) VALUES (NULL), (''), (12.5), (x'00FF');

CREATE VIRTUAL TABLE portable USING seg_index(path);
INSERT INTO portable(rowid, path) SELECT id, path FROM plain;
INSERT INTO portable(portable) VALUES ('optimize');

DELETE FROM plain WHERE id % 7 = 0;
DELETE FROM portable WHERE rowid % 7 = 0;
UPDATE plain SET path = upper(path) WHERE id % 101 = 0;
UPDATE portable SET path = upper(path) WHERE rowid % 101 = 0;

-- An index that follows a table, on two columns and with a text key. The last writes are left waiting for 'catch-up'.
CREATE TABLE note(name TEXT PRIMARY KEY, title, body) WITHOUT ROWID;
INSERT INTO note SELECT 'n' || id, path, 'Café 한국어 ' || (id % 97) FROM plain WHERE path GLOB '[1-5]/*';
CREATE VIRTUAL TABLE note_search USING seg_index(title, body, source = note);
UPDATE note SET body = 'Harbour wall' WHERE name GLOB '*11';
INSERT INTO note_search(note_search) VALUES ('catch-up');
DELETE FROM note WHERE name GLOB '*23';
UPDATE note SET body = 'Harbour master' WHERE name GLOB '*37';
