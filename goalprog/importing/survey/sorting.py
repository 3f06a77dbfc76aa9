"""Working out what each block of the files holds, which way it runs, and what its columns mean."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from goalprog.importing.headings import Heading, heading_of, headings_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory, loosely
from goalprog.importing.survey.blocks import ROWS_SAMPLED, Block, is_figure, is_unit, is_word
from goalprog.importing.survey.meanings import (
    OF_LIMITS,
    OF_PRODUCTS,
    names_a_period,
    of_limit_figures,
    of_product_figures,
)
from goalprog.importing.survey.rows import row_kinds_of
from goalprog.importing.survey.tables import Column, Kind, Table, key_of
from goalprog.importing.vocabulary import is_time, unit_in
from goalprog.reading.numerals import SECONDS, numeral
from goalprog.reading.sheet import Cell, Measure, Sheet, text_of
from goalprog.reading.table import SIGNS
from goalprog.table.draft import MOST_LIMITS
from goalprog.table.vocabulary import documented_heading
from models.plant.routes import stops_of

KINDS = {
    "products": "Products, down the rows",
    "products across": "Products, across the columns",
    "limits": "Machines or materials, down the rows",
    "limits across": "Machines or materials, across the columns",
    "skip": "Leave out",
}
CHANGEOVERS = "changeovers that depend on the order, which goalprog cannot model"
_EARNINGS = {"income", "price", "share", "markup"}


@dataclass(frozen=True)
class Found:
    """A block, the name of its sheet or else its file, and where it is."""

    block: Block
    title: str
    source: str


def surveyed(blocks: Sequence[Found], ledger: Ledger, unwanted: Sequence[str] = ()) -> list[Table]:
    """The tables with incomes name the products, by which the others are then told. `unwanted` are sources."""
    products: Directory[str] = Directory()
    for table in (_Survey(it, products, ledger).table(it.source in unwanted) for it in blocks):
        if table.kind == "products" and table.having(*_EARNINGS):
            for column in table.having("product", "code"):
                for name in {table.text(row, column) for row in table.rows("entry")}:
                    products.add(loosely(name), [name])
    return [_Survey(it, products, ledger).table(it.source in unwanted) for it in blocks]


class _Survey:
    def __init__(self, found: Found, products: Directory[str], ledger: Ledger) -> None:
        self._found, self._products, self._ledger = found, products, ledger
        above = found.block.above
        titles = [
            text_of(cell)
            for row in above.rows
            for cell in row
            if is_word(cell) and row.count("") == len(row) - 1
        ]
        self._titles = [heading_of(text) for text in (*titles[::-1], found.title) if text]

    def table(self, is_unwanted: bool) -> Table:
        block, source = self._found.block, self._found.source
        sheets = [_with_headings(block.sheet)] if block.is_list else [block.sheet, _turned(block.sheet)]
        guesses = {
            f"{kind} across" if sheet.is_turned else kind: (sheet, self._columns(sheet, kind))
            for sheet in sheets
            if len(sheet.rows) > 1 and len(sheet.column_numbers) <= 3 * MOST_LIMITS
            for kind in ("products", "limits")[block.is_list :]
        }
        scores = {way: self._score(way, *guess) for way, guess in guesses.items()}
        way = max(scores, key=scores.__getitem__, default="skip")
        sheet, columns = guesses.get(way, (block.sheet, []))
        key = key_of([f"{it.heading.text} {it.meaning}" for it in columns] or [self._found.title])
        reason = CHANGEOVERS if self._is_about_changeovers(block.sheet) else ""
        way = "skip" if reason or is_unwanted or scores.get(way, 0) <= 0 else way
        way = self._ledger.chosen(key, source or "table", [*guesses, "skip"]) or way
        if way == "skip":
            return Table(source, key, "skip", block.sheet, [], {}, reason, [*guesses, "skip"])
        kind: Kind = "products" if way.startswith("products") else "limits"
        sheet, columns = guesses[way]
        table = Table(
            source, key, kind, sheet, self._as_chosen(key, kind, columns), {}, "", [*guesses, "skip"]
        )
        return replace(table, row_kinds=row_kinds_of(table, self._ledger))

    def _as_chosen(self, key: str, kind: Kind, columns: list[Column]) -> list[Column]:
        seen: Counter[str] = Counter()
        for place, column in enumerate(columns):
            seen[name := loosely(column.heading.text)] += 1
            own = f"{key}/{name}" + f"#{seen[name]}" * (seen[name] > 1)
            options = OF_PRODUCTS if kind == "products" else OF_LIMITS
            chosen = self._ledger.chosen(own, f"column {column.heading.text}", options)
            meaning, heading = chosen or column.meaning, column.heading
            if unit := self._ledger.chosen(f"{own}@unit", f"unit of {heading.text}", [*SECONDS]):
                heading = replace(heading, span=unit) if meaning == "rate" else replace(heading, unit=unit)
            columns[place] = Column(place, heading, meaning, own, bool(chosen))
        return columns

    def _score(self, way: str, sheet: Sheet, columns: list[Column]) -> float:
        meanings = {column.meaning for column in columns}
        if way.startswith("limits"):
            names = [it for it in columns if it.meaning in ("station", "material")]
            if not (names and meanings & {"available", "required", "machines", "cost"}):
                return 0
            is_signed = any(cell in SIGNS for row in sheet.rows[:ROWS_SAMPLED] for cell in row)
            is_named = names[0].heading.has("station", "material", "resource", "operation")
            is_limited = any(it.heading.has("available") for it in columns if it.meaning == "available")
            return (
                1
                + is_signed
                + is_named
                + is_limited
                + 0.5 * len(meanings & {"machines", "cost"})
                - 0.6 * sheet.is_turned
            )
        names = [it for it in columns if it.meaning in ("product", "code")]
        telling = meanings - {"skip", "available", "product", "code", "unit", "use"}
        if not names or not (telling or "use" in meanings):
            return 0
        if meanings & _EARNINGS and not (
            names[0].heading.has("material", "resource", "station")
            and not self._known(sheet, names)
            and not meanings & {"max", "time", "income"}
        ):
            return 10 + len(telling) + 5 * self._known(sheet, names) - 0.6 * sheet.is_turned
        if self._known(sheet, names):
            return 8 + len(telling) - 0.6 * sheet.is_turned
        return (0.9 + 0.3 * len(telling)) * any(
            it.heading.has("product") for it in names
        ) - 0.6 * sheet.is_turned

    def _known(self, sheet: Sheet, columns: Sequence[Column]) -> bool:
        return any(self._share_known(_sample(sheet, column.place)) >= 0.3 for column in columns)

    def _share_known(self, cells: Sequence[Cell]) -> float:
        names = {*map(text_of, cells)}
        return sum(self._products.find(name) is not None for name in names) / max(1, len(names))

    def _is_about_changeovers(self, sheet: Sheet) -> bool:
        if len(sheet.rows) < 2 or len(sheet.column_numbers) < 3:
            return False
        is_square = (
            min(self._share_known(it[1:ROWS_SAMPLED]) for it in (sheet.rows[0], sheet.columns[0])) > 0.6
        )
        headings = headings_of([*map(text_of, sheet.rows[0][:ROWS_SAMPLED])])
        has_ends = all(
            any(it.has(end) and not it.is_timed and len(it.text.split()) < 3 for it in headings)
            for end in ("origin", "target")
        )
        return is_square or (has_ends and any(it.has("setup") for it in (*headings, *self._titles)))

    def _headings(self, sheet: Sheet) -> list[Heading]:
        """With the units from the row below, and what the rows above say."""
        texts, below = [*map(text_of, sheet.rows[0])], sheet.rows[1]
        if not any(map(is_figure, below)) and any(is_unit(cell) for cell in below if cell != ""):
            texts = [
                f"{text} ({text_of(cell).strip('()[]')})" if cell != "" and is_unit(cell) else text
                for text, cell in zip(texts, below, strict=True)
            ]
        groups = self._groups(sheet)
        texts = [
            text or group
            for text, (group, _) in zip(
                texts,
                (
                    groups.get(c, ("", 0)) if groups.get(c, ("", 0))[1] == c else ("", 0)
                    for c in range(len(texts))
                ),
                strict=True,
            )
        ]
        return [
            it.under(heading_of(groups[c][0])) if c in groups and groups[c][0] != it.text else it
            for c, it in enumerate(headings_of(texts))
        ]

    def _groups(self, sheet: Sheet) -> dict[int, tuple[str, int]]:
        """For each column, the words that stand over it and some of its neighbours, and where they begin."""
        if sheet.is_turned:
            texts = [
                text_of(column[0])
                if column.count("") == len(column) - 1 or not any(map(is_figure, column[:ROWS_SAMPLED]))
                else None
                for column in sheet.columns
            ]
            ends = [
                c for c in range(1, len(texts)) if sheet.column_numbers[c] > sheet.column_numbers[c - 1] + 1
            ]
        else:
            above, number = self._found.block.above, sheet.row_numbers[0] - 1
            texts, ends = [text_of(above.at(number, it)) or None for it in sheet.column_numbers], []
            if not any(texts[1:]):
                return {}
        groups, group = {}, None
        for c, text in enumerate(texts):
            group = (text, c) if text else None if c in ends else group
            if group and (c or not sheet.is_turned or heading_of(group[0]).is_timed):
                groups[c] = group
        return groups

    def _columns(self, sheet: Sheet, kind: str) -> list[Column]:
        headings, samples = (
            self._headings(sheet),
            [_sample(sheet, c) for c in range(len(sheet.column_numbers))],
        )
        is_numeric = [
            2 * sum(map(is_figure, cells)) >= max(1, sum(it not in SIGNS for it in cells))
            for cells in samples
        ]
        headings = [
            _as_written(it, cells) if numeric else it
            for it, cells, numeric in zip(headings, samples, is_numeric, strict=True)
        ]
        naming = self._product_texts if kind == "products" else self._limit_texts
        texts = naming(sheet, headings, samples, is_numeric)
        meanings, others = [], [*texts.values()]
        is_plain = kind == "limits" or not any(it.has("income", "price") for it in headings)
        for c, heading in enumerate(headings):
            if c in texts or not is_numeric[c]:
                meanings.append(texts.get(c, "skip"))
                continue
            contexts = [headings[0]] * sheet.is_turned + self._titles * is_plain
            telling = (
                "time",
                "setup",
                "wait",
                "demand",
                "order",
                "available",
                "rate",
                "price",
                "income",
                "operation",
                "station",
            )
            context = next((it for it in contexts if it.has(*telling) or it.unit), None)
            if context and not (kind == "limits" and heading.name and not names_a_period(heading)):
                is_bare = (
                    heading.topics <= {"quantity", "filler", "unit", "count", "decision"}
                    and not heading.name.strip("0123456789")
                    and "material" not in others
                )
                headings[c] = heading = (
                    replace(
                        heading,
                        topics=heading.topics | context.topics - {"product"},
                        unit=heading.unit if heading.unit != "pcs" else "",
                    )
                    if is_bare and context.has("demand", "order")
                    else heading.under(context, is_group=False)
                )
            meanings.append(
                of_product_figures(heading, others)
                if kind == "products"
                else self._limit_figures(heading, c, samples, others, headings)
            )
        return [*map(Column, range(len(headings)), headings, meanings)]

    def _limit_figures(
        self, heading: Heading, c: int, samples: list[list[Cell]], others: list[str], headings: list[Heading]
    ) -> str:
        signs = [k for k, cells in enumerate(samples) if any(cell in SIGNS for cell in cells)]
        if signs:
            is_reversed = headings[signs[0] - 1].has("available") and not headings[signs[0] - 1].has("result")
            return "available" if c == signs[0] + (-1 if is_reversed else 1) else "skip"
        if self._found.block.is_list:
            return "available"
        meaning = of_limit_figures(heading)
        return (
            "available"
            if meaning == "machines"
            and "station" not in others
            and not heading.has("station")
            and (heading.has("quantity") or heading.unit)
            else meaning
        )

    def _product_texts(
        self, sheet: Sheet, headings: list[Heading], samples: list[list[Cell]], is_numeric: list[bool]
    ) -> dict[int, str]:
        def could_name(c: int) -> bool:
            topics = headings[c].topics - {
                "product",
                "code",
                "description",
                "count",
                "filler",
                "material",
                "station",
            }
            is_label = (
                headings[c].has("product", "code", "material", "station")
                and not topics
                and not headings[c].unit
            )
            return (
                bool(samples[c])
                and not any(it in SIGNS for it in samples[c][:1])
                and (
                    not is_numeric[c]
                    or (is_label and (headings[c].has("code") or (c < 2 and not headings[c].has("station"))))
                )
            )

        texts: dict[int, str] = {}
        places = [c for c in range(len(headings)) if could_name(c)]
        for c in places:
            heading = headings[c]
            if documented_heading(heading.text) == ("route", "") or (
                heading.has("route") and any(stops_of(text_of(it))[1:] for it in samples[c])
            ):
                texts[c] = "route"
            elif (
                heading.has("unit")
                and not heading.has("product", "station")
                and len(max(map(text_of, samples[c]), key=len)) < 20
            ) or (all(map(is_unit, samples[c])) and c):
                texts[c] = "unit"
            elif heading.has("period") and c:
                texts[c] = "period"
        places = [c for c in places if c not in texts]
        if not places:
            return texts
        shares = {c: self._share_known(samples[c]) for c in places}
        is_other = {
            c: headings[c].has("station", "operation", "resource")
            or (
                headings[c].has("material")
                and c != places[0]
                and not (
                    c == places[0] + 1
                    and headings[c].has("description")
                    and headings[places[0]].has("material")
                )
            )
            for c in places
        }
        first = max(
            places,
            key=lambda c: (
                shares[c] >= 0.3 and not is_other[c],
                not is_other[c] and headings[c].has("product", "description"),
                not is_other[c] and headings[c].has("code"),
                shares[c],
                -c,
            ),
        )
        own = [
            c
            for c in places
            if c == first
            or (
                not is_other[c]
                and c < min((it for it in places if is_other[it] and it > first), default=len(headings))
                and (shares[c] >= 0.3 or not shares[first])
                and (
                    headings[c].has("product", "code", "description")
                    or (c == places[0] and headings[c].has("material"))
                )
                and len({*samples[c]}) >= len({*samples[first]}) - 1
                and (
                    len({*samples[c]}) <= len({*samples[first]}) + 1
                    or len({*samples[first]}) == len(samples[first])
                )
            )
        ]
        name = max(
            own,
            key=lambda c: (
                not is_numeric[c],
                headings[c].has("description"),
                not headings[c].has("code"),
                sum(len(text_of(it)) for it in samples[c]),
            ),
        )
        texts |= {
            c: "product" if c == name else "code"
            for c in own
            if c in (name, first, places[0]) or headings[c].has("code", "product")
        }
        rest = [c for c in places if c not in texts and _is_beside(sheet, c, first)]
        figures = [headings[c] for c in range(len(headings)) if is_numeric[c] and c not in places]
        if any(it.is_timed or it.has("setup", "rate", "run", "station") or it.span for it in figures) or any(
            it.is_timed for it in self._titles
        ):
            for topics in (("station",), ("resource",), ("operation", "sequence")):
                if stations := [c for c in rest if headings[c].has(*topics) and not headings[c].has("aside")]:
                    texts |= _named_by(stations, headings, is_numeric, "station")
                    break
        if any(
            it.has("quantity", "usage")
            or (it.unit and not it.is_timed)
            or (not it.name and not it.is_timed and not it.has("max"))
            for it in figures
        ):
            rest = [c for c in rest if c not in texts]
            materials = [c for c in rest if headings[c].has("material", "resource", "station")] or [
                c
                for c in rest
                if headings[c].has("product", "code")
                and "station" not in texts.values()
                and len({*samples[first]}) < len(samples[first])
            ]
            if materials and any(
                (it.has("quantity", "usage") and not it.has("max", "min", "order", "decision"))
                or (not it.name and not it.is_timed and it.unit)
                for it in figures
            ):
                texts |= _named_by(materials, headings, is_numeric, "material")
        return texts

    def _limit_texts(
        self, _: Sheet, headings: list[Heading], samples: list[list[Cell]], is_numeric: list[bool]
    ) -> dict[int, str]:
        places = [
            c
            for c, cells in enumerate(samples)
            if cells
            and not all(it in SIGNS for it in cells)
            and (
                not is_numeric[c]
                or (
                    c == 0
                    and headings[c].has("code", "material", "station", "product")
                    and not headings[c].unit
                )
            )
        ]
        texts = {c: "unit" for c in places[1:] if headings[c].has("unit") or all(map(is_unit, samples[c]))}
        texts |= {c: "period" for c in places[1:] if headings[c].has("period") and c not in texts}
        names = [
            c
            for c in places
            if c not in texts
            and (
                c == places[0]
                or headings[c].has("station", "material", "resource", "code", "description", "product")
            )
        ]
        if names:
            is_station = any(
                it.has("station", "operation") and not it.has("material", "resource")
                for it in [headings[c] for c in names]
            )
            name = max(
                names,
                key=lambda c: (
                    len({*samples[c]}) == len(samples[c]) or "period" in texts.values(),
                    not is_numeric[c],
                    headings[c].has("description"),
                    not headings[c].has("code"),
                    -c,
                ),
            )
            texts |= dict.fromkeys(names, "code") | {name: "station" if is_station else "material"}
        return texts


def _named_by(
    places: list[int], headings: list[Heading], is_numeric: list[bool], meaning: str
) -> dict[int, str]:
    """Several columns count only if they are numbered, as in "Machine 1, Time 1, Machine 2, Time 2"."""
    numbered = [c for c in places if any(map(str.isdigit, headings[c].text))]
    return dict.fromkeys(numbered if numbered[1:] else places[:1], meaning)


def _turned(sheet: Sheet) -> Sheet:
    """The labels become the headings, though limits or numbers may stand to their left."""
    firsts = [
        {row[c] for row in sheet.rows[1:ROWS_SAMPLED] if is_word(row[c])}
        for c in range(len(sheet.column_numbers))[:3]
    ]
    best, turned = (
        max(range(len(firsts)), key=lambda c: len(firsts[c]) * (1 if c else 2), default=0),
        sheet.turned,
    )
    order = [best, *(row for row in range(len(turned.rows)) if row != best)]
    return (
        replace(
            turned,
            rows=[turned.rows[it] for it in order],
            row_numbers=[turned.row_numbers[it] for it in order],
        )
        if best
        else turned
    )


def _as_written(heading: Heading, cells: list[Cell]) -> Heading:
    """The cells may show what the heading leaves out: that they are money, times or shares."""
    cell = cells[0]
    found = numeral(cell) if isinstance(cell, str) else None
    affix = (
        found.affix
        if found
        else cell.unit
        if isinstance(cell, Measure)
        else "s" * isinstance(cell, timedelta)
    )
    shown = heading_of(f"({affix})", unit_in(affix))
    topics = heading.topics | ({"time"} if is_time(shown.unit) else set())
    currency = heading.currency or ("" if heading.is_timed else shown.currency)
    return replace(
        heading,
        topics=topics,
        currency=currency,
        span=heading.span or shown.span,
        is_percent=heading.is_percent or affix == "%",
    )


def _is_beside(sheet: Sheet, place: int, names: int) -> bool:
    """A Solver sheet has labels where there are no products."""
    return (
        any(row[place] != "" and row[names] != "" for row in sheet.rows[1:ROWS_SAMPLED])
        or not sheet.is_turned
    )


def _sample(sheet: Sheet, place: int) -> list[Cell]:
    cells = [cell for row in sheet.rows[1 : 5 * ROWS_SAMPLED] if (cell := row[place]) != ""]
    if not cells and len(sheet.rows) > 5 * ROWS_SAMPLED:
        cells = [cell for cell in sheet.columns[place][1:] if cell != ""]
    # A row of units tells nothing of what is below it.
    return (
        cells[1:ROWS_SAMPLED]
        if cells[1:] and is_unit(cells[0]) and is_figure(cells[1])
        else cells[:ROWS_SAMPLED]
    )


def _with_headings(sheet: Sheet) -> Sheet:
    """A list of names and numbers as a table of three columns, wherever in their rows they stand."""
    rows: list[Sequence[Cell]] = [("", "", "")]
    for row in sheet.rows:
        c = next(c for c, cell in enumerate(row) if is_figure(cell))
        rows.append(
            (
                " ".join(text_of(it) for it in row[:c] if is_word(it)),
                row[c],
                next((it for it in row[c + 1 :] if it != "" and is_unit(it)), ""),
            )
        )
    first = sheet.column_numbers[0]
    return replace(
        sheet,
        rows=rows,
        row_numbers=[sheet.row_numbers[0], *sheet.row_numbers],
        column_numbers=[first, first + 1, first + 2],
    )
