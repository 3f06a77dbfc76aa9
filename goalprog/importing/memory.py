"""Keeping a user's choices with a plant, and finding them again for next week's files."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from goalprog.importing.ledger import BY_NAME, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.sources import Source
from goalprog.importing.survey.blocks import is_word
from goalprog.project import Project
from goalprog.reading.sheet import text_of

# The key under which a project keeps its files' headings, and what its choices were called.
LAYOUT = "?layout"
# Files are taken for a later version of others if they have this share of their headings in common.
SAME_HEADINGS = 0.75
# Earlier versions kept a choice under a digest of all the headings of its table.
_DIGESTED = re.compile(r"[0-9a-f]{10}(?:/(?P<column>[^@]+)(?P<unit>@unit)?|\?(?P<question>.+))")


@dataclass(frozen=True)
class Memory:
    """The choices that were made for an earlier plant."""

    choices: Mapping[str, str]
    # By key, the name of what was chosen, such as "column Stock".
    names: Mapping[str, str]
    # Empty if an earlier version kept the choices.
    headings: frozenset[str]

    def is_about(self, headings: frozenset[str]) -> bool:
        """Return whether files with these headings are much the same as those that it was made for."""
        shared = len(headings & self.headings)
        return shared > 0 and shared >= SAME_HEADINGS * max(len(headings), len(self.headings))


def headings_in(sources: Sequence[Source]) -> frozenset[str]:
    """Return the headings of all blocks, each after its sheet, without the numbers that move on each week."""
    return frozenset(
        f"{source.scope}/{''.join(filter(str.isalpha, loosely(text_of(cell))))}"
        for source in sources
        for found in source.blocks(Ledger({}))
        for row in found.block.sheet.rows[:1]
        for cell in row
        if is_word(cell)
    )


def to_keep(
    choices: Mapping[str, str], ledger: Ledger, sources: Sequence[Source]
) -> tuple[tuple[str, str], ...]:
    """Return the choices as a project keeps them."""
    if not choices:
        return ()
    names = {key: ledger.names[key] for key in choices if key in ledger.names}
    layout = json.dumps({"headings": sorted(headings_in(sources)), "names": names}, ensure_ascii=False)
    return (*choices.items(), (LAYOUT, layout))


def memory_of(project: Project) -> Memory:
    """Return the choices that a project has kept."""
    choices = {_present_key(key): option for key, option in project.import_choices}
    try:
        layout = json.loads(choices.pop(LAYOUT, ""))
        return Memory(choices, dict(layout["names"]), frozenset(layout["headings"]))
    except (ValueError, TypeError, KeyError):
        return Memory(choices, {}, frozenset())


def _present_key(key: str) -> str:
    found = _DIGESTED.fullmatch(key)
    if not found:
        return key
    if found["question"]:
        return BY_NAME + found["question"]
    if found["unit"]:
        return f"{BY_NAME}unitof{found['column']}"
    return f"{BY_NAME}column{found['column']}"
