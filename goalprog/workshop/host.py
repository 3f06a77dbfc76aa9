"""What the facilitator can see and do. The view is projected, so hidden answers are not even in it."""

import hashlib
import json
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, get_args

from goalprog.frontiers.result import Point
from goalprog.goals.compromise import Rule
from goalprog.goals.participants import Participant
from goalprog.project import Project
from goalprog.saving.database import Database
from goalprog.saving.project_file import document_of
from goalprog.workshop.access import new_key, note_change, present_round, room_for, round_of
from goalprog.workshop.records import (
    LONGEST_NOTE,
    MOST_OPTIONS,
    MOST_ROOMS,
    MOST_ROUNDS,
    Entry,
    Option,
    Refused,
    Round,
    options_json,
)
from models.shop_types import run_as

Switch = Literal["is_open", "is_revealed", "shows_names"]


@dataclass(frozen=True)
class Result:
    round: Round
    # Empty while they are hidden.
    entries: tuple[Entry, ...]
    # For each option of the shortlist.
    votes: tuple[int, ...]

    @property
    def people(self) -> list[Participant]:
        return [entry.person for entry in self.entries]


@dataclass(frozen=True)
class HostView:
    name: str
    join_key: str
    revision: int
    rule: Rule
    is_open: bool
    is_revealed: bool
    shows_names: bool
    # Everyone's name, and whether they have done what the room is waiting for.
    attendance: dict[str, bool]
    results: tuple[Result, ...]

    @property
    def now(self) -> Result:
        return self.results[-1]


def open_room(database: Database, work: str, project: Project) -> str:
    """The facilitator's key. The room is deleted along with the work."""
    key = new_key()
    with database.transaction() as sql:
        if not sql.execute("SELECT 1 FROM work WHERE id = ?", [work]).fetchone():
            raise Refused("A room needs saved work to belong to, and this work is not saved.")
        if sql.execute("SELECT count(*) FROM room WHERE work = ?", [work]).fetchone()[0] >= MOST_ROOMS:
            raise Refused(f"One address holds at most {MOST_ROOMS} rooms. Delete one to open another.")
        room = sql.execute(
            "INSERT INTO room (work, name, join_key, host_key, opened_at) VALUES (?, ?, ?, ?, datetime())",
            [work, project.name, new_key(), key],
        ).lastrowid
        _add_round(sql, room, 1, project)
    return key


def rooms_of(database: Database, work: str) -> list[tuple[str, str, str]]:
    """Each room's facilitator key, name and time of opening in UTC, the newest first."""
    with database.transaction(writes=False) as sql:
        return sql.execute(
            "SELECT host_key, name, opened_at FROM room WHERE work = ? ORDER BY id DESC", [work]
        ).fetchall()


@dataclass(frozen=True)
class Host:
    database: Database
    key: str

    def revision(self) -> int:
        with self.database.transaction(writes=False) as sql:
            return room_for(sql, "facilitator", self.key)["revision"]

    def view(self) -> HostView:
        with self.database.transaction(writes=False) as sql:
            room = room_for(sql, "facilitator", self.key)
            names = dict(
                sql.execute(
                    "SELECT key, name FROM person WHERE room = ? ORDER BY name COLLATE NOCASE", [room["id"]]
                )
            )
            labels = names if room["shows_names"] else _numbered([*names])
            results = tuple(_result(sql, room, number + 1, labels) for number in range(room["round"]))
            done = _rows(sql, "vote" if results[-1].round.shortlist else "entry", room, room["round"])
            return HostView(
                room["name"],
                room["join_key"],
                room["revision"],
                room["rule"],
                bool(room["is_open"]),
                bool(room["is_revealed"]),
                bool(room["shows_names"]),
                attendance={name: key in done for key, name in names.items()},
                results=results,
            )

    def switch(self, switch: Switch, is_on: bool) -> None:
        column = {name: name for name in get_args(Switch)}[switch]
        with self._changing() as (sql, room):
            sql.execute(f"UPDATE room SET {column} = ? WHERE id = ?", [is_on, room["id"]])

    def choose_rule(self, rule: Rule) -> None:
        with self._changing() as (sql, room):
            sql.execute("UPDATE room SET rule = ? WHERE id = ?", [rule, room["id"]])

    def remove(self, name: str) -> None:
        """With their answers and votes in every round. Their link stops working."""
        with self._changing() as (sql, room):
            sql.execute("DELETE FROM person WHERE room = ? AND name = ?", [room["id"], name])

    def put_to_vote(self, number: int, options: list[Option]) -> None:
        """No options call the vote off. Either way, votes cast so far in this round are dropped."""
        if len(options) == 1 or len(options) > MOST_OPTIONS:
            raise Refused(f"A vote needs 2 to {MOST_OPTIONS} plans.")
        with self._changing(concerns_all=True) as (sql, room):
            if present_round(sql, room, number).decision:
                raise Refused("This round is decided. Withdraw the decision first.")
            here = [room["id"], number]
            sql.execute(
                "DELETE FROM vote WHERE person IN (SELECT key FROM person WHERE room = ?) AND round = ?", here
            )
            sql.execute(
                "UPDATE round SET shortlist = ? WHERE room = ? AND number = ?", [options_json(options), *here]
            )

    def decide(self, number: int, option: Option | None, note: str) -> None:
        """None withdraws the decision."""
        if len(note) > LONGEST_NOTE:
            raise Refused(f"The note has {len(note):,} characters, and may have {LONGEST_NOTE:,}.")
        with self._changing(concerns_all=True) as (sql, room):
            present_round(sql, room, number)
            sql.execute(
                "UPDATE round SET decision = ?, note = ? WHERE room = ? AND number = ?",
                [option and options_json([option]), note.strip(), room["id"], number],
            )

    def next_round(self, number: int, project: Project | None = None) -> None:
        """On the same shop, unless another is given. Its answers start hidden."""
        with self._changing(concerns_all=True) as (sql, room):
            now = present_round(sql, room, number)
            if number >= MOST_ROUNDS:
                raise Refused(f"A room has at most {MOST_ROUNDS} rounds. Open another room.")
            _add_round(sql, room["id"], number + 1, project or now.project)
            sql.execute("UPDATE room SET round = round + 1, is_revealed = 0 WHERE id = ?", [room["id"]])
            if project and project.name != now.project.name:
                sql.execute("UPDATE person SET unsent = NULL WHERE room = ?", [room["id"]])

    def delete(self) -> None:
        with self._changing() as (sql, room):
            sql.execute("DELETE FROM room WHERE id = ?", [room["id"]])
        self.database.close()

    @contextmanager
    def _changing(self, concerns_all: bool = False) -> Iterator[tuple[sqlite3.Connection, sqlite3.Row]]:
        with self.database.transaction() as sql:
            room = room_for(sql, "facilitator", self.key)
            yield sql, room
            note_change(sql, room, concerns_all)


def _add_round(sql: sqlite3.Connection, room: int | None, number: int, project: Project) -> None:
    run_as(project.shop, project.shop_type)
    sql.execute(
        "INSERT INTO round (room, number, project) VALUES (?, ?, ?)",
        [room, number, json.dumps(document_of(project))],
    )


def _numbered(keys: list[str]) -> dict[str, str]:
    """In an order that says nothing of who joined or answered first."""
    shuffled = sorted(keys, key=lambda key: hashlib.sha256(key.encode()).digest())
    return {key: f"Participant {number}" for number, key in enumerate(shuffled, 1)}


def _rows(
    sql: sqlite3.Connection, table: Literal["entry", "vote"], room: sqlite3.Row, number: int
) -> dict[str, list]:
    query = f"SELECT {table}.* FROM {table} JOIN person ON person = key WHERE room = ? AND round = ?"
    return {key: rest for key, _, *rest in sql.execute(query, [room["id"], number])}


def _result(sql: sqlite3.Connection, room: sqlite3.Row, number: int, labels: dict[str, str]) -> Result:
    one = round_of(sql, room, number)
    rows = _rows(sql, "entry", room, number) if room["is_revealed"] or number < room["round"] else {}
    votes = Counter(choice for (choice,) in _rows(sql, "vote", room, number).values())
    return Result(
        one,
        tuple(
            Entry(Participant(label, *rows[key][:4]), Point(*rows[key][4:]))
            for key, label in labels.items()
            if key in rows
        ),
        tuple(votes[place] for place in range(len(one.shortlist))),
    )
