"""An application searches a table, migrates it, writes to it and searches again, through the real libraries.

Each of these migrations copies the table and drops the old one, and the index's triggers with it. The code for
SQLAlchemy, Alembic and Django is read from the manual, so that what it shows is what is tested.
"""

import json
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
import sqlite_segsub
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.operations import Operations

MANUAL = Path(__file__).parents[3] / "docs" / "seg-index.md"

CREATE = "CREATE VIRTUAL TABLE package_search USING seg_index(name, description, source = package)"
INSERT = """INSERT INTO package(id, name, description)
    VALUES (1, 'oak desk', 'solid wood'), (2, 'floor lamp', 'brass'), (3, 'stool', 'oak')"""
SEARCH = """SELECT package.id, package.name FROM package JOIN package_search ON package_search.key = package.id
    WHERE search = :typed AND score >= 0.5 ORDER BY score DESC"""

# What the searches find at first, and once the desk has become a rug and an oak shelf has come in place of the stool.
BEFORE = {"oak": ["oak desk", "stool"], "rug": []}
AFTER = {"oak": ["oak shelf"], "rug": ["wool rug"]}


def from_the_manual(marker):
    """The one block of Python in the manual that contains ``marker``."""
    [block] = [block for block in re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL) if marker in block]
    return block


def found_by(search):
    return {typed: search(typed) for typed in BEFORE}


def assert_catch_up_mends(database):
    """The migration must really have dropped the triggers, or the test has shown nothing."""
    with closing(sqlite3.connect(database, isolation_level=None)) as conn:
        sqlite_segsub.load(conn)
        command = "INSERT INTO package_search(package_search) VALUES (?)"
        with pytest.raises(sqlite3.DatabaseError, match="trigger"):
            conn.execute(command, ["integrity-check"])
        conn.execute(command, ["catch-up"])
        with closing(sqlite3.connect(database)) as without_segsub, without_segsub:
            without_segsub.execute("UPDATE package SET name = 'oak lamp' WHERE id = 2")
        conn.execute(command, ["integrity-check"])
        assert sorted(name for _, name in conn.execute(SEARCH, {"typed": "oak"})) == ["oak lamp", "oak shelf"]


@pytest.fixture
def database(tmp_path):
    with closing(sqlite3.connect(tmp_path / "app.db")) as conn:
        sqlite_segsub.load(conn)
        conn.executescript(
            f"CREATE TABLE package(id INTEGER NOT NULL PRIMARY KEY, name TEXT, description TEXT); {INSERT}; {CREATE}"
        )
    return tmp_path / "app.db"


def engine_for(database, with_segsub=True):
    engine = sa.create_engine(f"sqlite:///{database}", poolclass=sa.NullPool)
    if with_segsub:
        exec(from_the_manual("listens_for"), {"engine": engine})
    return engine


def model(*more_columns):
    columns = [
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.Text),
        sa.Column("description", sa.Text),
    ]
    return sa.Table("package", sa.MetaData(), *columns, *more_columns)


@pytest.mark.parametrize("with_segsub", [True, False], ids=["migrating with segsub", "migrating without it"])
def test_an_alembic_batch_migration(database, with_segsub):
    package = model()
    # The application's connection stays open through the migration.
    with engine_for(database).connect() as application:

        def search(typed):
            with application.begin():
                return [name for _, name in application.execute(sa.text(SEARCH), {"typed": typed})]

        assert found_by(search) == BEFORE
        with engine_for(database, with_segsub).begin() as conn:
            with Operations(MigrationContext.configure(conn)).batch_alter_table("package") as batch:
                batch.alter_column("name", nullable=False)
                batch.add_column(sa.Column("price", sa.Integer))
            conn.execute(package.update().where(package.c.id == 1).values(name="wool rug"))
        with application.begin():
            application.execute(package.delete().where(package.c.id == 3))
            application.execute(package.insert().values(name="oak shelf"))
        assert found_by(search) == AFTER
    assert_catch_up_mends(database)


@pytest.mark.parametrize("with_segsub", [True, False], ids=["with segsub", "without it"])
def test_the_filter_keeps_autogenerate_from_dropping_the_index(database, with_segsub):
    env = {}
    exec(from_the_manual("def include_name"), env)
    metadata = model(sa.Column("price", sa.Integer)).metadata

    def changes(conn, **options):
        return {change[0] for change in compare_metadata(MigrationContext.configure(conn, opts=options), metadata)}

    with engine_for(database, with_segsub).connect() as conn:
        assert changes(conn, include_name=env["include_name"]) == {"add_column"}
        if with_segsub:
            assert "remove_table" in changes(conn)


def test_django_adds_a_field(tmp_path):
    import django
    from django.conf import settings
    from django.db import connection, migrations, models
    from django.db.migrations.state import ProjectState

    settings.configure(DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": tmp_path / "app.db"}})
    django.setup()
    # Django holds a receiver weakly, so its names must outlive the test's connection.
    application = {}
    exec(from_the_manual("connection_created"), application)

    def migrate(state, *operations):
        migration = migrations.Migration("test", "shop")
        migration.operations = operations
        with connection.schema_editor() as editor:
            return migration.apply(state, editor)

    fields = [
        ("id", models.AutoField(primary_key=True)),
        ("name", models.TextField()),
        ("description", models.TextField()),
    ]
    table = migrations.CreateModel("Package", fields, options={"db_table": "package"})
    state = migrate(ProjectState(), table, migrations.RunSQL(INSERT), migrations.RunSQL(CREATE))

    def search(typed):
        packages = state.apps.get_model("shop", "Package").objects
        return [package.name for package in packages.raw(SEARCH.replace(":typed", "%s"), [typed])]

    with closing(connection):
        assert found_by(search) == BEFORE
        state = migrate(state, migrations.AddField("Package", "price", models.IntegerField(default=0)))
        packages = state.apps.get_model("shop", "Package").objects
        packages.filter(id=1).update(name="wool rug")
        packages.filter(id=3).delete()
        packages.create(name="oak shelf")
        assert found_by(search) == AFTER
    assert_catch_up_mends(tmp_path / "app.db")


def test_sqlite_utils_transforms_the_table(database):
    def run(command, *arguments, rows=None):
        program = [sys.executable, "-m", "sqlite_utils", command, database, *arguments]
        result = subprocess.run(program, input=json.dumps(rows), capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    def search(typed):
        return [row["name"] for row in json.loads(run("query", SEARCH, "--param", "typed", typed))]

    assert found_by(search) == BEFORE
    run("transform", "package", "--not-null", "name", "--column-order", "description")
    run("upsert", "package", "-", "--pk", "id", rows=[{"id": 1, "name": "wool rug"}])
    run("insert", "package", "-", "--replace", rows=[{"id": 3, "name": "oak shelf"}])
    assert found_by(search) == AFTER
    assert_catch_up_mends(database)
