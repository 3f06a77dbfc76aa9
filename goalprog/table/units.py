"""The words for a plant's money and time."""

from dataclasses import dataclass

from goalprog.figures import plain, ratio

TIME_UNITS = ("time unit", "second", "minute", "hour", "shift", "day", "week")
LONGEST_CURRENCY = 8


@dataclass(frozen=True)
class Units:
    currency: str = ""
    time: str = TIME_UNITS[0]

    @property
    def times(self) -> str:
        return f"{self.time}s"

    def money(self, amount: float) -> str:
        return self._with_currency(plain(amount))

    def price(self, amount: float) -> str:
        return self._with_currency(ratio(amount))

    def duration(self, length: float) -> str:
        number = plain(length)
        return f"{number} {self.time if number == '1' else self.times}"

    @property
    def income_label(self) -> str:
        return f"Income ({self.currency})" if self.currency else "Income"

    @property
    def makespan_label(self) -> str:
        return f"Makespan ({self.times})"

    def _with_currency(self, number: str) -> str:
        """A sign goes before the number, a code such as CHF after it."""
        if not self.currency or self.currency[-1].isalpha():
            return f"{number} {self.currency}".strip()
        return f"-{self.currency}{number[1:]}" if number.startswith("-") else f"{self.currency}{number}"
