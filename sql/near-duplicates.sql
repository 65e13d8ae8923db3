-- Pairs of rows that are nearly the same.
-- To adapt: replace the table. Every pair is compared, so on a large table also join on a cheap key, such as a postcode.
.load ./libsegsub
.mode box

CREATE TABLE company(id INTEGER PRIMARY KEY, name TEXT);
INSERT INTO company(name) VALUES
  ('Müller Logistik GmbH'),
  ('MULLER LOGISTIK GMBH'),
  ('Mueller Logistik GmbH'),
  ('Northwind Traders'),
  ('Northwind Traders Ltd'),
  ('North Wing Travel'),
  ('Café du Nord');

SELECT first, second, round(similarity, 2) AS similarity
FROM (
  -- At most 3 shared blocks. A pair below the cutoff of 0.8 gives 0, usually without a full comparison.
  SELECT a.name AS first, b.name AS second, seg_similarity(a.name, b.name, 3, 'nocase noaccent', 0.8) AS similarity
  FROM company AS a JOIN company AS b ON a.id < b.id
)
WHERE similarity > 0
ORDER BY similarity DESC, first, second;
