"""The tables of the SQLite store, and the steps that bring an older store up to date.

A new store is created at version 1 and then migrated, like any other. A change of format therefore goes
into `MIGRATIONS`, and `TABLES` stays as it is.
"""

import hashlib
import sqlite3

VERSION = 7

# The tables of version 1.
TABLES = (
    # One row for each address. `revision` counts the saves, and `current` is the open project's index.
    """CREATE TABLE work (
        id TEXT PRIMARY KEY, revision INTEGER NOT NULL, current INTEGER NOT NULL, saved_at TEXT NOT NULL)""",
    # A piece of one project as JSON: its "settings", "shop", "imported", "scenarios", "update" or
    # "released", its kept plans as "answers", "scenario answers" and "frontier",
    # or the work's "studies".
    # The table of a shop is large and seldom changes, so it is not in the row that a slider rewrites.
    """CREATE TABLE part (
        work TEXT NOT NULL REFERENCES work ON DELETE CASCADE, project INTEGER NOT NULL,
        name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (work, project, name))""",
    # `revision` counts every change that the facilitator sees. `stage` counts only the changes in what the
    # participants are asked to do, such as a new vote or round.
    """CREATE TABLE room (
        id INTEGER PRIMARY KEY, work TEXT NOT NULL REFERENCES work ON DELETE CASCADE, name TEXT NOT NULL,
        join_key TEXT NOT NULL UNIQUE, host_key TEXT NOT NULL UNIQUE, opened_at TEXT NOT NULL,
        round INTEGER NOT NULL DEFAULT 1, rule TEXT NOT NULL DEFAULT 'minmax',
        is_open INTEGER NOT NULL DEFAULT 1, is_revealed INTEGER NOT NULL DEFAULT 0,
        shows_names INTEGER NOT NULL DEFAULT 1,
        revision INTEGER NOT NULL DEFAULT 0, stage INTEGER NOT NULL DEFAULT 0)""",
    # `project` is a project as JSON. `shortlist` and `decision` are JSON lists of whole plans.
    """CREATE TABLE round (
        room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE, number INTEGER NOT NULL,
        project TEXT NOT NULL, shortlist TEXT, decision TEXT, note TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (room, number))""",
    # `unsent` is the targets as they were last set on the person's phone, as JSON.
    """CREATE TABLE person (
        key TEXT PRIMARY KEY, room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE,
        name TEXT NOT NULL, unsent TEXT)""",
    # The targets that one person submitted in one round, and the plan that they were shown for them.
    """CREATE TABLE entry (
        person TEXT NOT NULL REFERENCES person ON DELETE CASCADE, round INTEGER NOT NULL,
        income REAL NOT NULL, makespan REAL NOT NULL, income_weight REAL NOT NULL,
        makespan_weight REAL NOT NULL, plan_income REAL NOT NULL, plan_makespan REAL NOT NULL,
        PRIMARY KEY (person, round))""",
    # `choice` is an index into the round's shortlist.
    """CREATE TABLE vote (
        person TEXT NOT NULL REFERENCES person ON DELETE CASCADE, round INTEGER NOT NULL,
        choice INTEGER NOT NULL, PRIMARY KEY (person, round))""",
)

# What each version adds to the tables above. Versions 2, 4, 5 and 6 have only newer JSON in them.
MIGRATIONS = {
    3: (
        # `news` counts the changes that participants should see. Unlike `stage`, it leaves a vote as it is.
        "ALTER TABLE room ADD COLUMN news INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE room ADD COLUMN reported_scenarios TEXT NOT NULL DEFAULT '[]'",
        "ALTER TABLE round ADD COLUMN is_closed INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE round ADD COLUMN compromises TEXT NOT NULL DEFAULT '[]'",
        # The number of the round in which the person's answer was last sent back to them.
        "ALTER TABLE person ADD COLUMN sent_back INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE entry ADD COLUMN plan TEXT",
        "ALTER TABLE entry ADD COLUMN is_left_out INTEGER NOT NULL DEFAULT 0",
        # Other work that leads to a room, such as a copy of the work that opened it.
        """CREATE TABLE room_link (
            work TEXT NOT NULL REFERENCES work ON DELETE CASCADE,
            room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE, PRIMARY KEY (work, room))""",
    ),
    7: (
        # The scenarios that were shared with the room, as a JSON list of projects. While it is NULL, they are
        # those of the present round's project that `reported_scenarios` names.
        "ALTER TABLE room ADD COLUMN shared_scenarios TEXT",
        # Whether the round's answers were hidden when the next one began.
        "ALTER TABLE round ADD COLUMN was_left_hidden INTEGER NOT NULL DEFAULT 0",
        # Earlier versions showed the tally of every past round.
        "UPDATE round SET is_closed = 1 WHERE number < (SELECT room.round FROM room WHERE id = round.room)",
        # What the person is called while names are off. Those who are there keep the number that they had.
        "ALTER TABLE person ADD COLUMN number INTEGER NOT NULL DEFAULT 0",
        """UPDATE person SET number = (
            SELECT count(*) FROM person AS other
            WHERE other.room = person.room AND sha256(other.key) <= sha256(person.key))""",
        # An answer's wishes, as a JSON list of [kind, name, amount]. In `person.unsent` they follow the
        # weights. A round that takes no wishes keeps those that it has, and does not count them.
        "ALTER TABLE entry ADD COLUMN wishes TEXT NOT NULL DEFAULT '[]'",
        "ALTER TABLE round ADD COLUMN takes_wishes INTEGER NOT NULL DEFAULT 1",
        # A room and its present round as they were before one of the facilitator's steps.
        """CREATE TABLE step (
            id INTEGER PRIMARY KEY, room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE,
            round INTEGER NOT NULL, rule TEXT NOT NULL, is_revealed INTEGER NOT NULL,
            shows_names INTEGER NOT NULL, shortlist TEXT, decision TEXT, is_closed INTEGER NOT NULL,
            compromises TEXT NOT NULL)""",
        # One person's phone at that moment.
        """CREATE TABLE step_person (
            step INTEGER NOT NULL REFERENCES step ON DELETE CASCADE,
            person TEXT NOT NULL REFERENCES person ON DELETE CASCADE ON UPDATE CASCADE,
            unsent TEXT, sent_back INTEGER NOT NULL, PRIMARY KEY (person, step))""",
    ),
}


def version_of(connection: sqlite3.Connection) -> int:
    """Return a store's format version, which is SQLite's user_version. A new, empty file has 0."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    return version


def upgrade(connection: sqlite3.Connection) -> None:
    """Bring a new or older store up to the present version, in one transaction."""
    connection.create_function("sha256", 1, lambda text: hashlib.sha256(text.encode()).digest())
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        found = version_of(connection)
        if found == 0:
            for statement in TABLES:
                connection.execute(statement)
        for version in range(found + 1, VERSION + 1):
            for statement in MIGRATIONS.get(version, ()):
                connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {version}")
