-- Where a pair of primers would amplify, on both strands of each record of a FASTA file.
--
--   sqlite3 -cmd '.param set :genome genome.fa.gz' -cmd '.param set :forward GTGYCAGCMGCCGCGGTAA' \
--     -cmd '.param set :reverse GGACTACNVGGGTWTCTAAT' < sql/primers.sql
.bail on
.load ./libsegsub
CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
  (':genome',     'file',  'required', 'sql/samples/genome.fa'),
  (':forward',    'text',  'required', 'TACYGTACAGGAACNTATAG'),  -- From 5' to 3', in IUPAC codes.
  (':reverse',    'text',  'required', 'AAGACCGACAGCGCTCCAGC'),
  (':mismatches', 'count', 'optional', 2),                       -- The most that each primer may have.
  (':longest',    'count', 'optional', 3000),                    -- The longest product.
  (':circular',   'count', 'optional', 0);                       -- 1 if the end of each record joins its start.
.read sql/common/parameters.sql

-- Order forms write a primer as 5'-GTG YCA-3', and inosine, which pairs with any base, as I.
CREATE TEMP TABLE primer AS
SELECT column1 AS primer, column2 AS written,
       replace(replace(trim(upper(column2), '53''’′- '), ' ', ''), 'I', 'N') AS bases
FROM (VALUES (':forward', :forward), (':reverse', :reverse));
INSERT INTO problem
SELECT printf('%s must be IUPAC codes, and more of them than :mismatches, but is %Q.', primer, written)
FROM primer WHERE bases GLOB '*[^ACGTURYSWKMBDHVN]*' OR length(bases) <= :mismatches;
.read sql/common/check.sql

-- What the file has at each end of a product on each strand. A primer with a 5' tail binds only by its 3' end, so its
-- last 18 bases, about the shortest that a primer can be, are sought too.
CREATE TEMP TABLE pattern AS
WITH part AS (SELECT primer, bases, 1 AS is_whole FROM primer
              UNION ALL SELECT primer, substr(bases, -18), 0 FROM primer WHERE length(bases) > 18)
SELECT primer, is_whole, 'left' AS side, iif(primer = ':forward', '+', '-') AS strand, bases FROM part
UNION ALL SELECT primer, is_whole, 'right', iif(primer = ':forward', '-', '+'), seg_revcomp(bases) FROM part;

-- Each record is followed by its own start, to find a site across the origin. The LIMIT has that done only once.
CREATE TEMP TABLE site(record, name, size, primer, is_whole, side, strand, first, last, mismatches);
.bail off
WITH RECURSIVE allowed(k) AS (SELECT 0 UNION ALL SELECT k + 1 FROM allowed WHERE k < :mismatches)
INSERT INTO site
SELECT r.ordinal, name, size, primer, is_whole, side, strand, text_pos, text_pos + text_len - 1,
       (SELECT min(k) FROM allowed WHERE seg_embed(excerpt, bases, 1, 'dna mismatches=' || k))
FROM (SELECT ordinal, name, length(sequence) AS size,
             sequence || substr(sequence, 1, length(:forward || :reverse)) AS ring
      FROM seg_fasta(readfile(:genome)) LIMIT -1) AS r
CROSS JOIN pattern CROSS JOIN seg_matches(ring, bases, 1, 'dna mismatches=' || :mismatches)
WHERE +text_pos <= size;
-- This check takes longer than the search, so it runs only if the search failed or found nothing.
CREATE TEMP TABLE fasta AS SELECT :genome AS path WHERE NOT EXISTS (SELECT 1 FROM site);
.read sql/common/fasta.sql

-- The end of a primer is of no interest where the whole of it binds.
DELETE FROM site WHERE NOT is_whole AND (record, strand, side, iif(side = 'left', last - 1, first) % size) IN (
  SELECT record, strand, side, iif(side = 'left', last - 1, first) % size FROM site WHERE is_whole);
CREATE INDEX site_by_place ON site(record, strand, side, last);

-- The sites that face each other within reach. `laps` is 1 where the way between them leads across the origin.
CREATE TEMP TABLE pair AS
SELECT l.rowid AS l_id, r.rowid AS r_id, r.last + laps * l.size - l.first + 1 AS length
FROM site AS l CROSS JOIN (SELECT 0 AS laps UNION ALL SELECT 1)
CROSS JOIN site AS r ON (r.record, r.strand, r.side) = (l.record, l.strand, 'right')
WHERE l.side = 'left' AND r.first > l.last - laps * l.size
  AND r.last BETWEEN l.last - laps * l.size AND l.first - laps * l.size + min(:longest, l.size) - 1;

-- An end that is in no pair is there by chance, if its primer binds as a whole elsewhere.
DELETE FROM site WHERE NOT is_whole AND primer IN (SELECT primer FROM site WHERE is_whole)
  AND rowid NOT IN (SELECT l_id FROM pair UNION ALL SELECT r_id FROM pair);

-- A left site that has no partner within reach is paired with the next one beyond.
INSERT INTO pair
SELECT l.rowid, r.rowid, r.last - l.first + 1
FROM site AS l CROSS JOIN site AS r ON r.rowid = (
  SELECT rowid FROM site
  WHERE (record, strand, side) = (l.record, l.strand, 'right') AND last > l.last AND first > l.last
  ORDER BY last)
WHERE l.side = 'left' AND l.rowid NOT IN (SELECT l_id FROM pair);

-- Positions count from 1, and a product includes both primers. `but` says what keeps a pair from being a product.
CREATE TEMP TABLE product AS
SELECT l.record, l.name, l.strand, l.first, (r.last - 1) % l.size + 1 AS last, length,
       l.mismatches + r.mismatches AS mismatches,
       CASE WHEN NOT (l.is_whole AND r.is_whole)
              THEN printf('only the last 18 bases of %s bind. If the rest is a 5'' tail, leave it out',
                          CASE WHEN l.is_whole THEN r.primer WHEN r.is_whole THEN l.primer ELSE 'each primer' END)
            WHEN length > :longest THEN printf(':longest is %d', :longest)
            WHEN l.first + length - 1 > l.size AND NOT :circular
              THEN 'it lies across the origin. If the record is a circle, set :circular to 1' END AS but
FROM pair JOIN site AS l ON l.rowid = l_id JOIN site AS r ON r.rowid = r_id;

INSERT INTO remark
SELECT printf('%Q would give %d bases from %d to %d on strand %s, but %s.', name, length, first, last, strand, but)
FROM product WHERE but NOT NULL ORDER BY but LIKE '%tail%', length, record, first;
INSERT INTO remark
SELECT printf('%s, %s, binds nowhere with %d mismatches or fewer.', primer, bases, :mismatches)
FROM primer WHERE primer NOT IN (SELECT primer FROM site WHERE is_whole);
INSERT INTO remark
SELECT printf('%Q has a lone site for %s%s from %d to %d, pointing %s. Mismatches: %d.', name,
              iif(is_whole, '', 'the last 18 bases of '), primer, first, (last - 1) % size + 1,
              iif(side = 'left', 'right', 'left'), mismatches)
FROM site WHERE rowid NOT IN (SELECT l_id FROM pair UNION ALL SELECT r_id FROM pair) ORDER BY mismatches, record, first;
INSERT INTO problem SELECT 'There is no product as the parameters stand.'
FROM product GROUP BY NULL HAVING count(but) = count(*);
.read sql/common/check.sql

.mode box
SELECT name, strand, first, last, length, mismatches
FROM product WHERE but IS NULL ORDER BY record, first, length, strand;
