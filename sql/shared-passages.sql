-- The passages that two documents share, word for word and in the same order.
-- To adapt: replace each text with readfile('name.txt'). Positions are then in bytes.
.load ./libsegsub
.mode box

CREATE TABLE input AS SELECT
  'The harbour froze in the second week of January. No ship could leave until the thaw, and the town lived on ' ||
  'what it had stored. By March the price of bread had doubled.' AS source,
  'That year the harbour froze in the second week of January, so trade stopped. People say the town lived on ' ||
  'what it had stored; even so, the price of bread had DOUBLED by spring.' AS essay;

SELECT a_pos AS in_essay, b_pos AS in_source, symbols AS words, segment AS passage
FROM input, seg_lcs_segments(essay, source, 8, 'words nocase')
-- Blocks to spare go to words that are shared by chance.
WHERE symbols >= 4;

SELECT round(100.0 * seg_lcs(essay, source, 3, 'words nocase') / seg_length(essay, 'words')) AS percent_in_3_passages
FROM input;
