-- Reads the plain text in some folders, or single files, in any encoding. A recipe that has read parameters.sql asks
-- like this, and a NULL path names nothing:
--
--   CREATE TEMP TABLE folder AS SELECT 'essay' AS role, :essays AS path UNION ALL SELECT 'source', :sources;
--   .read sql/common/folders.sql
--
-- It makes the table document(id, role, name, text). `name` is the path within the folder, and `text` has LF for every
-- line end. A file that was reached under two roles has a row for each, with the same `id`.

-- 0x4000 is the mode of a folder. Hidden files, editors' backups and what Windows leaves in folders are passed over.
-- `leaf` is the file's own name, and `tail` is its path without the parts that lead nowhere, such as `./`.
CREATE TEMP TABLE folder_file AS
SELECT role, entry.name AS path, mtime,
       substr(entry.name, length(rtrim(entry.name, replace(replace(entry.name, '/', ''), '\', ''))) + 1) AS leaf,
       coalesce(nullif(ltrim(substr(entry.name, length(folder.path) + 1), '/'), ''), entry.name) AS name,
       '/' || ltrim(replace(replace(replace(entry.name, '\', '/'), '//', '/'), '/./', '/'), './') AS tail
FROM (SELECT * FROM folder WHERE path NOT NULL) AS folder CROSS JOIN fsdir(folder.path) AS entry
WHERE mode & 0xF000 != 0x4000 AND (entry.name = folder.path OR NOT (
  substr(entry.name, length(folder.path)) GLOB '*/.*' OR entry.name GLOB '*~'
  OR entry.name LIKE '%/Thumbs.db' OR entry.name LIKE '%/desktop.ini'))
ORDER BY role, entry.name;
INSERT INTO problem
SELECT printf('There is no file to read in %Q.', path)
FROM folder WHERE path NOT NULL AND role NOT IN (SELECT role FROM folder_file);
.read sql/common/check.sql

-- If a file is not text, the error of `seg_text` says what it is, and the problem says which: the one after the last
-- that was inserted. The row 0 is there in case that is the first file.
CREATE TEMP TABLE folder_text(number INTEGER PRIMARY KEY, text);
INSERT INTO folder_text VALUES (0, '');
.bail off
INSERT INTO folder_text SELECT rowid, seg_text(readfile(path)) FROM folder_file ORDER BY rowid;
INSERT INTO problem
SELECT printf('%Q cannot be read as text. Save it as plain text, or move it out of the folder.', path)
FROM folder_file
WHERE rowid = last_insert_rowid() + 1 OR rowid IN (SELECT number FROM folder_text WHERE text IS NULL);
-- SQLite's own text functions stop at a NUL.
INSERT INTO problem
SELECT printf('%Q holds a NUL character. Save it as plain text.', path)
FROM folder_file JOIN folder_text ON number = folder_file.rowid WHERE instr(text, char(0));
-- These formats are text, but most of their words are markup, which any two such files share.
INSERT INTO problem
SELECT printf('%Q is %s, and its markup would be read as words. Save it as plain text.', path, column2)
FROM folder_file JOIN folder_text ON number = folder_file.rowid
JOIN (VALUES ('{\rtf', 'RTF'), ('<!doctype html', 'HTML'), ('<html', 'HTML'), ('<?xml', 'XML'),
             ('MIME-Version:', 'a web archive'), ('%!PS', 'PostScript'))
  ON instr(lower(ltrim(substr(text, 1, 200), char(9, 10, 13, 32))), lower(column1)) = 1;
.read sql/common/check.sql

-- SQL cannot ask whether two paths lead to one file. Here they do if the text and the time are equal, and one path is
-- the end of the other. They also do if two folders of several files agree in every name, text and time, as a folder
-- and a link to it do.
CREATE TEMP TABLE folder_all AS SELECT * FROM folder_file JOIN folder_text ON number = folder_file.rowid;
CREATE INDEX folder_twin ON folder_all(leaf, text, mtime);
CREATE TEMP TABLE folder_alike AS
SELECT x.role, y.role AS other FROM folder_all AS x JOIN folder_all AS y USING (leaf, text, mtime, name)
GROUP BY 1, 2
HAVING count(*) > 1 AND 2 * count(*) = (SELECT count(*) FROM folder_file WHERE role IN (x.role, y.role));
CREATE TEMP TABLE document AS
SELECT (
  SELECT CAST(min(y.number) AS TEXT) FROM folder_all AS y
  WHERE (y.leaf, y.text, y.mtime) = (x.leaf, x.text, x.mtime) AND iif(
    y.role = x.role OR (x.role, y.role) IN folder_alike, y.name = x.name,
    substr(x.tail, -length(y.tail)) = y.tail OR substr(y.tail, -length(x.tail)) = x.tail)
) AS id, role, name, replace(replace(text, char(13, 10), char(10)), char(13), char(10)) AS text
FROM folder_all AS x ORDER BY number;
CREATE INDEX document_of_id ON document(id, role);
