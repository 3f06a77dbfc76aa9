"""What the facilitator can do: open a room, steer its rounds and votes, and manage its people."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal, get_args

from goalprog.engine.goals.compromise import Rule
from goalprog.engine.plan import Plan
from goalprog.project import Project
from goalprog.saving.database import Database
from goalprog.saving.to_document import document_of
from goalprog.workshop import history, visibility
from goalprog.workshop.access import checked_name, new_key, note_change, people_in, present_round, room_for
from goalprog.workshop.records import (
    LONGEST_NOTE,
    MOST_OPTIONS,
    MOST_ROOMS,
    MOST_ROUNDS,
    Option,
    Phase,
    Refused,
    options_json,
)
from goalprog.workshop.views import HostView, view_of
from models.shop_types import run_as

# How many of the compromises that were shown a round remembers.
COMPROMISES_KEPT = 6
# A room's on-off settings. Each is a column of the table `room`.
Switch = Literal["is_open", "is_revealed", "shows_names"]


def open_room(database: Database, work: str, project: Project) -> str:
    """Open a room for a project, and return the facilitator's key.

    `work` is the id of the saved work that the room belongs to. The room is deleted along with that work.
    """
    host_key = new_key()
    with database.transaction() as sql:
        if not sql.execute("SELECT 1 FROM work WHERE id = ?", [work]).fetchone():
            raise Refused("A room needs saved work to belong to, and this work is not saved.")
        (room_count,) = sql.execute("SELECT count(*) FROM room WHERE work = ?", [work]).fetchone()
        if room_count >= MOST_ROOMS:
            raise Refused(f"One address holds at most {MOST_ROOMS} rooms. Delete one to open another.")
        join_key = new_key()
        room_id = sql.execute(
            "INSERT INTO room (work, name, join_key, host_key, opened_at) VALUES (?, ?, ?, ?, datetime())",
            [work, project.name, join_key, host_key],
        ).lastrowid
        _add_round(sql, room_id, 1, project, takes_wishes=True)
    return host_key


def rooms_of(database: Database, work: str) -> list[tuple[str, str, str]]:
    """Return the rooms that some saved work opened or is linked to, the newest first.

    Each comes as its facilitator's key, its name and its time of opening in UTC.
    """
    with database.transaction(writes=False) as sql:
        return sql.execute(
            "SELECT host_key, name, opened_at FROM room "
            "WHERE work = :work OR id IN (SELECT room FROM room_link WHERE work = :work) ORDER BY id DESC",
            {"work": work},
        ).fetchall()


@dataclass(frozen=True)
class Host:
    """The facilitator of one room. Every method raises NoAccess unless `key` is a facilitator's key.

    Where a method takes a `number`, that is the round which the facilitator's page shows. The action is
    refused if the room is no longer in that round.
    """

    database: Database
    key: str

    # The room

    def revision(self) -> int:
        """Return a number that grows at every change, so that a page can tell when to draw itself again."""
        with self.database.transaction(writes=False) as sql:
            return room_for(sql, "facilitator", self.key)["revision"]

    def view(self) -> HostView:
        """Return all that the facilitator may see of the room."""
        with self.database.transaction(writes=False) as sql:
            return view_of(sql, room_for(sql, "facilitator", self.key))

    def link_to(self, work: str) -> None:
        """Make the saved work with this id list the room too."""
        with self.database.transaction() as sql:
            room = room_for(sql, "facilitator", self.key)
            sql.execute(
                "INSERT OR IGNORE INTO room_link SELECT id, ? FROM work WHERE id = ?", [room["id"], work]
            )

    def switch(self, switch: Switch, is_on: bool) -> None:
        """Turn one of the room's settings on or off."""
        # The name becomes part of the statement, so it must be one of ours.
        if switch not in get_args(Switch):
            raise KeyError(switch)
        # Phones show the compromise once the answers are revealed, and their own number without names.
        affects_phones = switch != "is_open"
        with self._changing(notify_phones=affects_phones) as (sql, room):
            sql.execute(f"UPDATE room SET {switch} = ? WHERE id = ?", [is_on, room["id"]])

    def choose_rule(self, rule: Rule) -> None:
        """Set the rule by which the compromise is found."""
        with self._changing() as (sql, room):
            sql.execute("UPDATE room SET rule = ? WHERE id = ?", [rule, room["id"]])

    def share_scenarios(self, scenarios: Sequence[Project]) -> None:
        """Put copies of these scenarios into the room for its report, in place of any earlier ones."""
        documents = json.dumps([document_of(visibility.plant_of(scenario)) for scenario in scenarios])
        with self._changing() as (sql, room):
            sql.execute("UPDATE room SET shared_scenarios = ? WHERE id = ?", [documents, room["id"]])

    def delete(self) -> None:
        """Delete the room with all its rounds and people."""
        with self._changing() as (sql, room):
            sql.execute("DELETE FROM room WHERE id = ?", [room["id"]])
        # Closing clears the deleted text out of the write-ahead log.
        self.database.close()

    # Answers

    def show_compromise(self, number: int, shown: Option | None) -> None:
        """Record the compromise that the room is being shown. None clears all that were recorded.

        Its title is the `HostView.question` that it answers. It stays the answer to that question, even if
        the room moves to another and comes back.
        """
        with self._changing(notify_phones=True) as (sql, room):
            earlier = present_round(sql, room, number).compromises
            kept: list[Option] = []
            if shown:
                for_other_questions = [option for option in earlier if option.title != shown.title]
                kept = [shown, *for_other_questions][:COMPROMISES_KEPT]
            sql.execute(
                "UPDATE round SET compromises = ? WHERE room = ? AND number = ?",
                [options_json(kept), room["id"], number],
            )

    def record_proof(self, number: int, plan: Plan, gap: float) -> None:
        """Give a plan the smaller gap that has since been proven for it, wherever the round has that plan."""

        def proven(options: Sequence[Option]) -> str | None:
            better = replace(plan, gap=gap)
            kept = [replace(old, plan=better) if old.plan == plan else old for old in options]
            return options_json(kept) if kept else None

        with self._changing() as (sql, room):
            now = present_round(sql, room, number)
            decided = [now.decision] if now.decision else []
            sql.execute(
                "UPDATE round SET compromises = ?, shortlist = ?, decision = ? WHERE room = ? AND number = ?",
                [proven(now.compromises) or "[]", proven(now.shortlist), proven(decided), room["id"], number],
            )

    def allow_wishes(self, number: int, is_on: bool) -> None:
        """Switch wishes on or off, from this round on. While they are off, none counts and none is lost."""
        with self._changing(notify_phones=True) as (sql, room):
            _check_phase(sql, room, number, ["answers"])
            query = "UPDATE round SET takes_wishes = ? WHERE room = ? AND number = ?"
            sql.execute(query, [is_on, room["id"], number])

    def leave_out(self, number: int, label: str, is_left_out: bool) -> None:
        """Stop an answer from counting, or let it count again. `label` is the answer's name in the view."""
        with self._changing(notify_phones=True) as (sql, room):
            person_key = _author_of_answer(sql, room, number, label)
            sql.execute(
                "UPDATE entry SET is_left_out = ? WHERE person = ? AND round = ?",
                [is_left_out, person_key, number],
            )

    def send_back(self, number: int, label: str) -> None:
        """Withdraw an answer. Its author's phone keeps the numbers, and asks them to submit again."""
        with self._changing(notify_phones=True) as (sql, room):
            person_key = _author_of_answer(sql, room, number, label)
            sql.execute("DELETE FROM entry WHERE person = ? AND round = ?", [person_key, number])
            sql.execute("UPDATE person SET sent_back = ? WHERE key = ?", [number, person_key])

    # People

    def rename(self, name: str, new_name: str) -> None:
        """Give a participant another name."""
        with self._changing(notify_phones=True) as (sql, room):
            new_name = checked_name(sql, room, new_name, former=name)
            sql.execute("UPDATE person SET name = ? WHERE key = ?", [new_name, _key_of(sql, room, name)])

    def new_link(self, name: str) -> str:
        """Give a participant a new key, and return it. The old one stops working."""
        fresh_key = new_key()
        with self._changing(notify_phones=True) as (sql, room):
            old_key = _key_of(sql, room, name)
            # The tables disagree until all of them are updated.
            sql.execute("PRAGMA defer_foreign_keys = ON")
            sql.execute("UPDATE person SET key = ? WHERE key = ?", [fresh_key, old_key])
            sql.execute("UPDATE entry SET person = ? WHERE person = ?", [fresh_key, old_key])
            sql.execute("UPDATE vote SET person = ? WHERE person = ?", [fresh_key, old_key])
        return fresh_key

    def remove(self, name: str) -> None:
        """Remove a participant, with their answers and votes in every round. Their link stops working."""
        with self._changing() as (sql, room):
            sql.execute("DELETE FROM person WHERE room = ? AND name = ?", [room["id"], name])
        # Closing clears the deleted text out of the write-ahead log.
        self.database.close()

    # The steps, and Back. Where one takes a `question`, that is the `HostView.question` for which its plans
    # were found. The step is refused if an answer has arrived or changed since.

    def put_to_vote(self, number: int, options: list[Option], question: str | None = None) -> None:
        """Open a vote on these plans."""
        if not 2 <= len(options) <= MOST_OPTIONS:
            raise Refused(f"A vote needs 2 to {MOST_OPTIONS} plans.")
        with self._stepping(number, ["answers"], question) as (sql, room):
            sql.execute(
                "UPDATE round SET shortlist = ?, is_closed = 0 WHERE room = ? AND number = ?",
                [options_json(options), room["id"], number],
            )

    def close_vote(self, number: int) -> None:
        """Close the vote, which shows its tally."""
        with self._stepping(number, ["vote"]) as (sql, room):
            sql.execute("UPDATE round SET is_closed = 1 WHERE room = ? AND number = ?", [room["id"], number])

    def draft_note(self, number: int, note: str) -> None:
        """Keep the note for a decision that is not recorded yet. Phones and reports do not show it."""
        _check_note(note)
        with self.database.transaction() as sql:
            room = room_for(sql, "facilitator", self.key)
            if not present_round(sql, room, number).decision:
                query = "UPDATE round SET note = ? WHERE room = ? AND number = ?"
                sql.execute(query, [note, room["id"], number])

    def decide(self, number: int, option: Option, note: str, question: str | None = None) -> None:
        """Record the plan that the room decided for, with a note."""
        _check_note(note)
        with self._stepping(number, ["answers", "vote", "tally"], question) as (sql, room):
            sql.execute(
                "UPDATE round SET decision = ?, note = ?, is_closed = 1 WHERE room = ? AND number = ?",
                [options_json([option]), note.strip(), room["id"], number],
            )

    def next_round(self, number: int, project: Project | None = None) -> None:
        """Start another round, on the same project unless another is given. Its answers start hidden."""
        with self._stepping(number, get_args(Phase)) as (sql, room):
            old_round = present_round(sql, room, number)
            old_project = old_round.project
            if number >= MOST_ROUNDS:
                raise Refused(f"A room has at most {MOST_ROUNDS} rounds. Open another room.")
            new_project = project or old_project
            if room["shared_scenarios"] is None:
                # An older room has them in its present round, whose project is about to be replaced.
                documents = json.dumps([document_of(shared) for shared in view_of(sql, room).scenarios])
                sql.execute("UPDATE room SET shared_scenarios = ? WHERE id = ?", [documents, room["id"]])
            _add_round(sql, room["id"], number + 1, new_project, old_round.takes_wishes)
            sql.execute(
                "UPDATE round SET was_left_hidden = ? WHERE room = ? AND number = ?",
                [not room["is_revealed"], room["id"], number],
            )
            sql.execute("UPDATE room SET round = round + 1, is_revealed = 0 WHERE id = ?", [room["id"]])
            history.carry_targets(sql, room, old_project, new_project)

    def back(self, number: int, phase: Phase) -> None:
        """Take back the last step. `phase` is the one that the page shows, so two clicks take back one."""
        with self._changing(new_stage=True) as (sql, room):
            _check_phase(sql, room, number, [phase])
            history.restore_state(sql, room)

    @contextmanager
    def _stepping(
        self, number: int, phases: Sequence[Phase], question: str | None = None
    ) -> Iterator[tuple[sqlite3.Connection, sqlite3.Row]]:
        """Yield the same as `_changing` for a step from one of these phases, once Back can take it back."""
        with self._changing(new_stage=True) as (sql, room):
            _check_phase(sql, room, number, phases)
            if question is not None and question != view_of(sql, room).question:
                raise Refused(
                    "The answers have just changed, so that was not recorded. Look at the plans again."
                )
            history.record_state(sql, room)
            yield sql, room

    @contextmanager
    def _changing(
        self, *, notify_phones: bool = False, new_stage: bool = False
    ) -> Iterator[tuple[sqlite3.Connection, sqlite3.Row]]:
        """Yield a transaction and the room's row, and then tell the open pages through `note_change`."""
        with self.database.transaction() as sql:
            room = room_for(sql, "facilitator", self.key)
            yield sql, room
            note_change(sql, room, notify_phones=notify_phones, new_stage=new_stage)


def _add_round(
    sql: sqlite3.Connection, room_id: int | None, number: int, project: Project, takes_wishes: bool
) -> None:
    # This raises InputError if the table has faults, or cannot be run as its shop type.
    run_as(project.shop, project.shop_type)
    sql.execute(
        "INSERT INTO round (room, number, project, takes_wishes) VALUES (?, ?, ?, ?)",
        [room_id, number, json.dumps(document_of(visibility.plant_of(project))), takes_wishes],
    )


def _check_phase(sql: sqlite3.Connection, room: sqlite3.Row, number: int, phases: Sequence[Phase]) -> None:
    if present_round(sql, room, number).phase not in phases:
        raise Refused("The room is at another step by now, so that was not recorded.")


def _check_note(note: str) -> None:
    if len(note) > LONGEST_NOTE:
        raise Refused(f"The note has {len(note):,} characters, and may have {LONGEST_NOTE:,}.")


def _key_of(sql: sqlite3.Connection, room: sqlite3.Row, name: str) -> str:
    """Return the key of the participant with this name."""
    row = sql.execute("SELECT key FROM person WHERE room = ? AND name = ?", [room["id"], name]).fetchone()
    if row is None:
        raise Refused("Nobody of that name is in the room.")
    return row[0]


def _author_of_answer(sql: sqlite3.Connection, room: sqlite3.Row, number: int, label: str) -> str:
    """Return the key of the participant with this label, provided that answers can still change."""
    if not present_round(sql, room, number).takes_answers:
        raise Refused("This round no longer takes targets.")
    for person_key, person_label in visibility.labels_of(room, people_in(sql, room)).items():
        if person_label == label:
            return person_key
    raise Refused("No answer in the room goes by that name.")
