"""What the facilitator can do."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, get_args

from goalprog.goals.compromise import Rule
from goalprog.project import Project
from goalprog.saving.database import Database
from goalprog.saving.project_file import document_of
from goalprog.workshop.access import checked_name, new_key, note_change, present_round, room_for
from goalprog.workshop.records import (
    LONGEST_NOTE,
    MOST_OPTIONS,
    MOST_ROOMS,
    MOST_ROUNDS,
    Option,
    Refused,
    options_json,
)
from goalprog.workshop.views import HostView, labels_in, view_of
from models.shop_types import run_as

COMPROMISES_KEPT = 6
Switch = Literal["is_open", "is_revealed", "shows_names"]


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
            "SELECT host_key, name, opened_at FROM room "
            "WHERE work = :work OR id IN (SELECT room FROM room_link WHERE work = :work) ORDER BY id DESC",
            {"work": work},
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
            return view_of(sql, room_for(sql, "facilitator", self.key))

    def link_to(self, work: str) -> None:
        """That work then lists this room."""
        with self.database.transaction() as sql:
            room = room_for(sql, "facilitator", self.key)
            sql.execute(
                "INSERT OR IGNORE INTO room_link SELECT id, ? FROM work WHERE id = ?", [room["id"], work]
            )

    def switch(self, switch: Switch, is_on: bool) -> None:
        column = {name: name for name in get_args(Switch)}[switch]
        with self._changing(is_news=switch == "is_revealed") as (sql, room):
            sql.execute(f"UPDATE room SET {column} = ? WHERE id = ?", [is_on, room["id"]])

    def choose_rule(self, rule: Rule) -> None:
        with self._changing() as (sql, room):
            sql.execute("UPDATE room SET rule = ? WHERE id = ?", [rule, room["id"]])

    def report_scenarios(self, names: list[str]) -> None:
        with self._changing() as (sql, room):
            sql.execute(
                "UPDATE room SET reported_scenarios = ? WHERE id = ?", [json.dumps(names), room["id"]]
            )

    def show_compromise(self, number: int, shown: Option | None) -> None:
        """Its title is its question. It stays the answer to that, also if the room comes back to it."""
        with self._changing(is_news=True) as (sql, room):
            earlier = present_round(sql, room, number).compromises
            kept = (
                [shown, *(it for it in earlier if it.title != shown.title)][:COMPROMISES_KEPT]
                if shown
                else []
            )
            sql.execute(
                "UPDATE round SET compromises = ? WHERE room = ? AND number = ?",
                [options_json(kept), room["id"], number],
            )

    def leave_out(self, number: int, label: str, is_left_out: bool) -> None:
        """`label` is the answer's name in the view."""
        with self._changing(is_news=True) as (sql, room):
            entry = [_answering(sql, room, number, label), number]
            sql.execute(
                "UPDATE entry SET is_left_out = ? WHERE person = ? AND round = ?", [is_left_out, *entry]
            )

    def send_back(self, number: int, label: str) -> None:
        """Their phone keeps the numbers, and asks them to submit again."""
        with self._changing(is_news=True) as (sql, room):
            key = _answering(sql, room, number, label)
            sql.execute("DELETE FROM entry WHERE person = ? AND round = ?", [key, number])
            sql.execute("UPDATE person SET sent_back = ? WHERE key = ?", [number, key])

    def rename(self, name: str, new_name: str) -> None:
        with self._changing(is_news=True) as (sql, room):
            new_name = checked_name(sql, room, new_name, name)
            sql.execute("UPDATE person SET name = ? WHERE key = ?", [new_name, _key_of(sql, room, name)])

    def new_link(self, name: str) -> str:
        """Their new key. The old one stops working."""
        with self._changing(is_news=True) as (sql, room):
            keys = [new_key(), _key_of(sql, room, name)]
            sql.execute("PRAGMA defer_foreign_keys = ON")
            for table, column in (("person", "key"), ("entry", "person"), ("vote", "person")):
                sql.execute(f"UPDATE {table} SET {column} = ? WHERE {column} = ?", keys)
        return keys[0]

    def remove(self, name: str) -> None:
        """With their answers and votes in every round. Their link stops working."""
        with self._changing() as (sql, room):
            sql.execute("DELETE FROM person WHERE room = ? AND name = ?", [room["id"], name])

    def put_to_vote(self, number: int, options: list[Option]) -> None:
        """No options call the vote off. Either way, votes cast so far in this round are dropped."""
        if len(options) == 1 or len(options) > MOST_OPTIONS:
            raise Refused(f"A vote needs 2 to {MOST_OPTIONS} plans.")
        with self._changing(is_step=True) as (sql, room):
            if present_round(sql, room, number).decision:
                raise Refused("This round is decided. Withdraw the decision first.")
            here = [room["id"], number]
            sql.execute(
                "DELETE FROM vote WHERE person IN (SELECT key FROM person WHERE room = ?) AND round = ?", here
            )
            sql.execute(
                "UPDATE round SET shortlist = ?, is_closed = 0 WHERE room = ? AND number = ?",
                [options_json(options), *here],
            )

    def close_vote(self, number: int, is_closed: bool) -> None:
        """Opening it again keeps the votes."""
        with self._changing(is_news=True) as (sql, room):
            present_round(sql, room, number)
            sql.execute(
                "UPDATE round SET is_closed = ? WHERE room = ? AND number = ?",
                [is_closed, room["id"], number],
            )

    def decide(self, number: int, option: Option | None, note: str) -> None:
        """None withdraws the decision."""
        if len(note) > LONGEST_NOTE:
            raise Refused(f"The note has {len(note):,} characters, and may have {LONGEST_NOTE:,}.")
        with self._changing(is_step=True) as (sql, room):
            present_round(sql, room, number)
            sql.execute(
                "UPDATE round SET decision = ?, note = ?, is_closed = 1 WHERE room = ? AND number = ?",
                [option and options_json([option]), note.strip(), room["id"], number],
            )

    def next_round(self, number: int, project: Project | None = None) -> None:
        """On the same shop, unless another is given. Its answers start hidden."""
        with self._changing(is_step=True) as (sql, room):
            now = present_round(sql, room, number)
            if number >= MOST_ROUNDS:
                raise Refused(f"A room has at most {MOST_ROUNDS} rounds. Open another room.")
            _add_round(sql, room["id"], number + 1, project or now.project)
            sql.execute("UPDATE room SET round = round + 1, is_revealed = 0 WHERE id = ?", [room["id"]])
            if project and project.name != now.project.name:
                sql.execute("UPDATE person SET unsent = NULL WHERE room = ?", [room["id"]])

    def previous_round(self, number: int) -> None:
        """This round goes, with all that was answered, voted and decided in it."""
        with self._changing(is_step=True) as (sql, room):
            if present_round(sql, room, number).number == 1:
                raise Refused("This is the first round.")
            here, people = [room["id"], number], "SELECT key FROM person WHERE room = ?"
            for table in ("entry", "vote"):
                sql.execute(f"DELETE FROM {table} WHERE person IN ({people}) AND round = ?", here)
            sql.execute("DELETE FROM round WHERE room = ? AND number = ?", here)
            sql.execute("UPDATE room SET round = round - 1, is_revealed = 1 WHERE id = ?", here[:1])
            # Each phone shows again what it had submitted.
            sql.execute("UPDATE person SET unsent = NULL, sent_back = 0 WHERE room = ?", here[:1])

    def delete(self) -> None:
        with self._changing() as (sql, room):
            sql.execute("DELETE FROM room WHERE id = ?", [room["id"]])
        self.database.close()

    @contextmanager
    def _changing(
        self, is_step: bool = False, is_news: bool = False
    ) -> Iterator[tuple[sqlite3.Connection, sqlite3.Row]]:
        with self.database.transaction() as sql:
            room = room_for(sql, "facilitator", self.key)
            yield sql, room
            note_change(sql, room, is_step, is_news)


def _add_round(sql: sqlite3.Connection, room: int | None, number: int, project: Project) -> None:
    run_as(project.shop, project.shop_type)
    sql.execute(
        "INSERT INTO round (room, number, project) VALUES (?, ?, ?)",
        [room, number, json.dumps(document_of(project))],
    )


def _key_of(sql: sqlite3.Connection, room: sqlite3.Row, name: str) -> str:
    if not (
        found := sql.execute(
            "SELECT key FROM person WHERE room = ? AND name = ?", [room["id"], name]
        ).fetchone()
    ):
        raise Refused("Nobody of that name is in the room.")
    return found[0]


def _answering(sql: sqlite3.Connection, room: sqlite3.Row, number: int, label: str) -> str:
    if not present_round(sql, room, number).takes_answers:
        raise Refused("This round no longer takes targets.")
    keys = {its: key for key, its in labels_in(sql, room).items()}
    return keys.get(label) or _key_of(sql, room, label)
