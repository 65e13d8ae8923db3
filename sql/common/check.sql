-- Prints the first ten rows of the tables `remark` and `problem` to standard error. If there is a problem, it then
-- stops the recipe with a failing exit status. SQLite's RAISE cannot show a value before version 3.47, which is why
-- the messages are selected. This leaves the shell in list mode, so a recipe sets its own mode afterwards.
.mode list
.once stderr
SELECT message FROM remark WHERE rowid <= 10
UNION ALL SELECT printf('... and %d more.', count(*) - 10) FROM remark GROUP BY NULL HAVING count(*) > 10
UNION ALL SELECT message FROM problem WHERE rowid <= 10
UNION ALL SELECT printf('... and %d more.', count(*) - 10) FROM problem GROUP BY NULL HAVING count(*) > 10;
.bail on
DELETE FROM remark;
DELETE FROM problem;
