"""The states that a room has been in, so that Back can restore one.

Each of the facilitator's steps first records all that any step changes. Answers and votes need no record,
since no step alters those that were given before it. Each function runs inside an action's transaction.
"""

import json
import sqlite3
from typing import Any

from goalprog.project import Project
from goalprog.workshop.access import round_of, select
from goalprog.workshop.records import Refused, Round
from goalprog.workshop.views import rescaling_between

# The columns of the room and of its present round that a record has, under the same names.
_ROOM_COLUMNS = ("round", "rule", "is_revealed", "shows_names")
_ROUND_COLUMNS = ("shortlist", "decision", "is_closed", "compromises")


def record_state(sql: sqlite3.Connection, room: sqlite3.Row) -> None:
    """Record the room as it is, before a step."""
    state = _state_in(sql, room, room["round"])
    step = sql.execute(
        f"INSERT INTO step (room, {', '.join(state)}) VALUES (?{', ?' * len(state)})",
        [room["id"], *state.values()],
    ).lastrowid
    sql.execute(
        "INSERT INTO step_person SELECT ?, key, unsent, sent_back FROM person WHERE room = ?",
        [step, room["id"]],
    )


def restore_state(sql: sqlite3.Connection, room: sqlite3.Row) -> None:
    """Put the room back as it was before its last step.

    People stay who and where they are, and a note stays as it was typed. Nothing that the facilitator has
    hidden since is shown again.
    """
    step = select(sql, "SELECT * FROM step WHERE room = ? ORDER BY id DESC LIMIT 1", [room["id"]]).fetchone()
    present = round_of(sql, room, room["round"])
    state = dict(step) if step else _assumed_state(sql, room, present)

    state["shows_names"] = state["shows_names"] and room["shows_names"]
    if state["round"] == present.number:
        state["is_revealed"] = state["is_revealed"] and room["is_revealed"]
    else:
        _drop_round(sql, room, present)
    if not state["shortlist"]:
        _delete_responses(sql, "vote", room, state["round"])

    state["room"] = room["id"]
    sql.execute(f"UPDATE room SET {_assignments(_ROOM_COLUMNS)} WHERE id = :room", state)
    sql.execute(
        f"UPDATE round SET {_assignments(_ROUND_COLUMNS)}, was_left_hidden = 0 "
        "WHERE room = :room AND number = :round",
        state,
    )
    if step:
        query = "SELECT unsent, sent_back, person FROM step_person WHERE step = ?"
        recorded = sql.execute(query, [step["id"]]).fetchall()
        sql.executemany("UPDATE person SET unsent = ?, sent_back = ? WHERE key = ?", recorded)
        sql.execute("DELETE FROM step WHERE id = ?", [step["id"]])


def carry_targets(sql: sqlite3.Connection, room: sqlite3.Row, old: Project, new: Project) -> None:
    """Carry the targets on people's phones into another round. With other hours they keep their dates."""
    if new.name != old.name:
        # They were meant for another plant.
        sql.execute("UPDATE person SET unsent = NULL WHERE room = ?", [room["id"]])
    rescaling = rescaling_between(old, new)
    query = "SELECT key, unsent FROM person WHERE room = ? AND unsent IS NOT NULL"
    for key, unsent in sql.execute(query, [room["id"]]).fetchall():
        income, makespan, *others = json.loads(unsent)
        targets = [income, rescaling.time(makespan), *others]
        sql.execute("UPDATE person SET unsent = ? WHERE key = ?", [json.dumps(targets), key])


def _state_in(sql: sqlite3.Connection, room: sqlite3.Row, number: int) -> dict[str, Any]:
    """Return the recorded columns as they are now, with those of one round."""
    query = f"SELECT {', '.join(_ROUND_COLUMNS)} FROM round WHERE room = ? AND number = ?"
    of_round = select(sql, query, [room["id"], number]).fetchone()
    return {column: room[column] for column in _ROOM_COLUMNS} | dict(of_round) | {"round": number}


def _assumed_state(sql: sqlite3.Connection, room: sqlite3.Row, present: Round) -> dict[str, Any]:
    """Return the state before a step that has no record, as none has from before version 7 of the store."""
    state = _state_in(sql, room, present.number)
    if present.phase == "decided":
        return state | {"decision": None, "is_closed": bool(present.shortlist)}
    if present.phase == "tally":
        return state | {"is_closed": False}
    if present.phase == "vote":
        return state | {"shortlist": None}
    if present.number == 1:
        raise Refused("The room has taken no step yet.")
    # Nothing says whether that round was revealed.
    return _state_in(sql, room, present.number - 1) | {"is_revealed": False}


def _drop_round(sql: sqlite3.Connection, room: sqlite3.Row, present: Round) -> None:
    """Delete the present round, and give the phones of those without a record targets for the one before."""
    earlier = round_of(sql, room, present.number - 1)
    carry_targets(sql, room, present.project, earlier.project)
    # A phone without unsent targets shows the submitted ones.
    sql.execute(
        "UPDATE person SET unsent = NULL "
        "WHERE room = ? AND key IN (SELECT person FROM entry WHERE round = ?)",
        [room["id"], earlier.number],
    )
    sql.execute(
        "UPDATE person SET sent_back = 0 WHERE room = ? AND sent_back = ?", [room["id"], present.number]
    )
    _delete_responses(sql, "entry", room, present.number)
    _delete_responses(sql, "vote", room, present.number)
    sql.execute("DELETE FROM round WHERE room = ? AND number = ?", [room["id"], present.number])


def _delete_responses(sql: sqlite3.Connection, table: str, room: sqlite3.Row, number: int) -> None:
    """Delete all the answers, or all the votes, of one round."""
    sql.execute(
        f"DELETE FROM {table} WHERE person IN (SELECT key FROM person WHERE room = ?) AND round = ?",
        [room["id"], number],
    )


def _assignments(columns: tuple[str, ...]) -> str:
    return ", ".join(f"{column} = :{column}" for column in columns)
