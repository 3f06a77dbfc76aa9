"""Working out what each block of the files holds, which way it runs, and what its columns mean."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing import registry
from goalprog.importing.evidence import weigh
from goalprog.importing.headings import heading_of, headings_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory, loosely
from goalprog.importing.sources import Found
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_word
from goalprog.importing.survey.clues import Known, TableClues
from goalprog.importing.survey.columns import _headings, guessed_columns
from goalprog.importing.survey.meanings import (
    MEANINGS,
    OF_LIMITS,
    OF_PRODUCTS,
    OF_TEXT,
)
from goalprog.importing.survey.naming import share_known
from goalprog.importing.survey.rows import row_kinds_of
from goalprog.importing.survey.shapes import sample_of, turned, with_headings
from goalprog.importing.survey.tables import LEFT_OUT, Column, Table
from goalprog.reading.numerals import SECONDS
from goalprog.reading.sheet import Sheet, text_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.draft import MOST_LIMITS

KINDS = {
    "products": "Products, down the rows",
    "products across": "Products, across the columns",
    "limits": "Machines or materials, down the rows",
    "limits across": "Machines or materials, across the columns",
    "skip": "Leave out",
}
CHANGEOVERS = "changeovers that depend on the order, which are read only beside the documented headings"
_EARNINGS = {"income", "price", "share", "markup"}


def surveyed(blocks: Sequence[Found], ledger: Ledger, unwanted: Sequence[str] = ()) -> list[Table]:
    """Tables with incomes name the products, by which the others are then told. `unwanted` are sources."""
    products: Directory[str] = Directory()
    for table in (_Survey(it, products, ledger).table(it.source.name in unwanted) for it in blocks):
        if table.kind == "products" and table.having(*_EARNINGS):
            for column in table.having("product", "code"):
                for name in {table.text(row, column) for row in table.rows("entry")}:
                    products.add(loosely(name), [name])
    return [_Survey(it, products, ledger).table(it.source.name in unwanted) for it in blocks]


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
        self._titles = [heading_of(text) for text in (*titles[::-1], found.source.title) if text]

    def table(self, is_unwanted: bool) -> Table:
        block, source = self._found.block, self._found.source.name
        sheets = [with_headings(block.sheet)] if block.is_list else [block.sheet, turned(block.sheet)]
        guesses = {
            f"{kind} across" if sheet.is_turned else kind: (
                sheet,
                guessed_columns(sheet, block, kind, self._titles, self._products),
            )
            for sheet in sheets
            if len(sheet.rows) > 1 and len(sheet.column_numbers) <= 3 * MOST_LIMITS
            for kind in ("products", "limits")[block.is_list :]
        }
        scores = {way: self._score(way, *guess) for way, guess in guesses.items()}
        labels = dict(KINDS)
        meanings = {
            "products": {it: MEANINGS[it] for it in OF_PRODUCTS},
            "limits": {it: MEANINGS[it] for it in OF_LIMITS},
        }
        texts = {kind: {*OF_TEXT, *registry.FURTHER_TEXTS} for kind in meanings}
        for way, (sheet, columns) in guesses.items():
            clues = TableClues(sheet, [it.heading for it in columns], self._titles, Known(self._products))
            clues.meanings = {it.place: it.meaning for it in columns if it.meaning in OF_TEXT}
            kind = way.removesuffix(" across")
            meanings[kind] |= registry.FURTHER_MEANINGS.get(kind, {})
            for clue in clues.columns:
                if meaning := weigh(registry.FURTHER_RULES.get(kind, ()), clue).meaning:
                    columns[clue.place] = replace(columns[clue.place], meaning=meaning)
        for further in registry.FURTHER_KINDS if len(block.sheet.rows) > 1 and not block.is_list else ():
            clues = TableClues(
                block.sheet, _headings(block.sheet, block.above), self._titles, Known(self._products)
            )
            named = further.naming(clues) if further.naming else {}
            clues.meanings = named
            clues.meanings = {
                it.place: named.get(it.place) or weigh(further.column_rules, it).meaning or "skip"
                for it in clues.columns
            }
            guesses[further.name] = (
                block.sheet,
                [Column(it.place, it.heading, clues.meanings[it.place]) for it in clues.columns],
            )
            scores[further.name] = 2 * weigh(further.table_rules, clues).scores.get(further.name, 0)
            labels[further.name], texts[further.name] = further.label, set(further.of_text)
            meanings[further.name] = LEFT_OUT | dict(further.meanings)
        way = max(scores, key=scores.__getitem__, default="skip")
        key, flag = self._found.key, self._found.flag
        is_mix = way.startswith(("products", "limits"))
        reasons = (CHANGEOVERS,) if is_mix and self._is_about_changeovers(block.sheet) else ()
        way = "skip" if reasons or is_unwanted or scores.get(way, 0) <= 0 else way
        ways = {it: labels[it] for it in (*guesses, "skip")}
        way = self._ledger.chosen(key, flag, ways) or way
        if way == "skip":
            return Table(source, key, "skip", block.sheet, [], {}, reasons, ways, flag=flag)
        kind = way.removesuffix(" across")
        sheet, columns = guesses[way]
        columns = [
            replace(it, is_text=it.meaning in texts[kind])
            for it in self._as_chosen(key, [*meanings[kind]], columns)
        ]
        table = Table(source, key, kind, sheet, columns, {}, (), ways, meanings[kind], self._titles, flag)
        return replace(table, row_kinds=row_kinds_of(table, self._ledger))

    def _as_chosen(self, key: str, options: list[str], columns: list[Column]) -> list[Column]:
        seen: Counter[str] = Counter()
        for place, column in enumerate(columns):
            seen[name := loosely(column.heading.text)] += 1
            own = f"{key}/{name}" + f"#{seen[name]}" * (seen[name] > 1)
            chosen = self._ledger.chosen(own, f"column {column.heading.text}", options)
            meaning, heading = chosen or column.meaning, column.heading
            if unit := self._ledger.chosen(f"{own}@unit", f"unit of {heading.text}", [*SECONDS]):
                heading = replace(heading, span=unit) if meaning == "rate" else replace(heading, unit=unit)
            columns[place] = Column(place, heading, meaning, own, f"column {heading.text}", bool(chosen))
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
        return any(share_known(self._products, sample_of(sheet, column.place)) >= 0.3 for column in columns)

    def _is_about_changeovers(self, sheet: Sheet) -> bool:
        if len(sheet.rows) < 2 or len(sheet.column_numbers) < 3:
            return False
        is_square = (
            min(share_known(self._products, it[1:ROWS_SAMPLED]) for it in (sheet.rows[0], sheet.columns[0]))
            > 0.6
        )
        headings = headings_of([*map(text_of, sheet.rows[0][:ROWS_SAMPLED])])
        has_ends = all(
            any(it.has(end) and not it.is_timed and len(it.text.split()) < 3 for it in headings)
            for end in ("origin", "target")
        )
        return is_square or (has_ends and any(it.has("setup") for it in (*headings, *self._titles)))
