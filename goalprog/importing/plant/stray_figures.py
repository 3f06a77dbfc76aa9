"""A figure from a remark or an unused limit: the user says what it means, and the draft takes it in."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from goalprog.figures import plain
from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.cells import SHARE, Figure
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.remark_figures import MONEY, Said, figures_in, is_named
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import INCOME, MAIN_COLUMNS, MAX, MIN, NAMES, Group, Key
from goalprog.tables.draft import Entry, free_name, shortened

Columns = dict[Key, list[Entry]]

_GROUPS: tuple[Group, ...] = ("machines", "resources")
BY_HAND = "editor"
_MOST_OFFERED = 12
_MOST_FIGURES = 3
_PRICE, _COST = Key("price"), Key("cost")


class Limit(NamedTuple):
    """A machine or a resource of a draft."""

    name: str
    group: Group
    row: int
    unit: str


class _Meaning(NamedTuple):
    answer: str
    words: str
    apply: Callable[[], None]
    # Whether the figure's own sentence or label names what it would change.
    is_named: bool = False


@dataclass
class Amendments:
    """Changes the columns of a draft as the user says."""

    columns: Columns
    time_unit: str
    ledger: Ledger
    # The unit of each resource, where that is known. Otherwise its name may state it.
    units: tuple[str, ...] = ()

    @property
    def products(self) -> list[str]:
        """The products' names."""
        return list(map(str, self.columns[NAMES["products"]]))

    def limits(self) -> Iterator[Limit]:
        """Yield the machines and the resources."""
        for group in _GROUPS:
            for row, name in enumerate(map(str, self.columns.get(NAMES[group], ()))):
                unit = self.time_unit
                if group == "resources":
                    unit = self.units[row] if row < len(self.units) else heading_of(name).unit
                yield Limit(name, group, row, unit)

    def available(self, limit: Limit) -> float | None:
        """Return what there is of a machine or a resource, or None if nothing limits it."""
        entries = self.columns.get(Key("available", limit.group))
        entry = entries[limit.row] if entries else None
        return entry if isinstance(entry, float | int) else None

    def put(self, key: Key, rows: list[int], number: float) -> None:
        """Write a number into some rows of a column, which may be new."""
        entries = list(self.columns.get(key) or [None] * len(self.columns[NAMES[key.group]]))
        for row in rows:
            entries[row] = number
        self.columns[key] = entries

    def add_resource(self, name: str, uses: list[Entry], available: float) -> None:
        """Add a resource with each product's use of it."""
        columns = self.columns
        known = columns.setdefault(NAMES["resources"], [])
        columns[Key(MAIN_COLUMNS["resources"], of=len(known))] = uses
        columns.setdefault(Key("available", "resources"), [None] * len(known))
        name = free_name(name, [limit.name for limit in self.limits()])
        entries: dict[str, Entry] = {NAMES["resources"].kind: name, "available": available}
        for key in [key for key in columns if key.group == "resources"]:
            columns[key] = [*columns[key], entries.get(key.kind)]

    def ask_about_remark(self, remark: str, figures: Sequence[Said] = (), about: str = "") -> None:
        """Ask what a remark's figures mean, and take them in. `about` names what it stands beside."""
        for said in (figures or figures_in(remark))[:_MOST_FIGURES]:
            text = f"A remark says '{remark}'. What does '{said.text}' mean for the plan?"
            self.ask_about(said.text, said.figure, f"{remark} {about}".strip(), text)

    def ask_about(self, title: str, figure: Figure, context: str, text: str) -> None:
        """Ask what a figure means, and take it in. What its `context` names is offered first."""
        if figure.unit == SHARE:
            meanings = list(self._of_share(figure.number, context))
        elif figure.unit == MONEY:
            meanings = [*self._of_money(figure.number, context), self._own_limit(title, figure)]
        else:
            meanings = [self._own_limit(title, figure), *self._of_amount(figure, context)]
        meanings.sort(key=lambda meaning: not meaning.is_named)
        by_answer = {meaning.answer: meaning for meaning in meanings[: 2 * _MOST_OFFERED]}
        options = {answer: meaning.words for answer, meaning in by_answer.items()}
        options[BY_HAND] = "Something else, which I will enter in the editor"
        options["skip"] = "Nothing that the plan depends on"
        # Nothing stands in for the answer, since the first meaning may have a question of its own.
        answer = self.ledger.answer_to(shortened(context), f"figure {title}", text, options)
        if answer in by_answer:
            by_answer[answer].apply()
        elif answer == BY_HAND:
            note_for_the_editor(f"'{context}'", self.ledger)
        elif answer:
            self.ledger.left_out.append(f"'{shortened(context)}': as you chose.")

    def _named_rows(self, context: str) -> list[int]:
        return [row for row, name in enumerate(self.products) if is_named(name, context)]

    def _of_amount(self, figure: Figure, context: str) -> Iterator[_Meaning]:
        for limit in self.limits():
            if (factor := ratio(figure.unit, limit.unit)) is None:
                continue
            amount, there_is = figure.number * factor, self.available(limit)
            put = partial(self.put, Key("available", limit.group), [limit.row])
            named = is_named(limit.name, context)
            meanings = [
                _Meaning(limit.name, f"All that there is of {limit.name}", partial(put, amount), named)
            ]
            if named and there_is is not None and amount < there_is:
                words = f"It is taken off what there is of {limit.name}"
                place = 0 if heading_of(context).has("lost", "reserved", "safety") else 1
                meanings.insert(
                    place, _Meaning(f"less {limit.name}", words, partial(put, there_is - amount), True)
                )
            yield from meanings
        if is_time(figure.unit):
            yield from self._of_shared_time(figure, context)
            return
        rows = self._named_rows(context)
        for key, words in ((MAX, "The most"), (MIN, "The least"), (Key("step"), "The batch size")):
            for row in rows:
                name, put = self.products[row], partial(self.put, key, [row])
                yield _Meaning(f"{key.kind} {name}", f"{words} of {name}", partial(put, figure.number), True)
            every = list(range(len(self.products)))
            yield _Meaning(key.kind, f"{words} of each product", partial(self.put, key, every, figure.number))

    def _of_shared_time(self, figure: Figure, context: str) -> Iterator[_Meaning]:
        """Offer a time as what several machines have between them, as when one crew runs them all."""
        machines = [limit for limit in self.limits() if limit.group == "machines"]
        named = [limit for limit in machines if is_named(limit.name, context)]
        sharing = named if len(named) > 1 else machines
        factor = ratio(figure.unit, self.time_unit)
        if len(sharing) < 2 or not factor or not all(self._uses(limit) for limit in sharing):
            return
        uses: list[Entry] = [
            sum(self._uses(limit).get(row, 0.0) for limit in sharing) for row in range(len(self.products))
        ]
        names = few_of([limit.name for limit in sharing])
        add = partial(self.add_resource, "Shared time", uses, figure.number * factor)
        yield _Meaning("together", f"All the running time of {names} together", add, len(named) != 1)

    def _uses(self, limit: Limit) -> dict[int, float]:
        return _numbers(self.columns.get(Key(MAIN_COLUMNS[limit.group], of=limit.row), []))

    def _of_money(self, amount: float, context: str) -> Iterator[_Meaning]:
        if rows := self._named_rows(context):
            words = f"A cost of each piece of {few_of([self.products[row] for row in rows])}"
            yield _Meaning("own cost", words, partial(self._charge, dict.fromkeys(rows, amount)), True)
        costs = dict.fromkeys(range(len(self.products)), amount)
        yield _Meaning("cost", "A cost of each piece", partial(self._charge, costs))
        heading = heading_of(context)
        for limit in self.limits():
            per = heading.per_unit or heading.span or limit.unit
            if is_named(limit.name, context) and (factor := ratio(limit.unit, per)):
                costs = {row: amount * factor * use for row, use in self._uses(limit).items()}
                words = f"The cost of one {per or 'unit'} of {limit.name}"
                yield _Meaning(f"cost of {limit.name}", words, partial(self._charge, costs), True)

    def _of_share(self, share: float, context: str) -> Iterator[_Meaning]:
        heading = heading_of(context)
        rows = self._named_rows(context) or list(range(len(self.products)))
        prices = _numbers(self.columns.get(_PRICE, []))
        if costs := {row: share * prices[row] for row in rows if row in prices}:
            words = "A share of the price that is paid away"
            yield _Meaning("cost share", words, partial(self._charge, costs), heading.has("deduction"))
        is_loss = heading.has("scrap", "yield", "efficiency", "lost")
        kept = share if heading.has("yield", "efficiency") else 1 - share
        limits = list(self.limits()) if 0 < kept < 1 else []
        materials = [limit for limit in limits if limit.group == "resources" and not is_time(limit.unit)]
        choices = [(f"lost {limit.name}", [limit]) for limit in limits if is_named(limit.name, context)]
        for answer, raised in (*choices, ("lost materials", materials), ("lost", limits)):
            if raised:
                words = f"Only {plain(100 * kept)}% is of use, of {few_of([limit.name for limit in raised])}"
                yield _Meaning(answer, words, partial(self._raise, raised, rows, 1 / kept), is_loss)

    def _charge(self, costs: dict[int, float]) -> None:
        key, sign = (_COST, 1) if _PRICE in self.columns else (INCOME, -1)
        old = _numbers(self.columns.get(key, []))
        for row, cost in costs.items():
            self.put(key, [row], old.get(row, 0.0) + sign * cost)

    def _raise(self, limits: list[Limit], rows: list[int], factor: float) -> None:
        for limit in limits:
            key = Key(MAIN_COLUMNS[limit.group], of=limit.row)
            for row, use in self._uses(limit).items():
                if row in rows:
                    self.put(key, [row], use * factor)

    def _own_limit(self, title: str, figure: Figure) -> _Meaning:
        words = "A further limit. You say how much of it each product takes"
        return _Meaning("limit", words, partial(self._ask_for_uses, title, figure))

    def _ask_for_uses(self, title: str, figure: Figure) -> None:
        products = self.products
        unit = f", in {figure.unit}{'s' * is_time(figure.unit)}" * (figure.unit not in ("", MONEY))
        text = (
            f"How much of '{title}' does one piece take{unit}? "
            f"Give one number for all, or one each for {few_of(products)}, with spaces between them."
        )
        answer = self.ledger.ask("", f"uses of {title}", text, {"1": "1"}, reach=WHOLE_COLUMN, is_free=True)
        parts = [part.strip(",").replace(",", ".") for part in answer.replace(";", " ").split()]
        if len(parts) in (1, len(products)) and all(part.replace(".", "", 1).isdecimal() for part in parts):
            uses: list[Entry] = [float(part) for part in parts * (len(products) // len(parts))]
            self.add_resource(shortened(title), uses, figure.number)
        else:
            self.ledger.obstacles.append(
                f"The uses of '{title}' must be 1 or {len(products)} numbers, not '{shortened(answer)}'."
            )


def amendments_of(assembly: Assembly) -> Amendments:
    """Return what changes an assembly's columns, once they have been filled in."""
    units = tuple(
        load.unit or load.limits.get("available", (Figure(0.0),))[0].unit for load in assembly.resources
    )
    return Amendments(assembly.columns, assembly.time_unit, assembly.ledger, units)


def note_for_the_editor(what: str, ledger: Ledger) -> None:
    """Keep a warning with the plant that it lacks something which the user has said that it depends on."""
    ledger.warnings.append(f"The plant does not follow {what} yet. Enter it in the editor.")


def _numbers(entries: list[Entry]) -> dict[int, float]:
    return {row: entry for row, entry in enumerate(entries) if isinstance(entry, float | int)}
