-- What changed between two versions of a row: by line, as a unified diff, and then by word.
-- To adapt: make the view select your own two versions. For files, that is readfile('old.txt') and readfile('new.txt').
.load ./libsegsub
.mode list
.headers off

CREATE TEMP TABLE revision(page, version, body);
INSERT INTO revision VALUES
('ferry', 1, 'Ferry times
Boats leave at 9:00 and 15:30, except on Sundays.
Bicycles travel free.
Dogs must be on a lead.
Tickets are sold on board.'),
('ferry', 2, 'Ferry times
Boats leave at 9:00 and 16:30, even on Sundays.
Bicycles travel free.
Tickets are sold on board.
Cards are accepted.');

CREATE TEMP VIEW input(old, new) AS
SELECT a.body, b.body FROM revision AS a JOIN revision AS b USING (page)
WHERE page = 'ferry' AND a.version = 1 AND b.version = 2;

-- Otherwise a missing row or file would look like no change.
SELECT 'A version is missing.' WHERE NOT EXISTS (SELECT 1 FROM input WHERE old IS NOT NULL AND new IS NOT NULL);

-- Add nospace to the options to ignore indentation.
CREATE TEMP TABLE change AS
SELECT ordinal, a_first, a_count, b_first, b_count,
       replace(replace(a_text, char(13, 10), char(10)), char(13), char(10)) AS removed,
       replace(replace(b_text, char(13, 10), char(10)), char(13), char(10)) AS added
FROM input, seg_diff(seg_text(old), seg_text(new), 'lines')
WHERE kind != 'same';

-- The format numbers an empty side by the line before it.
SELECT printf('@@ -%d,%d +%d,%d @@', a_first - (a_count = 0), a_count, b_first - (b_count = 0), b_count)
       || iif(a_count, replace(char(10) || removed, char(10), char(10) || '-'), '')
       || iif(b_count, replace(char(10) || added, char(10), char(10) || '+'), '')
FROM change
ORDER BY ordinal;

.print
-- The option words would pass over a change of punctuation. So each word, with its punctuation, is made a line.
SELECT 'line ' || b_first || ': ' || (
  SELECT ifnull(group_concat(replace(
    iif(word.kind = 'same', word.b_text,
        iif(word.a_count, '[-' || word.a_text || '-]', '') || iif(word.b_count, '{+' || word.b_text || '+}', '')),
    char(10), ' '), ' '), '')
  FROM seg_diff(replace(removed, ' ', char(10)), replace(added, ' ', char(10)), 'lines') AS word
)
FROM change
ORDER BY ordinal;
