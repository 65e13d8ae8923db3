-- Checks the parameters that the user gave with `.param set`, and sets the others. A recipe first lists those it takes:
--
--   CREATE TEMP VIEW parameter(name, kind, need, value) AS VALUES
--     (':genome', 'file', 'required', 'sql/samples/genome.fa');
--
-- `kind` is 'file', 'path' (a file or a folder), 'count' (a whole number from 0), 'number' (from 0) or 'text'.
-- `need` is 'optional', and `value` the default, or 'required', and `value` the sample. Samples are used only if the
-- user gave no parameter at all. The table `given` then has no rows.
.bail on
.parameter init
CREATE TEMP TABLE given AS SELECT key AS name, value FROM temp.sqlite_parameters;

-- A recipe puts a message in `problem` for each fault of its input, and then reads check.sql, which tries to delete
-- them. A `remark` is printed too, but stops nothing.
CREATE TEMP TABLE problem(message);
CREATE TEMP TABLE remark(message);
CREATE TEMP TRIGGER stop BEFORE DELETE ON problem
BEGIN SELECT RAISE(FAIL, 'the recipe stopped, as explained above'); END;

-- The shell ignores `.param set :genome my file.fa`, which has a word too many, and SQL sees no trace of it. So the
-- names are also read from the shell's own command line. On Windows, a command that begins with a colon does nothing.
CREATE TEMP TABLE typed(name);
.import --csv '|:; (xargs -0 </proc/$PPID/cmdline || ps -ww -o args= -p $PPID) 2>/dev/null | grep -Eo "[.]p[a-z]+ +set +[^ ]+" | grep -Eo "[:@$]?[[:alnum:]_-]+$"' typed
INSERT INTO problem
SELECT printf('The shell did not set %s. Give it one value, in quotes if it has a space: -cmd ''.param set %s "a b"''',
              name, name)
FROM typed WHERE name NOT IN (SELECT name FROM given);

INSERT INTO problem
SELECT printf('There is no parameter %s. This recipe takes %s.', name,
              ifnull((SELECT group_concat(name, ', ') FROM parameter), 'none'))
FROM given WHERE name NOT IN (SELECT name FROM parameter);

INSERT INTO problem
SELECT printf('%s is not set. The samples are used only when no parameter is given.', name)
FROM parameter
WHERE need = 'required' AND EXISTS (SELECT 1 FROM given)
  AND name NOT IN (SELECT name FROM given WHERE value != '')
  AND name NOT IN (SELECT name FROM typed EXCEPT SELECT name FROM given);

INSERT INTO problem
SELECT printf('%s must be a %s, 0 or more, but is %s.',
              name, iif(kind = 'count', 'whole number', kind), quote(given.value))
FROM parameter JOIN given USING (name)
WHERE kind IN ('count', 'number')
  AND NOT (given.value >= 0 AND typeof(given.value) IN ('integer', iif(kind = 'number', 'real', 'integer')));

-- The shell evaluates a value as SQL if it can, so 2024-03 arrives as 2021, and 007 as 7.
INSERT INTO remark
SELECT printf('The shell read %s as the number %s. If you wrote something else, quote it twice: "''2024-03''"',
              name, given.value)
FROM parameter JOIN given USING (name)
WHERE kind NOT IN ('count', 'number') AND typeof(given.value) IN ('integer', 'real');
.read sql/common/check.sql

INSERT OR IGNORE INTO temp.sqlite_parameters SELECT name, value FROM parameter;

-- `readfile` gives NULL for a file that will not open. It fails on a folder, which the next check explains.
CREATE TEMP VIEW named_file AS
SELECT name, kind, chosen.value AS path FROM parameter JOIN temp.sqlite_parameters AS chosen ON key = name
WHERE kind IN ('file', 'path') AND chosen.value NOT NULL;
.bail off
INSERT INTO problem
SELECT printf('%s is %Q, and no such file can be read.%s',
              name, path, iif(path LIKE '~%', ' Write out the ~ in full.', ''))
FROM named_file WHERE iif(kind = 'file', readfile(path) IS NULL, 0);
-- For a path that does not exist, the error of `fsdir` itself shows the path. 0x4000 is the mode of a folder.
INSERT INTO problem
SELECT printf('%s is %Q, which is a folder and not a file.', name, path)
FROM named_file
WHERE iif(EXISTS (SELECT 1 FROM problem), 0,
          (SELECT mode & 0xF000 = 0x4000 AND kind = 'file' FROM fsdir(named_file.path)));
.read sql/common/check.sql
