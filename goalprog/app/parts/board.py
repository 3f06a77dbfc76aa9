"""The board: the answer's sentence, the targets and the frontier, for a planner and for a phone.

The browser owns its controls and previews each move by itself (browser/board.js). Its moves arrive through
the inbox. Its reports also list the large parts that it holds, such as the frontier, so those are sent once.
"""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from goalprog.app.parts import components, inbox
from goalprog.app.parts.board_data import (
    curve_data,
    promises_data,
    safe_curve_data,
    sliders_data,
    targets_data,
    units_data,
)
from goalprog.dates.typed import AmbiguousDate
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.safe.frontier import Curve
from goalprog.engine.goals.targets import SOONEST, Targets
from goalprog.engine.plan import Plan
from goalprog.presentation.charts.picture import Picture, rows_of
from goalprog.presentation.estimates import safe_makespan_in
from goalprog.presentation.sentences import METHODS, SCALES
from goalprog.reading.typed_targets import AmbiguousNumber, typed_target
from goalprog.tables.units import Units
from models.errors import InputError
from models.plant.shop import Shop

KEY = "board"
# The fields of the targets that a move may change.
MOVABLE = ("income", "makespan", "income_weight", "makespan_weight", "method", "first", "scale")
# The chart's tables that change only with the frontier.
LARGE_TABLES = ("lines", "picks")
OPTIONS = {
    "method": [(name, label, meaning) for name, (label, meaning) in METHODS.items()],
    "scale": [(name, label, "") for name, label in SCALES.items()],
}


@dataclass(frozen=True)
class Moves:
    """What a page does with the moves on its board. Each function may raise InputError."""

    # Returns a name for whose targets these are. Moves that were made for another are dropped.
    subject: Callable[[], str]
    # Takes new values for some fields of the targets.
    change: Callable[..., object]
    # Takes a typed date as the makespan target.
    finish_by: Callable[[str], object]
    # The board's switches and buttons, by the names that board.js gives them.
    actions: Mapping[str, Callable[[], object]] = field(default_factory=dict)
    # Takes the product that was clicked in the list of what to make.
    overrule: Callable[[str], object] | None = None


@dataclass(frozen=True)
class Before:
    """The plant as it is, while the board shows a what-if."""

    snapshot: Snapshot
    units: Units
    # For each target that the what-if moves, the factor and the offset by which it does.
    shifts: Mapping[str, tuple[float, float]]
    safe_curve: Curve = ()


@dataclass(frozen=True)
class Scene:
    """What every board shows."""

    # The chart's zoom lasts for as long as this stays the same.
    plant: str
    # Under a what-if, this and the next two are those with the change.
    shop: Shop
    snapshot: Snapshot
    units: Units
    targets: Targets
    # The makespan target as a date, for where there is a calendar.
    deadline: str
    # It is None where these targets have no answer.
    plan: Plan | None
    sentences: Sequence[str]
    picture: Picture
    before: Before | None = None
    # Under a confidence, the preview reads its plans off this.
    safe_curve: Curve = ()


@dataclass(frozen=True)
class Link:
    """A link in a finding, which does one of three things."""

    label: str
    # The two targets to set, in the chart's time.
    aim: Mapping[str, float | str] | None = None
    # One of the `actions` of the page's moves.
    action: str = ""
    # The name of the page's tab to open.
    tab: str = ""


@dataclass(frozen=True)
class Finding:
    """A line under the answer, in plain text. Its `kind` is "own" or "chance"."""

    kind: str
    lead: str
    text: str
    links: Sequence[Link] = ()
    # It fades while it is about an earlier plan.
    is_outdated: bool = False


@dataclass(frozen=True)
class Extras:
    """What a planner's board shows beyond a phone's."""

    # One sentence on how sure the answer is, and what lies behind its "Details" while those are open.
    proof: str = ""
    explanation: str = ""
    is_searching: bool = False
    weight_aside: str = ""
    # The amounts, as HTML.
    made: str = ""
    # The shop type that one click compares with, if any.
    other_shop_type: str = ""
    is_compared: bool = False
    findings: Sequence[Finding] = ()


@dataclass
class _Ledger:
    """What a session remembers of its board."""

    # What was wrong with the text that was last typed, until the next move.
    fault: dict[str, Any] | None = None
    # For each large part, the objects that it is made from, and its version.
    parts: dict[str, tuple[tuple[object, ...], str]] = field(default_factory=dict)


def _ledger() -> _Ledger:
    if "board_ledger" not in st.session_state:
        st.session_state.board_ledger = _Ledger()
    return st.session_state.board_ledger


def draw(scene: Scene, moves: Moves, extras: Extras | None = None) -> None:
    """Draw the board. Without `extras` it is a phone's."""
    ledger = _ledger()
    if ledger.fault and ledger.fault["subject"] != moves.subject():
        ledger.fault = None
    own_units = scene.before.units if scene.before else scene.units
    sliders = sliders_data(scene.shop, scene.snapshot, own_units, scene.safe_curve)

    tables = scene.picture.tables
    data = {
        "plant": scene.plant,
        "vega": components.vega_address(),
        "parts": _large_parts(scene, ledger),
        "table_names": list(tables),
        "tables": {name: rows_of(table) for name, table in tables.items() if name not in LARGE_TABLES},
        "values": scene.picture.values,
        "targets": targets_data(scene.targets),
        "deadline": scene.deadline,
        "spans": sliders,
        "shifts": scene.before.shifts if scene.before else {},
        "options": OPTIONS,
        "fault": ledger.fault,
        "answer": scene.plan and _figures_of(scene.plan),
        "safe_curve": safe_curve_data(scene.safe_curve, scene.snapshot),
        "safe_curve_before": scene.before and safe_curve_data(scene.before.safe_curve, scene.before.snapshot),
        "sentences": scene.sentences,
        "has_orders": bool(scene.shop.orders),
        "is_phone": extras is None,
        **asdict(extras or Extras()),
    }
    apply = partial(_apply, moves, ledger, own_units.time, sliders["makespan"]["is_dated"])
    inbox.mount("board.js", KEY, data, moves.subject, apply)


def _figures_of(plan: Plan) -> dict[str, float]:
    return {"income": plan.income, "makespan": safe_makespan_in(plan) or plan.makespan}


def _large_parts(scene: Scene, ledger: _Ledger) -> dict[str, dict[str, Any]]:
    """Return the version of each large part, and its content if the browser does not hold that version."""
    picture = scene.picture
    # Each is a function and its arguments, which are never changed in place.
    recipes: dict[str, tuple[Any, ...]] = {
        "design": (dict, picture.design),
        "curve": (curve_data, scene.snapshot),
        "units": (units_data, scene.units, scene.snapshot),
    }
    recipes |= {name: (rows_of, table) for name, table in picture.tables.items() if name in LARGE_TABLES}
    if scene.shop.orders:
        recipes["promises"] = (promises_data, scene.shop, scene.snapshot, scene.units)
    if scene.before:
        recipes["curve_before"] = (curve_data, scene.before.snapshot)
        recipes["units_before"] = (units_data, scene.before.units, scene.before.snapshot)

    held = inbox.report_of(KEY).get("held", {})
    parts = {}
    for name, (make, *sources) in recipes.items():
        old_sources, version = ledger.parts.get(name, ((), ""))
        if not version or not all(map(_is_same, sources, old_sources)):
            version = secrets.token_hex(4)
            ledger.parts[name] = tuple(sources), version
        parts[name] = {"version": version}
        if held.get(name) != version:
            parts[name]["content"] = make(*sources)
    return parts


def _is_same(source: object, other: object) -> bool:
    if isinstance(source, Shop) and isinstance(other, Shop):
        return source.fingerprint == other.fingerprint
    return source is other or (isinstance(source, Units) and source == other)


def _apply(moves: Moves, ledger: _Ledger, time_unit: str, is_dated: bool, move: inbox.Item) -> None:
    changes = {name: value for name, value in move.get("changes", {}).items() if name in MOVABLE}
    typed_in = move.get("field")
    text = str(move.get("text", ""))
    if ledger.fault and ledger.fault["field"] in (typed_in, *changes):
        ledger.fault = None
    note_fault = partial(_fault, moves.subject(), typed_in or next(iter(changes), ""), text)
    try:
        if move.get("action") in moves.actions:
            moves.actions[move["action"]]()
        if "product" in move and moves.overrule:
            moves.overrule(str(move["product"]))
        if changes:
            moves.change(**changes)
        elif typed_in == "makespan" and is_dated and text.lower() != SOONEST:
            moves.finish_by(text)
        elif typed_in == "makespan":
            moves.change(makespan=typed_target(text, time_unit))
        elif typed_in == "income":
            moves.change(income=typed_target(text))
    except (AmbiguousDate, AmbiguousNumber) as doubt:
        ledger.fault = note_fault("Which do you mean?", doubt.choices)
    except InputError as error:
        ledger.fault = note_fault(str(error), ())


def _fault(subject: str, target: str, typed: str, message: str, choices: Sequence[str]) -> dict[str, Any]:
    return {
        "subject": subject,
        "field": target,
        "typed": typed or None,
        "message": message,
        "choices": choices,
    }


def unsettled_target() -> str:
    """Return "income" or "makespan" if what was last typed for it could not be read, or else ""."""
    fault = _ledger().fault
    return fault["field"] if fault else ""


def drop_fault() -> None:
    """Put the target as it stands in place of a text that could not be read."""
    _ledger().fault = None
