from contextlib import closing

import pytest

from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, open_room
from tests.workshop.rooms import PROJECT


@pytest.fixture
def database(tmp_path):
    with closing(Database(tmp_path)) as database:
        yield database


@pytest.fixture
def autosave(database):
    autosave = Autosave(database, Work((PROJECT,)))
    autosave.change(lambda work: work)
    return autosave


@pytest.fixture
def host(database, autosave):
    return Host(database, open_room(database, autosave.id, PROJECT))
