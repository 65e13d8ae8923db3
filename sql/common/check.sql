-- Stops the recipe, with a failing exit status, if the table `problem` has rows. The first few are printed first.
-- An error of SQLite's own cannot show a value before version 3.47, which is why the messages are selected.
-- This leaves the shell in list mode, so a recipe sets its own mode afterwards.
.mode list
.once stderr
SELECT message AS "Problems:" FROM problem ORDER BY rowid LIMIT 10;
.bail on
DELETE FROM problem;
