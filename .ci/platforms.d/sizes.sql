-- Numbers that do not fit in 32 bits. WebAssembly must give the same rows and errors as x86-64.
CREATE TABLE noise AS
WITH RECURSIVE draw(i, x) AS (
    SELECT 0, 1 UNION ALL SELECT i + 1, (x * 1103515245 + 12345) % 2147483648 FROM draw WHERE i < 399999
)
SELECT group_concat(printf('%05x', x >> 11), '') FILTER (WHERE i < 200000) AS a,
       group_concat(printf('%05x', x >> 11), '') FILTER (WHERE i >= 200000) AS b
FROM draw;

-- Bounds and options. Cut to 32 bits, the second would be 0 and the third 1.
CREATE TABLE huge(n);
INSERT INTO huge VALUES (4294967295), (4294967296), (4294967297), (9223372036854775807);
SELECT n, seg_embed('a_b_c', 'abc', n), seg_span('a_b_c', 'abc', n), seg_lcs('a_b_c', 'abc', n),
       seg_lcs_indep('a_b_c', 'a-bc', n, n), seg_similarity('a_b_c', 'abc', n),
       min_segments('a_b__c', 'abc', 'maxgap=' || n), min_segments('a_b_c', 'xyz', 'mismatches=' || n),
       (SELECT count(*) FROM seg_matches('a_b_c abc', 'abc', n, 'maxgap=' || n)),
       (SELECT count(*) FROM seg_lcs_segments('a_b_c', 'abc', n)),
       (SELECT count(*) FROM seg_passages('abc', 'abc', n)),
       (SELECT count(*) FROM seg_diff('a_b_c', 'abc', 'f=' || n)),
       length(seg_patch('a' || char(10) || 'b', 'a' || char(10) || 'c', 'context=' || n)),
       (SELECT count(*) FROM seg_copies('{"x": "abc"}', '{"y": "abc", "z": "abc"}', 2, 'common=' || n)),
       (SELECT count(*) FROM seg_copies('{"x": "abc"}', '{"y": "abc"}', n))
FROM huge;

-- Pairs whose lengths multiply to more than 2^32: unrelated, and a megabyte with an edit in every 4,096 characters.
SELECT column1, seg_lcs(substr(a, 1, 70000), substr(b, 1, 70000), column1) FROM noise, (VALUES (1), (8), (70000));
SELECT column1, (SELECT count(*) || ' ' || sum(length(segment)) FROM seg_lcs_segments(a, replace(a, 'abc', 'x'), column1))
FROM noise, (VALUES (2), (100), (1000000));
SELECT count(*), sum(symbols) FROM noise, seg_passages(a, replace(a, 'abc', 'x'), 20);
SELECT min_segments(a, substr(b, 1, 5000)) FROM noise;

-- The work limit. Then the memory limit, for a table of 1.6 GB, and for one of 18 TB.
SELECT seg_lcs(a, b, 50000) FROM noise;
SELECT seg_lcs_indep(substr(a, 1, 3000), substr(b, 1, 3000), 150, 150, 'unlimited') FROM noise;
SELECT seg_lcs_indep(substr(a, 1, 30000), substr(b, 1, 30000), 5000, 5000, 'unlimited') FROM noise;
SELECT json_extract(seg_debug(), '$.limits');
