-- Made format-2-source.db. Each of its two indexes has two batches, slots of deleted and updated rows, and pending rows.
.load ./libsegsub
PRAGMA page_size = 1024;
CREATE TABLE numbered(id INTEGER PRIMARY KEY, name, note);
CREATE TABLE named(id PRIMARY KEY, name, note) WITHOUT ROWID;

WITH
  folder(name) AS (VALUES ('src/'), ('tests\'), ('')),
  stem(name) AS (VALUES ('ice'), ('_config'), ('HTTP'), ('v2')),
  tail(name) AS (VALUES ('_map.rs'), ('Loader'), (' (copy)'))
INSERT INTO numbered(name, note) SELECT folder.name || stem.name || tail.name, stem.name FROM folder, stem, tail;
INSERT INTO named SELECT 'k' || id, name, note FROM numbered;
CREATE VIRTUAL TABLE by_rowid USING seg_index(name, note, source = numbered);
CREATE VIRTUAL TABLE by_key USING seg_index(name, note, source = named);

INSERT INTO numbered VALUES
  (-5, NULL, ''), (-3, 2024, 0.1), (1000, 'Łódź/map.png', 'a trip'), (1002, '東京/地図.pdf', 'VQT-60AV'),
  (5000000000, x'636166E9', 'Mu' || char(776) || 'ller');
INSERT INTO named SELECT CASE id WHEN -5 THEN x'00' WHEN -3 THEN 0.5 ELSE id END, name, note
FROM numbered WHERE id NOT BETWEEN 1 AND 36;
UPDATE numbered SET name = upper(name) WHERE id = 1;
UPDATE named SET name = upper(name) WHERE id = 'k1';
INSERT INTO by_rowid(by_rowid) VALUES ('catch-up');
INSERT INTO by_key(by_key) VALUES ('catch-up');

DELETE FROM numbered WHERE id = 2;
DELETE FROM named WHERE id = 'k2';
INSERT INTO numbered(name) VALUES ('only logged');
INSERT INTO named(id, name) VALUES ('new', 'only logged');
VACUUM;
