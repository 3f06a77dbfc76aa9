"""All that an import has to tell its user, and the choices that the user has made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from goalprog.importing.names import loosely
from models.errors import InputError


@dataclass(frozen=True)
class Question:
    # What its answer is kept under, and what the command's flag calls it.
    key: str
    name: str
    text: str
    # The words for each answer.
    options: Mapping[str, str]
    # None while it is open and has no likely answer.
    answer: str | None
    is_chosen: bool


@dataclass
class Ledger:
    choices: Mapping[str, str]
    questions: dict[str, Question] = field(default_factory=dict)
    guesses: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    # What cannot be right, or cannot be modelled.
    warnings: list[str] = field(default_factory=list)
    # Cells that can be mended in the editor, and what keeps the plant from being opened at all.
    faults: list[str] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)
    # Products that a list of demand does not have, each with the list.
    unlisted: list[tuple[str, str]] = field(default_factory=list)
    # The keys of the choices that were looked at.
    heeded: set[str] = field(default_factory=set)

    def chosen(self, key: str, name: str, options: Sequence[str]) -> str | None:
        """The app keeps a choice under its key, for one layout. The command gives only a name."""
        if self.choices.get(key) in options:
            self.heeded.add(key)
            return self.choices[key]
        if (typed := self.choices.get(flag := flag_key(name))) is None:
            return None
        self.heeded.add(flag)
        for option in options:
            if loosely(option) == loosely(typed):
                return option
        raise InputError(f"--choose {name}={typed}: choose from {', '.join(options)}.")

    def ask(
        self, scope: str, name: str, text: str, options: Mapping[str, str], likely: str | None = None
    ) -> str:
        """Until an open question is answered, its first option stands in, so that there is a preview."""
        key = f"{scope}?{loosely(name)}"
        chosen = self.chosen(key, name, [*options])
        self.questions.setdefault(key, Question(key, name, text, options, chosen or likely, bool(chosen)))
        return chosen or likely or next(iter(options))


def flag_key(name: str) -> str:
    return f"--{loosely(name)}"
