import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from goalprog.examples import EXAMPLES, example_project
from goalprog.saving.autosave import NOT_FOUND, OVERTAKEN, Autosave
from goalprog.saving.database import FILE_NAME, Database, data_folder
from goalprog.saving.project_file import project_from_json
from goalprog.saving.work import Work
from goalprog.tables.editing import with_rows
from tests.conftest import ROOT
from tests.tables.drafts import FLOOR, draft_in

FIRST, SECOND, THIRD, *_ = map(example_project, EXAMPLES)
FRESH = Work((FIRST,))


@pytest.fixture
def tab(tmp_path):
    """Each tab has a connection of its own, as after a restart."""
    databases = []

    def tab(work_id="", folder=tmp_path):
        databases.append(Database(folder))
        autosave = Autosave(databases[-1], FRESH)
        if work_id:
            autosave.load(work_id)
        return autosave

    yield tab
    for database in databases:
        database.close()


def rename(autosave, name):
    autosave.change(lambda work: work.changed(replace(work.project, name=name)))


def test_every_change_is_found_again(tab):
    autosave = tab()
    for change in (
        lambda work: work.adding(SECOND),
        lambda work: work.adding(replace(THIRD, name="'); DROP TABLE work; --")),
        lambda work: work.changed(replace(work.project, draft=FIRST.draft, whole_units=True)),
        lambda work: replace(work, current=0),
        lambda work: work.without_current(FIRST),
        lambda work: work.adding(SECOND),
    ):
        autosave.change(change)
        assert tab(autosave.id).work == autosave.work
    assert autosave.work.names == [SECOND.name, "'); DROP TABLE work; --", f"{SECOND.name} (2)"]


def test_visitors_are_kept_apart(tab):
    one, other = tab(), tab()
    rename(one, "Mine")
    rename(other, "Yours")
    assert len(one.id) == 32 and (tab(one.id).work.names, tab(other.id).work.names) == (["Mine"], ["Yours"])
    for guess in ("%", one.id[:-1], "' OR 1=1 --"):
        stranger = tab(guess)
        assert (stranger.work, stranger.notice) == (FRESH, NOT_FOUND)
        rename(stranger, "Chosen id")
        assert stranger.id != guess


def test_two_tabs_both_keep_their_work(tab):
    one = tab()
    rename(one, "Start")
    other = tab(one.id)
    rename(one, "One")
    rename(other, "Other")
    assert (one.notice, other.notice) == ("", OVERTAKEN)
    assert (tab(one.id).work.names, tab(other.id).work.names) == (["One"], ["Other"])


def test_deleted_work_leaves_no_trace(tab, tmp_path):
    autosave = tab()
    rename(autosave, "Secret client")
    work_id = autosave.id
    autosave.delete(FRESH)
    assert not any(b"Secret client" in file.read_bytes() for file in tmp_path.iterdir())
    assert (autosave.id, autosave.work, tab(work_id).notice) == ("", FRESH, NOT_FOUND)


def holds(folder, text):
    return any(text in file.read_bytes() for file in folder.iterdir())


@pytest.mark.parametrize(
    "delete",
    [lambda tab: tab.delete(FRESH), lambda tab: tab.change(lambda work: work.without_current(FIRST))],
    ids=["all work", "one plant"],
)
def test_deleting_leaves_no_trace_while_a_second_server_is_open(tab, tmp_path, delete):
    autosave, other = tab(), tab()
    rename(other, "Other client")
    rename(autosave, "Secret client")
    delete(autosave)
    assert not holds(tmp_path, b"Secret client")
    assert tab(other.id).work.names == ["Other client"]


def test_a_log_that_a_second_server_is_reading_is_emptied_at_the_next_save(tab, tmp_path, monkeypatch):
    monkeypatch.setattr("goalprog.saving.database._SECONDS_TO_WAIT_FOR_LOCK", 0)
    autosave = tab()
    rename(autosave, "Secret client")
    with closing(Database(tmp_path)) as other:
        with other.transaction(writes=False) as sql:
            sql.execute("SELECT * FROM work").fetchall()
            autosave.delete(FRESH)
        rename(autosave, "Next client")
        assert not holds(tmp_path, b"Secret client")


def test_without_a_folder_work_goes_on_and_is_saved_once_there_is_one(tab, tmp_path):
    (tmp_path / "data").write_text("a file is in the way")
    autosave = tab(folder=tmp_path / "data")
    rename(autosave, "Mine")
    assert autosave.work.names == ["Mine"] and not autosave.id and "cannot be used" in autosave.trouble
    (tmp_path / "data").unlink()
    autosave.change(lambda work: work.adding(SECOND))
    assert not autosave.trouble and tab(autosave.id, tmp_path / "data").work == autosave.work


def test_a_full_disk_loses_nothing(tmp_path, tab):
    database = Database(tmp_path)
    autosave = Autosave(database, FRESH)
    rename(autosave, "Small")
    with database.transaction() as sql:
        sql.execute("PRAGMA max_page_count = 1")
    keys = FIRST.draft.keys("products")
    large = with_rows(FIRST.draft, keys, [*enumerate(FIRST.draft.rows_of(keys))] * 200)
    autosave.change(lambda work: work.changed(replace(work.project, name="Large", draft=large)))
    assert "disk is full" in autosave.trouble and tab(autosave.id).work.names == ["Small"]
    rename(autosave, "Later")
    assert tab(autosave.id).work.project.draft == large


@pytest.mark.parametrize("is_newer", [True, False])
def test_a_newer_or_damaged_store_is_left_alone(tab, tmp_path, is_newer):
    path = tmp_path / FILE_NAME
    with closing(sqlite3.connect(path)) as sql:
        sql.execute("PRAGMA user_version = 99")
    before = path.read_bytes() if is_newer else b"damaged " * 100
    path.write_bytes(before)
    autosave = tab("abc")
    rename(autosave, "Mine")
    assert ("newer goalprog" if is_newer else "not a database") in autosave.trouble
    assert "left as it is" in autosave.notice and path.read_bytes() == before


@pytest.mark.parametrize(
    ("version", "names"),
    [(1, ["Kuchta's 2007 example", "Café tables"]), (2, ["Garden furniture"]), (3, ["Garden furniture"])],
)
def test_a_store_of_each_version_opens_whole(tab, tmp_path, version, names):
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as sql:
        sql.executescript((ROOT / f"tests/samples/store-{version}.sql").read_text("utf-8"))
    autosave = tab("0123456789abcdef0123456789abcdef")
    assert replace(autosave.work.project, what_if=()) == project_from_json(
        (ROOT / f"tests/samples/project-{min(version, 2)}.json").read_text("utf-8")
    )
    assert autosave.work.names == names
    rename(autosave, "Again")
    assert tab("0123456789abcdef0123456789abcdef").work.projects == autosave.work.projects
    autosave.change(lambda work: work.changed(replace(work.project, draft=draft_in(FLOOR))))
    assert tab("0123456789abcdef0123456789abcdef").work.projects == autosave.work.projects
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as sql:
        assert sql.execute("PRAGMA user_version").fetchone() == (7,)


def test_the_folder_can_be_set(monkeypatch, tmp_path):
    monkeypatch.setenv("GOALPROG_DATA", str(tmp_path))
    assert data_folder() == tmp_path
