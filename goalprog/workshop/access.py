"""The steps that a room's actions share: from a link's key to the room, and on to its rounds and people.

Each function runs inside the transaction of the action that calls it.
"""

import secrets
import sqlite3
from collections.abc import Sequence
from typing import Any, Literal

from goalprog.tables.text import tidy_name
from goalprog.workshop.records import LONGEST_NAME, NoAccess, Refused, Round, round_from

Role = Literal["facilitator", "newcomer", "participant"]

_KEY_BYTES = 16
_ROOM_QUERIES: dict[Role, str] = {
    "facilitator": "SELECT * FROM room WHERE host_key = ?",
    "newcomer": "SELECT * FROM room WHERE join_key = ?",
    "participant": "SELECT room.* FROM room JOIN person ON person.room = room.id WHERE person.key = ?",
}


def new_key() -> str:
    """Return a random 128-bit key for a link."""
    return secrets.token_hex(_KEY_BYTES)


def select(sql: sqlite3.Connection, query: str, parameters: Sequence[Any]) -> sqlite3.Cursor:
    """Run a query, and return a cursor whose rows can be read by column name."""
    cursor = sql.cursor()
    cursor.row_factory = sqlite3.Row
    return cursor.execute(query, parameters)


def room_for(sql: sqlite3.Connection, role: Role, key: str) -> sqlite3.Row:
    """Return the row of the room that a key opens in this role. Raises NoAccess if it opens none."""
    # No real key has other characters, and SQLite cannot be given some of them.
    if not key.isascii():
        raise NoAccess
    room = select(sql, _ROOM_QUERIES[role], [key]).fetchone()
    if room is None:
        raise NoAccess
    return room


def round_of(sql: sqlite3.Connection, room: sqlite3.Row, number: int) -> Round:
    """Return one of a room's rounds. They are numbered from 1."""
    row = sql.execute(
        "SELECT number, project, shortlist, decision, note, is_closed, compromises, was_left_hidden, "
        "takes_wishes FROM round WHERE room = ? AND number = ?",
        [room["id"], number],
    ).fetchone()
    return round_from(*row)


def present_round(sql: sqlite3.Connection, room: sqlite3.Row, number: int) -> Round:
    """Return the round that the room is in.

    `number` is the round that the acting page shows. If that is out of date, this raises Refused.
    """
    if number != room["round"]:
        raise Refused(f"The room has moved on to round {room['round']}, so that was not recorded.")
    return round_of(sql, room, number)


def people_in(sql: sqlite3.Connection, room: sqlite3.Row) -> list[sqlite3.Row]:
    """Return the rows of a room's people, in alphabetical order."""
    query = "SELECT * FROM person WHERE room = ? ORDER BY name COLLATE NOCASE"
    return select(sql, query, [room["id"]]).fetchall()


def note_change(
    sql: sqlite3.Connection, room: sqlite3.Row, *, notify_phones: bool = False, new_stage: bool = False
) -> None:
    """Advance the counters by which open pages learn that the room has changed.

    The facilitator's page learns of every change. The phones learn of it with `notify_phones` or
    `new_stage`. A new stage also voids any vote from a page that has not yet learnt of it.
    """
    sql.execute("UPDATE room SET revision = revision + 1 WHERE id = ?", [room["id"]])
    if notify_phones or new_stage:
        sql.execute("UPDATE room SET news = news + 1 WHERE id = ?", [room["id"]])
    if new_stage:
        sql.execute("UPDATE room SET stage = stage + 1 WHERE id = ?", [room["id"]])


def checked_name(sql: sqlite3.Connection, room: sqlite3.Row, name: str, former: str = "") -> str:
    """Return a person's name, tidied. Raises Refused if it is empty, too long or someone else's.

    `former` is the present name of a person who is being renamed.
    """
    name = tidy_name(name)
    others = sql.execute("SELECT name FROM person WHERE room = ? AND name != ?", [room["id"], former])
    taken = {other.casefold() for (other,) in others}
    if not 0 < len(name) <= LONGEST_NAME:
        raise Refused(f"Type a name of 1 to {LONGEST_NAME} characters.")
    if name.casefold() in taken:
        raise Refused("Someone in the room has that name. Add an initial or a department.")
    return name
