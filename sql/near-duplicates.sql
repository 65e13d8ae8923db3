-- Pairs of rows of one table that are nearly the same.
-- To adapt: replace the table.
.load ./libsegsub
.mode box

CREATE TEMP TABLE company(id INTEGER PRIMARY KEY, name TEXT);
INSERT INTO company(name) VALUES
  ('Müller Logistik GmbH'), ('MULLER LOGISTIK GMBH'), ('Mueller Logistik GmbH'),
  ('Northwind Traders'), ('Northwind Traders Ltd'), ('North Wing Travel'),
  ('Café du Nord'), (''), (''), (' '), ('-'), ('-'), (NULL);

CREATE VIRTUAL TABLE temp.name_index USING seg_index(name);
-- Blanks all equal each other, so a value needs a letter or a digit to take part.
INSERT INTO name_index(rowid, name) SELECT id, name FROM company WHERE seg_length(name, 'words') > 0;

SELECT a.rowid AS id, a.name, b.rowid AS other_id, b.name AS other, round(b.score, 2) AS similarity
FROM name_index AS a
-- At least 80% of the two values lies in at most 3 shared blocks.
JOIN name_index AS b ON b.resembles = a.name AND b.f = 3 AND b.cutoff = 0.8 AND b.options = 'nocase loose'
WHERE a.rowid < b.rowid
ORDER BY b.score DESC, a.rowid, b.rowid;
