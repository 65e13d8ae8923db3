-- Reads two versions of a text, in any encoding. A recipe that has read parameters.sql asks like this:
--
--   CREATE TEMP TABLE version AS SELECT :old AS name, readfile(:old) AS body UNION ALL SELECT :new, readfile(:new);
--   .read sql/common/versions.sql
--
-- It makes the one row pair(old_body, new_body, old_text, new_text, file_name). The texts are the bodies decoded, with
-- LF for every line end, and `file_name` is the first name without its folders. If the two versions are not saved in
-- the same way, a remark says how they are.

-- If a version is not text, the error of `seg_text` says what it is, and the problem says which.
ALTER TABLE version ADD COLUMN text;
.bail off
UPDATE version SET text = seg_text(body) WHERE rowid = 1;
UPDATE version SET text = seg_text(body) WHERE rowid = 2;
INSERT INTO problem SELECT printf('%Q cannot be read as text.', name) FROM version WHERE text IS NULL;
-- SQLite's own text functions stop at a NUL.
INSERT INTO problem SELECT printf('%Q holds a NUL character.', name) FROM version WHERE instr(text, char(0));
INSERT INTO problem SELECT 'A version is missing.' WHERE (SELECT count(*) FROM version) != 2;
.read sql/common/check.sql

CREATE TEMP VIEW version_form AS
SELECT name,
       CASE WHEN instr(CAST(body AS BLOB), x'00') THEN 'UTF-16 or UTF-32'
            WHEN substr(body, 1, 3) = x'EFBBBF' THEN 'UTF-8 with a byte-order mark'
            WHEN CAST(body AS TEXT) = text THEN 'UTF-8'
            ELSE 'another encoding than UTF-8' END
       || CASE WHEN instr(text, char(13, 10)) THEN ', with CRLF' WHEN instr(text, char(13)) THEN ', with CR' ELSE '' END
       AS form
FROM version;
INSERT INTO remark
SELECT printf('The versions are saved differently, and the patch changes that too: %s.',
              group_concat(name || ' is in ' || form, '; '))
FROM version_form WHERE (SELECT count(DISTINCT form) FROM version_form) > 1 GROUP BY NULL;

UPDATE version SET text = replace(replace(text, char(13, 10), char(10)), char(13), char(10));
CREATE TEMP TABLE pair AS
SELECT a.body AS old_body, b.body AS new_body, a.text AS old_text, b.text AS new_text,
       substr(a.name, length(rtrim(a.name, replace(replace(a.name, '/', ''), '\', ''))) + 1) AS file_name
FROM version AS a, version AS b WHERE a.rowid = 1 AND b.rowid = 2;
