"""From a link's key to the room, in the transaction that acts on it."""

import secrets
import sqlite3
from typing import Literal

from goalprog.table.draft import tidy_name
from goalprog.workshop.records import LONGEST_NAME, NoAccess, Refused, Round, round_from

Role = Literal["facilitator", "newcomer", "participant"]
_LOOKUPS: dict[Role, str] = {
    "facilitator": "SELECT * FROM room WHERE host_key = ?",
    "newcomer": "SELECT * FROM room WHERE join_key = ?",
    "participant": "SELECT room.* FROM room JOIN person ON person.room = room.id WHERE person.key = ?",
}


def new_key() -> str:
    return secrets.token_hex(16)


def room_for(sql: sqlite3.Connection, role: Role, key: str) -> sqlite3.Row:
    cursor = sql.cursor()
    cursor.row_factory = sqlite3.Row
    if not key.isascii() or not (room := cursor.execute(_LOOKUPS[role], [key]).fetchone()):
        raise NoAccess
    return room


def round_of(sql: sqlite3.Connection, room: sqlite3.Row, number: int) -> Round:
    columns = "number, project, shortlist, decision, note, is_closed, compromises"
    query = f"SELECT {columns} FROM round WHERE room = ? AND number = ?"
    return round_from(*sql.execute(query, [room["id"], number]).fetchone())


def present_round(sql: sqlite3.Connection, room: sqlite3.Row, number: int) -> Round:
    """`number` is the round that the acting page shows, which may be out of date."""
    if number != room["round"]:
        raise Refused(f"The room has moved on to round {room['round']}, so that was not recorded.")
    return round_of(sql, room, number)


def note_change(
    sql: sqlite3.Connection, room: sqlite3.Row, is_step: bool = False, is_news: bool = False
) -> None:
    """Phones hear of news and of steps. A step also voids a vote from a page that has not heard of it."""
    sql.execute(
        "UPDATE room SET revision = revision + 1, stage = stage + ?, news = news + ? WHERE id = ?",
        [is_step, is_step or is_news, room["id"]],
    )


def checked_name(sql: sqlite3.Connection, room: sqlite3.Row, name: str, former: str = "") -> str:
    name = tidy_name(name)
    others = sql.execute("SELECT name FROM person WHERE room = ? AND name != ?", [room["id"], former])
    if not 0 < len(name) <= LONGEST_NAME:
        raise Refused(f"Type a name of 1 to {LONGEST_NAME} characters.")
    if name.casefold() in (other.casefold() for (other,) in others.fetchall()):
        raise Refused("Someone in the room has that name. Add an initial or a department.")
    return name
