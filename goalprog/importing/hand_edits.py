"""Making a user's edits by hand again, in the tables of a newer file.

The edits are the differences between the plant and its last file. Where the newer file has changed the same
thing, the file wins, as the later word on it.
"""

from collections.abc import Collection
from difflib import SequenceMatcher

from goalprog.tables.columns import GROUPS, NAMES, SINGULAR, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.editing import with_cell
from goalprog.tables.records import Field, Records, Row, draft_from, field_words, records_of
from goalprog.tables.text import Entry, legible, shortened


class Merge:
    """The newer file's tables with the edits made again, and a sentence for each edit."""

    def __init__(self, last_file: Draft, edited: Draft, new_file: Draft, dropped: Collection[str]) -> None:
        """Make all edits again that still can be, except those whose sentences are in `dropped`."""
        # The edits that can be made again, whether or not they are dropped, and those that cannot.
        self.edits: list[str] = []
        self.lost: list[str] = []
        self.draft = new_file
        if edited == last_file:
            return
        self._dropped = dropped
        for group in GROUPS:
            for old, new in _renames(last_file.names(group), edited.names(group)):
                text = f"{SINGULAR[group].capitalize()} {shortened(old)} is called {shortened(new)}."
                can_rename = old in new_file.names(group) and new not in new_file.names(group)
                if can_rename and self._keeps(text):
                    new_file = _renamed(new_file, group, old, new)
                    last_file = _renamed(last_file, group, old, new)
                elif can_rename:
                    edited = _renamed(edited, group, new, old)
                else:
                    last_file = _renamed(last_file, group, old, new)

        self._income_key = new_file.income_key
        is_switched = edited.income_key != last_file.income_key == new_file.income_key
        if is_switched and self._keeps(f"Each product's figure is its {edited.income_key.kind}."):
            self._income_key = edited.income_key
        self._last, self._edited, self._new = map(records_of, (last_file, edited, new_file))
        self._merge_rows()
        if edited.machines != last_file.machines:
            self._order_machines()
        self.draft = draft_from(self._new, new_file, self._income_key)

    def _keeps(self, edit: str) -> bool:
        """Note an edit that can be made again, and return whether the user wants that."""
        self.edits.append(edit)
        return edit not in self._dropped

    def _merge_rows(self) -> None:
        last, edited, new = self._last, self._edited, self._new
        # The figures of a machine or resource come and go with it, so they are no edits of their own.
        removed_owners = set()
        for row in last:
            if row in edited or row not in new:
                continue
            if new[row] != last[row]:
                self.lost.append(f"{row.title}, which you removed, is back: the file has changed it.")
            elif self._keeps(f"{row.title} is removed."):
                del new[row]
            removed_owners.add((row.group, row.names[0]))

        for row, cells in edited.items():
            if row not in last and row not in new:
                if self._keeps(f"{row.title} is added."):
                    new[row] = cells
            elif row in new:
                for field in dict.fromkeys([*cells, *last.get(row, {})]):
                    if (_owner_group(row, field), field.owner) not in removed_owners:
                        self._merge_cell(row, field)
            elif cells != last[row]:
                self.lost.append(f"{row.title}, which you edited, is no longer in the file.")

    def _merge_cell(self, row: Row, field: Field) -> None:
        last, edited, new = (
            records.get(row, {}).get(field) for records in (self._last, self._edited, self._new)
        )
        if edited in (last, new):
            return
        place = f"{row.title}, {field_words(row.group, field, self._income_key)}"
        if new != last:
            self.lost.append(
                f"{place}: you had {entry_words(edited)}, and the file now has {entry_words(new)}."
            )
        elif self._keeps(f"{place}: {entry_words(edited)}, where the file has {entry_words(new)}."):
            self._new[row][field] = edited

    def _order_machines(self) -> None:
        """Keep the order that the user gave the machines, which in a flow shop is that of the work."""
        order = _machines(self._edited)
        shared = [row for row in order if row in self._new]
        places = [row for row in _machines(self._new) if row in self._edited]
        was_moved = [row for row in order if row in self._last] != [
            row for row in _machines(self._last) if row in self._edited
        ]
        was_inserted = any(row not in self._last for row in shared)
        if shared == places or not (was_moved or was_inserted):
            return
        if self._keeps(f"The machines are in the order {shortened(', '.join(map(str, shared)), 120)}."):
            taking_place = dict(zip(places, shared, strict=True))
            rows = [taking_place.get(row, row) for row in self._new]
            self._new = {row: self._new[row] for row in rows}


def entry_words(entry: Entry) -> str:
    """Return a cell's content within a sentence."""
    return shortened(legible(entry)) or "nothing"


def _machines(records: Records) -> list[Row]:
    return [row for row in records if row.group == "machines"]


def _owner_group(row: Row, field: Field) -> Group | None:
    return Key(field.kind, row.group).column.per


def _renames(before: tuple[str, ...], after: tuple[str, ...]) -> list[tuple[str, str]]:
    """Return each name that has gone, with the new one that stands in its place."""
    gone, fresh = set(before) - set(after), set(after) - set(before)
    if not gone or not fresh:
        return []
    pairs: list[tuple[str, str]] = []
    for action, first, end, new_first, new_end in SequenceMatcher(None, before, after, False).get_opcodes():
        if action == "replace":
            pairs += zip(before[first:end], after[new_first:new_end], strict=False)
    return [(old, new) for old, new in pairs if old in gone and new in fresh]


def _renamed(draft: Draft, group: Group, old: str, new: str) -> Draft:
    if old not in draft.names(group):
        return draft
    return with_cell(draft, NAMES[group], draft.names(group).index(old), new)
