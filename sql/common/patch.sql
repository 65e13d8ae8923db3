-- Prints the one row of the table patch(text), or writes it to the file `:patch`. It is read after versions.sql.
INSERT INTO remark SELECT 'The two versions are the same.' FROM patch WHERE text = '';
INSERT INTO remark
SELECT 'A patch of UTF-16 or UTF-32 cannot be printed. Name a file for it as :patch.'
FROM patch WHERE :patch IS NULL AND instr(text, char(0));

-- A file that holds one of the versions is never overwritten, however its path is written. `readfile` fails on a folder.
ALTER TABLE patch ADD COLUMN bytes_written;
.bail off
UPDATE patch SET bytes_written = writefile(:patch, text)
WHERE :patch NOT NULL AND NOT EXISTS (SELECT 1 FROM version WHERE body = readfile(:patch));
INSERT INTO problem
SELECT printf('The patch cannot be written to %Q. Name a new file, in a folder that you may write to.', :patch)
FROM patch WHERE :patch NOT NULL AND bytes_written IS NULL;
.read sql/common/check.sql
SELECT text FROM patch WHERE :patch IS NULL AND text != '' AND NOT instr(text, char(0));
