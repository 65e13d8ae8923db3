# The wheel with its drivers, plugins and examples; then pip from git, into an environment with nothing else.
source .ci/packages.d/common.bash
use_python_tools
command -v chromium >/dev/null || apt_install chromium

pip wheel --quiet --no-deps --wheel-dir "$WORK/wheel" .
pip install --quiet --force-reinstall "$WORK"/wheel/*.whl
pytest --quiet -p no:cacheprovider bindings/python/tests examples/tests
# Two tests of the last release hold what has since grown: the list of the plugin's hooks, and that a capital finds nothing.
(cd "$LAST_RELEASE" && pytest --quiet -p no:cacheprovider bindings/python/tests examples/tests \
    -k 'not (test_the_program_lists_the_plugin and datasette) and not (test_an_empty_result_says_why and capital)')

cd "$WORK"
python -m venv bare
unoptimised bare/bin/pip install --quiet "git+$REPOSITORY"
expect_output 2 bare/bin/python -c "
import sqlite3, sqlite_segsub
conn = sqlite3.connect(':memory:')
sqlite_segsub.load(conn)
print(*conn.execute('SELECT min_segments(?, ?)', ['src/segment_table.rs', 'segtab']).fetchone())"
