-- For each row of one table, the row of another that is most like it.
-- To adapt: replace the two tables.
.load ./libsegsub
.mode box

CREATE TEMP TABLE wanted(id INTEGER PRIMARY KEY, name TEXT);
CREATE TEMP TABLE known(id INTEGER PRIMARY KEY, name TEXT);
INSERT INTO wanted(name) VALUES
  ('On the origin of species'), ('Gullivers Travels'), ('Les Miserables, vol 2'), ('Middlemarch'), ('');
INSERT INTO known(name) VALUES
  ('The Origin of Species'), ('Gulliver’s Travels'), ('Les Misérables, Vol. 1'), ('Les Misérables, Vol. 2'), ('');

CREATE VIRTUAL TABLE temp.known_index USING seg_index(name);
-- Blanks all equal each other, so a value needs a letter or a digit to take part.
INSERT INTO known_index(rowid, name) SELECT id, name FROM known WHERE seg_length(name, 'words') > 0;

SELECT id, name, match_id, best_match, round(score, 2) AS similarity, candidates
FROM (
  SELECT a.id, a.name, b.rowid AS match_id, b.name AS best_match, b.score,
         count(b.rowid) OVER (PARTITION BY a.id) AS candidates,
         row_number() OVER (PARTITION BY a.id ORDER BY b.score DESC, b.rowid) AS place
  FROM wanted AS a
  -- At least 80% of the two values lies in at most 3 shared blocks. For people's names, add sortwords to the options.
  LEFT JOIN known_index AS b ON b.resembles = a.name AND b.f = 3 AND b.cutoff = 0.8 AND b.options = 'nocase loose'
)
WHERE place = 1
ORDER BY id;
