"""A total as the workbook has it and as the imported plant gives it, and the sentences that say so."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from goalprog.figures import plain
from goalprog.importing.ledger import Ledger
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import Key

# Totals are often built on figures that were rounded to the cent.
_TOLERANCE = 1e-4
_DIGITS = 7
# What a total may differ by because it is in another unit than the plant's figures.
UNIT_FACTORS = (1, 60, 1 / 60, 3600, 1 / 3600, 1000, 1 / 1000)


class Comparison(NamedTuple):
    """One total, as the workbook has it and as the plant gives it."""

    cell: str
    stated: float
    found: float
    # What to look at if the two differ.
    advice: str
    # What is added up, to follow the word "for".
    plan: str = "the workbook's own plan"
    # The plant's columns to ask about if the two differ.
    keys: tuple[Key, ...] = ()

    @property
    def sentence(self) -> str:
        """The two figures, for the case that they differ."""
        return (
            f"{self.cell} comes to {plain(self.stated, _DIGITS)} for {self.plan}, "
            f"but the imported plant gives {plain(self.found, _DIGITS)}."
        )

    @property
    def agrees(self) -> bool:
        """Whether the two are the same but for rounding."""
        return math.isclose(self.stated, self.found, rel_tol=_TOLERANCE, abs_tol=1e-9)


def report(comparisons: Sequence[Comparison], ledger: Ledger) -> None:
    """Warn of each total that differs, and say in one sentence which agree."""
    for total in comparisons:
        if not total.agrees:
            ledger.warnings.append(f"{total.sentence} {total.advice}")
    agreeing = [total for total in comparisons if total.agrees]
    if agreeing:
        first, *others = agreeing
        figure = plain(first.found, _DIGITS)
        text = f"Checked: for {first.plan} the imported plant gives {figure}, as {first.cell} does."
        if others:
            text += f" It also agrees with {few_of([total.cell for total in others])}."
        ledger.confirmations.append(text)
