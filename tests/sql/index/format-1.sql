-- Made format-1.db, which has two batches with every kind of item, slots of deleted and updated rows, and a log.
.load ./libsegsub
PRAGMA page_size = 1024;
CREATE VIRTUAL TABLE idx USING seg_index(value);

WITH
  folder(name) AS (VALUES ('src/'), ('src/store/'), ('tests\'), ('docs/.old/'), ('harbour logs/2024-01/'), ('')),
  stem(name) AS (VALUES ('ice'), ('main'), ('_config'), ('list'), ('HTTP'), ('audio'), ('rhythm'), ('v2'), ('queue')),
  tail(name) AS (VALUES ('_map'), ('Loader'), ('-test'), (''), (' (copy)')),
  kind(name) AS (VALUES ('.rs'), ('.md'), ('/'))
INSERT INTO idx SELECT folder.name || stem.name || tail.name || kind.name FROM folder, stem, tail, kind;

BEGIN;
INSERT INTO idx(rowid, value) VALUES
  (-9223372036854775808, 'the lowest rowid'), (-5, NULL), (-4, ''), (-3, 2024), (-2, 0.1), (-1, x'FFFE690063006500'),
  (1000, 'trips/Łódź/map.png'), (1001, 'trips/Mu' || char(776) || 'ller Straße/ﬁle.txt'), (1002, 'trips/東京/地図.pdf'),
  (1003, 'trips/ΟΔΟΣ/İzmir'), (1004, 'har' || char(173) || 'bour' || char(9) || 'it’s ｗｉｄｅ'), (1005, x'636166E9'),
  (1006, replace(hex(zeroblob(16400)), '0', '-') || 'too long for grams'), (1007, replace(hex(zeroblob(90)), '0', 'ab ')),
  (5000000000, 'a far rowid');
UPDATE idx SET value = upper(value) WHERE rowid BETWEEN 1 AND 250;
DELETE FROM idx WHERE rowid BETWEEN 300 AND 310;
COMMIT;

INSERT INTO idx VALUES ('only/in/the/log/logged.txt');
UPDATE idx SET value = 'changed since its batch' WHERE rowid = 400;
DELETE FROM idx WHERE rowid = 401;
VACUUM;
