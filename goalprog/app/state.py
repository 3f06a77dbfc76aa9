"""One visitor's work. The project is the only truth; every widget shows it and writes to it."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from goalprog.app.hosting import server
from goalprog.app.parts import inbox, live
from goalprog.examples import EXAMPLES, example_project
from goalprog.importing.updating import UpdateOptions
from goalprog.project import Change, Project
from goalprog.saving.autosave import Autosave
from goalprog.saving.work import Work
from goalprog.service.planner import Visitor
from goalprog.service.tasks import FrontierRequest
from goalprog.tables.draft import Draft
from goalprog.whatif.changes import MOST_CHANGES
from models.errors import GoalprogError, InputError

UNDO_STEPS = 100
# What the session knows of the open plant, and forgets when another is opened.
_KEYS_OF_THE_OPEN_PLANT = (
    *("history", "import_notes", "compared", "sweep_run", "horizon", "dialog"),
    *("changeover_machine", "changeovers_as_list", "update_note"),
    *("chances", "removed_own_plan", "own_plan_notes"),
)


# What Undo takes back: all that the shop data page shows.
PLANT_FIELDS = ("name", "draft", "units", "shop_type", "whole_units")
# What it also takes back after an update from a file.
FILE_FIELDS = (
    "imported",
    "import_choices",
    "targets",
    "finish",
    "what_if",
    "update",
    "released",
    "own_plan",
    "import_notes",
)
PlantData = dict[str, Any]


@dataclass
class History:
    """The open plant's earlier and undone data."""

    done: deque[PlantData] = field(default_factory=lambda: deque(maxlen=UNDO_STEPS))
    undone: deque[PlantData] = field(default_factory=deque)


def fresh_work() -> Work:
    return Work((example_project(next(iter(EXAMPLES))),))


def autosave() -> Autosave:
    if "autosave" not in st.session_state:
        st.session_state.autosave = Autosave(server.database(), fresh_work())
    return st.session_state.autosave


def project() -> Project:
    return autosave().work.project


def update(updating: Callable[[Project], Project], fields: Sequence[str] = PLANT_FIELDS) -> bool:
    """Change the open project, and return whether that succeeded. A change of `fields` can be undone.

    Build the change on the project that `updating` is given. One that was read before this call may lack a
    move or a cell that arrived together with the click.
    """
    inbox.catch_up()
    earlier, before = project(), _plant_data(fields)
    if not _save(updating):
        return False
    is_floor_changed = project().released is not earlier.released or project().update is not earlier.update
    steps = [*history().done, *history().undone]
    if is_floor_changed and "released" not in fields and any("released" in data for data in steps):
        # Undoing the update from a file would now take back a later release, or the floor's progress.
        forget_history()
    if _plant_data(fields) != before:
        history().done.append(before)
        history().undone.clear()
    return True


def _plant_data(fields: Iterable[str]) -> PlantData:
    return {name: getattr(project(), name) for name in fields}


def _save(updating: Callable[[Project], Project]) -> bool:
    live.outdate()
    try:
        autosave().change(lambda work: work.changed(updating(work.project)))
    except GoalprogError as error:
        autosave().notice = str(error)
        return False
    return True


def move(moving: Callable[[Project], Project]) -> None:
    """Make a change that only the page's live part shows. Raises InputError if it cannot be made."""
    inbox.catch_up()
    visitor().background.drop_running()
    change_quietly(lambda work: work.changed(moving(work.project)))


def change_quietly(changing: Callable[[Work], Work]) -> None:
    """Change the work, and outdate the page only if that brings a new address or something to tell."""
    saved = autosave()
    before = saved.id, saved.notice, saved.trouble
    saved.change(changing)
    if (saved.id, saved.notice, saved.trouble) != before:
        live.outdate()


def change(**changes: Any) -> None:
    update(lambda now: replace(now, **changes))


def change_targets(**changes: Any) -> None:
    update(lambda now: replace(now, targets=now.targets and now.targets.changed(**changes)))


def try_changes(changes: Sequence[Change], is_stacked: bool = True) -> None:
    """Show the Plan page with these changes, on top of the open what-if or in its place."""

    def trying(now: Project) -> Project:
        what_if = (*(now.what_if if is_stacked else ()), *changes)
        if len(what_if) > MOST_CHANGES:
            raise InputError(f"A what-if holds at most {MOST_CHANGES} changes. Drop one to make room.")
        return replace(now, what_if=what_if)

    update(trying)
    st.session_state.show_top = True
    go_to("plan")


def history() -> History:
    return st.session_state.setdefault("history", History())


def forget_history() -> None:
    """Leave nothing to undo, after a change that Undo could take back only in part."""
    st.session_state.pop("history", None)


def edit(editing: Callable[[Draft], Draft] = lambda draft: draft, **units: Any) -> None:
    """Change the shop's table, or fields of its units."""
    update(lambda now: now.with_draft(editing(now.draft)).with_units(replace(now.units, **units)))


def step(direction: str) -> None:
    """Take one step through the plant's history. The direction is "undo" or "redo"."""
    inbox.catch_up()
    source, destination = history().done, history().undone
    if direction == "redo":
        source, destination = destination, source
    if not source:
        return
    data = source.pop()
    destination.append(_plant_data(data))
    # Goals and the deadline follow the table and the calendar, as they did on the way here.
    _save(lambda now: replace(now.with_draft(data["draft"]).with_units(data["units"]), **data))


def leave_plant(leaving: Callable[[Autosave], None]) -> bool:
    """Do what makes another plant the open one."""
    inbox.catch_up()
    live.outdate()
    try:
        leaving(autosave())
    except GoalprogError as error:
        autosave().notice = str(error)
        return False
    if run := st.session_state.get("sweep_run"):
        run.cancel()
    _stop_updating()
    for key in _KEYS_OF_THE_OPEN_PLANT:
        st.session_state.pop(key, None)
    return True


def open_project(opened: Project) -> bool:
    return leave_plant(lambda autosave: autosave.change(lambda work: work.adding(opened)))


def switch_plant(name: str) -> None:
    if name in (names := autosave().work.names):
        leave_plant(lambda autosave: autosave.change(lambda work: replace(work, current=names.index(name))))
    elif name in EXAMPLES:
        open_project(example_project(name))


def go_to(page: str) -> None:
    """For callbacks: the page is switched when the run begins."""
    st.session_state.destination = page
    live.outdate()


def updating() -> UpdateOptions | None:
    """Return what the user has said about updating the open plant, or None if files open a new one."""
    return st.session_state.get("updating")


def bring_files(is_update: bool = False) -> None:
    """Go to the Import page, for a new plant or to update the open one."""
    _stop_updating()
    if is_update:
        st.session_state.update(updating=UpdateOptions(project().name), is_matching=False)
    go_to("import")


def _stop_updating() -> None:
    # Files that were read for an update have the plant's calendar and corrections.
    if st.session_state.pop("updating", None):
        st.session_state.update(intake=None, is_matching=False)
        server.held_files.drop(st.session_state.pop("files_key", ""))


def match_again() -> None:
    """Return to how the last imported table was read."""
    st.session_state.is_matching = True
    go_to("import")


def frontier_request() -> FrontierRequest:
    """Of the open plant's frontier, whose horizon moves only when the targets outgrow it."""
    found = FrontierRequest.of(project(), st.session_state.get("horizon", math.inf))
    st.session_state.horizon = found.horizon
    return found


def visitor() -> Visitor:
    if "visitor" not in st.session_state:
        st.session_state.visitor = Visitor(server.planner())
    return st.session_state.visitor
