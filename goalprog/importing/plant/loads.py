"""What each product takes of each machine and material, from wide tables, routings and recipes."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from goalprog.importing.description import Range, column_range
from goalprog.importing.headings import Heading, heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.cells import SHARE, Figure, added
from goalprog.importing.plant.cycles import cycle_times
from goalprog.importing.plant.items import Figures, Item, Items
from goalprog.importing.plant.time_formats import format_of
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.reading.rough_numbers import size_of
from goalprog.tables.draft import check_size
from goalprog.tables.stated_units import name_and_measure
from goalprog.tables.vocabulary import documented_heading

# A long recipe may name this many times more materials than a plant can have, since most are dropped.
_SPARE_MATERIALS = 20
# Two times for the same work, such as a cycle and an output, may differ by this share through rounding.
_ROUNDING = 0.02


@dataclass(eq=False)
class Load:
    """A machine or a resource."""

    name: str
    # "time" or "use"
    kind: str
    # Where it was first met, and whether a limit in another unit may yet change its kind.
    place: str
    is_settled: bool = True
    is_labour: bool = False
    # A machine's number under a heading such as "Sequence" in the list of machines.
    turn: float | None = None
    # By "time", "setup" or "wait". A resource has only the first.
    figures: dict[str, Figures] = field(default_factory=lambda: defaultdict(dict))
    # By the shop table's special row, and the heading or label that each came under.
    limits: dict[str, tuple[Figure, Heading]] = field(default_factory=dict)
    # Where those came from, under the same keys.
    origins: dict[str, Range] = field(default_factory=dict)
    # The share by which a machine's stated efficiency has cut what is available.
    efficiency: float = 1.0
    # Whether each product pays its own rate for it, so that it has none for all.
    has_own_rates: bool = False

    @property
    def unit(self) -> str:
        """The first unit that the products' figures state."""
        return next((figure.unit for figure in self.figures["time"].values() if figure.unit), "")

    def visits(self, item: Item) -> bool:
        """Return whether a product has work or a set-up here."""
        return any(
            item in self.figures[kind] and self.figures[kind][item].value for kind in ("time", "setup")
        )


class Loads:
    """All machines and resources that the tables of products name."""

    def __init__(self, items: Items, ledger: Ledger) -> None:
        self._items, self._ledger = items, ledger
        self._known: dict[tuple[str, str], Load] = {}
        self.directories: dict[str, Directory[Load]] = {
            kind: Directory(by_words=True) for kind in ("time", "use")
        }
        # Each product's operations as they were listed: the step's number, if any, the machine and the times.
        self.steps: dict[Item, list[tuple[float | None, Load, dict[str, Figure]]]] = defaultdict(list)
        self.of_column: dict[tuple[Table, int], Load] = {}
        # The columns of set-ups and waits in wide tables, which have yet to find their machines.
        self.spare: list[tuple[Table, Column]] = []
        self._listed_bases = [one for one in items.series("base") if not one.table.having("time", "use")]
        self._base_sizes: dict[Table, dict[int, float]] = {}
        self._cycles: dict[Table, list[Column]] = {}

        is_routed = any(table.having("station") and table.having("time", "rate") for table in items.rows)
        for table in items.rows:
            for column in table.having("time", "rate", "use", "setup", "wait"):
                if column.meaning == "use" or not table.having("station"):
                    self._read_column(table, column, is_routed)
            for station in table.having("station"):
                self._read_routing(table, station)
            for material in table.having("material"):
                self._read_recipe(table, material)
            if not table.having("material"):
                for column in table.having("quantity"):
                    ledger.left_out.append(f"{table.column_name(column)}: no column names its material.")

    @property
    def all(self) -> list[Load]:
        """The machines and resources, in the order in which they were met."""
        return list(self._known.values())

    def of_kind(self, kind: str) -> list[Load]:
        """Return the machines for "time", and the resources for "use"."""
        return [load for load in self._known.values() if load.kind == kind]

    def named(self, kind: str, name: str, place: str, *other_names: str) -> Load:
        """Return the machine or resource of this name, which is added if it is new."""
        key = kind, loosely(name) or name
        if key not in self._known:
            self._known[key] = Load(name, kind, place, is_labour=heading_of(name).has("labour"))
            self.directories[kind].add(self._known[key], [name, *other_names])
            check_size(0, len(self._known) // _SPARE_MATERIALS)
        return self._known[key]

    def drop(self, load: Load) -> None:
        """Forget a machine or resource."""
        self._known = {key: other for key, other in self._known.items() if other is not load}

    def add(self, load: Load, kind: str, item: Item, figure: Figure) -> None:
        """Add a figure to what a product already takes."""
        old = load.figures[kind].get(item)
        if old and ratio(figure.unit, old.unit) is None:
            self._ledger.obstacles.append(
                f"{load.place}: {load.name} is given in {old.unit} and in {figure.unit}."
            )
        load.figures[kind][item] = _sum(old, figure)

    def per_unit(self, table: Table, row: int, column: Column) -> Figure | None:
        """Return a cell's figure for a single piece, though it may be a rate or stand for a batch."""
        figure = self._items.cells[table].figure(row, column)
        if not figure:
            return None
        heading = column.heading
        count, span = 1.0, heading.span * (column.meaning == "rate")
        planned = self._items.bases.units_in(table, row, column)
        if figure.unit == SHARE:
            figure = Figure(figure.value)
        elif heading.is_percent:
            figure = Figure(figure.times(1 / 100).value)
        for units in _nearest(table, "unit", column, to_the_right=True):
            stated = format_of(table.text(row, units))
            unit = stated.unit or table.text(row, units).casefold()
            is_a_pace = stated.span and not is_time(unit)
            is_of_a_time = is_time(unit) or is_a_pace
            has_own_unit = (is_time(heading.unit) or span) and units.place != column.place + 1
            if (has_own_unit and is_of_a_time) or (column.meaning in ("setup", "wait") and is_a_pace):
                # That is the unit of another time in the row.
                continue
            is_of_time = table.is_long and column.meaning != "use" and (is_time(unit) or stated.span)
            if column.meaning == "quantity" or is_of_time:
                figure = Figure(figure.value, unit or figure.unit)
                count *= stated.count
                if not is_time(unit):
                    span = span or stated.span
            elif table.is_long and column.meaning == "time" and count == heading.count == 1:
                count = stated.count
        if figure.unit.startswith("/"):
            span = figure.unit[1:]
        if span or column.meaning == "rate":
            if isinstance(figure.value, str):
                return figure
            if not figure.value:
                return None
            return Figure(1 / (figure.value * planned), span)
        if column.meaning in ("setup", "wait"):
            return figure
        if count == heading.count == 1:
            count = self._pieces(table, row, column, is_converted=planned != 1)
        return figure.times(1 / (count * planned))

    def _pieces(self, table: Table, row: int, column: Column, is_converted: bool) -> float:
        """Return how many pieces a time or a quantity is for, as other columns say."""
        if table not in self._base_sizes:
            self._base_sizes[table] = self._sizes_by_row(table)
        pieces = self._base_sizes[table].get(row, 0)
        if not pieces and table.is_long and not is_converted:
            pieces = self._listed_base(table, row)
        pieces = pieces or 1.0
        if column.meaning == "time" and table.having("cavities") and column in self._cycle_times(table):
            for cavities in table.having("cavities"):
                pieces *= (self._items.cells[table].figure(row, cavities) or Figure(1.0)).number or 1.0
        return pieces

    def _cycle_times(self, table: Table) -> list[Column]:
        if table not in self._cycles:
            self._cycles[table] = cycle_times(table, self._ledger)
        return self._cycles[table]

    def _listed_base(self, table: Table, row: int) -> float:
        """Return the base quantity that the list of articles has for a row of a routing or a recipe, or 0."""
        for base in self._listed_bases:
            if (size := base.figures.get(self._items.rows[table][row])) and size.number != 1:
                what, heading = "times", base.column.heading
                if table.having("material"):
                    what = "quantities"
                likely = None
                if heading.has("recipe", "route"):
                    likely = {True: "yes", False: "no"}[heading.has("recipe") == (what == "quantities")]
                text = f"{table.name}: are its {what} for as many pieces as {base.title} says?"
                options = {"yes": "Yes, for that many", "no": "No, for one piece"}
                if (
                    self._ledger.ask(table.key, f"base of {what}", text, options, likely, reach=WHOLE_COLUMN)
                    == "yes"
                ):
                    return size.number
        return 0.0

    def _sizes_by_row(self, table: Table) -> dict[int, float]:
        """A recipe may state its size only on a product's first row."""
        sizes: dict[int, float] = {}
        latest: dict[Item, float] = {}
        for base in table.having("base")[:1]:
            for row, item in self._items.rows[table].items():
                if size := self._items.cells[table].figure(row, base):
                    latest[item] = size.number
                sizes[row] = latest.get(item, 0)
        return sizes

    def _read_column(self, table: Table, column: Column, is_routed: bool) -> None:
        heading = column.heading
        if column.meaning in ("setup", "wait"):
            self.spare.append((table, column))
            return
        kind = "time"
        if column.meaning == "use":
            kind = "use"
        if (
            is_routed
            and kind == "time"
            and heading.name.casefold() in ("", "machine")
            and not column.is_chosen
        ):
            self._ledger.left_out.append(f"{table.column_name(column)}: the routing has the times.")
            return
        figures = {
            row: figure for row in self._items.rows[table] if (figure := self.per_unit(table, row, column))
        }
        if twin := self._twin(table, column, figures):
            self.of_column[table, column.place] = twin
            self.directories[twin.kind].add(twin, [heading.text])
            if kind == "time" and not twin.is_labour:
                twin.kind = kind
            return
        load = self.named(kind, self._free_name(table, column, kind), table.column_name(column), heading.text)
        self.of_column[table, column.place] = load
        load.origins.setdefault("time", column_range(table, column))
        is_timed = (heading.is_timed and kind == "time") or column.meaning == "rate"
        load.is_settled = bool(column.is_chosen or _documented_name(heading) or is_timed)
        load.is_labour |= heading.has("labour")
        share = "time"
        if kind == "time" and self._items.bases.is_for_a_lot(table, column):
            share = "setup"
        adds_up = not table.is_long or (heading.is_timed and bool(table.having("station")))
        for row, figure in figures.items():
            item = self._items.rows[table][row]
            if adds_up or item not in load.figures[share]:
                self.add(load, share, item, figure)

    def _twin(self, table: Table, column: Column, figures: dict[int, Figure]) -> Load | None:
        """Return the load of an earlier column that says the same, as constraints repeat the data."""
        words = stems_of(column.heading.text)
        if len(self.of_column) > 2 * ROWS_SAMPLED or _documented_name(column.heading):
            return None
        values = {self._items.rows[table][row]: figure.value for row, figure in figures.items()}
        for load in self.of_column.values():
            others = stems_of(load.name)
            is_alike = words == others or (table.sheet.is_turned and (words < others or others < words))
            own = load.figures["time"].items()
            if words and others and is_alike and values == {item: figure.value for item, figure in own}:
                return load
        return None

    def _free_name(self, table: Table, column: Column, kind: str) -> str:
        """Return a name for a column's machine or resource that no other column of its table has."""
        heading, documented = column.heading, _documented_name(column.heading)
        if kind == "time":
            name = heading_of(documented).name or documented or heading.name or "Machine"
        elif heading.name and heading.has("result"):
            name = documented or heading.name
        else:
            # What a litre takes is headed "Resin (kg/L)", but the resin itself is counted in kg.
            name, measure = name_and_measure(heading.text)
            name = documented or name + f" ({measure})" * bool(measure) or f"Resource {column.place}"
        known = self._known.get((kind, loosely(name)))
        if known and any(load is known and own is table for (own, _), load in self.of_column.items()):
            if loosely(heading.text) != loosely(name):
                return heading.text
            return f"{name} ({column.place + 1})"
        return name

    def _read_routing(self, table: Table, station: Column) -> None:
        own = [
            column
            for column in table.having("time", "rate", "setup", "wait")
            if station in _nearest(table, "station", column)
        ]
        times = [column for column in own if column.meaning in ("time", "rate")]
        further = self._further_steps(table, times)
        runs = self._counted(table, [column for column in times if column not in further], "time")
        columns = runs + [column for column in own if column.meaning in ("setup", "wait")]
        numbers = table.having("sequence")[:1]
        aliases = [column for column in table.having("skip") if column.heading.has("station")]
        place = table.column_name(station)
        origins = {_kind_of(column): column_range(table, column) for column in columns}
        for row, item in self._items.rows[table].items():
            figures: dict[str, Figure] = {}
            for column in columns:
                if figure := self.per_unit(table, row, column):
                    figures[_kind_of(column)] = _sum(figures.get(_kind_of(column)), figure)
            name = table.text(row, station)
            if not name and set(figures) == {"wait"} and self.steps.get(item):
                earlier = self.steps[item][-1][2]
                earlier["wait"] = _sum(earlier.get("wait"), figures["wait"])
            elif name:
                others = [table.text(row, column) for column in aliases]
                if name.isdigit():
                    name, others = f"Machine {name}", [name, *others]
                load = self.named("time", name, place, *others)
                load.origins = load.origins or dict(origins)
                number = next((size_of(table.sheet.rows[row][column.place]) for column in numbers), None)
                self.steps[item].append((number, load, figures))
            elif any(figure.value for figure in figures.values()):
                self._ledger.warnings.append(f"{table.row_name(row)} names no machine, and is left out.")
        for column in further:
            load = self.named("time", column.heading.name, table.column_name(column), column.heading.text)
            load.origins.setdefault("time", column_range(table, column))
            for row, item in self._items.rows[table].items():
                if (figure := self.per_unit(table, row, column)) and figure.value:
                    self.steps[item].append((None, load, {"time": figure}))

    def _further_steps(self, table: Table, times: list[Column]) -> list[Column]:
        """Return the times that are headed by a machine of their own, beside that of each row's machine."""
        rows, stations = self._items.rows[table], table.having("station")
        if len(times) < 2 or len(stations) > 1 or len(set(rows.values())) < len(rows):
            return []
        listed = {
            loosely(limits.label(row))
            for limits in self._items.cells
            if limits.kind == "limits" and limits.having("station")
            for row in limits.rows("entry")
        }
        listed -= {"", *(loosely(table.text(row, stations[0])) for row in rows)}
        further = [
            column
            for column in times
            if loosely(column.heading.name) in listed
            and not column.heading.has("labour")
            # Whether the cavities of a mould divide such a time is not known.
            and (column.heading.count > 1 or column.meaning == "rate" or not table.having("cavities"))
        ]
        is_after = all(column in further for column in times[-len(further) :])
        return further if is_after and len(further) < len(times) else []

    def _read_recipe(self, table: Table, material: Column) -> None:
        own = [
            column for column in table.having("quantity") if material in _nearest(table, "material", column)
        ]
        aliases = [
            column
            for column in table.having("skip")
            if column.place == material.place + 1 and column.heading.has("material", "description")
        ]
        place = table.column_name(material)
        for column in self._counted(table, own, "quantity"):
            origin = column_range(table, column)
            for row, item in self._items.rows[table].items():
                name, figure = table.text(row, material), self.per_unit(table, row, column)
                if name and figure:
                    load = self.named("use", name, place, *(table.text(row, alias) for alias in aliases))
                    load.is_settled = False
                    load.origins.setdefault("time", origin)
                    self.add(load, "time", item, figure.times(1 + self._scrap(table, row)))
                elif figure and figure.value:
                    self._ledger.warnings.append(f"{table.row_name(row)} names no material, and is left out.")

    def _scrap(self, table: Table, row: int) -> float:
        for column in table.having("scrap"):
            if figure := self._items.cells[table].figure(row, column):
                if (
                    re.search(r"(?i)fa[ck]tor", column.title)
                    and figure.unit != SHARE
                    and 1 <= figure.number < 2
                ):
                    return figure.number - 1
                if figure.unit != SHARE and (column.heading.is_percent or figure.number >= 1):
                    return figure.number / 100
                return figure.number
        return 0.0

    def _counted(self, table: Table, rivals: list[Column], what: str) -> list[Column]:
        """Return those of several columns that give a row's time or quantity. If they differ, ask."""
        kept = [column for column in rivals if column.is_chosen] or rivals
        if len(kept) > 1 and all(self._say_the_same(table, kept[0], column) for column in kept[1:]):
            kept = kept[:1]
        if len(kept) > 1 and not kept[0].is_chosen and not (what == "time" and _take_turns(table, kept)):
            kept.sort(key=lambda column: not column.heading.has("station", "run", "quantity"))
            kept.sort(key=lambda column: not _is_for_a_piece(column))
            options = {column.title: column.title for column in kept} | {"sum": "They add up"}
            text = f"{table.name}: several columns could be the {what} for one piece. Which one counts?"
            answer = self._ledger.ask(table.key, what, text, options, reach=WHOLE_COLUMN)
            kept = [column for column in kept if answer in (column.title, "sum")]
        self._ledger.left_out += [
            f"{table.column_name(column)}: {kept[0].title} is the {what}."
            for column in rivals
            if column not in kept
        ]
        return kept

    def _say_the_same(self, table: Table, first: Column, second: Column) -> bool:
        for row in list(self._items.rows[table])[:ROWS_SAMPLED]:
            one, other = (self.per_unit(table, row, column) or Figure(0.0) for column in (first, second))
            if abs(other.number * (ratio(other.unit, one.unit) or 1) - one.number) > _ROUNDING * one.number:
                return False
        return True


def _is_for_a_piece(column: Column) -> bool:
    return column.meaning == "rate" or bool(column.heading.per) or column.heading.count != 1


def _take_turns(table: Table, columns: list[Column]) -> bool:
    """Return whether each row has a figure in only one of these columns, so that there is no choice."""
    rows = (table.sheet.rows[row] for row in table.rows("entry"))
    return all(sum(bool(size_of(cells[column.place])) for column in columns) <= 1 for cells in rows)


def _documented_name(heading: Heading) -> str:
    return (documented_heading(heading.text) or ("", ""))[1]


def _kind_of(column: Column) -> str:
    if column.meaning == "rate":
        return "time"
    return column.meaning


def _sum(old: Figure | None, new: Figure) -> Figure:
    if old is None:
        return new
    return Figure(added([old.value, new.times(ratio(new.unit, old.unit) or 1).value]), old.unit or new.unit)


def _nearest(table: Table, meaning: str, column: Column, to_the_right: bool = False) -> list[Column]:
    """Return the nearest column with a meaning on the usual side, or else on the other, or none."""
    candidates = table.having(meaning)
    before = [other for other in candidates if other.place < column.place]
    after = [other for other in candidates if other.place > column.place]
    if to_the_right:
        return after[:1] or before[-1:]
    return before[-1:] or after[:1]
