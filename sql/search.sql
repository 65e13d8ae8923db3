-- Search as you type: filter, rank and highlight.
-- To adapt: replace the table, and bind :typed on each keystroke.
.load ./libsegsub
.mode box

CREATE TABLE file(path TEXT);
INSERT INTO file VALUES
  ('src/user/settings.rs'),
  ('src/ui/UserSettings.tsx'),
  ('docs/user-guide/settings.md'),
  ('locales/fr/usér_séttings.json'),
  ('tests/users_reset.rs'),
  ('build/unused/server/assets.txt'),
  ('README.md');

-- Two words, in the other order, and one with a typo.
.parameter set :typed 'setitngs user'

SELECT seg_score_highlight(path, :typed, '[', ']') AS match
FROM file
WHERE seg_score(path, :typed) > 0
ORDER BY seg_score(path, :typed) DESC
LIMIT 20;
