-- Made format-2-own.db, which has two batches of two columns, slots of deleted and updated rows, and a log.
.load ./libsegsub
PRAGMA page_size = 1024;
CREATE VIRTUAL TABLE idx USING seg_index(name, note);

WITH
  folder(name) AS (VALUES ('src/'), ('src/store/'), ('tests\'), ('docs/.old/'), ('')),
  stem(name) AS (VALUES ('ice'), ('main'), ('_config'), ('HTTP'), ('rhythm'), ('v2')),
  tail(name) AS (VALUES ('_map.rs'), ('Loader'), ('-test.md'), (' (copy)'))
INSERT INTO idx SELECT folder.name || stem.name || tail.name, stem.name || ' notes' FROM folder, stem, tail;
INSERT INTO idx(idx) VALUES ('catch-up');

INSERT INTO idx(rowid, name, note) VALUES
  (-9223372036854775808, NULL, ''), (-3, 2024, 0.1), (-1, x'FFFE690063006500', x'636166E9'),
  (1000, 'Łódź/map.png', 'a trip'), (1001, 'Mu' || char(776) || 'ller Straße/ﬁle', 'ΟΔΟΣ İzmir'),
  (1002, '東京/地図.pdf', 'VQT-60AV'), (1003, '한글 がカ', 'كَتَبَ'), (1004, 'har' || char(173) || 'bour', 'it’s ｗｉｄｅ'),
  (5000000000, 'too long for grams', replace(hex(zeroblob(16400)), '0', '-'));
UPDATE idx SET name = upper(name) WHERE rowid BETWEEN 1 AND 5;
INSERT INTO idx(idx) VALUES ('catch-up');

DELETE FROM idx WHERE rowid = 20;
INSERT INTO idx(name) VALUES ('only logged');
VACUUM;
