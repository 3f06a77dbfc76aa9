"""What one printed page holds."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple


class RowMarks(NamedTuple):
    """What sets a row apart, and what is written around it."""

    # A heading above it, if it is the first row of a part of the table.
    section: str = ""
    is_changeover: bool = False
    is_done: bool = False
    # How it differs from the earlier plan.
    change: str = ""
    # Sentences under it.
    notes: tuple[str, ...] = ()


class Page(NamedTuple):
    """One printed page, which holds one table of text."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    # A line above the table.
    note: str = ""
    # By the row's place. A plain row needs no entry.
    marks: Mapping[int, RowMarks] = MappingProxyType({})
    # A machine's working hours and downtime. Other pages state the plant's hours.
    hours: str = ""
