"""What each product takes of each machine and material, from wide tables, routings and recipes."""

from collections import defaultdict
from dataclasses import dataclass, field

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory, loosely
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.reading.guessing import size_of
from goalprog.tables.draft import check_size
from goalprog.tables.vocabulary import documented_heading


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
    # By "time", "setup" or "wait". A resource has only the first.
    figures: dict[str, dict[Item, Figure]] = field(default_factory=lambda: defaultdict(dict))
    # By the shop table's special row, and the heading or label that each came under.
    limits: dict[str, tuple[Figure, Heading]] = field(default_factory=dict)

    @property
    def unit(self) -> str:
        return next((it.unit for it in self.figures["time"].values() if it.unit), "")

    def visits(self, item: Item) -> bool:
        return any(
            item in self.figures[kind] and self.figures[kind][item].value for kind in ("time", "setup")
        )


class Loads:
    def __init__(self, items: Items, ledger: Ledger) -> None:
        self._items, self._ledger = items, ledger
        self._known: dict[tuple[str, str], Load] = {}
        self.directories: dict[str, Directory[Load]] = {
            kind: Directory(by_words=True) for kind in ("time", "use")
        }
        # Each product's operations as they were listed: the step's number, if any, and the machine.
        self.steps: dict[Item, list[tuple[float | None, Load, dict[str, Figure]]]] = defaultdict(list)
        self.of_column: dict[tuple[Table, int], Load] = {}
        self.spare: list[tuple[Table, Column]] = []
        is_routed = any(table.having("station") and table.having("time", "rate") for table in items.rows)
        for table in items.rows:
            for column in table.having("time", "rate", "use", "setup", "wait"):
                if column.meaning == "use" or not table.having("station"):
                    self._read_column(table, column, is_routed)
            if table.having("station"):
                self._read_routing(table)
            for column in table.having("quantity"):
                self._read_recipe(table, column)

    @property
    def all(self) -> list[Load]:
        return [*self._known.values()]

    def of_kind(self, kind: str) -> list[Load]:
        return [load for load in self._known.values() if load.kind == kind]

    def named(self, kind: str, name: str, place: str, *other_names: str) -> Load:
        if (key := (kind, loosely(name) or name)) not in self._known:
            self._known[key] = load = Load(name, kind, place, is_labour=heading_of(name).has("labour"))
            self.directories[kind].add(load, [name, *other_names])
            check_size(0, len(self._known) // 20)
        return self._known[key]

    def drop(self, load: Load) -> None:
        self._known = {key: it for key, it in self._known.items() if it is not load}

    def add(self, load: Load, kind: str, item: Item, figure: Figure) -> None:
        old = load.figures[kind].get(item)
        if old and (factor := ratio(figure.unit, old.unit)) is None:
            self._ledger.obstacles.append(
                f"{load.place}: {load.name} is given in {old.unit} and in {figure.unit}."
            )
        elif old:
            figure = Figure(added([old.value, figure.times(factor or 1).value]), old.unit or figure.unit)
        load.figures[kind][item] = figure

    def per_unit(self, table: Table, row: int, column: Column) -> Figure | None:
        """A rate or a figure for several pieces becomes one for a single piece."""
        cells, heading = self._items.cells[table], column.heading
        if not (figure := cells.figure(row, column)):
            return None
        count, span = heading.count, heading.span if column.meaning == "rate" else ""
        for unit_column in _nearest(table, "unit", column, to_the_right=True):
            stated = heading_of(f"({table.text(row, unit_column)})")
            unit = stated.unit or table.text(row, unit_column).casefold()
            if column.meaning == "quantity" or (
                table.is_long and column.meaning != "use" and (is_time(unit) or stated.span)
            ):
                figure = Figure(
                    figure.value, figure.unit if heading.unit and not table.is_long else unit or figure.unit
                )
                count, span = count * stated.count, span or ("" if is_time(unit) else stated.span)
        span = figure.unit[1:] if figure.unit.startswith("/") else span
        if span or column.meaning == "rate":
            return (
                figure
                if isinstance(figure.value, str) or not figure.value
                else Figure(1 / figure.value, span)
            )
        if column.meaning in ("setup", "wait"):
            return figure
        for base in table.having("base") or table.having("step")[: heading.has("lot")]:
            if (size := cells.figure(row, base)) and size.value and not isinstance(size.value, str):
                count = size.value if count == 1 else count
        return figure.times(1 / count)

    def _read_column(self, table: Table, column: Column, is_routed: bool) -> None:
        heading, kind = column.heading, "use" if column.meaning == "use" else "time"
        if column.meaning in ("setup", "wait"):
            self.spare.append((table, column))
            return
        documented = (documented_heading(heading.text) or ("", ""))[1]
        is_anonymous = heading.name.casefold() in ("", "machine")
        if is_routed and kind == "time" and is_anonymous and not column.is_chosen:
            self._ledger.left_out.append(f"{table.column_name(column)}: the routing has the times.")
            return
        if kind == "time":
            name = heading_of(documented).name or documented or heading.name or "Machine"
        else:
            name = (
                documented
                or (heading.text if heading.name and not heading.has("result") else heading.name)
                or heading.text
                or f"Resource {column.place}"
            )
        if any(
            it is self._known.get((kind, loosely(name)))
            for (own, _), it in self.of_column.items()
            if own is table
        ):
            name = heading.text if loosely(heading.text) != loosely(name) else f"{name} ({column.place + 1})"
        self.of_column[table, column.place] = load = self.named(
            kind, name, table.column_name(column), heading.text
        )
        load.is_settled = bool(
            column.is_chosen
            or documented
            or (heading.is_timed and kind == "time")
            or column.meaning == "rate"
        )
        load.is_labour |= heading.has("labour")
        is_per_lot = kind == "time" and heading.has("lot") and not table.having("base", "step")
        if is_per_lot:
            self._ledger.warnings.append(
                f"{load.place} is per batch, and no column has the batch's size. "
                "It is counted once for each lot."
            )
        for row, item in self._items.rows[table].items():
            if figure := self.per_unit(table, row, column):
                is_repeated = (
                    table.is_long
                    and not (heading.is_timed and table.having("station"))
                    and item in load.figures["time"]
                )
                if not is_repeated:
                    self.add(load, "setup" if is_per_lot else "time", item, figure)

    def _read_routing(self, table: Table) -> None:
        numbers = table.having("sequence")[:1]
        for station in table.having("station"):
            own = [
                it
                for it in table.having("time", "rate", "setup", "wait")
                if station in _nearest(table, "station", it)
            ]
            runs = sorted(
                (it for it in own if it.meaning in ("time", "rate")),
                key=lambda it: (not it.is_chosen, not it.heading.has("station"), not it.heading.has("run")),
            )
            self._ledger.left_out += [
                f"{table.column_name(it)}: {runs[0].heading.text} is the machine's time." for it in runs[1:]
            ]
            own, place = [it for it in own if it not in runs[1:]], table.column_name(station)
            others = [it for it in table.columns if it.meaning == "skip" and it.heading.has("station")]
            for row, item in self._items.rows[table].items():
                figures: dict[str, Figure] = {}
                for column in own:
                    if figure := self.per_unit(table, row, column):
                        kind = "time" if column.meaning == "rate" else column.meaning
                        old = figures.get(kind)
                        figures[kind] = (
                            Figure(
                                added([old.value, figure.times(ratio(figure.unit, old.unit) or 1).value]),
                                old.unit,
                            )
                            if old
                            else figure
                        )
                if name := table.text(row, station):
                    number = size_of(table.sheet.rows[row][numbers[0].place]) if numbers else None
                    load = self._known.get(("time", loosely(name))) or self.named(
                        "time", name, place, *(table.text(row, it) for it in others)
                    )
                    self.steps[item].append((number, load, figures))
                elif any(it.value for it in figures.values()):
                    self._ledger.warnings.append(f"{table.row_name(row)} names no machine, and is left out.")

    def _read_recipe(self, table: Table, column: Column) -> None:
        if not (naming := _nearest(table, "material", column)):
            self._ledger.left_out.append(f"{table.column_name(column)}: no column names its material.")
            return
        if column is not next(
            it for it in table.having("quantity") if _nearest(table, "material", it) == naming
        ):
            self._ledger.left_out.append(f"{table.column_name(column)}: another column has the quantity.")
            return
        place = table.column_name(naming[0])
        others = [
            it
            for it in table.columns
            if it.meaning == "skip"
            and it.place == naming[0].place + 1
            and it.heading.has("material", "description")
        ]
        for row, item in self._items.rows[table].items():
            name, figure = table.text(row, naming[0]), self.per_unit(table, row, column)
            if name and figure:
                load = self._known.get(("use", loosely(name))) or self.named(
                    "use", name, place, *(table.text(row, it) for it in others)
                )
                load.is_settled = False
                self.add(load, "time", item, figure)
            elif figure and figure.value:
                self._ledger.warnings.append(f"{table.row_name(row)} names no material, and is left out.")


def _nearest(table: Table, meaning: str, column: Column, to_the_right: bool = False) -> list[Column]:
    """The one on the usual side, or else on the other."""
    before, after = (
        [it for it in table.having(meaning) if (it.place > column.place) == side] for side in (False, True)
    )
    return (after[:1] or before[-1:]) if to_the_right else (before[-1:] or after[:1])
