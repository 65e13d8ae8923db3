-- Search as you type: filter, rank and highlight.
-- To adapt: replace the table, and bind :typed on each keystroke.
.load ./libsegsub
.mode box

CREATE TABLE file(path TEXT);
INSERT INTO file VALUES
  ('src/user/settings.rs'),
  ('src/ui/UserSettings.tsx'),
  ('docs/user-guide/settings.md'),
  ('locales/fr/usér_sét.json'),
  ('tests/users_reset.rs'),
  ('build/unused/server/assets.txt'),
  ('README.md');

.parameter set :typed 'userset'

SELECT seg_highlight(path, :typed, '[', ']', 'smartcase noaccent') AS match,
       segments,
       seg_span(path, :typed, segments, 'smartcase noaccent') AS span
FROM (
  SELECT path, min_segments(path, :typed, 'smartcase noaccent') AS segments
  FROM file
  -- The bound is what keeps scattered letters out. Raise it for a looser search.
  WHERE seg_embed(path, :typed, 2, 'smartcase noaccent')
)
ORDER BY segments, span, length(path), path
LIMIT 20;
